"""A route's long section as shapes to draw: its holes' strata, its levels and its treatment."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from xlcreep.answers.route import RouteLine
from xlcreep.methods.lab.investigation.two_soils import classify
from xlcreep.model.arrays import Floats
from xlcreep.model.profile import layer_bounds
from xlcreep.model.soil import Layer
from xlcreep.reports.document import Drawing, Shape
from xlcreep.reports.drawing import slab
from xlcreep.templates import standard_charts

_LOG_WIDTH = 0.016  # of the route's length, at most
_DRAINS_TO_A_SPACING = 0.006  # of the route's length between drawn drains, for each m of spacing
_MOST_NAMES = 16
_SOILS = {"sand": "Sand, gravel", "peat": "Peat", "clay": "Clay, silt"}


def _look(layer: Layer) -> str:
    return "sand" if layer.drained else "peat" if classify(layer.name).kind == "peat" else "clay"


def _places(lines: Sequence[RouteLine]) -> tuple[list[RouteLine], Floats, bool]:
    """Those that can be drawn, in order; their x; and whether that is a chainage."""
    sound = [x for x in lines if x.place.case]
    if all(x.place.position is not None for x in sound):
        sound.sort(key=lambda x: x.place.position or 0.0)
        return sound, np.array([x.place.position for x in sound], dtype=float), True
    return sound, np.array([lines.index(x) + 1.0 for x in sound]), False


def _logs(lines: Sequence[RouteLine], x: Floats, length: float) -> Iterator[Shape]:
    gaps = np.diff(x, prepend=-np.inf, append=np.inf)
    halves = np.minimum(0.4 * np.minimum(gaps[:-1], gaps[1:]), _LOG_WIDTH * length / 2)
    for line, at, half in zip(lines, x.tolist(), halves.tolist(), strict=True):
        assert line.place.case
        profile = line.place.case.site.profile
        levels = ((line.place.ground or 0.0) - layer_bounds(profile)).tolist()
        for layer, top, base in zip(profile.layers, levels, levels[1:], strict=False):
            yield slab(at - half, at + half, top, base, _look(layer), _SOILS[_look(layer)])


def _names(lines: Sequence[RouteLine], x: Floats, level: float) -> Iterator[Shape]:
    """Each hole's, once under the chainages that share it."""
    runs = [list(run) for _, run in groupby(range(len(lines)), lambda i: lines[i].place.hole)]
    for run in runs if len(runs) <= _MOST_NAMES else ():
        yield Shape(
            x[run].mean(keepdims=True), np.array([level]), "words", lines[run[0]].place.hole
        )


def _treatment(lines: Sequence[RouteLine], x: Floats, length: float) -> Iterator[Shape]:
    """Each chainage's, half way to its neighbours. Drains are drawn closer as they are closer."""
    ground, level = (
        np.array([getattr(line.place, name) for line in lines]) for name in ("ground", "level")
    )
    ends = (
        np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
        if len(x) > 1
        else np.linspace(x[0] - 0.5, x[0] + 0.5, 2)
    )
    for line, at, first, last in zip(lines, x, ends, ends[1:], strict=False):
        along = np.array([first, at, last])
        under, top = np.interp(along, x, ground), np.interp(along, x, level)
        outline = np.append(along, along[::-1])
        yield Shape(outline, np.append(under, top[::-1]), "fill", "Fill")
        if not line.section:
            continue
        scheme = line.section.work.scheme
        if scheme.surcharge:
            yield Shape(
                outline, np.append(top, top[::-1] + scheme.surcharge), "surcharge", "Surcharge"
            )
        if scheme.drain_spacing:
            step = _DRAINS_TO_A_SPACING * length * scheme.drain_spacing
            drains = np.arange(first + min(step, last - first) / 2, last, step)
            heads = np.interp(drains, x, ground)
            traced = np.column_stack([heads, heads - (scheme.drain_depth or 0.0), np.nan * heads])
            yield Shape(np.repeat(drains, 3), traced.ravel(), "drain", "Drains")


def long_section(title: str, all_lines: Sequence[RouteLine]) -> list[Drawing]:
    """None if no chainage can be read."""
    lines, x, by_chainage = _places(all_lines)
    if not lines:
        return []
    length = float(np.ptp(x)) or 1.0
    logs = list(_logs(lines, x, length))
    lowest = min(float(shape.level.min()) for shape in logs)
    shapes = [*_treatment(lines, x, length), *logs, *_names(lines, x, lowest)]
    settles = np.array([line.section.in_service if line.section else np.nan for line in lines])
    limits = np.array(
        [line.place.work and line.place.work.scheme.limit for line in lines], dtype=float
    )
    chart = standard_charts.along_the_route(x, settles, limits)
    if not by_chainage:
        chart = replace(chart, x_title="Zone, by its row in the table")
    return [Drawing(title, shapes, chart)]
