"""A user's own cells in US customary units, for `IN_US_UNITS` and for nothing else.

They arrive as plain text, so each unit is read from a heading, a label or a sentence. Words only
choose between feet and inches; they never set a factor. US workbooks of format 3 pass our own
results through here too, which is why it knows the words that those used.
"""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from xlcreep.cells.grid import Cells
from xlcreep.words import measures
from xlcreep.words.measures import AREA, LENGTH, NUMBER, VOLUME, per
from xlcreep.words.quantities import Measure
from xlcreep.words.units import FOOT, INCH, PSF


class _Guess(NamedTuple):
    """A unit or a heading, with what an SI value is multiplied by to stand under it."""

    text: str
    factor: float = 1.0


_INCHES = _Guess("in", 1 / INCH)
_MEASURES = [x for x in vars(measures).values() if isinstance(x, Measure)]
_MEASURES += [
    per(amount, extent) for amount in (VOLUME, LENGTH, NUMBER) for extent in (LENGTH, AREA)
]
_FOR_SI = {x.si.symbol: _Guess(x.us.symbol, x.us.factor) for x in _MEASURES if x.us}
_FOR_SI |= {"m": _Guess("ft", 1 / FOOT), "/kPa": _Guess("/psf", PSF)}
_FOR_SI |= {
    f"m{power}/{time}": _Guess(f"ft{power}/{time}", FOOT**-exponent)
    for exponent, power in enumerate(("", "²", "³"), 1)
    for time in ("day", "yr", "s")
}
_SI = "|".join(map(re.escape, sorted(_FOR_SI, key=len, reverse=True)))
_IN_BRACKETS = re.compile(rf"\(({_SI})\)")

# A length is in feet if its heading names part of the site. Any other is a movement.
_OF_THE_SITE = re.compile(
    r"\b(?:depth|thickness|height|level|width|length|spacing|radius|fill|surcharge|ground|top"
    r"|base|water|rock|peat|chainage|eps|pavement|head|drawdown|extent|removed|path|drains?"
    r"|[xyz]|Δ?hi?|re)\b",
    re.IGNORECASE,
)
_SMALL_ALL_THE_SAME = re.compile(
    r"(?<!up, )settle|compression|ε|fill left on|band|^\d+: "
    r"|(?:drain|smear) (?:width|thickness|radius)",
    re.IGNORECASE,
)
# In a sentence it is in inches if a movement is spoken of, unless its neighbours say otherwise.
_OF_A_MOVEMENT = re.compile(
    r"settl|heave|limit|reach|reading|Hypothesis|Range|\bband\b|offset|scatter|step|creep"
    r"|\bs =|Sf ="
    r"|\b(?:by|in) [AB]\b|moves|wander|Celma|Asaoka|hyperbola",
    re.IGNORECASE,
)
_BEFORE_A_PLACE = re.compile(
    r"(?:[xy] (?:=|is)|EPS[ a-z]*:|\b(?:at|over|any|down to|depth,?)|, as|×) ?$"
)
_AFTER_A_PLACE = re.compile(r" (?:of (?!settle)|thick|high|deep|down|wide|below|above)")

_NUMBER = r"[-+−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
_COUNTED = "".join(f"(?<!{word} )" for word in ("day", "days", "ayer", "ayers", "tage"))
_SPANS = rf"(?:{_COUNTED}{_NUMBER} to (?:{_NUMBER} and {_NUMBER} to )*)?"
_QUANTITY = re.compile(
    rf"(?<![\w.+])(?P<numbers>{_SPANS}{_NUMBER}) (?P<unit>{_SI})(?![\w²³′]|/[a-z])"
    rf"|(?<=\b[xy] = )(?P<bare>{_NUMBER})(?!\.?\d| to | ?[a-z]{{1,2}}\b(?<!is|so|of|on|at))"
)
# The bounds of an input give their unit once, in brackets.
_BOUNDS = re.compile(rf"(?P<numbers>a number [^();]+) \((?P<unit>{_SI})(?P<more>(?:[ ,][^()]*)?)\)")
# An answer that is typed back must still be on the safe side.
_AT_LEAST = re.compile(r"least|surcharge", re.IGNORECASE)
_AT_MOST = re.compile(r"widest|spacing|drains at|greatest size", re.IGNORECASE)
_AS_TYPED = 1e-5  # a share by which a number that was typed in US units may have been rounded
_FIGURES = (3, 5)  # the least and the most that a converted number shows
_WORDS_BEFORE = 16  # letters that may say what a number is
_SAME_ROW = ("size", "greatest size", "value")  # these columns are in their row's unit
_NAMES = ("name", "plate", "piezometer", "hole", "section", "under")  # and these are users' text
# Labels of lengths that our formulas give with no unit, since they take readings in any.
_A_LENGTH = re.compile(
    r"(?:final|elastic|consolidation|creep) settlement(?: \w+)?|intercept β0"
    r"|(?:low|high)est with .*"
    r"|by the hyperbolic method|standard error of (?:SF|s0|ST)|SF(?: less|,| −) .*|A|offset s0"
    r"|total with creep ST|scatter of the readings|s0, .*|s\(i(?: − 1)?\)|line|reading|corrected"
    r"|Celma's fit|chainage"
)


def _for(unit: str, is_small: bool) -> _Guess:
    return _INCHES if unit == "m" and is_small else _FOR_SI[unit]


@lru_cache(maxsize=4096)
def _us_heading(heading: str) -> _Guess:
    """
    >>> [_us_heading(x).text for x in ("Depth (m)", "Limit (m)", "su (kPa)", "t (days)")]
    ['Depth (ft)', 'Limit (in)', 'su (psf)', 't (days)']
    """
    found = [*_IN_BRACKETS.finditer(heading)][-1:]
    if not found:
        return _Guess(heading)
    before, after = heading[: found[0].start()], heading[found[0].end() :]
    words = before.replace("_", " ")
    unit = _for(
        found[0][1], bool(_SMALL_ALL_THE_SAME.search(words) or not _OF_THE_SITE.search(words))
    )
    return _Guess(f"{before}({unit.text}){after}", unit.factor)


def _to_the_safe_side(value: float, places: int, words: str) -> float:
    """Rounded up or down if the `words` call it the least or the most that will do."""
    scaled = value * 10**places
    if _AT_MOST.search(words):
        return math.floor(scaled + _AS_TYPED * abs(scaled)) / 10**places
    if _AT_LEAST.search(words):
        return math.ceil(scaled - _AS_TYPED * abs(scaled)) / 10**places
    return value


def _places(printed: str, value: float, unit: _Guess) -> tuple[int, bool]:
    """The decimals that keep what was `printed`, and whether a last zero means anything."""
    decimals = len(printed.partition(".")[2])
    if unit == _INCHES and decimals == 3:
        return 2, True
    own_figures = len(re.sub(r"\D", "", printed).lstrip("0"))
    figures = min(max(own_figures, _FIGURES[0]), _FIGURES[1])
    return max(figures - 1 - math.floor(math.log10(abs(value))), 0), False


def _us_number(printed: str, unit: _Guess, words: str = "") -> str:
    """A printed number, converted to about as many figures.

    >>> _us_number("15,568", _FOR_SI["m³"]), _us_number("0.1524", _INCHES)
    ('20,362', '6')
    """
    value = float(printed.replace(",", "").replace("−", "-"))
    if not value:
        return "0"
    if "e" in printed or abs(value * unit.factor) < 1e-3:
        return f"{value * unit.factor:.2e}"
    places, is_fixed = _places(printed, value * unit.factor, unit)

    sign = "+" if printed.startswith("+") else ""
    text = f"{_to_the_safe_side(value * unit.factor, places, words):{sign},.{places}f}"
    return text if is_fixed or not places else text.rstrip("0").rstrip(".")


def _with_their_unit(bounds: re.Match[str]) -> str:
    unit = "m/day" if bounds["more"].endswith("a day") else bounds["unit"]
    return re.sub(_NUMBER, rf"\g<0> {unit}", bounds["numbers"])


def _us_sentence(text: str) -> str:
    """Each number that has an SI unit after it.

    >>> _us_sentence("it settles 0.254 m at x = 6.096 m, against 0.1524 m allowed")
    'it settles 10.00 in at x = 20 ft, against 6 in allowed'
    """
    text = _BOUNDS.sub(_with_their_unit, text)

    def converted(found: re.Match[str]) -> str:
        before, after = text[: found.start()], text[found.end() :]
        is_a_place = _BEFORE_A_PLACE.search(before) or _AFTER_A_PLACE.match(after)
        is_small = not is_a_place and bool(_OF_A_MOVEMENT.search(before + after[:5]))
        unit = _for(found["unit"] or "m", is_small and not _AT_MOST.search(before[-32:]))
        words = before[-_WORDS_BEFORE:] if unit != _INCHES else ""
        numbers = found["numbers"] or found["bare"]
        return re.sub(_NUMBER, lambda x: _us_number(x[0], unit, words), numbers) + f" {unit.text}"

    return _QUANTITY.sub(converted, text)


def _in_its_rows_unit(header: Sequence[str], row: Sequence[Cells]) -> list[tuple[Cells, _Guess]]:
    """For a table with a column of units, such as that of lifts or of design answers."""
    at, what = header.index("unit"), row[0] if isinstance(row[0], str) else "height"
    own, cells = _us_heading(f"{what} ({row[at]})"), list(row)
    if own.factor != 1:
        cells[at] = own.text.rpartition("(")[2].rstrip(")")
    units = (
        _Guess(f"{x} {own.text}", own.factor) if x in _SAME_ROW else _us_heading(x) for x in header
    )
    return list(zip(cells, units, strict=True))


def _governed(header: Sequence[str], row: Sequence[Cells]) -> list[tuple[Cells, _Guess]]:
    """Each cell with the converted heading that governs it: its column's, or else its row's."""
    if "unit" in header:
        return _in_its_rows_unit(header, row)
    by_column = list(map(_us_heading, header))
    if any(shown.factor != 1 for shown in by_column[1:]) or not isinstance(row[0], str):
        return list(zip(row, by_column, strict=True))
    label = _us_heading(row[0])
    return [(label.text, _Guess("")), *((cell, label) for cell in row[1:])]


def _us_row(header: Sequence[str], row: Sequence[Cells]) -> list[tuple[Cells, _Guess]]:
    """Each cell with the heading that it then has. A list of labels has blanks for its `header`.

    >>> [cell for cell, _ in _us_row(["", ""], ["Depth (m)", 3.048])]
    ['Depth (ft)', 10.0]
    """
    cells = []
    for head, (cell, shown) in zip(header, _governed(header, row), strict=True):
        if shown.factor != 1 and isinstance(cell, int | float):
            cell = float(f"{cell * shown.factor:.11g}")
        elif isinstance(cell, str) and shown.factor != 1 and re.fullmatch(_NUMBER, cell):
            cell = _us_number(cell, _Guess("", shown.factor))
        elif isinstance(cell, str) and head not in _NAMES:
            cell = _us_sentence(cell)
        cells.append((cell, shown))
    return cells


def _with_metres(label: Cells) -> Cells:
    return f"{label} (m)" if isinstance(label, str) and _A_LENGTH.fullmatch(label) else label


def guessed_in_us_units(rows: Sequence[Sequence[Cells]]) -> Cells:
    """A table with its header, a list with its labels, or one sentence."""
    if len(rows) == len(rows[0]) == 1:
        return _us_sentence(rows[0][0]) if isinstance(rows[0][0], str) else rows[0][0]
    has_header = not any(isinstance(cell, int | float) for cell in rows[0])
    header = [_with_metres(str(cell or "")) if has_header else "" for cell in rows[0]]
    body = (_us_row(header, [_with_metres(row[0]), *row[1:]]) for row in rows[has_header:])
    converted = [[cell for cell, _ in row] for row in body]
    if has_header:
        converted.insert(0, [_us_heading(head).text or None for head in header])
    return converted
