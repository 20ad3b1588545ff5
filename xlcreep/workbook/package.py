"""From a finished layout to the bytes of an .xlsx file, with cached values.

openpyxl stores no results, and without them Protected View and previews are empty. They are
patched into the saved XML.
"""

import hashlib
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Mapping
from xml.sax.saxutils import escape

from xlcreep._version import __version__
from xlcreep.model.errors import InputError
from xlcreep.tables.grid import Cells, column_letters
from xlcreep.workbook.archive import CELL, pack, unpack
from xlcreep.workbook.book import Address, Book
from xlcreep.workbook.engine import Engine

_FONT_ORDER = ("b", "i", "strike", "u", "sz", "color", "name", "family", "scheme")
_PROPERTIES, _SEAL = "docProps/core.xml", "xlcreep-seal"


def _saved(book: Book) -> bytes:
    buffer = io.BytesIO()
    book.workbook.save(buffer)
    return buffer.getvalue()


def _results(
    book: Book, cells: list[Address], functions: Mapping[str, Callable[..., Cells]] | None = None
) -> dict[Address, Cells]:
    if not cells:
        return {}
    engine = Engine(_saved(book), functions, elementwise=book.portable).recalculate()
    values = {address: engine.value(*address) for address in cells}
    if failed := [address for address, value in values.items() if isinstance(value, dict)]:
        sheet, row, column = failed[0]
        unknown = f"the sheet cannot calculate {sheet}!{column_letters(column)}{row}"
        raise InputError(next(filter(None, (engine.refusal(*x) for x in failed)), unknown))
    return values


def finish(
    book: Book, functions: Mapping[str, Callable[..., Cells]] | None = None
) -> tuple[bytes, dict[Address, Cells]]:
    """The file, and the value of every calculated cell."""
    for step in book.last_steps:
        step()
    sheets = book.workbook.worksheets
    for sheet in [each for each in sheets if each.sheet_state == "hidden"]:
        book.workbook.move_sheet(sheet, len(sheets))
    properties = book.workbook.properties
    properties.creator, properties.identifier = f"xlcreep {__version__}", _SEAL
    values = _results(book, book.write_formulas(), functions)
    if book.portable:
        values = _results(book, book.write_formulas(frozen=values))

    parts = unpack(_saved(book))
    for number, title in enumerate(book.workbook.sheetnames, 1):
        own = {f"{column_letters(j)}{i}": v for (s, i, j), v in values.items() if s == title}
        if own:
            part = f"xl/worksheets/sheet{number}.xml"
            parts[part] = _with_results(parts[part].decode(), own).encode()
    parts["xl/styles.xml"] = _ordered_fonts(parts["xl/styles.xml"].decode()).encode()
    parts[_PROPERTIES] = parts[_PROPERTIES].replace(_SEAL.encode(), _seal(book.kind, parts))
    return pack(parts), values


def _with_results(xml: str, values: Mapping[str, Cells]) -> str:
    def patch(cell: re.Match[str]) -> str:
        if cell[1] not in values:
            return cell[0]
        value = values[cell[1]]
        formula = re.search(r"<f.*</f>", cell[3] or "", re.DOTALL)
        attributes = re.sub(r' t="\w+"', "", cell[2]).rstrip()
        if isinstance(value, bool):
            kind, text = ' t="b"', str(int(value))
        elif isinstance(value, int | float):
            kind, text = "", repr(value).removesuffix(".0")
        else:
            kind, text = ' t="str"', escape(str(value or ""))
        return (
            f'<c r="{cell[1]}"{attributes}{kind}>{formula[0] if formula else ""}<v>{text}</v></c>'
        )

    return CELL.sub(patch, xml)


def _ordered_fonts(xml: str) -> str:
    """openpyxl writes a font's properties in an order that strict validators refuse."""

    def order(font: re.Match[str]) -> str:
        children = re.findall(r"(<(\w+)[^>]*/>)", font[1])
        children.sort(key=lambda child: _FONT_ORDER.index(child[1]))
        return f"<font>{''.join(text for text, _ in children)}</font>"

    return re.sub(r"<font>(.*?)</font>", order, xml)


def _seal(kind: str, parts: Mapping[str, bytes]) -> bytes:
    digest = hashlib.sha256()
    for name in sorted(parts.keys() - {_PROPERTIES}):
        digest.update(parts[name])
    return f"xlcreep:{kind}:{digest.hexdigest()[:32]}".encode()


def is_untouched(content: bytes, kind: str) -> bool:
    """Whether this is a workbook of ours, of this kind, that nobody has saved since."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if f"xlcreep:{kind}:".encode() not in archive.read(_PROPERTIES):
                return False
        parts = unpack(content)
    except (zipfile.BadZipFile, KeyError, zlib.error):
        return False
    return _seal(kind, parts) in parts[_PROPERTIES]
