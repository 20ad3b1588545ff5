"""The report's range: the band of settlement, the chance of meeting the limit, and the ranking."""

import numpy as np

from xlcreep.cells.grid import Grid
from xlcreep.inputs.case import Case
from xlcreep.inputs.design_criteria import Criteria
from xlcreep.methods.uncertainty import MENDING
from xlcreep.model.arrays import Floats
from xlcreep.reports.document import Bars, Report
from xlcreep.templates.standard_charts import settlement_range
from xlcreep.udfs.ranges import samples_for, service_figures

_BARS = 10


def _chance(share: float) -> str:
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def add_range(report: Report, case: Case, spread: Grid, asked: Criteria, t: Floats) -> None:
    drawn, solver = samples_for(case, spread, asked)
    band, last = drawn.settlement(t), int(t.argmax())
    found = service_figures(drawn, asked, float(t[last]))
    low, median, high = band.T
    report.results["range"] = {
        "method": solver,
        "low": low,
        "median": median,
        "high": high,
        **found,
    }
    lines = [
        f"Range by {solver} on day {t[last]:,.6g}, 5% to 95%: {low[last]:.2f} to {high[last]:.2f} m"
    ]
    if np.isfinite(found["chance"]):
        lines.append(f"Chance of meeting the limit: {_chance(found['chance'])}")
    lines.append(f"The parameter that matters most: {found['ranking'][0]['parameter']}")
    report.summary += lines
    report.front.text(". ".join(lines) + ".")
    if drawn.mended or drawn.lost:
        report.warnings.append(
            f"of the range's {drawn.count} samples, {drawn.mended} were no possible soil and were "
            f"mended, and {drawn.lost} were left out"
        )

    section, order = report.section("Range", f"The range, by method {solver}"), t.argsort()
    section.text(
        f"Each parameter below is lognormal about its typed value, and independent of the others. "
        f"{drawn.count} quasi-random samples were solved; in them {MENDING}. The range does not "
        "allow for the method being wrong."
    )
    section.charts(settlement_range(t[order], list(band[order].T)))
    in_service = np.isfinite(found["post_construction"]).all()
    what = "settlement in service" if in_service else f"settlement on day {t[last]:g}"
    section.heading(f"What matters to the {what}")
    names, shares = zip(*(row.values() for row in found["ranking"]), strict=True)
    percents, covs = [round(100 * x) for x in shares], {x.label: x.cov for x in drawn.spreads}
    section.parts.append(Bars("Share of the variance (%)", names[:_BARS], percents[:_BARS]))
    section.listing({"parameter": names, "cov": [covs[x] for x in names], "share (%)": percents})
    section.pairs(
        [
            (f"In service, {n}% (m)", x)
            for n, x in zip((5, 50, 95), found["post_construction"], strict=True)
        ]
    )
    section.heading("Settlement")
    section.listing({"t (days)": t, "5% (m)": low, "50% (m)": median, "95% (m)": high})
