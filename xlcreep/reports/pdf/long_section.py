"""A long section as SVG: a drawing, with a chart under it on the same chainages."""

import io

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from xlcreep.reports.document import Drawing, Shape
from xlcreep.reports.pdf.figures import (
    GROUND,
    INKS,
    LINES,
    in_the_pages_face,
    page_figure,
    printable,
)

_HEIGHT = 10.2  # cm


def _draw(axes: Axes, shape: Shape) -> Artist | None:
    if shape.look == "words":
        place = float(shape.x[0]), float(shape.level[0])
        axes.annotate(
            printable(shape.label, 10),
            place,
            (0, -2),
            textcoords="offset points",
            ha="center",
            va="top",
            size=8,
        )
        return None
    if shape.look in LINES:
        ink, dashes, thick = LINES[shape.look]
        order = 0 if shape.look == "drain" else 2  # so many would hide the holes
        return axes.plot(
            shape.x, shape.level, color=ink, linestyle=dashes, linewidth=thick, zorder=order
        )[0]
    colour, hatch = GROUND[shape.look]
    return axes.fill(
        shape.x, shape.level, facecolor=colour, hatch=2 * hatch, edgecolor="#555555", linewidth=0.4
    )[0]


def long_section_svg(drawing: Drawing, width: float) -> str:
    chart, svg = drawing.under, io.StringIO()
    assert chart
    with page_figure(width, _HEIGHT, svg) as figure:
        upper, lower = figure.subplots(2, sharex=True, height_ratios=(2, 1))
        keys = {
            str(shape.label): drawn for shape in drawing.shapes if (drawn := _draw(upper, shape))
        }
        upper.set(title=drawing.title, ylabel=drawing.level_title)
        upper.margins(x=0.02, y=0.09)
        for curve, ink in zip(chart.curves, INKS, strict=False):
            dashes, marker = ("--", "") if curve.line == "dash" else ("-", "o")
            if np.isfinite(np.asarray(curve.y, dtype=float)).any():
                looks = {
                    "color": ink,
                    "linestyle": dashes,
                    "marker": marker or "_",
                    "markersize": 3,
                }
                (keys[str(curve.title)],) = lower.plot(curve.x, curve.y, linewidth=1.1, **looks)
        lower.set(xlabel=chart.x_title, ylabel=chart.y_title)
        lower.set_ylim(1.08 * max(lower.get_ylim()), 0)
        lower.grid(color="#DDDDDD", linewidth=0.4)
        figure.legend(
            list(keys.values()),
            list(keys),
            loc="outside lower center",
            ncols=8,
            frameon=False,
            columnspacing=0.9,
            handlelength=1.4,
            handletextpad=0.4,
        )
    return in_the_pages_face(svg)
