"""A survey's times as days."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlcreep.cells.dates import Calendar, from_serial, may_be_serial
from xlcreep.cells.grid import Cells
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError

CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?")
_LATEST = 110_000  # days: a larger number is neither a day of any job nor Excel's for a date


def time_of_day(cell: Cells) -> dt.timedelta:
    found = CLOCK.match(str(cell))
    hours, minutes, seconds = (int(x or 0) for x in found.groups()) if found else (0, 0, 0)
    return dt.timedelta(hours=hours, minutes=minutes, seconds=seconds)


def _has_a_stray_date(numbers: Sequence[float]) -> bool:
    """Whether some are Excel's numbers for dates, and the rest far too small to be.

    >>> _has_a_stray_date([0, 7, 45678]), _has_a_stray_date([0, 15000, 25000])
    (True, False)
    """
    serials = list(filter(may_be_serial, numbers))
    days = [number for number in numbers if not serials or number < min(serials)]
    return bool(serials) and max(days, default=0) < min(serials) / 2


def in_days(times: Sequence[Cells], calendar: Calendar) -> tuple[Floats, Calendar]:
    """Days from numbers or dates. Day 0 is the first date, unless the calendar already has one."""
    dates = [x for x in times if isinstance(x, dt.datetime)]
    numbers = [x for x in times if isinstance(x, float) and not np.isnan(x)]
    if numbers and min(numbers) > _LATEST:
        raise InputError(
            f"time is {numbers[0]:.0f}", expected="days, or a date with its century, as in 20250106"
        )
    if numbers and not dates and all(map(may_be_serial, numbers)):
        # Dates that have lost their format: their differences hold in either date system.
        if calendar.origin and not calendar.serial:
            raise InputError(f"the date is {numbers[0]:g}; format the column as dates")
        times = [x if np.isnan(x) else from_serial(x) for x in times]
        return in_days(times, replace(calendar, serial=True))
    if _has_a_stray_date(numbers):
        stray, among = next(filter(may_be_serial, numbers)), "dates" if dates else "days"
        raise InputError(f"time is {stray:g} among {among}", expected="all dates or all days")
    if dates and numbers:
        raise InputError(f"time is {numbers[0]:g} among dates", expected="all dates or all days")
    calendar = replace(calendar, origin=calendar.origin or min(dates, default=None), before=True)
    days = [calendar.day(x, "time") if isinstance(x, dt.datetime) else x for x in times]
    return np.array(days, dtype=float), calendar
