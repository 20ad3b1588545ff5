"""Across a section: the fill, the settlement trough, and what follows from its shape."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from xlcreep.methods.solvers import Solution
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, located
from xlcreep.model.loading import Stage, cover, lift, outline, pressure, side_runs
from xlcreep.model.profile import layer_bounds
from xlcreep.model.site import Method, Site, local_drains

POINTS = 21
DRAWN_WEIGHT = 20.0  # kN/m³: a load in kPa is drawn as so heavy a fill


def _edges(stage: Stage, y: float) -> list[float]:
    """Where the section meets the toes and the edges of the top of a shaped load."""
    half, aside = (stage.width or 0.0) / 2, abs(y - stage.y)
    if stage.shape == "circle" and aside < half:
        half = (half**2 - aside**2) ** 0.5
    left, right = side_runs(stage)
    return [stage.x + x for x in (-half - left, -half, half, half + right)]


def section_points(site: Site, first: float | None, last: float | None) -> Floats:
    """`POINTS` places along x that take in the site's own, the toes and the edges of the drains.

    They run a little past the loads unless their ends are given, and crowd where the load changes.
    """
    shaped = [stage for stage in site.stages if stage.shape != "wide"]
    edges = sorted({round(x, 6) for stage in shaped for x in _edges(stage, site.y)})
    drains = site.drains
    tips = [x for x in (drains.x_from, drains.x_to) if x is not None] if drains else []
    known = [*edges, *tips, site.x]
    margin = float(layer_bounds(site.profile)[-1])
    if edges:
        margin = min(margin, max((edges[-1] - edges[0]) / 2, margin / 4))
    first = min(known) - margin if first is None else first
    last = max(known) + margin if last is None else last
    if last <= first:
        raise InputError(f"the section ends at x = {last:g}; expected beyond its start ({first:g})")
    # Of many lifts, the outermost and the innermost edges give the outline.
    steps = np.unique(np.linspace(0, len(edges) - 1, min(len(edges), POINTS // 2)).round())
    wanted = [site.x, *tips, *(edges[int(i)] for i in steps)]
    points = sorted({first, last, *(x for x in wanted if first < x < last)})

    def need(gap: tuple[float, float]) -> float:
        on_edge = any(x in edges or x in tips for x in gap)
        return round((gap[1] - gap[0]) * (2 if on_edge else 1), 6)

    while len(points) < POINTS:
        points = sorted([*points, sum(max(pairwise(points), key=need)) / 2])
    return np.array(points)


def fill_height(site: Site, x: Floats) -> Floats:
    """The most that ever stands on each x (m), before any of it has sunk; NaN beyond the toes."""
    tall = [lift(stage) or pressure(stage) / DRAWN_WEIGHT for stage in site.stages]
    over = [[cover(stage, each, site.y) for each in x.tolist()] for stage in site.stages]
    stacked = outline(site.stages)[1] * tall @ np.reshape(over, (len(tall), len(x)))
    on_load = stacked.any(axis=0)
    for stage in site.stages:
        if stage.shape == "embankment":
            toe, *_, far_toe = _edges(stage, site.y)
            on_load |= (x >= toe - 1e-6) & (x <= far_toe + 1e-6)
    return np.where(on_load, stacked.max(axis=0, initial=0.0), np.nan)


def trough(
    site: Site, method: Method, solve: Callable[[Site, Method], Solution], t: Floats, x: Floats
) -> Floats:
    """Settlement (m) by time and x. Points that are loaded alike share one solve."""
    found: dict[object, Floats] = {}
    columns = []
    for each in x.tolist():
        with located(f"at x = {each:g}"):
            own = replace(site, x=each)
            if (key := _key(own)) not in found:
                alike = site if key == _key(site) else own
                found[key] = solve(alike, method).settlement(t)
        columns.append(found[key])
    return np.column_stack(columns)


def _key(site: Site) -> tuple[object, ...]:
    """All that the site's x changes: whether it has drains, and where it lies under each load."""
    seen: list[object] = [local_drains(site)]
    for stage in site.stages:
        if stage.shape != "wide":
            offset, (left, right) = round(site.x - stage.x, 9), side_runs(stage)
            seen.append(abs(offset) if left == right else offset)
    return tuple(seen)


@dataclass(frozen=True)
class TroughShape:
    """`differential` (m) and `volume` (m³ for each metre along) are under the load."""

    greatest: float
    differential: float
    slope: float
    slope_at: float
    volume: float


def trough_shape(x: Floats, settlement: Floats, fill: Floats | None = None) -> TroughShape:
    """From settlements at rising x, joined by straight lines. `fill` is NaN off the load.

    >>> trough_shape(np.array([0.0, 2, 6]), np.array([0.25, 0.75, 0.25]))
    TroughShape(greatest=0.75, differential=0.5, slope=0.25, slope_at=1.0, volume=3.0)
    """
    if len(x) < 2 or (np.diff(x) <= 0).any():
        raise InputError(
            "x does not rise from each point to the next; expected two or more, in order"
        )
    widths, middles = np.diff(x), (x[1:] + x[:-1]) / 2
    slopes = np.abs(np.diff(settlement)) / widths
    steepest = int(np.argmax(slopes.round(12)))
    under = np.ones(len(widths), bool)
    if fill is not None and (fill >= 0).sum() > 1:
        under = (fill[1:] >= 0) & (fill[:-1] >= 0)
    ends = settlement[np.append(under, False) | np.append(False, under)]
    areas = widths * (settlement[1:] + settlement[:-1]) / 2
    return TroughShape(
        float(settlement.max()),
        float(np.ptp(ends)),
        float(slopes[steepest]),
        float(middles[steepest]),
        float(areas[under].sum()),
    )
