"""Finite volumes, graded towards the faces where pore pressure and strain change fastest."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from xlcreep.consolidation.column import Geometry, drain_outlets, geometry
from xlcreep.model.arrays import Flags, Floats
from xlcreep.model.memory import remembered
from xlcreep.model.profile import Profile, Slices, cut
from xlcreep.model.site import Site, vertical

# The smallest cell beside each kind of face, as a share of the segment.
_AT_OUTLET, _AT_INTERFACE, _AT_WALL = 2e-4, 5e-3, 1.0
_GROWTH = 0.22  # from one cell to the next
_EVEN_CELLS = 22  # added evenly across a segment
_IN_SAND, _BURIED = 8, 2  # cells, in a sand that is at most so many times as thick as its cover
_FULL_SEGMENTS = 12  # past this many, each segment gets fewer cells
_KEPT = 64  # meshes: enough for the holes of a route, each with and without drains


@dataclass(frozen=True, eq=False)
class Mesh:
    """Cells from the top down. `open` marks faces, as in `Geometry`."""

    profile: Profile
    cells: Slices
    faces: Floats
    drained: Flags
    in_drain: Flags
    open: Flags

    @property
    def outlets(self) -> Flags:
        return drain_outlets(self.drained, self.in_drain)


@lru_cache(maxsize=128)
def _unit_faces(top: float, base: float, density: float) -> Floats:
    near = np.geomspace(1e-7, 0.5, 400)
    z = np.concatenate([[0.0], near, 1 - near[-2::-1], [1.0]])
    count = (
        _EVEN_CELLS * z
        + (np.log1p(_GROWTH * z / top) - np.log1p(_GROWTH * (1 - z) / base)) / _GROWTH
    )
    cells = max(6, round((count[-1] - count[0]) * density))
    return np.interp(np.linspace(count[0], count[-1], cells + 1), count, z)


def _smallest(shape: Geometry, founded: tuple[float, ...]) -> Floats:
    at_outlets = shape.open.copy()
    at_outlets[0] = True  # drained or not, the stress there may start from zero
    if founded:  # the stress jumps there
        at_outlets[shape.face_at(np.array(founded))] = True
    smallest = np.where(at_outlets, _AT_OUTLET, _AT_INTERFACE)
    if not shape.open[-1]:
        smallest[-1] = _AT_WALL
    return smallest


@remembered(_KEPT)
def _graded(
    shape: Geometry, founded: tuple[float, ...], refinement: float, plain: tuple[bool, ...]
) -> tuple[Geometry, list[Floats]]:
    """The segments cut into cells, and the faces of each layer.

    A `plain` layer is a buried, linear sand. Nothing in it changes fast, so its cells are even.
    """
    count, smallest = len(shape.layer), _smallest(shape, founded)
    density = refinement * max(0.25, min(1.0, (_FULL_SEGMENTS / count) ** 0.5))
    inner = []
    for i, thickness in enumerate(shape.thickness):
        unit = _unit_faces(smallest[i], smallest[i + 1], density)
        if plain[shape.layer[i]] and shape.faces[i] >= thickness / _BURIED and not founded:
            unit = np.linspace(0, 1, math.ceil(_IN_SAND * refinement) + 1)
        inner.append(shape.faces[i] + unit[:-1] * thickness)
    faces = np.concatenate([*inner, shape.faces[-1:]])
    segment = np.repeat(np.arange(count), [len(part) for part in inner])
    layer, drained = shape.layer[segment], shape.drained[segment]
    is_open = np.append(shape.open[0], drained) | np.append(drained, shape.open[-1])
    first = np.searchsorted(layer, np.arange(layer[-1] + 2))
    by_layer = [faces[a : b + 1] for a, b in pairwise(first)]
    return Geometry(faces, layer, drained, shape.in_drain[segment], is_open), by_layer


@remembered(_KEPT)
def _mesh(profile: Profile, shape: Geometry, founded: tuple[float, ...], refinement: float) -> Mesh:
    plain = tuple(x.drained and not (x.Cc or x.isotache_b) for x in profile.layers)
    graded, by_layer = _graded(shape, founded, refinement, plain)
    cells = cut(profile, by_layer)
    return Mesh(profile, cells, graded.faces, graded.drained, graded.in_drain, graded.open)


def build_mesh(site: Site, refinement: float) -> Mesh:
    """Columns in the same ground share one."""
    founded = tuple(stage.depth for stage in vertical(site).stages if stage.depth)
    shape = geometry(site, np.array(founded) if founded else None)
    return _mesh(site.profile, shape, founded, refinement)
