"""Holes whose names are nearly alike. A mistyped name takes its layers away from the hole meant."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from xlcreep.model.findings import Finding, critical


def _letters_and_number(hole: str) -> tuple[str, str]:
    """Without marks or leading zeros. The number is all that follows the first figure."""
    bare = re.sub(r"[\W_]+", "", hole.casefold())
    letters = re.sub(r"\d.*", "", bare)
    return letters, bare.removeprefix(letters).lstrip("0")


def _is_respelt(hole: str, other: str) -> bool:
    """Whether they have one number, and letters that differ by no more than one.

    >>> [x for x in ("BH 2", "bh-02", "HB2", "B2", "BH2A", "BH3", "CPT2") if _is_respelt("BH2", x)]
    ['BH 2', 'bh-02', 'HB2', 'B2']
    """
    (letters, number), (other_letters, other_number) = map(_letters_and_number, (hole, other))
    ours, theirs = Counter(letters), Counter(other_letters)
    apart = (ours - theirs).total() + (theirs - ours).total()
    return number == other_number and apart <= (1 if number else 0)


def _is_a_key_away(hole: str, other: str) -> bool:
    """Whether the other is the hole's name with one character left out, or struck twice."""
    places = range(len(hole))
    return any(other in (hole[:i] + hole[i + 1 :], hole[: i + 1] + hole[i:]) for i in places)


def holes_named_like(hole: str, holes: Sequence[str], in_use: Collection[str]) -> Iterator[Finding]:
    """`holes` are in the table's order. BH1 is a key away from BH11, so that counts only for a
    neighbour on which no chainage stands."""
    at = holes.index(hole)
    idle_neighbours = [x for x in holes[max(at - 1, 0) : at + 2] if x not in in_use]
    for other in (x for x in holes if x and x != hole):
        if _is_respelt(hole, other) or (other in idle_neighbours and _is_a_key_away(hole, other)):
            what = f"the layers have {other!r} and {hole!r}, which are read as two holes"
            yield critical("hole_named_twice", what, "if they are one, spell it alike")
