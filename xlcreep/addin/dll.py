"""Calls to the add-in's server through xlwings' DLL, made as Link.bas makes them (Windows).

With no Excel at hand this is how the install, the doctor and the tests prove that formulas answer.
"""

import ctypes
import datetime as dt
import enum
import sys
from pathlib import Path
from typing import Any

from xlcreep.addin.source import Stamp, start_command
from xlcreep.cells.dates import SERIAL_ZERO
from xlcreep.cells.grid import Cells
from xlcreep.model.errors import InputError

_windows: Any = ctypes  # its Windows parts have no types on other systems
_Items = dict[tuple[int, ...], Cells]
_START, _STOP = 1, -1
_NAMES_TO_IDS, _INVOKE = 5, 6  # places in IDispatch's table of methods
_NO_INTERFACE = ctypes.create_string_buffer(16)


class _Type(enum.IntEnum):
    EMPTY = 0
    NULL = 1
    LONG = 3
    DOUBLE = 5
    DATE = 7
    TEXT = 8
    ERROR = 10
    BOOLEAN = 11
    VARIANT = 12
    ARRAY = 0x2000
    BY_REFERENCE = 0x4000


class ErrorCode(int):
    """An error cell, or an argument that is left out, by its COM code."""


MISSING = ErrorCode(-2147352572)


class _Value(ctypes.Union):
    _fields_ = (
        ("double", ctypes.c_double),
        ("long", ctypes.c_int32),
        ("boolean", ctypes.c_int16),
        ("address", ctypes.c_void_p),
        ("record", ctypes.c_void_p * 2),
    )


class _Variant(ctypes.Structure):
    _fields_ = (("type", ctypes.c_uint16), ("reserved", ctypes.c_uint16 * 3), ("value", _Value))


class _Arguments(ctypes.Structure):
    _fields_ = (
        ("last_first", ctypes.POINTER(_Variant)),
        ("names", ctypes.c_void_p),
        ("count", ctypes.c_uint),
        ("named", ctypes.c_uint),
    )


def _prototype(result: type, count: int) -> Any:
    """Every argument here is a pointer or a small whole number, so each fills one word."""
    return _windows.WINFUNCTYPE(result, *[ctypes.c_void_p] * count)


def _automation(name: str, *arguments: object) -> ctypes.c_void_p:
    function = _prototype(ctypes.c_void_p, len(arguments))((name, _windows.windll.oleaut32))
    return ctypes.c_void_p(function(*arguments))


def _array(items: _Items, bounds: list[int]) -> _Variant:
    """An array of variants. `bounds` holds each dimension's length and first index."""
    listed = (ctypes.c_int32 * len(bounds))(*bounds)
    array = _automation("SafeArrayCreate", _Type.VARIANT, len(bounds) // 2, listed)
    for index, item in items.items():
        packed, place = _packed(item), (ctypes.c_int32 * len(index))(*index)
        _automation("SafeArrayPutElement", array, place, ctypes.byref(packed))
        _automation("VariantClear", ctypes.byref(packed))
    return _Variant(_Type.ARRAY | _Type.VARIANT, value=_Value(address=array))


def _packed(cells: Cells) -> _Variant:
    """A cell, or rows of cells, as `Range.Value` gives it."""
    if isinstance(cells, list):
        items: _Items = {(i, j): x for i, row in enumerate(cells, 1) for j, x in enumerate(row, 1)}
        return _array(items, [len(cells), 1, len(cells[0]), 1])
    if cells is None:
        return _Variant(_Type.EMPTY)
    if isinstance(cells, str):
        text = _automation("SysAllocString", ctypes.c_wchar_p(cells))
        return _Variant(_Type.TEXT, value=_Value(address=text))
    if isinstance(cells, bool):
        return _Variant(_Type.BOOLEAN, value=_Value(boolean=-1 if cells else 0))
    if isinstance(cells, ErrorCode):
        return _Variant(_Type.ERROR, value=_Value(long=cells))
    if isinstance(cells, dt.datetime):
        return _Variant(_Type.DATE, value=_Value(double=(cells - SERIAL_ZERO) / dt.timedelta(1)))
    return _Variant(_Type.DOUBLE, value=_Value(double=cells))


def _unpacked(variant: _Variant) -> Cells:
    """A value, a list for one dimension, or rows for two."""
    if variant.type & _Type.ARRAY:
        return _elements(ctypes.c_void_p(variant.value.address), ())
    if variant.type in (_Type.EMPTY, _Type.NULL):
        return None
    if variant.type == _Type.TEXT:
        return ctypes.wstring_at(variant.value.address) if variant.value.address else ""
    if variant.type == _Type.BOOLEAN:
        return bool(variant.value.boolean)
    return {_Type.DOUBLE: variant.value.double, _Type.LONG: variant.value.long}[variant.type]


def _elements(array: ctypes.c_void_p, index: tuple[int, ...]) -> Cells:
    if len(index) == _windows.windll.oleaut32.SafeArrayGetDim(array):
        element, place = _Variant(), (ctypes.c_int32 * len(index))(*index)
        _automation("SafeArrayGetElement", array, place, ctypes.byref(element))
        return _unpacked(element)
    first, last = ctypes.c_int32(), ctypes.c_int32()
    _automation("SafeArrayGetLBound", array, len(index) + 1, ctypes.byref(first))
    _automation("SafeArrayGetUBound", array, len(index) + 1, ctypes.byref(last))
    return [_elements(array, (*index, i)) for i in range(first.value, last.value + 1)]


class Link:
    """A running server. Use it in a `with` block, on the thread that made it."""

    def __init__(self, stamp: Stamp) -> None:
        bits = 64 if sys.maxsize > 2**32 else 32
        path = Path(stamp.dll_folder, f"xlwings{bits}-{stamp.xlwings}.dll")
        try:
            self._activate = _windows.WinDLL(str(path)).XLPyDLLActivateAuto
        except OSError:
            raise InputError(f"{path} cannot be loaded") from None
        _windows.windll.ole32.CoInitialize(None)
        # VBA passes text to a DLL in the system's code page.
        self._command = start_command(stamp.python).encode("mbcs", "replace")
        server = _Variant()
        if self._activate(ctypes.byref(server), self._command, _START):
            raise InputError(str(_unpacked(server)).splitlines()[0].rstrip(". "))
        self._server = ctypes.c_void_p(server.value.address)

    def __enter__(self) -> "Link":
        return self

    def __exit__(self, *_: object) -> None:
        self._activate(ctypes.byref(_Variant()), self._command, _STOP)

    def _dispatch(self, method: int, *arguments: object) -> None:
        methods = ctypes.cast(self._server, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p)))[0]
        function = _prototype(ctypes.c_uint32, 1 + len(arguments))(methods[method])
        if code := function(self._server, *arguments):
            raise InputError(f"the server failed to answer (COM error {code:#x})")

    def call(self, entry: str, *arguments: Cells) -> Cells:
        """What `CallPython(entry, Array(...))` returns."""
        member, name = ctypes.c_int32(), ctypes.c_wchar_p("CallUDF")
        self._dispatch(_NAMES_TO_IDS, _NO_INTERFACE, ctypes.byref(name), 1, 0, ctypes.byref(member))
        sent = _array({(i,): x for i, x in enumerate(arguments)}, [len(arguments), 0])
        reference = _Variant(
            _Type.BY_REFERENCE | _Type.VARIANT, value=_Value(address=ctypes.addressof(sent))
        )
        last_first = (_Variant * 3)(reference, _packed(entry), _packed("xlcreep.addin.server"))
        listed, result = ctypes.byref(_Arguments(last_first, None, 3, 0)), _Variant()
        as_method = 3  # or as a property: VBA cannot tell which
        self._dispatch(
            _INVOKE,
            member.value,
            _NO_INTERFACE,
            0,
            as_method,
            listed,
            ctypes.byref(result),
            None,
            None,
        )
        return _unpacked(result)
