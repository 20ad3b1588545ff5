"""Influence factors: the share I of a surface pressure that reaches a depth z (m).

Three theories are one point load, σz = ν·Q·z^ν/(2π·R^(ν+2)). Boussinesq has ν = 3 and Buisman
ν = 4. Westergaard's, with no lateral strain, is ν = 1 at the depth z/√2. The fourth is the 2:1
rule. x and y are measured from the centre of the load's top.
"""

import math
from collections.abc import Callable

import numpy as np

from xlcreep.compiled.cellwise import Value, Vector, each, either, plus, shared
from xlcreep.compiled.entries import Entry
from xlcreep.compiled.functions import exp, log, sine
from xlcreep.compiled.marks import compiled
from xlcreep.model.arrays import Floats, Values

DISTRIBUTIONS = ("boussinesq", "buisman", "westergaard", "2:1")
MEAN_STRESS = "mean"  # ν = 1 gives the mean of the three stresses in undrained ground
_SHALLOWEST = 1e-9  # m: the surface, where an edge then takes half of the pressure
_SHEER = 1e-6  # of its distance: a narrower slope would be lost in rounding
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


def _concentration(distribution: str, z: Values) -> tuple[int, Floats]:
    """ν, and the depth at which to use it."""
    depth = np.asarray(np.maximum(z, _SHALLOWEST))
    if distribution == "westergaard":
        return 1, depth / math.sqrt(2)
    return {"buisman": 4, MEAN_STRESS: 1}.get(distribution, 3), depth


@compiled
def _half_strip(reach: Value, z: Value, nu: int) -> Value:
    """I of a strip that runs from above the point to `reach`, and is negative behind it."""
    distance2 = reach * reach + z * z
    if nu == 4:
        return reach / np.sqrt(distance2) * (3 - reach * reach / distance2) / 4
    angle = np.arctan(reach / z)
    return (angle + reach * z / distance2 if nu == 3 else angle) / np.pi


@compiled
def _half_strips(reach: Value, z: Value, nu: int) -> Value:
    """The integral of that over the reach."""
    distance2 = reach * reach + z * z
    if nu == 4:
        return (2 * distance2 - z * z) / np.sqrt(distance2) / 4
    turned = reach * np.arctan(reach / z)
    return (turned - z * log(distance2) / 2 if nu == 1 else turned) / np.pi


@compiled
def _over_slope(crest: Value, run: Value, z: Value, nu: int) -> Value:
    """The mean of `_half_strip` over every reach from `crest` to `crest + run`."""
    is_sheer = run * run <= _SHEER**2 * (crest * crest + z * z)
    whole = _half_strips(crest + run, z, nu) - _half_strips(crest, z, nu)
    return either(is_sheer, _half_strip(crest + run / 2, z, nu), whole / either(is_sheer, 1.0, run))


@compiled
def _trapezoid(x: float, z: Value, width: Value, left: Value, right: Value, nu: int) -> Value:
    return _over_slope(width / 2 - x, right, z, nu) + _over_slope(width / 2 + x, left, z, nu)


@Entry
def _under_trapezoid(
    x: float, width: float, left: float, right: float, nu: int, z: Vector, found: Vector
) -> None:
    for i in each(len(z)):
        found[i] = _trapezoid(x, z[i], width, left, right, nu)


def _by_depth(entry: Callable[..., None], *arguments: float, z: Floats) -> Floats:
    found = np.empty(z.shape)
    entry(*arguments, z.ravel(), found.reshape(-1))
    return found


def osterberg(z: Values, width: Values, run: Values) -> Floats:
    """I under the middle of an even embankment, by Boussinesq. Any of them may be an array."""
    return np.asarray(_trapezoid(0.0, np.maximum(z, _SHALLOWEST), width, run, run, 3))


def embankment(
    x: float,
    z: Values,
    width: float,
    left: float,
    right: float,
    distribution: str = "boussinesq",
) -> Floats:
    """I of an endless trapezoid, whose sides run `left` and `right` beyond its top (Osterberg).

    >>> round(float(embankment(0, 1, 2, 0, 0)), 3)  # a strip: 1/2 + 1/π
    0.818
    """
    nu, depth = _concentration(distribution, z)
    if distribution != "2:1":
        return _by_depth(_under_trapezoid, x, width, left, right, nu, z=depth)
    # A pile of thin strips, each spread over its own width plus z. The upper ones may miss x.
    beyond = abs(x) - (width + depth) / 2
    run = np.maximum(right if x > 0 else left, _SHALLOWEST)
    missed = np.clip(beyond / run, 0, 1)
    widening = np.maximum(left + right, _SHALLOWEST)
    narrowest = width + depth + missed * widening
    return 1 - missed - depth / widening * np.log1p((1 - missed) * widening / narrowest)


@compiled
def _buisman_side(p: float, q: float, z: Value) -> Value:
    P2 = p * p + z * z
    return p * (2 * p * p + 3 * z * z) / (P2 * np.sqrt(P2)) * np.arctan(q / np.sqrt(P2))


@compiled
def _corner(a: float, b: float, z: Value, nu: int) -> Value:
    """I under the corner of a rectangle, signed as a·b is."""
    A2, B2 = a * a + z * z, b * b + z * z
    R = np.sqrt(A2 + b * b)
    both = a * b * z / R * (1 / A2 + 1 / B2)
    if nu == 4:
        return (both * z / R + _buisman_side(a, b, z) + _buisman_side(b, a, z)) / (4 * np.pi)
    angle = np.arctan(a * b / (z * R))
    return (angle + both if nu == 3 else angle) / (2 * np.pi)


@Entry
def _under_rectangle(
    x: float, y: float, width: float, length: float, nu: int, z: Vector, found: Vector
) -> None:
    for i in each(len(z)):
        found[i] = 0.0
        for a in (width / 2 + x, width / 2 - x):
            for b in (length / 2 + y, length / 2 - y):
                found[i] += _corner(a, b, z[i], nu)


def rectangle(
    x: float, y: float, z: Floats, width: float, length: float, distribution: str
) -> Floats:
    """I of a rectangle, as the sum of four with a corner over the point.

    >>> round(float(rectangle(0.5, 0.5, np.array(1.0), 1, 1, "boussinesq")), 4)  # Newmark's table
    0.1752
    """
    nu, depth = _concentration(distribution, z)
    if distribution == "2:1":
        inside = (abs(x) <= (width + depth) / 2) & (abs(y) <= (length + depth) / 2)
        return np.where(inside, width * length / ((width + depth) * (length + depth)), 0.0)
    return _by_depth(_under_rectangle, x, y, width, length, nu, z=depth)


@compiled
def _not_spread_past(distance2: Value, z: Value, nu: int) -> Value:
    """1 − (z/R)^ν, in a form that keeps its digits where the distance is small beside z."""
    sine2 = distance2 / (distance2 + z * z)
    cosine = z / np.sqrt(distance2 + z * z)
    if nu == 4:
        return sine2 * (2 - sine2)
    return sine2 / (1 + cosine) * (1 + cosine + cosine * cosine if nu == 3 else 1.0)


@Entry
def _under_circle(offset: float, radius: float, nu: int, z: Vector, found: Vector) -> None:
    """The nodes crowd towards the nearest point of the rim, as closely as the point lies to it."""
    gap = radius - offset
    for i in each(len(z)):
        closeness = np.sqrt(gap * gap + z[i] * z[i]) / radius
        stretch, summed = np.arcsinh(np.pi / closeness), 0.0
        for k in each(len(_NODES)):
            growth = exp(stretch * (shared(_NODES, k) + 1) / 2)
            sinh, cosh = (growth - 1 / growth) / 2, (growth + 1 / growth) / 2
            turned = 2 * radius * offset * sine(closeness * sinh / 2) ** 2
            distance2 = gap * gap + 2 * turned
            swept = (radius * gap + turned) / distance2 * cosh
            summed = plus(
                summed, shared(_WEIGHTS, k), _not_spread_past(distance2, z[i], nu) * swept
            )
        found[i] = summed * closeness * stretch / (2 * np.pi)


def circle(offset: float, z: Floats, diameter: float, distribution: str) -> Floats:
    """I of a circle, at `offset` from its axis: ∮ [1 − (z/R)^ν] dφ/2π round its rim.

    >>> round(float(circle(0, np.array(1.0), 2, "boussinesq")), 4)  # 1 − 2^−1.5
    0.6464
    """
    nu, depth = _concentration(distribution, z)
    if distribution == "2:1":
        return np.where(offset <= (diameter + depth) / 2, (diameter / (diameter + depth)) ** 2, 0.0)
    return _by_depth(_under_circle, offset, diameter / 2, nu, z=depth)
