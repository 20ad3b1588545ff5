"""A site as the circle search sees it: the sections to try, their strength and their loads."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from xlcreep.methods.settlement.batch import Ask, answered
from xlcreep.methods.settlement.coupled.mesh import build_mesh
from xlcreep.methods.settlement.coupled.solution import CoupledSolution
from xlcreep.methods.settlement.section import close_points, load_edges
from xlcreep.methods.settlement.trough import across
from xlcreep.methods.strength.circles import SlipSection
from xlcreep.methods.strength.undrained import strength_in
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.loading import COMPACT, Stage, cover, pressure, shares_placed, side_runs
from xlcreep.model.profile import layer_bounds
from xlcreep.model.site import Site, local_drains, vertical
from xlcreep.model.vertical import under_water

_REFINEMENT = 0.5  # of the coupled solution's usual fineness, which moves a factor by about 0.2%
_SLICES = 1.5  # of it too: the strength is needed at more depths than the pore pressure
_JUST_AFTER = 1e-6  # days: sand has then taken up an instant load, and clay has not
_BESIDE = 1e-6  # m from an edge, where each side of it is sampled
_SHALLOWEST = 0.5  # m: a shallower slip is a rut, and soil at the surface may have no strength
_ACROSS_A_LOAD = 12  # columns beside an edge lie within this share of the narrowest load
_CLOSEST = 1.5  # m, and within this
_SHEER, _HEAVY = 2.0, 0.3  # m of slope; and the share of the heaviest load from which that matters
_BESIDE_SHEER = (0.25, 1.0)  # more columns, in depths of the shallowest circle
_MOST_DAYS, _MOST_STRENGTHS = 200, 5_000_000  # in one section: its search then needs about 200 MB
_RAMP_OF_PRESSURE = 200  # places, where standing water bends the pressure under a slope


def edged(site: Site) -> list[Stage]:
    """The loads that can drive a slip."""
    return [stage for stage in site.stages if stage.shape != "wide" and pressure(stage)]


def shape_factor(stage: Stage) -> float:
    """1 + 0.2·B/L, by which a rectangle or a circle is safer than a strip (Skempton 1951).

    >>> shape_factor(Stage(load=1, shape="rectangle", width=2, length=4))
    1.1
    """
    if stage.shape not in COMPACT:
        return 1.0
    sides = stage.width or 1.0, stage.length or stage.width or 1.0
    return 1 + 0.2 * min(sides) / max(sides)


def _turned(site: Site, x: float) -> Site:
    """With x and y exchanged, for a section along y at this x."""
    stages = [
        replace(stage, x=stage.y, y=stage.x, width=stage.length, length=stage.width)
        if stage.shape == "rectangle"
        else replace(stage, x=stage.y, y=stage.x)
        for stage in site.stages
    ]
    drains = local_drains(replace(site, x=x))
    drains = drains and replace(drains, x_from=None, x_to=None)
    return replace(site, stages=stages, drains=drains, x=site.y, y=x)


def sections(site: Site) -> Iterator[tuple[Site, bool]]:
    """Through the centre of each compact load; and along y, if that is a rectangle's short way."""
    loads = edged(site)
    compact = [stage for stage in loads if stage.shape in COMPACT]
    for y in dict.fromkeys([stage.y for stage in compact] or [site.y]):
        yield (site if y == site.y else replace(site, y=y)), False
    if len(compact) == len(loads):
        crosswise = (x for x in compact if x.length and x.length < (x.width or 0.0))
        yield from ((_turned(site, x), True) for x in dict.fromkeys(x.x for x in crosswise))


def _narrowest(site: Site) -> float:
    return min((stage.width or 0.0) + sum(side_runs(stage)) for stage in edged(site))


def _shallowest(site: Site) -> float:
    return min(_SHALLOWEST, _narrowest(site) / 4, float(layer_bounds(site.profile)[-1]) / 2)


def columns_of(site: Site, fineness: int = 1) -> Floats:
    """Close at the edges of the loads, and out to where they are hardly felt."""
    edges, depth = load_edges(site), float(layer_bounds(site.profile)[-1])
    beyond = 2 * min(depth, max(edges[-1] - edges[0], _narrowest(site)))
    closest = min(_narrowest(site) / _ACROSS_A_LOAD, _CLOSEST) / fineness
    x = close_points(site, edges[0] - beyond, edges[-1] + beyond, closest)
    # Under a sheer edge the stress near the surface changes within a shallow circle's width.
    heavy = _HEAVY * max(map(pressure, edged(site)))
    sheer = [x for x in edged(site) if min(side_runs(x)) < _SHEER and pressure(x) >= heavy]
    sheer_edges = load_edges(replace(site, stages=sheer))
    aside = _shallowest(site) * np.array(_BESIDE_SHEER) / fineness
    return np.union1d(x, np.add.outer(sheer_edges, [*-aside, *aside]).round(6))


def _pressures(site: Site, t: Floats) -> tuple[Floats, Floats]:
    """Places, and the pressure on them by day (kPa). Each load is divided by its shape factor."""
    edges, loading = np.array(load_edges(site)), vertical(site)
    far, flood = 1e3 * (np.ptp(edges) + 1), max(-site.profile.water_table, 0.0)
    places = np.union1d(
        edges - 2 * _BESIDE, [*(edges + 2 * _BESIDE), edges[0] - far, edges[-1] + far]
    )
    if flood:
        places = np.union1d(places, np.linspace(edges[0], edges[-1], _RAMP_OF_PRESSURE))
    shares, total = shares_placed(site.stages, t), np.zeros((len(t), len(places)))
    level = np.zeros_like(total)
    for i, stage in enumerate(site.stages):
        placed = shares[:, [i]] * [cover(stage, x, site.y) for x in places.tolist()]
        afloat = under_water(flood, level, placed * loading.heights[i])
        level = level + placed * loading.heights[i]
        total += (placed * pressure(stage) - loading.weight_lost[i] * afloat) / shape_factor(stage)
    return places, total - total[:, :1]


def days_at_once(site: Site, fineness: int = 1) -> int:
    """How many days one section may hold."""
    slices = len(build_mesh(site, _SLICES * fineness).faces)
    return max(1, min(_MOST_DAYS, _MOST_STRENGTHS // (slices * len(columns_of(site, fineness)))))


def section_of(
    site: Site,
    t0: float,
    t: Floats,
    at_least: Mapping[int, float] | None = None,
    fineness: int = 1,
) -> SlipSection:
    """With the loads in place on each day, all as pressures on the surface.

    `at_least` holds a strength (kPa) for each layer whose own is not to be relied on.
    """
    t, x, refinement = t + _JUST_AFTER, columns_of(site, fineness), _REFINEMENT * fineness
    mesh = build_mesh(site, _SLICES * fineness)

    def read(solution: CoupledSolution) -> Floats:
        return strength_in(site.profile, mesh.cells, *solution.gains(t, mesh.cells.depth))

    def strengths(sites: list[Site]) -> list[Floats | InputError]:
        asks = (Ask(own, float(t.max()), read) for own in sites)
        return answered(asks, lambda own: CoupledSolution(own, t0, 0.0, refinement))

    strength = np.stack(across(site, x, strengths), axis=1)
    for layer, least in (at_least or {}).items():
        own = mesh.cells.layer == layer
        strength[..., own] = np.fmax(strength[..., own], least)

    bases = layer_bounds(site.profile)[1:]
    places, pressures = _pressures(site, t)
    edges = np.array(load_edges(site))
    return SlipSection(x, mesh.faces, strength, places, pressures, edges, bases, _shallowest(site))
