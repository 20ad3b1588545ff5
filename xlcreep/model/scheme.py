"""How one stretch of a route is built, what it must meet, and what its work costs."""

from dataclasses import dataclass, replace

from xlcreep.model.criteria import CREDIBLE_SERVICE, CREDIBLE_TILT, LEAST_FACTOR, LIMIT, SAFETY
from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE, Bounds, check_fields
from xlcreep.model.fields import (
    ANY_VALUE,
    REQUIRED,
    Credible,
    check_declared,
    declared,
    declared_as,
)
from xlcreep.model.findings import Acceptances
from xlcreep.model.loading import (
    COHESION,
    CREDIBLE_SLOPE,
    CREDIBLE_WIDTH,
    FILL_PHI,
    FILL_WEIGHTS,
    PHI_OF_FILL,
    check_strength_of_fill,
)
from xlcreep.model.treatments.drains import CREDIBLE_SPACING
from xlcreep.words.measures import (
    DURATION,
    LENGTH,
    PRICE_BY_LENGTH,
    PRICE_BY_VOLUME,
    SIDE_SLOPE,
    UNIT_WEIGHT,
    VELOCITY,
    YEARS,
)

_DAYS = Bounds(0, 1e6)
_MORE, _PRICES = "more limits, and more on the fill", "prices, and the cheapest treatment"  # folds


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """In m, kN/m³ and days. With no `width` the fill is wide, and with no spacing it has no drains.

    Drains are priced by the metre, and fill and surcharge by the m³.
    """

    width: float | None = declared(
        LENGTH,
        "top_width crest_width",
        bounds=NOT_NEGATIVE,
        credible=CREDIBLE_WIDTH,
        help="Of the finished top. Blank: a wide fill, as in a reclamation.",
    )
    slope: float | None = declared(
        SIDE_SLOPE,
        "side_slope",
        bounds=NOT_NEGATIVE,
        credible=CREDIBLE_SLOPE,
        help="Horizontal to 1 vertical.",
    )
    gamma: float = declared(
        UNIT_WEIGHT,
        default=REQUIRED,
        bounds=FILL_WEIGHTS,
        credible=Credible(high=26.0, slip="pcf"),
        label="Unit weight",
        help="Of the fill.",
        meaning="The fill's unit weight",
    )
    gamma_sat: float | None = declared(
        UNIT_WEIGHT,
        bounds=FILL_WEIGHTS,
        credible=Credible(high=26.0, slip="pcf"),
        label="Saturated unit weight",
        help="Blank: the same.",
        meaning="The same under water. Default: `gamma`",
        fold=_MORE,
    )
    phi: float | None = declared_as(
        replace(PHI_OF_FILL, help=f"Of the fill. Blank: {FILL_PHI:g}°.", fold=_MORE)
    )
    cohesion: float = declared_as(replace(COHESION, help="Of the fill. Blank: none.", fold=_MORE))
    rate: float = declared(
        VELOCITY,
        "fill_rate",
        default=REQUIRED,
        bounds=Bounds(1e-3, 100),
        credible=Credible(low=0.003, slip="km/day"),
        help="Of filling, from day 0.",
    )
    wait: float = declared(
        DURATION,
        default=REQUIRED,
        bounds=_DAYS,
        credible=Credible(high=3650.0, slip="hours"),
        help="From the end of filling to the trimming, when service starts.",
    )
    surcharge: float = declared(
        LENGTH,
        default=0.0,
        bounds=Bounds(0, 30, hint="of fill"),
        credible=ANY_VALUE,
        help="Above the finished level when the wait ends.",
    )
    drain_spacing: float | None = declared(
        LENGTH,
        "spacing",
        bounds=NOT_NEGATIVE,
        credible=CREDIBLE_SPACING,
        help="Blank: no drains.",
        meaning="Blank or 0 is no drains. At a chainage only 0 is, since a blank takes the "
        "scheme's",
    )
    drain_depth: float | None = declared(
        LENGTH,
        bounds=POSITIVE,
        credible=ANY_VALUE,
        help="Blank: to the base of the clay.",
        fold=_MORE,
    )
    service: float = declared(
        YEARS,
        default=REQUIRED,
        bounds=replace(_DAYS, open_low=True),
        credible=CREDIBLE_SERVICE,
        help="Its length.",
        meaning="The length of service",
    )
    limit: float | None = declared_as(LIMIT)
    safety: float | None = declared_as(
        replace(
            SAFETY,
            aliases="factor_of_safety",
            default=None,
            help=f"Least factor of safety. Blank: {LEAST_FACTOR:g}.",
            fold=_MORE,
        )
    )
    grade_limit: float | None = declared(
        bounds=POSITIVE,
        credible=CREDIBLE_TILT,
        least=1e-4,
        help="Between neighbours: 0.004 or 0.4% for 1 in 250.",
        fold=_MORE,
    )
    drain_cost: float | None = declared(
        PRICE_BY_LENGTH, bounds=NOT_NEGATIVE, credible=ANY_VALUE, help="Of drain.", fold=_PRICES
    )
    fill_cost: float | None = declared(
        PRICE_BY_VOLUME,
        bounds=NOT_NEGATIVE,
        credible=ANY_VALUE,
        help="Of fill that stays.",
        fold=_PRICES,
    )
    surcharge_cost: float | None = declared(
        PRICE_BY_VOLUME,
        bounds=NOT_NEGATIVE,
        credible=ANY_VALUE,
        help="Of fill that is placed and taken off.",
        fold=_PRICES,
    )

    accepted: Acceptances = ()

    def __post_init__(self) -> None:
        check_declared(self)
        check_strength_of_fill(self.phi, self.cohesion)
        if self.width:
            check_fields(self, NOT_NEGATIVE, "slope")

    @property
    def is_priced(self) -> bool:
        return all(getattr(self, name) is not None for name in COSTS)


COSTS = ("drain_cost", "fill_cost", "surcharge_cost")
