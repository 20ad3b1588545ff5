"""A column's steps so far: taken with those of other columns, and read back at any time."""

import math
import threading
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np

from xlcreep.methods.settlement.coupled.balance import Balance, StepOutcome
from xlcreep.methods.settlement.coupled.column import CoupledColumn, State
from xlcreep.methods.settlement.coupled.stepping import Stepper
from xlcreep.methods.settlement.coupled.timeline import Timeline, interpolated
from xlcreep.model.arrays import Floats, finite
from xlcreep.model.errors import InputError

_STEPPING = threading.Lock()  # Excel may call from several threads, which share their solves
Moment = tuple[int, float]  # a period, and θ within it


class History:
    """Steps are taken as far as someone has asked, and carry on from there."""

    def __init__(self, column: CoupledColumn, refinement: float) -> None:
        self.column = column
        self._steps = Stepper(column, refinement)
        self._starts = [period.start for period in self._steps.periods]
        self._asking = self._steps.run()
        self.trial = next(self._asking)
        self._failure = ""

    @property
    def periods(self) -> int:
        return len(self._starts)

    def moment(self, day: float) -> Moment:
        """At an instant load, just before it."""
        index = bisect_left(self._starts, day) - 1
        return index, math.sqrt(day - self._starts[index]) if index >= 0 else 0.0

    def _short_of(self, moment: Moment) -> bool:
        return (self._steps.owners[-1], self._steps.roots[-1]) < moment

    def goes_on_to(self, moment: Moment) -> bool:
        return self._short_of(moment) and not self._failure

    def take(self, outcome: StepOutcome) -> None:
        try:
            self.trial = self._asking.send(outcome)
        except InputError as error:
            self._failure = str(error)

    def _timeline(self, day: float) -> Timeline:
        """Of the steps as far as that day, or further."""
        step_together([(self, day)])
        if self._short_of(self.moment(day)):
            raise InputError(self._failure)
        with _STEPPING:
            return Timeline(self._steps.periods, self._steps.owners, self._steps.roots)

    def _stacked(self, steps: Iterable[int]) -> State:
        """By step and cell."""
        states = np.array([self._steps.states[i] for i in steps])
        return State(*states.reshape(-1, 3, len(self.column.thickness)).swapaxes(0, 1))

    def observe(self, t: Floats, of: Callable[[State], Floats]) -> Floats:
        """A linear function of the state, by day."""
        steps, weights = self._timeline(t.max(initial=0.0)).weights(t)
        needed = np.flatnonzero(np.bincount(steps.ravel()))
        values = of(self._stacked(needed.tolist()))
        return finite(interpolated(values, np.searchsorted(needed, steps), weights))

    def by_step(self, day: float) -> tuple[Timeline, State]:
        """Every step as far as that day, and perhaps further."""
        timeline = self._timeline(day)
        return timeline, self._stacked(range(len(timeline.days)))


def step_together(wanted: Iterable[tuple[History, float]]) -> None:
    """Step each history as far as its day. One that cannot get there says so when it is read."""
    kinds: dict[object, dict[History, Moment]] = defaultdict(dict)
    with _STEPPING, np.errstate(all="ignore"):
        for history, day in wanted:
            if history.goes_on_to(moment := history.moment(day)):
                alike = kinds[history.column.kind]
                alike[history] = max(moment, alike.get(history, moment))
        for going in kinds.values():
            while going:
                _until_one_stops(going)
                going = {own: moment for own, moment in going.items() if own.goes_on_to(moment)}


def _until_one_stops(going: dict[History, Moment]) -> None:
    balance, all_go_on = Balance([history.column for history in going]), True
    while all_go_on:
        outcomes = balance.iterate([history.trial for history in going])
        for (history, moment), outcome in zip(going.items(), outcomes, strict=True):
            if not outcome.left < math.inf and len(going) > 1:
                # A NaN spreads through the joined system, so it may be another column's.
                (outcome,) = Balance([history.column]).iterate([history.trial])
            history.take(outcome)
            all_go_on &= history.goes_on_to(moment)
