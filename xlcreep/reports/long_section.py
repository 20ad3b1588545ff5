"""A route's long section as shapes to draw: its holes' strata, its levels and its treatment."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from xlcreep.answers.route import RouteLine
from xlcreep.methods.lab.investigation.two_soils import classify
from xlcreep.model.arrays import Floats
from xlcreep.model.profile import layer_bounds
from xlcreep.model.soil import Layer
from xlcreep.model.treatments.light_fill import LEAST_COVER
from xlcreep.reports.document import Drawing, Shape
from xlcreep.reports.drawing import slab
from xlcreep.templates import standard_charts

_LOG_WIDTH = 0.016  # of the route's length, at most
# Of the route's length between the drains or columns that are drawn, for each m of their spacing.
_MEMBERS_TO_A_SPACING = 0.006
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


def _band(along: Floats, top: Floats, base: Floats, look: str, label: str) -> Shape:
    return Shape(np.append(along, along[::-1]), np.append(base, top[::-1]), look, label)


def _treatment(lines: Sequence[RouteLine], x: Floats, length: float) -> Iterator[Shape]:
    """Each chainage's, half way to its neighbours. A grid is drawn closer as it is closer."""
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
        band = partial(_band, along)
        yield band(top, under, "fill", "Fill")
        if not line.section:
            continue
        plan = line.section.work.plan
        if plan.surcharge:
            yield band(top + plan.surcharge, top, "surcharge", "Surcharge")
        if plan.light_fill:
            covered = top - LEAST_COVER
            yield band(covered, np.maximum(covered - plan.light_fill, under), "light", "Light fill")
        grids = [(plan.drain_spacing, plan.drain_depth, "drain", "Drains")]
        if plan.has_columns:
            label = f"{plan.columns.capitalize()} columns"
            grids.append((plan.column_spacing, plan.column_depth, plan.columns, label))
        for spacing, depth, look, label in grids:
            if spacing and depth:
                step = min(_MEMBERS_TO_A_SPACING * length * spacing, last - first)
                members = np.arange(first + step / 2, last, step) if step else np.array([at])
                heads = np.interp(members, x, ground)
                traced = np.column_stack([heads, heads - depth, np.nan * heads])
                yield Shape(np.repeat(members, 3), traced.ravel(), look, label)
        if plan.replace_depth:
            yield band(under, under - plan.replace_depth, "dug", "Dug out")
        if plan.reinforcement:
            yield Shape(along, under, "sheet", "Reinforcement")
        if plan.berm_width:
            yield Shape(along, under + plan.berm_height, "mark", "Top of the berms")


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
