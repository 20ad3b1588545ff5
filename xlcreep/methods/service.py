"""Movement in service: the greatest, not the net, since that is what damages a pavement."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlcreep.methods.coupled.solution import coupled
from xlcreep.methods.section import SLOPE_LENGTH
from xlcreep.methods.solvers import SOLVERS
from xlcreep.methods.trough import across, slopes_along
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.loading import corners, unloads
from xlcreep.model.memory import remembered
from xlcreep.model.site import Method, Site

_SAMPLES = 250  # of the curve after each change of loading: a turn is then found to about 0.01%
_MOST_SAMPLES = 4000  # in all
_SOONEST = 1e-6  # of the time from one change to the next
# From this OCR up, tests show creep that the model lacks: Δe = 0.05·Ca/(OCR − 1).
_CREEP_RETURNS_FROM, _RETURNING_CREEP = 1.3, 0.05


@dataclass(frozen=True)
class Service:
    """A site, and the days between which its settlement counts."""

    site: Site
    opening: float
    end: float

    def __post_init__(self) -> None:
        if self.end <= self.opening:
            raise InputError(
                f"the period ends on day {self.end:g}; expected after its start ({self.opening:g})"
            )

    @property
    def days(self) -> Floats:
        """Close enough to catch every turn of the curve, so crowded after each change."""
        drains = self.site.drains
        changes = [*corners(self.site.stages), drains.start if drains else 0.0, self.end]
        turns = np.unique(np.clip(changes, self.opening, self.end))
        shares = np.geomspace(_SOONEST, 1, min(_SAMPLES, _MOST_SAMPLES // len(turns)))
        after = [first + (last - first) * shares[:-1] for first, last in pairwise(turns)]
        return np.unique(np.concatenate([turns, *after]))


def sinking(settlement: Floats) -> Floats:
    """By time: how far the ground lies below its highest so far. Its greatest is the answer.

    >>> sinking(np.array([5.0, 3, 4, 9, 6])).tolist()
    [0.0, 0.0, 1.0, 6.0, 3.0]
    """
    return settlement - np.minimum.accumulate(settlement, axis=0)


def service_settlement(service: Service, method: Method, solver: str = "EVP") -> float:
    """The greatest s(t2) − s(t1) with opening ≤ t1 ≤ t2 ≤ end, under the site's own point (m)."""
    settlement = SOLVERS[solver](service.site, method).settlement(service.days)
    return float(sinking(settlement).max())


def creep_allowance(site: Site, method: Method, end: float) -> float:
    """Σ h·Ca/V·0.05/(OCR − 1) (m), over clay that was loaded past pc and unloaded to an OCR ≥ 1.3.

    The isotache model lets creep die out after a large surcharge, but in tests it comes back.
    """
    if end <= 0 or not any(map(unloads, site.stages)):
        return 0.0
    cells, stress = coupled(site, method).stresses(Service(site, 0.0, end).days)
    greatest = stress.max(axis=0)
    OCR = greatest / stress[-1]
    counts = (greatest >= cells.pc) & (OCR >= _CREEP_RETURNS_FROM)
    fall_of_e = _RETURNING_CREEP * cells.Ca[counts] / (OCR[counts] - 1)
    return float(fall_of_e / (1 + cells.e0[counts]) @ cells.below(method.depth)[counts])


class Allowance(NamedTuple):
    """The `creep` that tests suggest at `x`, and the `total` in service with it (m)."""

    total: float
    creep: float
    x: float


@dataclass(frozen=True)
class Movement:
    """The worst in service (m). The `settlement` is at `x`, and is reached on `day`.

    `slope` is the greatest change of slope, over the length whose middle is at `slope_x`.
    """

    settlement: float
    x: float
    day: float
    heave: float
    slope: float
    slope_x: float
    allowances: Sequence[Allowance]


@remembered(256)
def _under_its_point(service: Service, method: Method) -> Floats:
    """The settlement on each of the service's days, and then the allowance for creep."""
    settlement = coupled(service.site, method).settlement(service.days)
    return np.append(settlement, creep_allowance(service.site, method, service.end))


def _change_of_slope(x: Floats, settlement: Floats) -> tuple[float, float]:
    """The greatest along one stretch, and where."""
    if len(x) < 2:
        return 0.0, float(x[0])
    starts, slopes = slopes_along(x, settlement)
    changes, length = np.ptp(slopes, axis=0).round(12), min(SLOPE_LENGTH, float(np.ptp(x)))
    middles = starts + length / 2
    return max(zip(changes.tolist(), middles.tolist(), strict=True))


def movement(service: Service, method: Method, places: Sequence[Floats]) -> Movement:
    """By the coupled solution, over some stretches of the section, each given by its points."""
    x = np.concatenate(places)
    found = across(
        service.site, x, lambda site: _under_its_point(replace(service, site=site), method)
    )
    settled, creep = found[:-1], found[-1]
    sunk = sinking(settled)
    greatest = sunk.max(axis=0)
    # Of places that settle alike, the last is named: on a symmetrical section its x is positive.
    worst = int(np.flatnonzero(greatest == greatest.max())[-1])
    stretches = np.split(settled, np.cumsum([len(points) for points in places])[:-1], axis=1)
    slope, slope_x = max(map(_change_of_slope, places, stretches))
    return Movement(
        settlement=float(greatest[worst]),
        x=float(x[worst]),
        day=float(service.days[sunk[:, worst].argmax()]),
        heave=float(sinking(-settled).max()),
        slope=slope,
        slope_x=slope_x,
        allowances=list(map(Allowance, (greatest + creep).tolist(), creep.tolist(), x.tolist())),
    )
