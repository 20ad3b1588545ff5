"""Many sites at once: the points of a section, the samples of a range, the trials of a search."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeGuard, TypeVar

from xlcreep.methods.settlement.coupled.solution import CoupledSolution, solve_together
from xlcreep.methods.settlement.coupled.stepping import march
from xlcreep.methods.settlement.solvers import Solution
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, attempt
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


def _is_for_a_batch(solution: object) -> TypeGuard[CoupledSolution]:
    """Only the coupled solution on plain numpy gains by company."""
    return isinstance(solution, CoupledSolution) and not march.is_compiled


def answered(asks: Iterable[Ask[_T]], solve: Callable[[Site], Solution]) -> list[_T | InputError]:
    """The answer to each, or why it has none."""
    answers: list[_T | InputError] = []
    batch, size = [], 0
    for ask in asks:
        solution = attempt(solve, ask.site)
        batch.append((ask, solution))
        size += solution.size if _is_for_a_batch(solution) else _LARGEST
        if size >= _LARGEST:
            answers += _read(batch)
            batch, size = [], 0
    return [*answers, *_read(batch)]


def _read(batch: list[tuple[Ask[_T], Solution | InputError]]) -> Iterator[_T | InputError]:
    if len(batch) > 1:
        solve_together((own, ask.until) for ask, own in batch if _is_for_a_batch(own))
    for ask, solution in batch:
        yield solution if isinstance(solution, InputError) else attempt(ask.read, solution)
