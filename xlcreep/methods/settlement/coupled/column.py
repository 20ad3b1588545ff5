"""One column of ground as the solver sees it: its cells, their soil, and what loads them."""

import math

import numpy as np

from xlcreep.methods.settlement.coupled.balance import Laws
from xlcreep.methods.settlement.coupled.material import Material, material_of
from xlcreep.methods.settlement.coupled.mesh import Mesh
from xlcreep.methods.settlement.coupled.network import Network, network_of
from xlcreep.methods.settlement.coupled.permeability import Directions, Permeability, has_cv
from xlcreep.methods.settlement.coupled.seepage import (
    FORCING_ROWS,
    Forcing,
    forcing_in,
    steady_gain,
)
from xlcreep.methods.settlement.coupled.stepping import LoadRows
from xlcreep.methods.settlement.coupled.timeline import periods_of
from xlcreep.model.arrays import Floats, Values
from xlcreep.model.drains import Drains
from xlcreep.model.loading import outline
from xlcreep.model.memory import remembered
from xlcreep.model.profile import has_heads, standing_pressure
from xlcreep.model.site import Site, local_drains, vertical
from xlcreep.model.submergence import NO_SUBMERGENCE, stress_lost, submergence_of

_KEPT = 64  # of each: the columns of a section, and the trials of a search, share a few


@remembered(_KEPT)
def _material(mesh: Mesh, t0: float) -> Material:
    return material_of(mesh.cells, t0)


@remembered(_KEPT)
def _as_typed(mesh: Mesh, t0: float, strain: str) -> Permeability:
    return Permeability(mesh, _material(mesh, t0), strain)


@remembered(_KEPT)
def _first_network(permeability: Permeability, drains: Drains | None) -> Network:
    return network_of(permeability.mesh, drains, permeability.first)


class CoupledColumn:
    def __init__(self, site: Site, mesh: Mesh, t0: float) -> None:
        self.site, self.mesh, self._t0 = site, mesh, t0
        self.material, self.thickness = _material(mesh, t0), mesh.cells.thickness
        self._drains = drains = local_drains(site)
        loads, cells, stages = vertical(site), len(self.thickness), len(site.stages)
        self.added = loads.stress_in(mesh.cells)  # kPa, by stage and cell
        self.relief: Floats = np.zeros(cells)  # the gain that drains bring by relieving a head

        # Rows of a `LoadRows`: without and with the drains, and by stage.
        self._by_stage = np.zeros((2, stages, FORCING_ROWS * cells + stages))
        self._by_stage[..., :cells] = self.added
        self._by_stage[..., FORCING_ROWS * cells :] = np.eye(stages)
        self._standing = np.zeros(FORCING_ROWS * cells + stages)
        self._in_the_end = self.added  # the gain that each stage brings
        if any(stage.vacuum or stage.aquifer for stage in site.stages):
            self._add_suctions()
        self.permeability = self._permeability()
        if self.permeability.follows_cv and any(stage.aquifer for stage in site.stages):
            self._make_seepage_steady()
        network = _first_network(self.permeability, drains)
        if has_heads(site.profile):
            network = self._add_heads()

        water = submergence_of(loads, mesh.cells) if site.submergence else NO_SUBMERGENCE
        self.laws = Laws(
            thickness=self.thickness,
            material=self.material,
            has_natural_strain=any(layer.isotache_b for layer in site.profile.layers),
            tightening=self.permeability.tightening,
            network=network,
            sinks=bool(site.submergence),
            submergence=water,
        )
        self.loading = LoadRows(
            periods=periods_of(site.stages, drains.start if drains else math.inf),
            by_stage=self._by_stage,
            standing=self._standing,
            drained=mesh.drained.astype(float),
            has_sand=any(layer.drained for layer in site.profile.layers),
            period=np.zeros((2, len(self._standing))),
        )

    def _forcing(self, row: Floats) -> Forcing:
        return forcing_in(row[: FORCING_ROWS * len(self.thickness)])

    def _network(self, k: Directions, standing: Values = 0.0) -> Network:
        return network_of(self.mesh, self._drains, k, standing)

    def gains(self) -> Floats:
        """By corner of the loading and cell: the gain that the loads then bring in the end."""
        gains = outline(self.site.stages)[1] @ self._in_the_end
        return np.vstack([gains, gains + self.relief]) if has_heads(self.site.profile) else gains

    def _permeability(self) -> Permeability:
        """Only a k that comes from cv depends on the loads."""
        if not has_cv(self.site.profile):
            return _as_typed(self.mesh, self._t0, self.site.strain)
        return Permeability(self.mesh, self.material, self.site.strain, self._drains, self.gains())

    def _add_suctions(self) -> None:
        mesh, loads = self.mesh, vertical(self.site)
        in_soil, in_drains = loads.suction(mesh.faces)
        for i in range(len(self.site.stages)):
            forcing = self._forcing(self._by_stage[0, i])
            forcing.at_faces[:] = np.where(mesh.open[:-1], in_soil[i, :-1], in_soil[i, 1:])
            forcing.at_outlets[:] = np.where(mesh.outlets[:-1], in_drains[i, :-1], in_drains[i, 1:])
            forcing.vacuum[:] = loads.vacuum[i]
        self._by_stage[1] = self._by_stage[0]
        suctions = [[sum(loads.sources(i).values())] for i in range(len(self.site.stages))]
        self._in_the_end = self.added + suctions

    def _make_seepage_steady(self) -> None:
        """Each lowered aquifer becomes the load that it is in the end.

        A k that comes from cv falls with depth as the soil stiffens, which would bend the seepage.
        So the steady part of the flow has one k for the layer, and only the rest follows cv.
        """
        network = self._network(self.permeability.for_seepage())
        for i in (i for i, stage in enumerate(self.site.stages) if stage.aquifer):
            for drains_on in (False, True):
                forcing = self._forcing(self._by_stage[int(drains_on), i])
                forcing.stress[:] += steady_gain(network, forcing, drains_on)
                forcing.at_faces[:] = forcing.at_outlets[:] = forcing.vacuum[:] = 0.0
            self._in_the_end[i] = forcing.stress
        self.permeability = self._permeability()

    def _add_heads(self) -> Network:
        """Count the standing pore pressure in the flow, with the open faces holding their heads.

        As with a lowered aquifer, a k from cv would bend that seepage. So it is then taken to stay
        steady, and only the drains feel it.
        """
        mesh, standing = self.mesh, self._forcing(self._standing)
        in_cells = standing_pressure(self.site.profile, mesh.cells.depth)
        at_faces = standing_pressure(self.site.profile, mesh.faces)
        at_open = np.where(mesh.open, at_faces, 0.0)  # a drain's own head is at the water table
        standing.at_outlets[:] = -np.where(mesh.outlets[:-1], at_open[:-1], at_open[1:])
        self.relief = steady_gain(
            self._network(self.permeability.for_seepage(), in_cells), standing
        )
        self.permeability = self._permeability()
        if self.permeability.follows_cv:
            return self._network(self.permeability.first, in_cells)
        standing.stress[:] = in_cells
        standing.at_faces[:] = -np.where(mesh.open[:-1], at_faces[:-1], at_faces[1:])
        return self._network(self.permeability.first)

    def scale(self) -> tuple[float, float]:
        """What errors are set against: about how far it will move (m), and its load (kPa·m)."""
        soil, peak = self.material, np.abs(self.gains()).max(axis=0)
        strain = soil.elastic * np.log1p(peak / soil.stress0) + soil.viscous
        strain += soil.plastic * np.log(np.maximum((soil.stress0 + peak) / soil.pc0, 1))
        return float(self.thickness.dot(strain)), float(self.mesh.faces[-1] * max(peak.max(), 1.0))

    def lost(self, shares: Floats, strain: Floats) -> Floats:
        """The stress that each cell has lost to submergence; perhaps by time."""
        if not self.laws.sinks:
            return np.zeros_like(strain)
        return stress_lost(self.laws.submergence, shares, strain @ self.thickness)
