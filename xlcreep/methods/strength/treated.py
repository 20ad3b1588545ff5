"""Treated ground as a slip meets it: soil, with something else in place of a share of it."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlcreep.model.arrays import Flags, Floats, Integers, Values
from xlcreep.model.loading import cover, pressure, shares_placed
from xlcreep.model.profile import layer_bounds
from xlcreep.model.site import Site, treatments
from xlcreep.model.treatments.treatment import Substitute, Treatment

_NO_END = 1e9  # m, past every slip
_AT_AN_INTERFACE = 1e-3  # m


class Zones(NamedTuple):
    """Strips of the section between `edges`. The rest is by zone and depth.

    `friction` is the mean tan φ, of which `added` is a treatment's. Soil that `is_granular` has
    nothing else.
    """

    edges: Floats
    friction: Floats
    added: Floats
    is_granular: Flags
    overburden: Floats

    def at(self, x: Values) -> Integers:
        return np.searchsorted(self.edges[1:-1], x)


def strengthening(site: Site) -> list[tuple[Treatment, Substitute]]:
    """The treatments that a slip meets."""
    return [(own, substitute) for own in treatments(site) if (substitute := own.substitute())]


def _foot(site: Site, treatment: Treatment) -> float:
    bounds, reach = layer_bounds(site.profile), treatment.reach(site.profile)
    nearest = float(bounds[np.abs(bounds - reach).argmin()])
    return nearest if abs(nearest - reach) < _AT_AN_INTERFACE else reach


def feet_of(site: Site) -> tuple[float, ...]:
    """The depths at which those end."""
    return tuple(_foot(site, own) for own, _ in strengthening(site))


def ends_of(site: Site) -> list[float]:
    """The x at which they do."""
    return sorted({x for own, _ in strengthening(site) for x in own.span if math.isfinite(x)})


def _within(site: Site, treatment: Treatment, depths: Floats) -> Flags:
    """A node at an interface belongs to what is under it, if anything is."""
    foot = _foot(site, treatment)
    return (depths >= 0) & ((depths < foot) | (foot == depths[-1]))


def _share_of_the_load(site: Site, t: Floats, columns: Floats) -> Floats:
    """By day and column: what stands there, over the most that stands anywhere."""
    each = [[pressure(stage) * cover(stage, x, site.y) for x in columns] for stage in site.stages]
    loads = shares_placed(site.stages, t) @ np.reshape(each, (len(site.stages), len(columns)))
    loads = np.maximum(loads, 0.0)
    return np.asarray(loads / np.maximum(loads.max(axis=1, keepdims=True), 1e-9))


def treated_strength(site: Site, t: Floats, columns: Floats, depths: Floats, su: Floats) -> Floats:
    """By day, column and depth (kPa), from the soil's own `su`. Friction is in the zones.

    A cohesive column is strong only while a load presses on it. So it counts in full under the
    top of the fill, less under a slope, and not at all beyond the toe.
    """
    for treatment, substitute in strengthening(site):
        share = substitute.share * np.outer(
            treatment.is_at(columns), _within(site, treatment, depths)
        )
        if substitute.cohesion:
            pressed = _share_of_the_load(site, t, columns)[..., None]
            su = su + share * pressed * np.maximum(substitute.cohesion - su, 0.0) * (su > 0)
        else:
            su = su * (1 - share)
    return su


def zones_of(site: Site, depths: Floats, friction: Floats, overburden: Floats) -> Zones:
    """From the `friction` and the `overburden` of the ground as it was."""
    edges = [-_NO_END, *ends_of(site), _NO_END]
    middles = np.array([(first + last) / 2 for first, last in pairwise(edges)])
    mean, weight = np.tile(friction, (len(middles), 1)), np.tile(overburden, (len(middles), 1))
    is_granular = mean > 0
    for treatment, substitute in strengthening(site):
        is_there = treatment.is_at(middles)[:, None]
        share = substitute.share * is_there * _within(site, treatment, depths)
        if substitute.phi:
            mean = mean + share * (math.tan(math.radians(substitute.phi)) - mean)
            is_granular |= share == 1
        if substitute.gamma:
            above = depths.clip(0.0, _foot(site, treatment))
            heavier = substitute.gamma * above - np.interp(above, depths, overburden)
            weight = weight + substitute.share * is_there * heavier
    return Zones(np.array(edges), mean, np.maximum(mean - friction, 0.0), is_granular, weight)
