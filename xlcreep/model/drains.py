"""A grid of vertical drains."""

import math
from dataclasses import dataclass

from xlcreep.model.errors import POSITIVE, InputError, check_choice, check_fields
from xlcreep.model.limits import COORDINATE, DAYS

_CELL_RADIUS = {
    "triangular": math.sqrt(math.sqrt(3) / (2 * math.pi)),
    "square": 1 / math.sqrt(math.pi),
}
PATTERNS = tuple(_CELL_RADIUS)
# m: the last digit of a conversion from feet must not move a point off the drains.
_ON_THE_EDGE = 1e-6


@dataclass(frozen=True, kw_only=True)
class Drains:
    """Vertical drains (m, days). `capacity` is in m³/day; None means no well resistance.

    `smear_ratio` is kh/ks. With no `depth` the drains reach the base of the profile. They lie
    between `x_from` and `x_to`, by default everywhere.
    """

    spacing: float
    radius: float
    pattern: str = "triangular"
    smear_radius: float | None = None
    smear_ratio: float = 1.0
    depth: float | None = None
    capacity: float | None = None
    start: float = 0.0
    x_from: float | None = None
    x_to: float | None = None

    def __post_init__(self) -> None:
        check_fields(self, POSITIVE, "spacing", "radius", "smear_ratio")
        check_fields(self, POSITIVE, "smear_radius", "depth", "capacity", optional=True)
        check_fields(self, DAYS, "start")
        check_fields(self, COORDINATE, "x_from", "x_to", optional=True)
        if self.x_from is not None and self.x_to is not None and self.x_to <= self.x_from:
            raise InputError(
                f"x_to is {self.x_to:g}; expected more than drain_from ({self.x_from:g} m)", "x_to"
            )
        check_choice("pattern", self.pattern, PATTERNS)
        cell = cell_radius(self.spacing, self.pattern)
        within = f"the radius of the soil cell round a drain ({cell:.3g} m)"
        if self.radius * 1.05 >= cell:
            raise InputError(f"radius is {self.radius:g} m; expected well under {within}", "radius")
        if self.smear_radius is None:
            if self.smear_ratio != 1:
                raise InputError(
                    f"smear_radius is missing; smear_ratio ({self.smear_ratio:g}) needs it",
                    "smear_radius",
                )
        elif not self.radius <= self.smear_radius <= cell:
            raise InputError(
                f"smear_radius is {self.smear_radius:g} m; expected between the drain's radius "
                f"({self.radius:.3g} m) and {within}",
                "smear_radius",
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
