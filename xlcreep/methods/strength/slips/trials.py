"""The factor of safety of many trial slips at once."""

import numpy as np

from xlcreep.compiled.cellwise import Indices, Matrix, Value, Vector, each, either, everywhere
from xlcreep.compiled.entries import Entry, count_plain_work
from xlcreep.compiled.marks import compiled
from xlcreep.methods.strength.slips.blocks import Wedges, cut_block, nearest_exit, spencer
from xlcreep.methods.strength.slips.circles import bishop, circle_through, cut_circle
from xlcreep.methods.strength.slips.slices import (
    Cutting,
    Ends,
    Facing,
    SlipSlices,
    ends_at,
    forces_on,
    room_for,
    weigh,
)
from xlcreep.model.arrays import Floats, Integers

CIRCLE, BLOCK = KINDS = ("circle", "block")
# A trial is a row of these, in m. A block's is followed by its wedges.
ENTRY, EXIT, DEPTH, WEDGES = 0, 1, 2, slice(3, 6)
SIZES = 6
_AT_ONCE = 400  # trials on plain numpy: their slices then stay in the processor's cache
_LIKE_A_COLUMN = 2000  # trials that take as long on plain numpy as one column of the solver


@compiled
def ends_of(
    section: Facing, are_blocks: bool, day: Value, entry: Value, exit: Value, depth: Value
) -> Ends:
    """A block that is too short comes out further on."""
    ends = ends_at(section, day, entry, exit)
    if are_blocks:
        return ends_at(section, day, entry, np.maximum(exit, nearest_exit(ends, depth)))
    return ends


@Entry
def try_slips(
    section: Facing,
    are_blocks: bool,
    trials: Matrix,
    days: Indices,
    cutting: Cutting,
    slices: SlipSlices,
    used: Vector,
) -> None:
    """The share of its strength that each slip uses, which is 1/F; or 0 if it cannot happen."""
    for n in each(len(days)):
        day, depth = days[n], trials[n, DEPTH]
        ends = ends_of(section, are_blocks, day, trials[n, ENTRY], trials[n, EXIT], depth)
        circle = circle_through(ends, depth)
        if are_blocks:
            wedges = Wedges(trials[n, 3], trials[n, 4], trials[n, 5])
            is_possible = cut_block(ends, depth, wedges, cutting, slices)
        else:
            is_possible = cut_circle(circle, ends, cutting, slices)
        if everywhere(~is_possible):
            used[n] = 0.0
            continue
        is_possible &= weigh(section, day, ends, slices)
        forces = forces_on(section, day, ends, slices.x[cutting.first_in_ground])
        found = (
            spencer(forces, cutting, slices)[0] if are_blocks else bishop(circle, forces, slices)
        )
        used[n] = either(is_possible & (found > 0), found, 0.0)


def shares_used(
    section: Facing, kind: str, trials: Floats, days: Integers, cutting: Cutting
) -> Floats:
    """1/F of each trial, on its own day."""
    used, days = np.zeros(len(days)), days.astype(np.int64)
    trials, are_blocks = np.ascontiguousarray(trials), kind == BLOCK
    if try_slips.is_compiled:
        try_slips(section, are_blocks, trials, days, cutting, room_for(cutting), used)
        return used
    count_plain_work(len(days) / _LIKE_A_COLUMN)
    for first in range(0, len(days), _AT_ONCE):
        some = slice(first, first + _AT_ONCE)
        room = room_for(cutting, days[some].shape)
        with np.errstate(all="ignore"):
            try_slips.plain(
                section, are_blocks, trials[some], days[some], cutting, room, used[some]
            )
    return used
