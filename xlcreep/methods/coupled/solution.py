"""The coupled solution as an engineer reads it: settlement, pressures and strains."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xlcreep.methods.coupled.balance import Balance
from xlcreep.methods.coupled.history import History
from xlcreep.methods.coupled.mesh import build_mesh
from xlcreep.methods.coupled.permeability import Directions
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.loading import as_times, shares_placed
from xlcreep.model.memory import remembered
from xlcreep.model.profile import Slices, as_depths, initial_stress, layer_at, layer_bounds
from xlcreep.model.site import Method, Site, check_unloading, vertical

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
        return self._history.observe(as_times(t), lambda state: state.strain.dot(self._counted))

    def by_layer(self, t: ArrayLike) -> Floats:
        """Settlement (m) by time and layer."""
        by_layer = self._mesh.cells.by_layer
        return self._history.observe(
            as_times(t), lambda state: by_layer(state.strain * self._counted)
        )

    def error(self, t: ArrayLike) -> Floats:
        """An estimate of the numerical error of the settlement (m), from a finer solve."""
        return _ERROR_PER_CHANGE * np.abs(self.settlement(t) - self.finer.settlement(t))

    def own_weight(self, t: ArrayLike) -> Floats:
        """The settlement (m) that the same ground would show with no load at all."""
        return CoupledSolution(replace(self._site, stages=()), self._t0, self._depth).settlement(t)

    def pore_pressure(self, t: ArrayLike, depth: ArrayLike) -> Floats:
        """Excess pore pressure (kPa) by time and depth."""
        times, depths = as_times(t), as_depths(self._site.profile, depth)
        mesh, balance = self._mesh, self._balance
        z = _interleave(mesh.faces, mesh.cells.depth)
        pressures = np.zeros((len(times), len(depths)))
        shares = shares_placed(self._site.stages, times)
        suctions = shares @ vertical(self._site).suction(mesh.faces)[0]
        for i, state in enumerate(self._history.states(times)):
            held = -suctions[i]
            net = shares[i] @ balance.added - balance.lost(shares[i], state.strain)
            inside = np.where(mesh.drained, held[1:], net - state.gain)
            # The pressure at a face passes the same flow to the cells on both sides.
            stress = balance.material.stress0 + state.gain
            ratio, _ = balance.permeability.factors(stress, state.strain, np.zeros_like(stress))
            ease = balance.permeability.first.vertical * ratio.vertical / balance.thickness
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
        added = shares_placed(self._site.stages, times) @ vertical(self._site).stress(depths)
        lost = [np.interp(depths, self._mesh.cells.depth, row) for row in self._lost(times)]
        return start + added - np.reshape(lost, added.shape) - self.pore_pressure(times, depths)

    def strain(self, t: ArrayLike, depth: ArrayLike) -> Floats:
        """Vertical strain by time and depth; at an interface, that of the lower layer."""
        times, depths = as_times(t), as_depths(self._site.profile, depth)
        cells, layers = self._mesh.cells, layer_at(self._site.profile, depths)
        ends = np.append(cells.first[1:], len(cells.depth)) - 1
        within = np.clip(depths, cells.depth[cells.first][layers], cells.depth[ends][layers])
        rows = [np.interp(within, cells.depth, x.strain) for x in self._history.states(times)]
        return np.reshape(rows, (len(times), len(depths)))

    def _lost(self, times: Floats) -> list[Floats]:
        shares = shares_placed(self._site.stages, times)
        strains = (state.strain for state in self._history.states(times))
        return list(map(self._balance.lost, shares, strains))

    def mean_gain(self, times: Floats) -> tuple[Floats, Floats]:
        """In the soil that drains slowly: the mean gain by time, and the mean stress by stage.

        Load lost to submergence counts as gained: it leaves no pore pressure to dissipate. Clay
        that stays under pc with a typed cv counts by log σ′, so that its degree is Terzaghi's.
        """
        slow = np.where(self._mesh.drained, 0.0, self._counted)
        weights = slow / slow.sum() if slow.any() else self._counted / self._counted.sum()
        gains = self._history.observe(times, lambda state: state.gain)
        gains += self._by_log_stress(gains)
        return np.add(gains, self._lost(times)) @ weights, self._balance.added @ weights

    def _by_log_stress(self, gains: Floats) -> Floats:
        """What to add to the gains, where they count by the logarithm of the stress."""
        material, permeability = self._balance.material, self._balance.permeability
        whole = permeability.greatest_stress - material.stress0
        counts = (whole > 0) & (gains > 0) & (gains < whole)
        logarithms = np.log1p(np.clip(gains, 0, whole) / material.stress0)
        share = logarithms / np.where(counts, np.log1p(whole / material.stress0), 1.0)
        return np.where(counts, permeability.reloading.max(axis=0) * (share * whole - gains), 0.0)

    def stresses(self, t: Floats) -> tuple[Slices, Floats]:
        """The solver's own cells, and their effective stress (kPa) by time."""
        material, gains = self._balance.material, self._history.observe(t, lambda x: x.gain)
        return self._mesh.cells, material.stress0 + np.maximum(gains, material.least_gain)

    def permeability(self, t: float) -> Directions:
        """kv and kh (m/day) at the middle of each layer on a day."""
        balance, cells = self._balance, self._mesh.cells
        (state,) = self._history.states(as_times(t))
        stress = balance.material.stress0 + np.maximum(state.gain, balance.material.least_gain)
        ratio, _ = balance.permeability.factors(stress, state.strain, np.zeros_like(stress))
        bounds = layer_bounds(self._site.profile)
        middles = np.searchsorted(cells.faces[1], (bounds[1:] + bounds[:-1]) / 2)
        return Directions(*np.multiply(balance.permeability.first, ratio)[:, middles])

    @cached_property
    def finer(self) -> "CoupledSolution":
        """The same on cells and steps of half the size."""
        return CoupledSolution(self._site, self._t0, self._depth, 2 * self._refinement)


def _interleave(faces: Floats, cells: Floats) -> Floats:
    return np.append(np.column_stack([faces[:-1], cells]), faces[-1])


@remembered(16)
def _history(site: Site, t0: float, refinement: float) -> History:
    mesh = build_mesh(site, refinement)
    check_unloading(site, mesh.cells)
    return History(Balance(site, mesh, t0), refinement)


def coupled(site: Site, method: Method | None = None) -> CoupledSolution:
    """Solve the coupled equations. Equal inputs share one solve."""
    method = method or Method()
    return CoupledSolution(site, method.t0, method.depth)
