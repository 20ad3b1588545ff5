"""Warnings: input that is possible but unusual, and cases where the simplified methods are weak."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlcreep.methods.checks.heads import head_findings
from xlcreep.methods.checks.history import small_stage_notes, split_ramp_notes
from xlcreep.methods.checks.loading import loading_notes
from xlcreep.methods.settlement.simplified.flow import beyond_shortcuts
from xlcreep.methods.settlement.simplified.solution import SimplifiedSolution, hypothesis_b
from xlcreep.methods.strength.bearing import collapse_findings
from xlcreep.model.findings import Finding, critical, note
from xlcreep.model.loading import stage_label
from xlcreep.model.profile import layer_bounds, sublayers
from xlcreep.model.site import Method, Site, local_drains
from xlcreep.model.soil import Layer, layer_label

# The usual range of a property, its unit, and the slip that most often puts it outside.
_USUAL = {
    "gamma": (9.5, 25.0, " kN/m³", "a density or pcf"),
    "e0": (0.2, 30.0, "", "a percentage"),
    "Cc": (0.005, 15.0, "", "a percentage"),
    "OCR": (1.0, 40.0, "", "a pressure"),
    "kv": (1e-6, 1.0, " m/day", "m/s or cm/s"),
    "kh": (1e-6, 1.0, " m/day", "m/s or cm/s"),
    "cv": (1e-4, 0.5, " m²/day", "m²/s or m²/yr"),
    "ch": (1e-4, 0.5, " m²/day", "m²/s or m²/yr"),
    "mv": (1e-6, 0.03, " 1/kPa", "m²/MN"),
    "Eu": (200.0, 1e6, " kPa", "MPa"),
    "su": (2.0, 300.0, " kPa", "Pa, psf or MPa"),
    "su_ratio": (0.1, 0.6, "", "a ratio to the total stress"),
}
# Ca/Cc is 0.02 to 0.07 in most natural soils; "far from" that is outside these.
_CREEP_RATIO = (0.015, 0.09)
_CONSOLIDATED = 0.9
_FAR_BELOW = 0.1  # of the least usual value
_ROCK = 1000.0  # kPa of su: no clay is so strong, so it was typed in Pa or psf


def check(site: Site, method: Method | None = None) -> list[str]:
    """Everything that an engineer should know before signing, in words."""
    method = method or Method()
    findings = [*collapse_findings(site, method.t0), *site_findings(site, method)]
    return [x.text for x in (*findings, *shortcut_findings(site, method))]


def site_findings(site: Site, method: Method) -> list[Finding]:
    """Of the soil, the loads and the drains, whatever the method."""
    of_soil = [
        replace(finding, about=layer_label(layer, i))
        for i, layer in enumerate(site.profile.layers)
        for finding in soil_notes(layer)
    ]
    of_ground = [*of_soil, *_pc_notes(site), *head_findings(site)]
    return [*of_ground, *loading_notes(site, method.depth), *_drain_notes(site)]


def shortcut_findings(site: Site, method: Method) -> list[Finding]:
    """From the hand calculation. Its weaknesses are notes, because the coupled solution decides."""
    if beyond := beyond_shortcuts(site):
        return [note(f"{beyond}, so only the coupled solution is given")]
    solution = hypothesis_b(site, method)
    findings = [*_strain_notes(site, solution), *split_ramp_notes(site)]
    return [*findings, *small_stage_notes(site, method), *_removal_notes(solution)]


def _passes_any_design(layer: Layer, name: str, value: float) -> bool:
    """Whether a clay's value looks like a slip of unit, with which any design would seem to pass.

    A cv in m²/yr ends the settlement before service starts, and a k in m/s puts it after the end.
    An su in Pa bears any load.
    """
    if layer.mv:
        return False
    if name == "su":
        return value > _ROCK and not layer.drained
    low, high, unit, _ = _USUAL[name]
    too_fast, too_slow = name in ("cv", "ch") and value > high, value < _FAR_BELOW * low
    return "/day" in unit and (too_fast or too_slow)


def soil_notes(layer: Layer) -> Iterator[Finding]:
    for name, (low, high, unit, slip) in _USUAL.items():
        value = getattr(layer, name)
        if value and not low <= value <= high and not (layer.drained and "/day" in unit):
            words = (
                f"{name} is {value:.3g}{unit}, outside the usual {low:g} to {high:g}{unit} for "
                f"{name}; check that it is not in another unit, such as {slip}"
            )
            yield critical(words) if _passes_any_design(layer, name, value) else Finding(words)
    if layer.Ca and layer.Cc and not _CREEP_RATIO[0] <= layer.Ca / layer.Cc <= _CREEP_RATIO[1]:
        yield Finding(
            f"Ca/Cc is {layer.Ca / layer.Cc:.3g}, far from the usual 0.02 to 0.07; check that "
            f"Ca ({layer.Ca:g}) and Cc ({layer.Cc:g}) are both changes of void ratio, or both "
            "strains, and that neither is a percentage"
        )
    if layer.isotache_b and layer.isotache_c:
        ratio = layer.isotache_c / layer.isotache_b
        if not _CREEP_RATIO[0] <= ratio <= _CREEP_RATIO[1]:
            yield Finding(
                f"isotache_c over isotache_b is {ratio:.3g}, far from the usual 0.02 to 0.07"
            )
    if layer.Ck and layer.cv:
        yield Finding(
            "with Ck, cv sets only the first permeability, which then follows the void ratio"
        )


def _strain_notes(site: Site, solution: SimplifiedSolution) -> Iterator[Finding]:
    slices = sublayers(site.profile)
    strain = peak = np.zeros(len(slices.depth))
    for result in solution.stages:
        creep = result.creep_strain
        if creep is None:
            creep = result.creep.strains(np.array([result.stage.start + 36_500.0]))[0][0]
        strain = strain + result.strain + creep
        peak = np.maximum(peak, strain)
    room = np.where(slices.clay, slices.e0 / (1 + slices.e0), 1.0)
    for i, layer in enumerate(site.profile.layers):
        own, label = slices.layer == i, layer_label(layer, i)
        if (closed := own & (peak >= room)).any():
            yield Finding(
                f"the strain reaches {peak[closed].max():.0%} at "
                f"{slices.depth[closed][0]:.3g} m, enough to close the voids; these small-strain "
                "methods overstate the settlement there",
                label,
            )


def _pc_notes(site: Site) -> Iterator[Finding]:
    slices = sublayers(site.profile)
    for i, layer in enumerate(site.profile.layers):
        own, label = (slices.layer == i) & slices.clay, layer_label(layer, i)
        if layer.pc and (low := own & (slices.stress > layer.pc * (1 + 1e-9))).any():
            yield Finding(
                f"pc ({layer.pc:g} kPa) is less than the initial stress from "
                f"{slices.depth[low][0]:.3g} m down; that soil is taken as normally consolidated",
                label,
            )


def _drain_notes(site: Site) -> Iterator[Finding]:
    drains, base = site.drains, layer_bounds(site.profile)[-1]
    if drains is None:
        return
    if local_drains(site) is None:
        yield Finding(
            f"x = {site.x:g} lies outside drain_from to drain_to, so the soil there has no drains"
        )
    if drains.smear_ratio < 1:
        yield Finding(
            f"smear_ratio is {drains.smear_ratio:g}; it is kh/ks, which is usually 2 to 6"
        )
    if drains.depth and drains.depth > base + 1e-6:
        yield Finding(
            f"drain_depth ({drains.depth:g} m) is below the profile, so {base:g} m is used"
        )
    if not 0.5 <= drains.spacing <= 10:
        yield Finding(f"drain_spacing is {drains.spacing:g} m, outside the usual 0.5 to 10 m")
    if drains.capacity and drains.capacity < 0.005:
        yield Finding(
            f"drain_capacity is {drains.capacity:g} m³/day, which nearly blocks the drains; check "
            "that it is not in another unit, such as m³/s"
        )


def _removal_notes(solution: SimplifiedSolution) -> Iterator[Finding]:
    for number, removal in enumerate(solution.stages):
        if removal.Sf.sum() >= 0:
            continue
        day = removal.stage.start
        for earlier, result in enumerate(solution.stages[:number], 1):
            if result.Sf.sum() > 0:
                degree = solution.degree(day, earlier)[0] @ result.Sf / result.Sf.sum()
                if degree < _CONSOLIDATED:
                    yield note(
                        f"load is removed before stage {earlier} has "
                        f"consolidated (U = {degree:.0%}). The simplified methods let that stage "
                        "settle in full and so read high; use the coupled solution",
                        stage_label(removal.stage),
                    )
                    break
