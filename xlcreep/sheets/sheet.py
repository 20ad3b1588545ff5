"""A sheet written from the top down: headings, notes, tables and status lines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from openpyxl.formatting.rule import FormulaRule
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import Outline, PageSetupProperties

from xlcreep._version import __version__
from xlcreep.cells.grid import Cells, column_letters, plain_value
from xlcreep.sheets import style
from xlcreep.sheets.book import Block, Book, Calculation, Scope
from xlcreep.sheets.without_addin import SEE_INPUTS
from xlcreep.words.measures import MOVEMENT
from xlcreep.words.phrases import Unwritten, Words
from xlcreep.words.quantities import Heading
from xlcreep.xlsx.marks import FORMAT_VERSION

_WIDTH = 11.7
_CM_PER_CHARACTER = 0.19
_GAP = 7  # points of space over a heading
STATUS = (("OK", style.GOOD), ("Warning", style.WARNING), ("", style.BAD))
# As a column's `live`: it is filled by the table's one array formula.
SPILLED = "spilled"
# As a number format: the cell holds a sentence, which may run on to the right.
WORDS = "General;General"


@dataclass(frozen=True)
class Column:
    """A column of a calculation table, or `span` of them side by side, numbered from 1.

    It holds constant `values` or formulas (see `Calculation`). `when` names cells that leave the
    plain formula blank if they are. `only` keeps the column to the live or the portable edition.
    """

    key: str
    head: str
    equation: Words = ""
    format: str = style.GENERAL
    plain: str = ""
    live: str = ""
    when: str = ""
    plain_first: str = ""
    values: Sequence[Cells] = ()
    span: int = 1
    look: str = "value"
    only: str = ""
    shown: bool = True


def blank_unless(when: str, formula: str) -> str:
    tests = [f'{name}=""' for name in when.split()]
    if not tests or not formula:
        return formula
    return f'IF({tests[0] if len(tests) == 1 else "OR(" + ",".join(tests) + ")"},"",{formula})'


def spilled(when: str, *steps: tuple[str, str, str, str, str]) -> list[Column]:
    """Columns that one call fills, each by key, heading, equation, format and plain formula."""
    return [Column(*step, live=SPILLED, when=when) for step in steps]


def optional(call: str) -> str:
    """Blank where a method has no answer; the sheet's status line says why."""
    return f'IFERROR({call},"")'


class Sheet:
    def __init__(
        self, book: Book, name: str, title: str, columns: int = 12, first_width: float = _WIDTH
    ) -> None:
        self.book, self.name, self.columns = book, name, columns
        self.cells = page = book.workbook.create_sheet(name)
        self.row = 1
        self._first_width = first_width
        # For the printer: all that shows, the rows at which a page may start, and the last row.
        self.inked: list[Block] = []
        self.part_starts: list[int] = []
        self.last_printed: int | None = None
        page.sheet_view.showGridLines = False
        page.sheet_format.defaultColWidth = _WIDTH
        page.column_dimensions["A"].width = first_width
        page.page_setup.orientation, page.page_setup.paperSize = "landscape", 9
        page.page_setup.fitToHeight = 0
        page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        page.sheet_properties.outlinePr = Outline(summaryBelow=False, summaryRight=False)
        page.page_margins.left = page.page_margins.right = page.page_margins.top = 0.5
        page.page_margins.bottom, page.page_margins.footer = 0.7, 0.3
        self.footer(f"xlcreep {__version__}, format {FORMAT_VERSION}")
        self.put(1, title, "title")
        page.row_dimensions[1].height = 24
        self.row = 2

    def here(self, column: int = 1, rows: int = 1, columns: int = 1) -> Block:
        return Block(self.name, self.row, column, rows, columns)

    def put(self, column: int, value: Cells, look: str, format: str = "", span: int = 1) -> Block:
        """One cell in the current row, merged over `span` columns."""
        self.paint(self.here(column, 1, span), look, format)
        if isinstance(value, Heading | Unwritten):
            value = self.book.written(value)
        style.put_value(self.book.cell((self.name, self.row, column)), value)
        if span > 1:
            self.merge(self.here(column, 1, span))
        return self.here(column)

    def merge(self, block: Block) -> None:
        """`merge_cells` would work out the borders again, which is slow."""
        self.cells.merged_cells.ranges.add(CellRange(block.local))

    def paint(self, block: Block, look: str, format: str = "") -> None:
        if look != "spare input":
            self.inked.append(block)
        for offset in block.offsets():
            cell = self.book.cell(block.address(*offset))
            cell.style = style.style_name(look)
            if format:
                cell.number_format = format

    def measured(self, block: Block, heading: str) -> str:
        """Say that the cells hold what a heading measures, in SI; returns the heading to show."""
        shown = self.book.heading(heading)
        if isinstance(heading, Heading) and shown.unit.factor != 1:
            self.book.measured.append((block, heading))
            format = style.BY_US_UNIT.get(shown.unit.symbol)
            for offset in block.offsets() if format else ():
                self.book.cell(block.address(*offset)).number_format = format or ""
        return shown.text

    def fit(self, words: Words, columns: int, first: bool = False, size: float = 10) -> None:
        """Make the current row tall enough for wrapped text, which Excel will not do if merged."""
        text = self.book.written(words)
        room = (_WIDTH * (columns - 1) + (self._first_width if first else _WIDTH)) * 11.2 / size
        lines = sum(max(1, math.ceil(len(line) / room)) for line in text.split("\n"))
        height = self.cells.row_dimensions[self.row].height or 15
        self.cells.row_dimensions[self.row].height = min(400, max(height, lines * size * 1.3 + 3))

    def page_break(self, after: int = 0) -> None:
        if all(known.id != (after or self.row) for known in self.cells.row_breaks.brk[-3:]):
            self.cells.row_breaks.append(Break(id=after or self.row))

    def footer(self, left: str) -> None:
        assert self.cells.oddFooter is not None
        self.cells.oddFooter.left.text = left
        self.cells.oddFooter.right.text = "&F: &A, page &P of &N"

    def hide_unless(self, block: Block, test: str) -> None:
        """Draw no grid, shading or words in a block while a formula is false."""
        rule = FormulaRule(formula=[f"NOT({test})"], **style.UNSEEN)
        self.cells.conditional_formatting.add(block.local, rule)

    def columns_in(self, centimetres: float, left: int = 1) -> int:
        """How many columns span about this width, from the column `left`."""
        first = self._first_width if left == 1 else _WIDTH
        return 1 + round((centimetres / _CM_PER_CHARACTER - first) / _WIDTH)

    def heading(self, text: Words, new_part: bool = True) -> None:
        """Unless it starts a `new_part`, it stays on the page of what stands over it."""
        if new_part:
            self.part_starts.append(self.row)
        if not any(block.row <= self.row <= block.last_row for block in self.inked[-3:]):
            self.cells.row_dimensions[self.row].height = _GAP
        self.row += 1
        self.put(1, text, "heading")
        self.row += 1

    def end_printing(self) -> None:
        """What follows feeds the charts, or has room for far more rows than are used."""
        self.last_printed = self.row
        self.row += 1
        self.put(1, "What follows is not printed.", "remark")
        self.row += 1

    def note(self, text: Words, look: str = "note", columns: int = 0) -> None:
        self.put(1, text, look, span=columns or self.columns)
        self.fit(text, columns or self.columns, True, 9 if look == "note" else 10)
        self.row += 1

    def portrait(self) -> None:
        self.cells.page_setup.orientation = "portrait"

    def freeze(self, row: int, column: int = 1) -> None:
        """Keep what lies above and left of a cell in view."""
        self.cells.freeze_panes = f"{column_letters(column)}{row}"
        if row > 3:  # a table's heading, which is repeated on every printed page too
            self.cells.print_title_rows = f"{row - 1}:{row - 1}"

    def line(self, plain: str) -> None:
        """A line of text that a plain formula makes."""
        self.calculate(self.put(1, None, "note", span=self.columns), plain)
        self.row += 1

    def calculate(self, block: Block, plain: str) -> None:
        self.book.calculations.append(Calculation(block, self.book.scope, plain=plain))

    def status(
        self,
        key: str,
        label: str,
        live: str = "",
        plain: str = "",
        lines: int = 1,
        colours: Sequence[tuple[str, str]] = STATUS,
    ) -> None:
        """A message across the sheet."""
        self.put(1, label, "label")
        self.cells.row_dimensions[self.row].height = 13.5 * lines + 3
        self.message(key, self.here(2, 1, self.columns - 1), live, plain, colours)
        self.row += 1

    def message(
        self, key: str, box: Block, live: str, plain: str, colours: Sequence[tuple[str, str]]
    ) -> None:
        """It fills the `box`, in the first of the `colours` whose words it starts with."""
        self.paint(box, "frozen text" if self.book.portable and not plain else "label")
        self.merge(box)
        block = self.book.scope[key] = box.cell()
        self.book.describe(block, live, plain=plain)
        self.book.if_addin_missing[block] = SEE_INPUTS if self.name != "Inputs" else ""
        for start, colour in colours:
            test = f'LEFT({block.text(self.name)},{len(start)})="{start}"'
            self.highlight(block, test, colour)

    def highlight(self, block: Block, test: str, colour: str) -> None:
        rule = FormulaRule(formula=[test], fill=style.fill(colour), stopIfTrue=True)
        self.cells.conditional_formatting.add(block.local, rule)

    def table(
        self,
        columns: Sequence[Column],
        rows: int,
        scope: Scope | None = None,
        spill: str = "",
        left: int = 1,
    ) -> int:
        """Equations, headings, then `rows` rows; returns the first of those.

        With `spill`, one array formula fills the `SPILLED` columns and their headings.
        """
        book = self.book
        scope = book.scope if scope is None else scope
        edition = "portable" if book.portable else "live"
        columns = [column for column in columns if column.shown and column.only in ("", edition)]
        starts = list(accumulate((column.span for column in columns), initial=left))
        self._headings(columns, starts)
        filled = [c for c in columns if spill and c.live == SPILLED]
        if spill:
            block = Block(
                self.name, self.row - 1, left + columns.index(filled[0]), rows + 1, len(filled)
            )
            book.describe(block, spill, scope)
        for column, start in zip(columns, starts, strict=False):
            block = scope[column.key] = self.here(start, rows, column.span)
            frozen = book.portable and column.live and not column.plain
            self.paint(block, "frozen" if frozen else column.look, column.format)
            self.measured(block, column.head)
            for i, value in enumerate(map(plain_value, column.values)):
                value = book.converted(value, book.heading(column.head).unit.factor)
                style.put_value(book.cell(block.address(i)), value)
            if column.live or column.plain:
                plain, first = (
                    blank_unless(column.when, f) for f in (column.plain, column.plain_first)
                )
                live = "" if column.live == SPILLED else column.live
                book.calculations.append(
                    Calculation(block, scope, live, plain, first, column.live == SPILLED)
                )
        if all(column.look != "input" for column in columns):
            whole = self.here(left, rows, starts[-1] - left)
            first_row = replace(whole, rows=1).text(self.name, "")
            self.hide_unless(whole, f"COUNTBLANK({first_row})<{whole.columns}")
        self.row += rows
        return self.row - rows

    def total(self, key: str, label: str, under: str, plain: str = "") -> None:
        """A sum of settlements, under one column of the table above."""
        scope = self.book.scope
        self.put(1, label, "label", span=scope[under].column - 1)
        scope[key] = self.put(scope[under].column, None, "result", style.METRES)
        self.measured(scope[key], MOVEMENT.heading("settlement"))
        self.calculate(scope[key], plain or f"SUM([{under}:all])")
        self.row += 1

    def spill(self, call: str, rows: int, **columns: tuple[str, str]) -> int:
        """A table that one call fills; each keyword names a column, with heading and format."""
        listed = [
            Column(key, head, format=form, live=SPILLED) for key, (head, form) in columns.items()
        ]
        return self.table(listed, rows, spill=call)

    def _headings(self, columns: Sequence[Column], starts: Sequence[int]) -> None:
        if any(column.equation for column in columns):
            for column, start in zip(columns, starts, strict=False):
                self.put(start, column.equation, "equation", span=column.span)
                self.fit(column.equation, column.span, start == 1, 9.5)
            self.row += 1
        for column, start in zip(columns, starts, strict=False):
            frozen = self.book.portable and column.live not in ("", SPILLED) and not column.plain
            for i in range(column.span):
                head = self.book.heading(column.head).text.replace("#", str(i + 1))
                head += ", frozen" if frozen else ""
                self.put(start + i, head, "header")
                self.fit(head, 1, start == 1, 11)
        self.row += 1

    def labelled(self, key: str, live: str, formats: Sequence[str], column: int = 1) -> None:
        """Label and value rows from one call; `key` names the values."""
        rows = len(formats)
        block = self.here(column, rows, 2)
        self.book.describe(block, live)
        self.book.scope[key] = replace(block, column=column + 1, columns=1)
        for format in formats:
            self.put(column, None, "label")
            look = "remark" if format == WORDS else "frozen" if self.book.portable else "result"
            self.put(column + 1, None, look, format)
            self.row += 1
