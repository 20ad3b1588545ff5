"""Darcy's flow out of each cell, and the linear system for a correction to w.

The unknown is w, the gain in effective stress. The excess pore pressure that drives the flow is
the added stress less w. With well resistance the drain has an unknown too: its suction less the
vacuum, which is zero in an ideal drain.
"""

from typing import NamedTuple

import numpy as np

from xlcreep.compiled.banded import SPARE_ROWS, Chain, solve_chain, solve_ladder
from xlcreep.compiled.cellwise import Matrix, Value, Vector, after, blank, each
from xlcreep.compiled.marks import compiled
from xlcreep.methods.settlement.coupled.network import Links, Network, link, room_for_links
from xlcreep.methods.settlement.coupled.tightening import RADIAL, VERTICAL
from xlcreep.model.arrays import Floats

# Of a cell's conductance: enough storage that soil between two sealed layers has a steady state.
_TRACE_OF_STORAGE = 1e-12
_LEAST_TIE = 0.1  # of a face's conductance
FORCING_ROWS = 4


class Forcing(NamedTuple):
    """The loading at one moment, by cell (kPa).

    `at_faces` is the suction at a cell's open faces, and `at_outlets` that where a drain is open.
    """

    stress: Vector
    at_faces: Vector
    at_outlets: Vector
    vacuum: Vector


@compiled
def forcing_in(row: Vector) -> Forcing:
    """From its fields laid end to end."""
    n = len(row) // FORCING_ROWS
    return Forcing(row[:n], row[n : 2 * n], row[2 * n : 3 * n], row[3 * n :])


class Flows(NamedTuple):
    """m/day: `up` through each face, and from each cell to its open faces and to the drains."""

    up: Vector
    to_faces: Vector
    to_drain: Vector


class System(NamedTuple):
    """The equations of the `soil` and of the `well`, and what they are made from."""

    links: Links
    flows: Flows
    sink: Vector  # to the drains, once they are in
    soil: Chain
    well: Chain
    spare: Matrix


def room_for_system(network: Network, sides: int, batch: tuple[int, ...] = ()) -> System:
    """For so many right-hand `sides`."""
    cells = len(network.resistance)
    up, from_upper, from_lower = blank(3, cells + 1, batch=batch)
    to_faces, to_drain, sink, of_soil, of_well = blank(5, cells, batch=batch)
    rights, lags = blank(2, sides, cells, batch=batch)
    return System(
        room_for_links(cells, batch),
        Flows(up, to_faces, to_drain),
        sink,
        Chain(from_upper, of_soil, from_lower, rights),
        Chain(network.along_well, of_well, network.along_well, lags),
        blank(SPARE_ROWS, cells, batch=batch),
    )


@compiled
def _flow_up(links: Links, excess: Vector, up: Vector) -> None:
    for i in each(len(excess) - 1):
        face = below = after(i)
        up[face] = links.between[face] * (excess[below] - excess[i])


@compiled
def flow(network: Network, system: System, excess: Vector, forcing: Forcing, side: int) -> None:
    """q = C·Δu along every link. One right-hand side is the water that then leaves each cell."""
    links, flows, cells = system.links, system.flows, len(excess)
    _flow_up(links, excess, flows.up)
    for i in each(cells):
        to_faces = links.to_faces[i] * (excess[i] + forcing.at_faces[i])
        to_drain = system.sink[i] * (excess[i] + forcing.vacuum[i] + network.standing[i])
        flows.to_faces[i], flows.to_drain[i] = to_faces, to_drain
        system.soil.rights[side, i] = to_faces + to_drain + flows.up[i] - flows.up[after(i)]
    if network.has_well:
        for i in each(cells):
            at_outlets = network.out_of_well[i] * (forcing.at_outlets[i] - forcing.vacuum[i])
            system.well.rights[side, i] = at_outlets - flows.to_drain[i]


@compiled
def flow_alone(network: Network, system: System, excess: Vector, side: int) -> None:
    """The same with no suction and no head anywhere, for a change of pore pressure."""
    links, up, cells = system.links, system.flows.up, len(excess)
    _flow_up(links, excess, up)
    for i in each(cells):
        to_outlets = (links.to_faces[i] + system.sink[i]) * excess[i]
        system.soil.rights[side, i] = to_outlets + up[i] - up[after(i)]
    if network.has_well:
        for i in each(cells):
            system.well.rights[side, i] = -system.sink[i] * excess[i]


@compiled
def open_drains(network: Network, system: System, drains_on: Value) -> None:
    for i in each(len(system.sink)):
        system.sink[i] = np.maximum(drains_on * 1.0, network.early[i]) * system.links.to_drain[i]


@compiled
def tie(system: System) -> None:
    """How the outflow falls as w rises, if k stays as it is."""
    links, soil, cells = system.links, system.soil, len(system.sink)
    for face in each(cells):
        soil.from_upper[face] = soil.from_lower[face] = links.between[face]
    for i in each(cells):
        to_neighbours = links.between[i] + links.between[after(i)]
        soil.diagonal[i] = links.to_faces[i] + system.sink[i] + to_neighbours


@compiled
def tie_as_k_falls(network: Network, system: System, slope: Matrix) -> None:
    """The same, with the `slope` of ln k against σ′.

    Terms that would make a flow fall as its head rises are left out: they cost only speed, where
    keeping them can make the matrix singular.
    """
    links, flows, soil, cells = system.links, system.flows, system.soil, len(system.sink)
    for i in each(cells - 1):
        face = below = after(i)
        between, half_up = links.between[face], flows.up[face] / 2
        least = _LEAST_TIE * between
        soil.from_upper[face] = np.maximum(between + half_up * slope[VERTICAL, i], least)
        soil.from_lower[face] = np.maximum(between - half_up * slope[VERTICAL, below], least)
    for i in each(cells):
        to_faces = links.to_faces[i] + np.maximum(-flows.to_faces[i] * slope[VERTICAL, i], 0.0)
        to_neighbours = soil.from_lower[i] + soil.from_upper[after(i)]
        soil.diagonal[i] = to_faces + system.sink[i] + to_neighbours
    if not network.has_well:
        for i in each(cells):
            soil.diagonal[i] += np.maximum(-flows.to_drain[i] * slope[RADIAL, i], 0.0)


@compiled
def solve(network: Network, system: System) -> None:
    """The soil's right-hand sides become corrections to w."""
    if not network.has_well:
        solve_chain(system.soil, system.spare)
        return
    for i in each(len(system.sink)):
        along = network.along_well[i] + network.along_well[after(i)]
        system.well.diagonal[i] = system.sink[i] + network.out_of_well[i] + along
    solve_ladder(system.soil, system.well, system.sink, system.spare)


def steady_gain(network: Network, forcing: Forcing, drains_on: bool = True) -> Floats:
    """The gain that a forcing brings each cell, once the seepage is steady."""
    system = room_for_system(network, 1)
    link(network, np.ones((2, len(network.sink))), system.links)
    open_drains(network, system, drains_on)
    flow(network, system, forcing.stress, forcing, 0)
    tie(system)
    system.soil.diagonal[:] += _TRACE_OF_STORAGE / network.resistance
    solve(network, system)
    return system.soil.rights[0]
