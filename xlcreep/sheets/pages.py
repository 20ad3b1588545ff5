"""The sheets of a template: the first, which opens on the answer, and those of its working."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from xlcreep.cells.grid import Cells
from xlcreep.sheets.book import Block, Book
from xlcreep.sheets.charts import Chart, draw_on
from xlcreep.sheets.printing import paginate
from xlcreep.sheets.sheet import STATUS, Sheet
from xlcreep.sheets.without_addin import MISSING
from xlcreep.xlsx.marks import INSTRUCTION, TITLE_FIELDS

_ON_A_SCREEN = 13  # columns, which a laptop shows at once
_ZOOM = 90  # percent, at which the layers and the loads show too
_TITLE_COLUMN, _CHART_COLUMN = 9, 7
_LEAST_CHART_HEIGHT = 13  # rows that are not folded


class KeyFigure(NamedTuple):
    """One of the few numbers on a first screen. `plain` and `remark` are formulas.

    `rounded` is another, in which {} stands for the number.
    """

    label: str
    plain: str
    format: str = "0.000"
    remark: str = '""'
    rounded: str = "{}"


def inputs_sheet(book: Book, title: str, about: Mapping[str, Cells], columns: int = 0) -> Sheet:
    """With the title block at the right, and room beside it for the `headline`."""
    edition = " (portable edition)" if book.portable else ""
    sheet = Sheet(book, "Inputs", title + edition, max(columns, _ON_A_SCREEN), first_width=30)
    book.paging.append(partial(paginate, sheet))
    sheet.part_starts.append(1)
    sheet.cells.sheet_view.zoomScale = _ZOOM
    how = "A heading may take another unit. Insert rows above a grey bar."
    if book.portable:
        how = "Keep to the rows and the units shown. Lilac cells are frozen."
    sheet.row = 1
    sheet.put(_CHART_COLUMN, f"{INSTRUCTION} {how}", "note", span=_ON_A_SCREEN + 1 - _CHART_COLUMN)
    sheet.row = 2
    book.name_range("title_block", sheet.here(_TITLE_COLUMN, len(TITLE_FIELDS), 2))
    for name in TITLE_FIELDS:
        sheet.put(_TITLE_COLUMN, name.capitalize(), "label")
        span = _ON_A_SCREEN - _TITLE_COLUMN
        book.scope[name] = sheet.put(_TITLE_COLUMN + 1, about.get(name), "input text", span=span)
        sheet.row += 1
    return sheet


def headline(
    sheet: Sheet,
    key: str,
    label: str,
    live: str = "",
    plain: str = "",
    lines: int = 4,
    colours: Sequence[tuple[str, str]] = STATUS,
) -> None:
    """The verdict, or else the check of the inputs."""
    side = replace(sheet.book.inputs["title_block"], column=1, columns=1)
    sheet.paint(side, "heading")
    sheet.merge(side)
    sheet.book.cell(side.address()).value = label
    sheet.message(key, replace(side, column=2, columns=_TITLE_COLUMN - 2), live, plain, colours)
    sheet.book.if_addin_missing[sheet.book.scope[key]] = MISSING
    for row in range(side.row, side.last_row + 1):
        sheet.cells.row_dimensions[row].height = max(15, 13.5 * lines / side.rows)


def key_figures(sheet: Sheet, *figures: KeyFigure) -> int:
    """Returns their first row, at which the chart starts."""
    top = sheet.row
    for figure in figures:
        value = sheet.put(2, None, "result", figure.format)
        sheet.put(1, sheet.measured(value, figure.label), "label")
        shown = figure.rounded.format(figure.plain)
        sheet.calculate(value, f'IFERROR(IF(ISNUMBER({figure.plain}),{shown},""),"")')
        sheet.book.if_addin_missing[value] = ""
        if figure.remark != '""':
            remark = sheet.put(3, None, "remark", span=_CHART_COLUMN - 3)
            sheet.calculate(remark, f'IFERROR(" "&{figure.remark},"")')
            sheet.book.if_addin_missing[remark] = ""
        sheet.row += 1
    return top


def chart_beside(sheet: Sheet, chart: Chart, top: int) -> None:
    """Right of all from the row `top` to here."""
    rows = sheet.cells.row_dimensions
    shown = [i for i in range(top, sheet.row) if not (i in rows and rows[i].hidden)]
    sheet.row += max(_LEAST_CHART_HEIGHT - len(shown), 0)
    columns = _ON_A_SCREEN + 1 - _CHART_COLUMN
    draw_on(sheet, chart, Block(sheet.name, top, _CHART_COLUMN, sheet.row - top, columns))


def working_sheet(
    book: Book, name: str, title: str, columns: int, first_width: float = 11.7
) -> Sheet:
    """A further sheet, which repeats the title block in one line."""
    sheet = Sheet(book, name, title, columns, first_width)
    book.paging.append(partial(paginate, sheet))
    sheet.line('"Project: "&[project]&"     By: "&[by]&"     Checked: "&[checked]')
    sheet.freeze(3)
    return sheet
