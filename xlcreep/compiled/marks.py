"""Marking the functions that may be compiled, and finding all that one of them rests on."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
BODIES: dict[Callable[..., Any], Any] = {}  # by function: what numba compiles for it
IN_ANY_ORDER: set[Callable[..., Any]] = set()
_SOURCES: dict[str, bytes] = {}  # by file, as it was when it was imported


def compiled(function: Function) -> Function:
    """A function that compiled code may call. Called from Python, it is plain numpy."""
    return compiled_for(function)(function)


def compiled_for(
    plain: Callable[..., Any], in_any_order: bool = False
) -> Callable[[Function], Function]:
    """A second body, which compiled code calls in place of the `plain` one.

    A sum whose terms may be added `in_any_order` can take several cells at once.
    """

    def mark(body: Function) -> Function:
        BODIES[plain] = body
        if in_any_order:
            IN_ANY_ORDER.add(plain)
        if (path := body.__code__.co_filename) not in _SOURCES:
            with suppress(OSError):  # with no source, numba keeps no cache either
                _SOURCES[path] = Path(path).read_bytes()
        return body

    return mark


def _globals_of(body: FunctionType) -> list[Any]:
    return [body.__globals__[name] for name in body.__code__.co_names if name in body.__globals__]


def reached_from(function: Callable[..., Any]) -> list[Callable[..., Any]]:
    """It, and every marked function that it calls, however indirectly."""
    found = [function]
    for caller in found:
        called = (x for x in _globals_of(BODIES[caller]) if callable(x) and x in BODIES)
        found += [x for x in called if x not in found]
    return found


def fingerprint(function: Callable[..., Any], *besides: str) -> str:
    """It changes with any file or constant that goes into the function's machine code.

    numba's own cache would miss an edit to a function in another file.
    """
    digest = hashlib.sha256(repr(besides).encode())
    for body in map(BODIES.__getitem__, reached_from(function)):
        used = _globals_of(body)
        constants = [x for x in used if isinstance(x, int | float | tuple)]
        constants += [x.tolist() for x in used if isinstance(x, np.ndarray)]
        fields = [getattr(x, "_fields", ()) for x in used if isinstance(x, type)]
        digest.update(_SOURCES.get(body.__code__.co_filename, b""))
        digest.update(repr((constants, fields)).encode())
    return digest.hexdigest()[:16]
