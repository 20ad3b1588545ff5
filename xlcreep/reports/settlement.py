"""The report of a settlement calculation: summary, inputs, and tables that can be checked."""

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.cells.units import YEAR
from xlcreep.inputs.case import Case
from xlcreep.inputs.design_criteria import Criteria, read_criteria
from xlcreep.methods.checks import check
from xlcreep.methods.comparison import Comparison, compare, relative_error
from xlcreep.methods.simplified.flow import beyond_shortcuts
from xlcreep.methods.simplified.solution import (
    Parts,
    SimplifiedSolution,
    hypothesis_a,
    hypothesis_b,
)
from xlcreep.model.arrays import Floats
from xlcreep.model.site import Method, without_submergence
from xlcreep.reports.frame import Report, cover, page
from xlcreep.reports.ground import lay_out_ground
from xlcreep.reports.inputs import lay_out_inputs
from xlcreep.reports.section import add_section
from xlcreep.sheets.book import Book
from xlcreep.sheets.charts import Curve, draw_below
from xlcreep.sheets.sheet import Sheet
from xlcreep.templates.clay.inputs import NOT_SINKING, read_inputs
from xlcreep.templates.clay.section import read_section
from xlcreep.templates.standard_charts import settlement_chart
from xlcreep.udfs import listings
from xlcreep.udfs.design_answers import Answer, design_answers
from xlcreep.xlsx.saved import SavedWorkbook

_VARIANTS = {
    (0.8, 0.3): "the general simple method",
    (0.8, 0.0): "Yin and Feng 2017",
    (1.0, 1.0): "Feng et al.",
    (1.0, 0.0): "Yin 2011",
}


def _method_notes(method: Method) -> list[str]:
    variant = _VARIANTS.get((method.alpha, method.beta), "a variant of your own")
    creeps = "creep too" if method.oc_creep == "full" else "do not creep"
    ramp = "exactly" if method.ramp == "exact" else "by Terzaghi's rule"
    return [
        "B: simplified Hypothesis B. For each stage and layer, S = U·Sf + w·Screep,f + "
        f"(1 − w)·Screep,d, with w = α·U^β, α = {method.alpha:g} and β = {method.beta:g} "
        f"({variant}). U is {method.degree}, and a ramp is taken {ramp}.",
        f"A: Hypothesis A. Creep starts at tEOP (U = 98%); overconsolidated sublayers {creeps}.",
        "Coupled: Yin and Graham's elastic visco-plastic model solved with the flow. ξ is a "
        "shortcut's distance from it, as a share of it (Feng Eq. 26).",
        "All three are one-dimensional. A shaped load spreads by elastic theory, and the ground "
        "under each point consolidates by itself.",
    ]


def settlement_report(source: SavedWorkbook) -> Report:
    case, t = read_inputs(source)
    site, method = case.site, case.method
    # The shortcuts are reported as the workbook's own sheets calculate them.
    sinking = not source.has("shortcut_options")
    seen = site if sinking else without_submergence(site)
    solution = None if beyond_shortcuts(site) else hypothesis_b(seen, method)
    found = compare(site, method, t, sinking)
    warnings = [*case.warnings, *check(site, method), *found.warnings]
    warnings += [] if seen is site else [NOT_SINKING]
    asked, answers = None, []
    if source.kind == "layered":
        asked = read_criteria(source.grid("question"), case.calendar)
        answers = design_answers(case, asked)
    last = int(t.argmax())
    at_last = {"B": found.b[last], "A": found.a[last], "coupled": found.coupled[last]}

    sheet = cover("Settlement calculation", source.title(), source.path.name, warnings)
    point = f"{method.depth:g} m below the surface" if method.depth else "of the surface"
    if any(stage.shape != "wide" for stage in site.stages):
        point += f" at x = {site.x:g}, y = {site.y:g}"
    sheet.heading(f"Settlement {point} on day {t[last]:,.6g} ({t[last] / YEAR:.3g} years)")
    labels = ("Simplified Hypothesis B", "Hypothesis A", "Coupled solution")
    rows = [(label, x, "m") for label, x in zip(labels, at_last.values(), strict=True) if x == x]
    results = _results(found, solution)
    summary = [
        f"Settlement {point} on day {t[last]:,.6g}: "
        + ", ".join(f"{name} {x:.3f} m" for name, x in at_last.items() if np.isfinite(x))
    ]
    if solution:
        primary, aged = (
            sum(float(result.strain @ each.slices.below(method.depth)) for result in each.stages)
            for each in (hypothesis_a(seen, method), solution)
        )
        rows.append(("Final primary settlement, ΣSf", primary, "m"))
        if len(solution.stages) > 1:
            rows.append(("The same in B", aged, "m, because creep raises pc between the stages"))
        summary.append(f"Final primary settlement: {primary:.3f} m")
    sheet.pairs(rows, format="0.000")
    if asked:
        _answers(sheet, asked, answers)
        results["design"] = {x.key: x.value for x in answers} | {
            "coupled": {x.key: x.coupled for x in answers if not x.key.startswith("time_to")},
            "meets_limit": answers[0].meets_limit,
        }
        summary += [f"{x.label}: {_in_words(x)}" for x in answers if x.note != "not asked"]
    sheet.heading("Method")
    for note in _method_notes(method):
        sheet.note(note, "label")
    _chart(sheet, case, t, sinking)

    report = Report(sheet.book, summary, warnings, results)
    lay_out_inputs(sheet.book, case)
    if asked:
        add_section(report, case, read_section(source, case.calendar), asked, float(t[last]))
    if solution:
        _sublayers(sheet.book, case, solution)
    _time_table(sheet.book, found, results)
    if solution:
        _stage_curves(sheet.book, t, solution)
    lay_out_ground(sheet.book, case, t, solution, bool(np.isfinite(found.coupled).all()))
    return report


def _in_words(answer: Answer) -> str:
    if answer.value is None:
        return answer.note
    return f"{answer.value:.4g} {answer.unit}" + (f" ({answer.note})" if answer.note else "")


def _answers(sheet: Sheet, asked: Criteria, answers: list[Answer]) -> None:
    period = f", in service from day {asked.opening:g} to {asked.end:g}" if asked.end else ""
    sheet.heading(f"Design answers by method {asked.solver}{period}")
    targets = {
        "limit (m)": asked.limit,
        "target settlement (m)": asked.settlement,
        "target degree": asked.degree,
    }
    sheet.note("; ".join(f"{name}: {x:g}" for name, x in targets.items() if x is not None))
    sheet.pairs([(f"{x.label} ({x.unit})", x.value, x.note) for x in answers], 4)


def _results(found: Comparison, solution: SimplifiedSolution | None) -> dict[str, Cells]:
    parts = solution.parts(found.t) if solution else Parts(*np.full((3, len(found.t), 1), np.nan))
    stages = solution.stages if solution else ()
    return {
        "t": found.t,
        "settlement_b": found.b,
        "settlement_a": found.a,
        "settlement_evp": found.coupled,
        "evp_error": found.numerical_error,
        "evp_own_weight": found.own_weight,
        "primary": parts.primary.sum(axis=1),
        "final_creep": parts.final_creep.sum(axis=1),
        "delayed_creep": parts.delayed_creep.sum(axis=1),
        "stages": [{"start": x.stage.start, "Sf": x.Sf, "teop": x.teop} for x in stages],
    }


def _chart(sheet: Sheet, case: Case, t: Floats, sinking: bool) -> None:
    end = max(t.max(), 1e-3)
    dense = np.geomspace(min(t[t > 0].min(initial=end), end / 100), end, 150)
    found = compare(case.site, case.method, dense, sinking)
    curves = [
        Curve("Simplified Hypothesis B", dense, found.b),
        Curve("Hypothesis A", dense, found.a, "dash"),
        Curve("Coupled", dense, found.coupled),
    ]
    draw_below(sheet, settlement_chart(curves))


def _sublayers(book: Book, case: Case, solution: SimplifiedSolution) -> None:
    sheet = page(book, "Sublayers", "Simplified Hypothesis B, sublayer by sublayer")
    sheet.note(
        "εf = [Ce·log(σ′2/σ′1) + (Cc − Ce)·log(σmax/pc)]/(1 + e0), with σmax = max(pc, σ′2).   "
        "te = t0·(σmax/σ′2)^((Cc − Ce)/Ca) − t0.   mv = Sf/(H·Δσ′).   cv = kv/(γw·mv)."
    )
    for number, result in enumerate(solution.stages, 1):
        stage = result.stage
        vacuum = f" and {stage.vacuum:+g} kPa of vacuum" if stage.vacuum else ""
        sheet.heading(
            f"Stage {number}: {stage.load:+g} kPa{vacuum} from day {stage.start:g}, over "
            f"{stage.ramp:g} days"
        )
        sheet.listing(listings.stage_layer_columns(case.site, result))
        sheet.row += 1
        table = listings.stage_columns(case.site, result)
        if np.ptp(result.change.total):
            place = {head: table.pop(head) for head in list(table)[:3]}
            made_up = listings.stress_columns(result).items()
            table = place | {head: x for head, x in made_up if np.nan_to_num(x).any()} | table
        sheet.listing({head: x for head, x in table.items() if x[0] is not None})


def _time_table(book: Book, found: Comparison, results: dict[str, Cells]) -> None:
    t = found.t
    sheet = page(book, "Settlement", "Settlement in time")
    sheet.note("The creep terms are weighted by w and 1 − w, so that the three parts add up to B.")
    table = {
        "t (days)": t,
        "t (years)": t / YEAR,
        "primary (m)": results["primary"],
        "final creep (m)": results["final_creep"],
        "delayed creep (m)": results["delayed_creep"],
        "B (m)": found.b,
        "A (m)": found.a,
        "coupled (m)": found.coupled,
        "ξ B": relative_error(found.b, found.coupled),
        "ξ A": relative_error(found.a, found.coupled),
        "coupled, with no load (m)": found.own_weight,
        "coupled, numerical error (m)": found.numerical_error,
    }
    sheet.freeze(sheet.listing({head: x for head, x in table.items() if np.isfinite(x).any()}), 2)


def _stage_curves(book: Book, t: Floats, solution: SimplifiedSolution) -> None:
    sheet = page(book, "Stage curves", "Simplified Hypothesis B, stage by stage")
    for number in range(1, len(solution.stages) + 1):
        sheet.heading(f"Stage {number}", new_page=number > 1 and number % 2 == 1)
        own, degrees = solution.parts(t, number), solution.degree(t, number)
        sheet.listing(
            {
                "t (days)": t,
                **{f"U, layer {j}": degree for j, degree in enumerate(degrees.T, 1)},
                "U·Sf (m)": own.primary.sum(axis=1),
                "w·Screep,f (m)": own.final_creep.sum(axis=1),
                "(1 − w)· Screep,d (m)": own.delayed_creep.sum(axis=1),
                "S (m)": own.total.sum(axis=1),
            }
        )
