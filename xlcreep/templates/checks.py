"""A verdict's checks on a sheet: the whole table, and its results in a row under the sentence."""

from openpyxl.styles import Alignment

from xlcreep.answers.checks import NOT_NEEDED
from xlcreep.answers.verdict import check_columns
from xlcreep.sheets import style
from xlcreep.sheets.book import Block
from xlcreep.sheets.sheet import SPILLED, Column, Sheet, optional

_COLOURS = {"passed": style.GOOD, "failed": style.BAD, "not checked": style.WARNING}
_FORMATS = {"value": "0.000#", "limit": "0.000#"}
_SPAN = 2  # columns for each check


def _colour(sheet: Sheet, results: Block) -> None:
    """A frozen result has no colour, which would outlast a change of the inputs."""
    for word, colour in {} if sheet.book.portable else _COLOURS.items():
        sheet.highlight(results, f'{results.cell().local}="{word}"', colour)


def table_of_checks(sheet: Sheet, call: str) -> None:
    sheet.heading("The checks behind the verdict")
    columns = [
        Column(
            f"check_{key}",
            key,
            format=_FORMATS.get(key, style.GENERAL),
            live=SPILLED,
            look="remark" if key == "why" else "value",
        )
        for key in check_columns([])
    ]
    sheet.table(columns, len(NOT_NEEDED), spill=optional(call))
    _colour(sheet, sheet.book.scope["check_result"])


def checks_in_a_row(sheet: Sheet) -> None:
    """From the `table_of_checks`, on whichever sheet that is."""
    sheet.put(1, "Check", "header")
    for n, name in enumerate(NOT_NEEDED):
        sheet.put(2 + _SPAN * n, name, "header", span=_SPAN)
    sheet.row += 1
    sheet.put(1, "Result", "label")
    for n in range(len(NOT_NEEDED)):
        cell = sheet.put(2 + _SPAN * n, None, "value", span=_SPAN)
        sheet.book.cell(cell.address()).alignment = Alignment(horizontal="center")
        result = f'IFERROR(INDEX([check_result:all],{n + 1})&"","")'
        is_stale = "[changed]+[altered]>0"
        sheet.calculate(cell, f'IF({is_stale},"",{result})' if sheet.book.portable else result)
        _colour(sheet, cell)
    sheet.row += 1
