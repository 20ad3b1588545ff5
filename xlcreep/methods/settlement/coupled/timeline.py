"""The periods between the corners of a loading, and reading any moment back from their steps.

Within a period, time is counted as θ = √(days since its corner). Both the √t start of
consolidation and a ramp are then low-order polynomials.
"""

import math
from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlcreep.model.arrays import Floats, Integers
from xlcreep.model.loading import outline, pressure, shares_placed
from xlcreep.model.site import Site, local_drains

ORDER = 3  # of the polynomial through a step and those before it
# The θ of steps that a young period does not have yet. So far back, they weigh nothing.
LONG_AGO = (-4e30, -3e30, -2e30, -1e30)
_BEHIND = np.arange(-ORDER, 1)[:, None]
_OTHERS = np.array([np.delete(np.arange(ORDER + 1), own) for own in range(ORDER + 1)])


class Period(NamedTuple):
    """From one corner of the loading to the next."""

    start: float
    length: float
    first: Floats  # the share of each stage that is placed
    rise: Floats
    drains_on: bool
    sudden: bool


def periods_of(site: Site) -> list[Period]:
    stages, drains = site.stages, local_drains(site)
    opening = drains.start if drains else math.inf
    t, shares = outline(stages)
    days, before, after = t[::2].tolist(), shares[::2], shares[1::2]
    if drains and opening not in days:
        place, then = bisect(days, opening), shares_placed(stages, np.array([opening]))
        days.insert(place, opening)
        before, after = (np.insert(side, place, then, axis=0) for side in (before, after))
    rises = np.concatenate([before[1:], after[-1:]]) - after
    acts = [bool(pressure(stage) or stage.vacuum or stage.drawdown) for stage in stages]
    sudden = ((after - before) @ acts).tolist()
    return [
        Period(day, end - day, after[i], rises[i], day >= opening, sudden[i] > 0)
        for i, (day, end) in enumerate(pairwise([*days, math.inf]))
    ]


class Timeline:
    """The steps so far: the period of each, and its θ. Every period has a step at θ = 0."""

    def __init__(self, periods: Sequence[Period], owners: list[int], roots: list[float]) -> None:
        self._starts = np.array([period.start for period in periods])
        self._sudden = np.array([period.sudden for period in periods])
        self._owners, self._roots = np.array(owners), np.array(roots)
        self._in_order = self._owners + 1j * self._roots  # complex numbers sort by period, then θ

    @property
    def days(self) -> Floats:
        return self._starts[self._owners] + self._roots**2

    def weights(self, t: Floats) -> tuple[Integers, Floats]:
        """By step and time: the steps whose polynomial gives each time, and the weight of each.

        At an instant load it is the moment just before.
        """
        period = np.searchsorted(self._starts, t) - 1
        root = np.sqrt(np.maximum(t - self._starts[period], 0))
        last = np.searchsorted(self._in_order, period + 1j * root)
        steps = np.maximum(last + _BEHIND, 0)
        known = (self._owners[steps] == period) & (last + _BEHIND >= 0)
        points = np.where(known, self._roots[steps], np.array(LONG_AGO)[:, None])
        others = points[_OTHERS]
        weights = ((root - others) / (points[:, None] - others)).prod(axis=1) * known
        # Under a ramp, the first step is straight in time.
        straight = known[-2] & ~known[-3] & ~self._sudden[period]
        if straight.any():
            share = (root[straight] / points[-1, straight]) ** 2
            weights[-2:, straight] = 1 - share, share
        return steps, weights

    def read(self, t: Floats, by_step: Floats) -> Floats:
        """By time, from a value or a row of them for every step."""
        return interpolated(by_step, *self.weights(t))


def interpolated(values: Floats, steps: Integers, weights: Floats) -> Floats:
    found = values[steps[0]].T * weights[0]
    for own, weight in zip(steps[1:], weights[1:], strict=True):
        found += values[own].T * weight
    return found.T
