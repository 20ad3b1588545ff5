"""Formulas that take a whole table of readings, as it was pasted, with its settings."""

from typing import NamedTuple

import numpy as np

from xlcreep.answers.plate_tables import (
    FORECAST_ROWS,
    OUTLOOK_HEADER,
    forecast_columns,
    hindcast_columns,
)
from xlcreep.answers.plates import DECISION, assess, site_columns, worst_first
from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.series import read_times
from xlcreep.inputs.plates.reader import Plate
from xlcreep.inputs.plates.settings import Monitoring, read_monitoring
from xlcreep.methods.observation.celma import stage_size
from xlcreep.methods.observation.plate import Forecasts, Plan, forecast_plate, hindcast
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding
from xlcreep.model.limits import LIMITS
from xlcreep.model.memory import remembered_by_content
from xlcreep.model.record import Record
from xlcreep.udfs.declare import formula
from xlcreep.udfs.shapes import checked, columns, labelled, rows_of, table, whole_number


class _Chosen(NamedTuple):
    """The plate that the settings name."""

    known: Monitoring
    plate: Plate
    record: Record
    plan: Plan

    @property
    def forecasts(self) -> Forecasts:
        return forecast_plate(self.record, self.plan)


@remembered_by_content
def _site(survey: Cells, *tables: Cells) -> tuple[Monitoring, list[Plate]]:
    known = read_monitoring(*tables)
    return known, known.mended(known.read(as_grid(survey, "readings")))


def _plate(*tables: Cells) -> _Chosen:
    known, plates = _site(*tables)
    plate = known.chosen(plates)
    assert plate.record
    return _Chosen(known, plate, plate.record, known.plan(plate))


@formula
def PLATE_READINGS(
    survey: Cells,
    settings: Cells = None,
    layers: Cells = None,
    loads: Cells = None,
    options: Cells = None,
    rows: Cells = None,
) -> Cells:
    """One plate's readings, tidied: in order, in days and m, positive down, repeats averaged."""
    record = _plate(survey, settings, layers, loads, options).record
    return columns({"t (days)": record.t, "settlement (m)": record.s}, rows, "readings")


@formula
def PLATE_SETTINGS(
    survey: Cells,
    settings: Cells = None,
    layers: Cells = None,
    loads: Cells = None,
    options: Cells = None,
) -> Cells:
    """The settings in force, in days and m: plate, start, interval and drainage path."""
    known, plate, record, plan = _plate(survey, settings, layers, loads, options)
    return labelled(
        [
            ("plate", plate.name),
            ("start (days)", plan.start_for(record)),
            ("interval (days)", plan.interval),
            ("drainage path (m)", known.settings.values.get("drainage_path")),
        ]
    )


@formula
def PLATE_FORECAST(
    survey: Cells,
    settings: Cells = None,
    layers: Cells = None,
    loads: Cells = None,
    options: Cells = None,
    rows: Cells = None,
) -> Cells:
    """One plate's curves in m by Asaoka, the hyperbola, Celma and calibration, as a table by time.

    Args:
        rows: How many times to list. Default 60.
    """
    chosen = _plate(survey, settings, layers, loads, options)
    count = whole_number(rows, "rows", LIMITS["times"]) or FORECAST_ROWS
    return columns(forecast_columns(chosen.forecasts, chosen.known.horizon(chosen.plate), count))


@formula
def CHECK_READINGS(
    survey: Cells,
    settings: Cells = None,
    layers: Cells = None,
    loads: Cells = None,
    options: Cells = None,
) -> Cells:
    """Says OK, or why a method gives no forecast for the plate, and every warning."""

    def findings() -> list[Finding]:
        chosen = _plate(survey, settings, layers, loads, options)
        return assess(chosen.plate, chosen.known).findings

    return checked(findings)


@formula
def PLATE_OUTLOOK(
    t: Cells,
    survey: Cells,
    settings: Cells = None,
    layers: Cells = None,
    loads: Cells = None,
    options: Cells = None,
) -> Cells:
    """The recommended forecast of one plate in m, creep included, with its 90% band, for each time.

    It is blank for a time before the readings that it rests on.
    """
    chosen = _plate(survey, settings, layers, loads, options)
    found, times = chosen.forecasts, read_times(t, chosen.plate.calendar).ravel()
    band = np.full((len(times), 3), np.nan)
    band[~np.isnan(times)] = found.need_recommended().band(times[~np.isnan(times)])
    return [list(OUTLOOK_HEADER), *rows_of(band)]


@formula
def PLATE_HINDCAST(
    survey: Cells,
    settings: Cells = None,
    layers: Cells = None,
    loads: Cells = None,
    options: Cells = None,
) -> Cells:
    """Each method's forecast of one plate's last reading, from half the time since the fill."""
    _, _, record, plan = _plate(survey, settings, layers, loads, options)
    return columns(hindcast_columns(record, hindcast(record, plan)))


@formula
def PLATE_STAGES(
    survey: Cells,
    settings: Cells = None,
    layers: Cells = None,
    loads: Cells = None,
    options: Cells = None,
    rows: Cells = None,
) -> Cells:
    """The stages in force as a loads table: those typed, or else the lifts that the survey shows.

    Fill from the survey is taken to weigh 20 kN/m³.
    """
    stages = _plate(survey, settings, layers, loads, options).plan.stages
    body = [[stage.start, stage.ramp, stage_size(stage)] for stage in stages]
    return table(["start (days)", "ramp (days)", "load (kPa)"], body, rows, "stages")


@formula
def PLATE_DECISION(
    survey: Cells,
    settings: Cells = None,
    layers: Cells = None,
    loads: Cells = None,
    options: Cells = None,
    rows: Cells = None,
) -> Cells:
    """Can the surcharge come off? A row for each plate, worst first, with a verdict and a date.

    The settings give `service` and `limit`, and may give `removal`, `removed` and `fill`.
    """
    known, plates = _site(survey, settings, layers, loads, options)
    if "limit" not in known.settings.values:
        raise InputError("the settings have no limit; the decision needs both service and limit")
    ranked = worst_first([assess(plate, known, fully=False) for plate in plates])
    return columns(site_columns(ranked, DECISION), rows, "plates")
