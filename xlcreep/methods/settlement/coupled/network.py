"""The ways that water takes between cells, open faces and drains, and the system that they make.

The unknown is w, the gain in effective stress. The excess pore pressure that drives the flow is
the added stress less w.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgbsv, dgtsv

from xlcreep.consolidation.column import drain_outlets
from xlcreep.consolidation.radial import radial_rate, well_permeability
from xlcreep.methods.settlement.coupled.mesh import Mesh
from xlcreep.methods.settlement.coupled.permeability import Directions
from xlcreep.model.arrays import Flags, Floats, Values
from xlcreep.model.site import Site, local_drains

_HELD = 1e30  # a conductance that ties a drained cell to its faces
# Of a cell's conductance: enough storage that soil between two sealed layers has a steady state.
_TRACE_OF_STORAGE = 1e-12


class Forcing(NamedTuple):
    """The loading at one moment, by cell (kPa).

    `at_faces` is the suction at a cell's open faces, and `at_outlets` that where a drain is open.
    `drains_on` is 1 or 0.
    """

    stress: Floats
    at_faces: Floats
    at_outlets: Floats
    vacuum: Floats
    drains_on: Floats


class Links(NamedTuple):
    """Conductances of each cell: to the next, to its open faces and to the drains."""

    between: Floats
    to_faces: Floats
    to_drain: Floats


class Sinking(NamedTuple):
    """By column and cell: the stress added per metre of settlement, and settlement per kPa of w."""

    stress: Floats
    settles: Floats


def _faces_of_cells(marked: Flags) -> Floats:
    """How many of each cell's two faces are marked."""
    return np.add(marked[:-1], marked[1:], dtype=float)


def _with_neighbours(diagonal: Floats, below: Floats, above: Floats) -> Floats:
    """Add to each cell its conductances to the cells below and above it."""
    diagonal[:-1] += below
    diagonal[1:] += above
    return diagonal


@dataclass(frozen=True)
class Network:
    """By cell, for one column or for many end to end.

    Nothing passes from the last cell of a column to the next, so their systems join into one.
    """

    resistance: Floats  # of half the cell
    linked: Floats  # 1 where water passes to the next cell, and else 0
    open_faces: Floats
    sink: Floats
    along_well: Floats  # conductances of the drain itself: none if it is ideal
    out_of_well: Floats
    standing: Floats  # kPa: pore pressure that only the drains feel, its seepage being steady

    @cached_property
    def first_links(self) -> Links:
        unchanged = np.ones_like(self.resistance)
        return self.links(Directions(unchanged, unchanged))

    @cached_property
    def _first_diagonal(self) -> Floats:
        links = self.first_links
        return _with_neighbours(links.to_faces.copy(), links.between, links.between)

    @cached_property
    def _has_drains(self) -> bool:
        return bool(self.sink.any())

    @cached_property
    def well(self) -> Links | None:
        """The links of a drain with well resistance."""
        if not self.out_of_well.any():
            return None
        return Links(self.along_well[:-1], self.out_of_well, np.zeros_like(self.sink))

    def links(self, ratio: Directions) -> Links:
        resistance = self.resistance / ratio.vertical
        between = self.linked[:-1] / (resistance[:-1] + resistance[1:])
        return Links(between, self.open_faces / resistance, self.sink * ratio.radial)

    def steady_gain(self, forcing: Forcing) -> Floats:
        """The gain that a forcing brings each cell, once the seepage is steady."""
        none = np.zeros_like(self.resistance)
        storage = _TRACE_OF_STORAGE / self.resistance
        return self.correct(forcing.stress, none, storage, self.first_links, None, forcing, None)

    def correct(
        self,
        excess: Floats,
        stored: Floats,
        diagonal: Floats,
        links: Links,
        slopes: Directions | None,
        forcing: Forcing,
        sinking: Sinking | None,
    ) -> Floats:
        """Newton's correction to w, from the excess pore pressure and the water stored.

        With no `slopes` of k against σ′, the links are the first ones.
        """
        between = links.between
        up = between * (excess[1:] - excess[:-1])
        to_faces = links.to_faces * (excess + forcing.at_faces)
        right = to_faces - stored
        right[:-1] -= up
        right[1:] += up
        if slopes is None:
            from_upper = from_lower = between
            diagonal = diagonal + self._first_diagonal
        else:
            # Terms that would make a flow fall as its head rises are left out: they cost only
            # speed, where keeping them can make the matrix singular.
            least = 0.1 * between
            from_upper = np.maximum(between + up * slopes.vertical[:-1] / 2, least)
            from_lower = np.maximum(between - up * slopes.vertical[1:] / 2, least)
            to_own_faces = links.to_faces + np.maximum(-to_faces * slopes.vertical, 0)
            diagonal = _with_neighbours(diagonal + to_own_faces, from_upper, from_lower)
        sink, well = self.sink, self.well
        if self._has_drains:
            sink = links.to_drain * forcing.drains_on
            to_drain = sink * (excess + forcing.vacuum + self.standing)
            right += to_drain
            diagonal += sink
            if slopes is not None and well is None:
                diagonal += np.maximum(-to_drain * slopes.radial, 0)
        rights = right
        if sinking:
            outflow = _outflow(Links(between, links.to_faces, sink), sinking.stress.ravel())
            rights = np.array([right, outflow]).T
        if well is None:
            solved = dgtsv(-from_upper, diagonal, -from_lower, rights, True, True, True, True)
            delta = _unless_singular(*solved[3:])
        else:
            # The drain's unknown is its suction less the vacuum, which is zero in an ideal drain.
            lag = well.to_faces * (forcing.at_outlets - forcing.vacuum) - to_drain
            lags = np.column_stack([lag, -sink * sinking.stress.ravel()]) if sinking else lag
            delta = _solve_with_well((from_upper, diagonal, from_lower), rights, sink, well, lags)
        if not sinking:
            return delta
        # Submergence ties the stress to the settlement: a rank-one update (Sherman and Morrison).
        plain, per_metre = both = delta.T.reshape(2, *sinking.stress.shape)
        settles, feeds_back = np.vecdot(both, sinking.settles)[..., None]
        return (plain + per_metre * settles / (1 - feeds_back)).ravel()


def network_of(site: Site, mesh: Mesh, k: Directions, standing: Values = 0.0) -> Network:
    """`k` is each cell's permeability (m/day)."""
    thickness, gamma_w, drains = mesh.cells.thickness, site.profile.gamma_w, local_drains(site)
    resistance = np.where(mesh.drained, 1 / _HELD, thickness / 2 * gamma_w / k.vertical)
    linked = np.where(mesh.open[1:], 0.0, 1.0)
    linked[-1] = 0.0
    carries = mesh.in_drain & ~mesh.drained
    rate = radial_rate(drains) if drains else 0.0
    sink = np.where(carries, thickness * k.radial * rate / gamma_w, 0.0)
    along, out_of = np.zeros((2, len(thickness)))
    if drains and drains.capacity and sink.any():
        conductance = 2 * well_permeability(drains) / gamma_w
        outlets = _faces_of_cells(drain_outlets(mesh.drained, mesh.in_drain))
        along[:-1] = conductance / (thickness[:-1] + thickness[1:]) * carries[:-1] * carries[1:]
        out_of = np.where(carries, conductance / thickness * outlets, 1.0)
    open_faces = _faces_of_cells(mesh.open)
    return Network(
        resistance, linked, open_faces, sink, along, out_of, np.where(carries, standing, 0.0)
    )


def _unless_singular(solution: Floats, zero_pivot: int) -> Floats:
    """LAPACK stops at a zero pivot, and leaves the rest unsolved."""
    return np.full_like(solution, np.nan) if zero_pivot else solution


def _outflow(links: Links, excess: Floats) -> Floats:
    """The water that leaves each cell under these pore pressures, with no suction anywhere."""
    flow = (links.to_faces + links.to_drain) * excess
    up = links.between * (excess[1:] - excess[:-1])
    flow[:-1] -= up
    flow[1:] += up
    return flow


def _solve_with_well(
    soil: tuple[Floats, Floats, Floats], rights: Floats, sink: Floats, well: Links, lags: Floats
) -> Floats:
    """Solve for soil and drain together, their unknowns interleaved in a five-band matrix."""
    from_upper, diagonal, from_lower = soil
    bands = np.zeros((7, 2 * len(sink)), order="F")
    own = _with_neighbours(sink + well.to_faces, well.between, well.between)
    bands[4, 0::2], bands[4, 1::2] = diagonal, own
    bands[3, 1::2] = bands[5, 0::2] = -sink
    bands[2, 2::2], bands[2, 3::2] = -from_lower, -well.between
    bands[6, :-2:2], bands[6, 1:-2:2] = -from_upper, -well.between
    both = np.empty((2 * len(sink), *rights.shape[1:]))
    both[0::2], both[1::2] = rights, lags
    solved = dgbsv(2, 2, bands, both, overwrite_ab=True, overwrite_b=True)
    return _unless_singular(*solved[2:])[0::2]
