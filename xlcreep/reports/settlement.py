"""The report of a settlement calculation: summary, inputs, and tables that can be checked."""

import math

import numpy as np

from xlcreep.answers import working
from xlcreep.answers.design import SEARCHES, Answer, design_answers
from xlcreep.cells.grid import Cells, Grid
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
from xlcreep.model.findings import warnings
from xlcreep.model.site import without_submergence
from xlcreep.reports.document import Report
from xlcreep.reports.drawing import site_drawing
from xlcreep.reports.ground import add_ground
from xlcreep.reports.inputs import add_design
from xlcreep.reports.ranges import add_range
from xlcreep.reports.section import add_section
from xlcreep.reports.working import add_limits, add_method, add_permeabilities, add_worked_sublayer
from xlcreep.sheets.charts import Chart, Curve
from xlcreep.templates.clay.inputs import NOT_SINKING, read_inputs
from xlcreep.templates.clay.section import read_section
from xlcreep.templates.standard_charts import settlement_chart
from xlcreep.xlsx.saved import SavedWorkbook


def settlement_report(source: SavedWorkbook) -> Report:
    case, t = read_inputs(source)
    site, method = case.site, case.method
    # The shortcuts are reported as the workbook's own sheets calculate them.
    sinking = not source.has("shortcut_options")
    seen = site if sinking else without_submergence(site)
    solution = None if beyond_shortcuts(site) else hypothesis_b(seen, method)
    found = compare(site, method, t, sinking)
    notes = [*case.warnings, *map(case.quoted, check(site, method)), *found.warnings]
    notes += [] if seen is site else [NOT_SINKING]
    asked, answers = None, []
    if source.kind == "layered":
        asked = read_criteria(source.grid("question"), case.calendar)
        answers = design_answers(case, asked)
    last = int(t.argmax())
    at_last = {"B": found.b[last], "A": found.a[last], "coupled": found.coupled[last]}

    report = Report(
        "Settlement calculation", source.title(), warnings(notes), results=_results(found, solution)
    )
    front, point = (
        report.front,
        f"{method.depth:g} m below the surface" if method.depth else "of the surface",
    )
    shaped = any(stage.shape != "wide" for stage in site.stages)
    place = f" at x = {site.x:g}, y = {site.y:g}" if shaped else ""
    point += place
    front.heading(f"Settlement {point} on day {t[last]:,.6g} ({t[last] / YEAR:.3g} years)")
    labels = ("Simplified Hypothesis B (m)", "Hypothesis A (m)", "Coupled solution (m)")
    rows: list[tuple[Cells, ...]] = list(zip(labels, at_last.values(), strict=True))
    report.summary.append(
        f"Settlement {point} on day {t[last]:,.6g}: "
        + ", ".join(f"{name} {x:.3f} m" for name, x in at_last.items() if np.isfinite(x))
    )
    if solution:
        primary, aged = (
            sum(float(result.strain @ each.slices.below(method.depth)) for result in each.stages)
            for each in (hypothesis_a(seen, method), solution)
        )
        raised = f"or {aged:.3f} m in B, where creep raises pc between the stages"
        rows.append(
            ("Final primary settlement (m)", primary, raised if len(solution.stages) > 1 else "")
        )
        report.summary.append(f"Final primary settlement: {primary:.3f} m")
    front.pairs(rows)
    if asked:
        _answers(report, asked, answers, place)

    inputs = report.section("Inputs", "The site, and the inputs as they were read")
    inputs.parts.append(site_drawing(site))
    add_design(inputs, case)
    add_method(report, case, solution is not None)
    has_coupled = bool(np.isfinite(found.coupled).all())
    if has_coupled:
        add_permeabilities(report, case, float(t[last]))
    if solution:
        add_worked_sublayer(report, case, solution, float(t[last]))
        _sublayers(report, case, solution)
    _time_table(report, found)
    if solution:
        _stage_curves(report, t, solution)
    if asked:
        add_section(report, case, read_section(source, case.calendar), asked, float(t[last]))
    if asked and source.has("spread") and _is_filled(spread := source.grid("spread")):
        add_range(report, case, spread, asked, t)
    add_ground(report, case, t, solution, has_coupled)
    add_limits(report, site)
    front.charts(_chart(case, t, sinking))
    return report


def _is_filled(table: Grid) -> bool:
    return any(row for row, _, _ in table.cells())


def _rounded(answer: Answer) -> float | None:
    """To the digits that mean something, and towards the safe side."""
    if answer.value is None:
        return None
    if answer.key == "post_construction":
        return round(answer.value, 3) + 0.0  # never −0
    if answer.key == "drain_spacing":
        return math.floor(100 * answer.value + 1e-6) / 100
    return float(math.ceil(answer.value - 1e-6))


def _answers(report: Report, asked: Criteria, answers: list[Answer], place: str) -> None:
    report.results["design"] = {x.key: x.value for x in answers} | {
        "coupled": {x.key: x.coupled for x in answers if not x.key.startswith("time_to")},
        "meets_limit": answers[0].meets_limit,
    }
    targets = {
        "time_to_settlement": f"{asked.settlement or 0:g} m",
        "time_to_degree": f"U = {asked.degree or 0:.0%}",
    }
    rows = [(x, _rounded(x)) for x in answers if x.note != "not asked"]
    if not rows:
        return
    period = f", in service from day {asked.opening:g} to {asked.end:g}" if asked.end else ""
    report.front.heading(f"Design answers by method {asked.solver}{period}")
    if (meets := answers[0].meets_limit) is not None:
        verdict = "MEETS" if meets else "DOES NOT MEET"
        report.front.text(
            f"The design {verdict} the limit of {asked.limit:g} m on settlement in service{place}.",
            "good" if meets else "bad",
        )
    report.front.pairs(
        [(f"{x.label} ({x.unit})", value, targets.get(x.key), x.note) for x, value in rows]
    )
    if asked.limit is not None:
        report.front.text(SEARCHES, "note")
    for answer, value in rows:
        said = answer.note if value is None else f"{value:g} {answer.unit}"
        remark = f" ({answer.note})" if answer.note and value is not None else ""
        report.summary.append(f"{answer.label}: {said}{remark}")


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


def _chart(case: Case, t: Floats, sinking: bool) -> Chart:
    end = max(t.max(), 1e-3)
    dense = np.geomspace(min(t[t > 0].min(initial=end), end / 100), end, 150)
    found = compare(case.site, case.method, dense, sinking)
    curves = [
        Curve("Simplified Hypothesis B", dense, found.b),
        Curve("Hypothesis A", dense, found.a, "dash"),
        Curve("Coupled", dense, found.coupled),
    ]
    return settlement_chart(curves)


def _sublayers(report: Report, case: Case, solution: SimplifiedSolution) -> None:
    section = report.section("Sublayers", "Simplified Hypothesis B, sublayer by sublayer")
    for number, result in enumerate(solution.stages, 1):
        stage = result.stage
        vacuum = f" and {stage.vacuum:+g} kPa of vacuum" if stage.vacuum else ""
        section.heading(
            f"Stage {number}: {stage.load:+g} kPa{vacuum} from day {stage.start:g}, over "
            f"{stage.ramp:g} days"
        )
        section.listing(working.stage_layer_columns(case.site, result))
        table = working.stage_columns(case.site, result)
        if np.ptp(result.change.total):
            place = {head: table.pop(head) for head in list(table)[:3]}
            made_up = working.stress_columns(result).items()
            table = place | {head: x for head, x in made_up if np.nan_to_num(x).any()} | table
        section.listing({"z (m)": table.pop("z (m)"), **table})


def _time_table(report: Report, found: Comparison) -> None:
    t, results = found.t, report.results
    section = report.section("Settlement", "Settlement in time")
    if np.isfinite(found.b).any():
        section.text(
            "The creep terms are weighted by w and 1 − w, so the three parts add up to B.", "note"
        )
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
    }
    section.listing(table)
    if np.isfinite(found.numerical_error).any():
        section.text(
            "The coupled solution's numerical error is under "
            f"{1000 * found.numerical_error.max() + 0.05:.1f} mm."
        )


def _stage_curves(report: Report, t: Floats, solution: SimplifiedSolution) -> None:
    section = report.section("Stage curves", "Simplified Hypothesis B, stage by stage")
    for number in range(1, len(solution.stages) + 1):
        section.heading(f"Stage {number}")
        days = t[t > solution.stages[number - 1].stage.start]
        if not len(days):
            section.text("It starts after the last time asked for.")
            continue
        own, degrees = solution.parts(days, number), solution.degree(days, number)
        section.listing(
            {
                "t (days)": days,
                **{f"U, layer {j}": degree for j, degree in enumerate(degrees.T, 1)},
                "U·Sf (m)": own.primary.sum(axis=1),
                "w·Screep,f (m)": own.final_creep.sum(axis=1),
                "(1 − w)· Screep,d (m)": own.delayed_creep.sum(axis=1),
                "S (m)": own.total.sum(axis=1),
            }
        )
