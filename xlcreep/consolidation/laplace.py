"""Numerical inversion of Laplace transforms whose poles lie on the negative real axis.

The Bromwich integral is taken along a hyperbola (Weideman and Trefethen 2007). One contour of
30 nodes serves a whole decade of time to about eight digits. Decades are fixed, so an answer does
not depend on which other times were asked for.
"""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from scipy.optimize import brentq

from xlcreep.model.arrays import Complexes, Flags, Floats, Integers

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
_FIRST, _LAST = -12, 30  # decades of days; anything briefer counts as no time at all
_USUAL = range(0, 6)


def nodes(decade: float) -> Complexes:
    """Where the transform is needed for times just under 10^decade."""
    return _NODES / 10.0**decade


def quadrature(
    t: Floats, ramp: float, shift: float = 0.0
) -> Iterator[tuple[Integers, float, Complexes]]:
    """Yield (rows, decade, kernel), such that f[rows] += Re(kernel @ F(nodes(decade))).

    F transforms the response to an instant load; f is the response to that load spread over
    `ramp`. A `shift` moves the decades, so that two contours never share a node.
    """

    def pieces(times: Floats, wanted: Flags) -> Iterator[tuple[Integers, float, Complexes]]:
        rows = np.flatnonzero(wanted & (times > 10.0**_FIRST))
        decades = np.ceil(np.log10(times[rows]) - shift)
        for whole in sorted(set(decades.tolist())):
            chosen, decade = rows[decades == whole], whole + shift
            kernel = np.exp(times[chosen, None] * nodes(decade)) * (_WEIGHTS / 10.0**decade)
            yield chosen, decade, kernel

    past = t >= 2 * ramp
    for rows, decade, kernel in pieces(t, past):
        spread = nodes(decade) * ramp
        yield rows, decade, kernel * (-np.expm1(-spread) / spread) if ramp > 1e-20 else kernel
    if ramp > 1e-20:
        # Near the ramp: a rising load from its start, less another from its end.
        for sign, times in ((1, t), (-1, t - ramp)):
            for rows, decade, kernel in pieces(times, ~past):
                yield rows, decade, kernel * (sign / (ramp * nodes(decade)))


class Inversion:
    """Functions of time, known by their transform: `transform(s)` has a column for each."""

    def __init__(self, transform: Callable[[Complexes], Complexes], columns: int) -> None:
        self._transform = transform
        self._columns = columns
        self._known: dict[float, Complexes] = {}

    def _fetch(self, decades: Iterable[float]) -> None:
        missing = sorted({decade for decade in decades if decade not in self._known})
        batch = max(1, 400 // self._columns)
        for i in range(0, len(missing), batch):
            part = missing[i : i + batch]
            values = self._transform(np.concatenate([nodes(decade) for decade in part]))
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
        self._fetch(_USUAL)

        def reached(decade: int) -> bool:
            self._fetch([decade])
            return bool(
                (_AT_DECADE_END @ self._known[decade][:, column]).real >= level * 10**decade
            )

        decade = 2
        while decade > _FIRST and reached(decade - 1):
            decade -= 1
        while not reached(decade):
            decade += 1
            if decade > _LAST:
                return math.inf
        terms = _WEIGHTS * self._known[decade][:, column] / 10.0**decade

        def excess(share: float) -> float:
            return float((terms @ np.exp(_NODES * share)).real - level)

        if excess(0.09) >= 0:
            return 0.0
        return float(brentq(excess, 0.09, 1.001, xtol=1e-12)) * 10.0**decade
