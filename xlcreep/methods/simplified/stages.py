"""The march through the stages: stresses, strains, creep frozen and pc carried forward."""

import math
from dataclasses import dataclass

import numpy as np

from xlcreep.consolidation.column import geometry, permeabilities
from xlcreep.methods import compression
from xlcreep.methods.simplified.flow import Coefficients, StageFlow, vacuum_shares
from xlcreep.model.arrays import Flags, Floats
from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage, stage_label
from xlcreep.model.profile import Slices, layer_values, sublayers
from xlcreep.model.site import Method, Site
from xlcreep.model.soil import layer_label

# Loads this small (kPa) and stress ratios this near 1 are rounding, not engineering.
NO_LOAD = 1e-9
ON_THE_LINE = 1 - 1e-12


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
    flow: StageFlow
    creep: Creep


def active_stages(site: Site) -> list[Stage]:
    """The stages that change some stress; the others must change nothing."""
    leaks = any(stage.vacuum for stage in site.stages) and geometry(site).leaks
    return [
        stage
        for stage in site.stages
        if abs(stage.load + stage.vacuum) > NO_LOAD or (leaks and abs(stage.load) > NO_LOAD)
    ]


class March:
    """The state of every sublayer between stages. Without `ageing` it is Hypothesis A."""

    def __init__(self, site: Site, method: Method, ageing: bool) -> None:
        self.site, self.method, self.ageing = site, method, ageing
        self.slices = slices = sublayers(site.profile)
        self.shape = geometry(site, np.array([method.depth]))
        # Linear sublayers keep a dummy stress of 1, which their stand-in indices ignore.
        self.stress = np.where(slices.clay, slices.stress, 1.0)
        self.pc = np.where(slices.clay, slices.pc, 1.0)
        self.compression = np.zeros(len(site.profile.layers))
        self.first_k: tuple[Floats, Floats] | None = None
        self.vacuum_share: Floats | None = None

    def run(self) -> tuple[StageResult, ...]:
        stages = active_stages(self.site)
        ends = [stage.start for stage in stages[1:]] + [math.inf]
        return tuple(self._advance(stage, end) for stage, end in zip(stages, ends, strict=False))

    def _stress_after(self, change: Floats) -> Floats:
        return np.where(self.slices.clay, self.stress + change, self.stress)

    def _strain(self, change: Floats) -> Floats:
        slices = self.slices
        stress2 = self._stress_after(change)
        return (
            compression.final_strain(self.stress, stress2, self.pc, slices.Cc, slices.Ce, slices.e0)
            + slices.mv * change
        )

    def _coefficients(self, strain: Floats, change: Floats) -> Coefficients:
        profile, slices = self.site.profile, self.slices
        mv = slices.by_layer(np.abs(strain)) / slices.by_layer(np.abs(change))
        mv = np.where(layer_values(profile, "drained") > 0, mv, np.maximum(mv, 1e-20))
        kv, kh = permeabilities(profile, mv)
        Ck = layer_values(profile, "Ck")
        follows = Ck > 0
        if follows.any() and self.first_k is not None:
            e0 = layer_values(profile, "e0")
            e = e0 - (1 + e0) * self.compression / layer_values(profile, "thickness")
            ratio = compression.permeability_ratio(e0, e, Ck)
            kv = np.where(follows, self.first_k[0] * ratio, kv)
            kh = np.where(follows, self.first_k[1] * ratio, kh)
        return Coefficients(mv, kv, kh)

    def _stress_change(self, stage: Stage) -> Floats:
        slices = self.slices
        change = np.full(len(slices.depth), stage.load + stage.vacuum)
        if stage.vacuum and self.shape.leaks:
            if self.vacuum_share is None:
                # Found once, so that releasing the vacuum takes off just what it put on.
                trial = np.full(len(slices.depth), abs(stage.load) + abs(stage.vacuum))
                given = self._coefficients(self._strain(trial), trial)
                self.vacuum_share = vacuum_shares(self.site, given)
            change = stage.load + stage.vacuum * self.vacuum_share
            cancels = np.abs(slices.by_layer(change)) <= 0.5 * slices.by_layer(np.abs(change))
            if (cancels & slices.clay[slices.first]).any() or not slices.by_layer(change).all():
                raise InputError(
                    f"{stage_label(stage)}: load ({stage.load:g}) and vacuum ({stage.vacuum:g}) "
                    "cancel within a layer, which leaves it no degree of consolidation; expected "
                    "them in two rows"
                )
        after = np.where(slices.clay, self.stress + change, np.inf)
        if after.min() <= 0:
            i = int(slices.layer[after.argmin()])
            raise InputError(
                f"{stage_label(stage)}: load is {stage.load:g}, which unloads "
                f"{layer_label(self.site.profile.layers[i], i)} to {after.min():.3g} kPa; expected "
                "an effective stress above zero after each stage, taken in order"
            )
        return change

    def _advance(self, stage: Stage, end: float) -> StageResult:
        slices, method = self.slices, self.method
        change = self._stress_change(stage)
        stress2, strain = self._stress_after(change), self._strain(change)
        given = self._coefficients(strain, change)
        self.first_k = self.first_k or (given.kv, given.kh)
        flow = StageFlow(self.site, method, self.shape, stage, given)
        teop = flow.end_of_primary()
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
            flow=flow,
            creep=creep,
        )
        if frozen is not None and pc_next is not None:
            self.stress, self.pc = stress2, pc_next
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
