"""All that an investigation measured, against depth: the figure behind a design line."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xlcreep.answers.hole import FoundGround
from xlcreep.cells.grid import Cells
from xlcreep.methods.lab.investigation import cone_correlations, correlations
from xlcreep.methods.lab.investigation.beds import Bed, median
from xlcreep.methods.lab.investigation.borehole import Borehole
from xlcreep.methods.lab.investigation.soils import FINE, Soil
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.methods.lab.oedometer.preconsolidation import ROUGH
from xlcreep.model.arrays import Floats

_CONE_STEP = 0.25  # m, over which a cone's record is drawn as one point
_STRONGEST = 150.0  # kPa of su by a cone: more would hide the soft ground on a chart
# The lines that show a cone's layers on its trace: each one's key, array of a sounding and factor.
_OF_THE_CONE = (("cone", "qt", 1e-3), ("friction_ratio", "ratio", 1.0), ("Ic", "index", 1.0))


class Series(NamedTuple):
    value: Floats
    depth: Floats


def _thinned(depth: Floats, value: Floats) -> Series:
    starts = np.flatnonzero(np.diff(np.floor(depth / _CONE_STEP), prepend=-np.inf))[1:]
    parts = (np.array([median(x) for x in np.split(own, starts)]) for own in (value, depth))
    return Series(*parts)


def _of_cone(hole: Borehole) -> Iterator[tuple[str, Series]]:
    if hole.cone is None or hole.sounding is None:
        return
    resistance, depth = _thinned(hole.cone.depth, hole.cone.resistance)
    yield "cone", Series(resistance / 1000, depth)
    if np.isfinite(hole.sounding.ratio).any():
        for name, values in (("friction_ratio", hole.sounding.ratio), ("Ic", hole.sounding.index)):
            yield name, _thinned(hole.sounding.depth, values)
    net = resistance - hole.total_stress(depth)
    su = np.asarray(cone_correlations.strength_by_cone(net))
    beds = [hole.bed_at(x) or Bed("", 0, 0, "", Soil("unknown")) for x in depth.tolist()]
    in_clay = np.array([x.soil.kind in FINE for x in beds]) & (su > 0) & (su < _STRONGEST)
    yield "su by cone", Series(su[in_clay], depth[in_clay])
    pc = cone_correlations.pc_by_cone(
        net, np.interp(depth, hole.sounding.depth, hole.sounding.power)
    )
    yield "pc by cone", Series(pc[in_clay], depth[in_clay])


def _point(value: float | None, depth: float | None) -> Series:
    return Series(*np.array([[value], [depth]], dtype=float))


def _of_hole(survey: Survey, hole: Borehole) -> Iterator[tuple[str, Series]]:
    for _, depth, what, value in (x for x in survey.site.readings if x.hole == hole.name):
        yield what, _point(value, depth)
        if what == "moisture" and (bed := hole.bed_at(depth)) and bed.soil.kind in FINE:
            yield "Cc by moisture", _point(correlations.index_by_moisture(value), depth)
    for test in (x for x in survey.tests if x.specimen.hole == hole.name and x.values):
        specimen = test.specimen
        yield "oedometer moisture", _point(specimen.moisture, specimen.depth)
        yield "oedometer gamma", _point(specimen.gamma, specimen.depth)
        for name, value in test.values.items():
            is_rough = name == "pc" and test.pc_method == ROUGH
            yield "rough pc" if is_rough else name, _point(value, specimen.depth)


def profiles_of(survey: Survey, holes: Sequence[Borehole]) -> dict[str, Series]:
    """By what was measured. A cone that stands beside several of the holes is drawn once."""
    parts: dict[str, list[Series]] = {}
    for hole in holes:
        draws_cone = hole.cone and (len(holes) == 1 or hole.cone.hole == hole.name)
        for name, series in (*_of_hole(survey, hole), *(_of_cone(hole) if draws_cone else ())):
            parts.setdefault(name, []).append(series)
    return {
        name: Series(*map(np.concatenate, zip(*own, strict=True))) for name, own in parts.items()
    }


def design_lines(ground: FoundGround) -> dict[str, Series]:
    """Each layer's values, at its top and its base."""
    depth = np.array([(x.bed.top, x.bed.base) for x in ground.layers]).ravel()

    def line(name: str) -> Floats:
        return np.repeat(
            [x.sources[name].value if name in x.sources else np.nan for x in ground.layers], 2
        )

    stress = ground.hole.effective_stress(depth)
    lines = {name: line(name) for name in ("gamma", "e0", "Cc", "Ca", "cv", "su")}
    lines |= {"sigma0": stress, "pc": np.fmax(line("pc"), stress + line("POP"))}
    for name, array, factor in _OF_THE_CONE:
        medians = [factor * median(ground.hole.sounded(array, x.bed)) for x in ground.layers]
        lines[name] = np.repeat(medians, 2)
    return {name: Series(values, depth) for name, values in lines.items()}


def hole_rows(survey: Survey) -> list[dict[str, Cells]]:
    """The holes that have a log or a cone, the softest first."""
    site, rows = survey.site, []
    for hole in survey.softest_first:
        rock = [x.top for x in hole.beds if x.soil.kind == "rock"]
        rows.append(
            {
                "hole": hole.name,
                "ground_level": site.positions[hole.name].level
                if hole.name in site.positions
                else None,
                "depth": hole.beds[-1].base,
                "water": site.water.get(hole.name),
                "soft_ground": round(hole.soft_ground, 2),
                "peat": round(sum(x.thickness for x in hole.beds if x.soil.kind == "peat"), 2),
                "rock": rock[0] if rock else None,
                "oedometer_tests": sum(x.hole == hole.name for x in site.specimens),
                "other_tests": sum(x.hole == hole.name for x in site.readings),
                "cone": hole.cone and hole.cone.hole,
            }
        )
    return rows
