"""The inputs as they were read, and the working of the hand calculation, as tables."""

from dataclasses import asdict

import numpy as np

from xlcreep.cells.dates import moment_text
from xlcreep.cells.grid import Cells
from xlcreep.consolidation import radial
from xlcreep.consolidation.terzaghi import consolidation_coefficient
from xlcreep.inputs.case import Case
from xlcreep.inputs.layers import LAYERS
from xlcreep.inputs.loads import LOADS
from xlcreep.inputs.options import GROUND, SITE
from xlcreep.methods.settlement.simplified.stages import StageResult
from xlcreep.methods.settlement.simplified.steps import active_stages
from xlcreep.model.fields import fields_of
from xlcreep.model.profile import drains_freely, layer_bounds, layers_left, sublayers
from xlcreep.model.site import Site, treatments
from xlcreep.model.soil import sublayer_count
from xlcreep.model.treatments.drains import Drains
from xlcreep.words.measures import (
    COMPRESSIBILITY,
    DIFFUSIVITY,
    DURATION,
    LENGTH,
    MOVEMENT,
    PER_AREA,
    SMALL_SIZE,
    STRESS,
    VELOCITY,
)

# Saved workbooks rely on the order of these columns, so LAYER_TABLE gains none among them.
_LAYER_COLUMNS = "thickness gamma e0 Cc Ce Ca OCR POP pc kv cv kh ch Ck sigma0 sigma0_base mv"
LAYER_HEADINGS: dict[str, str] = {
    name: LAYERS[name].measure.heading(name) for name in _LAYER_COLUMNS.split()
}
LOAD_HEADINGS: dict[str, str] = {
    name: LOADS[name].heading for name in ("start", "ramp", "load", "vacuum")
}


def layer_columns(site: Site) -> dict[str, Cells]:
    """A layer that is dug out under the point is drained fill, with none of its soil's values."""
    typed, left = site.profile.layers, layers_left(site.profile)
    layers = [x if x.drained and x != own else own for own, x in zip(typed, left, strict=True)]
    return {
        "layer": range(1, len(layers) + 1),
        "name": [layer.name or None for layer in layers],
        **{head: [getattr(x, name) for x in layers] for name, head in LAYER_HEADINGS.items()},
        "drained": ["yes" if layer.drained else "no" for layer in layers],
        "sublayers": [sublayer_count(layer) for layer in left],
        LENGTH.heading("top"): layer_bounds(site.profile)[:-1],
    }


def load_columns(site: Site) -> dict[str, Cells]:
    stages = active_stages(site)
    values = {
        head: [getattr(stage, name) for stage in stages] for name, head in LOAD_HEADINGS.items()
    }
    return {"stage": range(1, len(stages) + 1), **values}


def option_values(case: Case) -> dict[str, Cells]:
    """Every option in force, defaults included; dates as days."""
    site = case.site
    values = {field.name: getattr(site.profile, field.name) for field in GROUND}
    values |= {field.name: getattr(site, field.name) for field in SITE}
    values |= {"submergence": "yes" if site.submergence else "no", **asdict(case.method)}
    values |= {"reinforcement": site.reinforcement or None}
    values |= {"crack_water": "yes" if site.crack_water else None, "drain_pattern": "none"}
    if site.columns and site.columns.smear_radius:  # the drains' own takes its place
        values |= {"smear_radius": site.columns.smear_radius}
        values |= {"smear_ratio": site.columns.smear_ratio}
    for own in treatments(site):
        values |= {x.name: getattr(own, x.attribute) for x in fields_of(type(own))}
        values[own.option("depth")] = own.reach(site.profile)
    if site.columns and not site.columns.as_drains():
        del values["column_phi"]
    if site.flood_level is not None:
        values["flood_level"] = round(site.flood_level + (case.ground_level or 0.0), 9)
    values["ground_level"] = case.ground_level
    if case.calendar.origin:
        values["start_date"] = moment_text(case.calendar.origin)
    return values


def stage_columns(site: Site, result: StageResult) -> dict[str, Cells]:
    slices = sublayers(site.profile)
    blank = [None] * len(slices.depth)
    return {
        "layer": slices.layer + 1,
        LENGTH.heading("z"): slices.depth,
        LENGTH.heading("h"): slices.thickness,
        STRESS.heading("σ′1"): result.stress1,
        STRESS.heading("σ′2"): result.stress2,
        STRESS.heading("pc"): result.pc,
        "state": np.where(slices.clay, np.where(result.normal, "NC", "OC"), "linear"),
        "εf": result.strain,
        DURATION.heading("te"): result.te,
        "εcreep at next stage": blank if result.creep_strain is None else result.creep_strain,
        STRESS.heading("pc for next stage"): blank if result.pc_next is None else result.pc_next,
    }


def stress_columns(result: StageResult) -> dict[str, Cells]:
    """How a stage's change of effective stress is made up, by sublayer.

    Beside columns each part is the soil's own, so that they still add up to it.
    """
    change, load = result.change, result.stage.load
    blank = np.full(len(change.stress), np.nan)
    return {
        "I": change.stress / load if load else blank,
        STRESS.heading("Δσ"): change.share * change.stress,
        STRESS.heading("suction"): change.kept * change.water,
        STRESS.heading("submergence"): 0.0 - change.share * change.lost,
        "soil's share": change.share if (change.kept != 1).any() else blank,
    }


def stage_layer_columns(site: Site, result: StageResult) -> dict[str, Cells]:
    flows = ~drains_freely(site.profile)
    kv, mv = np.where(flows, result.kv, np.nan), np.where(flows, result.mv, np.nan)
    return {
        "layer": range(1, len(flows) + 1),
        MOVEMENT.heading("Sf"): result.Sf,
        COMPRESSIBILITY.heading("mv"): result.mv,
        VELOCITY.heading("kv"): kv,
        DIFFUSIVITY.heading("cv"): consolidation_coefficient(kv, mv, site.profile.gamma_w),
        DURATION.heading("tEOP"): result.teop,
    }


def drain_rows(drains: Drains | None) -> list[tuple[str, Cells]]:
    labels = (
        "μ",
        LENGTH.heading("re"),
        SMALL_SIZE.heading("rw"),
        "n = re/rw",
        "s = rs/rw",
        PER_AREA.heading("2/(re²·μ)"),
    )
    if drains is None:
        return [(label, "no drains") for label in labels]
    re, n, s = radial.drain_ratios(drains)
    mu = radial.drain_factor(n, s, drains.smear_ratio)
    return list(zip(labels, (mu, re, drains.radius, n, s, radial.radial_rate(drains)), strict=True))
