"""Where each instrument lies in a survey, and which of its columns are left unread."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlcreep.inputs.instruments import columns
from xlcreep.inputs.instruments.cell import filled, text_of
from xlcreep.inputs.instruments.layout import Layout
from xlcreep.inputs.instruments.names import Groups, groups_by_name, name_column
from xlcreep.inputs.instruments.places import place_columns
from xlcreep.inputs.instruments.roles import SurveyHeading, heading_of
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, note, warning
from xlcreep.model.limits import check_limit


@dataclass(frozen=True)
class InstrumentColumns:
    """Columns by number. `level` is a plate's own, beside the column that is read.

    `heading` describes the readings, and `asked_for` says that the user chose their column.
    """

    name: str
    heading: SurveyHeading
    rows: tuple[int, ...]
    time: int
    clock: int | None
    reading: int
    fill: int | None = None
    level: int | None = None
    asked_for: bool = False

    def read_from(self, table: Layout) -> str:
        used = {"times": self.time, "readings": self.reading, "fill": self.fill}
        places = (f"{what} from {table.label(j)}" for what, j in used.items() if j is not None)
        return f"{table.grid.sheet or table.grid.name}: {', '.join(places)}"


class Sources(NamedTuple):
    """With the columns that give `places`, by what each says."""

    each: list[InstrumentColumns]
    places: dict[str, int]
    findings: list[Finding]


def _said_in(table: Layout, role: str, rows: Sequence[int]) -> str:
    """What a column of units or of kinds says in these rows."""
    said = {text_of(cell) for j in table.with_role(role) for cell in filled(table.column(j, rows))}
    if role == "unit" and len(said) > 1:
        place = table.grid.place(rows[0], table.with_role(role)[0])
        raise InputError(
            f"{place}: one instrument is in {' and '.join(sorted(said))}", expected="one"
        )
    return min(said, default="")


def _described(table: Layout, j: int, name: str, rows: Sequence[int]) -> SurveyHeading:
    """A column's heading, as it applies to one instrument's rows.

    Under "reading", the row "PZ1, kPa" is of a piezometer and "INC2, mm" is of no plate.
    """
    heading, unit = table.headings[j], _said_in(table, "unit", rows)
    kind = _said_in(table, "kind", rows)
    roles = {heading_of(text).role for text in (name, f"{kind} 1", f"reading ({unit})")}
    heading = replace(heading, text=f"{heading.text} {kind}".strip(), unit=heading.unit or unit)
    if heading.role == "piezometer" or not roles & {"piezometer", "instrument"}:
        return heading
    if "instrument" in roles or not unit or heading.says_settlement:
        return replace(heading, role="instrument")
    return replace(heading, role="piezometer", unit=unit)


def _by_column(
    table: Layout, base: InstrumentColumns, readings: Sequence[int]
) -> Iterator[InstrumentColumns]:
    for j in readings:
        name = table.headings[j].name
        if not name and len(readings) > 1 and _has_company(table, j, readings):
            name = columns.without_unit(table, j)
        yield replace(base, name=name, heading=table.headings[j], reading=j)


def _has_company(table: Layout, j: int, readings: Sequence[int]) -> bool:
    """Whether another column is of the same kind of instrument, so that each needs a name."""
    is_piezometer = [table.headings[k].role == "piezometer" for k in readings]
    return is_piezometer.count(table.headings[j].role == "piezometer") > 1


def _by_row(
    table: Layout, base: InstrumentColumns, readings: Sequence[int], groups: Groups
) -> Iterator[InstrumentColumns]:
    """Of several columns, an instrument is read from a plate's and a piezometer's at most."""
    for name, rows in groups.rows.items():
        in_use = [j for j in readings if table.has_numbers(j, rows)] or readings[:1]
        by_role = {}
        for j in reversed(in_use):
            heading = _described(table, j, name, rows)
            by_role[heading.role] = replace(
                base, name=name, heading=heading, rows=tuple(rows), reading=j
            )
        yield from by_role.values()


def _unread(table: Layout, used: set[int | None], doubted: dict[int, str]) -> list[Finding]:
    """Those that might have been plates get a warning, and the rest one note."""
    findings = [
        warning("column_not_a_plate", f"{table.label(j)} {why}") for j, why in doubted.items()
    ]
    if rest := [j for j in table.filled_columns if j not in used and j not in doubted]:
        where = table.grid.sheet or table.grid.name
        findings.append(
            note(
                "columns_not_used",
                f"in {where}, these are not used: {', '.join(map(table.label, rest))}",
            )
        )
    return findings


def find_sources(table: Layout, dated: bool, wanted: str = "") -> Sources:
    """`wanted` names the columns to read as plates."""
    times = columns.time_columns(table, dated)
    names = name_column(table, times.columns[0])
    taken = [*times.columns, *([] if names is None else [names])]
    plates = columns.PlateColumns(columns.asked_for(table, wanted), {})
    if not plates.chosen:
        plates = columns.plate_columns(table, taken, one_for_all=names is not None)
    piezometers = list(filter(table.has_numbers, table.with_role("piezometer")))
    readings = list(dict.fromkeys([*plates.chosen, *piezometers]))
    if not readings or (names is not None and len(plates.chosen) > 1):
        raise InputError(
            f"{table.grid.name} has no clear column of readings; head it settlement or level, with "
            "its unit, or choose it with --column. Increments must be summed first"
        )
    base = InstrumentColumns(
        "", SurveyHeading(""), tuple(table.body), 0, times.clock, 0, asked_for=bool(wanted)
    )
    groups = Groups({}) if names is None else groups_by_name(table, names, times.columns[0])
    check_limit("plates", len(groups.rows) or len(readings))
    found = (
        _by_row(table, base, readings, groups) if groups.rows else _by_column(table, base, readings)
    )
    sources = [_with_its_columns(table, source, times) for source in found]
    places = place_columns(table, one_for_each=names is not None or len(sources) == 1)
    used = {j for x in sources for j in (x.time, x.clock, x.reading, x.fill, x.level)}
    used |= {*groups.columns, *places.values()}
    used |= set(table.with_role("unit", "kind") if groups.rows else ())
    findings = [*_unread(table, used, plates.doubted), *groups.notes]
    return Sources(sources, places, findings)


def _with_its_columns(
    table: Layout, source: InstrumentColumns, times: columns.Times
) -> InstrumentColumns:
    source = replace(source, time=times.of(source.reading))
    if source.heading.role == "piezometer":
        return source
    fill = columns.beside(table, source.reading, "fill", "ground")
    if fill is not None and table.headings[fill].role == "ground":
        return replace(source, fill=fill, level=columns.beside(table, source.reading, "level"))
    return replace(source, fill=fill)
