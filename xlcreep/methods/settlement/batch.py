"""Many sites at once: the points of a section, the samples of a range, the trials of a search."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from xlcreep.methods.settlement.coupled.solution import CoupledSolution, solve_together
from xlcreep.methods.settlement.solvers import Solution
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.site import Site

_T = TypeVar("_T")
_LARGEST = 40_000  # in `CoupledSolution.size`: about 40 MB. A larger batch is no faster


@dataclass(frozen=True)
class Ask(Generic[_T]):
    """What to `read` from a site's solution, which needs it as far as the day `until`."""

    site: Site
    until: float
    read: Callable[[Any], _T]


def settlement_of(site: Site, t: Floats) -> Ask[Floats]:
    return Ask(site, float(t.max(initial=0.0)), lambda solution: solution.settlement(t))


def attempt(function: Callable[..., _T], *arguments: Any) -> _T | InputError:
    try:
        return function(*arguments)
    except InputError as error:
        return error.again()  # its frames would hold the batch


def or_raise(answer: _T | InputError) -> _T:
    if isinstance(answer, InputError):
        raise answer.again()
    return answer


def answered(asks: Iterable[Ask[_T]], solve: Callable[[Site], Solution]) -> list[_T | InputError]:
    """The answer to each, or why it has none. Coupled solutions are solved in batches."""
    answers: list[_T | InputError] = []
    batch, size = [], 0
    for ask in asks:
        solution = attempt(solve, ask.site)
        batch.append((ask, solution))
        size += solution.size if isinstance(solution, CoupledSolution) else _LARGEST
        if size >= _LARGEST:
            answers += _read(batch)
            batch, size = [], 0
    return [*answers, *_read(batch)]


def held(columns: Iterable[tuple[Site, float]], solve: Callable[[Site], Solution]) -> list[object]:
    """Solve each as far as its day. While the result is kept, none is solved again."""
    asks = (Ask(site, until, lambda solution: solution) for site, until in columns)
    return list(answered(asks, solve))


def _read(batch: list[tuple[Ask[_T], Solution | InputError]]) -> Iterator[_T | InputError]:
    solve_together((own, ask.until) for ask, own in batch if isinstance(own, CoupledSolution))
    for ask, solution in batch:
        yield solution if isinstance(solution, InputError) else attempt(ask.read, solution)
