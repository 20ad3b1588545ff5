"""Lite's calls are array formulas, which Excel refuses to enter in merged cells.

So such a call moves to a hidden row, below and right of all else on its sheet, and the merged cell
shows its result.
"""

import re

from openpyxl.utils.cell import coordinate_to_tuple

from xlcreep.cells.grid import column_letters
from xlcreep.lite.formulas import PREFIX
from xlcreep.xlsx.archive import CELL

_MERGED = re.compile(r'<mergeCell ref="([A-Z]+\d+):([A-Z]+\d+)"')
_ROW = re.compile(r'<row\b[^>]*? r="(\d+)"')
_FORMULA = re.compile(r"<f\b[^>]*>([^<]*)</f>")
_ARRAY_MARK = re.compile(r' cm="\d+"')  # Excel's mark of a formula that may spill
_GAP = 2  # so that a table which grows downwards does not reach the hidden row at once


def out_of_merged_cells(xml: str) -> str:
    """One sheet, whose calls are already bound."""
    merged = dict(_MERGED.findall(xml))
    if not merged or PREFIX not in xml:
        return xml
    places = [
        coordinate_to_tuple(x) for x in (*(c[1] for c in CELL.finditer(xml)), *merged.values())
    ]
    row = _GAP + max(*(i for i, _ in places), *map(int, _ROW.findall(xml)))
    first_column = _GAP + max(j for _, j in places)
    moved: list[str] = []

    def move(cell: re.Match[str]) -> str:
        formula = _FORMULA.search(cell[0])
        if cell[1] not in merged or not formula or PREFIX not in formula[1]:
            return cell[0]
        home = f"{column_letters(first_column + len(moved))}{row}"
        plain = _ARRAY_MARK.sub("", cell[0])
        call = f'<f t="array" ref="{home}">{formula[1]}</f>'
        moved.append(plain.replace(f' r="{cell[1]}"', f' r="{home}"', 1).replace(formula[0], call))
        return plain.replace(formula[0], f"<f>{home}</f>")

    xml = CELL.sub(move, xml)
    if not moved:
        return xml
    hidden = f'<row r="{row}" hidden="1">{"".join(moved)}</row>'
    return re.sub(r"<dimension [^>]*/>", "", xml).replace("</sheetData>", f"{hidden}</sheetData>")
