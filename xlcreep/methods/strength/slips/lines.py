"""Quantities that run straight between nodes, along a section or down it, and their means."""

from typing import NamedTuple

import numpy as np

from xlcreep.compiled.cellwise import Value, Vector, node_before
from xlcreep.compiled.marks import compiled
from xlcreep.model.arrays import Floats


class Polylines(NamedTuple):
    """Rows of `length` nodes, end to end. At each node: the slope onwards, and the area so far."""

    length: int
    values: Vector
    slopes: Vector
    areas: Vector


class Spot(NamedTuple):
    """A place, as how far it lies `past` a node."""

    node: Value
    past: Value


class Span(NamedTuple):
    first: Spot
    last: Spot
    per_metre: Value  # 1 over its length


def lines_of(nodes: Floats, values: Floats) -> Polylines:
    """The last axis is by node. The others, in order, number the rows."""
    rows, gaps = values.reshape(-1, len(nodes)), nodes[1:] - nodes[:-1]
    slopes, areas = np.zeros(rows.shape), np.zeros(rows.shape)
    slopes[:, :-1] = (rows[:, 1:] - rows[:, :-1]) / gaps
    np.cumsum((rows[:, 1:] + rows[:, :-1]) * (gaps / 2), axis=1, out=areas[:, 1:])
    return Polylines(len(nodes), rows.flatten(), slopes.ravel(), areas.ravel())


@compiled
def spot_at(nodes: Vector, place: Value, near: Value) -> Spot:
    node = node_before(nodes, place, near)
    return Spot(node, place - nodes[node])


@compiled
def span_of(nodes: Vector, first: Value, last: Value, near: Value) -> Span:
    start = spot_at(nodes, first, near)
    return Span(start, spot_at(nodes, last, start.node), 1 / (last - first))


@compiled
def value_at(lines: Polylines, row: Value, spot: Spot) -> Value:
    i = row * lines.length + spot.node
    return lines.values[i] + spot.past * lines.slopes[i]


@compiled
def area_to(lines: Polylines, row: Value, spot: Spot) -> Value:
    i = row * lines.length + spot.node
    return lines.areas[i] + spot.past * (lines.values[i] + 0.5 * spot.past * lines.slopes[i])


@compiled
def whole_area(lines: Polylines, row: Value) -> Value:
    return lines.areas[(row + 1) * lines.length - 1]


@compiled
def mean_over(lines: Polylines, row: Value, span: Span) -> Value:
    """So a thin layer or a narrow load counts for what it is, wherever the slices fall."""
    return (area_to(lines, row, span.last) - area_to(lines, row, span.first)) * span.per_metre
