"""A table of one load step's readings, and how it is told from a settlement plate's."""

import re
from typing import NamedTuple

import numpy as np

from xlcreep.cells.grid import Cells, Grid, is_blank
from xlcreep.cells.headers import split_unit, unit_in_label
from xlcreep.cells.numbers import decimal_mark, looks_numeric, number
from xlcreep.cells.table import is_units_row
from xlcreep.cells.units import unit_factor
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError

USUAL_HEIGHT = 20.0  # mm
_TIME = re.compile(r"time|elapsed|^t\b|^t_", re.IGNORECASE)
_ROOT_OR_LOG = re.compile(r"√|sqrt|root|log", re.IGNORECASE)
_MOVEMENT = re.compile(
    r"settle|compress|dial|displace|deform|gauge|reading|^(?:s|[dΔδ]h?)(?:\b|_)", re.I
)
# No plate is read within minutes of its zero and then left within weeks, having moved so little.
_SOONEST, _LONGEST, _MOST_MOVEMENT = 10 / 1440, 14.0, 20.0  # days, days, mm
_A_DAY = (24, 1440, 86_400)  # in hours, minutes and seconds
_FIRST_OF_LAST = 1e-3  # of a laboratory's times, which double
_MOST_ROWS, _MOST_COLUMNS = 100_000, 12


class StepTable(NamedTuple):
    """`height` is the specimen's, in mm, if a row above the headings gives it."""

    name: str
    minutes: Floats
    mm: Floats
    height: float | None


def _headings(grid: Grid) -> tuple[int, int, int] | None:
    """The row of the headings, and the columns of the time and the movement."""
    for i, row in enumerate(grid.rows[:40]):
        words = {j: x.strip() for j, x in enumerate(row[:_MOST_COLUMNS]) if isinstance(x, str)}
        times = [j for j, x in words.items() if _TIME.search(x) and not _ROOT_OR_LOG.search(x)]
        moves = [j for j, x in words.items() if _MOVEMENT.search(x) and j not in times]
        if times and moves:
            return i, times[0], moves[0]
    return None


def _column(cells: list[Cells]) -> Floats:
    mark = decimal_mark(cells)
    return np.array([number(cell, "a reading", "ratio", 1.0, mark) for cell in cells])


def _unit(grid: Grid, top: int, j: int) -> str:
    under = grid.rows[top + 1][j]
    heading = str(grid.rows[top][j])
    return str(under) if is_units_row([under]) else split_unit(heading)[1] or unit_in_label(heading)


def _height(grid: Grid, top: int) -> float | None:
    for row in grid.rows[:top]:
        label, *rest = [cell for cell in row if not is_blank(cell)] or [""]
        if "height" in str(label).lower() and rest:
            factor = unit_factor(unit_in_label(str(label)) or "mm", "length") or 0.001
            return 1000 * number(rest[0], "height", "length", factor)
    return None


def load_step_in(grid: Grid) -> StepTable | None:
    """None if it is no load step. Where only a unit could tell, that is asked for."""
    found = _headings(grid)
    if found is None or not found[0] + 2 < len(grid.rows) < _MOST_ROWS:
        return None
    top, *columns = found
    rows = [row for row in grid.rows[top + 1 :] if all(looks_numeric(row[j]) for j in columns)]
    try:
        time, moved = (_column([row[j] for row in rows]) for j in columns)
    except InputError:
        return None
    time_unit, length_unit = (_unit(grid, top, j) for j in columns)
    days, metres = unit_factor(time_unit, "time"), unit_factor(length_unit or "mm", "length")
    if not (days and metres and (time > 0).any()) or 1000 * metres * np.ptp(moved) > _MOST_MOVEMENT:
        return None
    first, last = time[time > 0].min(), time.max()
    if not time_unit and last in _A_DAY and first <= _FIRST_OF_LAST * 10 * last and _doubles(time):
        raise InputError(
            f"{grid.place(top, columns[0])}: times from {first:g} to {last:g} look like a load "
            "step of an oedometer test",
            expected="a unit in the heading, as in time (min), or time (days) for a plate",
        )
    if not time_unit or days * first > _SOONEST or days * last > _LONGEST:
        return None
    return StepTable(grid.name, 1440 * days * time, 1000 * metres * moved, _height(grid, top))


def _doubles(time: Floats) -> bool:
    """Whether each time is about twice the one before, as a laboratory's are."""
    later = time[time > 0]
    return len(later) > 5 and bool(np.median(later[1:] / later[:-1]) > 1.5) and later[0] < 10


def refuse_unnamed_curve(grid: Grid) -> None:
    """A short table that starts with stresses which double is a test, whatever its language."""
    rows = [row for row in grid.rows[:60] if not all(map(is_blank, row))]
    for i, row in enumerate(rows[:10]):
        unit = split_unit(row[0])[1] if isinstance(row[0], str) else ""
        loads = [x[0] for x in rows[i + 1 :] if looks_numeric(x[0])]
        if len(loads) > 2 and unit_factor(unit, "stress") and not unit_factor(unit, "ratio"):
            named = ", ".join(repr(x) for x in row[:4] if not is_blank(x))
            raise InputError(
                f"{grid.name} seems to be an oedometer test, headed {named}",
                expected="the headings stress (kPa), and void_ratio or strain",
            )
