"""Where a layer's numbers came from, as the text that travels with it in its row.

This is a saved format, which this module alone writes and reads. Its values and depths are in SI,
and `how` is kept in the words in which it was written.

Each entry holds the value that it speaks of, so a number that is typed over no longer has one.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple, cast, get_args

from xlcreep.words.phrases import Words, written
from xlcreep.words.units import Units

Basis = Literal["measured", "calibrated", "correlated", "assumed"]
_ENTRY = re.compile(rf"(\w+) = (-?\d+(?:\.\d+)?(?:e[+-]?\d+)?) ({'|'.join(get_args(Basis))}): (.*)")
_PLACE = re.compile(r"(.*), (\d+(?:\.\d+)?) to (\d+(?:\.\d+)?) m, ([a-z ]+)")
_BETWEEN = " | "


@dataclass(frozen=True)
class Source:
    """A value and `how` it was found. `spread` is the standard deviation of its logarithm.

    `tests` holds what each test gave, where it rests on the layer's own.
    """

    value: float
    basis: Basis
    how: Words
    spread: float = 0.0
    tests: tuple[float, ...] = ()

    @property
    def is_estimate(self) -> bool:
        return self.basis in ("correlated", "assumed")

    @property
    def cov(self) -> float:
        """The standard deviation over the mean."""
        return math.sqrt(math.expm1(self.spread**2))

    def holds_for(self, value: object) -> bool:
        return isinstance(value, float | int) and math.isclose(value, self.value, rel_tol=1e-6)


class TakenFrom(NamedTuple):
    """Where a layer was taken from: the file and its hole, and any depths (m) and kind of soil."""

    file: str
    depths: tuple[float, float] | None = None
    soil: str = ""

    @property
    def text(self) -> str:
        if self.depths is None:
            return self.file
        return f"{self.file}, {self.depths[0]:g} to {self.depths[1]:g} m, {self.soil}"


def as_text(place: str, sources: Mapping[str, Source], units: Units = "si") -> str:
    """The place, and an entry for each parameter.

    >>> as_text("site.ags, BH1", {"Cc": Source(0.5, "assumed", "typical of soft soil")})
    'site.ags, BH1 | Cc = 0.5 assumed: typical of soft soil'
    """
    entries = (
        f"{name} = {x.value:g} {x.basis}: {written(x.how, units)}" for name, x in sources.items()
    )
    return _BETWEEN.join(part.replace("|", "/") for part in (place, *entries))


def with_sources(text: str, place: str, sources: Mapping[str, Source]) -> str:
    """With these entries in place of any earlier ones. `place` serves if the text has none.

    >>> with_sources("my own words", "a.xlsx", {"Cc": Source(0.6, "calibrated", "it was 0.5")})
    'a.xlsx | Cc = 0.6 calibrated: it was 0.5 | my own words'
    """
    parts = [part.strip() for part in text.split("|") if part.strip()]
    if is_ours(text):
        place = parts.pop(0)
    kept = [x for x in parts if not (_ENTRY.fullmatch(x) and x.partition(" ")[0] in sources)]
    return _BETWEEN.join([as_text(place, sources), *kept])


def is_ours(text: str) -> bool:
    """Whether `as_text` wrote it, though perhaps with no entry."""
    return bool(recorded(text) or place_in(text).depths)


def place_in(text: str) -> TakenFrom:
    place = text.partition("|")[0].strip()
    found = _PLACE.fullmatch(place)
    if found is None:
        return TakenFrom(place)
    return TakenFrom(found[1], (float(found[2]), float(found[3])), found[4])


@lru_cache(maxsize=512)
def recorded(text: str) -> Mapping[str, Source]:
    """By parameter. Any other words are the engineer's own, and are passed over."""
    found = filter(None, (_ENTRY.fullmatch(part.strip()) for part in text.split("|")))
    return {x[1]: Source(float(x[2]), cast(Basis, x[3]), x[4]) for x in found}
