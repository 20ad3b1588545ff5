"""Every forecast that one plate's readings allow; a method that fails leaves the others be."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from xlcreep.methods.observation.asaoka import (
    Asaoka,
    Hyperbola,
    asaoka,
    cautions,
    default_start,
    hyperbola_cautions,
    hyperbolic,
)
from xlcreep.methods.observation.calibration import Calibration, calibrate
from xlcreep.methods.observation.celma import stage_size
from xlcreep.methods.observation.decision import Decision, Question, decide
from xlcreep.methods.observation.fallback import fit_what_fits
from xlcreep.methods.observation.faults import faults
from xlcreep.methods.observation.lifts import FILL_WEIGHT, last_quickening
from xlcreep.methods.observation.outlook import outlook, runs_straight
from xlcreep.methods.observation.recommended import Recommended
from xlcreep.methods.observation.staged_fit import StagedFit
from xlcreep.model.arrays import Floats
from xlcreep.model.drains import Drains
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, note, warnings
from xlcreep.model.loading import Stage, lift, pressure
from xlcreep.model.memory import remembered
from xlcreep.model.record import Record
from xlcreep.model.site import Method, Site

_T = TypeVar("_T")
_ENOUGH = 8  # readings since the last fill, with which earlier ones add nothing to the outlook
_NAMES = (
    "Asaoka's method",
    "the hyperbola",
    "Celma's method",
    "calibration",
    "the recommended forecast",
)
METHODS = ("recommended", "Asaoka", "hyperbola", "Celma", "calibrated")


@dataclass(frozen=True)
class Plan:
    """What is known besides the readings: stages allow Celma's method, and a design calibration.

    `fill` is the height that stands on the plate, where the survey gives it.
    """

    start: float | None = None
    interval: float | None = None
    stages: tuple[Stage, ...] = ()
    drains: Drains | None = None
    site: Site | None = None
    method: Method = field(default_factory=Method)
    solver: str = "B"
    multipliers: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # about how all this was read
    fill: float | None = None
    guess: tuple[float, ...] = ()  # from which the calibration starts

    def begun(self, record: Record) -> tuple[Stage, ...]:
        return tuple(x for x in self.stages if x.start < record.t[-1] and stage_size(x))

    def resting_from(self, record: Record) -> float:
        """When the last stage was in place, or with no stages when the ground last quickened."""
        placed = [stage.start + stage.ramp for stage in self.begun(record)]
        return max(placed) if placed else last_quickening(record)

    def start_for(self, record: Record) -> float:
        """The given start, or else the usual one but never before the last stage is placed."""
        if self.start is not None:
            return self.start
        return max(default_start(record), self.resting_from(record))


class Forecasts:
    """Each method is tried when it is first asked for, and is None if it has no answer."""

    def __init__(self, record: Record, plan: Plan) -> None:
        self.record, self.plan, self._start = record, plan, plan.start_for(record)
        self._faults = faults(record, plan.stages)
        self._refusals: dict[str, str] = {}

    def _attempt(self, name: str, fit: Callable[[], _T]) -> _T | None:
        try:
            return fit()
        except InputError as error:
            self._refusals[name] = f"{name} gives no answer: {error}"
            return None

    @cached_property
    def asaoka(self) -> Asaoka | None:
        return self._attempt(
            _NAMES[0], lambda: asaoka(self.record, self._start, self.plan.interval)
        )

    @cached_property
    def hyperbola(self) -> Hyperbola | None:
        return self._attempt(_NAMES[1], lambda: hyperbolic(self.record, self._start))

    @cached_property
    def celma(self) -> StagedFit | None:
        if not (stages := self.plan.begun(self.record)):
            return None
        drains = self.plan.drains is not None
        return self._attempt(_NAMES[2], lambda: fit_what_fits(self.record, stages, drains))

    @cached_property
    def calibration(self) -> Calibration | None:
        plan = self.plan
        if (site := plan.site) is None:
            return None
        fitted = plan.solver, plan.multipliers, plan.guess
        return self._attempt(_NAMES[3], lambda: calibrate(site, plan.method, self.record, *fitted))

    @cached_property
    def recommended(self) -> Recommended | None:
        return self._attempt(
            _NAMES[4], lambda: _recommended(self.record, self.plan, self.calibration)
        )

    def need_recommended(self) -> Recommended:
        if self.recommended is None:
            raise InputError(self._refusals[_NAMES[4]])
        return self.recommended

    @property
    def trusted(self) -> bool:
        """False if a reading that the forecast rests on looks wrong."""
        used_from = self.recommended.outlook.curves.start if self.recommended else self._start
        return all(fault.day < used_from for fault in self._faults)

    @cached_property
    def findings(self) -> list[Finding]:
        """Those of the other methods do not bear on the recommended forecast, so are notes."""
        record = self.record
        texts = [*self.plan.notes, *record.notes, *(fault.words for fault in self._faults)]
        findings = warnings(texts + _start_notes(record, self.plan))
        judged = (
            cautions(record, self.asaoka) if self.asaoka else [],
            hyperbola_cautions(record, self.hyperbola) if self.hyperbola else [],
            self.celma.warnings if self.celma else [],
            self.calibration.doubts if self.calibration else [],
        )
        for name, own in zip(_NAMES, judged, strict=False):
            texts = [self._refusals[name]] if name in self._refusals else own
            refused = name == "calibration" and not self.calibration
            findings += warnings(texts) if refused else map(note, texts)
        findings += warnings(self.calibration.warnings if self.calibration else [])
        return findings if self.recommended else [*findings, Finding(self._refusals[_NAMES[-1]])]

    def curves(self, t: Floats) -> dict[str, Floats]:
        """Each method's settlement; NaN where it has none."""
        blank = np.full(len(t), np.nan)
        others = self.asaoka, self.hyperbola, self.celma, self.calibration
        best = self.recommended.band(t)[:, 0] if self.recommended else blank
        found = [best, *(fit.curve(t) if fit else blank for fit in others)]
        return dict(zip(METHODS, found, strict=True))


def _recommended(record: Record, plan: Plan, calibration: Calibration | None) -> Recommended:
    start, stages = plan.start_for(record), plan.begun(record)
    # Soon after a lift, the pace is learned from the stages before it.
    for earlier in [stage.start + stage.ramp for stage in stages[-2::-1]]:
        if plan.start is None and (record.t >= start).sum() < _ENOUGH:
            start = min(start, earlier)
    seen = outlook(record, stages, start)
    if calibration is None and not seen.curves.stages and runs_straight(record, start):
        raise InputError(
            "the record is not yet slowing down; wait for readings, or give the design"
        )
    return Recommended(seen, calibration)


def _start_notes(record: Record, plan: Plan) -> list[str]:
    resting, notes = plan.resting_from(record), []
    if plan.start is not None and max(plan.start, record.t[0]) < resting:
        what = (
            "the last lift or removal ends"
            if plan.begun(record)
            else "the settlement last quickens"
        )
        notes.append(
            f"the fit starts on {record.when(plan.start)}, before {what} on "
            f"{record.when(resting)}; it will say that consolidation is further on than it is"
        )
    if (record.t > resting).sum() < _ENOUGH / 2:
        what = "the last change of fill" if plan.begun(record) else "what looks like a lift"
        notes.append(f"few readings follow {what} on {record.when(resting)}")
    if not plan.site and any(stage.start >= record.t[-1] for stage in plan.stages):
        notes.append("stages after the last reading are not in the forecast; that needs the layers")
    return notes


@remembered(16)
def _forecast(record: Record, plan: Plan, *_: object) -> Forecasts:
    return Forecasts(record, plan)


def forecast_plate(record: Record, plan: Plan) -> Forecasts:
    # Records that differ only in their dates and notes are equal, so the memory is told of those.
    return _forecast(record, plan, record.origin, record.notes)


@dataclass(frozen=True)
class Hindcast:
    """What each method said of the last reading, from the readings up to the day `cut`."""

    cut: float
    said: dict[str, float]
    low: float
    high: float


def hindcast(record: Record, plan: Plan, share: float = 0.5) -> Hindcast:
    """From this share of the time since the last fill."""
    resting = min(plan.resting_from(record), float(record.t[-1]))
    earlier = record.only(record.t <= max(resting + share * (record.t[-1] - resting), record.t[0]))
    whole = forecast_plate(record, plan).calibration
    found = forecast_plate(earlier, replace(plan, guess=tuple(whole.x) if whole else ()))
    band = found.recommended.band(record.t[-1:])[0] if found.recommended else np.full(3, np.nan)
    said = {name: float(curve[0]) for name, curve in found.curves(record.t[-1:]).items()}
    return Hindcast(float(earlier.t[-1]), said, float(band[1]), float(band[2]))


def _fill(found: Forecasts, question: Question) -> tuple[float, list[str]]:
    """The height of fill before the removal, and what had to be assumed for it."""
    plan, last = found.plan, found.record.t[-1]
    if given := question.fill or plan.fill:
        return given, []
    stages = [x for x in plan.stages if x.start < last or (plan.site and pressure(x) > 0)]
    height = sum(lift(stage) or pressure(stage) / FILL_WEIGHT for stage in stages)
    if height <= 0:
        return np.inf, [
            "the height of the fill is unknown, so its removal earns nothing; give fill"
        ]
    if all(lift(stage) or not pressure(stage) for stage in stages):
        return height, []
    return height, [
        f"the fill is taken as {height:.3g} m at {FILL_WEIGHT:g} kN/m³; if not, give fill"
    ]


def decide_plate(found: Forecasts, question: Question) -> tuple[Decision, list[str]]:
    """The decision, and its warnings."""
    left_on = replace(found.need_recommended(), removals=False)
    height, notes = _fill(found, question) if question.removed else (np.inf, [])
    if question.removed > height:
        raise InputError(
            f"removed is {question.removed:g} m; expected at most the fill, {height:g} m"
        )
    record, last = found.record, float(found.record.t[-1])
    if question.removal is not None and question.removal < last:
        notes.append(f"removal lies before the last reading, so it is taken on {record.when(last)}")
    stages = found.plan.begun(record)
    if question.removed and stages and stage_size(stages[-1]) < 0:
        notes.append("some fill has come off already; removed counts as a further removal")
    unloading = left_on.unloading(question.removed / height)
    asked = replace(question, fill=height if np.isfinite(height) else None)
    return decide(left_on.between, unloading, asked, last, found.trusted), question.doubts + notes
