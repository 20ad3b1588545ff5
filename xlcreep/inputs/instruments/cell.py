"""What one cell of a survey is, before anything is known of its column."""

import re
from collections.abc import Iterable

from xlcreep.cells.dates import is_date
from xlcreep.cells.grid import Cells, Grid, is_blank
from xlcreep.cells.numbers import looks_numeric

_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:\.0)?")


def as_time(cell: Cells) -> Cells:
    """A date written as one number, as text that is plainly a date.

    >>> as_time(20250106.0), as_time(280)
    ('2025-01-06', 280)
    """
    found = _COMPACT_DATE.fullmatch(str(cell).strip())
    return "-".join(found.groups()) if found else cell


def is_value(cell: Cells) -> bool:
    return looks_numeric(cell) or is_date(cell)


def text_of(cell: Cells) -> str:
    if is_blank(cell):
        return ""
    return f"{cell:g}" if isinstance(cell, float) else str(cell).strip()


def filled(cells: Iterable[Cells]) -> list[Cells]:
    return [cell for cell in cells if not is_blank(cell)]


def filled_rows(grid: Grid) -> list[int]:
    return [i for i, row in enumerate(grid.rows) if not all(map(is_blank, row))]
