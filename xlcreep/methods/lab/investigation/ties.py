"""Tying a cone's correlations to the tests that the same site has beside its cones."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcreep.methods.lab.investigation.beds import Bed, median
from xlcreep.methods.lab.investigation.borehole import Borehole
from xlcreep.methods.lab.investigation.cone_correlations import CONE_FACTOR, strength_by_cone
from xlcreep.model.investigation import Measured

_BESIDE = 0.25  # m, above and below a test
_FEWEST_PAIRS = 3
_MOISTURE_FACTORS = (0.7, 2.0)
_STRENGTH_FACTORS = (CONE_FACTOR / 20, CONE_FACTOR / 10)  # cone factors lie from 10 to 20


class Tie(NamedTuple):
    """The tests over the correlation; 1 where there are too few `pairs`."""

    factor: float = 1.0
    pairs: int = 0

    @property
    def words(self) -> str:
        said = f", times {self.factor:.2g} to fit {self.pairs} of this site's tests"
        return said if self.pairs else ""


def _tie(
    holes: Iterable[Borehole],
    measures: tuple[Measured, ...],
    by_cone: Callable[[Borehole, Bed], float],
    bounds: tuple[float, float],
) -> Tie:
    factors = []
    for hole in (x for x in holes if x.cone):
        for depth, value in zip(*hole.readings(*measures), strict=True):
            bed = hole.bed_at(depth)
            if bed and bed.soil.kind in ("soft soil", "stiff clay"):
                found = by_cone(hole, replace(bed, top=depth - _BESIDE, base=depth + _BESIDE))
                factors += [value / found] if found > 0 else []
    if len(factors) < _FEWEST_PAIRS:
        return Tie()
    return Tie(float(np.clip(np.median(factors), *bounds)), len(factors))


def moisture_tie(holes: Iterable[Borehole]) -> Tie:
    return _tie(holes, ("moisture",), Borehole.moisture_by_cone, _MOISTURE_FACTORS)


def strength_tie(holes: Iterable[Borehole]) -> Tie:
    def by_cone(hole: Borehole, bed: Bed) -> float:
        return float(strength_by_cone(median(hole.net_resistance(bed)[1])))

    return _tie(holes, ("vane", "triaxial"), by_cone, _STRENGTH_FACTORS)
