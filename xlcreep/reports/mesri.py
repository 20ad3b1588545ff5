"""The report of a modified Mesri calculation."""

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.cells.series import read_scalar
from xlcreep.cells.table import has_data
from xlcreep.inputs import mesri as mesri_inputs
from xlcreep.methods.mesri.fit import MesriFit
from xlcreep.model.limits import DAYS
from xlcreep.reports.frame import Report, as_read, cover, page
from xlcreep.sheets.book import Book
from xlcreep.sheets.charts import Curve, draw_below
from xlcreep.templates import mesri as layout
from xlcreep.templates import standard_charts
from xlcreep.templates.mesri import CURVE_DAYS
from xlcreep.templates.standard_charts import settlement_chart
from xlcreep.udfs import mesri
from xlcreep.xlsx.saved import SavedWorkbook


def mesri_report(source: SavedWorkbook) -> Report:
    layers = mesri_inputs.read_layer_sum(source.grid("ground"), source.grid("model"))
    days = read_scalar(source.grid("duration"), "duration", DAYS, "time")
    test = [source.grid(name) for name in ("record", "test_qf", "test_cutoff")]
    fit = mesri.fit_record(*test) if has_data(test[0]) else None
    warnings = mesri_inputs.reading_notes(source.grid("ground"), source.grid("model"), test[0])
    warnings += mesri.mesri_notes(layers, fit)
    table = mesri.layer_columns(layers, days)
    initial, creep = float(table["initial (m)"].sum()), float(table["creep (m)"].sum())

    sheet = cover(
        "Long-term settlement by the modified Mesri model",
        source.title(),
        source.path.name,
        warnings,
    )
    sheet.heading(f"Settlement after {days:g} days")
    sheet.pairs(
        [("Initial", initial, "m"), ("Creep", creep, "m"), ("In all", initial + creep, "m")],
        format="0.0000",
    )
    used = f"By the model as typed: {_parameters(layers.model.A, layers.model.Rf, layers.model.T)}"
    sheet.note(f"{used}. The test's own fit plays no part in it." if fit else used)
    sheet.heading("Layer by layer")
    sheet.listing(table)
    sheet.heading("Method")
    sheet.note(
        "Zhai et al., Eq. 15: S = Σ H·[ε0 + A·Dr/(1 − Rf·Dr)·t/(t + T)], with Dr = q/qf. The clay "
        "is taken as undrained, so consolidation is not counted.",
        "label",
    )
    t = np.array(CURVE_DAYS)
    draw_below(sheet, settlement_chart([Curve("Modified Mesri", t, layers.settlement(t))]))

    contents = layout.read_contents(source)
    inputs = page(sheet.book, "Inputs", "Inputs, as they were read")
    as_read(inputs, "The model", layout.MODEL, contents["model"])
    for name, listed in layout.TABLES.items():
        as_read(inputs, name.capitalize(), listed, contents[name])
        if name == "failures" and contents[name]:
            inputs.pairs(mesri.line_rows(source.grid(name)), 1)
    results: dict[str, Cells] = {
        "t": days,
        "initial": initial,
        "creep": creep,
        "settlement": initial + creep,
        "fit": None,
    }
    summary = [
        f"Settlement after {days:g} days: {initial + creep:.3f} m, of which creep {creep:.4f} m",
        used,
    ]
    if fit:
        _fit_sheet(sheet.book, fit)
        A, Rf, T = fit.refined[:3]
        results["fit"] = {"A": A, "Rf": Rf, "T": T, "strain0": fit.refined[3:]}
        summary.append(f"Fit of the test, for comparison: {_parameters(A, Rf, T)}")
    return Report(sheet.book, summary, warnings, results)


def _parameters(A: float, Rf: float, T: float) -> str:
    return f"A = {A:.3%}, Rf = {Rf:.4f}, T = {T / mesri_inputs.MINUTE:.1f} min"


def _fit_sheet(book: Book, fit: MesriFit) -> None:
    sheet = page(book, "Fit", "Chen and Kang's curves, and the fit of three laws", 14, 32)
    curves, levels = mesri.comparison_columns(fit), mesri.level_columns(fit)
    _, _, t, strain, *laws, _, ratio, line = curves.values()
    rows = [fit.level == n for n in range(len(fit.levels))]
    charts = standard_charts.triaxial(
        [(t[own], strain[own], laws[0][own], "") for own in rows],
        [(t[own], ratio[own], line[own], "") for own in rows],
        (levels["ε∞* (%)"], levels["ε∞*/Dr (%)"], levels["line (%)"]),
        (t[rows[-1]], strain[rows[-1]], [law[rows[-1]] for law in laws], ""),
    )
    draw_below(sheet, *charts)
    sheet.heading("Parameters of the modified model", new_page=True)
    sheet.listing(mesri.parameter_columns(fit))
    sheet.heading("The three laws")
    sheet.pairs(mesri.law_rows(fit), 1)
    sheet.heading("Stress levels")
    sheet.listing(levels)
    sheet.heading("One curve for each stress level", new_page=True)
    sheet.listing(curves)
