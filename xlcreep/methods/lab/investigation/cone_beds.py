"""The beds that a cone found, with what its readings leave in doubt."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from xlcreep.methods.lab.investigation.beds import Bed, median
from xlcreep.methods.lab.investigation.cone_correlations import is_organic_clay
from xlcreep.methods.lab.investigation.soils import (
    SOFT,
    SOFTEST_FIRST,
    Kind,
    Soil,
    is_softer,
)
from xlcreep.methods.lab.investigation.sounding import (
    CLAY_INDEX,
    SLICE,
    SOFT_CONE,
    UNDRAINED,
    Sounding,
)
from xlcreep.model.findings import note, warning
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import say

# Slices. A cone needs about this many to show a soil truly, and a thinner sand may be a mere lens.
_FEWEST: dict[Kind, int] = {"peat": 2, "soft soil": 3, "stiff clay": 5, "granular soil": 5}
_MOST_BEDS = 16  # past this, thicker beds join softer ones too
_NEARLY_PEAT = 4.0  # % of friction
_LEAST_FOR_A_CLAY = 1.5  # qn/σ′0: half that of a normally consolidated one
_NAMES = {"peat": "Peat", "soft soil": "Soft clay or silt", "stiff clay": "Stiff clay or silt"}
_NAMES |= {"granular soil": "Sand"}


class _Run(NamedTuple):
    kind: Kind
    slices: int


def _runs(runs: Sequence[_Run]) -> list[_Run]:
    """With like neighbours as one."""
    alike = groupby(runs, lambda run: run.kind)
    return [_Run(kind, sum(run.slices for run in group)) for kind, group in alike]


def _without_thin(runs: list[_Run], coarseness: float, into_softer: bool) -> list[_Run]:
    """Each thin run, from the thinnest, joins its softest neighbour."""
    while True:
        moves = []
        for i, run in enumerate(runs):
            beside = [x.kind for x in runs[max(i - 1, 0) : i + 2] if x.kind != run.kind]
            softest = next(kind for kind in SOFTEST_FIRST if kind in (*beside, "unknown"))
            if "unknown" in (run.kind, softest) or run.slices >= coarseness * _FEWEST[run.kind]:
                continue
            if is_softer(softest, run.kind) or not into_softer:
                moves.append((run.slices, i, softest))
        if not moves:
            return runs
        slices, i, kind = min(moves)
        runs = _runs([*runs[:i], _Run(kind, slices), *runs[i + 1 :]])


def _layered(kinds: Sequence[Kind]) -> list[_Run]:
    """Thin stiff beds go first, so that finely layered ground comes out as its soft part."""
    runs = _without_thin(_runs([_Run(kind, 1) for kind in kinds]), 1, into_softer=True)
    runs = _without_thin(runs, 1, into_softer=False)
    for coarseness in (1.5, 2, 3):
        if len(runs) > _MOST_BEDS:
            runs = _without_thin(runs, coarseness, into_softer=True)
    return runs


def _with_its_doubts(bed: Bed, sounding: Sounding) -> Bed:
    own, kind = bed.holds(sounding.depth), bed.soil.kind
    has_friction = np.isfinite(sounding.ratio[own]).mean() > 0.5
    if kind == "soft soil" and is_organic_clay(sounding.qt, sounding.ratio)[own].mean() > 0.5:
        bed = replace(bed, name="Organic clay, by the cone")
    too_low = sounding.depth[own & (sounding.net < _LEAST_FOR_A_CLAY * sounding.effective)]
    if len(too_low) >= _FEWEST["stiff clay"]:
        low = say(
            "within {} the cone reads less than any soil would: it has drifted, or the ground is "
            "dug out, fluid or still settling, and may be weaker than it is taken",
            LENGTH.between(round(too_low[0] - SLICE / 2, 1), round(too_low[-1] + SLICE / 2, 1)),
        )
        bed = bed.doubted(warning("cone_too_low", low))
    if kind == "soft soil" and not has_friction:
        what = "the cone has no sleeve friction, so it may be peat; the range allows for that"
        return replace(bed, may_be="peat").doubted(warning("may_be_peat", what, "sample it"))
    if kind == "soft soil" and (ratio := median(sounding.ratio[own])) > _NEARLY_PEAT:
        what = f"its friction ratio of {ratio:.1f}% is nearly that of peat; the range allows for it"
        return replace(bed, may_be="peat").doubted(warning("may_be_peat", what, "sample it"))
    if kind == "peat" and median(sounding.net[own]) > SOFT_CONE:
        what = "by the cone it is a firm peat or a stiff clay, and is taken as peat"
        return bed.doubted(warning("two_soils", what))
    is_surely_fine = (
        median(sounding.index[own]) > CLAY_INDEX or median(sounding.Bq[own]) > UNDRAINED
    )
    if kind == "stiff clay" and not is_surely_fine:
        what = "by the cone it is a clay or a sand, and is taken as no more than a firm clay"
        return replace(bed, may_be="granular soil").doubted(warning("two_soils", what))
    return bed


def cut_by_cone(bed: Bed, sounding: Sounding) -> list[Bed]:
    """Its parts as the cone found them. A part that was not sounded stays as it was."""
    inside = np.flatnonzero(bed.holds(sounding.depth))
    if not len(inside):
        return [bed]
    kinds = sounding.kinds()[inside[0] : inside[-1] + 1]
    if bed.base - sounding.end > 2 * SLICE:
        kinds.append("unknown")
    parts, top, done = [], bed.top, 0
    for kind, slices in _layered(kinds):
        own, done = kinds[done : done + slices], done + slices
        base = bed.base if done == len(kinds) else round(SLICE * int(inside[0] + done), 2)
        part, top = replace(bed, top=top, base=base), base
        if kind != "unknown":
            found = Bed(bed.hole, part.top, base, f"{_NAMES[kind]}, by the cone", Soil(kind))
            part = _with_its_doubts(replace(found, origin="cone"), sounding)
        if seams := sum(x in SOFT and is_softer(x, kind) for x in own):
            what = say("it holds {:.1g} of thin, softer seams", LENGTH.of(SLICE * seams))
            part = part.doubted(note("thin_seams", what))
        parts.append(part)
    return parts
