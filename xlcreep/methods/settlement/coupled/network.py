"""The ways that water takes between cells, open faces and drains, as conductances."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcreep.compiled.cellwise import Matrix, Vector, after, blank, each
from xlcreep.compiled.marks import compiled
from xlcreep.consolidation.radial import radial_rates, well_permeability
from xlcreep.methods.settlement.coupled.mesh import Mesh
from xlcreep.methods.settlement.coupled.permeability import Directions
from xlcreep.methods.settlement.coupled.tightening import RADIAL, VERTICAL
from xlcreep.model.arrays import Flags, Floats, Values
from xlcreep.model.treatments.drains import Drains

_TIED = 1e30  # a conductance that ties a drained cell to its faces


class Network(NamedTuple):
    """With each cell's first permeability. The `well` is a drain that resists the flow along it."""

    resistance: Vector  # of half the cell
    linked: Vector  # 1 where water passes to the next cell, and else 0
    open_faces: Vector
    sink: Vector
    early: Vector  # the share of the sink that is there before the last drains are
    standing: Vector  # kPa: pore pressure that only the drains feel, its seepage being steady
    has_well: bool
    along_well: Vector  # by face
    out_of_well: Vector


class Links(NamedTuple):
    """Conductances: through each face, and from each cell to its open faces and to the drains."""

    between: Vector
    to_faces: Vector
    to_drain: Vector


def room_for_links(cells: int, batch: tuple[int, ...] = ()) -> Links:
    return Links(blank(cells + 1, batch=batch), *blank(2, cells, batch=batch))


@compiled
def link(network: Network, ratio: Matrix, links: Links) -> None:
    """With k at this `ratio` to its first, by direction and cell. Half cells resist in series."""
    cells = len(network.resistance)
    for i in each(cells - 1):
        upper = network.resistance[i] / ratio[VERTICAL, i]
        lower = network.resistance[after(i)] / ratio[VERTICAL, after(i)]
        links.between[after(i)] = network.linked[i] / (upper + lower)
    for i in each(cells):
        links.to_faces[i] = network.open_faces[i] * ratio[VERTICAL, i] / network.resistance[i]
        links.to_drain[i] = network.sink[i] * ratio[RADIAL, i]


def _faces_of_cells(marked: Flags) -> Floats:
    """How many of each cell's two faces are marked."""
    return np.add(marked[:-1], marked[1:], dtype=float)


def network_of(
    mesh: Mesh, outlets: Sequence[Drains], k: Directions, standing: Values = 0.0
) -> Network:
    """`k` is each cell's permeability (m/day). Only drains that stand alone can have a well."""
    thickness, carries = mesh.cells.thickness, mesh.in_drain & ~mesh.drained
    gamma_w, rate = mesh.profile.gamma_w, radial_rates(outlets, mesh.cells.depth)
    sink = carries * thickness * k.radial * (rate / gamma_w)
    drains = max(outlets, key=lambda x: x.start, default=None)
    earlier = [x for x in outlets if drains and x.start < drains.start]
    early = radial_rates(earlier, mesh.cells.depth) / np.where(rate > 0, rate, 1.0)
    along, out_of = np.zeros(len(mesh.faces)), np.zeros_like(thickness)
    has_well = bool(drains and drains.capacity and sink.any())
    if drains and has_well:
        conductance = 2 * well_permeability(drains) / gamma_w
        along[1:-1] = conductance / (thickness[:-1] + thickness[1:]) * carries[:-1] * carries[1:]
        out_of = np.where(carries, conductance / thickness * _faces_of_cells(mesh.outlets), 1.0)
    return Network(
        resistance=np.where(mesh.drained, 1 / _TIED, thickness * (gamma_w / 2) / k.vertical),
        linked=1.0 - mesh.open[1:],
        open_faces=_faces_of_cells(mesh.open),
        sink=sink,
        early=early,
        standing=np.where(carries, standing, 0.0),
        has_well=has_well,
        along_well=along,
        out_of_well=out_of,
    )
