"""The cheapest treatment along a whole route, in stretches; or what stands in its way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from xlcreep.answers.cheapest.choices import Choices, choices_beside
from xlcreep.answers.cheapest.obstacles import Obstacle, obstacle_to
from xlcreep.answers.cheapest.search import PlanSearch
from xlcreep.answers.cheapest.stretches import Stop, cheapest_in_all
from xlcreep.answers.cheapest.trials import Trial, Trials
from xlcreep.answers.cheapest.ways import LIGHT, is_priced, lacks_a_flood
from xlcreep.answers.route import JudgedWork, RouteLine, extents, grades_along, in_order, lines_of
from xlcreep.inputs.route import Chainage, Route
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, warning
from xlcreep.model.plan import Plan
from xlcreep.model.progress import tell_progress

_Outcome = JudgedWork | Obstacle
_Shared = dict[tuple[object, ...], dict[Plan, Trial]]  # by all that chainages have in common


@dataclass(frozen=True)
class Stretch:
    """Neighbours with one treatment, or with none and one kind of `obstacle`.

    Along a road its `ends` lie half way to the next chainages.
    """

    indices: Sequence[int]
    lines: Sequence[RouteLine]
    obstacle: Obstacle | None
    ends: tuple[float, float] | None


def _ends(along: Sequence[Chainage], first: int, last: int) -> tuple[float, float] | None:
    x = [place.position for place in along if place.position is not None]
    if len(x) < len(along):
        return None
    if len(x) == 1:
        (only,) = along
        half = (only.extent or 0.0) / 2 if only.work and only.work.scheme.width else 0.0
        return (x[0] - half, x[0] + half) if half else None
    return (x[max(first - 1, 0)] + x[first]) / 2, (x[last] + x[min(last + 1, len(x) - 1)]) / 2


@dataclass(frozen=True)
class DesignedRoute:
    """By chainage: its line with the cheapest treatment, and any obstacle to there being one."""

    lines: Sequence[RouteLine]
    obstacles: Sequence[Obstacle | None]
    _searches: Sequence[PlanSearch | Obstacle]

    @cached_property
    def choices(self) -> list[Choices]:
        """For each chainage by itself. They take longer to find than the cheapest did."""
        found: list[Choices] = []
        for search in self._searches:
            tell_progress("comparing", len(found), len(self.lines))
            found.append(choices_beside(search) if isinstance(search, PlanSearch) else {})
        return found

    @cached_property
    def stretches(self) -> list[Stretch]:
        order = in_order([line.place for line in self.lines])
        along = [self.lines[i].place for i in order]

        def treatment(n: int) -> object:
            section, obstacle = self.lines[order[n]].section, self.obstacles[order[n]]
            return section.work.plan.treatment if section else obstacle and obstacle.word

        runs = [list(run) for _, run in groupby(range(len(order)), treatment)]
        return [
            Stretch(
                [order[n] for n in run],
                [self.lines[order[n]] for n in run],
                self.obstacles[order[run[0]]],
                _ends(along, run[0], run[-1]),
            )
            for run in runs
        ]


def not_tried(route: Route) -> list[Finding]:
    """What has a price, and yet is left out of the search."""
    works = (place.work for place in route.chainages if place.work)
    if any(is_priced(work, LIGHT) and lacks_a_flood(work) for work in works):
        what = "light fill might float, so is not tried"
        return [warning("light_fill_not_tried", what, "give the flood_level")]
    return []


def _search_at(place: Chainage, shared: _Shared) -> PlanSearch | Obstacle:
    if place.error:
        return Obstacle("error", place.error.words)
    assert place.case and place.work
    if place.work.scheme.fill_cost is None:
        return Obstacle(
            "error", "fill_cost is missing; expected it, and a price for each treatment"
        )
    if not place.work.scheme.limit:
        return Obstacle("error", "limit is missing; expected the settlement allowed in service")
    work = place.work
    alike = shared.setdefault((work.ground.profile, work.scheme, work.kit), {})
    return PlanSearch(Trials(place.case, work, alike), work.scheme.aim)


def _searches_at(places: Sequence[Chainage]) -> list[PlanSearch | Obstacle]:
    """The lowest fill is searched first, so that the next can borrow its trials."""
    heights = [place.work.height if place.work else 0.0 for place in places]
    found: dict[int, PlanSearch | Obstacle] = {}
    shared: _Shared = {}
    for i in sorted(range(len(places)), key=heights.__getitem__):
        tell_progress("designing", len(found), len(places))
        found[i] = _search_at(places[i], shared)
    return [found[i] for i in range(len(places))]


def _lower_aims(
    places: Sequence[Chainage], sections: Sequence[JudgedWork | None]
) -> dict[int, float]:
    """Where a grade is too steep, the end that settles more must settle no more than this."""
    aims: dict[int, float] = {}
    for grade in (x for x in grades_along(places, sections) if x.too_steep):
        (less, _), (more, i) = sorted((x.in_service, i) for i in grade[:2] if (x := sections[i]))
        aim = less + (more - less) * (grade.limit or 0.0) / grade.change
        aims[i] = min(aim, aims.get(i, aim))
    return aims


def _to_the_grade(
    places: Sequence[Chainage], started: Sequence[PlanSearch | Obstacle]
) -> list[_Outcome]:
    latest = list(started)
    while aims := _lower_aims(
        places, [x.found if isinstance(x, PlanSearch) else None for x in latest]
    ):
        for i, aim in aims.items():
            tell_progress("easing the grade", len(places) - len(aims), len(places))
            if isinstance(search := latest[i], PlanSearch):
                latest[i] = PlanSearch(search.trials, aim)
    return [x.found or obstacle_to(x) if isinstance(x, PlanSearch) else x for x in latest]


def _runs_of_stops(
    places: Sequence[Chainage], searches: Sequence[PlanSearch | Obstacle], own: Sequence[_Outcome]
) -> Iterator[dict[int, Stop]]:
    """Neighbours that all have a treatment, and an extent by which to weigh its cost."""
    run: dict[int, Stop] = {}
    lengths = extents(places)
    for i in in_order(places):
        search, found, extent = searches[i], own[i], lengths[i]
        if isinstance(search, PlanSearch) and isinstance(found, JudgedWork) and extent:
            run[i] = Stop(places[i], search, found, extent)
        else:
            yield run
            run = {}
    yield run


def design_route(route: Route) -> DesignedRoute:
    places = route.chainages
    searches = _searches_at(places)
    outcomes = _to_the_grade(places, searches)
    for run in list(_runs_of_stops(places, searches, outcomes)):
        for i, judged in zip(run, cheapest_in_all(list(run.values())), strict=True):
            outcomes[i] = judged
    found = [x if isinstance(x, JudgedWork) else InputError(x.words) for x in outcomes]
    obstacles = [x if isinstance(x, Obstacle) else None for x in outcomes]
    return DesignedRoute(lines_of(places, found), obstacles, searches)
