"""Forecasts from settlement-plate readings. Results are in the readings' unit, positive down."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlcreep.answers.instruments import tables as plate_tables
from xlcreep.cells.dates import Calendar
from xlcreep.cells.grid import Cells
from xlcreep.cells.series import (
    first_date,
    read_optional,
    read_series,
    read_times,
    read_word,
    side_by_side,
)
from xlcreep.inputs.case import read_case
from xlcreep.inputs.design_criteria import read_solver
from xlcreep.inputs.instruments.settings import FIT, multiplier_names
from xlcreep.inputs.loads import read_loads
from xlcreep.inputs.options import calendar_from, read_site_options
from xlcreep.inputs.origins import Origins
from xlcreep.inputs.treatments import drain_geometry
from xlcreep.methods.monitoring.observation.asaoka import (
    asaoka,
    cautions,
    hyperbola_cautions,
    hyperbolic,
)
from xlcreep.methods.monitoring.observation.calibration import Calibration, calibrate
from xlcreep.methods.monitoring.observation.celma import consolidation_settlement
from xlcreep.methods.monitoring.observation.faults import faults
from xlcreep.methods.monitoring.observation.fewer_stages import fit_what_fits
from xlcreep.methods.monitoring.observation.staged_fit import StagedFit
from xlcreep.model.errors import ANY, NOT_NEGATIVE, POSITIVE, Bounds, InputError
from xlcreep.model.limits import LIMITS
from xlcreep.model.loading import Stage, of_the_job
from xlcreep.model.record import Record, tidy_record
from xlcreep.model.treatments.drains import Drains
from xlcreep.udfs.declare import formula
from xlcreep.udfs.shapes import (
    Given,
    by_time,
    cell_by_cell,
    columns,
    labelled,
    remarks,
    rows_of,
    table,
    whole_number,
)


def _record(
    times: Cells, readings: Cells, calendar: Calendar, stages: Sequence[Stage] = ()
) -> Record:
    t = read_series(times, "times", ANY, "day", replace(calendar, before=True))
    s = read_series(readings, "readings", ANY, "length")
    t, s = side_by_side(("times", t), ("readings", s))
    record = tidy_record(t, s, calendar.origin)
    return record.noting(*(fault.finding for fault in faults(record, stages)))


def _from(
    times: Cells, readings: Cells, start: Cells, options: Cells = None
) -> tuple[Record, float | None]:
    """The record and the start; with dates, day 0 is the first reading unless the options say."""
    calendar = first_date(times, "times", calendar_from(read_site_options(options)))
    return _record(times, readings, calendar), read_optional(
        start, "start", ANY, "day", replace(calendar, before=True)
    )


def _path(cells: Cells) -> float | None:
    return read_optional(cells, "drainage_path", POSITIVE, "length")


def _interval(cells: Cells) -> float | None:
    return read_optional(cells, "interval", POSITIVE, "time")


@formula
def ASAOKA(
    times: Cells,
    readings: Cells,
    start: Cells = None,
    interval: Cells = None,
    drainage_path: Cells = None,
    options: Cells = None,
) -> Cells:
    """Asaoka's forecast as label and value rows, the first being the final settlement.

    Then come the degree of consolidation reached, cv or ch, the quality of fit, how far the answer
    moves with the interval and the start, the hyperbolic second opinion, and any warnings.

    Args:
        options: Options that hold the drains, to get ch; or a date_order.
    """
    record, begin = _from(times, readings, start, options)
    fit = asaoka(record, begin, _interval(interval))
    drains = drain_geometry(read_site_options(options))
    rows = plate_tables.asaoka_rows(record, fit, _path(drainage_path), drains)
    return labelled([*rows, remarks([*cautions(record, fit), *record.notes])])


@formula
def ASAOKA_POINTS(
    times: Cells, readings: Cells, start: Cells = None, interval: Cells = None, rows: Cells = None
) -> Cells:
    """The resampled readings behind Asaoka's construction and the semi-log plot, as a table."""
    record, begin = _from(times, readings, start)
    return columns(
        plate_tables.asaoka_columns(asaoka(record, begin, _interval(interval))), rows, "intervals"
    )


@formula
def HYPERBOLIC(times: Cells, readings: Cells, start: Cells = None) -> Cells:
    """The hyperbolic method as label and value rows, the first being the final settlement."""
    record, begin = _from(times, readings, start)
    fit = hyperbolic(record, begin)
    notes = [*hyperbola_cautions(record, fit), *record.notes]
    return labelled([*plate_tables.hyperbola_rows(fit), remarks(notes)])


def _staged(
    times: Cells, readings: Cells, loads: Cells, options: Cells
) -> tuple[Record, StagedFit, Drains | None]:
    given = read_site_options(options)
    loading = read_loads(loads, calendar_from(given))
    record = _record(times, readings, loading.calendar, of_the_job(loading.stages))
    record = replace(record, notes=(*loading.warnings, *record.notes))
    in_order = tuple(sorted(of_the_job(loading.stages), key=lambda stage: stage.start))
    drains = drain_geometry(given)
    with Origins(loading.calendar, stages=loading.rows).named():
        return record, fit_what_fits(record, in_order, drains is not None), drains


@formula
def CELMA(
    times: Cells,
    readings: Cells,
    loads: Cells,
    drainage_path: Cells = None,
    options: Cells = None,
    stages: Cells = None,
) -> Cells:
    """Celma's analysis of staged loading: a row for each quantity and a column for each stage.

    It gives the final, elastic and consolidation settlements, λ, A and cv with standard errors,
    the instrument's offset, and the creep tail with its total. Final settlements include the
    offset, as in the paper; the corrected ones do not.

    Args:
        options: Options that hold the drains, to get ch; or a start_date.
        stages: Pad the table with blanks to this many stages, for a fixed-size array formula.
    """
    record, fit, drains = _staged(times, readings, loads, options)
    rows = plate_tables.celma_rows(fit, _path(drainage_path), drains)
    rows.append(list(remarks([*fit.warnings, *record.notes])))
    room = whole_number(stages, "stages", LIMITS["stages"]) or len(fit.stages)
    if room < len(fit.stages):
        raise InputError(f"there are {len(fit.stages)} stages and room for {room}")
    header = ["quantity", *(f"stage {n}" for n in range(1, room + 1))]
    return table(header, [row + [None] * (room + 1 - len(row)) for row in rows])


@formula
def CELMA_SC(A: Cells, rate: Cells, start: Cells, ramp: Cells) -> Cells:
    """A stage's consolidation settlement from its A and lambda, in the unit of A (Celma Eq. 18).

    Args:
        A: The factor on exp(-lambda*t).
        rate: Lambda, per unit of time.
        start: When the stage starts, in that unit of time.
        ramp: How long it takes to place.
    """
    return cell_by_cell(
        lambda **stage: np.array(list(map(consolidation_settlement, *stage.values()))),
        A=Given(A, Bounds(0, 1e300)),
        rate=Given(rate, POSITIVE),
        start=Given(start, NOT_NEGATIVE),
        ramp=Given(ramp, NOT_NEGATIVE),
    )


@formula
def CELMA_READINGS(
    times: Cells, readings: Cells, loads: Cells, options: Cells = None, rows: Cells = None
) -> Cells:
    """The readings in order, corrected for the instrument's offset, beside Celma's fit."""
    record, fit, _ = _staged(times, readings, loads, options)
    return columns(plate_tables.corrected_columns(record, fit), rows, "readings")


def _calibrated(
    times: Cells,
    readings: Cells,
    layers: Cells,
    loads: Cells,
    options: Cells,
    method: Cells,
    fit: Cells,
) -> tuple[Calibration, Calendar]:
    case = read_case(layers, loads, options)
    record, names = (
        _record(times, readings, case.calendar),
        multiplier_names(read_word(fit, FIT, "")),
    )
    return calibrate(case.site, case.method, record, read_solver(method), names), case.calendar


@formula
def CALIBRATE(
    times: Cells,
    readings: Cells,
    layers: Cells,
    loads: Cells,
    options: Cells = None,
    method: Cells = None,
    fit: Cells = None,
) -> Cells:
    """Multipliers on a design's compressibility, permeability and creep that fit readings in m.

    Each comes with its 90% range. The last row says when the readings cannot tell two apart.
    """
    found = _calibrated(times, readings, layers, loads, options, method, fit)[0]
    rows = [
        *plate_tables.multiplier_rows(found),
        [*remarks(found.doubts + found.warnings), None, None],
    ]
    return table(plate_tables.MULTIPLIER_HEADER, rows)


@formula
def SETTLE_FORECAST(
    t: Cells,
    times: Cells,
    readings: Cells,
    layers: Cells,
    loads: Cells,
    options: Cells = None,
    method: Cells = None,
    fit: Cells = None,
) -> Cells:
    """Settlement in m of the calibrated design, with the low and high ends of its 90% band.

    The band is that of the settlement itself, given that the method describes the ground.
    """
    found, calendar = _calibrated(times, readings, layers, loads, options, method, fit)
    return [
        list(plate_tables.BAND_HEADER),
        *rows_of(by_time(read_times(t, calendar), found.forecast)),
    ]
