"""The report's account of where a design's numbers came from."""

from dataclasses import replace

from xlcreep.answers.design import Design
from xlcreep.answers.estimates import Sourced, parameter_heading, sourced, taken_from
from xlcreep.model.provenance import TakenFrom
from xlcreep.model.site import Site
from xlcreep.reports.document import Figure, Report, Section, Table, as_figure
from xlcreep.templates.sources import SHADES
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import Words, join, say


def _files(site: Site) -> str:
    return "; ".join(dict.fromkeys(x.file for x in taken_from(site) if x))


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


def _layer_title(site: Site, number: int, place: TakenFrom | None) -> Words:
    title = join([f"Layer {number}", site.profile.layers[number - 1].name], ": ")
    if place is None or place.depths is None:
        return title
    return title + say(" ({}, {})", LENGTH.between(*place.depths), place.soil)


def _source_row(section: Section, row: Sourced) -> list[Figure]:
    heading = parameter_heading(row.parameter)
    value = say("{:.4g}", heading.measure.of(row.value).bare)
    cells = [as_figure(section.written(x)) for x in (heading, value, row.source, row.how)]
    cells[2] = replace(cells[2], shade=SHADES.get(row.source, ""))
    return cells


def add_sources(report: Report, design: Design) -> None:
    site = design.case.site
    rows, places = sourced(site), taken_from(site)
    report.results["sources"] = [row._asdict() for row in rows]
    report.results["estimated_share"] = design.reliance.share
    if not rows:
        return
    said = f"The soil is from {_files(site)}."
    report.tell(said, "note")
    section = report.section("Sources", "Where each number came from")
    section.text(
        f"{said} A measured number is from tests in that layer, and a calibrated one is fitted to "
        "instruments. A correlated one is an estimate from other measurements, and an assumed one "
        "a typical value. A typed one is the engineer's own; any spread that it has under Range is "
        "as it stands there."
    )
    for number in dict.fromkeys(row.layer for row in rows):
        section.heading(
            _layer_title(site, number, places[number - 1]) if number else "The water table"
        )
        body = [_source_row(section, row) for row in rows if row.layer == number]
        section.parts.append(Table(("parameter", "value", "source", "how"), body, prose=True))
