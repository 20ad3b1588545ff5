"""What a layer's own tests give, and how far a mean of so few may be out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlcreep.methods.lab.investigation.beds import Bed
from xlcreep.methods.lab.investigation.borehole import Borehole
from xlcreep.methods.lab.oedometer.interpretation import Interpretation
from xlcreep.methods.lab.oedometer.preconsolidation import ROUGH
from xlcreep.model.arrays import Floats
from xlcreep.model.provenance import Source

# Standard deviations of the logarithm, which are our own judgement: the usual scatter of tests in
# one stratum, and what no number of tests removes, since a specimen is not the ground.
SCATTER = {"Cc": 0.25, "Ce": 0.35, "Ca": 0.35, "pc": 0.25, "cv": 0.7, "POP": 0.6}
_LASTING = {"Cc": 0.1, "Ce": 0.2, "Ca": 0.2, "pc": 0.1, "cv": 0.5}
_WORTH_OF_USUAL = 2  # tests: the weight of the usual scatter against that which is seen
_ROUGH_SPREAD = 0.4


def scatter(found: Floats, usual: float) -> float:
    """Of the logarithm: what a few values show, drawn towards what is usual."""
    logs = np.log(found[found > 0])
    squares = ((logs - logs.mean()) ** 2).sum() if len(logs) else 0.0
    freedom = _WORTH_OF_USUAL + max(len(logs) - 1, 0)
    return float(np.sqrt((_WORTH_OF_USUAL * usual**2 + squares) / freedom))


def counted(count: int, what: str) -> str:
    return f"{count} {what}{'s' * (count != 1)}"


def given(tests: Sequence[Interpretation], name: str) -> Floats:
    found = np.array([x.values[name] for x in tests], dtype=float)
    return found[found >= 0]


def mean_of(found: Floats, name: str, what: str = "oedometer test") -> Source:
    """cv spreads over orders of magnitude, so its mean is geometric."""
    value = np.exp(np.log(found).mean()) if name == "cv" else found.mean()
    spread = 0.0
    if name in _LASTING:
        spread = float(np.hypot(scatter(found, SCATTER[name]) / len(found) ** 0.5, _LASTING[name]))
    how = f"{'the mean of ' * (len(found) > 1)}{counted(len(found), what)}"
    return Source(float(value), "measured", how, spread, tuple(found.tolist()))


def for_pc(tests: Sequence[Interpretation]) -> list[Interpretation]:
    """Those with a pc; the rough ones only if there are no others."""
    with_pc = [x for x in tests if x.values["pc"] > 0]
    return [x for x in with_pc if x.pc_method != ROUGH] or with_pc


def _yield_stress(tests: Sequence[Interpretation]) -> Source:
    source = mean_of(given(tests, "pc"), "pc")
    if tests[0].pc_method != ROUGH:
        return source
    how = f"rough, from only three loads in {counted(len(tests), 'oedometer test')}"
    return replace(source, basis="correlated", how=how, spread=max(source.spread, _ROUGH_SPREAD))


def measured(
    hole: Borehole, bed: Bed, own: Sequence[Interpretation], of_stratum: Sequence[Interpretation]
) -> dict[str, Source]:
    """What the tests in one part of a split stratum lack, those in the rest of it may give."""
    sources = {}
    weights = np.array([x.specimen.gamma for x in own if x.specimen.gamma])
    weights = hole.readings("gamma", within=bed)[1] if bed.hole or not len(weights) else weights
    if len(weights):
        sources["gamma"] = mean_of(weights, "gamma", "density test")
    if bed.soil.kind == "granular soil":
        return sources
    for name in ("e0", "Cc", "Ce", "Ca", "cv"):
        found = given(own, name) if len(given(own, name)) else given(of_stratum, name)
        if len(found):
            sources[name] = mean_of(found, name)
    if with_pc := for_pc(own):
        sources["pc"] = _yield_stress(with_pc)
    if len(strengths := hole.readings("vane", "triaxial", within=bed)[1]):
        source = mean_of(strengths, "su")
        # One stone or one dried sample would lift a mean.
        how = "the median of " * (len(strengths) > 1) + counted(
            len(strengths), "vane or triaxial test"
        )
        sources["su"] = replace(source, value=float(np.median(strengths)), how=how)
    return sources
