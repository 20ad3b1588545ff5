"""Loops and sums that mean the same for one number at a time as for whole arrays.

Compiled, `for i in each(n)` visits every cell. On plain numpy it runs once, and `stress[i]` is then
a whole row. There, every array may have one last axis more, for many columns at once; a column's
number is then an array along that axis.
"""

from collections.abc import Iterable
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from xlcreep.compiled.marks import compiled_for

# Contiguous arrays, with what they hold and their number of axes.
Vector: TypeAlias = Annotated[NDArray[Any], float, 1]
Matrix: TypeAlias = Annotated[NDArray[Any], float, 2]
Matrices: TypeAlias = Annotated[NDArray[Any], float, 3]
Indices: TypeAlias = Annotated[NDArray[Any], int, 1]
Index: TypeAlias = Any  # of one cell, or a slice of them all
Value: TypeAlias = Any  # a number, or an array of them


def blank(*shape: int, batch: tuple[int, ...] = ()) -> NDArray[Any]:
    """Zeros to work in. In a batch, each column's cells lie side by side in memory."""
    if not batch:
        return np.zeros(shape)
    return np.zeros((*shape[:-1], *batch, shape[-1])).swapaxes(-1, -2)


def each(count: int) -> Iterable[Index]:
    return (slice(0, count),)


@compiled_for(each)
def _each(count: int) -> Iterable[int]:
    """An index with no sign cannot count from the end, so neighbours are loaded together."""
    return range(np.uint64(count))


def after(i: Index) -> Index:
    return slice(i.start + 1, i.stop + 1)


@compiled_for(after)
def _after(i: Index) -> Index:
    return i + np.uint64(1)


def shared(values: Vector, i: Index) -> Value:
    """From a row that is the same for every column, and so has no axis for them."""
    return values[i, None]


@compiled_for(shared)
def _shared(values: Vector, i: int) -> float:
    return values[i]


def either(condition: Value, if_so: Value, if_not: Value) -> Value:
    """In place of an `if` on a cell's value."""
    return np.where(condition, if_so, if_not)


@compiled_for(either)
def _either(condition: bool, if_so: float, if_not: float) -> float:
    return if_so if condition else if_not


def plus(so_far: Value, weight: Value, value: Value) -> Value:
    """Within a loop over cells, it makes Σ weight·value."""
    return so_far + total(weight, value)


@compiled_for(plus, in_any_order=True)
def _plus(so_far: float, weight: float, value: float) -> float:
    return so_far + weight * value


def total(weights: Vector, values: Vector) -> Value:
    """Σ weight·value."""
    return float(weights.dot(values)) if values.ndim == 1 else np.vecdot(weights.T, values.T)


@compiled_for(total)
def _total(weights: Vector, values: Vector) -> float:
    found = 0.0
    for i in range(len(weights)):
        found = plus(found, weights[i], values[i])
    return found


def added(so_far: Value, value: Value) -> Value:
    """Within a loop over cells, it makes Σ value."""
    return so_far + value.sum(axis=0)


@compiled_for(added, in_any_order=True)
def _added(so_far: float, value: float) -> float:
    return so_far + value


def everywhere(condition: Value) -> bool:
    """In every column of a batch."""
    return bool(np.all(condition))


@compiled_for(everywhere)
def _everywhere(condition: bool) -> bool:
    return condition


def blend(weights: Any, rows: Matrix, into: Vector) -> None:
    """Σ weight·row."""
    if into.ndim == 1:
        np.dot(weights, rows, into)
    else:
        np.matmul(weights.T[:, None], rows.transpose(2, 0, 1), into.T[:, None])


@compiled_for(blend)
def _blend(weights: Any, rows: Matrix, into: Vector) -> None:
    for i in range(len(into)):
        into[i] = 0.0
    for k in range(len(weights)):
        weight, row = weights[k], rows[k]
        if weight:
            for i in range(len(into)):
                into[i] += weight * row[i]


def first_not_below(majors: Indices, minors: Vector, major: Value, minor: Value) -> Value:
    """The place of a pair among pairs that are in order."""
    return np.searchsorted(majors + 1j * minors, major + 1j * minor)  # complex numbers sort so


@compiled_for(first_not_below)
def _first_not_below(majors: Indices, minors: Vector, major: int, minor: float) -> int:
    low, high = 0, len(majors)
    while low < high:
        middle = (low + high) // 2
        if majors[middle] < major or (majors[middle] == major and minors[middle] < minor):
            low = middle + 1
        else:
            high = middle
    return low


def count_below(values: Vector, value: Value) -> Value:
    """Of values that are in order."""
    return np.searchsorted(values, value)


@compiled_for(count_below)
def _count_below(values: Vector, value: float) -> int:
    return first_not_below(values, values, value, value)


def node_before(nodes: Vector, place: Value, near: Value) -> Value:
    """Where the gap that holds a place starts. Compiled, it is looked for from a node `near` it."""
    return np.searchsorted(nodes[1:-1], place)


@compiled_for(node_before)
def _node_before(nodes: Vector, place: float, near: int) -> int:
    while near < len(nodes) - 2 and nodes[near + 1] < place:
        near += 1
    while near > 0 and nodes[near] >= place:
        near -= 1
    return near


def raise_to_greatest_below(values: Vector) -> None:
    """Each becomes the greatest of itself and all that come after it."""
    np.maximum.accumulate(values[::-1], axis=0, out=values[::-1])


@compiled_for(raise_to_greatest_below)
def _raise_to_greatest_below(values: Vector) -> None:
    for i in range(len(values) - 2, -1, -1):
        values[i] = max(values[i], values[i + 1])
