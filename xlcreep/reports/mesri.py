"""The report of a modified Mesri calculation."""

import numpy as np

from xlcreep.answers import mesri
from xlcreep.cells.grid import Cells
from xlcreep.cells.series import read_scalar
from xlcreep.cells.table import has_data
from xlcreep.inputs import mesri as mesri_inputs
from xlcreep.methods.creep.mesri.fit import MesriFit
from xlcreep.methods.creep.mesri.settlement import LayerSum
from xlcreep.model.limits import DAYS
from xlcreep.reports.document import Report
from xlcreep.reports.drawing import stacked
from xlcreep.reports.inputs import as_read
from xlcreep.reports.working import add_assumptions
from xlcreep.sheets.charts import Curve
from xlcreep.templates import mesri as layout
from xlcreep.templates import standard_charts
from xlcreep.templates.mesri import CURVE_DAYS
from xlcreep.templates.standard_charts import settlement_chart
from xlcreep.words.measures import LENGTH, MOVEMENT, STRESS
from xlcreep.words.phrases import say
from xlcreep.words.units import Units
from xlcreep.xlsx.saved import SavedWorkbook


def mesri_report(source: SavedWorkbook, units: Units) -> Report:
    layers = mesri_inputs.read_layer_sum(source.grid("ground"), source.grid("model"))
    cells = layout.single_cells(source)
    days = read_scalar(cells["duration"], "duration", DAYS, "time")
    test = [source.grid("record"), cells["test_qf"], cells["test_cutoff"]]
    fit = mesri.fit_record(*test) if has_data(test[0]) else None
    notes = mesri_inputs.reading_notes(source.grid("ground"), source.grid("model"), test[0])
    notes += mesri.mesri_notes(layers, fit)
    table = mesri.layer_columns(layers, days)
    initial, creep = (
        float(table[MOVEMENT.heading("initial")].sum()),
        float(table[MOVEMENT.heading("creep")].sum()),
    )

    report = Report(
        "Long-term settlement by the modified Mesri model", source.title(), notes, units
    )
    section = report.front
    section.heading(f"Settlement after {days:g} days")
    section.pairs(
        [
            (MOVEMENT.heading("Initial"), initial),
            (MOVEMENT.heading("Creep"), creep),
            (MOVEMENT.heading("In all"), initial + creep),
        ]
    )
    used = f"By the model as typed: {_parameters(layers.model.A, layers.model.Rf, layers.model.T)}"
    section.text(f"{used}. The test's own fit plays no part in it." if fit else f"{used}.")
    section.heading("Layer by layer")
    section.listing(table)
    t = np.array(CURVE_DAYS)
    section.charts(settlement_chart([Curve("Modified Mesri", t, layers.settlement(t))]))

    contents = layout.read_contents(source)
    inputs = report.section("Inputs", "Inputs, as they were read")
    named = [
        (say("Layer {}, {}", n, LENGTH.of(x)), x)
        for n, x in enumerate(layers.thickness.tolist(), 1)
    ]
    inputs.drawings(stacked("The ground", [], named))
    as_read(inputs, "The model", mesri_inputs.MODEL.fields, contents["model"])
    for name, listed in layout.TABLES.items():
        as_read(inputs, name.capitalize(), listed.fields, contents[name])
        if name == "failures" and contents[name]:
            inputs.pairs(mesri.line_rows(source.grid(name)))
    _method(report, layers, table, days)
    report.results = {
        "t": days,
        "initial": initial,
        "creep": creep,
        "settlement": initial + creep,
        "fit": None,
    }
    report.summary = [
        say(
            "Settlement after {days:g} days: {total:.3f}, of which creep {creep:.3f}",
            days=days,
            total=MOVEMENT.of(initial + creep),
            creep=MOVEMENT.of(creep),
        ),
        used,
    ]
    if fit:
        _fit_sheet(report, fit)
        A, Rf, T = fit.refined[:3]
        report.results["fit"] = {"A": A, "Rf": Rf, "T": T, "strain0": fit.refined[3:]}
        report.summary.append(f"Fit of the test, for comparison: {_parameters(A, Rf, T)}")
    add_assumptions(
        report,
        "The clay is taken as undrained, so consolidation is not counted.",
        "One set of parameters, from triaxial creep tests, serves every layer and any length "
        "of time.",
    )
    return report


def _method(report: Report, layers: LayerSum, table: dict[str, Cells], days: float) -> None:
    section, model = report.section("Method", "Method"), layers.model
    section.text(
        "Each layer, of thickness H, creeps along a hyperbola at its stress level Dr = q/qf:"
    )
    section.equation(
        "S = Σ H·[ε0 + A·Dr/(1 − Rf·Dr)·t/(t + T)]",
        "S = sum H [epsilon_0 + A D_r/(1 - R_f D_r) t/(t + T)]",
    )
    section.text(
        "Y. Zhai, Y. Wang and Y. Dong, Modified Mesri creep modelling of soft clays in the coastal "
        "area of Tianjin (China), Eq. 15."
    )
    section.heading("The first layer worked through")
    H, sigma1, sigma3, q, qf, Dr, strain0, initial, strain, creep = (
        float(x[0]) for x in table.values()
    )
    hyperbola = f"{days:g}/({days:g} + {model.T:.3g})"
    section.pairs(
        [
            (
                STRESS.heading("Deviator stress q"),
                q,
                say("{:.1f} − {:.1f}", STRESS.of(sigma1), STRESS.of(sigma3)),
            ),
            ("Stress level Dr", Dr, say("{:.1f} / {:.1f}", STRESS.of(q), STRESS.of(qf))),
            (
                "Creep strain",
                strain,
                f"{model.A:g} × {Dr:.3f}/(1 − {model.Rf:g} × {Dr:.3f}) × {hyperbola}",
            ),
            (
                MOVEMENT.heading("Settlement"),
                initial + creep,
                say(
                    "{h} × ({strain0:.4f} + {strain:.4f})",
                    h=LENGTH.of(H),
                    strain0=strain0,
                    strain=strain,
                ),
            ),
        ]
    )


def _parameters(A: float, Rf: float, T: float) -> str:
    return f"A = {A:.3%}, Rf = {Rf:.4f}, T = {T / mesri_inputs.MINUTE:.1f} min"


def _fit_sheet(report: Report, fit: MesriFit) -> None:
    section = report.section("Fit", "Chen and Kang's curves, and the fit of three laws")
    curves, levels = mesri.comparison_columns(fit), mesri.level_columns(fit)
    _, _, t, strain, *laws, _, ratio, line = curves.values()
    rows = [fit.level == n for n in range(len(fit.levels))]
    charts = standard_charts.triaxial(
        [(t[own], strain[own], laws[0][own], "") for own in rows],
        [(t[own], ratio[own], line[own], "") for own in rows],
        (levels["ε∞* (%)"], levels["ε∞*/Dr (%)"], levels["line (%)"]),
        (t[rows[-1]], strain[rows[-1]], [law[rows[-1]] for law in laws], ""),
    )
    section.charts(*charts)
    section.heading("Parameters of the modified model")
    section.listing(mesri.parameter_columns(fit))
    section.heading("The three laws")
    section.pairs(mesri.law_rows(fit))
    section.heading("Stress levels")
    section.listing(levels)
    section.heading("One curve for each stress level")
    section.listing(curves)
