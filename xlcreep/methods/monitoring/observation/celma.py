"""Celma's extension of Asaoka's method to staged loading.

After stage n is placed, s(t) = SF,n − Σ A_k·exp(−λ_k·t). Taking the earlier stages' terms over to
the left leaves one exponential, which Asaoka's construction fits.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from xlcreep.methods.monitoring.observation.asaoka import FEWEST, asaoka
from xlcreep.methods.numerics.fitting import need_points
from xlcreep.model.arrays import Flags, Floats, Values, finite
from xlcreep.model.errors import InputError, located
from xlcreep.model.loading import Stage, pressure
from xlcreep.model.profile import GAMMA_W
from xlcreep.model.record import Record
from xlcreep.model.subjects import StageLabel
from xlcreep.words.phrases import Quoted

_PASSES = 100


def ramp_factor(rate: Values, ramp: float) -> Floats:
    """β = 8/π²·(exp(λ·tc) − 1)/(λ·tc): Eq. 4, whose exponent is printed with the wrong sign."""
    return 8 / math.pi**2 * exprel(rate * ramp)


def consolidation_settlement(A: float, rate: float, start: float, ramp: float) -> float:
    """sc = A/β·exp(−λ·start) (Eq. 18).

    >>> round(consolidation_settlement(1474, 0.0636, 48, 12), 1)  # Table I, cell 1
    57.2
    """
    return A * math.exp(-rate * start) / float(finite(ramp_factor(rate, ramp)))


def amplitude(sc: float, rate: float, start: float, ramp: float) -> float:
    """A = sc·β·exp(λ·start) (Eq. 11); infinite where time is counted from too far back."""
    return (
        sc / consolidation_settlement(1.0, rate, start, ramp)
        if rate * (start + ramp) < 600
        else math.inf
    )


@dataclass(frozen=True)
class Iteration:
    """By stage: SF,n, λ and sc."""

    final: Floats
    rate: Floats
    consolidation: Floats


def stage_size(stage: Stage) -> float:
    """The pressure, the suction and the drawdown together (kPa)."""
    return pressure(stage) + stage.vacuum + GAMMA_W * stage.drawdown


def rest_periods(record: Record, stages: Sequence[Stage]) -> list[Flags]:
    """Which readings fall between the end of each stage's ramp and the start of the next."""
    if not stages:
        raise InputError("there are no stages", expected="at least one load")
    periods = []
    for stage, end in zip(stages, [*(s.start for s in stages[1:]), math.inf], strict=True):
        with located(StageLabel(stage)):
            if stage_size(stage) <= 0:
                raise InputError(
                    Quoted("load", pressure(stage)),
                    expected="an increase, as the method covers loading only. Leave out an "
                    "unloading stage and the readings after it",
                )
            placed = stage.start + stage.ramp
            periods.append((record.t >= placed) & (record.t > stage.start) & (record.t <= end))
            least = 2 if len(stages) > 1 else FEWEST
            need_points(int(periods[-1].sum()), least, "readings while this load rests")
    return periods


def iterate(record: Record, stages: Sequence[Stage]) -> Iteration:
    """The paper's section 3.

    A stage with too few readings for a line of its own takes the last stage's λ, which leaves
    two unknowns for its two readings. That changes the last stage's curve, so it is repeated.
    """
    periods = rest_periods(record, stages)
    placed = np.array([stage.start + stage.ramp for stage in stages])
    count = len(stages)
    # Each stage's A·exp(−λ·t) is kept by its value at the end of the ramp, which cannot overflow.
    final, left, borrowed = np.zeros(count), np.zeros(count), np.zeros(count, dtype=bool)
    with located(StageLabel(stages[-1])):
        rate = np.full(count, asaoka(Record(record.t[periods[-1]], record.s[periods[-1]])).rate)
    for _ in range(_PASSES):
        before = rate.copy()
        for n, period in enumerate(periods):
            t = record.t[period]
            rho = record.s[period] + np.exp(-rate[:n] * (t[:, None] - placed[:n])) @ left[:n]
            try:
                fit = None if borrowed[n] else asaoka(Record(t, rho))
            except InputError as error:
                if n == count - 1:
                    raise error.at(StageLabel(stages[n])) from None
                fit = None
            if fit:
                final[n], rate[n] = fit.final, fit.rate
                left[n] = fit.remaining * math.exp(min(fit.rate * (fit.t[0] - placed[n]), 50))
            else:
                borrowed[n], rate[n] = True, rate[-1]
                terms = np.column_stack([np.ones_like(t), -np.exp(-rate[n] * (t - placed[n]))])
                final[n], left[n] = np.linalg.lstsq(terms, rho, rcond=None)[0]
        if not borrowed.any() or np.allclose(rate, before, rtol=1e-8, atol=0):
            sc = [
                # Seen from the end of the ramp, the stage started `ramp` earlier.
                consolidation_settlement(a, x, -min(stage.ramp, 300 / x), min(stage.ramp, 300 / x))
                for a, x, stage in zip(left, rate, stages, strict=True)
            ]
            return Iteration(final, rate, np.array(sc))
    raise InputError(
        "Celma's iteration does not settle", expected="more readings in the early stages"
    )


def instrument_offset(found: Iteration, loads: Floats) -> float:
    """The instrument's offset s0, from two stages or more.

    SF,n − Σ sc = s0 + Σ se, and only the elastic part grows with the load.
    """
    terms = np.column_stack([np.ones_like(loads), np.cumsum(loads)])
    rest = found.final - np.cumsum(found.consolidation)
    return float(np.linalg.lstsq(terms, rest, rcond=None)[0][0])
