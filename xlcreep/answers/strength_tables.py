"""The stability of a design as tables, for the sheet and the report alike."""

from functools import partial

import numpy as np

from xlcreep.answers.stability import Stability
from xlcreep.cells.grid import Cells
from xlcreep.methods.settlement.batch import Ask, answered
from xlcreep.methods.settlement.coupled.solution import coupled
from xlcreep.methods.settlement.section import load_edges
from xlcreep.methods.settlement.trough import across
from xlcreep.methods.strength.bearing import rounded_down
from xlcreep.methods.strength.lifts import LONGEST_WAIT
from xlcreep.methods.strength.safety import Slip, worked_out
from xlcreep.methods.strength.slips.trials import BLOCK, DEPTH
from xlcreep.methods.strength.slips.working import SlipWorking
from xlcreep.methods.strength.undrained import lacking, strength
from xlcreep.model.arrays import Floats, spread_over
from xlcreep.model.errors import InputError
from xlcreep.model.loading import corners
from xlcreep.model.profile import layer_at, layer_bounds
from xlcreep.model.site import Site, every_load
from xlcreep.words.measures import ANGLE, DAY_NUMBER, DURATION, LENGTH, LINE_FORCE, NUMBER, STRESS
from xlcreep.words.quantities import UnitOf

MOST_PACED = 12  # lifts: each takes several solves of the whole section
_DRAWN_UP_TO = 3.0  # times the required factor: more would flatten the rest of a chart
_DRAWN_FOR = 1.5  # times the last change of loading, but for a later least factor
_DEPTHS = 6  # in the whole profile, besides each layer's top and base
_INSIDE = 0.01  # m from an interface, so that each side has its own strength


def circle_rows(slip: Slip) -> list[tuple[str, Cells]]:
    along, at = ("y", "x") if slip.along_y else ("x", "y")
    return [
        ("Least factor of safety", float(rounded_down(slip.factor))),
        (DAY_NUMBER.heading("On day"), slip.day),
        (LENGTH.heading(f"Centre of the circle, {along}"), round(slip.circle.x, 2)),
        (LENGTH.heading("Its height above the ground"), round(slip.circle.height, 2)),
        (LENGTH.heading("Radius"), round(slip.circle.radius, 2)),
        (LENGTH.heading("Depth that it reaches"), round(slip.circle.depth, 2)),
        (LENGTH.heading(f"On the section at {at}"), slip.offset),
    ]


def slip_rows(slip: Slip) -> list[tuple[str, Cells]]:
    along, at = ("y", "x") if slip.along_y else ("x", "y")
    (circle, block), critical = slip.surfaces, slip.critical
    start, end = (critical.way * x for x in (critical.ends.entry, critical.ends.exit))
    return [
        ("Least factor of safety", float(rounded_down(slip.factor))),
        ("On a circle, by Bishop", float(rounded_down(circle.factor))),
        ("On a block, by Spencer", float(rounded_down(block.factor))),
        (DAY_NUMBER.heading("On day"), slip.day),
        (LENGTH.heading(f"It starts at {along}"), round(start, 2) + 0.0),
        (LENGTH.heading(f"It comes out at {along}"), round(end, 2) + 0.0),
        (LENGTH.heading("Depth that it reaches"), round(critical.trial[DEPTH], 2)),
        (LENGTH.heading(f"On the section at {at}"), slip.offset),
    ]


def critical_working(stability: Stability, slip: Slip) -> SlipWorking:
    return worked_out(stability.case.site, stability.case.method.t0, slip, slip.critical)


def outline_columns(working: SlipWorking) -> dict[str, Cells]:
    """From the top of any crack."""
    x, level = np.append(working.x[:1], working.x), np.append(working.top_of_crack, working.level)
    return {LENGTH.heading("x"): x.round(2) + 0.0, LENGTH.heading("level"): level.round(2) + 0.0}


def slice_columns(working: SlipWorking, kind: str) -> dict[str, Cells]:
    """Forces are for each unit of length along the section."""
    own = LINE_FORCE.heading("N") if kind == BLOCK else NUMBER.heading("mα")
    return {
        "slice": range(1, len(working.length) + 1),
        LENGTH.heading("x"): (working.x[1:] + working.x[:-1]) / 2,
        LENGTH.heading("l"): working.length,
        ANGLE.heading("α"): working.angle.round(1) + 0.0,
        LINE_FORCE.heading("W"): working.weight,
        STRESS.heading("c"): working.cohesion,
        ANGLE.heading("φ"): working.phi.round(1),
        STRESS.heading("u"): working.pore,
        own: working.m_or_normal.round(3),
        LINE_FORCE.heading("resisting"): working.resisting,
        LINE_FORCE.heading("driving"): working.driving,
    }


def history_columns(stability: Stability, most: int | None = None) -> dict[str, Cells]:
    """For a chart: the days of construction, on which something drives a slip.

    Past `most`, those with the least factors are kept.
    """
    slip, last = stability.slip, _DRAWN_FOR * corners(every_load(stability.case.site))[-1]
    last = max(last, slip.day if slip else 0.0) or np.inf
    highest = _DRAWN_UP_TO * max(stability.required, slip.factor if slip else 0.0)
    drawn = [x for x in stability.history if x.day <= last and x.factor <= highest]
    drawn = sorted(sorted(drawn, key=lambda x: x.factor)[:most], key=lambda x: x.day)
    return {"day": [x.day for x in drawn], "factor of safety": [x.factor for x in drawn]}


def lift_columns(stability: Stability) -> dict[str, Cells]:
    lifts, remarks = stability.lifts, []
    paces = [stability.pace(x) if i < MOST_PACED else None for i, x in enumerate(lifts)]
    for pace in paces:
        said = [] if pace else [f"only the first {MOST_PACED} are tried"]
        if pace and pace.earliest is None:
            said.append(f"no wait of up to {LONGEST_WAIT / 365:g} years is enough")
        if pace and (pace.at_least or pace.greatest is None):
            said.append("it could be greater still" if pace.at_least else "no size will do")
        remarks.append("; ".join(said) or None)
    greatest = [
        x.size.measure.of(pace.greatest, "down") if pace and pace.greatest else None
        for x, pace in zip(lifts, paces, strict=True)
    ]
    return {
        "lift": range(1, len(lifts) + 1),
        DURATION.heading("start"): [x.start for x in lifts],
        "size": [x.size for x in lifts],
        "unit": [UnitOf(x.size.measure) for x in lifts],
        "least factor": [float(rounded_down(x.slip.factor)) for x in lifts],
        DURATION.heading("earliest start"): [pace and pace.earliest for pace in paces],
        "greatest size": greatest,
        "note": remarks,
    }


def strength_depths(site: Site) -> Floats:
    """Just inside the top and the base of each layer that has a strength, and evenly between."""
    bounds, without = layer_bounds(site.profile), lacking(site.profile)
    evenly = np.linspace(0, bounds[-1], _DEPTHS + 1).round(1)
    apart = np.abs(evenly[:, None] - bounds).min(axis=1) > bounds[-1] / _DEPTHS / 3
    inside = np.minimum(_INSIDE, np.diff(bounds) / 3)
    depths = np.unique([*evenly[apart], *(bounds[:-1] + inside), *(bounds[1:] - inside)])
    return depths[~np.isin(layer_at(site.profile, depths), list(without))]


def strength_places(site: Site, most: int) -> Floats:
    """Under the loads and their edges, and beyond them."""
    edges = load_edges(site) or [site.x - 1, site.x + 1]
    beyond = min(float(layer_bounds(site.profile)[-1]), edges[-1] - edges[0])
    picked = spread_over(len(edges), most - 3)
    middle = (edges[0] + edges[-1]) / 2
    return np.unique(
        np.round([edges[0] - beyond, *np.take(edges, picked), middle, edges[-1] + beyond], 2)
    )


def strength_before_lifts(stability: Stability, site: Site, x: Floats, depths: Floats) -> Floats:
    """By lift, x and depth (kPa)."""
    method, starts = stability.case.method, np.array([lift.start for lift in stability.lifts])

    def strengths(sites: list[Site]) -> list[Floats | InputError]:
        read = partial(strength, t=starts, depth=depths)
        asks = (Ask(own, float(starts.max()), read) for own in sites)
        return answered(asks, lambda own: coupled(own, method))

    return np.stack(across(site, x, strengths), axis=1)
