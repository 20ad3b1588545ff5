"""Settlement in time by the simplified methods, with its parts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlcreep.methods.settlement.compression import creep_weight
from xlcreep.methods.settlement.simplified.flow import check_shortcut
from xlcreep.methods.settlement.simplified.stages import March, StageResult
from xlcreep.model.arrays import Floats, finite
from xlcreep.model.errors import InputError, check_whole
from xlcreep.model.loading import as_times, begins_before_day_0, placed
from xlcreep.model.memory import remembered
from xlcreep.model.profile import as_depths, layer_at, standing_pressure, sublayers
from xlcreep.model.site import Method, Site

_BLOCK = 200_000  # times × sublayers held at once


@dataclass(frozen=True)
class Parts:
    """Settlement (m) by time and layer. The creep terms are weighted, so the three add up."""

    primary: Floats
    final_creep: Floats
    delayed_creep: Floats

    @property
    def total(self) -> Floats:
        return self.primary + self.final_creep + self.delayed_creep


class SimplifiedSolution:
    """S = Σ stages Σ layers [U·Sf + w·Screep,f + (1 − w)·Screep,d], with w = α·U^β.

    `stages` holds the working of each stage that changes the stress, in order.
    """

    def __init__(self, site: Site, method: Method, ageing: bool) -> None:
        check_shortcut(site, method)
        as_depths(site.profile, method.depth)
        march = March(site, method, ageing)
        self.stages = march.run()
        self._site, self._method = site, method
        self._alpha = method.alpha if ageing else 0.0
        self.slices = sublayers(site.profile)
        self._idle = [step for step in march.steps if not step.acts]
        self._relief = [step for step in march.steps if not step.rows]

    def settlement(self, t: ArrayLike) -> Floats:
        """Settlement (m) at each time (days)."""
        return self.parts(t).total.sum(axis=1)

    def parts(self, t: ArrayLike, stage: int | None = None) -> Parts:
        """The parts of the settlement since day 0, from all stages, or from one, counted from 1."""
        if not begins_before_day_0(self._site.stages):
            return Parts(*self._parts(as_times(t), stage))
        found = self._parts(np.append(0.0, as_times(t)), stage)
        return Parts(*(found[:, 1:] - found[:, :1]))

    @property
    def before_day_0(self) -> float:
        """How far what already stood had settled by then (m)."""
        return float(self._parts(np.zeros(1), None).sum())

    def primary_since_first_load(self, t: ArrayLike) -> Floats:
        """Primary settlement (m) by time, with any that came before day 0."""
        return np.asarray(self._parts(as_times(t), None)[0].sum(axis=1))

    def _parts(self, times: Floats, stage: int | None) -> Floats:
        parts = np.zeros((3, len(times), len(self._site.profile.layers)))
        block = _BLOCK // len(self.slices.depth)
        for result in self.stages if stage is None else [self.stage(stage)]:
            for i in range(0, len(times), block):
                parts[:, i : i + block] += self._stage_parts(result, times[i : i + block])
        return finite(parts)

    def by_layer(self, t: ArrayLike) -> Floats:
        """Settlement (m) by time and layer."""
        return self.parts(t).total

    def degree(self, t: ArrayLike, stage: int = 1) -> Floats:
        """U by time and layer under one stage alone."""
        return self.stage(stage).flow.degree(as_times(t))[0][:, :-1]

    def pore_pressure(self, t: ArrayLike, depth: ArrayLike) -> Floats:
        """Excess pore pressure (kPa) by time and depth: the sum of the stages' linear problems."""
        times, depths = as_times(t), as_depths(self._site.profile, depth)
        pressure = np.zeros((len(times), len(depths)))
        for result in self.stages:
            pressure += result.flow.pore_pressure(times, depths)
        # Load traded for vacuum moves the pore pressure and not the effective stress.
        for step in self._idle:
            pressure += step.stress[0] * placed(times - step.stage.start, step.stage.ramp)[:, None]
        # The relief of a head counts that head as pressure, though it stood before any load.
        for step in self._relief:
            standing = standing_pressure(self._site.profile, depths)
            pressure -= standing * placed(times - step.stage.start, 0.0)[:, None]
        return pressure

    def stage(self, number: int) -> StageResult:
        if not self.stages:
            raise InputError("no stage changes the stress", expected="a load or a vacuum")
        return self.stages[check_whole("stage", number, len(self.stages)) - 1]

    def _stage_parts(self, result: StageResult, t: Floats) -> Floats:
        slices, creep = self.slices, result.creep
        counted = slices.below(self._method.depth)
        # One more row holds the moment at which creep freezes, for all later times to share.
        days = np.append(t, min(creep.end, t.max()))
        degree, share = result.flow.degree(days)
        weight = creep_weight(degree[:, :-1], self._alpha, self._method.beta)
        cut = layer_at(self._site.profile, np.array(self._method.depth))
        degree[:, cut] = degree[:, -1]
        primary = degree[:, :-1] * share[:, None] * slices.by_layer(result.strain * counted)

        running = (days > result.stage.start) & (days <= creep.end)
        terms = [primary]
        for strain, counts in zip(creep.strains(days[running]), (weight, 1 - weight), strict=True):
            term = np.zeros_like(primary)
            term[running] = counts[running] * slices.by_layer(strain * counted)
            term[days > creep.end] = term[-1]
            terms.append(term)
        return np.array(terms)[:, :-1]


_solve = remembered(32)(SimplifiedSolution)


def hypothesis_b(site: Site, method: Method | None = None) -> SimplifiedSolution:
    """Solve by simplified Hypothesis B. Equal inputs share one solve."""
    return _solve(site, method or Method(), True)


def hypothesis_a(site: Site, method: Method | None = None) -> SimplifiedSolution:
    """Solve by Hypothesis A: no creep before tEOP, and pc raised by stress alone."""
    return _solve(site, method or Method(), False)
