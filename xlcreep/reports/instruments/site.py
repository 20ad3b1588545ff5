"""The pages on the whole site: the decision, the forecasts, the inputs and the method."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace

import numpy as np

from xlcreep.answers.instruments.plates import (
    DECISION,
    FORECAST,
    Assessed,
    Figures,
    site_columns,
    worst_first,
)
from xlcreep.answers.instruments.site import Monitored
from xlcreep.cells.grid import Cells
from xlcreep.cells.units import YEAR
from xlcreep.inputs.instruments.settings import NO_PLATES
from xlcreep.methods.monitoring.observation.decision import WITHOUT_DESIGN
from xlcreep.methods.monitoring.site_fit.schedule import Schedule
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, note
from xlcreep.model.loading import lift, pressure
from xlcreep.model.progress import tell_progress
from xlcreep.reports.document import Report
from xlcreep.reports.drawing import site_drawing
from xlcreep.reports.inputs import add_design, add_loading, as_read
from xlcreep.reports.instruments.method import add_method
from xlcreep.reports.instruments.piezometers import add_piezometers
from xlcreep.reports.instruments.plate import add_plate, forecast_chart
from xlcreep.sheets.charts import Chart
from xlcreep.templates import standard_charts
from xlcreep.templates.monitoring_inputs import SETTING_ENTRIES

_DETAILED = 100  # plates that get a page of their own, the worst first
_REFUSALS_LISTED = 10
_PLACED_DECISION = {"name": "plate", "x": "x (m)"} | DECISION


def _of_plates(plates: Sequence[Assessed]) -> list[Finding]:
    """Those of the other methods stay on each plate's own page."""
    return [
        replace(finding, about=x.plate.name if x.found else f"{x.plate.name} has no forecast")
        for x in plates
        for finding in (x.findings if x.found else x.all_findings)
    ]


def need_a_plate(site: Monitored) -> None:
    """Or at least a piezometer, if nothing is to be decided."""
    if any(plate.found for plate in site.plates):
        return
    if not (site.plates or site.known.limit) and any(len(x.t) for x in site.piezometers):
        return
    reasons = [finding.text for finding in _of_plates(site.plates)] or [NO_PLATES]
    reasons += [x.text for x in site.found.findings if not site.plates]
    raise InputError("\n".join(list(dict.fromkeys(reasons))[:_REFUSALS_LISTED]))


def instruments_report(site: Monitored, about: Mapping[str, Cells]) -> Report:
    need_a_plate(site)
    ranked = worst_first(site.plates)
    report = Report("Forecasts from the instruments", about, [*site.findings, *_of_plates(ranked)])
    report.verdict = site.verdict
    report.results["verdict"] = {"result": site.verdict.result, "reasons": site.verdict.reasons}
    report.results["plates"] = []
    for done, plate in enumerate(site.plates):
        tell_progress("the other methods, plates", done, len(ranked))
        warnings = [finding.text for finding in plate.all_findings]
        report.results["plates"].append(asdict(plate.all_figures) | {"warnings": warnings})
    detailed = [plate for plate in ranked if plate.found][:_DETAILED]
    if len(detailed) < sum(bool(plate.found) for plate in ranked):
        said = f"only the worst {_DETAILED} plates have a page; all are in the tables"
        report.findings.append(note(said))
    if ranked:
        _answers(report, site, [plate.all_figures for plate in ranked], detailed[0])
    add_piezometers(report, site)
    report.summary += [f"Note: {x.text}." for x in site.found.findings if x.severity == "note"]
    _inputs(report, site)
    add_method(report, site)
    for n, plate in enumerate(site.plates):
        if plate in detailed:
            add_plate(report, site, n)
    return report


def _answers(report: Report, site: Monitored, rows: Sequence[Figures], worst: Assessed) -> None:
    forecasts = report.front
    if site.known.limit:
        asked = [_question(site), *([] if site.grounds else [WITHOUT_DESIGN])]
        report.front.text(" ".join(asked))
        decisions = report.front.listing(site_columns(rows, _PLACED_DECISION))
        report.summary += [*asked, decisions, ""]
        forecasts = report.section("Forecasts", "Forecasts by every method")
    forecasts.heading("The recommended forecast, and the others' final settlements")
    report.summary.append(forecasts.listing(site_columns(rows, FORECAST)))
    along = _along_the_site(rows, site.known.limit)
    report.front.charts(*([along] if along else forecast_chart(worst)))
    if fitted := [row for row in rows if row.multipliers]:
        forecasts.heading("The ground under each plate, as multiples of the design's")
        by_kind = {
            x: [(row.multipliers or {})[x] for row in fitted] for x in fitted[0].multipliers or ()
        }
        rounded = {kind: np.round(values, 2) for kind, values in by_kind.items()}
        forecasts.listing({"plate": [row.name for row in fitted], **rounded})


def _what_comes_off(schedule: Schedule) -> str:
    height = -sum(map(lift, schedule.taken_off))
    load = -sum(pressure(stage) for stage in schedule.taken_off if not lift(stage))
    sizes = [f"{height:.3g} m of fill"] * (height > 0) + [f"{load:.3g} kPa"] * (load > 0)
    sizes += ["the vacuum"] * any(stage.vacuum for stage in schedule.taken_off)
    return " and ".join(sizes) or "no fill"


def _question(site: Monitored) -> str:
    asked, limit, when = site.known.settings.values, site.known.limit, site.known.calendar.when
    rule = "A plate passes if its whole 90% band is within that."
    if schedule := site.schedule:
        return (
            f"With {_what_comes_off(schedule)} off on {when(schedule.removal)}, the limit is "
            f"{limit:g} m on the greatest settlement from {when(schedule.opening)} to "
            f"{when(schedule.end)}. {rule}"
        )
    if "service" not in asked:
        return f"The limit is {limit:g} m."
    removal = asked.get("removal", "the day of the last reading")
    day = (
        f"day {removal:g}" if isinstance(removal, float) else str(removal).removesuffix(" 00:00:00")
    )
    return (
        f"With {asked.get('removed', 0):g} m of fill off on {day}, the limit is {limit:g} m over "
        f"the next {asked['service'] / YEAR:.3g} years. {rule}"
    )


def _along_the_site(rows: Sequence[Figures], limit: float | None) -> Chart | None:
    placed = [row for row in rows if row.chainage is not None and row.readings]
    placed.sort(key=lambda row: row.chainage or 0.0)

    def along(key: str) -> Floats:
        return np.array([getattr(row, key) for row in placed], dtype=float)

    if len(placed) < 2:
        return None
    drawn = [
        ("Last reading", along("last_reading"), "dots"),
        ("Forecast", along("forecast"), "solid"),
    ]
    if limit is not None:
        drawn = [
            ("To come in service", along("to_come"), "dots"),
            ("90% high", along("to_come_high"), "solid"),
            ("Limit", np.full(len(placed), limit), "dash"),
        ]
    return standard_charts.along_the_site(along("chainage"), drawn)


def _inputs(report: Report, site: Monitored) -> None:
    section, known = report.section("Inputs", "Inputs, as they were read"), site.known
    if known.case:
        section.parts.append(site_drawing(known.case.site))
        add_design(section, known.case)
    else:
        add_loading(section, known.known.stages, known.known.drains)
    as_read(section, "Settings", SETTING_ENTRIES, known.settings.values)
    if not section.parts:
        report.sections.remove(section)
