"""A route's tables, as its formulas, its report and its JSON all give them.

Saved workbooks rely on the order of these columns.
"""

from collections.abc import Sequence

import numpy as np

from xlcreep.answers.route import RouteLine
from xlcreep.answers.route_verdict import ON_ESTIMATES
from xlcreep.answers.treatments import DesignedRoute
from xlcreep.cells.grid import Cells
from xlcreep.model.findings import gathered
from xlcreep.words.measures import AREA, DURATION, LENGTH, MOVEMENT, NUMBER, VOLUME, per
from xlcreep.words.phrases import Words, join, say
from xlcreep.words.quantities import Heading

# The key of each figure, and its heading. Quantities and costs are for each metre along an
# embankment, or each m² of a wide fill.
HEADS = {
    "chainage": LENGTH.unmarked("chainage"),
    "fill": LENGTH.heading("fill"),
    "settled": MOVEMENT.heading("settled"),
    "in_service": MOVEMENT.heading("in_service"),
    "safety": "safety",
    "cost": "cost",
    "verdict": "verdict",
    "limit": MOVEMENT.heading("limit"),
    "grade": "grade",
    "hole": "hole",
    "ground": LENGTH.heading("ground"),
    "level": LENGTH.heading("level"),
    "surcharge": LENGTH.heading("surcharge", "up"),
    "drain_spacing": LENGTH.heading("drain_spacing", "down"),
    "drain_depth": LENGTH.heading("drain_depth"),
    "opening": DURATION.heading("opening"),
    "fill_volume": VOLUME.heading("fill_volume"),
    "lost_volume": VOLUME.heading("lost_volume"),
    "surcharge_volume": VOLUME.heading("surcharge_volume"),
    "drains": LENGTH.heading("drains"),
    "extent": "extent",
    "note": "note",
}
DESIGN_KEYS = ["chainage", "drain_spacing", "surcharge", "cost", "stretch", "fill", "in_service"]
DESIGN_KEYS += ["safety", "verdict", "obstacle", "note"]
# The figures that add up along a route, each with the heading of its total.
SUMMED = {
    "fill_volume": VOLUME.heading("Fill that stays"),
    "lost_volume": VOLUME.heading("Of it, lost by settling"),
    "surcharge_volume": VOLUME.heading("Surcharge"),
    "drains": LENGTH.heading("Drains"),
    "cost": NUMBER.heading("Cost"),
}


def _in_si_alone(key: str, total: Heading) -> str:
    """Over embankments and wide fills together, a column has no one factor to another unit."""
    return f"{key} ({total.measure.si.symbol}, for each m or m²)"


def headings_for(lines: Sequence[RouteLine]) -> dict[str, str]:
    """`HEADS`, which also say what the quantities are for, where that is the same for every row."""
    kinds = {x.section.work.scheme.width is None for x in lines if x.section}
    if len(kinds) != 1:
        return HEADS | {
            key: _in_si_alone(key, x) for key, x in SUMMED.items() if x.measure != NUMBER
        }
    extent = AREA if kinds.pop() else LENGTH
    for_each = {key: per(total.measure, extent).heading(key) for key, total in SUMMED.items()}
    return HEADS | for_each | {"extent": extent.heading("extent")}


def _note(line: RouteLine) -> Words:
    """Why it does not simply meet its limits; or else what to check before signing."""
    section = line.section
    if section is None or line.result == "fails":
        return join(line.why, "; ")
    doubts = [x.words for x in gathered(section.findings) if x.severity != "note"]
    return join([ON_ESTIMATES * section.on_estimates, *doubts], "; ")


def figures(line: RouteLine) -> dict[str, Cells]:
    place, section = line.place, line.section
    found: dict[str, Cells] = dict.fromkeys(HEADS)
    found["chainage"] = place.name if place.position is None else place.position
    found |= {"verdict": line.word, "hole": place.hole or None, "note": _note(line) or None}
    found |= {"ground": place.ground, "level": place.level, "extent": line.extent}
    if section is None:
        return found
    work, scheme, needs = section.work, section.work.scheme, section.quantities
    found |= {"fill": section.thickness, "settled": round(work.settled(section.thickness), 6)}
    found |= {"in_service": section.in_service, "limit": scheme.limit, "safety": section.safety}
    found |= {"grade": line.grade and line.grade.change, "opening": work.opening(section.thickness)}
    found |= {"surcharge": scheme.surcharge, "drain_spacing": scheme.drain_spacing or None}
    found |= {"drain_depth": scheme.drain_depth if scheme.drain_spacing else None}
    found |= {"fill_volume": needs.fill, "lost_volume": needs.lost, "drains": needs.drains}
    return found | {"surcharge_volume": needs.surcharge, "cost": section.cost}


def design_figures(designed: DesignedRoute) -> list[dict[str, Cells]]:
    numbers = {id(x): n for n, stretch in enumerate(designed.stretches, 1) for x in stretch.lines}
    rows = []
    for line, obstacle in zip(designed.lines, designed.obstacles, strict=True):
        row = figures(line) | {"stretch": numbers[id(line)], "obstacle": obstacle and obstacle.word}
        if obstacle and obstacle.word != "error":
            row |= {
                "verdict": "nothing will do",
                "note": say("{}: {}", obstacle.word, obstacle.words),
            }
        rows.append(row)
    return rows


def totals(lines: Sequence[RouteLine]) -> dict[str, float]:
    """Over the chainages that have figures and an extent; NaN if none has."""
    rows = [figures(line) for line in lines if line.section and line.extent]
    return {
        key: sum(row[key] * row["extent"] for row in rows) if rows else np.nan for key in SUMMED
    }
