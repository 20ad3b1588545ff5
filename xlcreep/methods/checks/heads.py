"""What to know of artesian and underdrained layers."""

from collections.abc import Iterator

import numpy as np

from xlcreep.model.findings import Finding, critical, note, warning
from xlcreep.model.heads import Aquifer, aquifers
from xlcreep.model.loading import cover, outline, pressure
from xlcreep.model.profile import aquifer_span, at_depths, layer_bounds
from xlcreep.model.site import Site
from xlcreep.model.subjects import LayerLabel, StageLabel
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import Day, Quoted, Words, say

_AGAINST_UPLIFT = 1.2  # weight over water pressure: about Eurocode 7's 1.1/0.9


def _with_heads(site: Site) -> Iterator[tuple[Aquifer, Words]]:
    layers = site.profile.layers
    for aquifer in (x for x in aquifers(layers) if x.head):
        yield aquifer, LayerLabel(aquifer.first, layers[aquifer.first].name)


def heads_as_read(site: Site) -> Iterator[Finding]:
    """A user's own column of that name would change the settlement, so say that it is read."""
    for aquifer, label in _with_heads(site):
        side = "above" if aquifer.head > 0 else "below"
        yield note(
            "head_as_read",
            say("head puts its water {} {} the water table", LENGTH.of(abs(aquifer.head)), side),
            about=label,
        )


def head_findings(site: Site) -> Iterator[Finding]:
    for aquifer, label in _with_heads(site):
        top = float(layer_bounds(site.profile)[aquifer.first])
        standing = top - site.profile.water_table + aquifer.head  # m of water on the layer's top
        if standing < 0 and aquifer.head < 0:
            yield warning(
                "head_below_layer",
                say(
                    "{}, which puts its water below its top; real soil above would start to "
                    "drain, and feel less than this",
                    Quoted("head", LENGTH.of(aquifer.head)),
                ),
                about=label,
            )
        elif standing > 0:
            yield from _uplift(site, top, standing, label)


def _uplift(site: Site, top: float, standing: float, label: Words) -> Iterator[Finding]:
    """Under the middle of each excavation: the weight left, against the water's pressure."""
    profile, (t, shares) = site.profile, outline(site.stages)
    weight = at_depths(profile, np.array([top])).stress[0] + profile.gamma_w * standing
    pumped = [
        x.drawdown if x.aquifer and aquifer_span(profile, x.aquifer)[0] == top else 0.0
        for x in site.stages
    ]
    water = profile.gamma_w * np.maximum(standing - shares @ pumped, 1e-9)
    for stage in (x for x in site.stages if pressure(x) < 0):
        net = shares @ [pressure(x) * cover(x, stage.x, stage.y) for x in site.stages]
        factors = np.where(net < 0, (weight + net) / water, np.inf)
        if factors.min() < _AGAINST_UPLIFT:
            what = say(
                "by {day:g} the soil that is left weighs {factor:.2f} times the water pressure in "
                "{layer}, so the base may lift",
                day=Day(t[factors.argmin()]),
                factor=factors.min(),
                layer=label,
            )
            grave = critical if factors.min() < 1 else warning
            yield grave(
                "base_may_lift",
                what,
                "lower that head first",
                about=StageLabel(stage),
                size=-factors.min(),
            )
