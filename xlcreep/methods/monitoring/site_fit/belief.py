"""What readings say of a ground, once they are taken as straight lines in its multipliers.

Each station's ground is the site's, plus a departure of its own. So the others' readings tell a
station what to expect, and its own readings have the last word.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcreep.methods.monitoring.site_fit.gauges import Errors
from xlcreep.model.arrays import Floats

# The share of the design's variance that is from place to place. The rest is the whole site's.
_LOCAL = 0.5
# How many times further than that a station may lie from the site, as over a buried channel.
_LOOSENESSES = (1.0, 1.6, 2.5, 4.0)
_BURDEN_OF_PROOF = 3.0  # a wander must make the readings e³, or 20, times as likely


class Normal(NamedTuple):
    mean: Floats
    covariance: Floats


class Information(NamedTuple):
    """A log-likelihood of the ground g: `constant` + `pull`·g − g·`precision`·g/2."""

    precision: Floats
    pull: Floats
    constant: float = 0.0


def _summed(parts: Sequence[Information]) -> Information:
    precisions, pulls, constants = zip(*parts, strict=True)
    return Information(np.sum(precisions, axis=0), np.sum(pulls, axis=0), sum(constants))


def information(slopes: Floats, readings: Floats, errors: Errors) -> Information:
    """Of readings that are `slopes`·g, but for their errors."""
    slopes, readings = errors.whiten @ slopes, errors.whiten @ readings
    constant = -errors.log_size - float(readings @ readings) / 2
    return Information(slopes.T @ slopes, slopes.T @ readings, constant)


def updated(prior: Normal, told: Information) -> tuple[Normal, float]:
    """Bayes' rule: the belief after the readings, and the logarithm of how likely they were.

    >>> told = information(np.ones((1, 1)), np.array([2.0]), Errors(0, 1, np.eye(1), 0))
    >>> belief, _ = updated(Normal(np.zeros(1), np.eye(1)), told)
    >>> belief.mean.item(), belief.covariance.item()
    (1.0, 0.5)
    """
    narrowing = np.eye(len(prior.mean)) + prior.covariance @ told.precision
    covariance = np.linalg.solve(narrowing, prior.covariance)
    surprise = told.pull - told.precision @ prior.mean
    shift = covariance @ surprise
    at_prior_mean = told.constant + (told.pull + surprise) @ prior.mean / 2
    evidence = at_prior_mean + (surprise @ shift - np.linalg.slogdet(narrowing)[1]) / 2
    return Normal(prior.mean + shift, (covariance + covariance.T) / 2), float(evidence)


class Belief(NamedTuple):
    """Of one station's `ground`, with the account of each gauge's `errors` that fits best.

    `of_the_site` is what its readings say of the site's ground.
    """

    ground: Normal
    errors: tuple[Errors, ...]
    looseness: float
    of_the_site: Information


class Lines(NamedTuple):
    """One gauge's `readings` as `slopes`·g, and the `accounts` that its errors may have."""

    slopes: Floats
    readings: Floats
    accounts: Sequence[Errors]


def believed(gauges: Sequence[Lines], site: Normal, design: Floats) -> Belief:
    """`site` is as the other stations show it, and `design` the covariance before any reading."""
    options = [
        [(errors, information(gauge.slopes, gauge.readings, errors)) for errors in gauge.accounts]
        for gauge in gauges
    ]

    def tried(
        chosen: Sequence[tuple[Errors, Information]], looseness: float
    ) -> tuple[float, Belief]:
        errors, parts = zip(*chosen, strict=True)
        told, local = _summed(parts), looseness**2 * _LOCAL * design
        ground, evidence = updated(Normal(site.mean, site.covariance + local), told)
        odds = -_BURDEN_OF_PROOF * sum(x.wander > 0 for x in errors) - np.log(looseness)
        blurring = np.eye(len(design)) + told.precision @ local
        of_the_site = Information(
            np.linalg.solve(blurring, told.precision), np.linalg.solve(blurring, told.pull)
        )
        return evidence + odds, Belief(ground, errors, looseness, of_the_site)

    # Each gauge is first heard with the later ones at their most doubtful, so that none is blamed
    # for another's fault.
    chosen, looseness = [own[-1] for own in options], 1.0
    for i, own in enumerate(options):
        trials = [(x, loose) for x in own for loose in (_LOOSENESSES if i == 0 else [looseness])]
        merits = [tried([*chosen[:i], x, *chosen[i + 1 :]], loose)[0] for x, loose in trials]
        chosen[i], looseness = trials[int(np.argmax(merits))]
    return tried(chosen, looseness)[1]


def site_without_each(told: Sequence[Information | None], design: Floats) -> list[Normal]:
    """For each station, the site's ground as the design and all the other stations show it."""
    size = len(design)
    nothing = Information(np.zeros((size, size)), np.zeros(size))
    each = [own or nothing for own in told]
    whole, prior = _summed([nothing, *each]), Normal(np.zeros(size), (1 - _LOCAL) * design)
    others = (Information(whole.precision - x.precision, whole.pull - x.pull) for x in each)
    return [updated(prior, rest)[0] for rest in others]
