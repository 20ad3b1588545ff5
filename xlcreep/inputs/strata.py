"""The thickness of layers that are given by their tops and bases, as depths or as levels."""

from collections.abc import Sequence
from itertools import pairwise

from xlcreep.cells.row import Row
from xlcreep.model.errors import InputError, refusal
from xlcreep.model.fields import ANY_VALUE, NO_TEMPLATE, Field
from xlcreep.words.measures import LEVEL
from xlcreep.words.phrases import Quoted, say

_GAP = 1e-6  # m


def _face(name: str, words: str, kinds: str, unless: str, meaning: str) -> Field:
    spellings = [
        f"{word}_{kind} {kind}_{word} {kind}_to_{word} {kind}_of_{word} {kind}_at_{word}"
        for word in words.split()
        for kind in kinds.split()
    ]
    in_words = [words, *(f"layer_{x} {x}_of_layer" for x in words.split())]
    bare = [] if name.endswith("level") else in_words
    return Field(
        name,
        LEVEL,
        " ".join(bare + spellings),
        credible=ANY_VALUE,
        unless=unless,
        meaning=meaning,
        only_in=NO_TEMPLATE,
    )


_LEVELS = "level elevation elev el rl"
STRATA = (
    _face(
        "top",
        "top from",
        "depth z",
        "thickness",
        "Its depth, in place of `thickness`, which wins if it is given. The layers must join",
    ),
    _face(
        "base",
        "base bottom bot to",
        "depth z",
        "thickness",
        "Likewise. Depths start at 0 and rise; `base` alone will do",
    ),
    _face(
        "top_level",
        "top from",
        _LEVELS,
        "thickness top",
        "The same as a level. The first is the option `ground_level`, and either gives the other",
    ),
    _face(
        "base_level",
        "base bottom bot to",
        _LEVELS,
        "thickness base",
        "Levels fall. Other depths are still measured from the ground",
    ),
)


def fill_thicknesses(rows: Sequence[Row], ground_level: float | None = None) -> float | None:
    """Turn tops and bases into thicknesses. Depths rise down the table, and levels fall.

    Returns the ground's level: as given, or else the top of layers that are given by levels.
    """
    names = [field.name for field in STRATA]
    given = {name for row in rows for name in row.pick(*names)}
    if not given:
        return ground_level
    levels = bool(given & {"top_level", "base_level"})
    top, base = names[2:] if levels else names[:2]
    if levels and given & {"top", "base"}:
        raise InputError(f"{rows[0].place}: depths and levels are mixed", expected="one of them")
    faces = [value for row in rows for value in row.pick(top, base).values()]
    steps = [lower - upper for upper, lower in pairwise(faces) if abs(lower - upper) > _GAP]
    levels = levels or (steps or faces)[0] < 0
    down = -1 if levels else 1
    reached = ground_level if levels else 0.0
    if levels and ground_level is None:
        ground_level = rows[0].values.get(top)
    for row, below in zip(rows, [*rows[1:], Row("")], strict=True):
        upper = row.values.pop(top, reached)
        lower = row.values.pop(base, below.values.get(top))
        if "thickness" in row.values:
            reached = None if upper is None else upper + down * row.values["thickness"]
            continue
        with row.blame():
            _check(upper, lower, reached, down, (top, base), row is rows[0])
        row.values["thickness"], reached = down * (lower - upper), lower
    return ground_level


def _check(
    upper: float | None,
    lower: float | None,
    reached: float | None,
    down: int,
    names: tuple[str, str],
    first: bool,
) -> None:
    top, base = names
    if upper is None:
        raise InputError(f"{top} is missing", top, expected="the level of this layer's top")
    if lower is None:
        raise InputError(f"{base} is missing", base, expected="it, or the thickness")
    if reached is not None and abs(upper - reached) > _GAP:
        where = (
            "the surface; add a layer for what lies above" if first else "the base above it, in m"
        )
        raise refusal(top, upper, f"{reached:g}, {where}")
    if down * (lower - upper) <= 0:
        raise refusal(base, lower, say("it below {}", Quoted(top, upper, "aside")))
