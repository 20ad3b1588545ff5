"""Without the compiler, many columns share each iteration, since numpy's cost is by the call.

Their arrays are stacked along a last axis. Each still takes the very steps that it would alone.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from xlcreep.compiled.entries import count_plain_work
from xlcreep.methods.settlement.coupled.balance import (
    Laws,
    StepOutcome,
    StepTrial,
    iterate,
    link_at_first,
    room_to_work,
)
from xlcreep.methods.settlement.coupled.history import STEPPING, History, Moment
from xlcreep.methods.settlement.coupled.stepping import PAST, begin, next_trial, take

_STILL_GOING = 0.75  # of a batch: once fewer are, it is worth stacking them afresh


def _last(array: Any) -> Any:
    """With its first axis last."""
    return array.transpose(*range(1, array.ndim), 0)


def _stacked(parts: Sequence[Any]) -> Any:
    """A flag is the same in every column of a batch."""
    first = parts[0]
    if isinstance(first, tuple):
        return type(first)(*map(_stacked, zip(*parts, strict=True)))
    return first if isinstance(first, bool) else _last(np.array(parts))


def _kind(part: Any) -> object:
    """Columns of one kind take the same arithmetic, on arrays of the same shapes."""
    if isinstance(part, tuple):
        return tuple(map(_kind, part))
    return part if isinstance(part, bool) else getattr(part, "shape", None)


def _step_a_batch(going: dict[History, Moment]) -> None:
    histories = list(going)
    laws: Laws = _stacked([history.column.laws for history in histories])
    work = room_to_work(laws, len(histories[0].column.stages), (len(histories),))
    link_at_first(laws, work)
    # Each column works on its own part of these, so they are never gathered again.
    periods = np.array([history.column.loading.period for history in histories])
    loadings = [
        x.column.loading._replace(period=own) for x, own in zip(going, periods, strict=True)
    ]
    states = np.zeros((len(histories), PAST + 1, histories[0].steps.states.shape[1]))
    trials = [next_trial(history.stepper) for history in histories]
    left = list(range(len(histories)))
    while len(left) > _STILL_GOING * len(histories):
        for n in left:
            at, steps = histories[n].stepper, histories[n].steps
            states[n], trials[n] = steps.states[at.kept - PAST : at.kept + 1], next_trial(at)
        trial = StepTrial._make(np.array(field).T for field in zip(*trials, strict=True))
        outcomes = np.array(iterate(laws, trial, _last(periods), _last(states), work)).T.tolist()
        for n in left:
            at, steps = histories[n].stepper, histories[n].steps
            steps.states[at.kept] = states[n, -1]
            take(at, loadings[n], steps, StepOutcome(*outcomes[n]))
            histories[n].make_room()
        left = [n for n in left if histories[n].goes_on_to(going[histories[n]])]
    for history, period in zip(histories, periods, strict=True):
        history.column.loading.period[:] = period


def step_together(wanted: Iterable[tuple[History, float]]) -> None:
    """Step each history towards its day. Whatever is left, it does alone when it is read."""
    kinds: dict[object, dict[History, Moment]] = defaultdict(dict)
    with STEPPING, np.errstate(all="ignore"):
        for history, day in wanted:
            if history.goes_on_to(moment := history.moment(day)):
                alike = kinds[_kind(history.column.laws), len(history.column.stages)]
                alike[history] = max(moment, alike.get(history, moment))
        for going in kinds.values():
            count_plain_work(len(going) - 1)
            for history in going:
                history.make_room()
                begin(history.stepper, history.column.loading, history.steps)
            while len(going) > 1:
                _step_a_batch(going)
                going = {own: moment for own, moment in going.items() if own.goes_on_to(moment)}
