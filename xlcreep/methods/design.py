"""Design questions, answered by any of the three methods: when, how much, how close."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from xlcreep.methods.coupled.solution import CoupledSolution
from xlcreep.methods.search import first_that_meets
from xlcreep.methods.simplified.solution import hypothesis_b
from xlcreep.methods.simplified.stages import NO_LOAD
from xlcreep.methods.solvers import SOLVERS, Solution
from xlcreep.model.arrays import Floats
from xlcreep.model.drains import cell_radius
from xlcreep.model.errors import DEGREE, POSITIVE, InputError
from xlcreep.model.loading import Stage, corners
from xlcreep.model.profile import layer_values
from xlcreep.model.site import Method, Site, without_submergence

_HORIZON = 3.65e6  # days searched for a settlement or a degree: 10,000 years
_LONGEST_WAIT = 36_500.0
_SURCHARGES = (0, 5, 10, 20, 30, 45, 65, 90, 130, 200, 300, 500)  # kPa
_TOKEN_SURCHARGE = 1e-3  # kPa
_SPACINGS = (10, 6, 4, 3, 2.4, 2, 1.6, 1.3, 1, 0.8, 0.65, 0.5)  # m


@dataclass(frozen=True)
class Service:
    """A site, and the days between which its settlement counts."""

    site: Site
    opening: float
    end: float


class Choice(NamedTuple):
    """The answer of a search, and the job as it would then be."""

    value: float
    service: Service


@dataclass(frozen=True)
class Designer:
    """One site, one variant and one of the `SOLVERS`."""

    site: Site
    method: Method
    solver: str = "B"

    def _solve(self, site: Site | None = None) -> Solution:
        return SOLVERS[self.solver](site or self.site, self.method)

    def post_construction(self, opening: float, end: float, site: Site | None = None) -> float:
        """Settlement (m) from one day to a later one; negative for heave."""
        if end <= opening:
            raise InputError(
                f"the period ends on day {end:g}; expected after its start ({opening:g})"
            )
        before, after = self._solve(site).settlement([opening, end])
        return float(after - before)

    def _search(
        self,
        job: Callable[[float], Service],
        trials: Iterable[float],
        limit: float,
        what: str,
        unit: str,
    ) -> Choice:
        def settles(trial: float) -> float:
            service = job(trial)
            return self.post_construction(service.opening, service.end, service.site)

        value = first_that_meets(settles, trials, limit, what, unit)
        return Choice(value, job(value))

    def time_to_settlement(self, settlement: float) -> float:
        """The first day on which the settlement reaches the given one."""
        POSITIVE.check("settlement", settlement)
        return self._first_day(self._solve().settlement, settlement, "a settlement of {:.3g} m")

    def degree(self, t: Floats) -> Floats:
        """The degree of consolidation of the whole profile, against the greatest load.

        The shortcuts measure it by primary settlement. The coupled model has no such thing, so it
        measures the mean gain in effective stress.
        """
        solution = self._solve()
        if isinstance(solution, CoupledSolution):
            reached, whole = solution.mean_gain(t, self._vacuum_share())
        else:
            reached = solution.parts(t).primary.sum(axis=1)
            below = solution.slices.below(self.method.depth)
            whole = max(np.cumsum([0.0, *(stage.strain @ below for stage in solution.stages)]))
        if whole <= 0:
            raise InputError("no stage compresses the ground; expected a load or a vacuum above 0")
        return reached / whole

    def _vacuum_share(self) -> float:
        """The share of a vacuum that the slowly draining soil feels in the end."""
        if not any(stage.vacuum for stage in self.site.stages):
            return 1.0
        linear = hypothesis_b(without_submergence(self.site))
        slices, share = linear.slices, linear.vacuum_share
        drained = layer_values(self.site.profile, "drained")[slices.layer] > 0
        slow = np.where(drained, 0.0, slices.below(self.method.depth))
        return float(share @ slow / slow.sum()) if share is not None and slow.any() else 1.0

    def time_to_degree(self, degree: float) -> float:
        DEGREE.check("degree", degree)
        return self._first_day(self.degree, degree, "a degree of consolidation of {:.1%}")

    def _first_day(self, curve: Callable[[Floats], Floats], target: float, wording: str) -> float:
        turns = corners(self.site.stages)
        t = np.unique(turns[:, None] + np.append(0, np.geomspace(0.01, _HORIZON, 52)))
        most = -np.inf
        for i in range(0, len(t), 40):  # a little at a time, so as not to solve far past the answer
            values = curve(t[i : i + 40])
            most = max(most, values.max())
            if most >= target:
                j = i + int(np.argmax(values >= target))
                return float(
                    brentq(lambda x: curve(np.array([x]))[0] - target, t[j - 1], t[j], rtol=1e-9)
                )
        raise InputError(
            f"{wording.format(target)} is not reached within 10,000 years; the most is "
            f"{wording.format(most)}"
        )

    def _split(self) -> tuple[list[Stage], int, list[Stage]]:
        """The stages that build up to the greatest load, the last fill among them, and the rest."""
        stages = list(self.site.stages)
        total = np.cumsum([stage.load + stage.vacuum for stage in stages])
        peak = max(np.flatnonzero(total >= total.max(initial=0) - NO_LOAD), default=-1)
        adding = [
            i
            for i, stage in enumerate(stages[: peak + 1])
            if stage.load > 0 or stage.load + stage.vacuum > 0
        ]
        if not adding:
            raise InputError("no stage loads the ground; expected a load or a vacuum above 0")
        fills = [i for i in adding if stages[i].load > 0] or adding
        return stages[: adding[-1] + 1], fills[-1], stages[adding[-1] + 1 :]

    def surcharge(
        self, limit: float, opening: float, end: float, removal: float | None = None
    ) -> Choice:
        """The least temporary load (kPa), placed with the last fill, that meets the limit.

        It stands in for any surcharge that the stages remove after their greatest load.
        """
        built, last, after = self._split()
        removals = [stage for stage in after if stage.load < 0]
        kept = [replace(s, load=max(s.load, 0.0)) for s in after if s.vacuum or s.load > 0]
        off = Stage(start=opening)
        if removal is not None:
            off = Stage(start=removal)
        elif removals:
            off = replace(removals[-1], vacuum=0.0)
        full = built[last].start + built[last].ramp
        if opening <= full:
            raise InputError(
                f"service starts on day {opening:g}; expected after the last fill (day {full:g})"
            )
        if not full < off.start <= opening:
            raise InputError(
                f"the surcharge comes off on day {off.start:g}; expected after the last fill is "
                f"placed (day {full:g}) and no later than the opening (day {opening:g})"
            )
        # Take the existing surcharge out of the fills, from the last one back.
        owed = -sum(stage.load for stage in removals)
        for i in range(last, -1, -1):
            taken = min(owed, max(built[i].load, 0.0))
            built[i], owed = replace(built[i], load=built[i].load - taken), owed - taken

        def job(extra: float) -> Service:
            stages = [*built, *kept, replace(off, load=-extra)]
            stages[last] = replace(built[last], load=built[last].load + extra)
            return Service(replace(self.site, stages=stages), opening, end)

        found = self._search(job, _SURCHARGES, limit, "surcharge up to 500 kPa", "kPa")
        if 0 < found.value < _TOKEN_SURCHARGE:
            raise InputError(
                f"by method {self.solver} any surcharge at all seems to meet the limit, because "
                "unloading changes how it counts creep; use the coupled method"
            )
        return found

    def waiting_time(self, limit: float, service: float) -> Choice:
        """The least wait (days) after the last fill that meets the limit over `service` days.

        Stages after the greatest load move with the wait, and service starts once they are done.
        """
        built, _, after = self._split()
        placed = max(stage.start + stage.ramp for stage in built)
        POSITIVE.check("service", service)

        def job(wait: float) -> Service:
            moved = [replace(s, start=s.start - after[0].start + placed + wait) for s in after]
            opening = max([placed + wait, *(stage.start + stage.ramp for stage in moved)])
            return Service(replace(self.site, stages=built + moved), opening, opening + service)

        waits = [0, *np.geomspace(7, _LONGEST_WAIT, 14)]
        return self._search(job, waits, limit, "wait of up to 100 years", "days")

    def drain_spacing(self, limit: float, opening: float, end: float) -> Choice:
        """The widest spacing (m), up to 10, of the site's own drains that meets the limit."""
        drains = self.site.drains
        if drains is None:
            raise InputError("there are no drains to space; expected drain options, at any spacing")
        closest = 1.06 * (drains.smear_radius or drains.radius) / cell_radius(1.0, drains.pattern)
        spacings = sorted({max(spacing, closest) for spacing in _SPACINGS}, reverse=True)

        def job(spacing: float) -> Service:
            site = replace(self.site, drains=replace(drains, spacing=spacing))
            return Service(site, opening, end)

        return self._search(job, spacings, limit, f"spacing down to {spacings[-1]:.2g} m", "m")
