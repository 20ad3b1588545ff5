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
from xlcreep.methods.strength.undrained import strength_in
from xlcreep.model.fields import Usual, fields_of
from xlcreep.model.findings import Finding, note, warning
from xlcreep.model.profile import sublayers
from xlcreep.model.site import Method, Site, natural_profile, treatments
from xlcreep.model.soil import Layer
from xlcreep.model.subjects import LayerLabel, StageLabel
from xlcreep.model.treatments.treatment import Setting, Treatment
from xlcreep.words.measures import LENGTH, STRESS
from xlcreep.words.phrases import Quoted, say

_OF_FLOW = ("kv", "kh", "cv", "ch")
# Ca/Cc is 0.02 to 0.07 in most natural soils; "far from" that is outside these.
_CREEP_RATIO = Usual(0.015, 0.09)
_CONSOLIDATED = 0.9


def check(site: Site, method: Method | None = None) -> list[str]:
    """Everything that an engineer should know before signing, in words."""
    method = method or Method()
    findings = [*collapse_findings(site, method.t0), *site_findings(site, method)]
    return [x.text for x in (*findings, *shortcut_findings(site, method))]


def site_findings(site: Site, method: Method) -> list[Finding]:
    """Of the soil, the loads and the treatments, whatever the method."""
    of_soil = [
        replace(finding, about=LayerLabel(i, layer.name))
        for i, layer in enumerate(site.profile.layers)
        for finding in soil_notes(layer)
    ]
    of_ground = [*of_soil, *_pc_notes(site), *head_findings(site)]
    return [*of_ground, *loading_notes(site, method.depth), *treatment_findings(site)]


def shortcut_findings(site: Site, method: Method) -> list[Finding]:
    """From the hand calculation. Its weaknesses are notes, because the coupled solution decides."""
    if beyond := beyond_shortcuts(site):
        return [note("coupled_only", say("{}, so only the coupled solution is given", beyond))]
    solution = hypothesis_b(site, method)
    findings = [*_strain_notes(site, solution), *split_ramp_notes(site)]
    return [*findings, *small_stage_notes(site, method), *_removal_notes(solution)]


def _unusual_values(layer: Layer) -> Iterator[Finding]:
    for field in fields_of(Layer):
        name, usual, value = field.name, field.usual, getattr(layer, field.attribute)
        if not (usual and value) or usual.holds(value) or (layer.drained and name in _OF_FLOW):
            continue
        what = say(
            "{given:.3g}, outside the usual {usual} for {name}",
            given=Quoted(name, field.measure.of(value)),
            usual=field.measure.between(usual.low, usual.high),
            name=name,
        )
        cure = f"check that it is not in another unit, such as {usual.slip}"
        yield warning(f"unusual_{name.lower()}", what, cure, size=usual.times_outside(value))


def soil_notes(layer: Layer) -> Iterator[Finding]:
    yield from _unusual_values(layer)
    if layer.Ca and layer.Cc and not _CREEP_RATIO.holds(layer.Ca / layer.Cc):
        yield warning(
            "unusual_creep_ratio",
            f"Ca/Cc is {layer.Ca / layer.Cc:.3g}, far from the usual 0.02 to 0.07",
            say(
                "check that {} and {} are both changes of void ratio, or both strains, and that "
                "neither is a percentage",
                Quoted("Ca", layer.Ca, "aside"),
                Quoted("Cc", layer.Cc, "aside"),
            ),
            size=_CREEP_RATIO.times_outside(layer.Ca / layer.Cc),
        )
    if layer.isotache_b and layer.isotache_c:
        ratio = layer.isotache_c / layer.isotache_b
        if not _CREEP_RATIO.holds(ratio):
            yield warning(
                "unusual_isotache_ratio",
                say(
                    "isotache_c over {:.3g}, far from the usual 0.02 to 0.07",
                    Quoted("isotache_b", ratio),
                ),
                size=_CREEP_RATIO.times_outside(ratio),
            )
    if layer.Ck and layer.cv:
        yield warning(
            "ck_with_cv",
            "with Ck, cv sets only the first permeability, which then follows the void ratio",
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
        own, label = slices.layer == i, LayerLabel(i, layer.name)
        if (closed := own & (peak >= room)).any():
            yield warning(
                "voids_close",
                say(
                    "the strain reaches {:.0%} at {:.3g}, enough to close the voids; these "
                    "small-strain methods overstate the settlement there",
                    peak[closed].max(),
                    LENGTH.of(slices.depth[closed][0]),
                ),
                about=label,
                size=peak[closed].max(),
            )


def _pc_notes(site: Site) -> Iterator[Finding]:
    slices = sublayers(site.profile)
    for i, layer in enumerate(site.profile.layers):
        own, label = (slices.layer == i) & slices.clay, LayerLabel(i, layer.name)
        if layer.pc and (low := own & (slices.stress > layer.pc * (1 + 1e-9))).any():
            yield warning(
                "pc_under_initial_stress",
                say(
                    "{} is less than the initial stress from {:.3g} down; that soil is taken as "
                    "normally consolidated",
                    Quoted("pc", STRESS.of(layer.pc), "aside"),
                    LENGTH.of(slices.depth[low][0]),
                ),
                about=label,
                size=slices.thickness[low].sum(),
            )


def _setting(site: Site, treatment: Treatment) -> Setting:
    profile = natural_profile(site)
    slices = sublayers(profile)
    no_gain = np.zeros_like(slices.depth)
    su = strength_in(profile, slices, no_gain, no_gain)
    means = slices.by_layer(su * slices.thickness) / slices.by_layer(slices.thickness)
    around = (x for x in treatments(site) if all(map(x.is_at, treatment.span)))
    return Setting(profile, site.stages, means, max(x.removes() for x in around))


def treatment_findings(site: Site) -> Iterator[Finding]:
    for treatment in treatments(site):
        if not treatment.is_at(site.x):
            what = say(
                "x = {x} lies outside {first} to {last}, so the soil there has no {name}",
                x=LENGTH.of(site.x),
                first=treatment.option("x_from"),
                last=treatment.option("x_to"),
                name=treatment.NAME,
            )
            # What strengthens the ground is often put under the slopes alone.
            grave = note if treatment.substitute() else warning
            yield grave(f"point_without_{treatment.NAME}", what)
        yield from treatment.findings(_setting(site, treatment))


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
                        "removed_early",
                        f"load is removed before stage {earlier} has consolidated (U = "
                        f"{degree:.0%}). The simplified methods let that stage settle in full and "
                        "so read high",
                        "use the coupled solution",
                        about=StageLabel(removal.stage),
                        size=-degree,
                    )
                    break
