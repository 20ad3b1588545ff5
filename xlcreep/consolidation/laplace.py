"""Numerical inversion of Laplace transforms whose poles lie on the negative real axis.

The Bromwich integral is taken along a hyperbola (Weideman and Trefethen 2007). One contour of
30 nodes serves a whole decade of time to about eight digits. Decades are fixed, so an answer does
not depend on which other times were asked for.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache

import numpy as np

from xlcreep.model.arrays import Complexes, Floats, Integers

_COUNT, _ANGLE = 30, 1.0
_SPAN = 20  # a decade, and as much again for the start of a short ramp
_REACH = math.acosh(
    ((math.pi - 2 * _ANGLE) * _SPAN + 4 * _ANGLE - math.pi)
    / ((4 * _ANGLE - math.pi) * math.sin(_ANGLE))
)
_SCALE = (4 * math.pi * _ANGLE - math.pi**2) / _REACH * _COUNT
_PATH = 1j * (np.arange(_COUNT) + 0.5) * _REACH / _COUNT - _ANGLE
_NODES = _SCALE * (1 + np.sin(_PATH))
_WEIGHTS = _SCALE * np.cos(_PATH) * _REACH / _COUNT / math.pi
_AT_DECADE_END = _WEIGHTS * np.exp(_NODES)
_SHARES = np.geomspace(0.09, 1.001, 64)
_ACROSS_A_DECADE = np.exp(np.outer(_SHARES, _NODES))
_FIRST, _LAST = -12, 30  # decades of days; anything briefer counts as no time at all
_USUAL = range(0, 6)


def nodes(decade: float) -> Complexes:
    """Where the transform is needed for times just under 10^decade."""
    return _NODES / 10.0**decade


@cache
def _contour(decade: float) -> tuple[Complexes, Complexes]:
    return nodes(decade), _WEIGHTS / 10.0**decade


def quadrature(
    t: Floats, ramp: float, shift: float = 0.0
) -> Iterator[tuple[Integers, float, Complexes]]:
    """Yield (rows, decade, kernel), such that f[rows] += Re(kernel @ F(nodes(decade))).

    F transforms the response to an instant load; f is the response to that load spread over
    `ramp`. A `shift` moves the decades, so that two contours never share a node.
    """

    # Well past the ramp, the load is spread over it. Near it, it is a rising load from the ramp's
    # start, less another from its end.
    pieces: dict[tuple[int, int], list[int]] = {}
    for row, time in enumerate(t.tolist()):
        for sign, since in ((0, time),) if time >= 2 * ramp else ((1, time), (-1, time - ramp)):
            if since > 10.0**_FIRST:
                pieces.setdefault((sign, math.ceil(math.log10(since) - shift)), []).append(row)
    for (sign, whole), chosen in pieces.items():
        rows, decade = np.array(chosen), whole + shift
        s, weights = _contour(decade)
        if sign:
            weights = weights * (sign / (ramp * s))
        elif ramp > 1e-20:
            weights = weights * np.expm1(spread := s * -ramp) / spread
        yield (
            rows,
            decade,
            np.exp(np.multiply.outer(t[rows] - ramp if sign < 0 else t[rows], s)) * weights,
        )


class Inversion:
    """Functions of time, known by their transform: `transform(s)` has a column for each."""

    def __init__(self, transform: Callable[[Complexes], Complexes], columns: int) -> None:
        self._transform = transform
        self._columns = columns
        self._known: dict[float, Complexes] = {}
        self._at_ends: dict[int, list[float]] = {}

    def _fetch(self, decades: Iterable[float]) -> None:
        missing = sorted(set(decades) - self._known.keys())
        batch = max(1, 400 // self._columns)
        for i in range(0, len(missing), batch):
            part = missing[i : i + batch]
            values = self._transform(np.concatenate([_contour(decade)[0] for decade in part]))
            self._known.update(zip(part, values.reshape(len(part), _COUNT, -1), strict=True))

    def __call__(self, t: Floats, ramp: float = 0.0) -> Floats:
        """Values by time and column; zero up to t = 0."""
        pieces = list(quadrature(t, ramp))
        self._fetch(decade for _, decade, _ in pieces)
        result = np.zeros((len(t), self._columns))
        for rows, decade, kernel in pieces:
            result[rows] += (kernel @ self._known[decade]).real
        return result

    def time_to(self, column: int, level: float) -> float:
        """When a column's instant response rises through `level`; infinite if it never does."""

        def reached(decade: int) -> bool:
            if decade not in self._at_ends:
                self._fetch([decade, *_USUAL])
                self._at_ends[decade] = (
                    _AT_DECADE_END.dot(self._known[decade]).real / 10**decade
                ).tolist()
            return self._at_ends[decade][column] >= level

        decade = 2
        while decade > _FIRST and reached(decade - 1):
            decade -= 1
        while not reached(decade):
            decade += 1
            if decade > _LAST:
                return math.inf
        terms = _WEIGHTS * self._known[decade][:, column] / 10.0**decade
        excess = _ACROSS_A_DECADE.dot(terms).real - level
        if excess[0] >= 0:
            return 0.0
        # Between the last point short of the level and the next, Newton's method has little to do.
        i = min(int(np.flatnonzero(excess < 0)[-1]), len(excess) - 2)
        early, late = _SHARES[i : i + 2].tolist()
        share, sloped = (early + late) / 2, terms * _NODES
        for _ in range(3):
            growth = np.exp(_NODES * share)
            step = (terms.dot(growth).real - level) / max(sloped.dot(growth).real, 1e-300)
            share = min(max(share - step, early), late)
        return float(share) * 10.0**decade
