"""One column of ground as the solver sees it: its cells, their soil, and what loads them."""

import numpy as np

from xlcreep.methods.settlement.coupled.balance import Laws
from xlcreep.methods.settlement.coupled.material import Material, material_of, primary_strain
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
from xlcreep.methods.settlement.coupled.support import NO_SHARING, Sharing
from xlcreep.methods.settlement.coupled.timeline import periods_of
from xlcreep.methods.settlement.sharing import lever_of, soil_gain
from xlcreep.model.arrays import Flags, Floats, Values
from xlcreep.model.loading import outline, shares_placed
from xlcreep.model.memory import remembered
from xlcreep.model.profile import has_heads, standing_pressure
from xlcreep.model.site import Site, local_support, outlets, outlets_open, vertical
from xlcreep.model.submergence import NO_SUBMERGENCE, stress_lost, submergence_of
from xlcreep.model.treatments.drains import Drains
from xlcreep.model.treatments.treatment import Support

_KEPT = 64  # of each: the columns of a section, and the trials of a search, share a few


@remembered(_KEPT)
def _material(mesh: Mesh, t0: float) -> Material:
    return material_of(mesh.cells, t0)


@remembered(_KEPT)
def _as_typed(mesh: Mesh, t0: float, strain: str) -> Permeability:
    return Permeability(mesh, _material(mesh, t0), strain)


@remembered(_KEPT)
def _first_network(permeability: Permeability, drains: tuple[Drains, ...]) -> Network:
    return network_of(permeability.mesh, drains, permeability.first)


class CoupledColumn:
    """`stages` are the site's and any treatment's. Its `laws` have no columns until `install`."""

    def __init__(self, site: Site, mesh: Mesh, t0: float) -> None:
        self.site, self.mesh, self._t0 = site, mesh, t0
        self.material, self.thickness = _material(mesh, t0), mesh.cells.thickness
        self._drains, self.support = outlets(site), local_support(site)
        loads, self.stages = vertical(site), vertical(site).stages
        cells, stages = len(self.thickness), len(self.stages)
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
        network = _first_network(self.permeability, self._drains)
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
            has_columns=False,
            columns=NO_SHARING,
        )
        if self.support:
            self._with_columns = network
            self.laws = self.laws._replace(network=network._replace(early=np.zeros(cells)))
        self.loading = LoadRows(
            periods=periods_of(self.stages, outlets_open(site)),
            by_stage=self._by_stage,
            standing=self._standing,
            drained=mesh.drained.astype(float),
            has_sand=bool(mesh.drained.any()),
            period=np.zeros((2, len(self._standing))),
        )

    @property
    def _is_new(self) -> Flags:
        """By stage: whether it comes after the columns."""
        return np.array([stage.start >= 0 for stage in self.stages], bool)

    def _lever(self, support: Support) -> Floats:
        return lever_of(support) * (self.mesh.cells.depth < support.depth)

    def install(self, support: Support, strain: Floats, gain: Floats) -> None:
        """Put the columns in, on day 0, when the soil has come to this state."""
        shares = shares_placed(self.stages, np.zeros(1), before=True)[0]
        columns = Sharing(
            modulus=float(support.modulus),
            ratio=float(support.ratio),
            strength=float(support.strength),
            lever=self._lever(support),
            strain=strain,
            gain=gain,
            lost=np.ascontiguousarray(self.lost(shares, strain)),
            loads=self.added * self._is_new[:, None],
        )
        self.laws = self.laws._replace(
            network=self._with_columns, has_columns=True, columns=columns
        )

    def _forcing(self, row: Floats) -> Forcing:
        return forcing_in(row[: FORCING_ROWS * len(self.thickness)])

    def _network(self, k: Directions, standing: Values = 0.0) -> Network:
        return network_of(self.mesh, self._drains, k, standing)

    def gains(self) -> Floats:
        """By corner of the loading and cell: the gain that the loads then bring in the end."""
        shares = outline(self.stages)[1]
        gains: Floats = shares @ self._in_the_end
        if self.support:
            gains = self._beside_columns(self.support, shares * self._is_new, gains)
        return np.vstack([gains, gains + self.relief]) if has_heads(self.site.profile) else gains

    def _beside_columns(self, support: Support, new: Floats, alone: Floats) -> Floats:
        """The same, from the shares of the `new` stages and the gain of the soil `alone`."""
        old, lever = alone - new @ self._in_the_end, self._lever(support)
        pressing, before = (
            alone - old + lever * (new @ self.added),
            primary_strain(self.material, old),
        )

        def strain_under(gain: Floats) -> Floats:
            return primary_strain(self.material, old + gain) - before

        return np.where(lever > 0, old + soil_gain(support, pressing, strain_under), alone)

    def _permeability(self) -> Permeability:
        """Only a k that comes from cv depends on the loads."""
        if not has_cv(self.site.profile):
            return _as_typed(self.mesh, self._t0, self.site.strain)
        return Permeability(self.mesh, self.material, self.site.strain, self._drains, self.gains())

    def _add_suctions(self) -> None:
        mesh, loads = self.mesh, vertical(self.site)
        in_soil, in_drains = loads.suction(mesh.faces)
        for i in range(len(self.stages)):
            forcing = self._forcing(self._by_stage[0, i])
            forcing.at_faces[:] = np.where(mesh.open[:-1], in_soil[i, :-1], in_soil[i, 1:])
            forcing.at_outlets[:] = np.where(mesh.outlets[:-1], in_drains[i, :-1], in_drains[i, 1:])
            forcing.vacuum[:] = loads.vacuum[i]
        self._by_stage[1] = self._by_stage[0]
        suctions = [[sum(loads.sources(i).values())] for i in range(len(self.stages))]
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
        strain = primary_strain(soil, peak) + soil.viscous
        return float(self.thickness.dot(strain)), float(self.mesh.faces[-1] * max(peak.max(), 1.0))

    def lost(self, shares: Floats, strain: Floats) -> Floats:
        """The stress that each cell has lost to submergence; perhaps by time."""
        if not self.laws.sinks:
            return np.zeros_like(strain)
        return stress_lost(self.laws.submergence, shares, strain @ self.thickness)
