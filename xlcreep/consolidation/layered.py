"""The response in time of a layered column, with drains, to one stage of loading."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlcreep.consolidation.column import LinearColumn
from xlcreep.consolidation.laplace import Inversion, nodes, quadrature
from xlcreep.consolidation.transform import Drive, GainAtAnInstant, solve
from xlcreep.model.arrays import Complexes, Floats
from xlcreep.model.loading import placed

# From the gains at faces and the means over segments to the quantities wanted.
Observer = Callable[[Complexes, Complexes], Complexes]
_CONTOUR_SHIFT = 0.37


def steady_gain(column: LinearColumn, drive: Drive) -> Floats:
    """The final gain in effective stress, as a mean over each segment."""
    s = 1e-45
    return solve(column, np.array([s + 0j]), drive)[1][0].real * s


class Response:
    """Observed gains in effective stress under one stage.

    The drains begin to work `delay` days after the stage starts.
    """

    def __init__(
        self, column: LinearColumn, drive: Drive, delay: float, observe: Observer, count: int
    ) -> None:
        self._column, self._drive, self._observe, self._count = column, drive, observe, count
        self._delay = delay if column.sink.any() else 0.0
        self._bare = replace(column, sink=np.zeros_like(column.sink), well=0.0)
        self._drained = self._inversion(column, drive)
        self._undrained = self._inversion(self._bare, drive)
        self._resumed: dict[float, Inversion] = {}

    def _inversion(
        self, column: LinearColumn, drive: Drive, state: GainAtAnInstant | None = None
    ) -> Inversion:
        observe = self._observe
        return Inversion(lambda s: observe(*solve(column, s, drive, state)), self._count)

    def _resume(self, ramp: float) -> Inversion:
        """What follows the drains' installation, under the load that was placed by then."""
        if ramp not in self._resumed:
            day, drive = np.array([self._delay]), self._drive
            shortfall = np.zeros(1) if drive.shortfall is None else drive.shortfall
            pieces = []
            for _, decade, kernel in quadrature(day, ramp, _CONTOUR_SHIFT):
                s, weight = nodes(decade), kernel.T / 2
                piece = s, weight * shortfall / s[:, None], weight * solve(self._bare, s, drive)[0]
                pieces += [piece, tuple(part.conj() for part in piece)]
            state = (
                GainAtAnInstant(*map(np.concatenate, zip(*pieces, strict=True))) if pieces else None
            )
            so_far = drive.scaled(float(placed(day, ramp)[0]))
            self._resumed[ramp] = self._inversion(self._column, so_far, state)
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
