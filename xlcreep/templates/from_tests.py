"""A template filled from a ground investigation: its tests, or the layers that they describe."""

import re
from dataclasses import dataclass

import numpy as np

from xlcreep.answers.hole import FoundGround, ground_of, why_this_hole
from xlcreep.cells.grid import Cells
from xlcreep.cells.numbers import has_unit, looks_numeric
from xlcreep.cells.series import read_series
from xlcreep.inputs.spread import layer_numbers
from xlcreep.methods.lab.investigation.layering import layers_between
from xlcreep.methods.lab.investigation.spreads import spreads_of
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.model.errors import NOT_NEGATIVE, InputError
from xlcreep.model.findings import Finding, for_want_of, warning
from xlcreep.model.investigation import Investigation
from xlcreep.templates.lab import contents_of
from xlcreep.templates.spec import Contents
from xlcreep.templates.starters import LAYERED
from xlcreep.words.measures import LENGTH, STRESS
from xlcreep.words.phrases import join, say
from xlcreep.words.units import PSF, Units


@dataclass(frozen=True)
class Request:
    """What `xlcreep new --from` was asked. `origin` names the files, and `depths` is --strata."""

    origin: str
    hole: str = ""
    depths: str = ""
    estimate: bool = False
    units: Units = "si"


def unread(site: Investigation) -> list[Finding]:
    if not site.holes:
        raise InputError("these are the readings of load steps", expected="whole tests, or strata")
    bad = [
        for_want_of(x.error, "test_not_read", say("{} cannot be read", x.label))
        for x in site.specimens
        if x.error
    ]
    if len(bad) == len(site.specimens) and not (site.strata or site.readings or site.cones):
        raise InputError(join((x.words for x in bad[:5]), "; "))
    return [*bad, *site.notes]


def tests_from(site: Investigation) -> tuple[Contents, list[Finding]]:
    notes = [*unread(site), *(own.of(x.label) for x in site.specimens for own in x.notes)]
    if all(x.error for x in site.specimens):
        why = (
            join((x.words for x in notes[:5]), "; ")
            if site.specimens
            else "there are no oedometer tests"
        )
        raise InputError(say("{}; for a design without any, try new layered --estimate", why))
    if site.readings or site.cones:
        notes.append(
            warning(
                "only_oedometer_tests",
                "a lab workbook holds no index tests or cones, so estimate from the file itself",
            )
        )
    return contents_of(site), notes


def blanks_in(ground: FoundGround) -> list[Finding]:
    """All at once, so that they are not met one refusal at a time."""
    said = []
    for number, layer in enumerate(ground.layers, 1):
        if layer.blanks:
            what = "no test gives" if layer.sources else "there is no test, so nothing gives"
            said.append(
                warning(
                    "layer_has_blanks",
                    f"in layer {number} ({layer.bed.name}) {what} {', '.join(layer.blanks)}",
                )
            )
    return said


def filled_in(blanks: list[Finding]) -> list[Finding]:
    cure = "or add --estimate, to fill them with marked estimates"
    return (
        [*blanks, warning("left_blank", "those are left blank for you to type", cure)]
        if blanks
        else []
    )


def _ground(survey: Survey, asked: Request) -> tuple[FoundGround, list[Finding]]:
    hole = survey.hole_named(asked.hole)
    if not asked.depths:
        chosen = [] if asked.hole else why_this_hole(survey, hole)
        return ground_of(survey, hole, asked.origin, asked.estimate), chosen
    typed = re.split(r"\s*[,;]\s*", asked.depths.strip())
    if asked.units == "us":
        typed = [f"{x} ft" if looks_numeric(x) and not has_unit(x) else x for x in typed]
    bounds = read_series(typed, "strata", NOT_NEGATIVE, "length")
    beds = layers_between(bounds[~np.isnan(bounds)].tolist(), hole, not asked.hole, asked.units)
    return ground_of(survey, hole, asked.origin, asked.estimate, beds), []


def spread_rows(ground: FoundGround) -> list[dict[str, Cells]]:
    spreads = spreads_of([(x.bed, x.sources) for x in ground.layers])
    return [
        {"parameter": name, "cov": cov, "layer": layer_numbers(indices)}
        for name, cov, indices in spreads
    ]


def layers_from(site: Investigation, asked: Request) -> tuple[Contents, FoundGround, list[Finding]]:
    """A layered design, and what its maker should know."""
    notes = unread(site)
    ground, chosen = _ground(Survey(site), asked)
    notes = [*chosen, *notes, *ground.warnings, *filled_in(blanks_in(ground))]
    if any(x.is_estimate for layer in ground.layers for x in layer.sources.values()):
        notes.append(
            warning(
                "estimates_marked",
                "estimates are coloured on Inputs and explained on Tests",
                "type over any of them",
            )
        )
    load = 1000 * PSF if asked.units == "us" else 50
    notes.append(
        warning(
            "illustrative",
            say(
                "the load of {load} is illustrative, and the water table is at {value}: {how}",
                load=STRESS.of(load),
                value=LENGTH.of(ground.water.value),
                how=ground.water.how,
            ),
        )
    )
    contents = {
        "layers": ground.rows(asked.units),
        "loads": [{"start": 0, "ramp": 30, "load": load}],
        "options": {"water_table": ground.water.value},
        "times": LAYERED["times"],
        "question": {"method": "EVP"},
        "spread": spread_rows(ground),
    }
    return contents, ground, notes
