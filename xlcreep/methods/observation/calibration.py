"""Multipliers on a design's soil that fit it to the readings, and a forecast with its band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations

import numpy as np
from scipy.optimize import least_squares

from xlcreep.methods.checks import soil_notes
from xlcreep.methods.fitting import need_points, student
from xlcreep.methods.observation.asaoka import below_measured
from xlcreep.methods.solvers import SOLVERS
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage, pressure
from xlcreep.model.record import Record
from xlcreep.model.site import Method, Site
from xlcreep.model.soil import ISOTACHES, Layer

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
_STEP = 0.02  # in ln; wide enough to step over the coupled solver's own small errors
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

    def __call__(self, x: Floats, t: Floats) -> Floats:
        site = replace(self.site, profile=replace(self.site.profile, layers=self.layers(x)))
        return SOLVERS[self.solver](site, self.method).settlement(t)

    def slopes(self, x: Floats, t: Floats) -> Floats:
        steps = _STEP * np.eye(len(x))
        return np.column_stack([(self(x + h, t) - self(x - h, t)) / (2 * _STEP) for h in steps])


@dataclass(frozen=True)
class Calibration:
    """`x` and `covariance` are of the multipliers' logarithms."""

    scaled: _Scaled
    x: Floats
    covariance: Floats
    scatter: float
    reach: float  # standard errors in half of the 90% band
    warnings: list[str]

    def multipliers(self) -> dict[str, tuple[float, float, float]]:
        """Each multiplier, with the ends of its 90% range."""
        half = self.reach * np.sqrt(np.diag(self.covariance))
        ranges = np.exp([self.x, self.x - half, self.x + half]).T.tolist()
        return {name: (a, b, c) for name, (a, b, c) in zip(self.scaled.names, ranges, strict=True)}

    def curve(self, t: Floats) -> Floats:
        return self.scaled(self.x, np.maximum(t, 0))

    def under(self, stages: Sequence[Stage], t: Floats) -> Floats:
        """The calibrated soil's settlement under other stages."""
        loaded = replace(self.scaled, site=replace(self.scaled.site, stages=stages))
        return loaded(self.x, np.maximum(t, 0))

    def forecast(self, t: Floats) -> Floats:
        """Columns of the fitted settlement and of the lower and upper ends of its 90% band."""
        middle, slopes = self.scaled(self.x, t), self.scaled.slopes(self.x, t)
        half = self.reach * np.sqrt(np.einsum("ij,jk,ik->i", slopes, self.covariance, slopes))
        return np.column_stack([middle, middle - half, middle + half])


@lru_cache(maxsize=16)
def calibrate(
    site: Site, method: Method, record: Record, solver: str = "B", names: tuple[str, ...] = ()
) -> Calibration:
    """Fit the named multipliers (default: all that the soil has) to readings in metres."""
    layers = site.profile.layers
    present = [n for n, ps in MULTIPLIERS.items() if any(getattr(x, p) for x in layers for p in ps)]
    for name in set(names) - set(present):
        raise InputError(f"{name} cannot be fitted: no layer has it; expected {', '.join(present)}")
    scaled = _Scaled(site, method, solver, tuple(n for n in present if n in (names or present)))
    size = len(scaled.names)
    since = np.flatnonzero(record.t >= 0)
    need_points(len(since), size + 3, "readings from day 0 on")
    used = since[:: -math.ceil(len(since) / _MOST_READINGS)][::-1]
    t, s = record.t[used], record.s[used]
    _check_scale(scaled(np.zeros(size), t), s)
    widest = np.log([_WIDEST[name] for name in scaled.names])
    for i, name in enumerate(scaled.names):  # an isotache b or c cannot pass 1
        natural = [getattr(x, p) or 0 for x in layers for p in MULTIPLIERS[name] if p in ISOTACHES]
        if max(natural, default=0):
            widest[i] = min(widest[i], max(-math.log(max(natural)) - 2 * _STEP, _STEP))

    def search(x: Floats, pull: float) -> Floats:
        return least_squares(
            lambda x: np.append(scaled(x, t) - s, pull * x),
            x,
            lambda x: np.vstack([scaled.slopes(x, t), pull * np.eye(size)]),
            bounds=(-widest, widest),
            xtol=1e-4,
            ftol=1e-5,
            gtol=1e-14,
            max_nfev=30,
        ).x

    # The prior's weight depends on the scatter, which the fit has yet to find.
    x: Floats = np.zeros(size)
    noise = 0.02 * float(np.ptp(s))
    for _ in range(4):
        x, assumed = search(x, noise / _PRIOR), noise
        residuals = s - scaled(x, t)
        noise = max(math.sqrt(residuals @ residuals / (len(t) - size)), 1e-6 * float(np.ptp(s)))
        if abs(noise / assumed - 1) < 0.2:
            break
    # Residuals that run in waves hold less information than their number suggests.
    serial = float(residuals[1:] @ residuals[:-1]) / max(float(residuals @ residuals), 1e-300)
    waves = serial > 2 / math.sqrt(len(t))
    inflation = min((1 + serial) / (1 - serial), len(t) / 2) if waves else 1.0
    slopes = scaled.slopes(x, t)
    covariance = np.linalg.inv(
        slopes.T @ slopes / (noise**2 * inflation) + np.eye(size) / _PRIOR**2
    )
    notes = _doubts(scaled.names, x, covariance, widest)
    for i, (before, after) in enumerate(zip(layers, scaled.layers(x), strict=True)):
        if not list(soil_notes(before)):
            notes += [f"once calibrated, in layer {i + 1} {note}" for note in soil_notes(after)]
    if all(min(pressure(stage), stage.vacuum, stage.drawdown) >= 0 for stage in site.stages):
        century = float(scaled(x, t[-1:] + 36_500)[0])
        notes += below_measured("the calibrated settlement a century on", century, record)
    if noise > _POOR_FIT * np.ptp(s):
        notes.append(f"the fit is poor: the readings scatter by {noise:.3f} m about it")
    if waves and noise > 0.005 * np.ptp(s):
        notes.append(
            "the readings wander from the fitted curve in long runs, so the design does not "
            "quite describe them; the band is widened, but cannot cover a wrong model"
        )
    freedom = max(len(t) / inflation - size, 3)
    return Calibration(scaled, x, covariance, noise, student(0.95, freedom), notes)


def _check_scale(designed: Floats, measured: Floats) -> None:
    most, expected = float(measured.max()), float(designed.max())
    if np.ptp(measured) <= 0 or not 0 < expected / 50 < most < expected * 50:
        raise InputError(
            f"the readings reach {most:g} where the design gives {expected:.3g} m; expected "
            "readings in metres, on the design's own days"
        )


def _doubts(names: Sequence[str], x: Floats, covariance: Floats, widest: Floats) -> list[str]:
    errors = np.sqrt(np.diag(covariance))
    notes = []
    for i, j in combinations(range(len(names)), 2):
        correlation = covariance[i, j] / (errors[i] * errors[j])
        if abs(correlation) > _TWINS and max(errors[i], errors[j]) > _LOOSE:
            notes.append(
                f"the readings cannot tell {names[i]} from {names[j]} (correlation "
                f"{correlation:+.3f}); trust the forecast's band more than either multiplier"
            )
    for name, value, error, most in zip(names, x, errors, widest, strict=True):
        if abs(value) > 0.99 * most:
            notes.append(
                f"the {name} multiplier ran to its limit ({math.exp(value):.3g}); the design does "
                "not fit"
            )
        elif error > _PRIOR / 2:
            notes.append(f"the readings hardly fix the {name} multiplier")
    return notes
