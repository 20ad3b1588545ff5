"""Recent results, kept so that the formulas of one sheet share their reading and their solves."""

from collections.abc import Callable, Sequence
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar, cast

_P = ParamSpec("_P")
_T = TypeVar("_T")
_K = TypeVar("_K")
OfEach = Callable[[Sequence[_K]], list[_T]]
_CLEARERS: list[Callable[[], None]] = []
_PLAIN = (float, int, str, type(None))
_MOST_CELLS = 300_000


def remembered(size: int) -> Callable[[Callable[_P, _T]], Callable[_P, _T]]:
    """Keep the last few results by their arguments, which must be hashable."""

    def decorate(function: Callable[_P, _T]) -> Callable[_P, _T]:
        kept = lru_cache(size)(function)
        _CLEARERS.append(kept.cache_clear)
        return cast(Callable[_P, _T], kept)

    return decorate


def remembered_each(size: int) -> Callable[[OfEach[_K, _T]], OfEach[_K, _T]]:
    """The same for a function of many things at once, which is given only the new ones."""

    def decorate(function: OfEach[_K, _T]) -> OfEach[_K, _T]:
        box_for: Callable[[_K], list[_T]] = remembered(size)(lambda _: [])

        @wraps(function)
        def of_each(things: Sequence[_K]) -> list[_T]:
            boxes = list(map(box_for, things))
            new = [i for i, box in enumerate(boxes) if not box]
            for i, result in zip(new, function([things[i] for i in new]), strict=True):
                boxes[i].append(result)
            return [box[0] for box in boxes]

        return of_each

    return decorate


def hashed_once(frozen: type[_T]) -> type[_T]:
    """For a large frozen dataclass that is often a key. Another process hashes text differently."""
    of_fields = frozen.__hash__

    def kept_hash(self: Any) -> int:
        if (found := vars(self).get("_hash")) is None:
            found = vars(self)["_hash"] = of_fields(self)
        return found

    def without_it(self: Any) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_hash"}

    cast(Any, frozen).__hash__, cast(Any, frozen).__getstate__ = kept_hash, without_it
    return frozen


class _Tables:
    """Arguments that count as equal when they read the same."""

    def __init__(self, arguments: tuple[Any, ...]) -> None:
        self.arguments, self._text = arguments, repr(arguments)

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Tables) and self._text == other._text


def _is_plain(cells: Any) -> bool:
    """As a formula receives it, and not so large that comparing costs more than reading."""
    if type(cells) is list and cells and type(cells[0]) is list:
        return len(cells) * len(cells[0]) < _MOST_CELLS and all(type(x) is list for x in cells)
    return type(cells) in _PLAIN


def remembered_by_content(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """The same for a function of rows of cells."""
    kept = remembered(8)(lambda tables: cast(Callable[..., _T], function)(*tables.arguments))

    @wraps(function)
    def read(*arguments: _P.args, **named: _P.kwargs) -> _T:
        if named or not all(map(_is_plain, arguments)):
            return function(*arguments, **named)
        return kept(_Tables(arguments))

    return read


def forget() -> None:
    for clear in _CLEARERS:
        clear()
