"""An embankment that is preloaded and then lightened with EPS, and the ground under it."""

import math
from dataclasses import dataclass

from xlcreep.model.errors import (
    ANY,
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    Bounds,
    InputError,
    check_fields,
)

CREEP_INDEX = Bounds(0, 1, hint="a change of void ratio, not a percentage")


@dataclass(frozen=True)
class CreepLaw:
    """Ca = a + b·exp(−c·OCR)."""

    a: float
    b: float
    c: float

    def __post_init__(self) -> None:
        check_fields(self, ANY, "a", "b")
        check_fields(self, Bounds(0, hint="the minus sign is already in exp(−c·OCR)"), "c")
        at_one = self.a + self.b * math.exp(-self.c)
        if at_one > CREEP_INDEX.high:
            raise InputError(
                f"a, b and c give Ca = {at_one:.3g} at OCR = 1; expected {CREEP_INDEX}", "b"
            )


@dataclass(frozen=True, kw_only=True)
class Sublayer:
    """`depth` is that of its middle, and `influence` the share of the load that reaches it."""

    thickness: float
    gamma: float
    e0: float
    depth: float | None = None
    influence: float | None = None
    origin: str = "sublayer"

    def __post_init__(self) -> None:
        check_fields(self, POSITIVE, "thickness", "gamma", "e0")
        check_fields(self, POSITIVE, "depth", optional=True)
        check_fields(self, FRACTION, "influence", optional=True)


@dataclass(frozen=True, kw_only=True)
class Embankment:
    """Lengths in m, weights in kN/m³, times in days. `side_slope` is run over rise.

    With no `water_table` the ground counts at its total weight, as in Zhou et al.
    """

    height: float
    fill_weight: float
    preload: float
    service: float
    pavement: float = 0.0
    pavement_weight: float = 23.0
    eps_weight: float = 0.2
    water_table: float | None = None
    crest_width: float | None = None
    side_slope: float | None = None
    degree: float | None = None
    grade_limit: float = 0.004

    def __post_init__(self) -> None:
        check_fields(
            self, POSITIVE, "height", "fill_weight", "preload", "service", "pavement_weight"
        )
        check_fields(self, Bounds(0, self.height, hint="the height"), "pavement")
        check_fields(
            self, Bounds(0, self.fill_weight, True, True, "kN/m³, not kg/m³"), "eps_weight"
        )
        check_fields(self, ANY, "water_table", optional=True)
        check_fields(self, NOT_NEGATIVE, "crest_width", "side_slope", optional=True)
        check_fields(self, FRACTION, "degree", optional=True)
        check_fields(self, Bounds(0, 0.1, hint="a fraction: 0.004 for 4‰"), "grade_limit")

    @property
    def room(self) -> float:
        """The thickness of fill that EPS can replace."""
        return self.height - self.pavement

    def check_eps(self, eps: float) -> None:
        if NOT_NEGATIVE.check("eps", eps) > self.room + 1e-9:
            raise InputError(
                f"eps is {eps:g} m, thicker than the fill; expected at most {self.room:g} m, the "
                "height less the pavement",
                "eps",
            )


@dataclass(frozen=True, kw_only=True)
class ApproachSection:
    """A place on the approach: with EPS, with a limit that sets it, or of known settlement."""

    chainage: float
    name: str = ""
    height: float | None = None
    eps: float | None = None
    limit: float | None = None
    settlement: float | None = None
    origin: str = "section"

    def __post_init__(self) -> None:
        check_fields(self, ANY, "chainage")
        check_fields(self, POSITIVE, "height", "limit", optional=True)
        check_fields(self, NOT_NEGATIVE, "eps", "settlement", optional=True)
        if sum(x is not None for x in (self.eps, self.limit, self.settlement)) != 1:
            raise InputError("expected exactly one of eps, limit and settlement", "eps")
