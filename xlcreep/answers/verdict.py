"""Whether a design meets its limits, by the coupled solution, and why."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from xlcreep.answers.estimates import Reliance, reliance
from xlcreep.answers.limits import Limits
from xlcreep.answers.settlement import LEAST_MOVEMENT, returning_creep
from xlcreep.answers.stability import Stability
from xlcreep.inputs.case import Case
from xlcreep.methods.design.service import Movement, movement, sinking
from xlcreep.methods.design.top import far_field, off_the_section, wide_load
from xlcreep.methods.monitoring.observation.decision import Question
from xlcreep.methods.settlement.comparison import trapped_water
from xlcreep.methods.settlement.coupled.solution import coupled
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, critical, gathered, note, of_severity, reason, warning
from xlcreep.model.subjects import StageLabel
from xlcreep.words.measures import LENGTH, MOVEMENT, PERCENT
from xlcreep.words.phrases import Day, Words, join, say, written

Result = Literal["meets", "fails", "provisional"]
OPENINGS = {
    "meets": "The design MEETS",
    "fails": "The design FAILS",
    "provisional": "The design is PROVISIONAL",
}
ESTIMATED = "The results are PROVISIONAL"  # where no limit is given
_WORTH_CHECKING = 0.1  # of the limit: a smaller allowance is a note, and a smaller error is none
_LOOSE_SLOPE = 0.05  # no pavement or tank may tilt so far, so a percentage was meant


@dataclass(frozen=True)
class Verdict:
    """`result` is None where no limit is given. The `words` are made from the `reasons`."""

    result: Result | None
    words: Words
    reasons: Sequence[Finding] = ()

    @property
    def sentence(self) -> str:
        """In SI."""
        return written(self.words)


NO_VERDICT = Verdict(None, "")


def verdict_from(
    reasons: Sequence[Finding], findings: Sequence[Finding], on_estimates: bool = False
) -> Verdict:
    """From each limit, met or broken. Anything critical among the findings makes it provisional.

    If it rests `on_estimates`, its first words say so, whatever it is.
    """
    if broken := of_severity(reasons, "failed"):
        opening = OPENINGS["fails"] + ", provisionally, on estimated soil" * on_estimates
        return Verdict("fails", say("{}: {}.", opening, in_one_sentence(broken)), broken)
    figures = in_one_sentence(reasons) or "it cannot be judged"
    if doubts := of_severity(gathered(findings), "critical"):
        cause = "estimated soil" if on_estimates else "a critical finding"
        words = say("{} on {}: {}.", OPENINGS["provisional"], cause, figures)
        return Verdict("provisional", words, [*reasons, *doubts])
    limits = "limits" if len(reasons) > 1 else "limit"
    return Verdict("meets", say("{} its {}: {}.", OPENINGS["meets"], limits, figures), reasons)


def in_one_sentence(reasons: Iterable[Finding]) -> Words:
    return join((each.words for each in reasons), ", and ")


def no_verdict(says_why: bool, on_estimates: bool) -> Verdict:
    """For a job with no limit."""
    estimated = f"{ESTIMATED}, since they rest on estimated soil." * on_estimates
    return Verdict(
        None, join([estimated, "No limit is given, so there is no verdict." * says_why], " ")
    )


def _reasons(case: Case, limits: Limits, moved: Movement) -> Iterator[Finding]:
    """The settlement and the change of slope, each against its limit."""
    if limit := limits.settlement:
        settles, allowed = MOVEMENT.against(moved.settlement, limit, 3)
        size = settles + limits.place(moved.x)
        if moved.day < limits.service.end and min(moved.heave, moved.settlement) >= LEAST_MOVEMENT:
            size += say(" by {}", Day(moved.day, case.calendar.origin))
        if moved.immediate >= LEAST_MOVEMENT:
            size += " with its immediate settlement"
        what = say("in service it settles {}, against {} allowed", size, allowed)
        yield reason("settlement", moved.settlement <= limit, what, moved.settlement / limit)
    if limit := limits.slope:
        change, allowed = PERCENT.against(100 * moved.slope, 100 * limit, 2)
        what = say(
            "its slope changes by {}, against {} allowed",
            change + limits.place(moved.slope_x),
            allowed,
        )
        yield reason("slope", moved.slope <= limit, what, moved.slope / limit)


def _returning_creep(limits: Limits, moved: Movement) -> Iterator[Finding]:
    worst, limit = max(moved.allowances), limits.settlement
    largest = max(moved.allowances, key=lambda each: (each.creep, each.x))
    if limit and moved.settlement <= limit < worst.total:
        total = MOVEMENT.against(worst.total, limit, 3)[0] + limits.place(worst.x)
        what = say("{}. That makes {}, past the limit", returning_creep(worst.creep), total)
        yield critical("creep_passes_limit", what, size=worst.total / limit)
    elif largest.creep >= LEAST_MOVEMENT:
        allowance = returning_creep(largest.creep) + limits.place(largest.x)
        matters = largest.creep > _WORTH_CHECKING * (limit or moved.settlement)
        yield (warning if matters else note)("creep_returns", allowance, size=largest.creep)


def _doubts(case: Case, limits: Limits, moved: Movement) -> Iterator[Finding]:
    """What else bears on a limit on settlement."""
    service, limit = limits.service, limits.settlement
    if not limit:
        return
    yield from Question(service.end - service.opening, limit).doubts
    if moved.heave > limit:
        yield warning(
            "heave",
            say(
                "the ground heaves {:.3f} in service, which no limit judges",
                MOVEMENT.of(moved.heave),
            ),
            size=moved.heave,
        )
    if moved.settlement <= limit:
        worst = coupled(replace(service.site, x=moved.x), case.method)
        yield from trapped_water(worst, service.days)
        usual, finer = (sinking(x.settlement(service.days)).max() for x in (worst, worst.finer))
        error = abs(float(finer - usual))
        if error > _WORTH_CHECKING * limit and moved.settlement + 2 * error > limit:
            yield critical(
                "solve_too_coarse",
                say(
                    "a finer solve moves the settlement in service by {:.3f}",
                    MOVEMENT.of(error),
                ),
                size=error / limit,
            )


def _not_judged(case: Case, limits: Limits, moved: Movement) -> Iterator[Finding]:
    """Ground that the default leaves out, and that the engineer may have meant."""
    site, end, limit = case.site, limits.service.end, limits.settlement
    for stage in off_the_section(site, end) if limits.given else ():
        what = say("the section at y = {} misses this load, so it is not judged", LENGTH.of(site.y))
        cure = "set the option y to cross it, or say where the limit applies by from_x and to_x"
        yield critical("load_off_the_section", what, cure, about=StageLabel(stage))
    others: dict[Words, float] = {say("the point x = {}", LENGTH.of(site.x)): site.x}
    if wide_load(site, end) > 0:
        others["the wide load, away from the others,"] = far_field(site)[1]
    for where, x in others.items():
        if limit and not limits.covers(x):
            settles = movement(limits.service, case.method, [np.array([x])]).settlement
            if settles > max(limit, moved.settlement):
                yield warning(
                    "settles_outside_the_limit",
                    say(
                        "{} settles {:.3f} in service, but lies outside where the limit applies",
                        where,
                        MOVEMENT.of(settles),
                    ),
                    "from_x and to_x can take it in",
                    size=settles,
                )


def in_service(case: Case, limits: Limits) -> tuple[Movement | None, list[Finding]]:
    moved, findings = None, []
    if (limits.slope or 0) > _LOOSE_SLOPE:
        what = f"slope_limit is a fraction, so it allows {limits.slope:.0%}"
        findings.append(critical("loose_slope_limit", what, "for 1 in 200, write 0.005 or 0.5%"))
    try:
        moved = limits.moved(case.method)
        findings += [*_returning_creep(limits, moved), *_doubts(case, limits, moved)]
        findings += _not_judged(case, limits, moved) if limits.by_default else []
    except InputError as error:
        lost = say("the settlement in service cannot be confirmed: {}", error.problem)
        findings.append(critical("settlement_not_solved", lost))
    return moved, list(map(case.as_typed, findings))


class Judgement(NamedTuple):
    """A verdict, the movement behind it, its own findings, and how far it rests on estimates."""

    verdict: Verdict
    moved: Movement | None
    findings: list[Finding]
    reliance: Reliance


def judge(
    case: Case, limits: Limits | None, stability: Stability, others: Sequence[Finding]
) -> Judgement:
    """The `others` count as well as its own findings."""
    moved, findings = in_service(case, limits) if limits else (None, [])
    relied = reliance(case.site, case.method, limits, moved)
    findings = [*relied.findings, *findings, *stability.findings]
    if stability.fails or (limits and limits.given):
        reasons = list(_reasons(case, limits, moved)) if limits and moved else []
        verdict = verdict_from(reasons + stability.reasons, [*others, *findings], relied.is_real)
    else:
        verdict = no_verdict(limits is not None, relied.is_real)
    return Judgement(verdict, moved, findings, relied)
