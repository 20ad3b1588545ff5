"""The report on a route: the long section and the verdict, each chainage, and the cheapest way."""

from collections.abc import Sequence

import numpy as np

from xlcreep.answers.route import RouteLine
from xlcreep.answers.route_tables import SUMMED, design_figures, figures, headings_for, totals
from xlcreep.answers.route_verdict import CheckedRoute, check_route, named
from xlcreep.answers.stability import WHAT_IT_IS_NOT
from xlcreep.answers.treatment_search import MOST_SURCHARGE, SPACING_STEP, SURCHARGE_STEP
from xlcreep.answers.treatments import DesignedRoute, Stretch, design_route
from xlcreep.answers.verdict import in_one_sentence
from xlcreep.cells.grid import Cells
from xlcreep.cells.named_values import read_options
from xlcreep.inputs.options import OPTIONS, read_site_options
from xlcreep.inputs.route import CHAINAGES, SCHEME, Route, read_route
from xlcreep.model.errors import InputError
from xlcreep.model.findings import note
from xlcreep.model.treatments.drains import CLOSEST_SPACING, WIDEST_SPACING
from xlcreep.reports.document import Report, Said, Section
from xlcreep.reports.inputs import add_layers, as_read, input_columns
from xlcreep.reports.long_section import long_section
from xlcreep.reports.sources import add_sources_in_brief
from xlcreep.reports.verdict import verdict_results
from xlcreep.reports.working import add_assumptions
from xlcreep.templates import route as layout
from xlcreep.words.measures import LENGTH, MOVEMENT, PERCENT
from xlcreep.words.phrases import Words, join, say
from xlcreep.words.quantities import Heading
from xlcreep.words.units import Units
from xlcreep.xlsx.saved import SavedWorkbook

_CHECKS = (
    "chainage",
    "hole",
    "fill",
    "settled",
    "in_service",
    "limit",
    "grade",
    "safety",
    "verdict",
)
_WORKS = ("chainage", "ground", "level", "surcharge", "drain_spacing", "drain_depth", "opening")
_QUANTITIES = (
    "chainage",
    "extent",
    "fill_volume",
    "lost_volume",
    "surcharge_volume",
    "drains",
    "cost",
)
_PLACES = {"fill": 2, "settled": 3, "opening": 0, "cost": 1}
_PLACES |= dict.fromkeys(_QUANTITIES[2:-1], 2)
_STRETCHES_IN_FRONT = 12
_METHOD = (
    "Filling starts on day 0 and rises at the scheme's rate. The fill is as thick as it must be "
    "for its top to stand the surcharge above the finished level when the wait ends. It is then "
    "trimmed to that level, and service starts. The surcharge carries on up the embankment's "
    "slopes, and drains run from toe to toe unless the options say where.",
    "Each chainage is judged as a layered design is, by the coupled solution: on its greatest "
    "settlement in service anywhere across its top, and on its least factor of safety. To follow "
    "one sublayer by sublayer, run xlcreep new layered --from this route, with --chainage.",
    "The change of grade is the difference of those settlements between neighbours, over their "
    "distance. One that is too great fails both.",
    say(
        "The search tries no drains, and spacings from {span} by {spacing_step}, with up to "
        "{most_surcharge} of surcharge by {surcharge_step}. Where a grade is then too steep, the "
        "end that settles more is treated further.",
        span=LENGTH.between(WIDEST_SPACING, CLOSEST_SPACING),
        spacing_step=LENGTH.of(SPACING_STEP),
        most_surcharge=LENGTH.of(MOST_SURCHARGE),
        surcharge_step=LENGTH.of(SURCHARGE_STEP),
    ),
)


def _listing(
    section: Section,
    lines: Sequence[RouteLine],
    rows: Sequence[dict[str, Cells]],
    keys: Sequence[str],
) -> None:
    """A table of those along an embankment, and one of wide fills if it has costs or quantities."""
    by_kind: dict[bool, list[int]] = {}
    for n, line in enumerate(lines):
        is_wide = bool(line.section and line.section.work.scheme.width is None)
        by_kind.setdefault(is_wide and "cost" in keys, []).append(n)
    for numbers in by_kind.values():
        named_rows = [rows[n] | {"chainage": lines[n].place.name} for n in numbers]
        _table(section, headings_for([lines[n] for n in numbers]), named_rows, keys)


def _in_words(key: str, heading: str) -> str:
    """A formula heads a column by its key, so that it can be pasted among the inputs."""
    if isinstance(heading, Heading) and heading.name == key:
        return heading.renamed(key.replace("_", " "))
    return heading


def _table(
    section: Section, heads: dict[str, str], rows: Sequence[dict[str, Cells]], keys: Sequence[str]
) -> None:
    def shown(key: str, value: Cells) -> Cells:
        if not isinstance(value, float) or np.isnan(value):
            return value
        if key == "safety":
            return int(100 * value + 1e-9) / 100
        return round(100 * value, 2) if key == "grade" else round(value, _PLACES.get(key, 9))

    heads = heads | {
        "chainage": "chainage",
        "grade": PERCENT.heading("grade"),
        "safety": "factor of safety",
        "settled": MOVEMENT.heading("settled by then"),
    }
    section.listing(
        {_in_words(key, heads[key]): [shown(key, row[key]) for row in rows] for key in keys}
    )


def _whole(value: float) -> str | None:
    return None if np.isnan(value) else f"{value:,.0f}"


def _quantities(report: Report, lines: Sequence[RouteLine]) -> None:
    in_all, counted = totals(lines), [x for x in lines if x.section and x.extent]
    report.results["totals"] = in_all
    if not counted:
        report.findings.append(
            note("no_totals", "there are no total quantities", "give each row a length or an area")
        )
        return
    left_out = [x for x in lines if not (x.section and x.extent)]
    report.front.heading("Quantities" + (f", without {named(left_out)}" if left_out else ""))
    for key, heading in SUMMED.items():
        if not np.isnan(in_all[key]):
            report.give(Said(heading, say("{:,.0f}", heading.measure.of(in_all[key]).bare)))


def _stretch(stretch: Stretch) -> dict[str, Cells]:
    first, last = stretch.lines[0], stretch.lines[-1]
    row = figures(first)
    found = {"from": row["chainage"], "to": figures(last)["chainage"]}
    found |= {key: row[key] for key in ("drain_spacing", "surcharge")}
    return found | {
        "cost": totals(stretch.lines)["cost"],
        "obstacle": stretch.obstacle and stretch.obstacle.word,
    }


def _treatment_in_words(row: dict[str, Cells]) -> Words:
    if row["obstacle"]:
        return (
            "not designed" if row["obstacle"] == "error" else f"nothing will do ({row['obstacle']})"
        )
    parts = (
        [say("drains at {}", LENGTH.of(row["drain_spacing"], "down"))]
        if row["drain_spacing"]
        else []
    )
    parts += [say("{} of surcharge", LENGTH.of(row["surcharge"], "up"))] if row["surcharge"] else []
    return join(parts, " and ") or "none is needed"


def _cheapest(report: Report, designed: DesignedRoute) -> None:
    rows, stretches = design_figures(designed), list(map(_stretch, designed.stretches))
    in_all, lacking = totals(designed.lines), [x for x in designed.lines if not x.section]
    report.results["design"] = {"chainages": rows, "stretches": stretches, "totals": in_all}
    said = f"The cheapest treatment is in {len(stretches)} stretch{'es' * (len(stretches) > 1)}"
    said += f", and costs {cost}" if (cost := _whole(in_all["cost"])) else ""
    said += f", without {named(lacking)}, where none is found" if lacking else ""
    if any(x.result == "provisional" for x in designed.lines):
        said += ". It is provisional"
    report.front.text(f"{said}.")
    section = report.section("Cheapest", "The cheapest treatment that meets every criterion")
    section.drawings(*long_section("With the cheapest treatment", designed.lines))
    names = [(x.lines[0].place.name, x.lines[-1].place.name) for x in designed.stretches]
    table: dict[str, Cells] = {"from": [x for x, _ in names], "to": [x for _, x in names]}
    table |= {"treatment": list(map(_treatment_in_words, stretches))}
    page = report.front if len(stretches) <= _STRETCHES_IN_FRONT else section
    listed = page.listing(table | {"cost": [_whole(x["cost"]) or "" for x in stretches]})
    report.summary += [f"{said}:", listed]
    for line, obstacle in zip(designed.lines, designed.obstacles, strict=True):
        if obstacle and not line.place.error:
            words = say(
                "At {place}, {kind} stands in the way: {why}.",
                place=line.place.label,
                kind=obstacle.word,
                why=obstacle.words,
            )
            section.text(words, "warning")
            report.summary.append(words)
    section.heading("By chainage")
    _listing(
        section,
        designed.lines,
        rows,
        ("chainage", "drain_spacing", "surcharge", *_CHECKS[2:], "cost"),
    )


def _chainages(report: Report, checked: CheckedRoute) -> None:
    rows = [figures(line) for line in checked.lines]
    report.results["chainages"] = [
        row | {"reasons": x.why} for row, x in zip(rows, checked.lines, strict=True)
    ]
    section = report.section("Chainages", "Each chainage, as it is typed")
    _listing(section, checked.lines, rows, _CHECKS)
    for line in (x for x in checked.lines if x.result == "fails"):
        section.text(say("At {}, {}.", line.place.label, in_one_sentence(line.reasons)), "bad")
    section.heading("Levels and treatment")
    _listing(section, checked.lines, rows, _WORKS)
    section.heading("Quantities")
    _listing(section, checked.lines, rows, _QUANTITIES)


def _inputs(report: Report, source: SavedWorkbook, route: Route) -> None:
    section = report.section("Inputs", "Inputs, as they were read")
    as_read(
        section,
        "The scheme",
        SCHEME.fields,
        read_options(source.grid("scheme"), SCHEME).values,
    )
    own = [x.overrules for x in route.chainages]
    listed = [x for x in CHAINAGES.fields if any(x.name in row for row in own)]
    if listed:
        section.heading("What the chainages overrule")
        columns = input_columns(listed, own)
        section.listing({"chainage": [x.name for x in route.chainages], **columns})
    as_read(
        section,
        "Options",
        OPTIONS.offered("route"),
        read_site_options(source.grid("options")).values,
    )
    first_with = {x.hole.casefold(): x for x in reversed(route.chainages) if x.case}
    for place in reversed(first_with.values()):
        assert place.case
        site = place.case.site
        add_layers(section, f"Hole {place.hole}" if place.hole else "Layers", site)
        add_sources_in_brief(section, site)


def route_report(source: SavedWorkbook, units: Units) -> Report:
    route = read_route(*map(source.grid, layout.TABLES))
    checked = check_route(route)
    if not any(x.section for x in checked.lines):
        raise InputError(join(list(dict.fromkeys(x.why[0] for x in checked.lines))[:5], "; "))
    report = Report("A route on soft ground", source.title(), checked.findings, units)
    report.verdict = checked.verdict
    sections = [x.section for x in checked.lines if x.section]
    worst = {
        "in_service": max((x.in_service for x in sections if x.in_service >= 0), default=None),
        "safety": min((x.safety for x in sections if x.safety >= 0), default=None),
    }
    report.results |= {"verdict": verdict_results(report.verdict, **worst), "design": None}
    report.front.drawings(*long_section("The long section, as it is typed", checked.lines))
    _quantities(report, checked.lines)
    _chainages(report, checked)
    if any(x.work.scheme.is_priced and x.work.scheme.limit for x in sections):
        _cheapest(report, design_route(route))
        report.findings += route.doubts(has_drains=True)
    _inputs(report, source, route)
    method = report.section("Method", "Method")
    for words in _METHOD:
        method.text(words)
    add_assumptions(
        report,
        "Each chainage is a section by itself, on the ground of one hole. Nothing is known of the "
        "ground between them, and a bridge's abutment is not in the load.",
        WHAT_IT_IS_NOT + " Under a wide fill it is not checked.",
        "Quantities take each section to hold half way to its neighbours, and the fill to sink "
        "as a whole by what its middle does.",
    )
    return report
