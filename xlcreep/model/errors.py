"""The one error that bad input raises, and the checks that raise it."""

import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real

# Far beyond any soil, load or date, yet products of a few inputs cannot overflow.
LARGEST = 1e15
SMALLEST = 1e-30
CANNOT_COMPUTE = "these inputs give no finite answer; check their sizes and units"


class InputError(ValueError):
    """The input cannot give an answer; the message says where, what and what was expected."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before the message of an InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@dataclass(frozen=True)
class Bounds:
    """The values that a quantity can take at all; unusual ones are left to the warnings."""

    low: float = -LARGEST
    high: float = LARGEST
    open_low: bool = False
    open_high: bool = False
    hint: str = ""

    def check(self, name: str, value: object) -> float:
        if type(value) is float and self.low < value < self.high and SMALLEST < value < LARGEST:
            return value  # the usual case, at once
        if value is None:
            raise InputError(f"{name} is missing; expected {self}", name)
        if isinstance(value, bool) or not isinstance(value, float | int | Real):
            raise InputError(f"{name} is {value!r}; expected {self}", name)
        number = float(value)
        above = number > self.low if self.open_low else number >= self.low
        below = number < self.high if self.open_high else number <= self.high
        if not math.isfinite(number) or (abs(number) > LARGEST and not (above and below)):
            raise InputError(f"{name} is {number:g}; expected a number of ordinary size", name)
        if not (above and below):
            raise InputError(f"{name} is {number:g}; expected {self}", name)
        if self.open_low and 0 < number < SMALLEST:
            raise InputError(f"{name} is {number:g}; expected a number of ordinary size", name)
        return number

    def __str__(self) -> str:
        parts = []
        if self.low > -LARGEST:
            parts.append(f"{'above' if self.open_low else 'of at least'} {self.low:g}")
        if self.high < LARGEST:
            parts.append(f"{'below' if self.open_high else 'no more than'} {self.high:g}")
        text = f"a number {' and '.join(parts)}".strip()
        return f"{text} ({self.hint})" if self.hint else text


ANY = Bounds()
POSITIVE = Bounds(0, open_low=True)
NOT_NEGATIVE = Bounds(0)
FRACTION = Bounds(0, 1, hint="a fraction, not a percentage")
DEGREE = Bounds(0, 1, open_low=True, open_high=True, hint="a fraction: 0.9 for 90%")


def check_fields(owner: object, bounds: Bounds, *names: str, optional: bool = False) -> None:
    """Check the named attributes; with `optional`, None passes."""
    for name in names:
        value = getattr(owner, name)
        if value is not None or not optional:
            bounds.check(name, value)


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"{name} is {value!r}; expected one of {', '.join(choices)}", name)


def check_whole(name: str, value: object, high: int, low: int = 1) -> int:
    number = ANY.check(name, value)
    if number != int(number) or not low <= number <= high:
        raise InputError(
            f"{name} is {number:g}; expected a whole number from {low} to {high}", name
        )
    return int(number)
