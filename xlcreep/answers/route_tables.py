"""A route's tables, as its formulas, its report and its JSON all give them.

Saved workbooks rely on the order of these columns.
"""

from collections.abc import Sequence

import numpy as np

from xlcreep.answers.route import ON_ESTIMATES, RouteLine
from xlcreep.answers.treatments import DesignedRoute
from xlcreep.cells.grid import Cells
from xlcreep.model.findings import gathered

# The key of each figure, and its heading. Quantities and costs are for each metre along an
# embankment, or each m² of a wide fill.
HEADS = {
    "chainage": "chainage",
    "fill": "fill (m)",
    "settled": "settled (m)",
    "in_service": "in_service (m)",
    "safety": "safety",
    "cost": "cost",
    "verdict": "verdict",
    "limit": "limit (m)",
    "grade": "grade",
    "hole": "hole",
    "ground": "ground (m)",
    "level": "level (m)",
    "surcharge": "surcharge (m)",
    "drain_spacing": "drain_spacing (m)",
    "drain_depth": "drain_depth (m)",
    "opening": "opening (days)",
    "fill_volume": "fill_volume (m³)",
    "lost_volume": "lost_volume (m³)",
    "surcharge_volume": "surcharge_volume (m³)",
    "drains": "drains (m)",
    "extent": "extent",
    "note": "note",
}
DESIGN_KEYS = ["chainage", "drain_spacing", "surcharge", "cost", "stretch", "fill", "in_service"]
DESIGN_KEYS += ["safety", "verdict", "obstacle", "note"]
# The figures that add up along a route, each with the words and the unit of its total.
SUMMED = {
    "fill_volume": ("Fill that stays", "m³"),
    "lost_volume": ("Of it, lost by settling", "m³"),
    "surcharge_volume": ("Surcharge", "m³"),
    "drains": ("Drains", "m"),
    "cost": ("Cost", ""),
}


def headings_for(lines: Sequence[RouteLine]) -> dict[str, str]:
    """`HEADS`, which also say what the quantities are for, where that is the same for every row."""
    kinds = {x.section.work.scheme.width is None for x in lines if x.section}
    if len(kinds) != 1:
        return HEADS | {
            key: f"{key} ({unit}, for each m or m²)" for key, (_, unit) in SUMMED.items() if unit
        }
    each = "m²" if kinds.pop() else "m"
    per = {key: f"{key} ({f'{unit} per {each}'.strip()})" for key, (_, unit) in SUMMED.items()}
    return HEADS | per | {"extent": f"extent ({each})"}


def _note(line: RouteLine) -> str:
    """Why it does not simply meet its limits; or else what to check before signing."""
    section = line.section
    if section is None or line.result == "fails":
        return "; ".join(line.reasons)
    doubts = [x.text for x in gathered(section.findings) if x.severity != "note"]
    return "; ".join([*[ON_ESTIMATES] * section.on_estimates, *doubts])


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
            row |= {"verdict": "nothing will do", "note": f"{obstacle.word}: {obstacle.why}"}
        rows.append(row)
    return rows


def totals(lines: Sequence[RouteLine]) -> dict[str, float]:
    """Over the chainages that have figures and an extent; NaN if none has."""
    rows = [figures(line) for line in lines if line.section and line.extent]
    return {
        key: sum(row[key] * row["extent"] for row in rows) if rows else np.nan for key in SUMMED
    }
