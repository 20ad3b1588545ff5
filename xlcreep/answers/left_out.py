"""The logged ground that lies below a design's layers, and what that does to its verdict.

Ground that may be soft is recorded in the last layer's provenance, so that it travels with the
design and holds up its verdict until the engineer signs for it.
"""

from collections.abc import Sequence
from itertools import groupby

from xlcreep.methods.lab.investigation.beds import TOUCHING, Bed
from xlcreep.model.findings import Finding, critical, note
from xlcreep.model.provenance import Source, recorded
from xlcreep.model.site import Site
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import Words, join, say

LEFT_OUT = "left_out"  # its entry in a provenance, whose value is its thickness
_CODE, _CURE = "soft_ground_left_out", f"add it as a layer and delete the entry {LEFT_OUT}"
_THIN_ROCK = 3.0  # m: under more, ground with no description is lost core, and not a soft bed
_LONGEST_WORDS, _MOST_RECORDED = 160, 8


def _below(beds: Sequence[Bed], base: float) -> tuple[list[Bed], list[Bed]]:
    """Those that may be soft, and the others."""
    soft: list[Bed] = []
    others: list[Bed] = []
    rock_above = 0.0
    for bed in (x for x in beds if x.base > base + TOUCHING):
        is_unseen = bed.soil.kind == "unknown" and rock_above < _THIN_ROCK
        (soft if bed.may_be_soft or is_unseen else others).append(bed)
        rock_above += bed.thickness if bed.soil.kind == "rock" else 0.0
    return soft, others


def _named(beds: Sequence[Bed], base: float, in_full: bool) -> list[Words]:
    """Each run of beds that read alike, with its depths."""
    named: list[Words] = []
    for words, run in groupby(beds, lambda x: (x.words if in_full else "") or x.name):
        alike = list(run)
        depths = LENGTH.between(max(alike[0].top, base), alike[-1].base)
        named.append(say("{} ({})", repr(words[:_LONGEST_WORDS]), depths))
    return named


def left_out(beds: Sequence[Bed], base: float, why: str) -> tuple[list[Finding], Source | None]:
    """Of a hole's `beds`, where the layers end at `base`. The source is for the provenance."""
    soft, others = _below(beds, base)
    found, record = [], None
    if soft:
        named = _named(soft, base, in_full=True)
        opening = f"ground that may be soft is left out, {why}"
        found.append(critical(_CODE, say("{}: {}", opening, join(named)), "add it as a layer"))
        more = f" and {len(named) - _MOST_RECORDED} more" * (len(named) > _MOST_RECORDED)
        thickness = round(sum(x.base - max(x.top, base) for x in soft), 3)
        how = say("{}: {}{}", opening, join(named[:_MOST_RECORDED]), more)
        record = Source(thickness, "assumed", how)
    if others:
        listed = join(_named(others, base, in_full=False))
        found.append(note("ground_left_out", say("this is left out, {}: {}", why, listed)))
    return found, record


def soft_ground_left_out(site: Site) -> list[Finding]:
    records = (recorded(layer.provenance).get(LEFT_OUT) for layer in site.profile.layers)
    return [critical(_CODE, record.how, _CURE) for record in records if record]
