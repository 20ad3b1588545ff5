"""What the instruments may change in a design's soil, and what is believed before they are read."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from xlcreep.methods.design.uncertainty import Spread
from xlcreep.methods.monitoring.observation.calibration import MULTIPLIERS
from xlcreep.methods.settlement.solvers import rough
from xlcreep.model.arrays import Floats
from xlcreep.model.profile import Profile, at_depths, layer_bounds
from xlcreep.model.site import Method, Site
from xlcreep.model.soil import ISOTACHES, Layer

PC = "pc"
# The layer properties that each multiplier changes.
KINDS = {**MULTIPLIERS, PC: ("OCR", "POP", "pc")}
# Where the design gives no spread: the standard deviation of each multiplier's logarithm. Nine
# times in ten a layer is then within 1.5, 3.2, 1.6 and 1.4 times its design.
USUAL_SPREADS = {"compressibility": 0.25, "permeability": 0.7, "creep": 0.3, PC: 0.2}
# A design's spread on any of these is one on that multiplier. Ce follows Cc.
SPREAD_OF = {name: kind for kind, names in KINDS.items() for name in names}
del SPREAD_OF["Ce"], SPREAD_OF["isotache_a"]
_LEAST_SPREAD = 0.05  # no soil is known better, whatever its table of spreads says
_ALIKE = 0.5  # the correlation between layers, since one laboratory errs alike in all
_MOST_GROUPS = 5  # of layers with multipliers of their own: each costs four more solves a plate
_MINOR = (
    0.005  # of the settlement: of a layer that settles less, only the compressibility is fitted
)
_STEEPEST_ISOTACHE = 0.95  # it cannot reach 1
_FURTHEST = math.log(100)  # ground that is further from its design is other ground
_A_CENTURY = np.array([36_500.0])


@dataclass(frozen=True)
class Unknown:
    """One multiplier, on the layers of these indices. `spread` is that of its logarithm.

    `weight` is those layers' share of the design's settlement, and `least` the lowest logarithm.
    """

    kind: str
    layers: tuple[int, ...]
    spread: float
    weight: float
    least: float = -_FURTHEST


def _at_middles(profile: Profile) -> tuple[Floats, Floats]:
    """σ′0 and pc at the middle of each layer."""
    bounds = layer_bounds(profile)
    middles = at_depths(profile, (bounds[1:] + bounds[:-1]) / 2)
    return middles.stress, middles.pc


def share_of_pc(profile: Profile, index: int, parameter: str) -> float:
    """The share of a layer's pc that a spread on its OCR, POP or pc varies."""
    stress, pc = _at_middles(profile)
    return 1.0 if parameter == "pc" else float(1 - stress[index] / pc[index])


def _has(layer: Layer, kind: str) -> bool:
    if kind == PC:
        return bool(layer.Cc or layer.isotache_b)
    if kind == "permeability" and layer.drained:
        return False
    return any(getattr(layer, name) for name in KINDS[kind])


def groups_of(shares: Sequence[float], most: int = _MOST_GROUPS) -> list[list[int]]:
    """Indices, with the neighbours that settle least joined until there are few enough.

    >>> groups_of([0.1, 0.05, 0.05, 0.5, 0.3], most=3)
    [[0, 1, 2], [3], [4]]
    """
    groups = [[i] for i in range(len(shares))]
    while len(groups) > most:
        joint = [sum(shares[i] for i in upper + lower) for upper, lower in pairwise(groups)]
        least = int(np.argmin(joint))
        groups[least : least + 2] = [groups[least] + groups[least + 1]]
    return groups


def _spread_in(profile: Profile, index: int, kind: str, spreads: Sequence[Spread]) -> float:
    """Spreads on one parameter add as variances. Of kv and kh, the wider counts."""
    variances: dict[str, float] = {}
    for spread in spreads:
        if index in spread.layers and SPREAD_OF.get(spread.parameter) == kind:
            share = share_of_pc(profile, index, spread.parameter) if kind == PC else 1.0
            variance = math.log1p((share * spread.cov) ** 2)
            variances[spread.parameter] = variances.get(spread.parameter, 0.0) + variance
    if not variances:
        return USUAL_SPREADS[kind]
    return max(math.sqrt(max(variances.values())), _LEAST_SPREAD)


def _scaled(layer: Layer, factors: Mapping[str, float], pc: float) -> Layer:
    """`pc` is that at the layer's middle. It never falls under σ′0."""
    values: dict[str, Any] = {}
    for kind, factor in factors.items():
        for name in KINDS[kind]:
            if (value := getattr(layer, name)) is None:
                continue
            if name == "OCR":
                values[name] = max(value * factor, 1.0)
            elif name == "POP":
                values[name] = max(value + (factor - 1) * pc, 0.0)
            elif name in ISOTACHES:
                steepest = max(layer.isotache_b or 0.0, layer.isotache_c or 0.0)
                values[name] = value * min(factor, max(_STEEPEST_ISOTACHE / steepest, 1.0))
            else:
                values[name] = value * factor
    return replace(layer, **values) if values else layer


@dataclass(frozen=True)
class Unknowns:
    """A ground is an array with the logarithm of each multiplier. Zeros are the design."""

    profile: Profile
    each: tuple[Unknown, ...]

    @cached_property
    def spreads(self) -> Floats:
        return np.array([unknown.spread for unknown in self.each])

    @cached_property
    def covariance(self) -> Floats:
        kinds = np.array([unknown.kind for unknown in self.each])
        correlation = _ALIKE * (kinds[:, None] == kinds) + (1 - _ALIKE) * np.eye(len(kinds))
        return correlation * np.outer(self.spreads, self.spreads)

    @cached_property
    def _pc(self) -> Floats:
        return _at_middles(self.profile)[1]

    def possible(self, ground: Floats) -> Floats:
        return np.clip(ground, [unknown.least for unknown in self.each], _FURTHEST)

    def profile_of(self, ground: Floats) -> Profile:
        factors: list[dict[str, float]] = [{} for _ in self.profile.layers]
        for unknown, factor in zip(self.each, np.exp(ground).tolist(), strict=True):
            for index in unknown.layers:
                factors[index][unknown.kind] = factor
        layers = map(_scaled, self.profile.layers, factors, self._pc.tolist())
        return replace(self.profile, layers=list(layers))

    def overall(self) -> dict[str, Floats]:
        """For each kind, the weights that average its logarithms by the layers' settlement."""
        weights = {}
        for kind in KINDS:
            own = np.array([x.weight * (x.kind == kind) for x in self.each])
            if own.any():
                weights[kind] = own / own.sum()
        return weights


def unknowns_of(site: Site, method: Method, spreads: Sequence[Spread] = ()) -> Unknowns:
    profile, layers = site.profile, site.profile.layers
    settled = np.abs(rough("EVP", site, method).by_layer(_A_CENTURY)[0]) + 1e-9
    shares = settled / settled.sum()
    soft = [i for i, layer in enumerate(layers) if any(_has(layer, kind) for kind in KINDS)]
    stress, pc = _at_middles(profile)
    each = []
    for group in groups_of(shares[soft].tolist()):
        is_minor = shares[[soft[n] for n in group]].sum() < _MINOR
        for kind in ["compressibility"] if is_minor else KINDS:
            if not (indices := [soft[n] for n in group if _has(layers[soft[n]], kind)]):
                continue
            own = [_spread_in(profile, i, kind, spreads) for i in indices]
            spread = float(np.average(own, weights=shares[indices]))
            unknown = Unknown(kind, tuple(indices), spread, float(shares[indices].sum()))
            if kind == PC:
                unknown = replace(unknown, least=float(np.log(stress / pc)[indices].min()))
            each.append(unknown)
    return Unknowns(profile, tuple(each))
