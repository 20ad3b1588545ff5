"""The cells that a user fills in: single cells, input tables and lists of options."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from openpyxl.formatting.rule import FormulaRule
from openpyxl.worksheet.datavalidation import DataValidation

from xlcreep.cells.grid import Cells
from xlcreep.cells.headers import Field, Vocabulary, split_unit
from xlcreep.cells.row import factor_of
from xlcreep.model.errors import InputError
from xlcreep.sheets import style
from xlcreep.sheets.book import ALL_FIGURES, Block, Book, unit_is_kept
from xlcreep.sheets.digits import digits_for
from xlcreep.sheets.folding import fold_columns, fold_rows, point_to_columns, warn_of_hidden_rows
from xlcreep.sheets.sheet import Sheet

_EMPTY_ROWS_PRINTED = 12  # of a table; the rest of its room shows only on the screen
_HINT_COLUMN = 4  # clear of a heading
_SPARE_COLUMNS = 4  # within a table's range, so that a column typed beside it counts


@dataclass(frozen=True)
class Entry:
    """An input: a column of a table, or an option.

    One that is seldom needed has a `fold`: words that follow "Open for", and say when it is.
    """

    field: Field
    unit: str = ""
    help: str = ""
    format: str = style.GENERAL
    fold: str = ""
    is_converted: bool = False

    def _with_unit(self, name: str) -> str:
        return f"{name} ({self.unit})" if self.unit else name

    @property
    def head(self) -> str:
        return self._with_unit(self.field.name.replace("_", " "))

    @property
    def label(self) -> str:
        """The same in words, which read back as the same name. A symbol keeps its case."""
        if self.field.words:
            return self._with_unit(self.field.words)
        is_word = re.match("[a-z]{4}|(?:end|top?|fit)(?:_|$)", self.field.name)
        return self.head[0].upper() + self.head[1:] if is_word else self.head

    def shown(self, values: Mapping[str, Cells], figures: int = ALL_FIGURES) -> Cells:
        """Its value among some in the product's units, converted to its own."""
        value = values.get(self.field.name)
        if isinstance(value, bool):
            return "yes" if value else "no"
        if not isinstance(value, int | float):
            return value
        # A chainage is text, since it may be a name; as a number it is a length.
        factor = factor_of(self.field if self.field.numeric else Field("", "length"), self.unit)
        return value if factor == 1 else float(f"{value / factor:.{figures}g}")

    def in_units_of(self, book: Book) -> "Entry":
        if not self.unit or (label := book.heading(self.label).text) == self.label:
            return self
        return replace(self, unit=split_unit(label)[1], is_converted=True)

    def put(self, book: Book, cell: Block, values: Mapping[str, Cells]) -> None:
        """A converted number keeps its digits, and shows the first few."""
        value = self.shown(values, book.figures if self.is_converted else ALL_FIGURES)
        style.put_value(book.cell(cell.address()), value)
        is_long = isinstance(value, float) and float(f"{value:.5g}") != value
        if self.is_converted and is_long and self.format == style.GENERAL:
            book.cell(cell.address()).number_format = digits_for("", [value]).excel


def entries(
    fields: Vocabulary, rows: Iterable[tuple[str, ...]], folds: Mapping[str, str] | None = None
) -> list[Entry]:
    """From rows of a field's name, its unit, its help and perhaps its number format.

    `folds` gives the names that go in each fold.
    """
    fold_of = {name: fold for fold, names in (folds or {}).items() for name in names.split()}
    return [
        Entry(
            fields[name], unit, help, format[0] if format else style.GENERAL, fold_of.get(name, "")
        )
        for name, unit, help, *format in rows
    ]


def in_view(listed: Sequence[Entry], rows: Sequence[Mapping[str, Cells]]) -> list[Entry]:
    """Those that nearly every job needs, and any other that holds a value."""
    filled = {name for row in rows for name, value in row.items() if value is not None}
    return [x for x in listed if not x.fold or x.field.name in filled]


def _keep_to_unit(sheet: Sheet, name: str, label: Block, remark: Block) -> None:
    """Formulas see a range and not its label, so they refuse it if the label's unit changes."""
    book = sheet.book
    unit = split_unit(str(book.cell(label.address()).value))[1]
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
    label = f"{label} ({unit})" if unit else label
    cell = sheet.put(2, sheet.book.converted(value, sheet.book.heading(label).factor), "input")
    sheet.book.name_range(name, cell)
    _prepare(sheet, cell, Entry(replace(of, name=name) if of else Field(name)))
    sheet.put(1, sheet.measured(cell, label), "label")
    sheet.put(3, f" {help}", "remark")
    if unit:
        _keep_to_unit(sheet, name, sheet.here(1), sheet.here(3))
    sheet.row += 1


def fixed_column(sheet: Sheet, name: str, block: Block) -> None:
    """A column in a fixed unit, under its heading and the remark over that, as the range `name`."""
    sheet.book.name_range(name, block)
    _keep_to_unit(sheet, name, block.cell(-1), block.cell(-2))


def _refuse_extras(name: str, listed: Sequence[Entry], rows: Sequence[Mapping[str, Cells]]) -> None:
    known = {entry.field.name for entry in listed}
    for row in rows:
        for extra in row.keys() - known:
            raise InputError(
                f"{name} gives {extra} ({row[extra]}), which this template's steps do not cover; "
                "leave it out, or use a template that has it"
            )


def _prepare(
    sheet: Sheet, block: Block, entry: Entry, prefix: str = "in", printed: int = 1
) -> None:
    """Colour an input block and give it a drop-down list where its values are words.

    Past the rows that are `printed` the colour is a rule's, which makes no page by itself.
    """
    look = "input text" if entry.field.kind == "text" else "input"
    sheet.paint(replace(block, rows=printed), look, entry.format)
    if block.rows > printed:
        rest = replace(block, row=block.row + printed, rows=block.rows - printed)
        sheet.paint(rest, "spare input", entry.format)
        rule = FormulaRule(formula=["TRUE"], **style.AS_AN_INPUT)
        sheet.cells.conditional_formatting.add(rest.local, rule)
    sheet.book.scope[f"{prefix}_{entry.field.name}"] = block
    words = ["yes", "no"] if entry.field.kind == "flag" else [w for _, w in entry.field.choices]
    if words:
        listed = ",".join(dict.fromkeys(words))
        choices = DataValidation(
            "list", formula1=f'"{listed}"', allow_blank=True, showErrorMessage=True
        )
        choices.add(block.local)
        sheet.cells.add_data_validation(choices)


def _watch_unit(sheet: Sheet, label: Block, entry: Entry) -> None:
    """A US heading that loses its unit turns red, since the formulas then read SI."""
    if entry.is_converted:
        sheet.highlight(label, f'COUNTIF({label.text(sheet.name)},"*(*)*")=0', style.BAD)


def _lay_out_column(sheet: Sheet, entry: Entry, block: Block, printed: int, prefix: str) -> None:
    """Its help and its heading stand over the `block`, of which the first rows are `printed`."""
    for above, text, look, size in (
        (2, entry.help, "equation", 7.5),
        (1, entry.head, "header", 11),
    ):
        sheet.row = block.row - above
        sheet.put(block.column, text, look)
        sheet.fit(text, 1, block.column == 1, size)
    _watch_unit(sheet, block.cell(-1), entry)
    _prepare(sheet, block, entry, prefix, printed)


def input_table(
    sheet: Sheet,
    name: str,
    listed: Sequence[Entry],
    rows: Sequence[Mapping[str, Cells]],
    room: int,
    prefix: str = "in",
    spare: int = _SPARE_COLUMNS,
) -> None:
    """A table with its header row, as the range `name`; each column becomes `<prefix>_<field>`.

    Folded columns lie past the sheet's own, so that the tables of one sheet share a fold. The
    line that points to them stands beside the heading, which must come just before.
    """
    _refuse_extras(name, listed, rows)
    listed = [entry.in_units_of(sheet.book) for entry in listed]
    room, shown = max(room, len(rows)), in_view(listed, rows)
    printed = min(room, len(rows) + _EMPTY_ROWS_PRINTED)
    folded = [entry for entry in listed if entry not in shown]
    places = [*enumerate(shown, 1), *enumerate(folded, sheet.columns + 1)]
    if folded:
        line = Block(sheet.name, sheet.row - 1, _HINT_COLUMN, 1, sheet.columns + 1 - _HINT_COLUMN)
        sheet.paint(line, "note")
        sheet.merge(line)
        hidden = Block(sheet.name, sheet.row + 2, sheet.columns + 1, room, len(folded))
        point_to_columns(
            sheet, line.cell(), hidden, ", ".join(dict.fromkeys(x.fold for x in folded))
        )
        fold_columns(sheet, hidden.column, hidden.last_column + 1)
    values = Block(sheet.name, sheet.row + 2, 1, room, places[-1][0])
    headings = replace(values, row=values.row - 1, rows=1)
    # The range takes in the bar and the blank row under it, so that nothing typed there is lost.
    sheet.book.name_range(name, replace(headings, rows=room + 3, columns=values.columns + spare))
    sheet.book.frames[name] = headings, values
    for column, entry in places:
        block = replace(values, column=column, columns=1)
        _lay_out_column(sheet, entry, block, printed, prefix)
        for i, row in enumerate(rows):
            entry.put(sheet.book, block.cell(i), row)
    sheet.row = values.last_row + 1
    _bar(sheet, len(shown), is_printed=printed == room)


def input_list(
    sheet: Sheet, name: str, listed: Sequence[Entry], values: Mapping[str, Cells]
) -> None:
    """Names beside values, as the range `name`; each value becomes `in_<field>`."""
    _refuse_extras(name, listed, [values])
    listed = [entry.in_units_of(sheet.book) for entry in listed]
    top, shown = sheet.here(), in_view(listed, [values])
    folds: dict[str, list[Entry]] = {}
    for entry in listed:
        folds.setdefault("" if entry in shown else entry.fold, []).append(entry)
    for fold, own in sorted(folds.items(), key=lambda item: bool(item[0])):
        if fold:
            sheet.put(1, f"Open for {fold}", "fold")
            warning = sheet.put(4, None, "remark", span=3)
            warn_of_hidden_rows(sheet, warning, Block(sheet.name, sheet.row + 1, 2, len(own)))
            sheet.row += 1
            fold_rows(sheet, sheet.row, sheet.row + len(own))
        for entry in own:
            _watch_unit(sheet, sheet.put(1, entry.label, "label"), entry)
            _prepare(sheet, sheet.here(2), entry)
            entry.put(sheet.book, sheet.here(2), values)
            sheet.put(3, f" {entry.help}", "note", span=4)
            sheet.fit(entry.help, 4, size=9)
            sheet.row += 1
    labels = replace(top, rows=sheet.row - top.row)
    sheet.book.name_range(name, replace(labels, rows=labels.rows + 1, columns=2))
    sheet.book.frames[name] = labels, replace(labels, column=2)
    _bar(sheet, 2)


def _bar(sheet: Sheet, columns: int, is_printed: bool = True) -> None:
    """The blank last row of a range: a row inserted above it falls within the range."""
    if is_printed:
        sheet.paint(sheet.here(1, 1, columns), "bar")
    else:
        sheet.highlight(sheet.here(1, 1, columns), "TRUE", style.BAR)
    sheet.cells.row_dimensions[sheet.row].height = 4
    sheet.row += 1
