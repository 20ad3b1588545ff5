"""The worst circle or block on each day: a grid of trials, whose best are then moved downhill."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlcreep.methods.strength.slips.blocks import FLAT, FLATTEST, STEEPEST, USUAL, Wedges
from xlcreep.methods.strength.slips.trials import BLOCK, DEPTH, ENTRY, EXIT, WEDGES
from xlcreep.model.arrays import Flags, Floats, Integers, spread_over

_DEPTHS, _CHORDS, _CENTRES = 6, 5, 10  # in the grid, besides the bases of layers
_UNDER = 1e-3  # m below an interface, for a slide on top of the lower layer
_BEYOND = 0.25  # of the width of the loads: a deep slip under a narrow load centres beyond its edge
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


@dataclass(frozen=True)
class Room:
    """Where to look, for slips that move towards +x. Arrays are by day and by `places`."""

    places: Floats
    surface: Floats
    weight: Floats
    bases: Floats  # of the layers
    shallowest: float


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


def _apart(values: Floats, gap: float) -> Floats:
    """In order, and without those that lie within a gap of the last one kept."""
    kept: list[float] = []
    for value in np.sort(values).tolist():
        if not kept or value - kept[-1] > gap:
            kept.append(value)
    return np.array(kept)


class Search:
    """`fineness` multiplies the grid each way, and divides the last move."""

    def __init__(self, room: Room, kind: str, used: Used, fineness: int = 1) -> None:
        self._room, self._is_block, self._used = room, kind == BLOCK, used
        self._fineness, self._days = fineness, len(room.surface)
        self._moves = _OF_A_BLOCK if self._is_block else _OF_A_CIRCLE

    def _depths(self) -> Floats:
        room, count = self._room, _DEPTHS * self._fineness
        bases = room.bases[room.bases > room.shallowest]
        bases = bases[spread_over(len(bases), 5 * count)]
        on_top = bases[:-1] + _UNDER if self._is_block else bases[:0]
        evenly = room.shallowest * (bases[-1] / room.shallowest) ** (np.arange(count) / count)
        return np.unique(np.concatenate([evenly, bases, on_top]))

    def _level(self, x: Floats) -> Floats:
        """Of the surface. The first axis is by day."""
        by_day = zip(x, self._room.surface, strict=True)
        return np.array([np.interp(own, self._room.places, surface) for own, surface in by_day])

    def _trials(self, entry: Floats, exit: Floats, depth: Floats, wedges: Wedges = USUAL) -> Floats:
        trials = np.empty((self._days, *np.broadcast(entry, exit, depth).shape[-3:], 6))
        trials[..., ENTRY], trials[..., EXIT], trials[..., DEPTH] = entry, exit, depth
        trials[..., WEDGES] = wedges
        return trials

    def _under_the_slopes(self, falls: Flags, depths: Floats, wedges: Wedges) -> Floats:
        """By day, depth, length and centre. The centres lie where the load `falls` away."""
        room, fineness = self._room, self._fineness
        heads, feet = room.places[:-1][falls], room.places[1:][falls]
        width, run = room.places[-2] - room.places[1], feet[-1] - heads[0]
        along = np.linspace(heads, feet, 2 * fineness + 1).ravel()
        centres = _apart(along, min(run, float((feet - heads).sum())) / (5 * fineness) + 0.01)
        centres = centres[spread_over(len(centres), _CENTRES * fineness)]
        centres = np.append(centres, feet[-1] + _BEYOND * min(width, room.bases[-1]))

        depth = depths[:, None, None]
        shortest = (1.7 if self._is_block else 1.2) * depth
        longest = np.maximum(min(run, width) / 2 + 2 * depth, 3.5 * depth)
        half = shortest * (longest / shortest) ** np.linspace(0, 1, _CHORDS * fineness)[:, None]
        ends = []
        for way in (-1, 1):
            at_ground = np.broadcast_to(centres + way * half, (self._days, *(centres * half).shape))
            rise = self._level(at_ground)
            if self._is_block:
                ends.append(
                    at_ground + way * (wedges.passive if way > 0 else wedges.in_fill) * rise
                )
            else:
                rise = np.maximum(depth + rise, depth / 10)
                radius = np.maximum((half**2 + depth**2) / (2 * depth), 1.1 * rise)
                ends.append(centres + way * np.sqrt(rise * (2 * radius - rise)))
        return self._trials(ends[0], ends[1], depth, wedges)

    def _into_the_cuts(self, toes: Floats) -> Floats:
        """By day, depth, length and the toe of a cut, at which they come out."""
        room = self._room
        floor = -float(room.surface.min())
        depths = np.union1d(self._depths(), floor * np.array([0.5, 0.8, 1.01]))
        depth = depths[(depths >= room.shallowest) & (depths <= room.bases[-1])][:, None, None]
        longest = np.maximum(toes - room.places[1], 4 * floor)
        spacing = np.linspace(0, 1, 3 * _CHORDS * self._fineness)[:, None]
        return self._trials(toes - floor / 2 * (2 * longest / floor) ** spacing, toes, depth)

    def _grids(self) -> Iterator[Floats]:
        room = self._room
        falls = np.diff(room.weight).min(axis=0) < -1e-9
        if falls.any():
            yield self._under_the_slopes(falls, self._depths(), USUAL)
        if falls.any() and self._is_block:  # one that only grazes the ground runs with the face
            yield self._under_the_slopes(falls, np.array([room.shallowest]), FLAT)
        lowest = room.surface.min(axis=0)
        toes = room.places[1:][(np.diff(lowest) < -1e-9) & (lowest[1:] < -1e-9)]
        if len(toes):
            yield self._into_the_cuts(toes[spread_over(len(toes), _CENTRES)])

    def _starts(self) -> tuple[Floats, Integers, Floats]:
        """Trials of the grid that are worse than their neighbours, with their days and 1/F.

        So a long slip under two lifts is kept, as well as a short one under the toe.
        """
        found = [(np.zeros((0, 6)), np.zeros(0, int), np.zeros(0))]
        for grid in self._grids():
            days = np.arange(self._days).repeat(grid[0].size // 6)
            used = self._used(grid.reshape(-1, 6), days).reshape(grid.shape[:-1])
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
        moved = np.minimum(np.maximum(trials * np.exp(moves[..., :6] / 2), lowest), highest)
        half = (trials[..., EXIT] - trials[..., ENTRY])[..., None] / 2
        moved[..., :DEPTH] = trials[..., :DEPTH] + half * moves[..., :DEPTH]
        if self._is_block:
            turned = trials[..., WEDGES] * np.expm1(moves[..., _ABOUT_THE_FOOT] / 2)
            moved[..., ENTRY] -= turned[..., 0] * rise[:, None] + turned[..., 1] * moved[..., DEPTH]
            moved[..., EXIT] += turned[..., 2] * moved[..., DEPTH]
        return moved

    def _tried(self, trials: Floats, days: Integers) -> Floats:
        return self._used(trials.reshape(-1, 6), days.repeat(trials.shape[1])).reshape(
            len(days), -1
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
        worst = Worst(np.zeros(self._days), np.zeros((self._days, 6)))
        in_order = np.argsort(used)  # so that the worst of each day is written last
        worst.used[days[in_order]], worst.trials[days[in_order]] = used[in_order], trials[in_order]
        return worst
