"""The ways from Python into compiled code, and when it is worth waiting for the compiler."""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, is_dataclass
from functools import update_wrapper
from typing import Any, Generic, ParamSpec, TypeVar, cast

import numpy as np

from xlcreep.compiled.machine_code import NotCached, machine_code, record_of
from xlcreep.compiled.marks import compiled

_P = ParamSpec("_P")
_T = TypeVar("_T")
SWITCH = "XLCREEP_COMPILED"
COMPILING = "xlcreep is compiling its solver. That takes up to a minute, and is done only once."
_LOADING = threading.Lock()
_ENTRIES: list["Entry[..., Any]"] = []


@dataclass
class _Compiler:
    """`patience` is how many more columns may be solved plainly before it is waited for.

    With a `fault`, numba cannot be used at all.
    """

    patience: float = 0.0
    fault: str = ""


_COMPILER = _Compiler()


def is_switched_off() -> bool:
    return os.environ.get(SWITCH, "").strip() == "0"


def compile_only_after(columns: float) -> None:
    """If the solver is not compiled yet, solve so many columns on plain numpy first."""
    _COMPILER.patience = columns


def count_plain_work(columns: float) -> None:
    _COMPILER.patience -= columns


def _refuse_to_wait() -> None:
    raise NotCached


class Entry(Generic[_P, _T]):
    """A function that runs as machine code if there is any, and else as it is written.

    Its annotations are the types that it is compiled for.
    """

    def __init__(self, function: Callable[_P, _T]) -> None:
        self.plain = compiled(function)
        self._code: Any = None
        self._is_missing = False  # from the cache
        kinds = enumerate(function.__annotations__.values())
        self._records = {i: record_of(cast(type, x)) for i, x in kinds if is_dataclass(x)}
        update_wrapper(self, function)
        _ENTRIES.append(self)

    def load(self, before_compiling: Callable[[], None]) -> None:
        with _LOADING:
            if self._code or _COMPILER.fault:
                return
            try:
                self._code = machine_code(self.plain, before_compiling)
            except NotCached:
                self._is_missing = True
            except Exception as error:  # whatever stops numba, plain numpy gives the same answers
                first_line = str(error).strip().partition("\n")[0]
                _COMPILER.fault = f"{type(error).__name__}: {first_line}"

    @property
    def is_compiled(self) -> bool:
        if is_switched_off():
            return False
        if not (self._code or self._is_missing or _COMPILER.fault):
            self.load(_refuse_to_wait)
        if not (self._code or _COMPILER.fault) and _COMPILER.patience <= 0:
            compile_all()
        return self._code is not None

    def __call__(self, *arguments: _P.args, **named: _P.kwargs) -> _T:
        if not self.is_compiled:
            with np.errstate(all="ignore"):
                return self.plain(*arguments, **named)
        passed: list[Any] = list(arguments)
        for i, record in self._records.items():
            passed[i] = np.array([tuple(vars(arguments[i]).values())], record)[0]
        result: _T = self._code(*passed)
        for i in self._records:
            vars(arguments[i]).update(zip(passed[i].dtype.names, passed[i].item(), strict=True))
        return result


def compile_all() -> str:
    """Compile what the cache lacks, saying so first. If that cannot be done, it gives why."""
    is_told = False

    def tell() -> None:
        nonlocal is_told
        if not is_told and sys.stderr:
            with suppress(OSError):
                print(COMPILING, file=sys.stderr, flush=True)
        is_told = True

    if is_switched_off():
        return f"{SWITCH} is 0"
    for entry in _ENTRIES:
        entry.load(tell)
    return _COMPILER.fault
