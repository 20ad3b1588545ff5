"""The permeability of each cell: as typed, or from cv, and how it changes."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlcreep.consolidation.column import SEALED, permeabilities
from xlcreep.consolidation.radial import radial_rate
from xlcreep.methods.settlement.compression import permeability_ratio
from xlcreep.methods.settlement.coupled.material import Material
from xlcreep.model.arrays import Flags, Floats, Values
from xlcreep.model.profile import Slices, layer_values
from xlcreep.model.site import Site, local_drains

_MOST_SWELLING = 1.5  # k follows the void ratio up to this multiple of e0
_MOST_OPENING = 4.0  # k from cv rises no further as σ′ falls, or trapped water would not converge
_THINNEST = 0.05  # share of its first thickness that a cell keeps for the flow
_THICKEST = 2.0  # ... and the most: any more is a film of water, which does not resist it
_LN10 = np.log(10)
# Soil has fully yielded once this share of its strain is plastic, and yields by this power of the
# share until then. Both are set so that t90 stays near Terzaghi's for loads that just pass pc.
_MOSTLY_PLASTIC, _YIELDING_POWER = 0.5, 0.7
_SOFTEST = 0.4  # of the layer's stiffness: that of soil at the surface falls to nothing
_LEAST_CHANGE = 1e-9  # keeps a ratio of two nothings finite


class Directions(NamedTuple):
    vertical: Floats
    radial: Floats


def _early_days(site: Site) -> Floats:
    """By layer: about a tenth of the t90 that its cv or ch gives, with both faces draining."""
    cv, thickness = layer_values(site.profile, "cv", 0.0), layer_values(site.profile, "thickness")
    drains, rate = local_drains(site), np.pi**2 * cv / thickness**2
    if drains:
        rate = rate + radial_rate(drains) * np.fmax(layer_values(site.profile, "ch"), cv)
    return 0.1 * _LN10 / np.maximum(rate, _LEAST_CHANGE)


def _yielding(material: Material, least: Floats, greatest: Floats, days: Floats) -> Floats:
    """From 0 for a cell that stays under pc between these stresses, to 1 for one well past it.

    Creep counts as plastic strain for so many `days`, since it too must be drained.
    """
    plastic = material.drained_creep(greatest, days)
    elastic = material.elastic * np.log(np.minimum(greatest, material.pc0) / least)
    share = np.divide(plastic, plastic + elastic, np.ones_like(plastic), where=elastic > 0)
    return np.minimum(share / _MOSTLY_PLASTIC, 1.0) ** _YIELDING_POWER


def _evening(cells: Slices, least: Floats, greatest: Floats, reloading: Floats) -> Floats:
    """The factor on kv with which a layer that stiffens with depth settles as a uniform one.

    It is (m̄/m)², with m each cell's secant mv and m̄ the layer's. In the depth ∫m/m̄·dz the flow
    equation is then Terzaghi's, whichever faces drain.
    """
    change = np.maximum(greatest - least, _LEAST_CHANGE * least)
    strain = np.log1p(change / least)  # in units of κ/V
    weights = cells.thickness * np.maximum(reloading, _LEAST_CHANGE)
    layer_mv = cells.by_layer(weights * strain) / cells.by_layer(weights * change)
    stiffness = np.maximum(layer_mv[cells.layer] * change / strain, _SOFTEST)
    return stiffness ** (2 * reloading)


@dataclass(frozen=True)
class Tightening:
    """How k falls as each cell compresses.

    By direction and cell, k goes as (σ′0/σ′)^`reloading`, as (pc0/σ′)^`virgin` past pc0, and with
    the void ratio by `Ck`. A cell with `large` strain thins as well.
    """

    stress0: Floats
    pc0: Floats
    e0: Floats
    reloading: Floats
    virgin: Floats
    Ck: Floats
    large: Flags

    @cached_property
    def causes(self) -> tuple[bool, bool, bool]:
        """Whether k anywhere follows the void ratio, the stress, and the thickness."""
        by_stress = self.reloading.any() or self.virgin.any()
        return bool(np.isfinite(self.Ck).any()), bool(by_stress), bool(self.large.any())

    def factors(self, stress: Floats, strain: Floats, mv: Floats) -> tuple[Directions, Directions]:
        """How much more easily water flows than at first, and its logarithm's slope against σ′."""
        by_voids, by_stress, by_thickness = self.causes
        ratio, slope = np.ones((2, len(stress))), np.zeros((2, len(stress)))
        if by_voids:
            e0 = self.e0
            e, loosest = e0 - (1 + e0) * strain, _MOST_SWELLING * e0
            ratio *= permeability_ratio(e0, np.minimum(e, loosest), self.Ck)
            slope -= np.where((e > 0) & (e < loosest), _LN10 * (1 + e0) / self.Ck * mv, 0.0)
        if by_stress:
            ratio *= self.by_stress(stress)
            follows = _MOST_OPENING * stress > self.stress0
            slope -= (self.reloading * follows + self.virgin * (stress > self.pc0)) / stress
        if by_thickness:  # the path through a cell shortens, and so does the drain within it
            left = np.minimum(np.maximum(1 - strain * self.large, _THINNEST), _THICKEST)
            thins = self.large & (left > _THINNEST) & (left < _THICKEST)
            thinning = np.where(thins, mv / left, 0.0)
            ratio *= [1 / left, left]
            slope += [thinning, -thinning]
        return Directions(*ratio), Directions(*slope)

    def by_stress(self, stress: Floats) -> Floats:
        under_pc = np.minimum(self.stress0 / stress, _MOST_OPENING) ** self.reloading
        return under_pc * np.minimum(self.pc0 / stress, 1.0) ** self.virgin


class Permeability:
    """k by cell at `first`, and its `tightening`.

    A typed cv gives k = cv·γw·mv. Under pc, mv = κ/(V·σ′), with which strain follows Terzaghi's
    curve. Well past it, mv = λ/(V·max(σ′, pc0)). Between them log k is interpolated by `_yielding`,
    over the `gains` (kPa, by time and cell) that the loading brings in the end.
    """

    def __init__(self, site: Site, cells: Slices, material: Material, gains: Floats) -> None:
        def spread(name: str) -> Floats:
            return layer_values(site.profile, name)[cells.layer]

        self._cells, stress0, pc0 = cells, material.stress0, material.pc0
        cv, ch = spread("cv"), spread("ch")
        as_vertical = np.isnan(spread("kh")) & np.isnan(ch)
        self.from_cv = np.array([cv > 0, np.where(as_vertical, cv > 0, ch > 0)]) & cells.clay
        self.greatest_stress = stress0 + gains.max(axis=0)
        mv = (material.elastic + material.plastic) / pc0
        reloading, virgin = np.zeros((2, *self.from_cv.shape))
        Ck = layer_values(site.profile, "Ck", np.inf)[cells.layer]
        evening: Values = 1.0
        if self.from_cv.any():
            least = stress0 + np.maximum(gains.min(axis=0), material.least_gain)
            days = _early_days(site)[cells.layer]
            yielding = _yielding(material, least, self.greatest_stress, days)
            reloading = np.where(self.from_cv, 1 - yielding, 0.0)
            virgin = np.where(self.from_cv & np.isinf(Ck), yielding, 0.0)
            mv_under_pc = material.elastic / stress0
            mv = np.where(cells.clay, mv**yielding * mv_under_pc ** (1 - yielding), mv)
            evening = _evening(cells, least, self.greatest_stress, reloading[0])

        kv, kh = permeabilities(site.profile, mv, cells.layer)
        self.first = Directions(np.fmax(kv * evening, SEALED), np.fmax(kh, 0.0))
        Ck = Ck / np.maximum(1 - reloading, 1e-99)
        large = np.full(len(mv), site.strain == "large")
        self.tightening = Tightening(stress0, pc0, cells.e0, reloading, virgin, Ck, large)

    def at(self, stress: Floats, strain: Floats) -> Directions:
        """k (m/day) in a later state."""
        ratio, _ = self.tightening.factors(stress, strain, np.zeros_like(stress))
        return Directions(*np.multiply(self.first, ratio))

    def for_seepage(self) -> Directions:
        """One k for each layer with a cv: the geometric mean of its own under the greatest load."""
        cells = self._cells
        loaded = np.maximum(self.first * self.tightening.by_stress(self.greatest_stress), SEALED)
        log_mean = cells.by_layer(np.log(loaded) * cells.thickness) / cells.by_layer(
            cells.thickness
        )
        return Directions(*np.where(self.from_cv, np.exp(log_mean)[:, cells.layer], self.first))
