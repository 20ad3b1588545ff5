"""The tables of a plate's forecasts, as the formulas and the report both show them."""

from contextlib import suppress

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.methods.monitoring.observation import asaoka as single
from xlcreep.methods.monitoring.observation.calibration import MULTIPLIERS, Calibration
from xlcreep.methods.monitoring.observation.celma import instrument_offset
from xlcreep.methods.monitoring.observation.plate import Forecasts
from xlcreep.methods.monitoring.observation.staged_fit import StagedFit
from xlcreep.model.arrays import Floats, Values
from xlcreep.model.errors import InputError
from xlcreep.model.record import Record
from xlcreep.model.treatments.drains import Drains
from xlcreep.words.measures import (
    DAYS_PER_MOVEMENT,
    DIFFUSIVITY,
    DURATION,
    MOVEMENT,
    PER_DAY,
    PER_MOVEMENT,
)

FORECAST_ROWS = 60
MULTIPLIER_HEADER = ("multiplier", "value", "90% low", "90% high")
CURVE_HEADER = (
    MOVEMENT.heading("Asaoka"),
    MOVEMENT.heading("hyperbola"),
    MOVEMENT.heading("Celma"),
)
OUTLOOK_HEADER = (
    MOVEMENT.heading("recommended"),
    MOVEMENT.heading("90% low"),
    MOVEMENT.heading("90% high"),
)
BAND_HEADER = (
    MOVEMENT.heading("calibrated"),
    MOVEMENT.heading("90% low"),
    MOVEMENT.heading("90% high"),
)


_as_read = MOVEMENT.unmarked  # a formula takes readings in any unit, and answers in the same


def _coefficient(rate: Values, path: float | None, drains: Drains | None) -> tuple[str, Values]:
    if drains:
        return DIFFUSIVITY.heading("ch"), single.radial_coefficient(rate, drains)
    return DIFFUSIVITY.heading("cv"), single.vertical_coefficient(rate, path or np.nan)


def asaoka_rows(
    record: Record, fit: single.Asaoka, path: float | None, drains: Drains | None
) -> list[tuple[str, Cells]]:
    by_interval, by_start = (x if len(x) > 1 else [np.nan] for x in single.sensitivity(record, fit))
    second_opinion = None
    with suppress(InputError):
        second_opinion = single.hyperbolic(record, float(fit.t[0])).final
    return [
        (_as_read("final settlement"), fit.final),
        ("degree of consolidation", record.s[-1] / fit.final),
        _coefficient(fit.rate, path, drains),
        (PER_DAY.heading("λ"), fit.rate),
        (_as_read("intercept β0"), fit.intercept),
        ("slope β1", fit.slope),
        ("R²", fit.r_squared),
        (DURATION.heading("start"), fit.t[0]),
        (DURATION.heading("interval"), fit.interval),
        ("points", len(fit.t)),
        (_as_read("lowest with another interval"), min(by_interval)),
        (_as_read("highest with another interval"), max(by_interval)),
        (_as_read("lowest with a later start"), min(by_start)),
        (_as_read("highest with a later start"), max(by_start)),
        (_as_read("by the hyperbolic method"), second_opinion),
    ]


def asaoka_columns(fit: single.Asaoka) -> dict[str, Floats]:
    """The last row is the point where the line meets the diagonal."""
    before, after = np.append(fit.s[:-1], fit.final), np.append(fit.s[1:], np.nan)
    t = np.append(fit.t[1:], np.nan)
    return {
        DURATION.heading("t"): t,
        _as_read("s(i − 1)"): before,
        _as_read("s(i)"): after,
        _as_read("line"): fit.intercept + fit.slope * before,
        _as_read("SF − s"): fit.final - after,
        _as_read("SF − fit"): fit.final - fit.curve(t),
    }


def hyperbola_rows(fit: single.Hyperbola) -> list[tuple[str, Cells]]:
    return [
        (_as_read("final settlement"), fit.final),
        (DAYS_PER_MOVEMENT.unmarked("intercept"), fit.intercept),
        (PER_MOVEMENT.unmarked("slope"), fit.slope),
        ("R²", fit.r_squared),
        (DURATION.heading("start"), fit.start),
    ]


def celma_rows(fit: StagedFit, path: float | None, drains: Drains | None) -> list[list[Cells]]:
    """A label, then a value for each stage, or one for the whole record."""
    values, errors, paper = fit.values, fit.errors, fit.paper
    nothing = np.array([np.nan])
    offset, rates = values["offset"], values["rate"]
    stages = zip(values["consolidation"], rates, fit.stages, strict=True)
    amplitudes = [fit.fit.model.flow.amplitude(sc, stage, rate) for sc, rate, stage in stages]
    paper_offset = np.nan
    if paper and len(fit.stages) > 1:
        paper_offset = instrument_offset(paper, fit.fit.model.loads)
    total = values.get("total", nothing)
    named: list[tuple[str, Cells]] = [
        (_as_read("final settlement SF"), values["final"]),
        (_as_read("standard error of SF"), errors["final"]),
        (_as_read("SF less the offset"), values["final"] - offset),
        (_as_read("elastic settlement se"), values["elastic"]),
        (_as_read("consolidation settlement sc"), values["consolidation"]),
        (PER_DAY.heading("λ"), rates),
        ("standard error of λ", errors["rate"]),
        (_as_read("A"), np.where(np.isinf(amplitudes), np.nan, amplitudes)),
        _coefficient(rates, path, drains),
        (_as_read("offset s0"), offset),
        (_as_read("standard error of s0"), errors["offset"]),
        (_as_read("creep settlement sL"), values.get("creep", nothing)),
        (PER_DAY.heading("creep λL"), values.get("creep_rate", nothing)),
        (DURATION.heading("creep starts, tor"), values.get("creep_start", nothing)),
        (_as_read("total with creep ST"), total),
        (_as_read("standard error of ST"), errors.get("total", nothing)),
        (_as_read("scatter of the readings"), [fit.scatter]),
        (_as_read("SF, unrefined iteration"), paper.final if paper else nothing),
        ("λ, unrefined iteration", paper.rate if paper else nothing),
        (_as_read("s0, unrefined iteration"), [paper_offset]),
    ]
    return [[label, *np.ravel(row)] for label, row in named]


def corrected_columns(record: Record, fit: StagedFit) -> dict[str, Floats]:
    loaded = record.t > fit.stages[0].start
    return {
        DURATION.heading("t"): record.t,
        _as_read("reading"): record.s,
        _as_read("corrected"): record.s - np.where(loaded, fit.values["offset"][0], 0),
        _as_read("Celma's fit"): fit.curve(record.t),
    }


def multiplier_rows(found: Calibration) -> list[list[Cells]]:
    fitted = found.multipliers()
    rows: list[list[Cells]] = [[name, *fitted.get(name, (1.0, None, None))] for name in MULTIPLIERS]
    return [*rows, [MOVEMENT.heading("scatter of the readings"), found.scatter, None, None]]


def forecast_days(record: Record, end: float, count: int) -> Floats:
    """Times up to the day `end`, which crowd towards the start."""
    first = max(float(record.t[0]), 0.0)
    return first + (end - first) * np.linspace(0, 1, count) ** 2


def forecast_columns(found: Forecasts, end: float, count: int) -> dict[str, Floats]:
    """The curves of the published methods and of the calibration by hand, up to the day `end`."""
    t = forecast_days(found.record, end, count)
    blank = np.full(count, np.nan)
    fits = dict(zip(CURVE_HEADER, (found.asaoka, found.hyperbola, found.celma), strict=True))
    band = found.calibration.forecast(t).T if found.calibration else [blank] * 3
    return {
        DURATION.heading("t"): t,
        **{head: fit.curve(t) if fit else blank for head, fit in fits.items()},
        **dict(zip(BAND_HEADER, band, strict=True)),
    }
