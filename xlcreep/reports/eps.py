"""The report of an EPS design."""

from contextlib import suppress
from dataclasses import asdict

import numpy as np

from xlcreep.inputs import eps as zhou
from xlcreep.methods.eps import creep_index_at
from xlcreep.model.errors import InputError
from xlcreep.reports.frame import Report, as_read, cover, page
from xlcreep.sheets.charts import draw_below
from xlcreep.templates import eps as layout
from xlcreep.templates import standard_charts
from xlcreep.templates.eps import read_thicknesses
from xlcreep.udfs import eps
from xlcreep.xlsx.saved import SavedWorkbook


def eps_report(source: SavedWorkbook) -> Report:
    ground, embankment, tests = (source.grid(name) for name in ("ground", "embankment", "tests"))
    approach, sections = (
        zhou.read_approach(ground, embankment, tests),
        zhou.read_sections(source.grid("sections")),
    )
    chosen = eps.chosen_trial(approach, embankment)
    trials = [approach.trial(x) for x in sorted({chosen.eps, *read_thicknesses(source)})]
    warnings = list(
        dict.fromkeys(eps.design_notes(approach, embankment, sections) + approach.warnings(trials))
    )
    answers = eps.answer_rows(approach, embankment)
    least = answers[1][1] if isinstance(answers[1][1], float) else None
    table = dict(
        zip(eps.SUMMARY_HEADER, np.array([eps.summary_row(x) for x in trials]).T, strict=True)
    )
    along = eps.section_columns(approach, sections)

    sheet = cover(
        "EPS replacement at a bridge approach", source.title(), source.path.name, warnings
    )
    sheet.heading(f"With {chosen.eps:g} m of EPS")
    sheet.pairs(answers)
    if limit := zhou.read_embankment(embankment).values.get("limit"):
        sheet.note(
            f"{'Within' if chosen.corrected <= limit else 'EXCEEDS'} the limit of {limit:g} m."
        )
    sheet.heading("Settlement against the thickness of EPS")
    sheet.listing(table)
    if sections:
        sheet.heading("Sections, and the change of grade from the one before")
        sheet.listing(along)
    sheet.heading("Method")
    sheet.note(
        "Zhou et al. (2021). The ground is preloaded by the whole fill, p0; EPS then lightens it "
        "to pf. OCR = (σ0 + α·p0)/(σ0 + α·pf), Ca = a + b·exp(−c·OCR), s = Σ Hi/(1 + e0)·Ca·"
        "log((t1 + Δt)/t1), and [s] = μ·s. Only creep is counted.",
        "label",
    )
    draw_below(
        sheet, standard_charts.eps_settlement(table["Δh (m)"], table["s (m)"], table["[s] (m)"])
    )

    contents = layout.read_contents(source)
    inputs = page(sheet.book, "Inputs", "Inputs, as they were read")
    as_read(
        inputs,
        "Embankment",
        layout.EMBANKMENT,
        asdict(approach.embankment) | contents["embankment"],
    )
    for name, listed in layout.TABLES.items():
        as_read(inputs, name.capitalize(), listed, contents[name])
    OCR, Ca = zhou.read_tests(tests)
    if len(OCR):
        fitted = page(sheet.book, "Tests", "Creep index of each test, and their own fit")
        fitted.listing({"OCR": OCR, "Ca": Ca})
        with suppress(InputError):
            fitted.pairs(eps.law_rows(OCR, Ca), 1)
        ratios, law = np.linspace(1, max(2, OCR.max()), 30), approach.law
        draw_below(
            fitted,
            standard_charts.creep_law(OCR, Ca, ratios, creep_index_at(ratios, law.a, law.b, law.c)),
        )
    working = page(sheet.book, "Sublayers", "Sublayer by sublayer")
    for trial in trials:
        working.heading(f"{trial.eps:g} m of EPS: s = {trial.settlement:.4f} m")
        working.listing(eps.sublayer_columns(approach, trial))

    summary = [
        f"With {chosen.eps:g} m of EPS: s = {chosen.settlement:.4f} m, corrected "
        f"{chosen.corrected:.4f} m"
    ]
    if least is not None:
        summary.append(f"Least EPS that meets the limit: {np.ceil(1000 * least) / 1000:.3f} m")
    results = {
        "eps": table["Δh (m)"],
        "settlement": table["s (m)"],
        "corrected": table["[s] (m)"],
        "least_eps": least,
        "sections": [
            {"chainage": x, "corrected": s}
            for x, s in zip(along["chainage (m)"], along["[s] (m)"], strict=True)
        ],
    }
    return Report(sheet.book, summary, warnings, results)
