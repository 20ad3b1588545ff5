"""Making a layer's numbers those of one possible soil, once all their sources have spoken.

Each rule holds one number against another, or against the log's words. Where they disagree, the
one that gives more settlement or less strength stands.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from xlcreep.methods.lab.investigation import correlations
from xlcreep.methods.lab.investigation.beds import Bed
from xlcreep.methods.lab.investigation.stress_history import least_pop
from xlcreep.model.findings import Finding, warning
from xlcreep.model.provenance import Source
from xlcreep.model.soil import SU_RATIO
from xlcreep.words.measures import NUMBER, STRESS, UNIT_WEIGHT
from xlcreep.words.phrases import Words, join, say

_Sources = Mapping[str, Source]
_MEASURES = {"gamma": UNIT_WEIGHT, "pc": STRESS, "POP": STRESS, "su": STRESS}
# Times: how far a number may pass its bound before it disagrees. A test is given more room.
_SLACK_OF_A_TEST, _SLACK_OF_AN_ESTIMATE = 1.5, 1.15
_DENSEST = 1.07  # times the saturated weight: heavier grains and a test's error explain no more
_SURELY_WET = 15.0  # kN/m³: a dry soil is seldom lighter, so a lighter one is a wet one
# kPa: the most su of each consistency in BS 5930. Peat counts as very soft.
_MOST_SU = {"very soft": 20.0, "soft": 40.0, "firm": 75.0}
# The least Cc/(1 + e0) of what a log calls so, by our own judgement.
_LEAST_SLOPE = {"peat": 0.25, "very soft": 0.1, "soft": 0.06}
_MOST_SU_OVER_PC = 0.5  # it is about 0.22 in clay, and 0.4 in peat
_SPREAD_OF_A_DISAGREEMENT = 0.5


class _Layer(NamedTuple):
    """`stress` is σ′0 at its middle."""

    bed: Bed
    sources: _Sources
    stress: float

    def value(self, name: str) -> float:
        return self.sources[name].value

    @property
    def words(self) -> str:
        """What the log calls it, if anything."""
        return "peat" if self.bed.soil.kind == "peat" else self.bed.soil.grade

    @property
    def yield_stress(self) -> float:
        return self.value("pc") if "pc" in self.sources else self.stress + self.value("POP")

    @property
    def most_su(self) -> float | None:
        return _MOST_SU.get("very soft" if self.words == "peat" else self.words)

    def slack(self, name: str) -> float:
        return _SLACK_OF_AN_ESTIMATE if self.sources[name].is_estimate else _SLACK_OF_A_TEST


class _Safer(NamedTuple):
    """A value for the number of this `name`, and what its own disagrees with."""

    name: str
    value: float
    against: Words


def _too_dry(layer: _Layer) -> _Safer | None:
    """A sample from above the water, or of a clay band in peat, says little of the layer."""
    soil = layer.bed.soil
    moisture = correlations.moisture_at(layer.value("e0"))
    wetter = correlations.credible_moisture(soil, moisture)
    if wetter == moisture or not (layer.sources["e0"].is_estimate or soil.kind == "peat"):
        return None
    return _Safer("e0", correlations.saturated_void_ratio(wetter), f"{soil.kind}, if saturated")


def _too_light_for_its_voids(layer: _Layer) -> _Safer | None:
    if layer.value("gamma") >= _SURELY_WET or not layer.sources["e0"].is_estimate:
        return None
    e0 = correlations.saturated_void_ratio(correlations.moisture_by_weight(layer.value("gamma")))
    if layer.bed.soil.kind == "peat" or e0 <= _SLACK_OF_A_TEST * layer.value("e0"):
        return None
    return _Safer("e0", e0, say("its gamma of {:.3g}", UNIT_WEIGHT.of(layer.value("gamma"))))


def _too_heavy(layer: _Layer) -> _Safer | None:
    if layer.value("gamma") <= _DENSEST * correlations.mineral_weight(layer.value("e0")):
        return None
    saturated = correlations.saturated_weight(correlations.moisture_at(layer.value("e0")))
    return _Safer(
        "gamma", max(saturated, correlations.LIGHTEST), f"its e0 of {layer.value('e0'):.3g}"
    )


def _too_stiff(layer: _Layer) -> _Safer | None:
    """An oedometer's Cc is held only against the log, since its own e0 came with it."""
    moisture = correlations.moisture_at(layer.value("e0"))
    usual, least = correlations.index_by_moisture(moisture), 0.0
    if layer.sources["Cc"].is_estimate:
        least = 0.01 * moisture * correlations.usual_at(moisture).Cc.low
    by_words = _LEAST_SLOPE.get(layer.words, 0.0) * (1 + layer.value("e0"))
    if layer.slack("Cc") * layer.value("Cc") >= max(least, by_words):
        return None
    against = (
        f"its e0 of {layer.value('e0'):.3g}" if least > by_words else f"the log's {layer.words!r}"
    )
    return _Safer("Cc", max(usual, by_words), against)


def _too_strong(layer: _Layer) -> _Safer | None:
    if "su" not in layer.sources:
        return None
    if layer.most_su and layer.value("su") > layer.slack("su") * layer.most_su:
        return _Safer("su", layer.most_su, f"the log's {layer.words!r}")
    history = layer.sources.get("pc") or layer.sources["POP"]
    if not history.is_estimate and layer.value("su") > _MOST_SU_OVER_PC * layer.yield_stress:
        against = say("its pc of {:.0f}", STRESS.of(layer.yield_stress))
        return _Safer("su", _MOST_SU_OVER_PC * layer.yield_stress, against)
    return None


def _too_preloaded(layer: _Layer) -> _Safer | None:
    """su is about 0.22·pc (Mesri 1975), so a strength bounds pc."""
    strengths: list[tuple[float, Words]] = []
    if layer.most_su:
        strengths.append((layer.most_su, f"the log's {layer.words!r}"))
    if "su" in layer.sources:
        strengths.append((layer.value("su"), say("its su of {:.3g}", STRESS.of(layer.value("su")))))
    if not strengths:
        return None
    su, against = min(strengths, key=lambda pair: pair[0])
    pop = least_pop(su / SU_RATIO - layer.stress, layer.stress)
    slack = layer.slack("pc" if "pc" in layer.sources else "POP")
    is_too_high = layer.yield_stress > slack * (layer.stress + pop)
    return _Safer("POP", pop, against) if is_too_high else None


_RULES: tuple[Callable[[_Layer], _Safer | None], ...] = (
    _too_dry,
    _too_light_for_its_voids,
    _too_heavy,
    _too_stiff,
    _too_strong,
    _too_preloaded,
)


def _with(sources: _Sources, name: str, safer: _Safer, how: Words) -> dict[str, Source]:
    """In place of the number `name`. Ce and Ca keep their share of Cc."""
    old = sources[name]
    new = Source(safer.value, "correlated", how, max(old.spread, _SPREAD_OF_A_DISAGREEMENT))
    changed = dict((safer.name, new) if x == name else (x, own) for x, own in sources.items())
    for share in ("Ce", "Ca") if name == "Cc" else ():
        ratio = sources[share].value / old.value
        spread = max(sources[share].spread, new.spread)
        changed[share] = Source(ratio * new.value, "correlated", f"{ratio:.2g}·Cc", spread)
    return changed


def as_one_soil(
    bed: Bed, sources: _Sources, stress: float
) -> tuple[dict[str, Source], list[Finding]]:
    """For a layer of clay, silt or peat that has every number; `stress` is σ′0 at its middle."""
    sources, changes = dict(sources), []
    for rule in _RULES:
        if (safer := rule(_Layer(bed, sources, stress))) is None:
            continue
        name = safer.name if safer.name in sources else "pc"
        old, measure = sources[name], _MEASURES.get(name, NUMBER)
        what = say("{} of {:.3g} does not fit {}", name, measure.of(old.value), safer.against)
        sources = _with(sources, name, safer, say("the safer value, as {} ({})", what, old.how))
        taken = say("{}, so {} is taken as {:.3g}", what, safer.name, measure.of(safer.value))
        changes.append(taken)
    return sources, [warning("numbers_disagree", join(changes, "; "))] if changes else []
