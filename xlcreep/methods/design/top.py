"""The top of the loads that stay, which is where a limit applies unless it says otherwise."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from xlcreep.methods.settlement.section import load_edges, reach, treatment_ends
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import Stage, cover, influence, pressure
from xlcreep.model.profile import layer_bounds, sublayers
from xlcreep.model.site import Site

Span = tuple[float, float]
_LEVEL = 0.05  # kPa: pressures this close are one level, so 2 mm of fill is no step
_BESIDE = 1e-4  # m from an edge, where each side of it is sampled
_FAR = 5  # depths of the profile, at which a shaped load is no longer felt


def _pressure_at(stages: Sequence[Stage], x: float, y: float) -> float:
    return sum(pressure(stage) * cover(stage, x, y) for stage in stages)


def _first_summit(heights: Floats) -> int:
    """Where the ground that rises from the first point reaches its level, before it first falls."""
    highest = np.maximum.accumulate(heights)
    fallen = np.flatnonzero(heights < highest - _LEVEL)
    summit = highest[fallen[0]] if len(fallen) else highest[-1]
    return int(np.argmax(heights >= summit - _LEVEL))


def _tops(site: Site, stages: Sequence[Stage]) -> Iterator[Span]:
    """For each mound that these stages make: from its first summit to its last.

    So a berm or a pad is left out, and the hollow left by a narrow surcharge is taken in.
    """
    edges = np.repeat(load_edges(site), 2)
    samples = edges + np.tile([-_BESIDE, _BESIDE], len(edges) // 2)
    heights = np.array([_pressure_at(stages, x, site.y) for x in samples])
    for loaded, indices in groupby(range(len(edges)), lambda i: heights[i] > _LEVEL):
        mound = list(indices)
        if loaded:
            first = mound[_first_summit(heights[mound])]
            last = mound[-1 - _first_summit(heights[mound][::-1])]
            yield float(edges[first]), float(edges[last])


def _joined(spans: Sequence[Span]) -> list[Span]:
    joined: list[Span] = []
    for first, last in sorted(spans):
        if joined and first <= joined[-1][1]:
            first, before = joined.pop()
            last = max(last, before)
        joined.append((first, last))
    return joined


def _uncovered(site: Site, stages: Sequence[Stage]) -> Iterator[Span]:
    """The top of each load on which nothing stays, such as a widening beside a higher bank.

    A platform counts under a lighter load too. A lift does not: the next one's slopes cover it.
    """
    for i, stage in enumerate(stages):
        above = [later for later in stages[i + 1 :] if cover(later, stage.x, stage.y)]
        weight = _pressure_at(above, stage.x, stage.y)
        if pressure(stage) > 0 and weight <= _LEVEL:
            yield from _tops(site, [stage, *above])
        elif stage.shape != "embankment" and pressure(stage) > weight > 0:
            yield from _tops(site, [stage])


def far_field(site: Site) -> Span:
    """Places on either side where only wide loads are felt."""
    first, last = reach(site)
    further = _FAR * float(layer_bounds(site.profile)[-1])
    return first - further, last + further


def _begun(site: Site, end: float, wide: bool) -> list[Stage]:
    return [x for x in site.stages if x.start < end and (x.shape == "wide") == wide]


def wide_load(site: Site, end: float) -> float:
    """That which stays (kPa)."""
    return sum(map(pressure, _begun(site, end, wide=True)))


def off_the_section(site: Site, end: float) -> list[Stage]:
    """The loads that stay and that the section does not cross."""
    shaped = _begun(site, end, wide=False)
    return [
        stage
        for stage in shaped
        if pressure(stage) > 0
        and _pressure_at(shaped, stage.x, stage.y) > _LEVEL
        and not cover(stage, stage.x, site.y)
    ]


def share_felt(site: Site, places: Floats) -> float:
    """The greatest stress that the loads bring under these x, over their greatest pressure."""
    if any(stage.vacuum or stage.drawdown for stage in site.stages):
        return 1.0
    depths, loads = sublayers(site.profile).depth, [x for x in site.stages if pressure(x)]

    def stress(x: float) -> float:
        each = (
            abs(pressure(stage))
            * influence(
                stage, x, site.y, np.maximum(depths - stage.depth, _BESIDE), site.distribution
            )
            for stage in loads
        )
        return float(np.max(sum(each)))

    return max(map(stress, places)) / max(abs(pressure(x)) for x in loads) if loads else 1.0


def top_of_loads(site: Site, end: float) -> list[Span]:
    """Along the section, with the stages that have begun by the day `end`."""
    shaped, wide = _begun(site, end, wide=False), wide_load(site, end)
    # A pavement or traffic may be narrower than the crest, which still counts.
    embankment = [stage for stage in shaped if stage.shape == "embankment"]
    tops = _joined([*_tops(site, shaped), *_tops(site, embankment), *_uncovered(site, shaped)])
    if not tops and wide <= _LEVEL:  # a preload, all taken off
        tops = list(_tops(site, [stage for stage in shaped if pressure(stage) > 0]))
    heaviest = max((_pressure_at(shaped, stage.x, site.y) for stage in shaped), default=0.0)
    if tops and (wide <= _LEVEL or wide < heaviest):
        return tops
    return [far_field(site) if shaped or treatment_ends(site) else (site.x, site.x)]
