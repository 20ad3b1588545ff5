"""The trial slips from which a search starts: under slopes, at sheer edges, and into cuts."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlcreep.methods.strength.slips.blocks import FLAT, USUAL, Wedges
from xlcreep.methods.strength.slips.trials import BLOCK, DEPTH, ENTRY, EXIT, SIZES, WEDGES
from xlcreep.model.arrays import Flags, Floats, spread_over

_DEPTHS, _CHORDS, _CENTRES = 6, 5, 10  # in a grid
_BASES = 30  # of layers, which are tried besides those depths
_ALONG_A_SLOPE = 5  # centres lie no closer than this share of the slopes' whole run
_BEYOND = 0.25  # of the width of the loads: a deep slip under a narrow load centres beyond its edge
_UNDER = 1e-3  # m below an interface, for a slide on top of the lower layer
# Half the length of a slip in the ground, over its depth: the least of each kind, and the longest.
_SHORTEST_CIRCLE, _SHORTEST_BLOCK, _LONGEST = 1.2, 1.7, 3.5
_ROUNDEST = 1.1  # a circle's radius, over its rise: its ends must lie below its centre
_BY_THE_FLOOR = np.array([0.5, 0.8, 1.01])  # depths of more trials, over that of a cut
_PAST_THE_TOE = np.array([0.0, 1.5])  # in depths: where a slip from behind a load comes out
_SHEER = 1e-3  # m: an edge at which the weight changes within this
_A_CHANGE, _A_LOAD = 1e-9, 1.0  # m or kPa; and kPa


class _AtAnEdge(NamedTuple):
    """A slip under a sheer edge: how many depths `behind` it it starts, and comes out `past` it."""

    behind: float
    past: float
    wedges: Wedges


# In sand, the worst block takes in a sliver of the load and has a long, flat toe.
_A_SLIVER = _AtAnEdge(0.7, 3.8, Wedges(0.7, 0.7, 4.5))
# A crust may slide on what is under it, with its active wedge ending at the edge.
_OF_A_CRUST = _AtAnEdge(1.1, 2.6, Wedges(0.7, 1.1, 1.1))


@dataclass(frozen=True)
class Room:
    """Where to look, for slips that move towards +x. Arrays are by day and by `places`."""

    places: Floats
    surface: Floats
    weight: Floats
    bases: Floats  # of the layers
    shallowest: float
    has_sand_on_top: bool


def _apart(values: Floats, gap: float) -> Floats:
    """In order, and without those that lie within a gap of the last one kept."""
    kept: list[float] = []
    for value in np.sort(values).tolist():
        if not kept or value - kept[-1] > gap:
            kept.append(value)
    return np.array(kept)


class Grids:
    """Each is of trials by day, depth, length and place. `fineness` multiplies the last three."""

    def __init__(self, room: Room, kind: str, fineness: int) -> None:
        self._room, self._is_block, self._fineness = room, kind == BLOCK, fineness

    def __iter__(self) -> Iterator[Floats]:
        room = self._room
        falls = np.diff(room.weight).min(axis=0) < -_A_CHANGE
        if falls.any():
            yield self._under_the_slopes(falls, self._depths(), USUAL)
        if falls.any() and self._is_block:  # one that only grazes the ground runs with the face
            yield self._under_the_slopes(falls, np.array([room.shallowest]), FLAT)

        jumps = np.where(np.diff(room.places) < _SHEER, np.diff(room.weight), 0.0)
        edges = room.places[1:][jumps.min(axis=0) < -_A_LOAD]
        edges = edges[spread_over(len(edges), _CENTRES)]
        if len(edges) and room.has_sand_on_top and self._is_block:
            yield self._at_the_edges(edges, room.shallowest, _A_SLIVER)
        if len(edges) and room.shallowest < room.bases[0] < room.bases[-1]:
            yield self._at_the_edges(edges, room.bases[0] + _UNDER, _OF_A_CRUST)

        on_fill = (jumps > _A_LOAD) & (room.surface[:, :-1] > 0)
        backs = room.places[:-1][on_fill.any(axis=0)]
        if len(backs) and falls.any():
            toe = room.places[1:][falls][-1]
            yield self._from_behind_the_loads(backs[spread_over(len(backs), _CENTRES)], toe)

        lowest = room.surface.min(axis=0)
        is_in_a_cut, rises = lowest < -_A_CHANGE, np.diff(lowest)
        near = room.places[1:][(rises < -_A_CHANGE) & is_in_a_cut[1:]]
        far = room.places[:-1][(rises > _A_CHANGE) & is_in_a_cut[:-1]]
        for toes in (near, far):
            if len(toes):
                yield self._into_the_cuts(toes[spread_over(len(toes), _CENTRES)])

    def _depths(self) -> Floats:
        room, count = self._room, _DEPTHS * self._fineness
        bases = room.bases[room.bases > room.shallowest]
        bases = bases[spread_over(len(bases), _BASES * self._fineness)]
        on_top = bases[:-1] + _UNDER if self._is_block else bases[:0]
        evenly = room.shallowest * (bases[-1] / room.shallowest) ** (np.arange(count) / count)
        return np.unique(np.concatenate([evenly, bases, on_top]))

    def _level(self, x: Floats) -> Floats:
        """Of the surface, by day."""
        return np.array([np.interp(x, self._room.places, own) for own in self._room.surface])

    def _trials(self, entry: Floats, exit: Floats, depth: Floats, wedges: Wedges) -> Floats:
        shape = np.broadcast(entry, exit, depth).shape[-3:]
        trials = np.empty((len(self._room.surface), *shape, SIZES))
        trials[..., ENTRY], trials[..., EXIT], trials[..., DEPTH] = entry, exit, depth
        trials[..., WEDGES] = wedges
        return trials

    def _reach(self, level: Floats, half: Floats, depth: Floats, slope: float) -> Floats:
        """From its middle to where a slip comes up to a level. A block's wedge has this slope."""
        if self._is_block:
            return half + slope * level
        rise = np.maximum(depth + level, depth / 10)
        radius = np.maximum((half**2 + depth**2) / (2 * depth), _ROUNDEST * rise)
        return np.sqrt(rise * (2 * radius - rise))

    def _under_the_slopes(self, falls: Flags, depths: Floats, wedges: Wedges) -> Floats:
        """Centred where the load `falls` away, from one place to the next."""
        room, fineness = self._room, self._fineness
        heads, feet = room.places[:-1][falls], room.places[1:][falls]
        width, run = room.places[-2] - room.places[1], feet[-1] - heads[0]
        along = np.linspace(heads, feet, 2 * fineness + 1).ravel()
        centres = _apart(along, float((feet - heads).sum()) / (_ALONG_A_SLOPE * fineness) + 0.01)
        centres = centres[spread_over(len(centres), _CENTRES * fineness)]
        centres = np.append(centres, feet[-1] + _BEYOND * min(width, room.bases[-1]))

        depth = depths[:, None, None]
        shortest = (_SHORTEST_BLOCK if self._is_block else _SHORTEST_CIRCLE) * depth
        longest = np.maximum(min(run, width) / 2 + 2 * depth, _LONGEST * depth)
        half = shortest * (longest / shortest) ** np.linspace(0, 1, _CHORDS * fineness)[:, None]
        entry = centres - self._reach(self._level(centres - half), half, depth, wedges.in_fill)
        exit = centres + self._reach(self._level(centres + half), half, depth, wedges.passive)
        return self._trials(entry, exit, depth, wedges)

    def _at_the_edges(self, edges: Floats, depth: float, shape: _AtAnEdge) -> Floats:
        deep = np.full((1, 1, 1), depth)
        return self._trials(
            edges - shape.behind * deep, edges + shape.past * deep, deep, shape.wedges
        )

    def _from_behind_the_loads(self, backs: Floats, toe: float) -> Floats:
        """A load set back on the fill drives a long slip, which no grid about the slope reaches."""
        depth = self._depths()[:, None, None]
        return self._trials(backs, toe + _PAST_THE_TOE[:, None] * depth, depth, USUAL)

    def _into_the_cuts(self, toes: Floats) -> Floats:
        """They come out at the toes, and start anywhere from close behind to the furthest load."""
        room, floor = self._room, -float(self._room.surface.min())
        depths = np.union1d(self._depths(), floor * _BY_THE_FLOOR)
        depth = depths[(depths >= room.shallowest) & (depths <= room.bases[-1])][:, None, None]
        shortest, longest = floor / 2, np.maximum(toes - room.places[1], 4 * floor)
        spacing = np.linspace(0, 1, 3 * _CHORDS * self._fineness)[:, None]
        return self._trials(toes - shortest * (longest / shortest) ** spacing, toes, depth, USUAL)
