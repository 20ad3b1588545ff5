"""Arrays: names for their types, the check that results are numbers, and joining many as one."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from xlcreep.model.errors import CANNOT_COMPUTE, InputError

Floats: TypeAlias = NDArray[np.floating[Any]]
Complexes: TypeAlias = NDArray[np.complexfloating[Any, Any]]
Integers: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Values: TypeAlias = float | Floats
_Array = TypeVar("_Array", bound=float | np.ndarray)
_Part = TypeVar("_Part")


def finite(values: _Array) -> _Array:
    """The values, once they are known to be numbers.

    Results are checked, not floating-point flags: Windows raises flags for right answers, and
    Python in a browser raises none.
    """
    if not np.isfinite(values).all():
        raise InputError(CANNOT_COMPUTE)
    return values


def spread_over(total: int, most: int) -> Integers:
    """The places of no more than `most` among `total`, evenly, with the first and the last.

    >>> spread_over(9, 3).tolist(), spread_over(2, 3).tolist()
    ([0, 4, 8], [0, 1])
    """
    return np.linspace(0, total - 1, min(total, most)).round().astype(int)


def end_to_end(arrays: Sequence[Floats]) -> Floats:
    return np.concatenate(arrays, axis=-1) if len(arrays) > 1 else arrays[0]


def joined(parts: Sequence[_Part], join: Callable[[list[Floats]], Floats] = end_to_end) -> _Part:
    """One dataclass of arrays from several, with the arrays of each field joined."""
    first = cast(Any, parts[0])
    arrays = (join([getattr(part, field.name) for part in parts]) for field in fields(first))
    return type(first)(*arrays)
