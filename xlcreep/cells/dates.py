"""Calendar dates from cells, without ever guessing which number is the month."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from xlcreep.cells.grid import Cells
from xlcreep.model.errors import AMBIGUOUS, InputError
from xlcreep.model.limits import LIKE_A_DATE
from xlcreep.words.phrases import Day, written

ORDERS = ("dmy", "mdy")
_MONTHS = "january february march april may june july august september october november december"
SERIAL_ZERO = dt.datetime(1899, 12, 30)
_DATES_AHEAD = 44_000  # days: a design life of 120 years
_DATES_NEAR = 3650  # days from day 0, within which most of a job's dates lie
_THESE_YEARS = (36_892, 58_440)  # Excel's numbers for 2001 and 2060
_LAST_DATE = 110_000
_CLOCK = r"(?:[t\s,]+(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap]m)?\s*(?:z|[+-]\d\d:?\d\d)?)?"
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/.\s年])\s*(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?"
    r"[-/.,\s月]+(\d{1,4})日?" + _CLOCK
)


def _match(cell: Cells) -> re.Match[str] | None:
    if not isinstance(cell, str) or not 6 <= len(cell) <= 40:
        return None
    found = _DATE.fullmatch(_WEEKDAY.sub("", unicodedata.normalize("NFKC", cell).strip().lower()))
    return found if found and not (found[2] == " " and (found[1] + found[3]).isdigit()) else None


def is_date(cell: Cells) -> bool:
    return isinstance(cell, dt.date) or _match(cell) is not None


def date_order(cells: Iterable[Cells]) -> str:
    """The order that a column proves by a day past 12, or an empty string."""
    orders = set()
    for found in filter(None, map(_match, cells)):
        if found[1].isdigit() and found[3].isdigit() and len(found[1]) <= 2:
            orders |= {"dmy"} if int(found[1]) > 12 else {"mdy"} if int(found[3]) > 12 else set()
    if len(orders) > 1:
        raise InputError("some dates have the day first and others the month", expected="one order")
    return orders.pop() if orders else ""


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next((i for i, name in enumerate(_MONTHS.split(), 1) if name.startswith(text)), 0)


def moment(cell: Cells, name: str, order: str = "") -> dt.datetime:
    """The date in a cell. Dots mean day first; slashes and hyphens need an `order`.

    >>> moment("03/04/2025", "t", "dmy").month, moment("3 Mar 2025 14:30", "t").hour
    (4, 14)
    """
    if isinstance(cell, dt.datetime):
        return dt.datetime.combine(cell.date(), cell.time())
    if isinstance(cell, dt.date):
        return dt.datetime.combine(cell, dt.time())
    wrong = InputError(f"{name} is {cell!r}", name, expected="a real date such as 2025-03-31")
    found = _match(cell)
    if found is None:
        raise wrong
    first, separator, second, year, hour, minute, seconds, half = found.groups()
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, year
    elif not first.isdigit():
        month, day = first, second
    elif not second.isdigit() or first == second:
        day, month = first, second
    elif order or separator == ".":
        day, month = (second, first) if order == "mdy" else (first, second)
    else:
        raise InputError(
            f"{name} is {cell!r}, which could have the day or the month first; write dates as "
            "2025-03-31, or set date_order to dmy or mdy",
            name,
            code=AMBIGUOUS,
        )
    hours = int(hour or 0) % 12 + (12 if half == "pm" else 0) if half else int(hour or 0)
    try:
        full_year = dt.datetime.strptime(year, "%y" if len(year) == 2 else "%Y").year
        return dt.datetime(
            full_year, _month(month), int(day), hours, int(minute or 0), int(seconds or 0)
        )
    except ValueError:
        raise wrong from None


def moment_text(when: dt.datetime) -> str:
    """A date, with its time of day if it has one."""
    return when.isoformat(" ") if when.time() != dt.time() else when.date().isoformat()


class Duration(float):
    """Days that were typed with a unit, such as 125 years, and so cannot be a date."""


def may_be_serial(number: float) -> bool:
    """Excel passes a date that is not formatted as one, such as DATE(...), as a plain number."""
    return LIKE_A_DATE < number < _LAST_DATE and not isinstance(number, Duration)


def from_serial(number: float) -> dt.datetime:
    return SERIAL_ZERO + dt.timedelta(number)


def _is_round(days: float, years: int, step: int) -> bool:
    return any(days % whole == 0 for whole in (365 * years, 365.25 * years, step))


@dataclass(frozen=True)
class Calendar:
    """Which date is day 0, if any, and how to read dates that were typed as text.

    Only readings may come `before` day 0. With `serial`, day 0 itself came as a plain number.
    With `counted`, the times are known to be days unless a date is day 0.
    """

    origin: dt.datetime | None = None
    order: str = ""
    before: bool = False
    serial: bool = False
    counted: bool = False

    def day(self, date: dt.datetime, name: str) -> float:
        if self.origin is None:
            raise InputError(
                f"{name} is the date {date:%Y-%m-%d}, but no date is day 0",
                name,
                expected="days, or a start_date option, or dates in the loads table",
            )
        if date < self.origin and not self.before:
            raise InputError(
                f"{name} is {date:%Y-%m-%d}",
                name,
                expected=f"day 0 ({self.origin:%Y-%m-%d}) or later, which the start_date option "
                "can move",
            )
        return (date - self.origin) / dt.timedelta(days=1)

    def when(self, day: float) -> str:
        """A day in words: its date, if the job is typed in dates.

        >>> Calendar().when(1200.4), Calendar(dt.datetime(2025, 1, 1)).when(64)
        ('day 1,200', '2025-03-06')
        """
        return written(Day(day, self.origin))

    def _seems_a_date(self, number: float, among_days: bool) -> bool:
        if not may_be_serial(number):
            return False
        if self.origin is None:
            recent = _THESE_YEARS[0] <= number < _THESE_YEARS[1] and number.is_integer()
            return recent and not (among_days or self.counted or _is_round(number, 1, 1000))
        offset = (from_serial(number) - self.origin).days
        earliest = -_DATES_NEAR if self.before or self.serial else 0
        if earliest <= offset <= _DATES_NEAR:
            if self.serial and offset >= 0:
                return True
            return not _is_round(number, 10, 5000) and (number.is_integer() or not among_days)
        return 0 <= offset <= _DATES_AHEAD and not (among_days or _is_round(number, 1, 1000))

    def first_serial(self, numbers: Sequence[float]) -> int | None:
        """Which of a column's plain numbers first looks like a date that has lost its format."""
        among_days = min(numbers, default=0) <= LIKE_A_DATE
        return next((i for i, x in enumerate(numbers) if self._seems_a_date(x, among_days)), None)

    def serial_days(self, numbers: Sequence[float], suspect: float, name: str) -> list[float]:
        """The days of such a column where day 0 came the same way, and else an error."""
        if self.serial and self.origin and min(numbers) > LIKE_A_DATE:
            first = (self.origin - SERIAL_ZERO).days - _DATES_NEAR
            return [
                self.day(from_serial(x), name) if may_be_serial(x) and x >= first else x
                for x in numbers
            ]
        date = f"{from_serial(suspect):%Y-%m-%d}"
        raise InputError(
            f"{name} is {suspect:g}, which is also Excel's number for the date {date}",
            name,
            expected=f'a cell formatted as a date, the text "{date}", '
            f'or the text "{suspect:g} days"',
        )
