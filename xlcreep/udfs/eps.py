"""EPS replacement at a bridge approach, after Zhou et al. (2021)."""

import numpy as np

from xlcreep.answers.eps import (
    SUMMARY_HEADER,
    chosen_trial,
    eps_design,
    law_rows,
    section_columns,
    sublayer_columns,
    summary_row,
)
from xlcreep.cells.grid import Cells
from xlcreep.cells.series import read_optional, read_pairs, read_series
from xlcreep.inputs.eps import check_test, read_approach, read_sections, read_tests
from xlcreep.methods.creep import eps as zhou
from xlcreep.model.arrays import Floats
from xlcreep.model.eps import CREEP_INDEX
from xlcreep.model.errors import FRACTION, NOT_NEGATIVE, POSITIVE, Bounds
from xlcreep.model.findings import Finding
from xlcreep.udfs.declare import formula
from xlcreep.udfs.shapes import (
    Given,
    by_time,
    cell_by_cell,
    checked,
    columns,
    each,
    labelled,
    rows_of,
)
from xlcreep.words.measures import LENGTH, MOVEMENT


@formula
def CA_OEDOMETER(e1: Cells, e2: Cells, t1: Cells, t2: Cells, te: Cells = None) -> Cells:
    """Creep index from two oedometer readings after primary consolidation (Zhou Eq. 1 and 8).

    Args:
        e1: Void ratio at t1.
        e2: Void ratio at t2.
        t1: Time at the end of primary consolidation, in any unit.
        t2: A later time, in the same unit.
        te: Equivalent time of an overconsolidated sample, in the same unit. Default 0.
    """

    def compute(e1: Floats, e2: Floats, t1: Floats, t2: Floats, te: Floats) -> Floats:
        for test in zip(e1, e2, t1, t2, strict=True):
            check_test(*test)
        return zhou.creep_index(e1, e2, t1, t2, te)

    return cell_by_cell(
        compute,
        e1=Given(e1),
        e2=Given(e2),
        t1=Given(t1),
        t2=Given(t2),
        te=Given(te, NOT_NEGATIVE, default=0.0),
    )


@formula
def CA_OCR(OCR: Cells, a: Cells, b: Cells, c: Cells) -> Cells:
    """Creep index at an overconsolidation ratio: a + b*exp(-c*OCR), floored at zero (Zhou Eq. 24).

    Args:
        OCR: Overconsolidation ratio.
        a: The constant term.
        b: The factor on the exponential.
        c: The rate of decay, as a positive number.
    """
    return cell_by_cell(
        zhou.creep_index_at,
        OCR=Given(OCR, POSITIVE),
        a=Given(a),
        b=Given(b),
        c=Given(c, NOT_NEGATIVE),
    )


@formula
def CA_FIT(OCR: Cells, Ca: Cells) -> Cells:
    """Fit Ca = a + b*exp(-c*OCR) to four tests or more: rows for a, b, c and R squared.

    Args:
        OCR: Overconsolidation ratio of each test.
        Ca: Creep index of each test.
    """
    tests = read_pairs(
        ("OCR", read_series(OCR, "OCR", Bounds(1))), ("Ca", read_series(Ca, "Ca", CREEP_INDEX))
    )
    return labelled(law_rows(*tests))


@formula
def CA_TESTS(tests: Cells, rows: Cells = None) -> Cells:
    """OCR and creep index of each oedometer test in a table, typed or from its two readings.

    Args:
        tests: Columns OCR and Ca, or OCR, e1, e2, t1, t2 and te, with their header.
    """
    return columns(dict(zip(("OCR", "Ca"), read_tests(tests), strict=True)), rows, "tests")


@formula
def OSTERBERG(depth: Cells, crest_width: Cells, slope_width: Cells) -> Cells:
    """Share of an embankment's load that reaches a depth under its centre line (Osterberg 1957).

    Args:
        depth: Depth below the original surface, m.
        crest_width: Full width of the crest, m.
        slope_width: Horizontal width of one side slope, m.
    """
    return cell_by_cell(
        zhou.osterberg,
        depth=Given(depth, NOT_NEGATIVE, "length"),
        crest_width=Given(crest_width, POSITIVE, "length"),
        slope_width=Given(slope_width, NOT_NEGATIVE, "length"),
    )


@formula
def EPS_FACTOR(degree: Cells) -> Cells:
    """Correction factor on the creep settlement (Zhou Table 4).

    Args:
        degree: Degree of consolidation after preloading, as a fraction.
    """
    return cell_by_cell(zhou.correction_factor, degree=Given(degree, FRACTION))


def _thicknesses(eps: Cells) -> Floats:
    return read_series(eps, "eps", NOT_NEGATIVE, "length", limit="depths")


@formula
def EPS_SETTLE(eps: Cells, ground: Cells, embankment: Cells, tests: Cells = None) -> Cells:
    """Creep settlement in m over the service life, before the correction factor (Zhou Eq. 21)."""
    approach = read_approach(ground, embankment, tests)
    return each(eps, _thicknesses(eps), lambda x: approach.trial(x).settlement)


@formula
def EPS_THICKNESS(limit: Cells, ground: Cells, embankment: Cells, tests: Cells = None) -> Cells:
    """The least thickness of EPS in m whose corrected settlement meets a limit."""
    limits = read_series(limit, "limit", POSITIVE, "length", limit="depths")
    return each(limit, limits, read_approach(ground, embankment, tests).least_thickness)


@formula
def EPS_SUMMARY(eps: Cells, ground: Cells, embankment: Cells, tests: Cells = None) -> Cells:
    """Loads, overload ratio and settlement against the thickness of EPS (Zhou Table 5)."""
    approach = read_approach(ground, embankment, tests)

    def compute(thicknesses: Floats) -> Floats:
        rows = [summary_row(approach.trial(x)) for x in thicknesses.tolist()]
        return np.reshape(rows, (-1, len(SUMMARY_HEADER)))

    return [list(SUMMARY_HEADER), *rows_of(by_time(_thicknesses(eps), compute))]


@formula
def EPS_TABLE(
    eps: Cells, ground: Cells, embankment: Cells, tests: Cells = None, rows: Cells = None
) -> Cells:
    """Stress, OCR, creep index and settlement by sublayer for one thickness of EPS (Zhou Table 3).

    Args:
        eps: Thickness of EPS, m. Blank: the embankment's own eps.
    """
    approach = read_approach(ground, embankment, tests)
    thickness = read_optional(eps, "eps", NOT_NEGATIVE, "length")
    trial = chosen_trial(approach, embankment) if thickness is None else approach.trial(thickness)
    return columns(sublayer_columns(approach, trial), rows, "sublayers")


@formula
def EPS_SECTIONS(
    sections: Cells, ground: Cells, embankment: Cells, tests: Cells = None, rows: Cells = None
) -> Cells:
    """Settlement at several sections of an approach, and the change of grade from each to the next.

    Args:
        sections: Columns chainage, name, height, and one of eps, limit or a known settlement.
    """
    return columns(
        section_columns(read_approach(ground, embankment, tests), read_sections(sections)),
        rows,
        "sections",
    )


@formula
def EPS_DESIGN(ground: Cells, embankment: Cells, tests: Cells = None) -> Cells:
    """Label and value rows for the embankment's own eps and limit, and the creep law in force."""
    design = eps_design(ground, embankment, tests)
    least = "none" if design.limit and design.least is None else design.least
    return labelled(
        [
            (MOVEMENT.heading("corrected settlement [s]"), design.chosen.corrected),
            (LENGTH.heading("least EPS for the limit"), least),
            *((f"creep law: {name}", getattr(design.approach.law, name)) for name in "abc"),
        ]
    )


@formula
def CHECK_EPS(
    ground: Cells, embankment: Cells, tests: Cells = None, sections: Cells = None
) -> Cells:
    """Says OK, or gives the errors and warnings of an EPS design in words.

    Args:
        sections: The table of sections, with its header row.
    """

    def findings() -> list[Finding]:
        design = eps_design(ground, embankment, tests, sections)
        fails = design.verdict.result == "fails"
        return [*(design.verdict.reasons if fails else []), *design.findings]

    return checked(findings)
