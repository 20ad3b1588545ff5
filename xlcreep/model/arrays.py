"""Arrays: names for their types, and the check that results are numbers."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from xlcreep.model.errors import CANNOT_COMPUTE, InputError

Floats: TypeAlias = NDArray[np.floating[Any]]
Complexes: TypeAlias = NDArray[np.complexfloating[Any, Any]]
Integers: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Values: TypeAlias = float | Floats
_Array = TypeVar("_Array", bound=float | np.ndarray)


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
