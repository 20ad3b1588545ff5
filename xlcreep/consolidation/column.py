"""A profile as a column of uniform segments: where water can leave, and how easily."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from xlcreep.consolidation.radial import radial_rates, well_permeability
from xlcreep.consolidation.terzaghi import permeability_from
from xlcreep.model.arrays import Flags, Floats, Integers
from xlcreep.model.memory import remembered
from xlcreep.model.profile import Profile, dug_depth, layer_values
from xlcreep.model.site import Site, local_drains, local_treatments, outlet_depth, outlets, vertical

# Stands in for kv = 0, in m/day: water then moves well under a micrometre in a century.
SEALED = 1e-24
_SLIVER = 1e-6
_EACH = slice(None)


@dataclass(frozen=True, eq=False)
class Geometry:
    """Segments between `faces`, each within one layer and wholly with or without drains.

    `open` marks the faces held at a known pore pressure.
    """

    faces: Floats
    layer: Integers
    drained: Flags
    in_drain: Flags
    open: Flags

    @property
    def thickness(self) -> Floats:
        return self.faces[1:] - self.faces[:-1]

    def face_at(self, depth: Floats) -> Integers:
        """The face nearest each depth."""
        return np.searchsorted((self.faces[1:] + self.faces[:-1]) / 2, depth)


def geometry(site: Site, cuts: Floats | None = None) -> Geometry:
    """Cut the profile at its interfaces, at the foot of each treatment and at any `cuts`."""
    depths = () if cuts is None else tuple(sorted(set(cuts.round(6).tolist())))
    layers = tuple((layer.thickness, layer.drained) for layer in site.profile.layers)
    profile = site.profile
    feet = tuple(sorted({x.reach(profile) for x in local_treatments(site)}))
    return _geometry(layers, profile.drainage, feet, outlet_depth(site), dug_depth(profile), depths)


@remembered(16)
def _geometry(
    layers: tuple[tuple[float, bool], ...],
    drainage: str,
    feet: tuple[float, ...],
    reach: float,
    dug: float,
    cuts: tuple[float, ...],
) -> Geometry:
    """Only each layer's thickness counts, and whether it is drained, so like ground shares one."""
    bounds = np.array([0.0, *accumulate(thickness for thickness, _ in layers)])
    faces = bounds
    for extra in filter(len, (*(np.array([foot]) for foot in feet), np.array(cuts))):
        after = np.clip(np.searchsorted(faces, extra), 1, len(faces) - 1)
        gap = np.minimum(extra - faces[after - 1], faces[after] - extra)
        faces = np.sort(np.concatenate([faces, extra[gap > _SLIVER]]))
    middle = (faces[1:] + faces[:-1]) / 2
    layer = np.searchsorted(bounds[1:-1], middle)
    drained = np.array([free for _, free in layers], dtype=bool)[layer] | (middle < dug)
    above = np.concatenate([[drainage != "bottom"], drained])
    below = np.concatenate([drained, [drainage != "top"]])
    return Geometry(faces, layer, drained, middle < reach, above | below)


def vacuum_leaks(site: Site) -> bool:
    """Whether there is a vacuum, and some open face stays at zero pore pressure under it."""
    if not vertical(site).vacuum.any():
        return False
    shape = geometry(site)
    sealed = not shape.open[0] and not shape.in_drain.any()
    return sealed or not vertical(site).reached("", shape.faces)[0][shape.open].all()


def drain_outlets(drained: Flags, in_drain: Flags) -> Flags:
    """The faces where a drain is open: its head, and any drained layer that it enters."""
    return np.append(True, drained) | np.append(drained & in_drain, False)


@dataclass(frozen=True)
class LinearColumn:
    """The coefficients of mv·∂w/∂t = ∂/∂z(flow·∂w/∂z) + sink·(wd − w), by segment.

    w is the gain in effective stress, and wd the gain that the drain's water pressure allows.
    With well resistance, well·∂²wd/∂z² = sink·(wd − w).
    """

    geometry: Geometry
    mv: Floats
    flow: Floats
    sink: Floats
    well: float


def permeabilities(
    profile: Profile, mv: Floats, layer: Integers | slice = _EACH
) -> tuple[Floats, Floats]:
    """kv and kh as given, or from cv and ch; kh defaults to kv. `layer` says whose each mv is."""

    def either(k: str, c: str) -> Floats:
        from_c = permeability_from(
            layer_values(profile, c)[layer], np.where(mv > 0, mv, np.nan), profile.gamma_w
        )
        return np.fmax(layer_values(profile, k)[layer], from_c)

    kv, kh = either("kv", "cv"), either("kh", "ch")
    return kv, np.where(np.isnan(kh), kv, kh)


def column(site: Site, shape: Geometry, mv: Floats, kv: Floats, kh: Floats) -> LinearColumn:
    """Spread each layer's mv, kv and kh over its segments."""
    gamma_w, drains = site.profile.gamma_w, local_drains(site)

    def spread(values: Floats) -> Floats:
        # Drained segments are held at their faces, so any positive value will do.
        return np.where(shape.drained, 1.0, values[shape.layer])

    rate = radial_rates(outlets(site), shape.faces[1:] - shape.thickness / 2)
    return LinearColumn(
        geometry=shape,
        mv=spread(mv),
        flow=np.maximum(spread(kv), SEALED) / gamma_w,
        sink=np.where(shape.in_drain, spread(kh) * rate / gamma_w, 0.0),
        well=well_permeability(drains) / gamma_w if drains else 0.0,
    )
