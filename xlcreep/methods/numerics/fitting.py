"""Straight lines and least squares, with the errors of what they find."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError

_NUDGE, _LEAST_GAIN, _MOST_STEPS = 1e-6, 1e-4, 40


@dataclass(frozen=True)
class Line:
    intercept: float
    slope: float
    slope_error: float
    r_squared: float


def r_squared(observed: Floats, fitted: Floats) -> float:
    spread = float(np.sum((observed - observed.mean()) ** 2))
    return 1 - float(np.sum((observed - fitted) ** 2)) / spread if spread > 0 else 1.0


def covariance(jacobian: Floats, residuals: Floats) -> Floats:
    """s²·(JᵀJ)⁻¹. A parameter that the data do not fix gets a huge variance, not a zero."""
    count, size = jacobian.shape
    scale = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-100)
    _, singular, axes = np.linalg.svd(jacobian / scale, full_matrices=False)
    inverse = (axes.T / np.maximum(singular, 1e-10) ** 2) @ axes / np.outer(scale, scale)
    return inverse * float(residuals @ residuals) / max(count - size, 1)


def fit_line(x: Floats, y: Floats, what: str) -> Line:
    """y = intercept + slope·x; `what` names x for the error where it does not vary."""
    if len(x) < 2 or np.ptp(x) <= 1e-12 * np.abs(x).max():
        raise InputError(f"{what} does not vary", expected="at least two different values")
    terms = np.column_stack([np.ones_like(x), x - x.mean()])
    solved = np.linalg.lstsq(terms, y, rcond=None)[0]
    error = np.sqrt(covariance(terms, y - terms @ solved)[1, 1])
    level, slope = solved.tolist()
    return Line(level - slope * float(x.mean()), slope, float(error), r_squared(y, terms @ solved))


def student(probability: float, freedom: float) -> float:
    """The quantile of Student's t."""
    return float(stdtrit(max(freedom, 1), probability))


def need_points(count: int, least: int, what: str) -> None:
    if count < least:
        raise InputError(f"too few {what}: there are {count}", expected=f"at least {least}")


def descend_together(
    residuals: Callable[[Floats], Floats], starts: Floats, low: Floats, high: Floats, scale: Floats
) -> Floats:
    """Least squares within bounds from each row of `starts`, by Levenberg and Marquardt's method.

    `residuals` takes many rows of parameters at once, so that all trials share each call. `scale`
    is the size of a large change in each parameter.
    """
    size = starts.shape[1]
    nudges = np.vstack([np.zeros(size), _NUDGE * np.diag(scale)])

    def linearised(x: Floats) -> tuple[Floats, Floats]:
        found = residuals((x[:, None] + nudges).reshape(-1, size)).reshape(len(x), size + 1, -1)
        return found[:, 0], (found[:, 1:] - found[:, :1]) / _NUDGE

    x = np.clip(starts, low, high)
    (left, slopes), damping, going = linearised(x), np.full(len(x), 1e-3), np.arange(len(x))
    for _ in range(_MOST_STEPS):
        misfit, pull = (
            (left[going] ** 2).sum(axis=1),
            -np.einsum("bkn,bn->bk", slopes[going], left[going]),
        )
        free = ((x[going] > low) | (pull > 0)) & ((x[going] < high) | (pull < 0))
        own = slopes[going] * free[:, :, None]
        brake = (damping[going] * misfit + 1e-30)[:, None, None] * np.eye(size)
        step = np.einsum(
            "bjk,bk->bj",
            np.linalg.pinv(own @ own.swapaxes(1, 2) + brake, hermitian=True),
            pull * free,
        )
        worth_it = (step * pull).sum(axis=1) > _LEAST_GAIN * misfit + 1e-22
        if not worth_it.any():
            break
        going, step, misfit = going[worth_it], step[worth_it], misfit[worth_it]
        step /= np.maximum(np.abs(step).max(axis=1, keepdims=True), 1)
        trial = np.clip(x[going] + step * scale, low, high)
        new_left, new_slopes = linearised(trial)
        better = (new_left**2).sum(axis=1) < misfit
        taken = going[better]
        x[taken], left[taken], slopes[taken] = trial[better], new_left[better], new_slopes[better]
        damping[going] = np.where(better, damping[going] / 5, np.maximum(10 * damping[going], 0.3))
    return x
