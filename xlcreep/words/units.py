"""The units in which a value is shown, and the sizes of the US customary ones."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Units: TypeAlias = Literal["si", "us"]

FOOT = 0.3048  # m
INCH, YARD = FOOT / 12, 3 * FOOT
POUND = 4.4482216152605e-3  # kN
PSF = POUND / FOOT**2  # kPa
PCF = POUND / FOOT**3  # kN/m³
TONNE = 9.81  # kN, so that water of 1 Mg/m³ weighs the usual γw


@dataclass(frozen=True)
class Unit:
    """A unit's symbol, and the `factor` by which an SI value is multiplied to be shown in it.

    `places` are the decimals that a result shows in a table; with None they follow its size.
    `form` is f for fixed, e for scientific, or % for a percentage.
    """

    symbol: str = ""
    factor: float = 1.0
    places: int | None = None
    form: Literal["f", "e", "%"] = "f"

    def after(self, number: str) -> str:
        """The number with this unit."""
        return (
            number + self.symbol
            if self.symbol in ("", "%", "‰", "°")
            else f"{number} {self.symbol}"
        )


NO_UNIT = Unit()
