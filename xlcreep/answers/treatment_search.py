"""The cheapest drains and surcharge for one chainage, found without trying them all.

A whole verdict is slow, so a treatment is first screened by its settlement at the middle and the
edge of the top; or across the whole top, once that has proved to miss the worst place.
Three things are taken for granted, and they let one trial rule out many:

- closer drains leave less to settle in service, and cost more;
- closer drains leave the ground no weaker;
- more surcharge leaves it no safer.

Nothing is assumed of how the surcharge changes the settlement, since that can go either way.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from xlcreep.answers.route import JudgedWork, thickness_of
from xlcreep.inputs.case import Case
from xlcreep.methods.design.earthwork import Earthwork, thicknesses
from xlcreep.methods.design.service import Movement, Watch, movements
from xlcreep.methods.design.top import top_of_loads
from xlcreep.methods.settlement.section import close_points
from xlcreep.methods.strength.bearing import bearing_of
from xlcreep.model.criteria import LEAST_FACTOR
from xlcreep.model.errors import InputError, attempt, or_raise
from xlcreep.model.loading import lift
from xlcreep.model.memory import remembered_each
from xlcreep.model.site import Method
from xlcreep.model.treatments.drains import CLOSEST_SPACING, WIDEST_SPACING, closest_spacing

SPACING_STEP, SURCHARGE_STEP, MOST_SURCHARGE = 0.1, 0.25, 10.0  # m
_SLACK = 1.001  # of the limit: a screening's fill may be a millimetre off, so its verdict decides
_MOST_VERDICTS = 30  # for one chainage: past this, something that no treatment changes is wrong


class Pick(NamedTuple):
    """Places in the lists of spacings, from no drains to the closest, and of surcharges."""

    drains: int
    surcharge: int


class Screening(NamedTuple):
    """In m: `in_service` is a least figure, and `with_creep` has the allowance for creep too."""

    settled: float
    in_service: float
    with_creep: float


@dataclass(frozen=True)
class TreatmentTrial:
    """`settled` is a guess, which saves a solve or two. `all_across` takes in the whole top."""

    work: Earthwork
    all_across: bool
    settled: float = field(compare=False)


_UNSOLVED = Screening(0.0, math.inf, math.inf)


def _watch(trial: TreatmentTrial, thickness: float | InputError) -> Watch:
    service, edge = trial.work.service(or_raise(thickness)), (trial.work.scheme.width or 0.0) / 2
    if trial.all_across:
        spans = top_of_loads(service.site, service.end)
        return Watch(service, [close_points(service.site, *span) for span in spans])
    return Watch(service, [np.array([x]) for x in dict.fromkeys([0.0, edge])])


def _screening(work: Earthwork, watch: Watch, moved: Movement | InputError) -> Screening:
    if isinstance(moved, InputError):
        return _UNSOLVED
    settled = work.settled(lift(watch.service.site.stages[0]))
    return Screening(settled, moved.settlement, max(moved.allowances).total)


@remembered_each(20_000)
def screened(trials: Sequence[TreatmentTrial]) -> list[Screening]:
    works = [trial.work for trial in trials]
    method = Method(t0=works[0].t0) if works else Method()
    fills = thicknesses(works, [trial.settled for trial in trials])
    watches = [attempt(_watch, *each) for each in zip(trials, fills, strict=True)]
    moved = iter(movements([x for x in watches if isinstance(x, Watch)], method))
    return [
        _screening(work, watch, next(moved)) if isinstance(watch, Watch) else _UNSOLVED
        for work, watch in zip(works, watches, strict=True)
    ]


class TreatmentSearch:
    """Ask `next_step`, do what it says, and tell it the outcome, until there is no step.

    It is then `found`, unless nothing will do. `aim` may be lowered, and the search goes on.
    """

    def __init__(self, case: Case, work: Earthwork) -> None:
        self.case, self._work = case, work
        self.limit = self.aim = work.scheme.limit or math.inf
        closest = max(CLOSEST_SPACING, closest_spacing(work.drains))
        steps = range(
            round(WIDEST_SPACING / SPACING_STEP), math.ceil(closest / SPACING_STEP - 1e-9) - 1, -1
        )
        self._spacings = [None, *(round(n * SPACING_STEP, 1) for n in steps)]
        tallest = min(MOST_SURCHARGE, work.tallest_surcharge)
        self._surcharges = [
            n * SURCHARGE_STEP for n in range(int(tallest / SURCHARGE_STEP + 1e-9) + 1)
        ]
        self._screened: list[dict[int, Screening]] = [{} for _ in self._surcharges]
        self._stable_from = [0] * len(self._surcharges)  # by surcharge: wider drains are not
        self._judged: dict[Pick, JudgedWork | InputError] = {}
        self.found: JudgedWork | None = None
        self.chosen: Pick | None = None
        self._hints: list[Pick] = []
        self._cost = cache(self._cost_if_it_settles)
        self._is_hinted = self._all_across = False

    @property
    def closest(self) -> int:
        return len(self._spacings) - 1

    def work(self, pick: Pick) -> Earthwork:
        return self._work.treated(self._spacings[pick.drains], self._surcharges[pick.surcharge])

    def _least_settled(self, pick: Pick) -> float:
        lighter = self._screened[: pick.surcharge + 1]
        return max(
            (x.settled for own in lighter for i, x in own.items() if i <= pick.drains), default=0.0
        )

    def _least_cost(self, pick: Pick) -> float:
        return self._cost(pick, self._least_settled(pick))

    def _cost_if_it_settles(self, pick: Pick, settled: float) -> float:
        work = self.work(pick)
        return work.cost(work.height + work.scheme.surcharge + settled)

    def _will_do(self, section: JudgedWork | InputError) -> bool:
        return (
            isinstance(section, JudgedWork)
            and section.will_do
            and not section.in_service > self.aim
        )

    def _is_turned_down(self, pick: Pick) -> bool:
        """For a reason that says nothing of any other treatment."""
        if pick in self._judged:
            return not self._will_do(self._judged[pick])
        screening = self._screened[pick.surcharge].get(pick.drains)
        return bool(screening and screening.with_creep > _SLACK * self.limit)

    def _bracket(self, surcharge: int) -> tuple[int, int | None]:
        """The widest drains that may yet do, and the widest that have passed the screening."""
        seen = self._screened[surcharge]
        too_wide = [i for i, x in seen.items() if x.in_service > _SLACK * self.aim]
        first = max(self._stable_from[surcharge], max(too_wide, default=-1) + 1)
        while self._is_turned_down(Pick(first, surcharge)):
            creep_alone = seen[first].with_creep - seen[first].in_service
            hopeless = creep_alone > self.limit  # closer drains would only bring more of it back
            first = self.closest + 1 if hopeless else first + 1
        return first, min((i for i in seen if i >= first), default=None)

    def _between(self, first: int, passed: int) -> int:
        """Half way, by the logarithm of the spacing."""
        wide, close = (self._spacings[i] or WIDEST_SPACING for i in (first, passed))
        middle = 1 + round((WIDEST_SPACING - math.sqrt(wide * close)) / SPACING_STEP)
        return min(max(middle, first), passed - 1)

    def _probe(self, cheapest: Pick, passed: int | None, rivals: Sequence[Pick]) -> Pick:
        """What to screen at this surcharge, given what has `passed` at it and at the others."""
        first, q = cheapest
        wider = self._screened[q].get(first - 1)
        if not any(self._screened) or (wider and wider.in_service <= _SLACK * self.aim):
            return cheapest  # no treatment at all; or the next after one that was turned down
        while self._hints:
            hint = self._hints.pop(0)
            if (
                not rivals
                and hint.drains <= self.closest
                and hint.surcharge < len(self._surcharges)
            ):
                return hint
        if passed is not None:
            # Beside a rival or a neighbour, the answer is seldom far from what has passed.
            near = passed - len(self._screened[q]) ** 2 if rivals or self._is_hinted else first
            return Pick(max(self._between(first, passed), near), q)
        # The closest drains that would still be the cheapest. If those fail, so do all wider ones.
        to_beat = min(map(self._least_cost, rivals), default=math.inf)
        every = range(self.closest + 1)
        dearer = bisect_left(every, to_beat, key=lambda i: self._least_cost(Pick(i, q)))
        return Pick(max(dearer - 1, first), q)

    def next_step(self) -> tuple[Literal["screen", "judge"], Pick] | None:
        """It works at whichever surcharge may yet be the cheapest."""
        self.found = None
        brackets = {q: self._bracket(q) for q in range(len(self._surcharges))}
        passed = {Pick(first, q): i for q, (first, i) in brackets.items() if first <= self.closest}
        if not passed:
            return None
        cheapest = min(passed, key=self._least_cost)
        if passed[cheapest] != cheapest.drains:
            rivals = [
                Pick(i, x.surcharge) for x, i in passed.items() if i is not None and x != cheapest
            ]
            return "screen", self._probe(cheapest, passed[cheapest], rivals)
        if isinstance(section := self._judged.get(cheapest), JudgedWork):
            self.found, self.chosen = section, cheapest
        return None if self.found or self.gave_up else ("judge", cheapest)

    def learn_from(self, neighbour: "TreatmentSearch") -> None:
        """Its answer, and a little more, are the first to be tried. That only saves time."""
        if neighbour.chosen and neighbour.chosen != Pick(0, 0):
            (drains, surcharge), self._is_hinted = neighbour.chosen, True
            self._hints = [neighbour.chosen, Pick(drains and drains + 1, surcharge + 1)]

    def trial(self, pick: Pick) -> TreatmentTrial:
        def unlikeness(other: Pick) -> int:
            return abs(other.drains - pick.drains) + 3 * abs(other.surcharge - pick.surcharge)

        seen = self._all_screened
        settled = seen[min(seen, key=unlikeness)].settled if seen else 0.0
        return TreatmentTrial(self.work(pick), self._all_across, settled)

    @property
    def _all_screened(self) -> dict[Pick, Screening]:
        return {Pick(i, q): x for q, own in enumerate(self._screened) for i, x in own.items()}

    def tell_screening(self, pick: Pick, screening: Screening) -> None:
        self._screened[pick.surcharge][pick.drains] = screening

    def is_stable(self, pick: Pick) -> bool:
        """Or is not checked, as under a wide fill."""
        work = self.work(pick)
        (thickness,) = thickness_of([work])
        if isinstance(thickness, InputError):
            return False
        required = work.scheme.safety or LEAST_FACTOR
        bearing = attempt(lambda: bearing_of(work.service(thickness).site, work.t0, required))
        return isinstance(bearing, InputError) or not bearing.short

    def tell_verdict(self, pick: Pick, section: JudgedWork | InputError) -> None:
        self._judged[pick] = section
        if isinstance(section, JudgedWork) and section.in_service > self.aim:
            self._settles_more(pick, section.in_service)
        if isinstance(section, JudgedWork) and section.is_unstable:
            self._falls_short(pick)

    def _settles_more(self, pick: Pick, in_service: float) -> None:
        """If it is the place that the screening missed, all that passed is screened again."""
        screening = self._screened[pick.surcharge][pick.drains]
        if in_service > _SLACK**2 * screening.in_service and not self._all_across:
            self._all_across = True
            for other, passed in self._all_screened.items():
                if passed.in_service <= _SLACK * self.aim and other not in self._judged:
                    del self._screened[other.surcharge][other.drains]
        with_creep = max(screening.with_creep, in_service)
        self.tell_screening(pick, Screening(screening.settled, in_service, with_creep))

    def _falls_short(self, pick: Pick) -> None:
        drains, q = pick
        if self.is_stable(Pick(self.closest, q)):
            closer = range(drains + 1, self.closest)
            stable_from = closer.start + bisect_left(
                closer, True, key=lambda i: self.is_stable(Pick(i, q))
            )
        else:
            stable_from = self.closest + 1
            q = bisect_left(range(q), True, key=lambda n: not self.is_stable(Pick(self.closest, n)))
        self._stable_from[q:] = [max(x, stable_from) for x in self._stable_from[q:]]

    @property
    def met_instability(self) -> bool:
        return any(self._stable_from)

    @property
    def gave_up(self) -> bool:
        return len(self._judged) >= _MOST_VERDICTS

    @property
    def verdicts(self) -> list[JudgedWork | InputError]:
        return list(self._judged.values())

    @property
    def best_tried(self) -> tuple[Pick, Screening]:
        """That which settles least in service."""
        return min(self._all_screened.items(), key=lambda pair: pair[1].with_creep)
