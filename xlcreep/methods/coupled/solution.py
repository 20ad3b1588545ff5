"""The coupled solution as an engineer reads it: settlement, pressures and strains."""

from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from xlcreep.methods.coupled.balance import Balance
from xlcreep.methods.coupled.history import History
from xlcreep.methods.coupled.mesh import build_mesh
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.loading import as_times, load_history, outline
from xlcreep.model.profile import as_depths, initial_stress, layer_at
from xlcreep.model.site import Method, Site, check_unloading

# Halving the cells leaves a quarter of the error, so the change is three quarters of it.
_ERROR_PER_CHANGE = 1.5  # 4/3, with a margin


class CoupledSolution:
    """Yin and Graham's equations, solved on a mesh and steps of its own choosing."""

    def __init__(self, site: Site, t0: float, depth: float, refinement: float = 1.0) -> None:
        as_depths(site.profile, depth)
        self._site, self._t0, self._depth, self._refinement = site, t0, depth, refinement
        self._history = _history(site, t0, refinement)
        self._balance = self._history.balance
        self._mesh = self._balance.mesh
        self._counted = self._mesh.cells.below(depth)

    def settlement(self, t: ArrayLike) -> Floats:
        """Settlement (m) at each time (days)."""
        return np.array(
            [self._history.state(x).strain @ self._counted for x in as_times(t).tolist()]
        )

    def by_layer(self, t: ArrayLike) -> Floats:
        """Settlement (m) by time and layer."""
        cells, times = self._mesh.cells, as_times(t).tolist()
        rows = [cells.by_layer(self._history.state(x).strain * self._counted) for x in times]
        return np.reshape(rows, (len(times), len(cells.first)))

    def error(self, t: ArrayLike) -> Floats:
        """An estimate of the numerical error of the settlement (m), from a finer solve."""
        return _ERROR_PER_CHANGE * np.abs(self.settlement(t) - self._finer.settlement(t))

    def own_weight(self, t: ArrayLike) -> Floats:
        """The settlement (m) that the same ground would show with no load at all."""
        return CoupledSolution(replace(self._site, stages=()), self._t0, self._depth).settlement(t)

    def pore_pressure(self, t: ArrayLike, depth: ArrayLike) -> Floats:
        """Excess pore pressure (kPa) by time and depth."""
        times, depths = as_times(t), as_depths(self._site.profile, depth)
        mesh, balance = self._mesh, self._balance
        z = _interleave(mesh.faces, mesh.cells.depth)
        pressures = np.zeros((len(times), len(depths)))
        loads, vacuums = self._net_loads(times), load_history(self._site.stages, times)[1]
        for i, day in enumerate(times.tolist()):
            state = self._history.state(day)
            held = np.where(mesh.suction, -vacuums[i], 0.0)
            inside = np.where(mesh.drained, held[1:], loads[i] - state.gain)
            # The pressure at a face passes the same flow to the cells on both sides.
            stress = balance.material.stress0 + state.gain
            ratio, _ = balance.permeability.factors(stress, state.strain, np.zeros_like(stress))
            ease = balance.permeability.kv * ratio.vertical / balance.thickness
            shared = (ease[:-1] * inside[:-1] + ease[1:] * inside[1:]) / (ease[:-1] + ease[1:])
            faces = np.where(mesh.open, held, np.concatenate([inside[:1], shared, inside[-1:]]))
            pressures[i] = np.interp(depths, z, _interleave(faces, inside))
        return pressures

    def effective_stress(self, t: ArrayLike, depth: ArrayLike) -> Floats:
        """Vertical effective stress (kPa) by time and depth."""
        profile = self._site.profile
        times, depths = as_times(t), as_depths(profile, depth)
        layers = layer_at(profile, depths)
        start = np.array(
            [initial_stress(profile, i, z) for i, z in zip(layers, depths, strict=True)]
        )
        if np.isnan(start).any():
            raise InputError(
                f"the initial stress at {depths[np.isnan(start)][0]:g} m is unknown; expected "
                "gamma in every layer down to there, or sigma0"
            )
        return start + self._net_loads(times)[:, None] - self.pore_pressure(times, depths)

    def strain(self, t: ArrayLike, depth: ArrayLike) -> Floats:
        """Vertical strain by time and depth; at an interface, that of the lower layer."""
        times, depths = as_times(t), as_depths(self._site.profile, depth)
        cells, layers = self._mesh.cells, layer_at(self._site.profile, depths)
        ends = np.append(cells.first[1:], len(cells.depth)) - 1
        within = np.clip(depths, cells.depth[cells.first][layers], cells.depth[ends][layers])
        rows = [
            np.interp(within, cells.depth, self._history.state(x).strain) for x in times.tolist()
        ]
        return np.reshape(rows, (len(times), len(depths)))

    def _net_loads(self, times: Floats) -> Floats:
        balance, loads = self._balance, load_history(self._site.stages, times)[0]
        sunk = (float(balance.thickness @ self._history.state(x).strain) for x in times.tolist())
        return np.array([balance.net_load(q, s)[0] for q, s in zip(loads, sunk, strict=True)])

    def mean_gain(self, times: Floats, vacuum_share: float) -> tuple[Floats, float]:
        """The mean gain in effective stress in the soil that drains slowly, and the most applied.

        Load lost to submergence counts as gained: it leaves no pore pressure to dissipate.
        """
        slow = np.where(self._mesh.drained, 0.0, self._counted)
        weights = slow if slow.any() else self._counted
        gains = np.array([self._history.state(x).gain @ weights for x in times.tolist()])
        lost = load_history(self._site.stages, times)[0] - self._net_loads(times)
        _, load, vacuum = outline(self._site.stages)
        return gains + lost * weights.sum(), float(
            (load + vacuum_share * vacuum).max() * weights.sum()
        )

    @cached_property
    def _finer(self) -> "CoupledSolution":
        return CoupledSolution(self._site, self._t0, self._depth, 2 * self._refinement)


def _interleave(faces: Floats, cells: Floats) -> Floats:
    return np.append(np.column_stack([faces[:-1], cells]), faces[-1])


@lru_cache(maxsize=16)
def _history(site: Site, t0: float, refinement: float) -> History:
    mesh = build_mesh(site, refinement)
    if mesh.cells.clay.any() and any(stage.load < 0 for stage in site.stages):
        check_unloading(site, mesh.cells.stress[mesh.cells.clay].min())
    return History(Balance(site, mesh, t0), refinement)


clear_cache = _history.cache_clear


def coupled(site: Site, method: Method | None = None) -> CoupledSolution:
    """Solve the coupled equations. Equal inputs share one solve."""
    method = method or Method()
    return CoupledSolution(site, method.t0, method.depth)
