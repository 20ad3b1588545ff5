"""The inputs as they were read, and the working of the hand calculation, as tables."""

from dataclasses import asdict, replace

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.consolidation import radial
from xlcreep.consolidation.terzaghi import consolidation_coefficient
from xlcreep.inputs.case import Case
from xlcreep.inputs.options import DRAIN_NAMES, GROUND, SITE
from xlcreep.methods.settlement.simplified.stages import StageResult
from xlcreep.methods.settlement.simplified.steps import active_stages
from xlcreep.model.drains import Drains
from xlcreep.model.profile import layer_bounds, sublayers
from xlcreep.model.site import Site
from xlcreep.model.soil import sublayer_count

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
    values["ground_level"] = case.ground_level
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


def drain_rows(drains: Drains | None) -> list[tuple[str, Cells]]:
    labels = ("μ", "re (m)", "rw (m)", "n = re/rw", "s = rs/rw", "2/(re²·μ) (1/m²)")
    if drains is None:
        return [(label, "no drains") for label in labels]
    re, n, s = radial.drain_ratios(drains)
    mu = radial.drain_factor(n, s, drains.smear_ratio)
    return list(zip(labels, (mu, re, drains.radius, n, s, radial.radial_rate(drains)), strict=True))
