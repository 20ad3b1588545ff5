"""The cells that a user fills in: single cells, input tables and lists of options."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from openpyxl.formatting.rule import FormulaRule
from openpyxl.worksheet.datavalidation import DataValidation

from xlcreep.cells.acceptances import ACCEPT, accepted_in
from xlcreep.cells.grid import Cells
from xlcreep.cells.row import factor_of
from xlcreep.model.errors import InputError
from xlcreep.model.fields import Field
from xlcreep.model.findings import Acceptances
from xlcreep.sheets import style
from xlcreep.sheets.book import ALL_FIGURES, Block, Book, unit_is_kept
from xlcreep.sheets.digits import digits_for
from xlcreep.sheets.folding import fold_columns, fold_rows, point_to_columns, warn_of_hidden_rows
from xlcreep.sheets.sheet import Sheet
from xlcreep.words.quantities import Measure
from xlcreep.words.units import NO_UNIT

_EMPTY_ROWS_PRINTED = 12  # of a table; the rest of its room shows only on the screen
_A_LONG_TABLE = 50  # rows: it prints no empty ones, which might make a page by themselves
_SMALL = "0.00E+00"  # for a column of permeabilities
_EMPTY_ACCEPTANCES, _REASON_COLUMNS = 3, 5
_HINT_COLUMN = 4  # clear of a heading
_SPARE_COLUMNS = 4  # within a table's range, so that a column typed beside it counts


def value_of(field: Field, values: Mapping[str, Cells]) -> Cells:
    """A field's value among some that the product holds, in the SI unit in which it is typed."""
    value = values.get(field.name)
    if isinstance(value, bool):
        return "yes" if value else "no"
    factor = factor_of(field, field.measure.si.symbol)
    if factor == 1 or not isinstance(value, int | float):
        return value
    return float(f"{value / factor:.{ALL_FIGURES}g}")


def _is_converted(book: Book, field: Field) -> bool:
    return field.measure.unit(book.units).factor != 1


def _put(book: Book, field: Field, cell: Block, values: Mapping[str, Cells]) -> None:
    """A converted number keeps its digits, and shows the first few."""
    value = book.converted(value_of(field, values), field.measure.unit(book.units).factor)
    target = book.cell(cell.address())
    style.put_value(target, value)
    is_long = isinstance(value, float) and float(f"{value:.5g}") != value
    if _is_converted(book, field) and is_long and target.number_format == style.GENERAL:
        target.number_format = digits_for(NO_UNIT, [value]).excel


def in_view(listed: Sequence[Field], rows: Sequence[Mapping[str, Cells]]) -> list[Field]:
    """Those that nearly every job needs, and any other that holds a value."""
    filled = {name for row in rows for name, value in row.items() if value is not None}
    return [x for x in listed if not x.fold or x.name in filled]


def _keep_to_unit(sheet: Sheet, name: str, measure: Measure, label: Block, remark: Block) -> None:
    """Formulas see a range and not its label, so they refuse it if the label's unit changes."""
    book = sheet.book
    unit = measure.unit(book.units).symbol
    book.unit_labels[name] = label, unit
    kept = unit_is_kept(label, unit, sheet.name)
    said = book.cell(remark.address()).value or ""
    sheet.calculate(remark, f'IF({kept},"{said}"," Error: the label must keep ({unit})")')
    sheet.highlight(remark, f"NOT({kept})", style.BAD)


def input_cell(sheet: Sheet, field: Field, value: Cells) -> None:
    """One word, or one number in the SI unit of its label, as a range of the field's name."""
    book = sheet.book
    cell = sheet.put(2, book.converted(value, field.measure.unit(book.units).factor), "input")
    book.name_range(field.name, cell)
    _prepare(sheet, cell, field)
    sheet.put(1, sheet.measured(cell, field.labelled), "label")
    sheet.put(3, " " + field.help, "remark")
    if field.measure.si.symbol:
        _keep_to_unit(sheet, field.name, field.measure, sheet.here(1), sheet.here(3))
    sheet.row += 1


def fixed_column(sheet: Sheet, name: str, block: Block, measure: Measure) -> None:
    """A column in a fixed unit, under its heading and the remark over that, as the range `name`."""
    sheet.book.name_range(name, block)
    _keep_to_unit(sheet, name, measure, block.cell(-1), block.cell(-2))


def _refuse_extras(name: str, listed: Sequence[Field], rows: Sequence[Mapping[str, Cells]]) -> None:
    known = {field.name for field in listed}
    for row in rows:
        for extra in row.keys() - known:
            raise InputError(
                f"{name} gives {extra} ({row[extra]}), which this template's steps do not cover; "
                "leave it out, or use a template that has it"
            )


def _prepare(
    sheet: Sheet,
    block: Block,
    field: Field,
    prefix: str = "in",
    printed: int = 1,
    format: str = style.GENERAL,
) -> None:
    """Colour an input block and give it a drop-down list where its values are words.

    Past the rows that are `printed` the colour is a rule's, which makes no page by itself.
    """
    look = "input text" if field.kind == "text" else "input"
    sheet.paint(replace(block, rows=printed), look, format)
    if block.rows > printed:
        rest = replace(block, row=block.row + printed, rows=block.rows - printed)
        sheet.paint(rest, "spare input", format)
        rule = FormulaRule(formula=["TRUE"], **style.AS_AN_INPUT)
        sheet.cells.conditional_formatting.add(rest.local, rule)
    sheet.book.scope[f"{prefix}_{field.name}"] = block
    words = ["yes", "no"] if field.kind == "flag" else field.choices
    words = words or [name for name, _ in field.named]  # beside which any number may be typed
    if words:
        listed = ",".join(words)
        choices = DataValidation(
            "list", formula1=f'"{listed}"', allow_blank=True, showErrorMessage=not field.named
        )
        choices.add(block.local)
        sheet.cells.add_data_validation(choices)


def _watch_unit(sheet: Sheet, label: Block, field: Field) -> None:
    """A US heading that loses its unit turns red, since the formulas then read SI."""
    if _is_converted(sheet.book, field):
        sheet.highlight(label, f'COUNTIF({label.text(sheet.name)},"*(*)*")=0', style.BAD)


def _lay_out_column(sheet: Sheet, field: Field, block: Block, printed: int, prefix: str) -> None:
    """Its help and its heading stand over the `block`, of which the first rows are `printed`."""
    for above, text, look, size in (
        (2, field.help, "equation", 7.5),
        (1, field.heading, "header", 11),
    ):
        sheet.row = block.row - above
        sheet.put(block.column, text, look)
        sheet.fit(text, 1, block.column == 1, size)
    _watch_unit(sheet, block.cell(-1), field)
    format = _SMALL if field.measure.si.form == "e" else style.GENERAL
    _prepare(sheet, block, field, prefix, printed, format)


def input_table(
    sheet: Sheet,
    name: str,
    listed: Sequence[Field],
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

    room, shown = max(room, len(rows)), in_view(listed, rows)
    printed = min(room, len(rows) + _EMPTY_ROWS_PRINTED * (len(rows) < _A_LONG_TABLE))
    folded = [field for field in listed if field not in shown]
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
    for column, field in places:
        block = replace(values, column=column, columns=1)
        _lay_out_column(sheet, field, block, printed, prefix)
        for i, row in enumerate(rows):
            _put(sheet.book, field, block.cell(i), row)
    sheet.row = values.last_row + 1
    _bar(sheet, len(shown), is_printed=printed == room)


def input_list(
    sheet: Sheet,
    name: str,
    listed: Sequence[Field],
    values: Mapping[str, Cells],
    accepts: bool = False,
) -> None:
    """Names beside values, as the range `name`; each value becomes `in_<field>`.

    One that `accepts` ends with rows in which the engineer can sign for something.
    """
    _refuse_extras(name, listed, [{x: value for x, value in values.items() if x != ACCEPT}])

    top, shown = sheet.here(), in_view(listed, [values])
    folds: dict[str, list[Field]] = {}
    for field in listed:
        folds.setdefault("" if field in shown else field.fold, []).append(field)
    for fold, own in sorted(folds.items(), key=lambda item: bool(item[0])):
        if fold:
            sheet.put(1, f"Open for {fold}", "fold")
            warning = sheet.put(4, None, "remark", span=3)
            warn_of_hidden_rows(sheet, warning, Block(sheet.name, sheet.row + 1, 2, len(own)))
            sheet.row += 1
            fold_rows(sheet, sheet.row, sheet.row + len(own))
        for field in own:
            _watch_unit(sheet, sheet.put(1, field.labelled, "label"), field)
            _prepare(sheet, sheet.here(2), field)
            _put(sheet.book, field, sheet.here(2), values)
            sheet.put(3, " " + field.help, "note", span=4)
            sheet.fit(field.help, 4, size=9)
            sheet.row += 1
    if accepts:
        _acceptances(sheet, accepted_in(values))
    labels = replace(top, rows=sheet.row - top.row)
    sheet.book.name_range(name, replace(labels, rows=labels.rows + 1, columns=2))
    sheet.book.frames[name] = labels, replace(labels, column=2)
    _bar(sheet, 2)


def _acceptances(sheet: Sheet, accepted: Acceptances) -> None:
    """Those that were made stay in view, over a fold of empty ones."""

    def put_row(label: str | None, reason: str | None) -> None:
        sheet.put(1, label, "input text")
        sheet.put(2, reason, "input text", span=_REASON_COLUMNS)
        sheet.fit(reason or "", _REASON_COLUMNS)
        sheet.row += 1

    for name, reason in accepted:
        put_row(f"{ACCEPT} {name}", reason)
    sheet.put(1, "Open for signing off a doubt", "fold")
    warning = sheet.put(4, None, "remark", span=3)
    warn_of_hidden_rows(sheet, warning, Block(sheet.name, sheet.row + 2, 2, _EMPTY_ACCEPTANCES))
    sheet.row += 1
    fold_rows(sheet, sheet.row, sheet.row + 1 + _EMPTY_ACCEPTANCES)
    how = "Type accept stability, or whatever the verdict names, with your reason beside it."
    sheet.note(how, columns=1 + _REASON_COLUMNS)
    for _ in range(_EMPTY_ACCEPTANCES):
        put_row(None, None)


def _bar(sheet: Sheet, columns: int, is_printed: bool = True) -> None:
    """The blank last row of a range: a row inserted above it falls within the range."""
    if is_printed:
        sheet.paint(sheet.here(1, 1, columns), "bar")
    else:
        sheet.highlight(sheet.here(1, 1, columns), "TRUE", style.BAR)
    sheet.cells.row_dimensions[sheet.row].height = 4
    sheet.row += 1
