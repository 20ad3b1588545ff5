"""Whether the ground bears a job, and how far that rests on estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from xlcreep.methods.numerics.search import DoesNotApply
from xlcreep.methods.settlement.section import load_edges
from xlcreep.methods.strength.capacity import overlaps, stands_alone
from xlcreep.methods.strength.safety import (
    Slip,
    has_crust,
    history,
    least,
    resting_on_defaults,
    safe_from,
)
from xlcreep.methods.strength.sections import cuts_of, edged, raised
from xlcreep.methods.strength.undrained import is_estimated
from xlcreep.model.errors import InputError, attempt
from xlcreep.model.findings import Finding, warning
from xlcreep.model.loading import Stage
from xlcreep.model.profile import layer_bounds
from xlcreep.model.site import Site
from xlcreep.model.subjects import StageLabel
from xlcreep.words.phrases import Day, say

_REACH = 2.0  # depths of the profile, beyond a toe


@dataclass(frozen=True)
class Bearing:
    """The `worst` slip, and the layers on it whose strength is `estimated`.

    `failing` is a slip that falls short even so, if there is one. The `doubtful` loads are cuts
    that would need support, or that cannot be solved. `site` is what was checked.
    """

    site: Site
    required: float
    worst: Slip
    estimated: list[int]
    failing: Slip | None
    doubtful: Sequence[Stage] = ()

    @property
    def short(self) -> bool:
        return self.worst.factor < self.required


def _as_it_stands(site: Site, t0: float, required: float) -> Bearing:
    until = safe_from(site)
    worst = least(history(site, t0, False, until))
    estimated, failing = resting_on_defaults(site, worst), None
    if worst.factor < required and not all(map(is_estimated, site.profile.layers)):
        # A weaker slip through estimated soil must not hide one that is known to fall short.
        known = least(history(site, t0, True, until)) if estimated else worst
        unknown = set(resting_on_defaults(site, known)) - ({0} if has_crust(site) else set())
        if known.factor < required and not unknown:
            failing = known
    return Bearing(site, required, worst, estimated, failing)


def _is_on(stage: Stage, slip: Slip) -> bool:
    return stage.start <= slip.day and (slip.along_y or overlaps(stage, *slip.critical.extent))


def _is_near(stage: Stage, site: Site, others: Sequence[Stage]) -> bool:
    """Whether a slip under the others might come up at it."""
    edges = load_edges(replace(site, stages=others))
    beyond = _REACH * float(layer_bounds(site.profile)[-1])
    return overlaps(stage, edges[0] - beyond, edges[-1] + beyond)


def bearing_of(site: Site, t0: float, required: float) -> Bearing:
    """A cut that could not stand alone must have a support, so it alone never fails a design."""
    cuts = cuts_of(site)
    if cuts and not raised(site) and cuts == edged(site):
        raise DoesNotApply(say("{} is a cut, and how it is held is not known", StageLabel(cuts[0])))
    if not cuts:
        return _as_it_stands(site, t0, required)
    held = [cut for cut in cuts if not stands_alone(site, cut, required)]
    found = attempt(_as_it_stands, site, t0, required)
    if isinstance(found, InputError):  # as under a cut that is heavier than the soil it removes
        others = [stage for stage in site.stages if stage not in cuts]
        in_the_way = [cut for cut in cuts if _is_near(cut, site, others)]
    else:
        others = [stage for stage in site.stages if stage not in held]
        in_the_way = [x for x in held if found.short and _is_on(x, found.failing or found.worst)]
    if in_the_way or isinstance(found, InputError):
        found = _as_it_stands(replace(site, stages=others), t0, required)
    return replace(found, doubtful=in_the_way or held)


def objection(trial: Site, t0: float, required: float, typed: Site | None = None) -> str:
    """Why the ground rules out a search's answer; empty if it does not, or is not checked.

    An estimate rules it out only if the job as `typed` is given, and has the required factor.
    """
    try:
        found = bearing_of(trial, t0, required)
    except DoesNotApply:
        return ""
    against = f"against {required:g} required"
    if found.failing:
        return f"the factor of safety would fall to {rounded_down(found.failing.factor)}, {against}"
    if found.short and typed and not bearing_of(typed, t0, required).short:
        factor = rounded_down(found.worst.factor)
        return f"the estimated factor of safety would fall to {factor}, {against}"
    return ""


def rounded_down(factor: float) -> str:
    """So that 1.299 is not printed as 1.30."""
    return f"{int(100 * factor + 1e-9) / 100:.2f}"


def collapse_findings(site: Site, t0: float) -> Iterator[Finding]:
    """For a check of the inputs, which does not know what factor is required."""
    try:
        found = bearing_of(site, t0, 1.0)
    except InputError:  # the verdict says why
        return
    if found.short:
        slip, basis = found.failing or found.worst, "" if found.failing else "estimated "
        what = say(
            "the ground would fail on {day:.0f}: its {basis}factor of safety is {factor}",
            day=Day(slip.day),
            basis=basis,
            factor=rounded_down(slip.factor),
        )
        yield warning("collapse", what, size=-slip.factor)
