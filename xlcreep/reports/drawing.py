"""The ground, water, drains and fill, as shapes to draw."""

from collections.abc import Sequence

import numpy as np

from xlcreep.methods.settlement.section import DRAWN_WEIGHT, section_points
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import cover, lift, pressure
from xlcreep.model.profile import layer_bounds
from xlcreep.model.site import Site
from xlcreep.reports.document import Drawing, Shape
from xlcreep.words.measures import LENGTH, STRESS
from xlcreep.words.phrases import Words, say

_MOST_DRAINS = 80


def slab(left: float, right: float, top: float, base: float, look: str, label: Words) -> Shape:
    return Shape(
        np.array([left, right, right, left, left]),
        np.array([top, top, base, base, top]),
        look,
        label,
    )


def level_line(left: float, right: float, level: float, look: str, label: Words) -> Shape:
    return Shape(np.array([left, right]), np.array([level, level]), look, label)


def stacked(
    title: str, fills: Sequence[tuple[Words, float]], layers: Sequence[tuple[Words, float]]
) -> Drawing:
    """Wide fills from the ground up, and layers from it down, each by its label and thickness."""
    half = 0.8 * sum(x for _, x in (*fills, *layers))
    shapes = []
    for look, sign, parts in (("fill", 1, fills), ("clay", -1, layers)):
        levels = sign * np.cumsum([0, *(thickness for _, thickness in parts)])
        for (label, _), a, b in zip(parts, levels, levels[1:], strict=False):
            shapes.append(slab(-half, half, a, b, look, label))
    return Drawing(title, shapes)


def _fills(site: Site, x: Floats) -> list[Shape]:
    """Each lift stands on those before it. A pressure is drawn as fill of the same weight."""
    shapes, top = [], np.zeros_like(x)
    for number, stage in enumerate(site.stages, 1):
        share = np.array([cover(stage, at, site.y) for at in x.tolist()])
        tall = share * (lift(stage) or pressure(stage) / DRAWN_WEIGHT)
        size = (
            say("{:+g}", LENGTH.of(lift(stage)))
            if lift(stage)
            else say("{:+g}", STRESS.of(pressure(stage)))
        )
        label = say(
            "Stage {number}: {size}, day {start:g}", number=number, size=size, start=stage.start
        )
        on = np.convolve(tall != 0, np.ones(3), "same") > 0
        if not on.any():
            continue
        base = np.full_like(x, -stage.depth) if stage.depth else top
        if tall.sum() < 0:
            shapes.append(Shape(x[on], (base + (0 if stage.depth else tall))[on], "mark", label))
        else:
            outline = np.append(base[on], (base + tall)[on][::-1])
            shapes.append(Shape(np.append(x[on], x[on][::-1]), outline, "fill", label))
        top = top if stage.depth else top + tall
    return sorted(shapes, key=lambda shape: shape.look == "mark")


def _drains(site: Site, left: float, right: float, base: float) -> list[Shape]:
    drains = site.drains
    if drains is None:
        return []
    first = left if drains.x_from is None else max(drains.x_from, left)
    last = right if drains.x_to is None else min(drains.x_to, right)
    x = np.arange(first + drains.spacing / 2, last, drains.spacing)
    x, tip = x[:: len(x) // _MOST_DRAINS + 1], -min(drains.depth or base, base)
    if not len(x):
        return []
    label = say("Drains at {}, to {}", LENGTH.of(drains.spacing), LENGTH.of(-tip))
    return [Shape(np.repeat(x, 3), np.tile([0, tip, 0], len(x)), "drain", label)]


def site_drawing(site: Site, taking_in: Floats | None = None) -> Drawing:
    """`taking_in` holds any further x that it must reach."""
    profile, bounds = site.profile, layer_bounds(site.profile)
    corners = section_points(site, None, None)
    reach = corners if taking_in is None else np.append(corners, taking_in)
    left, right = float(reach.min()), float(reach.max())
    x = np.unique(
        [*np.linspace(left, right, 200), *corners, *(corners[1:] - 1e-4), *(corners[:-1] + 1e-4)]
    )
    shapes = [
        slab(
            left,
            right,
            -top,
            -base,
            "sand" if x.drained else "clay",
            say(
                "{n}: {name}, {thickness}",
                n=n,
                name=x.name or "layer",
                thickness=LENGTH.of(x.thickness),
            ),
        )
        for n, (x, top, base) in enumerate(zip(profile.layers, bounds, bounds[1:], strict=False), 1)
    ]
    shapes += [*_drains(site, left, right, float(bounds[-1])), *_fills(site, x)]
    lowered = np.cumsum([0, *(0 if s.aquifer else s.drawdown for s in site.stages)]).max()
    for fall, label in {lowered: "Water, lowered", 0.0: "Water"}.items():
        if profile.water_table + fall <= 1.2 * bounds[-1]:
            shapes.append(level_line(left, right, -profile.water_table - fall, "water", label))
    if any(stage.shape != "wide" for stage in site.stages):
        shapes.append(Shape(np.full(2, site.x), np.array([0, -bounds[-1]]), "mark"))
    as_fill = any(stage.load for stage in site.stages)
    return Drawing(
        "The site"
        + (say(" ({} drawn as {})", STRESS.of(DRAWN_WEIGHT), LENGTH.of(1)) if as_fill else ""),
        shapes,
    )
