"""Which columns of a survey hold the times, each plate's readings and its fill."""

import datetime as dt
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from xlcreep.cells.dates import is_date
from xlcreep.cells.grid import Cells, is_blank
from xlcreep.cells.headers import key
from xlcreep.cells.numbers import decimal_mark, looks_numeric, number
from xlcreep.inputs.instruments.cell import as_time
from xlcreep.inputs.instruments.layout import Layout
from xlcreep.inputs.instruments.lookalikes import seem_to_be
from xlcreep.inputs.instruments.times import CLOCK
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError

# What a plate is read from, the best first. No role is a column headed with the plate's name.
READINGS = ("settlement", "", "level", "rod top")
_SAMPLED_ROWS, _SAMPLED_COLUMNS = 200, 40  # enough to show what the columns of a survey hold
_LISTED = 12  # headings in a message


class Times(NamedTuple):
    """Each plate may have a column of its own. `clock` is one of hours that goes with the dates."""

    columns: list[int]
    clock: int | None

    def of(self, reading: int) -> int:
        """The nearest to the left of a column."""
        return max((j for j in self.columns if j < reading), default=self.columns[0])


def _is_clock(cell: Cells) -> bool:
    return isinstance(cell, dt.time) or bool(CLOCK.fullmatch(str(cell)))


def time_columns(table: Layout, dated: bool) -> Times:
    """Days win over dates, unless the job is `dated`. With neither heading, dates are sought."""
    dates = table.with_role("date")
    clocks = [j for j in table.with_role("time") if any(map(_is_clock, table.column(j)))]
    days = [j for j in table.with_role("time") if j not in clocks]
    ranked = dates + days if dated else days + dates
    if not ranked:
        free = table.with_role("", "other", "settlement")
        ranked = [j for j in free if any(is_date(as_time(cell)) for cell in table.column(j))]
        ranked += filter(table.has_numbers, free)
    if not ranked:
        raise InputError(f"{table.grid.name} has no column of times; head one date, or day")
    heading = table.headings[ranked[0]].text
    alike = [j for j in ranked if table.headings[j].text == heading] if heading else ranked[:1]
    return Times(alike, clocks[0] if clocks and ranked[0] in dates else None)


def without_unit(table: Layout, j: int) -> str:
    heading = table.headings[j]
    return heading.text.removesuffix(f"({heading.unit})").strip()


def asked_for(table: Layout, wanted: str) -> list[int]:
    """The columns that the user names by heading, letter or number, with semicolons between."""
    found, columns = [], range(len(table.headings))
    for name in filter(None, map(str.strip, wanted.split(";"))):
        by_heading = [
            j
            for j in columns
            if key(name) in map(key, (table.headings[j].text, without_unit(table, j)))
        ]
        by_letter = [j for j in columns if name.upper() in (table.letter(j), str(j + 1))]
        if not (by_heading or by_letter):
            listed = ", ".join(x.text for x in table.headings[:_LISTED] if x.text)
            raise InputError(
                f"column is {name!r}", expected=f"a column's letter or heading ({listed})"
            )
        found += by_heading or by_letter
    return found


def _sample(table: Layout, j: int) -> Floats:
    cells = table.column(j, table.body[:_SAMPLED_ROWS])
    values, mark = np.full(len(cells), np.nan), decimal_mark(cells)
    for i, cell in enumerate(cells):
        with suppress(InputError):
            values[i] = np.nan if is_blank(cell) else number(cell, "", "length", mark=mark)
    return values


def _may_be_plates(table: Layout, taken: Collection[int]) -> list[int]:
    """A column of words counts only if it is headed like "SP3 (mm)", so that its loss is told."""
    found = []
    for j in table.with_role(*READINGS):
        heading = table.headings[j]
        if j in taken or not (table.has_numbers(j) or (heading.unit and heading.name)):
            continue
        if heading.text or table.header is None:
            found.append(j)
        elif j > min(taken):
            row = next(i for i in table.body if looks_numeric(table.grid.rows[i][j]))
            raise InputError(
                f"{table.grid.place(row, j)} holds a number under no heading; name its plate. If "
                "commas both separate the columns and mark decimals, save the file with semicolons"
            )
    return found


def _lookalikes(table: Layout, columns: Sequence[int]) -> dict[int, str]:
    """What some of them seem to hold instead. A lone column is taken at its word."""
    if len(columns) < 2:
        return {}
    samples = {j: _sample(table, j) for j in columns[:_SAMPLED_COLUMNS]}
    kinds = {
        j: seem_to_be(sample, table.headings[j], (x for k, x in samples.items() if k != j))
        for j, sample in samples.items()
    }
    return {j: kind for j, kind in kinds.items() if kind}


def _by_plate(table: Layout, columns: Sequence[int]) -> list[list[int]]:
    """ "SP1 level" and "SP1" are of one plate. Two that are both headed "SP1" are of two."""
    described = {table.headings[j].name.casefold() for j in columns if table.headings[j].role}
    groups: dict[str | int, list[int]] = {}
    for j in columns:
        name, role = table.headings[j].name.casefold(), table.headings[j].role
        shares_its_name = role or (name and name in described)
        groups.setdefault(name if shares_its_name else j, []).append(j)
    return list(groups.values())


def _best(table: Layout, columns: Sequence[int]) -> int:
    """Settlement before a level, and a running total before any other."""

    def rank(j: int) -> tuple[int, bool]:
        return READINGS.index(table.headings[j].role), not table.headings[j].summed

    best = [j for j in columns if rank(j) == min(map(rank, columns))]
    if len(best) > 1:
        raise InputError(
            f"{table.grid.name} has no clear column of readings: it could be "
            f"{' or '.join(map(table.label, best[:6]))}. Choose with --column, or the "
            "setting column"
        )
    return best[0]


class PlateColumns(NamedTuple):
    """The best column of each plate, and why each that might have been one is `doubted`."""

    chosen: list[int]
    doubted: dict[int, str]


def plate_columns(table: Layout, taken: Collection[int], one_for_all: bool) -> PlateColumns:
    """`one_for_all` is for a table whose rows name their plates."""
    candidates = _may_be_plates(table, taken)
    lookalikes = _lookalikes(table, candidates)
    doubted = {
        j: f"seems to hold {kind}, and is not read as a plate"
        for j, kind in lookalikes.items()
        if not (kind == "row numbers" and j < min(taken))
    }
    left = [j for j in candidates if j not in lookalikes]
    groups = [left] if one_for_all and left else _by_plate(table, left)
    chosen = sorted(_best(table, group) for group in groups)
    spare = [j for j in table.with_role("other") if _is_in_millimetres(table, j)]
    if any(table.headings[j].role and not table.headings[j].name for j in chosen):
        # Beside a column that is headed "settlement", a bare name with no unit is no plate.
        spare += [j for j in chosen if not (table.headings[j].role or table.headings[j].unit)]
    doubted |= dict.fromkeys(spare, "is not read; if it is a plate, use --column")
    return PlateColumns([j for j in chosen if j not in spare], doubted)


def _is_in_millimetres(table: Layout, j: int) -> bool:
    """As "Max (mm)" is, which might be a plate; but not the rain."""
    heading = table.headings[j]
    return heading.unit in ("mm", "cm") and not re.search("(?i)rain|water|tide", heading.text)


def beside(table: Layout, reading: int, *roles: str) -> int | None:
    """The column of such a role that belongs to this plate, or else one that serves them all."""
    name = table.headings[reading].name.casefold()
    for role in roles:
        columns = {j: table.headings[j].name.casefold() for j in table.with_role(role)}
        own = [j for j in columns if columns[j] == name]
        shared = [j for j in columns if not (columns[j] and _names_a_plate(table, columns[j]))]
        for j in filter(table.has_numbers, own or shared):
            return j
    return None


def _names_a_plate(table: Layout, name: str) -> bool:
    return any(table.headings[j].name.casefold() == name for j in table.with_role(*READINGS))
