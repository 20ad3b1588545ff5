"""The monitoring template's answers: the decision, and every forecast for one plate."""

from dataclasses import replace

from xlcreep.answers.instruments.plates import DECISION
from xlcreep.answers.instruments.tables import (
    BAND_HEADER,
    CURVE_HEADER,
    FORECAST_ROWS,
    MULTIPLIER_HEADER,
    OUTLOOK_HEADER,
)
from xlcreep.methods.monitoring.observation.decision import WITHOUT_DESIGN
from xlcreep.methods.monitoring.observation.lifts import FILL_WEIGHT
from xlcreep.methods.monitoring.observation.plate import METHODS
from xlcreep.model.limits import check_limit
from xlcreep.sheets import style
from xlcreep.sheets.book import Block, Book
from xlcreep.sheets.charts import draw, draw_below
from xlcreep.sheets.folding import folded_unless
from xlcreep.sheets.pages import (
    working_sheet,
)
from xlcreep.sheets.sheet import SPILLED, WORDS, Column, Sheet, optional
from xlcreep.templates import standard_charts
from xlcreep.templates.checks import table_of_checks
from xlcreep.templates.frozen import stale_flag, watch
from xlcreep.templates.monitoring_inputs import (
    BAND,
    MOST_COLUMNS,
    TABLES,
    lay_out_inputs,
    lay_out_readings,
)
from xlcreep.templates.spec import Contents, Size
from xlcreep.words.measures import DURATION, LENGTH, MOVEMENT, STRESS, UNIT_WEIGHT
from xlcreep.words.phrases import say

_RECORD = "[t],[s]"
_INTERVALS, _CELMA_ROWS, _LIFTS = 80, 21, 12
_M = style.METRES
_CURVES = ("f_asaoka", "f_hyperbola", "f_celma", "f_calibrated", "f_low", "f_high")


def _page(book: Book, name: str, title: str, first_width: float = 30) -> Sheet:
    sheet = working_sheet(book, name, title, 12, first_width)
    sheet.status(f"status_{name}", "Check", plain="[status]", lines=3)
    stale_flag(sheet, "all results")
    return sheet


def lay_out(book: Book, contents: Contents, size: Size) -> None:
    rows = max(size.rows, len(contents["readings"]), len(contents.get("pasted", ())))
    stages = max(size.stages, len(contents["loads"]))
    check_limit("formulas in a template", 20 * rows)
    lay_out_inputs(book, contents, size.layers, stages)
    lay_out_readings(book, contents, rows)
    _decision(_page(book, "Decision", "The decision on each plate", 16))
    forecast = _page(book, "Forecast", "The recommended forecast, and the other methods")
    _asaoka(_page(book, "Asaoka", "Asaoka's method, and the hyperbola"))
    _celma(_page(book, "Celma", "Celma's method for staged loading"), max(stages, _LIFTS), rows)
    _forecast(forecast)
    forecast.end_printing()
    forecast.heading("The plate's readings, tidied")
    listed = [
        Column("t", DURATION.heading("t"), format="0.0", live=SPILLED),
        Column("s", MOVEMENT.heading("settlement"), format=_M, live=SPILLED),
        Column("level", MOVEMENT.heading("− settlement"), format=_M, plain="-[s]", when="[s]"),
    ]
    forecast.table(listed, rows, spill=f"PLATE_READINGS({TABLES},{rows})")
    watch(book)


def _asaoka(sheet: Sheet) -> None:
    scope = sheet.book.scope
    sheet.heading("Settings in force")
    top = sheet.row
    sheet.labelled("in_force", f"PLATE_SETTINGS({TABLES})", [style.GENERAL, "0.0", "0.0", "0.00"])
    scope.update(
        {name: scope["in_force"].cell(i) for i, name in enumerate(("start", "interval", "path"), 1)}
    )
    sheet.heading("s(i) = β0 + β1·s(i − 1)")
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
    draw(sheet, standard_charts.semi_log("a_t", "left", "left_fit"), top, 9, 9)
    sheet.end_printing()
    sheet.heading(f"Resampled readings (shown for up to {_INTERVALS - 1} intervals)")
    sheet.spill(
        optional(f"ASAOKA_POINTS({_RECORD},[start],[interval],{_INTERVALS})"),
        _INTERVALS,
        a_t=(DURATION.heading("t"), "0.0"),
        before=("s(i − 1)", _M),
        after=("s(i)", _M),
        line=("line", _M),
        left=("SF − s", _M),
        left_fit=("SF − fit", _M),
    )


def _decision(sheet: Sheet) -> None:
    sheet.note(
        "Set service and limit on Inputs. A plate passes if its whole 90% band is within "
        "the limit, and is marginal if only the forecast itself is. With layers, the removal is "
        f"run on the ground that the instruments show. {WITHOUT_DESIGN}"
    )
    formats = (style.GENERAL, style.GENERAL, _M, _M, _M, _M, style.GENERAL, style.GENERAL)
    heads = {
        f"d_{key}": (head, form)
        for (key, head), form in zip(DECISION.items(), formats, strict=True)
    }
    sheet.spill(optional(f"PLATE_DECISION({TABLES},{MOST_COLUMNS})"), MOST_COLUMNS, **heads)
    verdicts = sheet.book.scope["d_verdict"]
    for column in "GH":
        sheet.cells.column_dimensions[column].width = 18
    first = verdicts.cell().text(sheet.name, "")
    for test, colour in (('="pass"', style.GOOD), ('="fail"', style.BAD), ('<>""', style.WARNING)):
        sheet.highlight(verdicts, first + test, colour)
    drawn = [("To come in service", "d_to_come", "dots"), ("90% high", "d_to_come_high", "dots")]
    table_of_checks(sheet, f"PLATE_VERDICT({TABLES},TRUE)")
    with folded_unless(sheet, "COUNT([d_chainage:all])>1", "a long section needs chainages"):
        sheet.heading("Along the site")
        draw_below(sheet, standard_charts.along_the_site("d_chainage", drawn))


def _stages(sheet: Sheet, stages: int) -> None:
    """The stages in force, and beside them the corners of the fill's outline."""
    sheet.heading("Stages in force: those typed, or else the lifts that the survey shows")
    share = f"SUM([l_load:sofar])/{FILL_WEIGHT:g}"
    listed = [
        Column("l_start", DURATION.heading("start"), format="0.0", live=SPILLED),
        Column("l_ramp", DURATION.heading("ramp"), format="0.0", live=SPILLED),
        Column("l_load", STRESS.heading("load"), format=style.STRESS, live=SPILLED),
        Column(
            "l_fill",
            LENGTH.heading("fill"),
            say("at {}", UNIT_WEIGHT.of(FILL_WEIGHT)),
            "0.00",
            share,
            when="[l_start]",
        ),
    ]
    sheet.table(listed, stages, spill=optional(f"PLATE_STAGES({TABLES},{stages})"))
    sheet.book.scope["staged"] = replace(
        sheet.book.scope["l_start"].cell(-1), rows=stages + 1, columns=3
    )


def _outline(sheet: Sheet, stages: int) -> None:
    sheet.heading("Corners of the fill, for the chart")
    start, ramp, load, fill = (
        f"INDEX([l_{x}:all],[c_stage])" for x in ("start", "ramp", "load", "fill")
    )
    day = f'IF({start}="",MAX([t:all]),{start}+[c_end]*N({ramp}))'
    height = (
        f'IF({start}="",SUM([l_load:all])/{FILL_WEIGHT:g},'
        f"{fill}-(1-[c_end])*{load}/{FILL_WEIGHT:g})"
    )
    listed = [
        Column("c_stage", "stage", values=[1 + i // 2 for i in range(2 * stages)]),
        Column("c_end", "at its end", values=[0, 1] * stages),
        Column("c_day", DURATION.heading("t"), format="0.0", plain=day),
        Column("c_fill", LENGTH.heading("fill"), format="0.00", plain=height),
    ]
    sheet.table(listed, 2 * stages)


def _celma(sheet: Sheet, stages: int, rows: int) -> None:
    _stages(sheet, stages)
    sheet.heading(f"s = SF − Σ A·exp(−λ·t), for up to {stages} stages")
    by_stage = {f"celma{n}": (f"stage {n}", style.ANY_SIZE) for n in range(1, stages + 1)}
    call = optional(f"CELMA({_RECORD},[staged],[path],options,{stages})")
    _words(sheet, call, _CELMA_ROWS, celma=("quantity", style.GENERAL), **by_stage)
    draw(sheet, standard_charts.readings("c_t", "c_reading", "c_fit", "corrected"), 5, 6, 15)
    sheet.end_printing()
    sheet.heading("Readings less the instrument's offset")
    sheet.spill(
        optional(f"CELMA_READINGS({_RECORD},[staged],options,{rows})"),
        rows,
        c_t=(DURATION.heading("t"), "0.0"),
        c_reading=("reading", _M),
        corrected=("corrected", _M),
        c_fit=("Celma's fit", _M),
    )
    _outline(sheet, stages)


def _words(sheet: Sheet, call: str, rows: int, **columns: tuple[str, str]) -> None:
    """A table with labels down its side, which ends in a row of warnings."""
    sheet.spill(call, rows, **columns)
    labels = sheet.book.scope[next(iter(columns))]
    sheet.paint(labels, "label")
    sheet.paint(Block(sheet.name, sheet.row - 1, 2, 1, len(columns) - 1), "remark")


def _forecast(sheet: Sheet) -> None:
    draw_below(
        sheet,
        standard_charts.fill_and_settlement("c_day", "c_fill", "t", "level"),
        standard_charts.other_forecasts("t", "s", "f_t", _CURVES[:4]),
    )
    sheet.heading("How each method would have done on this plate's own past")
    past = {f"past{i}": ("", _M) for i in range(5)}
    sheet.spill(optional(f"PLATE_HINDCAST({TABLES})"), len(METHODS), **past)
    sheet.cells.row_dimensions[sheet.row - len(METHODS) - 1].height = 30
    sheet.heading("A check by hand: three multipliers on the whole design, from this plate alone")
    heads = {f"multiplier{i}": (head, "0.000") for i, head in enumerate(MULTIPLIER_HEADER)}
    calibrate = f"CALIBRATE({_RECORD},layers,loads,options,[in_method],[in_fit])"
    _words(sheet, optional(calibrate), 5, **heads)
    sheet.heading("Forecasts")
    top, others = sheet.row, zip(_CURVES, (*CURVE_HEADER, *BAND_HEADER), strict=True)
    curves = {key: (head, _M) for key, head in others}
    sheet.spill(
        f"PLATE_FORECAST({TABLES})", FORECAST_ROWS, f_t=(DURATION.heading("t"), "0.0"), **curves
    )
    sheet.row = top
    band = [
        Column(key, head, format=_M, live=SPILLED, look="result")
        for key, head in zip(BAND, OUTLOOK_HEADER, strict=True)
    ]
    sheet.table(band, FORECAST_ROWS, spill=optional(f"PLATE_OUTLOOK([f_t],{TABLES})"), left=8)
