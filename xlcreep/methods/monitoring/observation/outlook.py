"""The forecast from readings alone: every curve of consolidation and creep, weighted by its fit.

    s = SF − Σ P·left(λ·t) − Q·exp(−t/Ts) + C·log(1 + t/T)

No record fixes λ, the shape of `left` and the creep C all at once, so none is chosen. For each λ,
shape and T on a grid the sizes follow by least squares, with C and the slow part Q drawn towards
their usual shares of SF in each of a few soils.
Readings may wander from the curve as a random walk, which makes the forecast start from the latest.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from xlcreep.methods.monitoring.observation.celma import stage_size
from xlcreep.methods.monitoring.observation.faults import scatter
from xlcreep.methods.numerics.fitting import need_points
from xlcreep.model.arrays import Floats, Integers
from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage
from xlcreep.model.memory import remembered
from xlcreep.model.record import Record

FEWEST = 4


class _Soil(NamedTuple):
    """Its `creep` for each log cycle and its `slow` part, each as a share of SF with its doubt."""

    creep: tuple[float, float]
    slow: tuple[float, float]
    odds: float


_NONE = (0.0, 0.002)
# Where a load raises the stress about threefold, the creep's share is a little over twice Ca/Cc.
# That is near 0.04 in clay and 0.06 in peat (Mesri and Godlewski 1977).
_SOILS = (
    _Soil((0.0, 0.01), _NONE, 0.1),  # that stays under its pc
    _Soil((0.09, 0.035), _NONE, 0.5),  # clay
    _Soil((0.15, 0.05), _NONE, 0.25),  # peat
    _Soil((0.09, 0.035), (0.2, 0.1), 0.15),  # with clay below the drains, which has hardly begun
)
_SLOW = 3.0  # 1/λ of that part, in spans of the readings: any slower looks the same within them
# left = (1 + λ·t/n)^−n is ground whose parts drain at many rates. A large n gives one exponential
# and n = 1 a hyperbola. A smaller n has the long tail of a peat that closes as it compresses.
_SHAPES, _SHAPE_ODDS = np.array([1e3, 4.0, 1.0, 0.35]), np.array([0.2, 0.25, 0.3, 0.25])
_RATES = np.geomspace(0.04, 30, 28)  # λ times the span of the readings used
_DELAYS = np.array([1.0, 3.0])  # T over the load's age when those readings start
_WANDERS = (0.0, 0.01, 0.04)  # of the movement, over all of it
_MODEL_ERROR = 0.2  # of the settlement to come, however well the curve fits
_UNFORESEEN = 0.01  # of the whole settlement, from seasons, groundwater and traffic
_SLOWED = 0.9  # share of its first rate under which a record is slowing down
_BRISK = 0.2  # of the whole settlement, at the last rate over the span of the readings
_MOST_READINGS = 48  # a longer record is averaged down to this many
_GREATEST_SHORTFALL = 1.0  # more is that of a forecast of next to nothing
_LATELY = 0.25  # of the span of the readings
_MOST_KEPT = 300  # of the curves, the likeliest first
_Z = float(ndtri(0.95))


@dataclass(frozen=True)
class _Curves:
    """The family, by member. `stages` are those placed after `start`."""

    start: float
    span: float
    rate: Floats
    shape: Floats
    delay: Floats
    stages: tuple[Stage, ...]

    def only(self, kept: Integers) -> "_Curves":
        return replace(self, rate=self.rate[kept], shape=self.shape[kept], delay=self.delay[kept])

    def _left(self, elapsed: Floats) -> Floats:
        x = np.outer(self.rate / self.shape, np.maximum(elapsed, 0))
        return np.exp(-self.shape[:, None] * np.log1p(x))

    def terms(self, t: Floats) -> Floats:
        """By member and time, what multiplies SF, C, Q, the first P and each later stage's."""
        creep = np.log10(1 + np.outer(1 / self.delay, np.maximum(t - self.start, 0)))
        slow = np.exp(-np.maximum(t - self.start, 0) / (_SLOW * self.span))
        ones = np.ones_like(creep)
        columns = [ones, creep, -slow * ones, -self._left(t - self.start)]
        for stage in self.stages:
            slices = stage.start + stage.ramp * (np.arange(6) + 0.5) / 6
            columns.append(-np.mean([self._left(t - day) for day in slices], axis=0))
        return np.stack(columns, axis=2)


@dataclass(frozen=True)
class Outlook:
    """`level` is the settlement on the day `last`, with the scatter taken out.

    `shortfall` is the share by which this plate has outrun its own forecast before, and
    `stands_at` its last reading if it seems to have stopped.
    """

    last: float
    level: float
    level_error: float
    curves: _Curves
    weights: Floats
    sizes: Floats
    covariance: Floats
    shortfall: float = 0.0
    stands_at: float | None = None

    @property
    def final(self) -> float:
        """SF: the settlement without the creep since the start."""
        return float(self.weights @ self.sizes[:, 0])

    @property
    def creep(self) -> float:
        """C, the settlement per log cycle of time."""
        return max(float(self.weights @ self.sizes[:, 1]), 0.0)

    def between(self, first: Floats, last: Floats) -> Floats:
        """Columns of the settlement from one day to another, and of the ends of its 90% band."""
        change = self.curves.terms(last) - self.curves.terms(first)
        means = np.einsum("mtk,mk->mt", change, self.sizes)
        variances = ((change @ self.covariance) * change).sum(axis=2)
        ahead = np.clip(
            (last - np.maximum(first, self.last)) / (self.last - self.curves.start), 0, 1
        )
        variances += (_MODEL_ERROR * means) ** 2 + (_UNFORESEEN * self.level) ** 2 * ahead
        spreads = np.sqrt(variances) + 1e-12
        band = _quantiles(self.weights, means, spreads)
        ahead_only = np.maximum(band, 0) * [1, self.stands_at is None, 1 + self.shortfall]
        return np.where((last >= first)[:, None], ahead_only, band)

    def band(self, t: Floats) -> Floats:
        """The same for the settlement itself; NaN before the readings that were used."""
        gain = self.between(np.full(len(t), self.last), t)
        middle = self.level + gain[:, 0]
        below, above = np.hypot(gain[:, 1:] - gain[:, :1], _Z * self.level_error).T
        low = np.minimum(middle - below, np.inf if self.stands_at is None else self.stands_at)
        band = np.column_stack([middle, low, middle + above])
        return np.where((t >= self.curves.start)[:, None], band, np.nan)


def _quantiles(weights: Floats, means: Floats, spreads: Floats) -> Floats:
    """The 50, 5 and 95% points of a weighted mixture of normal distributions, for each time."""
    shares = np.array([0.5, 0.05, 0.95])[:, None]
    low, high = (
        np.tile(x, (3, 1)) for x in ((means - 3 * spreads).min(0), (means + 3 * spreads).max(0))
    )
    for _ in range(18):
        middle = (low + high) / 2
        under = weights @ ndtr((middle[:, None] - means) / spreads) < shares
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    return ((low + high) / 2).T


def runs_straight(record: Record, start: float) -> bool:
    """Whether the readings go on briskly in a line, so that they cannot say where it ends."""
    used = record.only(record.t >= start)
    x = (used.t - used.t[0]) / np.ptp(used.t)
    bend, first, _ = np.polyfit(x, used.s, 2)
    return bool(first + 2 * bend > max(_SLOWED * first, _BRISK * used.s[-1]))


def random_walk(t: Floats, s: Floats) -> Floats:
    """The covariance of a walk whose variance grows to 1, half with time and half with movement."""
    moved = (np.maximum.accumulate(s) - s[0]) / max(np.ptp(s), 1e-12)
    progress = (moved + (t - t[0]) / (t[-1] - t[0])) / 2
    return np.minimum.outer(progress, progress)


def _averaged(record: Record) -> tuple[Floats, Floats, Floats]:
    """Times, settlements, and how many readings each stands for."""
    group = np.arange(len(record.t)) * min(_MOST_READINGS, len(record.t)) // len(record.t)
    count = np.bincount(group).astype(float)
    return np.bincount(group, record.t) / count, np.bincount(group, record.s) / count, count


def _family(record: Record, stages: Sequence[Stage], start: float) -> tuple[_Curves, Floats]:
    """The curves, and the logarithm of each one's odds before the readings are seen."""
    before = [stage for stage in stages if stage.start + stage.ramp <= start]
    sizes = [max(stage_size(stage), 0) for stage in before]
    if any(sizes):
        loaded = np.average([stage.start + stage.ramp / 2 for stage in before], weights=sizes)
    else:
        loaded = np.interp(0.25 * record.s[-1], np.maximum.accumulate(record.s), record.t)
    span = record.t[-1] - start
    age = max(start - loaded, span / 10)
    # Creep slows greatly when load comes off, as if the soil were far older.
    delays = _DELAYS**3 * 3 if before and stage_size(before[-1]) < 0 else _DELAYS
    rate, shape, delay = (x.ravel() for x in np.meshgrid(_RATES / span, _SHAPES, delays * age))
    later = tuple(stage for stage in stages if stage not in before)
    odds = np.log(np.interp(shape, _SHAPES[::-1], _SHAPE_ODDS[::-1]))
    return _Curves(start, span, rate, shape, delay, later), odds


def _expected(curves: _Curves, stages: Sequence[Stage], settled: float) -> tuple[Floats, Floats]:
    """What is believed before the fit, as rows of equations on the sizes, each of unit error."""
    count = 4 + len(curves.stages)
    rows, values = np.eye(count) / settled, np.zeros(count)
    values[0], rows[0, 0] = 1 / 1.5, 1 / (1.5 * settled)
    whole = sum(max(stage_size(stage), 0) for stage in stages)
    for i, stage in enumerate(curves.stages, 4):
        # A later lift gives somewhat less than its share of the load, and a removal much less.
        share = stage_size(stage) / whole * (0.8 if stage_size(stage) > 0 else 0.2)
        rows[i, [0, i]] = np.array([-share, 1]) / (0.4 * max(abs(share), 0.02) * settled)
    return rows, values


class _Fits(NamedTuple):
    """By member of the family: the logarithm of how likely it is, and its sizes."""

    evidence: Floats
    sizes: Floats
    covariance: Floats


def _drawn(fits: _Fits, size: int, towards: tuple[float, float], settled: float) -> _Fits:
    """The same once the `size` of that number is drawn towards a share of SF, with its doubt."""
    (share, doubt), row = towards, np.zeros(fits.sizes.shape[1])
    row[[0, size]] = -share, 1
    pull, miss = fits.covariance @ row, fits.sizes @ row
    variance = pull @ row + (doubt * settled) ** 2
    return _Fits(
        fits.evidence - (miss**2 / variance + np.log(variance)) / 2,
        fits.sizes - pull * (miss / variance)[:, None],
        fits.covariance - pull[:, :, None] * pull[:, None, :] / variance[:, None, None],
    )


def _weighed(record: Record, stages: tuple[Stage, ...], start: float) -> Outlook:
    used = record.only(record.t >= start)
    need_points(len(used.t), FEWEST, f"readings from {record.when(start)} on")
    settled = float(np.abs(used.s).max())
    if not np.ptp(record.s) > 0:
        raise InputError("the readings do not change", expected="some settlement")
    t, s, count = _averaged(used)
    curves, odds = _family(record, stages, float(used.t[0]))
    terms, (rows, values) = curves.terms(t), _expected(curves, stages, settled)
    at_last = curves.terms(record.t[-1:])[:, 0]
    walk = random_walk(t, s) * np.ptp(s) ** 2
    noise = max(scatter(used if len(used.t) > 8 else record), 2e-4 * settled)
    fits = []
    for wander in _WANDERS:
        for white in (0.7 * noise, 1.4 * noise):
            errors = np.diag(white**2 / count) + wander**2 * walk
            whiten = np.linalg.inv(np.linalg.cholesky(errors))
            x, y = whiten @ terms, whiten @ s
            precision = x.swapaxes(1, 2) @ x + rows.T @ rows
            covariance = np.linalg.inv(precision)
            sizes = np.einsum("mij,mj->mi", covariance, y @ x + values @ rows)
            left = y - np.einsum("mtk,mk->mt", x, sizes)
            misfit = (left**2).sum(axis=1) + ((sizes @ rows.T - values) ** 2).sum(axis=1)
            evidence = (
                np.log(np.diag(whiten)).sum() - (misfit + np.linalg.slogdet(precision)[1]) / 2
            )
            to_the_walk = whiten @ (wander**2 * walk[-1])  # where it has got to by the last reading
            for soil in _SOILS:
                found = _Fits(evidence + odds + np.log(soil.odds), sizes, covariance)
                found = _drawn(_drawn(found, 1, soil.creep, settled), 2, soil.slow, settled)
                walked = y @ to_the_walk - (found.sizes * (to_the_walk @ x)).sum(axis=1)
                fits.append((*found, (at_last * found.sizes).sum(axis=1) + walked))
    evidence, sizes, covariance, level = map(np.concatenate, zip(*fits, strict=True))
    weights = np.exp(evidence - evidence.max())
    kept = np.argsort(-weights)[:_MOST_KEPT]
    kept = kept[weights[kept] > 1e-3]
    weights = weights[kept] / weights[kept].sum()
    return Outlook(
        float(record.t[-1]),
        float(weights @ level[kept]),
        noise,
        curves.only(kept % len(odds)),
        weights,
        sizes[kept],
        covariance[kept],
    )


def _shortfall(record: Record, now: Outlook, stages: tuple[Stage, ...]) -> float:
    """How far the plate has outrun what the first half of its readings foretold, as a share."""
    start = now.curves.start
    earlier = record.only(record.t <= (start + now.last) / 2)
    if now.curves.stages or (earlier.t >= start).sum() < FEWEST or not np.ptp(earlier.s):
        return 0.0
    then = _weighed(earlier, stages, start)
    foretold = then.between(earlier.t[-1:], record.t[-1:])[0, 0]
    beyond = now.level - then.level - foretold - now.level_error
    return float(np.clip(beyond / max(foretold, 1e-9), 0, _GREATEST_SHORTFALL))


def _has_stopped(record: Record, now: Outlook) -> bool:
    """Whether the last readings have moved by no more than their scatter."""
    lately = now.last - _LATELY * (now.last - now.curves.start)
    recent = record.only(record.t >= min(lately, record.t[-3]))
    return bool(np.polyfit(recent.t, recent.s, 1)[0] * np.ptp(recent.t) <= now.level_error)


@remembered(64)
def outlook(record: Record, stages: tuple[Stage, ...], start: float) -> Outlook:
    """From the readings since `start`. `stages` are those begun before the last reading."""
    found = _weighed(record, stages, start)
    stands_at = float(record.s[-1]) if _has_stopped(record, found) else None
    return replace(found, shortfall=_shortfall(record, found, stages), stands_at=stands_at)
