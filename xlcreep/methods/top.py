"""The top of the loads that stay, which is where a limit applies unless it says otherwise."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from xlcreep.methods.section import drain_ends, load_edges, reach
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import Stage, cover, pressure
from xlcreep.model.site import Site

Span = tuple[float, float]
_LEVEL = 0.05  # kPa: pressures this close are one level, so 2 mm of fill is no step
_BESIDE = 1e-4  # m from an edge, where each side of it is sampled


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
    heights = np.array([sum(pressure(s) * cover(s, x, site.y) for s in stages) for x in samples])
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


def top_of_loads(site: Site, end: float) -> list[Span]:
    """Along the section, with the stages that have begun by the day `end`."""
    begun = [stage for stage in site.stages if stage.start < end]
    shaped = [stage for stage in begun if stage.shape != "wide"]
    # A pavement or traffic may be narrower than the crest, which still counts.
    embankment = [stage for stage in shaped if stage.shape == "embankment"]
    if staying := _joined([*_tops(site, shaped), *_tops(site, embankment)]):
        return staying
    wide_stays = sum(pressure(stage) for stage in begun if stage.shape == "wide") > _LEVEL
    preloaded = list(_tops(site, [stage for stage in shaped if pressure(stage) > 0]))
    if preloaded and not wide_stays:
        return preloaded
    return [reach(site) if shaped or drain_ends(site) else (site.x, site.x)]
