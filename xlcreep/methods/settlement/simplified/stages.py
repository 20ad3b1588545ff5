"""The march through the stages: stresses, strains, creep frozen and pc carried forward."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import brentq

from xlcreep.consolidation.column import permeabilities, vacuum_leaks
from xlcreep.methods.settlement import compression
from xlcreep.methods.settlement.sharing import lever_of, share_within, soil_gain
from xlcreep.methods.settlement.simplified.flow import (
    Coefficients,
    StageFlow,
    StressChange,
    shared_flow,
    suction_shares,
)
from xlcreep.methods.settlement.simplified.steps import Step, steps
from xlcreep.model.arrays import Flags, Floats, Values
from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage
from xlcreep.model.profile import Slices, drains_freely, layer_values, sublayers
from xlcreep.model.site import Method, Site, local_support, vertical
from xlcreep.model.subjects import LayerLabel, StageLabel
from xlcreep.model.submergence import stress_lost, submergence_of
from xlcreep.model.unloading import floating
from xlcreep.words.measures import STRESS
from xlcreep.words.phrases import say

# Stress ratios this near 1 are rounding, not engineering.
ON_THE_LINE = 1 - 1e-12
# A layer that a stage does not reach is given this share of it, so that it has an mv and a U.
_TRACE = 1e-5


@dataclass(frozen=True)
class Creep:
    """One stage's creep by sublayer, which stops when the next stage starts at `end`."""

    slices: Slices
    stage: Stage
    end: float
    Ca: Floats
    te: Floats
    t0: float
    teop: Floats

    def strains(self, t: Floats) -> tuple[Floats, Floats]:
        """Final and delayed creep strain by time and sublayer, for times up to `end`."""
        age = (t - self.stage.start - self.stage.ramp / 2)[:, None]
        since = np.maximum(self.teop, self.t0)[self.slices.layer]
        return (
            compression.creep_strain(age, self.te, self.Ca, self.slices.e0, self.t0),
            compression.creep_strain(age, self.te, self.Ca, self.slices.e0, since),
        )


@dataclass(frozen=True)
class StageResult:
    """One stage of the hand calculation.

    By sublayer: `stress1`, `stress2` and `pc` (kPa, NaN in a linear layer), `normal` (ends on the
    compression line), `strain`, `te` (days), and `creep_strain` and `pc_next` when the next stage
    starts (None for the last). By layer: `Sf` (m), `mv` (1/kPa), `kv` (m/day) and `teop` (days).
    """

    stage: Stage
    stress1: Floats
    stress2: Floats
    pc: Floats
    normal: Flags
    strain: Floats
    te: Floats
    creep_strain: Floats | None
    pc_next: Floats | None
    Sf: Floats
    mv: Floats
    kv: Floats
    teop: Floats
    change: StressChange
    flow: StageFlow
    creep: Creep


class March:
    """The state of every sublayer between stages. Without `ageing` it is Hypothesis A."""

    def __init__(self, site: Site, method: Method, ageing: bool) -> None:
        self.site, self.method, self.ageing = site, method, ageing
        self.slices = slices = sublayers(site.profile)
        self.steps = steps(site)
        # Linear sublayers keep a dummy stress of 1, which their stand-in indices ignore.
        self.stress = np.where(slices.clay, slices.stress, 1.0)
        self.pc = np.where(slices.clay, slices.pc, 1.0)
        self.compression = np.zeros(len(site.profile.layers))
        self.first_k: tuple[Floats, Floats] | None = None
        self._shares: dict[str, Floats] = {}
        self._submergence = submergence_of(vertical(site), slices) if site.submergence else None
        self._placed = np.zeros(len(vertical(site).stages))
        self._lost: Floats = np.zeros(len(slices.depth))
        self._primary = 0.0
        # The strain of any columns so far, and the gain of the soil beside them.
        self._support = local_support(site)
        self._in_columns: tuple[Values, Values] = 0.0, 0.0

    def run(self) -> tuple[StageResult, ...]:
        acting = [step for step in self.steps if step.acts]
        ends = [step.stage.start for step in acting[1:]] + [math.inf]
        return tuple(self._advance(step, end) for step, end in zip(acting, ends, strict=False))

    def _stress_after(self, change: Floats) -> Floats:
        return np.where(self.slices.clay, self.stress + change, self.stress)

    def _strain(self, change: Floats) -> Floats:
        slices = self.slices
        stress2 = self._stress_after(change)
        return (
            compression.final_strain(self.stress, stress2, self.pc, slices.Cc, slices.Ce, slices.e0)
            + slices.mv * change
        )

    def _safe_strain(self, change: Floats) -> Floats:
        """For a trial, which may take off more than there is."""
        floor = np.where(self.slices.clay, 1e-9 - self.stress, -np.inf)
        return self._strain(np.maximum(change, floor))

    def _shared(self, step: Step, stress: Floats, lost: Floats, water: Floats) -> StressChange:
        """A sublayer at the columns' tips has the mean of its two parts."""
        whole, support = np.ones_like(stress), self._support
        if support is None or step.stage.start < 0:
            return StressChange(stress, lost, water, step.sources, whole, whole)
        # The relief of a head is no load on the columns.
        lever = lever_of(support) * bool(step.rows)
        compresses = self.slices.clay | (self.slices.mv > 0)
        within = share_within(support, self.slices) * compresses
        net = stress - lost
        above = soil_gain(support, (1 + lever) * net + water, self._safe_strain, *self._in_columns)
        gain, raised = within * above + (1 - within) * (net + water), 1 + within * lever
        pressing = raised * net + water
        kept = np.divide(gain, pressing, 1 / raised, where=pressing != 0)
        return StressChange(stress, lost, water, step.sources, raised, kept)

    def _coefficients(self, strain: Floats, change: Floats) -> Coefficients:
        profile, slices = self.site.profile, self.slices
        mv = slices.by_layer(np.abs(strain)) / slices.by_layer(np.abs(change))
        mv = np.where(drains_freely(profile), mv, np.maximum(mv, 1e-20))
        kv, kh = permeabilities(profile, mv)
        Ck = layer_values(profile, "Ck")
        follows = Ck > 0
        if follows.any() and self.first_k is not None:
            e0 = layer_values(profile, "e0")
            e = e0 - (1 + e0) * self.compression / slices.by_layer(slices.thickness)
            ratio = compression.permeability_ratio(e0, e, Ck)
            kv = np.where(follows, self.first_k[0] * ratio, kv)
            kh = np.where(follows, self.first_k[1] * ratio, kh)
        return Coefficients(mv, kv, kh)

    def share(self, source: str, size: float) -> Floats:
        """The share of a source's suction that each sublayer feels in the end.

        It is found once, so that releasing the suction takes off just what it put on.
        """
        if source not in self._shares:
            trial = np.full(len(self.slices.depth), size)
            self._shares[source] = np.ones_like(trial)
            if source or vacuum_leaks(self.site):
                given = self._coefficients(self._strain(trial), trial)
                self._shares[source] = suction_shares(self.site, given, source)
        return self._shares[source]

    def _sunk(self, step: Step, stress: Floats, water: Floats) -> Floats:
        """The weight that this stage loses, found by iteration on its final primary settlement."""
        if self._submergence is None:
            return np.zeros_like(stress)
        loss = partial(stress_lost, self._submergence)
        self._placed[step.rows] = 1.0

        def beyond(settlement: float) -> float:
            lost = loss(self._placed, settlement) - self._lost
            net = self._shared(step, stress, lost, water).total
            own = self._safe_strain(net) @ self.slices.thickness
            return self._primary + float(own) - settlement

        reach = 2 * abs(beyond(0.0)) + 1
        self._primary = brentq(beyond, -reach, reach, xtol=1e-12)
        before, self._lost = self._lost, loss(self._placed, self._primary)
        return self._lost - before

    def _change(self, step: Step) -> StressChange:
        slices, stress = self.slices, step.stress
        size = np.abs(stress).max() + sum(map(abs, step.sources.values()))
        water = np.zeros_like(stress)
        for source, suction in step.sources.items():
            water += suction * self.share(source, size)
        lost = self._sunk(step, stress, water)
        total = stress - lost + water
        felt = np.maximum.reduceat(np.abs(total), slices.first)
        if felt.min() < _TRACE * size / 2:
            stress = stress + math.copysign(_TRACE * size, total.sum())
        change = self._shared(step, stress, lost, water)
        after = np.where(slices.clay, self.stress + change.total, np.inf)
        if after.min() <= 0:
            loading = vertical(self.site)
            for row in step.rows:
                if loading.heights[row] > 0 > loading.pressure[row]:
                    raise floating(loading.stages[row], step.stage.start + step.stage.ramp)
            i = int(slices.layer[after.argmin()])
            layer = LayerLabel(i, self.site.profile.layers[i].name)
            raise InputError(
                say(
                    "{stage}: it unloads {layer} to {left:.3g}",
                    stage=StageLabel(step.stage),
                    layer=layer,
                    left=STRESS.of(after.min()),
                ),
                expected="an effective stress above zero after each stage, taken in order",
            )
        return change

    def _advance(self, step: Step, end: float) -> StageResult:
        slices, method, stage = self.slices, self.method, step.stage
        change = self._change(step)
        stress2, strain = self._stress_after(change.total), self._strain(change.total)
        given = self._coefficients(strain, change.total)
        self.first_k = self.first_k or (given.kv, given.kh)
        flow = shared_flow(self.site, method, stage, change, strain, given)
        teop = flow.end_of_primary
        normal = stress2 >= self.pc * ON_THE_LINE
        if self.ageing:
            Ca = slices.Ca
            te = compression.equivalent_time(
                stress2, self.pc, slices.Cc, slices.Ce, slices.Ca, method.t0
            )
        else:
            Ca, te = (
                np.where(normal | (method.oc_creep == "full"), slices.Ca, 0.0),
                np.zeros_like(strain),
            )
        creep = Creep(slices, stage, end, Ca, te, method.t0, teop)

        frozen = pc_next = None
        if math.isfinite(end):
            day = np.array([end])
            alpha = method.alpha if self.ageing else 0.0
            weight = compression.creep_weight(flow.degree(day)[0][0], alpha, method.beta)[
                slices.layer
            ]
            final, delayed = creep.strains(day)
            frozen = weight * final[0] + (1 - weight) * delayed[0]
            pc_next = self._next_pc(stress2, strain + frozen)

        def shown(values: Floats) -> Floats:
            return np.where(slices.clay, values, np.nan)

        result = StageResult(
            stage=stage,
            stress1=shown(self.stress),
            stress2=shown(stress2),
            pc=shown(self.pc),
            normal=normal,
            strain=strain,
            te=shown(te),
            creep_strain=frozen,
            pc_next=None if pc_next is None else shown(pc_next),
            Sf=slices.by_layer(strain * slices.thickness),
            mv=given.mv,
            kv=given.kv,
            teop=teop,
            change=change,
            flow=flow,
            creep=creep,
        )
        if frozen is not None and pc_next is not None:
            self.stress, self.pc = stress2, pc_next
            if stage.start >= 0:
                self._in_columns = self._in_columns[0] + strain, self._in_columns[1] + change.total
            self.compression = self.compression + slices.by_layer(
                (strain + frozen) * slices.thickness
            )
        return result

    def _next_pc(self, stress2: Floats, strain: Floats) -> Floats:
        slices, highest = self.slices, np.maximum(self.pc, stress2)
        if not self.ageing:
            return highest
        strain_pc = compression.final_strain(
            self.stress, self.pc, self.pc, slices.Cc, slices.Ce, slices.e0
        )
        with np.errstate(over="ignore"):
            pc = compression.updated_pc(
                np.where(slices.clay, strain, 0.0),
                strain_pc,
                stress2,
                self.pc,
                slices.Cc,
                slices.Ce,
                slices.e0,
            )
        return np.clip(pc, highest, 1e100)


def felt_in_the_end(site: Site, method: Method) -> Callable[[str], Floats]:
    """For each source of suction, the share of it that each sublayer feels in the end."""
    march = March(site, method, ageing=True)
    if vacuum_leaks(site) or any(stage.aquifer for stage in site.stages):
        march.run()
    return lambda source: march.share(source, 1.0)
