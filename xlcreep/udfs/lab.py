"""From oedometer tests to e0, Cc, Ce, pc, Ca and cv."""

import numpy as np

from xlcreep.answers import lab
from xlcreep.cells.grid import Cells
from xlcreep.cells.series import read_optional, read_pairs
from xlcreep.inputs.lab.load_step import headed, read_load_step
from xlcreep.inputs.lab.tables import from_curve, read_tests
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.methods.lab.oedometer.interpretation import interpret
from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE
from xlcreep.udfs.declare import formula
from xlcreep.udfs.shapes import columns, labelled, remarks, table, whole_number
from xlcreep.words.measures import STRESS

_OF_ONE_CURVE = ("hole", "depth", "Ca", "Ca/Cc", "cv", "kv", "Ck", "used_from")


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
        ("stress", headed(stress, "stress", NOT_NEGATIVE, "stress")[0]),
        ("void_ratio", headed(void_ratio, "void_ratio", POSITIVE, "ratio")[0]),
    )
    in_situ = read_optional(sigma0, "sigma0", POSITIVE, "stress")
    test = interpret(from_curve(stresses, e, None), in_situ or np.nan)
    found = lab.figures(test)
    rows = [(head, found[key]) for key, head in lab.HEADS.items() if key not in _OF_ONE_CURVE]
    notes = [note for note in test.notes if note.code not in ("no_cv", "no_ca")]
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
    rows, notes = lab.step_rows(read_load_step(times, settlements, height, drainage, e0))
    return labelled([*rows, remarks(notes)])


@formula
def LAB_SITE(
    increments: Cells, specimens: Cells = None, strata: Cells = None, rows: Cells = None
) -> Cells:
    """Every oedometer test of a site, a row for each, with its warnings last."""
    site = read_tests(increments, specimens, strata)
    body = [
        [*lab.figures(test).values(), remarks([*test.notes, *site.notes])[1]]
        for test in Survey(site).tests
    ]
    return table([*lab.HEADS.values(), "warnings"], body, rows, "tests")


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
    tests = Survey(read_tests(increments, specimens, strata)).tests
    test = tests[(whole_number(number, "number", len(tests)) or 1) - 1]
    if test.specimen.error:
        raise test.specimen.error.again()
    named = lab.increment_columns(test)
    for name, (stress, e) in lab.construction_lines(test).items():
        named |= {STRESS.unmarked(f"{name}, σ′"): stress, f"{name}, e": e}
    length = max(map(len, named.values()))
    padded = {head: [*values, *[None] * (length - len(values))] for head, values in named.items()}
    return columns(padded, rows, "increments")
