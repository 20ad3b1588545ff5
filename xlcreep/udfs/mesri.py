"""The modified Mesri creep model of Zhai et al. Tables show strain in % and time in minutes."""

from collections.abc import Sequence

import numpy as np

from xlcreep.cells.dates import Calendar
from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.series import read_optional, read_scalar, read_times
from xlcreep.cells.table import has_data
from xlcreep.inputs.mesri import MINUTE, read_failures, read_layer_sum, read_levels, reading_notes
from xlcreep.methods.mesri import laws
from xlcreep.methods.mesri.chen_kang import Level
from xlcreep.methods.mesri.fit import MesriFit, failure_line, fit_model
from xlcreep.methods.mesri.settlement import LayerSum
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE, Bounds, InputError
from xlcreep.model.limits import DAYS
from xlcreep.udfs.declare import formula
from xlcreep.udfs.shapes import Given, cell_by_cell, columns, labelled, over, shaped, verdict

_POWER = Bounds(0, 1)
# No clay has an A under 0.15%, nor an instant strain over 30%: together they betray mixed units.
_A_IS_FRACTION, _STRAIN_IS_PERCENT = 0.15, 0.3
_POOR_FIT = 0.10
_FAR = 3  # times
_LEAST_A = 0.001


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
                "percentage; expected both in one unit"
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


def _levels(record: Cells, cutoff: Cells) -> list[Level]:
    return read_levels(record, (read_optional(cutoff, "cutoff", NOT_NEGATIVE) or 0.0) * MINUTE)


def fit_record(record: Cells, qf: Cells, cutoff: Cells) -> MesriFit:
    return fit_model(_levels(record, cutoff), read_scalar(qf, "qf", POSITIVE, "stress"))


def _curve_columns(levels: Sequence[Level]) -> dict[str, Cells]:
    counts = [len(level.t) for level in levels]
    return {
        "level": np.repeat(np.arange(1, len(levels) + 1), counts),
        "q (kPa)": np.repeat([level.q for level in levels], counts),
        "t (min)": np.concatenate([level.t for level in levels]) / MINUTE,
        "strain (%)": 100 * np.concatenate([level.strain for level in levels]),
    }


@formula
def CHEN_KANG(record: Cells, cutoff: Cells = None, rows: Cells = None) -> Cells:
    """One creep curve for each stress level of a step-loaded test, by Chen and Kang's method."""
    return columns(_curve_columns(_levels(record, cutoff)), rows, "readings")


def parameter_columns(fit: MesriFit) -> dict[str, Cells]:
    names = [
        "A (%)",
        "Rf",
        "T (min)",
        *(f"ε0, level {n} (%)" for n in range(1, len(fit.levels) + 1)),
    ]
    shown = np.array([100, 1, 1 / MINUTE] + [100] * len(fit.levels))
    return {
        "parameter": names,
        "linear plots": fit.linear * shown,
        "least squares": fit.refined * shown,
        "standard error": fit.errors * shown,
    }


@formula
def MESRI_FIT(record: Cells, qf: Cells, cutoff: Cells = None, rows: Cells = None) -> Cells:
    """A, Rf, T and each level's initial strain: by the paper's linear plots, then least squares."""
    return columns(parameter_columns(fit_record(record, qf, cutoff)), rows, "parameters")


def level_columns(fit: MesriFit) -> dict[str, Cells]:
    creep = np.array([level.creep for level in fit.levels])
    return {
        "level": range(1, len(creep) + 1),
        "q (kPa)": [level.q for level in fit.levels],
        "Dr": fit.Dr,
        "T* (min)": [level.T / MINUTE for level in fit.levels],
        "ε∞* (%)": 100 * creep,
        "ε∞*/Dr (%)": 100 * creep / fit.Dr,
        "line (%)": 100 * (fit.plot.intercept + fit.plot.slope * creep),
    }


@formula
def MESRI_LEVELS(record: Cells, qf: Cells, cutoff: Cells = None, rows: Cells = None) -> Cells:
    """Each stress level's final creep and T, and the line through them (Zhai Fig. 10)."""
    return columns(level_columns(fit_record(record, qf, cutoff)), rows, "levels")


def _misfit(fit: MesriFit, curve: Floats) -> Floats:
    """A law's error, as a share of the level's last strain."""
    return (curve - fit.strain) / np.array([level.strain[-1] for level in fit.levels])[fit.level]


def comparison_columns(fit: MesriFit) -> dict[str, Cells]:
    curves, minutes = fit.curves(), fit.t / MINUTE
    start = np.array([level.strain[0] for level in fit.levels])[fit.level]
    on_line = np.concatenate([level.fitted(level.t) for level in fit.levels])
    return {
        **_curve_columns(fit.levels),
        **{f"{name} (%)": 100 * curve for name, curve in curves.items()},
        "error of modified (%)": 100 * _misfit(fit, curves["modified Mesri"]),
        **{
            head: minutes / np.where(strain > start, 100 * (strain - start), np.nan)
            for head, strain in (("t/(ε − ε0) (min/%)", fit.strain), ("its line (min/%)", on_line))
        },
    }


@formula
def MESRI_CURVES(record: Cells, qf: Cells, cutoff: Cells = None, rows: Cells = None) -> Cells:
    """The test's curves beside the three fitted laws, with errors and Zhai's Fig. 9."""
    return columns(comparison_columns(fit_record(record, qf, cutoff)), rows, "readings")


def law_rows(fit: MesriFit) -> list[tuple[str, Cells]]:
    worst = [
        (f"{name}: worst error (%)", 100 * np.nanmax(np.abs(_misfit(fit, curve))))
        for name, curve in fit.curves().items()
    ]
    names = ["classic Mesri: A (%)", "classic Mesri: Rf", "classic Mesri: λ"]
    names += ("Singh-Mitchell: B (%)", "Singh-Mitchell: β", "Singh-Mitchell: λ")
    values = np.concatenate([fit.classic, fit.singh]) * [100, 1, 1, 100, 1, 1]
    return [*worst, *zip(names, values, strict=True)]


@formula
def MESRI_COMPARE(record: Cells, qf: Cells, cutoff: Cells = None) -> Cells:
    """Each law's worst error on a test, and the older laws' parameters for t1 = 1 day."""
    return labelled(law_rows(fit_record(record, qf, cutoff)))


def line_rows(failures: Cells) -> list[tuple[str, Cells]]:
    line = failure_line(*read_failures(failures))
    return [("qf0 (kPa)", line.intercept), ("qf_slope", line.slope), ("R²", line.r_squared)]


@formula
def FAILURE_LINE(failures: Cells) -> Cells:
    """The line qf = qf0 + slope*sigma3 through failure tests: rows for qf0, slope and R squared.

    Args:
        failures: Columns sigma3 and qf, with their header.
    """
    return labelled(line_rows(failures))


@formula
def MESRI_SETTLE(t: Cells, ground: Cells, model: Cells) -> Cells:
    """Settlement in m by the modified Mesri model, initial strain included (Zhai Eq. 15).

    Args:
        t: Days under load.
    """
    return shaped(over(read_times(t, Calendar()), read_layer_sum(ground, model).settlement), t)


def layer_columns(layers: LayerSum, t: float) -> dict[str, Cells]:
    creep = layers.creep_strain(np.array([t]))[0]
    return {
        "H (m)": layers.thickness,
        "σ1 (kPa)": layers.sigma1,
        "σ3 (kPa)": layers.sigma3,
        "q (kPa)": layers.q,
        "qf (kPa)": layers.qf,
        "Dr": layers.Dr,
        "ε0": layers.strain0,
        "initial (m)": layers.strain0 * layers.thickness,
        "creep strain": creep,
        "creep (m)": creep * layers.thickness,
    }


@formula
def MESRI_TABLE(t: Cells, ground: Cells, model: Cells, rows: Cells = None) -> Cells:
    """Stresses, stress level, strains and settlement by layer at one time (Zhai Table 6).

    Args:
        t: Days under load.
    """
    return columns(
        layer_columns(read_layer_sum(ground, model), read_scalar(t, "t", DAYS, "time")),
        rows,
        "layers",
    )


def mesri_notes(layers: LayerSum, fit: MesriFit | None) -> list[str]:
    notes = []
    if fit:
        if (worst := np.abs(_misfit(fit, fit.curves()["modified Mesri"])).max()) > _POOR_FIT:
            notes.append(
                f"the modified model misses the test by up to {worst:.0%}; check the cutoff and qf"
            )
        if layers.Dr.max() > fit.Dr.max():
            notes.append(
                f"the ground's stress level reaches {layers.Dr.max():.2f}, past the highest "
                f"tested ({fit.Dr.max():.2f})"
            )
        if not 1 / _FAR < layers.model.A / fit.refined[0] < _FAR:
            notes.append(f"A is {layers.model.A:.3%}, far from the test's {fit.refined[0]:.3%}")
    if layers.model.A < _LEAST_A:
        notes.append(f"A is only {layers.model.A:.3%}; check that it is not a fraction under (%)")
    if layers.model.T > 10:
        notes.append(f"T is {layers.model.T:g} days; if that is minutes, name it T (min)")
    return notes


@formula
def CHECK_MESRI(
    ground: Cells, model: Cells, record: Cells = None, qf: Cells = None, cutoff: Cells = None
) -> Cells:
    """Says OK, or gives the errors and warnings of a modified Mesri calculation in words."""

    def notes() -> list[str]:
        tested = has_data(as_grid(record, "record"))
        return reading_notes(ground, model, record) + mesri_notes(
            read_layer_sum(ground, model), fit_record(record, qf, cutoff) if tested else None
        )

    return verdict(notes)
