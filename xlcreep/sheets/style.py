"""How cells look, and how values are put into them safely."""

import datetime as dt

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side

from xlcreep.cells.grid import Cells

METRES, STRESS, STRAIN, RATIO = "0.0000", "0.00", "0.0000", "0.000"
DEPTH, SCIENTIFIC, PERCENT, GENERAL = "0.00", "0.000E+00", "0.0%", "General"
# A format with conditions must spell out its minus sign, or some programs drop it.
DAYS = "[>=10000000]0.0E+00;[<0]-#,##0.0;#,##0.0"
ANY_SIZE = "[>=10000]0.000E+00;[<0]-0.00000;0.00000"
# For a number that is converted to one of these units.
BY_US_UNIT = {"in": "0.00", "ft": "0.00", "psf": "#,##0", "pcf": "0.0"}
GOOD, WARNING, BAD = "E2EFDA", "FFE699", "F8CBAD"
INPUT, BAR = "FFF9E5", "BFBFBF"

_INK = "1F3864"
_LINE = Side("thin", color="BFBFBF")
_BOX = Border(left=_LINE, right=_LINE, top=_LINE, bottom=_LINE)
# Size, colour, bold, italic, fill, boxed, horizontal alignment and wrapping.
_LOOKS = {
    "title": (15, _INK, True, False, None, False, "left", False),
    "heading": (12, _INK, True, False, None, False, "left", False),
    "note": (9, "595959", False, True, None, False, "left", True),
    "equation": (8, "404040", False, True, "EDF1F8", True, "center", True),
    "header": (10, "FFFFFF", True, False, _INK, True, "center", True),
    "label": (10, "000000", False, False, None, True, "left", True),
    "words": (10, "000000", False, False, None, False, "left", True),
    "value": (10, "000000", False, False, None, True, "right", False),
    "result": (10, "000000", True, False, "EDF1F8", True, "right", False),
    "input": (10, "0000C0", False, False, INPUT, True, "right", False),
    "input text": (10, "0000C0", False, False, INPUT, True, "left", False),
    "spare input": (10, "0000C0", False, False, None, False, "general", False),
    "fold": (10, _INK, False, False, None, False, "left", False),
    "frozen": (10, "5B3A82", False, True, "ECE4F5", True, "right", False),
    "frozen text": (10, "5B3A82", False, True, "ECE4F5", True, "left", True),
    "remark": (9, "595959", False, True, None, False, "left", False),
    "bar": (6, "000000", False, False, BAR, False, "left", False),
}


def fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=f"FF{colour}", end_color=f"FF{colour}")


_WHITE = Side("thin", color="FFFFFF")
UNSEEN = {
    "font": Font(color="FFFFFFFF"),
    "fill": fill("FFFFFF"),
    "border": Border(left=_WHITE, right=_WHITE, bottom=_WHITE),
}

AS_AN_INPUT = {"fill": fill(INPUT), "border": _BOX}


def style_name(look: str) -> str:
    return f"xlcreep {look}"


def named_styles() -> list[NamedStyle]:
    return [
        NamedStyle(
            style_name(look),
            font=Font(name="Calibri", size=size, color=f"FF{ink}", bold=bold, italic=italic),
            fill=fill(paper) if paper else PatternFill(),
            border=_BOX if boxed else Border(),
            alignment=Alignment(horizontal=side, vertical="center", wrap_text=wrap),
        )
        for look, (size, ink, bold, italic, paper, boxed, side, wrap) in _LOOKS.items()
    ]


def put_value(cell: Cell, value: Cells) -> None:
    """Write a constant. Text stays text, even where it starts like a formula."""
    if isinstance(value, str):
        cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@", "#")):
            cell.quotePrefix = True
    else:
        cell.value = value
        if isinstance(value, dt.date):
            cell.number_format = "yyyy-mm-dd"
