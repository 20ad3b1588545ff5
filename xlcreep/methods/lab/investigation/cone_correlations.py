"""Published correlations for a cone. Stresses are in kPa, and the friction ratio Rf = fs/qt in %.

qn = qt − σv0 is the net resistance.
"""

import numpy as np

from xlcreep.model.arrays import Flags, Floats, Values

_ATMOSPHERE = 100.0  # kPa
CONE_FACTOR, _CONE_YIELD = 14, 0.33
# Robertson and Wride's (1998) limit on the correction for depth. Without it, soft clay near the
# surface plots as sand.
_MOST_CORRECTION = 1.7
_ROUNDS = 8  # of Ic and its exponent, which agree to three figures by then
_LEAST_RATIO, _MOST_RATIO = 0.1, 20.0  # %: the charts end about here
_DAY = 86_400.0  # s


def behaviour_index(net: Floats, friction: Floats, effective: Floats) -> Floats:
    """Ic = √[(3.47 − log Qtn)² + (1.22 + log Fr)²] (Robertson 2009). Over 2.6 is clay or silt.

    Qtn = (qn/pa)·(pa/σ′0)^n, with n = 0.381·Ic + 0.05·σ′0/pa − 0.15, at most 1. Fr = fs/qn, in %.
    """
    by_friction = 1.22 + np.log10(np.clip(100 * friction / net, _LEAST_RATIO, _MOST_RATIO))
    exponent = np.ones_like(net)
    for _ in range(_ROUNDS):
        correction = np.minimum((_ATMOSPHERE / effective) ** exponent, _MOST_CORRECTION)
        index = np.hypot(3.47 - np.log10(net / _ATMOSPHERE * correction), by_friction)
        exponent = np.minimum(0.381 * index + 0.05 * effective / _ATMOSPHERE - 0.15, 1)
    return np.asarray(index)


def _under_the_curve(qt: Floats, ratio: Floats, size: float, least: float, power: float) -> Flags:
    """Lengkeek's (2024) boundaries on Robertson's (2010) chart: qt/pa = a·(Rf − Rf,min)^b."""
    return np.asarray(qt / _ATMOSPHERE <= size * np.maximum(ratio - least, 0) ** power)


def is_peat(qt: Floats, ratio: Floats) -> Flags:
    return _under_the_curve(qt, ratio, 16.7, 5.1, 0.25)


def is_organic_clay(qt: Floats, ratio: Floats) -> Flags:
    """Or peat."""
    return _under_the_curve(qt, ratio, 10.3, 2.7, 0.15)


def unit_weight(qt: Floats, ratio: Floats) -> Floats:
    """γ = 19 − 4.12·log(5 MPa/qt)/log(30/Rf), in kN/m³ (Lengkeek et al. 2018)."""
    ratio = np.clip(ratio, _LEAST_RATIO, _MOST_RATIO)
    return np.asarray(19 - 4.12 * np.log10(5000 / qt) / np.log10(30 / ratio))


def permeability(index: float) -> float:
    """In m/day. In m/s, log k = 0.952 − 3.04·Ic, or past 3.27 −4.52 − 1.37·Ic (Robertson 2010)."""
    return _DAY * 10 ** (0.952 - 3.04 * index if index <= 3.27 else -4.52 - 1.37 * index)


def sand_modulus(qt: Floats) -> Floats:
    """M = 4·qt, past 10 MPa 2·qt + 20 MPa, and at most 120 MPa (Lunne and Christoffersen 1983)."""
    return np.minimum(np.minimum(4 * qt, 2 * qt + 20_000), 120_000)


def strength_by_cone(net: Values) -> Values:
    """su = qn/14."""
    return net / CONE_FACTOR


def yield_power(qt: Floats, ratio: Floats, index: Floats) -> Floats:
    """m′ = 1 − 0.28/[1 + (Ic/2.65)^25], and 0.9 in organic clay (Mayne 2017). 1 with no sleeve."""
    by_index = np.nan_to_num(1 - 0.28 / (1 + (index / 2.65) ** 25), nan=1.0)
    return np.where(is_organic_clay(qt, ratio), np.minimum(by_index, 0.9), by_index)


def pc_by_cone(net: Values, power: Values = 1.0) -> Floats:
    """pc = 0.33·qn^m′ (Kulhawy and Mayne 1990, Mayne 2017), in which m′ is 1 for intact clay."""
    return np.asarray(_CONE_YIELD * np.maximum(net, 0) ** power)
