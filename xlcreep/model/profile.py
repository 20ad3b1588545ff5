"""Layers stacked from the surface down, and the stresses in them before loading."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import ArrayLike

from xlcreep.model.arrays import Flags, Floats, Integers
from xlcreep.model.errors import (
    NOT_NEGATIVE,
    Bounds,
    InputError,
)
from xlcreep.model.fields import Credible, Field, check_declared, declared, declared_as
from xlcreep.model.heads import standing_heads
from xlcreep.model.limits import check_limit
from xlcreep.model.memory import hashed_once, remembered
from xlcreep.model.soil import Layer, sublayer_count
from xlcreep.model.subjects import LayerLabel
from xlcreep.words.measures import CHOICE, LENGTH, STRESS, UNIT_WEIGHT
from xlcreep.words.phrases import Quoted, Words, say

GAMMA_W = 9.81
DRAINAGE = ("top", "bottom", "both")
WATER_TABLE = Field(
    "water_table",
    LENGTH,
    credible=Credible(high=25.0, slip="mm, or a level"),
    label="Water table depth",
    help="Depth; negative for standing water.",
)
LEVELS_AND_WATER = "levels and the weight of water"  # a fold
_THINNEST_LEFT = 1e-3  # m: digging that ends so near an interface was meant to reach it
_Line = tuple[list[float], list[float]]  # depths, and the stresses at them


@dataclass(frozen=True, eq=False)
class Slices:
    """Thin slices of a profile, each described at its mid-depth.

    `stress` is NaN where a linear layer leaves it unknown. Where `clay` is false the indices
    are stand-ins that give no strain and no creep, and `mv` does the work. Where `natural` is true
    they stand for an isotache layer's a, b and c, and give natural strain.
    """

    layer: Integers
    first: Integers
    thickness: Floats
    depth: Floats
    stress: Floats
    pc: Floats
    clay: Flags
    natural: Flags
    e0: Floats
    Cc: Floats
    Ce: Floats
    Ca: Floats
    mv: Floats

    @cached_property
    def faces(self) -> tuple[Floats, Floats]:
        """The depths of each slice's top and base."""
        return self.depth - self.thickness / 2, self.depth + self.thickness / 2

    def by_layer(self, values: Floats) -> Floats:
        """Sum the last axis over each layer's slices."""
        return np.add.reduceat(values, self.first, axis=-1)

    def below(self, depth: float) -> Floats:
        """The thickness of each slice that lies under `depth`."""
        return np.clip(self.depth + self.thickness / 2 - depth, 0, self.thickness)


@hashed_once
@dataclass(frozen=True)
class Profile:
    """The ground: layers from the top down, its drained faces and its water table (m, kPa)."""

    layers: Sequence[Layer]
    _: KW_ONLY
    drainage: str = declared(
        CHOICE,
        default="top",
        choices=DRAINAGE,
        synonyms=(("base", "bottom"), ("double", "both"), ("twoway", "both")),
        help="Which faces drain.",
    )
    water_table: float = declared_as(replace(WATER_TABLE, default=0.0))
    top_stress: float = declared(
        STRESS,
        default=0.0,
        bounds=NOT_NEGATIVE,
        credible=Credible(high=500.0, slip="Pa or psf"),
        help="Effective overburden on the first layer.",
    )
    gamma_w: float = declared(
        UNIT_WEIGHT,
        default=GAMMA_W,
        bounds=Bounds(5, 20),
        credible=Credible(low=9.5, high=10.5),
        label="Unit weight of water",
        help="Unit weight of water.",
        fold=LEVELS_AND_WATER,
    )
    _dug: float = field(default=0.0, repr=False)  # see `dug_to`

    def __post_init__(self) -> None:
        object.__setattr__(self, "layers", tuple(self.layers))
        if not self.layers:
            raise InputError("there are no layers", expected="at least one")
        check_limit("layers", len(self.layers))
        check_limit("sublayers", sum(sublayer_count(layer) for layer in self.layers))
        check_declared(self)
        self._check_uplift()
        self._check_stresses()

    @cached_property
    def _bounds(self) -> Floats:
        return np.array([0.0, *accumulate(layer.thickness for layer in self.layers)])

    @cached_property
    def _heads(self) -> Floats:
        """At the surface and at each layer's base."""
        still = np.zeros(len(self.layers) + 1)
        if all(layer.head is None for layer in self.layers):
            return still
        middles = [(stresses[0] + stresses[-1]) / 2 for _, stresses in self._lines(still)]
        return standing_heads(self.layers, self.drainage, middles, self.gamma_w)

    @cached_property
    def _stress_lines(self) -> list[_Line]:
        return self._lines(self._heads)

    def _lines(self, heads: Floats) -> list[_Line]:
        """For each layer: its top, the water table clipped to it and its base, with stresses."""
        lines = []
        above = self.top_stress - self.gamma_w * float(heads[0])
        ends = pairwise(self._bounds.tolist())
        for layer, (top, base), rise in zip(
            self.layers, ends, np.diff(heads).tolist(), strict=True
        ):
            water = min(max(self.water_table, top), base)
            weight = np.nan if layer.gamma is None else layer.gamma
            weight -= self.gamma_w * rise / layer.thickness  # water that seeps up carries some
            at_water = above + weight * (water - top)
            at_base = at_water + (weight - self.gamma_w) * (base - water)
            if layer.sigma0 is None:
                lines.append(([top, water, base], [above, at_water, at_base]))
                above = at_base
            else:
                given = layer.sigma0 if layer.sigma0_base is None else layer.sigma0_base
                lines.append(([top, base], [layer.sigma0, given]))
                above = at_base if layer.sigma0_base is None and math.isfinite(at_base) else given
        return lines

    @cached_property
    def _soils(self) -> Floats:
        return np.array([_soil(layer) for layer in self.layers], dtype=float).T

    @cached_property
    def _layers_left(self) -> Sequence[Layer]:
        if not self._dug:
            return self.layers
        left = []
        for layer, base in zip(self.layers, self._bounds[1:].tolist(), strict=True):
            if base > self._dug:
                left.append(replace(layer, thickness=min(layer.thickness, base - self._dug)))
            else:
                left.append(Layer(name=layer.name, thickness=layer.thickness, drained=True))
        return left

    @cached_property
    def _sublayers(self) -> Slices:
        faces = []
        for layer, (top, base) in zip(self._layers_left, pairwise(self._bounds), strict=True):
            first = self._dug if top < self._dug < base else top
            faces.append(np.linspace(first, base, sublayer_count(layer) + 1))
        return cut(self, faces)

    def _check_uplift(self) -> None:
        """Refuse a head that leaves the soil above it weightless."""
        if self._heads.max() <= 0:
            return
        least = [min(x for z, x in zip(*line, strict=True) if z > 0) for line in self._stress_lines]
        if self._heads[0] > 0:  # under a sealed surface
            least[0] = min(least[0], self._stress_lines[0][1][0])
        for index, stress in enumerate(least):
            if stress <= 0 and self._heads[index : index + 2].max() > 0:
                pressing = [i for i, layer in enumerate(self.layers) if (layer.head or 0) > 0]
                nearest = next((i for i in pressing if i >= index), pressing[-1])
                layer = self.layers[nearest]
                raise InputError(
                    say(
                        "{nearest}: {head}, which would lift the soil: the effective stress falls "
                        "to {stress:.3g} in layer {index}",
                        nearest=LayerLabel(nearest, layer.name),
                        head=Quoted("head", LENGTH.of(layer.head or 0.0)),
                        stress=STRESS.of(stress),
                        index=index + 1,
                    ),
                    expected="a lower head, measured from the water table",
                )

    def _check_stresses(self) -> None:
        for index, layer in enumerate(self.layers):
            depths, stresses = self._stress_lines[index]
            if layer.Cc is None and layer.isotache_b is None:
                continue
            label = LayerLabel(index, layer.name)
            if math.isnan(stresses[-1]):
                culprit = max(i for i in range(index + 1) if self.layers[i].gamma is None)
                raise InputError(
                    say("{}: gamma is missing", LayerLabel(culprit, self.layers[culprit].name)),
                    expected=say(
                        "a total unit weight, or sigma0 in {}, to give the initial stress", label
                    ),
                )
            if stresses[0] < 0 or stresses[-1] <= 0:
                cause = Quoted("sigma0", layer.sigma0)
                expected: Words = "a stress above 0 below the very top"
                if layer.sigma0 is None:
                    cause, water = Quoted("gamma", layer.gamma), UNIT_WEIGHT.of(self.gamma_w)
                    expected = say("the total unit weight, above that of water ({})", water)
                raise InputError(
                    say(
                        "{layer}: the initial effective stress falls to {least:.3g} by {base}. "
                        "{cause}",
                        layer=label,
                        least=STRESS.of(min(stresses)),
                        base=LENGTH.of(depths[-1]),
                        cause=cause,
                    ),
                    expected=expected,
                )


@remembered(64)
def dug_to(profile: Profile, depth: float) -> Profile:
    """The same ground where its top has given way to drained fill that does not compress.

    Its layers and its initial stresses stay as they were. Only its slices, and the `layers_left`,
    show what is gone.
    """
    nearest = float(profile._bounds[np.abs(profile._bounds - depth).argmin()])
    depth = nearest if abs(nearest - depth) < _THINNEST_LEFT else depth
    return profile if depth == profile._dug else replace(profile, _dug=depth)


def dug_depth(profile: Profile) -> float:
    return profile._dug


def layers_left(profile: Profile) -> Sequence[Layer]:
    """One for each layer: what is left of it, or drained fill where nothing is."""
    return profile._layers_left


def base_of_slow_soil(profile: Profile) -> float:
    """The depth to the base of the last layer that does not drain freely; 0 if all do."""
    bases = zip(profile.layers, layer_bounds(profile)[1:].tolist(), strict=True)
    return max((base for layer, base in bases if not layer.drained), default=0.0)


def weight_above(profile: Profile, depth: float) -> float:
    """Of the soil and its water (kPa); NaN if some of it has no unit weight."""
    within = np.diff(profile._bounds.clip(max=depth))
    return float(within[within > 0] @ layer_values(profile, "gamma")[within > 0])


def drains_freely(profile: Profile) -> Flags:
    """By layer. One that is dug out does."""
    return np.array([layer.drained for layer in profile._layers_left])


def layer_values(profile: Profile, name: str, missing: float = np.nan) -> Floats:
    """One property of every layer."""
    values = (getattr(layer, name) for layer in profile.layers)
    return np.array([missing if value is None else value for value in values], dtype=float)


def layer_bounds(profile: Profile) -> Floats:
    """Depths of the surface and of each layer's base."""
    return profile._bounds


def sublayers(profile: Profile) -> Slices:
    """The sublayers of a hand calculation."""
    return profile._sublayers


def initial_stress(profile: Profile, index: int, depth: Floats) -> Floats:
    """Vertical effective stress at depths within one layer; NaN where it is unknown."""
    return np.interp(depth, *profile._stress_lines[index])


def has_heads(profile: Profile) -> bool:
    return any(layer.head for layer in profile.layers)


def standing_pressure(profile: Profile, depth: Floats) -> Floats:
    """How far the pore pressure stands above hydrostatic before any load (kPa)."""
    return profile.gamma_w * np.interp(depth, profile._bounds, profile._heads)


def layer_at(profile: Profile, depth: Floats) -> Integers:
    """The layer at each depth; an interface belongs to the layer under it."""
    return np.searchsorted(profile._bounds[1:-1], depth + 1e-9)


def aquifer_span(profile: Profile, name: str) -> tuple[float, float]:
    """The top and base of a drained layer or of "base", with the drained layers that touch it."""
    drained = [*(layer.drained for layer in profile.layers), profile.drainage != "top"]
    names = [*(layer.name for layer in profile.layers), "base"]
    drained[-1] = drained[-1] or drained[-2]
    found = [i for i, own in enumerate(names) if own.casefold() == name.casefold() and drained[i]]
    if not found or (len(found) > 1 and name.casefold() != "base"):
        known = [repr(own) for own, free in zip(names, drained, strict=True) if own and free]
        raise InputError(
            f"aquifer is {name!r}",
            expected="the name of one drained layer, or base where the base drains. This profile "
            f"has {', '.join(known) or 'neither'}",
        )
    first = last = found[0]
    while first and drained[first - 1]:
        first -= 1
    while last + 1 < len(drained) and drained[last + 1]:
        last += 1
    bounds = np.append(profile._bounds, profile._bounds[-1])
    return float(bounds[first]), float(bounds[last + 1])


def as_depths(profile: Profile, depth: ArrayLike) -> Floats:
    """Checked depths as a flat array."""
    depths = np.asarray(depth, dtype=float).ravel()
    check_limit("depths", depths.size)
    inside = Bounds(0, profile._bounds[-1] + 1e-9, hint="m, within the profile")
    for value in depths:
        inside.check("depth", value)
    return depths


def cut(profile: Profile, faces: Sequence[Floats]) -> Slices:
    """Slice each layer at the given depths, which include its top and base."""
    counts = [len(depths) - 1 for depths in faces]
    layer = np.repeat(np.arange(len(faces)), counts)
    middles = [(depths[1:] + depths[:-1]) / 2 for depths in faces]
    stress = np.concatenate([initial_stress(profile, i, z) for i, z in enumerate(middles)])

    thickness = np.concatenate([depths[1:] - depths[:-1] for depths in faces])
    slices = _described(profile, layer, thickness, np.concatenate(middles), stress)
    return _refilled(slices, slices.depth < profile._dug) if profile._dug else slices


def _refilled(slices: Slices, is_dug: Flags) -> Slices:
    gone = {"Ce": 0.0, "Ca": 0.0, "mv": 0.0, "pc": np.nan, "clay": False, "natural": False}
    changed = {name: np.where(is_dug, x, getattr(slices, name)) for name, x in gone.items()}
    return replace(slices, **changed)


def at_depths(profile: Profile, depth: Floats) -> Slices:
    """Slices of no thickness. An interface belongs to the layer under it."""
    layer = layer_at(profile, depth)
    stress = np.array([initial_stress(profile, *pair) for pair in zip(layer, depth, strict=True)])
    return _described(profile, layer, np.zeros_like(depth), depth, stress)


def _described(
    profile: Profile, layer: Integers, thickness: Floats, depth: Floats, stress: Floats
) -> Slices:
    OCR, POP, pc, natural, clay, e0, Cc, Ce, Ca, mv = profile._soils[:, layer]
    return Slices(
        layer=layer,
        first=np.searchsorted(layer, np.arange(len(profile.layers))),
        thickness=thickness,
        depth=depth,
        stress=stress,
        # A pc typed for a whole layer may fall short of the stress near its base.
        pc=np.where(clay, np.maximum(stress * OCR + POP, pc), np.nan),
        clay=clay > 0,
        natural=natural > 0,
        e0=e0,
        Cc=Cc,
        Ce=Ce,
        Ca=Ca,
        mv=mv,
    )


def _soil(layer: Layer) -> tuple[float, ...]:
    """What `cut` takes from a layer, with stand-ins for what it lacks."""
    e0, natural = layer.e0 or 1.0, bool(layer.isotache_b)
    indices = [layer.Cc or 1.0, layer.Ce or 0.0, layer.Ca or 0.0]
    if natural:
        slopes = (layer.isotache_b, layer.isotache_a, layer.isotache_c)
        indices = [(slope or 0.0) * (1 + e0) * math.log(10) for slope in slopes]
    history = (layer.OCR or 1.0, layer.POP or 0.0, layer.pc or 0.0)
    return (*history, natural, natural or bool(layer.Cc), e0, *indices, layer.mv or 0.0)
