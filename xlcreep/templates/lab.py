"""The lab template: oedometer tests, their constructions, and the site's parameters."""

from dataclasses import asdict, replace

import numpy as np

from xlcreep.answers.lab import HEADS, LINES
from xlcreep.cells.grid import Cells
from xlcreep.cells.series import read_series
from xlcreep.inputs.lab.tables import INCREMENTS, SPECIMENS, STRATA, read_tests
from xlcreep.methods.lab.investigation.soils import short_name
from xlcreep.methods.lab.investigation.survey import IN_SITU
from xlcreep.model.fields import Field
from xlcreep.model.investigation import Investigation
from xlcreep.model.limits import check_limit
from xlcreep.sheets import style
from xlcreep.sheets.book import Book
from xlcreep.sheets.charts import Chart, Curve, draw, draw_below
from xlcreep.sheets.entry import in_view, input_cell, input_table
from xlcreep.sheets.folding import folded_unless
from xlcreep.sheets.pages import (
    KeyFigure,
    chart_beside,
    headline,
    inputs_sheet,
    key_figures,
    working_sheet,
)
from xlcreep.sheets.sheet import SPILLED, WORDS, Column, Sheet, optional
from xlcreep.templates import standard_charts
from xlcreep.templates.frozen import stale_flag, watch
from xlcreep.templates.spec import Contents, Size
from xlcreep.words.measures import MILLIMETRES, MINUTES
from xlcreep.xlsx.saved import SavedWorkbook

_TABLES = "increments,specimens,strata"
_FIGURES = (
    KeyFigure("Tests that give Cc", "COUNT([s_Cc:all])", "0"),
    *(
        KeyFigure(f"Median {key}", f"MEDIAN([s_{key}:all])", form)
        for key, form in (("Cc", "0.000"), ("Ce", "0.000"), ("Ca", "0.0000"), ("OCR", "0.0"))
    ),
)
_FORMATS = dict.fromkeys(("e0", "Cc", "Ce", "disturbance", "Ca/Cc", "CR", "RR"), "0.000")
_FORMATS |= {key: "0" for key in HEADS if key.startswith(("pc", "sigma"))}
_FORMATS |= {
    "OCR": "0.0",
    "Ca": "0.0000",
    "Ck": "0.00",
    "cv": style.SCIENTIFIC,
    "kv": style.SCIENTIFIC,
}
_REFUSED = (
    "Error: a table holds a cell that cannot be read. The first cell of the table on Site "
    "has the message"
)
_SHOWN_TEST = Field("shown_test", label="Test to show", help="Counted down the table on Site.")
_STEP_HEIGHT = Field("step_height", MILLIMETRES, label="Height at the start")
_STEP_E0 = Field("step_e0", label="Void ratio then", help="For Ca.")
_SPARE_TESTS, _SHOWN_INCREMENTS, _STEP_ROWS = 4, 30, 30


def lay_out(book: Book, contents: Contents, size: Size) -> None:
    tests = max(len(contents["specimens"]) + _SPARE_TESTS, size.rows // 10)
    rows = max(size.rows, len(contents["increments"]))
    check_limit("formulas in a template", 60 * tests)
    listed = SPECIMENS.offered("lab")
    columns = len(in_view(listed, contents["specimens"]))
    inputs = inputs_sheet(book, "Oedometer tests", contents.get("title", {}), columns)
    noted = 'COUNTIF([warnings:all],"Warning*")'
    headline(
        inputs,
        "status",
        "Check of the tests",
        plain=f'IF(ISERROR([site:first]),"{_REFUSED}",IF({noted}=0,"OK","Warning: "&{noted}&'
        '" test(s) have a note in the last column of Site"))',
    )
    stale_flag(inputs, "all results")
    top = key_figures(inputs, *_FIGURES)
    chart_beside(inputs, _against_depth()[0], top)
    inputs.note(f"{IN_SITU}.")
    inputs.heading("Specimens. Their readings are on Increments")
    input_table(inputs, "specimens", listed, contents["specimens"], tests)
    inputs.heading("Strata: optional, for σ′0 and for xlcreep new layered --from")
    input_table(
        inputs,
        "strata",
        STRATA.fields,
        contents["strata"],
        len(contents["strata"]) + 4,
    )
    increments = working_sheet(book, "Increments", "Increments, in the order applied", 7)
    increments.freeze(increments.row + 2)
    listed = INCREMENTS.offered("lab")
    input_table(increments, "increments", listed, contents["increments"], rows)
    test = working_sheet(book, "Test", "One test and its constructions", 17, 24)
    _site(working_sheet(book, "Site", "Every test, and the site against depth", 14), tests)
    _test(test, contents.get("shown", 1), max(contents.get("longest", 0), _SHOWN_INCREMENTS))
    _step(
        working_sheet(book, "Step", "cv and creep from one load step", 14, 27),
        contents.get("step", {}),
    )
    watch(book)


def _against_depth() -> list[Chart]:
    return standard_charts.against_depth("s_depth", {key: f"s_{key}" for key in HEADS})


def _site(sheet: Sheet, tests: int) -> None:
    stale_flag(sheet, "all results")
    draw_below(sheet, *_against_depth())
    sheet.heading("Tests")
    listed = [
        Column(
            f"s_{key}".replace("/", "_"),
            head,
            format=_FORMATS.get(key, style.GENERAL),
            live=SPILLED,
        )
        for key, head in HEADS.items()
    ]
    listed.append(Column("warnings", "warnings", live=SPILLED, look="remark"))
    sheet.table(listed, tests, spill=f"LAB_SITE({_TABLES},{tests})")
    sheet.book.scope["site"] = replace(sheet.book.scope["s_hole"], columns=len(listed))


def _test(sheet: Sheet, shown: int, rows: int) -> None:
    stale_flag(sheet, "all results")
    input_cell(sheet, _SHOWN_TEST, shown)
    sheet.book.scope["shown"] = sheet.book.inputs["shown_test"]
    sheet.row += 1
    lines = {name: (f"x{i}", f"y{i}") for i, name in enumerate(LINES)}
    draw(sheet, standard_charts.compression("stress", "e", lines), sheet.row, 4, 20)
    for j, (key, head) in enumerate([*HEADS.items(), ("", "warnings")], 1):
        cell = sheet.put(2, None, "result" if key else "remark", _FORMATS.get(key, ""))
        sheet.put(1, sheet.measured(cell, head), "label")
        value = f"INDEX([site:all],MAX([shown],1),{j})"
        if key:
            sheet.calculate(cell, f'IF({value}="","",{value})')
        else:
            sheet.book.describe(cell, "", plain=f'{value}&""')
        sheet.row += 1
    sheet.heading("By increment, and the corners of each line on the chart")
    by_increment = {"stress": style.GENERAL, "e": "0.000", "mv": style.SCIENTIFIC}
    by_increment |= {
        "cv": style.SCIENTIFIC,
        "k": style.SCIENTIFIC,
        "Ca": "0.0000",
        "past": style.GENERAL,
    }
    for x, y in lines.values():
        by_increment |= {x: "0.0", y: "0.000"}
    top = sheet.spill(
        optional(f"LAB_TEST(shown_test,{_TABLES},{rows})"),
        rows,
        **{key: ("", form) for key, form in by_increment.items()},
    )
    sheet.cells.row_dimensions[top - 1].height = 45


def _step(sheet: Sheet, step: Contents) -> None:
    stale_flag(sheet, "all results")
    input_cell(sheet, _STEP_HEIGHT, step.get("height"))
    input_cell(sheet, _STEP_E0, step.get("e0"))
    sheet.note("The specimen drains at both faces. Copy cv and Cαε to their row of Increments.")
    formats = [style.SCIENTIFIC] * 2 + ["0.0000"] * 2 + [style.ANY_SIZE] * 3
    call = 'OEDOMETER_STEP([minutes],[mm],step_height&" mm","both",step_e0)'
    sheet.labelled("step", optional(call), [*formats, *[style.SCIENTIFIC] * 5, WORDS])
    scope = sheet.book.scope
    scope.update(
        {
            name: scope["step"].cell(i)
            for i, name in enumerate(("t90", "t50", "t100", "zero", "slope", "creep", "cycle"), 4)
        }
    )
    sheet.heading("Readings")
    readings = step.get("readings", [])
    rows = max(len(readings), _STEP_ROWS)
    scope["minutes"], scope["mm"] = sheet.here(1, rows + 1), sheet.here(2, rows + 1)
    sheet.book.name_range("step_readings", replace(sheet.here(1, rows, 2), row=sheet.row + 1))
    given = [
        Column(key, head, values=[x[j] for x in readings], look="input")
        for j, (key, head) in enumerate(
            (("min", "time (min)"), ("read", MILLIMETRES.heading("compression")))
        )
    ]
    early = 'IF([min]>1440*1.2*[t90],"",1000*([zero]+[slope]*SQRT([min]/1440)/{}))'
    drawn = [
        Column(
            "root",
            "√t",
            format="0.00",
            plain='IF([min]>1440*4*[t90],"",SQRT([min]))',
            when="[min] [t90]",
        ),
        Column(
            "line",
            MILLIMETRES.heading("early line"),
            format="0.000",
            plain=early.format(1),
            when="[min] [t90]",
        ),
        Column(
            "flatter",
            MILLIMETRES.heading("1.15 line"),
            format="0.000",
            plain=early.format(1.15),
            when="[min] [t90]",
        ),
        Column(
            "tail",
            MILLIMETRES.heading("creep line"),
            format="0.000",
            plain='IF([min]<720*[t100],"",1000*([creep]+[cycle]*LOG10([min]/1440)))',
            when="[min] [t100]",
        ),
    ]
    sheet.table([*given, *drawn], rows)
    by_root = [
        Curve("Readings", "root", "read", "dots"),
        Curve("Early line", "root", "line"),
        Curve("1.15 line", "root", "flatter", "dash"),
    ]
    by_log = standard_charts.load_step("min", "read", Curve("Creep line", "min", "tail"))
    with folded_unless(sheet, "COUNT([min:all])>0", "the constructions need readings"):
        sheet.heading("The constructions")
        draw_below(
            sheet,
            Chart("Root time", "√t (√min)", MILLIMETRES.heading("Compression"), by_root),
            by_log,
        )


def _typed(values: dict[str, Cells]) -> dict[str, Cells]:
    return {name: x for name, x in values.items() if x is not None and x == x and x != ""}


def contents_of(site: Investigation) -> Contents:
    """The tests that could be read, as the template's tables."""
    specimens, increments, seen = [], [], set()
    for test in (x for x in site.specimens if not x.error):
        hole = test.hole or "test"
        while (hole, test.depth) in seen:  # two specimens at one depth must stay apart
            hole += "′"
        seen.add((hole, test.depth))
        label = {"hole": hole, "depth": test.depth}
        about = {
            "e0": test.e0,
            "gamma": test.gamma and round(test.gamma, 2),
            "water_table": site.water.get(test.hole),
        }
        choices = asdict(test.choices) | {"use": None if test.choices.use else False}
        specimens.append(_typed(label | about | choices))
        e, strain = (
            test.void_ratio(test.strain).round(9),
            np.where(bool(test.e0), np.nan, test.strain),
        )
        by_name = {
            "stress": test.stress,
            "void_ratio": e,
            "strain": strain,
            "cv": test.cv,
            "Cαε": test.creep,
        }
        for row in np.transpose(list(by_name.values())).tolist():
            increments.append(_typed(label | dict(zip(by_name, row, strict=True))))
    holes = {row["hole"] for row in specimens}
    return {
        "specimens": specimens,
        "increments": increments,
        "strata": [
            _typed({"name": short_name(x.name), "hole": x.hole, "top": x.top, "base": x.base})
            for x in site.strata
            if x.hole in holes
        ],
        "longest": max(len(x.stress) for x in site.specimens),
    }


def read_site(source: SavedWorkbook) -> Investigation:
    return read_tests(*map(source.grid, _TABLES.split(",")))


def read_step(source: SavedWorkbook) -> Contents:
    height = read_series(source.labelled(_STEP_HEIGHT), "height")
    e0 = read_series(source.labelled(_STEP_E0), "e0")
    readings = read_series(source.columns("step_readings", MINUTES, MILLIMETRES), "readings")
    filled = readings[~np.isnan(readings).all(axis=1)]
    return _typed({"height": height.item(), "e0": e0.item(), "readings": filled.tolist()})


def read_contents(source: SavedWorkbook) -> Contents:
    shown = np.nan_to_num(read_series(source.grid("shown_test"), "shown_test").item(), nan=1)
    own = {"title": source.title(), "shown": int(shown), "step": read_step(source)}
    return contents_of(read_site(source)) | own
