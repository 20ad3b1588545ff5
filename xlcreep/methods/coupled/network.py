"""The ways that water takes between cells, open faces and drains, and the system that they make.

The unknown is w, the gain in effective stress. The excess pore pressure that drives the flow is
the added stress less w.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgbsv, dgtsv

from xlcreep.consolidation.column import drain_outlets
from xlcreep.consolidation.radial import radial_rate, well_permeability
from xlcreep.methods.coupled.mesh import Mesh
from xlcreep.methods.coupled.permeability import Directions
from xlcreep.model.arrays import Flags, Floats
from xlcreep.model.site import Site, local_drains

_HELD = 1e30  # a conductance that ties a drained cell to its faces
# Of a cell's conductance: enough storage that soil between two sealed layers has a steady state.
_TRACE_OF_STORAGE = 1e-12


class Forcing(NamedTuple):
    """The loading at one moment: the stages' shares, and by cell what follows from them (kPa).

    `at_faces` is the suction at a cell's open faces, and `at_outlets` that where a drain is open.
    """

    shares: Floats
    stress: Floats
    at_faces: Floats
    at_outlets: Floats
    vacuum: float
    drains_on: bool


class Links(NamedTuple):
    """Conductances of each cell: to the next, to its open faces and to the drains."""

    between: Floats
    to_faces: Floats
    to_drain: Floats


class Sinking(NamedTuple):
    """By cell: the stress added per metre of settlement, and the settlement per kPa of w."""

    stress: Floats
    settles: Floats


def _faces_of_cells(marked: Flags) -> Floats:
    """How many of each cell's two faces are marked."""
    return np.add(marked[:-1], marked[1:], dtype=float)


class Network:
    """`k` is each cell's permeability (m/day)."""

    def __init__(self, site: Site, mesh: Mesh, k: Directions) -> None:
        self._mesh, thickness = mesh, mesh.cells.thickness
        gamma_w, drains = site.profile.gamma_w, local_drains(site)
        self._resistance = thickness / 2 * gamma_w / k.vertical
        self._resistance[mesh.drained] = 1 / _HELD
        self._inner = np.where(mesh.open[1:-1], 0.0, 1.0)
        self._open = _faces_of_cells(mesh.open)
        rate = radial_rate(drains) if drains else 0.0
        sink = thickness * k.radial * rate / gamma_w
        self._sink = np.where(mesh.in_drain & ~mesh.drained, sink, 0.0)
        self._well = None
        if drains and drains.capacity:
            self._well = self._drain_links(well_permeability(drains) / gamma_w)
        self.first_links = self.links(Directions(*np.ones((2, len(thickness)))))

    def links(self, ratio: Directions) -> Links:
        resistance = self._resistance / ratio.vertical
        between = self._inner / (resistance[:-1] + resistance[1:])
        return Links(between, self._open / resistance, self._sink * ratio.radial)

    def _drain_links(self, conductance: float) -> Links:
        mesh, thickness = self._mesh, self._mesh.cells.thickness
        carries, outlets = mesh.in_drain & ~mesh.drained, drain_outlets(mesh.drained, mesh.in_drain)
        along = 2 * conductance / (thickness[:-1] + thickness[1:])
        return Links(
            np.where(carries[:-1] & carries[1:], along, 0.0),
            np.where(carries, 2 * conductance / thickness * _faces_of_cells(outlets), 1.0),
            np.zeros_like(thickness),
        )

    def steady_gain(self, forcing: Forcing) -> Floats:
        """The gain that suction alone brings each cell, once the seepage is steady."""
        none = np.zeros_like(self._resistance)
        storage = np.where(self._mesh.drained, 0.0, _TRACE_OF_STORAGE / self._resistance)
        return self.correct(none, none, storage, self.first_links, None, forcing, None)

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
        """Newton's correction to w, from the excess pore pressure and the water stored."""
        between = links.between
        up = between * (excess[1:] - excess[:-1])
        to_faces = links.to_faces * (excess + forcing.at_faces)
        right = to_faces - stored
        right[:-1] -= up
        right[1:] += up
        from_upper = from_lower = between
        diagonal = diagonal + links.to_faces
        if slopes is not None:
            # Terms that would make a flow fall as its head rises are left out: they cost only
            # speed, where keeping them can make the matrix singular.
            from_upper = np.maximum(between + up * slopes.vertical[:-1] / 2, 0.1 * between)
            from_lower = np.maximum(between - up * slopes.vertical[1:] / 2, 0.1 * between)
            diagonal += np.maximum(-to_faces * slopes.vertical, 0)
        diagonal[:-1] += from_upper
        diagonal[1:] += from_lower
        well = self._well if forcing.drains_on else None
        if forcing.drains_on:
            to_drain = links.to_drain * (excess + forcing.vacuum)
            right += to_drain
            diagonal += links.to_drain
            if slopes is not None and well is None:
                diagonal += np.maximum(-to_drain * slopes.radial, 0)
        rights = right
        if sinking:
            rights = np.column_stack([right, _outflow(links, sinking.stress, forcing.drains_on)])
        if well is None:
            delta = dgtsv(-from_upper, diagonal, -from_lower, rights, True, True, True, True)[3]
        else:
            # The drain's unknown is its suction less the vacuum, which is zero in an ideal drain.
            lag = well.to_faces * (forcing.at_outlets - forcing.vacuum) - to_drain
            lags = np.column_stack([lag, -links.to_drain * sinking.stress]) if sinking else lag
            bands = (from_upper, diagonal, from_lower)
            delta = _solve_with_well(bands, rights, links.to_drain, well, lags)
        if not sinking:
            return delta
        # Submergence ties the stress to the settlement: a rank-one update (Sherman and Morrison).
        plain, per_metre = delta.T
        return plain + per_metre * (sinking.settles @ plain) / (1 - sinking.settles @ per_metre)


def _outflow(links: Links, excess: Floats, drains_on: bool) -> Floats:
    """The water that leaves each cell under these pore pressures, with no suction anywhere."""
    flow = (links.to_faces + links.to_drain if drains_on else links.to_faces) * excess
    up = links.between * np.diff(excess)
    flow[:-1] -= up
    flow[1:] += up
    return flow


def _solve_with_well(
    soil: tuple[Floats, Floats, Floats], rights: Floats, sink: Floats, well: Links, lags: Floats
) -> Floats:
    """Solve for soil and drain together, their unknowns interleaved in a five-band matrix."""
    from_upper, diagonal, from_lower = soil
    bands = np.zeros((7, 2 * len(sink)), order="F")
    own = sink + well.to_faces
    own[:-1] += well.between
    own[1:] += well.between
    bands[4, 0::2], bands[4, 1::2] = diagonal, own
    bands[3, 1::2] = bands[5, 0::2] = -sink
    bands[2, 2::2], bands[2, 3::2] = -from_lower, -well.between
    bands[6, :-2:2], bands[6, 1:-2:2] = -from_upper, -well.between
    both = np.empty((2 * len(sink), *rights.shape[1:]))
    both[0::2], both[1::2] = rights, lags
    return dgbsv(2, 2, bands, both, overwrite_ab=True, overwrite_b=True)[2][0::2]
