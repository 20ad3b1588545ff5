"""The steps of Yin and Feng's calculation for one sublayer (kPa, days, log to base 10)."""

import numpy as np

from xlcreep.compiled.functions import power
from xlcreep.compiled.marks import compiled
from xlcreep.model.arrays import Floats, Values

# An equivalent time this long gives no creep that a double can hold beside a settlement.
LONGEST_TIME = 1e99


def final_strain(
    stress1: Values, stress2: Values, pc: Values, Cc: Values, Ce: Values, e0: Values
) -> Floats:
    """εf = [Ce·log(σ2/σ1) + (Cc − Ce)·log(max(pc, σ2)/pc)]/(1 + e0), loading or unloading.

    >>> round(float(final_strain(30, 120, 60, 0.8, 0.07, 1)), 4)  # lecture, Example 1
    0.1309
    """
    plastic = np.log10(np.maximum(pc, stress2) / pc)
    return (Ce * np.log10(stress2 / stress1) + (Cc - Ce) * plastic) / (1 + e0)


def equivalent_time(
    stress: Values, pc: Values, Cc: Values, Ce: Values, Ca: Values, t0: Values
) -> Floats:
    """te = t0·(max(pc, σ)/σ)^((Cc − Ce)/Ca) − t0 (Feng Eq. 12), capped at 1e99 days.

    >>> round(float(equivalent_time(50, 60, 0.8, 0.07, 0.018, 1)), 2)  # lecture, Example 1
    1625.45
    """
    power = (Cc - Ce) * np.log(np.maximum(pc, stress) / stress) / np.maximum(Ca, 1e-200)
    return np.minimum(t0 * np.expm1(np.minimum(power, 300.0)), LONGEST_TIME)


def creep_strain(age: Values, te: Values, Ca: Values, e0: Values, since: Values) -> Floats:
    """Ca/(1 + e0)·log[(max(age, since) + te)/(since + te)].

    `since` is t0 for the final creep strain and tEOP for the delayed one (Feng Eq. 10, 16).

    >>> round(4 * float(creep_strain(5 * 365, 0, 0.018, 1, 1)), 3)  # lecture, Example 1
    0.117
    """
    return Ca / (1 + e0) / np.log(10) * np.log1p(np.maximum(age - since, 0) / (since + te))


def creep_weight(degree: Values, alpha: Values, beta: Values) -> Floats:
    """w = α·U^β, the share of creep that is counted without delay."""
    return alpha * np.clip(degree, 0.0, 1.0) ** beta


def updated_pc(
    strain: Values,
    strain_pc: Values,
    stress: Values,
    pc: Values,
    Cc: Values,
    Ce: Values,
    e0: Values,
) -> Floats:
    """Feng Eq. 19: where the reloading line through (σ, ε) meets the compression line.

    >>> round(float(updated_pc(0.1309 + 0.0365, 0.0105, 120, 60, 0.8, 0.07, 1)))
    151
    """
    above_swelling_line = (strain - strain_pc) * (1 + e0) - Ce * np.log10(stress / pc)
    return pc * 10 ** (above_swelling_line / (Cc - Ce))


@compiled
def permeability_ratio(e0: Values, e: Values, Ck: Values) -> Floats:
    """k/k0 = 10^(−(e0 − e)/Ck) (Feng Eq. 30). k stops falling where the voids would close.

    >>> float(permeability_ratio(2.0, 1.0, 1.0))
    0.1
    """
    cycles = (np.maximum(e, 0.0) - e0) / Ck
    return power(10.0, np.minimum(np.maximum(cycles, -20.0), 20.0))
