"""Whole tables that spill with their headers: the inputs as read, and the working of a stage."""

from dataclasses import asdict, replace

import numpy as np

from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import recognise
from xlcreep.consolidation.terzaghi import consolidation_coefficient
from xlcreep.inputs.case import Case, read_case
from xlcreep.inputs.options import DRAIN_NAMES, GROUND, OPTIONS, SITE
from xlcreep.methods.simplified.stages import StageResult, felt_in_the_end
from xlcreep.methods.simplified.steps import active_stages
from xlcreep.model.errors import InputError
from xlcreep.model.profile import layer_bounds, sublayers
from xlcreep.model.site import Site, vertical
from xlcreep.model.soil import sublayer_count
from xlcreep.udfs.declare import formula
from xlcreep.udfs.settlement import simplified, stage_number
from xlcreep.udfs.shapes import columns, shaped

# Each layer property, as it is headed in the product's own units.
LAYER_HEADINGS = {
    "thickness": "thickness (m)",
    "gamma": "gamma (kN/m³)",
    "e0": "e0",
    "Cc": "Cc",
    "Ce": "Ce",
    "Ca": "Ca",
    "OCR": "OCR",
    "POP": "POP (kPa)",
    "pc": "pc (kPa)",
    "kv": "kv (m/day)",
    "cv": "cv (m²/day)",
    "kh": "kh (m/day)",
    "ch": "ch (m²/day)",
    "Ck": "Ck",
    "sigma0": "sigma0 (kPa)",
    "sigma0_base": "sigma0_base (kPa)",
    "mv": "mv (1/kPa)",
}
LOAD_HEADINGS = {
    "start": "start (days)",
    "ramp": "ramp (days)",
    "load": "load (kPa)",
    "vacuum": "vacuum (kPa)",
}


def layer_columns(site: Site) -> dict[str, Cells]:
    layers = site.profile.layers
    return {
        "layer": range(1, len(layers) + 1),
        "name": [layer.name or None for layer in layers],
        **{head: [getattr(x, name) for x in layers] for name, head in LAYER_HEADINGS.items()},
        "drained": ["yes" if layer.drained else "no" for layer in layers],
        "sublayers": [sublayer_count(layer) for layer in layers],
        "top (m)": layer_bounds(site.profile)[:-1],
    }


def load_columns(site: Site) -> dict[str, Cells]:
    stages = active_stages(site)
    values = {
        head: [getattr(stage, name) for stage in stages] for name, head in LOAD_HEADINGS.items()
    }
    return {"stage": range(1, len(stages) + 1), **values}


def option_values(case: Case) -> dict[str, Cells]:
    """Every option in force, defaults included; dates as days."""
    site, drains = case.site, case.site.drains
    values = {field.name: getattr(site.profile, field.name) for field in GROUND}
    values |= {field.name: getattr(site, field.name) for field in SITE}
    values |= {"submergence": "yes" if site.submergence else "no", **asdict(case.method)}
    values["drain_pattern"] = "none"
    if drains:
        base = float(layer_bounds(site.profile)[-1])
        in_force = replace(drains, depth=min(drains.depth or base, base))
        values |= {DRAIN_NAMES[name]: value for name, value in asdict(in_force).items()}
    if case.calendar.origin:
        values["start_date"] = case.calendar.origin.isoformat(" ").removesuffix(" 00:00:00")
    return values


def stage_columns(site: Site, result: StageResult) -> dict[str, Cells]:
    slices = sublayers(site.profile)
    blank = [None] * len(slices.depth)
    return {
        "layer": slices.layer + 1,
        "z (m)": slices.depth,
        "h (m)": slices.thickness,
        "σ′1 (kPa)": result.stress1,
        "σ′2 (kPa)": result.stress2,
        "pc (kPa)": result.pc,
        "state": np.where(slices.clay, np.where(result.normal, "NC", "OC"), "linear"),
        "εf": result.strain,
        "te (days)": result.te,
        "εcreep at next stage": blank if result.creep_strain is None else result.creep_strain,
        "pc for next stage (kPa)": blank if result.pc_next is None else result.pc_next,
    }


def stress_columns(result: StageResult) -> dict[str, Cells]:
    """How a stage's change of effective stress is made up, by sublayer."""
    change, load = result.change, result.stage.load
    return {
        "I": change.stress / load if load else np.full(len(change.stress), np.nan),
        "Δσ (kPa)": change.stress,
        "suction (kPa)": change.water,
        "submergence (kPa)": 0.0 - change.lost,
    }


def stage_layer_columns(site: Site, result: StageResult) -> dict[str, Cells]:
    flows = ~np.array([layer.drained for layer in site.profile.layers])
    kv, mv = np.where(flows, result.kv, np.nan), np.where(flows, result.mv, np.nan)
    return {
        "layer": range(1, len(flows) + 1),
        "Sf (m)": result.Sf,
        "mv (1/kPa)": result.mv,
        "kv (m/day)": kv,
        "cv (m²/day)": consolidation_coefficient(kv, mv, site.profile.gamma_w),
        "tEOP (days)": result.teop,
    }


@formula
def LAYER_TABLE(layers: Cells, loads: Cells, options: Cells = None, rows: Cells = None) -> Cells:
    """The layers as they were read, in m, kPa and days, with each one's sublayers and depth."""
    return columns(layer_columns(read_case(layers, loads, options).site), rows, "layers")


@formula
def LOAD_TABLE(layers: Cells, loads: Cells, options: Cells = None, rows: Cells = None) -> Cells:
    """The stages that change the stress, in time order, in days and kPa."""
    return columns(load_columns(read_case(layers, loads, options).site), rows, "stages")


@formula
def OPTION_VALUE(names: Cells, layers: Cells, loads: Cells, options: Cells = None) -> Cells:
    """The value in force for each option named, defaults included, in m, kPa and days.

    Args:
        names: Option names: one cell or a range.
    """
    values, grid = option_values(read_case(layers, loads, options)), as_grid(names, "names")
    found = np.full((len(grid.rows), grid.width), None)
    for i, j, name in grid.cells():
        field = recognise(str(name), OPTIONS)[0]
        if field is None:
            raise InputError(
                f"{name!r} is not an option; did you mean {OPTIONS.nearest(str(name))}?"
            )
        found[i, j] = values.get(field.name)
    return shaped(found, names)


@formula
def DAY_NUMBER(t: Cells, layers: Cells, loads: Cells, options: Cells = None) -> Cells:
    """Times as they are read: days since day 0, which is start_date or the first stage's date."""
    return shaped(read_case(layers, loads, options).times(t), t)


@formula
def SUBLAYER_TABLE(layers: Cells, loads: Cells, options: Cells = None, rows: Cells = None) -> Cells:
    """The sublayers before loading: depth, thickness, stress, pc and the share of a vacuum felt."""
    case = read_case(layers, loads, options)
    slices = sublayers(case.site.profile)
    has_vacuum = vertical(case.site).vacuum.any()
    share = (
        felt_in_the_end(case.site, case.method)("") if has_vacuum else np.ones(len(slices.depth))
    )
    listed = {
        "sublayer": range(1, len(slices.depth) + 1),
        "layer": slices.layer + 1,
        "h (m)": slices.thickness,
        "z (m)": slices.depth,
        "σ′0 (kPa)": np.where(slices.clay, slices.stress, np.nan),
        "pc (kPa)": slices.pc,
        "vacuum share": share,
    }
    return columns(listed, rows, "sublayers")


@formula
def STAGE_TABLE(
    layers: Cells, loads: Cells, options: Cells = None, stage: Cells = None, method: Cells = None
) -> Cells:
    """One stage, sublayer by sublayer: stresses, state, strain, equivalent time, creep and new pc.

    Args:
        method: "B" (default) or "A".
    """
    case = read_case(layers, loads, options)
    number = stage_number(stage) or 1
    return columns(stage_columns(case.site, simplified(case, method).stage(number)))


@formula
def STAGE_STRESS(
    layers: Cells, loads: Cells, options: Cells = None, stage: Cells = None, rows: Cells = None
) -> Cells:
    """One stage of Hypothesis B by sublayer: influence factor, added stress, suction, submergence.

    The last three add up to the change of effective stress. I is the added stress over the stage's
    load, which is the sum of its rows' pressures. Suction is what a vacuum or a lowered aquifer
    brings in the end.
    """
    case = read_case(layers, loads, options)
    result = simplified(case).stage(stage_number(stage) or 1)
    return columns(stress_columns(result), rows, "sublayers")
