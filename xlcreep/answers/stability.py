"""Whether the ground bears a design: its part in the verdict, its findings, and its safe lifts."""

import math
from collections.abc import Iterator
from functools import cached_property

from xlcreep.inputs.case import Case
from xlcreep.methods.numerics.search import DoesNotApply
from xlcreep.methods.strength.bearing import Bearing, bearing_of, rounded_down
from xlcreep.methods.strength.lifts import Lift, Pace, lifts_of, pace_of
from xlcreep.methods.strength.safety import NO_EDGE, Slip, history
from xlcreep.methods.strength.sections import edged
from xlcreep.methods.strength.undrained import lacking
from xlcreep.model.errors import InputError
from xlcreep.model.findings import (
    Finding,
    Severity,
    as_warning,
    critical,
    for_want_of,
    gathered,
    note,
    of_severity,
    reason,
    warning,
)
from xlcreep.model.loading import pressure
from xlcreep.model.profile import layer_bounds
from xlcreep.model.soil import PHI, SU_EXPONENT, SU_RATIO
from xlcreep.model.subjects import LayerLabel
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import Day, Words, join, say
from xlcreep.words.quantities import Measure

WHAT_IT_IS_NOT = (
    "This is a check on the staging, and no slope-stability analysis. The loads are pressures on "
    "the original surface: the fill has no strength and no thrust, and there is no reinforcement. "
    "Only circles are tried, and a thin soft layer squeezes out sooner than any circle shows."
)
HOW_PACED = (
    "Each lift is tried alone, with those before it as typed. The earliest start keeps its size "
    "and its ramp. The greatest size keeps its typed start, its ramp and the width of its top."
)
_NO_STRENGTH = 1e-3  # stands in for a factor of zero
_AT_THE_BASE = 0.99
_CLOSE_CALL = 1.25  # times the required factor: an estimate is seldom surer than this


def whole_day(day: float) -> float:
    """Rounded to the safe side."""
    return float(math.ceil(day - 1e-6))


def buildable_size(size: float, measure: Measure) -> float:
    """To centimetres or whole kPa, on the safe side."""
    if measure == LENGTH:
        return math.floor(100 * size + 1e-6) / 100
    return float(math.floor(size + 1e-6))


class Stability:
    """With no `bearing`, the finding `unchecked` says why."""

    def __init__(self, case: Case, required: float) -> None:
        self.case, self.required = case, required
        self.bearing: Bearing | None = None
        self.unchecked: Finding | None = None
        if not edged(case.site):
            self.unchecked = note("no_edge", f"stability is not checked: {NO_EDGE}")
            return
        try:
            found = bearing_of(case.with_strength, case.method.t0, required)
            # Circles that keep above a layer can show a shortfall, but not that there is none.
            for why in [] if found.short else lacking(case.site.profile).values():
                raise DoesNotApply(why.problem, expected=why.expected)
            self.bearing = found
        except InputError as error:
            severity: Severity = "warning" if isinstance(error, DoesNotApply) else "critical"
            lost = for_want_of(error, "stability_not_checked", "stability is not checked", severity)
            self.unchecked = case.as_typed(lost)

    @property
    def fails(self) -> bool:
        return bool(self.bearing and self.bearing.failing)

    @property
    def slip(self) -> Slip | None:
        """The one that decides."""
        return (self.bearing.failing or self.bearing.worst) if self.bearing else None

    @property
    def is_estimate(self) -> bool:
        return bool(self.bearing and self.bearing.estimated and not self.fails)

    @property
    def history(self) -> list[Slip]:
        return history(self.case.site, self.case.method.t0) if self.bearing else []

    @property
    def reasons(self) -> list[Finding]:
        """For the verdict: the least factor against that required. An estimate fails nothing."""
        if not (slip := self.slip):
            return []
        what = say(
            "its least factor of safety is {estimated}{factor} on {day}, against {required:g} "
            "required",
            estimated="estimated at " * self.is_estimate,
            factor=rounded_down(slip.factor),
            day=Day(round(slip.day, 1), self.case.calendar.origin),
            required=self.required,
        )
        return [
            reason(
                "stability", not self.fails, what, self.required / max(slip.factor, _NO_STRENGTH)
            )
        ]

    @property
    def in_words(self) -> Words:
        """For a status line, which takes its colour from the first word."""
        if self.unchecked:
            return as_warning(self.unchecked).line
        doubts = of_severity(gathered(self.findings), "critical", "warning")
        start = "FAILS" if self.fails else "Warning" if doubts else "OK"
        lines = [as_warning(doubt).line for doubt in doubts]
        return join([say("{}: {}.", start, self.reasons[0].words), *lines], " \n")

    @property
    def findings(self) -> list[Finding]:
        if self.unchecked:
            loaded = any(map(pressure, self.case.site.stages))
            return [self.unchecked] if loaded else []
        return list(map(self.case.as_typed, [*self._estimates(), *self._left_out()]))

    def _estimates(self) -> Iterator[Finding]:
        bearing, layers = self.bearing, self.case.site.profile.layers
        if not (bearing and bearing.estimated):
            return
        first = layers[bearing.estimated[0]]
        basis = f"on our default su_ratio {SU_RATIO:g} and su_exponent {SU_EXPONENT:g}"
        wanted = "su by vane or cone"
        if first.su:
            basis, wanted = "on an su that is only correlated", "it by vane"
        elif first.drained:
            basis, wanted = f"on our default phi of {PHI:g}°", "phi"
        names = join((LayerLabel(i, layers[i].name) for i in bearing.estimated), " and ")
        cure, least = say("measure {} in {}", wanted, names), bearing.worst.factor
        if bearing.short:
            what = (
                f"the ground may fail: its factor of safety is only {rounded_down(least)} {basis}"
            )
            yield critical("may_fail", what, cure, size=-least)
        else:
            what = f"the factor of safety of {rounded_down(least)} is an estimate, {basis}"
            grave = warning if least < _CLOSE_CALL * self.required else note
            yield grave("estimated_strength", what, cure, size=-least)

    def _left_out(self) -> Iterator[Finding]:
        site = self.case.site
        for why in lacking(site.profile).values():
            what = say("stability is checked only above a layer with no strength. {}", why.problem)
            yield warning("layer_without_strength", what, why.cure)
        reached, base = self.slip.circle.depth if self.slip else 0.0, layer_bounds(site.profile)[-1]
        if reached > _AT_THE_BASE * base:
            yield note(
                "slip_at_the_base",
                "the critical circle reaches the base of the profile, taken as firm",
            )
        drains = site.drains
        confined = (
            site.vacuum_at == "drains" and drains and None not in (drains.x_from, drains.x_to)
        )
        if any(stage.vacuum for stage in site.stages) and not confined:
            yield warning(
                "vacuum_beyond_the_toes",
                "the vacuum acts beyond the toes too, so the factor of safety counts strength "
                "that is gained there",
                "confine it with vacuum_at = drains, drain_from and drain_to",
            )
        for i, layer in enumerate(site.profile.layers):
            unused = ["su", "su_ratio"] if layer.drained else ["phi"]
            kind = "drained" if layer.drained else "undrained"
            for name in (name for name in unused if getattr(layer, name)):
                yield note(
                    "strength_not_used",
                    f"{name} is not used, as the layer is {kind}",
                    about=LayerLabel(i, layer.name),
                )
            if layer.su and layer.mv and not layer.drained:
                yield note(
                    "su_without_gain",
                    "a linear layer keeps its su, and gains none",
                    about=LayerLabel(i, layer.name),
                )

    @cached_property
    def lifts(self) -> list[Lift]:
        return lifts_of(self.case.site, self.case.method.t0) if self.bearing else []

    def pace(self, lift: Lift) -> Pace:
        """Rounded to the safe side."""
        found = pace_of(self.case.site, self.case.method.t0, lift, self.required)
        earliest = found.earliest and whole_day(found.earliest)
        greatest = found.greatest and buildable_size(found.greatest, lift.size.measure)
        return Pace(earliest, greatest or None, found.at_least)

    @property
    def to_try(self) -> list[Words]:
        """For the first lift that falls short."""
        short = [lift for lift in self.lifts if lift.slip.factor < self.required]
        if not (self.fails and short):
            return ["berms or flatter slopes"] if self.fails else []
        when, pace, ways = self.case.calendar.when, self.pace(short[0]), list[Words]()
        name = f"the lift of {when(short[0].start)}"
        if pace.earliest and pace.earliest > short[0].start:
            ways.append(f"starting {name} on {when(pace.earliest)}")
        if pace.greatest and pace.greatest < short[0].size.value:
            greatest = short[0].size.measure.of(pace.greatest, "down")
            ways.append(say("no more than {} in {}", greatest, name))
        return [*ways, "berms or flatter slopes"]
