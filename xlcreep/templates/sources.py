"""Where a template's numbers came from: their colours among the inputs, and the Tests sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcreep.answers.estimates import MEASURES, TYPED, parameter_heading
from xlcreep.answers.hole import FoundGround
from xlcreep.answers.profiles import design_lines, profiles_of
from xlcreep.cells.grid import Cells
from xlcreep.inputs.layers import LAYERS
from xlcreep.model.fields import Field
from xlcreep.model.findings import Finding
from xlcreep.model.provenance import Source, recorded
from xlcreep.sheets import style
from xlcreep.sheets.book import Block, Book
from xlcreep.sheets.charts import draw_below
from xlcreep.sheets.pages import working_sheet
from xlcreep.sheets.sheet import Sheet
from xlcreep.templates.standard_charts import site_profiles

SHADES = {"measured": "C6E0B4", "calibrated": "D9C2EC", "correlated": "BDD7EE", "assumed": "F4B183"}
_Rows = Sequence[Mapping[str, Cells]]


def provenance_entry(layers: _Rows) -> list[Field]:
    """The column, for a table of layers that has any."""
    return [LAYERS["provenance"]] if any(layer.get("provenance") for layer in layers) else []


def colour_key(sheet: Sheet, layers: _Rows) -> None:
    """Of the kinds of source that the layers have."""
    used = {x.basis for layer in layers for x in recorded(layer.get("provenance", "")).values()}
    shades = {basis: colour for basis, colour in SHADES.items() if basis in used}
    for column, (basis, colour) in enumerate(shades.items(), 1):
        sheet.book.cell(sheet.put(column, basis, "label").address()).fill = style.fill(colour)
    estimates = " Correlated and assumed are estimates." * bool(used & {"correlated", "assumed"})
    sheet.put(len(shades) + 1, f"{estimates} A value that you type over is your own.", "remark")
    sheet.row += 1


def _cell_of(book: Book, row: int, name: str) -> Block | None:
    block = book.scope.get(f"in_{name}")
    return block and block.cell(row if block.rows > 1 else 0)


def _as_laid_out(book: Book, cell: Block, name: str, source: Source) -> float | None:
    """The cell's value in the book's units, if it is still the source's."""
    value, factor = book.cell(cell.address()).value, MEASURES[name].unit(book.units).factor
    return value if isinstance(value, int | float) and source.holds_for(value / factor) else None


def _is_as_found(book: Book, row: int, name: str, source: Source, home: str) -> str:
    """A test that a cell keeps its value, and its entry under provenance."""
    cell, record = (_cell_of(book, row, x) for x in (name, "provenance"))
    assert cell and record
    kept = f"{cell.text(home)}={_as_laid_out(book, cell, name, source) or source.value:.15G}"
    return f'AND({kept},ISNUMBER(FIND("| {name} = ",{record.text(home)})))'


def colour_sources(sheet: Sheet, layers: _Rows) -> None:
    """Once the layers and the options are laid out."""
    book = sheet.book
    # The long text of the provenance would otherwise run on over the printed pages.
    sheet.cells.print_area = Block(sheet.name, 1, 1, sheet.row, sheet.cells.max_column).local
    for row, layer in enumerate(layers):
        for name, source in recorded(layer.get("provenance", "")).items():
            cell = _cell_of(book, row, name)
            on_this_sheet = cell and cell.sheet == sheet.name
            if cell and on_this_sheet and _as_laid_out(book, cell, name, source) is not None:
                book.cell(cell.address()).fill = style.fill(SHADES[source.basis])
                as_found = _is_as_found(book, row, name, source, sheet.name)
                sheet.highlight(cell, f"NOT({as_found})", style.INPUT)


def _source_row(sheet: Sheet, layer: str, row: int, name: str, source: Source) -> None:
    heading, factor = parameter_heading(name), MEASURES[name].unit(sheet.book.units).factor
    tests, found = factor * np.array(source.tests), float(f"{factor * source.value:.4g}")
    least, most = (
        (float(f"{x:.3g}") for x in (tests.min(), tests.max())) if len(tests) else (None, None)
    )
    scatter = round(tests.std(ddof=1) / tests.mean(), 2) if len(tests) > 1 and tests.any() else None
    sheet.put(1, layer, "label")
    sheet.put(2, heading, "label")
    for column, value in enumerate((len(tests) or None, found, least, most, scatter), 3):
        sheet.put(column, value, "value")
    basis = sheet.put(8, None, "label")
    if name != "water_table" or sheet.book.kind != "route":  # there it is each chainage's
        as_found = _is_as_found(sheet.book, row, name, source, sheet.name)
        sheet.calculate(basis, f'IFERROR(IF({as_found},"{source.basis}","{TYPED}"),"removed")')
    else:
        sheet.put(8, source.basis, "label")
    sheet.put(9, source.how, "label", span=5)
    sheet.fit(source.how, 5)
    sheet.fit(heading, 1)
    sheet.row += 1


def lay_out_sources(book: Book, grounds: Sequence[FoundGround], notes: Sequence[Finding]) -> None:
    """The layers of the `grounds` stand in turn in the table of layers."""
    sheet = working_sheet(book, "Tests", "Where each number came from", 13, 30)
    sheet.note(
        f"From {grounds[0].origin}. Only the source follows later changes: it turns to typed when "
        "you type over a value. The scatter is the tests' standard deviation over their mean."
    )
    heads = ("layer", "parameter", "tests", "value", "least", "most", "scatter", "source")
    row = 0
    for ground in grounds:
        sheet.heading(f"Hole {ground.hole.name}" if ground.hole.name else "Layers")
        for column, head in enumerate(heads, 1):
            sheet.put(column, head, "header")
        sheet.put(9, "how", "header", span=5)
        sheet.row += 1
        top, first = sheet.here(8), row
        for layer in ground.layers:
            for name, source in layer.sources.items():
                _source_row(sheet, layer.bed.name, row, name, source)
            row += 1
        _source_row(sheet, "Water", first, "water_table", ground.water)
        whole = replace(top, rows=sheet.row - top.row)
        for basis, colour in SHADES.items():
            sheet.highlight(whole, f'{top.local}="{basis}"', colour)
        for finding in (x for x in ground.warnings if x not in notes):
            sheet.note(finding.line, "label")
    if len(grounds) == 1:
        (ground,) = grounds
        sheet.heading("The hole's tests against depth, and the design as it was made")
        measured = profiles_of(ground.survey, [ground.hole])
        charts = site_profiles(measured, design_lines(ground))
        draw_below(sheet, *charts)
    sheet.heading("Notes")
    for finding in notes:
        sheet.note(finding.line, "label")
