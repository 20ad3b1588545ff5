"""One implicit step: Newton's method on the balance of water in every cell."""

import numpy as np

from xlcreep.consolidation.column import drain_outlets
from xlcreep.methods.coupled.material import Material
from xlcreep.methods.coupled.mesh import Mesh
from xlcreep.methods.coupled.network import Forcing, Network, Sinking
from xlcreep.methods.coupled.permeability import Permeability
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import outline
from xlcreep.model.site import Site, vertical
from xlcreep.model.submergence import Submergence

_ITERATIONS = 25
_NUDGE = 1e-6  # m of settlement, for the slope of the loss to submergence


class State:
    """By cell: the strain, the part of it that is creep, and w. `parts` holds all three."""

    __slots__ = ("creep", "gain", "parts", "strain")

    def __init__(self, parts: Floats) -> None:
        self.parts = parts
        self.strain, self.creep, self.gain = parts[0], parts[1], parts[2]


class Balance:
    def __init__(self, site: Site, mesh: Mesh, t0: float) -> None:
        self.site, self.mesh = site, mesh
        self.material = Material(mesh.cells, t0)
        self.thickness = mesh.cells.thickness
        self._compliance = self.thickness * (self.material.elastic + self.material.plastic)

        loading, outlets = vertical(site), drain_outlets(mesh.drained, mesh.in_drain)
        in_soil, in_drains = loading.suction(mesh.faces)
        self.added = loading.stress(mesh.faces[:-1], mesh.faces[1:])  # kPa, by stage and cell
        at_faces = np.where(mesh.open[:-1], in_soil[:, :-1], in_soil[:, 1:])
        at_outlets = np.where(outlets[:-1], in_drains[:, :-1], in_drains[:, 1:])
        # By stage: the three arrays of a `Forcing`, and its vacuum, side by side.
        by_stage = np.column_stack([self.added, at_faces, at_outlets, loading.vacuum])
        self._by_stage = dict.fromkeys((False, True), by_stage)  # without and with the drains

        suction = np.zeros_like(self.added)
        for i in range(len(site.stages)):
            suction[i] = sum(loading.sources(i).values())
        self.permeability = self._permeability(suction)
        seeping = [i for i, stage in enumerate(site.stages) if stage.aquifer]
        if seeping and self.permeability.from_cv.any():
            self._by_stage = {on: self._with_steady_seepage(seeping, on) for on in (False, True)}
            suction[seeping] = (self._by_stage[True] - by_stage)[seeping, : len(self.thickness)]
            self.permeability = self._permeability(suction)
        self._network = Network(site, mesh, self.permeability.first)
        self._submergence = Submergence(loading, mesh.cells) if site.submergence else None
        self._inexact = self.permeability.varies or site.submergence

    def _permeability(self, suction: Floats) -> Permeability:
        """`suction` is the gain that each stage's vacuum or drawdown brings in the end."""
        gains = outline(self.site.stages)[1] @ (self.added + suction)
        return Permeability(self.site, self.mesh.cells, self.material, gains)

    def _with_steady_seepage(self, seeping: list[int], drains_on: bool) -> Floats:
        """The stages' forcing, with each lowered aquifer as the load that it becomes in the end.

        A k that comes from cv falls with depth as the soil stiffens, which would bend the seepage.
        So the steady part of the flow has one k for the layer, and only the rest follows cv.
        """
        network = Network(self.site, self.mesh, self.permeability.for_seepage())
        by_stage, n = self._by_stage[drains_on].copy(), len(self.thickness)
        for i in seeping:
            alone = self.forcing(np.eye(len(by_stage))[i], drains_on)
            by_stage[i, :n] += network.steady_gain(alone)
            by_stage[i, n:] = 0.0
        return by_stage

    def forcing(self, shares: Floats, drains_on: bool = True) -> Forcing:
        joined, n = shares @ self._by_stage[drains_on], len(self.thickness)
        return Forcing(
            shares, joined[:n], joined[n : 2 * n], joined[2 * n : -1], joined[-1], drains_on
        )

    def lost(self, shares: Floats, strain: Floats) -> Floats:
        """The stress that each cell has lost to submergence."""
        if self._submergence is None:
            return np.zeros_like(strain)
        return self._submergence.loss(shares, float(self.thickness @ strain))

    def step(
        self, origin: State, guess: Floats, dt: float, forcing: Forcing, tolerance: float
    ) -> State | None:
        """The state after a backward Euler step from `origin`; None if Newton's method fails."""
        material, thickness, gain = self.material, self.thickness, guess
        start, storage = material.begin_step(origin.creep, dt), thickness / dt
        links, slopes, added, sinking = self._network.first_links, None, forcing.stress, None
        for _ in range(_ITERATIONS):
            stress, elastic, creep, creep_slope = material.respond(gain, start)
            creep = origin.creep + creep
            strain, mv = material.linear(elastic + creep, (material.elastic + creep_slope) / stress)
            if self.permeability.varies:
                ratio, slopes = self.permeability.factors(stress, strain, mv)
                links = self._network.links(ratio)
            if self._submergence:
                settlement, loss = float(thickness @ strain), self._submergence.loss
                lost = loss(forcing.shares, settlement)
                added = forcing.stress - lost
                by_settlement = (lost - loss(forcing.shares, settlement + _NUDGE)) / _NUDGE
                sinking = Sinking(by_settlement, thickness * mv) if by_settlement.any() else None
            stored = storage * (strain - origin.strain)
            delta = self._network.correct(
                added - gain, stored, storage * mv, links, slopes, forcing, sinking
            )
            relative = delta / stress
            size = np.abs(relative)
            # A fall is damped so that the stress stays on the logarithmic curve.
            gain = gain + delta / (1 - np.minimum(relative, 0) * (gain > material.least_gain))
            # With the exact slopes, what is left after a correction goes as its square.
            left = size if self._inexact else size * np.minimum(size * material.bend, 1)
            error = float(self._compliance.dot(left))
            if error < tolerance and size[size.argmax()] < 0.3:
                return State(np.array([strain + mv * delta, creep + creep_slope * relative, gain]))
            if not error < np.inf:
                break
        return None
