"""Which column or option a heading names, and in what unit."""

import difflib
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property, lru_cache

from xlcreep.cells.units import POWER_OF_TEN, is_unit, with_carets
from xlcreep.model.fields import Field

_GREEK = str.maketrans(
    {"α": "alpha", "β": "beta", "γ": "gamma", "σ": "sigma", "δ": "d", "∆": "d", "ε": "eps"}
    | {"λ": "lambda", "μ": "mu", "ɛ": "eps"}
)
_LABELS = {"no", "id", "note", "stage", "step", "phase", "lift", "number"}
_PRIMES = "'’‘`′ʹʼ\"”\u0301\u0304\u0305"  # and the bar of older books
_PLAIN = "_-‐–.,:;/#?()[]{}$†‡"
_PER_STRAIN = re.compile(r"\s*[/÷]\s*(?:[(\[]?\s*1\s*\+\s*e_?[0o]?\s*[)\]]?|v0?\b)", re.IGNORECASE)


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """A heading without case, Greek letters, subscripts, primes or spacing.

    >>> key("σ′ₚ"), key("C_α"), key("Drain spacing")
    ('sigmap', 'calpha', 'drainspacing')
    """
    folded = unicodedata.normalize("NFKC", text).casefold().translate(_GREEK)
    return re.sub(r"[\W_]", "", folded)


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The fields of one table.

    `hints` guards the fields that have a default. Each holds their names, and words which show
    that an unknown heading was meant for them.
    """

    fields: tuple[Field, ...]
    hints: tuple[tuple[str, str], ...] = ()
    signs: tuple[tuple[str, str], ...] = ()  # like hints, but they only hold up a verdict
    unrelated: str = ""  # usual headings that lie within a letter of one of ours
    per_strain: tuple[tuple[str, str], ...] = ()  # each index, and the field of it over 1 + e0
    lenient: bool = False  # a heading like one that is there already, as d_sigma, is a spare column
    accepts: bool = False  # a list that may hold rows of `accept NAME`
    by_label: bool = False  # a label names its field too; not where users keep columns of their own

    @cached_property
    def _by_key(self) -> dict[str, Field]:
        by_key: dict[str, Field] = {}
        for field in self.fields:
            label = field.label if self.by_label else ""
            by_key |= {
                key(name): field for name in (field.name, label, *field.aliases.split()) if name
            }
        return by_key

    def __getitem__(self, name: str) -> Field:
        return next(field for field in self.fields if field.name == name)

    def offered(self, template: str) -> list[Field]:
        """Those that a kind of template lays out."""
        return [field for field in self.fields if field.is_offered(template)]

    def nearest(self, heading: str) -> str:
        """The name of the field that a heading most resembles, or an empty string."""
        close = difflib.get_close_matches(key(split_unit(heading)[0]), self._by_key, 1, 0.0)
        return self._by_key[close[0]].name if close else ""

    def near_miss(self, heading: str, of_any: bool = False) -> str:
        """The field that an unknown heading is probably a slip for, or an empty string.

        Only with `of_any` may that be one whose name users keep columns of their own under.
        """
        typed = key(split_unit(heading)[0])
        if len(typed) < 2 or typed in {*self.unrelated.split(), *_LABELS} or len(typed) > 30:
            return ""
        for known, field in self._by_key.items():
            if (
                field.kind == "text"
                or len(known) < 2
                or ((field.spare or field.late) and not of_any)
            ):
                continue
            alike = difflib.SequenceMatcher(None, typed, known).ratio()
            one_letter = len(typed) == len(known) and (
                sorted(typed) == sorted(known)
                or (typed[0] == known[0] and sum(map(str.__ne__, typed, known)) == 1)
            )
            if alike >= 0.8 or one_letter:
                return self.nearest(heading) if alike >= 0.8 else field.name
        return ""

    def marked(self, heading: str) -> tuple[Field, str] | None:
        """The field that a heading would name but for a mark, and why the mark matters."""
        field, _, marks = _parsed(heading, self)
        if not (field and marks):
            return None
        cure = "head it so"
        if ratio := dict(self.per_strain).get(field.name):
            cure = f"head it so for a change of void ratio, or {ratio} for a strain"
        elif field.kind == "weight":
            cure = "give the total weight, not a submerged weight"
        return field, (
            f"the heading {heading!r} has a mark ({marks}) that may make it something other than "
            f"{field.name}; {cure}"
        )

    def perhaps(self, heading: str, present: Collection[str]) -> str:
        """The field that an unknown heading may be meant for, if that is too unsure to refuse."""
        words = _words_in(heading)
        for name, signs in self.signs:
            if words & set(signs.split()):
                return name
        meant = self.near_miss(heading, of_any=True)
        return "" if meant in present else meant

    def hinted(self, heading: str, present: Collection[str]) -> str:
        """The absent field that an unknown heading speaks of, or an empty string."""
        words = _words_in(heading)
        for names, hints in self.hints:
            if words & set(hints.split()) and not set(names.split()) & set(present):
                return " or ".join(names.split())
        return ""


def _words_in(heading: str) -> set[str]:
    return {key(word) for word in re.split(r"[\W_]+", heading)}


@lru_cache(maxsize=64)
def choices_of(field: Field) -> dict[str, str]:
    """Each word that a field takes, by its `key`, with the choice that it stands for."""
    return {key(word): word for word in field.choices} | dict(field.synonyms)


def is_label(heading: str) -> bool:
    """Whether a heading only numbers the rows."""
    return all(word in _LABELS for word in re.findall(r"[^\W_]+", heading.lower())[-1:])


def split_unit(heading: str) -> tuple[str, str]:
    found = re.fullmatch(r"(.*?)\s*[(\[（［](.*)[)\]）］]\s*[:*]?", heading.strip(), re.DOTALL)
    return (found[1], found[2]) if found else (heading.strip(), "")


def unit_in_label(label: str) -> str:
    """The unit that a label in free words gives, wherever it stands; empty if it gives none.

    >>> [unit_in_label(x) for x in ("Height (ft)", "From x, in m", "Years under load", "Time 1")]
    ['ft', 'm', 'Years', '']
    """
    bracketed = split_unit(label)[1]
    if is_unit(bracketed):
        return bracketed
    words = re.findall(r"[^\s,.:;*_()\[\]]+", label)
    # A lone letter is a symbol, but for m; and "in" is a unit only at the end.
    units = [x for x in words if is_unit(x) and x != "in" and (len(x) > 1 or x in "m%")]
    if words[1:] and (words[-1] == "in" or (words[-2] == "in" and not units)):
        return words[-1]
    return units[-1] if units else bracketed


def _marks(name: str, field: Field) -> str:
    """The signs in a name that could change its meaning, such as the prime of C′c.

    A prime on a stress or an angle only says that it is effective, and a star after a word is a
    footnote.
    """
    bare = name.strip("'\"‘’“”") if name[:1] in "'\"‘“" else name
    letters = "".join(filter(str.isalpha, bare))
    is_word = len(letters) > 3 and field.kind not in ("ratio", "weight")
    harmless = (
        _PLAIN + (_PRIMES if field.kind in ("stress", "angle") else "") + ("*" if is_word else "")
    )
    signs = [c for c in bare if unicodedata.category(c)[0] in "PSM" or c in _PRIMES]
    return ("-" if bare.startswith(("-", "–")) else "") + "".join(
        c for c in signs if c not in harmless and c not in field.aliases
    )


@lru_cache(maxsize=4096)
def _parsed(heading: str, vocabulary: Vocabulary) -> tuple[Field | None, str, str]:
    """The field, the unit, and any marks that put the field in doubt."""
    known = vocabulary._by_key
    if len(heading) > 80:
        return None, "", ""
    text = re.sub("[ʹʼ]", "′", unicodedata.normalize("NFKC", with_carets(heading)))
    if vocabulary.per_strain and _PER_STRAIN.search(text):
        index, unit, marks = _parsed(_PER_STRAIN.sub(" ", text), vocabulary)
        ratio = dict(vocabulary.per_strain).get(index.name if index else "")
        return (vocabulary[ratio], unit, marks) if ratio else (index, unit, "/(1+e0)")
    name, unit = split_unit(text)
    if name.endswith("%"):
        name, unit = name[:-1], "%"
    if power := re.search(rf"[\s,]*(?:[x×*·]\s*|\s)(?:{POWER_OF_TEN})$", name):
        name, unit = name[: power.start()], f"{power[0].strip(' ,')} {unit}"
    if key(name) in known:
        return known[key(name)], unit, _marks(name, known[key(name)])
    for gap in re.finditer(r"\s+in\s+|[\s,_/:]+", name):
        field, rest = known.get(key(name[: gap.start()])), name[gap.end() :].replace("_", "/")
        if field and field.numeric and not unit and (is_unit(rest) or "/" in rest):
            return field, rest, _marks(name[: gap.start()], field)
    return None, "", ""


def recognise(heading: str, vocabulary: Vocabulary) -> tuple[Field | None, str]:
    """The field and the unit of `kv (m/s)`, `cv [m²/yr]`, `H, ft` or `thickness_m`."""
    field, unit, marks = _parsed(heading, vocabulary)
    return (None, "") if marks and field and field.numeric else (field, unit)
