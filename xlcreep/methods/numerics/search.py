"""The cheapest choice that keeps a settlement within its limit."""

from collections.abc import Callable, Sequence

from scipy.optimize import brentq

from xlcreep.model.arrays import spread_over
from xlcreep.model.errors import POSITIVE, InputError
from xlcreep.words.measures import MOVEMENT
from xlcreep.words.phrases import Words, say
from xlcreep.words.quantities import Measure

_STRIDES = 4  # a little digging may do harm where more does good, so halving alone would not do


class NoAnswer(InputError):
    """No choice will do; `what` says which were tried."""

    def __init__(self, message: Words, what: Words = "") -> None:
        super().__init__(message)
        self.what = what


class DoesNotApply(InputError):
    """The question has no meaning for this job, as the spacing of drains that it has not."""


def first_that_meets(
    settles: Callable[[float], float],
    trials: Sequence[float],
    limit: float,
    what: Words,
    measure: Measure,
    margin: float = 0.0,
) -> float:
    """Walk from the cheapest choice to the dearest, and close in on the first that will do.

    It may stop short of the limit by the share `margin`.
    """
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
            say(
                "no {what} keeps the post-construction settlement within {limit}; the least found "
                "is {least:.3g}, at {where:.4g}",
                what=what,
                limit=MOVEMENT.of(limit),
                least=MOVEMENT.of(least),
                where=measure.of(where),
            ),
            what,
        )
    if not failed:
        return float(trial)
    return close_in(settles, failed[-1][1], trial, limit, margin)


def first_that_will_do(sizes: Sequence[float], will_do: Callable[[float], bool]) -> float | None:
    """Of sizes from the cheapest to the dearest. It walks in strides, and then halves the last.

    So it takes every size within one stride past one that will do, to do as well.

    >>> first_that_will_do(range(100), lambda size: size > 41.5)
    42
    """
    failed = -1
    for passed in spread_over(len(sizes), _STRIDES + 1).tolist():
        if will_do(sizes[passed]):
            break
        failed = passed
    else:
        return None
    while passed - failed > 1:
        middle = (passed + failed) // 2
        failed, passed = (failed, middle) if will_do(sizes[middle]) else (middle, passed)
    return sizes[passed]


def close_in(
    measure: Callable[[float], float], bad: float, good: float, limit: float, margin: float
) -> float:
    """Between two choices, the nearest to `bad` whose measure is within the limit.

    It stops at one that is short of the limit by no more than the share `margin`.
    """
    # The curve may have steps in it, so the answer is the best trial that really met the limit.
    met, close = [float(good)], margin * limit

    def excess(x: float) -> float:
        over = measure(x) - limit
        if over <= 0:
            met.append(x)
        return 0.0 if -close <= over <= 0 else over + close / 2

    brentq(excess, bad, good, xtol=max(1e-5, margin / 10) * abs(good - bad))
    return min(met, key=lambda x: abs(x - bad))
