"""The tables of an EPS design: ground, embankment, oedometer tests and sections."""

import numpy as np

from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Vocabulary
from xlcreep.cells.named_values import read_options
from xlcreep.cells.row import Row
from xlcreep.cells.table import InputTable, has_data, read_table
from xlcreep.methods.creep.eps import Approach, creep_index, fit_creep_law
from xlcreep.model.arrays import Floats
from xlcreep.model.eps import CREEP_INDEX, ApproachSection, CreepLaw, Embankment, Sublayer
from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE, Bounds, InputError, located
from xlcreep.model.fields import Field, fields_of
from xlcreep.words.measures import LENGTH, MINUTES, MOVEMENT, NUMBER

GROUND = Vocabulary(fields_of(Sublayer))
*_OF_THE_BANK, _GRADE_LIMIT = fields_of(Embankment)
_ASKED = (
    Field("eps", LENGTH, "Δh", label="EPS thickness", help="Δh, for the sublayer table."),
    Field("limit", MOVEMENT, help="Allowed corrected settlement."),
)
EMBANKMENT = Vocabulary((*_OF_THE_BANK, *fields_of(CreepLaw), *_ASKED, _GRADE_LIMIT), by_label=True)
TESTS = Vocabulary(
    (
        Field("OCR", bounds=Bounds(1), meaning="Of the test"),
        Field(
            "Ca",
            NUMBER,
            "Cα Cαe Cae",
            bounds=CREEP_INDEX,
            least=1.5e-3,
            help="type it, or give:",
            meaning="Its creep index, or else it comes from the rest",
        ),
        Field("e1", help="at t1", meaning="Void ratio at t1"),
        Field("e2", help="at t2", meaning="Void ratio at t2"),
        Field("t1", MINUTES, help="end of primary"),
        Field("t2", MINUTES, help="later"),
        Field("te", MINUTES, bounds=NOT_NEGATIVE, help="equivalent time"),
    )
)
SECTIONS = Vocabulary(fields_of(ApproachSection))


def check_test(e1: float, e2: float, t1: float, t2: float) -> None:
    Bounds(0, POSITIVE.check("e1", e1), open_low=True, hint="e1, the earlier void ratio").check(
        "e2", e2
    )
    Bounds(POSITIVE.check("t1", t1), open_low=True, hint="t1, the earlier time").check("t2", t2)


def _test(row: Row) -> tuple[float, float]:
    """OCR, and Ca as it was typed or from two readings."""
    with row.blame():
        OCR = TESTS["OCR"].check(row.values.get("OCR"))
        if "Ca" in row.values:
            if row.pick("e1", "e2"):
                raise InputError(
                    "Ca and void ratios are both given", "Ca", expected="one or the other"
                )
            return OCR, TESTS["Ca"].check(row.values["Ca"])
    e1, e2, t1, t2 = (row.need(n, "Ca, or e1, e2, t1 and t2") for n in ("e1", "e2", "t1", "t2"))
    te = (
        row.need("te", "the equivalent time of an overconsolidated test")
        if OCR > 1
        else row.values.get("te", 0.0)
    )
    with row.blame():
        check_test(e1, e2, t1, t2)
        return OCR, float(creep_index(e1, e2, t1, t2, TESTS["te"].check(te)))


def _table(cells: Cells, name: str, vocabulary: Vocabulary) -> InputTable:
    """A table that may be left empty."""
    grid = as_grid(cells, name)
    return read_table(grid, vocabulary, "layers") if has_data(grid) else InputTable()


def read_tests(cells: Cells) -> tuple[Floats, Floats]:
    """OCR and Ca of each test; none for a table that is empty."""
    tests = [_test(row) for row in _table(cells, "tests", TESTS)]
    OCR, Ca = np.reshape(tests, (-1, 2)).T
    return OCR, Ca


def read_embankment(cells: Cells) -> Row:
    return read_options(as_grid(cells, "embankment"), EMBANKMENT)


def read_approach(ground: Cells, embankment: Cells, tests: Cells = None) -> Approach:
    rows = read_table(as_grid(ground, "ground"), GROUND, "sublayers")
    given, (OCR, Ca) = read_embankment(embankment), read_tests(tests)
    if given.pick("a", "b", "c") or not len(OCR):
        given.need("a", "a, b and c of Ca = a + b·exp(−c·OCR), or tests to fit them to")
        law = given.build(CreepLaw)
    else:
        with located("tests"):
            law = fit_creep_law(OCR, Ca)[0]
    tested = (float(OCR.min()), float(OCR.max())) if len(OCR) else None
    return Approach(
        [row.build(Sublayer, origin=row.place) for row in rows],
        given.build(Embankment),
        law,
        tested,
        (*rows.warnings, *given.warnings, *_table(tests, "tests", TESTS).warnings),
    )


def read_sections(cells: Cells) -> list[ApproachSection]:
    return [
        row.build(ApproachSection, origin=row.place) for row in _table(cells, "sections", SECTIONS)
    ]
