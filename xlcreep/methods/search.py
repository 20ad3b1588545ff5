"""The cheapest choice that keeps a settlement within its limit."""

from collections.abc import Callable, Iterable

from scipy.optimize import brentq

from xlcreep.model.errors import POSITIVE, InputError


class NoAnswer(InputError):
    """No choice will do; `what` says which were tried."""

    def __init__(self, message: str, what: str = "") -> None:
        super().__init__(message)
        self.what = what


class DoesNotApply(InputError):
    """The question has no meaning for this job, as the spacing of drains that it has not."""


def first_that_meets(
    settles: Callable[[float], float], trials: Iterable[float], limit: float, what: str, unit: str
) -> float:
    """Walk from the cheapest choice to the dearest, and close in on the first that will do."""
    POSITIVE.check("limit", limit)
    failed: list[tuple[float, float]] = []
    for trial in trials:
        found = settles(trial)
        if found <= limit:
            break
        failed.append((found, trial))
    else:
        least, where = min(failed)
        raise NoAnswer(
            f"no {what} keeps the post-construction settlement within {limit:g} m; the least found "
            f"is {least:.3g} m, at {where:.4g} {unit}",
            what,
        )
    if not failed:
        return float(trial)
    # The curve may have steps in it, so the answer is the best trial that really met the limit.
    start, good = failed[-1][1], [float(trial)]

    def excess(x: float) -> float:
        over = settles(x) - limit
        if over <= 0:
            good.append(x)
        return over

    brentq(excess, start, trial, xtol=1e-5 * abs(trial - start))
    return min(good, key=lambda x: abs(x - start))
