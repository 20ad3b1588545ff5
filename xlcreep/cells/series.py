"""Ranges of plain numbers, such as times and depths, with their blanks kept in place."""

import datetime as dt
from dataclasses import replace

import numpy as np

from xlcreep.cells.dates import Calendar, date_order, from_serial, is_date, may_be_serial, moment
from xlcreep.cells.grid import Cells, Grid, as_grid
from xlcreep.cells.numbers import decimal_mark
from xlcreep.cells.row import convert
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import ANY, Bounds, InputError, located
from xlcreep.model.fields import Field
from xlcreep.model.limits import DAYS, LIKE_A_DATE, check_limit
from xlcreep.words.quantities import Measure

_ERROR_CODES = -2e9  # Excel's error cells may arrive as numbers below this


def _sound_numbers(
    grid: Grid, bounds: Bounds, kind: str, calendar: Calendar, limit: str
) -> Floats | None:
    """The usual range, of numbers and blanks, read at once; None if any needs a closer look."""
    given = [x for row in grid.rows for x in row if not (x is None or (type(x) is str and not x))]
    if not given or not set(map(type, given)) <= {float, int}:
        return None
    try:
        check_limit(limit, len(given))
        numbers = np.array(given, dtype=float)
        for extreme in (numbers.min(), numbers.max()):
            bounds.check(grid.name, extreme)
    except (InputError, OverflowError):
        return None
    suspects = [float(numbers.min()), *numbers[numbers > LIKE_A_DATE].tolist()]
    if numbers.min() < _ERROR_CODES or (
        kind == "day" and calendar.first_serial(suspects) is not None
    ):
        return None
    if len(given) == len(grid.rows) * grid.width:
        return numbers.reshape(-1, grid.width)
    return np.array([[None if cell == "" else cell for cell in row] for row in grid.rows], float)


def read_series(
    cells: Cells,
    name: str,
    bounds: Bounds = ANY,
    kind: str = "ratio",
    calendar: Calendar | None = None,
    limit: str = "readings",
) -> Floats:
    """Checked numbers in the shape of the range, with NaN for each blank."""
    grid, calendar = as_grid(cells, name), calendar or Calendar()
    if (numbers_only := _sound_numbers(grid, bounds, kind, calendar, limit)) is not None:
        return numbers_only
    filled = list(grid.cells())
    texts = [cell for _, _, cell in filled if isinstance(cell, str)]
    with located(name):
        check_limit(limit, len(filled))
        order = calendar.order or date_order(texts)
    of, mark = Field(name, Measure(kind)), decimal_mark(texts)
    values = np.full((len(grid.rows), grid.width), np.nan)
    plain = []
    try:
        for i, j, cell in filled:
            value = convert(cell, of, mark=mark, order=order)
            if isinstance(value, dt.datetime):
                value = calendar.day(value, name)
            else:
                plain.append((value, i, j))
            values[i, j] = bounds.check(name, value)
        numbers = [value for value, _, _ in plain]
        if kind == "day" and (first := calendar.first_serial(numbers)) is not None:
            suspect, i, j = plain[first]
            _, down, across = zip(*plain, strict=True)
            values[down, across] = calendar.serial_days(numbers, suspect, name)
    except InputError as error:
        place = grid.place(i, j)
        raise (error.at("") if place == grid.name else error.at(place)) from None
    return values


def read_times(cells: Cells, calendar: Calendar, name: str = "t") -> Floats:
    return read_series(cells, name, DAYS, "day", calendar, "times")


def first_date(cells: Cells, name: str, calendar: Calendar) -> Calendar:
    """The calendar with the range's earliest date as day 0, unless it already has one."""
    grid = as_grid(cells, name)
    dated = [cell for _, _, cell in grid.cells() if is_date(cell)]
    numbers = [cell for _, _, cell in grid.cells() if isinstance(cell, float | int)]
    if not dated and numbers and all(map(may_be_serial, numbers)) and not calendar.origin:
        return replace(calendar, origin=from_serial(min(numbers)), serial=True)
    if not dated:
        return replace(calendar, counted=True)  # where only differences matter, any zero will do
    with located(name):
        order = calendar.order or date_order(dated)
    dates = []
    for i, j, cell in grid.cells():
        with located(grid.place(i, j)):
            dates.append(moment(cell, name, order))
    return Calendar(calendar.origin or min(dates), order)


def read_optional(
    cells: Cells,
    name: str,
    bounds: Bounds = ANY,
    kind: str = "ratio",
    calendar: Calendar | None = None,
) -> float | None:
    """One number, or None for a blank."""
    values = read_series(cells, name, bounds, kind, calendar)
    if values.size > 1:
        raise InputError(f"{name} is a range of {values.size} cells", expected="one number")
    return float(values.flat[0]) if values.size and not np.isnan(values.flat[0]) else None


def read_scalar(
    cells: Cells,
    name: str,
    bounds: Bounds = ANY,
    kind: str = "ratio",
    calendar: Calendar | None = None,
) -> float:
    return bounds.check(name, read_optional(cells, name, bounds, kind, calendar))


def read_word(cells: Cells, of: Field, default: str) -> str:
    """One cell's choice or text."""
    filled = list(as_grid(cells, of.name).cells())
    if len(filled) > 1:
        raise InputError(f"{of.name} is a range of {len(filled)} cells", expected="one word")
    return convert(filled[0][2], of) if filled else default


def read_pairs(*columns: tuple[str, Floats]) -> list[Floats]:
    """Ranges side by side, without their blank rows. A row that is partly blank is an error."""
    stacked = side_by_side(*columns)
    blank = np.isnan(stacked)
    for i, row in np.argwhere(blank & ~blank.all(axis=0))[:1]:
        raise InputError(f"{columns[i][0]} row {row + 1} is blank", expected="a number")
    if blank.all():
        raise InputError(f"{columns[0][0]} is blank", expected="numbers")
    return list(stacked[:, ~blank[0]])


def side_by_side(*columns: tuple[str, Floats]) -> Floats:
    if len({values.size for _, values in columns}) > 1:
        listed = ", ".join(f"{name} has {values.size}" for name, values in columns)
        raise InputError(f"the ranges differ in length ({listed} cells)", expected="equal lengths")
    return np.array([values.ravel() for _, values in columns])
