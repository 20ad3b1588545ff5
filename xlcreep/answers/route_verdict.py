"""The verdict on a whole route, which takes the worst of each check along it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlcreep.answers.checks import Check, listed, not_checked, ran
from xlcreep.answers.estimates import TEST_IT
from xlcreep.answers.route import RouteLine, grade_reason, lines_of, sections_of
from xlcreep.answers.verdict import (
    Verdict,
    Weighed,
    in_one_sentence,
    no_verdict,
    verdict_of,
    weighed,
    with_acceptances,
)
from xlcreep.inputs.route import Route
from xlcreep.methods.strength.bearing import rounded_down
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
from xlcreep.model.subjects import LayerLabel
from xlcreep.words.measures import NUMBER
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
_NAMED = 6  # chainages in one sentence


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


def findings_along(lines: Sequence[RouteLine]) -> Iterator[Finding]:
    """One about a layer's row is said once, and not for each chainage that has that hole."""
    for line in lines:
        for finding in line.section.findings if line.section else ():
            is_of_a_layer = isinstance(finding.about, LayerLabel)
            yield finding if is_of_a_layer else finding.of(line.place.label)


def sizes_assumed(route: Route, lines: Sequence[RouteLine]) -> list[Finding]:
    """Those that these lines' plans need and that are not typed, each said once."""
    each = (route.assumed(x.place, x.section.work.plan) for x in lines if x.section)
    return list({finding.text: finding for own in each for finding in own}.values())


@dataclass(frozen=True)
class CheckedRoute:
    route: Route
    lines: Sequence[RouteLine]

    @property
    def findings(self) -> list[Finding]:
        return [*self._weighed.findings, *self._weighed.idle]

    @cached_property
    def _weighed(self) -> Weighed:
        of_the_whole = [*self.route.warnings, *sizes_assumed(self.route, self.lines)]
        of_the_whole += [*self._of_grades(), *self._of_totals()]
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
                yield ran("slope", grade_reason(places, grade), *figures)

    def _of_totals(self) -> Iterator[Finding]:
        left_out = [x for x in self.lines if x.section and not x.extent]
        if left_out and any(x.extent for x in self.lines):
            yield warning(
                "totals_incomplete",
                f"the totals leave out {named(left_out)}",
                "give a length or an area",
            )

    def _of_chainages(self) -> Iterator[Finding]:
        if estimated := self._on_estimates:
            where = "everywhere" if len(estimated) == len(self.lines) else f"at {named(estimated)}"
            yield critical("estimated_soil", f"{ON_ESTIMATES} {where}", TEST_IT)
        for line in self.lines:
            if line.error:
                lost = for_want_of(line.error, "not_checked", "it is not checked", "critical")
                yield lost.of(line.place.label)
            yield from findings_along([line])

    @property
    def verdict(self) -> Verdict:
        lines, found = self.lines, self._weighed
        on_estimates = found.is_on_estimates
        if all(line.word is None for line in lines):
            return no_verdict(True, on_estimates, found.checks)
        if found.result == "meets":
            margins = list(self._margins())
            judged = sum(line.word == "meets" for line in lines)
            places = f"all {judged}" if judged == len(lines) else f"{judged} of {len(lines)}"
            count = f"its limits at {places} places" if len(lines) > 1 else "its limits"
            count += with_acceptances(found)
            words = say("{} {}: {}.", OPENINGS["meets"], count, in_one_sentence(margins))
            return verdict_of(found, words, margins)
        grades_open = [x for x in self._of_grades() if x in found.findings]  # and not accepted
        reasons = [*self._short_of_meeting(), *grades_open]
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
