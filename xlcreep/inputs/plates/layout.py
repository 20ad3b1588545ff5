"""Where a survey's header and readings lie, under any title block and either way round."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from xlcreep.cells.dates import is_date
from xlcreep.cells.grid import Cells, Grid, column_letters, is_blank
from xlcreep.cells.numbers import looks_numeric
from xlcreep.cells.table import headings, is_units_row
from xlcreep.cells.units import is_unit
from xlcreep.inputs.layers import LAYERS
from xlcreep.inputs.plates.roles import Heading, heading_of
from xlcreep.model.errors import InputError
from xlcreep.model.limits import check_limit

# The Dutch ZBase export has no header. Its dates have the month first.
ZBASE = (
    "plate", "date", "status", "rod top (m)", "plate level (m)", "ground level (m)",
    "settlement (m)", "fill thickness (m)", "rod shift (m)", "x", "y",
)  # fmt: skip
_OF_TIME = ("time", "date")
_TITLE_ROWS = 60
_PAGE = re.compile(r"(?i)\W*(?:page|sheet|cont|total|sub)|[\d.]+$")
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:\.0)?")


class Turned(Grid):
    """A grid read with its rows as columns, whose cells keep their own addresses."""

    def row_place(self, row: int) -> str:
        return f"{self.sheet or self.name} column {column_letters(self.left + row)}"

    def place(self, row: int, column: int, heading: str = "") -> str:
        return Grid(self.name, [[None] * 2] * 2, self.sheet, self.top, self.left).place(column, row)


@dataclass(frozen=True)
class Layout:
    """`header` is the last row of headings, and `title` the text above them."""

    grid: Grid
    header: int | None
    headings: Sequence[Heading]
    body: list[int]
    title: str = ""
    date_order: str = ""

    def column(self, j: int, rows: Sequence[int] | None = None) -> list[Cells]:
        return [self.grid.rows[i][j] for i in (self.body if rows is None else rows)]

    @cached_property
    def _filled(self) -> list[int]:
        return [j for j in range(len(self.headings)) if not all(map(is_blank, self.column(j)))]

    def with_role(self, *roles: str) -> list[int]:
        return [j for j in self._filled if self.headings[j].role in roles]

    def label(self, j: int) -> str:
        """A column as the user sees it."""
        grid, text = self.grid, self.headings[j].text
        own = f"row {grid.top + j}" if isinstance(grid, Turned) else f"column {self.letter(j)}"
        return f"{own} ({text})" if text else own

    def letter(self, j: int) -> str:
        return column_letters(self.grid.left + j)


def as_time(cell: Cells) -> Cells:
    """A date written as one number, such as 20250106, as text that is plainly a date."""
    found = _COMPACT_DATE.fullmatch(str(cell).strip())
    return "-".join(found.groups()) if found else cell


def _is_value(cell: Cells) -> bool:
    return looks_numeric(cell) or is_date(cell)


def _text(cell: Cells) -> str:
    return "" if is_blank(cell) else f"{cell:g}" if isinstance(cell, float) else str(cell).strip()


def _time_heading(grid: Grid, filled: Sequence[int]) -> tuple[int, int] | None:
    """The row that heads a column of times, and the first row of readings under it."""
    found = None
    for n, i in enumerate(filled[:_TITLE_ROWS]):
        row = grid.rows[i]
        if any(map(is_date, row)) or sum(not is_blank(cell) for cell in row) < 2:
            continue
        for j, cell in enumerate(row):
            if isinstance(cell, str) and not cell.isdigit() and heading_of(cell).role in _OF_TIME:
                under = [k for k in filled[n + 1 : n + 9] if _is_value(grid.rows[k][j])]
                if under and (found is None or i < found[1]):
                    found = i, under[0]
    return found


def _in_rows(grid: Grid, filled: Sequence[int]) -> int | None:
    """The row of times, where each plate has a row and each survey a column."""
    for n, i in enumerate(filled[:_TITLE_ROWS]):
        cells = [as_time(cell) for cell in grid.rows[i] if not is_blank(cell)]
        under = [grid.rows[k][0] for k in filled[n + 1 : n + 4]]
        named = under and all(isinstance(x, str) and not _is_value(x) for x in under)
        days = [re.sub(r"(?i)^day\s*", "", x) if isinstance(x, str) else x for x in cells[1:]]
        corner = heading_of(str(cells[0])).role in ("name", "time") and len(days) > 3
        if sum(map(is_date, cells)) > 3 and 2 * sum(map(is_date, cells)) > len(cells):
            return i if under and not any(map(is_date, grid.rows[filled[n + 1]][-2:])) else None
        if corner and named and all(map(looks_numeric, days[-3:])):
            return i
    return None


def _turned(grid: Grid, top: int) -> Layout:
    rows = [list(column) for column in zip(*grid.rows[top:], strict=True)]
    for row in rows:
        row[0] = re.sub(r"(?i)^day\s*(?=\d)", "", row[0]) if isinstance(row[0], str) else row[0]
    turned = Turned(grid.name, rows, grid.sheet, grid.top + top, grid.left)
    filled = [i for i, row in enumerate(rows) if not all(map(is_blank, row))]
    labels = [i for i in filled if not _is_value(as_time(rows[i][0]))]
    worded = (i for i in labels if heading_of(_text(rows[i][0])).role == "name")
    names = next(worded, filled[0])
    units = next((rows[i] for i in labels if is_units_row(rows[i][1:])), None)
    texts = [_with_unit(_text(x), _text(units and units[j])) for j, x in enumerate(rows[names])]
    title = " ".join(_text(x) for row in (*grid.rows[:top], [texts[0]]) for x in row)
    found = [heading_of("time"), *map(heading_of, texts[1:])]
    return Layout(
        turned, names, found, [i for i in filled if i != names and rows[i] != units], title
    )


def _with_unit(text: str, unit: str) -> str:
    if not unit or not text or heading_of(text).unit == unit.strip("()[] "):
        return text
    if heading_of(text).unit:
        raise InputError(f"{text!r} has the unit {unit!r} under it; expected one unit")
    return f"{text} ({unit.strip('()[] ')})"


def _joined(rows: Sequence[Sequence[Cells]]) -> list[Heading]:
    """One heading for each column. A name over several columns belongs to each of them."""
    bare = (is_unit(x) or x[0] in "([" or "yy" in x.lower() for x in map(_text, rows[-1]) if x)
    units = rows[-1] if len(rows) > 1 and all(bare) else None
    *upper, lower = [list(map(_text, row)) for row in rows if row is not units]
    found, group = [], ""
    for j, text in enumerate(lower):
        over = " ".join(row[j] for row in upper if row[j])
        group = over or (group if text else "")
        own, above = heading_of(text), heading_of(group)
        if not text or (over and len(text) > 1 and (is_unit(text) or text[0] in "([")):
            own = heading_of(_with_unit(over, text))
        elif own.role and group and not above.role:
            own = replace(own, name=own.name or above.name, unit=own.unit or above.unit)
        elif above.role not in ("", "name", "date", "time") and (over or not own.role):
            both = heading_of(_with_unit(f"{group} {own.name}", own.unit or above.unit))
            both = heading_of(f"{group} {text}") if own.role else both
            own = replace(
                both, role=both.role if own.role else above.role, unit=own.unit or above.unit
            )
            own = own if heading_of(text).role else replace(own, name=heading_of(text).name)
        if units and (unit := _text(units[j]).strip("()[] ")) and own.text:
            own = replace(heading_of(_with_unit(own.text, unit)), name=own.name)
        found.append(own)
    return found


def _header_rows(grid: Grid, filled: Sequence[int], first: int, top: int | None) -> list[int]:
    def is_wordy(i: int) -> bool:
        return sum(not (is_blank(cell) or _is_value(cell)) for cell in grid.rows[i]) > 1

    if top is None:
        wordy = [i for i in filled if i < first and is_wordy(i)]
        units = len(wordy) > 1 and is_units_row(grid.rows[wordy[-1]])
        return wordy[-2:] if units else wordy[-1:]
    under = [i for i in filled if top < i < first and not any(map(_is_value, grid.rows[i]))]
    rows = [top, *(i for i in under if any(not is_blank(cell) for cell in grid.rows[i][1:]))]
    texts = [text for text in map(_text, grid.rows[top]) if text]
    above = top - 1 in filled and not any(map(_is_value, grid.rows[top - 1]))
    if above and len(rows) == 1 and is_wordy(top - 1):
        if all(is_unit(text.strip("()[]")) for text in texts):
            return [top - 1, top]
        if is_units_row(grid.rows[top - 1]):
            return [top, top - 1]
    return [top - 1, *rows] if above and len(set(texts)) < len(texts) else rows


def _is_zbase(grid: Grid, rows: Sequence[int]) -> bool:
    name, date, *numbers = grid.rows[rows[0]]
    return len(numbers) == len(ZBASE) - 2 and is_date(as_time(date)) and not is_blank(name)


def blocks(grid: Grid) -> list[tuple[str, Grid]]:
    """Tables stacked one under another, each by the words over its header that the others lack."""
    filled = [i for i, row in enumerate(grid.rows) if not all(map(is_blank, row))]
    top = (_time_heading(grid, filled) or (None,))[0]
    headers = [i for i in filled if top is not None and grid.rows[i] == grid.rows[top]]
    if len(headers) < 2:
        return [("", grid)]
    starts = [0]
    for before, header in pairwise(headers):
        data = (
            i
            for i in range(before, header)
            if sum(map(_is_value, grid.rows[i])) > 1
            and _is_value(next(x for x in grid.rows[i] if not is_blank(x)))
        )
        starts.append(max(data, default=before) + 1)
    titles = [
        [_text(x) for row in grid.rows[a:b] for x in row if _text(x)]
        for a, b in zip(starts, headers, strict=True)
    ]
    names = [
        next(
            (x for x in own if sum(x in other for other in titles) == 1 and not _PAGE.match(x)), ""
        )
        for own in titles
    ]
    if not all(names):  # the pages of one printout
        return [("", grid)]
    parts = pairwise([*starts, len(grid.rows)])
    return [
        (name, replace(grid, rows=grid.rows[a:b], top=grid.top + a))
        for name, (a, b) in zip(names, parts, strict=True)
    ]


def find_layout(grid: Grid) -> Layout:
    filled = [i for i, row in enumerate(grid.rows) if not all(map(is_blank, row))]
    if (across := _in_rows(grid, filled)) is not None:
        return _turned(grid, across)
    top, first = _time_heading(grid, filled) or (None, None)
    if first is None:
        first = next((i for i in filled if sum(map(_is_value, grid.rows[i])) > 1), None)
    if first is None:
        raise InputError(
            f"{grid.name} holds no readings; expected a time with a settlement beside it"
        )
    heads = _header_rows(grid, filled, first, top)
    # Pages of a printout repeat their header.
    repeats = [grid.rows[i] for i in heads]
    body = [i for i in filled if i > max(heads, default=first - 1) and grid.rows[i] not in repeats]
    check_limit("readings", len(body))
    if not heads:
        if _is_zbase(grid, body):
            return Layout(grid, None, list(map(heading_of, ZBASE)), body, date_order="mdy")
        return Layout(grid, None, [Heading("")] * grid.width, body)
    if sum(bool(of and of.numeric) for of, _ in headings(grid.rows[heads[0]], LAYERS)) > 4 or {
        "thickness",
        "e0",
    } <= {of.name for of, _ in headings(grid.rows[heads[0]], LAYERS) if of}:
        raise InputError(
            f"{grid.row_place(heads[0])} heads a table of layers, not of readings. A design "
            "must be in a template from xlcreep new, whose named ranges tell its tables apart",
            "layers",
        )
    title = (
        cell for row in grid.rows[: min(heads)] for cell in row if not isinstance(cell, dt.date)
    )
    return Layout(grid, max(heads), _joined(repeats), body, " ".join(map(_text, title)))
