"""What the choice was at a chainage: the cheapest plan of each kind, by itself."""

from collections.abc import Sequence

from xlcreep.answers.cheapest.search import PlanSearch
from xlcreep.answers.cheapest.ways import SURCHARGE, Way, kinds_in, untreated_plan, ways_of
from xlcreep.answers.route import JudgedWork

Choices = dict[str, JudgedWork | None]


def choices_beside(search: PlanSearch) -> Choices:
    """None for a kind that will not do. Empty if nothing will, or if no treatment is needed.

    Where the fill alone can be made to do, by a surcharge, a sheet, berms or lifts, the other kinds
    are sized to do without those. They would otherwise be a token added to it.
    """
    cheapest, untreated = search.found, untreated_plan(search.work)
    if cheapest is None or cheapest.work.plan.treatment == untreated.treatment:
        return {}
    chosen = [kind for kind in kinds_in(cheapest.work.plan) if kind not in kinds_in(untreated)]
    ways = [way for way in ways_of(search.work) if not way.has_two_kinds]

    def best(kind: str, among: Sequence[Way], may_prop: bool) -> JudgedWork | None:
        if [kind] == (chosen or [SURCHARGE]):
            return cheapest
        own = (way for way in among if way.kind == kind)
        return PlanSearch(search.trials, search.aim, own, may_prop).found

    found: Choices = {" and ".join(chosen): cheapest} if len(chosen) > 1 else {}
    found[SURCHARGE] = fill_alone = best(SURCHARGE, ways, may_prop=True)
    if fill_alone:
        unloaded = (way for way in ways if way.weakest.surcharge == untreated.surcharge)
        ways = [way.with_sizes(surcharge=[untreated.surcharge]) for way in unloaded]
    others = dict.fromkeys(way.kind for way in ways if way.kind != SURCHARGE)
    return found | {kind: best(kind, ways, may_prop=not fill_alone) for kind in others}
