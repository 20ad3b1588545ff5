"""A template filled from a laboratory's file: its tests, or the layers that they describe."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.cells.series import read_series
from xlcreep.methods.oedometer import ground
from xlcreep.methods.oedometer.ground import Evidence
from xlcreep.model.errors import NOT_NEGATIVE, InputError
from xlcreep.model.limits import LIMITS
from xlcreep.model.profile import GAMMA_W
from xlcreep.model.specimen import Investigation, Stratum
from xlcreep.sheets.book import Book
from xlcreep.sheets.entry import working_sheet
from xlcreep.templates.lab import contents_of, short_name
from xlcreep.templates.spec import Contents
from xlcreep.templates.starters import LAYERED

_FOR_A_SPREAD = 2  # tests
_THICK = 4.0  # m: over more than this, one pc seldom holds
_UNITS = {"gamma": " (kN/m³)", "pc": " (kPa)", "cv": " (m²/day)"}


def unread(site: Investigation) -> list[str]:
    bad = [f"{x.label} cannot be read: {x.error}" for x in site.specimens if x.error]
    if len(bad) == len(site.specimens):
        raise InputError("; ".join(bad[:5]))
    return [*bad, *site.notes]


def tests_from(site: Investigation) -> tuple[Contents, list[str]]:
    notes = [f"{x.label}: {note}" for x in site.specimens for note in x.notes]
    return contents_of(site), [*unread(site), *notes]


def _strata(site: Investigation, hole: str, depths: str) -> tuple[list[Stratum], list[str]]:
    if depths:
        bounds = read_series(
            re.split(r"\s*[,;]\s*", depths.strip()), "strata", NOT_NEGATIVE, "length"
        )
        own = hole and ground.chosen_hole(site, hole)
        return ground.strata_between(bounds[~np.isnan(bounds)].tolist(), own), []
    chosen, holes = ground.chosen_hole(site, hole), Counter(x.hole for x in site.specimens)
    strata = ground.logged_strata(site, chosen)
    if not strata:
        raise InputError(
            f"the file has no strata for {chosen or 'its tests'}; give their depths, as in "
            "--strata 0,3,8"
        )
    if hole or len(holes) == 1:
        return strata, []
    others = ", ".join([f"{x} ({n})" for x, n in holes.most_common() if x != chosen][:20])
    return strata, [
        f"the layers are those of {chosen}, which has most tests ({holes[chosen]}) but may not be "
        f"the softest; --hole takes {others}"
    ]


def _spreads(evidence: Sequence[dict[str, Evidence]]) -> list[dict[str, Cells]]:
    """e0 and gamma are left out: they rise and fall with Cc, and spreads are independent."""
    spreads = [
        {"parameter": key, "cov": min(round(found[key].cov, 2), 3), "layer": str(number)}
        for number, found in enumerate(evidence, 1)
        for key in ("Cc", "Ce", "Ca", "pc", "cv")
        if found[key].count >= _FOR_A_SPREAD and found[key].cov > 0.005
    ]
    return spreads[: LIMITS["spreads"]]


def _doubts(layer: str, stratum: Stratum, found: dict[str, Evidence]) -> list[str]:
    notes, thickness, pc = [], stratum.base - stratum.top, found["pc"]
    if max(np.nan_to_num(found[key].cov) for key in ("e0", "Cc")) > 0.5:
        notes.append(f"the tests in {layer} differ widely; is it one soil?")
    if pc.count and thickness > _THICK:
        notes.append(
            f"in {layer} pc is {pc.value:.0f} kPa all through {thickness:.3g} m, from {pc.count} "
            "test(s). Where that is too high it hides most of the settlement; if pc rises with "
            "depth, give POP or OCR instead, or thinner --strata"
        )
    if found["gamma"].value <= GAMMA_W:
        notes.append(f"in {layer} gamma is {found['gamma'].value:.3g} kN/m³, so it would float")
    return notes


def layers_from(site: Investigation, hole: str, depths: str) -> tuple[Contents, list[str]]:
    """A layered design. What no test gives is left blank, and named."""
    notes = unread(site)
    strata, said = _strata(site, hole, depths)
    tests = ground.interpret_all(site)
    evidence, outside = ground.layer_evidence(tests, strata)
    notes += [*said, *(f"{x.specimen.label} lies in no layer, and is not used" for x in outside)]
    layers = []
    for number, (stratum, found) in enumerate(zip(strata, evidence, strict=True), 1):
        name = short_name(stratum.name) or f"Layer {number}"
        values = {key: float(f"{x.value:.3g}") for key, x in found.items() if x.count}
        layers.append({"name": name, "thickness": round(stratum.base - stratum.top, 6), **values})
        if blank := [key for key in found if key not in values]:
            what = f"no test gives {', '.join(blank)}" if values else "there is no test"
            notes.append(f"in layer {number} ({name}) {what}, so that is left blank for you")
        notes += _doubts(f"layer {number} ({name})", stratum, found)
    for test in tests:
        if (
            strata[0].hole in ("", test.specimen.hole)
            and test not in outside
            and not test.specimen.error
        ):
            notes += [f"{test.specimen.label}: {x}" for x in test.notes if not x.startswith("no ")]
    water = site.water.get(strata[0].hole or ground.chosen_hole(site))
    notes.append(
        "the load of 50 kPa is illustrative, and the water table is "
        + ("put at the surface" if water is None else f"the hole's first strike, {water:g} m")
    )
    if _spreads(evidence):
        notes.append("the tests' scatter fills the Range sheet; a few tests seldom show all of it")
    contents = {
        "layers": layers,
        "loads": [{"start": 0, "ramp": 30, "load": 50}],
        "options": {} if water is None else {"water_table": water},
        "times": LAYERED["times"],
        "question": {"method": "EVP"},
        "spread": _spreads(evidence),
        "evidence": evidence,
    }
    return contents, notes


def lay_out_evidence(book: Book, contents: Contents, notes: Sequence[str]) -> None:
    sheet = working_sheet(book, "Tests", "The tests behind the layers", 9, 36)
    sheet.note(
        "As the laboratory's file gave them; this sheet does not follow later changes. The "
        "value is the mean, geometric for cv. The scatter is the standard deviation over the mean."
    )
    rows = [
        (
            layer["name"],
            key + _UNITS.get(key, ""),
            x.count,
            *(float(f"{v:.3g}") for v in (x.value, x.least, x.most)),
            round(x.cov, 2),
        )
        for layer, found in zip(contents["layers"], contents["evidence"], strict=True)
        for key, x in found.items()
        if x.count
    ]
    heads = ("layer", "parameter", "tests", "value", "least", "most", "scatter")
    if rows:
        sheet.by_row(heads, rows)
    sheet.heading("Notes")
    for note in notes:
        sheet.note(f"{note[0].upper()}{note[1:]}.", "label")
