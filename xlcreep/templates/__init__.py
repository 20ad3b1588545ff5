"""The templates, by kind."""

from xlcreep.sheets.book import ALL_FIGURES
from xlcreep.templates import (
    eps,
    lab,
    lab_starter,
    mesri,
    monitoring,
    monitoring_inputs,
    route,
    route_starter,
    starters,
)
from xlcreep.templates.clay import layouts
from xlcreep.templates.clay.inputs import read_contents
from xlcreep.templates.spec import Size, Template

TEMPLATES = {
    "single": Template(
        "One clay layer under one load, in the layout of Yin's lecture",
        layouts.lay_out_single,
        read_contents,
        starters.SINGLE,
        Size(sublayers=40),
        ("sublayers",),
        layouts.shrink,
    ),
    "staged": Template(
        "One clay layer under staged loading, after Feng et al.",
        layouts.lay_out_staged,
        read_contents,
        starters.STAGED,
        Size(sublayers=24, stages=5),
        ("sublayers", "stages"),
        layouts.shrink,
    ),
    "layered": Template(
        "Layered ground with drains, vacuum and design answers",
        layouts.lay_out_layered,
        read_contents,
        starters.LAYERED,
        Size(layers=5, sublayers=48, stages=5),
        ("layers", "sublayers", "stages"),
        layouts.shrink,
    ),
    "route": Template(
        "A road or a reclamation: each chainage's verdict, and the cheapest treatment",
        route.lay_out,
        route.read_contents,
        route_starter.ROUTE,
        Size(layers=40, rows=50),
        ("layers",),
    ),
    "monitoring": Template(
        "Forecasts from settlement-plate readings",
        monitoring.lay_out,
        monitoring_inputs.read_contents,
        starters.MONITORING,
        Size(layers=4, stages=5, rows=200),
        ("layers", "stages"),
    ),
    "lab": Template(
        "Oedometer tests, from the increments to Cc, Ce, pc, Ca and cv",
        lab.lay_out,
        lab.read_contents,
        lab_starter.LAB,
        Size(rows=120),
    ),
    "eps": Template(
        "EPS replacement at a bridge approach, after Zhou et al.",
        eps.lay_out,
        eps.read_contents,
        starters.EPS,
        Size(sublayers=12),
        ("sublayers",),
        figures=ALL_FIGURES,  # its depths and thicknesses must add up
    ),
    "mesri": Template(
        "Modified Mesri creep, after Zhai et al.",
        mesri.lay_out,
        mesri.read_contents,
        starters.MESRI,
        Size(sublayers=14, rows=120),
        ("sublayers",),
    ),
}
