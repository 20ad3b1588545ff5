"""An oedometer test."""

from dataclasses import dataclass, field

import numpy as np

from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.limits import check_limit

USUAL_GRAINS = 2.65  # Mg/m³, the particle density that laboratories assume
PC_METHODS = ("Casagrande", "Pacheco Silva", "strain energy")


@dataclass(frozen=True)
class Choices:
    """What the engineer has overruled. Stresses are in kPa, and cv in m²/day."""

    sigma0: float | None = None
    virgin_from: float | None = None
    virgin_to: float | None = None
    pc_method: str | None = None
    pc: float | None = None
    Cc: float | None = None
    Ce: float | None = None
    Ca: float | None = None
    cv: float | None = None
    use: bool = True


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
    notes: tuple[str, ...] = ()
    error: str = ""

    @property
    def label(self) -> str:
        depth = "" if self.depth is None else f"at {self.depth:g} m"
        return f"{self.hole} {depth}".strip() or "the test"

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
            f"increment {i + 1} has a stress of {stress[i]:g} kPa and a void ratio of {e[i]:g}; "
            "expected 0 to 1e6 kPa, and a void ratio above 0 and under 100"
        )
    if e0 is None or not 0 < e0 <= 100:
        raise InputError(f"e0 is {'missing' if e0 is None else e0}; expected a void ratio above 0")
    return Specimen(hole, depth, stress, (e0 - e) / (1 + e0), e0=e0, **more)  # type: ignore[arg-type]
