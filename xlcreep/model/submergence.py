"""The weight that fill and ground lose as they sink below the water table."""

from dataclasses import dataclass

import numpy as np

from xlcreep.model.arrays import Floats, Values
from xlcreep.model.profile import Slices
from xlcreep.model.vertical import Vertical, under_water

_MOST_LOST = 0.9  # of a slice's initial stress: sinking alone cannot float the soil
_NOTHING = 1e-30  # kPa: keeps a ratio of two nothings at 1


def _summed(by_stage: Floats, rows: Floats) -> Floats:
    """Σ over the stages of each one's number times its row."""
    return (by_stage[..., None, :] @ rows)[..., 0, :]


@dataclass(frozen=True)
class Submergence:
    """With the surface sunk by s and the water table at depth zw:

    - fill below the water, up to s − zw of it, loses γ − γsat + γw for each metre;
    - a plain load, which stands on any fill, loses γw for each metre, down to nothing;
    - ground that was above the water loses γw·clip(z + s − zw, 0, min(s, zw)) at depth z.

    A fill's loss spreads with depth as the fill's own stress does. For the ground's, see `_spread`.
    Every array may have a first axis more, for many columns at once.
    """

    gamma_w: Floats
    water_table: Floats
    # By slice.
    depth: Floats
    least: Floats  # kPa: the added stress falls no lower
    # By stage.
    lowering: Floats
    heights: Floats
    over_the_point: Floats  # m of each lift
    afloat: Floats  # m of each lift that is under water from the start
    weight_lost: Floats
    plain: Floats  # a plain load is a lift as heavy as water, which weighs nothing once it is under
    # By stage, and then by later stage or by slice.
    carries: Floats
    influence: Floats
    stress: Floats
    sinking: Floats  # the stress that sinks the ground

    def loss(self, shares: Floats, settlement: Values) -> Floats:
        """By slice (kPa), with these shares of the stages placed."""
        sunk = np.maximum(settlement, 0.0)[..., None]
        table = self.water_table + np.vecdot(shares, self.lowering)[..., None]
        fill = self._under(sunk - table, shares * self.heights) - shares * self.afloat
        weights = self.weight_lost * fill
        if self.plain.any():
            above_water = np.maximum(table + np.vecdot(shares, self.over_the_point)[..., None], 0.0)
            weights += self.gamma_w * self._under(sunk - above_water, shares * self.plain)
        lost = _summed(weights, self.influence)
        if (table > 0).any():
            drowned = np.minimum(sunk, np.maximum(table, 0.0))
            crust = np.minimum(np.maximum(self.depth + sunk - table, 0.0), drowned)
            lost += self.gamma_w * crust * self._spread(shares, self.gamma_w * drowned)
        return np.minimum(lost, np.maximum(_summed(shares, self.stress) - self.least, 0))

    def _under(self, level: Floats, heights: Floats) -> Floats:
        """How much of each of these lifts lies below a level."""
        return under_water(np.maximum(level, 0.0), _summed(heights, self.carries), heights)

    def _spread(self, shares: Floats, whole_loss: Floats) -> Floats:
        """By slice: the share of the sunken ground's loss of weight that reaches it.

        It is whole at the surface, and dies away below as the stress of the loads in place does.
        A load that is small beside the loss did not cause it, and so does not shape it.
        """
        upwards = _summed(shares, self.sinking)[..., ::-1]
        felt = np.maximum.accumulate(upwards, axis=-1)[..., ::-1] + (whole_loss + _NOTHING)
        return felt / felt[..., :1]


def submergence_of(vertical: Vertical, slices: Slices) -> Submergence:
    gamma_w, table = vertical.profile.gamma_w, vertical.profile.water_table
    stages, influence = vertical.stages, vertical.influence(*slices.faces)
    # Suction and drawdown sink the ground too, and have no edge.
    water = [max(s.vacuum, 0) + gamma_w * max(s.drawdown, 0) for s in stages]
    loads = np.maximum(vertical.pressure, 0)[:, None] * influence
    return Submergence(
        gamma_w=np.array([gamma_w]),
        water_table=np.array([table]),
        depth=slices.depth,
        least=np.where(slices.clay, -_MOST_LOST * slices.stress, -np.inf),
        lowering=vertical.lowering,
        heights=vertical.heights,
        over_the_point=vertical.fill(*vertical.point),
        afloat=vertical.submerged(max(-table, 0.0), vertical.heights),
        weight_lost=vertical.weight_lost,
        plain=np.array([0.0 if s.depth else s.load for s in stages]) / gamma_w,
        carries=vertical.stands_on.T,
        influence=influence,
        stress=vertical.stress_in(slices),
        sinking=loads + np.reshape(water, (-1, 1)),
    )
