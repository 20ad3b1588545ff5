"""Influence factors: the share I of a surface pressure that reaches a depth z (m).

Three theories are one point load, σz = ν·Q·z^ν/(2π·R^(ν+2)). Boussinesq has ν = 3 and Buisman
ν = 4. Westergaard's, with no lateral strain, is ν = 1 at the depth z/√2. The fourth is the 2:1
rule. x and y are measured from the centre of the load's top.
"""

import math

import numpy as np

from xlcreep.model.arrays import Floats, Values

DISTRIBUTIONS = ("boussinesq", "buisman", "westergaard", "2:1")
MEAN_STRESS = "mean"  # ν = 1 gives the mean of the three stresses in undrained ground
_SHALLOWEST = 1e-9  # m: the surface, where an edge then takes half of the pressure
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


def _concentration(distribution: str, z: Values) -> tuple[int, Floats]:
    """ν, and the depth at which to use it."""
    depth = np.maximum(z, _SHALLOWEST)
    if distribution == "westergaard":
        return 1, depth / math.sqrt(2)
    return {"buisman": 4, MEAN_STRESS: 1}.get(distribution, 3), depth


def _half_strip(reach: Values, z: Floats, nu: int) -> Floats:
    """I of a strip that runs from above the point to `reach`, and is negative behind it."""
    angle = np.arctan2(reach, z)
    if nu == 4:
        return (3 * np.sin(angle) - np.sin(angle) ** 3) / 4
    return (angle + np.sin(2 * angle) / 2 if nu == 3 else angle) / np.pi


def _over_slope(crest: Values, run: Values, z: Floats, nu: int) -> Floats:
    """The mean of `_half_strip` over every reach from `crest` to `crest + run`."""

    def integral(reach: Values) -> Floats:
        distance = np.hypot(reach, z)
        if nu == 4:
            return (2 * distance - z**2 / distance) / 4
        return (reach * np.arctan2(reach, z) - (z * np.log(distance) if nu == 1 else 0)) / np.pi

    sheer = run <= 1e-6 * np.hypot(crest, z)
    mean = (integral(crest + run) - integral(crest)) / np.where(sheer, 1.0, run)
    return np.where(sheer, _half_strip(crest + run / 2, z, nu), mean)


def embankment(
    x: float,
    z: Values,
    width: Values,
    left: Values,
    right: Values,
    distribution: str = "boussinesq",
) -> Floats:
    """I of an endless trapezoid, whose sides run `left` and `right` beyond its top (Osterberg).

    >>> round(float(embankment(0, 1, 2, 0, 0)), 3)  # a strip: 1/2 + 1/π
    0.818
    """
    nu, depth = _concentration(distribution, z)
    if distribution != "2:1":
        sides = ((width / 2 - x, right), (width / 2 + x, left))
        return np.add(*(_over_slope(crest, run, depth, nu) for crest, run in sides))
    # A pile of thin strips, each spread over its own width plus z. The upper ones may miss x.
    beyond = abs(x) - (width + depth) / 2
    run = np.maximum(right if x > 0 else left, _SHALLOWEST)
    missed = np.clip(beyond / run, 0, 1)
    widening = np.maximum(left + right, _SHALLOWEST)
    narrowest = width + depth + missed * widening
    return 1 - missed - depth / widening * np.log1p((1 - missed) * widening / narrowest)


def _corner(a: float, b: float, z: Floats, nu: int) -> Floats:
    """I under the corner of a rectangle, signed as a·b is."""
    A2, B2 = a * a + z * z, b * b + z * z
    R = np.sqrt(A2 + b * b)
    angle, both = np.arctan2(a * b, z * R), a * b * z / R * (1 / A2 + 1 / B2)
    if nu != 4:
        return (angle + both if nu == 3 else angle) / (2 * np.pi)
    sides = sum(
        p * (2 * p * p + 3 * z * z) / P2**1.5 * np.arctan(q / np.sqrt(P2))
        for p, q, P2 in ((a, b, A2), (b, a, B2))
    )
    return (both * z / R + sides) / (4 * np.pi)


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
    corners = ((width / 2 + i * x, length / 2 + j * y) for i in (1, -1) for j in (1, -1))
    return np.sum([_corner(a, b, depth, nu) for a, b in corners], axis=0)


def circle(offset: float, z: Floats, diameter: float, distribution: str) -> Floats:
    """I of a circle, at `offset` from its axis: ∮ [1 − (z/R)^ν] dφ/2π round its rim.

    >>> round(float(circle(0, np.array(1.0), 2, "boussinesq")), 4)  # 1 − 2^−1.5
    0.6464
    """
    nu, depth = _concentration(distribution, z)
    if distribution == "2:1":
        return np.where(offset <= (diameter + depth) / 2, (diameter / (diameter + depth)) ** 2, 0.0)
    radius, depth = diameter / 2, depth[..., None]
    # The nodes crowd towards the nearest point of the rim, as closely as the point lies to it.
    closeness = np.hypot(radius - offset, depth) / radius
    stretch = np.arcsinh(np.pi / closeness)
    along = stretch * (_NODES + 1) / 2
    turned = 2 * radius * offset * np.sin(closeness * np.sinh(along) / 2) ** 2
    distance2 = (radius - offset) ** 2 + 2 * turned
    inside = -np.expm1(-nu / 2 * np.log1p(distance2 / depth**2))
    swept = (radius * (radius - offset) + turned) / distance2 * closeness * np.cosh(along) * stretch
    return inside * swept @ _WEIGHTS / (2 * np.pi)
