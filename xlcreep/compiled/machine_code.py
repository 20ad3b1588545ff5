"""All that is asked of numba: a function's machine code, from its cache or newly compiled."""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import is_dataclass
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numpy as np

from xlcreep.compiled.marks import BODIES, IN_ANY_ORDER, fingerprint, reached_from

_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",  # dividing by zero gives inf, as it does in an array
    "fastmath": {"contract"},  # a·b + c in one instruction; NaN and inf keep their meaning
    "forceinline": True,  # a loop over cells takes several at once only if it has no calls
    "_nrt": False,  # nothing is allocated, so no time goes in counting references
    "no_cfunc_wrapper": True,
}
_NUMBERS = {float: np.float64, int: np.int64, bool: np.bool_}


class NotCached(Exception):
    """Its machine code would have to be compiled."""


def record_of(numbers: type) -> np.dtype:
    """Compiled code sees a dataclass of numbers as a record with the same names."""
    fields = [(name, _NUMBERS[kind]) for name, kind in get_type_hints(numbers).items()]
    return np.dtype(fields, align=True)


def _numba_type(annotation: Any) -> Any:
    import numba

    if annotation in _NUMBERS:
        return numba.from_dtype(np.dtype(_NUMBERS[annotation]))
    if get_origin(annotation) is Annotated:
        _, kind, axes = get_args(annotation)
        return numba.types.Array(_numba_type(kind), axes, "C")
    if isinstance(annotation, type) and is_dataclass(annotation):
        return numba.from_dtype(record_of(annotation))
    fields = get_type_hints(annotation, include_extras=True).values()
    return numba.types.BaseTuple.from_types(list(map(_numba_type, fields)), annotation)


def _field_names(annotation: Any) -> list[Any]:
    """Of a named tuple, and of those within it. numba's cache takes no note of their order."""
    fields = get_type_hints(annotation) if hasattr(annotation, "_fields") else {}
    return [(name, _field_names(kind)) for name, kind in fields.items()]


@cache
def _introduce(function: Callable[..., Any]) -> None:
    """Let compiled code call it."""
    from numba.extending import overload

    body = BODIES[function]
    options: Any = dict(_OPTIONS)
    if function in IN_ANY_ORDER:
        options["fastmath"] = {"contract", "reassoc"}
    overload(function, jit_options=options, strict=False)(lambda *arguments: body)


def _renamed(function: Any, name: str) -> FunctionType:
    """numba names its cache's files after the function."""
    copy = FunctionType(function.__code__, function.__globals__, name)
    copy.__qualname__ = name
    return copy


def _remove(folder: str, pattern: str, but: str = "no name") -> None:
    for path in Path(folder).glob(pattern):
        if but not in path.name:
            with suppress(OSError):
                path.unlink()


def machine_code(function: Callable[..., Any], before_compiling: Callable[[], None]) -> Any:
    """For the types that the function declares, and no others, so that it is compiled only once.

    `before_compiling` is called if the cache does not have it, and may raise `NotCached`.
    """
    import numba
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            before_compiling()

        def on_end(self, _: object) -> None:
            pass

    for each in reached_from(function):
        _introduce(each)
    declared = get_type_hints(function, include_extras=True)
    del declared["return"]
    signature = tuple(map(_numba_type, declared.values()))
    layout = list(map(_field_names, declared.values()))
    family = f"{function.__name__}_{sys.platform}_{sys.version_info.minor}_"
    name = family + fingerprint(function, repr(layout), repr(_OPTIONS))
    code = numba.njit(cache=True, **_OPTIONS)(_renamed(function, name))
    folder = code.stats.cache_path
    with event.install_listener("numba:compile", Listener()):
        try:
            code.compile(signature)
        except NotCached:
            raise
        except Exception:  # a damaged file in the cache may raise anything
            _remove(folder, f"*{name}*")
            code.compile(signature)
    if code.stats.cache_misses:
        if not any(Path(folder).glob(f"*{name}*.nbc")):
            raise OSError(f"its cache cannot be written in {folder}")
        _remove(folder, f"*{family}*", but=name)
    code.disable_compile()
    return code
