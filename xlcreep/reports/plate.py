"""One plate's sheet in the report on a site."""

import math
from dataclasses import replace

import numpy as np

from xlcreep.answers import plate_tables
from xlcreep.answers.plates import Assessed
from xlcreep.inputs.plates.settings import Monitoring
from xlcreep.methods.observation.celma import stage_size
from xlcreep.methods.observation.decision import Decision
from xlcreep.methods.observation.lifts import FILL_WEIGHT
from xlcreep.methods.observation.plate import Forecasts, hindcast
from xlcreep.model.loading import lift, outline
from xlcreep.model.record import Record
from xlcreep.reports.document import Report, Section, sentence
from xlcreep.sheets.charts import Chart
from xlcreep.templates import standard_charts

_FORECAST_ROWS = 40
_MOST_LISTED = 400  # a logger's record is thinned to this for the page, though not for the fits


def _thinned(record: Record) -> Record:
    count = len(record.t)
    return record.only(np.arange(count)[::-1] % math.ceil(count / _MOST_LISTED) == 0)


def _fill_chart(found: Forecasts) -> Chart:
    stages, record = found.plan.stages, _thinned(found.record)
    days, shares = outline(stages)
    height = shares @ [lift(stage) or stage_size(stage) / FILL_WEIGHT for stage in stages]
    days, height = np.append(days, max(days[-1], record.t[-1])), np.append(height, height[-1])
    return standard_charts.fill_and_settlement(days, height, record.t, -record.s)


def forecast_chart(each: Assessed, known: Monitoring) -> list[Chart]:
    """None where there is no recommended forecast."""
    if not (each.found and each.found.recommended):
        return []
    record = _thinned(each.found.record)
    days = plate_tables.forecast_days(record, known.horizon(each.plate), _FORECAST_ROWS)
    chart = standard_charts.forecast(
        record.t, record.s, days, list(each.found.recommended.band(days).T)
    )
    return [replace(chart, title=f"{chart.title}: {each.plate.name[:20]}")]


def _decision(section: Section, decision: Decision) -> None:
    section.heading(f"The decision: {decision.verdict}")
    section.pairs(
        [
            ("Day of the removal", decision.removal),
            ("Fill before it (m)", decision.question.fill),
            ("Fill removed (m)", decision.question.removed),
            ("D, in service with the fill left on (m)", decision.left_on),
            ("ΔS, spared by the removal (m)", decision.unloading.spared),
            ("C, creep per log cycle (m)", decision.unloading.creep),
            ("Still to come in service (m)", decision.to_come),
            ("Top of its 90% band (m)", decision.high),
        ]
    )


def add_plate(report: Report, number: int, each: Assessed, known: Monitoring) -> None:
    plate, found = each.plate, each.found
    assert found
    shown = _thinned(found.record)
    record, path = found.record, known.settings.values.get("drainage_path")
    drains = known.known.drains
    section = report.section(f"Plate {number}", f"Plate {number}: {plate.name}")
    origin = f" Day 0 is {record.date(0)}." if record.origin else ""
    section.text(f"Read from {plate.read_from}.{origin}", "note")
    days = plate_tables.forecast_days(record, known.horizon(plate), _FORECAST_ROWS)
    _, *others = found.curves(days).values()
    table, charts = {"t (days)": days}, [_fill_chart(found)] if found.plan.stages else []
    if found.recommended:
        band = list(found.recommended.band(days).T)
        table |= dict(zip(plate_tables.OUTLOOK_HEADER, band, strict=True))
        charts += forecast_chart(each, known)
    table |= dict(zip((*plate_tables.CURVE_HEADER, "calibrated (m)"), others, strict=True))
    charts.append(standard_charts.other_forecasts(shown.t, shown.s, days, others))
    listed = {"t (days)": shown.t, "reading": shown.s}
    if found.celma:
        listed = plate_tables.corrected_columns(shown, found.celma)
        charts.append(
            standard_charts.readings(shown.t, shown.s, listed["Celma's fit"], listed["corrected"])
        )
    if found.asaoka:
        t, before, after, line, left, fitted = plate_tables.asaoka_columns(found.asaoka).values()
        charts += [
            standard_charts.construction(before, after, line),
            standard_charts.semi_log(t, left, fitted),
        ]
    section.charts(*charts)
    for finding in each.findings:
        section.text(sentence(finding.text), "body" if finding.severity == "note" else "warning")
    if each.decision:
        _decision(section, each.decision)

    past = hindcast(record, found.plan)
    section.heading("How each method would have done on this plate's own past")
    if np.isnan(list(past.said.values())).all():
        section.text("Too few readings follow the last fill to tell.")
    else:
        said = {name: x for name, x in past.said.items() if name == "recommended" or np.isfinite(x)}
        section.listing(plate_tables.hindcast_columns(record, replace(past, said=said)))
    if found.asaoka:
        section.heading("Asaoka's method; settlements in m")
        section.pairs(plate_tables.asaoka_rows(record, found.asaoka, path, drains))
    if found.hyperbola:
        section.heading("The hyperbolic method")
        section.pairs(plate_tables.hyperbola_rows(found.hyperbola))
    if found.celma:
        section.heading("Celma's method; settlements in m")
        stages = [f"stage {n}" for n in range(1, len(found.celma.stages) + 1)]
        section.by_row(["quantity", *stages], plate_tables.celma_rows(found.celma, path, drains))
    if found.calibration:
        section.heading(f"Multipliers on the design, by method {known.known.solver}")
        section.by_row(
            plate_tables.MULTIPLIER_HEADER, plate_tables.multiplier_rows(found.calibration)
        )
    section.heading("Forecasts")
    ahead = np.flatnonzero(days >= record.t[-1])[::-2][::-1]
    section.listing({head: values[ahead] for head, values in table.items()})
    which = "" if len(shown.t) == len(record.t) else f": {len(shown.t)} of the {len(record.t)}"
    section.heading(f"Readings, in m{which}")
    section.listing(listed)
