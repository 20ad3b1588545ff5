"""Numbers from cells, also where they were typed or pasted as text."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real

from xlcreep.cells.grid import Cells, error_text
from xlcreep.cells.units import offered_units, unit_factor, with_carets
from xlcreep.model.errors import AMBIGUOUS, InputError

_NUMBER = re.compile(
    r"(?P<sign>[+-]?)\s?(?:(?P<digits>\d[\d.,]*|[.,]\d+)"
    r"(?:e(?P<e>[+-]?\d+)|\s*[x×*·]\s*10\s*(?:\^|\*\*)?\(?(?P<power>[+-]?\d+)\)?)?"
    r"|10\^(?P<bare>[+-]?\d+))\s*(?P<unit>[^\d\s.,+-].*)?",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"-?[0-9.,]+")  # nearly every cell, which needs no cleaning
_NUMBERS = (float, int, Decimal, Real)
_SPACED_THOUSANDS = re.compile(r"(?<![\d.,])\d{1,3}(?:[ '’]\d{3})+(?!\d)")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_AS_AN_ANGLE = re.compile(r"(?i)\s*(\d+(?:[.,]\d+)?)\s*(?:°|deg(?:rees?)?)\s*")
_AS_A_RATIO = re.compile(r"(?i)\s*(?:1\s*v\s*:\s*)?(\d+(?:[.,]\d+)?)\s*h(?:\s*:\s*1\s*v)?\s*")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


def _match(text: str) -> re.Match[str] | None:
    if len(text) > 60 or text[:1].isalpha():
        return None
    if _PLAIN.fullmatch(text):
        return _NUMBER.fullmatch(text)
    text = unicodedata.normalize("NFKC", with_carets(text))
    text = re.sub("[\u200b\u200e\u200f\ufeff]", "", re.sub("[−–‐‑]", "-", text)).strip().lstrip("'")
    return _NUMBER.fullmatch(_SPACED_THOUSANDS.sub(lambda m: re.sub(r"\D", "", m[0]), text))


def looks_numeric(cell: Cells) -> bool:
    if isinstance(cell, str):
        return _match(cell) is not None
    return isinstance(cell, _NUMBERS) and not isinstance(cell, bool)


def has_unit(cell: Cells) -> bool:
    """Whether a number is typed with a unit of its own."""
    return isinstance(cell, str) and bool((match := _match(cell)) and match["unit"])


def _mark_of(digits: str) -> str:
    """The decimal mark that these digits prove, if any: 1,234 and 1.234 prove nothing."""
    marks = [c for c in digits if c in ".,"]
    if not marks or _EITHER.fullmatch(digits):
        return ""
    return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")


def decimal_mark(cells: Iterable[Cells]) -> str:
    """The one decimal mark that a table's text proves, or an empty string."""
    texts = (cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell))
    found = (_match(text) for text in texts if text.count(".") < 2 or "," in text)
    marks = {_mark_of(match["digits"]) for match in found if match and match["digits"]} - {""}
    return marks.pop() if len(marks) == 1 else ""


def _digits(digits: str, mark: str, scientific: bool) -> str | None:
    """Digits with a decimal point and no grouping; None where they make no number."""
    own = _mark_of(digits)
    if _EITHER.fullmatch(digits):
        seen = "," if "," in digits else "."
        if not (scientific or mark == seen or (seen == "." and not mark)):
            raise InputError(
                f"could mean {digits.replace(',', '.')} or {re.sub('[.,]', '', digits)}; "
                "write it without a thousands separator, or with another number of decimals",
                code=AMBIGUOUS,
            )
        own = seen
    whole, _, fraction = digits.partition(own or ".")
    group = "." if own == "," else ","
    if group in whole and not _GROUPED[group].fullmatch(whole):
        return None
    text = f"{whole.replace(group, '')}.{fraction}"
    return text if re.fullmatch(r"\d*\.\d*", text) else None


def number(
    cell: Cells, name: str, kind: str = "ratio", factor: float = 1.0, mark: str = ""
) -> float:
    """A cell's value in the product's units. A unit in the cell outranks the column's `factor`.

    >>> number("1.9×10-4", "k"), number("6,25%", "Ca"), number("33 mm", "r", "length")
    (0.00019, 0.0625, 0.033)
    """
    if type(cell) in (float, int) and 0 <= cell < 1e100:  # the usual cell
        return float(cell) * factor
    if code := error_text(cell):
        raise InputError(f"{name} holds the error {code}", name, expected="a number")
    value = math.nan
    if isinstance(cell, _NUMBERS) and not isinstance(cell, bool):
        value = math.inf if isinstance(cell, int) and abs(cell) > 1e300 else float(cell) * factor
    elif isinstance(cell, dt.timedelta) and kind == "time":
        value = cell / dt.timedelta(days=1)
    elif isinstance(cell, str) and (match := _match(cell)):
        power = match["e"] or match["power"] or match["bare"]
        try:
            digits = _digits(match["digits"] or "1", mark, bool(power))
        except InputError as error:
            raise InputError(
                f"{name} is {cell!r}, which " + error.problem, name, code=error.code
            ) from None
        own = unit_factor(match["unit"], kind) if match["unit"] else factor
        if own is None:
            raise InputError(
                f"{name} is {cell!r}", name, expected=f"a number, with {offered_units(kind)}"
            )
        if digits is not None:
            value = float(f"{match['sign']}{digits}e{power or 0}")
            value = value / round(1 / own) if own in (0.01, 0.001) else value * own
    if not math.isfinite(value):
        raise InputError(f"{name} is {shown(cell)}", name, expected="a number")
    return value


def side_slope(cell: Cells) -> float | None:
    """Horizontal to 1 vertical, from a cell that says how it is meant; None from any other.

    >>> round(side_slope("26.6°"), 2), side_slope("12H:1V"), side_slope("1V:2.5H"), side_slope(2)
    (2.0, 12.0, 2.5, None)
    """
    if ratio := _AS_A_RATIO.fullmatch(str(cell)):
        return float(ratio[1].replace(",", "."))
    angle = _AS_AN_ANGLE.fullmatch(str(cell))
    degrees = float(angle[1].replace(",", ".")) if angle else 0.0
    return round(1 / math.tan(math.radians(degrees)), 9) if 0 < degrees <= 90 else None


def shown(cell: Cells) -> str:
    """A cell's value for a message."""
    if isinstance(cell, dt.date):
        return f"the date {cell:%Y-%m-%d}"
    text = repr(cell) if isinstance(cell, str) else str(cell)
    return text if len(text) <= 60 else text[:57] + "..."
