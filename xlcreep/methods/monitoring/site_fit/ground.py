"""The ground under one station once it is fitted: its multipliers, its forecast and its samples."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from xlcreep.methods.monitoring.site_fit.fit import StationFit, fit_site
from xlcreep.methods.monitoring.site_fit.gauges import Station
from xlcreep.methods.monitoring.site_fit.trials import GroundTrial, Solver, TrialOutcome
from xlcreep.methods.settlement.immediate import immediate_settlement
from xlcreep.methods.settlement.solvers import Curve
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, or_raise
from xlcreep.model.loading import Stage
from xlcreep.model.site import Site

Z_90 = float(ndtri(0.95))  # standard deviations in half of a 90% band


class Multiplier(NamedTuple):
    """With the ends of its 90% range."""

    value: float
    low: float
    high: float


def _smoothed(values: Floats) -> Floats:
    """Each with its two neighbours, which leaves a wander and takes out much of the scatter."""
    return np.convolve(np.pad(values, 1, "edge"), np.ones(3) / 3, "valid")


class Curves(NamedTuple):
    """The settlement as far as the day `until`: on the `best` ground, and `around` one near it."""

    until: float
    best: Curve
    around: Sequence[Curve]


class Ground:
    """`mean` and `covariance` are of the multipliers' logarithms, and `best` is the mean's outcome.

    The `wander`, the `scatter` and the `misfit` are those of the station's first gauge.
    """

    def __init__(self, solver: Solver, fit: StationFit, best: TrialOutcome, until: float) -> None:
        self.solver, self.station, self.best = solver, fit.station, best
        self.mean = fit.ground + fit.next_step(solver.unknowns)
        self.covariance = fit.belief.ground.covariance
        self.looseness = fit.belief.looseness
        self.wander, self.scatter = fit.belief.errors[0].wander, fit.belief.errors[0].scatter
        self.wanders = [errors.wander for errors in fit.belief.errors]  # of every gauge
        unexplained = (self.station.readings - best.readings)[self.station.parts[0]]
        self.zero = float(unexplained.mean())  # what the gauge would have read before any load
        self.misfit = unexplained - self.zero
        self._sloped_at = fit.sloped_at
        around = [outcome.curve for outcome in fit.around]
        self._curves = {self.station.site: Curves(until, best.curve, around)}

    @cached_property
    def site(self) -> Site:
        """The station's, on the best estimate of its soil."""
        return self.solver.site_on(self.mean, self.station.site)

    def multiplier(self, weights: Floats) -> Multiplier:
        """Of the unknowns, averaged with these weights."""
        middle, spread = weights @ self.mean, np.sqrt(weights @ self.covariance @ weights)
        return Multiplier(*np.exp(middle + Z_90 * spread * np.array([0, -1, 1])).tolist())

    def multipliers(self) -> dict[str, Multiplier]:
        """Of each kind, over all of the layers."""
        return {kind: self.multiplier(x) for kind, x in self.solver.unknowns.overall().items()}

    def _curves_of(self, site: Site, day: float) -> Curves:
        if site not in self._curves or self._curves[site].until < day:
            solver, until = self.solver, max(day, self._curves[self.station.site].until)
            (best,) = solver.solve([GroundTrial(site, self.mean, until)], finely=True)
            grounds = [self._sloped_at, *solver.nudged(self._sloped_at)]
            around = map(or_raise, solver.solve([GroundTrial(site, x, until) for x in grounds]))
            self._curves[site] = Curves(until, or_raise(best).curve, [x.curve for x in around])
        return self._curves[site]

    def settlement(self, site: Site, t: Floats) -> tuple[Floats, Floats]:
        """Under a `site`'s loads, with the immediate part; and its slopes, by day and unknown."""
        curves = self._curves_of(site, float(t.max(initial=0.0)))
        immediate = immediate_settlement(site, self.solver.method.depth, t, before=True)
        here, *nudged = (curve(t) for curve in curves.around)
        return curves.best(t) + immediate, self.solver.slopes(here, nudged)

    def band(self, stages: Sequence[Stage], t: Floats) -> Floats:
        """Columns of what the plate will read under these stages, and of the ends of a 90% band.

        Past the last reading it carries on from where any wander has got to, and may wander more.
        """
        read = self.station.gauges[0].record.t
        site, days = (
            replace(self.station.site, stages=stages),
            np.append(read[-1], np.maximum(t, 0)),
        )
        settlement, slopes = self.settlement(site, days)
        gains = slopes[1:] - slopes[0]
        ahead = np.clip((t - read[-1]) / np.ptp(read), 0, 1)
        variance = np.einsum("ij,jk,ik->i", gains, self.covariance, gains)
        half = Z_90 * np.sqrt(variance + self.scatter**2 + self.wander**2 * ahead)
        middle = self.zero + settlement[1:]
        if self.wander:
            middle += np.interp(t, read, _smoothed(self.misfit))
        band = np.column_stack([middle, middle - half, middle + half])
        return np.where((t >= 0)[:, None], band, np.nan)


def calibrated(
    solver: Solver, stations: Sequence[Station], until: float
) -> list[Ground | InputError]:
    """Each station's ground, or why it has none. Most questions will end by the day `until`."""
    fits = fit_site(solver, stations, until)
    sound = [fit for fit in fits if not fit.error]
    trials = [fit.trial(fit.ground + fit.next_step(solver.unknowns), until) for fit in sound]
    best = dict(zip(sound, solver.solve(trials, finely=True), strict=True))
    outcomes = (best.get(fit) or InputError(fit.error) for fit in fits)
    return [
        outcome if isinstance(outcome, InputError) else Ground(solver, fit, outcome, until)
        for fit, outcome in zip(fits, outcomes, strict=True)
    ]
