"""A hole of an investigation as the layers of a design, with the source of every number."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlcreep.answers.left_out import LEFT_OUT, left_out
from xlcreep.cells.grid import Cells
from xlcreep.methods.lab.investigation import layering
from xlcreep.methods.lab.investigation.beds import Bed
from xlcreep.methods.lab.investigation.borehole import Borehole
from xlcreep.methods.lab.investigation.estimates import Estimator, granular
from xlcreep.methods.lab.investigation.measured import measured
from xlcreep.methods.lab.investigation.one_soil import as_one_soil
from xlcreep.methods.lab.investigation.soils import FINE, SOFT
from xlcreep.methods.lab.investigation.spreads import with_doubt_of_its_soil
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.methods.lab.oedometer.interpretation import BLANKS, Interpretation
from xlcreep.model.findings import Finding, gathered, warning
from xlcreep.model.profile import GAMMA_W
from xlcreep.model.provenance import Source, TakenFrom, as_text
from xlcreep.model.soil import SUBLAYER_THICKNESS
from xlcreep.words.measures import LENGTH, STRESS, UNIT_WEIGHT
from xlcreep.words.phrases import join, say
from xlcreep.words.units import Units

_NEEDED = ("gamma", "e0", "Cc", "Ce", "Ca", "pc", "cv")
_COARSE_SUBLAYER = 2.0  # m, in soil that settles little
_MOST_SUBLAYERS = 24  # in one layer, so that a deep hole still fits a template
_ONE_SOIL = 0.5  # the greatest scatter of e0 or Cc, over the mean, that one soil has
_DRY_CRUST = 2.0  # m: soft ground is seldom further above the water table
_OTHERS_LISTED = 12


@dataclass(frozen=True)
class FoundLayer:
    bed: Bed
    sources: dict[str, Source]
    tests: Sequence[Interpretation]

    @property
    def blanks(self) -> list[str]:
        needed = _NEEDED if self.bed.soil.kind in FINE else ("gamma",)
        return [
            x for x in needed if x not in self.sources and (x != "pc" or "POP" not in self.sources)
        ]


@dataclass(frozen=True)
class FoundGround:
    """`origin` names the file. `warnings` are for whoever makes the design."""

    origin: str
    survey: Survey
    hole: Borehole
    layers: list[FoundLayer]
    water: Source
    warnings: list[Finding]
    soft_left_out: Source | None = None

    def rows(self, units: Units = "si") -> list[dict[str, Cells]]:
        """Of a layers table. The first layer's provenance holds the water table's too, and the
        last one's any soft ground that is left out.
        """
        rows: list[dict[str, Cells]] = []
        for layer in self.layers:
            bed, water = layer.bed, {} if rows else {"water_table": self.water}
            row: dict[str, Cells] = {"name": bed.name or bed.soil.kind.capitalize()}
            row["thickness"] = round(bed.thickness, 6)
            row |= {name: source.value for name, source in layer.sources.items()}
            if bed.soil.kind not in FINE:
                row["drained"] = True
            if count := _sublayers(bed):
                row["sublayers"] = count
            file = f"{self.origin}, {bed.hole or 'all holes'}"
            place = TakenFrom(file, (bed.top, bed.base), bed.soil.kind)
            sources = layer.sources | water
            if self.soft_left_out and layer is self.layers[-1]:
                sources[LEFT_OUT] = self.soft_left_out
            row["provenance"] = as_text(place.text, sources, units)
            rows.append(row)
        return rows


def _sublayers(bed: Bed) -> int | None:
    """Where that is fewer than a layer has by default."""
    if bed.soil.kind in SOFT:
        return _MOST_SUBLAYERS if bed.thickness > _MOST_SUBLAYERS * SUBLAYER_THICKNESS else None
    fewest = 2 if bed.soil.kind in FINE else 1
    return int(np.clip(np.ceil(bed.thickness / _COARSE_SUBLAYER), fewest, _MOST_SUBLAYERS))


def _rounded(source: Source) -> Source:
    return replace(source, value=float(f"{source.value:.3g}"))


def _layer(survey: Survey, hole: Borehole, bed: Bed, whole: Bed, estimate: bool) -> FoundLayer:
    tests = survey.tests_in(bed)
    if tests and bed.soil.kind not in FINE:  # of other holes, in a layer of the engineer's own
        bed = replace(bed, soil=bed.soil._replace(kind="soft soil", grade=""))
    sources = measured(hole, bed, tests, survey.tests_in(whole))
    if estimate and bed.soil.kind in FINE:
        sources = Estimator(survey, hole, bed, tests, sources).all()
        stress = max(float(hole.effective_stress(bed.middle)), 0.0)
        sources, disagreements = as_one_soil(bed, sources, stress)
        bed = bed.doubted(*disagreements)
    elif estimate:
        sources = granular(hole, bed, sources)
    if estimate:
        sources = with_doubt_of_its_soil(bed, sources)
    return FoundLayer(bed, {name: _rounded(x) for name, x in sources.items()}, tests)


def _doubts(label: str, layer: FoundLayer) -> list[Finding]:
    sources, thickness = layer.sources, layer.bed.thickness
    said = [doubt.of(label) for doubt in layer.bed.doubts]
    by_test = [sources[x].tests for x in ("e0", "Cc") if x in sources]
    if any(len(x) > 1 and np.std(x, ddof=1) > _ONE_SOIL * np.mean(x) for x in by_test):
        said.append(warning("tests_differ", f"the tests in {label} differ widely; is it one soil?"))
    if "pc" in sources and thickness > layering.THICK:
        said.append(
            warning(
                "one_pc_for_a_thick_layer",
                say(
                    "in {label} pc is {pc:.0f} all through {thickness:.3g}, from {tests} "
                    "test(s). Where that is too high it hides most of the settlement",
                    label=label,
                    pc=STRESS.of(sources["pc"].value),
                    thickness=LENGTH.of(thickness),
                    tests=len(sources["pc"].tests),
                ),
                "if pc rises with depth, give POP or OCR instead, or thinner --strata",
            )
        )
    if "gamma" in sources and sources["gamma"].value <= GAMMA_W:
        said.append(
            warning(
                "would_float",
                say(
                    "in {} gamma is {:.3g}, so it would float",
                    label,
                    UNIT_WEIGHT.of(sources["gamma"].value),
                ),
            )
        )
    for test in layer.tests:
        said += [x.of(test.specimen.label) for x in test.notes if x.code not in BLANKS]
    return said


def _water(hole: Borehole) -> Source:
    depth = round(hole.water, 3)
    if hole.name not in hole.site.water:
        return Source(0.0, "assumed", "at the surface, since none is recorded in this hole")
    if hole.name in hole.site.only_struck:
        return Source(depth, "assumed", "the hole's highest strike; it was not left to rise")
    if hole.name in hole.site.only_stated:
        return Source(depth, "assumed", "as the cone's record states it")
    return Source(depth, "measured", "the highest water seen in the hole")


def _of_the_hole(survey: Survey, hole: Borehole, layers: Sequence[FoundLayer]) -> list[Finding]:
    said, last = [], layers[-1].bed
    if layers[-1].bed.soil.kind in SOFT and hole.beds and last.base >= hole.beds[-1].base:
        said.append(
            warning(
                "hole_ends_in_soft_ground",
                say(
                    "{name} ends in {kind} at {base}; any more is left out",
                    name=hole.name,
                    kind=last.soil.kind,
                    base=LENGTH.of(last.base),
                ),
            )
        )
    tops = [x.bed.top for x in layers if x.bed.soil.kind in SOFT]
    if tops and hole.water > tops[0] + _DRY_CRUST:
        said.append(
            warning(
                "water_far_down",
                say(
                    "the water in {}, at {}, is far below the top of the soft ground. It may not "
                    "have risen yet; a higher water table gives more settlement",
                    hole.name,
                    LENGTH.of(hole.water),
                ),
            )
        )
    used = {id(test) for layer in layers for test in layer.tests}
    unused = [x for x in survey.usable if last.hole in ("", x.specimen.hole) and id(x) not in used]
    return [
        *said,
        *(
            warning(
                "test_in_no_layer", say("{} lies in no layer, and is not used", x.specimen.label)
            )
            for x in unused
        ),
    ]


def ground_of(
    survey: Survey, hole: Borehole, origin: str, estimate: bool, beds: Sequence[Bed] = ()
) -> FoundGround:
    """From its log, or in the engineer's own `beds`."""
    pairs = [(x, x) for x in beds] or layering.layers_of(survey, hole)
    layers = [_layer(survey, hole, bed, whole, estimate) for bed, whole in pairs]
    why = "as it is below the strata asked for" if beds else "as the layers stop at rock"
    warnings, soft_left_out = left_out(hole.beds, layers[-1].bed.base, why)
    warnings += _of_the_hole(survey, hole, layers)
    for number, layer in enumerate(layers, 1):
        warnings += _doubts(f"layer {number} ({layer.bed.name})", layer)
    warnings = gathered(warnings)
    return FoundGround(origin, survey, hole, layers, _water(hole), warnings, soft_left_out)


def why_this_hole(survey: Survey, hole: Borehole) -> list[Finding]:
    """For one that was not named; nothing if there was no choice."""
    others = [x for x in survey.softest_first if x is not hole]
    if not others:
        return []
    listed = join(
        say("{} ({:.3g})", x.name, LENGTH.of(x.soft_ground)) for x in others[:_OTHERS_LISTED]
    )
    if len(others) > _OTHERS_LISTED:
        listed += f" and {len(others) - _OTHERS_LISTED} more, which xlcreep report lists"
    why = say("has the most soft ground ({:.3g})", LENGTH.of(hole.soft_ground))
    reason = why if hole.soft_ground else "has most tests, as no hole has soft ground"
    what = say("the layers are those of {}, which {}", hole.name, reason)
    return [warning("hole_chosen", what, say("--hole takes {}", listed))]
