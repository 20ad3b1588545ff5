"""The periods between the corners of a loading, and reading any moment back from their steps.

Within a period, time is counted as θ = √(days since its corner). Both the √t start of
consolidation and a ramp are then low-order polynomials.
"""

import math
from bisect import bisect
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcreep.compiled.cellwise import (
    Indices,
    Matrix,
    Value,
    Vector,
    count_below,
    each,
    either,
    first_not_below,
)
from xlcreep.compiled.entries import Entry
from xlcreep.compiled.marks import compiled
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import Stage, outline, pressure, shares_placed
from xlcreep.model.memory import remembered

# The θ of steps that a young period does not have yet. So far back, they weigh nothing.
LONG_AGO = (-4e30, -3e30, -2e30, -1e30)
_POINTS = len(LONG_AGO)  # of the cubic through a step and those before it
_BEHIND = np.arange(1 - _POINTS, 1)[:, None]


class Periods(NamedTuple):
    """Each from one corner of the loading to the next. Flags are 1 or 0."""

    start: Vector
    length: Vector
    first: Matrix  # the share of each stage that is placed
    rise: Matrix
    drains_on: Indices
    sudden: Indices


@remembered(16)
def periods_of(stages: Sequence[Stage], opening: float) -> Periods:
    """With drains from the day of their `opening`, which is infinite if there are none."""
    t, shares = outline(stages)
    days, before, after = t[::2].tolist(), shares[::2], shares[1::2]
    if opening < math.inf and opening not in days:
        place, then = bisect(days, opening), shares_placed(stages, np.array([opening]))
        days.insert(place, opening)
        before, after = (np.insert(side, place, then, axis=0) for side in (before, after))
    acts = [bool(pressure(stage) or stage.vacuum or stage.drawdown) for stage in stages]
    start = np.array(days)
    return Periods(
        start=start,
        length=np.array([*days[1:], math.inf]) - start,
        first=after.copy(),
        rise=np.concatenate([before[1:], after[-1:]]) - after,
        drains_on=(start >= opening).astype(np.int64),
        sudden=((after - before) @ acts > 0).astype(np.int64),
    )


class Timeline(NamedTuple):
    """The steps so far: the period of each, and its θ. Every period has a step at θ = 0."""

    periods: Periods
    owners: Indices
    roots: Vector

    @property
    def days(self) -> Floats:
        return self.periods.start[np.maximum(self.owners, 0)] + self.roots**2

    def for_keeping(self) -> "Timeline":
        """Without the stages' shares or the room for more steps, which reading does not need."""
        periods = self.periods._replace(first=np.zeros((0, 0)), rise=np.zeros((0, 0)))
        return Timeline(periods, self.owners.copy(), self.roots.copy())

    def read(self, t: Floats, by_step: Floats) -> Floats:
        """By time, from a value or a row of them for every step.

        At an instant load it is the moment just before.
        """
        last, weights = np.empty(len(t), np.int64), np.empty((_POINTS, len(t)))
        _weigh(self, t.astype(float), last, weights)
        steps = np.maximum(last + _BEHIND, 0)
        weights = weights.reshape(weights.shape + (1,) * (by_step.ndim - 1))
        return np.asarray((weights * by_step[steps]).sum(axis=0))


@compiled
def _root_of(timeline: Timeline, step: Value, period: Value, otherwise: float) -> Value:
    """θ of a step, if it is in that period."""
    within = np.maximum(step, 0)
    return either(
        (timeline.owners[within] == period) & (step >= 0), timeline.roots[within], otherwise
    )


@compiled
def _lagrange(root: Value, own: Value, a: Value, b: Value, c: Value) -> Value:
    weight = (root - a) / (own - a) * (root - b) / (own - b) * (root - c) / (own - c)
    return either(own >= 0, weight, 0.0)


@Entry
def _weigh(timeline: Timeline, t: Vector, last: Indices, weights: Matrix) -> None:
    """By time: the `last` of the four steps whose cubic gives it, and the weight of each."""
    periods = timeline.periods
    for i in each(len(t)):
        period = count_below(periods.start, t[i]) - 1
        root = np.sqrt(np.maximum(t[i] - periods.start[period], 0.0))
        last[i] = step = first_not_below(timeline.owners, timeline.roots, period, root)
        a = _root_of(timeline, step - 3, period, LONG_AGO[0])
        b = _root_of(timeline, step - 2, period, LONG_AGO[1])
        c = _root_of(timeline, step - 1, period, LONG_AGO[2])
        d = _root_of(timeline, step, period, LONG_AGO[3])
        # Under a ramp, the first step is straight in time.
        is_straight, share = (c >= 0) & (b < 0) & (periods.sudden[period] == 0), (root / d) ** 2
        weights[0, i] = _lagrange(root, a, b, c, d)
        weights[1, i] = _lagrange(root, b, a, c, d)
        weights[2, i] = either(is_straight, 1 - share, _lagrange(root, c, a, b, d))
        weights[3, i] = either(is_straight, share, _lagrange(root, d, a, b, c))
