"""Loads of real shape: the stress that they add, and settlement across a section."""

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.cells.series import read_optional, read_series, side_by_side
from xlcreep.inputs.case import read_case
from xlcreep.inputs.design_criteria import read_solver
from xlcreep.methods.settlement.section import fill_height, section_points
from xlcreep.methods.settlement.trough import trough, trough_shape, trough_shapes
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import NOT_NEGATIVE, InputError
from xlcreep.model.limits import COORDINATE
from xlcreep.model.loading import shares_placed
from xlcreep.model.profile import as_depths
from xlcreep.model.site import Site, vertical
from xlcreep.udfs.declare import formula
from xlcreep.udfs.shapes import columns, crossed, labelled, over, shaped, table
from xlcreep.words.measures import LENGTH


@formula
def ADDED_STRESS(
    depth: Cells, layers: Cells, loads: Cells, options: Cells = None, t: Cells = None
) -> Cells:
    """Stress in kPa that the loads add at each depth, under the options' point x, y.

    It counts fill under standing water and a lowered water table. It leaves out what depends on
    the soil: submergence, a vacuum and a lowered aquifer.

    Args:
        depth: Depths below the original surface, m.
        t: Days or dates, for a row each. Default: with every stage in place.
    """
    case = read_case(layers, loads, options)
    depths, times = (
        read_series(depth, "depth", NOT_NEGATIVE, "length", limit="depths"),
        case.times(t),
    )

    def by_stage(z: Floats) -> Floats:
        return vertical(case.site).stress(as_depths(case.site.profile, z))

    if times.size == 1 and np.isnan(times).all():
        return shaped(over(depths, lambda z: by_stage(z).sum(axis=0)), depth)
    found = crossed(
        times, depths, lambda days, z: shares_placed(vertical(case.site).stages, days) @ by_stage(z)
    )
    return shaped(found, t, depth)


@formula
def SETTLE_ACROSS(
    t: Cells, x: Cells, layers: Cells, loads: Cells, options: Cells = None, method: Cells = None
) -> Cells:
    """Settlement in m across the section: a row for each time, a column for each x.

    A row of times against a column of x lays it out the other way round.
    """
    case, solver = read_case(layers, loads, options), read_solver(method)
    places = read_series(x, "x", COORDINATE, "length", limit="points across")
    found = crossed(case.times(t), places, lambda *at: trough(case.site, case.method, solver, *at))
    return shaped(found, t, x)


def _points(site: Site, x_from: Cells, x_to: Cells) -> Floats:
    first = read_optional(x_from, "x_from", COORDINATE, "length")
    return section_points(site, first, read_optional(x_to, "x_to", COORDINATE, "length"))


@formula
def SECTION_POINTS(
    layers: Cells, loads: Cells, options: Cells = None, x_from: Cells = None, x_to: Cells = None
) -> Cells:
    """A table of 21 places across the section that suit its loads, with the fill over each in m.

    The fill is the most that ever stands there, and blank beyond the toes. A load in kPa counts as
    fill of 20 kN/m³.
    """
    site = read_case(layers, loads, options).site
    x = _points(site, x_from, x_to)
    return columns({LENGTH.heading("x"): x, LENGTH.heading("fill"): fill_height(site, x)})


@formula
def TROUGH_SHAPE(x: Cells, settlement: Cells, fill: Cells = None) -> Cells:
    """Label and value rows: greatest and differential settlement, steepest slope, and fill lost.

    The slope is the greatest over any 2 m. The points are joined by straight lines, so a coarse
    set understates it. `SECTION_SHAPE` chooses its own.

    Args:
        settlement: Settlement at each x, m: in all, or since the opening.
        fill: Fill at each x, blank off the load. Default: the load covers them all.
    """
    places, sunk = side_by_side(
        ("x", read_series(x, "x", COORDINATE, "length")),
        ("settlement", read_series(settlement, "settlement", kind="length")),
    )
    used, over_each = ~np.isnan(places), read_series(fill, "fill", kind="length")
    if np.isnan(sunk[used]).any():
        raise InputError(
            f"settlement is blank at x = {places[used & np.isnan(sunk)][0]:g}", expected="a number"
        )
    loaded = (
        None if over_each.size == 1 else side_by_side(("x", places), ("fill", over_each))[1][used]
    )
    return labelled(trough_shape(places[used], sunk[used], loaded).rows())


@formula
def SECTION_SHAPE(
    t_open: Cells,
    t_end: Cells,
    layers: Cells,
    loads: Cells,
    options: Cells = None,
    method: Cells = None,
    x_from: Cells = None,
    x_to: Cells = None,
) -> Cells:
    """The rows of TROUGH_SHAPE for a site: in all at the end of service, and after the opening.

    It solves at points so close that no result depends on where they fall.
    """
    case = read_case(layers, loads, options)
    period, ends = case.period(t_open, t_end), _points(case.site, x_from, x_to)
    in_all, later = trough_shapes(case.site, case.method, read_solver(method), period, ends)
    body = [
        [*row, x] for row, (_, x) in zip(in_all.rows(case.site), later.rows(case.site), strict=True)
    ]
    return table(["", "in all", "after opening"], body)
