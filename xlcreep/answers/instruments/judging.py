"""The decision on one plate from its calibrated ground, and on the section between the plates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlcreep.answers.limits import limits_of
from xlcreep.answers.settlement import LEAST_MOVEMENT, returning_creep
from xlcreep.answers.verdict import in_service
from xlcreep.inputs.case import Case
from xlcreep.inputs.design_criteria import Criteria
from xlcreep.methods.design.service import sinking
from xlcreep.methods.monitoring.observation.decision import Decision, verdict_on
from xlcreep.methods.monitoring.site_fit.ground import Ground
from xlcreep.methods.monitoring.site_fit.removal import InService
from xlcreep.methods.monitoring.site_fit.schedule import Schedule
from xlcreep.methods.monitoring.site_fit.trials import GroundTrial
from xlcreep.methods.settlement.batch import or_raise
from xlcreep.model.findings import Finding, critical, note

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
        yield critical(
            f"no soil in this design fits the readings to within {misfit:.3f} m; {cure}, and the "
            "readings' unit"
        )
    elif ground.wander:
        words = f"the readings wander from the fit by {misfit:.3f} m, so the band is widened"
        is_plain_to_see = misfit > _PAST_THE_SCATTER * ground.scatter
        matters = is_plain_to_see and ground.wander > _WORTH_A_WARNING * movement
        yield Finding(f"{words}; {cure}") if matters else note(words)
    if ground.looseness > _FAR_FROM_THE_SITE:
        yield Finding("its ground is far from the design's and the other plates'; check its place")


def decide_on(settles: InService, limit: float, trusted: bool) -> tuple[Decision, list[Finding]]:
    """As for a design, the allowance for creep that returns can leave a pass provisional."""
    schedule, (low, high), findings = settles.schedule, settles.band, []
    creep = settles.ground.best.allowance
    if settles.best <= limit < settles.best + creep:
        findings.append(critical(f"{returning_creep(creep)}, which takes it past the limit"))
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
                f"the ground of {name} would settle {moved.settlement:.3f} m in service"
                f"{limits.place(moved.x)}, and up to {high:.3f} m, where the limit also applies"
            )
        )
    if limits.slope and moved.slope > limits.slope:
        findings.append(
            critical(
                f"on the ground of {name} the slope would change by {moved.slope:.2%}"
                f"{limits.place(moved.slope_x)}, against {100 * limits.slope:g}% allowed"
            )
        )
    return findings
