"""Bounds from bearing capacity, for the loads that slip circles do not cover.

Circles take every load as a pressure on the surface. That says nothing of the ground under a
founded load or beside an excavation, and a wide load has no edge for them to pass under.
"""

import math
from typing import NamedTuple

import numpy as np

from xlcreep.methods.settlement.coupled.solution import coupled
from xlcreep.methods.strength.sections import edged
from xlcreep.methods.strength.undrained import is_estimated, strength_in
from xlcreep.model.loading import Stage, corners, cover, outline, pressure, shares_placed, side_runs
from xlcreep.model.profile import layer_values, sublayers
from xlcreep.model.site import Method, Site
from xlcreep.model.soil import PHI

_STRIP = 2 + math.pi  # times su: what clay bears under a long load (Prandtl 1920)
_VERTICAL_CUT = 3.83  # times su: the weight at which an unsupported cut fails (Taylor 1937)
_ON_A_FOUNDATION = 3.0  # the usual factor on its bearing capacity
_FELT_TO = 2.0  # widths below a load


def below_the_surface(site: Site) -> list[Stage]:
    """The loads with an edge that are founded at a depth, or that dig into the ground."""
    shares = outline(site.stages)[1]

    def digs(stage: Stage) -> bool:
        there = [pressure(x) * cover(x, stage.x, stage.y) * (not x.depth) for x in site.stages]
        return bool(pressure(stage) < 0 and (shares @ there).min() < -1e-6)

    return [stage for stage in edged(site) if stage.depth or digs(stage)]


def overlaps(stage: Stage, first: float, last: float) -> bool:
    """Whether it stands anywhere between these x."""
    left, right = side_runs(stage)
    half = (stage.width or 0.0) / 2
    return stage.x - half - left <= last and first <= stage.x + half + right


def is_slight(site: Site, stage: Stage, required: float) -> bool:
    """Whether the weakest soil that it reaches would bear it, with all that is dug or built there.

    The strength is that before any load. A foundation needs a factor of 3, and a cut `required`.
    """
    profile, slices, is_cut = site.profile, sublayers(site.profile), pressure(stage) < 0
    alike = (x for x in below_the_surface(site) if (pressure(x) < 0) == is_cut)
    size = sum(abs(pressure(x)) * cover(x, stage.x, stage.y) for x in alike)
    no_gain = np.zeros_like(slices.depth)
    su = strength_in(profile, slices, no_gain, no_gain)
    is_sand = layer_values(profile, "drained")[slices.layer] > 0
    tops, bases = slices.faces
    reached = tops < stage.depth + _FELT_TO * (stage.width or 0.0)
    if is_cut:
        return bool((_VERTICAL_CUT * su >= required * size)[reached & ~is_sand].all())
    friction = np.radians(layer_values(profile, "phi", PHI)[slices.layer])
    Nq = np.exp(np.pi * np.tan(friction)) * np.tan(np.pi / 4 + friction / 2) ** 2  # Reissner 1924
    bears = np.where(is_sand, (Nq - 1) * slices.stress, _STRIP * su)
    return bool((bears >= _ON_A_FOUNDATION * size)[reached & (bases > stage.depth)].all())


class WideEdge(NamedTuple):
    """The least `factor` at a sheer edge of the wide loads, and the `layer` that gives it."""

    factor: float
    day: float
    layer: int
    is_estimate: bool


def wide_edge(site: Site, method: Method) -> WideEdge | None:
    """(2 + π)·su/q, on each clay's mean strength by then. None if no clay has a strength."""
    profile, slices, t = site.profile, sublayers(site.profile), corners(site.stages)
    wide = [pressure(stage) * (stage.shape == "wide") for stage in site.stages]
    loads = shares_placed(site.stages, t) @ wide
    clays = [i for i, layer in enumerate(profile.layers) if not layer.drained]
    if not clays or loads.max() <= 0:
        return None
    su = strength_in(profile, slices, *coupled(site, method).gains(t, slices.depth))
    means = slices.by_layer(su * slices.thickness) / slices.by_layer(slices.thickness)
    factors = _STRIP * means[:, clays] / np.maximum(loads, 1e-9)[:, None]
    if np.isnan(factors).all():
        return None
    day, weakest = np.unravel_index(np.nanargmin(factors), factors.shape)
    layer = clays[weakest]
    is_estimate = is_estimated(profile.layers[layer])
    return WideEdge(float(factors[day, weakest]), float(t[day]), layer, is_estimate)
