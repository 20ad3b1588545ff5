"""Names for the array types that every part uses, and the check that results are numbers."""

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
