"""A number with what it measures, in a sentence or over a column."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

from xlcreep.words.phrases import Phrase, Unwritten, Words, say, written
from xlcreep.words.units import NO_UNIT, Unit, Units

# Which way is safe: the least that will do is rounded up, and the most that is allowed down.
Rounding: TypeAlias = Literal["nearest", "up", "down"]
_AS_TYPED = 1e-5  # a share by which a number that was typed in US units may have been rounded
_LEAST_FIGURES, _MOST_FIGURES = 3, 5  # that a converted number shows
_TINY = 1e-3  # a converted number that is smaller is written with a power of ten
_MOST_PLACES = 9  # to tell a value from its limit


@dataclass(frozen=True)
class Measure:
    """What a number measures. `kind` says which units it may be typed in (see `cells/units.py`).

    It is held and shown in `si`, and shown in `us` where that system has another unit for it.
    """

    kind: str
    si: Unit = NO_UNIT
    us: Unit | None = None

    def unit(self, units: Units) -> Unit:
        return self.us if units == "us" and self.us else self.si

    def of(self, value: float, rounding: Rounding = "nearest") -> "Quantity":
        return Quantity(float(value), self, rounding)

    def between(self, first: float, last: float, spec: str = "g") -> Phrase:
        """A range with its unit once, as in 0.5 to 10 m."""
        return say("{} to {}", replace(self.of(first), spec=spec).bare, self.exactly(last, spec))

    def exactly(self, value: float, spec: str) -> "Quantity":
        """A value that brings its own format, for a phrase that cannot know it."""
        return replace(self.of(value), spec=spec)

    def against(self, value: float, limit: float, places: int) -> tuple["Quantity", "Quantity"]:
        """A value and its limit, with enough decimals to show on which side of it the value is."""
        judged = Quantity(float(value), self, spec=f".{places}f", beside=float(limit))
        return judged, Quantity(float(limit), self, beside=float(value))

    def heading(self, name: Words, rounding: Rounding = "nearest") -> "Heading":
        return Heading(name, self, rounding)

    def unmarked(self, name: str) -> "Heading":
        """A heading that a formula gives with no unit, since it takes its numbers in any."""
        return Heading(name, self, is_marked=False)


def rounded(value: float, places: int, rounding: Rounding) -> float:
    """To the safe side. With none that is safer, the value is left for its format to round.

    >>> rounded(4.921, 1, "up"), rounded(4.99, 1, "down"), rounded(4.99999, 1, "down")
    (5.0, 4.9, 5.0)
    """
    scaled = value * 10**places
    if rounding == "down":
        return math.floor(scaled + _AS_TYPED * abs(scaled)) / 10**places
    if rounding == "up":
        return math.ceil(scaled - _AS_TYPED * abs(scaled)) / 10**places
    return value


@dataclass(frozen=True)
class Quantity(Unwritten):
    """A `value` in its measure's SI unit. Make one with `Measure.of`.

    `beside` is a value that it must be told apart from. It is converted before it is rounded, so
    that a sentence and a table show one figure.
    """

    value: float
    measure: Measure
    rounding: Rounding = "nearest"
    spec: str = "g"
    beside: float | None = None
    shows_unit: bool = True

    @property
    def bare(self) -> "Quantity":
        """The number alone, where a neighbour gives the unit."""
        return replace(self, shows_unit=False)

    def written(self, units: Units = "si", spec: str = "") -> str:
        unit, spec = self.measure.unit(units), spec or self.spec
        number = self._as_held(spec) if unit.factor == 1 else self._converted(unit, spec)
        return unit.after(number) if self.shows_unit else number

    def _as_held(self, spec: str) -> str:
        places = _decimals(spec)
        if places is None:
            return format(self.value, spec)
        if self.beside is None:
            return format(rounded(self.value, places, self.rounding), spec)
        while (round(self.value, places) > self.beside) != (self.value > self.beside):
            places += 1
        return f"{self.value:.{places}f}"

    def _converted(self, unit: Unit, spec: str) -> str:
        value = self.value * unit.factor
        # A result to the millimetre keeps its last zeros, as it does in a table.
        is_fixed = unit.places is not None and _decimals(spec) == self.measure.si.places == 3
        if not math.isfinite(value) or not (value or is_fixed):
            return f"{value:zg}"
        if abs(value) < _TINY and not is_fixed:
            return f"{value:.2e}"
        places = (unit.places or 0) if is_fixed else self._places_for(value, spec)
        if self.beside is not None:
            places = _places_apart(value, self.beside * unit.factor, unit.places or 0)
        sign = "+" if spec.startswith("+") else ""
        number = f"{rounded(value, places, self.rounding):{sign}z,.{places}f}"
        return number if is_fixed or not places else number.rstrip("0").rstrip(".")

    def _places_for(self, converted: float, spec: str) -> int:
        """The decimals that give as many significant figures as the value shows in SI."""
        digits = "".join(filter(str.isdigit, format(self.value, spec).partition("e")[0]))
        figures = min(max(len(digits.lstrip("0")), _LEAST_FIGURES), _MOST_FIGURES)
        return max(figures - 1 - math.floor(math.log10(abs(converted))), 0)


@dataclass(frozen=True)
class UnitOf(Unwritten):
    """A measure's unit by itself, for a table whose rows differ in what they measure."""

    measure: Measure

    def written(self, units: Units = "si", spec: str = "") -> str:
        return self.measure.unit(units).symbol


def _decimals(spec: str) -> int | None:
    """Those of a fixed format, such as +.3f."""
    return int(spec[-2]) if spec.endswith("f") else None


def _places_apart(value: float, other: float, least: int) -> int:
    """The fewest decimals at which two values differ, or the `least` if they never do."""
    apart = (n for n in range(least, _MOST_PLACES) if round(value, n) != round(other, n))
    return next(apart, least)


class Heading(str):
    """The name of a column or of a row, with what its numbers measure. As text it is in SI."""

    name: Words
    measure: Measure
    rounding: Rounding
    is_marked: bool

    def __new__(
        cls, name: Words, measure: Measure, rounding: Rounding = "nearest", is_marked: bool = True
    ) -> "Heading":
        text = _with_unit(written(name), measure.si if is_marked else NO_UNIT)
        heading = super().__new__(cls, text)
        heading.name, heading.measure = name, measure
        heading.rounding, heading.is_marked = rounding, is_marked
        return heading

    def __getnewargs__(self) -> tuple[Words, Measure, Rounding, bool]:  # type: ignore[override]
        return self.name, self.measure, self.rounding, self.is_marked

    def renamed(self, name: Words) -> "Heading":
        return Heading(name, self.measure, self.rounding)


def _with_unit(name: str, unit: Unit) -> str:
    return f"{name} ({unit.symbol})" if unit.symbol else name


class Shown(NamedTuple):
    """A heading as it is written, with the unit of the numbers under it."""

    text: str
    unit: Unit = NO_UNIT
    rounding: Rounding = "nearest"

    def converted(self, value: float) -> float:
        """Without the noise that a factor leaves in the last digits."""
        return value if self.unit.factor == 1 else float(f"{value * self.unit.factor:.11g}")


def shown_in(units: Units, heading: Words) -> Shown:
    """Only a `Heading` has a unit. The numbers under any other words are left as they are."""
    if not isinstance(heading, Heading):
        return Shown(written(heading, units))
    unit = heading.measure.unit(units)
    return Shown(_with_unit(written(heading.name, units), unit), unit, heading.rounding)
