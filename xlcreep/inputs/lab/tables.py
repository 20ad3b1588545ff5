"""Oedometer tests as plain tables: the increments, and optionally the specimens and the strata."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlcreep.cells.grid import Cells, Grid, as_grid
from xlcreep.cells.headers import Vocabulary, split_unit
from xlcreep.cells.row import Row
from xlcreep.cells.table import InputTable, Recognised, has_data, headings, read_table
from xlcreep.cells.units import unit_factor
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.fields import NO_TEMPLATE, Field, fields_of
from xlcreep.model.findings import warning
from xlcreep.model.investigation import Investigation, Stratum
from xlcreep.model.limits import check_limit
from xlcreep.model.soil import E0, GAMMA
from xlcreep.model.specimen import Choices, Specimen, specimen_from
from xlcreep.words.measures import LENGTH, NUMBER, STRESS, TEXT, YEARLY_DIFFUSIVITY
from xlcreep.words.phrases import say

_HOLE = Field("hole", TEXT, "borehole bh location", meaning="Its name")
_DEPTH = Field("depth", LENGTH, meaning="Of the specimen")
_STRESS = "σ σv σ′v p pressure load vertical_stress effective_stress effective_vertical_stress"
INCREMENTS = Vocabulary(
    (
        replace(_HOLE, help="blank: as above"),
        Field(
            "sample",
            TEXT,
            "specimen test",
            only_in=NO_TEMPLATE,
            meaning="Tells apart the tests of one hole",
        ),
        replace(_DEPTH, help="blank: as above"),
        Field(
            "stress",
            STRESS,
            f"{_STRESS} vertical_effective_stress applied_stress applied_pressure",
            help="at the end",
        ),
        Field("void_ratio", NUMBER, "e voids_ratio", help="at the end"),
        Field(
            "strain",
            NUMBER,
            "ε εv εa axial_strain vertical_strain",
            least=0.008,
            help="or this, as a fraction",
        ),
        Field(
            "e0",
            NUMBER,
            "initial_void_ratio",
            only_in=NO_TEMPLATE,
            meaning="In place of a row at no stress",
        ),
        Field("cv", YEARLY_DIFFUSIVITY, meaning="The laboratory's, for the increment"),
        Field("Cαε", NUMBER, "Csec Caε", help="creep strain per log cycle"),
    ),
    unrelated="mv k ca cc kv",
    lenient=True,
)
SPECIMENS = Vocabulary(
    (
        _HOLE,
        _DEPTH,
        E0,
        GAMMA,
        Field("water_table", LENGTH, help="in this hole", meaning="Its depth in this hole"),
        *fields_of(Choices),
    )
)
STRATA = Vocabulary(
    (
        Field("name", TEXT, meaning="Its description"),
        _HOLE,
        Field("top", LENGTH, meaning="Its depth"),
        Field("base", LENGTH, meaning="Likewise"),
    )
)
_WORDED = {
    "stress": r"^(?!.*(?:pore|increment|change|start|initial)).*(?:stress|pressure)",
    "void_ratio": r"^(?!.*(?:initial|start|change)).*voids? ratio",
    "strain": r"^(?!.*(?:increment|change|rate)).*strain",
    "cv": r"^cv\b",
}
_LETTER = re.compile(r"[^\W\d]")  # a heading has one, and a wide table of numbers is slow to try
_Key = tuple[str, float | None]


def _by_their_words(row: Sequence[Cells], found: list[Recognised]) -> list[Recognised]:
    """A field that no heading names goes to the first whose words fit it."""
    found = list(found)
    for name, words in _WORDED.items():
        field = INCREMENTS[name]
        if any(of is field for of, _ in found):
            continue
        for j, cell in enumerate(row):
            text, unit = split_unit(cell) if isinstance(cell, str) else ("", "")
            fits = re.search(words, text.lower()) and unit_factor(unit, field.kind)
            if fits and found[j][0] is None:
                found[j] = field, unit
                break
    return found


def holds_increments(grid: Grid) -> bool:
    for whole_row in grid.rows[:40]:
        row = [cell for cell in whole_row if isinstance(cell, str) and _LETTER.search(cell)]
        names = {of.name for of, _ in _by_their_words(row, headings(row, INCREMENTS)) if of}
        if "stress" in names and names & {"void_ratio", "strain"}:
            return True
    return False


def _key(row: Row) -> _Key:
    return " ".join(row.pick("hole", "sample").values()), row.values.get("depth")


def _column(rows: Sequence[Row], name: str) -> Floats:
    return np.array([row.values.get(name, np.nan) for row in rows])


def from_curve(stress: Floats, e: Floats, e0: float | None, label: _Key = ("", None)) -> Specimen:
    """With no e0 and no row at zero stress, the first void ratio has to stand in for it."""
    blank, notes = np.full(len(stress), np.nan), []
    if e0 is None and stress[0]:
        notes.append(
            warning(
                "e0_from_first_increment",
                "e0 is not given, so the first void ratio stands in",
                "add a row at no stress",
            )
        )
        e0 = float(e[0])
    return specimen_from(*label, stress, e, e0, cv=blank, creep=blank, notes=tuple(notes))


def _specimen(rows: Sequence[Row], about: Row) -> Specimen:
    stress = np.array([row.need("stress", "a stress") for row in rows])
    e0 = about.values.get("e0") or next((x.values["e0"] for x in rows if "e0" in x.values), None)
    if "void_ratio" in rows[-1].values or "strain" not in rows[-1].values:
        made = from_curve(stress, np.array([x.need("void_ratio") for x in rows]), e0, _key(rows[0]))
    else:
        strain, notes = np.array([row.need("strain") for row in rows]), []
        if np.abs(strain).max() >= 1:
            strain, notes = (
                strain / 100,
                [warning("strains_in_percent", "the strains pass 1, and are taken as percentages")],
            )
        elif np.abs(strain).max() > 0.6:
            notes.append(
                warning(
                    "strains_large",
                    "the strains pass 60%",
                    "if they are percentages, head them strain (%)",
                )
            )
        if strain[stress.argmax()] < 0:
            strain = -strain
        # Checked as for a soil of any e0.
        V = 1 + (e0 or 99)
        made = from_curve(stress, V * (1 - strain) - 1, V - 1, _key(rows[0]))
        made = replace(made, e0=e0, notes=tuple(notes))
    about.check(*SPECIMENS.fields)
    cv, creep, gamma = _column(rows, "cv"), _column(rows, "Cαε"), about.values.get("gamma")
    return replace(made, cv=cv, creep=creep, gamma=gamma, choices=about.build(Choices))


def _optional_table(cells: Cells, name: str, known: Vocabulary) -> InputTable:
    grid = as_grid(cells, name)
    return read_table(grid, known, "readings") if has_data(grid) else InputTable()


def read_tests(increments: Cells, specimens: Cells = None, strata: Cells = None) -> Investigation:
    """A row of increments with no hole or depth belongs to the test above it."""
    grid = as_grid(increments, "increments")
    table = read_table(grid, INCREMENTS, "readings", resolve=_by_their_words)
    tests: dict[_Key, list[Row]] = {}
    last: _Key = ("", None)
    for row in table:
        last = last if _key(row) == ("", None) else _key(row)
        tests.setdefault(last, []).append(row)
    check_limit("oedometer tests", len(tests))
    listed, logged = (
        _optional_table(specimens, "specimens", SPECIMENS),
        _optional_table(strata, "strata", STRATA),
    )
    about: dict[_Key, Row] = {}
    for row in listed:
        if _key(row) not in tests or about.setdefault(_key(row), row) is not row:
            name = Specimen(*_key(row)).label
            raise InputError(say("{}: {} has no increments, or is listed twice", row.place, name))
    found = []
    for label, rows in tests.items():
        try:
            found.append(_specimen(rows, about.get(label, Row(""))))
        except InputError as error:
            found.append(Specimen(*label, error=error.again()))
    water = {_key(x)[0]: x.values["water_table"] for x in listed if "water_table" in x.values}
    layers = [
        Stratum(_key(x)[0], x.need("top"), x.need("base"), x.values.get("name", "")) for x in logged
    ]
    notes = [*table.warnings, *listed.warnings, *logged.warnings]
    if "cv" in table.headings and not re.search(r"[mt]\^?[2²] ?/", str(grid.rows[:42])):
        notes.append(
            warning("cv_without_unit", "cv has no unit in its heading, and is taken as m²/day")
        )
    return Investigation(tuple(found), tuple(layers), water, tuple(notes))
