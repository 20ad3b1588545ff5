"""One column of ground as the solver sees it: its cells, their soil, and what loads them."""

from typing import NamedTuple

import numpy as np

from xlcreep.consolidation.column import drain_outlets
from xlcreep.methods.settlement.coupled.material import material_of
from xlcreep.methods.settlement.coupled.mesh import Mesh
from xlcreep.methods.settlement.coupled.network import Forcing, network_of
from xlcreep.methods.settlement.coupled.permeability import Permeability
from xlcreep.model.arrays import Floats, Values
from xlcreep.model.loading import outline
from xlcreep.model.profile import has_heads, standing_pressure
from xlcreep.model.site import Site, vertical
from xlcreep.model.submergence import submergence_of

_FORCING_ROWS = len(Forcing.__annotations__)


class State(NamedTuple):
    """By cell: the strain, the part of it that is creep, and w, the gain in effective stress."""

    strain: Floats
    creep: Floats
    gain: Floats


class CoupledColumn:
    def __init__(self, site: Site, mesh: Mesh, t0: float) -> None:
        self.site, self.mesh = site, mesh
        self.material = material_of(mesh.cells, t0)
        self.thickness = mesh.cells.thickness

        loading = vertical(site)
        self.added = loading.stress(mesh.faces[:-1], mesh.faces[1:])  # kPa, by stage and cell
        # By stage, field of a `Forcing` and cell.
        by_stage: Floats = np.zeros((len(site.stages), _FORCING_ROWS, len(self.thickness)))
        by_stage[:, 0] = self.added
        suction = np.zeros_like(self.added)
        if any(stage.vacuum or stage.aquifer for stage in site.stages):
            outlets = drain_outlets(mesh.drained, mesh.in_drain)
            in_soil, in_drains = loading.suction(mesh.faces)
            by_stage[:, 1] = np.where(mesh.open[:-1], in_soil[:, :-1], in_soil[:, 1:])
            by_stage[:, 2] = np.where(outlets[:-1], in_drains[:, :-1], in_drains[:, 1:])
            by_stage[:, 3] = loading.vacuum[:, None]
            for i in range(len(site.stages)):
                suction[i] = sum(loading.sources(i).values())
        self._by_stage = dict.fromkeys((False, True), by_stage)  # without and with the drains

        # The gain that drains bring in the end by relieving a head, and the forcing of that head.
        self.relief = np.zeros_like(self.thickness)
        self._standing: Values = 0.0
        self.permeability = self._permeability(suction)
        seeping = [i for i, stage in enumerate(site.stages) if stage.aquifer]
        if seeping and self.permeability.from_cv.any():
            self._by_stage = {on: self._with_steady_seepage(seeping, on) for on in (False, True)}
            suction[seeping] = self._by_stage[True][seeping, 0] - self.added[seeping]
            self.permeability = self._permeability(suction)
        self.network = network_of(site, mesh, self.permeability.first)
        if has_heads(site.profile):
            self._add_heads(suction)
        self.submergence = submergence_of(loading, mesh.cells) if site.submergence else None

    @property
    def kind(self) -> tuple[object, ...]:
        """Columns of one kind take the same arithmetic, on arrays of the same shapes."""
        sinking_stages = len(self.site.stages) if self.submergence else None
        has_well = self.network.well is not None
        return len(self.thickness), has_well, sinking_stages, self.permeability.tightening.causes

    def _permeability(self, suction: Floats) -> Permeability:
        """`suction` is the gain that each stage's vacuum or drawdown brings in the end."""
        gains = outline(self.site.stages)[1] @ (self.added + suction)
        if self.relief.any():
            gains = np.vstack([gains, gains + self.relief])
        return Permeability(self.site, self.mesh.cells, self.material, gains)

    def _add_heads(self, suction: Floats) -> None:
        """Count the standing pore pressure in the flow, with the open faces holding their heads.

        As with a lowered aquifer, a k from cv would bend that seepage. So it is then taken to stay
        steady, and only the drains feel it.
        """
        site, mesh = self.site, self.mesh
        in_cells = standing_pressure(site.profile, mesh.cells.depth)
        at_faces = standing_pressure(site.profile, mesh.faces)
        standing = Forcing(*np.zeros((_FORCING_ROWS, len(in_cells))))
        outlets = drain_outlets(mesh.drained, mesh.in_drain)
        held = np.where(mesh.open, at_faces, 0.0)  # a drain's own head is at the water table
        standing.at_outlets[:] = -np.where(outlets[:-1], held[:-1], held[1:])
        steady = network_of(site, mesh, self.permeability.for_seepage(), in_cells)
        self.relief = steady.steady_gain(Forcing(*standing[:-1], np.ones_like(in_cells)))
        self.permeability = self._permeability(suction)
        if self.permeability.from_cv.any():
            self.network = network_of(site, mesh, self.permeability.first, in_cells)
        else:
            standing.stress[:] = in_cells
            standing.at_faces[:] = -np.where(mesh.open[:-1], at_faces[:-1], at_faces[1:])
        self._standing = np.array(standing)

    def _with_steady_seepage(self, seeping: list[int], drains_on: bool) -> Floats:
        """The stages' forcing, with each lowered aquifer as the load that it becomes in the end.

        A k that comes from cv falls with depth as the soil stiffens, which would bend the seepage.
        So the steady part of the flow has one k for the layer, and only the rest follows cv.
        """
        network = network_of(self.site, self.mesh, self.permeability.for_seepage())
        by_stage = self._by_stage[drains_on].copy()
        for i in seeping:
            alone = Forcing(*self.forcing(np.eye(len(by_stage))[i], drains_on))
            by_stage[i, 0] += network.steady_gain(alone)
            by_stage[i, 1:] = 0.0
        return by_stage

    def forcing(self, shares: Floats, drains_on: bool = True) -> Floats:
        """The rows of a `Forcing`, with these shares of the stages placed; perhaps by time."""
        by_stage = self._by_stage[drains_on]
        stages, rows, cells = by_stage.shape
        forcing = shares @ by_stage.reshape(stages, rows * cells)
        forcing[..., -cells:] = drains_on
        return forcing.reshape(*shares.shape[:-1], rows, cells) + self._standing

    def lost(self, shares: Floats, strain: Floats) -> Floats:
        """The stress that each cell has lost to submergence; perhaps by time."""
        if self.submergence is None:
            return np.zeros_like(strain)
        return self.submergence.loss(shares, strain @ self.thickness)
