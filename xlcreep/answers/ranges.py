"""A range of settlement in service, and what matters most to it."""

from dataclasses import dataclass

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.inputs.case import Case
from xlcreep.inputs.design_criteria import Criteria
from xlcreep.inputs.spread import read_spread
from xlcreep.methods.uncertainty import Samples, samples
from xlcreep.model.arrays import Floats


@dataclass(frozen=True)
class Range:
    """`in_service` is at 5, 50 and 95%, and `ranking` has each spread's share of its variance."""

    solver: str
    samples: Samples
    in_service: Floats
    chance: float
    ranking: list[tuple[str, float]]


def range_of(case: Case, spread: Cells, asked: Criteria, last: float) -> Range:
    """With no period of service, the ranking is of the settlement by the day `last`."""
    solver = case.able(asked.solver)
    drawn = samples(case.site, case.method, solver, read_spread(spread, case.site))
    if asked.opening is None or asked.end is None:
        return Range(solver, drawn, np.full(3, np.nan), np.nan, drawn.ranking(0.0, last))
    band, chance = drawn.between(asked.opening, asked.end, asked.limit)
    return Range(solver, drawn, band, chance, drawn.ranking(asked.opening, asked.end))
