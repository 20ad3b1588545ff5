"""All that a number may measure, each with its SI unit and its US customary one."""

from dataclasses import replace

from xlcreep.words.quantities import Measure
from xlcreep.words.units import FOOT, INCH, PCF, POUND, PSF, TONNE, YARD, Unit

_METRES, _FEET, _INCHES = Unit("m", places=3), Unit("ft", 1 / FOOT, 2), Unit("in", 1 / INCH, 2)


def _rate(kind: str, power: int, time: str) -> Measure:
    """A length, an area or a volume in a unit of time."""
    raised = ("", "²", "³")[power - 1]
    si = Unit(f"m{raised}/{time}", form="e" if time == "day" else "f")
    return Measure(kind, si, replace(si, symbol=f"ft{raised}/{time}", factor=FOOT**-power))


# Three kinds of length: of the site and its depths, over a datum, and of what the ground does.
LENGTH = Measure("length", _METRES, _FEET)
LEVEL = Measure("level", _METRES, _FEET)
MOVEMENT = Measure("length", _METRES, _INCHES)
SMALL_SIZE = replace(MOVEMENT)  # of a drain
MILLIMETRES = Measure("length", Unit("mm", places=1), replace(_INCHES, factor=1e-3 / INCH))
AREA = Measure("area", Unit("m²"), Unit("ft²", FOOT**-2))
VOLUME = Measure("volume", Unit("m³"), Unit("yd³", YARD**-3))

STRESS = Measure("stress", Unit("kPa", places=1), Unit("psf", 1 / PSF, 0))
CONE_RESISTANCE = Measure("stress", Unit("MPa"), Unit("tsf", 1e3 / (2e3 * PSF)))
LINE_FORCE = Measure("line force", Unit("kN/m", places=1), Unit("lb/ft", FOOT / POUND, 0))
UNIT_WEIGHT = Measure("weight", Unit("kN/m³"), Unit("pcf", 1 / PCF, 1))
DENSITY = Measure("density", Unit("Mg/m³"), Unit("pcf", TONNE / PCF, 1))
COMPRESSIBILITY = Measure("compressibility", Unit("1/kPa", form="e"), Unit("1/psf", PSF, form="e"))
STRAIN_PER_STRESS = replace(COMPRESSIBILITY, kind="strain per stress")

VELOCITY = _rate("velocity", 1, "day")
DIFFUSIVITY = _rate("diffusivity", 2, "day")
YEARLY_DIFFUSIVITY = _rate("diffusivity", 2, "yr")
DISCHARGE = _rate("discharge", 3, "day")

# A moment may also be typed as a date. A day's number stands under words such as "last day".
MOMENT = Measure("day", Unit("days", places=1))
DAY_NUMBER = Measure("day", Unit(places=0))
DURATION = Measure("time", Unit("days", places=1))
YEARS = Measure("time", Unit("years", places=2))
MINUTES = Measure("time", Unit("min"))
PER_DAY = Measure("rate", Unit("1/day", form="e"))

NUMBER = Measure("ratio")
SIDE_SLOPE = Measure("ratio")  # horizontal to 1 vertical, which may also be typed as an angle
PERCENT = Measure("ratio", Unit("%"))
PER_MILLE = Measure("ratio", Unit("‰"))
SHARE = Measure("ratio", Unit(places=0, form="%"))  # held as a fraction
ANGLE = Measure("angle", Unit("°"))

# The coefficients of a drain's cell, of the hyperbola and of Taylor's line.
PER_AREA = Measure("coefficient", Unit("1/m²"), Unit("1/ft²", FOOT**2))
PER_MOVEMENT = Measure("coefficient", Unit("1/m"), Unit("1/in", INCH))
DAYS_PER_MOVEMENT = Measure("coefficient", Unit("days/m"), Unit("days/in", INCH))
MOVEMENT_PER_ROOT_DAY = Measure("coefficient", Unit("m/√day"), Unit("in/√day", 1 / INCH))

PRICE_BY_LENGTH = Measure("price by length", Unit("per m"), Unit("per ft", FOOT))
PRICE_BY_AREA = Measure("price by area", Unit("per m²"), Unit("per ft²", FOOT**2))
PRICE_OF_A_SHEET = Measure(
    "price of a sheet", Unit("per m² per kN/m"), Unit("per ft² per lb/ft", FOOT * POUND)
)
PRICE_BY_VOLUME = Measure("price by volume", Unit("per m³"), Unit("per yd³", YARD**3))

# Inputs that are no numbers.
TEXT, FLAG, CHOICE, DATE = map(Measure, ("text", "flag", "choice", "date"))
CHAINAGE = replace(LENGTH, kind="text")  # it may be a name


def per(amount: Measure, extent: Measure) -> Measure:
    """An amount for each unit of an extent, as fill for each metre of a road.

    >>> print(per(VOLUME, LENGTH).of(2.508).written("us", ".3g"))
    1 yd³ per ft
    """

    def unit(top: Unit, bottom: Unit) -> Unit:
        return Unit(f"{top.symbol} per {bottom.symbol}".strip(), top.factor / bottom.factor)

    return Measure("ratio", unit(amount.si, extent.si), unit(amount.unit("us"), extent.unit("us")))
