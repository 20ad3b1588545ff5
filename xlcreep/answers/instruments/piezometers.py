"""What each piezometer shows: its excess pore pressure, and the degree of consolidation."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xlcreep.inputs.case import Case
from xlcreep.inputs.instruments.piezometer import Piezometer
from xlcreep.methods.monitoring.observation.pore_pressure import (
    LEAST_LOAD,
    at_rest,
    degree_shown,
    excess_at,
    rise_by_sinking,
)
from xlcreep.methods.settlement.coupled.solution import CoupledSolution
from xlcreep.model.arrays import Floats, spread_over
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, for_want_of, note, warning
from xlcreep.model.profile import GAMMA_W, as_depths, layer_bounds
from xlcreep.model.record import Record
from xlcreep.words.measures import LENGTH, STRESS
from xlcreep.words.phrases import say

_AT_REST_WITHIN = 10.0  # kPa: a metre of water, by which a season or a tip's depth may be out
_DRIFT = 2.0  # kPa
_SINKING_DOUBT = 0.4  # of a tip's settlement, which no plate measures
_BEYOND_ANY_DEGREE = 1.0  # so far outside 0 to 1, the readings are not what they were taken for
_MOST_SHOWN = 150  # readings
FROM_THE_PEAK = note(
    "degree_from_the_peak",
    "with no design, a piezometer's degree is an estimate: the share of its greatest rise that has "
    "gone. It allows for neither the tip's settlement nor what drained during filling, so reads "
    "low",
)
ALREADY_ALLOWED = warning(
    "tips_corrected_already",
    "with its tip's settlement taken off, its excess pressure would be well under zero. So all "
    "piezometers are taken as corrected for that already",
    "if they are not, the water has fallen",
)


@dataclass(frozen=True)
class Rise:
    """A piezometer's readings over its pressure at rest (kPa).

    If it `sinks`, they hold the rise that comes of the tip's settlement. `doubt` says why it is
    not fit to be fitted.
    """

    piezometer: Piezometer
    record: Record
    depth: float | None
    sinks: bool
    doubt: Finding | None = None


def _in_kPa(piezometer: Piezometer, gamma_w: float) -> Record:
    if piezometer.record is None:
        assert piezometer.error
        raise piezometer.error.again()
    factor = 1.0 if piezometer.form == "pressure" else gamma_w
    return replace(piezometer.record, s=factor * piezometer.record.s)


def _unloaded(record: Record, first_load: float) -> float | None:
    """What it read before any load, if it was read then."""
    before = record.s[record.t <= first_load]
    return float(np.median(before)) if len(before) else None


def _designed_rest(piezometer: Piezometer, case: Case, depth: float | None) -> float | None:
    """What the design would have it read before any load (kPa), if it can say."""
    profile = case.site.profile
    if depth is None or (piezometer.form == "level" and case.ground_level is None):
        return None
    tip_level = (case.ground_level or 0.0) - depth if piezometer.form == "level" else 0.0
    return at_rest(profile, depth) + profile.gamma_w * tip_level


def _depth_from_rest(piezometer: Piezometer, case: Case, unloaded: float | None) -> float:
    """An estimate, from the water that stood over the tip."""
    profile, wanted = case.site.profile, "its depth, in a row so labelled or by --instruments"
    if piezometer.is_excess or piezometer.form == "level" or (unloaded or 0.0) < _DRIFT:
        raise InputError("it has no depth", expected=wanted)
    depth = round(profile.water_table + (unloaded or 0.0) / profile.gamma_w, 1)
    if not 0 < depth < layer_bounds(profile)[-1]:
        raise InputError(
            "it has no depth, and its first reading puts it outside the layers", expected=wanted
        )
    return depth


def rise_in(case: Case, piezometer: Piezometer) -> Rise:
    """Over its own reading before the fill, or else over the design's water."""
    site, depth, doubt = case.site, piezometer.place.depth, None
    record = _in_kPa(piezometer, site.profile.gamma_w)
    first = min(site.stages, key=lambda stage: stage.start)
    unloaded = _unloaded(record, first.start if first.ramp else np.nextafter(first.start, -np.inf))
    if depth is None:
        depth = _depth_from_rest(piezometer, case, unloaded)
        doubt = warning(
            "depth_estimated",
            say("its depth is estimated from its first reading, as {}", LENGTH.of(depth)),
            "give its depth",
            size=0.0,
        )
    as_depths(site.profile, depth)
    if piezometer.is_excess:
        return Rise(piezometer, record, depth, False)
    designed = _designed_rest(piezometer, case, depth)
    rest = designed if unloaded is None else unloaded
    if rest is None:
        raise InputError("it was not read before the fill", expected="the option ground_level")
    if designed is not None and abs(rest - designed) > _AT_REST_WITHIN:
        doubt = warning(
            "not_at_rest",
            say(
                "before the fill it read {:+.0f} from the design's water at {}",
                STRESS.of(rest - designed),
                LENGTH.of(depth),
            ),
            "check its depth and unit, or head it excess or level",
            size=abs(rest - designed),
        )
    sinks = piezometer.form != "level"
    return Rise(piezometer, replace(record, s=record.s - rest), depth, sinks, doubt)


def is_corrected_already(rise: Rise, design: CoupledSolution, scale: float) -> bool:
    """Whether taking off the tip's settlement would leave a suction where the design has none.

    The ground has settled `scale` times as much as the `design`.
    """
    if not rise.sinks or rise.depth is None:
        return False
    latest = rise.record.only(rise.record.t >= max(rise.record.t[-3:][0], 0))
    if not len(latest.t):
        return False
    sinking = scale * rise_by_sinking(design, latest.t, rise.depth)
    is_suction = latest.s - sinking < -np.maximum(_SINKING_DOUBT * sinking, _DRIFT)
    could_be = latest.s > -_DRIFT
    return bool((is_suction & could_be & (excess_at(design, latest.t, rise.depth) >= 0)).all())


@dataclass(frozen=True, eq=False)
class Pressures:
    """By day `t`: the `excess` that is measured, and that `predicted` and `designed` (kPa).

    `degree` is that shown by the last reading. `under` names the plate whose ground it shares.
    """

    piezometer: Piezometer
    t: Floats = field(default_factory=lambda: np.empty(0))
    excess: Floats = field(default_factory=lambda: np.empty(0))
    predicted: Floats | None = None
    designed: Floats | None = None
    degree: float | None = None
    degree_predicted: float | None = None
    x: float | None = None
    depth: float | None = None
    under: str | None = None
    in_fit: bool = False
    findings: Sequence[Finding] = ()
    error: InputError | None = None


def unreadable(piezometer: Piezometer, error: InputError) -> Pressures:
    lost = for_want_of(error, "piezometer_not_used", "it is not used")
    return Pressures(piezometer, findings=[lost], error=error)


def _shown(record: Record) -> Record:
    return record.only(np.isin(np.arange(len(record.t)), spread_over(len(record.t), _MOST_SHOWN)))


def against(rise: Rise, fitted: CoupledSolution, design: CoupledSolution) -> Pressures:
    """The tip settles as the `fitted` ground does."""
    record, depth = _shown(rise.record), rise.depth or 0.0
    days = np.maximum(record.t, 0)
    excess = record.s - rise.sinks * rise_by_sinking(fitted, days, depth)
    predicted = excess_at(fitted, days, depth)
    shown, expected = (degree_shown(fitted, days[-1], depth, u[-1]) for u in (excess, predicted))
    if not -_BEYOND_ANY_DEGREE < shown < 1 + _BEYOND_ANY_DEGREE:
        shown = np.nan
    doubts = [rise.doubt.after("it is not used in the fit")] if rise.doubt else []
    return Pressures(
        rise.piezometer,
        record.t,
        excess,
        predicted,
        excess_at(design, days, depth),
        shown,
        expected,
        fitted.site.x,
        depth,
        findings=[*record.notes, *doubts],
    )


def alone(piezometer: Piezometer) -> Pressures:
    """With no design: over its first reading, against its greatest rise."""
    record = _shown(_in_kPa(piezometer, GAMMA_W))
    excess = record.s - (0.0 if piezometer.is_excess else record.s[0])
    degree = 1 - excess[-1] / excess.max() if excess.max() > LEAST_LOAD else None
    place, findings = piezometer.place, record.notes
    return Pressures(
        piezometer, record.t, excess, degree=degree, x=place.x, depth=place.depth, findings=findings
    )
