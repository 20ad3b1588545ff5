"""A sheet that sets a paper's printed values beside ours."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlcreep.cells.grid import Cells
from xlcreep.sheets.book import Block, Book, Calculation
from xlcreep.sheets.pages import working_sheet
from xlcreep.sheets.sheet import Sheet

_COLUMNS = 12


@dataclass(frozen=True)
class PrintedLine:
    """`ours` is a formula; `note` explains any difference."""

    what: str
    printed: Cells
    ours: str
    format: str = "0.000"
    note: str = ""


def printed_sheet(book: Book, title: str, source: str) -> Sheet:
    sheet = working_sheet(book, "Printed values", title, _COLUMNS)
    sheet.note(source)
    return sheet


def compare(sheet: Sheet, heading: str, lines: Sequence[PrintedLine], **cells: Block) -> None:
    """`cells` names further blocks for the lines' formulas."""
    scope = sheet.book.scope.new_child(cells)
    sheet.heading(heading)
    for column, text, span in (
        (1, "quantity", 3),
        (4, "printed", 1),
        (5, "ours", 1),
        (6, "note", 7),
    ):
        sheet.put(column, text, "header", span=span)
    sheet.row += 1
    for line in lines:
        sheet.put(1, line.what, "label", span=3)
        sheet.put(4, line.printed, "value", line.format)
        ours = sheet.put(5, None, "result", line.format)
        sheet.book.calculations.append(Calculation(ours, scope, plain=line.ours))
        sheet.put(6, f" {line.note}" if line.note else None, "label", span=7)
        sheet.fit(line.note, 7)
        sheet.row += 1


def small_table(sheet: Sheet, rows: Sequence[Sequence[Cells]], header: bool = True) -> Block:
    """Constants for a formula to use, such as the layers of another case."""
    block = sheet.here(1, len(rows), len(rows[0]))
    for i, row in enumerate(rows):
        for j, value in enumerate(row, 1):
            sheet.put(j, value, "header" if header and i == 0 else "input")
        sheet.row += 1
    return block
