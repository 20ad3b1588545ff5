"""A range of settlement in place of one number."""

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.inputs.case import Case, read_case
from xlcreep.inputs.design_criteria import Criteria, read_criteria, read_solver
from xlcreep.inputs.spread import read_spread
from xlcreep.methods.simplified.flow import beyond_shortcuts
from xlcreep.methods.uncertainty import Samples, samples
from xlcreep.udfs.declare import formula
from xlcreep.udfs.shapes import by_time, rows_of, table


@formula
def SETTLE_RANGE(
    t: Cells,
    layers: Cells,
    loads: Cells,
    spread: Cells,
    options: Cells = None,
    method: Cells = None,
) -> Cells:
    """The 5%, 50% and 95% settlement in m: a row for each time.

    Each parameter in `spread` is lognormal, with the typed value as its median.
    """
    case = read_case(layers, loads, options)
    drawn = samples(case.site, case.method, read_solver(method), read_spread(spread, case.site))
    return rows_of(by_time(case.times(t), drawn.settlement))


def samples_for(case: Case, spread: Cells, asked: Criteria) -> tuple[Samples, str]:
    """By the method of the design answers, which is returned too."""
    solver = "EVP" if beyond_shortcuts(case.site) else asked.solver
    return samples(case.site, case.method, solver, read_spread(spread, case.site)), solver


def service_figures(drawn: Samples, asked: Criteria, last: float) -> dict[str, Cells]:
    """Of the settlement in service; with no such period, the ranking is of that by day `last`."""
    band, chance, period = np.full(3, np.nan), np.nan, (0.0, last)
    if asked.opening is not None and asked.end is not None and asked.end > asked.opening:
        period = asked.opening, asked.end
        band, chance = drawn.between(*period, asked.limit)
    ranking = [{"parameter": name, "share": x} for name, x in drawn.ranking(*period)]
    counts = {"samples": drawn.count, "mended": drawn.mended, "left_out": drawn.lost}
    return {"post_construction": band, "chance": chance, **counts, "ranking": ranking}


@formula
def RANGE_SUMMARY(
    layers: Cells, loads: Cells, spread: Cells, options: Cells, question: Cells, rows: Cells = None
) -> Cells:
    """The chance of meeting the post-construction limit, and how much each parameter matters.

    The parameters come last, by their share of the variance. With no period of service they are
    ranked by the settlement after 100 years.

    Args:
        question: Names and values, as for DESIGN_TABLE: method, opening, end and limit.
    """
    case = read_case(layers, loads, options)
    asked = read_criteria(question, case.calendar)
    found = service_figures(samples_for(case, spread, asked)[0], asked, 36_500)
    percentiles = zip((5, 50, 95), found["post_construction"], strict=True)
    body = [
        ["chance of meeting the limit", found["chance"]],
        *([f"in service, {share}% (m)", x] for share, x in percentiles),
        ["samples solved", found["samples"] - found["left_out"]],
        ["of those, made possible", found["mended"]],
        *([f"share of {x['parameter']}", x["share"]] for x in found["ranking"]),
    ]
    return table(["quantity", "value"], body, rows)
