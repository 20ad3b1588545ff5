"""The tables of a plate's forecasts, as the formulas and the report both show them."""

import re
from contextlib import suppress

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.methods.monitoring.observation import asaoka as single
from xlcreep.methods.monitoring.observation.calibration import MULTIPLIERS, Calibration
from xlcreep.methods.monitoring.observation.celma import instrument_offset
from xlcreep.methods.monitoring.observation.plate import Forecasts
from xlcreep.methods.monitoring.observation.staged_fit import StagedFit
from xlcreep.model.arrays import Floats, Values
from xlcreep.model.drains import Drains
from xlcreep.model.errors import InputError
from xlcreep.model.record import Record

FORECAST_ROWS = 60
MULTIPLIER_HEADER = ("multiplier", "value", "90% low", "90% high")
CURVE_HEADER = ("Asaoka (m)", "hyperbola (m)", "Celma (m)")
OUTLOOK_HEADER = ("recommended (m)", "90% low (m)", "90% high (m)")
BAND_HEADER = ("calibrated (m)", "90% low (m)", "90% high (m)")
_A_LENGTH = re.compile(
    r"(?:final|elastic|consolidation|creep) settlement(?: \w+)?|intercept β0"
    r"|(?:low|high)est with .*"
    r"|by the hyperbolic method|standard error of (?:SF|s0|ST)|SF(?: less|,| −) .*|A|offset s0"
    r"|total with creep ST|scatter of the readings|s0, .*|s\(i(?: − 1)?\)|line|reading|corrected"
    r"|Celma's fit|chainage"
)


def _coefficient(rate: Values, path: float | None, drains: Drains | None) -> tuple[str, Values]:
    if drains:
        return "ch (m²/day)", single.radial_coefficient(rate, drains)
    return "cv (m²/day)", single.vertical_coefficient(rate, path or np.nan)


def with_metres(label: Cells) -> Cells:
    """A label with the unit that a released formula leaves out, since it takes readings in any.

    >>> with_metres("final settlement SF"), with_metres("slope β1")
    ('final settlement SF (m)', 'slope β1')
    """
    is_a_length = isinstance(label, str) and _A_LENGTH.fullmatch(label)
    return f"{label} (m)" if is_a_length else label


def asaoka_rows(
    record: Record, fit: single.Asaoka, path: float | None, drains: Drains | None
) -> list[tuple[str, Cells]]:
    by_interval, by_start = (x if len(x) > 1 else [np.nan] for x in single.sensitivity(record, fit))
    second_opinion = None
    with suppress(InputError):
        second_opinion = single.hyperbolic(record, float(fit.t[0])).final
    return [
        ("final settlement", fit.final),
        ("degree of consolidation", record.s[-1] / fit.final),
        _coefficient(fit.rate, path, drains),
        ("λ (1/day)", fit.rate),
        ("intercept β0", fit.intercept),
        ("slope β1", fit.slope),
        ("R²", fit.r_squared),
        ("start (days)", fit.t[0]),
        ("interval (days)", fit.interval),
        ("points", len(fit.t)),
        ("lowest with another interval", min(by_interval)),
        ("highest with another interval", max(by_interval)),
        ("lowest with a later start", min(by_start)),
        ("highest with a later start", max(by_start)),
        ("by the hyperbolic method", second_opinion),
    ]


def asaoka_columns(fit: single.Asaoka) -> dict[str, Floats]:
    """The last row is the point where the line meets the diagonal."""
    before, after = np.append(fit.s[:-1], fit.final), np.append(fit.s[1:], np.nan)
    t = np.append(fit.t[1:], np.nan)
    return {
        "t (days)": t,
        "s(i − 1)": before,
        "s(i)": after,
        "line": fit.intercept + fit.slope * before,
        "SF − s": fit.final - after,
        "SF − fit": fit.final - fit.curve(t),
    }


def hyperbola_rows(fit: single.Hyperbola) -> list[tuple[str, Cells]]:
    return [
        ("final settlement", fit.final),
        ("intercept", fit.intercept),
        ("slope", fit.slope),
        ("R²", fit.r_squared),
        ("start (days)", fit.start),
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
        ("final settlement SF", values["final"]),
        ("standard error of SF", errors["final"]),
        ("SF less the offset", values["final"] - offset),
        ("elastic settlement se", values["elastic"]),
        ("consolidation settlement sc", values["consolidation"]),
        ("λ (1/day)", rates),
        ("standard error of λ", errors["rate"]),
        ("A", np.where(np.isinf(amplitudes), np.nan, amplitudes)),
        _coefficient(rates, path, drains),
        ("offset s0", offset),
        ("standard error of s0", errors["offset"]),
        ("creep settlement sL", values.get("creep", nothing)),
        ("creep λL (1/day)", values.get("creep_rate", nothing)),
        ("creep starts, tor (days)", values.get("creep_start", nothing)),
        ("total with creep ST", total),
        ("standard error of ST", errors.get("total", nothing)),
        ("scatter of the readings", [fit.scatter]),
        ("SF, unrefined iteration", paper.final if paper else nothing),
        ("λ, unrefined iteration", paper.rate if paper else nothing),
        ("s0, unrefined iteration", [paper_offset]),
    ]
    return [[label, *np.ravel(row)] for label, row in named]


def corrected_columns(record: Record, fit: StagedFit) -> dict[str, Floats]:
    loaded = record.t > fit.stages[0].start
    return {
        "t (days)": record.t,
        "reading": record.s,
        "corrected": record.s - np.where(loaded, fit.values["offset"][0], 0),
        "Celma's fit": fit.curve(record.t),
    }


def multiplier_rows(found: Calibration) -> list[list[Cells]]:
    fitted = found.multipliers()
    rows: list[list[Cells]] = [[name, *fitted.get(name, (1.0, None, None))] for name in MULTIPLIERS]
    return [*rows, ["scatter of the readings (m)", found.scatter, None, None]]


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
        "t (days)": t,
        **{head: fit.curve(t) if fit else blank for head, fit in fits.items()},
        **dict(zip(BAND_HEADER, band, strict=True)),
    }
