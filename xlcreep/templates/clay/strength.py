"""The Strength sheet: the factor of safety, its slip, safe lifts, and the strength gained."""

from dataclasses import replace

from xlcreep.answers.stability import HOW_PACED, WHAT_IT_IS_NOT
from xlcreep.methods.strength.slips.slices import cutting_of
from xlcreep.model.criteria import LEAST_FACTOR
from xlcreep.sheets import style
from xlcreep.sheets.charts import CHART_ROWS, draw, draw_below
from xlcreep.sheets.folding import folded_unless
from xlcreep.sheets.sheet import SPILLED, WORDS, Column, Sheet, optional
from xlcreep.templates import standard_charts
from xlcreep.templates.clay.inputs import COUPLED
from xlcreep.templates.frozen import stale_flag
from xlcreep.templates.spec import Size
from xlcreep.words.measures import DURATION, LENGTH, STRESS

_LOOKS = (
    ("OK", style.GOOD),
    ("Warning", style.WARNING),
    ("FAILS", style.BAD),
    ("Error", style.BAD),
)
_DAYS_PER_STAGE = 6
_SLIP_POINTS = len(cutting_of(1).part) + 1  # the sides of its slices, and the top of a crack


def _part(name: str, rows: int = 0) -> str:
    padded = f",{rows}" if rows else ""
    return optional(f'SAFETY_TABLE(question,{COUPLED},"{name}"{padded})')


def lay_out_strength(sheet: Sheet, size: Size) -> None:
    scope = sheet.book.scope
    stale_flag(sheet, "all on this sheet")
    call = f'IFERROR(SAFETY_TABLE(question,{COUPLED}),"Error: see the check of the inputs")'
    sheet.status(
        "stability", "Stability", call, lines=3, colours=() if sheet.book.portable else _LOOKS
    )
    with folded_unless(sheet, "ISNUMBER([factor])", "it needs a load with a shape"):
        top = sheet.here()
        sheet.note(WHAT_IT_IS_NOT)
        sheet.heading("The critical slip")
        sheet.labelled("slip", _part("slip"), [*["0.00"] * 3, style.DAYS, *["0.0"] * 4])
        scope["factor"] = scope["slip"].cell(0)
        _lifts(sheet, size)
        draw_below(
            sheet,
            standard_charts.slip("across", "top", ("line_x", "line_y"), ("slip_x", "slip_level")),
            standard_charts.safety("safety_day", "safety_factor", "required"),
        )
        _strengths(sheet, size)
        sheet.end_printing()
        _history(sheet, size)
        _outline(sheet)
    whole = replace(top, rows=sheet.row - top.row, columns=sheet.columns)
    sheet.hide_unless(whole, f"ISNUMBER({scope['factor'].text(sheet.name)})")


def _lifts(sheet: Sheet, size: Size) -> None:
    sheet.heading("How fast may it go up?")
    sheet.note(HOW_PACED)
    sheet.spill(
        _part("lifts", size.stages),
        size.stages,
        lift=("lift", style.GENERAL),
        lift_start=(DURATION.heading("start"), style.DAYS),
        lift_size=("size", "0.00"),
        lift_unit=("unit", style.GENERAL),
        lift_factor=("least factor", "0.00"),
        earliest=(DURATION.heading("earliest start"), "0"),
        greatest=("greatest size", "0.00"),
        lift_note=("note", WORDS),
    )
    notes = sheet.book.scope["lift_note"]
    sheet.paint(notes, "remark", WORDS)


def _strengths(sheet: Sheet, size: Size) -> None:
    scope = sheet.book.scope
    sheet.heading("Strength before each lift, under the options' point")
    lifts = [(f"Lift {i + 1}", f"su{i}") for i in range(size.stages)]
    draw(sheet, standard_charts.strengths("su_depth", lifts), sheet.row, size.stages + 3, 11)
    call = f'IF(ISNUMBER([factor]),STRENGTH(TRANSPOSE([lift_start]),[z0],{COUPLED}),"")'
    columns = [
        Column("su_depth", LENGTH.heading("z"), "", style.DEPTH, "[z0]", when="[factor] [z0]"),
        Column(
            "su",
            STRESS.heading("lift #"),
            "S·σ′·(σmax/σ′)^m, or su and that gain; σ′·tan φ if drained",
            style.STRESS,
            live=optional(call),
            span=size.stages,
        ),
    ]
    top = sheet.row
    sheet.table(columns, size.sublayers)
    sheet.row = max(sheet.row, top + CHART_ROWS)
    for i in range(size.stages):
        scope[f"su{i}"] = replace(scope["su"].cell(0, i), rows=size.sublayers)


def _history(sheet: Sheet, size: Size) -> None:
    sheet.heading("The factor of safety in time")
    rows, required = _DAYS_PER_STAGE * size.stages, f'IF([in_safety]="",{LEAST_FACTOR},[in_safety])'
    columns = [
        Column("safety_day", "day", format=style.DAYS, live=SPILLED),
        Column("safety_factor", "factor of safety", format="0.00", live=SPILLED),
        Column("required", "required", "", "0.00", required, when="[safety_day]"),
    ]
    sheet.table(columns, rows, spill=_part("history", rows))


def _outline(sheet: Sheet) -> None:
    sheet.heading("The slip, for the drawing")
    sheet.spill(
        _part("outline", _SLIP_POINTS),
        _SLIP_POINTS,
        slip_x=(LENGTH.heading("x"), style.DEPTH),
        slip_level=(LENGTH.heading("level"), style.DEPTH),
    )
