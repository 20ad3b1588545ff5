"""The strength of the ground under one point, as the coupled solution consolidates it."""

import math
from dataclasses import replace

import numpy as np

from xlcreep.methods.settlement.coupled.solution import CoupledSolution
from xlcreep.model.arrays import Floats, Values
from xlcreep.model.errors import InputError
from xlcreep.model.loading import FILL_PHI
from xlcreep.model.profile import Profile, Slices, at_depths, dug_depth, layer_bounds, layer_values
from xlcreep.model.soil import PHI, SU_EXPONENT, SU_RATIO, Layer, estimated
from xlcreep.model.subjects import LayerLabel
from xlcreep.words.phrases import say

_JUST_INSIDE = 1e-5  # m
_NO_STRENGTH = 1e-3  # kPa, where the stress is unknown


def ladd_strength(stress: Values, greatest: Values, ratio: Values, exponent: Values) -> Floats:
    """su = S·σ′·(σmax/σ′)^m (Ladd 1991), in kPa.

    >>> round(float(ladd_strength(50, 100, 0.22, 0.8)), 2)
    19.15
    """
    return np.asarray(ratio * np.maximum(stress, 0.0) ** (1 - exponent) * greatest**exponent)


def is_estimated(layer: Layer) -> bool:
    """Whether its strength rests on our defaults alone, or on a correlation."""
    if layer.drained:
        return layer.phi is None
    return not (layer.su or layer.su_ratio) or "su" in estimated(layer)


def lacking(profile: Profile) -> dict[int, InputError]:
    """The layers that have no strength, each with the reason."""
    bounds = np.cumsum(layer_values(profile, "thickness"))
    stresses = at_depths(profile, bounds - layer_values(profile, "thickness") / 2).stress
    found = {}
    for i, (layer, stress) in enumerate(zip(profile.layers, stresses, strict=True)):
        if layer.drained and math.isnan(stress):
            why, expected = "its stress is unknown", "gamma in every layer down to there"
        elif not (layer.drained or layer.Cc or layer.isotache_b or layer.su):
            why, expected = "a linear layer has no stress history", "su"
        else:
            continue
        problem = say("{} has no strength: {}", LayerLabel(i, layer.name), why)
        found[i] = InputError(problem, expected=expected)
    return found


def strength_by_history(profile: Profile, slices: Slices) -> Floats:
    """Ladd's su before any load, whatever su is typed (kPa). A linear layer is taken as NC."""
    ratio = layer_values(profile, "su_ratio", SU_RATIO)[slices.layer]
    exponent = layer_values(profile, "su_exponent", SU_EXPONENT)[slices.layer]
    greatest = np.where(slices.clay, slices.pc, slices.stress)
    return ladd_strength(slices.stress, greatest, ratio, exponent)


def at_its_weakest(profile: Profile) -> Profile:
    """With the su of normally consolidated soil at its top, in each linear layer that has none."""
    tops = at_depths(profile, layer_bounds(profile)[:-1] + _JUST_INSIDE)
    weakest, layers = (
        np.fmax(strength_by_history(profile, tops), _NO_STRENGTH),
        list(profile.layers),
    )
    for i in (i for i in lacking(profile) if not layers[i].drained):
        layers[i] = replace(layers[i], su=float(weakest[i]))
    return replace(profile, layers=layers)


def strength_in(profile: Profile, slices: Slices, gain: Floats, greatest_gain: Floats) -> Floats:
    """By slice (kPa), after these gains in effective stress; NaN in a layer that is `lacking`.

    A typed su takes the place of Ladd's first value, and his gain is added to it. A linear layer
    keeps its su, and a drained one has σ′·tan φ.
    """

    def of_layer(name: str, default: float = np.nan) -> Floats:
        return layer_values(profile, name, default)[slices.layer]

    ratio, exponent = of_layer("su_ratio", SU_RATIO), of_layer("su_exponent", SU_EXPONENT)
    stress, greatest = slices.stress + gain, np.maximum(slices.pc, slices.stress + greatest_gain)
    at_first = ladd_strength(slices.stress, slices.pc, ratio, exponent)
    gained = ladd_strength(stress, greatest, ratio, exponent) - at_first
    bounds, top = layer_bounds(profile), of_layer("su")
    down = (slices.depth - bounds[slices.layer]) / np.diff(bounds)[slices.layer]
    typed = top + down * np.nan_to_num(of_layer("su_base") - top)
    undrained = np.where(np.isnan(typed), at_first, typed) + np.where(slices.clay, gained, 0.0)
    is_dug = slices.depth < dug_depth(profile)
    friction = stress * np.tan(np.radians(np.where(is_dug, FILL_PHI, of_layer("phi", PHI))))
    return np.maximum(np.where(is_dug | (of_layer("drained") > 0), friction, undrained), 0.0)


def strength(solution: CoupledSolution, t: Floats, depth: Floats) -> Floats:
    """By time and depth (kPa). At an instant load it is that just before."""
    profile = solution.site.profile
    points, without = at_depths(profile, depth), lacking(profile)
    for layer in set(points.layer.tolist()) & set(without):
        raise without[layer]
    return strength_in(profile, points, *solution.gains(t, depth))
