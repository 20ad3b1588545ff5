"""Adaptive steps through time, kept so that any moment can be read back.

Each period between two corners of the loading is stepped by third-order backward differences in
θ = √(time since the corner), in which both the √t start of consolidation and a ramp are low-order
polynomials. Steps follow the error alone, never the times asked for.
"""

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from xlcreep.methods.coupled.balance import Balance, State
from xlcreep.methods.coupled.network import Forcing
from xlcreep.model.arrays import Floats, finite
from xlcreep.model.errors import InputError
from xlcreep.model.loading import corners, outline, pressure, shares_placed
from xlcreep.model.site import local_drains

_TOLERANCE = 1.5e-4  # error of one step, as a share of the movement so far
_FLOOR = 0.3  # ... plus this share of the movement that the load will bring
_WATCH = 0.1  # the weight of an error in pore pressure, as a share of the load
_ORDER = 3
_GROWTH = 1.5  # third-order differences stay stable up to this ratio of steps
_INSTANT = 1e-12  # days
_AT_ONCE = 100  # whole states
_ATTEMPTS = 4000  # in one period


def _lagrange(points: list[float], x: float) -> list[float]:
    weights = []
    for own in points:
        weight = 1.0
        for other in points:
            if other != own:
                weight *= (x - other) / (own - other)
        weights.append(weight)
    return weights


@dataclass
class Period:
    """The steps from one corner of the loading to the next."""

    start: float
    length: float
    first: Floats  # the share of each stage that is placed
    rise: Floats
    drains_on: bool
    sudden: bool
    roots: list[float] = field(default_factory=list)
    states: list[State] = field(default_factory=list)
    next_step: float = 0.0
    attempts: int = 0
    steady: Forcing | None = None  # kept where no load is being placed

    def at(self, roots: Floats, observe: Callable[[State], Floats | float]) -> Floats:
        """A linear function of the state at each θ, by the polynomial of the step there."""
        last = np.clip(np.searchsorted(self.roots, roots), 1, len(self.roots) - 1)
        steps = last[:, None] + np.arange(-_ORDER, 1)
        # The first steps have fewer behind them, and those that are missing count for nothing.
        known, steps = steps >= 0, np.maximum(steps, 0)
        points = np.array(self.roots)[steps]
        counts = known[:, None, :] & known[:, :, None] & ~np.eye(_ORDER + 1, dtype=bool)
        gaps = np.where(counts, points[:, :, None] - points[:, None, :], 1.0)
        weights = (
            np.where(counts, (roots[:, None] - points)[:, None, :] / gaps, 1.0).prod(axis=2) * known
        )
        if not self.sudden:  # under a ramp, the first step is straight in time
            share = (roots[last == 1] / self.roots[1]) ** 2
            weights[last == 1, -2:] = np.column_stack([1 - share, share])
        needed, where = np.unique(steps, return_inverse=True)
        values = np.array([observe(self.states[i]) for i in needed.tolist()])
        return np.einsum("tk,tk...->t...", weights, values[where.reshape(steps.shape)])


class History:
    """Steps are taken as far as someone has asked, and carry on from there."""

    def __init__(self, balance: Balance, refinement: float) -> None:
        self.balance = balance
        self._tolerance = _TOLERANCE / refinement**3
        self._periods = self._plan()
        self._starts = [period.start for period in self._periods]
        self._current = 0
        self._lock = threading.Lock()
        material, thickness = balance.material, balance.thickness
        peak = np.zeros_like(thickness)
        for forcing in map(balance.forcing, outline(balance.site.stages)[1]):
            suction = max(forcing.vacuum, forcing.at_faces.max(), forcing.at_faces.min(), key=abs)
            peak = np.maximum(peak, np.abs(forcing.stress + suction))
        stress = material.stress0 + peak
        movement = material.elastic * np.log1p(peak / material.stress0) + material.viscous
        movement += material.plastic * np.log(np.maximum(stress / material.pc0, 1))
        self._floor = _FLOOR * float(thickness @ movement) + 1e-9
        # Stiff layers add little strain, so their pore pressure is watched as well.
        watch, none = (
            thickness / thickness.sum() / max(peak.max(), 1.0) * _WATCH,
            np.zeros_like(peak),
        )
        self._measures = np.block([[thickness, none, none], [none, none, watch]])
        self._rest = State(np.zeros((3, len(thickness))))

    def _plan(self) -> list[Period]:
        stages, drains = self.balance.site.stages, local_drains(self.balance.site)
        opening = drains.start if drains else math.inf
        t = np.union1d(corners(stages), [opening, math.inf])
        after, before = shares_placed(stages, t[:-1]), shares_placed(stages, t[:-1], before=True)
        acts = [bool(pressure(stage) or stage.vacuum or stage.drawdown) for stage in stages]
        return [
            Period(
                start=float(t[i]),
                length=float(t[i + 1] - t[i]),
                first=after[i],
                rise=last - after[i],
                drains_on=bool(t[i] >= opening),
                sudden=bool((after[i] != before[i])[acts].any()),
            )
            for i, last in enumerate([*before[1:], after[-1]])
        ]

    def _forcing(self, period: Period, elapsed: float) -> Forcing:
        if period.steady is not None:
            return period.steady
        shares = period.first + elapsed / period.length * period.rise
        forcing = self.balance.forcing(shares, period.drains_on)
        period.steady = None if period.rise.any() else forcing
        return forcing

    def observe(self, t: Floats, of: Callable[[State], Floats | float]) -> Floats:
        """A linear function of the state by day; at an instant load, from just before it."""
        found = np.zeros((len(t), *np.shape(of(self._rest))))
        indices = np.searchsorted(self._starts, t) - 1
        for index in sorted(set(indices.tolist()) - {-1}):
            period, own = self._periods[index], indices == index
            roots = np.sqrt(np.minimum(t[own] - period.start, period.length))
            with self._lock, np.errstate(all="ignore"):
                while self._current < index:
                    self._reach(math.sqrt(self._periods[self._current].length))
                    self._current += 1
                if self._current == index:
                    self._reach(float(roots.max()))
            found[own] = period.at(roots, of)
        return finite(found)

    def states(self, t: Floats) -> Iterator[State]:
        for first in range(0, len(t), _AT_ONCE):
            yield from map(State, self.observe(t[first : first + _AT_ONCE], lambda x: x.parts))

    def _reach(self, root: float) -> None:
        period = self._periods[self._current]
        if not period.roots:
            self._begin(period)
        while period.roots[-1] < root:
            self._advance(period)

    def _allowed(self, state: State) -> float:
        return self._tolerance * (
            float(self.balance.thickness.dot(np.abs(state.strain))) + self._floor
        )

    def _error(self, difference: Floats, allowed: float) -> float:
        in_strain, in_pressure = self._measures.dot(np.abs(difference).ravel()).tolist()
        return max(in_strain / allowed, in_pressure / self._tolerance)

    def _count(self, period: Period, step: float) -> None:
        period.attempts += 1
        reached = period.roots[-1] if period.roots else 0.0
        if period.attempts > _ATTEMPTS or step < 1e-13 * reached or step < 1e-20:
            day = period.start + reached**2
            raise InputError(
                f"the coupled solution does not converge after day {day:.6g}; "
                "check the sizes and units of the permeabilities, indices and loads"
            )

    def _begin(self, period: Period) -> None:
        """Find a first, backward Euler step that is short enough for its error not to matter."""
        balance, state, rate = self.balance, self._rest, self._rest.parts
        if self._current:
            before = self._periods[self._current - 1]
            state = before.states[-1]
            if not period.sudden:
                rate = (state.parts - before.states[-2].parts) / (
                    before.length - before.roots[-2] ** 2
                )
        allowed = self._allowed(state)
        if period.sudden and balance.mesh.drained.any():
            forcing = self._forcing(period, 0.0)
            guess = np.where(balance.mesh.drained, forcing.stress + forcing.at_faces, state.gain)
            at_once = balance.step(state, guess, _INSTANT, forcing, allowed)
            state = state if at_once is None else at_once
        dt, may_grow = min(1e-3 if period.sudden else 0.1, period.length), True
        # After a jump most of the first movement is right; in a ramp, about half of it.
        share = 0.125 if period.sudden else 1.0
        while True:
            self._count(period, math.sqrt(dt))
            new = balance.step(state, state.gain, dt, self._forcing(period, dt), allowed)
            error = 100.0
            if new is not None:
                error = self._error(new.parts - state.parts - dt * rate, allowed) * share
            if error > 1 and (new is None or dt > _INSTANT):
                dt, may_grow = dt * max(0.5 / error**2, 1e-4), False
            elif may_grow and error < 0.1 and dt < min(period.length, 1e6):
                dt = min(dt * min(0.5 / max(error, 1e-6) ** 0.7, 100), period.length)
            else:
                break
        assert new is not None
        period.next_step = math.sqrt(dt) * (1.0 if period.sudden else 0.6)
        period.states, period.roots = [state, new], [0.0, math.sqrt(dt)]

    def _advance(self, period: Period) -> None:
        """Try one step, and set the size of the next."""
        now, end = period.roots[-1], math.sqrt(period.length)
        step = period.next_step
        self._count(period, step)
        root = end if now + 1.05 * step >= end else now + min(step, (end - now) / 2)
        step = root - now

        past = period.roots[-_ORDER - 1 :]
        used = past[-_ORDER:]
        lead = sum([1 / (root - x) for x in used])
        # Backward differences as one backward Euler step from a blend of the past states.
        blend = [w / (lead * (root - x)) for w, x in zip(_lagrange(used, root), used, strict=True)]
        weights = np.array([_lagrange(past, root), [0.0] * (len(past) - len(used)) + blend])
        stack = np.concatenate([state.parts for state in period.states[-_ORDER - 1 :]])
        blended = weights.dot(stack.reshape(len(past), -1)).reshape(2, 3, -1)
        predicted, origin = State(blended[0]), State(blended[1])

        balance, latest = self.balance, period.states[-1]
        guess = np.maximum(predicted.gain, (latest.gain - balance.material.stress0) / 2)
        allowed = self._allowed(latest)
        new = balance.step(
            origin, guess, 2 * root / lead, self._forcing(period, root**2), 3 * allowed
        )
        if new is None:
            period.next_step = step / 4
            return
        error = self._error(new.parts - predicted.parts, allowed) / (lead * (root - past[0]))
        period.next_step = step * min(max(0.85 * (error + 1e-9) ** -0.25, 0.2), _GROWTH)
        if error <= 1.5:
            period.states.append(new)
            period.roots.append(root)
