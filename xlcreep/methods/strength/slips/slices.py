"""The slices of a slip that moves towards +x: what each weighs, and what its base is made of.

Levels are above the original ground, in m. Forces are in kN for each metre along the section.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from xlcreep.compiled.cellwise import (
    Index,
    Indices,
    Value,
    Vector,
    added,
    after,
    each,
    either,
    shared,
)
from xlcreep.compiled.marks import compiled
from xlcreep.methods.strength.slips.lines import (
    Polylines,
    Span,
    area_to,
    mean_over,
    span_of,
    spot_at,
    value_at,
    whole_area,
)

# Slices in the five parts of a slip: down through fill, three in the ground, and up through fill.
_IN_EACH_PART = (5, 10, 6, 10, 2)
_HAIR = 1e-6  # m. Every span has some length, and a slide on a layer's base lies within that layer
_IN_THE_AIR = 0.01  # m above the surface, where a base rests on nothing


class Courses(NamedTuple):
    """The fill from the bottom up, in courses of one material. `tops` is by day and course."""

    tops: Polylines
    gamma: Vector
    weight_lost: Vector  # under water
    cohesion: Vector
    friction: Vector  # tan φ
    flood: float  # the level of standing water


class SurfaceLoads(NamedTuple):
    """Loads with no height (kPa), by day and load. Each bears on bases under its `level`.

    A compact load has a negative one as well, for its shape, between `first` and `last`.
    """

    lines: Polylines
    level: Vector
    is_traffic: Vector
    first: Vector
    last: Vector


class SlipGround(NamedTuple):
    """By depth, and nothing above the ground. `su` is by day and column.

    The rest is by the zones between `edges`, and `grip` by day and zone.
    """

    depths: Vector
    columns: Vector
    su: Polylines
    edges: Vector
    friction: Polylines
    overburden: Polylines
    grip: Polylines  # σ′·tan φ under the ground's own weight
    has_friction: bool


class Facing(NamedTuple):
    """A section, turned so that its slips move towards +x.

    By day and by `places`, it has the `surface`, the foot of any `crack` and a sheet's `bond`.
    """

    places: Vector
    surface: Polylines
    crack: Polylines
    bond: Polylines  # kPa
    courses: Courses
    pressures: SurfaceLoads
    ground: SlipGround
    reinforcement: float
    water_in_crack: float  # its unit weight, or 0


class Cutting(NamedTuple):
    """For each side of a slice: the `part` of the slip that it is in, and how far `along` it."""

    part: Indices
    along: Vector
    first_in_ground: int
    takes_forces: Vector  # 1 for the slice on which the sheet pulls and the water pushes


class SlipSlices(NamedTuple):
    """Room for one slip. The `x` and `level` are of the slices' sides, and the rest by slice."""

    corner_x: Vector  # of the parts; a circle keeps tan(θ/2) there
    corner_level: Vector
    x: Vector
    level: Vector
    length: Vector
    sine: Vector  # of α, which is positive where the base falls
    cosine: Vector
    weight: Vector
    pore: Vector  # kPa
    cohesion: Vector  # kPa: su, or the fill's c
    friction: Vector


class Ends(NamedTuple):
    """Where a slip leaves the foot of the crack, and where it comes out."""

    entry: Value
    entry_level: Value
    exit: Value
    exit_level: Value


class Forces(NamedTuple):
    """Horizontal: the `push` of water in the crack, and the `pull` of the sheet at level 0."""

    push: Value
    push_level: Value
    pull: Value


@cache
def cutting_of(fineness: int) -> Cutting:
    counts = [fineness * count for count in _IN_EACH_PART]
    part = np.repeat(np.arange(len(counts)), counts)
    along = np.concatenate([np.arange(count) / count for count in counts])
    takes_forces = 1.0 * (np.arange(len(part)) == counts[0])
    part, along = np.append(part, part[-1]).astype(np.int64), np.append(along, 1.0)
    return Cutting(part, along, counts[0], takes_forces)


def room_for(cutting: Cutting, batch: tuple[int, ...] = ()) -> SlipSlices:
    sides = len(cutting.part)
    corners = np.zeros((2, len(_IN_EACH_PART) + 1, *batch))
    return SlipSlices(*corners, *np.zeros((2, sides, *batch)), *np.zeros((7, sides - 1, *batch)))


@compiled
def between(corners: Vector, cutting: Cutting, i: Index) -> Value:
    """At the side of a slice, from the values at the corners of the parts."""
    part = cutting.part[i]
    return corners[part] + shared(cutting.along, i) * (corners[part + 1] - corners[part])


@compiled
def ends_at(section: Facing, day: Value, entry: Value, exit: Value) -> Ends:
    start = spot_at(section.places, entry, 0)
    end = spot_at(section.places, exit, start.node)
    return Ends(
        entry, value_at(section.crack, day, start), exit, value_at(section.surface, day, end)
    )


@compiled
def forces_on(section: Facing, day: Value, ends: Ends, crossing: Value) -> Forces:
    """The water pushes with γw·h²/2. The sheet holds only what is anchored on each side."""
    top = value_at(section.surface, day, spot_at(section.places, ends.entry, 0))
    cracked = top - ends.entry_level
    behind = area_to(section.bond, day, spot_at(section.places, crossing, 0))
    anchored = np.minimum(behind, whole_area(section.bond, day) - behind)
    return Forces(
        section.water_in_crack * cracked**2 / 2,
        ends.entry_level + cracked / 3,
        np.minimum(section.reinforcement, np.maximum(anchored, 0.0)),
    )


@compiled
def _of_the_fill(
    courses: Courses, day: Value, across: Span, low: Value, high: Value
) -> tuple[Value, Value, Value]:
    """Its pressure on a base between two levels, and its share of that base's c and tan φ."""
    base, count = (low + high) / 2, len(courses.gamma)
    foot, pressure, cohesion, friction = 0.0, 0.0, 0.0, 0.0
    for k in range(count):
        top = mean_over(courses.tops, day * count + k, across)
        lowest = np.maximum(foot, base)
        over = np.maximum(top - lowest, 0.0)
        afloat = np.maximum(np.minimum(top, courses.flood) - lowest, 0.0)
        pressure = pressure + courses.gamma[k] * over - courses.weight_lost[k] * afloat
        within = np.maximum(np.minimum(top, high) - np.maximum(foot, low), 0.0) / (high - low)
        cohesion = cohesion + within * courses.cohesion[k]
        friction = friction + within * courses.friction[k]
        foot = top
    return pressure, cohesion, friction


@compiled
def _share_of_shape(first: float, last: float, ends: Ends) -> Value:
    """The gain for a load's shape fades as the square of the share of it that the slip takes."""
    taken = np.minimum(last, ends.exit) - np.maximum(first, ends.entry)
    return (np.maximum(taken, 0.0) / (last - first)) ** 2


@compiled
def _of_the_loads(
    loads: SurfaceLoads, day: Value, ends: Ends, across: Span, base: Value, sine: Value
) -> Value:
    """Traffic may be anywhere or nowhere, so it counts only where it drives the slip."""
    pressure, count = 0.0, len(loads.level)
    for k in range(count):
        own = mean_over(loads.lines, day * count + k, across)
        if loads.is_traffic[k]:
            own = either(sine > 0, own, 0.0)
        if loads.last[k] > loads.first[k]:
            own = own * _share_of_shape(loads.first[k], loads.last[k], ends)
        pressure = pressure + either(base < loads.level[k], own, 0.0)
    return pressure


@compiled
def _su(ground: SlipGround, day: Value, x: Value, down: Span, near: Value) -> tuple[Value, Value]:
    """Between the two columns beside x. It also gives the first of them."""
    column, past = spot_at(ground.columns, x, near)
    share = past / (ground.columns[column + 1] - ground.columns[column])
    row = day * len(ground.columns) + column
    left, right = mean_over(ground.su, row, down), mean_over(ground.su, row + 1, down)
    return left + np.minimum(np.maximum(share, 0.0), 1.0) * (right - left), column


@compiled
def _of_the_ground(
    ground: SlipGround, day: Value, left: Value, right: Value, down: Span
) -> tuple[Value, Value, Value]:
    """The overburden, tan φ and σ′·tan φ of a base, each the mean over the zones that it is in."""
    overburden, friction, grip, count = 0.0, 0.0, 0.0, len(ground.edges) - 1
    for k in range(count):
        share = 1.0
        if count > 1:
            within = np.minimum(right, ground.edges[k + 1]) - np.maximum(left, ground.edges[k])
            share = np.maximum(within, 0.0) / (right - left)
        overburden = overburden + share * mean_over(ground.overburden, k, down)
        if ground.has_friction:
            friction = friction + share * mean_over(ground.friction, k, down)
            grip = grip + share * mean_over(ground.grip, day * count + k, down)
    return overburden, friction, grip


@compiled
def weigh(section: Facing, day: Value, ends: Ends, slices: SlipSlices) -> Value:
    """Fill in the slices from their sides. It gives whether all of them rest on something."""
    ground, in_the_air = section.ground, 0.0
    place, depth, column = 0, 0, 0
    for i in each(len(slices.weight)):
        left, right = slices.x[i], slices.x[after(i)]
        start, end = slices.level[i], slices.level[after(i)]
        width, base = right - left, (start + end) / 2
        length = np.sqrt(width**2 + (start - end) ** 2)
        slices.length[i] = length
        slices.sine[i] = (start - end) / (length + _HAIR**2)
        slices.cosine[i] = (width + _HAIR**2) / (length + _HAIR**2)

        low, high = np.minimum(start, end) + _HAIR, np.maximum(start, end) + 2 * _HAIR
        across = span_of(section.places, left, right + _HAIR, place)
        down = span_of(ground.depths, -high, -low, depth)
        place, depth = across.last.node, down.first.node

        fill, cohesion, friction = _of_the_fill(section.courses, day, across, low, high)
        loads = _of_the_loads(section.pressures, day, ends, across, base, slices.sine[i])
        overburden, of_sand, grip = _of_the_ground(ground, day, left, right + _HAIR, down)
        pressure = np.maximum(fill + loads + overburden, 0.0)
        su, column = _su(ground, day, (left + right) / 2, down, column)
        pore = 0.0
        if ground.has_friction:
            # A base may lie partly in sand. Its u is such that σ′ is that of the part in the sand.
            effective = grip / np.maximum(of_sand, _HAIR)
            pore = either(of_sand > _HAIR, np.minimum(overburden - effective, pressure), 0.0)
            friction = friction + of_sand
        slices.weight[i], slices.pore[i] = pressure * width, pore
        slices.cohesion[i], slices.friction[i] = cohesion + su, friction

        above = base - mean_over(section.surface, day, across)
        in_the_air = added(in_the_air, either(above > _IN_THE_AIR, width, 0.0))
    return in_the_air < _IN_THE_AIR
