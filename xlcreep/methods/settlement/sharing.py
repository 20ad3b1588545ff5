"""How soil and the columns in it share a load, once the water has left.

Both strain alike, so Δσ = (1 − a)·(Δσ′ + u) + a·σc, with a the columns' share of the plan.
"""

from collections.abc import Callable

import numpy as np

from xlcreep.model.arrays import Floats, Values
from xlcreep.model.profile import Slices
from xlcreep.model.treatments.treatment import Support, support_stress

_HALVINGS = 45  # of the soil's share, which is then exact to rounding


def lever_of(support: Support) -> float:
    """a/(1 − a): what the soil is relieved of, for each kPa in the columns."""
    return support.area / (1 - support.area)


def share_within(support: Support, slices: Slices) -> Floats:
    """Of each slice's thickness, the share that lies above the tips."""
    return (1 - slices.below(support.depth) / slices.thickness).round(6)


def soil_gain(
    support: Support,
    pressing: Floats,
    strain_under: Callable[[Floats], Floats],
    strain: Values = 0.0,
    gain: Values = 0.0,
) -> Floats:
    """The Δσ′ for which Δσ′ + a/(1 − a)·Δσc comes to `pressing`, which is Δσ/(1 − a).

    The columns already have this `strain`, beside soil with this `gain`.

    >>> stone = Support(area=0.2, depth=10, modulus=40_000, ratio=5, strength=0)
    >>> soil_gain(stone, np.array([90 / 0.8]), lambda gain: 0.001 * gain).round(6).tolist()
    [50.0]
    """
    law = support.modulus, support.ratio, support.strength
    before = support_stress(*law, strain, gain)
    share, step = np.full_like(pressing, 0.5), 0.25
    for _ in range(_HALVINGS):
        trial = share * pressing
        in_columns = support_stress(*law, strain + strain_under(trial), gain + trial) - before
        is_too_much = np.abs(trial + lever_of(support) * in_columns) > np.abs(pressing)
        share, step = share + np.where(is_too_much, -step, step), step / 2
    return share * pressing
