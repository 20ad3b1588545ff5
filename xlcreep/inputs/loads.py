"""The loads table."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlcreep.cells.dates import Calendar, date_order, from_serial, may_be_serial
from xlcreep.cells.grid import Cells, as_grid, is_blank
from xlcreep.cells.headers import Field, Vocabulary, key, split_unit
from xlcreep.cells.numbers import number
from xlcreep.cells.row import Row
from xlcreep.cells.table import Table, read_table
from xlcreep.model.errors import POSITIVE, InputError, located
from xlcreep.model.loading import Stage, stage_from

LOADS = Vocabulary(
    (
        Field("start", "day", "t ts time day date start_date start_day start_time"),
        Field("from", "day", "begin", unless="start"),
        Field("ramp", "time", "duration tc ramp_time construction_time"),
        Field("end", "day", "finish until to end_date end_day end_time finish_date", unless="ramp"),
        Field("load", "stress", "q Δq Δσ surcharge increment load_increment"),
        Field("height", "length", "fill_height lift_height fill_thickness", unless="load"),
        Field("gamma", "weight", "unit_weight fill_weight gamma_fill", unless="load"),
        Field("vacuum", "stress", "suction vacuum_pressure"),
    ),
    hints=(
        ("vacuum", "vacuum vac suction"),
        ("ramp end", "ramp end finish until duration period construction placing loading"),
        ("start from", "start begin from time day date"),
        ("load height", "load fill surcharge"),
    ),
)
_POINTS_IN_TIME = ("t", "time", "day", "date")


@dataclass(frozen=True)
class Loads:
    """Day 0 of the `calendar` is the first stage's date, unless one was given."""

    stages: list[Stage]
    calendar: Calendar
    warnings: list[str]


def read_loads(cells: Cells, calendar: Calendar) -> Loads:
    grid = as_grid(cells, "loads")
    if len(grid.rows) == grid.width == 1:
        if is_blank(grid.rows[0][0]):
            raise InputError("loads is blank; expected a load in kPa or a table of stages")
        with located(grid.place(0, 0)):
            load = number(grid.rows[0][0], "load", "stress")
            return Loads([stage_from("loads", load=load)], calendar, [])
    table = read_table(grid, LOADS, "stages", calendar.order)
    for row in table:
        if "from" in row.values:
            row.values["start"] = row.values.pop("from")
    if calendar.origin is None:
        calendar = _with_day_zero(table, calendar)
        if calendar.origin and not calendar.order:
            calendar = replace(calendar, order=date_order(cell for _, _, cell in grid.cells()))
    stages = [_stage(row, calendar, len(table) == 1) for row in table]
    return Loads(stages, calendar, table.warnings + _history_notes(table, stages))


def _with_day_zero(table: Table, calendar: Calendar) -> Calendar:
    started = [row for row in table if "start" in row.values]
    starts = [row.values["start"] for row in started]
    if starts and all(isinstance(x, float) and may_be_serial(x) for x in starts):
        # No job begins on day 45,000: these are dates that have lost their format.
        for row in started:
            row.values["start"] = from_serial(row.values["start"])
        return replace(calendar, origin=from_serial(min(starts)), serial=True)
    dates = [x for x in starts if isinstance(x, dt.datetime)]
    for row, start in zip(started, starts, strict=True):
        if dates and isinstance(start, float):
            with row.blame():
                raise InputError(
                    f"start is {start:g} among dates; expected all dates, all days, or a "
                    "start_date option",
                    "start",
                )
    return replace(calendar, origin=min(dates, default=None))


def _stage(row: Row, calendar: Calendar, alone: bool) -> Stage:
    values = row.pick("ramp", "load", "vacuum")
    if not alone or "end" in row.values:
        row.need("start", "the day or date on which the stage begins")
    if "height" in row.values:
        gamma = row.need("gamma", "the unit weight of the fill")
        with row.blame():
            values["load"] = row.values["height"] * POSITIVE.check("gamma", gamma)
    elif "vacuum" not in values:
        row.need("load", "an increment in kPa, negative to unload")
    start, end = row.day("start", calendar) or 0.0, row.day("end", calendar)
    with row.blame():
        if end is not None:
            if end < start:
                raise InputError(
                    f"end is day {end:g}; expected the start ({start:g}) or later", "end"
                )
            values["ramp"] = end - start
        return stage_from(row.place, start=float(start), **values)


def _history_notes(table: Table, stages: Sequence[Stage]) -> list[str]:
    """A warning where the rows read better as the total on the ground at each time."""
    in_order = sorted(stages, key=lambda stage: stage.start)
    timed = key(split_unit(table.headings.get("start", ""))[0]) in _POINTS_IN_TIME
    instant = not any(stage.ramp for stage in stages)
    notes = []
    for name in ("load", "vacuum"):
        # Rows that hold only the other of the two say nothing of this one.
        rows = [s for s in in_order if getattr(s, name) or not (s.load or s.vacuum)]
        values = [getattr(stage, name) for stage in rows]
        if len({stage.start for stage in rows}) > 1 and _like_history(values, timed, instant):
            listed = ", ".join(f"{x:g}" for x in values[:6]) + (", ..." if len(values) > 6 else "")
            notes.append(
                f"the {name} column ({listed} kPa) looks like a history of totals, but each row is "
                f"read as an increment, so they add up to {sum(values):g} kPa; if that is not "
                "meant, give each row's own change and its ramp"
            )
    return notes


def _like_history(values: list[float], timed: bool, instant: bool) -> bool:
    if min(values) < 0 or max(values) == 0:
        return False
    if 0 in values and (instant or values[0] == 0):  # a row that adds nothing is a point on a curve
        return True
    peak = values.index(max(values))
    rises = values[: peak + 1] == sorted(values[: peak + 1])
    if instant and timed:
        return rises
    stays_high = all(x >= values[peak] / 2 for x in values[peak:])
    return len(values) > 2 and rises and stays_high and values[peak] >= 1.8 * values[0]
