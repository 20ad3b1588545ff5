"""How many digits a constant shows, the same in a sheet, on a page and in the terminal."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from xlcreep.cells.grid import Cells
from xlcreep.words.measures import DURATION
from xlcreep.words.units import Unit

_HUGE = 1e7


@dataclass(frozen=True)
class Digits:
    """`form` is f for fixed, e for scientific, or % for a percentage."""

    form: str
    places: int

    @property
    def excel(self) -> str:
        decimals = "." + "0" * self.places if self.places else ""
        # A format with conditions must spell out its minus sign, or some programs drop it.
        fixed = f"[>={_HUGE:.0f}]0.0E+00;[<0]-0{decimals};0{decimals}"
        return {"f": fixed, "e": f"0{decimals}E+00", "%": f"0{decimals}%"}[self.form]

    def text(self, value: Cells) -> str:
        """
        >>> Digits("f", 3).text(-1e-5), Digits("e", 2).text(0.00019), Digits("f", 0).text(math.nan)
        ('0.000', '1.90e-04', '')
        """
        if not isinstance(value, float) or math.isnan(value):
            return "" if value is None or value != value else str(value)
        if abs(value) >= _HUGE:
            return f"{value:.1e}"
        text = f"{value:.{self.places}{self.form}}"
        return text if text.strip("-0.%") else text.lstrip("-")


def digits_for(unit: Unit, values: Iterable[Cells]) -> Digits:
    """For a column or a single value: inputs as typed, and results by their unit or size."""
    sizes = [abs(x) for x in values if isinstance(x, float) and math.isfinite(x)]
    most, places = max((x for x in sizes if x < _HUGE), default=0.0), unit.places
    if unit.form == "%":
        return Digits("%", places or 0)
    if unit.form == "e" or (places is None and 0 < most < 1e-4):
        return Digits("e", 2)
    for typed in range(5 if places is None else max(places, 2) + 1):
        if all(abs(x - round(x, typed)) < 1e-12 for x in sizes):
            return Digits("f", typed)
    three_figures = 2 - math.floor(math.log10(most)) if most else 0
    if places is None:
        return Digits("f", max(three_figures, 3 if most < 10 else 0))
    if unit == DURATION.si:
        return Digits("f", 0 if min(sizes) >= 100 else min(max(places, three_figures), 5))
    return Digits("f", max(places, min(three_figures - 1, places + 1)))
