"""The cheapest plan that will do at one chainage, found without trying them all.

It always takes up the way whose weakest plan is the cheapest. If even its strongest settles too
much, the way is dropped; otherwise it is cut in two. So the first single plan that passes is the
cheapest, and that one gets a whole verdict. `ASSUMED` is what this rests on.
"""

import heapq
import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from functools import partial
from itertools import count
from typing import NamedTuple, TypeGuard

from xlcreep.answers.cheapest.props import Props
from xlcreep.answers.cheapest.trials import Trials
from xlcreep.answers.cheapest.ways import DRAINS, SURCHARGE, Way, ways_of
from xlcreep.answers.route import JudgedWork
from xlcreep.model.errors import InputError, or_raise

ASSUMED = (
    "Closer or deeper drains or columns, deeper digging and more light fill each leave less to "
    "settle, and leave the ground no less safe. More surcharge leaves it no safer; and beside "
    "columns, digging or light fill it leaves no more to settle. A slower programme is safer, and "
    "leaves no less to settle. On the same ground, a fill that is higher by some share leaves at "
    "most that share less. A sheet or berms are sized for the cheapest plan of each kind and "
    "surcharge that would slip, and are then tried on the stronger ones."
)
_EASILY = 0.5  # of the aim: a plan that settles less is far stronger than it need be
_MOST_VERDICTS = 12  # past so many, something that no treatment changes is wrong
_MOST_RETURNS = 12  # plans of one surcharge that fail by returning creep alone
_FOR_A_LIFT, _FOR_A_SECOND_KIND = 0.002, 0.01  # of the cost: what each must save to be worth it


class _Open(NamedTuple):
    """A way that is still to be looked at. No plan of it that will do has `settled` less (m)."""

    least_cost: float
    order: int
    way: Way
    whole: Way
    settled: float


def will_do(judged: JudgedWork | InputError, aim: float) -> TypeGuard[JudgedWork]:
    return isinstance(judged, JudgedWork) and judged.will_do and not judged.in_service > aim


class PlanSearch:
    """Among some `ways`, or else all. With nothing `found`, the rest says what it met."""

    def __init__(
        self, trials: Trials, aim: float, ways: Iterable[Way] | None = None, may_prop: bool = True
    ) -> None:
        self.trials, self.case, self.work, self.aim = trials, trials.case, trials.work, aim
        self.turned_down: list[JudgedWork | InputError] = []
        self.props = Props(trials, may_prop)
        self._returns = Counter[tuple[str, float]]()
        self._open: list[_Open] = []
        self._order = count()
        self._settled_under: dict[float, float] = {}  # m, with drains, by each surcharge
        for way in ways_of(self.work) if ways is None else ways:
            self._add(way, way, 0.0)
        self.found: JudgedWork | None = None
        while self._open and not self.found and len(self.turned_down) < _MOST_VERDICTS:
            self.found = self._take_up(heapq.heappop(self._open))

    @property
    def gave_up(self) -> bool:
        """With plans still untried."""
        return self.found is None and bool(self._open)

    def _buildable(self, way: Way) -> Way | None:
        """Without light fill so thick that it floats, or columns so deep that they are not held."""
        if self.trials.can_be_built(way.strongest):
            return way
        for name in (x for x in ("light_fill", "column_depth") if x in way.open_sizes):
            sizes = way.sizes[name]
            plans = [way.with_sizes(**{name: [size]}).strongest for size in sizes]
            if self.trials.can_be_built(plans[0]):
                too_many = bisect_left(plans, True, key=lambda x: not self.trials.can_be_built(x))
                return way.with_sizes(**{name: sizes[:too_many]})
        return None

    def _least_cost(self, way: Way, settled: float) -> float:
        extra = _FOR_A_LIFT * (way.base.lifts - 1) + _FOR_A_SECOND_KIND * way.has_two_kinds
        return self.trials.cost(way.weakest, settled) * (1 + extra)

    def _add(self, way: Way, whole: Way, settled: float) -> None:
        entry = _Open(self._least_cost(way, settled), next(self._order), way, whole, settled)
        heapq.heappush(self._open, entry)

    def _add_all(self, ways: Iterable[Way], entry: _Open) -> None:
        """In place of the entry's."""
        for way in ways:
            self._add(way, entry.whole, entry.settled)

    def _take_up(self, entry: _Open) -> JudgedWork | None:
        if (at_least := self._settled_by_lighter(entry.way)) > entry.settled:
            self._add(entry.way, entry.whole, at_least)
            return None
        way = None if self._is_ruled_out(entry.way) else self._buildable(entry.way)
        if way is None:
            return None
        entry = entry._replace(way=way)
        settled = self._least_settled(entry)
        if settled is None:
            return None
        entry = entry._replace(settled=settled)
        if way.kind == DRAINS:
            self._settled_under.setdefault(way.weakest.surcharge, settled)
        if self.props.would_slip(way):
            self._add_all(self.props.slowed(way), entry)
        elif self._must_wait(entry):
            self._add(way, entry.whole, settled)
        elif not way.open_sizes:
            return self._judge(entry)
        elif self._may_all_do(way) and self.trials.within(way.weakest, self.aim):
            self._add(way, entry.whole, settled)
        else:
            self._cut(entry, max(way.open_sizes, key=partial(self._cost_with_most, entry)))
        return None

    def _is_ruled_out(self, way: Way) -> bool:
        return (
            self._returns[way.kind, way.weakest.surcharge] >= _MOST_RETURNS
            or self.props.is_hopeless(way)
            or self.trials.is_known_to_settle_more(way.strongest, self.aim)
        )

    def _must_wait(self, entry: _Open) -> bool:
        """Since it now turns out to cost more than the next."""
        least_cost = self._least_cost(entry.way, entry.settled)
        return bool(self._open) and least_cost > max(self._open[0].least_cost, entry.least_cost)

    # Settlement.

    def _settled_by_lighter(self, way: Way) -> float:
        """Drains or a surcharge must settle as much as drains under less surcharge had to."""
        if way.kind not in (SURCHARGE, DRAINS):
            return 0.0
        own = way.weakest.surcharge
        return max((x for other, x in self._settled_under.items() if other <= own), default=0.0)

    def _may_all_do(self, way: Way) -> bool:
        """Whether its weakest plan is worth a trial, which would save cutting it."""
        trials = self.trials
        if trials.has_tried(way.weakest) or not trials.has_tried(way.strongest):
            return False
        strongest = trials.within(way.strongest, self.aim)
        is_easy = bool(strongest and strongest.in_service < _EASILY * self.aim)
        return is_easy and not trials.is_known_to_settle_more(way.weakest, self.aim)

    def _least_settled(self, entry: _Open) -> float | None:
        """Before the opening, which must be made up in fill. None if none of its plans will do."""
        way, trials = entry.way, self.trials
        if not way.open_sizes:
            only = trials.within(way.weakest, self.aim, exactly=True)
            return trials.settled(way.weakest, only) if only else None
        if enough := trials.enough_with_fewer_drains(way.weakest, self.aim):
            return trials.settled(way.weakest, enough)
        strongest = trials.trial(way.strongest, self.aim)
        if isinstance(strongest, InputError):  # as when the tallest surcharge does not fit the time
            if "surcharge" in way.open_sizes:
                self._cut(entry, "surcharge")
            return None
        if trials.is_over(strongest, self.aim):
            return None
        # What does not settle in service has settled before it.
        in_all = trials.settled(way.strongest, strongest) + strongest.in_service
        lightest, heaviest = (self.work.height + x.surcharge for x in (way.weakest, way.strongest))
        share = (lightest / heaviest) ** 2 if heaviest else 1.0
        return max(entry.settled, share * in_all - self.aim)

    def _cost_with_most(self, entry: _Open, name: str) -> float:
        """Of its weakest plan, with the most of this one size."""
        most = entry.way.with_sizes(**{name: entry.way.sizes[name][-1:]})
        return self.trials.cost(most.weakest, entry.settled)

    def _cut(self, entry: _Open, name: str) -> None:
        """In two halves."""
        sizes = entry.way.sizes[name]
        half = len(sizes) // 2
        if name.endswith("spacing"):  # by its logarithm
            middle = math.sqrt(sizes[0] * sizes[-1])
            half = sum(size > middle for size in sizes)
        halves = (entry.way.with_sizes(**{name: part}) for part in (sizes[:half], sizes[half:]))
        self._add_all(halves, entry)

    # The verdict.

    def _judge(self, entry: _Open) -> JudgedWork | None:
        plan, limit = entry.way.weakest, self.work.scheme.limit or math.inf
        trial = or_raise(self.trials.trial(plan, self.aim))
        if self.trials.creeps_too_much(trial):
            is_hopeless = trial.with_creep - trial.in_service > limit
            self._returns[entry.way.kind, plan.surcharge] += _MOST_RETURNS if is_hopeless else 1
            return None
        if self.props.slipped and not self.trials.stands(plan):
            self._add_all(self.props.holding_up(entry.way, entry.whole, entry.settled), entry)
            return None
        judged = self.trials.judged(plan, self.aim)
        if will_do(judged, self.aim):
            return judged
        self.turned_down.append(judged)
        self.props.ceiling = math.inf  # since this may have been the plan that set it
        if isinstance(judged, JudgedWork) and judged.is_unstable:
            self._add_all(self.props.holding_up(entry.way, entry.whole, entry.settled), entry)
        return None
