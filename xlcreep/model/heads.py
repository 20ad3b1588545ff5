"""Artesian and underdrained ground: the steady seepage that stands before any load."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.soil import Layer
from xlcreep.model.subjects import LayerLabel
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import Quoted, say

_TIGHTEST = 1e-24  # m/day, for a kv of 0


class Aquifer(NamedTuple):
    """Drained layers that touch, from `first` to `last`. They share one `head` (m)."""

    first: int
    last: int
    head: float


def aquifers(layers: Sequence[Layer]) -> Iterator[Aquifer]:
    for drained, group in groupby(range(len(layers)), lambda i: layers[i].drained):
        if not drained:
            continue
        indices = list(group)
        typed = [i for i in indices if layers[i].head is not None]
        head = (layers[typed[0]].head or 0.0) if typed else 0.0
        if other := [i for i in typed if layers[i].head != head]:
            layer = layers[other[0]]
            raise InputError(
                say(
                    "{other}: {head}, but the drained layer that it touches has {touched}",
                    other=LayerLabel(other[0], layer.name),
                    head=Quoted("head", LENGTH.of(layer.head or 0.0)),
                    touched=LENGTH.of(head),
                ),
                expected="one head for both",
            )
        if head and indices[0] == 0:
            raise InputError(
                say(
                    "{}: {}, but no layer covers it",
                    LayerLabel(typed[0], layers[typed[0]].name),
                    Quoted("head", LENGTH.of(head)),
                ),
                expected="it blank, with its water given as water_table",
            )
        yield Aquifer(indices[0], indices[-1], head)


def _permeability(layer: Layer, stress: float, gamma_w: float) -> float:
    """kv, or roughly that of a cv: cv·γw·mv, on the compression line at this stress."""
    if layer.cv is None:
        return layer.kv or 0.0
    per_ln = layer.isotache_b or (layer.Cc or 0.0) / (1 + (layer.e0 or 0.0)) / np.log(10)
    pc = max(stress * (layer.OCR or 1.0) + (layer.POP or 0.0), layer.pc or 0.0, 1.0)
    return layer.cv * gamma_w * (layer.mv or per_ln / pc)


def standing_heads(
    layers: Sequence[Layer], drainage: str, stresses: Sequence[float], gamma_w: float
) -> Floats:
    """The head (m) at the surface and at each layer's base. `stresses` are at their middles.

    Between two open faces, each layer loses its share of the head by its resistance h/kv.
    """
    held = {0: 0.0} if drainage != "bottom" else {}
    held |= {len(layers): 0.0} if drainage != "top" else {}
    for first, last, head in aquifers(layers):
        held |= dict.fromkeys(range(first, last + 2), head)
    k = [_permeability(*pair, gamma_w) for pair in zip(layers, stresses, strict=True)]
    resistances = np.array([layer.thickness for layer in layers]) / np.fmax(k, _TIGHTEST)
    faces = sorted(held)
    heads = np.interp(range(len(layers) + 1), faces, [held[face] for face in faces])
    for upper, lower in pairwise(faces):
        passed = np.cumsum(resistances[upper:lower])
        heads[upper + 1 : lower + 1] = (
            held[upper] + (held[lower] - held[upper]) * passed / passed[-1]
        )
    return heads
