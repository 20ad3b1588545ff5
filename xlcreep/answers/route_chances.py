"""The chance that a route's chainages, and its stretches, settle within their limits."""

import math
from collections.abc import Sequence
from dataclasses import replace

from xlcreep.answers.route import RouteLine
from xlcreep.inputs.route_spreads import RouteSpreads
from xlcreep.methods.design.uncertainty import Samples
from xlcreep.model.errors import InputError
from xlcreep.model.progress import tell_progress
from xlcreep.words.phrases import say


def _chance(line: RouteLine, spreads: RouteSpreads) -> float:
    section, case = line.section, line.place.case
    own = spreads.get(line.place.stands_on.casefold())
    if not (section and case and own and section.work.scheme.limit):
        return math.nan
    service = section.work.service(section.thickness)
    worst = replace(service.site, x=section.x)
    try:
        drawn = Samples(worst, case.method, "EVP", own)
        return drawn.in_service(service.days, section.work.scheme.limit)[1]
    except InputError as error:
        raise InputError(say("at {}, {}", line.place.label, error.words)) from None


def chances_at(lines: Sequence[RouteLine], spreads: RouteSpreads) -> list[float]:
    """At the place that settles most, with the fill as designed. NaN where a hole has no spread."""
    found: list[float] = []
    for line in lines:
        if spreads:
            tell_progress("sampling", len(found), len(lines))
        found.append(_chance(line, spreads))
    return found


def chance_of_all(lines: Sequence[RouteLine], chances: Sequence[float]) -> float:
    """Chainages on one hole share its luck. It is safe to take the holes as independent."""
    by_hole: dict[str, list[float]] = {}
    for line, chance in zip(lines, chances, strict=True):
        by_hole.setdefault(line.place.stands_on, []).append(chance)
    return math.nan if any(map(math.isnan, chances)) else math.prod(map(min, by_hole.values()))
