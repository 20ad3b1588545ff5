"""What an EPS design comes to, and its tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xlcreep.answers.checks import Check, ran
from xlcreep.answers.verdict import NO_VERDICT, Verdict, design_verdict, weighed
from xlcreep.cells.grid import Cells
from xlcreep.inputs.eps import read_approach, read_embankment, read_sections
from xlcreep.methods.creep import eps as zhou
from xlcreep.model.arrays import Floats
from xlcreep.model.eps import ApproachSection
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, for_want_of, reason
from xlcreep.words.measures import LENGTH, MOVEMENT, NUMBER, PER_MILLE, STRESS
from xlcreep.words.phrases import say

SUMMARY_HEADER = (
    LENGTH.heading("Δh"),
    STRESS.heading("p0"),
    STRESS.heading("pf"),
    "OLR",
    MOVEMENT.heading("s"),
    "μ",
    MOVEMENT.heading("[s]"),
)


ALONG, CORRECTED, _GRADES = (
    LENGTH.heading("chainage"),
    MOVEMENT.heading("[s]"),
    PER_MILLE.heading("grade"),
)


def _is_too_steep(grade: float, limit: float) -> bool:
    return grade > limit + 1e-12


def law_rows(OCR: Floats, Ca: Floats) -> list[tuple[str, Cells]]:
    law, quality = zhou.fit_creep_law(OCR, Ca)
    return [("a", law.a), ("b", law.b), ("c", law.c), ("R²", quality)]


def summary_row(x: zhou.EpsTrial) -> list[float]:
    return [x.eps, x.preload, x.load, x.overload_ratio, x.settlement, x.factor, x.corrected]


def sublayer_columns(approach: zhou.Approach, trial: zhou.EpsTrial) -> dict[str, Cells]:
    return {
        LENGTH.heading("Hi"): [x.thickness for x in approach.ground],
        LENGTH.heading("z"): trial.depth,
        "e0": [x.e0 for x in approach.ground],
        STRESS.heading("σ0"): trial.stress,
        "α": trial.influence,
        "OCR": trial.OCR,
        "Ca": trial.Ca,
        MOVEMENT.heading("s"): trial.creep,
    }


def chosen_trial(approach: zhou.Approach, embankment: Cells) -> zhou.EpsTrial:
    given = read_embankment(embankment)
    thickness = given.need("eps", "the thickness of EPS")
    with given.blame():
        approach.embankment.check_eps(thickness)
    return approach.trial(thickness)


def section_columns(approach: zhou.Approach, sections: list[ApproachSection]) -> dict[str, Cells]:
    found = approach.along(sections)
    chainage, settlement = (
        np.array([x.chainage for x, _, _ in found]),
        np.array([s for _, _, s in found]),
    )
    grades = [None, *zhou.grades(chainage, settlement).tolist()][: len(found)]
    limit = approach.embankment.grade_limit
    return {
        "section": [x.name or None for x, _, _ in found],
        ALONG: chainage,
        LENGTH.heading("Δh"): [trial and trial.eps for _, trial, _ in found],
        "OLR": [trial and trial.overload_ratio for _, trial, _ in found],
        CORRECTED: settlement,
        _GRADES: [grade and 1000 * grade for grade in grades],
        "check": [
            None if grade is None else "TOO STEEP" if _is_too_steep(grade, limit) else "OK"
            for grade in grades
        ],
    }


@dataclass(frozen=True)
class EpsDesign:
    """`least` is the thickness that meets the `limit`, and `along` the table of sections."""

    approach: zhou.Approach
    chosen: zhou.EpsTrial
    limit: float | None
    least: float | None
    along: dict[str, Cells]
    verdict: Verdict
    findings: list[Finding]


def _reasons(
    chosen: zhou.EpsTrial, limit: float | None, along: dict[str, Cells], grade_limit: float
) -> Iterator[Finding]:
    """The corrected settlement and each change of grade, against their limits."""
    if limit is not None:
        is_met, (settles, allowed) = (
            chosen.corrected <= limit,
            MOVEMENT.against(chosen.corrected, limit, 3),
        )
        what = say(
            "with {eps} of EPS the settlement ({settles}) {how} the limit ({allowed})",
            eps=LENGTH.of(chosen.eps),
            settles=settles,
            how="is within" if is_met else "exceeds",
            allowed=allowed,
        )
        yield reason("settlement", is_met, what, chosen.corrected / limit if limit > 0 else np.inf)
    grades = list(zip(along[ALONG], along[_GRADES], strict=True))[1:]
    steep = [(x, grade) for x, grade in grades if _is_too_steep(grade / 1000, grade_limit)]
    for x, grade in sorted(steep, key=lambda pair: -pair[1]):
        what = say(
            "the grade changes by {:.1f}‰ before chainage {}, past its limit", grade, LENGTH.of(x)
        )
        yield reason("grade", False, what, grade / (1000 * grade_limit or 1.0))
    if grades and not steep:
        most = max(grade for _, grade in grades)
        yield reason(
            "grade",
            True,
            f"the grade changes by at most {most:.1f}‰",
            most / (1000 * grade_limit or 1.0),
        )


def _checks(
    reasons: Sequence[Finding],
    chosen: zhou.EpsTrial,
    limit: float | None,
    along: dict[str, Cells],
    grade_limit: float,
) -> Iterator[Check]:
    """These two alone: the method knows nothing of the ground's strength, or of floods."""
    worst = {x.code: x for x in reversed(reasons)}
    if limit is not None:
        yield ran(
            "settlement", worst["settlement"], MOVEMENT.of(chosen.corrected), MOVEMENT.of(limit)
        )
    if "grade" in worst:
        steepest = max(along[_GRADES][1:]) / 1000
        yield ran("slope", worst["grade"], NUMBER.of(steepest), NUMBER.of(grade_limit))


def eps_design(ground: Cells, embankment: Cells, tests: Cells, sections: Cells = None) -> EpsDesign:
    approach, places = read_approach(ground, embankment, tests), read_sections(sections)
    chosen = chosen_trial(approach, embankment)
    limit, least = read_embankment(embankment).values.get("limit"), None
    trials = [chosen, *(trial for _, trial, _ in approach.along(places) if trial)]
    findings = []
    if limit is not None:
        try:
            least = approach.least_thickness(limit)
            trials.append(approach.trial(least))
        except InputError as error:
            findings.append(for_want_of(error, "no_least_eps", ""))
    findings += approach.warnings(trials)
    along = section_columns(approach, places)
    reasons = list(_reasons(chosen, limit, along, approach.embankment.grade_limit))
    found = weighed(
        _checks(reasons, chosen, limit, along, approach.embankment.grade_limit), findings
    )
    verdict = design_verdict(found, reasons) if reasons else NO_VERDICT
    return EpsDesign(approach, chosen, limit, least, along, verdict, findings)
