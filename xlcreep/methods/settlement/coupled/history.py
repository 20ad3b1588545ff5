"""A column's steps so far: taken when they are first needed, and read back at any time."""

import math
import threading
from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from xlcreep.compiled.entries import count_plain_work
from xlcreep.methods.settlement.coupled.balance import STATE_ROWS, State, room_to_work
from xlcreep.methods.settlement.coupled.column import CoupledColumn
from xlcreep.methods.settlement.coupled.stepping import (
    PAST,
    Steps,
    has_room,
    is_short_of,
    march,
    new_stepper,
)
from xlcreep.methods.settlement.coupled.timeline import Timeline
from xlcreep.model.arrays import Floats, finite
from xlcreep.model.errors import InputError

STEPPING = threading.Lock()  # Excel may call from several threads, which share their solves
_USUAL_STEPS = 40  # in a period: room is made for more when it runs out
Moment = tuple[int, float]  # a period, and θ within it


def _room_for(count: int, cells: int) -> Steps:
    return Steps(np.empty(count, np.int64), np.empty(count), np.empty((count, STATE_ROWS * cells)))


class History:
    """Steps are taken as far as someone has asked, and carry on from there."""

    def __init__(self, column: CoupledColumn, refinement: float) -> None:
        self.column = column
        self._starts = column.loading.periods.start.tolist()
        self.stepper = new_stepper(refinement, *column.scale())
        self.steps = _room_for(_USUAL_STEPS * (self.periods + 1), len(column.thickness))
        self.steps.owners[:PAST], self.steps.roots[:PAST], self.steps.states[:PAST] = -1, 0.0, 0.0
        if column.support:
            on_day_0 = self.observe(np.zeros(1), lambda x: np.stack([x.strain, x.gain], axis=1))
            column.install(column.support, *on_day_0[0])

    @property
    def periods(self) -> int:
        return len(self._starts)

    def moment(self, day: float) -> Moment:
        """At an instant load, just before it."""
        index = bisect_left(self._starts, day) - 1
        return index, math.sqrt(day - self._starts[index]) if index >= 0 else 0.0

    def goes_on_to(self, moment: Moment) -> bool:
        return is_short_of(self.stepper, *moment) and not self.stepper.has_failed

    def make_room(self) -> None:
        if not has_room(self.stepper, self.steps):
            larger = _room_for(2 * len(self.steps.roots), len(self.column.thickness))
            for new, old in zip(larger, self.steps, strict=True):
                new[: len(old)] = old
            self.steps = larger

    def _reach(self, day: float) -> None:
        moment, at, column = self.moment(day), self.stepper, self.column
        with STEPPING:
            if self.goes_on_to(moment):
                count_plain_work(1)
                work = room_to_work(column.laws, len(column.stages))
            while self.goes_on_to(moment):
                self.make_room()
                march(at, column.laws, column.loading, self.steps, work, *moment)
        if is_short_of(at, *moment):
            raise InputError(
                "the coupled solution does not converge after day "
                f"{self._starts[at.period] + at.now**2:.6g}; "
                "check the sizes and units of the permeabilities, indices and loads"
            )

    def by_step(self, day: float) -> tuple[Timeline, State]:
        """Every step as far as that day, and perhaps further. The first is at rest."""
        self._reach(day)
        with STEPPING:
            owners, roots, states = (x[PAST - 1 : self.stepper.kept] for x in self.steps)
        by_field = states.reshape(len(states), STATE_ROWS, -1).swapaxes(0, 1)
        return Timeline(self.column.loading.periods, owners, roots), State(*by_field)

    def observe(self, t: Floats, of: Callable[[State], Floats]) -> Floats:
        """A linear function of the state, by day."""
        timeline, states = self.by_step(float(t.max(initial=0.0)))
        return finite(timeline.read(t, of(states)))
