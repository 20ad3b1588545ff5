"""Recalculation without Excel: formualizer runs the sheet's formulas and calls ours."""

import math
import re
import zipfile
from collections.abc import Callable, Mapping
from functools import partial

import formualizer
from openpyxl.utils.cell import rows_from_range

from xlcreep import udfs
from xlcreep.cells.grid import Cells
from xlcreep.model.errors import InputError
from xlcreep.xlsx.archive import CELL, is_worksheet, pack, unpack

_ELEMENTWISE: dict[str, Callable[[float], float]] = {
    "LOG10": math.log10,
    "EXP": math.exp,
    "INT": math.floor,
}
_ARRAY = re.compile(r'<f (?=[^>]*t="array")[^>]*ref="([\w:]+)"[^>]*>([^<]+)</f>')


def _each(scalar: Callable[[float], float], cells: Cells) -> Cells:
    return [_each(scalar, x) for x in cells] if isinstance(cells, list) else scalar(cells or 0.0)


def _holds_error(cells: Cells) -> bool:
    return any(map(_holds_error, cells)) if isinstance(cells, list) else isinstance(cells, dict)


def _with_arrays_taken_apart(content: bytes) -> bytes:
    """Give every cell of an array formula a formula of its own, which names the first cell.

    The engine would otherwise calculate a cell that reads an array before the array itself.
    """
    parts = unpack(content)
    for name in filter(is_worksheet, parts):
        xml = parts[name].decode()
        formulas: dict[str, str] = {}
        for cells, formula in _ARRAY.findall(xml):
            key, first = f'"{name}!{cells}"', cells.partition(":")[0]
            for i, row in enumerate(rows_from_range(cells)):
                for j, cell in enumerate(row):
                    formulas[cell] = f"ARRAY_ITEM({key},{first},{i},{j})"
            formulas[first] = f"ARRAY_FIRST({key},{formula})"
        if formulas:
            parts[name] = CELL.sub(partial(_with_formula, formulas), xml).encode()
    return pack(parts, zipfile.ZIP_STORED)


def _with_formula(formulas: Mapping[str, str], cell: re.Match[str]) -> str:
    return f'<c r="{cell[1]}"><f>{formulas[cell[1]]}</f></c>' if cell[1] in formulas else cell[0]


class Engine:
    """`functions` stand in for our formulas by name.

    `elementwise` lets LOG10, EXP and INT take ranges inside SUMPRODUCT, as they do in Excel.
    """

    def __init__(
        self,
        content: bytes,
        functions: Mapping[str, Callable[..., Cells]] | None = None,
        elementwise: bool = False,
    ) -> None:
        self.workbook = formualizer.load_workbook_bytes(_with_arrays_taken_apart(content))
        self._arrays: dict[str, list[list[Cells]]] = {}
        self.workbook.register_function("ARRAY_FIRST", self._keep_array)
        self.workbook.register_function("ARRAY_ITEM", self._array_item)
        for name, scalar in _ELEMENTWISE.items() if elementwise else ():
            self.workbook.register_function(
                name, partial(_each, scalar), allow_override_builtin=True
            )
        self._refusals: list[str] = []
        self.calls = 0
        for name in udfs.__all__:
            function = (functions or {}).get(name) or getattr(udfs, name)
            self.workbook.register_function(name, self._as_in_excel(function))

    def _keep_array(self, key: str, result: Cells) -> Cells:
        self._arrays[key] = result if isinstance(result, list) else [[result]]
        return self._arrays[key][0][0]

    def _array_item(self, key: str, _first: Cells, row: float, column: float) -> Cells:
        """As in Excel, a single row or column repeats, and cells beyond the result are #N/A."""
        rows = self._arrays[key]
        i, j = int(row) if len(rows) > 1 else 0, int(column) if len(rows[0]) > 1 else 0
        return rows[i][j] if i < len(rows) and j < len(rows[0]) else {"type": "Error", "kind": "Na"}

    def _as_in_excel(self, function: Callable[..., Cells]) -> Callable[..., Cells]:
        def call(*arguments: Cells) -> Cells:
            self.calls += 1
            try:
                result = function(*arguments)
            except InputError as error:
                if not any(map(_holds_error, arguments)):
                    self._refusals.append(str(error))
                return {"type": "Error", "kind": "Value"}
            # xlwings hands Excel a blank as empty text.
            if isinstance(result, list):
                return [["" if value is None else value for value in row] for row in result]
            return "" if result is None else result

        return call

    def recalculate(self) -> "Engine":
        self.workbook.evaluate_all()
        return self

    def refusal(self, sheet: str, row: int, column: int) -> str:
        """Why a cell's own call was refused; empty if it only passes on another cell's error."""
        text = self.workbook.get_formula(sheet, row, column)
        if not text:
            return ""
        self._refusals.clear()
        self.workbook.set_formula(sheet, row, column, text)
        self.workbook.evaluate_cell(sheet, row, column)
        return next(iter(self._refusals), "")

    def value(self, sheet: str, row: int, column: int) -> Cells:
        return self.workbook.get_value(sheet, row, column)
