"""The report's account of where a design's numbers came from."""

from dataclasses import replace

from xlcreep.answers.design import Design
from xlcreep.answers.estimates import files_behind, sourced
from xlcreep.model.site import Site
from xlcreep.reports.document import Report, Section, Table, figure
from xlcreep.templates.sources import SHADES, with_unit


def _files(site: Site) -> str:
    return "; ".join(dict.fromkeys(x.rsplit(", ", 2)[0] for x in files_behind(site) if x))


def add_sources_in_brief(section: Section, site: Site) -> None:
    """A line for each layer of one hole among many."""
    rows = sourced(site)
    if not rows:
        return
    section.text(
        f"From {_files(site)}. The workbook's Tests sheet says how each number was found, and has "
        "any warnings on this hole's tests."
    )
    for number in dict.fromkeys(row.layer for row in rows):
        by_source: dict[str, list[str]] = {}
        for row in (x for x in rows if x.layer == number):
            by_source.setdefault(row.source, []).append(row.parameter.replace("_", " "))
        said = "; ".join(f"{', '.join(names)} {source}" for source, names in by_source.items())
        section.text(f"Layer {number}: {said}." if number else f"In this hole: {said}.")


def add_sources(report: Report, design: Design) -> None:
    site = design.case.site
    rows, places = sourced(site), files_behind(site)
    report.results["sources"] = [row._asdict() for row in rows]
    report.results["estimated_share"] = design.reliance.share
    if not rows:
        return
    said = f"The soil is from {_files(site)}."
    report.front.text(said, "note")
    report.summary.append(said)
    section = report.section("Sources", "Where each number came from")
    section.text(
        f"{said} A measured number is from tests in that layer, and a calibrated one is fitted to "
        "instruments. A correlated one is an estimate from other measurements, and an assumed one "
        "a typical value. A typed one is the engineer's own; any spread that it has under Range is "
        "as it stands there."
    )
    for number in dict.fromkeys(row.layer for row in rows):
        title = "The water table"
        if number:
            title = f"Layer {number}: {site.profile.layers[number - 1].name}".rstrip(": ")
            *file, depths, soil = ["", "", *places[number - 1].split(", ")]
            title += f" ({depths}, {soil})" if any(file) else ""
        section.heading(title)
        body = [
            [
                figure("", with_unit(row.parameter)),
                figure("", f"{row.value:.4g}"),
                replace(figure("", row.source), shade=SHADES.get(row.source, "")),
                figure("", row.how),
            ]
            for row in rows
            if row.layer == number
        ]
        section.parts.append(Table(("parameter", "value", "source", "how"), body, prose=True))
