"""The cheapest treatment along a whole route, in stretches; or what stands in its way."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from xlcreep.answers.design import CONSOLIDATED
from xlcreep.answers.route import JudgedWork, RouteLine, grades_along, lines_of, sections_of
from xlcreep.answers.treatment_search import Pick, TreatmentSearch, screened
from xlcreep.inputs.route import Chainage, Route
from xlcreep.methods.design.designer import Designer
from xlcreep.model.errors import InputError
from xlcreep.model.progress import tell_progress
from xlcreep.model.scheme import COSTS
from xlcreep.words.measures import MOVEMENT
from xlcreep.words.phrases import Words, join, say

_ONE_SCOUT_IN = 5  # chainages, which are designed first and show the others where to look
_WORTH_SCOUTING = 25  # chainages: of fewer, the scouts would be too small a batch to be quick


@dataclass(frozen=True)
class Obstacle:
    """`word` is time, stability, creep, grade or error."""

    word: str
    why: Words
    cure: Words = ""

    @property
    def words(self) -> Words:
        return join([self.why, self.cure], "; ")


@dataclass(frozen=True)
class Stretch:
    """Neighbours with one treatment, or with none and one kind of `obstacle`."""

    lines: Sequence[RouteLine]
    obstacle: Obstacle | None


def _run(searches: Sequence[TreatmentSearch], done: int, total: int) -> None:
    """All take a step together, so that their trials are solved as one batch."""
    steps = {search: search.next_step() for search in searches}
    while going := {search: step for search, step in steps.items() if step}:
        tell_progress("designing", done + len(searches) - len(going), total)
        picks = {search: pick for search, (what, pick) in going.items() if what == "screen"}
        if picks:
            trials = [search.trial(pick) for search, pick in picks.items()]
            for (search, pick), screening in zip(picks.items(), screened(trials), strict=True):
                search.tell_screening(pick, screening)
        else:
            picks = {search: pick for search, (_, pick) in going.items()}
            sections = sections_of((x.case, x.work(pick)) for x, pick in picks.items())
            for (search, pick), section in zip(picks.items(), sections, strict=True):
                search.tell_verdict(pick, section)
        steps |= {search: search.next_step() for search in picks}


def _ease_grades(
    places: Sequence[Chainage], searches: Sequence[TreatmentSearch | None]
) -> list[TreatmentSearch]:
    """Where a grade is too steep, the end that settles more must aim lower. Returns those."""
    sections, eased = [search.found if search else None for search in searches], []
    for grade in (x for x in grades_along(places, sections) if x.too_steep):
        ends = [(x.in_service, i) for i in grade[:2] if (x := sections[i])]
        (less, _), (more, i) = sorted(ends)
        if search := searches[i]:
            search.aim = min(search.aim, less + (more - less) * (grade.limit or 0.0) / grade.change)
            eased.append(search)
    return list(dict.fromkeys(eased))


def _degree_by_the_trimming(search: TreatmentSearch, pick: Pick, settled: float) -> float:
    work = search.work(pick)
    site, opening = work.filled(work.height + work.scheme.surcharge + settled)
    return float(Designer(site, search.case.method, "EVP").degree(np.array([opening]))[0])


def _obstacle(search: TreatmentSearch) -> Obstacle:
    pick, best = search.best_tried
    if search.aim < search.limit:
        return Obstacle(
            "grade",
            say(
                "nothing keeps it to {:.3f}, as its neighbour needs",
                MOVEMENT.of(search.aim, "down"),
            ),
        )
    if search.met_instability:
        what = (
            "enough surcharge"
            if search.is_stable(Pick(search.closest, 0))
            else "even the bare fill"
        )
        cure = "fill more slowly, or use flatter slopes or lighter fill"
        return Obstacle("stability", f"the ground will not bear {what}", cure)
    for section in search.verdicts[-1:]:
        if isinstance(section, InputError) or section.doubts:
            last = section if isinstance(section, InputError) else section.verdict.reasons[-1]
            return Obstacle("error", say("no treatment can be confirmed: {}", last.words))
    if search.gave_up:
        return Obstacle("error", "the search stopped short; try treatments of your own")
    if math.isinf(best.in_service):
        return Obstacle("error", "no treatment can be solved")
    least = say("at best it settles {:.3f} in service", MOVEMENT.of(best.with_creep))
    if not search.work(pick).drains_whole_top:
        return Obstacle(
            "time", say("{}, as drain_from and drain_to leave some of the top out", least)
        )
    degree = _degree_by_the_trimming(search, Pick(search.closest, pick.surcharge), best.settled)
    if degree < CONSOLIDATED:
        done = f"even the closest drains reach only {degree:.0%} by the trimming"
        return Obstacle("time", say("{}, and {}", least, done), "wait longer, or drain deeper")
    return Obstacle(
        "creep",
        say("{}, though it has consolidated", least),
        "wait longer, or use lighter fill or piles",
    )


def _search_for(place: Chainage) -> TreatmentSearch | Obstacle:
    if place.error:
        return Obstacle("error", place.error.words)
    assert place.case and place.work
    if not place.work.scheme.is_priced:
        return Obstacle("error", f"a cost is missing; expected {', '.join(COSTS)} in the scheme")
    if not place.work.scheme.limit:
        return Obstacle("error", "limit is missing; expected the settlement allowed in service")
    return TreatmentSearch(place.case, place.work)


@dataclass(frozen=True)
class DesignedRoute:
    """By chainage: its line with the cheapest treatment, and any obstacle to there being one."""

    lines: Sequence[RouteLine]
    obstacles: Sequence[Obstacle | None]

    @property
    def stretches(self) -> list[Stretch]:
        def treatment(pair: tuple[RouteLine, Obstacle | None]) -> object:
            line, obstacle = pair
            scheme = line.section.work.scheme if line.section else None
            return (
                (scheme.drain_spacing, scheme.surcharge) if scheme else obstacle and obstacle.word
            )

        pairs = list(zip(self.lines, self.obstacles, strict=True))
        if all(line.place.position is not None for line in self.lines):
            pairs.sort(key=lambda pair: pair[0].place.position or 0.0)
        runs = (list(run) for _, run in groupby(pairs, treatment))
        return [Stretch([line for line, _ in run], run[0][1]) for run in runs]


def design_route(route: Route) -> DesignedRoute:
    started = list(map(_search_for, route.chainages))
    searches = [x if isinstance(x, TreatmentSearch) else None for x in started]
    sound = [x for x in searches if x]
    scouts = sound[::_ONE_SCOUT_IN] if len(sound) >= _WORTH_SCOUTING else sound
    _run(scouts, 0, len(sound))
    going = [x for x in sound if x not in scouts]
    for search in going:
        nearest = round(sound.index(search) / _ONE_SCOUT_IN)
        search.learn_from(scouts[min(nearest, len(scouts) - 1)])
    _run(going, len(scouts), len(sound))
    while going := _ease_grades(route.chainages, searches):
        _run(going, len(sound) - len(going), len(sound))
    outcomes: list[JudgedWork | Obstacle] = [
        x.found or _obstacle(x) if isinstance(x, TreatmentSearch) else x for x in started
    ]
    found = [x if isinstance(x, JudgedWork) else InputError(x.words) for x in outcomes]
    obstacles = [x if isinstance(x, Obstacle) else None for x in outcomes]
    return DesignedRoute(lines_of(route.chainages, found), obstacles)
