"""What a design is asked: its limits over a period of service, and when it reaches a target."""

from dataclasses import dataclass

from xlcreep.model.errors import DEGREE, POSITIVE, Bounds
from xlcreep.model.fields import Field, declared, declared_as
from xlcreep.model.findings import Finding
from xlcreep.model.limits import COORDINATE, DAYS
from xlcreep.words.measures import CHOICE, LENGTH, MOMENT, MOVEMENT, NUMBER

LEAST_FACTOR = 1.3  # of safety: the usual one during construction, unless another is typed
_MORE = "more limits and questions"  # a fold
# The inputs that a route's scheme and the instruments' settings share.
SOLVER = Field(
    "method",
    CHOICE,
    default="B",
    choices=("B", "A", "EVP"),
    synonyms=(("coupled", "EVP"),),
    help="EVP, the coupled solution, decides. B or A adds a check.",
    meaning="The coupled solution, `EVP`, always decides. `B` or `A` adds that shortcut as a hand "
    "check",
)
LIMIT = Field("limit", MOVEMENT, bounds=POSITIVE, help="Allowed settlement in service.")
SAFETY = Field(
    "safety",
    NUMBER,
    "factor_of_safety safety_factor",
    default=LEAST_FACTOR,
    bounds=Bounds(1, 10, hint="the least factor of safety"),
    least=1,
    help=f"Least factor of safety at any time. Blank: {LEAST_FACTOR:g}.",
    fold=_MORE,
)


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """In m and days. Whatever is None is not asked."""

    opening: float | None = declared(MOMENT, bounds=DAYS, help="Service starts.")
    end: float | None = declared(MOMENT, bounds=DAYS, help="Service ends.")
    limit: float | None = declared_as(LIMIT)
    solver: str = declared_as(SOLVER)
    from_x: float | None = declared(
        LENGTH,
        bounds=COORDINATE,
        help="Where the limit applies. Blank: the top of the loads that stay.",
        fold=_MORE,
    )
    to_x: float | None = declared(LENGTH, bounds=COORDINATE, fold=_MORE, meaning="Where that ends")
    slope_limit: float | None = declared(
        bounds=POSITIVE,
        least=1e-4,
        help="Optional. Allowed change of slope: 0.005 or 0.5% for 1 in 200.",
        fold=_MORE,
    )
    safety: float = declared_as(SAFETY)
    settlement: float | None = declared(
        MOVEMENT,
        name="target_settlement",
        bounds=POSITIVE,
        help="When is this reached?",
        fold=_MORE,
        meaning="When is this reached, under the options' point?",
    )
    degree: float | None = declared(
        name="target_degree",
        bounds=DEGREE,
        least=0.01,
        help="And this degree of consolidation? A fraction.",
        fold=_MORE,
    )
    findings: tuple[Finding, ...] = ()  # about how they were read
