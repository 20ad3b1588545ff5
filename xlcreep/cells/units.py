"""Units as people write them, converted to m, kPa, kN/m³ and days."""

import re
import unicodedata
from difflib import get_close_matches
from functools import lru_cache

from xlcreep.words.units import FOOT, PCF, POUND, PSF, TONNE, YARD

YEAR = 365.0
POWER_OF_TEN = r"10\^?\(?[-−–]\d+\)?|10\^\(?\+?\d+\)?|1?[eE][-−+]?\d+"
_SCALED = (
    re.compile(
        rf"(?P<times>[x×*·])?\s*(?:1\s*[x×*]\s*)?(?P<power>{POWER_OF_TEN})[\s·*×]*(?P<unit>.*)"
    ),
    re.compile(rf"(?P<unit>.+?)[\s,]*(?P<times>[x×*·\s])\s*(?P<power>{POWER_OF_TEN})"),
)
_DATUM = re.compile(r"\s*(?:bgl|bsl|bsb|a?od|rl|pd|cd|ahd|nap|a?msl|asl|navd|datum)\.?$")


def _spellings(*groups: tuple[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in groups for name in names.split()}


def _per(top: dict[str, float], bottom: dict[str, float]) -> dict[str, float]:
    return {f"{a}/{b}": x / y for a, x in top.items() for b, y in bottom.items()}


def _power(exponent: int) -> dict[str, float]:
    return {
        f"{name}{exponent}": _LENGTH[name] ** exponent for name in ("m", "cm", "mm", "ft", "in")
    }


_LENGTH = _spellings(
    ("m metre metres meter meters", 1.0),
    ("cm", 0.01),
    ("mm", 0.001),
    ("ft foot feet", FOOT),
    ("in inch inches", FOOT / 12),
)
_TIME = _spellings(
    ("day days d", 1.0),
    ("s sec second seconds", 1 / 86400),
    ("min mins minute minutes", 1 / 1440),
    ("h hr hrs hour hours", 1 / 24),
    ("week weeks wk wks", 7.0),
    ("month months mo mth mths", YEAR / 12),
    ("yr year years yrs y a", YEAR),
)
_FORCE = {"kn": 1.0, "mn": 1e3, "n": 1e-3, "lb": POUND, "lbf": POUND, "kip": 1e3 * POUND}
_TONNES = _spellings(("t tf tonne tonnes mg", TONNE), ("kg kgf", TONNE / 1e3), ("g", TONNE / 1e6))
_METRIC_AREA = {"m2": 1.0, "cm2": 1e-4}
_WEIGHT = _per(_FORCE, _power(3)) | _per(_TONNES, {"m3": 1.0, "cm3": 1e-6, "cc": 1e-6})
_WEIGHT["pcf"] = PCF
_PRESSURE = {"kpa": 1.0, "mpa": 1e3, "pa": 1e-3, "bar": 100.0}
_PRESSURE |= {"psf": PSF, "ksf": 1e3 * PSF, "tsf": 2e3 * PSF, "psi": 144 * PSF}

# For each kind of quantity: the factors, and the units that a message offers.
_KINDS: dict[str, tuple[dict[str, float], str]] = {
    "length": (_LENGTH, "m, cm, mm, ft or in"),
    "time": (_TIME, "days, hours, minutes, weeks, months or years"),
    "level": (_LENGTH, "m, cm, mm, ft or in"),
    "stress": (
        _PRESSURE | _per(_FORCE, _power(2)) | _per(_TONNES, _METRIC_AREA),
        "kPa, MPa, t/m², psf, ksf or tsf",
    ),
    "weight": (_WEIGHT, "kN/m³, Mg/m³ or pcf"),
    "density": ({unit: x / TONNE for unit, x in _WEIGHT.items()}, "Mg/m³, kg/m³ or pcf"),
    "velocity": (_per(_LENGTH, _TIME), "m/day, m/s, cm/s, m/yr or ft/day"),
    "diffusivity": (_per(_power(2), _TIME), "m²/day, m²/yr, m²/s, cm²/s or ft²/day"),
    "discharge": (_per(_power(3) | {"l": 1e-3}, _TIME), "m³/day, m³/yr, m³/s or cm³/s"),
    "compressibility": (
        _per({"1": 1.0}, _PRESSURE) | _per(_power(2), _FORCE) | _per(_METRIC_AREA, _TONNES),
        "1/kPa, 1/MPa, m²/MN or ft²/kip",
    ),
    "angle": (_spellings(("° deg degree degrees", 1.0)), "degrees"),
    "ratio": ({"%": 0.01, "percent": 0.01, "‰": 0.001, "fraction": 1.0}, "no unit, or %"),
}
# Of a few inputs only. Elsewhere M2 is a name, so these do not make a text a unit.
_RARE_KINDS: dict[str, tuple[dict[str, float], str]] = {
    "strain per stress": (_KINDS["ratio"][0] | _KINDS["compressibility"][0], "1/kPa or 1/psf"),
    "area": (_power(2) | {"ha": 1e4}, "m², ha or ft²"),
    "line force": (_per(_FORCE, _LENGTH), "kN/m or lb/ft"),
    "price by length": (_per({"1": 1.0}, _LENGTH), "per m, or per ft"),
    "price by area": (_per({"1": 1.0}, _power(2) | {"ha": 1e4}), "per m², or per ft²"),
    "price of a sheet": (
        {"1/m2/kn/m": 1.0, "1/ft2/lb/ft": 1 / (FOOT * POUND)},
        "per m² per kN/m, or per ft² per lb/ft",
    ),
    "price by volume": (_per({"1": 1.0}, _power(3) | {"yd3": YARD**3}), "per m³, or per yd³"),
}
_ALL_KINDS = _KINDS | _RARE_KINDS
_NO_UNIT = frozenset({"", "-", "--", "–", "—", "1", "none", "nounit", "dimensionless", "no.", "#"})


def with_carets(text: str) -> str:
    """Mark a raised power of ten, which normalising would otherwise turn from 10³ into 103."""
    return re.sub("(?<=10)(?=[⁺⁻⁰¹²³⁴-⁹])", "^", text)


@lru_cache(maxsize=512)
def _scaled(unit: str) -> tuple[float | None, str]:
    """A unit's power of ten, and the rest of it.

    `×10⁹` gives None: it is as often said of the numbers as of the unit, which is the opposite.
    """
    text = unicodedata.normalize("NFKC", with_carets(unit)).strip("[] ")
    text = text[1:-1] if text.startswith("(") and text.endswith(")") else text
    found = _SCALED[0].fullmatch(text) or _SCALED[1].fullmatch(text)
    if not found:
        return 1.0, _tidy(unit)
    digits = re.sub(r"^10\^?|^1?[eE]|[()]", "", re.sub("[−–]", "-", found["power"]))
    unclear = abs(int(digits)) > 30 or (int(digits) > 0 and (found["times"] or "").strip())
    return None if unclear else 10.0 ** int(digits), _tidy(found["unit"])


def _tidy(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).casefold().replace("−", "-").strip("()[] ")
    text = re.sub(r"(?:^|\s+)per\s+(?!cent)|_per_", "/", text).replace("^", "")
    text = re.sub(r"(?:^|[\s·.*])([a-z]+)-([123])$", lambda m: f"/{m[1]}{m[2].strip('1')}", text)
    text = re.sub(r"\s", "", text)
    return "1" + text if text.startswith("/") else text


def unit_factor(unit: str, kind: str) -> float | None:
    """What to multiply by; None where the unit is not one of this kind.

    >>> unit_factor("MPa⁻¹", "compressibility"), round(unit_factor("cm s-1", "velocity"))
    (0.001, 864)
    """
    scale, text = _scaled(unit)
    text = _DATUM.sub("", text.replace(".", "")) if kind == "level" else text
    factor = 1.0 if text in _NO_UNIT else _ALL_KINDS[kind][0].get(text)
    return scale * factor if scale and factor else None


def conversion(typed: str, unit: str) -> float | None:
    """How many of `unit` make one of `typed`; None where they measure different things.

    >>> conversion("cm", "mm"), conversion("kPa", "m"), conversion("%", "")
    (10.0, None, 0.01)
    """
    kind = next(kind for kind in _ALL_KINDS if unit_factor(unit, kind)) if unit else "ratio"
    factor = unit_factor(typed, "level" if kind == "length" else kind)
    return factor and factor / (unit_factor(unit, kind) or 1.0)


def is_unit(text: str) -> bool:
    """Whether the text is a unit of any kind."""
    return any(_scaled(text)[1] in factors for factors, _ in _KINDS.values())


def meant_as_unit(text: str, kind: str) -> bool:
    """Whether text beside a value is a unit, or too like one to pass over as a remark."""
    words, known = text.split(), _ALL_KINDS[kind][0]
    if not 1 <= len(words) <= 2:
        return bool(words) and is_unit(text)
    first = _tidy(words[0])
    if first in known and len(words) == 2 and not is_unit(text):
        return known[first] != 1 and first not in ("a", "in")
    return is_unit(text) or bool(get_close_matches(_tidy(text), known, 1, 0.8))


def offered_units(kind: str) -> str:
    return _ALL_KINDS[kind][1]
