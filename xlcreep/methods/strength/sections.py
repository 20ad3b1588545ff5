"""A site as the search for a slip sees it: the sections to try, and all that is on each."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlcreep.methods.settlement.section import close_points, edges_of, load_edges
from xlcreep.methods.strength.fill import Fill, fill_on
from xlcreep.methods.strength.ground import (
    GroundSection,
    ground_under,
    nodes_of,
    overburden_of,
    weight_lost_long_ago,
)
from xlcreep.methods.strength.slips.lines import Polylines, lines_of
from xlcreep.methods.strength.slips.slices import Courses, Facing, SlipGround, SurfaceLoads
from xlcreep.methods.strength.treated import ends_of
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import (
    COMPACT,
    Stage,
    cover,
    of_the_job,
    outline,
    pressure,
    shares_placed,
    side_runs,
)
from xlcreep.model.profile import layer_bounds
from xlcreep.model.site import Site, every_load, treated_as_at, treatments

RIGHT, LEFT = 1, -1  # the ways in which a slip may move
JUST_AFTER = 1e-6  # days: sand has then taken up an instant load, and clay has not
BOND = 2 / 3  # of the strength of the soil on each face of a sheet
_SHALLOWEST = 0.5  # m: a shallower slip is a rut, and soil at the surface may have no strength
_ACROSS_A_LOAD = 10  # columns beside an edge lie within this share of the narrowest load
_CLOSEST = 3.0  # m, and within this
_SHEER, _HEAVY = 2.0, 0.3  # m of slope; and the share of the heaviest load from which that matters
_BESIDE_SHEER = (0.25, 1.0)  # more columns, in depths of the shallowest slip
_MOST_DAYS, _MOST_STRENGTHS = 100, 1_500_000  # in one section: it then needs about 200 MB


def _with_an_edge(stages: Sequence[Stage]) -> list[Stage]:
    return [stage for stage in stages if stage.shape != "wide" and pressure(stage)]


def edged(site: Site) -> list[Stage]:
    """The job's own loads that can drive a slip; or if it has none, its traffic."""
    own = _with_an_edge(of_the_job(site.stages))
    return own or _with_an_edge(site.traffic)


def _all_edged(site: Site) -> list[Stage]:
    return _with_an_edge(every_load(site))


def raised(site: Site) -> list[Stage]:
    """Every load with an edge that weighs on the ground, whatever its role."""
    return [stage for stage in _all_edged(site) if pressure(stage) > 0]


def cuts_of(site: Site) -> list[Stage]:
    """The job's loads with an edge that dig into the ground."""
    shares = outline(site.stages)[1]

    def digs(stage: Stage) -> bool:
        there = [pressure(x) * cover(x, stage.x, stage.y) * (not x.depth) for x in site.stages]
        return bool(stage.depth or (shares @ there).min() < -1e-6)

    return [stage for stage in edged(site) if pressure(stage) < 0 and digs(stage)]


def _turned(site: Site, x: float) -> Site:
    """With x and y exchanged, for a section along y at this x."""
    stages = [
        replace(stage, x=stage.y, y=stage.x, width=stage.length, length=stage.width)
        if stage.shape == "rectangle"
        else replace(stage, x=stage.y, y=stage.x)
        for stage in every_load(site)
    ]
    return replace(treated_as_at(site, x), stages=stages, traffic=(), x=site.y, y=x)


def sections(site: Site) -> Iterator[tuple[Site, bool]]:
    """Through the centre of each compact load; and along y, if that is a rectangle's short way."""
    loads = _all_edged(site)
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
    lasting = _with_an_edge(site.stages)
    edges = load_edges(site) or [site.x]
    depth = float(layer_bounds(site.profile)[-1])
    beyond = 2 * min(depth, max(edges[-1] - edges[0], _narrowest(site)))
    closest = min(_narrowest(site) / _ACROSS_A_LOAD, _CLOSEST) / fineness
    past_the_ends = [end + aside for end in ends_of(site) for aside in (-_CLOSEST, _CLOSEST)]
    reach = [edges[0] - beyond, edges[-1] + beyond, *past_the_ends]
    x = close_points(site, min(reach), max(reach), closest)
    # Under a sheer edge the stress near the surface changes within a shallow slip's width.
    heavy = _HEAVY * max(map(pressure, lasting), default=0.0)
    sheer = [x for x in lasting if min(side_runs(x)) < _SHEER and pressure(x) >= heavy]
    sheer_edges = [edge for stage in sheer for edge in edges_of(stage, site.y)]
    aside = _shallowest(site) * np.array(_BESIDE_SHEER) / fineness
    return np.union1d(x, np.add.outer(sheer_edges, [*-aside, *aside]).round(6))


def days_at_once(site: Site, fineness: int = 1) -> int:
    """How many days one section may hold."""
    nodes = len(nodes_of(site, fineness).friction)
    return max(1, min(_MOST_DAYS, _MOST_STRENGTHS // (nodes * len(columns_of(site, fineness)))))


class Extents(NamedTuple):
    """Where loads stand: by day, load and end, and NaN until they do.

    A slip is judged if it takes in something that the job has `built`, or else both one of its
    `cuts` and some `weight`. So neither what already stands nor a ditch's own side is judged alone.
    """

    built: Floats
    cuts: Floats
    weight: Floats


@dataclass(frozen=True)
class SlipSection:
    """The ground and all that stands on it, on the days `t`."""

    site: Site
    t: Floats
    fill: Fill
    ground: GroundSection

    @property
    def shallowest(self) -> float:
        """Of the slips that are judged."""
        return _shallowest(self.site)

    @property
    def flood(self) -> float:
        return max(-self.site.profile.water_table, 0.0)

    @cached_property
    def weight(self) -> Floats:
        return self.fill.weight(self.flood)

    @cached_property
    def ways(self) -> tuple[int, ...]:
        """A section that is the same on both sides is tried on one."""
        site, loads = self.site, _all_edged(self.site)
        centres = {stage.x for stage in loads}
        is_even = len(centres) == 1 and all(len(set(side_runs(x))) == 1 for x in loads)
        for first, last in (own.span for own in treatments(site)):
            is_even = is_even and math.isclose(loads[0].x - first, last - loads[0].x)
        return (RIGHT,) if is_even else (RIGHT, LEFT)

    def _extents(self, stages: Sequence[Stage]) -> Floats:
        extents = np.reshape([edges_of(stage, self.site.y)[::3] for stage in stages], (-1, 2))
        return np.where(shares_placed(stages, self.t)[..., None] > 0, extents, np.nan)

    @cached_property
    def extents(self) -> Extents:
        own = edged(self.site)
        cuts = self._extents([stage for stage in own if pressure(stage) < 0])
        built = self._extents([stage for stage in own if pressure(stage) > 0])
        return Extents(built, cuts, self._extents(raised(self.site)) if raised(self.site) else cuts)

    def _bond(self) -> Floats:
        """On both faces of a sheet (kPa): the fill's strength above, and the ground's below."""
        fill, ground = self.fill, self.ground
        weight, above = np.maximum(self.weight, 0.0), np.zeros_like(self.weight)
        for material, foot, top in reversed(list(fill.courses())):
            above = np.where(top > foot, material.cohesion + weight * material.friction, above)
        node = int(np.searchsorted(ground.depths, self.shallowest / 2, "right")) - 1
        su = [np.interp(fill.places, ground.columns, row) for row in ground.su[..., node]]
        friction = ground.zones.friction[ground.zones.at(fill.places), node]
        below = np.minimum(su + weight * friction, above)
        return BOND * (above + below) * fill.is_on_a_sheet

    def facing(self, way: int) -> Facing:
        """As the slices take it, which is mirrored for a slip that moves to the left."""
        site, fill, ground = self.site, self.fill, self.ground
        places, loads = way * fill.places[::way], fill.pressures
        tan_phi, overburden = ground.zones.friction[::way], ground.zones.overburden[::way]

        def along(*rows: Floats) -> Polylines:
            by_day = np.stack(rows, axis=1) if rows else np.zeros((0, len(places)))
            return lines_of(places, by_day[..., ::way])

        extents = np.sort(way * np.reshape([x.extent for x in loads], (-1, 2)))
        of_courses = [(x.gamma, x.weight_lost, x.cohesion, x.friction) for x in fill.materials]
        gamma, lost, cohesion, friction = np.array(of_courses, float).reshape(-1, 4).T.copy()
        return Facing(
            places=places,
            surface=along(fill.surface),
            crack=along(fill.crack(site.crack_depth)),
            bond=along(self._bond() if site.reinforcement else 0 * fill.floor),
            courses=Courses(along(*fill.tops), gamma, lost, cohesion, friction, float(self.flood)),
            pressures=SurfaceLoads(
                lines=along(*(x.size for x in loads)),
                level=np.array([x.level for x in loads], float),
                is_traffic=np.array([x.is_traffic for x in loads], float),
                first=extents[:, 0].astype(float),
                last=extents[:, 1].astype(float),
            ),
            ground=SlipGround(
                depths=ground.depths,
                columns=way * ground.columns[::way],
                su=lines_of(ground.depths, ground.su[:, ::way]),
                edges=way * ground.zones.edges[::way],
                friction=lines_of(ground.depths, tan_phi),
                overburden=lines_of(ground.depths, overburden),
                grip=lines_of(ground.depths, (overburden - ground.pore[:, None]) * tan_phi),
                has_friction=bool(tan_phi.any()),
            ),
            reinforcement=float(site.reinforcement),
            water_in_crack=float(site.profile.gamma_w * site.crack_water),
        )


def section_of(
    site: Site, t0: float, t: Floats, at_least: Mapping[int, float] | None = None, fineness: int = 1
) -> SlipSection:
    """`at_least` holds a strength (kPa) for each layer whose own is not to be relied on."""
    columns, after = columns_of(site, fineness), t + JUST_AFTER
    ground = ground_under(site, t0, after, columns, at_least or {}, fineness)
    lost = weight_lost_long_ago(site, t0, columns)
    # That, a crack's foot and a sheet's bond all bend between the edges.
    cracks = site.crack_depth or any(stage.cohesion for stage in site.stages)
    also = columns if site.reinforcement or cracks or lost.any() else columns[:0]
    fill = fill_on(site, after, overburden_of(site.profile), also)
    if lost.any():
        fill = fill.lightened(np.interp(fill.places, columns, lost))
    return SlipSection(site, after, fill, ground)
