"""Asaoka's (1978) observational method, and the hyperbolic method as a second opinion."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from xlcreep.consolidation.radial import radial_rate
from xlcreep.methods.numerics.fitting import covariance, fit_line, need_points, student
from xlcreep.model.arrays import Floats, Values
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, warning
from xlcreep.model.limits import check_limit
from xlcreep.model.record import Record
from xlcreep.model.treatments.drains import Drains
from xlcreep.words.phrases import Quoted, say

FEWEST = 4
_STEPS = 10  # about this many intervals by default: many short ones let noise flatten the line
_SLOWED = 0.8  # the rate must have fallen at least to this share across the readings
_SURE = 0.9  # how sure the slowing must be, given the scatter
_SURE_OF_BEND = 0.975
_RELIABLE_DEGREE = 0.6
_STEADY = 0.10


@dataclass(frozen=True)
class Asaoka:
    """s(i) = β0 + β1·s(i − 1) through the readings `s`, resampled at the times `t`."""

    t: Floats
    s: Floats
    intercept: float
    slope: float
    r_squared: float

    @property
    def interval(self) -> float:
        return float(self.t[1] - self.t[0])

    @property
    def final(self) -> float:
        return self.intercept / (1 - self.slope)

    @property
    def rate(self) -> float:
        """λ in s = SF − A·exp(−λ·t)."""
        return -math.log(self.slope) / self.interval

    @property
    def remaining(self) -> float:
        """The best fit of SF − s at the first time."""
        decay = np.exp(-self.rate * (self.t - self.t[0]))
        return float(decay @ (self.final - self.s) / (decay @ decay))

    def curve(self, t: Floats) -> Floats:
        """The fitted settlement; NaN before the start, where the fit does not hold."""
        elapsed = np.where(t >= self.t[0], t - self.t[0], np.nan)
        return self.final - self.remaining * np.exp(-self.rate * elapsed)


def default_start(record: Record) -> float:
    """When half of the measured movement was done: one exponential holds from about then."""
    halfway = int(np.argmax(record.s >= (record.s[0] + record.s[-1]) / 2))
    return float(record.t[max(0, min(halfway, len(record.t) - 2 * FEWEST))])


def _start(record: Record, start: float | None) -> float:
    need_points(len(record.t), FEWEST, "readings")
    start = default_start(record) if start is None else max(start, float(record.t[0]))
    need_points(int((record.t >= start).sum()), FEWEST, f"readings from time {start:g} on")
    return start


def asaoka(record: Record, start: float | None = None, interval: float | None = None) -> Asaoka:
    start = _start(record, start)
    span = float(record.t[-1] - start)
    if interval is None:
        gap = float(np.median(np.diff(record.t[record.t >= start])))
        interval = gap * max(1, math.floor(span / gap / _STEPS))
        if abs(span / gap - round(span / gap)) > 1e-6:  # irregular readings: end on the last
            interval = span / max(FEWEST - 1, round(span / interval))
    steps = math.floor(span / interval + 1e-9)
    check_limit("readings", steps)
    if steps < FEWEST - 1:
        raise InputError(
            say(
                "{interval}, which gives too few steps ({steps}) in the {span:g} days from the "
                "start",
                interval=Quoted("interval", interval),
                steps=steps,
                span=span,
            ),
            expected=f"at most {span / (FEWEST - 1):.4g}",
        )
    t = start + interval * np.arange(steps + 1)
    # A shape-preserving curve cuts fewer corners between sparse readings than straight lines do.
    s = PchipInterpolator(record.t, record.s)(t)
    line = fit_line(s[:-1], s[1:], "the settlement")
    # Points that interpolation adds between readings are no further evidence.
    evidence = min(steps, int((record.t >= start).sum()) - 1)
    doubt = student(_SURE, evidence - 2) * line.slope_error * math.sqrt(steps / evidence)
    if line.slope + doubt >= 1 or line.slope > _SLOWED ** (1 / steps):
        raise InputError(
            f"the record is not yet slowing down: from time {start:g} Asaoka's slope is "
            f"{line.slope:.3f} ± {doubt:.3f}",
            expected="clearly under 1. Wait for more readings, or start after the last fill",
        )
    if line.slope <= 0:
        raise InputError(
            f"from time {start:g} the readings only scatter (Asaoka's slope is {line.slope:.3f})",
            expected="a slope between 0 and 1. Try an earlier start or a shorter interval",
        )
    return Asaoka(t, s, line.intercept, line.slope, line.r_squared)


def sensitivity(record: Record, fit: Asaoka) -> tuple[list[float], list[float]]:
    """Final settlements with half to twice the interval, and with the start up to halfway on."""
    start, span = float(fit.t[0]), float(record.t[-1] - fit.t[0])

    def finals(trials: list[tuple[float, float]]) -> list[float]:
        found = [fit.final]
        for trial in trials:
            with suppress(InputError):
                found.append(asaoka(record, *trial).final)
        return found

    return (
        finals([(start, fit.interval * x) for x in (0.5, 0.75, 1.5, 2)]),
        finals([(start + span * x, fit.interval) for x in (0.125, 0.25, 0.375, 0.5)]),
    )


def below_measured(name: str, final: float, record: Record) -> list[Finding]:
    """The warning owed whenever a final settlement is less than a reading."""
    most = float(record.s.max())
    if final >= most - 1e-9 * abs(most):
        return []
    what = say(
        "{name} ({final:.4g}) is below what has already been measured ({most:.4g}): creep, "
        "scatter or unloading is at work",
        name=name,
        final=record.measure.of(final),
        most=record.measure.of(most),
    )
    return [warning("below_measured", what)]


def _doubts(name: str, final: float, record: Record) -> list[Finding]:
    """Warnings for a final settlement that is under the readings, or far beyond them."""
    notes = below_measured(name, final, record)
    if record.s[-1] < _RELIABLE_DEGREE * final:
        notes.append(
            warning(
                "little_reached",
                f"only {record.s[-1] / final:.0%} of {name} is reached; under 60% it is unreliable",
            )
        )
    return notes


def cautions(record: Record, fit: Asaoka) -> list[Finding]:
    notes = _doubts("Asaoka's final settlement", fit.final, record)
    for what, finals in zip(("interval", "start"), sensitivity(record, fit), strict=True):
        if max(finals) - min(finals) > _STEADY * abs(fit.final):
            notes.append(
                warning(
                    f"moves_with_{what}",
                    say(
                        "the final settlement moves from {} with the {}",
                        record.measure.between(min(finals), max(finals), ".4g"),
                        what,
                    ),
                )
            )
    return notes


def vertical_coefficient(rate: Values, drainage_path: float) -> Values:
    """cv = 4·d²·λ/π², from the first term of Terzaghi's series."""
    return 4 * drainage_path**2 * rate / math.pi**2


def radial_coefficient(rate: Values, drains: Drains) -> Values:
    """ch = λ·re²·μ/2, with all of the flow put down to the drains."""
    return rate / radial_rate(drains)


@dataclass(frozen=True)
class Hyperbola:
    """(t − t1)/(s − s1) = intercept + slope·(t − t1), from the reading (t1, s1)."""

    start: float
    first: float
    intercept: float
    slope: float
    r_squared: float

    @property
    def final(self) -> float:
        return self.first + 1 / self.slope

    def curve(self, t: Floats) -> Floats:
        elapsed = np.where(t >= self.start, t - self.start, np.nan)
        return self.first + elapsed / (self.intercept + self.slope * elapsed)


def hyperbola_cautions(record: Record, fit: Hyperbola) -> list[Finding]:
    return _doubts("the hyperbola's limit", fit.final, record)


def _curves(t: Floats, s: Floats, bend: float) -> bool:
    """Whether the readings bend more than their scatter explains.

    The plot of t/s cannot say, because all its points share the error of the first reading.
    """
    x = (t - t[0]) / (t[-1] - t[0])
    terms = np.column_stack([np.ones_like(x), x, x / (1 + bend * x)])
    sizes = np.linalg.lstsq(terms, s, rcond=None)[0]
    error = math.sqrt(covariance(terms, s - terms @ sizes)[2, 2])
    return bool(sizes[2] > student(_SURE_OF_BEND, len(t) - 3) * error)


def hyperbolic(record: Record, start: float | None = None) -> Hyperbola:
    used = record.t >= _start(record, start)
    t, s = record.t[used], record.s[used]
    elapsed, gained = t[1:] - t[0], s[1:] - s[0]
    # The ratio of two small differences is mostly noise.
    clear = gained > 0.1 * max(gained.max(), 0)
    need_points(int(clear.sum()), FEWEST - 1, "readings that have settled since the start")
    line = fit_line(elapsed[clear], elapsed[clear] / gained[clear], "the time")
    if line.intercept <= 0:
        raise InputError(
            f"from time {t[0]:g} the readings do not follow a hyperbola; try an earlier start"
        )
    bend = line.slope * elapsed[-1] / line.intercept
    if bend <= 0 or (1 + bend) ** -2 > _SLOWED or not _curves(t, s, bend):
        raise InputError(
            f"the record is not yet slowing down from time {t[0]:g}; the hyperbola has no limit"
        )
    return Hyperbola(float(t[0]), float(s[0]), line.intercept, line.slope, line.r_squared)
