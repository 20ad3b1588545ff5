"""A route as it is typed: each chainage's own verdict, the grades between them, and the whole."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlcreep.answers.checks import Check, Result, listed, not_checked, ran
from xlcreep.answers.design import Design, solved_ahead
from xlcreep.answers.estimates import TEST_IT
from xlcreep.answers.verdict import (
    Verdict,
    Weighed,
    in_one_sentence,
    no_verdict,
    verdict_of,
    weighed,
    with_acceptances,
)
from xlcreep.inputs.case import Case
from xlcreep.inputs.origins import Origins
from xlcreep.inputs.route import Chainage, Route
from xlcreep.methods.creep.eps import grades
from xlcreep.methods.design.earthwork import Earthwork, Quantities, thicknesses
from xlcreep.methods.settlement.batch import attempt, or_raise
from xlcreep.methods.strength.bearing import rounded_down
from xlcreep.model.criteria import LEAST_FACTOR, Criteria
from xlcreep.model.errors import InputError
from xlcreep.model.findings import (
    Finding,
    Severity,
    critical,
    for_want_of,
    of_severity,
    reason,
    warning,
    worst_of,
)
from xlcreep.model.limits import LIMITS
from xlcreep.model.memory import remembered_each
from xlcreep.model.progress import tell_progress
from xlcreep.model.subjects import LayerLabel
from xlcreep.words.measures import NUMBER, PERCENT
from xlcreep.words.phrases import Words, join, say

OPENINGS = {
    "meets": "The route MEETS",
    "fails": "The route FAILS",
    "provisional": "The route is PROVISIONAL",
}
ON_ESTIMATES = "estimates carry a real share of the settlement"
# What keeps a route from meeting its limits, by a chainage's verdict.
_STATES: dict[str | None, tuple[Severity, str, str]] = {
    "fails": ("failed", "chainage_fails", "it fails"),
    "provisional": ("critical", "chainage_provisional", "it is not confirmed"),
    "error": ("critical", "not_checked", "it cannot be checked"),
    None: ("critical", "no_limit", "there is no limit"),
}
_KEPT = 4 * LIMITS["chainages"]  # jobs, so that an edit works out only what it changes
_AT_ONCE = 10  # chainages, whose solved columns take up to about 100 MB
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
        return self.safety < (self.work.scheme.safety or LEAST_FACTOR)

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
        solver="EVP",
        opening=service.opening,
        end=service.end,
        limit=scheme.limit,
        safety=scheme.safety or LEAST_FACTOR,
        accepted=scheme.accepted,
    )
    return replace(case, site=service.site), asked


@remembered_each(_KEPT)
def thickness_of(works: Sequence[Earthwork]) -> list[float | InputError]:
    return thicknesses(works)


class _Job(NamedTuple):
    """Its case has no rows, so that what is remembered of it holds none."""

    case: Case
    work: Earthwork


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
        [x for x in design.findings if x.code != "estimated_soil"],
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


def _as_typed(judged: JudgedWork | InputError, case: Case) -> JudgedWork | InputError:
    if isinstance(judged, InputError):
        return case.origins.error(judged)
    reasons = list(map(case.as_typed, judged.verdict.reasons))
    checks = [replace(x, why=case.origins.words(x.why)) for x in judged.verdict.checks]
    verdict = replace(judged.verdict, reasons=reasons, checks=checks)
    return replace(judged, verdict=verdict, findings=list(map(case.as_typed, judged.findings)))


def sections_of(jobs: Iterable[tuple[Case, Earthwork]]) -> list[JudgedWork | InputError]:
    """Each chainage judged, with its messages in the rows that it now stands in."""
    jobs = list(jobs)
    keys = [_Job(replace(case, origins=Origins(case.calendar)), work) for case, work in jobs]
    distinct = list(dict.fromkeys(keys))
    found = dict(zip(distinct, _judged(distinct), strict=True))
    return [_as_typed(found[key], case) for key, (case, _) in zip(keys, jobs, strict=True)]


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
    """A row of the route's table. With no `section`, it has an `error`.

    `grade` is from the chainage before. `extent` is the length or the area that it stands for.
    """

    place: Chainage
    section: JudgedWork | None
    result: Result | None
    reasons: Sequence[Finding]
    grade: Grade | None
    extent: float | None
    error: InputError | None = None

    @property
    def word(self) -> str | None:
        return self.result if self.section else "error"

    @property
    def why(self) -> list[Words]:
        """Its error, or the reasons for its result."""
        return [self.error.words] if self.error else [each.words for each in self.reasons]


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


def _grade_reason(places: Sequence[Chainage], grade: Grade) -> Finding:
    assert grade.limit
    change, allowed = PERCENT.against(100 * grade.change, 100 * grade.limit, 2)
    what = say(
        "the grade changes by {change} from {before} to {after}, against {allowed} allowed",
        change=change,
        before=places[grade.before].name,
        after=places[grade.after].name,
        allowed=allowed,
    )
    return reason("grade", not grade.too_steep, what, grade.change / grade.limit)


def lines_of(
    places: Sequence[Chainage], found: Sequence[JudgedWork | InputError]
) -> list[RouteLine]:
    """A grade that is too steep fails the chainages at both its ends."""
    sections = [x if isinstance(x, JudgedWork) else None for x in found]
    along, lines = grades_along(places, sections), []
    for i, (place, section, extent) in enumerate(zip(places, found, extents(places), strict=True)):
        if isinstance(section, InputError):
            lines.append(RouteLine(place, None, None, [], None, extent, section))
            continue
        result, reasons = section.verdict.result, list(section.verdict.reasons)
        if steep := [_grade_reason(places, x) for x in along if x.too_steep and i in x[:2]]:
            result, reasons = "fails", steep + (reasons if result == "fails" else [])
        grade = next((x for x in along if x.after == i), None)
        lines.append(RouteLine(place, section, result, reasons, grade, extent))
    return lines


def named(lines: Sequence[RouteLine]) -> str:
    names = [x.place.name for x in lines]
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more


def _worst_failures(failing: Sequence[RouteLine]) -> Words:
    """A sentence for each kind of limit that is broken, from where it is broken most."""
    by_code: dict[str, list[Finding]] = {}
    for line in failing:
        for each in line.reasons:
            by_code.setdefault(each.code, []).append(each.of(line.place.label))
    worst = map(worst_of, by_code.values())
    return join((say("At {}, {}.", each.about, each.what) for each in worst), " ")


def _checks_at(line: RouteLine) -> Iterator[Check]:
    """A chainage's own, for the route to take the worst of each."""
    if line.error:
        lost = for_want_of(line.error, "not_checked", line.place.label)
        yield from (not_checked(name, lost) for name in ("settlement", "stability"))
        return
    assert line.section
    if not line.section.work.scheme.limit:
        yield not_checked("settlement", critical("no_limit", f"{line.place.label} has no limit"))
    for check in line.section.verdict.checks:
        is_raised = check.result != "not needed"
        yield replace(check, why=say("{}: {}", line.place.label, check.why)) if is_raised else check


@dataclass(frozen=True)
class CheckedRoute:
    route: Route
    lines: Sequence[RouteLine]

    @property
    def findings(self) -> list[Finding]:
        return [*self._weighed.findings, *self._weighed.idle]

    @cached_property
    def _weighed(self) -> Weighed:
        has_drains = any(x.section and x.section.work.scheme.drain_spacing for x in self.lines)
        of_the_whole = [*self.route.doubts(has_drains), *self._of_grades(), *self._of_totals()]
        checks = listed(
            [*self._grade_checks(), *(x for line in self.lines for x in _checks_at(line))]
        )
        return weighed(checks, [*of_the_whole, *self._of_chainages()], self.route.accepted)

    @property
    def _on_estimates(self) -> list[RouteLine]:
        return [x for x in self.lines if x.section and x.section.on_estimates]

    def _of_grades(self) -> Iterator[Finding]:
        limited = [x for x in self.lines if x.section and x.section.work.scheme.grade_limit]
        zones = [x for x in self.lines if x.section and x.place.position is None]
        if limited and zones and len(self.lines) > 1:
            what = f"the grade is not checked at {named(zones)}"
            yield critical(
                "grade_not_checked", what, "give chainages in figures, or no grade_limit"
            )

    def _grade_checks(self) -> Iterator[Check]:
        yield from (not_checked("slope", finding) for finding in self._of_grades())
        places = [line.place for line in self.lines]
        for grade in (x.grade for x in self.lines if x.grade):
            if grade.limit:
                figures = NUMBER.of(grade.change), NUMBER.of(grade.limit)
                yield ran("slope", _grade_reason(places, grade), *figures)

    def _of_totals(self) -> Iterator[Finding]:
        left_out = [x for x in self.lines if x.section and not x.extent]
        if left_out and any(x.extent for x in self.lines):
            yield warning(
                "totals_incomplete",
                f"the totals leave out {named(left_out)}",
                "give a length or an area",
            )

    def _of_chainages(self) -> Iterator[Finding]:
        """One about a layer's row is said once, and not for each chainage that has that hole."""
        if estimated := self._on_estimates:
            where = "everywhere" if len(estimated) == len(self.lines) else f"at {named(estimated)}"
            yield critical("estimated_soil", f"{ON_ESTIMATES} {where}", TEST_IT)
        for line in self.lines:
            if line.error:
                lost = for_want_of(line.error, "not_checked", "it is not checked", "critical")
                yield lost.of(line.place.label)
            for finding in line.section.findings if line.section else ():
                is_of_a_layer = isinstance(finding.about, LayerLabel)
                yield finding if is_of_a_layer else finding.of(line.place.label)

    @property
    def verdict(self) -> Verdict:
        lines, found = self.lines, self._weighed
        open_findings = of_severity(found.findings, "critical")
        on_estimates = any(x.code == "estimated_soil" for x in open_findings)
        if all(line.word is None for line in lines):
            return no_verdict(True, on_estimates, found.checks)
        if found.result == "meets":
            margins = list(self._margins())
            count = f"its limits at all {len(lines)} places" if len(lines) > 1 else "its limits"
            count += with_acceptances(found)
            words = say("{} {}: {}.", OPENINGS["meets"], count, in_one_sentence(margins))
            return verdict_of(found, words, margins)
        reasons = [*self._short_of_meeting(), *(x for x in open_findings if x in self._of_grades())]
        doubts = join((each.words for each in of_severity(reasons, "critical")), "; ")
        if found.result == "fails":
            failing = [line for line in lines if line.word == "fails"]
            opening = OPENINGS["fails"] + ", provisionally, on estimated soil," * on_estimates
            where = f"{opening} at {len(failing)} of {len(lines)} places ({named(failing)})"
            words = say("{}. {}", join([where, doubts], "; "), _worst_failures(failing))
            return verdict_of(found, words, reasons)
        opening = OPENINGS["provisional"] + " on estimated soil" * on_estimates
        return verdict_of(
            found, say("{}: {}.", opening, doubts or "a critical finding is open"), reasons
        )

    def _short_of_meeting(self) -> Iterator[Finding]:
        for word, (severity, code, state) in _STATES.items():
            if own := [line for line in self.lines if line.word == word]:
                yield Finding(severity, code, f"{state} at {named(own)}")

    def _margins(self) -> Iterator[Finding]:
        sections = [x.section for x in self.lines if x.section]
        shares = (x.in_service / (x.work.scheme.limit or np.inf) for x in sections)
        used = max(filter(np.isfinite, shares), default=0.0)
        what = f"in service it settles at most {used:.0%} of what is allowed"
        yield reason("settlement", True, what, used)
        if checked := [x for x in sections if np.isfinite(x.safety)]:
            least = min(checked, key=lambda x: x.safety)
            estimated = "estimated at " * least.safety_is_estimate
            what = f"its least factor of safety is {estimated}{rounded_down(least.safety)}"
            yield Finding("passed", "stability", what)
        if changes := [x.grade.change for x in self.lines if x.grade and x.grade.limit]:
            yield Finding("passed", "grade", f"its grade changes by at most {max(changes):.2%}")


def check_route(route: Route) -> CheckedRoute:
    places = route.chainages
    sections = iter(sections_of((x.case, x.work) for x in places if x.case and x.work))
    found = [x.error or next(sections) for x in places]
    return CheckedRoute(route, lines_of(places, found))
