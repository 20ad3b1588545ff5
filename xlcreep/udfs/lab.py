"""From oedometer tests to e0, Cc, Ce, pc, Ca and cv."""

import numpy as np

from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Field, choice, split_unit
from xlcreep.cells.numbers import has_unit, looks_numeric
from xlcreep.cells.row import factor_of
from xlcreep.cells.series import read_optional, read_pairs, read_scalar, read_series, read_word
from xlcreep.inputs.lab.tables import from_curve, read_tests
from xlcreep.methods.oedometer.ground import interpret_all
from xlcreep.methods.oedometer.interpretation import interpret
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import ANY, NOT_NEGATIVE, POSITIVE, Bounds, InputError
from xlcreep.udfs import lab_tables
from xlcreep.udfs.declare import formula
from xlcreep.udfs.plate_tables import remarks
from xlcreep.udfs.shapes import columns, labelled, table, whole_number

_DRAINAGE = choice(
    "drainage",
    ("both", "top", "bottom"),
    double="both",
    single="top",
    one="top",
    two="both",
    **{"1": "top", "2": "both"},
)
_TALLEST = 0.3  # m: no specimen is taller
_LONGEST_STEP = 30  # days
_OF_ONE_CURVE = ("hole", "depth", "Ca", "Ca/Cc", "cv", "kv", "Ck", "used_from")


def _headed(cells: Cells, name: str, bounds: Bounds, kind: str) -> tuple[Floats, bool]:
    """A range that may start with its heading, and whether it or its cells give a unit."""
    flat, unit = [cell for row in as_grid(cells, name).rows for cell in row], ""
    if (
        isinstance(flat[0], str)
        and flat[0].strip(" #") == flat[0] != ""
        and not looks_numeric(flat[0])
    ):
        unit = split_unit(flat.pop(0))[1]
    values = read_series(flat, name, bounds, kind).ravel()
    own = np.array([has_unit(cell) for cell in flat])
    return values * np.where(own, 1, factor_of(Field(name, kind), unit)), bool(unit or own.any())


@formula
def OEDOMETER(stress: Cells, void_ratio: Cells, sigma0: Cells = None) -> Cells:
    """One oedometer test as label and value rows: e0, Cc, Ce, pc by three methods, OCR, quality.

    What the test cannot give is blank, and the last row says why.

    Args:
        stress: The stress at the end of each increment in the order applied, kPa. Start at 0 to
            give e0.
        void_ratio: The void ratio at the end of each increment.
        sigma0: The in-situ effective stress, kPa, for OCR and sample quality.
    """
    stresses, e = read_pairs(
        ("stress", _headed(stress, "stress", NOT_NEGATIVE, "stress")[0]),
        ("void_ratio", _headed(void_ratio, "void_ratio", POSITIVE, "ratio")[0]),
    )
    in_situ = read_optional(sigma0, "sigma0", POSITIVE, "stress")
    test = interpret(from_curve(stresses, e, None), in_situ or np.nan)
    found = lab_tables.figures(test)
    rows = [
        (head, found[key]) for key, head in lab_tables.HEADS.items() if key not in _OF_ONE_CURVE
    ]
    notes = [note for note in test.notes if not note.startswith(("no cv", "no Ca"))]
    return labelled([*rows, remarks(notes)])


@formula
def OEDOMETER_STEP(
    times: Cells, settlements: Cells, height: Cells, drainage: Cells = None, e0: Cells = None
) -> Cells:
    """One load step as label and value rows: cv by root time and by log time, and the creep.

    Units may stand in a heading, as in `time (min)`. Plain numbers are days and m, unless they can
    only be minutes and mm, which gets a warning.

    Args:
        times: Time since the load went on.
        settlements: The compression at each time, or the dial's reading.
        height: The specimen's height at the start of the step.
        drainage: both (default), or top.
        e0: The void ratio at that height, which turns the creep strain into Ca.
    """
    t, timed = _headed(times, "times", NOT_NEGATIVE, "time")
    s, measured = _headed(settlements, "settlements", ANY, "length")
    (t, s), tall, notes = (
        read_pairs(("times", t), ("settlements", s)),
        read_scalar(height, "height", POSITIVE, "length"),
        [],
    )
    if tall > _TALLEST and not has_unit(as_grid(height, "height").rows[0][0]):
        tall = tall / 1000
        notes.append("the height is taken as mm")
    if not measured and np.ptp(s) > tall / 2:
        s = s / 1000
        notes.append("the settlements are taken as mm")
    if not timed and t.max() > _LONGEST_STEP:
        t = t / 1440
        notes.append("the times are taken as minutes")
    if (np.diff(t) <= 0).any() or not 0 < np.ptp(s) < tall:
        raise InputError(
            "expected times that rise, and settlements that change by less than the height"
        )
    s = (s - (s[0] if t[0] == 0 or abs(s[0]) > np.ptp(s) else 0)) * np.sign(s[-1] - s[0])
    faces = 2 if read_word(drainage, _DRAINAGE, "both") == "both" else 1
    rows, why = lab_tables.step_rows(
        t[t > 0], s[t > 0], tall, faces, read_optional(e0, "e0", POSITIVE)
    )
    return labelled([*rows, remarks([*why, *notes])])


@formula
def LAB_SITE(
    increments: Cells, specimens: Cells = None, strata: Cells = None, rows: Cells = None
) -> Cells:
    """Every oedometer test of a site, a row for each, with its warnings last."""
    site = read_tests(increments, specimens, strata)
    body = [
        [*lab_tables.figures(test).values(), remarks([*test.notes, *site.notes])[1]]
        for test in interpret_all(site)
    ]
    return table([*lab_tables.HEADS.values(), "warnings"], body, rows, "tests")


@formula
def LAB_TEST(
    number: Cells,
    increments: Cells,
    specimens: Cells = None,
    strata: Cells = None,
    rows: Cells = None,
) -> Cells:
    """One test of a site by increment, with mv, cv, k and Ca, and the lines of its constructions.

    Args:
        number: Which test, counted from 1 as in LAB_SITE.
    """
    tests = interpret_all(read_tests(increments, specimens, strata))
    test = tests[(whole_number(number, "number", len(tests)) or 1) - 1]
    if test.specimen.error:
        raise InputError(test.specimen.error)
    named = lab_tables.increment_columns(test)
    for name, (stress, e) in lab_tables.construction_lines(test).items():
        named |= {f"{name}, σ′": stress, f"{name}, e": e}
    length = max(map(len, named.values()))
    padded = {head: [*values, *[None] * (length - len(values))] for head, values in named.items()}
    return columns(padded, rows, "increments")
