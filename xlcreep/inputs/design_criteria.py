"""The design question on the layered template: a limit on settlement over a period of service."""

from dataclasses import dataclass, replace

from xlcreep.cells.dates import Calendar
from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Field, Vocabulary
from xlcreep.cells.named_values import read_options
from xlcreep.cells.series import read_word
from xlcreep.model.errors import DEGREE, POSITIVE, InputError
from xlcreep.model.limits import COORDINATE, DAYS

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
    )
)


@dataclass(frozen=True)
class Criteria:
    """Whatever is None is not asked."""

    solver: str
    opening: float | None
    end: float | None
    limit: float | None
    settlement: float | None
    degree: float | None
    from_x: float | None
    to_x: float | None
    slope_limit: float | None
    warnings: tuple[str, ...]  # about how they were read


def read_criteria(cells: Cells, calendar: Calendar) -> Criteria:
    given = read_options(as_grid(cells, "question"), CRITERIA, calendar.order)
    opening = given.day("opening", calendar)
    end = given.day("end", replace(calendar, counted=True))
    asked = {"limit": POSITIVE, "target_settlement": POSITIVE, "target_degree": DEGREE}
    asked |= {"from_x": COORDINATE, "to_x": COORDINATE, "slope_limit": POSITIVE}
    limit, settlement, degree, from_x, to_x, slope_limit = map(given.values.get, asked)
    with given.blame():
        for name, value in given.pick(*asked).items():
            asked[name].check(name, value)
        needs_period = given.pick("opening", "end", "limit", "slope_limit")
        if needs_period and DAYS.check("opening", opening) >= DAYS.check("end", end):
            raise InputError(f"end is day {end:g}; expected after the opening ({opening:g})", "end")
        if from_x is not None and to_x is not None and to_x < from_x:
            raise InputError(f"to_x is {to_x:g}; expected at least from_x ({from_x:g})", "to_x")
    solver, notes = given.values.get("method", "B"), tuple(given.warnings)
    return Criteria(
        solver, opening, end, limit, settlement, degree, from_x, to_x, slope_limit, notes
    )


def read_solver(method: Cells, default: str = "B") -> str:
    return read_word(method, SOLVER, default)
