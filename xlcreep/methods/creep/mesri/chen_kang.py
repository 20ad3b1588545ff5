"""Chen and Kang's method: one creep curve for each stress level, from a step-loaded test."""

from dataclasses import dataclass

import numpy as np

from xlcreep.methods.creep.mesri.laws import hyperbola
from xlcreep.methods.numerics.fitting import fit_line, need_points
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, located
from xlcreep.words.measures import STRESS
from xlcreep.words.phrases import say

_SAME_LEVEL = 0.02  # a load cell wanders by less than this share of the greatest stress


@dataclass(frozen=True)
class Level:
    """The curve of a sample loaded straight to `q`, timed from when the load is steady.

    `creep` (ε∞*) and `T` are from the straight line of t/(ε − ε0) against t (Zhai Fig. 9).
    """

    q: float
    t: Floats
    strain: Floats
    creep: float
    T: float

    def fitted(self, t: Floats) -> Floats:
        return hyperbola(t, self.strain[0], self.creep, self.T)

    def at(self, t: Floats) -> Floats:
        """The curve itself, following its hyperbola between and beyond the readings."""
        return self.fitted(t) + np.interp(t, self.t, self.strain - self.fitted(self.t))


def _level(q: float, t: Floats, strain: Floats) -> Level:
    gained = strain - strain[0]
    clear = gained > 0.05 * max(gained.max(), 0)
    need_points(int(clear.sum()), 3, "readings that show creep")
    line = fit_line(t[clear], t[clear] / gained[clear], "the time")
    if line.slope * t[-1] <= 0.05 * line.intercept or line.intercept <= 0:
        raise InputError("the creep does not die away like a hyperbola; the sample may be failing")
    return Level(q, t, strain, 1 / line.slope, line.intercept / line.slope)


def separate(t: Floats, strain: Floats, q: Floats, cutoff: float = 0.0) -> list[Level]:
    """Each step's extra strain, above where the earlier steps were heading, adds to the last curve.

    A step starts at its first reading; its strain `cutoff` later is its ε0.
    """
    order = np.lexsort((q, t))
    t, strain, q = (values[order][q[order] > 0] for values in (t, strain, q))
    need_points(len(t), 4, "readings under load")
    jumps = np.flatnonzero(np.abs(np.diff(q)) > _SAME_LEVEL * q.max()) + 1
    levels: list[Level] = []
    origins: list[float] = []

    def heading(when: Floats) -> Floats:
        """The record if no further step had come: each step's own share, from its own start."""
        total = np.zeros_like(when)
        for k, (level, origin) in enumerate(zip(levels, origins, strict=True)):
            total += level.at(when - origin) - (levels[k - 1].at(when - origin) if k else 0)
        return total

    for times, strains, stresses in zip(*(np.split(x, jumps) for x in (t, strain, q)), strict=True):
        stress, origin = float(np.median(stresses)), float(times[0] + cutoff)
        with located(say("the step at q = {}", STRESS.of(stress))):
            if levels and stress < levels[-1].q:
                raise InputError(f"the stress falls from {levels[-1].q:g}", expected="rising steps")
            when = np.append(origin, np.unique(times[times > origin + 1e-12]))
            own = np.interp(when, times, strains) - heading(when)
            if levels:
                own += levels[-1].at(when - origin)
            levels.append(_level(stress, when - origin, own))
            origins.append(origin)
    return levels
