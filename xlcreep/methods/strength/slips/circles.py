"""Slip circles, by Bishop's simplified method (1955).

F = {Σ [c·b + (W − u·b)·tan φ]/mα + T·a/R} / {Σ W·sin α + P·a/R}, with mα = cos α + sin α·tan φ/F.
T is the sheet's pull and P the water's push, each at its own arm a about the centre.
"""

from typing import NamedTuple

import numpy as np

from xlcreep.compiled.cellwise import Index, Value, added, each, either, everywhere
from xlcreep.compiled.marks import compiled
from xlcreep.methods.strength.slips.slices import Cutting, Ends, Forces, SlipSlices, between

MOST_USED = 1e3  # 1/F: ground with no strength at all counts as this
_SIDE = 10 / 26  # of the arc in the ground, in each outer part: its slices are then even
_LEAST_M = 0.2  # of cos α: under this, a steep toe would resist without limit
_MOST_TRIES, _SETTLED = 20, 1e-3  # Newton's method; its next step would be far smaller


class Circle(NamedTuple):
    """Its centre's `x` and `height` above the ground, and its `radius` (m)."""

    x: Value
    height: Value
    radius: Value

    @property
    def depth(self) -> Value:
        return self.radius - self.height


@compiled
def circle_through(ends: Ends, depth: Value) -> Circle:
    """Its lowest point is at `depth`, between its ends.

    If the exit lies deeper than that, as in a ditch, the lowest point is as far again below the
    exit, and beyond it.
    """
    climb = ends.exit_level + depth
    lowest = ends.exit_level - np.abs(climb)
    a, b, run = ends.entry_level - lowest, np.abs(climb), ends.exit - ends.entry
    chord = np.sqrt(run**2 + (a - b) ** 2)
    to_centre = a * (run**2 + b * (b - a)) / (a * run + np.sign(climb) * np.sqrt(a * b) * chord)
    radius = (to_centre**2 + a**2) / (2 * a)
    return Circle(ends.entry + to_centre, lowest + radius, radius)


@compiled
def _half_tangent(circle: Circle, x: Value, level: Value) -> Value:
    """tan(θ/2), with θ measured from straight below the centre."""
    return (x - circle.x) / (circle.radius + circle.height - level)


@compiled
def cut_circle(circle: Circle, ends: Ends, cutting: Cutting, slices: SlipSlices) -> Value:
    """Set the sides of its slices. It gives whether both of its ends lie below its centre."""
    first = _half_tangent(circle, ends.entry, ends.entry_level)
    last = _half_tangent(circle, ends.exit, ends.exit_level)
    depth = circle.radius - circle.height
    at_ground = np.sqrt(depth / np.maximum(circle.radius + circle.height, depth))
    goes_in, comes_out = np.maximum(first, -at_ground), np.minimum(last, at_ground)
    corners = slices.corner_x
    corners[0], corners[1], corners[4], corners[5] = first, goes_in, comes_out, last
    corners[2] = goes_in + _SIDE * (comes_out - goes_in)
    corners[3] = comes_out - _SIDE * (comes_out - goes_in)
    for i in each(len(slices.x)):
        t = between(corners, cutting, i)
        aside = 2 * circle.radius * t / (1 + t * t)
        slices.x[i], slices.level[i] = circle.x + aside, aside * t - depth
    return (first >= -1) & (first < 0) & (first < last) & (last <= 1) & (circle.radius > 0)


@compiled
def m_alpha(slices: SlipSlices, i: Index, used: Value) -> Value:
    """`used` is 1/F."""
    cosine = slices.cosine[i]
    return np.maximum(cosine + slices.sine[i] * slices.friction[i] * used, _LEAST_M * cosine)


@compiled
def holding(slices: SlipSlices, i: Index) -> Value:
    """c·b + (W − u·b)·tan φ."""
    width = slices.length[i] * slices.cosine[i]
    effective = slices.weight[i] - slices.pore[i] * width
    return slices.cohesion[i] * width + effective * slices.friction[i]


@compiled
def about_the_centre(circle: Circle, forces: Forces) -> tuple[Value, Value]:
    """The moments of the push and of the pull, over the radius."""
    push = forces.push * (circle.height - forces.push_level)
    return push / circle.radius, forces.pull * circle.height / circle.radius


@compiled
def bishop(circle: Circle, forces: Forces, slices: SlipSlices) -> Value:
    """1/F: the share of the strength that is used."""
    driving, pull = about_the_centre(circle, forces)
    for i in each(len(slices.weight)):
        driving = added(driving, slices.weight[i] * slices.sine[i])
    driving = either(driving > 0, driving, 0.0)
    used = 0.0 * driving
    for _ in range(_MOST_TRIES):
        resisting, rate = pull, pull
        for i in each(len(slices.weight)):
            per_m = 1 / m_alpha(slices, i, used)
            own = holding(slices, i) * per_m
            resisting = added(resisting, own)
            is_floored = per_m * slices.cosine[i] * _LEAST_M > 1 - 1e-9
            rate = added(rate, own * either(is_floored, 1.0, per_m * slices.cosine[i]))
        step = (driving - used * resisting) / (rate + 1e-9)
        used = np.minimum(np.maximum(used + step, used / 4), MOST_USED)
        if everywhere((np.abs(step) <= _SETTLED * used) | (used == MOST_USED) | (step != step)):
            break
    return used
