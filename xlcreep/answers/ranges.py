"""A range of settlement in service, and what matters most to it."""

from dataclasses import dataclass, replace

import numpy as np

from xlcreep.answers.estimates import next_test
from xlcreep.answers.limits import limits_of
from xlcreep.cells.grid import Cells
from xlcreep.inputs.case import Case
from xlcreep.inputs.spread import read_spread
from xlcreep.methods.design.uncertainty import Samples, samples
from xlcreep.model.arrays import Floats
from xlcreep.model.criteria import Criteria
from xlcreep.model.site import Site

ORDER_NEXT = "Order next"


@dataclass(frozen=True)
class Range:
    """`in_service` is at 5, 50 and 95%, and `ranking` has each spread's share of its variance."""

    samples: Samples
    in_service: Floats
    chance: float
    ranking: list[tuple[str, float]]

    def next_test(self, site: Site) -> tuple[str, float] | None:
        """For soil from an investigation: the test to order, and its share of the variance."""
        return next_test(site, self.samples.spreads, self.ranking)


def range_of(case: Case, spread: Cells, asked: Criteria, last: float) -> Range:
    """At the verdict's worst place. With no period of service, it ranks that by the day `last`."""
    solver, spreads = case.able(asked.solver), read_spread(spread, case.site)
    if (limits := limits_of(case.site, asked)) is None:
        drawn = samples(case.site, case.method, solver, spreads)
        return Range(drawn, np.full(3, np.nan), np.nan, drawn.ranking(np.array([0, last])))
    worst = replace(case.site, x=limits.moved(case.method).x)
    drawn, days = samples(worst, case.method, solver, spreads), limits.service.days
    return Range(drawn, *drawn.in_service(days, asked.limit), drawn.ranking(days))
