"""The decision on one plate from its calibrated ground, and on the section between the plates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlcreep.answers.in_service import in_service
from xlcreep.answers.limits import limits_of
from xlcreep.answers.settlement import LEAST_MOVEMENT, returning_creep
from xlcreep.inputs.case import Case
from xlcreep.methods.design.service import sinking
from xlcreep.methods.monitoring.observation.decision import Decision, verdict_on
from xlcreep.methods.monitoring.site_fit.ground import Ground
from xlcreep.methods.monitoring.site_fit.removal import InService
from xlcreep.methods.monitoring.site_fit.schedule import Schedule
from xlcreep.methods.monitoring.site_fit.trials import GroundTrial
from xlcreep.model.criteria import Criteria
from xlcreep.model.errors import or_raise
from xlcreep.model.findings import Finding, critical, note, warning
from xlcreep.words.measures import MOVEMENT
from xlcreep.words.phrases import say

# The code of the finding that keeps each check from passing.
BETWEEN_THE_PLATES = {"settlement": "settles_between_plates", "slope": "slope_between_plates"}
# As shares of a plate's whole movement.
_WORTH_A_WARNING = 0.015  # a wander
_POOR_FIT = 0.03  # a misfit, which must also be well past the scatter
_PAST_THE_SCATTER = 2.0
_FAR_FROM_THE_SITE = 2.0  # times the usual departure


def fit_findings(ground: Ground) -> Iterator[Finding]:
    movement, misfit = float(np.ptp(ground.station.gauges[0].record.s)), float(ground.misfit.std())
    cure = "check the loads, their dates and the layers against what was built"
    is_unfinished = misfit > _PAST_THE_SCATTER * np.hypot(ground.scatter, ground.wander)
    if is_unfinished or misfit > max(_POOR_FIT * movement, _PAST_THE_SCATTER * ground.scatter):
        what = say("no soil in this design fits the readings to within {:.3f}", MOVEMENT.of(misfit))
        yield critical("no_soil_fits", what, f"{cure}, and the readings' unit", size=misfit)
    elif ground.wander:
        words = say(
            "the readings wander from the fit by {:.3f}, so the band is widened",
            MOVEMENT.of(misfit),
        )
        is_plain_to_see = misfit > _PAST_THE_SCATTER * ground.scatter
        matters = is_plain_to_see and ground.wander > _WORTH_A_WARNING * movement
        yield (warning if matters else note)(
            "readings_wander", words, cure * bool(matters), size=misfit
        )
    if ground.looseness > _FAR_FROM_THE_SITE:
        yield warning(
            "ground_stands_out",
            "its ground is far from the design's and the other plates'",
            "check its place",
            size=ground.looseness,
        )


def decide_on(settles: InService, limit: float, trusted: bool) -> tuple[Decision, list[Finding]]:
    """As for a design, the allowance for creep that returns can leave a pass provisional."""
    schedule, (low, high), findings = settles.schedule, settles.band, []
    creep = settles.ground.best.allowance
    if settles.best <= limit < settles.best + creep:
        what = say("{}, which takes it past the limit", returning_creep(creep))
        findings.append(critical("creep_passes_limit", what, size=settles.best + creep))
    earliest = settles.earliest(limit)
    verdict = verdict_on(settles.best, high, limit, trusted)
    return Decision(schedule.removal, settles.best, low, high, verdict, earliest), findings


def between_the_plates(
    case: Case, asked: Criteria, schedule: Schedule, plates: Sequence[tuple[str, InService]]
) -> list[Finding]:
    """Plates that pass say nothing of the edge of a crest. So the ground that does worst at the
    design's worst place is judged wherever the limits apply, with its plate's band."""
    site = replace(case.site, stages=schedule.stages)
    asked = replace(asked, opening=schedule.opening, end=schedule.end)
    limits = limits_of(site, asked)
    assert limits and limits.settlement
    worst_site, days = replace(site, x=limits.moved(case.method).x), limits.service.days
    solver = plates[0][1].ground.solver
    outcomes = solver.solve(
        [GroundTrial(worst_site, x.ground.mean, schedule.end) for _, x in plates]
    )
    margins = [settles.band[1] - settles.best for _, settles in plates]
    there = [sinking(or_raise(outcome).curve(days)).max() for outcome in outcomes]
    worst = int(np.argmax(np.add(there, margins)))
    name, settles = plates[worst]
    on_its_ground = replace(case, site=solver.site_on(settles.ground.mean, site))
    limits = replace(limits, service=replace(limits.service, site=on_its_ground.site))
    moved, findings = in_service(on_its_ground, limits)
    if moved is None:
        return findings
    high = moved.settlement + margins[worst]
    if high > (limits.settlement or np.inf) + LEAST_MOVEMENT:
        findings.append(
            critical(
                BETWEEN_THE_PLATES["settlement"],
                say(
                    "the ground of {name} would settle {settlement:.3f} in service{where}, and up "
                    "to "
                    "{high:.3f}, where the limit also applies",
                    name=name,
                    settlement=MOVEMENT.of(moved.settlement),
                    where=limits.place(moved.x),
                    high=MOVEMENT.of(high),
                ),
            )
        )
    if limits.slope and moved.slope > limits.slope:
        findings.append(
            critical(
                BETWEEN_THE_PLATES["slope"],
                say(
                    "on the ground of {name} the slope would change by {slope:.2%}{where}, "
                    "against {allowed:g}% allowed",
                    name=name,
                    slope=moved.slope,
                    where=limits.place(moved.slope_x),
                    allowed=100 * limits.slope,
                ),
            )
        )
    return findings
