"""A layer's preconsolidation, where its own oedometer tests give no pc that will serve.

An estimate is given as POP = pc − σ′0, which rises with depth as pc does and is never under zero.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcreep.methods.lab.investigation import correlations
from xlcreep.methods.lab.investigation.beds import Bed, median
from xlcreep.methods.lab.investigation.borehole import Borehole
from xlcreep.methods.lab.investigation.cone_correlations import strength_by_cone
from xlcreep.methods.lab.investigation.likeness import Likeness, holes_of
from xlcreep.methods.lab.investigation.measured import SCATTER, counted, for_pc, scatter
from xlcreep.methods.lab.investigation.soils import SOFT, Soil
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.methods.lab.oedometer.interpretation import Interpretation
from xlcreep.methods.lab.oedometer.preconsolidation import ROUGH, rough_pc
from xlcreep.model.provenance import Source
from xlcreep.words.measures import STRESS
from xlcreep.words.phrases import Words, say

# No soil that has lain for centuries has less POP than this share of σ′0, or these kPa.
_LEAST_SHARE, _LEAST_POP = 0.1, 2.0
_MOST_POP = 1000.0  # kPa: more makes no difference under any fill, and no correlation reaches it
_LEAST_SU, _MOST_SU = 2.0, 300.0  # kPa: under one a cone reads only its drift; the other is hard
_TOO_THICK_FOR_PC = 8.0  # m
_UNLIKE = 1.5  # times: a layer whose own cone or strength gives a pc so different is not alike
_BESIDE_A_TEST = 0.5  # m, above and below
_FEWEST_TO_FIT = 2
_FEWEST_LOADS = 3
# Standard deviations of the logarithm: of pc by a correlation, and the bounds on that of POP.
_CORRELATION_SPREAD, _POP_SPREADS = 0.5, (0.4, 1.5)
# That of a POP from other ground, or a typical one. Crusts and old loads are local, and hidden
# tests lie about this far from such a POP.
_BORROWED_SPREAD = 1.5


class Indirect(NamedTuple):
    """What a cone or the strengths say of a stretch of ground, as published (kPa)."""

    pc: float
    stress: float
    by: str


def least_pop(pop: float, stress: float) -> float:
    return float(np.clip(pop, max(_LEAST_SHARE * stress, _LEAST_POP), None))


def _by_cone(hole: Borehole, bed: Bed) -> Indirect | None:
    depth, pc = hole.pc_by_cone(bed)
    if not len(depth):
        return None
    stress = hole.effective_stress(depth)
    pop = median(pc - stress)
    return Indirect(max(median(stress) + pop, _LEAST_POP), median(stress), "cone")


def _by_strength(hole: Borehole, bed: Bed) -> Indirect | None:
    depth, su = hole.readings("vane", "triaxial", within=bed)
    if not len(depth):
        return None
    stress = np.maximum(hole.effective_stress(depth), _LEAST_POP)
    pop = median(correlations.pc_by_strength(su, stress) - stress)
    return Indirect(max(median(stress) + pop, _LEAST_POP), median(stress), "strength")


def _indirect(hole: Borehole, bed: Bed) -> Indirect | None:
    """Not in peat, whose fibres resist a cone or a vane far more than its pc would."""
    return None if bed.soil.kind == "peat" else _by_cone(hole, bed) or _by_strength(hole, bed)


class StressHistory:
    def __init__(self, survey: Survey, hole: Borehole, bed: Bed, like: Likeness) -> None:
        self._survey, self._hole, self._bed, self._like = survey, hole, bed, like
        self._stress = max(float(hole.effective_stress(bed.middle)), 0.0)

    def _pop_of(self, test: Interpretation) -> float:
        """A curve with no bend counts too. Leaving it out would keep only the stronger samples."""
        pc, stress = test.values["pc"], self._survey.stress_at(test)
        if np.isnan(pc) and test.virgin and test.loads >= _FEWEST_LOADS:
            pc = np.nan_to_num(rough_pc(test.specimen, test.virgin, test.swelling))
        return least_pop(pc - stress, stress)

    def _as_pop(self, pc: float, stress: float, pc_spread: float, how: Words) -> Source:
        pop = min(least_pop(pc - stress, stress), _MOST_POP)
        spread = np.clip(pc_spread * (stress + pop) / pop, *_POP_SPREADS)
        return Source(pop, "correlated", how, float(spread))

    def _of_tests(self, tests: Sequence[Interpretation], which: str) -> Source | None:
        tests = [x for x in tests if self._pop_of(x) > 0]
        if not tests:
            return None
        pops = np.array([self._pop_of(x) for x in tests])
        spread = scatter(pops, SCATTER["POP"]) * (1 + 1 / len(pops)) ** 0.5
        pop = float(np.exp(np.median(np.log(pops))))
        holes = holes_of([x.specimen.hole for x in tests])
        how = f"from {counted(len(tests), 'oedometer test')}{which}{holes}"
        # A POP that is small beside σ′0 is less sure than the scatter of a few can show.
        least = SCATTER["pc"] * (self._stress + pop) / pop
        return Source(pop, "correlated", how, float(np.clip(max(spread, least), *_POP_SPREADS)))

    def _site_factor(self, by: str) -> tuple[float, float, int]:
        """The oedometer's pc over the published one at this site, its spread, and the pairs."""
        factors = []
        for test in self._survey.usable:
            hole, depth = self._survey.holes[test.specimen.hole], test.specimen.depth or 0.0
            bed = hole.bed_at(depth)
            if bed and bed.soil.kind == self._bed.soil.kind and test.pc_method not in ("", ROUGH):
                beside = replace(bed, top=depth - _BESIDE_A_TEST, base=depth + _BESIDE_A_TEST)
                if found := (_by_cone if by == "cone" else _by_strength)(hole, beside):
                    factors.append(test.values["pc"] / found.pc)
        if len(factors) < _FEWEST_TO_FIT:
            return 1.0, _CORRELATION_SPREAD, 0
        spread = scatter(np.array(factors), SCATTER["pc"]) * (1 + 1 / len(factors)) ** 0.5
        return float(np.exp(np.log(factors).mean())), spread, len(factors)

    def _of_indirect(self) -> Source | None:
        if (found := _indirect(self._hole, self._bed)) is None:
            return None
        how = "its su, by Ladd's (1991) formula turned round, and at most su/0.22"
        if found.by == "cone" and self._hole.cone:
            power = median(self._hole.sounded("power", self._bed))
            how = f"pc = 0.33·qn^{power:.2g} (Mayne 2017), by the cone of {self._hole.cone.hole}"
        factor, spread, pairs = self._site_factor(found.by)
        if pairs:
            how += f", times {factor:.2g} to fit {pairs} of this site's oedometer tests"
        pc = factor * found.pc
        if found.by == "cone" and self._bed.may_be:
            # Peat and sand resist a cone far more than a clay of the same pc does.
            like = Soil(self._bed.softer_alternative or self._bed.soil.kind)
            most = found.stress + correlations.typical(like).POP
            how += f", but held down, as it may be {self._bed.may_be}" * (pc > most)
            pc = min(pc, most)
        return self._as_pop(pc, found.stress, spread, how)

    def _of_like_indirect(self) -> Source | None:
        def pop_of(bed: Bed) -> float:
            found = _indirect(self._survey.holes[bed.hole], bed)
            return least_pop(found.pc - found.stress, found.stress) if found else np.nan

        lent, whose = self._like.lent(pop_of)
        if not len(lent):
            return None
        how = f"by the cones or strengths in like strata of {whose}"
        # This is twice removed from a test, so it may lower the typical value but little raise it.
        pop = min(median(lent), 2 * correlations.typical(self._bed.soil).POP)
        return Source(pop, "correlated", how, _BORROWED_SPREAD)

    def _estimate(self, own: Sequence[Interpretation]) -> Source:
        if straight := self._of_tests(own, "near σ′0, as there is no clear bend in {} of "):
            return straight
        like = self._like.tests_with("CR")
        if self._bed.soil.kind == "stiff clay":  # in which a test with no bend never reached pc
            like = [x for x in like if x.pc_method not in ("", ROUGH)]
        lent = self._of_tests(like, " in like strata of ")
        lent = lent and replace(lent, spread=_BORROWED_SPREAD)
        indirect = self._of_indirect()
        if lent and indirect:
            ratio = (self._stress + lent.value) / (self._stress + indirect.value)
            lent = lent if 1 / _UNLIKE <= ratio <= _UNLIKE else None
        soil = self._bed.soil
        what = f"{soil.grade} clay or silt" if soil.grade else soil.kind
        typical = Source(
            correlations.typical(soil).POP, "assumed", f"typical of {what}", _BORROWED_SPREAD
        )
        if self._bed.origin == "assumed" and not indirect:
            return lent if lent and lent.value < typical.value else typical
        return lent or indirect or self._of_like_indirect() or typical

    def found(self, own: Sequence[Interpretation], pc: Source | None) -> dict[str, Source]:
        """The measured `pc` if it can hold through the layer, and else a POP."""
        if pc is None:
            return {"POP": self._estimate(own)}
        straight = [x for x in own if np.isnan(x.values["pc"]) and self._pop_of(x) > 0]
        if straight and self._bed.soil.kind in SOFT:
            which = f", {len(straight)} with no clear bend and so near σ′0, in "
            return {"POP": self._of_tests(own, which) or self._estimate(own)}
        at_base = float(self._hole.effective_stress(self._bed.base))
        if pc.value > at_base and self._bed.thickness <= _TOO_THICK_FOR_PC:
            return {"pc": pc}
        stress = float(np.mean([self._survey.stress_at(x) for x in for_pc(own)]))
        how = say("pc of {:.0f} ({}), less σ′0 there", STRESS.of(pc.value), pc.how)
        pop = self._as_pop(pc.value, stress, pc.spread, how)
        if pop.value > pc.value - stress + 1e-9:
            return {
                "POP": replace(pop, how=say("the least that is likely, as {}, leaves no more", how))
            }
        return {"POP": replace(pop, basis=pc.basis)}

    def strength(self) -> Source | None:
        """By the cone, which says nothing of the su of a peat, or of what may be a sand."""
        bed = self._bed
        if (
            bed.soil.kind == "peat"
            or bed.may_be == "granular soil"
            or not _by_cone(self._hole, bed)
        ):
            return None
        tie = self._survey.strength_tie
        su = tie.factor * float(strength_by_cone(median(self._hole.net_resistance(bed)[1])))
        how = f"qn/14, by the cone of {self._hole.cone and self._hole.cone.hole}{tie.words}"
        return Source(min(su, _MOST_SU), "correlated", how) if su >= _LEAST_SU else None
