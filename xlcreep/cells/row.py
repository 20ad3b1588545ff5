"""The values read from one row of a table, or from a list of options, and where they stood."""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from xlcreep.cells.dates import Calendar, Duration, is_date, may_be_serial, moment
from xlcreep.cells.grid import Cells, ShownAsPercent, error_text
from xlcreep.cells.headers import choices_of, key, split_unit
from xlcreep.cells.numbers import has_unit, looks_numeric, number, shown, side_slope
from xlcreep.cells.units import offered_units, unit_factor
from xlcreep.model.errors import InputError, refusal
from xlcreep.model.fields import Field
from xlcreep.model.findings import Finding, warning
from xlcreep.words.measures import SIDE_SLOPE
from xlcreep.words.phrases import Quoted, Unwritten, Words

SUMMED = re.compile(r"(?<![a-z])(?:total|(?:ac)?cum(?:ul\w*)?|running|sum)(?![a-z])|[Σ∑]", re.I)
RUNNING_TOTAL = "each row's own increment, not a running total"
FLAGS = dict.fromkeys(("yes", "y", "true", "1", "on", "x", "drained"), True)
FLAGS |= dict.fromkeys(("no", "n", "false", "0", "off"), False)
_IN_ANY_SYSTEM = ("ratio", "time", "day", "angle")  # kinds whose units SI and US share

_T = TypeVar("_T")


class Typed(NamedTuple):
    """A value's name and its number with any unit, as they stand on the sheet."""

    name: str
    value: str


@dataclass
class Row:
    """The values of one row, or of a list of options, by field name; blanks are left out.

    `percents` holds the plain numbers that stood under a (%) heading, and `notes` any warnings.
    `typed` holds the values that were given under another name or in another unit, and
    `passed_over` those that are not used, for want of another cell or because one wins.
    """

    place: str
    values: dict[str, Any] = field(default_factory=dict)
    locate: Callable[[str], str | None] = lambda _: None
    percents: dict[str, float] = field(default_factory=dict)
    notes: list[Finding] = field(default_factory=list)
    typed: dict[str, Typed] = field(default_factory=dict)
    bare: list[Field] = field(default_factory=list)  # numbers taken as SI for want of a unit
    with_unit: set[str] = field(default_factory=set)  # whose own cell says its unit
    texts: set[str] = field(default_factory=set)  # whose cell holds text, and no number
    passed_over: dict[str, Any] = field(default_factory=dict)
    error: InputError | None = None  # of an unreadable cell, in a table that forgives one

    def as_typed(self, value: Unwritten) -> Words:
        """An input that a message quotes, under the name and in the unit in which it was typed."""
        if not isinstance(value, Quoted) or value.name not in self.typed or value.value is None:
            return value
        return Quoted(*self.typed[value.name], value.form)

    def derive(self, name: str, source: str, value: float) -> None:
        """Put a value in place of the one that it comes from, which messages go on quoting."""
        given = self.values.pop(source)
        self.values[name] = value
        self.typed[name] = self.typed.get(source, Typed(source, f"{given:g}"))
        self.with_unit |= {name} if source in self.with_unit else set()
        locate = self.locate
        self.locate = lambda wanted: locate(source if wanted == name else wanted)

    def blamed(self, error: InputError, **renamed: str) -> InputError:
        """The error with the cell behind it. `renamed` maps the names that it uses to ours."""

        def as_typed(value: Unwritten) -> Words:
            if isinstance(value, Quoted) and value.name in renamed:
                value = replace(value, name=renamed[value.name])
            return self.as_typed(value)

        cell = self.locate(renamed.get(error.field, error.field))
        return error.with_each(as_typed).at(cell or self.place)

    @contextmanager
    def blame(self, **renamed: str) -> Iterator[None]:
        """Do that to an InputError raised inside."""
        try:
            yield
        except InputError as error:
            raise self.blamed(error, **renamed) from None

    def check(self, *inputs: Field) -> None:
        """Hold to its bounds each of these that the row gives."""
        with self.blame():
            for of in (x for x in inputs if x.numeric and x.name in self.values):
                if not isinstance(self.values[of.name], dt.datetime):
                    of.check(self.values[of.name])

    def need(self, name: str, expected: Words = "a number") -> Any:
        if name not in self.values:
            raise self.blamed(refusal(name, "missing", expected))
        return self.values[name]

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: self.values[name] for name in names if name in self.values}

    def build(self, kind: type[_T], **more: Any) -> _T:
        """A checked model object from the values that it has fields for."""
        known = fields(kind)  # type: ignore[arg-type]
        required = {f.name: None for f in known if f.default is MISSING}
        with self.blame():
            return kind(**required | self.pick(*(f.name for f in known)) | more)

    def read(
        self, cell: Cells, of: Field, factor: float, mark: str, order: str, label: str, unit: str
    ) -> None:
        """`label` is the cell's heading, and `unit` the one that gave the `factor`."""
        value = self.values[of.name] = convert(cell, of, factor, mark, order)
        name = _name_in(label, unit, of.name)
        if isinstance(cell, str):
            self.texts.add(of.name)
            if has_unit(cell) or side_slope(cell) or (of.named and not looks_numeric(cell)):
                self.with_unit.add(of.name)
        if (
            value
            and of.numeric
            and of.kind not in _IN_ANY_SYSTEM
            and not (unit or of.name in self.with_unit or has_unit(cell))
        ):
            self.bare.append(of)
        if isinstance(value, float) and looks_numeric(cell) and (name != of.name or value != cell):
            text = cell.strip() if isinstance(cell, str) else f"{cell:g}"
            self.typed[of.name] = Typed(name, text if has_unit(cell) else f"{text} {unit}".strip())
        if of.kind == "ratio" and factor in (0.01, 0.001) and not isinstance(cell, str):
            self.percents[of.name] = cell

    def take_as_fraction(self, name: str) -> None:
        """A cell that shows 3% holds 0.03, and a formula cannot see that it is formatted so."""
        if cell := self.percents.pop(name, None):
            self.values[name] = float(cell)
            what = (
                f"{name} holds {cell:g}, too little for the unit in its heading, and is read as "
                f"{100 * cell:g}%, as a cell formatted as percent shows it"
            )
            cure, place = "take the unit out of the heading to be sure", self.locate(name)
            self.notes.append(warning("read_as_percent", what, cure, about=place or self.place))

    @property
    def warnings(self) -> list[Finding]:
        unseen = (name for name, cell in self.percents.items() if isinstance(cell, ShownAsPercent))
        return self.notes + [
            warning(
                "percent_twice",
                f"{name} is formatted as percent and has a unit in its heading, so it is read as "
                f"{self.values[name]:g}",
                "take the unit out of the heading",
                about=self.locate(name) or self.place,
            )
            for name in unseen
            if self.values[name]
        ]

    def day(self, name: str, calendar: Calendar) -> float | None:
        """A time in days, whether it was given as days or as a date."""
        value = self.values.get(name)
        with self.blame():
            if isinstance(value, float) and calendar.first_serial([value]) is not None:
                return calendar.serial_days([value], value, name)[0]
            return calendar.day(value, name) if isinstance(value, dt.datetime) else value


@lru_cache(maxsize=1024)
def _name_in(label: str, unit: str, ours: str) -> str:
    """A label without its unit; or our name, where it is only that name in words."""
    name, bracketed = split_unit(label)
    if unit and not bracketed:
        name = re.sub(rf"(?:\s+in)?[\s,_/:]+{re.escape(unit)}$", "", name)
    return ours if key(name) == key(ours) else name


def mend_percents(rows: Sequence[Row], of: Field) -> None:
    """Where a whole column is too small to be in percent, its cells are formatted as percent."""
    plain = [row for row in rows if of.name in row.percents]
    if plain and max(abs(row.values[of.name]) for row in plain) < of.least:
        for row in plain:
            row.take_as_fraction(of.name)


def _clock_text(cell: Cells) -> str:
    """Hours and minutes, from a time of day in any of the forms in which it arrives."""
    if isinstance(cell, dt.time | dt.datetime):
        return f"{cell.hour}:{cell.minute}"
    minutes = round(1440 * (cell if isinstance(cell, float) else cell / dt.timedelta(days=1)), 6)
    return f"{minutes // 60:g}:{minutes % 60:g}" if 0 < minutes < 1440 else ""


def convert(cell: Cells, of: Field, factor: float = 1.0, mark: str = "", order: str = "") -> Any:
    """One cell that is not blank, as its field wants it."""
    if of.kind == "date" and isinstance(cell, float | int) and may_be_serial(cell):
        return float(cell)  # a date that has lost its format, which its reader will know by that
    if of.kind == "date" or (of.kind == "day" and is_date(cell)):
        return moment(cell, of.name, order)
    if of.measure is SIDE_SLOPE and (slope := side_slope(cell)) is not None:
        return slope
    if of.named and isinstance(cell, str) and not looks_numeric(cell):
        by_name = {key(name): value for name, value in of.named}
        if key(cell) not in by_name:
            expected = f"a number, or one of {', '.join(name for name, _ in of.named)}"
            raise InputError(f"{of.name} is {shown(cell)}", of.name, expected=expected)
        return by_name[key(cell)]
    if of.numeric:
        value = number(cell, of.name, of.unit_kind, factor, mark)
        return Duration(value) if of.kind == "day" and (factor != 1 or has_unit(cell)) else value
    if error := error_text(cell):
        raise InputError(f"{of.name} holds the error {error}", of.name, expected="text")
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()
    if of.choices and isinstance(cell, dt.time | dt.datetime | dt.timedelta | float):
        text = _clock_text(cell) or text  # Excel turns 2:1 into a minute past two
    if of.kind == "text":
        return text
    words: dict[str, Any] = FLAGS if of.kind == "flag" else choices_of(of)
    if key(text) not in words:
        offered = "yes or no" if of.kind == "flag" else ", ".join(dict.fromkeys(words.values()))
        raise InputError(f"{of.name} is {shown(cell)}", of.name, expected=f"{offered}")
    return words[key(text)]


def factor_of(of: Field, unit: str) -> float:
    if not of.numeric or (of.kind == "day" and ("yy" in unit.lower() or key(unit) == "date")):
        return 1.0
    factor = unit_factor(unit, of.unit_kind)
    if factor is None:
        cure = RUNNING_TOTAL if SUMMED.search(unit) else offered_units(of.unit_kind)
        raise InputError(f"{of.name} is in {unit!r}", expected=f"{cure}")
    return factor
