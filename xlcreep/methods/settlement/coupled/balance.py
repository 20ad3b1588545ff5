"""One iteration of Newton's method on the balance of water in every cell of many columns.

Their cells are laid end to end, so each piece of arithmetic is done once for them all.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcreep.methods.settlement.coupled.column import CoupledColumn
from xlcreep.methods.settlement.coupled.network import Forcing, Sinking
from xlcreep.methods.settlement.coupled.timeline import Period
from xlcreep.model.arrays import Floats, end_to_end, joined

_NUDGE = 1e-6  # m of settlement, for the slope of the loss to submergence
_NUDGED = np.array([[0.0], [_NUDGE]])
_FAR = 0.3  # of a cell's stress: so large a correction is not yet the last


class StepTrial(NamedTuple):
    """A backward Euler step of `dt`, which stands for a step of higher order.

    Half of the `weights` blend the `past` states into a prediction, and the rest into the origin
    of the step. It ends a `share` of the way through its period. With no `guess` at w, the
    iteration starts from the prediction.
    """

    past: list[Floats]
    weights: list[float]
    dt: float
    forcing: Floats
    period: Period
    share: float
    guess: Floats | None


class StepOutcome(NamedTuple):
    """The corrected `state`, flattened, and sums over its depth."""

    state: Floats
    movement: float  # m
    in_strain: float  # m: how far it lies from the prediction
    in_pressure: float  # kPa·m: the same
    left: float  # m: what further iterations might change
    far: float  # 0 unless some cell moved by `_FAR`


class Balance:
    """For columns of one kind."""

    def __init__(self, columns: Sequence[CoupledColumn]) -> None:
        self._shape = len(columns), len(columns[0].thickness)
        self._thickness = end_to_end([column.thickness for column in columns])
        self._material = material = joined([column.material for column in columns])
        self._network = joined([column.network for column in columns])
        self._tightening = joined([column.permeability.tightening for column in columns])
        self._varies = any(self._tightening.causes)
        sinking = [column.submergence for column in columns if column.submergence]
        self._submergence = joined(sinking, np.array) if sinking else None
        self._exact = not (self._varies or sinking)  # whether the slopes are
        self._compliance = material.elastic + material.plastic
        self._by_column = self._thickness.reshape(self._shape)

    def iterate(self, trials: Sequence[StepTrial]) -> list[StepOutcome]:
        """One trial for each column."""
        columns, cells = shape = self._shape
        material = self._material
        pasts, weights, steps, forcings, _, _, guesses = zip(*trials, strict=True)
        past, dt = np.array(pasts), np.array(steps).repeat(cells)
        blends = np.array(weights).reshape(columns, 2, -1) @ past
        blends = blends.reshape(columns, 6, cells).swapaxes(0, 1).reshape(6, -1)
        predicted_strain, predicted_gain = blends[0], blends[2]
        strain_before, creep_before = blends[3], blends[4]
        rows = np.concatenate(forcings, axis=1)
        forcing = Forcing(rows[0], rows[1], rows[2], rows[3], rows[4])
        # The stress is guessed to fall by no more than half.
        gain = np.maximum(predicted_gain, (past[:, -1, -cells:].ravel() - material.stress0) / 2)
        for i, guess in enumerate(guesses):
            if guess is not None:
                gain[i * cells : (i + 1) * cells] = guess

        start = material.begin_step(creep_before, dt)
        stress, elastic, creep, creep_slope = material.respond(gain, start)
        creep += creep_before
        strain, mv = material.linear(elastic + creep, (material.elastic + creep_slope) / stress)
        links, slopes = self._network.first_links, None
        if self._varies:
            ratio, slopes = self._tightening.factors(stress, strain, mv)
            links = self._network.links(ratio)
        excess, sinking = forcing.stress - gain, None
        if self._submergence:
            lost, sinking = self._sinking(trials, strain, mv)
            excess -= lost
        storage = self._thickness / dt
        stored = storage * (strain - strain_before)
        delta = self._network.correct(excess, stored, storage * mv, links, slopes, forcing, sinking)

        relative = delta / stress
        size = np.abs(relative)
        # A fall is damped so that the stress stays on the logarithmic curve.
        gain += delta / (1 - np.minimum(relative, 0) * (gain > material.least_gain))
        strain += mv * delta
        creep += creep_slope * relative
        left = self._compliance * size
        if self._exact:  # what is left after a correction then goes as its square
            left *= np.minimum(size * material.bend, 1)
        states = np.concatenate([x.reshape(shape) for x in (strain, creep, gain)], axis=1)
        errors = strain - predicted_strain, gain - predicted_gain
        to_sum = np.abs(np.array([strain, *errors, left, np.floor(size / _FAR)]))
        sums = np.vecdot(to_sum.reshape(-1, *shape), self._by_column).tolist()
        return list(map(StepOutcome, states, *sums))

    def _sinking(
        self, trials: Sequence[StepTrial], strain: Floats, mv: Floats
    ) -> tuple[Floats, Sinking]:
        """The stress lost to submergence, and how that follows the settlement."""
        assert self._submergence
        shares = np.array([x.period.first + x.share * x.period.rise for x in trials])
        settlement = np.vecdot(strain.reshape(self._shape), self._by_column)
        lost, further = self._submergence.loss(shares, settlement + _NUDGED)
        settles = self._by_column * mv.reshape(self._shape)
        return lost.ravel(), Sinking((lost - further) / _NUDGE, settles)
