"""The report on a site's settlement plates: a summary table, then a sheet for each plate."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.inputs.case import Case
from xlcreep.inputs.plate_settings import Monitoring
from xlcreep.inputs.plates import Plate
from xlcreep.methods.observation.plate import Forecasts, forecast_plate
from xlcreep.model.errors import InputError
from xlcreep.reports.frame import Report, as_read, cover, page
from xlcreep.reports.inputs import lay_out_inputs, lay_out_loading
from xlcreep.sheets.book import Book
from xlcreep.sheets.charts import draw_below
from xlcreep.templates import standard_charts
from xlcreep.templates.monitoring import SETTING_ENTRIES
from xlcreep.udfs import plate_tables

# The key of each result, and its heading in the summary table.
_HEADS = {
    "name": "plate",
    "readings": "readings",
    "last_day": "last day",
    "last_reading": "last reading (m)",
    "asaoka": "Asaoka, final (m)",
    "degree": "U by Asaoka",
    "hyperbolic": "hyperbola, final (m)",
    "celma": "Celma, final (m)",
    "celma_with_creep": "Celma, with creep (m)",
    "forecast_day": "forecast day",
    "forecast": "calibrated (m)",
    "forecast_low": "90% low (m)",
    "forecast_high": "90% high (m)",
}
_METHODS = (
    "Asaoka: readings resampled at equal intervals fall on the line s(i) = β0 + β1·s(i − 1), whose "
    "limit is the final settlement. It leaves out creep, so on soft ground it reads low.",
    "Hyperbola: t/s against t is straight. It takes in some creep, and usually reads higher.",
    "Celma: Asaoka's method stage by stage, refined on Olson's series, with a creep tail where the "
    "readings show one. Its final settlements include any offset of the instrument.",
    "Calibration: multipliers on the design fitted to the readings. The band holds if the method "
    "describes the ground.",
)
_FORECAST_ROWS = 40


def _figures(found: Forecasts, end: float) -> dict[str, Cells]:
    record, line, celma = found.record, found.asaoka, found.celma
    figures = {"readings": len(record.t), "last_day": record.t[-1], "last_reading": record.s[-1]}
    if line:
        figures |= {"asaoka": line.final, "degree": record.s[-1] / line.final}
    if found.hyperbola:
        figures["hyperbolic"] = found.hyperbola.final
    if celma:
        figures |= {
            "celma": celma.values["final"][-1],
            "celma_with_creep": celma.values.get("total", [None])[0],
        }
    if found.calibration:
        band = found.calibration.forecast(np.array([end]))[0]
        figures |= dict(zip(list(_HEADS)[-4:], (end, *band), strict=True))
    return figures


def plates_report(
    plates: Sequence[Plate],
    known: Monitoring,
    about: Mapping[str, Cells],
    source: str,
    progress: Callable[[str], None],
) -> Report:
    rows, warnings, analysed = [], [], []
    for number, plate in enumerate(plates, 1):
        progress(f"plate {number} of {len(plates)}: {plate.name}")
        row: dict[str, Cells] = dict.fromkeys(_HEADS) | {"name": plate.name, "error": None}
        try:
            if plate.record is None:
                raise InputError(plate.error)
            found, end = forecast_plate(plate.record, known.plan(plate)), known.horizon(plate)
            row |= _figures(found, end)
            if not (found.asaoka or found.hyperbola or found.celma or found.calibration):
                raise InputError("; ".join(found.warnings))
            warnings += [f"{plate.name}: {note}" for note in found.warnings]
            analysed.append((number, plate, found, end))
        except InputError as error:
            row["error"] = str(error)
            warnings.append(f"{plate.name} has no forecast: {error}")
        rows.append(row)
    if not analysed:
        raise InputError("\n".join(dict.fromkeys(warnings[:10])))

    sheet = cover("Forecasts from settlement plates", about, source, warnings, len(_HEADS))
    sheet.heading("Plates")
    shown = {key: head for key, head in _HEADS.items() if any(row[key] is not None for row in rows)}
    sheet.listing({head: [row[key] for row in rows] for key, head in shown.items()})
    sheet.heading("Method")
    for note in _METHODS:
        sheet.note(note, "label")
    _inputs(sheet.book, known)
    for number, plate, found, end in analysed:
        _plate_sheet(sheet.book, number, plate, found, end, known)
    return Report(sheet.book, _summary(rows, shown), warnings, {"plates": rows})


def _inputs(book: Book, known: Monitoring) -> None:
    plan = known.known
    if plan.site:
        sheet = lay_out_inputs(book, Case(plan.site, plan.method, known.calendar))
    elif plan.stages or plan.drains or known.settings.values:
        sheet = lay_out_loading(book, plan.stages, plan.drains)
    else:
        return
    as_read(sheet, "Settings", SETTING_ENTRIES, known.settings.values)


def _summary(rows: list[dict[str, Cells]], shown: dict[str, str]) -> list[str]:
    def text(value: Cells) -> str:
        return (
            value
            if isinstance(value, str)
            else "-"
            if value is None or value != value
            else f"{value:.4g}"
        )

    keys = [key for key in shown if key not in ("last_day", "forecast_low", "forecast_high")]
    table = [[shown[key] for key in keys], *([text(row[key]) for key in keys] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in table]


def _plate_sheet(
    book: Book, number: int, plate: Plate, found: Forecasts, end: float, known: Monitoring
) -> None:
    record, path = found.record, known.settings.values.get("drainage_path")
    drains = known.known.drains
    sheet = page(book, f"Plate {number}", f"Plate {number}: {plate.name}", 14, 28)
    sheet.portrait()
    if plate.calendar.origin:
        sheet.note(f"Day 0 is {plate.calendar.origin:%Y-%m-%d}.")
    table = plate_tables.forecast_columns(found, end, _FORECAST_ROWS)
    days, *curves = table.values()
    charts = [standard_charts.forecast(record.t, record.s, days, curves[:3], curves[3:])]
    listed = {"t (days)": record.t, "reading": record.s}
    if found.celma:
        listed = plate_tables.corrected_columns(record, found.celma)
        charts.append(
            standard_charts.readings(record.t, record.s, listed["Celma's fit"], listed["corrected"])
        )
    elif found.asaoka:
        charts.append(standard_charts.readings(record.t, record.s, found.asaoka.curve(record.t)))
    if found.asaoka:
        t, before, after, line, left, fitted = plate_tables.asaoka_columns(found.asaoka).values()
        charts += [
            standard_charts.construction(before, after, line),
            standard_charts.semi_log(t, left, fitted),
        ]
    draw_below(sheet, *charts)
    sheet.page_break()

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
