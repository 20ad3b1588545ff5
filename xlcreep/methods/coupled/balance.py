"""One implicit step: Newton's method on the balance of water in every cell.

The unknown is w, the gain in effective stress. The load then enters only where water leaves: an
open face holds w at the load, plus the vacuum where that acts.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgbsv, dgtsv

from xlcreep.consolidation.column import drain_outlets
from xlcreep.consolidation.radial import radial_rate, well_permeability
from xlcreep.methods.coupled.material import Directions, Material, Permeability
from xlcreep.methods.coupled.mesh import Mesh
from xlcreep.model.arrays import Flags, Floats
from xlcreep.model.profile import buoyancy
from xlcreep.model.site import Site

_ITERATIONS = 25
_HELD = 1e30  # a conductance that ties a drained cell to its faces


class Forcing(NamedTuple):
    load: float
    vacuum: float
    drains_on: bool


class State:
    """By cell: the strain, the part of it that is creep, and w. `parts` holds all three."""

    __slots__ = ("creep", "gain", "parts", "strain")

    def __init__(self, parts: Floats) -> None:
        self.parts = parts
        self.strain, self.creep, self.gain = parts


class Links(NamedTuple):
    """Conductances of each cell: to the next, to open faces with and without suction, to drains."""

    between: Floats
    to_suction: Floats
    to_free: Floats
    to_drain: Floats


def _faces_of_cells(marked: Flags) -> Floats:
    """How many of each cell's two faces are marked."""
    return np.add(marked[:-1], marked[1:], dtype=float)


class Balance:
    def __init__(self, site: Site, mesh: Mesh, t0: float) -> None:
        self.site, self.mesh = site, mesh
        self.material = Material(mesh.cells, t0)
        self.permeability = Permeability(site.profile, mesh.cells, self.material)
        self.thickness = thickness = mesh.cells.thickness
        gamma_w, drains = site.profile.gamma_w, site.drains
        self._resistance = thickness / 2 * gamma_w / self.permeability.kv
        self._resistance[mesh.drained] = 1 / _HELD
        self._inner = np.where(mesh.open[1:-1], 0.0, 1.0)
        self._pulled = _faces_of_cells(mesh.open & mesh.suction)
        self._free = _faces_of_cells(mesh.open & ~mesh.suction)
        rate = radial_rate(drains) if drains else 0.0
        sink = thickness * self.permeability.kh * rate / gamma_w
        self._sink = np.where(mesh.in_drain & ~mesh.drained, sink, 0.0)
        self._well = None
        if drains and drains.capacity:
            self._well = self._drain_links(well_permeability(drains) / gamma_w)
        self._links = self.links(Directions(*np.ones((2, len(thickness)))))
        self._compliance = thickness * (self.material.elastic + self.material.plastic)

    def links(self, ratio: Directions) -> Links:
        resistance = self._resistance / ratio.vertical
        return Links(
            self._inner / (resistance[:-1] + resistance[1:]),
            self._pulled / resistance,
            self._free / resistance,
            self._sink * ratio.radial,
        )

    def _drain_links(self, conductance: float) -> Links:
        mesh, thickness = self.mesh, self.thickness
        carries = mesh.in_drain & ~mesh.drained
        outlet = drain_outlets(mesh.drained, mesh.in_drain)
        half = 2 * conductance / thickness
        along = 2 * conductance / (thickness[:-1] + thickness[1:])
        return Links(
            np.where(carries[:-1] & carries[1:], along, 0.0),
            np.where(carries, half * _faces_of_cells(outlet & mesh.suction), 0.0),
            np.where(carries, half * _faces_of_cells(outlet & ~mesh.suction), 1.0),
            np.zeros_like(thickness),
        )

    def net_load(self, load: float, settlement: float) -> tuple[float, float]:
        """The load less the buoyancy of fill that has sunk, and its slope against settlement."""
        profile = self.site.profile
        lost = buoyancy(profile, settlement)
        if not self.site.submergence or lost <= 0 or load <= 0:
            return load, 0.0
        return (load - lost, -profile.gamma_w) if lost < load else (0.0, 0.0)

    def step(
        self, origin: State, guess: Floats, dt: float, forcing: Forcing, tolerance: float
    ) -> State | None:
        """The state after a backward Euler step from `origin`; None if Newton's method fails."""
        material, thickness, gain = self.material, self.thickness, guess
        start = material.begin_step(origin.creep, dt)
        elastic_before, storage = origin.strain - origin.creep, thickness / dt
        links, slopes, load, load_slope = self._links, None, forcing.load, 0.0
        for _ in range(_ITERATIONS):
            stress, elastic, creep, creep_slope = material.respond(gain, start)
            change = elastic - elastic_before + creep
            strain = origin.strain + change
            mv = (material.elastic + creep_slope) / stress
            if self.permeability.varies:
                ratio, slopes = self.permeability.factors(stress, strain, mv)
                links = self.links(ratio)
            if self.site.submergence:
                load, load_slope = self.net_load(forcing.load, float(thickness @ strain))
            delta = self._correct(
                gain,
                storage * change,
                storage * mv,
                links,
                slopes,
                forcing._replace(load=load),
                load_slope * thickness * mv if load_slope else None,
            )
            relative = delta / stress
            size = np.abs(relative)
            # A fall is damped so that the stress stays on the logarithmic curve.
            gain = gain + delta / (
                1 - np.where(gain > material.least_gain, np.minimum(relative, 0), 0)
            )
            error = self._compliance @ size
            if error < tolerance and size.max() < 0.3:
                creep = origin.creep + creep + creep_slope * relative
                return State(np.array([strain + mv * delta, creep, gain]))
            if not error < np.inf:
                break
        return None

    def _correct(
        self,
        gain: Floats,
        stored: Floats,
        diagonal: Floats,
        links: Links,
        slopes: Directions | None,
        forcing: Forcing,
        load_by_gain: Floats | None,
    ) -> Floats:
        """Newton's correction to w."""
        load, top = forcing.load, forcing.load + forcing.vacuum
        between = links.between
        down = between * (gain[:-1] - gain[1:])
        outlets = links.to_suction + links.to_free
        to_faces = links.to_suction * (top - gain) + links.to_free * (load - gain)
        right = to_faces - stored
        right[:-1] -= down
        right[1:] += down
        from_upper = from_lower = between
        diagonal = diagonal + outlets
        if slopes is not None:
            # Terms that would make a flow fall as its head rises are left out: they cost only
            # speed, where keeping them can make the matrix singular.
            from_upper = np.maximum(between + down * slopes.vertical[:-1] / 2, 0.1 * between)
            from_lower = np.maximum(between - down * slopes.vertical[1:] / 2, 0.1 * between)
            diagonal += np.maximum(-to_faces * slopes.vertical, 0)
        diagonal[:-1] += from_upper
        diagonal[1:] += from_lower
        by_load = outlets
        well = self._well if forcing.drains_on else None
        if forcing.drains_on:
            to_drain = links.to_drain * (top - gain)
            right += to_drain
            diagonal += links.to_drain
            by_load = outlets + links.to_drain
            if slopes is not None and well is None:
                diagonal += np.maximum(-to_drain * slopes.radial, 0)
        rights = right if load_by_gain is None else np.column_stack([right, by_load])
        if well is None:
            delta = dgtsv(-from_upper, diagonal, -from_lower, rights, True, True, True, True)[3]
        else:
            # The drain's unknown is its gain less `top`, which is zero in an ideal drain.
            lag = [links.to_drain * (gain - top) - well.to_free * forcing.vacuum, -links.to_drain]
            bands = (from_upper, diagonal, from_lower)
            delta = _solve_with_well(bands, rights, links.to_drain, well, lag)
        if load_by_gain is None:
            return delta
        # Submergence ties the load to the settlement: a rank-one update (Sherman and Morrison).
        plain, per_load = delta.T
        return plain + per_load * (load_by_gain @ plain) / (1 - load_by_gain @ per_load)


def _solve_with_well(
    soil: tuple[Floats, Floats, Floats],
    rights: Floats,
    sink: Floats,
    well: Links,
    lag: list[Floats],
) -> Floats:
    """Solve for soil and drain together, their unknowns interleaved in a five-band matrix."""
    from_upper, diagonal, from_lower = soil
    bands = np.zeros((7, 2 * len(sink)), order="F")
    own = sink + well.to_suction + well.to_free
    own[:-1] += well.between
    own[1:] += well.between
    bands[4, 0::2], bands[4, 1::2] = diagonal, own
    bands[3, 1::2] = bands[5, 0::2] = -sink
    bands[2, 2::2], bands[2, 3::2] = -from_lower, -well.between
    bands[6, :-2:2], bands[6, 1:-2:2] = -from_upper, -well.between
    both = np.empty((2 * len(sink), *rights.shape[1:]))
    both[0::2] = rights
    both[1::2] = lag[0] if rights.ndim == 1 else np.column_stack(lag)
    return dgbsv(2, 2, bands, both, overwrite_ab=True, overwrite_b=True)[2][0::2]
