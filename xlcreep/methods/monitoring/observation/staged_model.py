"""The curve that is fitted to a plate under staged loading."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlcreep.consolidation.radial import combined_ramp_degree
from xlcreep.consolidation.terzaghi import ramp_degree
from xlcreep.methods.monitoring.observation import celma
from xlcreep.model.arrays import Flags, Floats
from xlcreep.model.loading import Stage, placed


@dataclass(frozen=True)
class Flow:
    """The form of U: what share of λ is vertical flow, and whether only its first term counts."""

    vertical: float = 1.0
    first_term: bool = False

    def degree(self, t: Floats, stage: Stage, rate: Floats) -> Floats:
        """By time, for each of a column of rates."""
        elapsed, per_day = np.maximum(t - stage.start, 0), 4 * self.vertical * rate / math.pi**2
        if self.vertical < 1:
            return combined_ramp_degree(elapsed, stage.ramp, per_day, (1 - self.vertical) * rate)
        rested = (elapsed >= stage.ramp) & (elapsed > 0) & self.first_term
        degree = np.empty((len(rate), len(t)))
        degree[:, ~rested] = ramp_degree(per_day * elapsed[~rested], per_day * stage.ramp)
        # Celma's β·exp(−λ·t), written so that it cannot overflow.
        left = celma.ramp_factor(-rate, stage.ramp) * np.exp(-rate * (elapsed[rested] - stage.ramp))
        degree[:, rested] = 1 - left
        return degree

    def amplitude(self, sc: float, stage: Stage, rate: float) -> float:
        """Celma's A. Radial flow alone is one exponential, with no factor 8/π²."""
        whole = sc if self.vertical else sc * math.pi**2 / 8
        return celma.amplitude(whole, rate, stage.start, stage.ramp)


FLOWS = (Flow(), Flow(first_term=True), Flow(0.0))


@dataclass(frozen=True)
class Model:
    """s = s0 + Σ [se·placed + sc·U(λ)] + sL·(1 − exp(−λL·(t − tor))), with se = e·load.

    Its shape is ln λ of each stage that has its own, then ln λL and tor if there is a tail. Its
    sizes are s0, e (with two stages or more), each sc, and sL.
    """

    stages: Sequence[Stage]
    borrowed: Flags
    flow: Flow
    tail: bool = False

    @property
    def loads(self) -> Floats:
        return np.array([celma.stage_size(stage) for stage in self.stages])

    def rates(self, shape: Floats) -> Floats:
        own = np.cumsum(~self.borrowed) - 1
        return np.exp(shape[..., np.where(self.borrowed, own[-1], own)])

    def terms(self, shapes: Floats, t: Floats) -> Floats:
        """The columns that the sizes multiply, for one shape or for each of several."""
        several = np.atleast_2d(shapes)
        columns = [np.ones_like(t)]
        if len(self.stages) > 1:
            # A reading at the very moment of an instant load was taken before it.
            shares = [np.where(t > s.start, placed(t - s.start, s.ramp), 0.0) for s in self.stages]
            columns.append(self.loads @ shares)
        for stage, rates in zip(self.stages, self.rates(several).T, strict=True):
            distinct, which = np.unique(rates, return_inverse=True)
            columns.append(self.flow.degree(t, stage, distinct[:, None])[which])
        if self.tail:
            columns.append(
                -np.expm1(-np.exp(several[:, -2:-1]) * np.maximum(t - several[:, -1:], 0))
            )
        terms = np.empty((len(several), len(t), len(columns)))
        for j, column in enumerate(columns):
            terms[:, :, j] = column
        return terms if shapes.ndim > 1 else terms[0]

    def quantities(self, shape: Floats, sizes: Floats) -> dict[str, Floats]:
        count = len(self.stages)
        first = 2 if count > 1 else 1
        elastic = sizes[1] * self.loads if count > 1 else np.zeros(1)
        sc = sizes[first : first + count]
        final = sizes[0] + np.cumsum(elastic + sc)
        found = {"offset": sizes[:1], "elastic": elastic, "consolidation": sc, "final": final}
        found["rate"] = self.rates(shape)
        if self.tail:
            found |= {"creep": sizes[-1:], "total": final[-1:] + sizes[-1:]}
            found |= {"creep_rate": np.exp(shape[-2:-1]), "creep_start": shape[-1:]}
        return found
