"""The soil in each cell: Yin and Graham's law for strain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import wrightomega

from xlcreep.model.arrays import Flags, Floats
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


@dataclass(frozen=True)
class Material:
    """ε = κ/V·ln(σ′/σ′0) + εvp, where dεvp/dt = ψ/(V·t0)·(σ′/pc0)^((λ−κ)/ψ)·exp(−εvp·V/ψ).

    In a `natural` cell, of an isotache layer, that ε is the natural strain, and a, b and c are κ/V,
    λ/V and ψ/V. All is by cell.
    """

    stress0: Floats
    pc0: Floats
    least_gain: Floats
    elastic: Floats  # κ/V
    plastic: Floats  # (λ − κ)/V
    viscous: Floats  # ψ/V
    per_viscous: Floats  # V/ψ
    exponent: Floats  # (λ − κ)/ψ
    log_first_rate: Floats  # of creep, in units of ψ/V a day
    bend: Floats  # how fast the slope of strain against ln σ′ can change, as a share of itself
    natural: Flags

    @cached_property
    def _any_natural(self) -> bool:
        return bool(self.natural.any())

    def drained_creep(self, stress: Floats, days: Floats) -> Floats:
        """εvp after so many days at a steady stress: ψ/V·ln[1 + t/t0·(σ′/pc0)^((λ−κ)/ψ)]."""
        log_rate = self.log_first_rate + self.exponent * np.log(stress / self.stress0)
        return self.viscous * np.logaddexp(0, log_rate + np.log(days))

    def film(self, gain: Floats) -> Floats:
        """The part of each cell's swelling that is free water, as a share of its thickness."""
        swelling = self.elastic * np.maximum(self.least_gain - gain, 0.0)
        return swelling / (self.stress0 + self.least_gain)

    def begin_step(self, creep: Floats, dt: Floats) -> Floats:
        """What `respond` needs for an implicit step of `dt` from the creep strain `creep`."""
        return self.log_first_rate - creep * self.per_viscous + np.log(dt)

    def respond(self, gain: Floats, start: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """σ′, elastic strain, the step's creep strain, and the latter's slope against ln σ′.

        In units of ψ/V the step's creep x solves x + ln x = y, which is Wright's omega function:
        no exponential is formed, whatever the exponent.
        """
        held = np.maximum(gain, self.least_gain)
        stress, log_ratio = self.stress0 + held, np.log1p(held / self.stress0)
        elastic = self.elastic * (log_ratio + (gain - held) / stress)
        creep = wrightomega(self.exponent * log_ratio + start)
        return stress, elastic, self.viscous * creep, self.plastic * creep / (1 + creep)

    def linear(self, strain: Floats, slope: Floats) -> tuple[Floats, Floats]:
        """The law's strain and its slope, as shares of the first thickness: 1 − exp(−εH)."""
        if not self._any_natural:
            return strain, slope
        # Swelling past a doubling is a film of water, which thickens no faster for being thick.
        natural = np.maximum(strain, _FILM)
        left = np.exp(-natural)
        linear = -np.expm1(-natural) + left * (strain - natural)
        return np.where(self.natural, linear, strain), np.where(self.natural, slope * left, slope)


def material_of(cells: Slices, t0: float) -> Material:
    per_ln = np.where(cells.clay, 1 / (1 + cells.e0) / _LN10, 0.0)
    stress0 = np.where(cells.clay, cells.stress, _LINEAR_STRESS)
    pc0 = np.where(cells.clay, cells.pc, _LINEAR_STRESS)
    plastic = (cells.Cc - cells.Ce) * per_ln
    viscous = np.maximum(cells.Ca, _LEAST_CREEP * cells.Cc) * per_ln
    per_viscous = 1 / np.where(cells.clay, viscous, 1.0)
    exponent = plastic * per_viscous
    return Material(
        stress0=stress0,
        pc0=pc0,
        least_gain=(_LEAST_STRESS - 1) * stress0,
        elastic=cells.Ce * per_ln + cells.mv * _LINEAR_STRESS,
        plastic=plastic,
        viscous=viscous,
        per_viscous=per_viscous,
        exponent=exponent,
        log_first_rate=exponent * np.log(stress0 / pc0) - np.log(t0),
        bend=exponent / 2 + 2,
        natural=cells.natural,
    )
