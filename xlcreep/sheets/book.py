"""A workbook under construction, whose formulas name their cells and are resolved at the end.

A formula template refers to cells as `[name]`. In a plain formula that is the cell of the named
block in the same row (and column); in an array formula it is the whole block. A suffix picks
another part: `:all`, `:row`, `:up` (the row above), `:across` (a column's n-th cell for the
block's n-th column), `:sofar` (down to this row) and `:first`.
"""

import re
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import TypeAlias

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.chart.data_source import NumRef
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from xlcreep.cells.grid import Cells, column_letters
from xlcreep.sheets import style
from xlcreep.words.phrases import Words
from xlcreep.words.quantities import Heading, Shown, shown_in
from xlcreep.words.units import Units
from xlcreep.xlsx.marks import FORMAT_NAME, FORMAT_VERSION, KIND_NAME, UNITS_NAME

ALL_FIGURES = 13  # that survive a change of unit and back
CELL_NAME = re.compile(r"\[(\w+)(?::(\w+))?\]")  # with its suffix, if any
_RANGE_NAME = re.compile(r'(?<![\["\w])\w+')
# Sheet, row and column.
Address: TypeAlias = tuple[str, int, int]


@dataclass(frozen=True)
class Block:
    """A rectangle of cells."""

    sheet: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1

    def cell(self, down: int = 0, across: int = 0) -> "Block":
        return Block(self.sheet, self.row + down, self.column + across)

    def offsets(self) -> Iterator[tuple[int, int]]:
        return ((i, j) for i in range(self.rows) for j in range(self.columns))

    def address(self, down: int = 0, across: int = 0) -> Address:
        return self.sheet, self.row + down, self.column + across

    def text(self, home: str = "", fix_row: str = "$", fix_column: str = "$") -> str:
        """The reference as written on the sheet `home`."""
        ends = [(self.row, self.column), (self.last_row, self.last_column)]
        cells = (f"{fix_column}{column_letters(j)}{fix_row}{i}" for i, j in dict.fromkeys(ends))
        sheet = f"'{self.sheet}'!" if " " in self.sheet else f"{self.sheet}!"
        return ("" if self.sheet == home else sheet) + ":".join(cells)

    @property
    def last_row(self) -> int:
        return self.row + self.rows - 1

    @property
    def last_column(self) -> int:
        return self.column + self.columns - 1

    @property
    def local(self) -> str:
        return self.text(self.sheet, "", "")


Scope: TypeAlias = ChainMap[str, Block]


@dataclass(frozen=True)
class Calculation:
    """The formulas of a block: `live` calls the add-in once, `plain` is Excel's own, by cell.

    A block with only `live` is frozen to values in the portable edition. `plain` may hold a
    second template for the block's first row.
    """

    block: Block
    scope: Scope
    live: str = ""
    plain: str = ""
    plain_first: str = ""
    spilled: bool = False  # filled by another block's array formula


def resolve(template: str, scope: Scope, home: str, offset: tuple[int, int] | None = None) -> str:
    def reference(found: re.Match[str]) -> str:
        block, part = scope[found[1]], found[2]
        if part == "first":
            return block.cell().text(home)
        if part == "all" or offset is None:
            return block.text(home)
        down, across = offset
        if part == "sofar":
            return replace(block, rows=min(down + 1, block.rows)).text(home)
        if part == "across":
            return block.cell(across).text(home)
        down = 0 if block.rows == 1 else down - 1 if part == "up" else down
        fix_row = "" if block.rows > 1 else "$"
        if part == "row":
            return replace(block, row=block.row + down, rows=1).text(home, fix_row)
        wide = block.columns > 1
        return block.cell(down, across if wide else 0).text(home, fix_row, "" if wide else "$")

    return "=" + CELL_NAME.sub(reference, template)


def unit_is_kept(label: Block, unit: str, home: str) -> str:
    """A test, as written on the sheet `home`, that a label still gives this unit."""
    return f'(COUNTIF({label.text(home)},"*({unit})*")>0)'


class Book:
    """`portable` lays out the edition that needs no add-in. `units` are those that it shows.

    `figures` are the significant figures of an input that is converted to them.
    """

    def __init__(
        self, kind: str, portable: bool = False, units: Units = "si", figures: int = ALL_FIGURES
    ) -> None:
        self.kind, self.portable, self.units, self.figures = kind, portable, units, figures
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        self._sheet_named = cache(self.workbook.__getitem__)  # openpyxl searches every sheet
        for named in style.named_styles():
            self.workbook.add_named_style(named)
        self.scope: Scope = ChainMap()
        self.calculations: list[Calculation] = []
        self.last_steps: list[Callable[[], None]] = []
        # What waits for the values: which parts are folded, and then where the pages break.
        self.folding: list[Callable[[Mapping[Address, Cells]], None]] = []
        self.paging: list[Callable[[], None]] = []
        # Each chart's references with the cells that they name, and the columns that those take up.
        self.plotted: list[tuple[NumRef, Block]] = []
        self.chart_columns = 0
        self.inputs: dict[str, Block] = {}
        # For each input table or list: its headings, and the cells that take values.
        self.frames: dict[str, tuple[Block, Block]] = {}
        # For each input range whose unit is fixed: its label, and that unit.
        self.unit_labels: dict[str, tuple[Block, str]] = {}
        # For US units: cells with their SI heading, results that carry their own headings or are
        # words, and for a named input the cells that hold it in SI.
        self.measured: list[tuple[Block, Heading]] = []
        self.self_describing: set[Block] = set()
        self.stand_ins: dict[str, Block] = {}
        # Cells whose words would mislead if no formula of ours answered, and what they say then.
        self.if_addin_missing: dict[Block, str] = {}
        marks = {KIND_NAME: f'"{kind}"', FORMAT_NAME: str(FORMAT_VERSION)}
        for name, value in (marks | ({UNITS_NAME: '"us"'} if units == "us" else {})).items():
            self.workbook.defined_names[name] = DefinedName(name, attr_text=value)

    def heading(self, heading: Words) -> Shown:
        return shown_in(self.units, heading)

    def written(self, words: Words) -> str:
        """A sentence or a heading, in the book's units."""
        return self.heading(words).text

    def converted(self, value: Cells, factor: float) -> Cells:
        if factor == 1 or isinstance(value, bool) or not isinstance(value, int | float):
            return value
        return float(f"{value * factor:.{self.figures}g}")

    def describe(
        self, block: Block, live: str, scope: Scope | None = None, plain: str = ""
    ) -> None:
        """A formula whose result has its own headings, labels or words."""
        self.calculations.append(Calculation(block, scope or self.scope, live, plain))
        self.self_describing.add(block)

    def cell(self, address: Address) -> Cell:
        sheet, row, column = address
        cell = self._sheet_named(sheet).cell(row, column)
        assert isinstance(cell, Cell)
        return cell

    def name_range(self, name: str, block: Block) -> None:
        """An input range: Excel keeps the name right when rows move or sheets are renamed."""
        self.inputs[name] = block
        self.workbook.defined_names[name] = DefinedName(name, attr_text=block.text())

    def _in_its_units(self, formula: str, home: str) -> str:
        """A formula that gives #N/A once the unit of a range that it reads is changed."""
        words = set(_RANGE_NAME.findall(formula))
        in_si = {name: block.text(home) for name, block in self.stand_ins.items()}
        formula = _RANGE_NAME.sub(lambda word: in_si.get(word[0], word[0]), formula)
        tests = [unit_is_kept(*x, home) for name, x in self.unit_labels.items() if name in words]
        return f"IF({'*'.join(tests)},{formula},NA())" if tests else formula

    def write_formulas(self, frozen: dict[Address, Cells] | None = None) -> list[Address]:
        """Write the add-in's formulas or, given the values that they gave, the portable edition.

        Returns the cells that are then calculated.
        """
        calculated = []
        for each in self.calculations:
            block = each.block
            live = bool(each.live or each.spilled)
            for down, across in block.offsets():
                address = block.address(down, across)
                if frozen is not None and not each.plain:
                    if live:
                        value = frozen.get(address)
                        style.put_value(self.cell(address), None if value == "" else value)
                    continue
                calculated.append(address)
                if each.live:
                    self.cell(address).value = None
                if frozen is not None or not live:
                    template = each.plain_first if down == 0 and each.plain_first else each.plain
                    self.cell(address).value = resolve(
                        template, each.scope, block.sheet, (down, across)
                    )
            if each.live and frozen is None:
                text = resolve(self._in_its_units(each.live, block.sheet), each.scope, block.sheet)
                alone = block.rows == block.columns == 1
                self.cell(block.address()).value = (
                    text if alone else ArrayFormula(block.local, text)
                )
        return calculated
