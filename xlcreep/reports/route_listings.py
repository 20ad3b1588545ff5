"""A route's figures as a report's tables, a row to each chainage."""

from collections.abc import Sequence

import numpy as np

from xlcreep.answers.route import RouteLine
from xlcreep.answers.route_tables import SUMMED, headings_for, plan_in_words
from xlcreep.cells.grid import Cells
from xlcreep.reports.document import Section
from xlcreep.words.measures import DURATION, LENGTH, MOVEMENT, PERCENT
from xlcreep.words.quantities import Heading

CHECKS = ("fill", "settled", "in_service", "limit", "grade", "safety", "verdict")
_PLACES = dict.fromkeys(SUMMED, 2) | {"fill": 2, "settled": 3, "cost": 1}


def _in_words(key: str, heading: str) -> str:
    """A formula heads a column by its key, so that it can be pasted among the inputs."""
    if isinstance(heading, Heading) and heading.name == key:
        return heading.renamed(key.replace("_", " "))
    return heading


def _shown(key: str, value: Cells) -> Cells:
    if not isinstance(value, float) or np.isnan(value):
        return value
    if key == "safety":
        return int(100 * value + 1e-9) / 100
    return round(100 * value, 2) if key == "grade" else round(value, _PLACES.get(key, 9))


def _table(
    section: Section, heads: dict[str, str], rows: Sequence[dict[str, Cells]], keys: Sequence[str]
) -> None:
    """Without an item that no chainage takes."""
    heads = heads | {
        "chainage": "chainage",
        "grade": PERCENT.heading("grade"),
        "safety": "factor of safety",
        "settled": MOVEMENT.heading("settled by then"),
    }
    used = [key for key in keys if key not in SUMMED or any(row[key] for row in rows)]
    section.listing(
        {_in_words(key, heads[key]): [_shown(key, row[key]) for row in rows] for key in used}
    )


def by_chainage(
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


def treatment_by_chainage(section: Section, lines: Sequence[RouteLine]) -> None:
    built = [(line.place, line.section) for line in lines if line.section]
    days = [(x.work.filling(x.thickness), x.work.opening(x.thickness)) for _, x in built]
    section.listing(
        {
            "chainage": [place.name for place, _ in built],
            LENGTH.heading("ground"): [place.ground for place, _ in built],
            LENGTH.heading("level"): [place.level for place, _ in built],
            DURATION.heading("filled by"): [round(filled) for filled, _ in days],
            DURATION.heading("opening"): [round(opening) for _, opening in days],
            "treatment": [plan_in_words(x.work.plan) or "none" for _, x in built],
        },
        prose=True,
    )
