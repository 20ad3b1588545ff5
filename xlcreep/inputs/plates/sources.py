"""Which columns and rows of a survey hold each plate's times, readings and fill."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from xlcreep.cells.dates import is_date
from xlcreep.cells.grid import is_blank
from xlcreep.cells.headers import Field, key
from xlcreep.cells.numbers import decimal_mark, looks_numeric, number
from xlcreep.cells.row import convert
from xlcreep.inputs.plates.layout import Layout, as_time
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, located
from xlcreep.model.limits import check_limit

CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?")
_PLATE = Field("plate", "text")
# What a plate is read from, the best first. No role is a column headed with the plate's name.
_BESIDE = (("fill", "ground"), ("level",), ("chainage",))
_READINGS = ("settlement", "", "level", "rod top")
_SAMPLE = 200  # rows that show what a column holds


@dataclass(frozen=True)
class Source:
    """Columns by number. `level` is the plate's own, beside the column that is read."""

    name: str
    rows: tuple[int, ...]
    time: int
    clock: int | None
    reading: int
    fill: int | None
    level: int | None
    chainage: int | None


def _times(table: Layout, dated: bool) -> tuple[list[int], int | None]:
    """The columns of times, and any of clock times. Days win over dates unless a date is day 0."""
    dates, times = table.with_role("date"), table.with_role("time")
    clocks = [
        j
        for j in times
        if any(isinstance(c, dt.time) or CLOCK.fullmatch(str(c)) for c in table.column(j))
    ]
    times = [j for j in times if j not in clocks]
    ranked = dates + times if dated else times + dates
    if not ranked:
        free = table.with_role("", "other", "settlement")
        ranked = [j for j in free if any(is_date(as_time(c)) for c in table.column(j))]
        ranked += [j for j in free if any(map(looks_numeric, table.column(j)))]
    if not ranked:
        raise InputError(f"{table.grid.name} has no column of times; head one date, or day")
    first = table.headings[ranked[0]].text
    # Each plate may have its own times beside it.
    alike = [j for j in ranked if first and table.headings[j].text == first] or ranked[:1]
    return alike, clocks[0] if clocks and ranked[0] in dates else None


def _name_column(table: Layout, time: int) -> int | None:
    """The column that says which plate each row is of, under whatever heading."""
    if named := table.with_role("name"):
        return max(named, key=lambda j: _tells_apart(table, time, j))
    rows = [i for i in table.body if not is_blank(table.grid.rows[i][time])]
    repeats = len(rows) - len({str(cell) for cell in table.column(time, rows)})
    for j in table.with_role("", "chainage", "other"):
        cells = [str(cell) for cell in table.column(j, rows) if not is_blank(cell)]
        if j == time or len(cells) < len(rows) or len(set(cells)) > len(rows) / 3:
            continue
        coded = all(re.fullmatch(r"[A-Za-z]+[-_ /]?\d+\w*", cell) for cell in set(cells))
        if (coded and not table.headings[j].role) or (
            repeats > len(rows) / 4 and _tells_apart(table, time, j) > 0.9 * len(rows)
        ):
            return j
    return None


def _tells_apart(table: Layout, time: int, j: int) -> int:
    """How many rows differ in their time or in this column; none if it only numbers the rows."""
    pairs = {(str(t), str(x)) for t, x in zip(table.column(time), table.column(j), strict=True)}
    return len(pairs) if len({name for _, name in pairs}) < len(pairs) else 0


def _rows_by_name(table: Layout, j: int, time: int) -> dict[str, list[int]]:
    given = Counter(str(cell) for cell in table.column(j) if not is_blank(cell))
    heads_blocks = max(given.values()) == 1  # as merged cells leave it
    rows: dict[str, list[int]] = {}
    name, strays = "", []
    for i, cell in zip(table.body, table.column(j), strict=True):
        when = as_time(table.grid.rows[i][time])
        if not (is_date(when) or looks_numeric(when)) and (is_blank(cell) or str(cell) not in rows):
            strays.append(i)  # such as a row of totals, which the first plate's notes then name
            continue
        with located(table.grid.place(i, j)):
            if is_blank(cell) and not (heads_blocks and name):
                raise InputError("the plate is blank; expected its name on every row")
            name = name if is_blank(cell) else convert(cell, _PLATE)
        rows.setdefault(name, []).append(i)
    next(iter(rows.values()), []).extend(strays)
    return rows


def _groups(table: Layout, j: int, time: int) -> dict[str, list[int]]:
    """The rows of each plate. Where a name leaves times repeated, a second column completes it."""
    groups = _rows_by_name(table, j, time)

    def distinct(*columns: int) -> int:
        return len({tuple(str(table.grid.rows[i][k]) for k in columns) for i in table.body})

    count = len(table.body)
    if distinct(j, time) > 0.75 * count:
        return groups
    for k in table.with_role("", "name", "chainage", "other"):
        if (
            k not in (j, time)
            and distinct(j, k) <= count / 3
            and distinct(j, k, time) > 0.9 * count
        ):
            parts: dict[str, list[int]] = {}
            for name, rows in groups.items():
                for i, cell in zip(rows, table.column(k, rows), strict=True):
                    parts.setdefault(
                        f"{name} {'' if is_blank(cell) else convert(cell, _PLATE)}".strip(), []
                    ).append(i)
            return parts
    return groups


def _sample(table: Layout, j: int) -> Floats:
    cells = table.column(j, table.body[:_SAMPLE])
    values, mark = np.full(len(cells), np.nan), decimal_mark(cells)
    for i, cell in enumerate(cells):
        with suppress(InputError):
            values[i] = np.nan if is_blank(cell) else number(cell, "", "length", mark=mark)
    return values


def _is_increment(own: Floats, other: Floats) -> bool:
    gains, steps = np.abs(np.diff(other)), np.abs(own[1:])
    both = ~np.isnan(gains + steps) & (gains + steps > 0)
    return both.sum() > 2 and any(
        np.mean(np.abs(scale * gains - steps)[both] <= 0.02 * steps[both] + 1e-9) > 0.8
        for scale in (1, 1000, 0.001)
    )


def _not_a_plate(table: Layout, j: int, samples: dict[int, Floats]) -> str:
    """What a column's numbers show it to be, where its heading does not say."""
    values, has_unit = samples[j][~np.isnan(samples[j])], bool(table.headings[j].unit)
    if len(values) < 4 or len(samples) < 2:
        return ""
    whole = (values == values.round()).all()
    compass = table.headings[j].name.casefold() in ("n", "e", "north", "east")
    far_and_still = np.ptp(values) < (
        0.02 * np.abs(values).min() if compass else values.min() > 900
    )
    if far_and_still and table.headings[j].unit in ("", "m"):
        return "coordinates"
    if whole and not has_unit and (np.diff(values) == 1).all():
        return "row numbers"
    if (
        whole
        and not has_unit
        and len(set(values)) <= min(4, len(values) / 2)
        and values.max() < 100
    ):
        return "status codes"
    rising = max((np.diff(values) > 0).mean(), (np.diff(values) < 0).mean()) > 0.9
    grows = rising and abs(values[-1]) >= np.abs(values).max()
    if not grows and any(k != j and _is_increment(samples[j], x) for k, x in samples.items()):
        return "increments"
    return ""


def _chosen(table: Layout, wanted: str) -> list[int]:
    found = []
    for name in filter(None, map(str.strip, wanted.split(";"))):
        columns = range(len(table.headings))
        named = [j for j in columns if key(name) in map(key, _spellings(table, j))]
        named = named or [j for j in columns if name.upper() in (table.letter(j), str(j + 1))]
        if not named:
            listed = ", ".join(heading.text for heading in table.headings[:12] if heading.text)
            raise InputError(
                f"column is {name!r}; expected a column's letter or heading ({listed})"
            )
        found += named
    return found


def _spellings(table: Layout, j: int) -> tuple[str, str]:
    heading = table.headings[j]
    return heading.text, heading.text.removesuffix(f"({heading.unit})")


def _plate_columns(table: Layout, taken: set[int], single: bool) -> tuple[list[int], list[str]]:
    """The best column for each plate, and notes on those whose numbers rule them out."""
    heads, notes = table.headings, []
    numeric = [j for j in table.with_role(*_READINGS) if j not in taken]
    worded = [j for j in numeric if not any(map(looks_numeric, table.column(j)))]
    numeric = [j for j in numeric if j not in worded or (heads[j].unit and heads[j].name)]
    for j in numeric:
        if j > min(taken) and table.header is not None and not heads[j].text:
            row = next(i for i in table.body if looks_numeric(table.grid.rows[i][j]))
            raise InputError(
                f"{table.grid.place(row, j)} holds a number under no heading; name its plate. If "
                "commas both separate the columns and mark decimals, save the file with semicolons"
            )
    samples = {j: _sample(table, j) for j in numeric[:40]}
    by_name: dict[str, list[int]] = {}
    for j in numeric:
        kind = _not_a_plate(table, j, samples) if j in samples else ""
        if kind == "row numbers" and not heads[j].role and j < min(taken):
            continue
        if kind and not (heads[j].role and kind != "increments"):
            notes.append(f"{table.label(j)} seems to hold {kind}, and is not read as a plate")
        elif heads[j].text or table.header is None:
            own = heads[j].name.casefold() if heads[j].role else f"{heads[j].name.casefold()}#{j}"
            by_name.setdefault("" if single else own, []).append(j)
    for own in [name for name in by_name if "#" in name and name.partition("#")[0] in by_name]:
        if name := own.partition("#")[0]:
            by_name[name] += by_name.pop(own)
    return sorted(_best(table, columns) for columns in by_name.values()), notes


def _best(table: Layout, columns: Sequence[int]) -> int:
    def rank(j: int) -> tuple[int, bool]:
        return _READINGS.index(table.headings[j].role), not table.headings[j].summed

    best = [j for j in columns if rank(j) == min(map(rank, columns))]
    if len(best) > 1:
        raise InputError(
            f"{table.grid.name} has no clear column of readings: it could be "
            f"{' or '.join(map(table.label, best[:6]))}. Choose with --column, or the "
            "setting column"
        )
    return best[0]


def _beside(table: Layout, reading: int, names: set[str], *roles: str) -> int | None:
    """The column of such a role that belongs to this plate, or else one that serves them all.

    `names` are those of all the plates, in lower case.
    """
    heads = table.headings
    for role in roles:
        found = table.with_role(role)
        own = [j for j in found if heads[j].name.casefold() == heads[reading].name.casefold()]
        shared = [j for j in found if heads[j].name.casefold() not in names]
        for j in own or shared:
            if any(map(looks_numeric, table.column(j))) or role == "chainage":
                return j
    return None


def find_sources(table: Layout, dated: bool, wanted: str = "") -> tuple[list[Source], list[str]]:
    """Each plate's place in the table, and warnings. `wanted` names the columns to read."""
    times, clock = _times(table, dated)
    names = _name_column(table, times[0])
    taken = {*times, *([] if names is None else [names])}
    columns, notes = _chosen(table, wanted), list[str]()
    if not columns:
        columns, notes = _plate_columns(table, taken, single=names is not None)
    if not columns or (names is not None and len(columns) > 1):
        raise InputError(
            f"{table.grid.name} has no clear column of readings; head it settlement or level, with "
            "its unit, or choose it with --column. Increments must be summed first"
        )
    if not wanted and any(table.headings[j].role and not table.headings[j].name for j in columns):
        # Beside a column that is headed as the settlement, the rest are not plates.
        spare = [j for j in columns if not table.headings[j].role and not table.headings[j].unit]
        notes += [f"{table.label(j)} is not read; if it is a plate, use --column" for j in spare]
        columns = [j for j in columns if j not in spare]
    if not wanted:
        measured = (j for j in table.with_role("other") if table.headings[j].unit in ("mm", "cm"))
        unread = [
            j for j in measured if not re.search("(?i)rain|water|tide", table.headings[j].text)
        ]
        notes += [f"{table.label(j)} is not read; if it is a plate, use --column" for j in unread]
    groups = {"": table.body} if names is None else _groups(table, names, times[0])
    check_limit("plates", len(columns) * len(groups))
    named = {table.headings[j].name.casefold() for j in table.with_role(*_READINGS)} - {""}
    sources = []
    for j in columns:
        time = max((k for k in times if k < j), default=times[0])
        beside = [_beside(table, j, named, *roles) for roles in _BESIDE]
        for name, rows in groups.items():
            own = (
                name
                or table.headings[j].name
                or (_spellings(table, j)[1].strip() if len(columns) > 1 else "")
            )
            sources.append(Source(own, tuple(rows), time, clock, j, *beside))
    return sources, notes
