"""Fitting every station's ground at once, by Gauss and Newton's method."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from xlcreep.methods.monitoring.site_fit.belief import (
    Belief,
    Information,
    Lines,
    believed,
    site_without_each,
)
from xlcreep.methods.monitoring.site_fit.gauges import Station
from xlcreep.methods.monitoring.site_fit.trials import GroundTrial, Solver, TrialOutcome
from xlcreep.methods.monitoring.site_fit.unknowns import Unknowns
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.progress import tell_progress

# Distances are in spreads, by the multiplier that moves most.
_LONGEST_STEP = 1.5
_SETTLED = 0.35  # a shorter step is left to the straight lines
_STALE = 0.8  # slopes that were taken further away are taken again
_STEPS_ON_OLD_SLOPES = 3  # new slopes cost a solve for each multiplier, and a step only one
_MOST_ROUNDS = 20
_AT_ONCE = 40  # trials between two signs of progress


@dataclass(eq=False)
class StationFit:
    """One station on the way to its fit. `ground` is the last tried, and `here` its outcome.

    The `slopes` of its readings come from the outcomes `around` the ground `sloped_at`, of which
    the first is that ground's own. `bias` is what a fine mesh adds to the readings.
    """

    station: Station
    ground: Floats
    here: TrialOutcome = field(init=False)
    belief: Belief = field(init=False)
    of_the_site: Information | None = None
    slopes: Floats = field(init=False)
    sloped_at: Floats = field(init=False)
    around: list[TrialOutcome] = field(default_factory=list)
    bias: Floats | float = 0.0
    steps: int = 0  # since the slopes were taken
    last_step: Floats | float = 0.0
    reach: float = _LONGEST_STEP
    settled: bool = False
    error: str = ""

    def trial(self, ground: Floats, until: float = 0.0) -> GroundTrial:
        return GroundTrial(
            self.station.site, ground, max(until, self.station.last_day), self.station
        )

    def next_step(self, unknowns: Unknowns) -> Floats:
        """Towards what is believed, and no further than the `reach`."""
        step = unknowns.possible(self.belief.ground.mean) - self.ground
        return step / max(np.abs(step / unknowns.spreads).max() / self.reach, 1.0)

    def as_lines(self) -> list[Lines]:
        """No account of the errors may claim a closer fit than has been reached.

        So a fit that is still far off takes its readings loosely, and is not led astray by them.
        """
        misfit = self.station.readings - self.bias - self.here.readings
        readings = misfit + self.slopes @ self.ground
        return [
            Lines(self.slopes[part], readings[part], gauge.accounts(misfit[part]))
            for gauge, part in zip(self.station.gauges, self.station.parts, strict=True)
        ]


def _solved(solver: Solver, trials: Sequence[GroundTrial]) -> list[TrialOutcome | InputError]:
    """A few at a time, but for those that may share a solve."""
    if len({trial.ground.tobytes() for trial in trials}) <= _AT_ONCE:
        return solver.solve(trials)
    outcomes = []
    for first in range(0, len(trials), _AT_ONCE):
        tell_progress("fitting the ground, trials", first, len(trials))
        outcomes += solver.solve(trials[first : first + _AT_ONCE])
    return outcomes


def _take_slopes(solver: Solver, fits: Sequence[StationFit], until: float) -> None:
    trials = [
        fit.trial(ground, until)
        for fit in fits
        for ground in (fit.ground, *solver.nudged(fit.ground))
    ]
    outcomes, each = _solved(solver, trials), len(solver.unknowns.each) + 1
    for n, fit in enumerate(fits):
        own = outcomes[n * each : (n + 1) * each]
        fit.around = [outcome for outcome in own if isinstance(outcome, TrialOutcome)]
        if len(fit.around) < each:
            fit.error = str(next(x for x in own if isinstance(x, InputError)))
            continue
        fit.here, *nudged = fit.around
        fit.slopes = solver.slopes(fit.here.readings, [outcome.readings for outcome in nudged])
        fit.sloped_at, fit.steps = fit.ground, 0


def _believe(fits: Sequence[StationFit], design: Floats) -> None:
    told = [fit.of_the_site for fit in fits]
    for fit, site in zip(fits, site_without_each(told, design), strict=True):
        fit.belief = believed(fit.as_lines(), site, design)
        fit.of_the_site = fit.belief.of_the_site


def _step(solver: Solver, fits: Sequence[StationFit]) -> None:
    spreads = solver.unknowns.spreads
    trials = [fit.trial(fit.ground + fit.next_step(solver.unknowns)) for fit in fits]
    for fit, trial, outcome in zip(fits, trials, _solved(solver, trials), strict=True):
        fit.steps += 1
        if isinstance(outcome, InputError):
            fit.error = str(outcome)
            continue
        step = trial.ground - fit.ground
        # A step that turns back has overshot, so the next must be shorter.
        turns_back = (step / spreads) @ (fit.last_step / spreads) < 0
        length = float(np.abs(step / spreads).max())
        fit.reach = max(length / 2, _SETTLED) if turns_back else min(2 * fit.reach, _LONGEST_STEP)
        fit.last_step = step
        if not fit.sloped_at.any():  # the design's own slopes, which Broyden's update corrects
            missed = outcome.readings - fit.here.readings - fit.slopes @ step
            along = step / spreads**2
            fit.slopes = fit.slopes + np.outer(missed, along) / (along @ step)
        fit.ground, fit.here = trial.ground, outcome


def _remove_bias(solver: Solver, fits: Sequence[StationFit]) -> None:
    trials = [fit.trial(fit.ground) for fit in fits]
    for fit, outcome in zip(fits, solver.solve(trials, finely=True), strict=True):
        if isinstance(outcome, TrialOutcome):
            fit.bias = outcome.readings - fit.here.readings


def _is_near(fit: StationFit, unknowns: Unknowns) -> bool:
    """Whether what is believed lies so close that straight lines will do for the last step."""
    step = unknowns.possible(fit.belief.ground.mean) - fit.ground
    in_readings = (fit.slopes @ step)[fit.station.parts[0]].std()
    is_short = np.abs(step / unknowns.spreads).max() < _SETTLED
    return bool(is_short and in_readings < fit.belief.errors[0].scatter / 2)


def _is_stale(fit: StationFit, unknowns: Unknowns) -> bool:
    return bool(np.abs((fit.ground - fit.sloped_at) / unknowns.spreads).max() > _STALE)


def fit_site(solver: Solver, stations: Sequence[Station], until: float) -> list[StationFit]:
    """A station that cannot be fitted has an `error`. The others' slopes reach the day `until`."""
    unknowns, design = solver.unknowns, solver.unknowns.covariance
    fits = [StationFit(station, np.zeros(len(design))) for station in stations]

    def sound() -> list[StationFit]:
        return [fit for fit in fits if not fit.error]

    _take_slopes(solver, fits, until)
    _remove_bias(solver, sound())
    for _ in range(_MOST_ROUNDS):
        _believe(sound(), design)
        stepping, sloping = [], []
        for fit in (fit for fit in sound() if not fit.settled):
            is_near = _is_near(fit, unknowns)
            if is_near and not _is_stale(fit, unknowns):
                fit.settled = True
            elif is_near or fit.steps >= _STEPS_ON_OLD_SLOPES:
                sloping.append(fit)
            else:
                stepping.append(fit)
        if not (stepping or sloping):
            break
        _take_slopes(solver, sloping, until)
        _step(solver, stepping)
    _remove_bias(solver, sound())
    _believe(sound(), design)
    return fits
