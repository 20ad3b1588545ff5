"""Three multipliers on a design's soil that fit one plate, by any method: a check by hand.

The decision rests on `methods/monitoring/site_fit/`, which fits a whole site layer by layer.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from xlcreep.methods.checks.site import soil_notes
from xlcreep.methods.monitoring.observation.asaoka import below_measured
from xlcreep.methods.numerics.fitting import need_points, student
from xlcreep.methods.settlement.batch import answered, settlement_of
from xlcreep.methods.settlement.solvers import SOLVERS, rough
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, or_raise
from xlcreep.model.findings import Finding, warning
from xlcreep.model.loading import unloads
from xlcreep.model.memory import remembered
from xlcreep.model.record import Record
from xlcreep.model.site import Method, Site
from xlcreep.model.soil import ISOTACHES, Layer
from xlcreep.words.measures import MOVEMENT
from xlcreep.words.phrases import say

# The layer properties that each multiplier scales.
MULTIPLIERS = {
    "compressibility": ("Cc", "Ce", "mv", "isotache_a", "isotache_b"),
    "permeability": ("kv", "kh", "cv", "ch"),
    "creep": ("Ca", "isotache_c"),
}
_WIDEST = {"compressibility": 10.0, "permeability": 1000.0, "creep": 30.0}
# A design is seldom out by more than tenfold. This weak prior, in ln, keeps the band finite
# where the readings say nothing.
_PRIOR = math.log(10) / 2
_STEP = 0.04  # in ln; wide enough to step over the coupled solver's own small errors
_LONGEST_STEP, _FRESH = 1.0, 0.25  # in ln: of one step, and of all steps on the same slopes
_MOST_STEPS = 20
_MOST_READINGS = 500  # a logger's record is thinned evenly to this many
_POOR_FIT = 0.03  # scatter as a share of the movement
_TWINS = 0.95
_LOOSE = 0.1


@dataclass(frozen=True)
class _Scaled:
    """Settlement as a function of the multipliers' logarithms."""

    site: Site
    method: Method
    solver: str
    names: tuple[str, ...]

    def layers(self, x: Floats) -> list[Layer]:
        factors = {
            p: math.exp(v) for n, v in zip(self.names, x, strict=True) for p in MULTIPLIERS[n]
        }
        return [
            replace(
                layer, **{p: getattr(layer, p) * f for p, f in factors.items() if getattr(layer, p)}
            )
            for layer in self.site.profile.layers
        ]

    def _site(self, x: Floats) -> Site:
        return replace(self.site, profile=replace(self.site.profile, layers=self.layers(x)))

    def __call__(self, x: Floats, t: Floats) -> Floats:
        return SOLVERS[self.solver](self._site(x), self.method).settlement(t)

    def roughly(self, x: Floats, t: Floats) -> Floats:
        return rough(self.solver, self._site(x), self.method).settlement(t)

    def slopes(self, x: Floats, t: Floats) -> Floats:
        asks = (settlement_of(self._site(x + h), t) for h in (0, *_STEP * np.eye(len(x))))
        found = answered(asks, lambda site: rough(self.solver, site, self.method))
        here, *stepped = map(or_raise, found)
        return (np.column_stack(stepped) - here[:, None]) / _STEP


class _Search:
    """Gauss and Newton's method, with the prior weighted by the scatter that each step leaves."""

    def __init__(self, scaled: _Scaled, t: Floats, s: Floats, widest: Floats) -> None:
        self._scaled, self._t, self._s, self._widest = scaled, t, s, widest
        self._least_noise = 1e-6 * float(np.ptp(s))
        self.slopes: Floats = np.empty(0)
        self.sloped_at: Floats = np.empty(0)

    def noise(self, residuals: Floats) -> float:
        freedom = len(residuals) - len(self._widest)
        return max(math.sqrt(residuals @ residuals / freedom), self._least_noise)

    def _step(self, x: Floats, residuals: Floats) -> tuple[Floats, float]:
        """The step, and the prior's weight. A multiplier that presses on its limit stays there."""
        step, free = np.zeros_like(x), np.ones(len(x), dtype=bool)
        for _ in range(3):
            pull = self.noise(residuals - self.slopes @ step) / _PRIOR
            terms = np.vstack([self.slopes, pull * np.eye(len(x))]) * free
            step = np.linalg.lstsq(terms, np.append(residuals, -pull * x), rcond=None)[0]
            free &= (np.abs(x) < self._widest - 1e-9) | (step * x <= 0)
        step *= min(1.0, _LONGEST_STEP / max(np.abs(step).max(), 1e-12))
        return np.clip(x + step, -self._widest, self._widest) - x, pull

    def descend(
        self, x: Floats, curve: Callable[[Floats, Floats], Floats], close: float
    ) -> tuple[Floats, Floats]:
        """Until a step is shorter than `close`, or within the scatter; with the residuals."""
        residuals, stale = self._s - curve(x, self._t), 0.0 if self.slopes.size else np.inf
        for _ in range(_MOST_STEPS):
            if stale > _FRESH:
                self.slopes, self.sloped_at, stale = self._scaled.slopes(x, self._t), x, 0.0
            step, pull = self._step(x, residuals)
            if (
                np.abs(step).max() < close
                or np.linalg.norm(self.slopes @ step) < 0.3 * pull * _PRIOR
            ):
                break
            for _ in range(4):
                trial = self._s - curve(x + step, self._t)
                if (
                    trial @ trial + pull**2 * (x + step) @ (x + step)
                    < residuals @ residuals + pull**2 * x @ x
                ):
                    break
                step = step / 3
            else:
                if not stale:
                    break
                stale = np.inf
                continue
            x, residuals, stale = x + step, trial, stale + np.abs(step).max()
        return x, residuals


@dataclass(frozen=True)
class Calibration:
    """`x` and `covariance` are of the multipliers' logarithms."""

    scaled: _Scaled
    x: Floats
    sloped_at: Floats  # near x: where the covariance's slopes were taken, so the band's are too
    covariance: Floats
    scatter: float
    reach: float  # standard errors in half of the 90% band
    doubts: list[Finding]  # that the forecast's band already allows for
    warnings: list[Finding]

    def multipliers(self) -> dict[str, tuple[float, float, float]]:
        """Each multiplier, with the ends of its 90% range."""
        half = self.reach * np.sqrt(np.diag(self.covariance))
        ranges = np.exp([self.x, self.x - half, self.x + half]).T.tolist()
        return {name: (a, b, c) for name, (a, b, c) in zip(self.scaled.names, ranges, strict=True)}

    def curve(self, t: Floats) -> Floats:
        return self.scaled(self.x, np.maximum(t, 0))

    def forecast(self, t: Floats) -> Floats:
        """Columns of the fitted settlement and of the lower and upper ends of its 90% band."""
        middle, slopes = self.scaled(self.x, t), self.scaled.slopes(self.sloped_at, t)
        half = self.reach * np.sqrt(np.einsum("ij,jk,ik->i", slopes, self.covariance, slopes))
        return np.column_stack([middle, middle - half, middle + half])


@remembered(16)
def calibrate(
    site: Site,
    method: Method,
    record: Record,
    solver: str = "B",
    names: tuple[str, ...] = (),
) -> Calibration:
    """Fit the named multipliers (default: all that the soil has) to readings in metres."""
    layers = site.profile.layers
    present = [n for n, ps in MULTIPLIERS.items() if any(getattr(x, p) for x in layers for p in ps)]
    for name in set(names) - set(present):
        raise InputError(
            f"{name} cannot be fitted: no layer has it", expected=f"{', '.join(present)}"
        )
    scaled = _Scaled(site, method, solver, tuple(n for n in present if n in (names or present)))
    size = len(scaled.names)
    since = np.flatnonzero(record.t >= 0)
    need_points(len(since), size + 3, "readings from day 0 on")
    used = since[:: -math.ceil(len(since) / _MOST_READINGS)][::-1]
    t, s = record.t[used], record.s[used]
    check_scale(scaled.roughly(np.zeros(size), t), s)
    widest = np.log([_WIDEST[name] for name in scaled.names])
    for i, name in enumerate(scaled.names):  # an isotache b or c cannot pass 1
        natural = [getattr(x, p) or 0 for x in layers for p in MULTIPLIERS[name] if p in ISOTACHES]
        if max(natural, default=0):
            widest[i] = min(widest[i], max(-math.log(max(natural)) - 2 * _STEP, _STEP))

    search = _Search(scaled, t, s, widest)
    x = search.descend(np.zeros(size), scaled.roughly, 0.02)[0]
    x, residuals = search.descend(x, scaled, 0.001)
    noise = search.noise(residuals)
    # Residuals that run in waves hold less information than their number suggests.
    serial = float(residuals[1:] @ residuals[:-1]) / max(float(residuals @ residuals), 1e-300)
    waves = serial > 2 / math.sqrt(len(t))
    inflation = min((1 + serial) / (1 - serial), len(t) / 2) if waves else 1.0
    slopes = search.slopes
    covariance = np.linalg.inv(
        slopes.T @ slopes / (noise**2 * inflation) + np.eye(size) / _PRIOR**2
    )
    doubts, notes = _doubts(scaled.names, x, covariance, widest), []
    for i, (before, after) in enumerate(zip(layers, scaled.layers(x), strict=True)):
        if not list(soil_notes(before)):
            notes += [x.of(f"once calibrated, layer {i + 1}") for x in soil_notes(after)]
    if not any(map(unloads, site.stages)):
        century = float(scaled(x, t[-1:] + 36_500)[0])
        notes += below_measured("the calibrated settlement a century on", century, record)
    if noise > _POOR_FIT * np.ptp(s):
        notes.append(
            warning(
                "poor_fit",
                say("the fit is poor: the readings scatter by {:.3f} about it", MOVEMENT.of(noise)),
            )
        )
    if waves and noise > 0.005 * np.ptp(s):
        doubts.append(
            warning(
                "readings_wander",
                "the readings wander from the fitted curve in long runs, so the design does not "
                "quite describe them; the band is widened, but cannot cover a wrong model",
            )
        )
    freedom = max(len(t) / inflation - size, 3)
    return Calibration(
        scaled, x, search.sloped_at, covariance, noise, student(0.95, freedom), doubts, notes
    )


def check_scale(designed: Floats, measured: Floats) -> None:
    most, expected = float(measured.max()), float(designed.max())
    if np.ptp(measured) <= 0 or not 0 < expected / 50 < most < expected * 50:
        raise InputError(
            say(
                "the readings reach {:g} where the design gives {:.3g}", most, MOVEMENT.of(expected)
            ),
            expected="readings in metres, on the design's own days",
        )


def _doubts(names: Sequence[str], x: Floats, covariance: Floats, widest: Floats) -> list[Finding]:
    errors = np.sqrt(np.diag(covariance))
    notes = []
    for i, j in combinations(range(len(names)), 2):
        correlation = covariance[i, j] / (errors[i] * errors[j])
        if abs(correlation) > _TWINS and max(errors[i], errors[j]) > _LOOSE:
            notes.append(
                warning(
                    "multipliers_alike",
                    f"the readings cannot tell {names[i]} from {names[j]} (correlation "
                    f"{correlation:+.3f})",
                    "trust the forecast's band more than either multiplier",
                )
            )
    for name, value, error, most in zip(names, x, errors, widest, strict=True):
        if abs(value) > 0.99 * most:
            notes.append(
                warning(
                    "multiplier_at_limit",
                    f"the {name} multiplier ran to its limit ({math.exp(value):.3g}); the design "
                    "does "
                    "not fit",
                )
            )
        elif error > _PRIOR / 2:
            notes.append(
                warning("multiplier_loose", f"the readings hardly fix the {name} multiplier")
            )
    return notes
