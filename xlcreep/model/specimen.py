"""An oedometer test."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlcreep.model.arrays import Floats
from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE, Bounds, InputError
from xlcreep.model.fields import declared
from xlcreep.model.findings import Finding
from xlcreep.model.limits import check_limit
from xlcreep.words.measures import CHOICE, FLAG, LENGTH, NUMBER, STRESS, YEARLY_DIFFUSIVITY
from xlcreep.words.phrases import Words, join, say
from xlcreep.words.quantities import Measure

USUAL_GRAINS = 2.65  # Mg/m³, the particle density that laboratories assume
PC_METHODS = ("Casagrande", "Pacheco Silva", "strain energy")
_OWN_LINE = "your own virgin line"  # a fold


def _own(measure: Measure, bounds: Bounds = POSITIVE) -> Any:
    return declared(
        measure,
        bounds=bounds,
        help="your own",
        meaning="Your own, in place of the test's",
        fold="your own values",
    )


@dataclass(frozen=True)
class Choices:
    """What the engineer has overruled. Stresses are in kPa, and cv in m²/day."""

    sigma0: float | None = declared(
        STRESS,
        bounds=POSITIVE,
        help="blank: estimated",
        meaning="The effective stress in the ground. Default: estimated",
    )
    virgin_from: float | None = declared(
        STRESS, bounds=POSITIVE, help="first point of the virgin line", fold=_OWN_LINE
    )
    virgin_to: float | None = declared(STRESS, bounds=POSITIVE, help="and its last", fold=_OWN_LINE)
    pc_method: str | None = declared(
        CHOICE,
        choices=PC_METHODS,
        help="blank: the mean",
        meaning="Which construction gives pc. Default: their mean",
        fold=_OWN_LINE,
    )
    pc: float | None = _own(STRESS)
    Cc: float | None = _own(NUMBER)
    Ce: float | None = _own(NUMBER)
    Ca: float | None = _own(NUMBER, NOT_NEGATIVE)
    cv: float | None = _own(YEARLY_DIFFUSIVITY)
    use: bool = declared(
        FLAG,
        default=True,
        help="no leaves it out of a design",
        meaning="`no` leaves it out of a design",
    )


@dataclass(frozen=True, eq=False)
class Specimen:
    """By increment: the stress and the strain at its end, its cv, and its creep strain per cycle.

    NaN is a value that the laboratory did not give. A test that cannot be read has an `error`.
    """

    hole: str
    depth: float | None
    stress: Floats = field(default_factory=lambda: np.empty(0))
    strain: Floats = field(default_factory=lambda: np.empty(0))
    cv: Floats = field(default_factory=lambda: np.empty(0))
    creep: Floats = field(default_factory=lambda: np.empty(0))
    e0: float | None = None
    gamma: float | None = None
    moisture: float | None = None  # %
    choices: Choices = field(default_factory=Choices)
    notes: tuple[Finding, ...] = ()
    error: InputError | None = None

    @property
    def label(self) -> Words:
        depth = "" if self.depth is None else say("at {}", LENGTH.of(self.depth))
        return join([self.hole, depth], " ") or "the test"

    @property
    def volume(self) -> float:
        """V = 1 + e0, which turns a strain into a change of void ratio."""
        return np.nan if self.e0 is None else 1 + self.e0

    @property
    def moisture_or_saturated(self) -> float | None:
        """In %: as measured, or else what would fill its voids."""
        return self.moisture or (self.e0 and 100 * self.e0 / USUAL_GRAINS)

    def void_ratio(self, strain: Floats) -> Floats:
        return self.volume * (1 - strain) - 1


def specimen_from(
    hole: str, depth: float | None, stress: Floats, e: Floats, e0: float | None, **more: object
) -> Specimen:
    """From void ratios. A first row at no stress is the initial state, and gives e0."""
    check_limit("increments in a test", len(stress))
    if len(stress) and stress[0] == 0:
        e0 = e0 or float(e[0])
    if (
        (stress < 0).any()
        or (e <= 0).any()
        or e.max(initial=0) > 100
        or stress.max(initial=0) > 1e6
    ):
        i = int(np.argmax((stress < 0) | (e <= 0) | (e > 100) | (stress > 1e6)))
        raise InputError(
            say(
                "increment {i} has a stress of {stress} and a void ratio of {e:g}",
                i=i + 1,
                stress=STRESS.of(stress[i]),
                e=e[i],
            ),
            expected="0 to 1e6 kPa, and a void ratio above 0 and under 100",
        )
    if e0 is None or not 0 < e0 <= 100:
        raise InputError(
            f"e0 is {'missing' if e0 is None else e0}", expected="a void ratio above 0"
        )
    return Specimen(hole, depth, stress, (e0 - e) / (1 + e0), e0=e0, **more)  # type: ignore[arg-type]
