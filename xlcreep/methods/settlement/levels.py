"""The top of the fill as it sinks, and the thickness that puts it at a level."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from xlcreep.methods.numerics.search import DoesNotApply
from xlcreep.methods.settlement.batch import Ask, answered
from xlcreep.methods.settlement.coupled.solution import CoupledSolution
from xlcreep.model.arrays import Floats, spread_over
from xlcreep.model.errors import InputError, attempt
from xlcreep.model.loading import corners, shares_placed
from xlcreep.model.site import Site, vertical

LEVEL_DAYS = 40
NEVER_LEVEL = "the fill sinks as fast as it is placed, and never reaches its level"
_JUST_BEFORE, _A_YEAR = 1e-3, 365.0  # days
_ONWARD = 1.5  # times the last change of load
_CLOSE = 0.004  # m: after so short a step along a secant, the answer is within a tenth of a mm
_MOST_TRIALS = 20
# How far the top rises for each metre more of fill: a first guess, and the least and most to trust.
_USUAL_RISE, _RISES = 0.8, (0.1, 1.2)


def placed_fill(site: Site, t: Floats) -> Floats:
    """The thickness over the site's point (m). A load in kPa has none."""
    loading = vertical(site)
    return shares_placed(loading.stages, t) @ loading.fill(site.x, site.y)


def top_of_fill(solution: CoupledSolution, t: Floats) -> Floats:
    """Above the original ground (m), from a solution for the surface."""
    return placed_fill(solution.site, t) - solution.settlement(t) - solution.before_day_0


def days_of_filling(site: Site) -> Floats:
    """`LEVEL_DAYS` at which to draw the top: each corner of the loading, and then between them."""
    if not vertical(site).fill(site.x, site.y).any():
        raise DoesNotApply(
            "no fill stands on the point", expected="a load given by height or level"
        )
    turns = corners(site.stages)
    before = [
        stage.start - _JUST_BEFORE for stage in site.stages if stage.start > 0 and not stage.ramp
    ]
    days = np.unique([*turns, *before, max(_ONWARD * turns[-1], _A_YEAR)])
    days = days[spread_over(len(days), LEVEL_DAYS)]
    while len(days) < LEVEL_DAYS:
        widest = np.diff(days).argmax()
        days = np.insert(days, widest + 1, days[widest : widest + 2].mean())
    return days


@dataclass(frozen=True)
class Aim:
    """`job` gives the site with a lift of some height, and the day on which `top` is wanted."""

    job: Callable[[float], tuple[Site, float]]
    top: float
    guess: float
    least: float = -np.inf


def _ask(aim: Aim, height: float) -> Ask[Floats]:
    site, day = aim.job(height)
    return Ask(site, day, partial(top_of_fill, t=np.array([day])))


def rise_between(before: tuple[float, float] | None, now: tuple[float, float]) -> float:
    """How far the top rises for each metre more, from two trials' heights and tops."""
    if before is None:
        return _USUAL_RISE
    return min(max((now[1] - before[1]) / (now[0] - before[0]), _RISES[0]), _RISES[1])


def heights_for(aims: Sequence[Aim], t0: float) -> list[float | InputError]:
    """To the millimetre, by the coupled solution. All are sought together, along secants."""
    heights = {i: aim.guess for i, aim in enumerate(aims)}
    before: dict[int, tuple[float, float]] = {}
    found: dict[int, float | InputError] = {}
    for _ in range(_MOST_TRIALS):
        asks = {i: attempt(_ask, aims[i], height) for i, height in heights.items()}
        sound = {i: ask for i, ask in asks.items() if isinstance(ask, Ask)}
        solved = answered(sound.values(), lambda site: CoupledSolution(site, t0, 0.0))
        for i, tops in (asks | dict(zip(sound, solved, strict=True))).items():
            height = heights.pop(i)
            if not isinstance(tops, np.ndarray):
                found[i] = InputError(str(tops))
                continue
            top = float(tops[0])
            rise = rise_between(before.get(i), (height, top))
            step = max((aims[i].top - top) / rise, aims[i].least - height)
            if abs(step) < (_CLOSE if i in before else _CLOSE / 10):
                found[i] = round(height + step, 3)
            else:
                before[i], heights[i] = (height, top), height + step
    unreached = InputError(NEVER_LEVEL)
    return [found.get(i, unreached) for i in range(len(aims))]
