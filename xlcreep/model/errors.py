"""The one error that bad input raises, and the checks that raise it."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeVar

from xlcreep.words.measures import NUMBER
from xlcreep.words.phrases import Quoted, Unwritten, Words, join, say, with_each, written
from xlcreep.words.quantities import Measure
from xlcreep.words.units import Units

# Far beyond any soil, load or date, yet products of a few inputs cannot overflow.
LARGEST = 1e15
SMALLEST = 1e-30
AMBIGUOUS = "ambiguous"  # the code of a cell that could be read in two ways
CANNOT_COMPUTE = "these inputs give no finite answer; check their sizes and units"
_T = TypeVar("_T")


class InputError(ValueError):
    """The input cannot give an answer; the message says where, what and what was expected.

    `field` names the input at fault. `code` marks an error that some caller treats apart.
    """

    def __init__(
        self, message: Words, field: str = "", *, expected: Words = "", code: str = ""
    ) -> None:
        self.problem, self.field, self.expected, self.code = message, field, expected, code
        super().__init__(written(self.words))

    @property
    def words(self) -> Words:
        return (
            say("{}; expected {}", self.problem, self.expected) if self.expected else self.problem
        )

    @property
    def cure(self) -> Words:
        """What was expected, as a report says it: a report has refused nothing."""
        return say("it needs {}", self.expected) if self.expected else ""

    def again(self) -> "InputError":
        """A copy to keep or to raise, without the frames that this one holds."""
        return InputError(self.problem, self.field, expected=self.expected, code=self.code)

    def at(self, place: Words) -> "InputError":
        """With its place before it. It then has no `field`, since that is named already."""
        return InputError(join([place, self.problem], ": "), expected=self.expected, code=self.code)

    def with_each(self, change: Callable[[Unwritten], Words]) -> "InputError":
        problem, expected = with_each(self.problem, change), with_each(self.expected, change)
        return InputError(problem, self.field, expected=expected, code=self.code)


@contextmanager
def located(place: Words) -> Iterator[None]:
    """Put `place` before the message of an InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise error.at(place) from None


@contextmanager
def errors_in(units: Units) -> Iterator[None]:
    """Write the message of an InputError raised inside in these units."""
    try:
        yield
    except InputError as error:
        raise InputError(written(error.words, units)) from None


def refusal(name: str, value: float | Words, expected: Words) -> InputError:
    """The usual error: this input is so, and something else was expected."""
    return InputError(Quoted(name, value), name, expected=expected)


@dataclass(frozen=True)
class Bounds:
    """The values that a quantity can take at all; unusual ones are left to the warnings."""

    low: float = -LARGEST
    high: float = LARGEST
    open_low: bool = False
    open_high: bool = False
    hint: str = ""
    measure: Measure = NUMBER

    def check(self, name: str, value: object) -> float:
        if (
            type(value) is float
            and self.low < value < self.high
            and SMALLEST < abs(value) < LARGEST
        ):
            return value  # the usual case, at once
        if value is None:
            raise refusal(name, "missing", self.words)
        if isinstance(value, bool) or not isinstance(value, float | int | Real):
            raise refusal(name, repr(value), self.words)
        number = float(value)
        above = number > self.low if self.open_low else number >= self.low
        below = number < self.high if self.open_high else number <= self.high
        if not math.isfinite(number) or (abs(number) > LARGEST and not (above and below)):
            raise refusal(name, number, "a number of ordinary size")
        if not (above and below):
            raise refusal(name, number, self.words)
        if self.open_low and 0 < number < SMALLEST:
            raise refusal(name, number, "a number of ordinary size")
        return number

    @property
    def words(self) -> Words:
        ends: list[Words] = []
        if self.low > -LARGEST:
            ends.append(
                say(" above {}" if self.open_low else " of at least {}", self._end(self.low))
            )
        if self.high < LARGEST:
            high = self._end(self.high)
            ends.append(say(" below {}" if self.open_high else " no more than {}", high))
        return say("a number{}{}", join(ends, " and"), f" ({self.hint})" if self.hint else "")

    def _end(self, value: float) -> Words:
        return self.measure.of(value) if value else "0"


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
        raise refusal(name, repr(value), f"one of {', '.join(choices)}")


def check_whole(name: str, value: object, high: int, low: int = 1) -> int:
    number = ANY.check(name, value)
    if number != int(number) or not low <= number <= high:
        raise refusal(name, number, f"a whole number from {low} to {high}")
    return int(number)


def attempt(function: Callable[..., _T], *arguments: Any) -> _T | InputError:
    """Its result, or why it has none."""
    try:
        return function(*arguments)
    except InputError as error:
        return error.again()  # its frames would keep every solution alive


def or_raise(answer: _T | InputError) -> _T:
    if isinstance(answer, InputError):
        raise answer.again()
    return answer
