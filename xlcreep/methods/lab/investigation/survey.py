"""A whole investigation, interpreted: its holes, and its oedometer tests in their strata."""

from functools import cached_property

import numpy as np

from xlcreep.methods.lab.investigation import ties
from xlcreep.methods.lab.investigation.beds import Bed
from xlcreep.methods.lab.investigation.borehole import Borehole
from xlcreep.methods.lab.investigation.soils import FINE
from xlcreep.methods.lab.oedometer.interpretation import Interpretation, interpret
from xlcreep.model.errors import InputError
from xlcreep.model.investigation import Investigation
from xlcreep.model.specimen import Specimen

IN_SITU = (
    "Unless it is typed, σ′0 is an estimate: from the densities measured in each stratum, or else "
    "its moisture or its kind, and the hole's highest water, or else water at the surface. OCR and "
    "sample quality rest on it"
)


class Survey:
    def __init__(self, site: Investigation) -> None:
        self.site = site
        self.holes = {name: Borehole(site, name) for name in site.holes}

    def _in_situ_stress(self, specimen: Specimen) -> float:
        """NaN where there is no depth, or no density or log to go by, or the soil would float."""
        hole = self.holes[specimen.hole]
        if not (specimen.depth and len(hole.readings("gamma")[0])):
            return np.nan
        stress = float(hole.effective_stress(specimen.depth))
        return stress if stress > 0 else np.nan

    @cached_property
    def tests(self) -> list[Interpretation]:
        return [interpret(x, self._in_situ_stress(x)) for x in self.site.specimens]

    @cached_property
    def usable(self) -> list[Interpretation]:
        return [x for x in self.tests if x.specimen.choices.use and not x.specimen.error]

    @cached_property
    def moisture_tie(self) -> ties.Tie:
        return ties.moisture_tie(self.holes.values())

    @cached_property
    def strength_tie(self) -> ties.Tie:
        return ties.strength_tie(self.holes.values())

    def tests_in(self, bed: Bed) -> list[Interpretation]:
        """A bed with no hole takes those of all."""
        return [
            test
            for test in self.usable
            if bed.hole in ("", test.specimen.hole)
            and test.specimen.depth is not None
            and bed.top <= test.specimen.depth < bed.base
        ]

    def stress_at(self, test: Interpretation) -> float:
        """σ′0 as the test has it, or else as its hole's log suggests."""
        if test.values["sigma0"] > 0:
            return test.values["sigma0"]
        return max(
            float(self.holes[test.specimen.hole].effective_stress(test.specimen.depth or 0)), 0
        )

    @cached_property
    def softest_first(self) -> list[Borehole]:
        """The holes that have a log or a cone, by their soft ground, then tests, then clay."""

        def merit(hole: Borehole) -> tuple[float, int, float]:
            tests = sum(x.specimen.hole == hole.name for x in self.usable)
            clay = sum(x.thickness for x in hole.beds if x.soil.kind in FINE)
            return round(hole.soft_ground, 2), tests, clay

        return sorted((x for x in self.holes.values() if x.beds), key=merit, reverse=True)

    def hole_named(self, name: str) -> Borehole:
        """With no name, the softest."""
        if not name:
            holes = [x.specimen.hole for x in self.usable]
            most_tested = max(holes, key=holes.count, default=next(iter(self.holes)))
            return (self.softest_first or [self.holes[most_tested]])[0]
        alike = [x for x in self.holes if x.casefold() == name.strip().casefold()]
        if name not in self.holes and not alike:
            listed = ", ".join(list(self.holes)[:60])
            raise InputError(f"hole is {name!r}", expected=f"one of {listed}")
        return self.holes[name if name in self.holes else alike[0]]
