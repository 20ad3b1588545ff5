"""The monitoring template: pasted readings, and every forecast for one plate."""

from xlcreep.cells.headers import Field
from xlcreep.inputs.options import read_site_options
from xlcreep.inputs.plate_settings import SETTINGS, Monitoring, read_monitoring
from xlcreep.inputs.plates import TIME, read_plates
from xlcreep.model.limits import check_limit
from xlcreep.sheets import style
from xlcreep.sheets.book import Block, Book
from xlcreep.sheets.charts import draw, draw_below
from xlcreep.sheets.entry import (
    Entry,
    entries,
    input_list,
    input_table,
    inputs_sheet,
    working_sheet,
)
from xlcreep.sheets.sheet import WORDS, Sheet, optional
from xlcreep.templates import standard_charts
from xlcreep.templates.clay.inputs import given, site_entries, site_rows
from xlcreep.templates.frozen import stale_flag, watch
from xlcreep.templates.spec import Contents, Size
from xlcreep.udfs.monitoring import FORECAST_ROWS
from xlcreep.udfs.plate_tables import BAND_HEADER, CURVE_HEADER, MULTIPLIER_HEADER
from xlcreep.xlsx.saved import SavedWorkbook

_ALL = "readings,settings,layers,loads,options"
_RECORD = "[t],[s]"
_PLATES, _INTERVALS, _CELMA_ROWS = 8, 80, 21
_SETTING_ROWS = (
    ("plate", "", "Which plate these sheets show. Blank: the first."),
    ("start", "days", "Fit from here. Blank: after the last fill, once half had settled."),
    ("interval", "days", "For Asaoka's resampling. Blank: about a tenth of the span."),
    ("drainage_path", "m", "For cv. With drains in the options, ch is given."),
    ("method", "", "For calibration: B, A, or EVP for the coupled solution."),
    ("fit", "", "all, or some of compressibility, permeability, creep."),
    ("forecast_to", "days", "The last day of the forecast."),
)
SETTING_ENTRIES = entries(SETTINGS, _SETTING_ROWS)
_M = style.METRES
_CURVES = ("f_asaoka", "f_hyperbola", "f_celma")
_BAND = ("f_middle", "f_low", "f_high")


def _page(book: Book, name: str, title: str, first_width: float = 30) -> Sheet:
    sheet = working_sheet(book, name, title, 14, first_width)
    sheet.status(f"status_{name}", "Check", plain="[status]", lines=3)
    stale_flag(sheet, "all results")
    return sheet


def lay_out(book: Book, contents: Contents, size: Size) -> None:
    rows, stages = (
        max(size.rows, len(contents["readings"])),
        max(size.stages, len(contents["loads"])),
    )
    check_limit("formulas in a template", 20 * rows)
    layer_entries, load_entries, option_entries = site_entries("layered")
    inputs = inputs_sheet(
        book, "Forecast from settlement-plate readings", contents.get("title", {}), 14
    )
    inputs.status("status", "Check of the readings", f"CHECK_READINGS({_ALL})", lines=4)
    stale_flag(inputs, "all results")
    inputs.heading("Settings")
    corner = inputs.row
    input_list(inputs, "settings", SETTING_ENTRIES, contents["settings"])
    method, fit = book.scope["in_method"].text(), book.scope["in_fit"].text()
    inputs.heading("Stages of loading: optional, for Celma's method and calibration")
    input_table(inputs, "loads", load_entries, contents["loads"], stages, "in_stage")
    inputs.heading("Layers of the design: optional, for calibration")
    input_table(inputs, "layers", layer_entries, contents["layers"], size.layers)
    inputs.heading("Options of the design")
    input_list(inputs, "options", option_entries, contents["options"])

    pasted = working_sheet(book, "Readings", "Readings", _PLATES + 1, 14)
    pasted.note(
        "Paste days or dates, and a column for each plate, in any order and with gaps. Type each "
        "plate's name and unit over its heading. Downward may be positive or negative."
    )
    names = [
        *contents["plates"],
        *(f"Plate {n}" for n in range(len(contents["plates"]) + 1, _PLATES + 1)),
    ]
    columns = [
        Entry(TIME, "", "days or dates"),
        *(Entry(Field(name, "length"), "mm") for name in names),
    ]
    pasted.freeze(pasted.row + 2, 2)
    input_table(pasted, "readings", columns, contents["readings"], rows, "plate")

    _asaoka(_page(book, "Asaoka", "Asaoka's method, and the hyperbola"))
    _celma(_page(book, "Celma", "Celma's method for staged loading"), stages, rows)
    forecast = _page(book, "Forecast", "Calibration of the design, and the forecasts")
    _forecast(forecast, f"CALIBRATE({_RECORD},layers,loads,options,{method},{fit})")
    draw(inputs, standard_charts.forecast("t", "s", "f_t", _CURVES, _BAND), corner, 8, 17)
    tidy = _page(book, "Record", "The plate's readings, tidied", 14)
    tidy.row += 1
    tidy.freeze(
        tidy.spill(
            f"PLATE_READINGS({_ALL},{rows})", rows, t=("t (days)", "0.0"), s=("settlement (m)", _M)
        )
    )
    watch(book)


def _asaoka(sheet: Sheet) -> None:
    scope = sheet.book.scope
    sheet.heading("Settings in force")
    top = sheet.row
    sheet.labelled("in_force", f"PLATE_SETTINGS({_ALL})", [style.GENERAL, "0.0", "0.0", "0.00"])
    scope.update(
        {name: scope["in_force"].cell(i) for i, name in enumerate(("start", "interval", "path"), 1)}
    )
    sheet.heading("s(i) = β0 + β1·s(i − 1); settlements in m")
    formats = [
        _M,
        style.PERCENT,
        style.SCIENTIFIC,
        style.SCIENTIFIC,
        _M,
        _M,
        "0.00000",
        "0.0",
        "0.0",
        "0",
        *[_M] * 5,
        WORDS,
    ]
    sheet.labelled(
        "asaoka", optional(f"ASAOKA({_RECORD},[start],[interval],[path],options)"), formats
    )
    construction = standard_charts.construction("before", "after", "line")
    draw(sheet, construction, top, 4, 11.5)
    draw(sheet, standard_charts.semi_log("a_t", "left", "left_fit"), top, 9, 12.5)
    sheet.heading(f"Resampled readings (shown for up to {_INTERVALS - 1} intervals)", new_page=True)
    sheet.spill(
        optional(f"ASAOKA_POINTS({_RECORD},[start],[interval],{_INTERVALS})"),
        _INTERVALS,
        a_t=("t (days)", "0.0"),
        before=("s(i − 1)", _M),
        after=("s(i)", _M),
        line=("line", _M),
        left=("SF − s", _M),
        left_fit=("SF − fit", _M),
    )


def _celma(sheet: Sheet, stages: int, rows: int) -> None:
    sheet.heading(f"s = SF − Σ A·exp(−λ·t), for up to {stages} stages; settlements in m")
    top = sheet.row
    by_stage = {f"celma{n}": (f"stage {n}", style.ANY_SIZE) for n in range(1, stages + 1)}
    call = optional(f"CELMA({_RECORD},loads,[path],options,{stages})")
    _words(sheet, call, _CELMA_ROWS, celma=("quantity", style.GENERAL), **by_stage)
    draw(
        sheet,
        standard_charts.readings("c_t", "c_reading", "c_fit", "corrected"),
        top,
        stages + 3,
        15,
    )
    sheet.heading("Readings less the instrument's offset, in m", new_page=True)
    sheet.spill(
        optional(f"CELMA_READINGS({_RECORD},loads,options,{rows})"),
        rows,
        c_t=("t (days)", "0.0"),
        c_reading=("reading", _M),
        corrected=("corrected", _M),
        c_fit=("Celma's fit", _M),
    )


def _words(sheet: Sheet, call: str, rows: int, **columns: tuple[str, str]) -> None:
    """A table with labels down its side, which ends in a row of warnings."""
    sheet.spill(call, rows, **columns)
    labels = sheet.book.scope[next(iter(columns))]
    sheet.paint(labels, "label")
    sheet.paint(Block(sheet.name, sheet.row - 1, 2, 1, len(columns) - 1), "remark")


def _forecast(sheet: Sheet, calibrate: str) -> None:
    sheet.heading("Multipliers on the design")
    heads = {f"multiplier{i}": (head, "0.000") for i, head in enumerate(MULTIPLIER_HEADER)}
    _words(sheet, optional(calibrate), 5, **heads)
    sheet.row += 1
    draw_below(sheet, standard_charts.forecast("t", "s", "f_t", _CURVES, _BAND))
    sheet.heading("Forecasts", new_page=True)
    heads = dict(
        zip((*_CURVES, *_BAND), ((head, _M) for head in (*CURVE_HEADER, *BAND_HEADER)), strict=True)
    )
    sheet.spill(f"PLATE_FORECAST({_ALL})", FORECAST_ROWS, f_t=("t (days)", "0.0"), **heads)


def read_known(source: SavedWorkbook) -> Monitoring:
    return read_monitoring(
        *(source.grid(name) for name in ("settings", "layers", "loads", "options"))
    )


def read_contents(source: SavedWorkbook) -> Contents:
    """Of the plates, only the one that the sheets show."""
    known = read_known(source)
    plate = known.chosen(read_plates(source.grid("readings"), known.calendar))
    plan, options = known.plan(plate), read_site_options(source.grid("options"))
    assert plate.record
    days = {name: known.settings.day(name, plate.calendar) for name in ("start", "forecast_to")}
    dated = {"drain_start": options.day("drain_start", known.calendar), "date_order": None}
    return {
        "title": source.title(),
        "settings": given(known.settings.values | days),
        **site_rows(plan.site.profile.layers if plan.site else (), plan.stages),
        "options": given(options.values | dated),
        "plates": [plate.name],
        "readings": [
            {"time": t, plate.name: s}
            for t, s in zip(plate.record.t.tolist(), plate.record.s.tolist(), strict=True)
        ],
    }
