"""The ground under a section on each day: its strength by column and depth, and its weight."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlcreep.methods.settlement.batch import Ask, answered
from xlcreep.methods.settlement.coupled.mesh import build_mesh
from xlcreep.methods.settlement.coupled.solution import CoupledSolution
from xlcreep.methods.settlement.trough import across
from xlcreep.methods.strength.treated import Zones, feet_of, treated_strength, zones_of
from xlcreep.methods.strength.undrained import strength_in
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.loading import DRAWN_WEIGHT, EXISTING, of_the_job, shares_placed
from xlcreep.model.memory import remembered
from xlcreep.model.profile import Profile, Slices, at_depths, layer_bounds, layer_values
from xlcreep.model.site import Site, natural_profile, untreated, vertical, with_loads
from xlcreep.model.soil import PHI

_REFINEMENT = 0.5  # of the coupled solution's usual fineness, which moves a factor by about 0.2%
_NODES = 0.75  # of it too: the strength is needed at more depths than the pore pressure
_ABOVE = 1e-7  # m over an interface, where the upper layer has its last node
_SKY = -1e4  # a depth above any fill


class Nodes(NamedTuple):
    """Depths in the ground, with what never changes there: tan φ, and the weight above (kPa)."""

    points: Slices
    friction: Floats
    overburden: Floats


@dataclass(frozen=True)
class GroundSection:
    """By depth, from above the fill down, in kPa. `su` is by day and column, and `pore` by day.

    A layer has either su or friction, but a treatment may give it some of each.
    """

    columns: Floats
    depths: Floats
    su: Floats
    zones: Zones
    pore: Floats


def overburden_of(profile: Profile) -> tuple[Floats, Floats]:
    """The surface and the layers' bases, and the total weight above each (kPa)."""
    bounds = layer_bounds(profile)
    weights = layer_values(profile, "gamma", DRAWN_WEIGHT) * np.diff(bounds)
    return bounds, np.append(0.0, np.cumsum(weights))


@remembered(64)
def _nodes(profile: Profile, middles: bytes, feet: tuple[float, ...]) -> Nodes:
    bounds = np.union1d(layer_bounds(profile), feet)
    depths = np.unique([*np.frombuffer(middles), *bounds, *(bounds[1:-1] - _ABOVE)])
    points = at_depths(profile, depths)
    friction = layer_values(profile, "drained") * np.tan(
        np.radians(layer_values(profile, "phi", PHI))
    )
    return Nodes(points, friction[points.layer], np.interp(depths, *overburden_of(profile)))


def nodes_of(site: Site, fineness: int) -> Nodes:
    """In the ground as it was."""
    middles = build_mesh(site, _NODES * fineness).cells.depth
    return _nodes(natural_profile(site), middles.tobytes(), feet_of(site))


@remembered(4)
def _strengths(
    site: Site, t0: float, days: tuple[float, ...], columns: tuple[float, ...], fineness: int
) -> Floats:
    """By day, column and node."""
    t, points = np.array(days), nodes_of(site, fineness).points

    def read(solution: CoupledSolution) -> tuple[Floats, Floats]:
        return solution.gains(t, points.depth)

    def gains(sites: list[Site]) -> list[tuple[Floats, Floats] | InputError]:
        asks = (Ask(own, float(t.max()), read) for own in sites)
        return answered(asks, lambda own: CoupledSolution(own, t0, 0.0, _REFINEMENT * fineness))

    now, greatest = np.array(across(site, np.array(columns), gains)).transpose(1, 2, 0, 3)
    return strength_in(natural_profile(site), points, now, greatest)


@remembered(4)
def _sunk_by(site: Site, t0: float, day: float, columns: tuple[float, ...]) -> Floats:
    def read(solution: CoupledSolution) -> float:
        return solution.before_day_0 + float(solution.settlement([day])[0])

    def settlements(sites: list[Site]) -> list[float | InputError]:
        asks = (Ask(own, day, read) for own in sites)
        return answered(asks, lambda own: CoupledSolution(own, t0, 0.0, _REFINEMENT))

    return np.maximum(across(site, np.array(columns), settlements), 0.0)


def weight_lost_long_ago(site: Site, t0: float, columns: Floats) -> Floats:
    """By column (kPa): with submergence, what stands has lost this by sinking before the job.

    What sinks during the job keeps its weight, which errs on the safe side.
    """
    existing = [stage for stage in site.stages if stage.role == EXISTING]
    if not (existing and site.submergence):
        return np.zeros(len(columns))
    alone = untreated(with_loads(site, existing))
    begins = max(min(stage.start for stage in of_the_job(site.stages) or site.traffic), 0.0)
    per_metre = min(float(vertical(alone).weight_lost.min()), site.profile.gamma_w)
    return max(per_metre, 0.0) * _sunk_by(alone, t0, begins, tuple(columns.tolist()))


def _pore_pressure(site: Site, t: Floats, nodes: Nodes) -> Floats:
    """In whatever drains freely: what stood there, less any suction or drawdown since."""
    depths, loading = nodes.points.depth, vertical(site)
    stood = nodes.overburden - nodes.points.stress
    still = site.profile.gamma_w * np.maximum(depths - max(site.profile.water_table, 0.0), 0.0)
    pore = np.tile(np.where(np.isnan(stood), still, stood), (len(t), 1))
    if any(stage.vacuum or stage.drawdown for stage in site.stages):
        of_loads = loading.pressure[:, None] * loading.influence(depths, depths)
        of_water = loading.stress(depths) - of_loads + loading.suction(depths)[0]
        pore -= shares_placed(loading.stages, t) @ of_water
    return pore


def _under_the_sky(values: Floats) -> Floats:
    """With two more nodes on top, where there is no ground."""
    return np.concatenate([np.zeros((*values.shape[:-1], 2)), values], axis=-1)


def ground_under(
    site: Site, t0: float, t: Floats, columns: Floats, at_least: Mapping[int, float], fineness: int
) -> GroundSection:
    """`at_least` holds a strength (kPa) for each layer whose own is not to be relied on."""
    if site.traffic or site.reinforcement or site.crack_water or site.crack_depth is not None:
        site = replace(site, traffic=(), reinforcement=0.0, crack_water=False, crack_depth=None)
    nodes = nodes_of(site, fineness)
    su = _strengths(site, t0, tuple(t.tolist()), tuple(columns.tolist()), fineness)
    su = np.where(nodes.friction > 0, 0.0, su)
    for layer, least in at_least.items():
        own = nodes.points.layer == layer
        su[..., own] = np.fmax(su[..., own], least)
    depths = np.append([_SKY, -_ABOVE], nodes.points.depth)
    su, friction, overburden, pore = map(
        _under_the_sky, (su, nodes.friction, nodes.overburden, _pore_pressure(site, t, nodes))
    )
    su = treated_strength(site, t, columns, depths, su)
    return GroundSection(columns, depths, su, zones_of(site, depths, friction, overburden), pore)
