"""The one reader of names beside values, such as the options."""

from collections.abc import Sequence

from xlcreep.cells.acceptances import take_acceptances
from xlcreep.cells.dates import date_order, is_date
from xlcreep.cells.grid import Cells, Grid, error_text, is_blank
from xlcreep.cells.headers import Vocabulary, choices_of, key
from xlcreep.cells.numbers import decimal_mark, looks_numeric, shown
from xlcreep.cells.row import FLAGS, Row, factor_of, mend_percents
from xlcreep.cells.table import headings
from xlcreep.cells.units import meant_as_unit
from xlcreep.model.errors import InputError, located
from xlcreep.model.fields import Field


def read_options(grid: Grid, vocabulary: Vocabulary, order: str = "") -> Row:
    """Names in the first column and values in the next that holds any; units may stand beside."""
    if grid.width < 2:
        for _, _, cell in grid.cells():
            raise InputError(
                f"{grid.name} is {error_text(cell) or shown(cell)}",
                expected="two columns, of names and of values",
            )
        return Row(grid.name)
    rows: dict[str, int] = {}
    record = Row(grid.name, {}, lambda name: grid.place(rows[name], j) if name in rows else None)
    grid = take_acceptances(grid, record) if vocabulary.accepts else grid
    named = headings([row[0] for row in grid.rows], vocabulary)
    j = _value_column(grid, [of for of, _ in named])
    mark = decimal_mark(row[j] for row in grid.rows)
    given: list[tuple[int, Field, str]] = []
    for i, (row, (of, unit)) in enumerate(zip(grid.rows, named, strict=True)):
        _refuse_strays(grid, i, j, of, vocabulary)
        if of is None:
            if not is_blank(row[j]) and key(str(row[j])) not in ("value", "values", "setting"):
                raise InputError(f"{grid.place(i, 0)}: {_unknown(row[0], row[j], vocabulary)}")
        elif is_blank(row[j]):
            rows.setdefault(of.name, i)
        elif any(of == other for _, other, _ in given):
            raise InputError(f"{grid.place(i, 0)}: {of.name} is given twice", expected="it once")
        else:
            rows[of.name] = i
            beside = (x for x in (*row[1:j], *row[j + 1 : j + 2]) if isinstance(x, str))
            units = (x for x in beside if of.numeric and meant_as_unit(x, of.unit_kind))
            given.append((i, of, unit or next(units, "")))
    for i, of, unit in sorted(given, key=lambda item: item[1].name != "date_order"):
        cell = grid.rows[i][j]
        with located(grid.place(i, j)):
            own = record.values.get("date_order") or order or date_order([cell])
            record.read(cell, of, factor_of(of, unit), mark, own, grid.rows[i][0], unit)
        mend_percents([record], of)
    return record


def _is_value(cell: Cells, of: Field) -> bool:
    if of.choices and isinstance(cell, str):
        return key(cell) in choices_of(of)
    if of.kind == "flag":
        return key(str(cell)) in FLAGS
    return looks_numeric(cell) or is_date(cell)


def _value_column(grid: Grid, fields: Sequence[Field | None]) -> int:
    """The second column, unless one that is empty or holds only remarks was inserted there."""
    rows = [(row, of) for row, of in zip(grid.rows, fields, strict=True) if of]
    for j in range(1, grid.width):
        if any(error_text(row[j]) or _is_value(row[j], of) for row, of in rows):
            # With a wrong word in it, the second column is still the one that was meant.
            meant = any(
                not is_blank(row[1]) and is_blank(row[j]) and of.choices for row, of in rows
            )
            return 1 if meant else j
    worded = {of.kind for row, of in rows if not is_blank(row[-1])}
    return grid.width - 1 if worded == {"text"} and all(is_blank(r[1]) for r, _ in rows) else 1


def _refuse_strays(
    grid: Grid, i: int, values: int, of: Field | None, vocabulary: Vocabulary
) -> None:
    """A value or a second option outside the two columns would otherwise be lost."""
    row = grid.rows[i]
    for j in range(values + 1, len(row)):
        named = headings([row[j]], vocabulary)[0][0]
        second = named and j + 1 < len(row) and not is_blank(row[j + 1])
        if second or (of and _is_value(row[j], of) and is_blank(row[values])):
            raise InputError(
                f"{grid.place(i, j)}: {shown(row[j])} would not be read here",
                expected="names in the first column and all of the values in one column",
            )


def _unknown(name: Cells, cell: Cells, vocabulary: Vocabulary) -> str:
    if is_blank(name):
        return f"the value {shown(cell)} has no name beside it"
    if marked := vocabulary.marked(str(name)):
        return marked[1]
    return f"{shown(name)} is not an option; did you mean {vocabulary.nearest(str(name))}?"
