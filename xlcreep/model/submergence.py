"""The weight that fill and ground lose as they sink below the water table."""

import numpy as np

from xlcreep.model.arrays import Floats
from xlcreep.model.profile import Slices
from xlcreep.model.vertical import Vertical, under_water

_MOST_LOST = 0.9  # of a slice's initial stress: sinking alone cannot float the soil


class Submergence:
    """With the surface sunk by s and the water table at depth zw:

    - fill below the water, up to s − zw of it, loses γ − γsat + γw for each metre;
    - a plain load, which stands on any fill, loses γw for each metre, down to nothing;
    - ground that was above the water loses γw·clip(z + s − zw, 0, min(s, zw)) at depth z.

    A fill's loss spreads with depth as the fill's own stress does. For the ground's, see `_spread`.
    """

    def __init__(self, vertical: Vertical, slices: Slices) -> None:
        self._vertical, self._depth = vertical, slices.depth
        self._gamma_w, self._table = vertical.profile.gamma_w, vertical.profile.water_table
        self._influence, self._stress = (
            vertical.influence(*slices.faces),
            vertical.stress_in(slices),
        )
        self._least = np.where(slices.clay, -_MOST_LOST * slices.stress, -np.inf)
        # A plain load is a lift as heavy as water, and so weighs nothing once it is under.
        self._plain = (
            np.array([0.0 if s.depth else s.load for s in vertical.stages]) / self._gamma_w
        )
        self._afloat = vertical.submerged(max(-self._table, 0.0), vertical.heights)
        self._fill = vertical.fill(*vertical.point)
        # By stage and slice: the stress that sinks the ground. Suction and drawdown have no edge.
        water = [max(s.vacuum, 0) + self._gamma_w * max(s.drawdown, 0) for s in vertical.stages]
        loads = np.maximum(vertical.pressure, 0)[:, None] * self._influence
        self._sinking = loads + np.reshape(water, (-1, 1))

    def loss(self, shares: Floats, settlement: float) -> Floats:
        """By slice (kPa), with these shares of the stages placed."""
        vertical, sunk = self._vertical, max(settlement, 0.0)
        table = self._table + shares @ vertical.lowering
        heights, plain = shares * vertical.heights, shares * self._plain
        bases = vertical.bases(heights)
        fill = under_water(max(sunk - table, 0.0), bases, heights) - shares * self._afloat
        above_water = max(table + shares @ self._fill, 0.0)
        loads = vertical.submerged(max(sunk - above_water, 0.0), plain)
        lost = (vertical.weight_lost * fill + self._gamma_w * loads) @ self._influence
        if table > 0:
            crust = np.clip(self._depth + sunk - table, 0, min(sunk, table))
            lost += self._gamma_w * crust * self._spread(shares, self._gamma_w * min(sunk, table))
        return np.minimum(lost, np.maximum(shares @ self._stress - self._least, 0))

    def _spread(self, shares: Floats, whole_loss: float) -> Floats:
        """By slice: the share of the sunken ground's loss of weight that reaches it.

        It is whole at the surface, and dies away below as the stress of the loads in place does.
        A load that is small beside the loss did not cause it, and so does not shape it.
        """
        from_below = np.maximum.accumulate((shares @ self._sinking)[::-1])[::-1]
        felt = from_below + whole_loss
        return felt / felt[0] if felt[0] > 0 else np.ones_like(felt)
