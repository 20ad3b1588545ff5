"""The page of a site's piezometers."""

import numpy as np

from xlcreep.answers.instruments.piezometers import Pressures
from xlcreep.answers.instruments.site import Monitored
from xlcreep.cells.grid import Cells
from xlcreep.reports.document import Report
from xlcreep.templates import standard_charts
from xlcreep.words.measures import DAY_NUMBER, LENGTH, STRESS

_DRAWN = 24  # piezometers that get a chart
# The key of each figure in the JSON, and its heading.
_COLUMNS = {
    "name": "piezometer",
    "under": "under",
    "x": LENGTH.heading("x"),
    "depth": LENGTH.heading("depth"),
    "last_day": DAY_NUMBER.heading("last day"),
    "excess": STRESS.heading("excess"),
    "predicted": STRESS.heading("by the fit"),
    "degree": "U shown",
    "degree_predicted": "U by the fit",
}


def _figures(pressures: Pressures) -> dict[str, Cells]:
    """Of the last reading."""
    piezometer, is_read = pressures.piezometer, len(pressures.t) > 0
    return {
        "name": piezometer.name,
        "read_from": piezometer.read_from,
        "under": pressures.under,
        "x": pressures.x,
        "depth": pressures.depth,
        "last_day": pressures.t[-1] if is_read else None,
        "excess": pressures.excess[-1] if is_read else None,
        "predicted": None if pressures.predicted is None else pressures.predicted[-1],
        "degree": pressures.degree,
        "degree_predicted": pressures.degree_predicted,
        "in_fit": pressures.in_fit,
        "error": pressures.error and pressures.error.words,
    }


def _read_as(pressures: Pressures) -> str:
    piezometer = pressures.piezometer
    if pressures.error:
        return ""
    if piezometer.is_excess:
        return "excess"
    return {"pressure": "total pressure", "head": "head over the tip"}.get(piezometer.form, "level")


def add_piezometers(report: Report, site: Monitored) -> None:
    rows = report.results["piezometers"] = list(map(_figures, site.piezometers))
    if not rows:
        return
    section = report.section("Piezometers", "Piezometers") if site.plates else report.front
    heads = _COLUMNS if site.grounds else _COLUMNS | {"degree": "U, estimated"}
    table = {head: [row[key] for row in rows] for key, head in heads.items()}
    for head in (heads["degree"], heads["degree_predicted"]):
        table[head] = np.round(np.array(table[head], dtype=float), 2).tolist()
    table["read as"] = list(map(_read_as, site.piezometers))
    if site.grounds:
        table["in the fit"] = ["yes" if row["in_fit"] else "no" for row in rows]
        section.text(
            "The excess u is over the pressure at rest, less γw times the tip's own settlement. "
            "U = (Δσ − u)/(Δσ + vacuum), with Δσ the load that now acts at the tip."
        )

    report.summary += ["", section.listing(table)]
    section.charts(
        *(
            standard_charts.pore_pressure(x.piezometer.name, x.t, x.excess, x.predicted, x.designed)
            for x in site.piezometers[:_DRAWN]
        )
    )
