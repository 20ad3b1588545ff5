"""The tests in their boreholes: the in-situ stress at each, and the layers that they describe."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from xlcreep.methods.oedometer.interpretation import Interpretation, interpret
from xlcreep.model.errors import InputError
from xlcreep.model.profile import GAMMA_W
from xlcreep.model.specimen import Investigation, Specimen, Stratum

UNTESTED_WEIGHT = 18.0  # kN/m³, for σ′0 alone and never for a design
LAYER_PARAMETERS = ("gamma", "e0", "Cc", "Ce", "Ca", "pc", "cv")
IN_SITU = (
    "Unless it is typed, σ′0 is an estimate: from the specimens' densities, "
    f"{UNTESTED_WEIGHT:g} kN/m³ in strata with none, and the hole's first water strike, or else "
    "water at the surface. OCR and sample quality rest on it"
)


def in_situ_stress(specimen: Specimen, site: Investigation) -> float:
    """NaN where there is no depth or density to go by, or the soil would float."""
    depth = specimen.depth
    weighed = [
        (x.depth, x.gamma)
        for x in site.specimens
        if x.hole == specimen.hole and x.gamma and x.depth
    ]
    if not depth or not weighed:
        return np.nan
    z = depth * (np.arange(200) + 0.5) / 200
    depths, weights = np.array(sorted(weighed)).T
    gamma = np.interp(z, depths, weights)
    for stratum in (x for x in site.strata if x.hole == specimen.hole):
        own = weights[(depths >= stratum.top) & (depths < stratum.base)]
        gamma[(z >= stratum.top) & (z < stratum.base)] = own.mean() if len(own) else UNTESTED_WEIGHT
    stress = depth * gamma.mean() - GAMMA_W * max(
        depth - max(site.water.get(specimen.hole, 0), 0), 0
    )
    return float(stress) if stress > 0 else np.nan


def interpret_all(site: Investigation) -> list[Interpretation]:
    return [interpret(specimen, in_situ_stress(specimen, site)) for specimen in site.specimens]


@dataclass(frozen=True)
class Evidence:
    """One parameter of one layer. `cov` is the standard deviation over the mean."""

    count: int
    value: float
    least: float
    most: float
    cov: float


def _evidence(name: str, tests: Sequence[Interpretation]) -> Evidence:
    found = np.array([x.values.get(name, x.specimen.gamma) for x in tests], dtype=float)
    found = found[found >= 0]
    if not len(found):
        return Evidence(0, *[np.nan] * 4)
    # cv spreads over orders of magnitude, so its mean is geometric.
    value = np.exp(np.log(found).mean()) if name == "cv" else found.mean()
    cov = found.std(ddof=1) / found.mean() if len(found) > 1 and value else np.nan
    return Evidence(len(found), float(value), found.min(), found.max(), float(cov))


def chosen_hole(site: Investigation, hole: str = "") -> str:
    """The one named, or else the one with most tests."""
    holes = [x.hole for x in site.specimens if not x.error]
    known = dict.fromkeys([*holes, *(x.hole for x in site.strata)])
    if not hole:
        return max(holes, key=holes.count, default="")
    for name in known:
        if name.casefold() == hole.casefold():
            return name
    raise InputError(f"hole is {hole!r}; expected one of {', '.join(dict.fromkeys(holes))}")


def logged_strata(site: Investigation, hole: str) -> list[Stratum]:
    """From the surface down, with a stratum for each gap in the log."""
    strata, reached = [], 0.0
    for each in sorted((x for x in site.strata if x.hole == hole), key=lambda x: x.top):
        if each.top > reached + 1e-6:
            strata.append(Stratum(hole, reached, each.top, "Not logged"))
        if each.base > reached + 1e-6:
            strata.append(Stratum(hole, max(each.top, reached), each.base, each.name))
            reached = each.base
    return strata


def strata_between(depths: Sequence[float], hole: str) -> list[Stratum]:
    bounds = [0.0, *depths] if depths[0] else list(depths)
    if len(bounds) < 2 or (np.diff(bounds) <= 0).any():
        raise InputError("the depths of the strata do not rise; expected some such as 0,3,8")
    return [Stratum(hole, a, b, f"{a:g} to {b:g} m") for a, b in pairwise(bounds)]


def layer_evidence(
    tests: Sequence[Interpretation], strata: Sequence[Stratum]
) -> tuple[list[dict[str, Evidence]], list[Interpretation]]:
    """By stratum, and the tests that lie in none. A stratum with no hole takes those of all."""

    def holds(stratum: Stratum, specimen: Specimen) -> bool:
        if specimen.depth is None:
            return len(strata) == 1
        on_base = stratum is strata[-1] and specimen.depth == stratum.base
        return stratum.top <= specimen.depth < stratum.base or on_base

    hole = strata[0].hole
    usable = [x for x in tests if x.specimen.choices.use and hole in ("", x.specimen.hole)]
    inside = [[x for x in usable if holds(stratum, x.specimen)] for stratum in strata]
    outside = [x for x in usable if not any(holds(stratum, x.specimen) for stratum in strata)]
    return [{name: _evidence(name, own) for name in LAYER_PARAMETERS} for own in inside], outside
