"""One hole of an investigation: its strata by kind, what was measured in them, and its stresses."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from xlcreep.methods.lab.investigation import correlations
from xlcreep.methods.lab.investigation.beds import TOUCHING, Bed, median
from xlcreep.methods.lab.investigation.cone_beds import cut_by_cone
from xlcreep.methods.lab.investigation.cone_correlations import pc_by_cone
from xlcreep.methods.lab.investigation.correlations import DRIEST_PEAT
from xlcreep.methods.lab.investigation.logs import logged_beds, not_logged
from xlcreep.methods.lab.investigation.soils import FINE, SOFT, Soil, is_softer
from xlcreep.methods.lab.investigation.sounding import SOFT_CONE, Sounding
from xlcreep.model.arrays import Floats, Values
from xlcreep.model.findings import warning
from xlcreep.model.investigation import Cone, Investigation, Measured
from xlcreep.model.profile import GAMMA_W

UNKNOWN_WEIGHT = 18.0  # kN/m³, for σ′0 in ground of which nothing is known
_BESIDE = 5.0  # m: a cone so near a hole is in the same ground
_OVERRULES = 0.5  # m: a cone and a log may differ by less in where a bed ends
# % of moisture: a firm clay that is wetter than the first settles like a soft one, and a clay of no
# stated consistency that is drier than the second is stiff.
_WET, _DRY = 40.0, 28.0
_WETTEST_CLAY = 150.0  # %, by a cone: what seems wetter is its drift, or a hole that was dug out
_SAND_WEIGHTS = (17.0, 20.5)  # kN/m³


class Borehole:
    def __init__(self, site: Investigation, name: str) -> None:
        self.site, self.name = site, name
        self.water = max(site.water.get(name, 0.0), 0.0)
        self._specimens = [x for x in site.specimens if x.hole == name and x.depth is not None]
        self._points: dict[Measured, list[tuple[float, float]]] = {}
        for reading in (x for x in site.readings if x.hole == name):
            self._points.setdefault(reading.what, []).append((reading.depth, reading.value))
        for test in (x for x in self._specimens if x.choices.use or x.gamma):
            own: dict[Measured, float | None] = {"moisture": test.moisture_or_saturated}
            own["gamma"] = test.gamma
            for what, value in own.items():
                if value:
                    self._points.setdefault(what, []).append((test.depth or 0.0, value))

    def readings(self, *measures: Measured, within: Bed | None = None) -> tuple[Floats, Floats]:
        """Depths and values, those of the oedometer's specimens among them."""
        points = sorted(x for what in measures for x in self._points.get(what, []))
        depth, value = np.array(points).reshape(-1, 2).T
        kept = within.holds(depth) if within else np.full(len(depth), True)
        if within and within.soil.kind == "peat" and measures == ("moisture",):
            kept &= value >= DRIEST_PEAT
        return depth[kept], value[kept]

    def middling(self, what: Measured, bed: Bed) -> float:
        return median(self.readings(what, within=bed)[1])

    def distance_to(self, hole: str) -> float:
        """In plan; infinite where either's place is unknown."""
        here, there = (self.site.positions.get(x) for x in (self.name, hole))
        if hole == self.name:
            return 0.0
        if not (here and there and here.east and here.north):  # 0, 0 stands for a blank
            return math.inf
        apart = math.hypot(here.east - there.east, here.north - there.north)
        return math.inf if math.isnan(apart) else apart

    @cached_property
    def cone(self) -> Cone | None:
        """Its own, or else the deepest beside it, at this hole's depths."""
        near = [x for x in self.site.cones if self.distance_to(x.hole) <= _BESIDE]
        best = max(near, key=lambda x: (x.hole == self.name, x.depth[-1]), default=None)
        if best is None or best.hole == self.name:
            return best
        higher = self.site.positions[self.name].level - self.site.positions[best.hole].level
        moved = replace(best, depth=best.depth + np.nan_to_num(higher))
        return moved if moved.depth[-1] > 0 else None

    @cached_property
    def sounding(self) -> Sounding | None:
        return Sounding(self.cone, self.water) if self.cone else None

    def sounded(self, name: str, bed: Bed) -> Floats:
        """One of a `Sounding`'s arrays, in a bed. It is empty if little of that was sounded."""
        if self.sounding is None or bed.origin in ("assumed", "rock"):
            return np.empty(0)
        return np.asarray(getattr(self.sounding, name)[self.sounding.within(bed)])

    def moisture_by_cone(self, bed: Bed) -> float:
        """In %, of a clay or a silt that has the cone's unit weight; or NaN.

        Not where a log says stiff clay, whose high friction would pass for lightness.
        """
        weights = self.sounded("weight", bed)
        is_logged_stiff = bed.origin == "log" and bed.soil.kind == "stiff clay"
        if not len(weights) or bed.soil.kind == "peat" or is_logged_stiff:
            return np.nan
        return min(correlations.moisture_by_weight(float(weights.mean())), _WETTEST_CLAY)

    def sand_weight_by_cone(self, bed: Bed) -> float:
        return float(np.clip(median(self.sounded("weight", bed)), *_SAND_WEIGHTS))

    def _overrules(self, found: Bed, logged: Bed) -> bool:
        """Whether the cone found soft ground where the log has stiffer, and no sample denies it."""
        net = median(self.sounded("net", replace(found, origin="log")))
        is_soft = found.soil.kind in SOFT and net < SOFT_CONE
        if not (is_soft and is_softer(found.soil.kind, logged.soil.kind)):
            return False
        driest = DRIEST_PEAT if found.soil.kind == "peat" else _DRY
        moisture = median(self.readings("moisture", within=replace(found, soil=logged.soil))[1])
        return found.thickness >= _OVERRULES and not moisture < driest

    def _beside_the_cone(self, logged: Bed) -> list[Bed]:
        """Ground that was not described is as the cone found it, and so is any that is softer."""
        if self.sounding is None or logged.soil.kind in ("peat", "rock"):
            return [logged]
        parts = cut_by_cone(logged, self.sounding)
        if logged.soil.kind == "unknown":
            return parts
        beds, top = [], logged.top
        for found in (x for x in parts if self._overrules(x, logged)):
            if found.soil.kind == "peat" and logged.soil.kind != "soft soil":
                # Nobody logs a peat as stiff clay or sand, but a fissured clay has its friction.
                name = "Organic clay, by the cone"
                found = replace(found, name=name, soil=Soil("soft soil"), may_be="peat")
            what = f"it is logged as {logged.name}, but the cone finds {found.soil.kind}"
            beds.append(replace(logged, top=top, base=found.top))
            beds.append(found.doubted(warning("two_soils", f"{what}, which is taken")))
            top = found.base
        return [x for x in (*beds, replace(logged, top=top)) if x.thickness > TOUCHING]

    def _too_dry(self, peat: Bed) -> float | None:
        depth, moisture = self.readings("moisture")
        return next((x for x in moisture[peat.holds(depth)].tolist() if x < DRIEST_PEAT), None)

    def _is_stiff_by_cone(self, bed: Bed) -> bool:
        parts = cut_by_cone(bed, self.sounding) if self.sounding else [bed]
        return all(x.origin == "cone" and x.soil.kind not in SOFT for x in parts)

    def checked(self, bed: Bed) -> Bed:
        """Its kind, where its own tests say more than its description does."""
        (kind, grade), moisture = bed.soil, self.middling("moisture", bed)
        tested = any(
            x.choices.use and not x.error and bed.top <= (x.depth or 0) < bed.base
            for x in self._specimens
        )
        if kind == "peat" and (dry := self._too_dry(bed)):
            what = f"a moisture of {dry:g}% is too low for peat, and is not used"
            bed = bed.doubted(warning("too_dry_for_peat", what))
        if kind == "granular soil" and tested:
            doubt = warning(
                "granular_with_a_test",
                "it is logged as granular, but has an oedometer test, so it is taken as a clay",
            )
            bed, kind, grade = bed.doubted(doubt), "soft soil", ""
        if kind == "unknown" and (tested or moisture >= _WET):
            kind = "soft soil"
        lacks_a_word = kind == "soft soil" and not (grade or bed.origin == "cone" or bed.may_be)
        if lacks_a_word and (
            moisture < _DRY or (np.isnan(moisture) and self._is_stiff_by_cone(bed))
        ):
            kind = "stiff clay"
        if bed.origin == "cone" and bed.may_be == "peat" and moisture < correlations.PEAT_MOISTURE:
            doubts = tuple(x for x in bed.doubts if x.code != "may_be_peat")
            bed = replace(bed, may_be=None, doubts=doubts)
        if kind == "stiff clay" and grade in ("", "firm") and moisture >= _WET:
            kind = "soft soil"
        if kind in FINE and moisture >= correlations.PEAT_MOISTURE:
            kind, grade = "peat", ""
        return replace(bed, soil=Soil(kind, grade))

    @cached_property
    def beds(self) -> list[Bed]:
        """From the surface down, with one for each gap in the log."""
        logged = logged_beds([x for x in self.site.strata if x.hole == self.name])
        reached = logged[-1].base if logged else 0.0
        is_own = self.cone is not None and self.cone.hole == self.name
        if is_own and self.sounding and self.sounding.end > reached + TOUCHING:
            below = not_logged(self.name, reached, self.sounding.end)
            logged.append(below if logged else replace(below, name="Not sounded"))
        return [self.checked(part) for bed in logged for part in self._beside_the_cone(bed)]

    def bed_at(self, depth: float) -> Bed | None:
        return next((x for x in self.beds if x.top <= depth < x.base), None)

    @cached_property
    def soft_ground(self) -> float:
        """m of peat and soft soil, without clay that is called soft only for want of a word."""

        def surely_soft(bed: Bed) -> bool:
            shown = bed.soil.grade or self.middling("moisture", bed) >= _WET
            by_cone = bed.origin == "cone" or median(self.sounded("net", bed)) < SOFT_CONE
            return bool(bed.soil.kind == "peat" or shown or by_cone)

        return sum(x.thickness for x in self.beds if x.soil.kind in SOFT and surely_soft(x))

    def _weight(self, bed: Bed) -> float:
        """NaN in ground of no known kind that has no density of its own."""
        if not np.isnan(measured := self.middling("gamma", bed)):
            return measured
        if bed.soil.kind == "unknown":
            return np.nan
        if bed.soil.kind not in FINE:
            by_cone = self.sand_weight_by_cone(bed)
            return correlations.GRANULAR_WEIGHT if np.isnan(by_cone) else by_cone
        usual = correlations.typical(bed.soil).moisture
        known = (self.middling("moisture", bed), self.moisture_by_cone(bed), usual)
        moisture = next(x for x in known if x > 0)
        return correlations.saturated_weight(correlations.credible_moisture(bed.soil, moisture))

    @cached_property
    def _overburden(self) -> tuple[Floats, Floats]:
        """Depths, and the total stress at them."""
        weighed_at, weights = self.readings("gamma")
        depths = [0.0, *(x.base for x in self.beds), *weighed_at, 1e4]
        faces = np.unique(depths)
        middles = (faces[1:] + faces[:-1]) / 2
        gamma = np.full(len(middles), UNKNOWN_WEIGHT)
        if len(weights):
            gamma = np.interp(middles, weighed_at, weights)
        for bed in self.beds:
            if not np.isnan(weight := self._weight(bed)):
                gamma[bed.holds(middles)] = weight
        return faces, np.append(0, np.cumsum(gamma * np.diff(faces)))

    def total_stress(self, depth: Values) -> Floats:
        return np.asarray(np.interp(depth, *self._overburden))

    def effective_stress(self, depth: Values) -> Floats:
        return self.total_stress(depth) - GAMMA_W * np.maximum(np.subtract(depth, self.water), 0)

    def pc_by_cone(self, bed: Bed) -> tuple[Floats, Floats]:
        """The cone's depths in a bed, and pc at them (kPa)."""
        depth, net = self.net_resistance(bed)
        return depth, pc_by_cone(net, self.sounded("power", bed))

    def net_resistance(self, bed: Bed) -> tuple[Floats, Floats]:
        """The cone's depths in a bed, and qn = qt − σv0 at them (kPa)."""
        depth = self.sounded("read_at", bed)
        return depth, self.sounded("qt", bed) - self.total_stress(depth)
