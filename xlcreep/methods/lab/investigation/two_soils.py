"""Words of a log that could mean two soils. The one that settles more is taken."""

import re
from typing import NamedTuple

from xlcreep.methods.lab.investigation.soils import (
    ASIDE,
    FINE,
    LESSER_PARTS,
    SENTENCE_END,
    SOFT,
    Kind,
    Soil,
    families_in,
    grade_in,
    is_softer,
    main_soil,
)


class Described(NamedTuple):
    """A `soil` that `may_be` another. The `doubt` follows its words, to say how they were taken."""

    soil: Soil
    may_be: Kind | None = None
    doubt: str = ""


_LAID_WET = re.compile(r"tailings|slimes|slurry|sludge|dredgings|dredged spoil", re.IGNORECASE)
_REFUSE = re.compile(
    r"\brefuse\b|landfill|(?:domestic|household|municipal) waste|sawdust", re.IGNORECASE
)
# Rock in name only: weathered through to soil, or too weak to be anything else.
_ROTTEN = re.compile(
    r"(?:completely|totally|extremely|fully) (?:weathered|decomposed)|residual soil|saprolit|"
    r"destructured\b|structureless|putty|very soft|weathered (?:in)?to (?:\w+ ){0,5}(?:clay|silt)",
    re.IGNORECASE,
)
_MATRIX = re.compile(
    r"\b(?:in|within) (.*)|((?:\w+ ){1,5}matrix\b.*)|matrix of (.*)", re.IGNORECASE
)
_GIVES_WAY = re.compile(r"\b(?:over|overlying|becoming|grading) .*", re.IGNORECASE)
_INTERBEDDED = re.compile(r"inter-?(?:bedded|layered|laminated|stratified)|alternat", re.IGNORECASE)
_BANDS = re.compile(r"\b(?:bands?|layers?|beds?|horizons?|strata|becom\w+)\b", re.IGNORECASE)
_SLIGHT = re.compile(r"\b(?:rare|occasional|thin|few|traces?|some|local)", re.IGNORECASE)
# Less than a bed, or several, whose figures may be their thicknesses and not their depths.
_NOT_ONE_BED = re.compile(
    r"\b(?:pocket|lens|inclusion|lump|parting|bands|layers|beds|horizons)", re.IGNORECASE
)
# With any of these, the depths in a part may be those of the ground that is not soft.
_CONTRAST = re.compile(
    r"\b(?:(?<!soft to )firm|stiff|hard|dense|sands?|gravels?|but|except|not?)\b", re.IGNORECASE
)
_SPECKS = re.compile(r"\b(?:rare|traces?|specks?|flecks?|fragments?|odour)", re.IGNORECASE)
_SOFT = re.compile(r"\bsoft\b", re.IGNORECASE)
# A log gives a consistency only to soil that behaves as a clay, whatever most of its grains are.
_SOFT_AND_FINE = re.compile(r"\bsoft\b[\w ,]*\b(?:clayey|silty|peaty|organic)\b", re.IGNORECASE)
_PEATY = re.compile(r"(?<!slightly )\bpeaty\b|highly organic", re.IGNORECASE)
_FORMATION = re.compile(r"[(\[][^a-z()\[\]]*[)\]]|\([^()]*(?:Formation|Group|Member)\)")
_IN_JOINTS = re.compile(r"infill|smear|joint|discontinuit|fracture|coating|vein", re.IGNORECASE)
_NEXT_PART = re.compile(rf"\bwith\b|\bcontaining\b|{SENTENCE_END.pattern}")


def _softest_named(words: str) -> Soil | None:
    """The peat or the clay that some words name, however they name it."""
    families = families_in(words, in_capitals=False)
    if "peat" in families:
        return Soil("peat")
    return main_soil(f"{grade_in(words)} CLAY") if "fine" in families else None


def _is_plainly_soft(soil: Soil | None) -> bool:
    return soil is not None and (soil.kind == "peat" or soil.grade in ("very soft", "soft"))


def _opening(words: str) -> str:
    """The first sentence, as far as any word on a rock's joints and what fills them."""
    return _IN_JOINTS.split(SENTENCE_END.split(words)[0])[0]


def _as_soil(words: str) -> Described | None:
    """For what is logged as a rock, but is not one or may not be."""
    sentences = [x for x in SENTENCE_END.split(words) if not _IN_JOINTS.search(x)]
    opening = re.split(r"\b(?:with|locally|occasionally)\b", _opening(words))[0]
    held = _softest_named(" ".join(sentences))
    is_soft = bool(re.search(r"putty|\bsoft", opening, re.IGNORECASE))
    if _ROTTEN.search(opening) or any(map(_ROTTEN.match, sentences)):
        soil = Soil("soft soil", "soft") if is_soft else Soil("stiff clay", "firm")
        soil = held if held and (held.grade or held.kind == "peat") else soil
        return Described(soil, None, f"is rock turned to soil, and is taken as {soil.kind}")
    return Described(Soil("rock"), "soft soil") if is_soft or _is_plainly_soft(held) else None


def _softer_in(part: str, soil: Soil) -> Soil | None:
    """The soft ground that a lesser part of a description names, if it is softer than `soil`."""
    if soil.kind == "rock" or _SPECKS.search(part):
        return None
    held = _softest_named(part)
    is_of_the_same_clay = soil.kind == "stiff clay" and not families_in(part, in_capitals=False)
    if is_of_the_same_clay and _SOFT.search(part):
        held = Soil("soft soil", "very soft" if "very soft" in part.lower() else "soft")
    return held if held and _is_plainly_soft(held) and is_softer(held.kind, soil.kind) else None


def softer_beds(description: str, soil: Soil) -> list[tuple[str, Soil]]:
    """The later parts of a description that may each be a whole bed of softer ground."""
    parts = _NEXT_PART.split(description)[1:]
    whole = [x for x in parts if not any(y.search(x) for y in (_SLIGHT, _NOT_ONE_BED, _CONTRAST))]
    return [(part, held) for part in whole if (held := _softer_in(part, soil))]


def _with_its_lesser_parts(soil: Soil, words: str) -> Described:
    """A matrix or whole beds of soft soil count for all. Pockets and lenses leave a doubt."""
    sentence = _opening(words)
    clause = LESSER_PARTS.split(sentence)[0]
    matrix = _MATRIX.search(clause) or re.search(".*matrix.*", sentence)
    counted = sentence if _INTERBEDDED.search(sentence) else matrix[0] if matrix else ""
    held = _softest_named(counted)
    below = _softest_named("".join(_GIVES_WAY.findall(clause)))
    if _is_plainly_soft(below) and not _is_plainly_soft(held):
        held = below
    if held and is_softer(held.kind, soil.kind) and (soil.kind != "rock" or held.grade):
        return Described(held, None, f"holds two soils, and is all taken as the {held.kind}")

    first, *later = _NEXT_PART.split(words)
    softer = [(x, held) for x in (*later, *ASIDE.findall(first)) if (held := _softer_in(x, soil))]
    if not softer:
        return Described(soil)
    softest: Kind = "peat" if any(held.kind == "peat" for _, held in softer) else "soft soil"
    has_beds = any(_BANDS.search(part) and not _SLIGHT.search(part) for part, _ in softer)
    if has_beds and soil.kind not in SOFT:
        doubt = f"is partly {softest}, and is all taken as soft soil"
        return Described(Soil("soft soil"), "peat" if softest == "peat" else None, doubt)
    return Described(soil, softest, f"holds some {softest}; the range allows for more")


def _as_softer_than_its_name(soil: Soil, clause: str) -> Described | None:
    """For what is logged as a sand, a rock or nothing, by the clause that opens its description."""
    if _LAID_WET.search(clause):
        doubt = "was laid down wet, and is taken as soft soil"
        return Described(Soil("soft soil", "very soft"), None, doubt)
    if _REFUSE.search(clause):
        doubt = "is taken as soft soil; what it loses as it rots is not allowed for"
        return Described(Soil("soft soil"), "peat", doubt)
    is_sand = soil.kind == "granular soil" and "granular" in families_in(clause, in_capitals=False)
    if is_sand and _SOFT_AND_FINE.search(clause):
        doubt = "has the consistency of a clay, and is taken as soft soil"
        return Described(Soil("soft soil", grade_in(clause)), None, doubt)
    return None


def described(description: str, legend: str = "") -> Described:
    """Where the words could mean two soils, it is the one that settles more.

    >>> described("Loose SAND interbedded with very soft CLAY").soil
    Soil(kind='soft soil', grade='very soft')
    """
    soil, words = main_soil(description, legend), _FORMATION.sub(" ", description)
    clause = LESSER_PARTS.split(words)[0]
    if soil.kind == "unknown" and "peat" in families_in(words, in_capitals=False):
        return Described(Soil("peat"), None, "names no soil but peat, and is taken as peat")
    found = _with_its_lesser_parts(soil, words) if soil.kind != "unknown" else Described(soil)
    if found.soil.kind not in FINE:
        found = _as_softer_than_its_name(soil, clause) or found
    if found.soil.kind == "granular soil" and not found.may_be and _PEATY.search(clause):
        return Described(soil, "soft soil", "is organic; the range allows for a soft soil")
    return (_as_soil(words) or found) if found.soil.kind == "rock" else found


def classify(description: str, legend: str = "") -> Soil:
    """
    >>> classify("Firm brown sandy CLAY with pockets of PEAT"), classify("No recovery", "601").kind
    (Soil(kind='stiff clay', grade='firm'), 'peat')
    """
    return described(description, legend).soil
