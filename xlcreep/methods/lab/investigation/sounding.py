"""A cone's record in thin slices, each with its stresses and its kind of soil."""

import math

import numpy as np

from xlcreep.methods.lab.investigation import cone_correlations
from xlcreep.methods.lab.investigation.beds import TOUCHING, Bed, median
from xlcreep.methods.lab.investigation.soils import Kind
from xlcreep.model.arrays import Flags, Floats
from xlcreep.model.investigation import Cone
from xlcreep.model.profile import GAMMA_W

SLICE = 0.1  # m
_LEAST_GAP, _GAP_IN_STEPS = 0.3, 1.5  # m, and readings: a longer stretch without one is unsounded
_USUAL_RATIO = 2.0  # % of friction, for the unit weight where the cone has no sleeve
_WEIGHTS, _UNSOUNDED_WEIGHT = (GAMMA_W + 0.5, 21.0), 17.0  # kN/m³
_LEAST_STRESS = 1.0  # kPa, so that its logarithm can be taken
_IDLING = 20.0  # kPa
CLAY_INDEX, _SILT_INDEX = 2.6, 2.4  # of Ic. Between them is a silt or a silty sand
# kPa of net resistance. Under the first, su is under about 55 kPa. Under the second, a silty sand
# is loose enough to settle like a silt. Few clays pass the third.
SOFT_CONE, _LOOSE_CONE, _SAND_CONE = 800.0, 2000.0, 5000.0
_YOUNG_CLAY = 6.0  # qn/σ′0: its OCR is under 2, so it is as compressible as soft clay at any depth
# Bq = (u − u0)/qn. Over the first the soil is undrained, and within the second it drains freely.
UNDRAINED, _DRAINED = 0.1, 0.02


def _by_slice(cone: Cone, count: int) -> Floats:
    """Rows of depth, qt, fs and u. Between two readings the weaker counts. Unsounded is NaN."""
    bases = SLICE * np.arange(1, count + 1)
    ends = np.searchsorted(cone.depth, bases + TOUCHING)
    starts = np.append(np.searchsorted(cone.depth, 0), ends[:-1])
    steps = np.diff(np.unique(cone.depth))
    longest = max(_LEAST_GAP, _GAP_IN_STEPS * float(np.median(steps)) if len(steps) else 0)
    records = (cone.depth, cone.resistance, cone.friction, cone.pore_pressure)
    found = np.full((len(records), count), np.nan)
    for i, (start, end) in enumerate(zip(starts.tolist(), ends.tolist(), strict=True)):
        next_one = min(start, len(cone.depth) - 1)
        is_after_a_gap = cone.depth[next_one] - (cone.depth[start - 1] if start else 0) > longest
        if is_after_a_gap and cone.depth[next_one] > bases[i] - SLICE / 2:
            continue
        if start == end:
            start = min(max(start - 1, 0), next_one, key=cone.resistance.__getitem__)
            end = start + 1
        found[:, i] = [median(record[start:end]) for record in records]
    return found


class Sounding:
    """Its arrays are by slice, in m, kPa and kN/m³. They rest on the cone's own unit weights."""

    @np.errstate(all="ignore")
    def __init__(self, cone: Cone, water: float) -> None:
        self.end = round(float(cone.depth[-1]), 2)
        count = max(math.ceil(self.end / SLICE - TOUCHING), 1)
        self.depth = SLICE * (np.arange(count) + 0.5)
        self.read_at, self.qt, friction, pore_pressure = _by_slice(cone, count)
        self.ratio = 100 * np.maximum(friction, 0) / self.qt
        weight = cone_correlations.unit_weight(self.qt, np.nan_to_num(self.ratio, nan=_USUAL_RATIO))
        self.weight = np.clip(weight, *_WEIGHTS)

        slice_weights = SLICE * np.nan_to_num(self.weight, nan=_UNSOUNDED_WEIGHT)
        total = np.cumsum(slice_weights) - slice_weights / 2
        static = GAMMA_W * np.maximum(self.depth - water, 0)
        self.effective = np.maximum(total - static, _LEAST_STRESS)
        self.net = np.maximum(self.qt - total, _LEAST_STRESS)
        self.index = cone_correlations.behaviour_index(self.net, friction, self.effective)
        self.power = cone_correlations.yield_power(self.qt, self.ratio, self.index)
        self.Bq = (pore_pressure - static) / self.net
        # So little is the water in a hole that was dug or drilled out, or else a fluid mud.
        self.is_idle = self.qt < GAMMA_W * self.depth + _IDLING
        self._is_drained = (np.abs(self.Bq) < _DRAINED) & (pore_pressure > 0)

    def _is_fine(self) -> Flags:
        """Clay or silt. A reading that could be either that or sand is taken as the first."""
        may_be_silt = (self.index > _SILT_INDEX) & (self.net < _LOOSE_CONE)
        by_friction = (self.index > CLAY_INDEX) | may_be_silt
        is_sand = (self.net > _SAND_CONE) | (self._is_drained & (self.net > _LOOSE_CONE))
        is_fine = np.where(np.isnan(self.index), ~is_sand, by_friction)
        return np.asarray(is_fine | (self.Bq > UNDRAINED) | (self.net < SOFT_CONE))

    def kinds(self) -> list[Kind]:
        is_fine = self._is_fine()
        is_weak = (self.net < SOFT_CONE) | (self.net < _YOUNG_CLAY * self.effective)
        is_organic = cone_correlations.is_organic_clay(self.qt, self.ratio)
        tests: dict[Kind, Flags] = {
            "unknown": np.isnan(self.qt),
            "peat": cone_correlations.is_peat(self.qt, self.ratio),
            "soft soil": is_fine & (is_weak | is_organic),
            "stiff clay": is_fine,
        }
        return list(np.select(list(tests.values()), list(tests), "granular soil").tolist())

    def within(self, bed: Bed) -> Flags:
        """Its sounded slices. None, unless they are half of it: the rest would only be copied."""
        inside = bed.holds(self.depth) & ~np.isnan(self.qt)
        if bed.origin == "log":
            inside &= ~self.is_idle
        return inside & (SLICE * inside.sum() >= bed.thickness / 2 - SLICE)
