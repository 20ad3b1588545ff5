"""A block of cells that can say where each one is."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from xlcreep.model.arrays import finite
from xlcreep.model.errors import located
from xlcreep.model.limits import check_limit

# What a formula receives: a number, text, a date, None, or rows of those.
Cells: TypeAlias = Any
LONGEST_TEXT = 255  # Excel shows #VALUE! for an array that holds longer text
_SEQUENCES = (list, tuple, range)
_BLANKS = frozenset({"", "-", "--", "–", "—", "−", "n/a", "n.a.", "na"})
# Excel hands an error cell to COM as its error number plus this.
_COM_ERROR = -2146828288
_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}
_OTHER_ERRORS = ("#GETTING_DATA", "#BLOCKED!", "#CONNECT!", "#FIELD!", "#UNKNOWN!", "#BUSY!")
_ERROR_TEXTS = frozenset({*_ERRORS.values(), *_OTHER_ERRORS, "#PYTHON!", "#ERROR!"})


class ShownAsPercent(float):
    """A number from a file's cell that is formatted as percent. Formulas get it unmarked."""


def is_blank(cell: Cells) -> bool:
    return cell is None or (isinstance(cell, str) and cell.strip().lower() in _BLANKS)


def error_text(cell: Cells) -> str:
    """The error that a cell holds, as Excel shows it, or an empty string."""
    if isinstance(cell, str):
        return cell.strip() if cell.strip() in _ERROR_TEXTS else ""
    if isinstance(cell, int | float) and 2000 <= cell - _COM_ERROR < 2100:
        return _ERRORS.get(int(cell - _COM_ERROR), "#ERROR!")
    if isinstance(cell, dict):  # how the recalculation engine passes an error
        return "#ERROR!"
    return ""


def plain_value(value: Cells) -> Cells:
    """A plain Python value for Excel. Inside the product NaN marks a blank."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return None if math.isnan(value) else finite(value)
    if isinstance(value, str) and len(value) > LONGEST_TEXT:
        return value[: LONGEST_TEXT - 3] + "..."
    return value


def is_range(cells: Cells) -> bool:
    return isinstance(cells, _SEQUENCES) or (isinstance(cells, np.ndarray) and cells.ndim > 0)


def column_letters(number: int) -> str:
    """
    >>> column_letters(1), column_letters(28)
    ('A', 'AB')
    """
    letters = ""
    while number:
        number, rest = divmod(number - 1, 26)
        letters = chr(65 + rest) + letters
    return letters


@dataclass(frozen=True)
class Grid:
    """Rows of equal length. With a `sheet`, `top` and `left` give the address of the first cell."""

    name: str
    rows: Sequence[Sequence[Cells]]
    sheet: str = ""
    top: int = 1
    left: int = 1

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def cells(self) -> Iterator[tuple[int, int, Cells]]:
        """Row, column and value of every cell that is not blank."""
        for i, row in enumerate(self.rows):
            for j, cell in enumerate(row):
                if not is_blank(cell):
                    yield i, j, cell

    def row_place(self, row: int) -> str:
        return f"{self.sheet or self.name} row {self.top + row}"

    def place(self, row: int, column: int, heading: str = "") -> str:
        """A cell's address, or its row and column within the range where there is none."""
        if self.sheet:
            return f"{self.sheet}!{column_letters(self.left + column)}{self.top + row}"
        if heading or self.width > 1:
            return f"{self.row_place(row)}, column {heading or column + 1}"
        return self.row_place(row) if len(self.rows) > 1 else self.name


def as_grid(cells: Cells, name: str) -> Grid:
    """A scalar, a flat list (one column) or rows, padded to a rectangle."""
    if isinstance(cells, Grid):
        return cells
    if isinstance(cells, Mapping) and cells.get("type") != "Error":
        cells = list(cells.items())
    if not is_range(cells):
        return Grid(name, [[cells]])
    rows = _without_long_tail(cells.tolist() if isinstance(cells, np.ndarray) else cells)
    rows = [row if type(row) is list else list(row) if is_range(row) else [row] for row in rows]
    width = max(map(len, rows), default=0)
    if not width:
        return Grid(name, [[None]])
    with located(name):
        check_limit("cells", len(rows) * width)
    return Grid(name, [row + [None] * (width - len(row)) for row in rows])


def _without_long_tail(rows: Sequence[Cells]) -> Sequence[Cells]:
    """Drop the empty rows that end a whole-column reference; shorter ranges keep their shape."""
    if len(rows) <= 50_000:
        return rows
    end = len(rows)
    while end > 1:
        row = rows[end - 1]
        if isinstance(row, list | tuple):
            if row.count(None) < len(row) and row.count(None) + row.count("") < len(row):
                break
        elif not is_blank(row):
            break
        end -= 1
    return rows[:end]
