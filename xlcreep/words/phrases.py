"""A sentence that keeps its values apart from its words until it is written."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from string import Formatter
from typing import Literal, TypeAlias

from xlcreep.words.units import Units


class Unwritten:
    """Anything whose text depends on the job. `str` writes it in SI."""

    def written(self, units: Units = "si", spec: str = "") -> str:
        """`spec` is a format, as in an f-string, for the value in SI."""
        raise NotImplementedError

    def __str__(self) -> str:
        return self.written()

    def __add__(self, other: "Words") -> "Phrase":
        return say("{}{}", self, other)

    def __radd__(self, other: str) -> "Phrase":
        return say("{}{}", other, self)


Words: TypeAlias = str | Unwritten


def written(value: object, units: Units = "si", spec: str = "") -> str:
    """The last step of every sentence. Plain text, such as a user's, stays as it is."""
    return value.written(units, spec) if isinstance(value, Unwritten) else format(value, spec)


class _Writer(Formatter):
    def __init__(self, units: Units) -> None:
        self._units = units

    def format_field(self, value: object, format_spec: str) -> str:
        return written(value, self._units, format_spec)


@dataclass(frozen=True)
class Phrase(Unwritten):
    """Our own words, with a field in braces for each value. Make one with `say`."""

    template: str
    values: tuple[object, ...] = ()
    named: tuple[tuple[str, object], ...] = ()

    def written(self, units: Units = "si", spec: str = "") -> str:
        return _Writer(units).vformat(self.template, self.values, dict(self.named))


def say(template: str, /, *values: object, **named: object) -> Phrase:
    """As `str.format`, but written later. The template is always a literal of ours."""
    return Phrase(template, values, tuple(named.items()))


def join(parts: Iterable[Words | None], between: str = ", ") -> Words:
    """As `str.join`, without the parts that are blank.

    >>> print(join(["drains", "", say("{} lifts", 2)], " and "))
    drains and 2 lifts
    """
    kept = tuple(part for part in parts if part)
    return Phrase(between.join(["{}"] * len(kept)), kept) if kept else ""


def values_in(words: object) -> Iterator[object]:
    """The values of a phrase, and of the phrases within it."""
    if not isinstance(words, Phrase):
        yield words
        return
    for value in (*words.values, *(value for _, value in words.named)):
        yield from values_in(value)


def with_each(words: Words, change: Callable[[Unwritten], Words]) -> Words:
    """The same words, with `change` made to each value that is still to be written."""
    if not isinstance(words, Phrase):
        return change(words) if isinstance(words, Unwritten) else words

    def changed(value: object) -> object:
        return with_each(value, change) if isinstance(value, Unwritten) else value

    named = tuple((name, changed(value)) for name, value in words.named)
    return replace(words, values=tuple(map(changed, words.values)), named=named)


@dataclass(frozen=True)
class Day(Unwritten):
    """A day of the job. It is written as a date where the job has an `origin`: the date of day 0.

    >>> print(Day(1200.4), Day(64, dt.datetime(2025, 1, 1)))
    day 1,200 2025-03-06
    """

    number: float
    origin: dt.datetime | None = None

    def written(self, units: Units = "si", spec: str = "") -> str:
        if self.origin and self.origin.year + self.number / 365 <= dt.MAXYEAR:
            return f"{self.origin + dt.timedelta(self.number):%Y-%m-%d}"
        usual = ",.0f" if abs(self.number) >= 100 else ".3g"
        return f"day {self.number:{spec or usual}}"


@dataclass(frozen=True)
class Quoted(Unwritten):
    """An input in a message. The row that it was read from can put in what was typed.

    >>> print(Quoted("Cc", 0.05), Quoted("Ce", 0.1, "aside"), Quoted("e0"), sep="; ")
    Cc is 0.05; Ce (0.1); e0
    """

    name: str
    value: float | Words | None = None
    form: Literal["clause", "aside"] = "clause"

    def written(self, units: Units = "si", spec: str = "") -> str:
        if self.value is None:
            return self.name
        value = written(self.value, units, "" if isinstance(self.value, str) else spec or "g")
        return f"{self.name} is {value}" if self.form == "clause" else f"{self.name} ({value})"
