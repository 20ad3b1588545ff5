"""What kind of soil a log describes. Logs follow BS 5930: "Soft grey sandy CLAY with ..."."""

import re
from typing import Literal, NamedTuple

Kind = Literal["soft soil", "peat", "stiff clay", "granular soil", "rock", "unknown"]
SOFT: tuple[Kind, ...] = ("soft soil", "peat")
FINE: tuple[Kind, ...] = (*SOFT, "stiff clay")
SOFTEST_FIRST: tuple[Kind, ...] = ("peat", "soft soil", "stiff clay", "granular soil", "rock")
SOFTEST_FIRST += ("unknown",)
GRADES = ("very soft", "soft", "firm", "stiff", "very stiff")


class Soil(NamedTuple):
    """`grade` is its consistency or density in the log's words, or empty if the log has none."""

    kind: Kind
    grade: str = ""


class Described(NamedTuple):
    """A `soil` that `may_be` another. The `doubt` follows its words, to say how they were taken."""

    soil: Soil
    may_be: Kind | None = None
    doubt: str = ""


def is_softer(kind: Kind, other: Kind) -> bool:
    return SOFTEST_FIRST.index(kind) < SOFTEST_FIRST.index(other)


_ROCKS = (
    r"(?:mud|silt|sand|lime|iron|clay|grit)stone|chalk|shale|slate|coal|granite|dolerite|basalt|"
    r"schist|gneiss|quartzite|breccia|conglomerate|tuff|andesite|gabbro|dolomite|greywacke|"
    r"psammite|calcrete|(?:bed)?rock"
)
_NOUNS = {
    "peat": r"peats?|gyttja|muck|muskeg|organic material",
    "fine": r"clays?|silts?|mud|marl|loam|ooze",
    "granular": r"sands?|gravels?|cobbles?|boulders?(?! clay)|shingle|ash|blaes|hardcore|rubble|"
    r"concrete|tarmac\w*|macadam|asphalt|brick\w*|paving|pavement|road(?:stone|base)|ballast",
    "rock": _ROCKS,
}
_SETTLING = ("peat", "fine")  # the softer first
# The hundreds of the AGS legend codes. The 100s are topsoil and made ground, of any soil.
_LEGENDS = {"2": "fine", "3": "fine", "4": "granular", "5": "granular", "6": "peat"}
_LEGENDS |= {"7": "granular", "8": "rock"}
_NO_RECOVERY = "666"  # in some logs, though it lies among the peats
# From the weakest up, and the word for each. Of "soft to firm", the weaker counts.
_CONSISTENCIES = {
    "very soft": r"(?:very|extremely) soft|very loose|(?:very|extremely) low strength",
    "soft": r"soft|loose|spongy|low strength",
    "firm": r"firm|medium dense|medium strength",
    "stiff": r"(?<!very )stiff|(?<!very )dense|(?<!very )high strength",
    "very stiff": r"very stiff|very dense|hard|very high strength",
}
_DENSITIES = {"very soft": "loose", "soft": "loose", "firm": "medium dense"}
_DENSITIES |= {"stiff": "dense", "very stiff": "dense"}
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LESSER_PARTS = re.compile(r"\b(?:with|containing|recovered as)\b|\. +(?=[A-Z])")
_MADE = re.compile(r"made ground|\bfill\b", re.IGNORECASE)
_YOUNG = re.compile(r"organic|peat|alluvi|estuarine|tidal", re.IGNORECASE)
_OLD = re.compile(r"\btill\b|boulder clay|fissured", re.IGNORECASE)
_WASTE = re.compile(r"tailings|slimes|slurry|sludge|dredgings|dredged spoil", re.IGNORECASE)
# Rock in name only: weathered through to soil, or too weak to be anything else.
_ROTTEN = re.compile(
    r"(?:completely|totally|extremely|fully) (?:weathered|decomposed)|residual soil|saprolit|"
    r"destructured\b|structureless|putty|very soft|weathered (?:in)?to (?:\w+ ){0,5}(?:clay|silt)",
    re.IGNORECASE,
)
_MATRIX = re.compile(
    r"\b(?:in|within) (.*)|((?:\w+ ){1,5}matrix\b.*)|matrix of (.*)", re.IGNORECASE
)
_INTERBEDDED = re.compile(r"inter-?(?:bedded|layered|laminated|stratified)|alternat", re.IGNORECASE)
_BANDS = re.compile(r"\b(?:bands?|layers?|beds?|horizons?|strata)\b", re.IGNORECASE)
_SLIGHT = re.compile(r"\b(?:rare|occasional|thin|few|traces?|some|local)", re.IGNORECASE)
_SPECKS = re.compile(r"\b(?:rare|traces?|specks?|flecks?|fragments?|odour)", re.IGNORECASE)
_FORMATION = re.compile(r"[(\[][^a-z()\[\]]*[)\]]|\([^()]*(?:Formation|Group|Member)\)")
_IN_JOINTS = re.compile(r"infill|smear|joint|discontinuit|fracture|coating|vein", re.IGNORECASE)
_SENTENCE = re.compile(r"\. +(?=[A-Z])")


def _named(text: str, in_capitals: bool) -> list[str]:
    """The families of soil that a text names, in its order."""
    found = []
    for family, nouns in _NOUNS.items():
        if in_capitals:  # "PEATwith" is a slip that logs have
            pattern = re.sub(r"(?<!\\)[a-z]+", lambda word: word[0].upper(), nouns)
            pattern = rf"(?<![A-Z])(?:{pattern})(?![A-Z])"
        else:
            pattern = rf"(?i)\b(?:{nouns})\b"
        found += [(match.start(), family) for match in re.finditer(pattern, text)]
    return [family for _, family in sorted(found)]


def _family(clause: str, in_capitals: bool) -> str:
    """Of "SAND and CLAY", the one that settles counts. Empty if it names no soil."""
    families = _named(clause, in_capitals)
    softest = [x for x in _SETTLING if x in families and families[0] != "rock"]
    return next(iter(softest or families), "")


def _principal(description: str) -> tuple[str, str]:
    """The family of the main soil, and the clause that names it.

    The main soil is in capitals, where any is; but "clay with SAND lenses" is still a clay.
    """
    clauses = _LESSER_PARTS.split(_ASIDE.sub(" ", description))
    opening = _family(clauses[0], in_capitals=True) or _family(clauses[0], in_capitals=False)
    if opening in _SETTLING:
        return opening, clauses[0]
    for in_capitals, candidates in ((True, clauses), (False, clauses[:3])):
        for clause in candidates:
            if family := _family(clause, in_capitals):
                return family, clause
    return "", description


def _grade(clause: str) -> str:
    bare = re.sub(r"(?:locally|occasionally|rarely) (?:very )?\w+", "", clause.lower())
    return next(
        (x for x, words in _CONSISTENCIES.items() if re.search(rf"\b(?:{words})\b", bare)), ""
    )


def _by_legend(legend: str) -> str:
    """Its family, from a code such as 601, or a word with letters after it such as CLAYSD."""
    if re.fullmatch(r"[0-9]{3}", legend):
        return "" if legend == _NO_RECOVERY else _LEGENDS.get(legend[0], "")
    word = re.sub("^(CLAY|SILT|SAND|GRAVEL|PEAT)(?!STONE).*", r"\1", legend.upper())
    return "".join(_named(word, in_capitals=True)[:1])


def main_soil(description: str, legend: str = "") -> Soil:
    """By the description, or else by the legend. A clay of no stated consistency is soft."""
    family, clause = _principal(description)
    if not family and re.search("top ?soil", description, re.IGNORECASE):
        return Soil("granular soil", "loose")
    family = family or _by_legend(legend)
    grade = _grade(clause)
    if family == "rock" and not _MADE.search(description):
        return Soil("rock")
    if family in ("granular", "rock"):
        return Soil("granular soil", _DENSITIES.get(grade, ""))
    if family == "peat":
        return Soil("peat")
    if family != "fine":
        return Soil("unknown")
    if grade == "firm" and _YOUNG.search(description.partition(" with ")[0]):
        return Soil("soft soil", grade)
    is_stiff = grade in ("firm", "stiff", "very stiff") or (not grade and _OLD.search(description))
    return Soil("stiff clay" if is_stiff else "soft soil", grade)


def _softest_named(words: str) -> Soil | None:
    """The peat or the clay that some words name, however they name it."""
    families = _named(words, in_capitals=False)
    if "peat" in families:
        return Soil("peat")
    return main_soil(f"{_grade(words)} CLAY") if "fine" in families else None


def _opening(words: str) -> str:
    """The first sentence, as far as any word on a rock's joints and what fills them."""
    return _IN_JOINTS.split(_SENTENCE.split(words)[0])[0]


def _as_soil(words: str) -> Described | None:
    """For what is logged as a rock, but is not one or may not be."""
    sentences = [x for x in _SENTENCE.split(words) if not _IN_JOINTS.search(x)]
    opening = re.split(r"\b(?:with|locally|occasionally)\b", _opening(words))[0]
    held = _softest_named(" ".join(sentences))
    is_soft = bool(re.search(r"putty|\bsoft", opening, re.IGNORECASE))
    if _ROTTEN.search(opening) or any(map(_ROTTEN.match, sentences)):
        soil = Soil("soft soil", "soft") if is_soft else Soil("stiff clay", "firm")
        soil = held if held and (held.grade or held.kind == "peat") else soil
        return Described(soil, None, f"is rock turned to soil, and is taken as {soil.kind}")
    return Described(Soil("rock"), "soft soil") if is_soft or _is_plainly_soft(held) else None


def _is_plainly_soft(soil: Soil | None) -> bool:
    return soil is not None and (soil.kind == "peat" or soil.grade in ("very soft", "soft"))


def _with_its_lesser_parts(soil: Soil, words: str) -> Described:
    """A matrix or whole beds of soft soil count for all. Pockets and lenses leave a doubt."""
    sentence = _opening(words)
    matrix = _MATRIX.search(_LESSER_PARTS.split(sentence)[0]) or re.search(".*matrix.*", sentence)
    counted = sentence if _INTERBEDDED.search(sentence) else matrix[0] if matrix else ""
    held = _softest_named(counted)
    if held and is_softer(held.kind, soil.kind) and (soil.kind != "rock" or held.grade):
        return Described(held, None, f"holds two soils, and is all taken as the {held.kind}")
    for part in re.split(r"\bwith\b|\bcontaining\b|\. +(?=[A-Z])", words)[1:]:
        held = _softest_named(part)
        is_softer_part = held and _is_plainly_soft(held) and is_softer(held.kind, soil.kind)
        if not (held and is_softer_part) or _SPECKS.search(part) or soil.kind == "rock":
            continue
        if _BANDS.search(part) and not _SLIGHT.search(part) and soil.kind not in SOFT:
            doubt = f"has beds of {held.kind}, and is all taken as soft soil"
            return Described(Soil("soft soil"), "peat" if held.kind == "peat" else None, doubt)
        return Described(soil, held.kind, f"holds some {held.kind}; the range allows for more")
    return Described(soil)


def described(description: str, legend: str = "") -> Described:
    """Where the words could mean two soils, it is the one that settles more.

    >>> described("Loose SAND interbedded with very soft CLAY").soil
    Soil(kind='soft soil', grade='very soft')
    """
    soil, words = main_soil(description, legend), _FORMATION.sub(" ", description)
    if _WASTE.search(_LESSER_PARTS.split(words)[0]) and soil.kind not in FINE:
        doubt = "was laid down wet, and is taken as soft soil"
        return Described(Soil("soft soil", "very soft"), None, doubt)
    if soil.kind == "unknown":
        return Described(soil)
    found = _with_its_lesser_parts(soil, words)
    return (_as_soil(words) or found) if found.soil.kind == "rock" else found


def classify(description: str, legend: str = "") -> Soil:
    """
    >>> classify("Firm brown sandy CLAY with pockets of PEAT"), classify("No recovery", "601").kind
    (Soil(kind='stiff clay', grade='firm'), 'peat')
    """
    return described(description, legend).soil


def short_name(description: str) -> str:
    """A log's description, cut to what names the soil.

    >>> short_name("Very soft dark grey mottled black slightly sandy organic CLAY. Sand is fine.")
    'Very soft organic CLAY'
    """
    whole = " ".join(description.split()).strip(" .")
    if len(whole) <= 40:
        return whole
    family, clause = _principal(whole)
    nouns = _NOUNS.get(family, "top ?soil")
    named = re.search(rf"(\b\w+(?:y|ic|ous) )?\b({nouns})(?![a-z]{{1,2}}\b)", clause, re.IGNORECASE)
    if not named:
        return whole[:40]
    grade = re.search(r"(?i)\b(?:very |medium )?(?:soft|firm|stiff|loose|dense|spongy)\b", clause)
    words = f"{grade[0] if grade else ''} {named[0]}".strip()
    name = f"Made ground: {words.lower()}" if _MADE.search(whole[:60]) else words
    return name[0].upper() + name[1:]
