"""The report on a site's settlement plates: one page for the site, then a sheet for each plate."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace

import numpy as np

from xlcreep.answers.plates import DECISION, FORECAST, Assessed, assess, site_columns, worst_first
from xlcreep.cells.grid import Cells
from xlcreep.inputs.case import Case
from xlcreep.inputs.plates.reader import Plate
from xlcreep.inputs.plates.settings import Monitoring
from xlcreep.methods.observation.decision import WITHOUT_DESIGN
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import note
from xlcreep.reports.document import Report
from xlcreep.reports.drawing import site_drawing
from xlcreep.reports.inputs import add_design, add_loading, as_read
from xlcreep.reports.plate import add_plate, forecast_chart
from xlcreep.reports.working import add_assumptions
from xlcreep.sheets.charts import Chart
from xlcreep.templates import standard_charts
from xlcreep.templates.monitoring import SETTING_ENTRIES

_OTHER_METHODS = (
    "Asaoka (1978): readings resampled at equal intervals fall on the line s(i) = β0 + "
    "β1·s(i − 1), whose limit is the final settlement. It leaves out creep, so on soft ground it "
    "reads low.",
    "Hyperbola: t/s against t is straight. It takes in some creep, and usually reads higher.",
    "Celma (Soil improvement by multi-stage preloading): Asaoka's method stage by stage, "
    "refined on Olson's series, with a creep tail where the readings show one.",
    "Calibration: multipliers on the design, fitted to the readings.",
)
_DETAILED = 100  # plates that get a section of their own, the worst first


def plates_report(
    plates: Sequence[Plate],
    known: Monitoring,
    about: Mapping[str, Cells],
    progress: Callable[[str], None],
) -> Report:
    assessed = []
    for number, plate in enumerate(plates, 1):
        progress(f"plate {number} of {len(plates)}: {plate.name}")
        assessed.append(assess(plate, known))
    findings = [
        replace(finding, about=x.plate.name if x.found else f"{x.plate.name} has no forecast")
        for x in assessed
        for finding in x.findings
    ]
    if not any(x.found for x in assessed):
        raise InputError("\n".join(dict.fromkeys(finding.text for finding in findings[:10])))
    ranked = worst_first(assessed)
    detailed = [x for x in ranked if x.found][:_DETAILED]
    if len(detailed) < sum(bool(x.found) for x in ranked):
        findings.append(
            note(f"only the worst {_DETAILED} plates have a section; all are in the tables")
        )

    report = Report("Forecasts from settlement plates", about, findings)
    report.results["plates"] = [
        asdict(x.figures) | {"warnings": [finding.text for finding in x.findings]} for x in assessed
    ]
    deciding = "limit" in known.settings.values
    if deciding:
        report.front.heading("Can the surcharge come off?")
        passes = sum(x.figures.verdict == "pass" for x in ranked)
        count = f"{passes} of {len(ranked)} plate(s) pass."
        ready = passes == len(ranked)
        answer = "Yes" if ready else "Not everywhere" if passes else "No"
        report.front.text(f"{answer}: {count}", "good" if ready else "bad")
        report.front.text(f"{_question(known)} {_unloading(known)}")
        report.summary += [f"Can the surcharge come off? {answer}: {count}", _question(known)]
        report.summary += [*report.front.listing(site_columns(ranked, DECISION)).lines(), ""]
    forecasts = (
        report.section("Forecasts", "Forecasts by every method") if deciding else report.front
    )
    forecasts.heading("The recommended forecast, and the others' final settlements")
    report.summary += forecasts.listing(site_columns(ranked, FORECAST)).lines()
    chart = _along_the_site(assessed, known.settings.values.get("limit"))
    report.front.charts(*([chart] if chart else forecast_chart(detailed[0], known)))
    _inputs(report, known, assessed)
    _method(report, deciding)
    for number, each in enumerate(assessed, 1):
        if each in detailed:
            add_plate(report, number, each, known)
    add_assumptions(
        report,
        "The forecasts take the load as staying as it is, unless a design gives further stages.",
        "The readings are used as they came, but for any that the warnings say were left out "
        "or joined.",
        "A plate says nothing of settlement before its first reading, or of ground away from it.",
    )
    return report


def _method(report: Report, deciding: bool) -> None:
    section = report.section("Method", "Method")
    section.text(
        "The recommended forecast weighs a family of curves by how well each fits the "
        "readings since the last fill, and carries on from the latest of them. With a design "
        "it lies halfway to the calibrated one. Its 90% band allows for the curves being of the "
        "wrong kind."
    )
    section.equation(
        "s = SF − P·(1 + λ·t/n)^−n + C·log(1 + t/T)",
        "s = S_F - P (1 + (lambda t)/n)^(-n) + C log(1 + t/T)",
    )
    if deciding:
        section.text(
            "With D the settlement in service if the fill stayed, and ΔS what the removal spares, "
            "there is still to come"
        )
        section.equation(
            "C·log[1 + 10^(−ΔS/C)·(10^(D/C) − 1)]",
            "C log[1 + 10^(-Delta S slash C) (10^(D slash C) - 1)]",
        )
    for method in _OTHER_METHODS:
        section.text(method)


def _question(known: Monitoring) -> str:
    asked = known.settings.values
    removal = asked.get("removal", "the day of the last reading")
    when = (
        f"day {removal:g}" if isinstance(removal, float) else str(removal).removesuffix(" 00:00:00")
    )
    return (
        f"With {asked.get('removed', 0):g} m of fill off on {when}, the limit is "
        f"{asked['limit']:g} m in the next {asked['service'] / 365:.3g} years. A plate passes if "
        "its whole 90% band is within that."
    )


def _unloading(known: Monitoring) -> str:
    if not known.known.site:
        return WITHOUT_DESIGN
    return (
        "The calibrated design says how much settlement the removal spares. Whatever has settled "
        "beyond that slows the creep, as in the isotache model. Heave is not counted."
    )


def _along_the_site(assessed: Sequence[Assessed], limit: float | None) -> Chart | None:
    placed = [x.figures for x in assessed if x.plate.chainage is not None and x.found]
    placed.sort(key=lambda figures: figures.chainage or 0.0)

    def along(key: str) -> Floats:
        return np.array([getattr(figures, key) for figures in placed], dtype=float)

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


def _inputs(report: Report, known: Monitoring, assessed: Sequence[Assessed]) -> None:
    section, plan = report.section("Inputs", "Inputs, as they were read"), known.known
    if plan.site:
        section.parts.append(site_drawing(plan.site))
        add_design(section, Case(plan.site, plan.method, known.calendar))
    else:
        add_loading(section, plan.stages, plan.drains)
    as_read(section, "Settings", SETTING_ENTRIES, known.settings.values)
    section.heading("Where each plate was read from")
    section.pairs([(x.plate.name, x.plate.read_from) for x in assessed if x.plate.read_from])
