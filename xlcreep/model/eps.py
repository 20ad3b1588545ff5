"""An embankment that is preloaded and then lightened with EPS, and the ground under it."""

import math
from dataclasses import dataclass, replace
from typing import Any

from xlcreep.model.errors import (
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    Bounds,
    InputError,
    check_fields,
)
from xlcreep.model.fields import REQUIRED, check_declared, declared, declared_as
from xlcreep.model.profile import WATER_TABLE
from xlcreep.model.soil import E0, GAMMA, THICKNESS
from xlcreep.words.measures import LENGTH, MOVEMENT, NUMBER, PER_MILLE, TEXT, UNIT_WEIGHT, YEARS
from xlcreep.words.phrases import Quoted, say

CREEP_INDEX = Bounds(0, 1, hint="a change of void ratio, not a percentage")
_SPREAD = "the spread of load, and water"  # a fold


def _of_the_law(symbol: str, **about: Any) -> Any:
    return declared(default=REQUIRED, label=symbol, fold="a typed creep law", **about)


@dataclass(frozen=True)
class CreepLaw:
    """Ca = a + b·exp(−c·OCR)."""

    a: float = _of_the_law(
        "a", help="Ca = a + b·exp(−c·OCR). Leave all three blank to fit the tests."
    )
    b: float = _of_the_law("b", meaning="Of that law")
    c: float = _of_the_law(
        "c",
        bounds=Bounds(0, hint="the minus sign is already in exp(−c·OCR)"),
        meaning="Of that law",
    )

    def __post_init__(self) -> None:
        check_declared(self)
        at_one = self.a + self.b * math.exp(-self.c)
        if at_one > CREEP_INDEX.high:
            raise InputError(
                f"a, b and c give Ca = {at_one:.3g} at OCR = 1", "b", expected=CREEP_INDEX.words
            )


@dataclass(frozen=True, kw_only=True)
class Sublayer:
    """`depth` is that of its middle, and `influence` the share of the load that reaches it."""

    thickness: float = declared_as(
        replace(THICKNESS, bounds=POSITIVE, help=say("Hi, {}", LENGTH.between(2, 4)))
    )
    depth: float | None = declared(
        LENGTH, "z mid_depth", bounds=POSITIVE, help="mid-depth; blank: stacked"
    )
    gamma: float = declared_as(
        replace(GAMMA, default=REQUIRED, help="γi", meaning="Total unit weight")
    )
    e0: float = declared_as(replace(E0, default=REQUIRED, help="", meaning="Initial void ratio"))
    influence: float | None = declared(
        NUMBER,
        "α I influence_factor",
        bounds=FRACTION,
        least=0.0101,
        help="α; blank: Osterberg",
        meaning="The share α of the load that reaches it. Default: Osterberg's",
    )
    origin: str = "sublayer"

    def __post_init__(self) -> None:
        check_declared(self)


@dataclass(frozen=True, kw_only=True)
class Embankment:
    """Lengths in m, weights in kN/m³, times in days. `side_slope` is run over rise.

    With no `water_table` the ground counts at its total weight, as in Zhou et al.
    """

    height: float = declared(
        LENGTH, "H", default=REQUIRED, bounds=POSITIVE, help="H, the pavement included."
    )
    fill_weight: float = declared(
        UNIT_WEIGHT,
        "γ gamma_fill",
        default=REQUIRED,
        bounds=POSITIVE,
        help="γ.",
        meaning="Unit weight γ of the fill",
    )
    pavement: float = declared(
        LENGTH,
        "hs pavement_thickness",
        default=0.0,
        bounds=NOT_NEGATIVE,
        help="hs.",
        meaning="Its thickness hs",
    )
    pavement_weight: float = declared(
        UNIT_WEIGHT,
        "γs gamma_pavement",
        default=23.0,
        bounds=POSITIVE,
        help="γs.",
        meaning="Its unit weight γs",
    )
    eps_weight: float = declared(
        UNIT_WEIGHT,
        "γE gamma_eps",
        default=0.2,
        bounds=POSITIVE,
        label="EPS weight",
        help="γE.",
        meaning="Unit weight γE of the EPS",
    )
    crest_width: float | None = declared(
        LENGTH,
        bounds=NOT_NEGATIVE,
        help="For Osterberg's influence, where it is not typed.",
        fold=_SPREAD,
    )
    side_slope: float | None = declared(bounds=NOT_NEGATIVE, help="Run over rise.", fold=_SPREAD)
    water_table: float | None = declared_as(
        replace(WATER_TABLE, help="Blank: total weight throughout, as in the paper.", fold=_SPREAD)
    )
    preload: float = declared(
        YEARS,
        default=REQUIRED,
        bounds=POSITIVE,
        help="t1.",
        meaning="The time t1 under the whole fill",
    )
    service: float = declared(
        YEARS, default=REQUIRED, bounds=POSITIVE, help="Δt.", meaning="The length of service Δt"
    )
    degree: float | None = declared(
        NUMBER,
        "U",
        bounds=FRACTION,
        least=0.0101,
        help="Of consolidation after the preload, as a fraction; sets μ.",
    )
    grade_limit: float = declared(
        PER_MILLE,
        default=0.004,
        bounds=Bounds(0, 0.1, hint="a fraction: 0.004 for 4‰"),
        least=2e-4,
        help="Allowed change of grade between sections.",
    )

    def __post_init__(self) -> None:
        check_declared(self)
        check_fields(self, Bounds(0, self.height, hint="the height", measure=LENGTH), "pavement")
        lighter = Bounds(0, self.fill_weight, True, True, "not kg/m³", UNIT_WEIGHT)
        check_fields(self, lighter, "eps_weight")

    @property
    def room(self) -> float:
        """The thickness of fill that EPS can replace."""
        return self.height - self.pavement

    def check_eps(self, eps: float) -> None:
        if NOT_NEGATIVE.check("eps", eps) > self.room + 1e-9:
            raise InputError(
                say("{}, thicker than the fill", Quoted("eps", LENGTH.of(eps))),
                "eps",
                expected=say("at most {}, the height less the pavement", LENGTH.of(self.room)),
            )


@dataclass(frozen=True, kw_only=True)
class ApproachSection:
    """A place on the approach: with EPS, with a limit that sets it, or of known settlement."""

    name: str = declared(TEXT, "section", default="", meaning="Any text")
    chainage: float = declared(
        LENGTH, "distance station", default=REQUIRED, meaning="Its distance along the approach"
    )
    height: float | None = declared(
        LENGTH, "H", bounds=POSITIVE, help="blank: as above", meaning="Default: the embankment's"
    )
    eps: float | None = declared(
        LENGTH, "Δh", bounds=NOT_NEGATIVE, help="give Δh,", meaning="Its thickness of EPS"
    )
    limit: float | None = declared(
        MOVEMENT, bounds=POSITIVE, help="or a limit,", meaning="Or the limit that sets that"
    )
    settlement: float | None = declared(MOVEMENT, bounds=NOT_NEGATIVE, help="or a known settlement")
    origin: str = "section"

    def __post_init__(self) -> None:
        check_declared(self)
        if sum(x is not None for x in (self.eps, self.limit, self.settlement)) != 1:
            raise InputError("expected exactly one of eps, limit and settlement", "eps")
