"""Tables stacked one under another, each under the name of its instrument."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from xlcreep.cells.grid import Cells, Grid
from xlcreep.inputs.instruments.cell import filled, filled_rows, is_value, text_of
from xlcreep.inputs.instruments.header import time_heading

_PAGE = re.compile(r"(?i)\W*(?:page|sheet|cont|total|sub)|[\d.]+$")


def _holds_readings(row: Sequence[Cells]) -> bool:
    return sum(map(is_value, row)) > 1 and is_value(filled(row)[0])


def _own_words(titles: Sequence[Sequence[str]]) -> list[str]:
    """For each title, the first of its cells that no other has, and that numbers no page.

    >>> _own_words([["Site A", "SP1"], ["Site A", "SP2"], ["Site A", "Page 2"]])
    ['SP1', 'SP2', '']
    """

    def is_own(words: str) -> bool:
        return sum(words in title for title in titles) == 1 and not _PAGE.match(words)

    return [next(filter(is_own, title), "") for title in titles]


def blocks(grid: Grid) -> list[tuple[str, Grid]]:
    """Each table with its name. The pages of one printout are one table, with none."""
    rows = filled_rows(grid)
    heading = time_heading(grid, rows)
    headers = [i for i in rows if heading and grid.rows[i] == grid.rows[heading.row]]
    if len(headers) < 2:
        return [("", grid)]
    starts = [0]
    for earlier, header in pairwise(headers):
        readings = [i for i in range(earlier, header) if _holds_readings(grid.rows[i])]
        starts.append(max(readings, default=earlier) + 1)
    titles = [
        [text_of(cell) for row in grid.rows[start:header] for cell in filled(row)]
        for start, header in zip(starts, headers, strict=True)
    ]
    names = _own_words(titles)
    if not all(names):
        return [("", grid)]
    return [
        (name, replace(grid, rows=grid.rows[start:end], top=grid.top + start))
        for name, (start, end) in zip(names, pairwise([*starts, len(grid.rows)]), strict=True)
    ]
