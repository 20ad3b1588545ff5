"""Light fill against floating: the weight that stays on it, over the lift of the water."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcreep.methods.settlement.coupled.solution import CoupledSolution
from xlcreep.methods.settlement.section import edges_of, reach
from xlcreep.methods.strength.critical import SAFEST
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import Stage, cover, lift, shares_placed
from xlcreep.model.site import Site
from xlcreep.model.treatments.light_fill import weights_against_uplift
from xlcreep.model.vertical import under_water

_ACROSS = 101  # places from toe to toe
_FAR = 1e3  # m past the other loads, where a wide lift stands alone


class Buoyancy(NamedTuple):
    """The `weight` and the water's `lift` (kPa) on the base of a `light` lift, at `x`.

    That base has `settled` (m). `overall` is the factor from toe to toe.
    """

    light: Stage
    day: float
    x: float
    settled: float
    weight: float
    lift: float
    overall: float

    @property
    def factor(self) -> float:
        return _ratio(self.weight, self.lift)


def _ratio(weight: float, lift: float) -> float:
    return min(max(weight, 0.0) / lift, SAFEST) if lift > 0 else SAFEST


def _courses(site: Site) -> tuple[list[Stage], float]:
    """All that lies on the soil, from the bottom up, and the level at which that starts."""
    stages, dug = [x for x in site.stages if not x.depth], site.replacement
    if dug is None or dug.gamma >= site.profile.gamma_w:
        return stages, 0.0
    refill = Stage(height=dug.depth, gamma=dug.gamma, **dug.footprint)
    return [refill, *stages], -dug.depth


def floating_lifts(site: Site) -> list[Stage]:
    """The job's own that are lighter than water, a refill among them."""
    water = site.profile.gamma_w
    lifts = (x for x in _courses(site)[0] if lift(x) > 0 and not x.role)
    return [x for x in lifts if weights_against_uplift(x)[1] < water]


def _forces(
    site: Site, light: Stage, day: float, water: float, x: Sequence[float]
) -> tuple[Floats, Floats]:
    """By x: the weight on the base of a lift, its own too, and the water's lift (kPa).

    `water` is a level over the ground as it has settled.
    """
    stages, floor = _courses(site)
    placed = shares_placed(stages, np.array([day]))[0]
    there = placed[:, None] * [[cover(stage, each, light.y) for each in x] for stage in stages]
    heights = np.array([lift(stage) for stage in stages])[:, None] * there
    feet = np.cumsum(heights, axis=0) - heights
    if floor:  # beside the refill too, the fill stands at the ground
        feet[1:] += -floor - heights[0]
    drowned = under_water(max(water - floor, 0.0), feet, heights)
    first, (weight, displaced) = stages.index(light), np.zeros((2, len(x)))
    for i, stage in enumerate(stages[first:], first):
        dry, wet = weights_against_uplift(stage)
        weight += stage.load * there[i] + dry * heights[i] + (wet - dry) * drowned[i]
        displaced += drowned[i]
    is_on_it = there[first] > 0
    return weight * is_on_it, site.profile.gamma_w * displaced * is_on_it


def _places(site: Site, light: Stage) -> Iterator[tuple[float, Floats]]:
    """Where a lift is judged, each with the x over which it acts as one body."""
    if light.shape == "wide":
        yield from ((x, np.array([x])) for x in (site.x, reach(site)[1] + _FAR))
    else:
        toe, *_, far_toe = edges_of(light, light.y)
        yield light.x, np.linspace(toe, far_toe, _ACROSS)


def buoyancies(
    site: Site, t0: float, days: Floats, water: float, settled_by: float | None = None
) -> list[Buoyancy]:
    """For each light lift and each day on which it is there, with the water at a level.

    The ground has settled as far as it will by the day `settled_by`, or else by that day itself.
    """
    found = []
    for light in floating_lifts(site):
        for x, across in _places(site, light):
            solution = CoupledSolution(replace(site, x=x, y=light.y), t0, 0.0)
            for day in days[days >= light.start + light.ramp].tolist():
                until = [day, max(day, settled_by or day)]
                settled = solution.before_day_0 + float(solution.settlement(until).max())
                weight, lifted = _forces(site, light, day, water + settled, [x, *across])
                overall = _ratio(weight[1:].sum(), lifted[1:].sum())
                found.append(Buoyancy(light, day, x, settled, weight[0], lifted[0], overall))
    return found
