"""From a survey's cells to each plate's record, in days and metres."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from xlcreep.cells.dates import Calendar, date_order, is_date
from xlcreep.cells.grid import Cells, Grid, is_blank
from xlcreep.cells.headers import Field
from xlcreep.cells.numbers import decimal_mark, looks_numeric, shown
from xlcreep.cells.row import convert, factor_of
from xlcreep.cells.units import unit_factor
from xlcreep.inputs.plates.layout import Layout, Turned, as_time, blocks, find_layout
from xlcreep.inputs.plates.roles import heading_of
from xlcreep.inputs.plates.sources import Source, find_sources
from xlcreep.inputs.plates.times import in_days, time_of_day
from xlcreep.methods.observation.lifts import FILL_WEIGHT, lifts
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, located
from xlcreep.model.limits import check_limit
from xlcreep.model.loading import Stage
from xlcreep.model.record import Record, tidy_record, trend

TIME = Field("time", "day")
_SETTLEMENT = Field("settlement", "level")
_DEEPEST = 30.0  # m; more than this, with no unit given, is taken for a slip
_NAMED = 4  # cells left out that a warning lists
_UNIT_IN_TITLE = re.compile(r"(?:\bin |[(\[]|units?\W+)(mm|cm|m|ft)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Plate:
    """One plate's record, or why it cannot be read. `calendar` says which date is its day 0.

    `read_from` says where its numbers were, and `fill` is the height that now stands on it.
    """

    name: str
    record: Record | None
    calendar: Calendar
    error: str = ""
    named: bool = True
    read_from: str = ""
    stages: tuple[Stage, ...] = ()
    fill: float | None = None
    chainage: float | None = None


def _chainage(cell: Cells, unit: str) -> float | None:
    """From 1250, or from 1+250 in km and m."""
    if found := re.fullmatch(r"\D*(\d+)\+(\d{3}(?:\.\d+)?)", str(cell).strip()):
        return 1000 * float(found[1]) + float(found[2])
    if not looks_numeric(cell):
        return None
    factor = 1000.0 if unit == "km" else unit_factor(unit, "length") or 1.0
    return float(convert(cell, _SETTLEMENT, factor, "."))


def _are_levels(role: str, t: Floats, values: Floats) -> bool:
    """Under a bare name, numbers that fall from well off zero can only be levels."""
    read = values[np.argsort(t)][~np.isnan(values + t)[np.argsort(t)]]
    if role or len(read) < 2:
        return role in ("level", "rod top")
    early, late = trend(read)
    return bool(late < early and not -0.5 < read[0] / np.ptp(read) < 0.1)


class _Survey:
    def __init__(self, table: Layout, calendar: Calendar, unit: str, wanted: str) -> None:
        self.table, self.unit = table, unit
        self.sources, self.notes = find_sources(table, bool(calendar.origin), wanted)
        times = {source.time for source in self.sources}
        used = times | {j for x in self.sources for j in (x.reading, x.fill) if j is not None}
        self.mark = decimal_mark(cell for j in used for cell in table.column(j))
        with located(table.grid.place(table.header or 0, min(times))):
            order = calendar.order or date_order(c for j in times for c in table.column(j))
        self.calendar = replace(calendar, order=order or table.date_order)
        self.days = cache(self._days)  # plates side by side share their rows
        self.units = {table.headings[x.reading].unit for x in self.sources}

    def _values(
        self, j: int, rows: Sequence[int], of: Field, factor: float
    ) -> tuple[list[Cells], list[int]]:
        """The cells' values, with NaN for a blank or a word, and the rows that hold words."""
        values, worded = [], []
        for i, cell in zip(rows, self.table.column(j, rows), strict=True):
            cell = as_time(cell) if of is TIME else cell
            try:
                blank = is_blank(cell)
                values.append(
                    np.nan if blank else convert(cell, of, factor, self.mark, self.calendar.order)
                )
            except InputError as error:
                if "could " in str(error):  # which way it is meant matters for every reading
                    place = self.table.grid.place(i, j, self.table.headings[j].text)
                    raise InputError(f"{place}: {error}") from None
                values.append(np.nan)
                worded.append(i)
        return values, worded

    def _days(self, time: int, clock: int | None, rows: tuple[int, ...]) -> tuple[Floats, Calendar]:
        with located(self.table.grid.place(self.table.header or 0, time)):
            factor = factor_of(TIME, self.table.headings[time].unit)
        times = self._values(time, rows, TIME, factor)[0]
        if clock is not None:
            pairs = zip(times, self.table.column(clock, rows), strict=True)
            times = [x + time_of_day(c) if isinstance(x, dt.datetime) else x for x, c in pairs]
        return in_days(times, self.calendar)

    def _factor(self, source: Source) -> tuple[float | None, list[str]]:
        """None where no unit is given anywhere."""
        table, place = self.table, self.table.grid.place(self.table.header or 0, source.reading)
        if unit := table.headings[source.reading].unit or self.unit:
            with located(place):
                return factor_of(_SETTLEMENT, unit), []
        if others := sorted(self.units - {"", "m"}):
            raise InputError(
                f"{place}: {source.name} has no unit, and another plate is in {others[0]}; "
                "expected a unit in each heading"
            )
        if len(titled := {x.lower() for x in _UNIT_IN_TITLE.findall(table.title)}) == 1:
            unit = titled.pop()
            return factor_of(_SETTLEMENT, unit), [f"the unit, {unit}, is taken from the title"]
        return None, []

    @cached_property
    def _moves_too_far(self) -> bool:
        """Whether any plate's numbers change by more than they could in metres."""
        for source in self.sources:
            t = self.days(source.time, source.clock, source.rows)[0]
            values = np.array(self._values(source.reading, source.rows, _SETTLEMENT, 1.0)[0])
            read = values[~np.isnan(t + values)]
            if len(read) and np.ptp(read) > _DEEPEST:
                return True
        return False

    def _assumed_factor(self, values: Floats) -> tuple[float, str]:
        most = float(np.nanmax(np.abs(values), initial=0))
        # The headings of a turned table are dates, with no room for a unit.
        if isinstance(self.table.grid, Turned) and self._moves_too_far:
            return 1e-3, "the readings have no unit, and are taken as mm; if not, give --unit"
        if most > _DEEPEST:
            raise InputError(
                f"the readings reach {most:g} m; if they are in mm, say so in the heading, as in "
                "settlement (mm), or with --unit mm"
            )
        return (
            1.0,
            "the readings have no unit, and are taken as metres; if not, add it to the heading",
        )

    def _left_out(self, j: int, rows: Sequence[int], why: str) -> list[str]:
        cells = [
            f"{self.table.grid.place(i, j)} ({shown(self.table.grid.rows[i][j])})" for i in rows
        ]
        more = f" and {len(cells) - _NAMED} more" if len(cells) > _NAMED else ""
        listed = ", ".join(cells[:_NAMED]).replace("(None)", "(blank)")
        return [f"left out, {why}: {listed}{more}"] if cells else []

    def _is_chainage(self, source: Source, i: int) -> bool:
        return heading_of(str(self.table.grid.rows[i][source.time])).role == "chainage"

    def _record(self, source: Source, t: Floats, origin: dt.datetime | None) -> Record:
        heading, rows = self.table.headings[source.reading], np.array(source.rows)
        factor, notes = self._factor(source)
        read, worded = self._values(source.reading, source.rows, _SETTLEMENT, factor or 1.0)
        values = np.array(read)
        timeless = [
            i for i in rows[np.isnan(t) & ~np.isnan(values)] if not self._is_chainage(source, i)
        ]
        timed = set(rows[~np.isnan(t)].tolist())
        notes += self._left_out(source.time, timeless, "as no time")
        notes += self._left_out(source.reading, [i for i in worded if i in timed], "as no number")
        values[np.isnan(t)] = np.nan
        if np.isnan(values).all():
            raise InputError(
                "; ".join(
                    ["there are no readings; expected times with a settlement beside each", *notes]
                )
            )
        if levels := _are_levels(heading.role, t, values):
            values = values[np.nanargmin(np.where(np.isnan(values), np.nan, t))] - values
            notes += {
                "": ["the readings are taken as levels; if they are not, head them settlement"],
                "rod top": [
                    "the readings are levels of the rod's top, which step when it is extended"
                ],
            }.get(heading.role, [])
            in_order = values[np.argsort(t)]
            gains = np.diff(in_order[~np.isnan(in_order)])
            if in_order[~np.isnan(in_order)][-1] < 0 and (gains < 0).sum() > (gains > 0).sum():
                raise InputError("the levels rise; expected them to fall. Heave cannot be forecast")
        if factor is None:
            factor, note = self._assumed_factor(values)
            values, notes = factor * values, [*notes, note]
        record = tidy_record(t, values, origin, downward=levels)
        if record.s.max() > _DEEPEST:
            raise InputError(f"the readings reach {record.s.max():g} m; check the heading's unit")
        return record.noting(*notes, *self.notes, *self._time_notes(source, origin))

    def _time_notes(self, source: Source, origin: dt.datetime | None) -> list[str]:
        heading = self.table.headings[source.time]
        if heading.role or not heading.text or origin:
            return []
        return [
            f"the column {heading.text!r} is taken as the time in days; if not, head it like "
            "time (weeks)"
        ]

    def _lengths(self, j: int, rows: Sequence[int]) -> Floats:
        """In m; a load counts as the fill that weighs as much."""
        unit = self.table.headings[j].unit
        factor = unit_factor(unit, "level") or (unit_factor(unit, "stress") or np.nan) / FILL_WEIGHT
        return np.array(self._values(j, rows, _SETTLEMENT, 1.0)[0]) * factor

    def _fill(
        self, source: Source, t: Floats, record: Record
    ) -> tuple[tuple[Stage, ...], float | None]:
        """The lifts, and the height of fill now if the survey shows it."""
        if source.fill is None:
            return (), None
        height, settled = self._lengths(source.fill, source.rows), np.interp(t, record.t, record.s)
        whole = self.table.headings[source.fill].role == "fill"
        if not whole:
            on_plate = source.level is not None
            height += -self._lengths(source.level or 0, source.rows) if on_plate else settled
        order = [i for i in np.argsort(t) if np.isfinite(height[i] + t[i])]
        if len(order) < 2 or np.abs(height[order]).max() > 1e4:
            return (), None
        height = height[order] - (0 if whole or source.level is not None else height[order[0]])
        stages = lifts(t[order], height, settled[order])
        return stages, sum(stage.load for stage in stages) / FILL_WEIGHT or None

    def _place(self, source: Source) -> float | None:
        if source.chainage is not None:
            heading, cells = (
                self.table.headings[source.chainage],
                self.table.column(source.chainage, source.rows),
            )
            unit = "km" if re.search(r"\bkm\b", heading.text.lower()) else heading.unit
            return next((x for c in cells if (x := _chainage(c, unit)) is not None), None)
        for i in [i for i in source.rows if isinstance(self.table.grid.rows[i][source.time], str)]:
            label, cell = (self.table.grid.rows[i][j] for j in (source.time, source.reading))
            if not is_date(label) and self._is_chainage(source, i):
                return _chainage(cell, "km" if "km" in label else "")
        return _chainage(source.name, "") if "+" in source.name else None

    def plate(self, source: Source, number: int) -> Plate:
        name, table = source.name or f"plate {number}", self.table
        what = {"times": source.time, "readings": source.reading, "fill": source.fill}
        places = (f"{x} from {table.label(j)}" for x, j in what.items() if j is not None)
        read_from = f"{table.grid.sheet or table.grid.name}: {', '.join(places)}"
        plate = Plate(name, None, self.calendar, named=bool(source.name), read_from=read_from)
        try:
            t, calendar = self.days(source.time, source.clock, source.rows)
            record = self._record(source, t, calendar.origin)
            stages, fill = self._fill(source, t, record)
            return replace(
                plate,
                record=record,
                calendar=calendar,
                stages=stages,
                fill=fill,
                chainage=self._place(source),
            )
        except InputError as error:
            return replace(plate, error=str(error))


def read_plates(grid: Grid, calendar: Calendar, unit: str = "", column: str = "") -> list[Plate]:
    """Every plate in a table. `unit` serves where it names none, and `column` chooses columns."""
    plates = []
    for title, block in blocks(grid):
        survey = _Survey(find_layout(block), calendar, unit, column)
        for number, source in enumerate(survey.sources, 1):
            plates.append(
                survey.plate(replace(source, name=f"{title} {source.name}".strip()), number)
            )
    check_limit("plates", len(plates))
    return plates
