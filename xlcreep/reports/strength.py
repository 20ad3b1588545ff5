"""The report's section on stability: the circle, the factor in time, safe lifts and strength."""

from dataclasses import replace

import numpy as np

from xlcreep.answers import strength_tables as tables
from xlcreep.answers.stability import HOW_PACED, WHAT_IT_IS_NOT, Stability
from xlcreep.cells.grid import Cells
from xlcreep.methods.strength.bearing import rounded_down
from xlcreep.methods.strength.safety import Slip
from xlcreep.methods.strength.undrained import is_estimated
from xlcreep.model.arrays import spread_over
from xlcreep.model.profile import layer_at
from xlcreep.model.site import Site
from xlcreep.model.soil import PHI, SU_EXPONENT, SU_RATIO
from xlcreep.reports.document import Drawing, Report, Section, Shape
from xlcreep.reports.drawing import site_drawing
from xlcreep.sheets.charts import Chart
from xlcreep.templates import standard_charts
from xlcreep.words.measures import LENGTH, STRESS
from xlcreep.words.phrases import say

_PLACES = 9  # across the section, in the table of strength
_LIFTS = 8  # that a chart or a table has room for


def _drawing(site: Site, slip: Slip) -> Drawing:
    """With the loads that have begun by that day."""
    begun = [x for x in site.stages if x.start < slip.day or (x.start == slip.day and not x.ramp)]
    x, level = slip.circle.arc()
    drawing = site_drawing(replace(site, stages=begun), x)
    circle = Shape(x, level, "slip", f"F = {rounded_down(slip.factor)}")
    return Drawing(f"The critical circle on day {slip.day:.0f}", [*drawing.shapes, circle])


def _method(section: Section, site: Site) -> None:
    section.equation(
        "su = S·σ′·(σmax/σ′)^m,   F = R·∫ strength ds / |∫ q(x)·(x − xc) dx|",
        "s_u = S sigma' (sigma_max / sigma')^m, quad "
        'F = (R integral "strength" dif s) / abs(integral q(x) (x - x_c) dif x)',
    )
    section.text(
        "σ′ is from the coupled solution under each point of the arc (Ladd 1991). A typed su takes "
        "the place of the first value, and the gain is added to it. A drained layer has σ′·tan φ. "
        f"Unless typed, S is {SU_RATIO:g}, m is {SU_EXPONENT:g} and φ is {PHI:g}°. Under a "
        "rectangle or a circle, F is 1 + 0.2·B/L times that of a strip."
    )
    layers = enumerate(site.profile.layers, 1)
    if estimated := [str(n) for n, layer in layers if is_estimated(layer)]:
        section.text(
            f"The strength of layer {' and '.join(estimated)} is an estimate, on those defaults."
        )


def _factor_chart(stability: Stability) -> Chart:
    days, factors = (np.array(column) for column in tables.history_columns(stability).values())
    return standard_charts.safety(days, factors, np.full(len(days), stability.required))


def _lifts(section: Section, stability: Stability) -> list[dict[str, Cells]]:
    section.heading("How fast may it go up?")
    section.text(HOW_PACED, "note")
    lifts = tables.lift_columns(stability)
    section.listing(lifts)
    keys = ("start", "size", "unit", "factor", "earliest", "greatest")
    rows = zip(*list(lifts.values())[1:], strict=True)
    return [dict(zip(keys, row, strict=False)) for row in rows]


def _strengths(section: Section, stability: Stability, site: Site) -> dict[str, Cells]:
    x, depths = tables.strength_places(site, _PLACES), tables.strength_depths(site)
    su = tables.strength_before_lifts(stability, site, x, depths)
    shown = spread_over(len(su), _LIFTS)
    middle = len(x) // 2
    named = [(f"Lift {i + 1}", su[i, middle]) for i in shown]
    chart = standard_charts.strengths(depths, named)
    section.charts(
        _factor_chart(stability),
        replace(chart, title=say("{}, at {:zg}", chart.title, LENGTH.of(x[middle]))),
    )
    section.heading("Undrained strength before each lift, for a slope-stability program")
    section.text(
        "Levels are from the original ground. Drained layers are left out: use their φ.", "note"
    )
    layer = layer_at(site.profile, depths)
    clay = ~np.array([site.profile.layers[i].drained for i in layer], dtype=bool)
    section.listing(
        {
            LENGTH.heading("x"): np.repeat(x, clay.sum()),
            LENGTH.heading("level"): np.tile(-depths[clay], len(x)),
            "layer": np.tile(layer[clay] + 1, len(x)),
            **{STRESS.heading(f"su before lift {i + 1}"): su[i][:, clay].ravel() for i in shown},
        }
    )
    return {"x": x, "depth": depths, "before_lifts": su}


def add_strength(report: Report, stability: Stability) -> None:
    report.results["strength"] = None
    if not (slip := stability.slip):
        return
    site, circle = tables.section_of(stability, slip), slip.circle
    section = report.section("Strength", "Will the ground bear it?")
    section.text(WHAT_IT_IS_NOT)
    section.drawings(_drawing(site, slip))
    section.pairs(tables.slip_rows(slip))
    _method(section, site)
    if stability.lifts:
        by_lift = {"lifts": _lifts(section, stability), **_strengths(section, stability, site)}
    else:  # a cut in wide fill has an edge, and no lift
        by_lift = {"lifts": []}
        section.charts(_factor_chart(stability))
    report.results["strength"] = {
        "factor": slip.factor,
        "day": slip.day,
        "estimated": stability.is_estimate,
        "circle": {"x": circle.x, "height": circle.height, "radius": circle.radius},
        "t": [x.day for x in stability.history],
        "factors": [x.factor for x in stability.history],
        **by_lift,
    }
