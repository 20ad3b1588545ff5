"""One hole of an investigation: its strata by kind, what was measured in them, and its stresses."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from xlcreep.methods.lab.investigation import correlations
from xlcreep.methods.lab.investigation.soils import FINE, SOFT, Kind, Soil, classify, short_name
from xlcreep.model.arrays import Flags, Floats, Values
from xlcreep.model.findings import Finding, warning
from xlcreep.model.investigation import Cone, Investigation, Measured
from xlcreep.model.profile import GAMMA_W

UNKNOWN_WEIGHT = 18.0  # kN/m³, for σ′0 in ground of which nothing is known
_BESIDE = 5.0  # m: a cone so near a hole is in the same ground
_CONE_STEP = 0.5  # m, over which a cone's record is taken as one soil
# kPa of net resistance. Under the first is soft soil, su being under about 55 kPa. Few clays pass
# the second, and those have more friction than the ratio beside it.
_SOFT_CONE, _SAND_CONE, _SAND_FRICTION = 800.0, 5000.0, 0.025
# % of moisture: a firm clay that is wetter than the first settles like a soft one, and a clay of no
# stated consistency that is drier than the second is stiff.
_WET, _DRY = 40.0, 28.0
_DRIEST_PEAT = 100.0  # %: a drier sample is of a band of clay, or dried in its bag
_TOUCHING = 1e-6  # m


@dataclass(frozen=True)
class Bed:
    """A stratum or a layer. `doubts` say why its kind of soil is not simply the log's."""

    hole: str
    top: float
    base: float
    name: str
    soil: Soil
    doubts: tuple[Finding, ...] = ()

    @property
    def thickness(self) -> float:
        return self.base - self.top

    @property
    def middle(self) -> float:
        return (self.top + self.base) / 2

    def holds(self, depth: Floats) -> Flags:
        return (depth >= self.top) & (depth < self.base)


def _kind_by_cone(net: float, friction_ratio: float) -> Kind:
    if np.isnan(net):
        return "unknown"
    if net < _SOFT_CONE:
        return "soft soil"
    return (
        "granular soil"
        if net > _SAND_CONE and not friction_ratio > _SAND_FRICTION
        else "stiff clay"
    )


def median(values: Floats) -> float:
    """NaN if none is given."""
    given = values[~np.isnan(values)]
    return float(np.median(given)) if len(given) else np.nan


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
            kept &= value >= _DRIEST_PEAT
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
        """Its own, or else one beside it, at this hole's depths."""
        nearest = min(self.site.cones, key=lambda x: self.distance_to(x.hole), default=None)
        if nearest is None or nearest.hole == self.name:
            return nearest
        if self.distance_to(nearest.hole) > _BESIDE:
            return None
        higher = self.site.positions[self.name].level - self.site.positions[nearest.hole].level
        return replace(nearest, depth=nearest.depth + np.nan_to_num(higher))

    def _by_cone(self, bed: Bed) -> Kind:
        if self.cone is None:
            return "unknown"
        inside = bed.holds(self.cone.depth)
        resistance = median(self.cone.resistance[inside])
        ratio = median(self.cone.friction[inside]) / resistance
        return _kind_by_cone(resistance - UNKNOWN_WEIGHT * bed.middle, ratio)

    def _cut_by_cone(self, bed: Bed) -> list[Bed]:
        """Ground that was not described, as the cone found it."""
        if self.cone is None:
            return [bed]
        faces = np.linspace(bed.top, bed.base, math.ceil(bed.thickness / _CONE_STEP) + 1).round(2)
        faces[[0, -1]] = bed.top, bed.base
        slices = [replace(bed, top=top, base=base) for top, base in pairwise(faces.tolist())]
        beds = []
        for kind, run in groupby(slices, self._by_cone):
            alike = list(run)
            part = replace(bed, top=alike[0].top, base=alike[-1].base)
            if kind != "unknown":
                part = replace(part, name=f"{kind.capitalize()}, by the cone", soil=Soil(kind))
            if kind == "soft soil" and np.isnan(self.middling("moisture", part)):
                part = replace(
                    part,
                    doubts=(warning("may_be_peat", "it is known only by a cone, and may be peat"),),
                )
            beds.append(part)
        return beds

    def _too_dry(self, peat: Bed) -> float | None:
        depth, moisture = self.readings("moisture")
        return next((x for x in moisture[peat.holds(depth)].tolist() if x < _DRIEST_PEAT), None)

    def checked(self, bed: Bed) -> Bed:
        """Its kind, where its own tests say more than its description does."""
        (kind, grade), moisture = bed.soil, self.middling("moisture", bed)
        tested = any(
            x.choices.use and not x.error and bed.top <= (x.depth or 0) < bed.base
            for x in self._specimens
        )
        if kind == "peat" and (dry := self._too_dry(bed)):
            bed = replace(
                bed,
                doubts=(
                    warning(
                        "too_dry_for_peat",
                        f"a moisture of {dry:g}% is too low for peat, and is not used",
                    ),
                ),
            )
        if kind == "granular soil" and tested:
            doubt = warning(
                "granular_with_a_test",
                "it is logged as granular, but has an oedometer test, so it is taken as a clay",
            )
            bed, kind, grade = replace(bed, doubts=(doubt,)), "soft soil", ""
        if kind == "unknown" and (tested or moisture >= _WET):
            kind = "soft soil"
        if kind == "soft soil" and not grade:
            by_cone = self._by_cone(bed) if np.isnan(moisture) else "unknown"
            if moisture < _DRY or by_cone in ("stiff clay", "granular soil"):
                kind = "stiff clay"
        if kind == "stiff clay" and grade in ("", "firm") and moisture >= _WET:
            kind = "soft soil"
        if kind in FINE and moisture >= correlations.PEAT_MOISTURE:
            kind, grade = "peat", ""
        return replace(bed, soil=Soil(kind, grade))

    @cached_property
    def beds(self) -> list[Bed]:
        """From the surface down, with one for each gap in the log."""
        logged, reached = [], 0.0

        def gap(base: float) -> None:
            if base > reached + _TOUCHING:
                logged.append(Bed(self.name, reached, base, "Not logged", Soil("unknown")))

        strata = (x for x in self.site.strata if x.hole == self.name)
        for each in sorted(strata, key=lambda x: (x.top, -x.base)):
            gap(each.top)
            if each.base > reached + _TOUCHING:
                soil, top = classify(each.name, each.legend), max(each.top, reached)
                logged.append(Bed(self.name, top, each.base, short_name(each.name), soil))
                reached = each.base
        if self.cone and self.cone.hole == self.name:
            gap(float(self.cone.depth[-1]))
        cut = (self._cut_by_cone(x) if x.soil.kind == "unknown" else [x] for x in logged)
        return [self.checked(bed) for parts in cut for bed in parts]

    def bed_at(self, depth: float) -> Bed | None:
        return next((x for x in self.beds if x.top <= depth < x.base), None)

    @cached_property
    def soft_ground(self) -> float:
        """m of peat and soft soil, without clay that is called soft only for want of a word."""

        def surely_soft(bed: Bed) -> bool:
            shown = bed.soil.grade or self.middling("moisture", bed) >= _WET
            return bool(bed.soil.kind == "peat" or shown or self._by_cone(bed) == "soft soil")

        return sum(x.thickness for x in self.beds if x.soil.kind in SOFT and surely_soft(x))

    def _weight(self, bed: Bed) -> float:
        """NaN in ground of no known kind that has no density of its own."""
        if not np.isnan(measured := self.middling("gamma", bed)):
            return measured
        if bed.soil.kind not in FINE:
            return np.nan if bed.soil.kind == "unknown" else correlations.GRANULAR_WEIGHT
        moisture = self.middling("moisture", bed)
        usual = correlations.typical(bed.soil).moisture
        return correlations.saturated_weight(usual if np.isnan(moisture) else moisture)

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

    def net_resistance(self, bed: Bed) -> tuple[Floats, Floats]:
        """The cone's depths in a bed, and qn = qt − σv0 at them (kPa)."""
        if self.cone is None:
            return np.empty(0), np.empty(0)
        inside = bed.holds(self.cone.depth)
        depth = self.cone.depth[inside]
        return depth, self.cone.resistance[inside] - self.total_stress(depth)
