"""What a check of stability rests on, and what it leaves out."""

import math
from collections.abc import Iterator
from dataclasses import replace

from xlcreep.methods.settlement.section import load_edges
from xlcreep.methods.strength.bearing import Bearing, bearing_of, rounded_down
from xlcreep.methods.strength.capacity import wide_edge
from xlcreep.methods.strength.safety import CRUST_STRENGTH, has_crust
from xlcreep.methods.strength.undrained import lacking
from xlcreep.model.findings import Finding, critical, note, warning
from xlcreep.model.profile import Profile, layer_bounds
from xlcreep.model.site import Method, Site
from xlcreep.model.soil import PHI, SU_EXPONENT, SU_RATIO
from xlcreep.model.subjects import LayerLabel
from xlcreep.words.measures import STRESS
from xlcreep.words.phrases import Day, join, say

NO_FACTOR = 1e-3  # stands in for a factor of zero
_CLOSE_CALL = 1.25  # times the required factor: an estimate is seldom surer than this
_TIMES_AN_ESTIMATE = 2.0  # the most that a measured su usually comes to
_AT_THE_BASE = 0.99


def of_a_wide_edge(site: Site, method: Method) -> Iterator[Finding]:
    """A wide load needs no check, but it ends somewhere."""
    edge = wide_edge(site, method)
    if edge is None or edge.factor >= 1:
        return
    what = say(
        "the wide load could not stand at a steep edge: on {day:.0f} it is {times:.1f} times what "
        "layer {number} bears{basis}",
        day=Day(edge.day),
        times=math.ceil(10 / max(edge.factor, NO_FACTOR)) / 10,
        number=edge.layer + 1,
        basis=", on an estimated strength" * edge.is_estimate,
    )
    is_plain = not edge.is_estimate or edge.factor < 1 / _TIMES_AN_ESTIMATE
    grave = warning if is_plain else note
    yield grave("wide_edge", what, "check its edge as an embankment", size=-edge.factor)


def of_estimates(bearing: Bearing) -> Iterator[Finding]:
    layers = bearing.site.profile.layers
    if not bearing.estimated or bearing.worst == bearing.failing:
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
        what = f"the ground may fail: its factor of safety is only {rounded_down(least)} {basis}"
        yield critical("may_fail", what, cure, size=-least)
    else:
        what = f"the factor of safety of {rounded_down(least)} is an estimate, {basis}"
        grave = warning if least < _CLOSE_CALL * bearing.required else note
        yield grave("estimated_strength", what, cure, size=-least)


def of_a_vacuum(bearing: Bearing, t0: float) -> Iterator[Finding]:
    """Unless it is confined, it strengthens the ground beyond the toes too."""
    site, drains = bearing.site, bearing.site.drains
    is_confined = site.vacuum_at == "drains" and drains and None not in (drains.x_from, drains.x_to)
    if is_confined or not any(stage.vacuum for stage in site.stages):
        return
    what = (
        "the vacuum acts beyond the toes too, so the factor of safety counts strength gained there"
    )
    cure = "confine it with vacuum_at = drains, drain_from and drain_to"
    if drains and not bearing.short:
        edges = load_edges(site)
        toe_to_toe = replace(drains, x_from=edges[0], x_to=edges[-1])
        confined = bearing_of(
            replace(site, drains=toe_to_toe, vacuum_at="drains"), t0, bearing.required
        )
        if confined.short:
            what += f". Between the toes alone it gives {rounded_down(confined.worst.factor)}"
            yield critical("vacuum_beyond_the_toes", what, cure)
            return
    yield warning("vacuum_beyond_the_toes", what, cure)


def of_the_layers(bearing: Bearing, typed: Profile) -> Iterator[Finding]:
    """`typed` is the ground before any strength was assumed for it."""
    for why in lacking(typed).values():
        if bearing.short:
            what = say("{}, so the circles take it as firm", why.problem)
            yield warning("layer_without_strength", what, why.cure)
        else:
            what = say("{}, so it is taken as normally consolidated", why.problem)
            yield note("layer_without_strength", what, why.cure)
    if bearing.failing and has_crust(bearing.site):
        what = say(
            "its su is not typed, and the design fails even with {}", STRESS.of(CRUST_STRENGTH)
        )
        yield note("crust_at_its_best", what, about=LayerLabel(0, typed.layers[0].name))
    if (bearing.failing or bearing.worst).circle.depth > _AT_THE_BASE * layer_bounds(typed)[-1]:
        what_is_reached = "the critical circle reaches the base of the profile, taken as firm"
        yield note("slip_at_the_base", what_is_reached)
    for i, layer in enumerate(typed.layers):
        label, kind = LayerLabel(i, layer.name), "drained" if layer.drained else "undrained"
        unused = ["su", "su_ratio"] if layer.drained else ["phi"]
        for name in (name for name in unused if getattr(layer, name)):
            yield note(
                "strength_not_used", f"{name} is not used, as the layer is {kind}", about=label
            )
        if layer.su and layer.mv and not layer.drained:
            yield note(
                "su_without_gain", "a linear layer keeps its su, and gains none", about=label
            )
