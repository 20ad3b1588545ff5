"""What an EPS design comes to, and its tables."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlcreep.answers.verdict import NO_VERDICT, Verdict, beside_limit, verdict_from
from xlcreep.cells.grid import Cells
from xlcreep.inputs.eps import read_approach, read_embankment, read_sections
from xlcreep.methods.creep import eps as zhou
from xlcreep.model.arrays import Floats
from xlcreep.model.eps import ApproachSection
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, warnings

SUMMARY_HEADER = ("Δh (m)", "p0 (kPa)", "pf (kPa)", "OLR", "s (m)", "μ", "[s] (m)")


def law_rows(OCR: Floats, Ca: Floats) -> list[tuple[str, Cells]]:
    law, quality = zhou.fit_creep_law(OCR, Ca)
    return [("a", law.a), ("b", law.b), ("c", law.c), ("R²", quality)]


def summary_row(x: zhou.EpsTrial) -> list[float]:
    return [x.eps, x.preload, x.load, x.overload_ratio, x.settlement, x.factor, x.corrected]


def sublayer_columns(approach: zhou.Approach, trial: zhou.EpsTrial) -> dict[str, Cells]:
    return {
        "Hi (m)": [x.thickness for x in approach.ground],
        "z (m)": trial.depth,
        "e0": [x.e0 for x in approach.ground],
        "σ0 (kPa)": trial.stress,
        "α": trial.influence,
        "OCR": trial.OCR,
        "Ca": trial.Ca,
        "s (m)": trial.creep,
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
        "chainage (m)": chainage,
        "Δh (m)": [trial and trial.eps for _, trial, _ in found],
        "OLR": [trial and trial.overload_ratio for _, trial, _ in found],
        "[s] (m)": settlement,
        "grade (‰)": [grade and 1000 * grade for grade in grades],
        "check": [
            None if grade is None else "OK" if grade <= limit + 1e-12 else "TOO STEEP"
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


def _clauses(
    chosen: zhou.EpsTrial, limit: float | None, along: dict[str, Cells]
) -> Iterator[tuple[bool, str]]:
    if limit is not None:
        met, size = chosen.corrected <= limit, beside_limit(chosen.corrected, limit)
        how = "is within" if met else "exceeds"
        yield (
            met,
            f"with {chosen.eps:g} m of EPS the settlement ({size} m) {how} the limit ({limit:g} m)",
        )
    grades = list(zip(along["chainage (m)"], along["grade (‰)"], along["check"], strict=True))[1:]
    for x, grade, check in grades:
        if check != "OK":
            yield (
                False,
                f"the grade changes by {grade:.1f}‰ before chainage {x:g} m, past its limit",
            )
    if grades and all(check == "OK" for _, _, check in grades):
        yield True, f"the grade changes by at most {max(grade for _, grade, _ in grades):.1f}‰"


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
            findings.append(Finding(str(error)))
    findings += warnings(approach.warnings(trials))
    along = section_columns(approach, places)
    clauses = list(_clauses(chosen, limit, along))
    verdict = verdict_from(clauses, findings) if clauses else NO_VERDICT
    return EpsDesign(approach, chosen, limit, least, along, verdict, findings)
