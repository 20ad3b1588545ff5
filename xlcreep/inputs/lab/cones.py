"""A cone's record from its columns, whatever file they came in."""

from typing import NamedTuple

import numpy as np

from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.investigation import Cone
from xlcreep.model.profile import GAMMA_W
from xlcreep.words.measures import CONE_RESISTANCE, STRESS
from xlcreep.words.phrases import say

_USUAL_AREA_RATIO, _LEAST_AREA_RATIO = 0.8, 0.3
# kPa, for the greatest resistance of a record: the softest mud passes one, and no cone the other.
_POSSIBLE = (60.0, 150_000.0)
_VOID = -900.0  # kPa: loggers write -999 or less for no reading, and no gauge drifts so far
_LEAST_RESISTANCE = 1.0  # kPa, for mud in which the gauge has drifted below zero
_MOST_PORE_PRESSURE = 3.0  # times the resistance, in the middle of a record; soft clay gives 1
_FRICTION_RATIOS = (0.0003, 0.3)  # no record has a median outside; real ones lie from 0.003 to 0.1
_DEEPEST = 500.0  # m


class ConeColumns(NamedTuple):
    """In m and kPa, with NaN for no reading. u1 is on the face, and u2 at the shoulder."""

    depth: Floats
    qt: Floats
    qc: Floats
    fs: Floats
    u2: Floats
    u1: Floats


def _downward(depth: Floats) -> Floats:
    """Some loggers count down from 0."""
    depth = np.where(np.abs(depth) < _DEEPEST, depth, np.nan)
    above, below = (depth > 0).sum(), (depth < 0).sum()
    if below <= above / 10:  # a few readings taken above the ground
        return depth
    if above:
        raise InputError(
            "some depths are negative and some are not", expected="depths, and not levels"
        )
    return -depth


def _median_ratio(part: Floats, resistance: Floats) -> float:
    ratios = np.abs(part / resistance)
    return float(np.median(ratios[ratios > 0])) if (ratios > 0).any() else np.nan


def _check_units(depth: Floats, resistance: Floats, fs: Floats, u: Floats) -> None:
    """Each column against the others. `resistance` must not yet be corrected by `u`."""
    greatest = resistance.max(initial=0)
    if not _POSSIBLE[0] < greatest < _POSSIBLE[1]:
        raise InputError(
            say("the greatest resistance is {}", STRESS.of(greatest)),
            expected=say(
                "{} to {}, so check its unit",
                STRESS.of(_POSSIBLE[0]),
                CONE_RESISTANCE.of(_POSSIBLE[1] / 1000),
            ),
        )
    if (resistance < GAMMA_W * depth).mean() > 0.75:
        raise InputError(
            "most of the resistance is less than the weight of water above it",
            expected="more, so check its unit",
        )
    if (ratio := _median_ratio(u, resistance)) > _MOST_PORE_PRESSURE:
        raise InputError(
            f"the pore pressure is {ratio:.3g} times the resistance",
            expected="about as much at most, so check its unit",
        )
    ratio = _median_ratio(fs, resistance)
    if ratio < _FRICTION_RATIOS[0] or ratio > _FRICTION_RATIOS[1]:
        raise InputError(
            f"the sleeve's friction is {100 * ratio:.4g}% of the resistance",
            expected="0.3% to 10%, so check its unit",
        )


def cone_from(hole: str, columns: ConeColumns, area_ratio: float = np.nan) -> Cone:
    """qt as given, or else qc + (1 − a)·u2, or else qc."""
    depth = _downward(columns.depth)
    qt, qc, fs, u2, u1 = (np.where(x > _VOID, x, np.nan) for x in columns[1:])
    if not _LEAST_AREA_RATIO < area_ratio <= 1:
        area_ratio = _USUAL_AREA_RATIO
    as_read = np.maximum(np.where(np.isnan(qt), qc, qt), _LEAST_RESISTANCE)
    kept = np.flatnonzero((depth >= 0) & ~np.isnan(as_read))
    if not len(kept):
        raise InputError("no reading has both a depth and a resistance")
    kept = kept[depth[kept].argsort(kind="stable")]
    # A gauge that was not fitted is often written as zeros.
    fs, u2, u1 = (x if np.nan_to_num(x[kept]).any() else np.nan * x for x in (fs, u2, u1))
    pore_pressure = u2 if np.isfinite(u2).any() else u1
    _check_units(depth[kept], as_read[kept], fs[kept], pore_pressure[kept])

    corrected = np.where(np.isnan(qt), qc + (1 - area_ratio) * u2, qt)
    resistance = np.maximum(np.where(np.isnan(corrected), qc, corrected), _LEAST_RESISTANCE)
    is_corrected = bool(np.isfinite(corrected[kept]).mean() > 0.5)
    return Cone(hole, depth[kept], resistance[kept], fs[kept], pore_pressure[kept], is_corrected)
