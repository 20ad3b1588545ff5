"""The report's section: the trough, what follows from its shape, and the fill to place."""

from dataclasses import asdict

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.inputs.case import Case
from xlcreep.inputs.design_criteria import Criteria
from xlcreep.methods.design import Designer
from xlcreep.methods.section import SLOPE_LENGTH, fill_height, section_points
from xlcreep.methods.trough import trough, trough_shapes
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding
from xlcreep.model.profile import layer_bounds
from xlcreep.reports.document import Report
from xlcreep.templates import standard_charts
from xlcreep.templates.clay.section import SectionInputs


def add_section(
    report: Report, case: Case, asked: SectionInputs, criteria: Criteria, last: float
) -> None:
    site = case.site
    solver = case.able(asked.method)
    results: dict[str, Cells] = {"method": solver, "fill_to_add": None}
    report.results["section"] = results
    if asked.height is not None:
        try:
            if asked.day is None:
                raise InputError("the day is blank; expected when the top must stand there")
            extra = Designer(site, case.method, solver).fill(asked.height, asked.day)
            results["fill_to_add"] = extra
            report.summary.append(
                f"Fill to add to the last lift, for a top at {asked.height:g} m on day "
                f"{asked.day:g}: {round(extra, 2) + 0.0:.2f} m"
            )
            report.front.text(f"{report.summary[-1]}.")
        except InputError as error:
            report.warn(f"there is no fill for the design height: {error}")
    x, end = section_points(site, asked.x_from, asked.x_to), criteria.end or last
    period = (end if criteria.opening is None else criteria.opening, end)
    t = np.unique([*asked.times, criteria.opening or end, end])
    try:
        settled = trough(site, case.method, solver, t, x)
        in_all, after_opening = trough_shapes(site, case.method, solver, period, x)
    except InputError as error:
        report.warn(f"there is no trough: {error}")
        return
    fill, at = fill_height(site, x), dict(zip(t.tolist(), settled, strict=True))
    shapes = {"in_all": in_all}
    if criteria.opening is not None:
        later = at[end] - at.get(criteria.opening, 0.0)
        shapes["after_opening"] = after_opening
        loaded = np.where(fill > 0, later, -np.inf)
        here = np.interp(site.x, x, later)
        if criteria.limit is not None and here <= criteria.limit < loaded.max():
            report.findings.insert(
                0,
                Finding(
                    f"the limit is judged at x = {site.x:g} alone; at x = {x[loaded.argmax()]:.4g} "
                    f"the settlement in service is {loaded.max():.3f} m, which exceeds it"
                ),
            )
    results |= {"x": x, "fill": fill, "t": t, "settlement": settled}
    results |= {name: asdict(shape) for name, shape in shapes.items()}
    if not np.ptp(settled, axis=1).any():
        return

    section = report.section("Section", f"Across the section, by method {solver}")
    for name, shape in shapes.items():
        when = f"by day {end:g}" if name == "in_all" else "after the opening"
        section.heading(f"The trough {when}")
        section.pairs([(label.capitalize(), x) for label, x in shape.rows])
        report.summary.append(
            f"Across the section {when}: differential {shape.differential:.3f} m, steepest slope "
            f"{shape.slope:.1%} over {SLOPE_LENGTH:g} m, fill lost {shape.volume:.3g} m³ per m"
        )
    section.text(f"Each slope is the greatest over any {SLOPE_LENGTH:g} m.", "note")
    bounds = layer_bounds(site.profile)
    lines = np.tile([x[0], x[-1], x[0]], len(bounds)), -np.repeat(bounds, 3)
    water, named = (
        np.full(len(x), -site.profile.water_table),
        {f"day {day:g}": s for day, s in at.items()},
    )
    drawing = standard_charts.section(x, np.nan_to_num(fill), -at[end], lines, water)
    section.charts(drawing, standard_charts.troughs(x, list(named.items())))
    section.heading("Settlement across the section")
    section.listing({"x (m)": x, "fill (m)": fill, **{f"{day} (m)": s for day, s in named.items()}})
