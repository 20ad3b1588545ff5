"""What no test in a layer gives, from the best that there is.

That is first the tests of like strata, then a correlation fitted to this site's tests, then a
published one, and last a typical value. Each step down widens the spread.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from xlcreep.methods.lab.investigation import cone_correlations, correlations
from xlcreep.methods.lab.investigation.beds import Bed, median
from xlcreep.methods.lab.investigation.borehole import Borehole
from xlcreep.methods.lab.investigation.likeness import Likeness, holes_of
from xlcreep.methods.lab.investigation.measured import SCATTER, counted, given, scatter
from xlcreep.methods.lab.investigation.soils import SOFT
from xlcreep.methods.lab.investigation.stress_history import StressHistory
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.methods.lab.oedometer.interpretation import Interpretation
from xlcreep.methods.numerics.fitting import fit_line
from xlcreep.model.arrays import Floats
from xlcreep.model.profile import GAMMA_W
from xlcreep.model.provenance import Basis, Source
from xlcreep.words.measures import UNIT_WEIGHT, YEARLY_DIFFUSIVITY
from xlcreep.words.phrases import Words, say

_YEAR = 365.0
# Standard deviations of the logarithm. Cc's is of Cc/(1 + e0), since e0 is not varied with it.
_TYPICAL_SPREADS = {"Cc": 0.5, "mv": 0.7}
_LIQUID_LIMIT_SPREAD = 0.45
_MOISTURE_SCATTER = 0.35
_CONE_MOISTURE_SPREAD = 0.5  # a unit weight that is out by 1.5 kN/m³ moves it so far
_DRIEST_LENT = 0.6  # of the typical moisture
_LEAST_IN_SAND = 250.0  # kPa of qt: a seam that is softer still is no more compressible
_SAND_CONE_SPREAD = 0.5
_USUAL_LOAD = 50.0  # kPa: cv is for the middle of this
_MOISTURE_SWAY = 0.5  # Cc/(1 + e0) goes about as the square root of the moisture
_OTHER_STRATUM = 1.2  # times the scatter within one
_FIT_REACH = 3.0  # times the layer's moisture, either way: tests beyond that are of another soil
_FEWEST_TO_FIT, _FEWEST_FOR_A_SLOPE, _LEAST_RANGE = 2, 4, 1.5
_POWERS = (0.7, 2.0)  # of the moisture in Cc: a fit outside these is scatter
_STEEPEST_SWELLING = 0.9  # of Cc: a test with more never reached its virgin line
_SHARES = {"Ce": (0.05, 0.5), "Ca": (0.016, 0.085)}  # of Cc: one outside these is not lent on
_LEAST_INDEX = 0.02
_BRITISH = "as in British tests"


def _from_like(found: Floats, tests: Sequence[Interpretation], usual: float) -> Source:
    holes = holes_of([x.specimen.hole for x in tests])
    spread = scatter(found, _OTHER_STRATUM * usual) * (1 + 1 / len(found)) ** 0.5
    how = f"from {counted(len(found), 'oedometer test')} in like strata of {holes}"
    return Source(float(np.exp(np.median(np.log(found)))), "correlated", how, spread)


class Estimator:
    """For one layer of clay, silt or peat, whose own `tests` gave what is `known`."""

    def __init__(
        self,
        survey: Survey,
        hole: Borehole,
        bed: Bed,
        tests: Sequence[Interpretation],
        known: dict[str, Source],
    ) -> None:
        self._survey, self._hole, self._bed = survey, hole, bed
        self._tests, self._known = tests, known
        of_tests = np.array([x.specimen.moisture_or_saturated or np.nan for x in tests])
        in_hole = hole.middling("moisture", bed)
        self._own_moisture = in_hole if bed.hole or not tests else median(of_tests)
        self._cone_moisture = hole.moisture_by_cone(bed)
        if self._cone_moisture > 0:
            self._cone_moisture *= survey.moisture_tie.factor
        self._like = Likeness(survey, hole, bed, self._own_moisture)
        self._is_by_cone = not self._own_moisture > 0 and self._goes_by_cone()
        if self._is_by_cone:
            self._like = Likeness(survey, hole, bed, self._cone_moisture)

    def _goes_by_cone(self) -> bool:
        """For its moisture. Logged ground does so unless like strata are wetter."""
        is_drier = self._cone_moisture < median(self._like.moistures[0])
        return self._cone_moisture > 0 and (self._bed.origin == "cone" or not is_drier)

    def _moisture_by_cone(self) -> Source:
        found = self._cone_moisture
        how = f"a moisture of {found:.3g}%, by the cone's unit weight (Lengkeek et al. 2018)"
        how += self._survey.moisture_tie.words
        return Source(found, "correlated", how, _MOISTURE_SWAY * _CONE_MOISTURE_SPREAD)

    def _lent_moisture(self) -> Source | None:
        """Soft ground borrows none far drier than is typical, and unseen ground none drier."""
        lent, whose = self._like.moistures
        share = 1.0 if self._bed.origin == "assumed" else _DRIEST_LENT
        driest = share * correlations.typical(self._bed.soil).moisture
        if not len(lent) or (self._bed.soil.kind in SOFT and median(lent) < driest):
            return None
        how = f"a moisture of {median(lent):.3g}% in like strata of {whose}"
        spread = _MOISTURE_SWAY * scatter(lent, _MOISTURE_SCATTER)
        return Source(median(lent), "correlated", how, spread)

    @cached_property
    def _moisture(self) -> Source:
        """In %. `how` names it, for the end of a sentence, and `spread` is what it adds to Cc's."""
        if (own := self._own_moisture) > 0:
            found = self._hole.readings("moisture", within=self._bed)[1]
            spread = _MOISTURE_SWAY * scatter(found, _MOISTURE_SCATTER) / max(len(found), 1) ** 0.5
            return Source(own, "measured", f"its moisture of {own:.3g}%", spread)
        if self._is_by_cone:
            return self._moisture_by_cone()
        if lent := self._lent_moisture():
            return lent
        usual = correlations.typical(self._bed.soil).moisture
        how = f"a moisture of {usual:g}%, typical of {self._bed.soil.kind}"
        return Source(usual, "assumed", how)

    @property
    def _by_moisture(self) -> Basis:
        return "assumed" if self._moisture.basis == "assumed" else "correlated"

    @cached_property
    def e0(self) -> Source:
        if "e0" in self._known:
            return self._known["e0"]
        e0 = correlations.saturated_void_ratio(self._moisture.value)
        return Source(e0, self._by_moisture, say("saturated, at {}", self._moisture.how))

    @cached_property
    def gamma(self) -> Source:
        if "gamma" in self._known and self._known["gamma"].value >= correlations.LIGHTEST:
            return self._known["gamma"]
        weight = max(correlations.saturated_weight(self._moisture.value), correlations.LIGHTEST)
        how = say("saturated, at {}", self._moisture.how)
        if "gamma" in self._known:
            how += say(
                "; at the {:.3g} measured it would all but float",
                UNIT_WEIGHT.of(self._known["gamma"].value),
            )
        return Source(weight, self._by_moisture, how)

    def _own_slope(self, ratio: str) -> Source | None:
        """From tests that give strains, and no void ratio."""
        if not len(found := given(self._tests, ratio)):
            return None
        how = f"{ratio} of {counted(len(found), 'oedometer test')}, times 1 + e0"
        return Source(float(found.mean()) * (1 + self.e0.value), "correlated", how, SCATTER["Cc"])

    def _index_by_site(self) -> Source | None:
        """Cc = a·w^b through this site's tests, with b = 1 unless they are enough to show it."""
        if self._moisture.basis == "assumed":
            return None
        pairs = [(x.specimen.moisture_or_saturated, x.values["Cc"]) for x in self._survey.usable]
        moisture, index = np.array(pairs, dtype=float).reshape(-1, 2).T
        wetter = np.log(moisture / self._moisture.value)
        near = (index > 0) & (np.abs(wetter) <= np.log(_FIT_REACH))
        wetter, index, power = wetter[near], index[near], 1.0
        if len(index) < _FEWEST_TO_FIT:
            return None
        if len(index) >= _FEWEST_FOR_A_SLOPE and np.ptp(wetter) >= np.log(_LEAST_RANGE):
            power = float(np.clip(fit_line(wetter, np.log(index), "the moisture").slope, *_POWERS))
        at_this_moisture = index * np.exp(-power * wetter)
        spread = scatter(at_this_moisture, _OTHER_STRATUM * SCATTER["Cc"])
        return Source(
            float(np.exp(np.log(at_this_moisture).mean())),
            "correlated",
            say("fitted to {} of this site's tests, at {}", len(index), self._moisture.how),
            float(np.hypot(spread * (1 + 2 / len(index)) ** 0.5, self._moisture.spread)),
        )

    def _index_as_published(self) -> Source:
        moisture, limit = self._moisture, self._hole.middling("liquid limit", self._bed)
        by_limit = correlations.index_by_liquid_limit(limit)
        if moisture.basis != "measured" and by_limit > _LEAST_INDEX:
            how: Words = (
                f"0.009·(wL − 10) (Terzaghi and Peck 1967), at its liquid limit of {limit:.3g}%"
            )
            return Source(by_limit, "correlated", how, _LIQUID_LIMIT_SPREAD)
        usual = correlations.usual_at(moisture.value).Cc
        how = say(
            "0.01·w (Koppula 1981), times {median:g} {british}, at {how}",
            median=usual.median,
            british=_BRITISH,
            how=moisture.how,
        )
        spread = float(np.hypot(usual.spread, moisture.spread))
        if moisture.basis == "assumed":
            spread = max(spread, _TYPICAL_SPREADS["Cc"])
        index = max(correlations.index_by_moisture(moisture.value), _LEAST_INDEX)
        return Source(index, self._by_moisture, how, spread)

    @cached_property
    def Cc(self) -> Source:
        if own := self._known.get("Cc") or self._own_slope("CR"):
            return own
        if tests := self._like.tests_with("Cc"):
            wetness = np.array([x.specimen.moisture_or_saturated for x in tests])
            as_wet = given(tests, "Cc") * self._moisture.value / wetness
            found = _from_like(as_wet, tests, SCATTER["Cc"])
            return replace(found, spread=float(np.hypot(found.spread, self._moisture.spread)))
        return self._index_by_site() or self._index_as_published()

    def _share_of_index(self, name: str) -> Source:
        """Ce or Ca, as a share of Cc. Its spread takes in that of an estimated Cc."""
        tests = [x for x in self._like.tests_with(name) if x.values[name] < x.values["Cc"]]
        if tests:
            shares = given(tests, name) / given(tests, "Cc")
            found = _from_like(shares, tests, SCATTER[name])
            share = float(np.clip(found.value, *_SHARES[name]))
            found = replace(found, value=share, how=say("{:.2g}·Cc, {}", share, found.how))
        else:
            usual = getattr(correlations.usual_at(self._moisture.value), name)
            basis: Basis = "assumed" if self.Cc.basis == "assumed" else "correlated"
            spread = max(usual.spread, SCATTER[name])
            found = Source(usual.median, basis, f"{usual.median:g}·Cc, {_BRITISH}", spread)
        value = found.value * self.Cc.value
        return replace(found, value=value, spread=float(np.hypot(found.spread, self.Cc.spread)))

    @property
    def Ce(self) -> Source:
        own = self._known.get("Ce") or self._own_slope("RR")
        if own and own.value < _STEEPEST_SWELLING * self.Cc.value:
            return own
        if own:
            how = f"{_STEEPEST_SWELLING:g}·Cc, since the tests give as much as {own.value:.3g}"
            return Source(_STEEPEST_SWELLING * self.Cc.value, "correlated", how, SCATTER["Ce"])
        return self._share_of_index("Ce")

    def _cv_by_cone(self, stress: float) -> Source | None:
        """cv = k/(mv·γw), with the mv of the virgin line. The cone's k may be out tenfold."""
        index = median(self._hole.sounded("index", self._bed))
        if np.isnan(index) or self._bed.soil.kind == "peat":
            return None
        mv = self.Cc.value / (1 + self.e0.value) / (np.log(10) * (stress + _USUAL_LOAD / 2))
        cv = _YEAR * cone_correlations.permeability(index) / (mv * GAMMA_W)
        usual = correlations.usual_at(self._moisture.value).cv
        how = f"by the k of its Ic of {index:.2f} (Robertson 2010), within the British tests' range"
        return Source(
            float(np.clip(cv, usual.low, usual.high)) / _YEAR, "correlated", how, usual.spread
        )

    @property
    def cv(self) -> Source:
        if "cv" in self._known:
            return self._known["cv"]
        if tests := self._like.tests_with("cv"):
            return _from_like(given(tests, "cv"), tests, SCATTER["cv"])
        if by_cone := self._cv_by_cone(
            max(float(self._hole.effective_stress(self._bed.middle)), 0)
        ):
            return by_cone
        usual = correlations.usual_at(self._moisture.value).cv
        how = say("{}, {} of soil as wet", YEARLY_DIFFUSIVITY.of(usual.median), _BRITISH)
        return Source(usual.median / _YEAR, "assumed", how, usual.spread)

    def all(self) -> dict[str, Source]:
        history = StressHistory(self._survey, self._hole, self._bed, self._like)
        Ca = self._known.get("Ca") or self._share_of_index("Ca")
        sources = {"gamma": self.gamma, "e0": self.e0, "Cc": self.Cc, "Ce": self.Ce, "Ca": Ca}
        sources |= history.found(self._tests, self._known.get("pc"))
        sources["cv"] = self.cv
        if strength := self._known.get("su") or history.strength():
            sources["su"] = strength
        return sources


def granular(hole: Borehole, bed: Bed, known: dict[str, Source]) -> dict[str, Source]:
    """By its cone, or else by the log's word for its density."""
    if len(qt := hole.sounded("qt", bed)):
        weight = hole.sand_weight_by_cone(bed)
        gamma = Source(weight, "correlated", "by the cone (Lengkeek et al. 2018)")
        mean = float(np.mean(1 / cone_correlations.sand_modulus(np.maximum(qt, _LEAST_IN_SAND))))
        how = "the mean of 1/M, by the cone (Lunne and Christoffersen 1983)"
        mv = Source(mean, "correlated", how, _SAND_CONE_SPREAD)
    else:
        gamma = Source(correlations.GRANULAR_WEIGHT, "assumed", "typical of granular soil")
        what = f"typical of {bed.soil.grade} granular soil".replace("  ", " ")
        usual = correlations.GRANULAR_MV[bed.soil.grade]
        mv = Source(usual, "assumed", what, _TYPICAL_SPREADS["mv"])
    return {"gamma": known.get("gamma", gamma), "mv": mv}
