"""The response in time of a layered column, with drains, to one stage of loading."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlcreep.consolidation.column import Column
from xlcreep.consolidation.laplace import Inversion, nodes, quadrature
from xlcreep.consolidation.transform import State, solve
from xlcreep.model.arrays import Complexes, Floats
from xlcreep.model.loading import placed

# From the gains at faces and the means over segments to the quantities wanted.
Observer = Callable[[Complexes, Complexes], Complexes]
_CONTOUR_SHIFT = 0.37


def steady_gain(column: Column, top: float, base: float) -> tuple[Floats, Floats]:
    """The final gain in effective stress at each face, and its mean over each segment."""
    s = 1e-45
    faces, means = solve(column, np.array([s + 0j]), top, base)
    return faces[0].real * s, means[0].real * s


class Response:
    """Observed gains in effective stress under one stage.

    `top` is the stage's load plus vacuum and `base` its load alone. The drains begin to work
    `delay` days after the stage starts.
    """

    def __init__(
        self, column: Column, top: float, base: float, delay: float, observe: Observer, count: int
    ) -> None:
        self._column, self._levels, self._observe, self._count = column, (top, base), observe, count
        self._delay = delay if column.sink.any() else 0.0
        self._bare = replace(column, sink=np.zeros_like(column.sink), well=0.0)
        self._drained = self._inversion(column, top, base)
        self._undrained = self._inversion(self._bare, top, base)
        self._resumed: dict[float, Inversion] = {}

    def _inversion(
        self, column: Column, top: float, base: float, state: State | None = None
    ) -> Inversion:
        observe = self._observe
        return Inversion(lambda s: observe(*solve(column, s, top, base, state)), self._count)

    def _resume(self, ramp: float) -> Inversion:
        """What follows the drains' installation, under the load that was placed by then."""
        if ramp not in self._resumed:
            day = np.array([self._delay])
            s, weighted = [], []
            for _, decade, kernel in quadrature(day, ramp, _CONTOUR_SHIFT):
                faces = kernel.T * solve(self._bare, nodes(decade), *self._levels)[0] / 2
                s += [nodes(decade), nodes(decade).conj()]
                weighted += [faces, faces.conj()]
            state = State(np.concatenate(s), np.concatenate(weighted)) if s else None
            top, base = (level * float(placed(day, ramp)[0]) for level in self._levels)
            self._resumed[ramp] = self._inversion(self._column, top, base, state)
        return self._resumed[ramp]

    def __call__(self, elapsed: Floats, ramp: float) -> Floats:
        """Gains by time since the stage's start, and by observed quantity."""
        if self._delay <= 0:
            return self._drained(elapsed, ramp)
        since = elapsed - self._delay
        late = since > 1e-9
        before, since = np.where(late, 0.0, elapsed), np.where(late, since, 0.0)
        gain = self._undrained(before, ramp) + self._resume(ramp)(since)
        if ramp > self._delay:
            gain += (1 - self._delay / ramp) * self._drained(since, ramp - self._delay)
        return gain

    def time_to(self, index: int, level: float) -> float:
        """When one quantity reaches `level` under an instant load."""
        if self._delay <= 0:
            return self._drained.time_to(index, level)
        if self._undrained(np.array([self._delay]))[0, index] >= level:
            return self._undrained.time_to(index, level)
        return self._delay + self._resume(0.0).time_to(index, level)
