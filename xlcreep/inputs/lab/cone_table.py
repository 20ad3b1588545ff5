"""A cone as a contractor's table: a title block, and our few columns among many of their own."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlcreep.cells.grid import Cells, Grid, is_blank
from xlcreep.cells.headers import Vocabulary, split_unit, unit_in_label
from xlcreep.cells.numbers import looks_numeric, number
from xlcreep.cells.row import Row
from xlcreep.cells.table import Recognised, headings, is_units_row, read_table
from xlcreep.cells.units import unit_factor
from xlcreep.inputs.lab.cones import ConeColumns, cone_from
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, located
from xlcreep.model.fields import Field
from xlcreep.model.findings import Finding, note, warning
from xlcreep.model.investigation import Cone, Investigation
from xlcreep.model.profile import GAMMA_W
from xlcreep.words.measures import LENGTH, NUMBER, STRESS, TEXT
from xlcreep.words.phrases import say

CONE = Vocabulary(
    (
        Field("hole", TEXT, "borehole bh location cpt sounding loca_id"),
        Field("depth", LENGTH, "z penetration_length penetration_depth penetration"),
        Field("qt", STRESS, "corrected_cone_resistance corrected_tip_resistance scpt_qt"),
        Field("qc", STRESS, "cone_resistance tip_resistance resistance tip tip_stress scpt_res"),
        Field("fs", STRESS, "sleeve_friction local_friction sleeve friction scpt_fres"),
        Field("u2", STRESS, "u pore_pressure pore_water_pressure scpt_pwp2"),
        Field("u1", STRESS, "scpt_pwp1"),
        Field("head", LENGTH, meaning="A pore pressure that is given as a height of water"),
        Field("rf", NUMBER, "friction_ratio scpt_frr"),
    ),
    lenient=True,
)
# In English, Dutch, German and Swedish.
_WORDED = {
    "depth": r"\bdepth\b|diepte|sondeerlengte|tiefe|djup",
    "qt": r"\bq_?t\b",
    "qc": r"\bq_?c\b|(?:cone|tip) (?:tip )?resistance|conus|spitzen|spetstryck",
    "fs": r"\bf_?s\b|sleeve|wrijving|kleef|mantel",
    "u2": r"\bu_?2\b|waterspanning|porenwasser|portryck",
}
_DERIVED = re.compile(r"\bnet\b|normali|effective|excess|ratio|water (?:table|depth)|[-/*]")
_TITLE_ROWS = 60
# A record with no unit is taken in kPa only if it passes this, which none does in MPa.
_SURELY_KPA = 150.0
_WATER = re.compile(r"\bgw[lt]\b|(?:ground ?)?water ?(?:table|depth)|ground ?water|water level")
_A_LEVEL = re.compile(r"elev|datum|\b(?:nap|od|aod|msl)\b")
_AREA_RATIO = re.compile(r"area (?:ratio|quotient|factor)")
_NAME = re.compile(r"(?:sounding|cpt|test|hole|location) ?(?:id|name|no|number)\b")


def _recognised(row: Sequence[Cells]) -> list[Recognised]:
    """A heading that is not simply one of ours may hold our symbol or word, with a fitting unit."""
    found = headings(row, CONE)
    for j, cell in enumerate(row):
        text, unit = split_unit(cell) if isinstance(cell, str) else ("", "")
        if found[j][0] or not unit or _DERIVED.search(text.lower()):
            continue
        for name, words in _WORDED.items():
            if re.search(words, text.lower()) and unit_factor(unit, CONE[name].kind):
                found[j] = CONE[name], unit
                break
    return found


def _header_row(grid: Grid) -> int | None:
    for i, row in enumerate(grid.rows[:_TITLE_ROWS]):
        names = {of.name for of, _ in _recognised(row[:200]) if of}
        if "depth" in names and names & {"qt", "qc"}:
            return i
    return None


def holds_a_cone(grid: Grid) -> bool:
    return _header_row(grid) is not None


def _our_columns(grid: Grid, top: int) -> dict[str, tuple[int, str]]:
    """By name, the place and the unit of the first column for each."""
    under = grid.rows[top + 1] if top + 1 < len(grid.rows) else []
    has_units_row = is_units_row(under)
    columns: dict[str, tuple[int, str]] = {}
    for j, (of, unit) in enumerate(_recognised(grid.rows[top])):
        if of is None or all(is_blank(row[j]) for row in grid.rows[top + 1 + has_units_row :]):
            continue
        if not unit and has_units_row and not is_blank(under[j]):
            unit = str(under[j]).strip("()[] ")
        is_a_height = of.name == "u2" and unit and unit_factor(unit, "length")
        columns.setdefault("head" if is_a_height else of.name, (j, unit))
    if "fs" in columns:
        columns.pop("rf", None)
    return columns


def _reading(cell: Cells) -> Cells:
    """Programs write NaN where a gauge gave no reading."""
    return None if isinstance(cell, str) and cell.strip().lower() == "nan" else cell


def _with_only(grid: Grid, top: int, columns: dict[str, tuple[int, str]]) -> Grid:
    """The header and all under it, with the other columns blanked, so that cells keep addresses."""
    header: list[Cells] = [None] * grid.width
    for name, (j, unit) in columns.items():
        header[j] = f"{name} ({unit})" if unit and name != "rf" else name
    body = [
        [_reading(cell) if heading else None for cell, heading in zip(row, header, strict=True)]
        for row in grid.rows[top + 1 :]
    ]
    if body and is_units_row(grid.rows[top + 1]):
        body[0] = [None] * grid.width
    return replace(grid, rows=[header, *body], top=grid.top + top)


def _stated(title: Sequence[Sequence[Cells]], words: re.Pattern[str]) -> tuple[str, Cells]:
    """A label of the title block, and the value after its colon or in the next filled cell."""
    for row in title:
        filled = [cell for cell in row if not is_blank(cell)]
        for cell, following in zip(filled, [*filled[1:], None], strict=False):
            label, _, rest = str(cell).replace("=", ":").partition(":")
            if isinstance(cell, str) and words.search(label.lower()):
                return label, rest.strip() or following
    return "", None


def _water_in(title: Sequence[Sequence[Cells]], depth_unit: str, notes: list[Finding]) -> float:
    """Its depth in m, or NaN. With no unit of its own it has that of the depths."""
    label, value = _stated(title, _WATER)
    if is_blank(value):
        return np.nan
    if looks_numeric(value) and not _A_LEVEL.search(f"{label} {value}".lower()):
        factor = unit_factor(unit_in_label(label) or depth_unit, "length")
        if factor and (depth := number(value, label, "length", factor)) >= 0:
            return depth
    what = f"{label.strip()!r} is {value!r}, which is not plainly a depth, so it is not used"
    notes.append(warning("water_not_read", what))
    return np.nan


def _cone(hole: str, rows: Sequence[Row], has_unit: bool, area_ratio: float) -> Cone:
    def column(name: str) -> Floats:
        return np.array([row.values.get(name, np.nan) for row in rows], dtype=float)

    resistance = np.fmax(column("qt"), column("qc"))
    if not has_unit and not (resistance > _SURELY_KPA).any():
        raise InputError(
            "the resistance has no unit", expected="one in its heading, as in qc (MPa)"
        )
    fs = np.fmax(column("fs"), column("rf") / 100 * resistance)
    u2 = np.fmax(column("u2"), GAMMA_W * column("head"))
    columns = ConeColumns(column("depth"), column("qt"), column("qc"), fs, u2, column("u1"))
    return cone_from(hole, columns, area_ratio)


def read_cones(grid: Grid, name: str) -> Investigation:
    """A cone that no column or title names takes the `name` of its file or sheet."""
    top = _header_row(grid)
    assert top is not None
    columns, title = _our_columns(grid, top), grid.rows[:top]
    if not ("depth" in columns and columns.keys() & {"qt", "qc"}):
        raise InputError(f"{grid.row_place(top)}: the cone has no depths or no resistances")
    table = read_table(_with_only(grid, top, columns), CONE, "readings")
    notes = list(table.warnings)
    taken = {j for j, _ in columns.values()}
    if spare := [
        str(x) for j, x in enumerate(grid.rows[top]) if j not in taken and not is_blank(x)
    ]:
        notes.append(note("column_not_used", f"in {grid.name}, {', '.join(spare)}: not used"))
    pressures = (x for x in ("qt", "qc", "fs", "u2", "u1") if x in columns)
    if bare := [x for x in pressures if not columns[x][1]]:
        notes.append(warning("units_assumed", f"{' and '.join(bare)}: no unit, so taken in kPa"))

    stated_name, stated_ratio = _stated(title, _NAME)[1], _stated(title, _AREA_RATIO)[1]
    area_ratio = number(stated_ratio, "area ratio") if looks_numeric(stated_ratio) else np.nan
    name = name if is_blank(stated_name) else str(stated_name)
    by_hole: dict[str, list[Row]] = {}
    for row in table:
        name = row.values.get("hole", name)
        by_hole.setdefault(name, []).append(row)
    cones = []
    for hole, rows in by_hole.items():
        try:
            cones.append(_cone(hole, rows, not {"qt", "qc"} & set(bare), area_ratio))
        except InputError as error:
            raise InputError(say("in the cone of {}, {}", hole, error.words)) from None
    with located(grid.name):
        depth = _water_in(title, columns["depth"][1], notes)
    water = {} if np.isnan(depth) else dict.fromkeys(by_hole, depth)
    return Investigation(
        cones=tuple(cones), notes=tuple(notes), water=water, only_stated=frozenset(water)
    )
