"""The slip circle with the least factor of safety: F = R·∫ strength ds / |∫ q(x)·(x − xc) dx|.

A circle is given by the x of its centre, half the chord that it cuts in the surface, and its depth.
A grid of them is tried at every time at once, and the best are then moved downhill.
"""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from xlcreep.model.arrays import Flags, Floats, Integers, spread_over

SAFEST = 99.0  # stands for any greater factor, and for no load at all
_PIECES = 10  # of each half of an arc
_CENTRES, _DEPTHS = 15, 9  # in the grid, besides the edges of the loads and the bases of layers
_CHORDS, _FLATTEST = 7, 14.0  # from a half circle to this half chord over the depth
_BEYOND = 0.2  # of the width of the loads
_WORTH_MOVING = 1.3  # times the least in the grid: moving gains less than this
_FIRST_MOVE, _LAST_MOVE, _MOST_MOVES = 0.16, 0.015, 40  # as shares of the circle's size
# Along each axis, and with either end of the chord held.
_MOVES = np.array(
    [x for x in product((-1, 0, 1), repeat=3) if any(x) and not (x[2] and any(x[:2]))]
)


class Circle(NamedTuple):
    """Its centre's `x` and `height` above the ground, and its `radius` (m)."""

    x: float
    height: float
    radius: float

    @property
    def depth(self) -> float:
        return self.radius - self.height

    def arc(self, count: int = 41) -> tuple[Floats, Floats]:
        """The x and the level of points along its part in the ground."""
        angles = np.linspace(-1, 1, count) * np.arccos(self.height / self.radius)
        return self.x + self.radius * np.sin(angles), self.height - self.radius * np.cos(angles)


@dataclass(frozen=True)
class SlipSection:
    """The ground and its loads on some days (m, kPa).

    `strength` is by day, by column at `x`, and by slice between the depths `faces`. `pressure` is
    by day and `places`, and straight between those. Both stay as they are beyond their ends.
    """

    x: Floats
    faces: Floats
    strength: Floats
    places: Floats
    pressure: Floats
    edges: Floats  # of the loads
    bases: Floats  # of the layers
    shallowest: float  # circle


def _between(values: Floats, nodes: Floats) -> tuple[Integers, Floats]:
    """The node before each value, and how far the value lies towards the next."""
    place = np.interp(values, nodes, np.arange(len(nodes)))
    before = np.minimum(place.astype(int), len(nodes) - 2)
    return before, place - before


def _peaks(values: Floats, axis: int) -> Flags:
    """Where positive values rise to a peak along an axis.

    >>> _peaks(np.array([3, 1, 2, 2, 1]), 0).tolist()
    [True, False, True, False, False]
    """
    rise = np.diff(values, axis=axis, prepend=0.0, append=0.0)
    to_here, from_here = np.delete(rise, -1, axis), np.delete(rise, 0, axis)
    return (to_here > 0) & (from_here <= 0)


def _radius(half_chord: Floats, depth: Floats) -> Floats:
    return (half_chord**2 + depth**2) / (2 * depth)


class CircleSearch:
    """`fineness` multiplies the number of circles each way, and of the pieces in each."""

    def __init__(self, section: SlipSection, fineness: int = 1) -> None:
        self._section, self._fineness = section, fineness
        # Strength summed from the surface down: a piece of arc then takes the mean over its own
        # depths, however thin a layer is.
        summed = np.cumsum(section.strength * np.diff(section.faces), axis=2)
        self._summed = np.pad(summed, ((0, 0), (0, 0), (1, 0))).reshape(len(summed), -1)
        # The pressure's slope, the pressure, and its first two integrals along x.
        q, widths = section.pressure, np.diff(section.places)
        slope = np.diff(q) / widths
        once = np.cumsum((q[:, 1:] + q[:, :-1]) / 2 * widths, axis=1)
        once = np.pad(once, ((0, 0), (1, 0)))[:, :-1]
        twice = np.cumsum(widths * (once + widths * (q[:, :-1] / 2 + widths * slope / 6)), axis=1)
        self._load = slope, q[:, :-1], once, np.pad(twice, ((0, 0), (1, 0)))[:, :-1]

    def _resisting(self, circles: Floats) -> tuple[Integers, Floats]:
        """By circle: the entries of the summed strength, and their weights in R·∫ strength ds."""
        section, (x, half_chord, depth) = self._section, circles.T[..., None]
        radius, pieces = _radius(half_chord, depth), _PIECES * self._fineness
        piece = 2 * np.arctan(depth / half_chord) / pieces
        z = depth - 2 * radius * np.sin(piece * np.arange(pieces + 1) / 2) ** 2
        aside = radius * np.sin(piece * (np.arange(pieces) + 0.5))
        per_fall = radius**2 * piece / (z[:, :-1] - z[:, 1:])
        face, down = _between(z, section.faces)
        column, along = _between(np.array([x - aside, x + aside]), section.x)
        # Each piece takes four entries at its foot less four at its head, on each side.
        faces = np.array([face[:, :-1], face[:, :-1] + 1, face[:, 1:], face[:, 1:] + 1])
        shares = (
            np.array([1 - down[:, :-1], down[:, :-1], down[:, 1:] - 1, -down[:, 1:]]) * per_fall
        )
        columns = np.concatenate([column, column + 1])[:, None] * len(section.faces)
        entries, weights = columns + faces, np.concatenate([1 - along, along])[:, None] * shares
        return entries.reshape(16, *aside.shape), weights.reshape(16, *aside.shape)

    def _driving(self, circles: Floats, days: Integers) -> Floats:
        """∫ q(x)·(x − xc) dx, by parts."""
        places, (x, half_chord, _) = self._section.places, circles.T
        moment = np.zeros(1)
        for side in (-1, 1):
            end = x + side * half_chord
            at = _between(end, places)[0]
            (slope, q, once, twice), past = (
                (part[days, at] for part in self._load),
                end - places[at],
            )
            twice = twice + past * (once + past * (q / 2 + past * slope / 6))
            moment = moment + half_chord * (once + past * (q + past * slope / 2)) - side * twice
        return moment

    def factors(self, circles: Floats, days: Integers) -> Floats:
        """Of each circle, on its own day."""
        entries, weights = self._resisting(circles)
        found = self._summed.take(entries + days[:, None] * self._summed.shape[1])
        resisting = np.einsum("icp,icp->c", found, weights)
        return resisting / np.maximum(np.abs(self._driving(circles, days)), 1e-6)

    def _grid(self) -> Floats:
        """Circles by depth, by length of chord and by centre."""
        section, fineness, edges = self._section, self._fineness, self._section.edges
        depths = np.geomspace(section.shallowest, section.faces[-1], _DEPTHS * fineness)
        bases = section.bases[section.bases > section.shallowest]
        bases = bases[spread_over(len(bases), 2 * _DEPTHS)]
        depths = np.union1d(depths.round(6), bases.round(6))
        # A deep circle under a narrow load has its centre beyond the edge.
        beyond = _BEYOND * np.ptp(edges)
        evenly = np.linspace(edges[0] - beyond, edges[-1] + beyond, _CENTRES * fineness)
        edges = edges[spread_over(len(edges), 2 * _CENTRES)]
        centres = np.unique(np.round([*evenly, *edges, *(edges[1:] + edges[:-1]) / 2], 6))
        ratios = np.geomspace(1, _FLATTEST, _CHORDS * fineness)
        depth, ratio, x = np.meshgrid(depths, ratios, centres, indexing="ij")
        return np.stack([x, ratio * depth, depth], axis=-1)

    def _used(self, circles: Floats) -> Floats:
        """1/F by day and circle, with a sign for the way that it turns."""
        entries, weights = (
            x.swapaxes(0, 1).reshape(len(circles), -1) for x in self._resisting(circles)
        )
        rows = np.arange(len(circles) + 1) * entries.shape[1]
        matrix = csr_array(
            (weights.ravel(), entries.ravel(), rows), (len(circles), self._summed.shape[1])
        )
        resisting = (matrix @ self._summed.T).T
        return self._driving(circles, np.arange(len(resisting))[:, None]) / (resisting + 1e-9)

    def _starts(self) -> tuple[Floats, Integers, Floats]:
        """Circles of the grid, with their days and factors.

        They are those that are more critical than their neighbours, for either way of sliding.
        So a long circle under two lifts is kept, as well as a short one under the toe.
        """
        grid = self._grid()
        used = self._used(grid.reshape(-1, 3)).reshape(-1, *grid.shape[:3])
        used = np.maximum([used, -used], 1e-30)  # by way, day, depth, chord and centre
        kept = _WORTH_MOVING * used >= used.max(axis=(0, 2, 3, 4), keepdims=True)
        for axis in (2, 3, 4):
            kept &= _peaks(used, axis)
        _, day, *place = np.nonzero(kept)
        return grid[tuple(place)], day, 1 / used[kept]

    def _moved(self, circles: Floats, size: Floats) -> Floats:
        """By circle and move."""
        x, half_chord, depth = circles.T[..., None]
        along, wider, deeper = size[:, None] * _MOVES.T[:, None]
        depth = np.clip(depth * np.exp(deeper), self._section.shallowest, self._section.faces[-1])
        moved = x + along * half_chord, np.maximum(half_chord * (1 + wider), depth), depth
        return np.stack(moved, axis=-1)

    def least(self) -> tuple[Floats, list[Circle]]:
        """By day: the factor, and its circle."""
        circles, days, factors = self._starts()
        size = np.where(factors < SAFEST, _FIRST_MOVE, 0.0)
        for _ in range(_MOST_MOVES * self._fineness):
            going = np.flatnonzero(size >= _LAST_MOVE / self._fineness)
            if not len(going):
                break
            tried = self._moved(circles[going], size[going])
            found = self.factors(tried.reshape(-1, 3), days[going].repeat(len(_MOVES)))
            found = found.reshape(len(going), -1)
            best = found.argmin(axis=1)
            better = found.min(axis=1) < factors[going] * (1 - 1e-4)
            circles[going[better]] = tried[better, best[better]]
            factors[going[better]] = found.min(axis=1)[better]
            size[going[~better]] /= 3
        lowest = np.full(len(self._summed), SAFEST)
        np.minimum.at(lowest, days, factors)
        # Under a symmetrical load, the circle on the right is the one that is shown.
        in_order = np.lexsort((-circles[:, 0], factors.round(3), days))
        chosen = in_order[np.searchsorted(days[in_order], np.arange(len(lowest)))]
        x, half_chord, depth = circles[chosen].T
        radius = _radius(half_chord, depth)
        centres = zip(x.tolist(), (radius - depth).tolist(), radius.tolist(), strict=True)
        return lowest, [Circle(*each) for each in centres]
