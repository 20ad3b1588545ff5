"""The layered template's Range sheet, which calls nothing while its table is empty."""

from xlcreep.answers.ranges import ORDER_NEXT
from xlcreep.inputs.spread import SPREAD
from xlcreep.methods.design.uncertainty import MENDING
from xlcreep.sheets import style
from xlcreep.sheets.book import Block, Calculation
from xlcreep.sheets.charts import draw
from xlcreep.sheets.entry import input_table
from xlcreep.sheets.folding import folded_unless
from xlcreep.sheets.sheet import SPILLED, Column, Sheet, optional
from xlcreep.templates import standard_charts
from xlcreep.templates.frozen import stale_flag
from xlcreep.templates.spec import Contents
from xlcreep.words.measures import MOVEMENT

_SUMMARY_ROWS, _ROOM = 6, 10


def lay_out_range(sheet: Sheet, contents: Contents, times: int) -> None:
    spreads = contents.get("spread", [])
    room = max(_ROOM, len(spreads) + 2)
    sheet.note(
        "Optional. Say how uncertain some parameters are, and get a range by the method on Inputs. "
        "Each is lognormal about its typed value; for OCR it is OCR − 1 that varies. In the "
        f"samples, {MENDING}."
    )
    empty = "COUNTA([in_spread_parameter:all],[in_spread_cov:all])=0"
    sheet.status(
        "status_range",
        "Check",
        plain=f'IF({empty},"OK: no range is asked for",IF(ISNUMBER([middle:first]),"OK",'
        '"Error: each row needs a parameter that the layers have, and a cov such as 0.3"))',
    )
    stale_flag(sheet, "the range")
    if any(layer.get("provenance") for layer in contents["layers"]):
        row = f'MATCH("{ORDER_NEXT}*",[quantity:all],0)'
        advice = f'IFERROR(INDEX([quantity:all],{row}),"")'
        sheet.status("next_test", "To narrow the range", plain=advice, colours=())
    sheet.heading("Spreads")
    input_table(sheet, "spread", SPREAD.fields, spreads, room, "in_spread", spare=0)
    sheet.heading("The range")
    with folded_unless(sheet, "ISNUMBER([middle:first])", "type a spread above"):
        _results(sheet, empty, room, times)


def _results(sheet: Sheet, empty: str, room: int, times: int) -> None:
    """`empty` is the test that no range is asked for."""
    draw(
        sheet, standard_charts.settlement_range("day", ("low", "middle", "high")), sheet.row, 5, 17
    )
    sheet.heading("In service, and the parameters that matter most", new_part=False)
    summary = f"RANGE_SUMMARY(layers,loads,spread,options,question,{_SUMMARY_ROWS + room + 2})"
    sheet.spill(
        f'IF({empty},"",{optional(summary)})',
        _SUMMARY_ROWS + room + 2,
        quantity=("quantity", style.GENERAL),
        amount=("value", "[>=2]0;[<0]-0.000;0.000"),
    )
    sheet.heading("Settlement")
    heads = {
        "low": MOVEMENT.heading("5%"),
        "middle": MOVEMENT.heading("50%"),
        "high": MOVEMENT.heading("95%"),
    }
    listed = [
        Column("shown_day", "day", format=style.DAYS, plain=f'IF({empty},"",[day])', when="[day]"),
        *(Column(key, head, format="0.000", live=SPILLED) for key, head in heads.items()),
    ]
    first = sheet.table(listed, times)
    method = 'IF([shortcuts]="","EVP",[in_method]&"")'
    call = f'IF({empty},"",SETTLE_RANGE(times,layers,loads,spread,options,{method}))'
    sheet.book.calculations.append(
        Calculation(Block(sheet.name, first, 2, times, 3), sheet.book.scope, call)
    )
