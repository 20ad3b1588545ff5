"""Tables of plate readings: a column for each plate, or a row for each reading with its plate."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from xlcreep.cells.dates import Calendar, date_order, from_serial, is_date, may_be_serial
from xlcreep.cells.grid import Cells, Grid, is_blank
from xlcreep.cells.headers import Field, Vocabulary, key, recognise, split_unit
from xlcreep.cells.numbers import decimal_mark, looks_numeric
from xlcreep.cells.row import convert, factor_of
from xlcreep.cells.table import column_factor, headings, is_units_row
from xlcreep.cells.units import is_unit, unit_factor
from xlcreep.inputs.layers import LAYERS
from xlcreep.model.errors import InputError, located
from xlcreep.model.limits import check_limit
from xlcreep.model.record import Record, tidy_record

TIME = Field("time", "day", "t day days elapsed elapsed_time elapsed_days")
DATE = Field("date", "day", "reading_date survey_date datetime date_time timestamp")
PLATE = Field("plate", "text", "plate_id plate_no id name instrument marker point gauge")
SETTLEMENT = Field("settlement", "length", "s reading readings displacement cumulative_settlement")
_READINGS = Vocabulary((TIME, DATE, PLATE, SETTLEMENT))
# Other things that a survey sheet lists beside the plates.
_NOT_PLATES = re.compile(
    r"(remark|note|comment|fill|height|load|surcharge|level|elevation|water|rate|temp|chainage)"
    r"[a-z]*|no|row|index|rl|unnamed\d*"
)
_DEEPEST = 30.0  # m; more than this, with no unit given, is taken for a slip
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?")


@dataclass(frozen=True)
class Plate:
    """One plate's record, or why it cannot be read. `calendar` says which date is its day 0."""

    name: str
    record: Record | None
    calendar: Calendar
    error: str = ""

    @property
    def named(self) -> bool:
        """Whether the table gave it a name of its own."""
        return self.name != "plate 1" and recognise(self.name, _READINGS)[0] is not SETTLEMENT


@dataclass(frozen=True)
class _Layout:
    grid: Grid
    header: int | None
    units: int | None
    body: list[int]

    def heading(self, column: int) -> str:
        cell = None if self.header is None else self.grid.rows[self.header][column]
        return (
            "" if is_blank(cell) else f"{cell:g}" if isinstance(cell, float) else str(cell).strip()
        )

    def column(self, j: int, rows: Sequence[int] | None = None) -> list[Cells]:
        return [self.grid.rows[i][j] for i in (self.body if rows is None else rows)]

    def find(self, of: Field) -> list[int]:
        columns = range(self.grid.width)
        headed = (j for j in columns if recognise(self.heading(j), _READINGS)[0] is of)
        return [j for j in headed if not all(map(is_blank, self.column(j)))]

    def unit(self, j: int) -> str:
        """The unit in a column's heading, if that is what its brackets or its last word hold."""
        known, unit = recognise(self.heading(j), _READINGS)
        if known:
            return unit
        if len(self.heading(j)) > 2 and unit_factor(self.heading(j), "time"):
            return self.heading(j)
        last = split_unit(self.heading(j))[1] or "".join(
            re.findall(r"[\s_,](mm|cm|m|ft)$", self.heading(j))
        )
        return last if is_unit(last) else ""

    def factor(self, j: int, of: Field, default: str = "") -> float | None:
        """None where no unit is given anywhere."""
        under = self.units is not None and not is_blank(self.grid.rows[self.units][j])
        if under or self.unit(j):
            return column_factor(self.grid, self.header or 0, self.units, j, of, self.unit(j))
        return factor_of(of, default) if default else None


def _layout(grid: Grid) -> _Layout:
    def is_value(cell: Cells) -> bool:
        return looks_numeric(cell) or is_date(cell)

    filled = [i for i, row in enumerate(grid.rows) if not all(map(is_blank, row))]
    named = (
        i
        for i in filled[:40]
        if any(
            isinstance(c, str) and recognise(c, _READINGS)[0] in (TIME, DATE) for c in grid.rows[i]
        )
        and not any(map(is_date, grid.rows[i]))
        and sum(not is_blank(c) for c in grid.rows[i]) > 1
    )
    first = next((i for i in filled if sum(map(is_value, grid.rows[i])) > 1), None)
    if first is None:
        raise InputError(
            f"{grid.name} holds no readings; expected a time with a settlement beside it"
        )
    header = max((i for i in named if i <= first), default=None)
    if header is None:
        wordy = [
            i
            for i in filled
            if i < first and sum(not (is_blank(c) or is_value(c)) for c in grid.rows[i]) > 1
        ]
        if len(wordy) > 1 and all(is_blank(c) or is_unit(str(c)) for c in grid.rows[wordy[-1]]):
            wordy.pop()
        header = wordy[-1] if wordy else None
    body = [i for i in filled if (i >= first if header is None else i > header)]
    units = (
        body.pop(0) if header is not None and body and is_units_row(grid.rows[body[0]]) else None
    )
    # Pages of a printout repeat their header.
    body = [i for i in body if header is None or grid.rows[i] != grid.rows[header]]
    check_limit("readings", len(body))
    if (
        header is not None
        and sum(bool(of and of.numeric) for of, _ in headings(grid.rows[header], LAYERS)) > 2
    ):
        raise InputError(
            f"{grid.row_place(header)} heads a table of layers, not of readings. A design must be "
            "in a template from xlcreep new, whose named ranges tell its tables apart",
            "layers",
        )
    return _Layout(grid, header, units, body)


def _time_column(table: _Layout, calendar: Calendar) -> tuple[int, int | None]:
    """The column of times, and any of clock times. Days win over dates unless a date is day 0."""
    dates, times = table.find(DATE), table.find(TIME)
    clocks = [
        j
        for j in times
        if any(isinstance(c, dt.time) or _CLOCK.fullmatch(str(c)) for c in table.column(j))
    ]
    times = [j for j in times if j not in clocks]
    ranked = dates + times if calendar.origin else times + dates
    if not ranked:
        columns = range(table.grid.width)
        ranked = [j for j in columns if any(map(is_date, table.column(j)))]
        ranked += [
            j
            for j in columns
            if j not in table.find(PLATE) and any(map(looks_numeric, table.column(j)))
        ]
    return ranked[0], clocks[0] if clocks and ranked[0] in dates else None


def _sources(table: _Layout, time: int) -> list[tuple[str, int, list[int]]]:
    """Each plate's name, its column and its rows."""
    names, named = table.find(PLATE), table.find(SETTLEMENT)
    others = {time, *names, *table.find(TIME), *table.find(DATE)}
    numeric = [
        j
        for j in range(table.grid.width)
        if j not in others and any(map(looks_numeric, table.column(j)))
    ]
    for j in numeric:
        if j > time and table.header is not None and not table.heading(j):
            row = next(i for i in table.body if looks_numeric(table.grid.rows[i][j]))
            raise InputError(
                f"{table.grid.place(row, j)} holds a number under no heading; name its plate. If "
                "commas both separate the columns and mark decimals, save the file with semicolons"
            )
    plates = named or [
        j
        for j in numeric
        if (table.header is None or table.heading(j))
        and not _NOT_PLATES.fullmatch(key(split_unit(table.heading(j))[0]))
    ]
    if not plates or (names and len(plates) > 1):
        raise InputError(
            f"{table.grid.name} has no clear column of readings; head it settlement, with its "
            "unit. From levels, subtract the first"
        )
    if not names:
        titles = [
            split_unit(table.heading(j))[0] if table.unit(j) else table.heading(j) for j in plates
        ]
        return [
            (title or f"plate {n}", j, table.body)
            for n, (title, j) in enumerate(zip(titles, plates, strict=True), 1)
        ]
    rows: dict[str, list[int]] = {}
    for i, cell in zip(table.body, table.column(names[0]), strict=True):
        with located(table.grid.place(i, names[0])):
            if is_blank(cell):
                raise InputError("the plate is blank; expected its name on every row")
            rows.setdefault(convert(cell, PLATE), []).append(i)
    return [(name, plates[0], own) for name, own in rows.items()]


def _values(
    table: _Layout,
    j: int,
    rows: Sequence[int],
    of: Field,
    factor: float,
    mark: str,
    order: str = "",
) -> list[Cells]:
    values = []
    for i, cell in zip(rows, table.column(j, rows), strict=True):
        try:
            values.append(np.nan if is_blank(cell) else convert(cell, of, factor, mark, order))
        except InputError as error:
            raise InputError(f"{table.grid.place(i, j, table.heading(j))}: {error}") from None
    return values


def _clock(cell: Cells) -> dt.timedelta:
    found = _CLOCK.match(str(cell))
    hours, minutes, seconds = (int(x or 0) for x in found.groups()) if found else (0, 0, 0)
    return dt.timedelta(hours=hours, minutes=minutes, seconds=seconds)


def _days(times: Sequence[Cells], calendar: Calendar) -> tuple[np.ndarray, Calendar]:
    """Days from numbers or dates. Day 0 is the first date, unless the calendar already has one."""
    dates = [x for x in times if isinstance(x, dt.datetime)]
    numbers = [x for x in times if isinstance(x, float) and not np.isnan(x)]
    if numbers and not dates and all(map(may_be_serial, numbers)):
        # Dates that have lost their format: their differences hold in either date system.
        if calendar.origin and not calendar.serial:
            raise InputError(f"the date is {numbers[0]:g}; format the column as dates")
        times = [x if np.isnan(x) else from_serial(x) for x in times]
        return _days(times, replace(calendar, serial=True))
    serials = list(filter(may_be_serial, numbers))
    if serials and max((x for x in numbers if x < min(serials)), default=0) < min(serials) / 2:
        among = "dates" if dates else "days"
        raise InputError(f"time is {serials[0]:g} among {among}; expected all dates or all days")
    if dates and numbers:
        raise InputError(f"time is {numbers[0]:g} among dates; expected all dates or all days")
    calendar = replace(calendar, origin=calendar.origin or min(dates, default=None), before=True)
    return np.array(
        [calendar.day(x, "time") if isinstance(x, dt.datetime) else x for x in times], float
    ), calendar


def read_plates(grid: Grid, calendar: Calendar, unit: str = "") -> list[Plate]:
    """Every plate in a table, in days and metres; `unit` serves where the table names none."""
    table = _layout(grid)
    time, clock = _time_column(table, calendar)
    sources = _sources(table, time)
    check_limit("plates", len(sources))
    mark = decimal_mark(
        cell for j in {time, *(j for _, j, _ in sources)} for cell in table.column(j)
    )
    with located(grid.place(table.header or 0, time)):
        calendar = replace(calendar, order=calendar.order or date_order(table.column(time)))

    @cache  # plates side by side share their rows
    def days_of(rows: tuple[int, ...]) -> tuple[np.ndarray, Calendar]:
        factor = table.factor(time, TIME) or 1.0
        times = _values(table, time, rows, TIME, factor, mark, calendar.order)
        if clock is not None:
            pairs = zip(times, table.column(clock, rows), strict=True)
            times = [x + _clock(c) if isinstance(x, dt.datetime) else x for x, c in pairs]
        return _days(times, calendar)

    plates, others = [], [x for _, j, _ in sources if (x := table.unit(j)) not in ("", "m")]
    for name, j, rows in sources:
        try:
            t, own = days_of(tuple(rows))
            notes = _assumed(table, time, own)
            factor = table.factor(j, SETTLEMENT, unit)
            if factor is None and others:
                raise InputError(
                    f"{grid.place(table.header or 0, j)}: {name} has no unit, and another plate is "
                    f"in {others[0]}; expected a unit in each heading"
                )
            record = tidy_record(
                t, np.array(_values(table, j, rows, SETTLEMENT, factor or 1.0, mark))
            )
            plates.append(Plate(name, _in_metres(record, factor is not None, notes), own))
        except InputError as error:
            plates.append(Plate(name, None, calendar, str(error)))
    return plates


def _assumed(table: _Layout, time: int, calendar: Calendar) -> tuple[str, ...]:
    heading = table.heading(time)
    if not heading or recognise(heading, _READINGS)[0] or table.unit(time) or calendar.origin:
        return ()
    return (
        f"the column {heading!r} is taken as the time in days; if not, head it like time (weeks)",
    )


def _in_metres(record: Record, has_unit: bool, notes: tuple[str, ...]) -> Record:
    if record.s.max() > _DEEPEST:
        raise InputError(
            f"the readings reach {record.s.max():g} m; if they are in mm, say so in the heading, "
            "as in settlement (mm), or with --unit mm"
        )
    notes += (
        ()
        if has_unit
        else ("the readings have no unit, and are taken as metres; if not, add it to the heading",)
    )
    return replace(record, notes=record.notes + notes)
