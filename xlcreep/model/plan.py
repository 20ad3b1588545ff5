"""What is built at one chainage of a route: all that its search may choose."""

from dataclasses import dataclass, replace
from typing import Any

from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE, Bounds, check_fields, check_whole
from xlcreep.model.fields import (
    ANY_VALUE,
    Credible,
    Field,
    check_declared,
    declared,
    declared_as,
    fields_of,
)
from xlcreep.model.site import Site
from xlcreep.model.treatments.columns import KINDS, Columns
from xlcreep.model.treatments.digging import Replacement
from xlcreep.model.treatments.drains import CREDIBLE_SPACING
from xlcreep.model.treatments.light_fill import LEAST_COVER
from xlcreep.words.measures import DURATION, LENGTH
from xlcreep.words.phrases import say

NO_COLUMNS = "none"
SCHEME_DAYS = Bounds(0, 1e6)
# Folds.
MORE = "more limits, and more on the fill"
STAGING, PROPS = "lifts, and the time allowed", "berms, reinforcement, traffic or a crack"
LIGHT = "light fill"
_MOST_LIFTS = 10
_OF_A_SECTION = {x.name: x for owner in (Columns, Replacement, Site) for x in fields_of(owner)}


def as_in_a_section(name: str, **changes: Any) -> Field:
    """An option of a layered design, as a scheme holds it."""
    in_a_scheme: dict[str, Any] = {"only_in": None, "default": None, "late": True}
    return replace(_OF_A_SECTION[name], **in_a_scheme | changes)


def _size(fold: str, **about: Any) -> Any:
    return declared(LENGTH, default=0.0, bounds=NOT_NEGATIVE, fold=fold, late=True, **about)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """In m, kN/m and days. A size of 0 is none. With no `wait`, it opens when the time is up."""

    wait: float | None = declared(
        DURATION,
        bounds=SCHEME_DAYS,
        credible=Credible(high=3650.0, slip="hours"),
        help="From the end of filling to the trimming, when service starts.",
        meaning="From the end of filling to the trimming, when service starts. It is needed "
        "unless `time` is given",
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
        fold=MORE,
    )
    lifts: float = declared(
        default=1.0,
        bounds=Bounds(1, _MOST_LIFTS),
        credible=ANY_VALUE,
        help="Of equal thickness. Blank: 1.",
        fold=STAGING,
        late=True,
    )
    pause: float = declared(
        DURATION,
        default=0.0,
        bounds=SCHEME_DAYS,
        credible=Credible(high=3650.0, slip="hours"),
        help="From the end of one lift to the start of the next.",
        fold=STAGING,
        late=True,
    )
    berm_width: float = _size(
        PROPS, credible=Credible(high=40.0, slip="feet"), help="On each side."
    )
    berm_height: float = _size(PROPS, credible=ANY_VALUE, help="As placed, with the first fill.")
    reinforcement: float = declared_as(as_in_a_section("reinforcement", default=0.0, fold=PROPS))
    columns: str = declared_as(
        as_in_a_section("columns", default=NO_COLUMNS, choices=(*KINDS, NO_COLUMNS))
    )
    column_spacing: float | None = declared_as(
        as_in_a_section("column_spacing", bounds=NOT_NEGATIVE, help="Blank: no columns.")
    )
    column_depth: float | None = declared_as(
        as_in_a_section("column_depth", help="Blank: to the base of the clay.", meaning="")
    )
    replace_depth: float = declared_as(
        as_in_a_section("replace_depth", default=0.0, bounds=NOT_NEGATIVE)
    )
    light_fill: float = _size(
        LIGHT,
        credible=ANY_VALUE,
        help=say("Its thickness, under {:.2g} of ordinary fill.", LENGTH.of(LEAST_COVER)),
    )

    def __post_init__(self) -> None:
        check_declared(self)
        check_whole("lifts", self.lifts, _MOST_LIFTS)
        if self.berm_width:
            check_fields(self, replace(POSITIVE, measure=LENGTH), "berm_height")

    @property
    def pauses(self) -> float:
        """All of them together (days)."""
        return (self.lifts - 1) * self.pause

    @property
    def treatment(self) -> "Plan":
        """All but the wait, which neighbours in one stretch need not share."""
        return replace(self, wait=None)

    @property
    def has_columns(self) -> bool:
        return self.columns != NO_COLUMNS and bool(self.column_spacing)
