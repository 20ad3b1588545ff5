"""A hole's log as beds that neither overlap nor leave a gap."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from xlcreep.methods.lab.investigation.beds import Bed
from xlcreep.methods.lab.investigation.soils import (
    SOFTEST_FIRST,
    Soil,
    described,
    main_soil,
    short_name,
)
from xlcreep.model.findings import warning
from xlcreep.model.investigation import Stratum
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import say

_DIGITS = 6  # of a depth in m: depths that agree so far are the same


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
    beds = sorted(
        map(_as_bed, strata), key=lambda x: (SOFTEST_FIRST.index(x.soil.kind), x.thickness)
    )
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
