"""The cells that a user fills in: the title block, input tables and lists of options."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from openpyxl.worksheet.datavalidation import DataValidation

from xlcreep.cells.grid import Cells
from xlcreep.cells.headers import Field, Vocabulary
from xlcreep.cells.row import factor_of
from xlcreep.model.errors import InputError
from xlcreep.sheets import style
from xlcreep.sheets.book import Block, Book, unit_is_kept
from xlcreep.sheets.sheet import Sheet
from xlcreep.xlsx.marks import INSTRUCTION, TITLE_FIELDS

_PAGE_COLUMNS = 12  # that print across a page at a size that can be read
_SPARE_COLUMNS = 4  # within a table's range, so that a column typed beside it counts


@dataclass(frozen=True)
class Entry:
    """An input: a column of a table, or an option."""

    field: Field
    unit: str = ""
    help: str = ""
    format: str = style.GENERAL

    @property
    def head(self) -> str:
        return f"{self.field.name} ({self.unit})" if self.unit else self.field.name

    @property
    def label(self) -> str:
        """The same in words, which reads back as the same name."""
        is_symbol = (
            not re.match("[a-z]{4}|end$|to_", self.field.name) and "_" not in self.field.name[3:4]
        )
        if is_symbol or self.field.name == "gamma_w":
            return self.head
        return self.head[0].upper() + self.head[1:].replace("_", " ")

    def shown(self, values: Mapping[str, Cells]) -> Cells:
        """Its value among some in the product's units, converted to its own."""
        value = values.get(self.field.name)
        if isinstance(value, bool):
            return "yes" if value else "no"
        factor = factor_of(self.field, self.unit)
        return value if value is None or factor == 1 else float(f"{value / factor:.13g}")


def entries(fields: Vocabulary, rows: Iterable[tuple[str, ...]]) -> list[Entry]:
    """From rows of a field's name, its unit, its help and perhaps its number format."""
    return [Entry(fields[name], *rest) for name, *rest in rows]


def _keep_to_unit(sheet: Sheet, name: str, label: Block, remark: Block, unit: str) -> None:
    """Formulas see a range and not its label, so they refuse it if the label's unit changes."""
    book = sheet.book
    book.unit_labels[name] = label, unit
    kept = unit_is_kept(label, unit, sheet.name)
    said = book.cell(remark.address()).value or ""
    sheet.calculate(remark, f'IF({kept},"{said}"," Error: the label must keep ({unit})")')
    sheet.highlight(remark, f"NOT({kept})", style.BAD)


def input_cell(
    sheet: Sheet,
    name: str,
    label: str,
    value: Cells,
    help: str,
    of: Field | None = None,
    unit: str = "",
) -> None:
    """One number in a fixed unit, or one of a field's words, as the range `name`."""
    sheet.put(1, f"{label} ({unit})" if unit else label, "label")
    sheet.book.name_range(name, sheet.put(2, value, "input"))
    _prepare(sheet, sheet.here(2), Entry(replace(of, name=name) if of else Field(name)))
    sheet.put(3, f" {help}", "remark")
    if unit:
        _keep_to_unit(sheet, name, sheet.here(1), sheet.here(3), unit)
    sheet.row += 1


def fixed_column(sheet: Sheet, name: str, block: Block, unit: str) -> None:
    """A column in a fixed unit, under its heading and the remark over that, as the range `name`."""
    sheet.book.name_range(name, block)
    _keep_to_unit(sheet, name, block.cell(-1), block.cell(-2), unit)


def inputs_sheet(book: Book, title: str, about: Mapping[str, Cells], columns: int) -> Sheet:
    """The first sheet of a template, with the title block."""
    edition = " (portable edition)" if book.portable else ""
    sheet = Sheet(book, "Inputs", title + edition, min(columns, _PAGE_COLUMNS), first_width=25)
    sheet.cells.page_setup.fitToWidth = math.ceil(columns / (_PAGE_COLUMNS + 2))
    if columns > _PAGE_COLUMNS + 2:
        sheet.cells.print_title_cols = "A:A"
    book.name_range("title_block", sheet.here(1, len(TITLE_FIELDS), 2))
    for name in TITLE_FIELDS:
        sheet.put(1, name.capitalize(), "label")
        book.scope[name] = sheet.put(2, about.get(name), "input text", span=6)
        sheet.row += 1
    sheet.note(
        f"{INSTRUCTION} "
        + (
            "Keep to the rows and the units shown. Lilac cells are frozen values that need the "
            "add-in."
            if book.portable
            else "A table's heading may take another unit, as in kv (m/s). To add rows, insert "
            "them above its grey bar."
        )
    )
    return sheet


def working_sheet(
    book: Book, name: str, title: str, columns: int, first_width: float = 11.7
) -> Sheet:
    """A further sheet, which repeats the title block in one line."""
    sheet = Sheet(book, name, title, columns, first_width)
    sheet.line('"Project: "&[project]&"     By: "&[by]&"     Checked: "&[checked]')
    sheet.freeze(3)
    return sheet


def _refuse_extras(name: str, listed: Sequence[Entry], rows: Sequence[Mapping[str, Cells]]) -> None:
    known = {entry.field.name for entry in listed}
    for row in rows:
        for extra in row.keys() - known:
            raise InputError(
                f"{name} gives {extra} ({row[extra]}), which this template's steps do not cover; "
                "leave it out, or use a template that has it"
            )


def _prepare(sheet: Sheet, block: Block, entry: Entry, prefix: str = "in") -> None:
    """Colour an input block and give it a drop-down list where its values are words."""
    sheet.paint(block, "input text" if entry.field.kind == "text" else "input", entry.format)
    sheet.book.scope[f"{prefix}_{entry.field.name}"] = block
    words = ["yes", "no"] if entry.field.kind == "flag" else [w for _, w in entry.field.choices]
    if words:
        listed = ",".join(dict.fromkeys(words))
        rule = DataValidation(
            "list", formula1=f'"{listed}"', allow_blank=True, showErrorMessage=True
        )
        rule.add(block.local)
        sheet.cells.add_data_validation(rule)


def input_table(
    sheet: Sheet,
    name: str,
    listed: Sequence[Entry],
    rows: Sequence[Mapping[str, Cells]],
    room: int,
    prefix: str = "in",
    spare: int = _SPARE_COLUMNS,
) -> None:
    """A table with its header row, as the range `name`; each column becomes `<prefix>_<field>`."""
    _refuse_extras(name, listed, rows)
    room = max(room, len(rows))
    for j, entry in enumerate(listed, 1):
        sheet.put(j, entry.help, "equation")
        sheet.fit(entry.help, 1, j == 1, 9.5)
    sheet.row += 1
    # The range takes in the bar and the blank row under it, so that nothing typed there is lost.
    sheet.book.name_range(name, sheet.here(1, room + 3, len(listed) + spare))
    headings = sheet.here(1, 1, len(listed))
    sheet.book.frames[name] = headings, replace(headings, row=sheet.row + 1, rows=room)
    for j, entry in enumerate(listed, 1):
        sheet.put(j, entry.head, "header")
        sheet.fit(entry.head, 1, j == 1, 12)
    sheet.row += 1
    for j, entry in enumerate(listed, 1):
        block = sheet.here(j, room)
        _prepare(sheet, block, entry, prefix)
        for i, row in enumerate(rows):
            style.put_value(sheet.book.cell(block.address(i)), entry.shown(row))
    sheet.row += room
    _bar(sheet, len(listed))


def input_list(
    sheet: Sheet, name: str, listed: Sequence[Entry], values: Mapping[str, Cells]
) -> None:
    """Names beside values, as the range `name`; each value becomes `in_<field>`."""
    _refuse_extras(name, listed, [values])
    sheet.book.name_range(name, sheet.here(1, len(listed) + 1, 2))
    sheet.book.frames[name] = sheet.here(1, len(listed)), sheet.here(2, len(listed))
    for entry in listed:
        sheet.put(1, entry.label, "label")
        _prepare(sheet, sheet.here(2), entry)
        style.put_value(sheet.book.cell(sheet.here(2).address()), entry.shown(values))
        sheet.put(3, f" {entry.help}", "note", span=4)
        sheet.fit(entry.help, 4, size=9)
        sheet.row += 1
    _bar(sheet, 2)


def _bar(sheet: Sheet, columns: int) -> None:
    """The blank last row of a range: a row inserted above it falls within the range."""
    sheet.paint(sheet.here(1, 1, columns), "bar")
    sheet.cells.row_dimensions[sheet.row].height = 4
    sheet.row += 1
