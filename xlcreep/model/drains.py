"""A grid of vertical drains."""

import math
from dataclasses import dataclass
from typing import Any

from xlcreep.model.errors import POSITIVE, InputError, refusal
from xlcreep.model.fields import ANY_VALUE, LAYERED, REQUIRED, Credible, check_declared, declared
from xlcreep.model.limits import COORDINATE, DAYS
from xlcreep.words.measures import CHOICE, DISCHARGE, LENGTH, MOMENT, NUMBER, SMALL_SIZE
from xlcreep.words.phrases import Quoted, say
from xlcreep.words.quantities import Measure

_CELL_RADIUS = {
    "triangular": math.sqrt(math.sqrt(3) / (2 * math.pi)),
    "square": 1 / math.sqrt(math.pi),
}
PATTERNS = tuple(_CELL_RADIUS)
# m: the last digit of a conversion from feet must not move a point off the drains.
_ON_THE_EDGE = 1e-6


CREDIBLE_SPACING = Credible(low=0.5)  # m: no rig sets them closer
MORE_ON_DRAINS = "more on the drains and vacuum"  # a fold


def _option(name: str, measure: Measure, aliases: str = "", **about: Any) -> Any:
    about.setdefault("only_in", LAYERED)
    return declared(measure, aliases, name=name, **about)


@dataclass(frozen=True, kw_only=True)
class Drains:
    """A grid of vertical drains (m, days, m³/day)."""

    pattern: str = _option(
        "drain_pattern",
        CHOICE,
        "pattern",
        default="triangular",
        choices=PATTERNS,
        synonyms=(("triangle", "triangular"),),
        help="none turns the drains off.",
        meaning="Of the grid. `none` turns the drains off",
    )
    spacing: float = _option(
        "drain_spacing",
        LENGTH,
        "spacing",
        default=REQUIRED,
        bounds=POSITIVE,
        credible=CREDIBLE_SPACING,
        help="Centre to centre.",
        only_in=("layered",),
    )
    radius: float = _option(
        "drain_radius",
        SMALL_SIZE,
        "rw",
        default=REQUIRED,
        bounds=POSITIVE,
        credible=Credible(high=0.6, slip="cm"),
        help="Of a round drain, in place of a band's size.",
        fold=MORE_ON_DRAINS,
    )
    smear_radius: float | None = _option(
        "smear_radius",
        SMALL_SIZE,
        "rs",
        bounds=POSITIVE,
        credible=ANY_VALUE,
        help="Blank: no smear.",
        meaning="Of the smeared zone. Default: no smear",
    )
    smear_ratio: float = _option(
        "smear_ratio",
        NUMBER,
        "kh/ks",
        default=1.0,
        bounds=POSITIVE,
        credible=Credible(low=1.0, slip="ks/kh"),
        help="kh/ks.",
    )
    depth: float | None = _option(
        "drain_depth",
        LENGTH,
        "drain_length",
        bounds=POSITIVE,
        credible=ANY_VALUE,
        help="Blank: to the base.",
        meaning="Default: to the base of the layers",
        only_in=("layered",),
    )
    capacity: float | None = _option(
        "drain_capacity",
        DISCHARGE,
        "qw",
        bounds=POSITIVE,
        credible=ANY_VALUE,
        help="Blank: no well resistance.",
        meaning="Default: unlimited, with no well resistance",
        fold=MORE_ON_DRAINS,
    )
    start: float = _option(
        "drain_start",
        MOMENT,
        default=0.0,
        bounds=DAYS,
        credible=ANY_VALUE,
        help="When the drains are installed.",
    )
    x_from: float | None = _option(
        "drain_from",
        LENGTH,
        bounds=COORDINATE,
        credible=ANY_VALUE,
        label="Drains from x",
        help="The x at which the drains begin. Blank: everywhere.",
        fold=MORE_ON_DRAINS,
    )
    x_to: float | None = _option(
        "drain_to",
        LENGTH,
        bounds=COORDINATE,
        credible=ANY_VALUE,
        label="Drains to x",
        help="And end.",
        meaning="The x at which they end",
        fold=MORE_ON_DRAINS,
    )

    def __post_init__(self) -> None:
        check_declared(self)
        if self.x_from is not None and self.x_to is not None and self.x_to <= self.x_from:
            raise refusal(
                "x_to",
                self.x_to,
                say("more than {}", Quoted("drain_from", LENGTH.of(self.x_from), "aside")),
            )

        cell = cell_radius(self.spacing, self.pattern)
        within = say("the radius of the soil cell round a drain ({:.3g})", SMALL_SIZE.of(cell))
        if self.radius * 1.05 >= cell:
            raise refusal("radius", SMALL_SIZE.of(self.radius), say("well under {}", within))
        if self.smear_radius is None:
            if self.smear_ratio != 1:
                raise InputError(
                    say(
                        "smear_radius is missing; {} needs it",
                        Quoted("smear_ratio", self.smear_ratio, "aside"),
                    ),
                    "smear_radius",
                )
        elif not self.radius <= self.smear_radius <= cell:
            raise refusal(
                "smear_radius",
                SMALL_SIZE.of(self.smear_radius),
                say(
                    "between the drain's radius ({:.3g}) and {}",
                    SMALL_SIZE.of(self.radius),
                    within,
                ),
            )


def drained_span(drains: Drains) -> tuple[float, float]:
    """The first and the last x that have drains; infinite where they do not end."""
    first = -math.inf if drains.x_from is None else drains.x_from
    return first, math.inf if drains.x_to is None else drains.x_to


def among(drains: Drains, x: float) -> bool:
    first, last = drained_span(drains)
    return first - _ON_THE_EDGE <= x <= last + _ON_THE_EDGE


def cell_radius(spacing: float, pattern: str) -> float:
    """Radius re of the cylinder of soil with the same area as one drain's share of the grid.

    >>> round(cell_radius(1.0, "triangular"), 3), round(cell_radius(1.0, "square"), 3)
    (0.525, 0.564)
    """
    return spacing * _CELL_RADIUS[pattern]


def band_radius(width: float, thickness: float) -> float:
    """Radius of the round drain with a band's perimeter: rw = (width + thickness)/π.

    >>> round(band_radius(0.100, 0.004), 4)
    0.0331
    """
    return (width + thickness) / math.pi
