"""A hole's log as beds that neither overlap nor leave a gap."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from xlcreep.methods.lab.investigation.beds import TOUCHING, Bed
from xlcreep.methods.lab.investigation.soils import SOFTEST_FIRST, Soil, main_soil, short_name
from xlcreep.methods.lab.investigation.two_soils import described, softer_beds
from xlcreep.model.findings import warning
from xlcreep.model.investigation import Stratum
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import say

_DIGITS = 6  # of a depth in m: depths that agree so far are the same
_DEPTH = r"(?<![\d.])(\d+(?:\.\d+)?) ?"
_METRES = r"m(?: ?bgl|etres)?\b(?! (?:thick|in thickness|apart|spac))"
_BETWEEN = re.compile(rf"{_DEPTH}m? ?(?:-|–|to|and) ?{_DEPTH}{_METRES}", re.IGNORECASE)
_BELOW = re.compile(rf"\b(?:below|from) {_DEPTH}{_METRES}", re.IGNORECASE)


def not_logged(hole: str, top: float, base: float) -> Bed:
    return Bed(hole, top, base, "Not logged", Soil("unknown"))


def _as_bed(stratum: Stratum) -> Bed:
    top, base = round(stratum.top, _DIGITS), round(stratum.base, _DIGITS)
    words = " ".join(stratum.name.split())
    if not (words or stratum.legend):
        return not_logged(stratum.hole, top, base)
    soil, may_be, doubt = described(words, stratum.legend)
    doubts = (warning("two_soils", f"{words[:200]!r} {doubt}"),) if doubt else ()
    name = short_name(words)
    if soil.kind != main_soil(words, stratum.legend).kind:
        name += f", as {soil.kind}"
    return Bed(stratum.hole, top, base, name, soil, doubts, may_be, words=words)


def _depths_in(words: str, stratum: Stratum) -> list[tuple[float, float]]:
    """Those that a part of its description states. None, unless every figure in it is one."""
    stated = [(float(top), float(base)) for top, base in _BETWEEN.findall(words)]
    others = _BETWEEN.sub("", words)
    stated += [(float(top), round(stratum.base, _DIGITS)) for top in _BELOW.findall(others)]
    has_other_figures = re.search(r"\d", _BELOW.sub("", others))
    are_within = all(
        stratum.top - TOUCHING <= top < base <= stratum.base + TOUCHING for top, base in stated
    )
    return stated if are_within and not has_other_figures else []


def _as_beds(stratum: Stratum) -> list[Bed]:
    """Softer ground that its description gives depths for is a bed of its own, over the rest."""
    rest = " ".join(stratum.name.split())
    beds = []
    for words, soil in softer_beds(rest, main_soil(rest, stratum.legend)):
        for top, base in _depths_in(words, stratum):
            name = f"{soil.kind.capitalize()}, in the log's detail"
            beds.append(Bed(stratum.hole, top, base, name, soil, words=words.strip()))
            rest = rest.replace(words, "")
    return [_as_bed(replace(stratum, name=rest)), *beds]


def _overruling(bed: Bed, others: Sequence[Bed]) -> Bed:
    """With a doubt for each other soil that is logged at its depths."""
    for other in others:
        top, base = max(bed.top, other.top), min(bed.base, other.base)
        if top < base and other.soil.kind not in ("unknown", bed.soil.kind):
            depths = LENGTH.between(top, base)
            what = say("from {} the log also has {}; the softer is taken", depths, other.name)
            bed = bed.doubted(warning("strata_overlap", what))
    return bed


def logged_beds(strata: Sequence[Stratum]) -> list[Bed]:
    """Of one hole. Where strata overlap the softest counts, and a mere remark counts last."""
    beds = [bed for stratum in strata for bed in _as_beds(stratum)]
    beds.sort(key=lambda x: (SOFTEST_FIRST.index(x.soil.kind), x.thickness))
    faces = np.unique([0.0, *(x.top for x in beds), *(x.base for x in beds)])
    no_bed = len(beds)
    owners, covers = np.full(len(faces) - 1, no_bed), np.zeros(len(faces) - 1)
    for i, bed in enumerate(beds):
        own = slice(*np.searchsorted(faces, (bed.top, bed.base)))
        owners[own] = np.minimum(owners[own], i)
        covers[own] += 1
    logged = []
    for owner, run in groupby(range(len(owners)), owners.__getitem__):
        parts = list(run)
        top, base = float(faces[parts[0]]), float(faces[parts[-1] + 1])
        if owner == no_bed:
            logged.append(not_logged(strata[0].hole, top, base))
            continue
        bed = replace(beds[owner], top=top, base=base)
        logged.append(_overruling(bed, beds) if covers[parts].max() > 1 else bed)
    return logged
