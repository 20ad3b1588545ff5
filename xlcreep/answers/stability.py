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
from xlcreep.methods.strength.undrained import PHI, SU_EXPONENT, SU_RATIO, lacking
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, critical, gathered, note
from xlcreep.model.loading import pressure
from xlcreep.model.profile import layer_bounds
from xlcreep.model.soil import layer_label

WHAT_IT_IS_NOT = (
    "This is a check on the staging, and no slope-stability analysis. The loads are pressures on "
    "the original surface: the fill has no strength and no thrust, and there is no reinforcement. "
    "Only circles are tried, and a thin soft layer squeezes out sooner than any circle shows."
)
HOW_PACED = (
    "Each lift is tried alone, with those before it as typed. The earliest start keeps its size "
    "and its ramp. The greatest size keeps its typed start, its ramp and the width of its top."
)
_AT_THE_BASE = 0.99
_CLOSE_CALL = 1.25  # times the required factor: an estimate is seldom surer than this


def whole_day(day: float) -> float:
    """Rounded to the safe side."""
    return float(math.ceil(day - 1e-6))


def buildable_size(size: float, unit: str) -> float:
    """To centimetres or whole kPa, on the safe side."""
    return math.floor(100 * size + 1e-6) / 100 if unit == "m" else float(math.floor(size + 1e-6))


class Stability:
    """With no `bearing`, the finding `unchecked` says why."""

    def __init__(self, case: Case, required: float) -> None:
        self.case, self.required = case, required
        self.bearing: Bearing | None = None
        self.unchecked: Finding | None = None
        if not edged(case.site):
            self.unchecked = note(f"stability is not checked: {NO_EDGE}")
            return
        try:
            found = bearing_of(case.with_strength, case.method.t0, required)
            # Circles that keep above a layer can show a shortfall, but not that there is none.
            for why in [] if found.short else lacking(case.site.profile).values():
                raise DoesNotApply(why)
            self.bearing = found
        except InputError as error:
            words = f"stability is not checked: {error}"
            grave = Finding if isinstance(error, DoesNotApply) else critical
            self.unchecked = case.as_typed(grave(words))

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
    def clauses(self) -> list[tuple[bool, str]]:
        """For the verdict: whether it is met, and in what words. An estimate fails nothing."""
        if not (slip := self.slip):
            return []
        factor = f"{'estimated at ' if self.is_estimate else ''}{rounded_down(slip.factor)}"
        when = self.case.calendar.when(round(slip.day, 1))
        words = f"its least factor of safety is {factor} on {when}"
        return [(not self.fails, f"{words}, against {self.required:g} required")]

    @property
    def in_words(self) -> str:
        """For a status line, which takes its colour from the first word."""
        if self.unchecked:
            start = "Note" if self.unchecked.severity == "note" else "Warning"
            return f"{start}: {self.unchecked.text}."
        doubts = [x.text for x in gathered(self.findings) if x.severity != "note"]
        start = "FAILS" if self.fails else "Warning" if doubts else "OK"
        return " \n".join([f"{start}: {self.clauses[0][1]}.", *(f"Warning: {x}." for x in doubts)])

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
        names = " and ".join(layer_label(layers[i], i) for i in bearing.estimated)
        assumed, cure = (
            f"su_ratio {SU_RATIO:g} and su_exponent {SU_EXPONENT:g}",
            "su by vane or cone",
        )
        if layers[bearing.estimated[0]].drained:
            assumed, cure = f"phi of {PHI:g}°", "phi"
        basis = f"on our default {assumed}; measure {cure} in {names}"
        if layers[bearing.estimated[0]].su:
            basis = f"on an su that is only correlated; measure it by vane in {names}"
        factor = rounded_down(bearing.worst.factor)
        if bearing.short:
            yield critical(f"the ground may fail: its factor of safety is only {factor} {basis}")
        else:
            words = f"the factor of safety of {factor} is an estimate, {basis}"
            close = bearing.worst.factor < _CLOSE_CALL * self.required
            yield Finding(words) if close else note(words)

    def _left_out(self) -> Iterator[Finding]:
        site = self.case.site
        for why in lacking(site.profile).values():
            yield Finding(f"stability is checked only above a layer with no strength. {why}")
        reached, base = self.slip.circle.depth if self.slip else 0.0, layer_bounds(site.profile)[-1]
        if reached > _AT_THE_BASE * base:
            yield note("the critical circle reaches the base of the profile, taken as firm")
        drains = site.drains
        confined = (
            site.vacuum_at == "drains" and drains and None not in (drains.x_from, drains.x_to)
        )
        if any(stage.vacuum for stage in site.stages) and not confined:
            yield Finding(
                "the vacuum acts beyond the toes too, so the factor of safety counts strength that "
                "is gained there; confine it with vacuum_at = drains, drain_from and drain_to"
            )
        for i, layer in enumerate(site.profile.layers):
            unused = ["su", "su_ratio"] if layer.drained else ["phi"]
            kind = "drained" if layer.drained else "undrained"
            for name in (name for name in unused if getattr(layer, name)):
                yield note(f"{name} is not used, as the layer is {kind}", layer_label(layer, i))
            if layer.su and layer.mv and not layer.drained:
                yield note("a linear layer keeps its su, and gains none", layer_label(layer, i))

    @cached_property
    def lifts(self) -> list[Lift]:
        return lifts_of(self.case.site, self.case.method.t0) if self.bearing else []

    def pace(self, lift: Lift) -> Pace:
        """Rounded to the safe side."""
        found = pace_of(self.case.site, self.case.method.t0, lift, self.required)
        earliest = found.earliest and whole_day(found.earliest)
        greatest = found.greatest and buildable_size(found.greatest, lift.size[1])
        return Pace(earliest, greatest or None, found.at_least)

    @property
    def to_try(self) -> list[str]:
        """For the first lift that falls short."""
        short = [lift for lift in self.lifts if lift.slip.factor < self.required]
        if not (self.fails and short):
            return ["berms or flatter slopes"] if self.fails else []
        when, pace, ways = self.case.calendar.when, self.pace(short[0]), []
        name = f"the lift of {when(short[0].start)}"
        if pace.earliest and pace.earliest > short[0].start:
            ways.append(f"starting {name} on {when(pace.earliest)}")
        if pace.greatest and pace.greatest < short[0].size[0]:
            ways.append(f"no more than {pace.greatest:g} {short[0].size[1]} in {name}")
        return [*ways, "berms or flatter slopes"]
