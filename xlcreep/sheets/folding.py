"""Outline groups: inputs that are seldom needed, and results that are not in use.

A workbook has no macros, so nothing can open a group but its reader. A line that always shows
says when to.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from xlcreep.cells.grid import Cells, column_letters
from xlcreep.sheets import style
from xlcreep.sheets.book import Address, Block, Calculation, Scope
from xlcreep.sheets.sheet import Sheet

_NOT_IN_USE = "Not in use"
_NOW_IN_USE = "This is now in use: press + in the left margin to show it."
_COUNT_SHOWN = "SUBTOTAL(103,[folded:all])"  # the filled cells in rows that are not hidden


def fold_rows(sheet: Sheet, first: int, after: int, hidden: bool = True) -> None:
    rows = sheet.cells.row_dimensions
    # Excel puts the button on the row before, and LibreOffice on the row after.
    rows[first - 1].collapsed = rows[after].collapsed = hidden
    for row in range(first, after):
        rows[row].outlineLevel, rows[row].hidden = 1, hidden
    sheet.cells.sheet_format.outlineLevelRow = 1


def fold_columns(sheet: Sheet, first: int, after: int) -> None:
    columns, usual = sheet.cells.column_dimensions, sheet.cells.sheet_format.defaultColWidth
    for letter in map(column_letters, range(first - 1, after + 1)):
        columns[letter].width = usual or 0.0
    for beside in (first - 1, after):
        columns[column_letters(beside)].collapsed = True
    for letter in map(column_letters, range(first, after)):
        columns[letter].outlineLevel, columns[letter].hidden = 1, True


def _line(sheet: Sheet, cell: Block, formula: str, scope: Scope, quiet: str) -> None:
    """It is coloured unless it is blank or starts with the `quiet` words."""
    sheet.book.calculations.append(Calculation(cell, scope, plain=formula))
    said = cell.text(sheet.name)
    sheet.highlight(cell, f'AND({said}<>"",LEFT({said},{len(quiet)})<>"{quiet}")', style.WARNING)


def warn_of_hidden_rows(sheet: Sheet, cell: Block, values: Block) -> None:
    formula = f'IF(COUNTA([folded:all])>{_COUNT_SHOWN},"A value is folded away here.","")'
    _line(sheet, cell, formula, sheet.book.scope.new_child({"folded": values}), "Open")


def point_to_columns(sheet: Sheet, cell: Block, values: Block, what: str) -> None:
    """No formula can tell that a column is hidden, so any value in one is pointed out."""
    button = f"+ over column {column_letters(values.column - 1)}"
    filled = f'"Values stand in the folded columns too: press {button}."'
    formula = f'IF(COUNTA([folded:all])>0,{filled},"Open {button} for {what}.")'
    _line(sheet, cell, formula, sheet.book.scope.new_child({"folded": values}), "Open")


@contextmanager
def folded_unless(sheet: Sheet, used: str, how: str, scope: Scope | None = None) -> Iterator[None]:
    """What is laid out inside is folded away if the test `used` fails when the book is made.

    `how` says what would bring it into use. It must hold some cell that is never empty.
    """
    line = sheet.put(1, None, "note", span=sheet.columns)
    sheet.row += 1
    yield
    folded = Block(sheet.name, line.row + 1, 1, sheet.row - line.row - 1, sheet.columns)
    in_use = f'IF({_COUNT_SHOWN}=0,"{_NOW_IN_USE}","")'
    idle = f"{_NOT_IN_USE}: {how}."
    formula = f'IF(IFERROR({used},FALSE),{in_use},"{idle}")'
    own = (scope or sheet.book.scope).new_child({"folded": folded})
    _line(sheet, line, formula, own, _NOT_IN_USE)
    sheet.book.if_addin_missing[line] = ""

    def fold(values: Mapping[Address, Cells]) -> None:
        is_idle = values[line.address()] == idle
        fold_rows(sheet, folded.row, folded.last_row + 1, is_idle)

    sheet.book.folding.append(fold)
