"""How one stretch of a route is built, what it must meet, and what its work costs."""

from dataclasses import dataclass

from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE, Bounds, check_fields

_DAYS = Bounds(0, 1e6, hint="days")
_SURCHARGE = Bounds(0, 30, hint="m of fill")
_RATE = Bounds(1e-3, 100, hint="m of fill a day")
_WEIGHT = Bounds(0, 100, open_low=True, hint="kN/m³")


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """In m, kN/m³ and days. With no `width` the fill is wide, and with no spacing it has no drains.

    Drains are priced by the metre, and fill and surcharge by the m³.
    """

    gamma: float
    rate: float
    wait: float
    service: float
    width: float | None = None
    slope: float | None = None
    gamma_sat: float | None = None
    surcharge: float = 0.0
    drain_spacing: float | None = None
    drain_depth: float | None = None
    limit: float | None = None
    safety: float | None = None
    grade_limit: float | None = None
    drain_cost: float | None = None
    fill_cost: float | None = None
    surcharge_cost: float | None = None

    def __post_init__(self) -> None:
        check_fields(self, _WEIGHT, "gamma")
        check_fields(self, _WEIGHT, "gamma_sat", optional=True)
        check_fields(self, _RATE, "rate")
        check_fields(self, _DAYS, "wait")
        check_fields(self, Bounds(0, 1e6, open_low=True, hint="days"), "service")
        check_fields(self, _SURCHARGE, "surcharge")
        check_fields(self, POSITIVE, "drain_depth", "limit", "grade_limit", optional=True)
        check_fields(self, NOT_NEGATIVE, "width", "drain_spacing", *COSTS, optional=True)
        check_fields(self, NOT_NEGATIVE, "slope", optional=not self.width)

    @property
    def is_priced(self) -> bool:
        return all(getattr(self, name) is not None for name in COSTS)


COSTS = ("drain_cost", "fill_cost", "surcharge_cost")
