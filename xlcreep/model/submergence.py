"""The weight that fill and ground lose as they sink below the water table.

With the surface sunk by s and the water table at depth zw:

- fill below the water, up to s − zw of it, loses γ − γsat + γw for each metre;
- a plain load, which stands on any fill, loses γw for each metre, down to nothing;
- ground that was above the water loses γw·clip(z + s − zw, 0, min(s, zw)) at depth z.

A fill's loss spreads with depth as the fill's own stress does. For the ground's, see `_spread`.
"""

from typing import NamedTuple

import numpy as np

from xlcreep.compiled.cellwise import (
    Matrix,
    Value,
    Vector,
    blank,
    blend,
    each,
    raise_to_greatest_below,
    total,
)
from xlcreep.compiled.marks import compiled
from xlcreep.model.arrays import Floats, Values
from xlcreep.model.profile import Slices
from xlcreep.model.vertical import Vertical, under_water

_MOST_LOST = 0.9  # of a slice's initial stress: sinking alone cannot float the soil
_NOTHING = 1e-30  # kPa: keeps a ratio of two nothings at 1


class Submergence(NamedTuple):
    gamma_w: float
    water_table: float
    # By slice.
    depth: Vector
    least: Vector  # kPa: the added stress falls no lower
    # By stage.
    lowering: Vector
    heights: Vector
    over_the_point: Vector  # m of each lift
    afloat: Vector  # m of each lift that is under water from the start
    weight_lost: Vector
    plain: Vector  # a plain load is a lift as heavy as water, which weighs nothing once it is under
    # By stage, and then by later stage or by slice.
    carries: Matrix
    influence: Matrix
    stress: Matrix
    sinking: Matrix  # the stress that sinks the ground


# For a column that does not sink: it has no stages and no slices.
NO_SUBMERGENCE = Submergence(0.0, 0.0, *np.zeros((8, 0)), *np.zeros((4, 0, 0)))


class InPlace(NamedTuple):
    """What `place` works out from the stages' shares, for `lose` to use."""

    # By stage (m): the thickness and the base of its fill, and the same of its plain load.
    fill: Vector
    fill_base: Vector
    plain: Vector
    plain_base: Vector
    weights: Vector  # kPa that it has lost
    # By slice (kPa).
    stress: Vector
    felt: Vector  # the most stress that sinks the ground, there or deeper


def room_for(water: Submergence, batch: tuple[int, ...] = ()) -> InPlace:
    by_stage, by_slice = len(water.heights), len(water.depth)
    return InPlace(*blank(5, by_stage, batch=batch), *blank(2, by_slice, batch=batch))


@compiled
def place(water: Submergence, shares: Vector, placed: InPlace) -> None:
    for stage in each(len(shares)):
        placed.fill[stage] = shares[stage] * water.heights[stage]
        placed.plain[stage] = shares[stage] * water.plain[stage]
    blend(placed.fill, water.carries, placed.fill_base)
    blend(placed.plain, water.carries, placed.plain_base)
    blend(shares, water.stress, placed.stress)
    blend(shares, water.sinking, placed.felt)
    raise_to_greatest_below(placed.felt)


@compiled
def _spread(felt: Value, at_the_surface: Value, whole_loss: Value) -> Value:
    """The share of the sunken ground's loss of weight that reaches a slice.

    It is whole at the surface, and dies away below as the stress of the loads in place does.
    A load that is small beside the loss did not cause it, and so does not shape it.
    """
    return (felt + (whole_loss + _NOTHING)) / (at_the_surface + (whole_loss + _NOTHING))


@compiled
def lose(
    water: Submergence, shares: Vector, placed: InPlace, settlement: Value, lost: Vector
) -> None:
    """The stress that each slice has `lost` (kPa)."""
    sunk = np.maximum(settlement, 0.0)
    table = water.water_table + total(shares, water.lowering)
    top_of_fill = np.maximum(table + total(shares, water.over_the_point), 0.0)  # above the water
    on_fill, on_plain = np.maximum(sunk - table, 0.0), np.maximum(sunk - top_of_fill, 0.0)
    for stage in each(len(shares)):
        fill = under_water(on_fill, placed.fill_base[stage], placed.fill[stage])
        fill = fill - shares[stage] * water.afloat[stage]
        plain = under_water(on_plain, placed.plain_base[stage], placed.plain[stage])
        placed.weights[stage] = water.weight_lost[stage] * fill + water.gamma_w * plain
    blend(placed.weights, water.influence, lost)

    drowned = np.minimum(sunk, np.maximum(table, 0.0))
    whole_loss, at_the_surface = water.gamma_w * drowned, placed.felt[0]
    for i in each(len(lost)):
        crust = np.minimum(np.maximum(water.depth[i] + (sunk - table), 0.0), drowned)
        of_ground = water.gamma_w * crust * _spread(placed.felt[i], at_the_surface, whole_loss)
        most = np.maximum(placed.stress[i] - water.least[i], 0.0)
        lost[i] = np.minimum(lost[i] + of_ground, most)


def stress_lost(water: Submergence, shares: Floats, settlement: Values) -> Floats:
    """By slice (kPa), with these shares of the stages placed; perhaps by time and slice."""
    times = shares.shape[:-1]
    if times:
        water = Submergence._make(np.expand_dims(x, -1) for x in water)
    placed, lost = room_for(water, times), blank(len(water.depth), batch=times)
    place(water, shares.T, placed)
    lose(water, shares.T, placed, settlement, lost)
    return lost.T


def submergence_of(vertical: Vertical, slices: Slices) -> Submergence:
    gamma_w, table = vertical.profile.gamma_w, vertical.profile.water_table
    stages, influence = vertical.stages, vertical.influence(*slices.faces)
    # Suction and drawdown sink the ground too, and have no edge.
    water = [max(s.vacuum, 0) + gamma_w * max(s.drawdown, 0) for s in stages]
    loads = np.maximum(vertical.pressure, 0)[:, None] * influence
    return Submergence(
        gamma_w=float(gamma_w),
        water_table=float(table),
        depth=slices.depth,
        least=np.where(slices.clay, -_MOST_LOST * slices.stress, -np.inf),
        lowering=vertical.lowering,
        heights=vertical.heights,
        over_the_point=vertical.fill(*vertical.point),
        afloat=vertical.submerged(max(-table, 0.0), vertical.heights),
        weight_lost=vertical.weight_lost,
        plain=np.array([0.0 if s.depth else s.load for s in stages]) / gamma_w,
        carries=vertical.stands_on.T.copy(),
        influence=influence,
        stress=vertical.stress_in(slices),
        sinking=loads + np.reshape(water, (-1, 1)),
    )
