"""A column's choice of steps: third-order backward differences in θ, each as long as it may be.

`next_trial` says what to iterate, and `take` acts on the outcome. Steps follow the error, never
the times asked for. Each period has three phases: after a sudden load, sand takes it up at once;
then comes a first step, too short for its error to matter; and then the later ones.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from xlcreep.compiled.cellwise import Indices, Matrices, Matrix, Vector, blend, each, either
from xlcreep.compiled.entries import Entry
from xlcreep.compiled.marks import compiled
from xlcreep.methods.settlement.coupled.balance import (
    Laws,
    StepOutcome,
    StepTrial,
    Workings,
    iterate,
    link_at_first,
    state_in,
)
from xlcreep.methods.settlement.coupled.seepage import FORCING_ROWS, forcing_in
from xlcreep.methods.settlement.coupled.timeline import LONG_AGO, Periods

PAST = 4  # states that a step looks back on. A column starts with so many at rest
_TOLERANCE = 1.5e-4  # error of one step, as a share of the movement so far
_FLOOR = 0.3  # ... plus this share of the movement that the load will bring
_WATCH = 0.1  # the weight of an error in pore pressure, as a share of the load
_GROWTH = 1.5  # third-order differences stay stable up to this ratio of steps
_WORST_KEPT = 1.5  # times the error that is aimed at
_INSTANT = 1e-12  # days
_ATTEMPTS = 4000  # steps in one period
_ITERATIONS = 25  # of Newton's method in one step
_NOT_BEGUN, _AT_ONCE, _FIRST_STEP, _LATER_STEPS = range(4)


class LoadRows(NamedTuple):
    """A row of loading is a `Forcing`, and then the share of each stage that is placed."""

    periods: Periods
    by_stage: Matrices  # a row for each stage, without and with the drains
    standing: Vector  # the row that is there before any stage
    drained: Vector  # 1 or 0 by cell
    has_sand: bool
    period: Matrix  # two rows: at the start of the present period, and the rise over it


class Steps(NamedTuple):
    """Room for the steps: the period that owns each, its θ, and its `State`.

    The one after the last that is kept is the one being tried.
    """

    owners: Indices
    roots: Vector
    states: Matrix


@dataclass
class Stepper:
    """How far a column has come, and the step that it is trying."""

    tolerance: float
    floor: float  # m
    allowed: float  # m: the error of a step
    allowed_pressure: float  # kPa·m
    most_attempts: int
    kept: int = PAST
    has_failed: bool = False
    # The present period.
    period: int = -1
    phase: int = _NOT_BEGUN
    length: float = 0.0
    is_sudden: bool = False
    drains_on: bool = False
    attempts: int = 0
    # θ of the last four steps.
    oldest: float = 0.0
    older: float = 0.0
    old: float = 0.0
    now: float = 0.0
    # The step being tried. A first step is sized by `dt`, and a later one by `root`, its θ.
    iterations: int = 0
    dt: float = 0.0
    last_dt: float = math.inf  # of the period before, if this one goes smoothly on from it
    may_grow: bool = True
    root: float = 0.0


def new_stepper(refinement: float, movement: float, whole_load: float) -> Stepper:
    """Stiff layers add little `movement`, so their pore pressure is watched as well."""
    tolerance, floor = _TOLERANCE / refinement**3, _FLOOR * movement + 1e-9
    return Stepper(tolerance, floor, tolerance * floor, tolerance * whole_load / _WATCH, _ATTEMPTS)


@compiled
def _lead(at: Stepper) -> float:
    """The leading coefficient of the backward differences."""
    return 1 / (at.root - at.older) + 1 / (at.root - at.old) + 1 / (at.root - at.now)


@compiled
def _later_trial(at: Stepper) -> StepTrial:
    """Lagrange's cubic through four steps predicts. The formula itself uses the last three."""
    a, b, c, d, root, lead = at.oldest, at.older, at.old, at.now, at.root, _lead(at)
    from_a, from_b, from_c, from_d = root - a, root - b, root - c, root - d
    of_a = from_b * from_c * from_d / ((a - b) * (a - c) * (a - d))
    of_b = from_c * from_d / ((b - c) * (b - d))
    of_c = from_b * from_d / ((c - b) * (c - d))
    of_d = from_b * from_c / ((d - b) * (d - c))
    predicting = of_a, of_b * from_a / (b - a), of_c * from_a / (c - a), of_d * from_a / (d - a)
    originating = 0.0, of_b / (lead * from_b), of_c / (lead * from_c), of_d / (lead * from_d)
    loading = 1.0, root * root / at.length
    dt = 2 * root / lead
    return StepTrial(predicting, originating, dt, loading, at.drains_on, at.iterations > 0)


@compiled
def next_trial(at: Stepper) -> StepTrial:
    if at.phase == _LATER_STEPS:
        return _later_trial(at)
    # Backward Euler, predicted to go on as the last period ended. Its last state is kept twice.
    ahead = at.dt / at.last_dt
    predicting, originating = (0.0, -ahead, 0.0, 1 + ahead), (0.0, 0.0, 0.0, 1.0)
    return StepTrial(predicting, originating, at.dt, (1.0, at.dt / at.length), at.drains_on, True)


@compiled
def _copy_state(steps: Steps, source: int, target: int) -> None:
    for i in each(steps.states.shape[1]):
        steps.states[target, i] = steps.states[source, i]


@compiled
def _keep(at: Stepper, steps: Steps, root: float) -> None:
    steps.owners[at.kept], steps.roots[at.kept] = at.period, root
    at.kept += 1
    at.oldest, at.older, at.old, at.now = at.older, at.old, at.now, root


@compiled
def _count(at: Stepper, step: float) -> None:
    at.attempts += 1
    at.has_failed = at.attempts > at.most_attempts or step < 1e-13 * at.now or step < 1e-20


@compiled
def _try_first(at: Stepper, steps: Steps, dt: float) -> None:
    at.phase, at.dt = _FIRST_STEP, dt
    _copy_state(steps, at.kept - 1, at.kept)
    _count(at, math.sqrt(dt))


@compiled
def _first_dt(at: Stepper) -> float:
    return min(1e-3 if at.is_sudden else 0.1, at.length)


@compiled
def _load_period(loading: LoadRows, period: int) -> None:
    periods, first, rise = loading.periods, loading.period[0], loading.period[1]
    by_stage = loading.by_stage[periods.drains_on[period]]
    blend(periods.first[period], by_stage, first)
    blend(periods.rise[period], by_stage, rise)
    for i in each(len(first)):
        first[i] += loading.standing[i]


@compiled
def _open_period(at: Stepper, loading: LoadRows, steps: Steps) -> None:
    """It starts with a step at θ = 0."""
    periods, last_dt = loading.periods, at.length - at.old * at.old
    at.period += 1
    at.length, at.is_sudden = float(periods.length[at.period]), bool(periods.sudden[at.period])
    at.drains_on = bool(periods.drains_on[at.period])
    at.last_dt = last_dt if at.period and not at.is_sudden else math.inf
    at.attempts, at.may_grow = 0, True
    _, at.older, at.old, at.now = LONG_AGO
    _load_period(loading, at.period)
    _copy_state(steps, at.kept - 1, at.kept)
    _keep(at, steps, 0.0)
    if not (at.is_sudden and loading.has_sand):
        _try_first(at, steps, _first_dt(at))
        return
    at.phase, at.dt = _AT_ONCE, _INSTANT
    _copy_state(steps, at.kept - 1, at.kept)
    cells, gain = len(loading.drained), state_in(steps.states[at.kept]).gain
    forcing = forcing_in(loading.period[0, : FORCING_ROWS * cells])
    for i in each(cells):
        gain[i] = either(loading.drained[i] > 0, forcing.stress[i] + forcing.at_faces[i], gain[i])


@compiled
def _try_later(at: Stepper, loading: LoadRows, steps: Steps, step: float) -> None:
    """The last two steps of a period share what is left of it."""
    end = math.sqrt(at.length)
    if at.now >= end:
        _open_period(at, loading, steps)
        return
    at.phase = _LATER_STEPS
    at.root = end if at.now + 1.05 * step >= end else at.now + min(step, (end - at.now) / 2)
    _count(at, step)


@compiled
def _error(at: Stepper, outcome: StepOutcome) -> float:
    """How far a step lies from its prediction, as a share of what is allowed."""
    return max(outcome.in_strain / at.allowed, outcome.in_pressure / at.allowed_pressure)


@compiled
def _accept(at: Stepper, steps: Steps, root: float, outcome: StepOutcome) -> None:
    _keep(at, steps, root)
    at.allowed = at.tolerance * (outcome.movement + at.floor)


@compiled
def _after_first(at: Stepper, steps: Steps, outcome: StepOutcome, is_solved: bool) -> float:
    """Keep the step, and give the next one's size; or else try it longer or shorter, and give 0."""
    # After a jump most of the first movement is right; in a ramp, about half of it.
    error = _error(at, outcome) * (0.125 if at.is_sudden else 1.0) if is_solved else 100.0
    if not is_solved or (error > 1 and at.dt > _INSTANT):
        at.may_grow = False
        _try_first(at, steps, at.dt * max(0.5 / (error * error), 1e-4))
        return 0.0
    if at.may_grow and error < 0.1 and at.dt < min(at.length, 1e6):
        _try_first(at, steps, min(at.dt * min(0.5 / max(error, 1e-6) ** 0.7, 100.0), at.length))
        return 0.0
    _accept(at, steps, math.sqrt(at.dt), outcome)
    return at.now * (1.0 if at.is_sudden else 0.6)


@compiled
def _after_later(at: Stepper, steps: Steps, outcome: StepOutcome, is_solved: bool) -> float:
    """Keep the step if it is good enough. Gives the next one's size."""
    step = at.root - at.now
    if not is_solved:
        return step / 4
    error = _error(at, outcome) / (_lead(at) * (at.root - max(at.oldest, 0.0)))
    if error <= _WORST_KEPT:
        _accept(at, steps, at.root, outcome)
    return step * min(max(0.85 / math.sqrt(math.sqrt(error + 1e-9)), 0.2), _GROWTH)


@compiled
def take(at: Stepper, loading: LoadRows, steps: Steps, outcome: StepOutcome) -> None:
    """Act on one iteration: go on with Newton's method, or choose the next step."""
    allowed = 3 * at.allowed if at.phase == _LATER_STEPS else at.allowed
    is_solved = outcome.left < allowed and not outcome.far
    at.iterations += 1
    if not is_solved and outcome.left < math.inf and at.iterations < _ITERATIONS:
        return
    at.iterations = 0
    if at.phase == _AT_ONCE:
        if is_solved:
            _copy_state(steps, at.kept, at.kept - 1)
        _try_first(at, steps, _first_dt(at))
        return
    if at.phase == _FIRST_STEP:
        step = _after_first(at, steps, outcome, is_solved)
    else:
        step = _after_later(at, steps, outcome, is_solved)
    if step:
        _try_later(at, loading, steps, step)


@compiled
def begin(at: Stepper, loading: LoadRows, steps: Steps) -> None:
    if at.phase == _NOT_BEGUN:
        _open_period(at, loading, steps)


@compiled
def is_short_of(at: Stepper, period: int, root: float) -> bool:
    return at.period < period or (at.period == period and at.now < root)


@compiled
def has_room(at: Stepper, steps: Steps) -> bool:
    """For the step being tried, the opening of a period, and the trial after that."""
    return at.kept + 3 <= len(steps.roots)


@Entry
def march(
    at: Stepper,
    laws: Laws,
    loading: LoadRows,
    steps: Steps,
    work: Workings,
    period: int,
    root: float,
) -> None:
    """Step as far as θ = `root` in a period, unless it fails or runs out of room."""
    begin(at, loading, steps)
    link_at_first(laws, work)
    while is_short_of(at, period, root) and has_room(at, steps) and not at.has_failed:
        states = steps.states[at.kept - PAST : at.kept + 1]
        take(at, loading, steps, iterate(laws, next_trial(at), loading.period, states, work))
