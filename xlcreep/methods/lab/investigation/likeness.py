"""Which strata of a site are alike, so that one may lend its tests to another."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from xlcreep.methods.lab.investigation.beds import Bed, median
from xlcreep.methods.lab.investigation.borehole import Borehole
from xlcreep.methods.lab.investigation.soils import GRADES, Soil
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.methods.lab.oedometer.interpretation import Interpretation
from xlcreep.model.arrays import Floats

_SAME_MOISTURE = 1.25  # times
_NEAREST = 8  # of the like tests or strata: enough for a scatter, while staying near


def _as_wet(moisture: float, other: float) -> bool:
    return bool(abs(np.log(moisture / other)) <= np.log(_SAME_MOISTURE))


def _as_firm(soil: Soil, other: Soil) -> bool:
    if not (soil.grade and other.grade):
        return True
    return abs(GRADES.index(soil.grade) - GRADES.index(other.grade)) <= 1


def holes_of(names: Sequence[str]) -> str:
    unique = list(dict.fromkeys(names))
    return ", ".join(unique[:3]) + (f" and {len(unique) - 3} more" if len(unique) > 3 else "")


class Likeness:
    """The strata that are like one layer: of its kind, and about as wet or as firm."""

    def __init__(self, survey: Survey, hole: Borehole, bed: Bed, moisture: float) -> None:
        """`moisture` is the layer's own, or NaN."""
        self._survey, self._hole, self._bed, self._own = survey, hole, bed, moisture

    def _remoteness(self, other: Bed) -> tuple[bool, float, float]:
        """One that is described in the same words comes first, and then the nearest."""
        apart = self._hole.distance_to(other.hole)
        return other.soil != self._bed.soil, apart, abs(other.middle - self._bed.middle)

    def _moisture_of(self, bed: Bed) -> float:
        return self._survey.holes[bed.hole].middling("moisture", bed)

    def _is_like(self, other: Bed) -> bool:
        if other.soil.kind != self._bed.soil.kind or self._bed.origin == "rock":
            return False
        if self._own > 0 and (moisture := self._moisture_of(other)) > 0:
            return _as_wet(self._own, moisture)
        return _as_firm(self._bed.soil, other.soil)

    @cached_property
    def _beds(self) -> list[Bed]:
        everywhere = (bed for hole in self._survey.holes.values() for bed in hole.beds)
        return sorted(filter(self._is_like, everywhere), key=self._remoteness)

    def lent(self, value_of: Callable[[Bed], float]) -> tuple[Floats, str]:
        """The values of the nearest that have one, and whose they are."""
        having = (pair for bed in self._beds if (pair := (bed, value_of(bed)))[1] > 0)
        nearest = list(islice(having, _NEAREST))
        nearest = [x for x in nearest if x[0].soil == self._bed.soil] or nearest
        return np.array([value for _, value in nearest]), holes_of([x.hole for x, _ in nearest])

    @cached_property
    def moistures(self) -> tuple[Floats, str]:
        return self.lent(self._moisture_of)

    @cached_property
    def _tests(self) -> list[Interpretation]:
        """A test counts by its own moisture, which may not be that of its whole stratum."""
        wanted, like = self._own if self._own > 0 else median(self.moistures[0]), []
        for test in self._survey.usable:
            specimen = test.specimen
            bed = self._survey.holes[specimen.hole].bed_at(specimen.depth or 0.0)
            is_as_wet = _as_wet(wanted, specimen.moisture_or_saturated or np.nan)
            if bed and bed.soil.kind == self._bed.soil.kind and is_as_wet:
                like.append((self._remoteness(bed), test))
        return [test for _, test in sorted(like, key=lambda pair: pair[0])]

    def tests_with(self, name: str) -> list[Interpretation]:
        return [x for x in self._tests if x.values[name] > 0][:_NEAREST]
