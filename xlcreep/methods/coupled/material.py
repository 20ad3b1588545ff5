"""The soil in each cell: Yin and Graham's law for strain."""

import math

import numpy as np
from scipy.special import wrightomega

from xlcreep.model.arrays import Floats
from xlcreep.model.profile import Slices

# A linear cell is a logarithmic one under so great a stress (kPa) that its curve is straight.
_LINEAR_STRESS = 1e11
# Ca = 0 is the limit of a vanishing creep index; this one adds strains of about 1e-8.
_LEAST_CREEP = 1e-9
# Water that creep drives against a sealed, unstressed surface lifts the grains apart. Below this
# share of the initial stress the swelling line goes on straight, so that such a film can form.
_LEAST_STRESS = 1e-4
_FILM = -np.log(2)
_LN10 = np.log(10)


class Material:
    """ε = κ/V·ln(σ′/σ′0) + εvp, where dεvp/dt = ψ/(V·t0)·(σ′/pc0)^((λ−κ)/ψ)·exp(−εvp·V/ψ).

    In an isotache layer that ε is the natural strain, and a, b and c are κ/V, λ/V and ψ/V.
    """

    def __init__(self, cells: Slices, t0: float) -> None:
        per_ln = np.where(cells.clay, 1 / (1 + cells.e0) / _LN10, 0.0)
        self.stress0 = np.where(cells.clay, cells.stress, _LINEAR_STRESS)
        self.least_gain = (_LEAST_STRESS - 1) * self.stress0
        self.pc0 = np.where(cells.clay, cells.pc, _LINEAR_STRESS)
        self.elastic = cells.Ce * per_ln + cells.mv * _LINEAR_STRESS
        self.plastic = (cells.Cc - cells.Ce) * per_ln
        self.viscous = np.maximum(cells.Ca, _LEAST_CREEP * cells.Cc) * per_ln
        self._natural = cells.natural if cells.natural.any() else None
        self._per_viscous = 1 / np.where(cells.clay, self.viscous, 1.0)
        self._exponent = self.plastic * self._per_viscous
        # How fast the slope of strain against ln σ′ can change, as a share of itself.
        self.bend = self._exponent / 2 + 2
        self._origin = self._exponent * np.log(self.stress0 / self.pc0) - np.log(t0)

    def drained_creep(self, stress: Floats, days: Floats) -> Floats:
        """εvp after so many days at a steady stress: ψ/V·ln[1 + t/t0·(σ′/pc0)^((λ−κ)/ψ)]."""
        log_rate = self._origin + self._exponent * np.log(stress / self.stress0)
        return self.viscous * np.logaddexp(0, log_rate + np.log(days))

    def begin_step(self, creep: Floats, dt: float) -> Floats:
        """What `respond` needs for an implicit step of `dt` from the creep strain `creep`."""
        return self._origin - creep * self._per_viscous + math.log(dt)

    def respond(self, gain: Floats, start: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """σ′, elastic strain, the step's creep strain, and the latter's slope against ln σ′.

        In units of ψ/V the step's creep x solves x + ln x = y, which is Wright's omega function:
        no exponential is formed, whatever the exponent.
        """
        held = np.maximum(gain, self.least_gain)
        stress, log_ratio = self.stress0 + held, np.log1p(held / self.stress0)
        elastic = self.elastic * (log_ratio + (gain - held) / stress)
        creep = wrightomega(self._exponent * log_ratio + start)
        return stress, elastic, self.viscous * creep, self.plastic * creep / (1 + creep)

    def linear(self, strain: Floats, slope: Floats) -> tuple[Floats, Floats]:
        """The law's strain and its slope, as shares of the first thickness: 1 − exp(−εH)."""
        if self._natural is None:
            return strain, slope
        # Swelling past a doubling is a film of water, which thickens no faster for being thick.
        natural = np.maximum(strain, _FILM)
        left = np.exp(-natural)
        linear = -np.expm1(-natural) + left * (strain - natural)
        return np.where(self._natural, linear, strain), np.where(self._natural, slope * left, slope)
