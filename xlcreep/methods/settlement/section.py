"""Across a section: the places at which to solve, and the fill over them."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from xlcreep.model.arrays import Floats, spread_over
from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage, cover, outline, side_runs, thickness_of
from xlcreep.model.profile import layer_bounds
from xlcreep.model.site import Site, treatments
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import say

POINTS = 21
# m. Each point settles by itself, so the trough has a step where a treatment ends, and a slope
# means nothing without its length. This one is short enough to follow the side of an embankment.
SLOPE_LENGTH = 2.0
_SAME_PLACE = 0.01  # m: nothing on a site is set out more closely
_JUST_PAST = 2.1 * _SAME_PLACE  # clear of any toe that counts as the end of a treatment
_FAR_AWAY = 1e-3  # how much a gap beyond the reach of the loads counts


def edges_of(stage: Stage, y: float) -> list[float]:
    """Where the section meets the toes and the edges of the top of a shaped load."""
    half, aside = (stage.width or 0.0) / 2, abs(y - stage.y)
    if stage.shape == "circle" and aside < half:
        half = (half**2 - aside**2) ** 0.5
    left, right = side_runs(stage)
    return [stage.x + x for x in (-half - left, -half, half, half + right)]


def load_edges(site: Site) -> list[float]:
    shaped = [stage for stage in site.stages if stage.shape != "wide"]
    return sorted({round(x, 6) for stage in shaped for x in edges_of(stage, site.y)})


def treatment_ends(site: Site) -> list[float]:
    return [round(x, 6) for own in treatments(site) for x in own.span if math.isfinite(x)]


def _landmarks(site: Site, edges: list[float]) -> list[float]:
    """The site's own x, these edges, and both sides of the step where each treatment ends."""
    beyond = []
    for first, last in (own.span for own in treatments(site)):
        # A treatment that stops a hair short of a toe is meant to reach it.
        among = [min(max(x, first), last) for x in edges]
        edges = [y if abs(x - y) < _SAME_PLACE else x for x, y in zip(edges, among, strict=True)]
        beyond += [x for gap in (_JUST_PAST, SLOPE_LENGTH) for x in (first - gap, last + gap)]
    return [site.x, *edges, *treatment_ends(site), *filter(math.isfinite, beyond)]


def _distinct(wanted: Iterable[float]) -> list[float]:
    """In order of x. Of two at the same place, the one that was wanted first stays."""
    kept: list[float] = []
    for x in wanted:
        if all(abs(x - other) >= _SAME_PLACE for other in kept):
            kept.append(x)
    return sorted(kept)


def reach(site: Site) -> tuple[float, float]:
    """From a little before the loads and the treatments to a little past them."""
    edges = load_edges(site)
    margin = float(layer_bounds(site.profile)[-1])
    if edges:
        margin = min(margin, max((edges[-1] - edges[0]) / 2, margin / 4))
    known = [*edges, *treatment_ends(site), site.x]
    return min(known) - margin, max(known) + margin


def section_points(site: Site, first: float | None, last: float | None) -> Floats:
    """`POINTS` places along x that take in the site's own, the toes and the ends of treatments.

    They run a little past the loads unless their ends are given, and crowd where the load changes.
    """
    left, right = reach(site)
    first, last = left if first is None else first, right if last is None else last
    if last <= first:
        raise InputError(
            f"the section ends at x = {last:g}",
            expected=say("beyond its start ({})", LENGTH.of(first)),
        )
    edges = load_edges(site)
    # Of many lifts, the outermost and the innermost edges give the outline.
    landmarks = _landmarks(site, [edges[i] for i in spread_over(len(edges), POINTS // 2)])
    inside = (x for x in landmarks if first + _SAME_PLACE <= x <= last - _SAME_PLACE)
    points = [first, *_distinct(inside), last]

    def within_reach(gap: tuple[float, float]) -> tuple[float, float]:
        """Far from the loads the ground is level, and needs no more points."""
        overlaps = gap[0] < right and left < gap[1]
        return (max(gap[0], left), min(gap[1], right)) if overlaps else gap

    def need(gap: tuple[float, float]) -> float:
        start, end = within_reach(gap)
        weight = 2 if set(gap) & set(landmarks[1:]) else 1
        return round((end - start) * (weight if start < right and left < end else _FAR_AWAY), 6)

    while len(points) < POINTS:
        points = sorted([*points, sum(within_reach(max(pairwise(points), key=need))) / 2])
    return np.array(points)


def close_points(
    site: Site, first: float, last: float, closest: float = SLOPE_LENGTH / 2
) -> Floats:
    """Places from `first` to `last`, so close that no result depends on where they fall.

    They are within `closest` of each other at each edge, and further apart with distance from it.
    """
    landmarks = _landmarks(site, load_edges(site))
    changes = landmarks[1:]
    points = _distinct(x for x in (first, last, *landmarks) if first <= x <= last)

    def too_wide(start: float, end: float) -> bool:
        from_an_edge = min((abs(x - (start + end) / 2) for x in changes), default=math.inf)
        return end - start > max(closest, from_an_edge / 2) + _SAME_PLACE

    def after(start: float, end: float) -> list[float]:
        middle = (start + end) / 2
        return after(start, middle) + after(middle, end) if too_wide(start, end) else [end]

    return np.array([points[0], *(x for gap in pairwise(points) for x in after(*gap))])


def fill_height(site: Site, x: Floats) -> Floats:
    """The most that ever stands on each x (m), before any of it has sunk; NaN beyond the toes."""
    tall = list(map(thickness_of, site.stages))
    over = [[cover(stage, each, site.y) for each in x.tolist()] for stage in site.stages]
    stacked = outline(site.stages)[1] * tall @ np.reshape(over, (len(tall), len(x)))
    on_load = stacked.any(axis=0)
    for stage in site.stages:
        if stage.shape == "embankment":
            toe, *_, far_toe = edges_of(stage, site.y)
            on_load |= (x >= toe - 1e-6) & (x <= far_toe + 1e-6)
    return np.where(on_load, stacked.max(axis=0, initial=0.0), np.nan)
