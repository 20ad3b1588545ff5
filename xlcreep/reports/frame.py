"""What every report has: a title block to sign, warnings, and results for the terminal."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlcreep._version import __version__
from xlcreep.cells.grid import Cells, is_range
from xlcreep.sheets import style
from xlcreep.sheets.book import Book
from xlcreep.sheets.entry import Entry
from xlcreep.sheets.sheet import Sheet
from xlcreep.udfs.shapes import cell
from xlcreep.xlsx.marks import REPORT, TITLE_FIELDS

COLUMNS = 10


@dataclass(frozen=True)
class Report:
    """`summary` is for people and `results` for programs."""

    book: Book
    summary: list[str]
    warnings: list[str]
    results: dict[str, Cells]


def cover(
    title: str,
    about: Mapping[str, Cells],
    source: str,
    warnings: Sequence[str],
    columns: int = COLUMNS,
) -> Sheet:
    sheet = page(Book(REPORT), "Summary", title, columns)
    made = f"xlcreep {__version__}, on {dt.date.today()}, from {source}"
    for label, value in (
        *((n.capitalize(), about.get(n)) for n in TITLE_FIELDS),
        ("Calculated", made),
    ):
        sheet.put(1, label, "label")
        sheet.put(2, value, "label", span=columns - 1)
        sheet.row += 1
    sheet.heading("Warnings")
    for warning in warnings or ["None"]:
        sheet.note(f"{warning}.", "label")
        sheet.cells.cell(sheet.row - 1, 1).fill = style.fill(
            style.WARNING if warnings else style.GOOD
        )
    return sheet


def page(
    book: Book, name: str, title: str, columns: int = COLUMNS, first_width: float = 11.7
) -> Sheet:
    sheet = Sheet(book, name, title, columns, first_width)
    if columns <= COLUMNS:
        sheet.portrait()
    sheet.freeze(2)
    return sheet


def plain_data(value: Cells) -> Cells:
    """Nested results as JSON can hold them: lists for arrays and null for blanks."""
    if isinstance(value, Mapping):
        return {key: plain_data(item) for key, item in value.items()}
    if is_range(value):
        return [plain_data(item) for item in value]
    return value if isinstance(value, str) else cell(value)


def as_read(sheet: Sheet, heading: str, listed: Sequence[Entry], contents: Cells) -> None:
    """A template's list of values, or table of rows, in the template's own units."""
    if not contents:
        return
    sheet.heading(heading)
    if isinstance(contents, Mapping):
        sheet.pairs(
            [(x.head, x.shown(contents)) for x in listed if x.shown(contents) is not None], 2
        )
    else:
        table = {x.head: [x.shown(row) for row in contents] for x in listed}
        sheet.listing({head: x for head, x in table.items() if any(v is not None for v in x)})


def text_table(listed: Mapping[str, Cells]) -> list[str]:
    """Columns by their headings, as lines for the terminal."""

    def text(value: Cells) -> str:
        if isinstance(value, str):
            return value
        if value is None or value != value:
            return "-"
        return f"{value:.0f}" if value >= 100 else f"{value:.4g}" if value >= 1 else f"{value:.3g}"

    table = [[head, *map(text, values)] for head, values in listed.items()]
    padded = ([x.rjust(max(map(len, column))) for x in column] for column in table)
    return ["  ".join(line) for line in zip(*padded, strict=True)]
