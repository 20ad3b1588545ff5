"""Whole pages: each sheet's orientation, scale and page breaks, from what it holds.

A part runs from one heading to the next, and is kept on one page. Sizes are in points.
"""

from itertools import pairwise

from xlcreep.cells.grid import column_letters
from xlcreep.sheets.book import Block
from xlcreep.sheets.sheet import Sheet

# Width and height within the margins, of whichever of A4 and Letter has less.
_PAPER = {"portrait": (520.0, 700.0), "landscape": (718.0, 500.0)}
_LEAST_UPRIGHT = 0.58  # scale at which 10-point type can still be read
_SAFELY = 0.95  # of a page, since printers and programs differ in their row heights
_MOST_SQUEEZED = 1.5  # pages: a longer part is a table, which runs on under its heading
_ROW = 15.0
_ONLY_A_LINE = 4 * _ROW  # a part that is folded away stays with the one before


def _width(sheet: Sheet, last_column: int) -> float:
    columns = sheet.cells.column_dimensions
    usual = sheet.cells.sheet_format.defaultColWidth
    letters = map(column_letters, range(1, last_column + 1))
    characters = (columns[x].width if x in columns else usual for x in letters)
    return sum(5.25 * (width or 0.0) + 3.75 for width in characters)


def _height(sheet: Sheet, first: int, after: int) -> float:
    rows = sheet.cells.row_dimensions
    own = [rows[i] for i in range(first, after) if i in rows]
    usual = _ROW * (after - first - len(own))
    return usual + sum(row.height or _ROW for row in own if not row.hidden)


def _is_hidden(sheet: Sheet, block: Block) -> bool:
    rows, columns = sheet.cells.row_dimensions, sheet.cells.column_dimensions
    letter = column_letters(block.column)
    in_a_fold = block.row in rows and rows[block.row].hidden
    return bool(in_a_fold or (letter in columns and columns[letter].hidden))


def _parts(sheet: Sheet, printed: list[Block], last_row: int) -> dict[int, float]:
    """The height of each, by its first row. The title stays with the first."""
    starts = [row for row in sheet.part_starts[1:] if row < last_row]
    beside_nothing = [row for row in starts if not any(x.row < row < x.last_row for x in printed)]
    ends = dict(pairwise([*beside_nothing, last_row + 1]))
    own = [row for row, end in ends.items() if _height(sheet, row, end) > _ONLY_A_LINE]
    return {a: _height(sheet, a, b) for a, b in pairwise([1, *own, last_row + 1])}


def paginate(sheet: Sheet) -> None:
    last_row = sheet.last_printed or max(block.last_row for block in sheet.inked)
    printed = [block for block in sheet.inked if block.row <= last_row]
    if sheet.last_printed:
        widest = max(block.last_column for block in printed)
        sheet.cells.print_area = Block(sheet.name, 1, 1, last_row, widest).local
    width = _width(sheet, max(x.last_column for x in printed if not _is_hidden(sheet, x)))
    setup = sheet.cells.page_setup
    is_narrow = _PAPER["portrait"][0] / width >= _LEAST_UPRIGHT
    setup.orientation = "portrait" if is_narrow else "landscape"
    paper_width, paper_height = _PAPER[setup.orientation]
    page = _SAFELY * paper_height / min(paper_width / width, 1.0)

    parts = _parts(sheet, printed, last_row)
    if sum(parts.values()) <= page / _SAFELY**3:
        setup.fitToHeight = 1
        return
    tallest = max((x for x in parts.values() if x <= _MOST_SQUEEZED * page), default=0.0)
    if tallest > page:
        page, setup.scale = tallest, int(100 * _SAFELY * paper_height / tallest)
        setup.fitToPage = False
    used = 0.0
    for start, height in parts.items():
        if used and used + height > page:
            sheet.page_break(start - 1)
            used = 0.0
        used = (used + height) % page if height > page else used + height
