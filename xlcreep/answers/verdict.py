"""Whether a design meets its limits, by the coupled solution, and why."""

from collections.abc import Iterator, Sequence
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
from xlcreep.model.findings import Finding, critical, gathered, note, warnings
from xlcreep.model.loading import stage_label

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
    """`result` is None where no limit is given. The `reasons` for it are clauses."""

    result: Result | None
    sentence: str
    reasons: Sequence[str] = ()


NO_VERDICT = Verdict(None, "")


def verdict_from(clauses: Sequence[tuple[bool, str]], findings: Sequence[Finding]) -> Verdict:
    """From whether each limit is met, with its figures. Anything critical makes it provisional."""
    if broken := [words for met, words in clauses if not met]:
        return Verdict("fails", f"{OPENINGS['fails']}: {', and '.join(broken)}.", broken)
    reasons = [words for _, words in clauses]
    figures = ", and ".join(reasons) or "it cannot be judged"
    if doubts := [x.text for x in gathered(findings) if x.severity == "critical"]:
        sentence = f"{OPENINGS['provisional']} on a critical finding: {figures}."
        return Verdict("provisional", sentence, reasons + doubts)
    limits = "limits" if len(reasons) > 1 else "limit"
    return Verdict("meets", f"{OPENINGS['meets']} its {limits}: {figures}.", reasons)


def beside_limit(value: float, limit: float, places: int = 3) -> str:
    """A value with enough digits to show on which side of its limit it lies.

    >>> beside_limit(0.0672, 0.1), beside_limit(0.10003, 0.1)
    ('0.067', '0.10003')
    """
    while (round(value, places) > limit) != (value > limit):
        places += 1
    return f"{value:.{places}f}"


def _clauses(case: Case, limits: Limits, moved: Movement) -> Iterator[tuple[bool, str]]:
    if limit := limits.settlement:
        size = f"{beside_limit(moved.settlement, limit)} m{limits.place(moved.x)}"
        if moved.day < limits.service.end and min(moved.heave, moved.settlement) >= LEAST_MOVEMENT:
            size += f" by {case.calendar.when(moved.day)}"
        if moved.immediate >= LEAST_MOVEMENT:
            size += " with its immediate settlement"
        yield (
            moved.settlement <= limit,
            f"in service it settles {size}, against {limit:g} m allowed",
        )
    if limit := limits.slope:
        size = f"{beside_limit(100 * moved.slope, 100 * limit, 2)}%"
        size += limits.place(moved.slope_x)
        yield moved.slope <= limit, f"its slope changes by {size}, against {100 * limit:g}% allowed"


def _returning_creep(limits: Limits, moved: Movement) -> Iterator[Finding]:
    worst, limit = max(moved.allowances), limits.settlement
    largest = max(moved.allowances, key=lambda each: (each.creep, each.x))
    if limit and moved.settlement <= limit < worst.total:
        total = f"{beside_limit(worst.total, limit)} m{limits.place(worst.x)}"
        yield critical(f"{returning_creep(worst.creep)}. That makes {total}, past the limit")
    elif largest.creep >= LEAST_MOVEMENT:
        words = returning_creep(largest.creep) + limits.place(largest.x)
        matters = largest.creep > _WORTH_CHECKING * (limit or moved.settlement)
        yield Finding(words) if matters else note(words)


def _doubts(case: Case, limits: Limits, moved: Movement) -> Iterator[Finding]:
    """What else bears on a limit on settlement."""
    service, limit = limits.service, limits.settlement
    if not limit:
        return
    yield from warnings(Question(service.end - service.opening, limit).doubts)
    if moved.heave > limit:
        yield Finding(f"the ground heaves {moved.heave:.3f} m in service, which no limit judges")
    if moved.settlement <= limit:
        worst = coupled(replace(service.site, x=moved.x), case.method)
        yield from trapped_water(worst, service.days)
        usual, finer = (sinking(x.settlement(service.days)).max() for x in (worst, worst.finer))
        error = abs(float(finer - usual))
        if error > _WORTH_CHECKING * limit and moved.settlement + 2 * error > limit:
            yield critical(f"a finer solve moves the settlement in service by {error:.3f} m")


def _not_judged(case: Case, limits: Limits, moved: Movement) -> Iterator[Finding]:
    """Ground that the default leaves out, and that the engineer may have meant."""
    site, end, limit = case.site, limits.service.end, limits.settlement
    for stage in off_the_section(site, end) if limits.given else ():
        words = f"the section at y = {site.y:g} misses this load, so it is not judged"
        cure = "set the option y to cross it, or say where the limit applies by from_x and to_x"
        yield case.as_typed(critical(f"{words}; {cure}", stage_label(stage)))
    others = {f"the point x = {site.x:g}": site.x}
    if wide_load(site, end) > 0:
        others["the wide load, away from the others,"] = far_field(site)[1]
    for what, x in others.items():
        if limit and not limits.covers(x):
            settles = movement(limits.service, case.method, [np.array([x])]).settlement
            if settles > max(limit, moved.settlement):
                yield Finding(
                    f"{what} settles {settles:.3f} m in service, but lies outside where the limit "
                    "applies; from_x and to_x can take it in"
                )


def in_service(case: Case, limits: Limits) -> tuple[Movement | None, list[Finding]]:
    moved, findings = None, []
    if (limits.slope or 0) > _LOOSE_SLOPE:
        words = f"slope_limit is a fraction, so it allows {limits.slope:.0%}"
        findings.append(critical(f"{words}; for 1 in 200, write 0.005 or 0.5%"))
    try:
        moved = limits.moved(case.method)
        findings += [*_returning_creep(limits, moved), *_doubts(case, limits, moved)]
        findings += _not_judged(case, limits, moved) if limits.by_default else []
    except InputError as error:
        cause = case.calendar.dated(str(error).partition(";")[0])
        findings.append(critical(f"the settlement in service cannot be confirmed: {cause}"))
    return moved, findings


class Judgement(NamedTuple):
    """A verdict, the movement behind it, its own findings, and how far it rests on estimates."""

    verdict: Verdict
    moved: Movement | None
    findings: list[Finding]
    reliance: Reliance


def _on_estimates(verdict: Verdict) -> Verdict:
    """Whatever it says, its first words say that it is provisional."""
    if verdict.result is None:
        said = f"{ESTIMATED}, since they rest on estimated soil."
        return replace(verdict, sentence=f"{said} {verdict.sentence}".strip())
    if verdict.result == "fails":
        opening = f"{OPENINGS['fails']}, provisionally, on estimated soil"
        return replace(verdict, sentence=verdict.sentence.replace(OPENINGS["fails"], opening, 1))
    return replace(
        verdict, sentence=verdict.sentence.replace("a critical finding", "estimated soil", 1)
    )


def judge(
    case: Case, limits: Limits | None, stability: Stability, others: Sequence[Finding]
) -> Judgement:
    """The `others` count as well as its own findings."""
    moved, findings = in_service(case, limits) if limits else (None, [])
    relied = reliance(case.site, case.method, limits, moved)
    findings = [*relied.findings, *findings, *stability.findings]
    if stability.fails or (limits and limits.given):
        clauses = list(_clauses(case, limits, moved)) if limits and moved else []
        verdict = verdict_from(clauses + stability.clauses, [*others, *findings])
    else:
        no_limit = Verdict(None, "No limit is given, so there is no verdict.")
        verdict = no_limit if limits else NO_VERDICT
    return Judgement(_on_estimates(verdict) if relied.is_real else verdict, moved, findings, relied)
