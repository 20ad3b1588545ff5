"""A route as it is typed: each chainage's own verdict, the grades between them, and the whole."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlcreep.answers.design import Design, solved_ahead
from xlcreep.answers.verdict import ESTIMATED, Result, Verdict, beside_limit
from xlcreep.inputs.case import Case
from xlcreep.inputs.design_criteria import Criteria
from xlcreep.inputs.route import Chainage, Route
from xlcreep.methods.creep.eps import grades
from xlcreep.methods.design.earthwork import Earthwork, Quantities, thicknesses
from xlcreep.methods.settlement.batch import attempt, or_raise
from xlcreep.methods.strength.bearing import REQUIRED, rounded_down
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, critical, warnings
from xlcreep.model.limits import LIMITS
from xlcreep.model.memory import remembered_each
from xlcreep.model.progress import tell_progress

OPENINGS = {
    "meets": "The route MEETS",
    "fails": "The route FAILS",
    "provisional": "The route is PROVISIONAL",
}
ON_ESTIMATES = "estimates carry a real share of the settlement"
# What keeps a route from meeting its limits, by a chainage's verdict.
_STATES: dict[str | None, str] = {
    "fails": "it fails",
    "provisional": "it is not confirmed",
    "error": "it cannot be checked",
    None: "there is no limit",
}
_KEPT = 4 * LIMITS["chainages"]  # jobs, so that an edit works out only what it changes
_AT_ONCE = 10  # chainages, whose solved columns take up to about 100 MB
_LOOSE_GRADE = 0.05  # no road may change its grade so far, so a percentage was meant
_NAMED = 6  # chainages in one sentence


@dataclass(frozen=True)
class JudgedWork:
    """One chainage, judged as a layered design is. `thickness` is of the fill and its surcharge.

    It is `on_estimates` if they carry a real share, which its `findings` leave to the route to say.
    It has `doubts` if a critical finding is open that another treatment might close.
    """

    work: Earthwork
    thickness: float
    verdict: Verdict
    in_service: float
    safety: float
    safety_is_estimate: bool
    findings: Sequence[Finding]
    doubts: bool
    on_estimates: bool

    @property
    def will_do(self) -> bool:
        """As far as any treatment could make it: estimated soil stays provisional."""
        return self.verdict.result != "fails" and not self.doubts

    @property
    def is_unstable(self) -> bool:
        return self.safety < (self.work.scheme.safety or REQUIRED)

    @property
    def cost(self) -> float:
        return self.work.cost(self.thickness)

    @property
    def quantities(self) -> Quantities:
        return self.work.quantities(self.thickness)


def as_a_design(case: Case, work: Earthwork, thickness: float) -> tuple[Case, Criteria]:
    """Just what the layered template would hold."""
    service, scheme = work.service(thickness), work.scheme
    asked = Criteria(
        "EVP", service.opening, service.end, scheme.limit, safety=scheme.safety or REQUIRED
    )
    return replace(case, site=service.site), asked


@remembered_each(_KEPT)
def thickness_of(works: Sequence[Earthwork]) -> list[float | InputError]:
    return thicknesses(works)


class _Job(NamedTuple):
    """`places` names the case's rows, which its findings quote and its own equality leaves out."""

    case: Case
    work: Earthwork
    places: tuple[str, ...]


def _section(job: _Job, thickness: float | InputError) -> JudgedWork:
    thickness = or_raise(thickness)
    design = Design(*as_a_design(job.case, job.work, thickness))
    bearing = design.stability.bearing
    return JudgedWork(
        job.work,
        thickness,
        design.verdict,
        design.moved.settlement if design.moved else np.nan,
        bearing.worst.factor if bearing else np.nan,
        design.stability.is_estimate,
        [x for x in design.findings if x not in design.reliance.findings],
        design.has_doubts,
        design.reliance.is_real,
    )


@remembered_each(_KEPT)
def _judged(jobs: Sequence[_Job]) -> list[JudgedWork | InputError]:
    found: list[JudgedWork | InputError] = []
    fills = thickness_of([job.work for job in jobs])
    for first in range(0, len(jobs), _AT_ONCE):
        tell_progress("checking", first, len(jobs))
        some = list(zip(jobs, fills, strict=True))[first : first + _AT_ONCE]
        sound = (attempt(as_a_design, *job[:2], x) for job, x in some if isinstance(x, float))
        kept = solved_ahead([x for x in sound if isinstance(x, tuple)])
        found += [attempt(_section, *each) for each in some]
        kept.clear()
    return found


def sections_of(jobs: Iterable[tuple[Case, Earthwork]]) -> list[JudgedWork | InputError]:
    keys = [_Job(case, work, tuple(row.place for row in case.rows)) for case, work in jobs]
    distinct = list(dict.fromkeys(keys))
    found = dict(zip(distinct, _judged(distinct), strict=True))
    return [found[key] for key in keys]


class Grade(NamedTuple):
    """The change of grade in service between two chainages, by their indices."""

    before: int
    after: int
    change: float
    limit: float | None

    @property
    def too_steep(self) -> bool:
        return self.limit is not None and self.change > self.limit


def grades_along(places: Sequence[Chainage], sections: Sequence[JudgedWork | None]) -> list[Grade]:
    """Between neighbours that both have a settlement. The tighter of their limits holds."""
    located = sorted((x.position, i) for i, x in enumerate(places) if x.position is not None)
    found = []
    for (first, i), (second, j) in pairwise(located):
        pair = [x for x in (sections[i], sections[j]) if x and np.isfinite(x.in_service)]
        if len(pair) == 2:
            (change,) = grades(np.array([first, second]), np.array([x.in_service for x in pair]))
            limits = filter(None, (x.work.scheme.grade_limit for x in pair))
            found.append(Grade(i, j, float(change), min(limits, default=None)))
    return found


@dataclass(frozen=True)
class RouteLine:
    """A row of the route's table. With no `section`, the `reasons` hold the error.

    `grade` is from the chainage before. `extent` is the length or the area that it stands for.
    """

    place: Chainage
    section: JudgedWork | None
    result: Result | None
    reasons: Sequence[str]
    grade: Grade | None
    extent: float | None

    @property
    def word(self) -> str | None:
        return self.result if self.section else "error"


def extents(places: Sequence[Chainage]) -> list[float | None]:
    """As typed; or for an embankment, half way to each neighbour."""
    along = sorted(x.position for x in places if x.position is not None)
    found = []
    for place in places:
        extent = place.extent
        if extent is None and place.position is not None and len(along) > 1:
            i = along.index(place.position)
            between = (along[min(i + 1, len(along) - 1)] - along[max(i - 1, 0)]) / 2
            extent = between if place.work and place.work.scheme.width else None
        found.append(extent)
    return found


def _grade_in_words(places: Sequence[Chainage], grade: Grade) -> str:
    limit = 100 * (grade.limit or 0.0)
    between = f"from {places[grade.before].name} to {places[grade.after].name}"
    size = beside_limit(100 * grade.change, limit, 2)
    return f"the grade changes by {size}% {between}, against {limit:g}% allowed"


def lines_of(
    places: Sequence[Chainage], found: Sequence[JudgedWork | InputError]
) -> list[RouteLine]:
    """A grade that is too steep fails the chainages at both its ends."""
    sections = [x if isinstance(x, JudgedWork) else None for x in found]
    along, lines = grades_along(places, sections), []
    for i, (place, section, extent) in enumerate(
        zip(places, sections, extents(places), strict=True)
    ):
        if section is None:
            lines.append(RouteLine(place, None, None, [str(found[i])], None, extent))
            continue
        result, reasons = section.verdict.result, list(section.verdict.reasons)
        if steep := [_grade_in_words(places, x) for x in along if x.too_steep and i in x[:2]]:
            result, reasons = "fails", steep + (reasons if result == "fails" else [])
        grade = next((x for x in along if x.after == i), None)
        lines.append(RouteLine(place, section, result, reasons, grade, extent))
    return lines


def named(lines: Sequence[RouteLine]) -> str:
    names = [x.place.name for x in lines]
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more


@dataclass(frozen=True)
class CheckedRoute:
    route: Route
    lines: Sequence[RouteLine]

    @property
    def findings(self) -> list[Finding]:
        has_drains = any(x.section and x.section.work.scheme.drain_spacing for x in self.lines)
        of_the_whole = [*warnings(self.route.doubts(has_drains)), *self._of_grades()]
        return [*of_the_whole, *self._of_totals(), *self._of_chainages()]

    @property
    def _on_estimates(self) -> list[RouteLine]:
        return [x for x in self.lines if x.section and x.section.on_estimates]

    def _of_grades(self) -> Iterator[Finding]:
        sections = [x.section for x in self.lines if x.section]
        loosest = max((x.work.scheme.grade_limit or 0.0 for x in sections), default=0.0)
        if loosest > _LOOSE_GRADE:
            words = f"grade_limit is a fraction, so it allows {loosest:.0%}"
            yield critical(f"{words}; for 1 in 250, write 0.004 or 0.4%")
        if not loosest or len(sections) < 2:
            return
        zones = [x for x in self.lines if x.section and x.place.position is None]
        if len(zones) == len(sections):
            yield Finding("grade_limit is not checked: it needs chainages that are numbers")
        elif zones:
            yield critical(
                f"the grade is not checked at {named(zones)}: give a chainage in figures"
            )

    def _of_totals(self) -> Iterator[Finding]:
        left_out = [x for x in self.lines if x.section and not x.extent]
        if left_out and any(x.extent for x in self.lines):
            yield Finding(f"the totals leave out {named(left_out)}: give a length or an area")

    def _of_chainages(self) -> Iterator[Finding]:
        """One about a layer's row is said once, and not for each chainage that has that hole."""
        if estimated := self._on_estimates:
            where = "everywhere" if len(estimated) == len(self.lines) else f"at {named(estimated)}"
            yield critical(
                f"{ON_ESTIMATES} {where}. Test that soil, or type your own values over them"
            )
        for line in self.lines:
            if line.section is None:
                yield critical(f"it is not checked: {line.reasons[0]}", line.place.label)
                continue
            for finding in line.section.findings:
                is_of_a_layer = finding.about and not finding.about.startswith("the ")
                # Without the layers that each names, those of many chainages become one.
                words = finding.text.partition("; measure ")[0]
                own = replace(finding, words=words, about=line.place.label)
                yield finding if is_of_a_layer else own

    @property
    def verdict(self) -> Verdict:
        """It meets its limits only if every chainage has one, is checked, and meets it."""
        lines = self.lines
        by_word = {word: [x for x in lines if x.word == word] for word in _STATES}
        reasons = [f"{_STATES[word]} at {named(own)}" for word, own in by_word.items() if own]
        reasons += [x.words for x in self._of_grades() if x.severity == "critical"]
        on_estimates = " on estimated soil" if self._on_estimates else ""
        if failing := by_word["fails"]:
            opening = OPENINGS["fails"] + (on_estimates and f", provisionally,{on_estimates},")
            count = f"{len(failing)} of {len(lines)} places ({named(failing)})"
            first = f"At {failing[0].place.label}, {failing[0].reasons[0]}."
            return Verdict(
                "fails", f"{'; '.join([f'{opening} at {count}', *reasons[1:]])}. {first}", reasons
            )
        if len(by_word[None]) == len(lines):
            estimated = on_estimates and f"{ESTIMATED}, since they rest on estimated soil. "
            return Verdict(None, f"{estimated}No limit is given, so there is no verdict.")
        if reasons:
            opening = OPENINGS["provisional"] + on_estimates
            return Verdict("provisional", f"{opening}: {'; '.join(reasons)}.", reasons)
        reasons = list(self._margins())
        count = f"its limits at all {len(lines)} places" if len(lines) > 1 else "its limits"
        return Verdict("meets", f"{OPENINGS['meets']} {count}: {', and '.join(reasons)}.", reasons)

    def _margins(self) -> Iterator[str]:
        sections = [x.section for x in self.lines if x.section]
        used = max(x.in_service / (x.work.scheme.limit or np.inf) for x in sections)
        yield f"in service it settles at most {used:.0%} of what is allowed"
        if checked := [x for x in sections if np.isfinite(x.safety)]:
            least = min(checked, key=lambda x: x.safety)
            estimated = "estimated at " * least.safety_is_estimate
            yield f"its least factor of safety is {estimated}{rounded_down(least.safety)}"
        if changes := [x.grade.change for x in self.lines if x.grade and x.grade.limit]:
            yield f"its grade changes by at most {max(changes):.2%}"


def check_route(route: Route) -> CheckedRoute:
    places = route.chainages
    sections = iter(sections_of((x.case, x.work) for x in places if x.case and x.work))
    found = [next(sections) if x.work else InputError(x.error) for x in places]
    return CheckedRoute(route, lines_of(places, found))
