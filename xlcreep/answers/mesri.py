"""The tables of the modified Mesri model, with strain in % and time in minutes."""

from collections.abc import Sequence

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.cells.series import read_optional, read_scalar
from xlcreep.inputs.mesri import MINUTE, read_failures, read_levels
from xlcreep.methods.creep.mesri.chen_kang import Level
from xlcreep.methods.creep.mesri.fit import MesriFit, failure_line, fit_model
from xlcreep.methods.creep.mesri.settlement import LayerSum
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE
from xlcreep.model.findings import Finding, warning
from xlcreep.words.measures import LENGTH, MOVEMENT, STRESS

_POOR_FIT = 0.10
_FAR = 3  # times
_LEAST_A = 0.001


def levels_of(record: Cells, cutoff: Cells) -> list[Level]:
    return read_levels(record, (read_optional(cutoff, "cutoff", NOT_NEGATIVE) or 0.0) * MINUTE)


def fit_record(record: Cells, qf: Cells, cutoff: Cells) -> MesriFit:
    return fit_model(levels_of(record, cutoff), read_scalar(qf, "qf", POSITIVE, "stress"))


def curve_columns(levels: Sequence[Level]) -> dict[str, Cells]:
    counts = [len(level.t) for level in levels]
    return {
        "level": np.repeat(np.arange(1, len(levels) + 1), counts),
        STRESS.heading("q"): np.repeat([level.q for level in levels], counts),
        "t (min)": np.concatenate([level.t for level in levels]) / MINUTE,
        "strain (%)": 100 * np.concatenate([level.strain for level in levels]),
    }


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


def level_columns(fit: MesriFit) -> dict[str, Cells]:
    creep = np.array([level.creep for level in fit.levels])
    return {
        "level": range(1, len(creep) + 1),
        STRESS.heading("q"): [level.q for level in fit.levels],
        "Dr": fit.Dr,
        "T* (min)": [level.T / MINUTE for level in fit.levels],
        "ε∞* (%)": 100 * creep,
        "ε∞*/Dr (%)": 100 * creep / fit.Dr,
        "line (%)": 100 * (fit.plot.intercept + fit.plot.slope * creep),
    }


def _misfit(fit: MesriFit, curve: Floats) -> Floats:
    """A law's error, as a share of the level's last strain."""
    return (curve - fit.strain) / np.array([level.strain[-1] for level in fit.levels])[fit.level]


def comparison_columns(fit: MesriFit) -> dict[str, Cells]:
    curves, minutes = fit.curves(), fit.t / MINUTE
    start = np.array([level.strain[0] for level in fit.levels])[fit.level]
    on_line = np.concatenate([level.fitted(level.t) for level in fit.levels])
    return {
        **curve_columns(fit.levels),
        **{f"{name} (%)": 100 * curve for name, curve in curves.items()},
        "error of modified (%)": 100 * _misfit(fit, curves["modified Mesri"]),
        **{
            head: minutes / np.where(strain > start, 100 * (strain - start), np.nan)
            for head, strain in (("t/(ε − ε0) (min/%)", fit.strain), ("its line (min/%)", on_line))
        },
    }


def law_rows(fit: MesriFit) -> list[tuple[str, Cells]]:
    worst = [
        (f"{name}: worst error (%)", 100 * np.nanmax(np.abs(_misfit(fit, curve))))
        for name, curve in fit.curves().items()
    ]
    names = ["classic Mesri: A (%)", "classic Mesri: Rf", "classic Mesri: λ"]
    names += ("Singh-Mitchell: B (%)", "Singh-Mitchell: β", "Singh-Mitchell: λ")
    values = np.concatenate([fit.classic, fit.singh]) * [100, 1, 1, 100, 1, 1]
    return [*worst, *zip(names, values, strict=True)]


def line_rows(failures: Cells) -> list[tuple[str, Cells]]:
    line = failure_line(*read_failures(failures))
    return [
        (STRESS.heading("qf0"), line.intercept),
        ("qf_slope", line.slope),
        ("R²", line.r_squared),
    ]


def layer_columns(layers: LayerSum, t: float) -> dict[str, Cells]:
    creep = layers.creep_strain(np.array([t]))[0]
    return {
        LENGTH.heading("H"): layers.thickness,
        STRESS.heading("σ1"): layers.sigma1,
        STRESS.heading("σ3"): layers.sigma3,
        STRESS.heading("q"): layers.q,
        STRESS.heading("qf"): layers.qf,
        "Dr": layers.Dr,
        "ε0": layers.strain0,
        MOVEMENT.heading("initial"): layers.strain0 * layers.thickness,
        "creep strain": creep,
        MOVEMENT.heading("creep"): creep * layers.thickness,
    }


def mesri_notes(layers: LayerSum, fit: MesriFit | None) -> list[Finding]:
    notes = []
    if fit:
        if (worst := np.abs(_misfit(fit, fit.curves()["modified Mesri"])).max()) > _POOR_FIT:
            notes.append(
                warning(
                    "poor_fit",
                    f"the modified model misses the test by up to {worst:.0%}",
                    "check the cutoff and qf",
                )
            )
        if layers.Dr.max() > fit.Dr.max():
            notes.append(
                warning(
                    "stress_level_not_tested",
                    f"the ground's stress level reaches {layers.Dr.max():.2f}, past the highest "
                    f"tested ({fit.Dr.max():.2f})",
                )
            )
        if not 1 / _FAR < layers.model.A / fit.refined[0] < _FAR:
            notes.append(
                warning(
                    "a_far_from_test",
                    f"A is {layers.model.A:.3%}, far from the test's {fit.refined[0]:.3%}",
                )
            )
    if layers.model.A < _LEAST_A:
        notes.append(
            warning(
                "a_too_small",
                f"A is only {layers.model.A:.3%}",
                "check that it is not a fraction under (%)",
            )
        )
    if layers.model.T > 10:
        notes.append(
            warning(
                "t_in_days", f"T is {layers.model.T:g} days", "if that is minutes, name it T (min)"
            )
        )
    return notes
