"""From a finished layout to the bytes of an .xlsx file, with cached values."""

import io
from collections.abc import Callable, Mapping

from openpyxl.chart.data_source import NumData, NumVal

from xlcreep._version import __version__
from xlcreep.cells.grid import Cells, column_letters
from xlcreep.model.errors import InputError
from xlcreep.sheets.book import Address, Book
from xlcreep.sheets.us_units import restate_in_us_units
from xlcreep.sheets.without_addin import say_when_it_is_missing
from xlcreep.xlsx.archive import pack, unpack
from xlcreep.xlsx.marks import PROPERTIES, seal
from xlcreep.xlsx.patches import ordered_fonts, with_results
from xlcreep.xlsx.recalculation import Engine

_SEAL = "xlcreep-seal"
_Functions = Mapping[str, Callable[..., Cells]] | None


def _saved(book: Book) -> bytes:
    buffer = io.BytesIO()
    book.workbook.save(buffer)
    return buffer.getvalue()


def _results(
    book: Book, cells: list[Address], functions: _Functions = None, unfinished: bool = False
) -> dict[Address, Cells]:
    if not cells:
        return {}
    engine = Engine(_saved(book), functions, elementwise=book.portable).recalculate()
    values = {address: engine.value(*address) for address in cells}
    failed = [address for address, value in values.items() if isinstance(value, dict)]
    if unfinished:
        return values | dict.fromkeys(failed)
    if failed:
        sheet, row, column = failed[0]
        unknown = f"the sheet cannot calculate {sheet}!{column_letters(column)}{row}"
        raise InputError(next(filter(None, (engine.refusal(*x) for x in failed)), unknown))
    return values


def _give_charts_their_points(book: Book, values: Mapping[Address, Cells]) -> None:
    """A preview draws a chart from its own copy of the points, not from the cells."""
    for reference, block in book.plotted:
        addresses = (block.address(i) for i in range(block.rows))
        found = (values[x] if x in values else book.cell(x).value for x in addresses)
        points = [
            NumVal(i, v=f"{x:.6g}") for i, x in enumerate(found) if isinstance(x, int | float)
        ]
        reference.numCache = NumData(ptCount=block.rows, pt=points)


def finish(
    book: Book, functions: _Functions = None, unfinished: bool = False
) -> tuple[bytes, dict[Address, Cells]]:
    """The file, and the value of every calculated cell.

    An `unfinished` book has inputs still to be typed, so its cells may fail.
    """
    for step in book.last_steps:
        step()
    if book.units == "us":
        restate_in_us_units(book)
    sheets = book.workbook.worksheets
    for sheet in [each for each in sheets if each.sheet_state == "hidden"]:
        book.workbook.move_sheet(sheet, len(sheets))
    properties = book.workbook.properties
    properties.creator, properties.identifier = f"xlcreep {__version__}", _SEAL
    calculated = [*book.write_formulas(), *say_when_it_is_missing(book)]
    values = _results(book, calculated, functions, unfinished)
    if book.portable:
        values = _results(book, book.write_formulas(frozen=values))

    for fold in book.folding:
        fold(values)
    for paginate in book.paging:
        paginate()
    _give_charts_their_points(book, values)
    parts = unpack(_saved(book))
    for number, title in enumerate(book.workbook.sheetnames, 1):
        own = {f"{column_letters(j)}{i}": v for (s, i, j), v in values.items() if s == title}
        if own:
            part = f"xl/worksheets/sheet{number}.xml"
            parts[part] = with_results(parts[part].decode(), own).encode()
    parts["xl/styles.xml"] = ordered_fonts(parts["xl/styles.xml"].decode()).encode()
    parts[PROPERTIES] = parts[PROPERTIES].replace(_SEAL.encode(), seal(book.kind, parts))
    return pack(parts), values
