"""What openpyxl leaves out or gets wrong, patched into the saved XML.

It stores no results, and without them Protected View and previews are empty.
"""

import re
from collections.abc import Mapping
from xml.sax.saxutils import escape

from xlcreep.cells.grid import Cells
from xlcreep.xlsx.archive import CELL

_FONT_ORDER = ("b", "i", "strike", "u", "sz", "color", "name", "family", "scheme")


def with_results(xml: str, values: Mapping[str, Cells]) -> str:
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


def ordered_fonts(xml: str) -> str:
    """openpyxl writes a font's properties in an order that strict validators refuse."""

    def order(font: re.Match[str]) -> str:
        children = re.findall(r"(<(\w+)[^>]*/>)", font[1])
        children.sort(key=lambda child: _FONT_ORDER.index(child[1]))
        return f"<font>{''.join(text for text, _ in children)}</font>"

    return re.sub(r"<font>(.*?)</font>", order, xml)
