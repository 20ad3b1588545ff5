"""Formulas that take a whole table of readings, as it was pasted, with its settings."""

from typing import NamedTuple

from xlcreep.cells.grid import Cells, as_grid
from xlcreep.inputs.plate_settings import read_monitoring
from xlcreep.inputs.plates import read_plates
from xlcreep.methods.observation.plate import Plan, forecast_plate
from xlcreep.model.limits import LIMITS
from xlcreep.model.record import Record
from xlcreep.udfs.declare import formula
from xlcreep.udfs.plate_tables import forecast_columns
from xlcreep.udfs.shapes import columns, labelled, verdict, whole_number

FORECAST_ROWS = 60


class _Chosen(NamedTuple):
    """The plate that the settings name. `end` is the last day of its forecast."""

    name: str
    record: Record
    plan: Plan
    end: float
    drainage_path: float | None


def _plate(survey: Cells, settings: Cells, layers: Cells, loads: Cells, options: Cells) -> _Chosen:
    known = read_monitoring(settings, layers, loads, options)
    plate = known.chosen(read_plates(as_grid(survey, "readings"), known.calendar))
    assert plate.record
    path = known.settings.values.get("drainage_path")
    return _Chosen(plate.name, plate.record, known.plan(plate), known.horizon(plate), path)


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
    name, record, plan, _, path = _plate(survey, settings, layers, loads, options)
    return labelled(
        [
            ("plate", name),
            ("start (days)", plan.start_for(record)),
            ("interval (days)", plan.interval),
            ("drainage path (m)", path),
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
    """One plate's forecast in m by every method that its readings allow, as a table by time.

    Args:
        rows: How many times to list. Default 60.
    """
    _, record, plan, end, _ = _plate(survey, settings, layers, loads, options)
    count = whole_number(rows, "rows", LIMITS["times"]) or FORECAST_ROWS
    return columns(forecast_columns(forecast_plate(record, plan), end, count))


@formula
def CHECK_READINGS(
    survey: Cells,
    settings: Cells = None,
    layers: Cells = None,
    loads: Cells = None,
    options: Cells = None,
) -> Cells:
    """Says OK, or why a method gives no forecast for the plate, and every warning."""
    return verdict(
        lambda: forecast_plate(*_plate(survey, settings, layers, loads, options)[1:3]).warnings
    )
