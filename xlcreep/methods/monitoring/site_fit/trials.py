"""Solving a station's design on trial grounds, many at once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from xlcreep.methods.design.service import allowance_in
from xlcreep.methods.monitoring.site_fit.gauges import Station
from xlcreep.methods.monitoring.site_fit.unknowns import Unknowns
from xlcreep.methods.settlement.batch import Ask, answered
from xlcreep.methods.settlement.coupled.solution import CoupledSolution
from xlcreep.methods.settlement.solvers import Curve
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, attempt
from xlcreep.model.site import Method, Site

_NUDGE = 0.1  # of each spread: enough to stand clear of the solver's own unevenness
# The fineness of a trial's mesh and steps, against the usual. A coarse mesh errs smoothly, and a
# fine solve takes that out; coarse steps would err unevenly, and spoil the slopes.
_TRIAL_MESH, _TRIAL_STEPS = 0.2, 0.55


class GroundTrial(NamedTuple):
    """A `site` on another `ground`, solved as far as the day `until`, and read by a `station`."""

    site: Site
    ground: Floats
    until: float
    station: Station | None = None


class TrialOutcome(NamedTuple):
    """What the station's gauges would read, and the settlement by day.

    `allowance` is for the creep that returns after an unloading, by the trial's last day.
    """

    readings: Floats
    curve: Curve
    allowance: float


def _outcomes(
    trials: Sequence[GroundTrial], finely: bool, solution: CoupledSolution
) -> list[TrialOutcome]:
    until = max(trial.until for trial in trials)
    curve, allowance = solution.curve(until), allowance_in(solution, until) if finely else np.nan
    return [
        TrialOutcome(
            trial.station.read(solution) if trial.station else np.empty(0), curve, allowance
        )
        for trial in trials
    ]


@dataclass(frozen=True)
class Solver:
    unknowns: Unknowns
    method: Method

    def site_on(self, ground: Floats, site: Site) -> Site:
        return replace(site, profile=self.unknowns.profile_of(ground))

    def nudged(self, ground: Floats) -> list[Floats]:
        """The ground with each multiplier raised in turn."""
        return list(ground + np.diag(_NUDGE * self.unknowns.spreads))

    def slopes(self, here: Floats, nudged: Sequence[Floats]) -> Floats:
        """By value and unknown, from some values on a ground and on each `nudged` from it."""
        return (np.column_stack(nudged) - here[:, None]) / (_NUDGE * self.unknowns.spreads)

    def solve(
        self, trials: Sequence[GroundTrial], finely: bool = False
    ) -> list[TrialOutcome | InputError]:
        """On a coarse mesh, unless `finely`. Stations with one ground and site share a solve."""
        sharing: dict[tuple[Site, bytes], list[int]] = defaultdict(list)
        for n, trial in enumerate(trials):
            sharing[trial.site, trial.ground.tobytes()].append(n)
        found: dict[int, TrialOutcome | InputError] = {}
        asks, asked_for = [], []
        for numbers in sharing.values():
            alike = [trials[n] for n in numbers]
            site = attempt(self.site_on, alike[0].ground, alike[0].site)
            if isinstance(site, InputError):
                found |= dict.fromkeys(numbers, site)
            else:
                asks.append(
                    Ask(site, max(x.until for x in alike), partial(_outcomes, alike, finely))
                )
                asked_for.append(numbers)
        solve = partial(CoupledSolution, t0=self.method.t0, depth=self.method.depth)
        if not finely:
            solve = partial(solve, refinement=_TRIAL_MESH, in_time=_TRIAL_STEPS)
        for numbers, answer in zip(asked_for, answered(asks, solve), strict=True):
            for place, n in enumerate(numbers):
                found[n] = answer if isinstance(answer, InputError) else answer[place]
        return [found[n] for n in range(len(trials))]
