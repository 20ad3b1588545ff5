"""Every forecast that one plate's readings allow; a method that fails leaves the others be."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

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
from xlcreep.methods.observation.staged_fit import StagedFit, fit_stages
from xlcreep.model.drains import Drains
from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage
from xlcreep.model.record import Record
from xlcreep.model.site import Method, Site

_T = TypeVar("_T")


@dataclass(frozen=True)
class Plan:
    """What is known besides the readings: stages allow Celma's method, and a design calibration."""

    start: float | None = None
    interval: float | None = None
    stages: tuple[Stage, ...] = ()
    drains: Drains | None = None
    site: Site | None = None
    method: Method = field(default_factory=Method)
    solver: str = "B"
    multipliers: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # about how all this was read

    def start_for(self, record: Record) -> float:
        """The given start, or else the usual one but never before the last stage is placed."""
        if self.start is not None:
            return self.start
        placed = (s.start + s.ramp for s in self.stages if s.start < record.t[-1])
        return max([default_start(record), *placed])


@dataclass(frozen=True)
class Forecasts:
    record: Record
    asaoka: Asaoka | None
    hyperbola: Hyperbola | None
    celma: StagedFit | None
    calibration: Calibration | None
    warnings: list[str]


def forecast_plate(record: Record, plan: Plan) -> Forecasts:
    notes = [*plan.notes, *record.notes]

    def attempt(name: str, fit: Callable[[], _T], judge: Callable[[_T], list[str]]) -> _T | None:
        try:
            found = fit()
        except InputError as error:
            notes.append(f"{name} gives no answer: {error}")
            return None
        notes.extend(judge(found))
        return found

    start, site = plan.start_for(record), plan.site
    line = attempt(
        "Asaoka's method",
        lambda: asaoka(record, start, plan.interval),
        lambda x: cautions(record, x),
    )
    hyperbola = attempt(
        "the hyperbola",
        lambda: hyperbolic(record, start),
        lambda x: hyperbola_cautions(record, x),
    )
    staged = calibration = None
    if plan.stages:
        staged = attempt(
            "Celma's method",
            lambda: fit_stages(record, plan.stages, plan.drains is not None),
            lambda x: x.warnings,
        )
    if site:
        calibration = attempt(
            "calibration",
            lambda: calibrate(site, plan.method, record, plan.solver, plan.multipliers),
            lambda x: x.warnings,
        )
    return Forecasts(record, line, hyperbola, staged, calibration, notes)
