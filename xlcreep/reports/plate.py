"""One plate's sheet in the report on a site."""

import numpy as np

from xlcreep.inputs.plates.reader import Plate
from xlcreep.inputs.plates.settings import Monitoring
from xlcreep.methods.observation.celma import stage_size
from xlcreep.methods.observation.lifts import FILL_WEIGHT
from xlcreep.methods.observation.plate import Forecasts, hindcast
from xlcreep.model.loading import lift, outline
from xlcreep.reports.frame import page
from xlcreep.sheets.book import Book
from xlcreep.sheets.charts import Chart, draw_below
from xlcreep.templates import standard_charts
from xlcreep.udfs import plate_tables

_FORECAST_ROWS = 40


def _fill_chart(found: Forecasts) -> Chart:
    stages, record = found.plan.stages, found.record
    days, shares = outline(stages)
    height = shares @ [lift(stage) or stage_size(stage) / FILL_WEIGHT for stage in stages]
    days, height = np.append(days, max(days[-1], record.t[-1])), np.append(height, height[-1])
    return standard_charts.fill_and_settlement(days, height, record.t, -record.s)


def add_plate(book: Book, number: int, plate: Plate, found: Forecasts, known: Monitoring) -> None:
    record, path = found.record, known.settings.values.get("drainage_path")
    drains = known.known.drains
    sheet = page(book, f"Plate {number}", f"Plate {number}: {plate.name}", 14, 28)
    sheet.portrait()
    if plate.calendar.origin:
        sheet.note(f"Day 0 is {plate.calendar.origin:%Y-%m-%d}.")
    sheet.note(f"Read from {plate.read_from}.")
    days = plate_tables.forecast_days(record, known.horizon(plate), _FORECAST_ROWS)
    _, *others = found.curves(days).values()
    table, charts = {"t (days)": days}, [_fill_chart(found)] if found.plan.stages else []
    if found.recommended:
        band = list(found.recommended.band(days).T)
        table |= dict(zip(plate_tables.OUTLOOK_HEADER, band, strict=True))
        charts.append(standard_charts.forecast(record.t, record.s, days, band))
    table |= dict(zip((*plate_tables.CURVE_HEADER, "calibrated (m)"), others, strict=True))
    charts.append(standard_charts.other_forecasts(record.t, record.s, days, others))
    listed = {"t (days)": record.t, "reading": record.s}
    if found.celma:
        listed = plate_tables.corrected_columns(record, found.celma)
        charts.append(
            standard_charts.readings(record.t, record.s, listed["Celma's fit"], listed["corrected"])
        )
    if found.asaoka:
        t, before, after, line, left, fitted = plate_tables.asaoka_columns(found.asaoka).values()
        charts += [
            standard_charts.construction(before, after, line),
            standard_charts.semi_log(t, left, fitted),
        ]
    draw_below(sheet, *charts)
    sheet.page_break()

    past = hindcast(record, found.plan)
    sheet.heading("How each method would have done on this plate's own past")
    if np.isnan(list(past.said.values())).all():
        sheet.note("Too few readings follow the last fill to tell.", "label")
    else:
        sheet.listing(plate_tables.hindcast_columns(record, past))
    if found.asaoka:
        sheet.heading("Asaoka's method; settlements in m")
        sheet.pairs(plate_tables.asaoka_rows(record, found.asaoka, path, drains), 1)
    if found.hyperbola:
        sheet.heading("The hyperbolic method")
        sheet.pairs(plate_tables.hyperbola_rows(found.hyperbola), 1)
    if found.celma:
        sheet.heading("Celma's method; settlements in m")
        stages = [f"stage {n}" for n in range(1, len(found.celma.stages) + 1)]
        sheet.by_row(["quantity", *stages], plate_tables.celma_rows(found.celma, path, drains))
    if found.calibration:
        sheet.heading(f"Multipliers on the design, by method {known.known.solver}")
        sheet.by_row(
            plate_tables.MULTIPLIER_HEADER, plate_tables.multiplier_rows(found.calibration)
        )
    sheet.heading("Forecasts", new_page=True)
    sheet.listing({head: values for head, values in table.items() if np.isfinite(values).any()})
    sheet.heading("Readings, in m", new_page=True)
    sheet.listing(listed)
