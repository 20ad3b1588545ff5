"""Showing what was worked out in SI in US customary units: headings, sentences and tables.

Every number that is shown has its unit in its heading, in its label or right after it, so this
one step converts them all. Words only choose between feet and inches; they never set a factor.
"""

import math
import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from xlcreep.cells.grid import Cells
from xlcreep.cells.units import FOOT, PSF, TONNE, YARD

Units: TypeAlias = Literal["si", "us"]


class Shown(NamedTuple):
    """A unit or a heading, with what an SI value is multiplied by to stand under it."""

    text: str
    factor: float = 1.0


_INCH = FOOT / 12
_INCHES = Shown("in", 1 / _INCH)
_PCF = FOOT / PSF
_FOR_SI = {
    "m": Shown("ft", 1 / FOOT),
    "mm": Shown("in", 1e-3 / _INCH),
    "m²": Shown("ft²", FOOT**-2),
    "m³": Shown("yd³", YARD**-3),
    "kPa": Shown("psf", 1 / PSF),
    "MPa": Shown("tsf", 1e3 / (2e3 * PSF)),
    "kN/m³": Shown("pcf", _PCF),
    "Mg/m³": Shown("pcf", TONNE * _PCF),
    "1/kPa": Shown("1/psf", PSF),
    "/kPa": Shown("/psf", PSF),
    "1/m²": Shown("1/ft²", FOOT**2),
    "1/m": Shown("1/in", _INCH),
    "days/m": Shown("days/in", _INCH),
    "m/√day": Shown("in/√day", 1 / _INCH),
    "m³ per m": Shown("yd³ per ft", FOOT / YARD**3),
    "m³ per m²": Shown("yd³ per ft²", FOOT**2 / YARD**3),
    "m per m": Shown("ft per ft"),
    "m per m²": Shown("ft per ft²", FOOT),
    "per m": Shown("per ft", FOOT),
    "per m²": Shown("per ft²", FOOT**2),
    "per m³": Shown("per yd³", YARD**3),
}
_FOR_SI |= {
    f"m{power}/{time}": Shown(f"ft{power}/{time}", FOOT**-exponent)
    for exponent, power in enumerate(("", "²", "³"), 1)
    for time in ("day", "yr", "s")
}
_SI = "|".join(map(re.escape, sorted(_FOR_SI, key=len, reverse=True)))
_IN_BRACKETS = re.compile(rf"\(({_SI})\)")

# A length is in feet if its heading names part of the site, and else in inches: it is a movement.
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
    r"settl|heave|limit|reach|reading|Hypothesis|Range|band|offset|scatter|step|creep|\bs =|Sf ="
    r"|\b(?:by|in) [AB]\b|moves|wander|Celma|Asaoka|hyperbola",
    re.IGNORECASE,
)
_BEFORE_A_PLACE = re.compile(
    r"(?:[xy] (?:=|is)|EPS[ a-z]*:|\b(?:at|over|any|down to|depth,?)|, as|×) ?$"
)
_AFTER_A_PLACE = re.compile(r" (?:of (?!settle)|thick|high|deep|wide|below|above)")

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


def _for(unit: str, is_small: bool) -> Shown:
    return _INCHES if unit == "m" and is_small else _FOR_SI[unit]


@lru_cache(maxsize=4096)
def us_heading(heading: str) -> Shown:
    """
    >>> [us_heading(x).text for x in ("Depth (m)", "Limit (m)", "su (kPa)", "t (days)")]
    ['Depth (ft)', 'Limit (in)', 'su (psf)', 't (days)']
    """
    found = [*_IN_BRACKETS.finditer(heading)][-1:]
    if not found:
        return Shown(heading)
    before, after = heading[: found[0].start()], heading[found[0].end() :]
    words = before.replace("_", " ")
    unit = _for(
        found[0][1], bool(_SMALL_ALL_THE_SAME.search(words) or not _OF_THE_SITE.search(words))
    )
    return Shown(f"{before}({unit.text}){after}", unit.factor)


def to_the_safe_side(value: float, places: int, words: str) -> float:
    """Rounded up or down if the `words` call it the least or the most that will do."""
    scaled = value * 10**places
    if _AT_MOST.search(words):
        return math.floor(scaled + _AS_TYPED * abs(scaled)) / 10**places
    if _AT_LEAST.search(words):
        return math.ceil(scaled - _AS_TYPED * abs(scaled)) / 10**places
    return value


def _places(printed: str, value: float, unit: Shown) -> tuple[int, bool]:
    """The decimals that keep what was `printed`, and whether a last zero means anything."""
    decimals = len(printed.partition(".")[2])
    if unit == _INCHES and decimals == 3:
        return 2, True
    own_figures = len(re.sub(r"\D", "", printed).lstrip("0"))
    figures = min(max(own_figures, _FIGURES[0]), _FIGURES[1])
    return max(figures - 1 - math.floor(math.log10(abs(value))), 0), False


def us_number(printed: str, unit: Shown, words: str = "", exact: Sequence[float] = ()) -> str:
    """One of the `exact` values stands in for a number that is its rounding.

    >>> us_number("15,568", _FOR_SI["m³"]), us_number("0.1524", _INCHES)
    ('20,362', '6')
    """
    value = float(printed.replace(",", "").replace("−", "-"))
    if not value:
        return "0"
    if "e" in printed or abs(value * unit.factor) < 1e-3:
        return f"{value * unit.factor:.2e}"
    places, is_fixed = _places(printed, value * unit.factor, unit)
    if is_fixed:
        value = next((x for x in exact if f"{x:.3f}" == printed), value)
    sign = "+" if printed.startswith("+") else ""
    text = f"{to_the_safe_side(value * unit.factor, places, words):{sign},.{places}f}"
    return text if is_fixed or not places else text.rstrip("0").rstrip(".")


def _with_their_unit(bounds: re.Match[str]) -> str:
    unit = "m/day" if bounds["more"].endswith("a day") else bounds["unit"]
    return re.sub(_NUMBER, rf"\g<0> {unit}", bounds["numbers"])


def us_sentence(text: str, exact: Sequence[float] = (), kept: Collection[str] = ()) -> str:
    """The `kept` phrases are users' own, and stay as they are.

    >>> us_sentence("it settles 0.254 m at x = 6.096 m, against 0.1524 m allowed")
    'it settles 10.00 in at x = 20 ft, against 6 in allowed'
    """
    text = _BOUNDS.sub(_with_their_unit, text)
    own = [found.span() for x in kept for found in re.finditer(re.escape(x), text)]

    def converted(found: re.Match[str]) -> str:
        if any(start <= found.start() < end for start, end in own):
            return found[0]
        before, after = text[: found.start()], text[found.end() :]
        is_a_place = _BEFORE_A_PLACE.search(before) or _AFTER_A_PLACE.match(after)
        is_small = not is_a_place and bool(_OF_A_MOVEMENT.search(before + after[:5]))
        unit = _for(found["unit"] or "m", is_small and not _AT_MOST.search(before[-32:]))
        words = before[-_WORDS_BEFORE:] if unit != _INCHES else ""
        numbers = found["numbers"] or found["bare"]
        return (
            re.sub(_NUMBER, lambda x: us_number(x[0], unit, words, exact), numbers)
            + f" {unit.text}"
        )

    return _QUANTITY.sub(converted, text)


def heading_in(units: Units, heading: str) -> Shown:
    """One that is written in SI, as it is shown in these units."""
    return us_heading(heading) if units == "us" else Shown(heading)


def sentence_in(units: Units, text: str) -> str:
    return us_sentence(text) if units == "us" else text


def has_si(text: str) -> bool:
    """Whether `us_sentence` would change it."""
    return bool(_QUANTITY.search(text))


def _in_its_rows_unit(header: Sequence[str], row: Sequence[Cells]) -> list[tuple[Cells, Shown]]:
    """For a table with a column of units, such as that of lifts or of design answers."""
    at, what = header.index("unit"), row[0] if isinstance(row[0], str) else "height"
    own, cells = us_heading(f"{what} ({row[at]})"), list(row)
    if own.factor != 1:
        cells[at] = own.text.rpartition("(")[2].rstrip(")")
    units = (
        Shown(f"{x} {own.text}", own.factor) if x in _SAME_ROW else us_heading(x) for x in header
    )
    return list(zip(cells, units, strict=True))


def _governed(header: Sequence[str], row: Sequence[Cells]) -> list[tuple[Cells, Shown]]:
    """Each cell with the converted heading that governs it: its column's, or else its row's."""
    if "unit" in header:
        return _in_its_rows_unit(header, row)
    by_column = list(map(us_heading, header))
    if any(shown.factor != 1 for shown in by_column[1:]) or not isinstance(row[0], str):
        return list(zip(row, by_column, strict=True))
    label = us_heading(row[0])
    return [(label.text, Shown("")), *((cell, label) for cell in row[1:])]


def us_row(
    header: Sequence[str], row: Sequence[Cells], kept: Collection[str] = ()
) -> list[tuple[Cells, Shown]]:
    """Each cell with the heading that it then has. A list of labels has blanks for its `header`.

    >>> [cell for cell, _ in us_row(["", ""], ["Depth (m)", 3.048])]
    ['Depth (ft)', 10.0]
    """
    cells = []
    for head, (cell, shown) in zip(header, _governed(header, row), strict=True):
        if shown.factor != 1 and isinstance(cell, int | float):
            cell = float(f"{cell * shown.factor:.11g}")
        elif isinstance(cell, str) and shown.factor != 1 and re.fullmatch(_NUMBER, cell):
            cell = us_number(cell, Shown("", shown.factor))
        elif isinstance(cell, str) and head not in _NAMES:
            cell = us_sentence(cell, kept=kept)
        cells.append((cell, shown))
    return cells
