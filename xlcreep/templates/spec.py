"""What every template has in common: its contents, its size and how it is made."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

from xlcreep.cells.grid import Cells
from xlcreep.cells.headers import Vocabulary
from xlcreep.cells.table import has_data, read_table
from xlcreep.sheets.book import Book
from xlcreep.xlsx.saved import SavedWorkbook

# For each input range by name: a list of rows by field, values by field, or a list of numbers.
Contents: TypeAlias = dict[str, Cells]


@dataclass(frozen=True)
class Size:
    """Room in a template. It grows to fit the contents."""

    layers: int = 1
    sublayers: int = 20
    stages: int = 1
    rows: int = 30


@dataclass(frozen=True)
class Template:
    """`read` takes the contents from a filled-in copy, in the product's own units.

    `sizes` names what can be sized besides the rows; `shrink` fits the starter into less room.
    """

    summary: str
    lay_out: Callable[[Book, Contents, Size], None]
    read: Callable[[SavedWorkbook], Contents]
    starter: Contents
    size: Size = field(default_factory=Size)
    sizes: tuple[str, ...] = ()
    shrink: Callable[[Contents, Size], Contents] = lambda contents, _: contents
    figures: int = 3  # to which the starter's values are rounded, if their units are converted


def table_rows(source: SavedWorkbook, name: str, known: Vocabulary) -> list[dict[str, Cells]]:
    """The rows of an input table that may be empty."""
    grid = source.grid(name)
    return [row.values for row in read_table(grid, known, "readings")] if has_data(grid) else []
