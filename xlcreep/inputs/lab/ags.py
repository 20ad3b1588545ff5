"""The groups of an AGS4 or AGS3 file, or of a workbook that has their headings."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from xlcreep.cells.grid import Cells, Grid, is_blank
from xlcreep.cells.table import is_units_row
from xlcreep.model.limits import check_limit

GROUPS: tuple[str, ...] = ("CONG", "CONS", "GEOL", "WSTG", "WSTK", "WSTD", "POBS", "MOND", "CLSS")
GROUPS += ("LNMC", "LLPL", "LDEN", "IVAN", "LVAN", "TRIG", "TRIT", "TRIX", "SCPG", "SCPT", "STCN")
GROUPS += ("LOCA", "HOLE", "PTIM", "LFCN", "CPTG", "CPTT", "ESCG", "ESCT")
CONE_GROUPS = ("CPTT", "SCPT", "STCN")  # of AGS 4.2, AGS 4 and AGS 3
_CODE = re.compile(r"[A-Z]{4}_[A-Z\d]{2,5}")
_LONGEST_LINE = 100_000


@dataclass
class AgsRow:
    """One row of a group. `damage` says why its values may stand under the wrong headings."""

    place: str
    values: dict[str, Cells]
    units: dict[str, str]
    damage: str = ""

    def text(self, *headings: str) -> str:
        """Of the first of these headings that is filled."""
        cell = next((self.values[x] for x in headings if not is_blank(self.values.get(x))), "")
        return f"{cell:g}" if isinstance(cell, float) else str(cell).strip()


@dataclass
class _Table:
    """A group as it is being read."""

    name: str = ""
    headings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    rows: list[tuple[int, list[str]]] = field(default_factory=list)

    def entries(self) -> Iterator[AgsRow]:
        width = len(self.headings)
        # Some programs leave the same blank fields off the end of every row.
        alike = len({len(cells) for _, cells in self.rows}) == 1 and len(self.rows) > 1
        for line, cells in self.rows:
            wrong = any(cells[width:]) or (len(cells) < width and not alike)
            damage = f"it has {len(cells)} fields under {width} headings" if wrong else ""
            yield AgsRow(
                f"line {line}", dict(zip(self.headings, cells, strict=False)), self.units, damage
            )


def is_ags(text: str) -> bool:
    return bool(re.search(r'^\s*"?(?:GROUP"?\s*,|\*\*\??[A-Z]{4})', text[:20_000], re.MULTILINE))


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each line is split by itself, so that a stray quote cannot swallow the rest of the file."""
    lines = re.split(r"\r\n|\r|\n", text.replace("\0", "").rstrip("\x1a"))
    check_limit("lines in a laboratory file", len(lines))
    start, held = 0, ""
    for number, line in enumerate([*lines, '"'], 1):
        # Text that runs over a line's end leaves a quote open, and goes on without one.
        if held.count('"') % 2 and not line.startswith('"') and len(held) < _LONGEST_LINE:
            held += " " + line
            continue
        if held.strip(" ,"):
            yield start, next(csv.reader([held.strip()[:_LONGEST_LINE]], skipinitialspace=True))
        start, held = number, line


def read_ags(text: str) -> dict[str, list[AgsRow]]:
    """Of a group that is not in `GROUPS` only one row is kept, to show that it has any."""
    tables = [_Table()]
    for line, cells in _lines(text):
        table, first = tables[-1], cells[0].strip()
        if first == "GROUP" or first.startswith("**"):
            tables.append(
                _Table("".join(cells[1:2]).strip() if first == "GROUP" else first.strip("*?"))
            )
        elif first == "TYPE" or (table.name not in GROUPS and table.rows):
            continue
        elif first == "HEADING":
            table.headings = [cell.strip() for cell in cells[1:]]
        elif first.startswith("*") and not table.rows:
            table.headings += [cell.strip("*? ") for cell in cells if cell.strip()]
        elif first in ("UNIT", "<UNITS>"):
            units = cells[1:] if first == "UNIT" else ["", *cells[1:]]
            table.units = dict(zip(table.headings, units, strict=False))
        elif first == "<CONT>" and table.rows:
            before = table.rows[-1][1]
            before += [""] * (len(cells) - len(before))
            for j, cell in enumerate(cells[1:], 1):
                before[j] += cell
        elif table.units and not table.rows and first != "DATA" and is_units_row(cells):
            continue  # AGS3's units may run over two lines
        else:
            table.rows.append((line, cells[1:] if first == "DATA" else cells))
    groups: dict[str, list[AgsRow]] = {}
    for table in tables:
        groups.setdefault(table.name, []).extend(table.entries())
    return groups


def read_sheets(sheets: Iterable[Grid]) -> dict[str, list[AgsRow]]:
    """The same from sheets, each with AGS headings under any title block."""
    groups: dict[str, list[AgsRow]] = {}
    for grid in sheets:
        rows = ([str(cell).strip("*? ") for cell in row] for row in grid.rows[:60])
        coded = (
            (i, row) for i, row in enumerate(rows) if sum(bool(_CODE.fullmatch(x)) for x in row) > 1
        )
        top, headings = next(coded, (0, []))
        telling = [x for x in headings if x not in ("LOCA_ID", "HOLE_ID")]
        name = max(GROUPS, key=lambda group: sum(x.startswith(group) for x in telling))
        if not any(x.startswith(name) for x in telling):
            continue
        if name in CONE_GROUPS and f"{name}_DPTH" not in headings:
            continue  # a plain table of a cone, with some columns that are named as in AGS
        units: dict[str, str] = {}
        for i, row in enumerate(grid.rows[top + 1 :], top + 1):
            values = dict(zip(headings, row, strict=True))
            own = [cell for heading, cell in values.items() if _CODE.fullmatch(heading)]
            if row[0] in ("UNIT", "<UNITS>") or (i == top + 1 and is_units_row(own)):
                units = {x: str(cell) for x, cell in values.items() if not is_blank(cell)}
            elif row[0] != "TYPE" and not all(map(is_blank, own)):
                groups.setdefault(name, []).append(AgsRow(grid.row_place(i), values, units))
    return groups
