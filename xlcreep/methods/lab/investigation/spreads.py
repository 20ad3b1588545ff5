"""The spreads of a design that was made from an investigation, few enough to sample quickly."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcreep.methods.lab.investigation import correlations
from xlcreep.methods.lab.investigation.beds import Bed
from xlcreep.methods.lab.investigation.soils import Kind, Soil
from xlcreep.model.profile import GAMMA_W
from xlcreep.model.provenance import Source

_MOST_SPREADS = 16  # past this a range takes twice the samples
_WIDEST = 1.5  # standard deviation of the logarithm: 12 times either way at 5% and 95%
_MIXED_SOIL = 0.35  # a layer is seldom all the soil of its log and its few samples
_TO_95_PERCENT = 1.645  # standard deviations
_USUAL_WEIGHT = 8.0  # kN/m³ under water, of the ground above a layer
_USUAL_LOAD = 50.0  # kPa, only to weigh one layer against another
# The parameters that are varied, and about how far settlement follows each. e0 and gamma are not
# among them: they rise and fall with Cc, and spreads are independent.
_SWAY = {"Cc": 1.0, "mv": 1.0, "pc": 1.0, "POP": 0.7, "cv": 0.5, "Ca": 0.5, "Ce": 0.25}


class SharedSpread(NamedTuple):
    """One factor on a parameter, in the layers of these indices."""

    parameter: str
    cov: float
    layers: list[int]


def _compressibility(bed: Bed, sources: Mapping[str, Source]) -> float:
    """Roughly what the layer would settle (m)."""
    if "mv" in sources:
        return sources["mv"].value * _USUAL_LOAD * bed.thickness
    if not {"Cc", "e0"} <= sources.keys():
        return 0.0
    own_weight = max(sources["gamma"].value - GAMMA_W, 0) if "gamma" in sources else _USUAL_WEIGHT
    stress = _USUAL_WEIGHT * bed.top + own_weight * bed.thickness / 2
    stress += sources["POP"].value if "POP" in sources else 10
    ratio = sources["Cc"].value / (1 + sources["e0"].value)
    return float(ratio * np.log10(1 + _USUAL_LOAD / stress) * bed.thickness)


def _typical_of(kind: Kind) -> dict[str, Source]:
    usual = correlations.typical(Soil(kind))
    values = {
        "e0": correlations.saturated_void_ratio(usual.moisture),
        "Cc": correlations.index_by_moisture(usual.moisture),
        "POP": usual.POP,
        "gamma": correlations.saturated_weight(usual.moisture),
    }
    return {name: Source(value, "assumed", "") for name, value in values.items()}


def with_doubt_of_its_soil(bed: Bed, sources: Mapping[str, Source]) -> dict[str, Source]:
    """Wider estimates. If it may be a softer kind, their 95% point reaches that kind."""
    more = _MIXED_SOIL
    if softer := bed.softer_alternative:
        ratio = _compressibility(bed, _typical_of(softer)) / _compressibility(bed, sources)
        more = max(more, np.log(ratio) / _TO_95_PERCENT)
    return {
        name: replace(x, spread=float(np.hypot(x.spread, more)))
        if x.is_estimate and name in ("Cc", "Ce", "Ca", "mv")
        else x
        for name, x in sources.items()
    }


def spreads_of(layers: Sequence[tuple[Bed, Mapping[str, Source]]]) -> list[SharedSpread]:
    """Estimates for one kind of soil share a factor, since they are likely to be wrong together.

    Where there are too many, those that matter least are left out.
    """
    groups: dict[tuple[str, object], list[int]] = {}
    for i, (bed, sources) in enumerate(layers):
        for name in (x for x in _SWAY if x in sources and sources[x].value):
            shared_by = (bed.soil.kind, bed.softer_alternative) if sources[name].is_estimate else i
            groups.setdefault((name, shared_by), []).append(i)
    weighed = []
    for (name, _), indices in groups.items():
        sizes = np.array([_compressibility(*layers[i]) for i in indices]) + 1e-9
        spread = min(
            np.average([layers[i][1][name].spread for i in indices], weights=sizes), _WIDEST
        )
        cov = replace(layers[indices[0]][1][name], spread=float(spread)).cov
        weighed.append(
            (_SWAY[name] * spread * sizes.sum(), SharedSpread(name, round(cov, 2), indices))
        )
    kept = sorted(weighed, key=lambda pair: -pair[0])[:_MOST_SPREADS]
    return sorted((x for _, x in kept), key=lambda x: x.layers)
