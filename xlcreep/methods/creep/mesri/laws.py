"""Three laws of undrained creep. Strain comes out in the unit of A or B; Dr = q/qf."""

import numpy as np

from xlcreep.model.arrays import Floats, Values
from xlcreep.model.errors import Bounds, InputError

STRESS_LEVEL = Bounds(
    0, 1, open_high=True, hint="a fraction of the stress at failure, not at or past it"
)
FAILURE_RATIO = Bounds(0, 1.5, hint="a fraction, not a percentage")


def singh_mitchell(
    t: Values, Dr: Values, B: Values, beta: Values, power: Values, t1: Values
) -> Floats:
    """ε = B·exp(β·Dr)·(t/t1)^λ (Zhai Eq. 1, with the power of time)."""
    return B * np.exp(beta * Dr) * (t / t1) ** power


def hyperbolic_strain(Dr: Values, A: Values, Rf: Values) -> Floats:
    """A·Dr/(1 − Rf·Dr) (Eq. 2 and 12), where A = 2/(Eu/Su)."""
    used = np.asarray(Rf * Dr)
    if used.size and used.max() >= 1:
        raise InputError(f"Rf·Dr is {used.max():.3g}, at or past failure", expected="under 1")
    return A * Dr / (1 - used)


def classic_mesri(
    t: Values, Dr: Values, A: Values, Rf: Values, power: Values, t1: Values
) -> Floats:
    """ε = A·Dr/(1 − Rf·Dr)·(t/t1)^λ (Eq. 3)."""
    return hyperbolic_strain(Dr, A, Rf) * (t / t1) ** power


def hyperbola(t: Values, strain0: Values, creep: Values, T: Values) -> Floats:
    """ε = ε0 + ε∞*·t/(t + T) (Eq. 14)."""
    return strain0 + creep * np.asarray(t / (t + T))


def modified_mesri(
    t: Values, Dr: Values, A: Values, Rf: Values, T: Values, strain0: Values
) -> Floats:
    """ε = ε0 + A·Dr/(1 − Rf·Dr)·t/(t + T) (Eq. 13).

    >>> round(float(modified_mesri(1e9, 0.5, 0.0305, 0.805, 146, 0)), 4)  # Table 6
    0.0255
    """
    return hyperbola(t, strain0, hyperbolic_strain(Dr, A, Rf), T)
