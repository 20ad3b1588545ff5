"""The modified Mesri creep model of Zhai et al."""

import numpy as np

from xlcreep.answers import mesri
from xlcreep.cells.dates import Calendar
from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.series import read_scalar, read_times
from xlcreep.cells.table import has_data
from xlcreep.inputs.mesri import read_layer_sum, reading_notes
from xlcreep.methods.creep.mesri import laws
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE, Bounds, InputError
from xlcreep.model.findings import Finding
from xlcreep.model.limits import DAYS
from xlcreep.udfs.declare import formula
from xlcreep.udfs.shapes import Given, cell_by_cell, checked, columns, labelled, over, shaped

_POWER = Bounds(0, 1)
# No clay has an A under 0.15%, nor an instant strain over 30%: together they betray mixed units.
_A_IS_FRACTION, _STRAIN_IS_PERCENT = 0.15, 0.3


def _time_and_level(t: Cells, Dr: Cells) -> dict[str, Given]:
    return {"t": Given(t, NOT_NEGATIVE), "Dr": Given(Dr, laws.STRESS_LEVEL)}


@formula
def MESRI_STRAIN(
    t: Cells, Dr: Cells, A: Cells, Rf: Cells, T: Cells, strain0: Cells = None
) -> Cells:
    """Strain by the modified Mesri model, in the unit of A (Zhai Eq. 13).

    ε = ε0 + A·Dr/(1 − Rf·Dr)·t/(t + T).

    Args:
        t: Time under load, in the unit of T.
        A: Reference strain 2/(Eu/Su), as a fraction or in percent.
        Rf: Failure ratio.
        T: Time at which half of the creep is done.
        strain0: Strain when the load has steadied, in the unit of A. Default 0.
    """

    def compute(A: Floats, strain0: Floats, **rest: Floats) -> Floats:
        for i in np.flatnonzero((A < _A_IS_FRACTION) & (strain0 > _STRAIN_IS_PERCENT)):
            raise InputError(
                f"A ({A[i]:g}) looks like a fraction and strain0 ({strain0[i]:g}) like a "
                "percentage",
                expected="both in one unit",
            )
        return laws.modified_mesri(A=A, strain0=strain0, **rest)

    return cell_by_cell(
        compute,
        **_time_and_level(t, Dr),
        A=Given(A, POSITIVE),
        Rf=Given(Rf, laws.FAILURE_RATIO),
        T=Given(T, POSITIVE),
        strain0=Given(strain0, NOT_NEGATIVE, default=0.0),
    )


@formula
def MESRI_CLASSIC(
    t: Cells, Dr: Cells, A: Cells, Rf: Cells, power: Cells, t1: Cells = None
) -> Cells:
    """Strain by the classic Mesri model, in the unit of A (Zhai Eq. 3).

    ε = A·Dr/(1 − Rf·Dr)·(t/t1)^λ.

    Args:
        t: Time under load, in the unit of t1.
        A: Reference strain 2/(Eu/Su) at t1.
        Rf: Failure ratio.
        power: Lambda, the slope of ln strain against ln time.
        t1: Unit time. Default 1.
    """
    return cell_by_cell(
        laws.classic_mesri,
        **_time_and_level(t, Dr),
        A=Given(A, POSITIVE),
        Rf=Given(Rf, laws.FAILURE_RATIO),
        power=Given(power, _POWER),
        t1=Given(t1, POSITIVE, default=1.0),
    )


@formula
def SINGH_MITCHELL(
    t: Cells, Dr: Cells, B: Cells, beta: Cells, power: Cells, t1: Cells = None
) -> Cells:
    """Strain by the Singh-Mitchell model, in the unit of B (Zhai Eq. 1).

    ε = B·exp(β·Dr)·(t/t1)^λ.

    Args:
        t: Time under load, in the unit of t1.
        B: Strain at t1, projected to no stress.
        beta: Slope of ln strain against Dr.
        power: Lambda, the slope of ln strain against ln time.
        t1: Unit time. Default 1.
    """
    return cell_by_cell(
        laws.singh_mitchell,
        **_time_and_level(t, Dr),
        B=Given(B, POSITIVE),
        beta=Given(beta, NOT_NEGATIVE),
        power=Given(power, _POWER),
        t1=Given(t1, POSITIVE, default=1.0),
    )


@formula
def CHEN_KANG(record: Cells, cutoff: Cells = None, rows: Cells = None) -> Cells:
    """One creep curve for each stress level of a step-loaded test, by Chen and Kang's method."""
    return columns(mesri.curve_columns(mesri.levels_of(record, cutoff)), rows, "readings")


@formula
def MESRI_FIT(record: Cells, qf: Cells, cutoff: Cells = None, rows: Cells = None) -> Cells:
    """A, Rf, T and each level's initial strain: by the paper's linear plots, then least squares."""
    return columns(
        mesri.parameter_columns(mesri.fit_record(record, qf, cutoff)), rows, "parameters"
    )


@formula
def MESRI_LEVELS(record: Cells, qf: Cells, cutoff: Cells = None, rows: Cells = None) -> Cells:
    """Each stress level's final creep and T, and the line through them (Zhai Fig. 10)."""
    return columns(mesri.level_columns(mesri.fit_record(record, qf, cutoff)), rows, "levels")


@formula
def MESRI_CURVES(record: Cells, qf: Cells, cutoff: Cells = None, rows: Cells = None) -> Cells:
    """The test's curves beside the three fitted laws, with errors and Zhai's Fig. 9."""
    return columns(mesri.comparison_columns(mesri.fit_record(record, qf, cutoff)), rows, "readings")


@formula
def MESRI_COMPARE(record: Cells, qf: Cells, cutoff: Cells = None) -> Cells:
    """Each law's worst error on a test, and the older laws' parameters for t1 = 1 day."""
    return labelled(mesri.law_rows(mesri.fit_record(record, qf, cutoff)))


@formula
def FAILURE_LINE(failures: Cells) -> Cells:
    """The line qf = qf0 + slope*sigma3 through failure tests: rows for qf0, slope and R squared.

    Args:
        failures: Columns sigma3 and qf, with their header.
    """
    return labelled(mesri.line_rows(failures))


@formula
def MESRI_SETTLE(t: Cells, ground: Cells, model: Cells) -> Cells:
    """Settlement in m by the modified Mesri model, initial strain included (Zhai Eq. 15).

    Args:
        t: Days under load.
    """
    return shaped(over(read_times(t, Calendar()), read_layer_sum(ground, model).settlement), t)


@formula
def MESRI_TABLE(t: Cells, ground: Cells, model: Cells, rows: Cells = None) -> Cells:
    """Stresses, stress level, strains and settlement by layer at one time (Zhai Table 6).

    Args:
        t: Days under load.
    """
    return columns(
        mesri.layer_columns(read_layer_sum(ground, model), read_scalar(t, "t", DAYS, "time")),
        rows,
        "layers",
    )


@formula
def CHECK_MESRI(
    ground: Cells, model: Cells, record: Cells = None, qf: Cells = None, cutoff: Cells = None
) -> Cells:
    """Says OK, or gives the errors and warnings of a modified Mesri calculation in words."""

    def findings() -> list[Finding]:
        notes, layers = reading_notes(ground, model, record), read_layer_sum(ground, model)
        tested = has_data(as_grid(record, "record"))
        fit = mesri.fit_record(record, qf, cutoff) if tested else None
        return notes + mesri.mesri_notes(layers, fit)

    return checked(findings)
