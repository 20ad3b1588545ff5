"""A formula's result as plain cells, in SI or in US units. This is where its words are written."""

from collections.abc import Sequence

from xlcreep.cells.grid import Cells, plain_value
from xlcreep.words.phrases import Unwritten, written
from xlcreep.words.quantities import Heading, Quantity, Shown, shown_in
from xlcreep.words.units import Units

_LONGEST_MESSAGE = 30_000  # characters: a cell by itself holds 32,767


def _cell(cell: Cells, units: Units) -> Cells:
    if isinstance(cell, Quantity):
        return Shown("", cell.measure.unit(units)).converted(cell.value)
    if isinstance(cell, Heading):
        return shown_in(units, cell).text if units == "us" else str(cell)
    if isinstance(cell, Unwritten):
        cell = written(cell, units)
    return plain_value(cell) if isinstance(cell, str) else cell


def _row(row: Sequence[Cells], first_row: Sequence[Cells], units: Units) -> list[Cells]:
    """A number is in the unit of its row's label, or else of its column's heading."""
    cells = [cell if type(cell) is float else _cell(cell, units) for cell in row]
    for j, cell in enumerate(row if units == "us" else ()):
        heading = row[0] if isinstance(row[0], Heading) else first_row[j]
        if isinstance(cell, int | float) and isinstance(heading, Heading):
            cells[j] = shown_in(units, heading).converted(cell)
    return cells


def as_cells(result: Cells, units: Units = "si") -> Cells:
    """From a number, a message, a list or rows, which may hold phrases, quantities and headings."""
    if isinstance(result, list):
        return [
            _row(x, result[0], units) if isinstance(x, list) else _cell(x, units) for x in result
        ]
    return written(result, units)[:_LONGEST_MESSAGE] if isinstance(result, Unwritten) else result


def has_words(result: Cells) -> bool:
    """Whether it is a message, or has headings or labels: without them no unit is known."""
    if isinstance(result, list):
        return any(map(has_words, result[:1] if isinstance(result[0], list) else result))
    return isinstance(result, str | Unwritten)
