"""The worst circle or block on each day: a grid of trials, whose best are then moved downhill."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlcreep.methods.strength.slips.blocks import FLATTEST, STEEPEST
from xlcreep.methods.strength.slips.grid import Grids, Room
from xlcreep.methods.strength.slips.trials import BLOCK, DEPTH, ENTRY, EXIT, SIZES, WEDGES
from xlcreep.model.arrays import Flags, Floats, Integers

_WORTH_MOVING = 1.6  # times the day's least in the grid: moving gains less than this
_MOST_MOVED = 6  # on each day
_FIRST_MOVE, _LAST_MOVE, _MOST_MOVES = 0.2, 0.005, 30  # as shares of the slip's size
_REACH = 2.0  # times its size: the share that is still to be gained by moving is less
_GAIN = 1.002  # a move that does less is none
_JOINT = np.array([0.4, 1.0])  # shares of all the moves that helped, taken together
# A move has a column for each of a trial's, and then one for each wedge that turns about its foot.
_ABOUT_THE_FOOT = slice(6, 9)
# Of the entry, the exit, the depth, the whole slip along, and the whole slip's size.
_OF_A_CIRCLE = np.pad([[1.0, 0, 0], [0, 1, 0], [0, 0, 2], [1, 1, 0], [-1, 1, 2]], ((0, 0), (0, 6)))
# A wedge's slope matters less, so it moves further: about its head, or about its foot.
_TURNS = 3 * np.eye(3, 9, k=3), 3 * (np.eye(3, 9, k=3) + np.eye(3, 9, k=6))
_OF_A_BLOCK = np.concatenate([_OF_A_CIRCLE, *_TURNS])

Used = Callable[[Floats, Integers], Floats]  # 1/F of some trials, each on its own day


class Worst(NamedTuple):
    """By day: the greatest 1/F, and its trial."""

    used: Floats
    trials: Floats


def _peaks(values: Floats, axis: int) -> Flags:
    """Where positive values rise to a peak along an axis.

    >>> _peaks(np.array([3, 1, 2, 2, 1]), 0).tolist()
    [True, False, True, False, False]
    """
    values = values.swapaxes(0, axis)
    found = values > 0
    found[1:] &= values[1:] > values[:-1]
    found[:-1] &= values[:-1] >= values[1:]
    return found.swapaxes(0, axis)


class Search:
    """`fineness` multiplies the grid each way, and divides the last move."""

    def __init__(self, room: Room, kind: str, used: Used, fineness: int = 1) -> None:
        self._room, self._is_block, self._used = room, kind == BLOCK, used
        self._fineness, self._days = fineness, len(room.surface)
        self._grids = Grids(room, kind, fineness)
        self._moves = _OF_A_BLOCK if self._is_block else _OF_A_CIRCLE

    def _starts(self) -> tuple[Floats, Integers, Floats]:
        """Trials of the grid that are worse than their neighbours, with their days and 1/F.

        So a long slip under two lifts is kept, as well as a short one under the toe.
        """
        found = [(np.zeros((0, SIZES)), np.zeros(0, int), np.zeros(0))]
        for grid in self._grids:
            used = self._tried(grid, np.arange(self._days))
            kept = _WORTH_MOVING * used >= used.max(axis=(1, 2, 3), keepdims=True)
            kept &= _peaks(used, 1) & _peaks(used, 2) & _peaks(used, 3)
            rank = np.where(kept, -used, 0.0).reshape(self._days, -1).argsort().argsort()
            kept &= rank.reshape(kept.shape) < _MOST_MOVED * self._fineness**2
            found.append((grid[kept], np.nonzero(kept)[0], used[kept]))
        trials, days, used = (np.concatenate(part) for part in zip(*found, strict=True))
        return trials, days, used

    def _moved(self, trials: Floats, rise: Floats, moves: Floats) -> Floats:
        """By trial and move. Ends move by shares of half the length, and the rest by ratios.

        `rise` is the height of the fill at each entry.
        """
        trials, room = trials[:, None], self._room
        lowest = np.array([-np.inf, -np.inf, room.shallowest, *STEEPEST])
        highest = np.array([np.inf, np.inf, room.bases[-1], *FLATTEST])
        moved = np.minimum(np.maximum(trials * np.exp(moves[..., :SIZES] / 2), lowest), highest)
        half = (trials[..., EXIT] - trials[..., ENTRY])[..., None] / 2
        moved[..., :DEPTH] = trials[..., :DEPTH] + half * moves[..., :DEPTH]
        if self._is_block:
            turned = trials[..., WEDGES] * np.expm1(moves[..., _ABOUT_THE_FOOT] / 2)
            moved[..., ENTRY] -= turned[..., 0] * rise[:, None] + turned[..., 1] * moved[..., DEPTH]
            moved[..., EXIT] += turned[..., 2] * moved[..., DEPTH]
        return moved

    def _tried(self, trials: Floats, days: Integers) -> Floats:
        """1/F, from trials whose first axis is by those days."""
        in_a_row = trials.reshape(-1, SIZES)
        return self._used(in_a_row, days.repeat(len(in_a_row) // len(days))).reshape(
            trials.shape[:-1]
        )

    def _step(
        self, trials: Floats, days: Integers, used: Floats, size: Floats
    ) -> tuple[Floats, Floats]:
        """The worst of each move both ways, and of all the moves that helped, taken together."""
        both_ways = np.concatenate([self._moves, -self._moves])
        node = np.searchsorted(self._room.places[:-1], trials[:, ENTRY])
        rise = np.maximum(self._room.surface[days, node - 1], 0.0)
        singly = self._moved(trials, rise, size[:, None, None] * both_ways)
        found = self._tried(singly, days)
        on, back = found[:, : len(self._moves)], found[:, len(self._moves) :]
        # Along each move, as far as the top of the parabola through the three.
        bend = np.maximum(2 * used[:, None] - on - back, np.abs(on - back) / 2 + 1e-12)
        far = np.where(np.minimum(on, back) > 0, (on - back) / (2 * bend), 0.0)
        joint = size[:, None] * (far @ self._moves)
        together = self._moved(trials, rise, joint[:, None] * _JOINT[:, None])
        tried = np.concatenate([singly, together], axis=1)
        found = np.concatenate([found, self._tried(together, days)], axis=1)
        return tried[np.arange(len(days)), found.argmax(axis=1)], found.max(axis=1)

    def worst(self) -> Worst:
        trials, days, used = self._starts()
        size, by_day = np.full(len(days), _FIRST_MOVE), np.zeros(self._days)
        for _ in range(_MOST_MOVES * self._fineness):
            np.maximum.at(by_day, days, used)
            may_win = used * (1 + _REACH * size * self._fineness) >= by_day[days]
            going = np.flatnonzero((size >= _LAST_MOVE / self._fineness) & may_win)
            if not len(going):
                break
            moved, found = self._step(trials[going], days[going], used[going], size[going])
            size[going[found < _GAIN * used[going]]] /= 3
            better = found > used[going]
            trials[going[better]], used[going[better]] = moved[better], found[better]
        worst = Worst(np.zeros(self._days), np.zeros((self._days, SIZES)))
        in_order = np.argsort(used)  # so that the worst of each day is written last
        worst.used[days[in_order]], worst.trials[days[in_order]] = used[in_order], trials[in_order]
        return worst
