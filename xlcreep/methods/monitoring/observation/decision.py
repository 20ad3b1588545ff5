"""Can the surcharge come off? The settlement still to come in service, against a limit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlcreep.model.arrays import Floats

# The loss of settlement over SF·(share of the fill removed). It is the compression curve's tangent
# over its secant: 0.56 where the fill raises the stress 3.7-fold. The band's ends take more and
# less.
_RELIEF = 0.55
_RELIEF_BY_COLUMN = np.array([1.0, 1.3, 0.6])
_LEAST_CREEP = 0.03  # of SF, for each log cycle: a record that shows less earns no more credit
LONGEST_WAIT = 7300  # days
VERDICTS = ("fail", "check the readings", "marginal", "provisional", "pass")
WITHOUT_DESIGN = (
    f"With no design, taking off a share of the fill is assumed to spare {_RELIEF:.0%} of "
    "that share of the settlement. Whatever has settled beyond that slows the creep tenfold for "
    "each log cycle's worth, as in the isotache model. Heave is not counted. A design would "
    "narrow the answer."
)


@dataclass(frozen=True)
class Question:
    """`removed` m of the `fill` come off on the day `removal`, and `service` days follow."""

    service: float
    limit: float
    removal: float | None = None
    removed: float = 0.0
    fill: float | None = None


@dataclass(frozen=True)
class Unloading:
    """The settlement that the removal spares in the long run, and the creep per log cycle (m)."""

    spared: float
    creep: float

    def settles(self, left_on: Floats) -> Floats:
        """Settlement after the removal, from a band of that with the fill left on.

        C·log[1 + 10^(−spared/C)·(10^(left_on/C) − 1)]: the plain difference while consolidation is
        far from done, and the creep of an older soil once it is.
        """
        scale = self.creep / np.log(10)
        spared, grown = _RELIEF_BY_COLUMN * self.spared / scale, np.maximum(left_on, 1e-12) / scale
        return scale * np.logaddexp(0, grown + np.log(-np.expm1(-grown)) - spared)


def assumed_unloading(final: float, creep: float, share: float) -> Unloading:
    return Unloading(_RELIEF * share * abs(final), max(creep, _LEAST_CREEP * abs(final), 1e-6))


class Working(NamedTuple):
    """Of a decision from readings alone. `left_on` is what would settle if the fill stayed."""

    question: Question
    unloading: Unloading
    left_on: float


@dataclass(frozen=True)
class Decision:
    """`earliest` is the first day of removal on which the whole band is within the limit."""

    removal: float
    to_come: float
    low: float
    high: float
    verdict: str
    earliest: float | None
    working: Working | None = None


def verdict_on(middle: float, high: float, limit: float, trusted: bool) -> str:
    """
    >>> [verdict_on(x, x + 0.03, 0.1, True) for x in (0.05, 0.08, 0.11)]
    ['pass', 'marginal', 'fail']
    """
    if middle > limit:
        return "fail"
    if not trusted:
        return "check the readings"
    return "pass" if high <= limit else "marginal"


def decide(
    between: Callable[[Floats, Floats], Floats],
    unloading: Unloading,
    question: Question,
    last: float,
    trusted: bool,
) -> Decision:
    """`between` gives the band of settlement from one day to another with the fill left on."""

    def if_left_on(days: Floats) -> Floats:
        return between(days, days + question.service)

    removal = last if question.removal is None else max(question.removal, last)
    days = last + np.append(0, np.geomspace(10, LONGEST_WAIT, 24))
    staying = if_left_on(np.append(removal, days))
    bands, left_on = unloading.settles(staying), float(staying[0, 0])
    (middle, low, high), highs = bands[0].tolist(), bands[1:, 2]
    failing = np.flatnonzero(highs > question.limit)
    earliest: float | None = None if len(failing) else last
    if len(failing) and failing[-1] + 1 < len(days):
        finer = np.unique(np.ceil(np.linspace(days[failing[-1]], days[failing[-1] + 1], 24)))
        finer_highs = unloading.settles(if_left_on(finer))[:, 2]
        earliest = float(finer[np.argmax(finer_highs <= question.limit)])
    if high <= question.limit and earliest is not None:
        earliest = min(earliest, removal)
    verdict = verdict_on(middle, high, question.limit, trusted)
    working = Working(question, unloading, left_on)
    return Decision(removal, middle, low, high, verdict, earliest, working)
