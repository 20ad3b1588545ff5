"""Published correlations, and the typical values that serve when nothing was measured."""

import math
from typing import NamedTuple

import numpy as np

from xlcreep.methods.lab.investigation.soils import Soil
from xlcreep.model.arrays import Values
from xlcreep.model.profile import GAMMA_W
from xlcreep.model.soil import SU_EXPONENT, SU_RATIO

_DECILES_APART = 2.563  # standard deviations, from the 10% point to the 90%
PEAT_MOISTURE = 200.0  # %
_MINERAL, _FIBRE = 2.68, 1.5  # Mg/m³
_TURNS_TO_FIBRE = (100, 600)  # % of moisture
LIGHTEST = GAMMA_W + 0.3  # kN/m³: a specimen under this had lost water, and its soil would float
DRIEST_PEAT = 100.0  # %: a drier sample is of a band of clay, or dried in its bag
# % of moisture. Under the first of a pair, that soil is not saturated or is not that soil, and the
# second stands in.
_TOO_DRY = {"peat": (DRIEST_PEAT, 500.0), "soft soil": (20.0, 30.0), "stiff clay": (8.0, 27.0)}


class Deciles(NamedTuple):
    low: float
    median: float
    high: float

    @property
    def spread(self) -> float:
        return math.log(self.high / self.low) / _DECILES_APART


class UsualRatios(NamedTuple):
    """Cc over 0.01·w, Ce and Ca over Cc, and cv in m²/yr."""

    Cc: Deciles
    Ce: Deciles
    Ca: Deciles
    cv: Deciles


# Of 317 oedometer tests lodged with the British Geological Survey, by the moisture (%) under which
# they lie. Only 52 give Ca.
_BRITISH_TESTS = {
    40.0: ((0.3, 0.5, 0.77), (0.08, 0.17, 0.31), (0.016, 0.025, 0.065), (0.9, 3.6, 39)),
    PEAT_MOISTURE: ((0.46, 0.73, 0.92), (0.07, 0.13, 0.21), (0.039, 0.047, 0.071), (0.3, 0.7, 4.5)),
    math.inf: ((0.51, 1.32, 1.65), (0.11, 0.16, 0.22), (0.046, 0.061, 0.085), (0.1, 1.9, 5.7)),
}


def usual_at(moisture: float) -> UsualRatios:
    return next(
        UsualRatios(*(Deciles(*x) for x in row))
        for top, row in _BRITISH_TESTS.items()
        if moisture < top
    )


class Typical(NamedTuple):
    """Our own cautious choices, and no data: the moisture in %, and POP in kPa."""

    moisture: float
    POP: float


_TYPICAL = {
    Soil("peat"): Typical(500, 10),
    Soil("soft soil", "very soft"): Typical(70, 8),
    Soil("soft soil"): Typical(50, 15),
    Soil("soft soil", "firm"): Typical(45, 30),
    Soil("stiff clay"): Typical(27, 75),
    Soil("stiff clay", "stiff"): Typical(23, 200),
    Soil("stiff clay", "very stiff"): Typical(20, 400),
}
# 1/kPa, by density. One of no stated density is taken as nearly loose.
GRANULAR_MV = {"loose": 1e-4, "": 7e-5, "medium dense": 4e-5, "dense": 2e-5}
GRANULAR_WEIGHT = 19.0  # kN/m³


def typical(soil: Soil) -> Typical:
    return _TYPICAL.get(soil) or _TYPICAL[Soil(soil.kind)]


def saturated_void_ratio(moisture: float) -> float:
    """e = w·Gs, with a mineral's Gs even in peat, as laboratories take it for the Cc beside it.

    >>> round(saturated_void_ratio(50), 2)
    1.34
    """
    return moisture / 100 * _MINERAL


def saturated_weight(moisture: float) -> float:
    """γ = γw·(Gs + e)/(1 + e), in kN/m³. Gs falls to that of plant fibre as a soil gets peatier."""
    fibre = float(np.interp(math.log(moisture), np.log(_TURNS_TO_FIBRE), (0, 1)))
    grains = _MINERAL + fibre * (_FIBRE - _MINERAL)
    e = moisture / 100 * grains
    return GAMMA_W * (grains + e) / (1 + e)


def moisture_at(e0: float) -> float:
    """In %, when saturated."""
    return 100 * e0 / _MINERAL


def mineral_weight(e0: float) -> float:
    """The most that a soil of this void ratio weighs: saturated, and with no fibre."""
    return GAMMA_W * (_MINERAL + e0) / (1 + e0)


_MOISTURES = np.geomspace(600, 10, 200)
_WEIGHTS = [saturated_weight(x) for x in _MOISTURES]


def moisture_by_weight(gamma: float) -> float:
    """`saturated_weight` turned round."""
    return float(np.interp(gamma, _WEIGHTS, _MOISTURES))


def credible_moisture(soil: Soil, moisture: float) -> float:
    driest, usual = _TOO_DRY[soil.kind]
    return moisture if moisture >= driest else usual


def index_by_moisture(moisture: float) -> float:
    """Cc = 0.01·w (Koppula 1981), times what British tests of that moisture give."""
    return 0.01 * moisture * usual_at(moisture).Cc.median


def index_by_liquid_limit(limit: float) -> float:
    """Cc = 0.009·(wL − 10) (Terzaghi and Peck 1967)."""
    return 0.009 * (limit - 10)


def pc_by_strength(su: Values, stress: Values) -> Values:
    """pc = σ′0·[su/(S·σ′0)]^(1/m), which is Ladd's (1991) formula turned round.

    It runs away where σ′0 is small, so it is held to su/0.22 (Mesri 1975).
    """
    return np.minimum(stress * (su / (SU_RATIO * stress)) ** (1 / SU_EXPONENT), su / SU_RATIO)
