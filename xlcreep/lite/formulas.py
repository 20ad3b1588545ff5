"""A sheet's formulas as Lite needs them: bound to its functions, and with blanks kept blank."""

import re
from xml.sax.saxutils import escape, unescape

from openpyxl.formula.translate import Translator

from xlcreep import udfs
from xlcreep.xlsx.archive import CELL
from xlcreep.xlsx.saved import ADDIN_PREFIX

PREFIX = "_xldudf_"
_CALL = re.compile(rf"(?:{ADDIN_PREFIX})?({'|'.join(udfs.__all__)})\(", re.IGNORECASE)
# What a formula is made of: our calls, text, a sheet's name, a table's column, a word, a sign.
_PIECE = re.compile(
    rf"""{_CALL.pattern}|"[^"]*"|'[^']*'|\[(?:'.|[^][]|\[(?:'.|[^]])*\])*\]|[\w.]+|.""",
    re.IGNORECASE | re.DOTALL,
)
_CONSTANT = re.compile(r"""[-+]?[\d.]+(?:[E^][-+]?\d+)?%?|(?:"[^"]*")+|TRUE|FALSE|\{.*\}|""", re.I)
_KEPT = re.compile(r'IF\((.+)="","",\1\)|IF\(ISBLANK\((.+)\),"",\2\)')
_FORMULA = re.compile(r"<f\b([^>]*?)(?:/>|>([^<]*)</f>)")
_ENTITIES = {"&quot;": '"', "&apos;": "'"}


def _keeping_blanks(argument: str) -> str:
    """Desktop Excel may hand Lite an empty cell as 0, but hands it empty text as a blank."""
    bare = argument.strip()
    if _CONSTANT.fullmatch(bare) or bare.startswith(PREFIX) or _KEPT.fullmatch(bare):
        return argument
    return f'IF({bare}="","",{bare})'


def _up_to_the_close(pieces: list[str]) -> list[str]:
    """Take pieces off the end of the list as far as a closing bracket, and give the arguments."""
    arguments = [""]
    while pieces and (piece := pieces.pop()) not in ")}":
        if piece == ",":
            arguments.append("")
        elif call := _CALL.fullmatch(piece):
            inner = map(_keeping_blanks, _up_to_the_close(pieces))
            arguments[-1] += f"{PREFIX}{call[1].upper()}({','.join(inner)})"
        elif piece in "({":
            arguments[-1] += piece + ",".join(_up_to_the_close(pieces)) + ")}"["({".index(piece)]
        else:
            arguments[-1] += piece
    return arguments


def bound(xml: str) -> str:
    """One formula, as it stands in the file."""
    if not _CALL.search(xml):
        return xml
    pieces = [found[0] for found in _PIECE.finditer(unescape(xml, _ENTITIES))]
    return escape(",".join(_up_to_the_close(pieces[::-1])))


def bound_sheet(xml: str) -> str:
    """Every call becomes an array formula, as Excel saves it, so none can stay a shared one."""
    shared: dict[str, Translator] = {}

    def bind(cell: re.Match[str]) -> str:
        found = _FORMULA.search(cell[0])
        if not found:
            return cell[0]
        attributes, formula = found[1], found[2] or ""
        if group := re.search(r'si="(\d+)"', attributes):
            if PREFIX in bound(formula):
                shared[group[1]] = Translator(f"={unescape(formula, _ENTITIES)}", cell[1])
            if group[1] in shared:
                attributes, formula = "", escape(shared[group[1]].translate_formula(cell[1])[1:])
        if PREFIX not in (formula := bound(formula)):
            return cell[0]
        if ' t="array"' not in attributes:
            attributes += f' t="array" ref="{cell[1]}"'
        return cell[0].replace(found[0], f"<f{attributes}>{formula}</f>")

    return CELL.sub(bind, xml)
