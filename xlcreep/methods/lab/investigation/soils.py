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
ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
SENTENCE_END = re.compile(r"\. +(?=[A-Z0-9])")
LESSER_PARTS = re.compile(rf"\b(?:with|containing|recovered as)\b|{SENTENCE_END.pattern}")
_MADE = re.compile(r"made ground|\bfill\b", re.IGNORECASE)
_YOUNG = re.compile(r"organic|peat|alluvi|estuarine|tidal", re.IGNORECASE)
_OLD = re.compile(r"\btill\b|boulder clay|fissured", re.IGNORECASE)


def families_in(text: str, in_capitals: bool) -> list[str]:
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
    families = families_in(clause, in_capitals)
    softest = [x for x in _SETTLING if x in families and families[0] != "rock"]
    return next(iter(softest or families), "")


def _principal(description: str) -> tuple[str, str]:
    """The family of the main soil, and the clause that names it.

    The main soil is in capitals, where any is; but "clay with SAND lenses" is still a clay.
    """
    clauses = LESSER_PARTS.split(ASIDE.sub(" ", description))
    opening = _family(clauses[0], in_capitals=True) or _family(clauses[0], in_capitals=False)
    if opening in _SETTLING:
        return opening, clauses[0]
    for in_capitals, candidates in ((True, clauses), (False, clauses[:3])):
        for clause in candidates:
            if family := _family(clause, in_capitals):
                return family, clause
    return "", description


def grade_in(clause: str) -> str:
    bare = re.sub(r"(?:locally|occasionally|rarely) (?:very )?\w+", "", clause.lower())
    return next(
        (x for x, words in _CONSISTENCIES.items() if re.search(rf"\b(?:{words})\b", bare)), ""
    )


def _by_legend(legend: str) -> str:
    """Its family, from a code such as 601, or a word with letters after it such as CLAYSD."""
    if re.fullmatch(r"[0-9]{3}", legend):
        return "" if legend == _NO_RECOVERY else _LEGENDS.get(legend[0], "")
    word = re.sub("^(CLAY|SILT|SAND|GRAVEL|PEAT)(?!STONE).*", r"\1", legend.upper())
    return "".join(families_in(word, in_capitals=True)[:1])


def main_soil(description: str, legend: str = "") -> Soil:
    """By the description, or else by the legend. A clay of no stated consistency is soft."""
    family, clause = _principal(description)
    if not family and re.search("top ?soil", description, re.IGNORECASE):
        return Soil("granular soil", "loose")
    family = family or _by_legend(legend)
    grade = grade_in(clause)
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
