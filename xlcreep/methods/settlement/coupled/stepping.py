"""One column's choice of steps: third-order backward differences in θ, each as long as it may be.

A column only asks for arithmetic, by yielding a `StepTrial`, and is sent the `StepOutcome`. So any
number can have theirs done at once, and each takes the very steps that it would take alone. Steps
follow the error, never the times asked for.
"""

import math
from collections.abc import Generator
from typing import TypeVar

import numpy as np

from xlcreep.methods.settlement.coupled.balance import StepOutcome, StepTrial
from xlcreep.methods.settlement.coupled.column import CoupledColumn, State
from xlcreep.methods.settlement.coupled.network import Forcing
from xlcreep.methods.settlement.coupled.timeline import LONG_AGO, ORDER, periods_of
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.loading import outline

_TOLERANCE = 1.5e-4  # error of one step, as a share of the movement so far
_FLOOR = 0.3  # ... plus this share of the movement that the load will bring
_WATCH = 0.1  # the weight of an error in pore pressure, as a share of the load
_GROWTH = 1.5  # third-order differences stay stable up to this ratio of steps
_INSTANT = 1e-12  # days
_ATTEMPTS = 4000  # steps in one period
_ITERATIONS = 25  # of Newton's method in one step

_T = TypeVar("_T")
Asking = Generator[StepTrial, StepOutcome, _T]


def _backward_differences(past: list[float], root: float) -> tuple[list[float], float]:
    """The weights of a `StepTrial` at θ = `root` after four steps, and the leading coefficient.

    Lagrange's cubic through all four predicts. The formula itself uses the last three.
    """
    a, b, c, d = past
    from_a, from_b, from_c, from_d = root - a, root - b, root - c, root - d
    of_b = from_c * from_d / ((b - c) * (b - d))
    of_c = from_b * from_d / ((c - b) * (c - d))
    of_d = from_b * from_c / ((d - b) * (d - c))
    of_a = from_b * from_c * from_d / ((a - b) * (a - c) * (a - d))
    lead = 1 / from_b + 1 / from_c + 1 / from_d
    predicting = [of_a, of_b * from_a / (b - a), of_c * from_a / (c - a), of_d * from_a / (d - a)]
    blending = [0.0, of_b / (lead * from_b), of_c / (lead * from_c), of_d / (lead * from_d)]
    return predicting + blending, lead


class Stepper:
    """The steps that are taken: the period that `owners` each, its θ, and its flattened `State`."""

    def __init__(self, column: CoupledColumn, refinement: float) -> None:
        self.column, self.periods = column, periods_of(column.site)
        self.owners, self.roots = [-1], [0.0]  # at rest, before the first period
        self.states: list[Floats] = [np.zeros(3 * len(column.thickness))]
        self._tolerance = _TOLERANCE / refinement**3

        material = column.material
        forcings = column.forcing(outline(column.site.stages)[1])
        loading = Forcing(*(forcings - forcings[0]).swapaxes(0, 1))  # less any standing head
        suctions = np.hstack([loading.vacuum[:, :1], loading.at_faces])
        strongest = suctions[np.arange(len(suctions)), np.abs(suctions).argmax(axis=1)]
        peak = np.abs(loading.stress + strongest[:, None]).max(axis=0) + np.abs(column.relief)
        movement = material.elastic * np.log1p(peak / material.stress0) + material.viscous
        past_pc = np.maximum((material.stress0 + peak) / material.pc0, 1)
        movement += material.plastic * np.log(past_pc)
        self._floor = _FLOOR * float(column.thickness @ movement) + 1e-9
        self._allowed = self._tolerance * self._floor
        # Stiff layers add little strain, so their pore pressure is watched as well.
        whole_load = float(column.mesh.faces[-1] * max(peak.max(), 1.0))
        self._allowed_pressure = self._tolerance * whole_load / _WATCH

    def run(self) -> Asking[None]:
        """Every step of every period, without end."""
        for index, period in enumerate(self.periods):
            self._index, self._period, self._attempts = index, period, 0
            self._forcing_at_first = self.column.forcing(period.first, period.drains_on)
            self._rise = None
            if period.rise.any():
                self._rise = self.column.forcing(period.first + period.rise, period.drains_on)
                self._rise -= self._forcing_at_first
            step = yield from self._begin()
            yield from self._advance(step)

    def _trial(
        self,
        past: list[Floats],
        weights: list[float],
        dt: float,
        elapsed: float,
        guess: Floats | None,
    ) -> StepTrial:
        forcing, share = self._forcing_at_first, elapsed / self._period.length
        if self._rise is not None:
            forcing = forcing + share * self._rise
        return StepTrial(past, weights, dt, forcing, self._period, share, guess)

    def _newton(self, trial: StepTrial, tolerance: float) -> Asking[StepOutcome | None]:
        """None if it does not converge."""
        for _ in range(_ITERATIONS):
            outcome = yield trial
            if outcome.left < tolerance and not outcome.far:
                return outcome
            if not outcome.left < math.inf:
                break
            trial = StepTrial(*trial[:-1], outcome.state[-len(self.column.thickness) :])
        return None

    def _error(self, outcome: StepOutcome) -> float:
        """How far a step lies from its prediction, as a share of what is allowed."""
        return max(outcome.in_strain / self._allowed, outcome.in_pressure / self._allowed_pressure)

    def _keep(self, root: float, state: Floats) -> None:
        self.owners.append(self._index)
        self.roots.append(root)
        self.states.append(state)

    def _accept(self, root: float, outcome: StepOutcome) -> None:
        self._keep(root, outcome.state.copy())  # a view would keep the whole batch alive
        self._allowed = self._tolerance * (outcome.movement + self._floor)

    def _count(self, step: float, reached: float) -> None:
        self._attempts += 1
        if self._attempts > _ATTEMPTS or step < 1e-13 * reached or step < 1e-20:
            day = self._period.start + reached**2
            raise InputError(
                f"the coupled solution does not converge after day {day:.6g}; "
                "check the sizes and units of the permeabilities, indices and loads"
            )

    def _euler(
        self, before: Floats, state: Floats, ahead: float, dt: float, guess: Floats
    ) -> Asking[StepOutcome | None]:
        """A backward Euler step from `state`, predicted to go `ahead` times as far as the last."""
        weights = [0.0, 0.0, -ahead, 1 + ahead, 0.0, 0.0, 0.0, 1.0]
        trial = self._trial([before] * ORDER + [state], weights, dt, dt, guess)
        return self._newton(trial, self._allowed)

    def _begin(self) -> Asking[float]:
        """Take a first step, too short for its error to matter. Gives the next one's size."""
        period, drained = self._period, self.column.mesh.drained
        before = state = self.states[-1]
        last_step = math.inf
        if self._index and not period.sudden:
            before = self.states[-2]
            last_step = self.periods[self._index - 1].length - self.roots[-2] ** 2
        if period.sudden and drained.any():
            forcing, gain = Forcing(*self._forcing_at_first), State(*state.reshape(3, -1)).gain
            guess = np.where(drained, forcing.stress + forcing.at_faces, gain)
            if at_once := (yield from self._euler(state, state, 0.0, _INSTANT, guess)):
                state = at_once.state.copy()
        dt, may_grow = min(1e-3 if period.sudden else 0.1, period.length), True
        # After a jump most of the first movement is right; in a ramp, about half of it.
        share, guess = 0.125 if period.sudden else 1.0, state[-len(drained) :]
        while True:
            self._count(math.sqrt(dt), 0.0)
            new = yield from self._euler(before, state, dt / last_step, dt, guess)
            error = self._error(new) * share if new else 100.0
            if new is None or (error > 1 and dt > _INSTANT):
                dt, may_grow = dt * max(0.5 / error**2, 1e-4), False
            elif may_grow and error < 0.1 and dt < min(period.length, 1e6):
                dt = min(dt * min(0.5 / max(error, 1e-6) ** 0.7, 100), period.length)
            else:
                self._keep(0.0, state)
                self._accept(math.sqrt(dt), new)
                return math.sqrt(dt) * (1.0 if period.sudden else 0.6)

    def _advance(self, step: float) -> Asking[None]:
        """Step to the end of the period."""
        end, roots = math.sqrt(self._period.length), [*LONG_AGO[:2], *self.roots[-2:]]
        past = self.states[-2:] * 2
        while (now := roots[-1]) < end:
            self._count(step, now)
            root = end if now + 1.05 * step >= end else now + min(step, (end - now) / 2)
            step = root - now
            weights, lead = _backward_differences(roots, root)
            trial = self._trial(past, weights, 2 * root / lead, root**2, None)
            new = yield from self._newton(trial, 3 * self._allowed)
            if new is None:
                step /= 4
                continue
            error = self._error(new) / (lead * (root - max(roots[0], 0.0)))
            step *= min(max(0.85 * (error + 1e-9) ** -0.25, 0.2), _GROWTH)
            if error <= 1.5:
                self._accept(root, new)
                roots, past = [*roots[1:], root], [*past[1:], self.states[-1]]
