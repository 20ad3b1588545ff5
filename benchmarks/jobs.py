"""The jobs that are timed. All inputs are illustrative."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from xlcreep import InputError, coupled, udfs
from xlcreep.examples import example
from xlcreep.examples.shaped import ROAD_ON_PEAT
from xlcreep.inputs.case import read_case
from xlcreep.reports.instruments.files import PlateOptions
from xlcreep.reports.run import make_report
from xlcreep.reports.writing import Target
from xlcreep.templates import TEMPLATES, make
from xlcreep.templates.route_starter import BRIDGE_APPROACH, ROUTE
from xlcreep.xlsx.recalculation import Engine

HEADER = ["thickness", "gamma", "e0", "Cc", "Ce", "Ca", "OCR", "kv", "kh"]
MARINE = [4, 15, 2.65, 1.4624, 0.0913, 0.0639, 1.5, 1.9e-4, 1.9e-4]
SOILS = [
    [6, 14.5, 2.4, 1.1, 0.09, 0.045, 1.3, 1.5e-4, 3e-4],
    [6, 18, 1.0, 0.3, 0.04, 0.009, 1.6, 8e-5, 1.2e-4],
    MARINE,
]
DRAINS = [
    ["drain_spacing", 1.5],
    ["drain_radius", 0.033],
    ["smear_radius", 0.1],
    ["smear_ratio", 3],
]


def times(count):
    return [[t] for t in np.geomspace(1, 36_500, count).tolist()]


def one_layer():
    return times(100), [HEADER, MARINE], 50, [["top_stress", 20]]


def layered(layers=3, stages=3, count=100):
    """Ten times the layers is also ten times the depth and the sublayers."""
    loads = [["start", "ramp", "load"]]
    loads += [[120 * i, 30, -20 if i % 3 == 2 else 120 / stages + 10] for i in range(stages)]
    options = [*DRAINS, ["top_stress", 5], ["drain_depth", 4 * layers]]
    return times(count), [HEADER, *SOILS * (layers // 3)], loads, options


def trough():
    """21 points under a lopsided embankment, so that no two share a solve."""
    _, layers, _, options = layered()
    loads = [["start", "ramp", "height", "gamma", "shape", "width", "slope_left", "slope_right"]]
    loads += [
        [120 * i, 30, h, 20, "embankment", w, 2, 3]
        for i, (h, w) in enumerate(((2, 30), (2.5, 16), (-1, 16)))
    ]
    return times(5), [np.linspace(-30, 30, 21).tolist()], layers, loads, options, "EVP"


def spread():
    t, layers, loads, options = layered()
    covs = {"Cc": 0.2, "Ce": 0.3, "Ca": 0.3, "OCR": 0.4, "kv": 0.5, "kh": 0.5, "load": 0.05}
    return t, layers, loads, [["parameter", "cov"], *map(list, covs.items())], options, "EVP"


def road():
    """The question and the tables of the road example, which has three lifts."""

    def table(rows):
        heads = list(dict.fromkeys(name for row in rows for name in row))
        return [heads, *([row.get(name) for name in heads] for row in rows)]

    options = list(map(list, ROAD_ON_PEAT["options"].items()))
    return [["safety", 1.3]], table(ROAD_ON_PEAT["layers"]), table(ROAD_ON_PEAT["loads"]), options


def three_lifts(by):
    """The question and the tables of a sinking bank, with its lifts by "level" or by "height"."""
    _, layers, _, options = layered()
    options = [*options, ["submergence", "yes"], ["drain_capacity", 0.3]]
    loads = [["start", "ramp", "gamma", "shape", "width", "slope", "level"]]
    loads += [[0, 30, 19, "embankment", 26, 2.5, 1.5], [120, 60, 19, "embankment", None, None, 3]]
    loads += [[720, 10, 19, "embankment", None, None, 1.2]]
    if by == "height":
        heights = [by, *(stage.height for stage in read_case(layers, loads, options).site.stages)]
        loads = [[*row[:-1], height] for row, height in zip(loads, heights, strict=True)]
    return [["opening", 730], ["end", 18_980], ["limit", 0.12]], layers, loads, options


def route(count, every_price=False):
    """The bridge approach's five holes, with drains and a surcharge at every chainage."""
    places = [
        {
            "chainage": 20 * i,
            "hole": f"BH{1 + 5 * i // count}",
            "ground": 2 + 0.1 * np.sin(i).item(),
        }
        | {"level": 3.5 + 1.5 * i / count, "drain_spacing": 1.5, "surcharge": 1}
        for i in range(count)
    ]
    tables = []
    for records in (places, BRIDGE_APPROACH["layers"]):
        header = list(dict.fromkeys(name for record in records for name in record))
        tables.append([header, *([record.get(name) for name in header] for record in records)])
    like = BRIDGE_APPROACH if every_price else ROUTE
    return *tables, *([list(x) for x in like[name].items()] for name in ("scheme", "options"))


def recalculation(kind, only=udfs.__all__):
    """A function that makes the calls of one recalculation of a new template, or of an example."""
    calls = []

    def recorded(function):
        return lambda *arguments: calls.append((function, arguments)) or function(*arguments)

    functions = {name: recorded(getattr(udfs, name)) for name in udfs.__all__}
    Engine(make.template(kind) if kind in TEMPLATES else example(kind), functions).recalculate()
    calls = [call for call in calls if call[0].__name__ in only]

    def replay():
        for function, arguments in calls:
            with suppress(InputError):
                function(*arguments)

    return replay


def survey(folder, plates, fill=False):
    """A file of plates with 40 readings each."""
    rng, t = np.random.default_rng(0), 14.0 * np.arange(40)
    size, rate = rng.uniform((500, 0.005), (2000, 0.015), (plates, 2)).T[:, :, None]
    mm = size * (1 - np.exp(-rate * t) + 0.06 * np.log10(1 + t / 50)) + rng.normal(
        0, 3, (plates, 40)
    )
    heads = ["day", *(f"SP{n} (mm)" for n in range(plates)), *["fill height (m)"] * fill]
    table = np.vstack([t, mm, *[np.full(40, 4)] * fill]).T
    path = Path(folder, f"{plates}{'_fill' * fill}.csv")
    np.savetxt(path, table, "%.0f", ",", header=",".join(heads), comments="")
    return path


def instruments(folder):
    """The road example as a design, and a file of 20 plates and 4 piezometers on other ground."""
    design, path = Path(folder, "road.xlsx"), Path(folder, "instruments.csv")
    design.write_bytes(example("road_on_peat"))
    _, layers, loads, options = road()
    site, rng, t = (
        read_case(layers, loads, options).site,
        np.random.default_rng(0),
        np.arange(0.0, 800, 14),
    )
    heads, places, columns = ["day"], [["x (m)"], ["depth (m)"], ["under"]], [t]
    for n in range(1, 21):
        soils = [
            replace(
                x,
                kv=x.kv * k,
                kh=x.kh * k,
                Cc=x.Cc and x.Cc * c,
                isotache_b=x.isotache_b and x.isotache_b * c,
            )
            for x, (k, c) in zip(
                site.profile.layers, rng.lognormal((-0.3, 0.1), (0.4, 0.12), (3, 2)), strict=True
            )
        ]
        x = 6.0 * (n % 4 == 0)
        truth = coupled(replace(site, profile=replace(site.profile, layers=soils), x=x))
        found = [(f"SP{n} (m)", x, "", "", truth.settlement(t) + rng.normal(0, 0.005, len(t)))]
        for z in (2, 4, 6, 8) if n == 1 else ():
            found.append((f"PZ{z} excess (kPa)", x, z, "SP1", truth.pore_pressure(t, z)[:, 0]))
        for head, *place, readings in found:
            heads.append(head)
            columns.append(readings)
            places = [[*row, said] for row, said in zip(places, place, strict=True)]
    header = "\n".join(",".join(map(str, row)) for row in (heads, *places))
    np.savetxt(path, np.column_stack(columns), "%.3f", ",", header=header, comments="")
    return design, path


def report(path, readings=None, suffix=".xlsx"):
    made = make_report([path], PlateOptions([readings] if readings else ()), lambda _: None)
    Target(path.with_name(f"report{suffix}"), [path]).write(made, False, lambda _: None)
