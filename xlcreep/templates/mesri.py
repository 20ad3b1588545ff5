"""The modified Mesri template: a step-loaded test, its fit, and Zhai et al.'s Table 6."""

from dataclasses import replace

from xlcreep.cells.grid import Grid
from xlcreep.cells.named_values import read_options
from xlcreep.cells.series import read_optional
from xlcreep.inputs import mesri as mesri_inputs
from xlcreep.methods.creep.mesri.settlement import LEAST_A
from xlcreep.model.errors import NOT_NEGATIVE
from xlcreep.model.fields import Field
from xlcreep.model.limits import check_limit
from xlcreep.sheets import style
from xlcreep.sheets.book import Book
from xlcreep.sheets.charts import Curve, draw_below
from xlcreep.sheets.entry import input_cell, input_list, input_table
from xlcreep.sheets.folding import folded_unless
from xlcreep.sheets.pages import (
    KeyFigure,
    chart_beside,
    headline,
    inputs_sheet,
    key_figures,
    working_sheet,
)
from xlcreep.sheets.sheet import Column, Sheet, optional, spilled
from xlcreep.templates import standard_charts
from xlcreep.templates.frozen import stale_flag, watch
from xlcreep.templates.spec import Contents, Size, table_rows
from xlcreep.templates.standard_charts import settlement_chart
from xlcreep.words.measures import DURATION, LENGTH, MINUTES, MOVEMENT, STRESS
from xlcreep.xlsx.saved import SavedWorkbook

_TEST = "record,test_qf,test_cutoff"
_LEVELS, _FAILURES = 8, 6
CURVE_DAYS = [round(10 ** (i / 3), 4) for i in range(-9, 13)]
TABLES = {
    "ground": mesri_inputs.GROUND,
    "failures": mesri_inputs.FAILURES,
    "record": mesri_inputs.RECORD,
}
_UNDER_LOAD = Field("under_load", DURATION, help="For the table by layer.")
_TEST_QF = Field("test_qf", STRESS, label="qf", help="At this test's confining pressure.")
_CUTOFF = Field(
    "test_cutoff",
    MINUTES,
    label="Cut-off",
    help="From a step's first reading until its load is steady.",
)
_P = "0.0000"
_FIGURES = (
    KeyFigure(MOVEMENT.heading("Settlement in all"), "[sum]", remark='"after the time under load"'),
    KeyFigure(MOVEMENT.heading("Of it, initial settlement"), "[sum_initial]"),
    KeyFigure(MOVEMENT.heading("Of it, creep settlement"), "[sum_creep]"),
)


def lay_out(book: Book, contents: Contents, size: Size) -> None:
    layers, rows = (
        max(size.sublayers, len(contents["ground"]), 2),
        max(size.rows, len(contents["record"])),
    )
    check_limit("formulas in a template", 150 * rows)
    inputs = inputs_sheet(book, "Modified Mesri creep", contents.get("title", {}))
    headline(inputs, "status", "Check of the inputs", f"CHECK_MESRI(ground,model,{_TEST})")
    stale_flag(inputs, "this check and the fits")
    top = key_figures(inputs, *_FIGURES)
    inputs.heading("The model", new_part=False)
    input_list(inputs, "model", mesri_inputs.MODEL.fields, contents["model"])
    inputs.row += 1
    input_cell(inputs, _UNDER_LOAD, contents["duration"])
    chart_beside(inputs, settlement_chart([Curve("Modified Mesri", "day", "settlement")]), top)
    inputs.heading("Layers")
    input_table(inputs, "ground", TABLES["ground"].fields, contents["ground"], layers)

    result = working_sheet(book, "Settlement", "Long-term settlement, layer by layer (Table 6)", 12)
    result.status("status_again", "Check", plain="[status]", lines=2)
    stale_flag(result, "the check above")
    _settlement(result, layers)

    test = working_sheet(book, "Test", "Laboratory tests: optional", 8, 25)
    test.heading("Failure tests")
    input_table(
        test, "failures", TABLES["failures"].fields, contents["failures"], _FAILURES, "failure"
    )
    test.heading("A step-loaded creep test")
    input_cell(test, _TEST_QF, contents["test_qf"])
    input_cell(test, _CUTOFF, contents["test_cutoff"])
    test.row += 1
    input_table(test, "record", TABLES["record"].fields, contents["record"], rows, "record")
    _fit(
        working_sheet(book, "Fit", "Chen and Kang's curves, and the fit of three laws", 12, 32),
        rows,
    )
    watch(book)


def _settlement(sheet: Sheet, rows: int) -> None:
    weight = "SUMPRODUCT([in_thickness:sofar],[in_gamma:sofar])-[H]*[in_gamma]/2"
    weighed = "COUNT([in_gamma:sofar])=COUNT([in_thickness:sofar])"
    by_weight = f'IF([in_sigma1]="",IF({weighed},[in_top_stress]+{weight},NA()),[in_sigma1])'

    A = f"IF([in_A]/100<{LEAST_A},[in_A],[in_A]/100)"  # 3% typed as such holds 0.03

    def share(days: str) -> str:
        return f"{days}/({days}+[in_T]/1440)"

    working = (
        ("H", LENGTH.heading("H"), "", "0.00", "[in_thickness]"),
        ("sigma1", STRESS.heading("σ1"), "at mid-depth", style.STRESS, by_weight),
        ("sigma3", STRESS.heading("σ3"), "K0·σ1", style.STRESS, "[in_K0]*[sigma1]"),
        ("q", STRESS.heading("q"), "σ1 − σ3", style.STRESS, "[sigma1]-[sigma3]"),
        (
            "qf",
            STRESS.heading("qf"),
            "qf0 + slope·σ3",
            style.STRESS,
            "[in_qf0]+[in_qf_slope]*[sigma3]",
        ),
        ("Dr", "Dr", "q/qf", "0.000", "IF([q]*MAX([in_Rf],1)<[qf],[q]/[qf],NA())"),
        ("strain0", "ε0", "in step with q", _P, "[in_strain0_per_kPa]*[q]"),
        ("initial", MOVEMENT.heading("initial"), "ε0·H", _P, "[strain0]*[H]"),
        (
            "strain",
            "creep strain",
            "A·Dr/(1 − Rf·Dr)· t/(t + T)",
            _P,
            f"{A}*[Dr]/(1-[in_Rf]*[Dr])*{share('under_load')}",
        ),
        ("creep", MOVEMENT.heading("creep"), "strain·H", _P, "[strain]*[H]"),
    )
    sheet.row += 1
    call = f"MESRI_TABLE(under_load,ground,model,{rows})"
    sheet.table(spilled("[in_thickness]", *working), rows, spill=call)
    sheet.total("sum_initial", "Initial settlement", "initial")
    sheet.total("sum_creep", "Creep settlement", "creep")
    sheet.total("sum", "In all (Eq. 15)", "creep", "[sum_initial]+[sum_creep]")
    sheet.heading("In time")
    plain = f"[sum_initial]+[sum_creep]*({share('[day]')})/({share('under_load')})"
    curve = Column(
        "settlement",
        MOVEMENT.heading("S"),
        "Eq. 15",
        _P,
        plain,
        "MESRI_SETTLE([day],ground,model)",
        look="result",
    )
    sheet.table([Column("day", DURATION.heading("t"), values=CURVE_DAYS), curve], len(CURVE_DAYS))


def _fit(sheet: Sheet, rows: int) -> None:
    sheet.status("status_fit", "Check", plain="[status]", lines=2)
    stale_flag(sheet, "all on this sheet")
    sheet.heading("The failure line")
    sheet.labelled("failure_line", optional("FAILURE_LINE(failures)"), ["0.00", _P, _P])
    with folded_unless(sheet, "COUNT([level:all])>0", "it needs a creep test on Test"):
        _fitted_laws(sheet, rows)


def _fitted_laws(sheet: Sheet, rows: int) -> None:
    sheet.heading(f"Parameters of the modified model, for up to {_LEVELS} stress levels")
    sheet.spill(
        optional(f"MESRI_FIT({_TEST},{_LEVELS + 3})"),
        _LEVELS + 3,
        parameter=("parameter", style.GENERAL),
        linear=("linear plots", _P),
        refined=("least squares", _P),
        error=("standard error", _P),
    )
    sheet.heading("The three laws")
    sheet.labelled("laws", optional(f"MESRI_COMPARE({_TEST})"), ["0.0"] * 3 + [_P] * 6)
    sheet.heading("Plots: dots are the test, lines the fit")

    def levels(measured: str, fitted: str) -> list[tuple[str, str, str, str]]:
        return [("minutes", measured, fitted, f"[level]={n}") for n in range(1, _LEVELS + 1)]

    draw_below(
        sheet,
        *standard_charts.triaxial(
            levels("measured", "modified"),
            levels("ratio", "ratio_line"),
            ("l_creep", "l_ratio", "l_line"),
            ("minutes", "measured", ("modified", "classic", "singh"), "[level]=MAX([level:all])"),
        ),
    )
    sheet.heading("Stress levels")
    sheet.spill(
        optional(f"MESRI_LEVELS({_TEST},{_LEVELS})"),
        _LEVELS,
        l_level=("level", "0"),
        l_q=(STRESS.heading("q"), "0.0"),
        l_Dr=("Dr", "0.000"),
        l_T=("T* (min)", "0.0"),
        l_creep=("ε∞* (%)", _P),
        l_ratio=("ε∞*/Dr (%)", _P),
        l_line=("line (%)", _P),
    )
    sheet.end_printing()
    sheet.heading("One curve for each stress level")
    sheet.spill(
        optional(f"MESRI_CURVES({_TEST},{rows})"),
        rows,
        level=("level", "0"),
        c_q=(STRESS.heading("q"), "0.0"),
        minutes=("t (min)", "0.0"),
        measured=("strain (%)", _P),
        modified=("modified Mesri (%)", _P),
        classic=("classic Mesri (%)", _P),
        singh=("Singh-Mitchell (%)", _P),
        misfit=("error of modified (%)", "0.00"),
        ratio=("t/(ε − ε0) (min/%)", "0.0"),
        ratio_line=("its line (min/%)", "0.0"),
    )


def single_cells(source: SavedWorkbook) -> dict[str, Grid]:
    # Before format 3 this range had the name of Excel's own DURATION.
    under_load = _UNDER_LOAD if source.has("under_load") else replace(_UNDER_LOAD, name="duration")
    return {
        "duration": source.labelled(under_load),
        "test_qf": source.labelled(_TEST_QF),
        "test_cutoff": source.labelled(_CUTOFF),
    }


def read_contents(source: SavedWorkbook) -> Contents:
    mesri_inputs.read_layer_sum(source.grid("ground"), source.grid("model"))
    kinds = {"duration": "time", "test_qf": "stress", "test_cutoff": "ratio"}
    return {
        "title": source.title(),
        "model": read_options(source.grid("model"), mesri_inputs.MODEL).values,
        **{
            name: read_optional(cell, name, NOT_NEGATIVE, kinds[name])
            for name, cell in single_cells(source).items()
        },
        **{name: table_rows(source, name, known) for name, known in TABLES.items()},
    }
