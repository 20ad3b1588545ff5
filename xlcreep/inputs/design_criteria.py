"""The design question on the layered template: a limit on settlement over a period of service."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from xlcreep.cells.dates import Calendar, Duration
from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Field, Vocabulary
from xlcreep.cells.named_values import read_options
from xlcreep.cells.row import Row
from xlcreep.cells.series import read_word
from xlcreep.methods.strength.bearing import REQUIRED
from xlcreep.model.errors import DEGREE, POSITIVE, Bounds, InputError
from xlcreep.model.findings import Finding, critical, warnings
from xlcreep.model.limits import COORDINATE, DAYS

SAFETY = Bounds(1, 10, hint="the least factor of safety")
_LONGEST_LIFE = 150  # years
SOLVER = Field(
    "method", "choice", choices=(("b", "B"), ("a", "A"), ("evp", "EVP"), ("coupled", "EVP"))
)
CRITERIA = Vocabulary(
    (
        SOLVER,
        Field("opening", "day"),
        Field("end", "day"),
        Field("limit", "length"),
        Field("target_settlement", "length"),
        Field("target_degree", least=0.01),
        Field("from_x", "length"),
        Field("to_x", "length"),
        Field("slope_limit", least=1e-4),
        Field("safety", aliases="factor_of_safety safety_factor", least=1),
    )
)


@dataclass(frozen=True)
class Criteria:
    """Whatever is None is not asked."""

    solver: str
    opening: float | None
    end: float | None
    limit: float | None
    settlement: float | None = None
    degree: float | None = None
    from_x: float | None = None
    to_x: float | None = None
    slope_limit: float | None = None
    safety: float = REQUIRED
    findings: tuple[Finding, ...] = ()  # about how they were read


def _years_as_days(given: Row, calendar: Calendar) -> Iterator[Finding]:
    """In a job of dates, an `end` of 2055 would cut the service to under six years."""
    for name, value in given.pick("opening", "end").items():
        plain = isinstance(value, float) and not isinstance(value, Duration) and value.is_integer()
        if plain and calendar.origin and 0 <= value - calendar.origin.year <= _LONGEST_LIFE:
            yield critical(
                f"{name} is {value:g}, which is read as days and so is {calendar.when(value)}; "
                f"type a date if the year is meant, and else {value:g} days"
            )


def read_criteria(cells: Cells, calendar: Calendar) -> Criteria:
    given = read_options(as_grid(cells, "question"), CRITERIA, calendar.order)
    opening = given.day("opening", calendar)
    end = given.day("end", replace(calendar, counted=True))
    asked = {"limit": POSITIVE, "target_settlement": POSITIVE, "target_degree": DEGREE}
    asked |= {"from_x": COORDINATE, "to_x": COORDINATE, "slope_limit": POSITIVE, "safety": SAFETY}
    limit, settlement, degree, from_x, to_x, slope_limit, safety = map(given.values.get, asked)
    with given.blame():
        for name, value in given.pick(*asked).items():
            asked[name].check(name, value)
        needs_period = given.pick("opening", "end", "limit", "slope_limit")
        if needs_period and DAYS.check("opening", opening) >= DAYS.check("end", end):
            raise InputError(f"end is day {end:g}; expected after the opening ({opening:g})", "end")
        if from_x is not None and to_x is not None and to_x < from_x:
            raise InputError(f"to_x is {to_x:g}; expected at least from_x ({from_x:g} m)", "to_x")
    solver = given.values.get("method", "B")
    findings = (*warnings(given.warnings), *_years_as_days(given, calendar))
    limits = from_x, to_x, slope_limit, safety or REQUIRED
    return Criteria(solver, opening, end, limit, settlement, degree, *limits, findings)


def read_solver(method: Cells, default: str = "B") -> str:
    return read_word(method, SOLVER, default)
