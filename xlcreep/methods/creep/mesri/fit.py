"""The model's four parameters by the paper's linear plots, refined by least squares."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from xlcreep.methods.creep.mesri import laws
from xlcreep.methods.creep.mesri.chen_kang import Level
from xlcreep.methods.numerics.fitting import Line, covariance, fit_line, need_points
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.words.measures import STRESS
from xlcreep.words.phrases import Quoted, say

UNIT_TIME = 1.0  # days: t1 of the two older laws, as in the paper


@dataclass(frozen=True)
class MesriFit:
    """`linear`, `refined` and `errors` hold A, Rf, T and then each level's ε0.

    `level`, `t` and `strain` list every reading. `classic` is A, Rf, λ and `singh` B, β, λ.
    """

    levels: Sequence[Level]
    Dr: Floats
    plot: Line
    linear: Floats
    refined: Floats
    errors: Floats
    classic: Floats
    singh: Floats
    level: np.ndarray
    t: Floats
    strain: Floats

    def curves(self) -> dict[str, Floats]:
        """Each law at every reading; the power laws have no value at t = 0."""
        Dr, later = self.Dr[self.level], np.where(self.t > 0, self.t, np.nan)
        (A, Rf, power), (B, beta, singh_power) = self.classic, self.singh
        return {
            "modified Mesri": _modified(self.refined, self.t, self.Dr, self.level),
            "classic Mesri": laws.classic_mesri(later, Dr, A, Rf, power, UNIT_TIME),
            "Singh-Mitchell": laws.singh_mitchell(later, Dr, B, beta, singh_power, UNIT_TIME),
        }


def _modified(x: Floats, t: Floats, Dr: Floats, level: np.ndarray) -> Floats:
    return laws.modified_mesri(t, Dr[level], x[0], x[1], x[2], x[3:][level])


def fit_model(levels: Sequence[Level], qf: float) -> MesriFit:
    need_points(len(levels), 3, "stress levels")
    Dr = np.array([level.q for level in levels]) / qf
    if Dr.max() >= 1:
        raise InputError(
            say("{}, at or past failure", Quoted("q", STRESS.of(levels[-1].q))),
            expected=say("under {}", Quoted("qf", STRESS.of(qf), "aside")),
        )
    creep = np.array([level.creep for level in levels])
    plot = fit_line(creep, creep / Dr, "the final creep strain")  # Fig. 10
    linear = np.array(
        [plot.intercept, plot.slope, np.mean([x.T for x in levels]), *(x.strain[0] for x in levels)]
    )

    level = np.repeat(np.arange(len(levels)), [len(x.t) for x in levels])
    t, strain = np.concatenate([x.t for x in levels]), np.concatenate([x.strain for x in levels])
    # Each level counts by its own size, or the last would decide everything.
    size = np.array([np.abs(x.strain).max() for x in levels])[level]
    highest = min(0.999 / Dr.max(), laws.FAILURE_RATIO.high)
    low, high = np.full(len(linear), -np.inf), np.full(len(linear), np.inf)
    low[:3], high[1] = 1e-12, highest
    scale = np.array([creep[0], 1, linear[2], *creep])
    found = least_squares(
        lambda x: (_modified(x, t, Dr, level) - strain) / size,
        np.clip(linear, low * 2, high * 0.99),
        bounds=(low, high),
        x_scale=scale,
        gtol=1e-12,
    )
    errors = np.sqrt(np.diag(covariance(found.jac, found.fun)))
    older = _older_laws(t, Dr[level], strain, highest)
    return MesriFit(levels, Dr, plot, linear, found.x, errors, *older, level, t, strain)


def _older_laws(t: Floats, Dr: Floats, strain: Floats, highest: float) -> tuple[Floats, Floats]:
    """Classic Mesri and Singh-Mitchell, fitted on logarithms as their plots are."""
    used = (t > 0) & (strain > 0)
    t, Dr, target = t[used], Dr[used], np.log(strain[used])
    terms = np.column_stack([np.ones_like(t), Dr, np.log(t / UNIT_TIME)])
    log_B, beta, power = np.linalg.lstsq(terms, target, rcond=None)[0]
    log_A, Rf, own_power = least_squares(
        lambda x: np.log(laws.classic_mesri(t, Dr, np.exp(x[0]), x[1], x[2], UNIT_TIME)) - target,
        [target.mean(), highest / 2, power],
        bounds=([-np.inf, 0, -np.inf], [np.inf, highest, np.inf]),
    ).x
    return np.array([np.exp(log_A), Rf, own_power]), np.array([np.exp(log_B), beta, power])


def failure_line(sigma3: Floats, qf: Floats) -> Line:
    """qf = intercept + slope·σ3 (Fig. 16)."""
    need_points(len(qf), 2, "failure tests")
    return fit_line(sigma3, qf, "sigma3")
