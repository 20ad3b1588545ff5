"""Every forecast that one plate's readings allow; a method that fails leaves the others be."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from xlcreep.methods.monitoring.observation.asaoka import (
    Asaoka,
    Hyperbola,
    asaoka,
    cautions,
    default_start,
    hyperbola_cautions,
    hyperbolic,
)
from xlcreep.methods.monitoring.observation.calibration import Calibration, calibrate
from xlcreep.methods.monitoring.observation.celma import stage_size
from xlcreep.methods.monitoring.observation.decision import (
    Decision,
    Question,
    assumed_unloading,
    decide,
)
from xlcreep.methods.monitoring.observation.faults import faults
from xlcreep.methods.monitoring.observation.fewer_stages import fit_what_fits
from xlcreep.methods.monitoring.observation.lifts import FILL_WEIGHT, last_quickening
from xlcreep.methods.monitoring.observation.outlook import Outlook, outlook, runs_straight
from xlcreep.methods.monitoring.observation.staged_fit import StagedFit
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, for_want_of, warning
from xlcreep.model.loading import Stage, lift, pressure
from xlcreep.model.memory import remembered
from xlcreep.model.record import Record
from xlcreep.model.site import Method, Site
from xlcreep.model.treatments.drains import Drains
from xlcreep.words.measures import LENGTH, UNIT_WEIGHT
from xlcreep.words.phrases import Quoted, say

_T = TypeVar("_T")
_ENOUGH = 8  # readings since the last fill, with which earlier ones add nothing to the outlook
_ASAOKA, _HYPERBOLA, _CELMA = "Asaoka's method", "the hyperbola", "Celma's method"
_OUTLOOK = "the recommended forecast"
METHODS = ("recommended", "Asaoka", "hyperbola", "Celma", "calibrated")


@dataclass(frozen=True)
class PlatePlan:
    """What is known besides the readings: stages allow Celma's method.

    `solver` and `multipliers` are for the hand check of a design, by `calibrate`. `fill` is the
    height that stands on the plate, where the survey gives it.
    """

    start: float | None = None
    interval: float | None = None
    stages: tuple[Stage, ...] = ()
    drains: Drains | None = None
    site: Site | None = None
    method: Method = field(default_factory=Method)
    solver: str = "B"
    multipliers: tuple[str, ...] = ()
    fill: float | None = None

    def begun(self, record: Record) -> tuple[Stage, ...]:
        return tuple(x for x in self.stages if x.start < record.t[-1] and stage_size(x))

    @property
    def changes(self) -> tuple[Stage, ...]:
        """All that may set the ground moving: the stages, and the drains going in."""
        drains = self.site.drains if self.site else None
        return (*self.stages, Stage(start=drains.start)) if drains else self.stages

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

    def __init__(self, record: Record, plan: PlatePlan) -> None:
        self.record, self.plan, self._start = record, plan, plan.start_for(record)
        self.faults = faults(record, plan.changes)
        self._refusals: dict[str, InputError] = {}

    def _attempt(self, name: str, fit: Callable[[], _T]) -> _T | None:
        try:
            return fit()
        except InputError as error:
            self._refusals[name] = error.at(f"{name} gives no answer")
            return None

    @cached_property
    def asaoka(self) -> Asaoka | None:
        return self._attempt(_ASAOKA, lambda: asaoka(self.record, self._start, self.plan.interval))

    @cached_property
    def hyperbola(self) -> Hyperbola | None:
        return self._attempt(_HYPERBOLA, lambda: hyperbolic(self.record, self._start))

    @cached_property
    def celma(self) -> StagedFit | None:
        if not (stages := self.plan.begun(self.record)):
            return None
        drains = self.plan.drains is not None
        return self._attempt(_CELMA, lambda: fit_what_fits(self.record, stages, drains))

    @cached_property
    def calibration(self) -> Calibration | None:
        plan = self.plan
        if (site := plan.site) is None:
            return None
        fitted = plan.solver, plan.multipliers
        return self._attempt(
            "calibration", lambda: calibrate(site, plan.method, self.record, *fitted)
        )

    @cached_property
    def outlook(self) -> Outlook | None:
        """From the readings alone. It is the recommended forecast where there is no design."""
        return self._attempt(_OUTLOOK, lambda: _outlook(self.record, self.plan))

    def _no_answer(self, name: str) -> Finding:
        return for_want_of(self._refusals[name], "method_without_answer", "")

    def need_outlook(self) -> Outlook:
        if self.outlook is None:
            raise self._refusals[_OUTLOOK].again()
        return self.outlook

    @property
    def trusted(self) -> bool:
        """False if a reading that the outlook rests on looks wrong."""
        used_from = self.outlook.curves.start if self.outlook else self._start
        return all(fault.day < used_from for fault in self.faults)

    @property
    def of_the_readings(self) -> list[Finding]:
        return [*self.record.notes, *(fault.finding for fault in self.faults)]

    @property
    def of_the_outlook(self) -> list[Finding]:
        lost = [] if self.outlook else [self._no_answer(_OUTLOOK)]
        return [*_start_notes(self.record, self.plan), *lost]

    @cached_property
    def of_the_others(self) -> list[Finding]:
        """They do not bear on the recommended forecast, so are notes."""
        by_method = {
            _ASAOKA: cautions(self.record, self.asaoka) if self.asaoka else [],
            _HYPERBOLA: hyperbola_cautions(self.record, self.hyperbola) if self.hyperbola else [],
            _CELMA: self.celma.warnings if self.celma else [],
        }
        by_method |= {name: [self._no_answer(name)] for name in by_method if name in self._refusals}
        return [replace(x, severity="note") for own in by_method.values() for x in own]

    def curves(self, t: Floats) -> dict[str, Floats]:
        """The settlement by Asaoka, the hyperbola and Celma; NaN where one has none."""
        fits = self.asaoka, self.hyperbola, self.celma
        curves = (fit.curve(t) if fit else np.full(len(t), np.nan) for fit in fits)
        return dict(zip(METHODS[1:-1], curves, strict=True))


def _outlook(record: Record, plan: PlatePlan) -> Outlook:
    start, stages = plan.start_for(record), plan.begun(record)
    # Soon after a lift, the pace is learned from the stages before it.
    for earlier in [stage.start + stage.ramp for stage in stages[-2::-1]]:
        if plan.start is None and (record.t >= start).sum() < _ENOUGH:
            start = min(start, earlier)
    found = outlook(record, stages, start)
    if not found.curves.stages and runs_straight(record, start):
        raise InputError(
            "the record is not yet slowing down; wait for readings, or give the design"
        )
    return found


def _start_notes(record: Record, plan: PlatePlan) -> list[Finding]:
    resting, notes = plan.resting_from(record), []
    if plan.start is not None and max(plan.start, record.t[0]) < resting:
        what = (
            "the last lift or removal ends"
            if plan.begun(record)
            else "the settlement last quickens"
        )
        notes.append(
            warning(
                "fit_starts_early",
                f"the fit starts on {record.when(plan.start)}, before {what} on "
                f"{record.when(resting)}; it will say that consolidation is further on than it is",
                size=resting - plan.start,
            )
        )
    if (record.t > resting).sum() < _ENOUGH / 2:
        what = "the last change of fill" if plan.begun(record) else "what looks like a lift"
        notes.append(
            warning(
                "few_readings_since_fill",
                f"few readings follow {what} on {record.when(resting)}",
                size=-int((record.t > resting).sum()),
            )
        )
    if any(stage.start >= record.t[-1] for stage in plan.stages):
        notes.append(
            warning(
                "later_stages_left_out",
                "stages after the last reading are not in the forecast; that needs the layers",
            )
        )
    return notes


@remembered(16)
def _forecast(record: Record, plan: PlatePlan, *_: object) -> Forecasts:
    return Forecasts(record, plan)


def forecast_plate(record: Record, plan: PlatePlan) -> Forecasts:
    # Records that differ only in their dates and notes are equal, so the memory is told of those.
    return _forecast(record, plan, record.origin, record.notes)


def first_part(record: Record, plan: PlatePlan, share: float = 0.5) -> Record:
    """For a hindcast: the readings up to this share of the time since the last fill."""
    resting = min(plan.resting_from(record), float(record.t[-1]))
    return record.only(record.t <= max(resting + share * (record.t[-1] - resting), record.t[0]))


def _fill(found: Forecasts, question: Question) -> tuple[float, list[Finding]]:
    """The height of fill before the removal, and what had to be assumed for it."""
    plan, last = found.plan, found.record.t[-1]
    if given := question.fill or plan.fill:
        return given, []
    stages = [x for x in plan.stages if x.start < last]
    height = sum(lift(stage) or pressure(stage) / FILL_WEIGHT for stage in stages)
    if height <= 0:
        return np.inf, [
            warning(
                "fill_unknown",
                "the height of the fill is unknown, so its removal earns nothing",
                "give fill",
            )
        ]
    if all(lift(stage) or not pressure(stage) for stage in stages):
        return height, []
    return height, [
        warning(
            "fill_assumed",
            say(
                "the fill is taken as {:.3g} at {}", LENGTH.of(height), UNIT_WEIGHT.of(FILL_WEIGHT)
            ),
            "if not, give fill",
            size=height,
        )
    ]


def decide_plate(found: Forecasts, question: Question) -> tuple[Decision, list[Finding]]:
    """The decision from the readings alone, and its warnings."""
    left_on = found.need_outlook()
    height, notes = _fill(found, question) if question.removed else (np.inf, [])
    if question.removed > height:
        raise InputError(
            Quoted("removed", LENGTH.of(question.removed)),
            expected=say("at most the fill, {}", LENGTH.of(height)),
        )
    unloading = assumed_unloading(left_on.final, left_on.creep, question.removed / height)
    asked = replace(question, fill=height if np.isfinite(height) else None)
    last = float(found.record.t[-1])
    decision = decide(left_on.between, unloading, asked, last, found.trusted)
    return decision, notes + removal_doubts(question, found.record, found.plan)


def removal_doubts(question: Question, record: Record, plan: PlatePlan) -> list[Finding]:
    last, stages, doubts = float(record.t[-1]), plan.begun(record), []
    if question.removal is not None and question.removal < last:
        doubts.append(
            warning(
                "removal_past",
                f"removal lies before the last reading, so it is taken on {record.when(last)}",
                size=last - question.removal,
            )
        )
    if question.removed and stages and stage_size(stages[-1]) < 0:
        doubts.append(
            warning(
                "removed_already",
                "some fill has come off already; removed counts as a further removal",
            )
        )
    return doubts
