"""The permeability of each cell: as typed, or from cv, and how it changes."""

from typing import NamedTuple

import numpy as np

from xlcreep.consolidation.column import SEALED, permeabilities
from xlcreep.consolidation.radial import radial_rate
from xlcreep.methods.compression import permeability_ratio
from xlcreep.methods.coupled.material import Material
from xlcreep.model.arrays import Floats
from xlcreep.model.profile import Slices, layer_values
from xlcreep.model.site import Site, local_drains

_MOST_SWELLING = 1.5  # k follows the void ratio up to this multiple of e0
_MOST_OPENING = 4.0  # k from cv rises no further as σ′ falls, or trapped water would not converge
_THINNEST = 0.05  # share of its first thickness that a cell keeps for the flow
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


class Permeability:
    """k by cell at the start, and the factors by which it changes.

    A typed cv gives k = cv·γw·mv. Under pc, mv = κ/(V·σ′), with which strain follows Terzaghi's
    curve. Well past it, mv = λ/(V·max(σ′, pc0)). Between them log k is interpolated by `_yielding`,
    over the `gains` (kPa, by time and cell) that the loading brings in the end.
    """

    def __init__(self, site: Site, cells: Slices, material: Material, gains: Floats) -> None:
        def spread(name: str) -> Floats:
            return layer_values(site.profile, name)[cells.layer]

        self._cells, self._stress0, self._pc0 = cells, material.stress0, material.pc0
        cv, ch = spread("cv"), spread("ch")
        as_vertical = np.isnan(spread("kh")) & np.isnan(ch)
        self.from_cv = np.array([cv > 0, np.where(as_vertical, cv > 0, ch > 0)]) & cells.clay
        least = self._stress0 + np.maximum(gains.min(axis=0), material.least_gain)
        self.greatest_stress = self._stress0 + gains.max(axis=0)
        yielding = _yielding(material, least, self.greatest_stress, _early_days(site)[cells.layer])
        # By direction and cell: the power of the law for soil that stays under pc.
        self.reloading = np.where(self.from_cv, 1 - yielding, 0.0)

        mv_past_pc = (material.elastic + material.plastic) / self._pc0
        mv_under_pc = material.elastic / self._stress0
        mv = np.where(cells.clay, mv_past_pc**yielding * mv_under_pc ** (1 - yielding), mv_past_pc)
        kv, kh = permeabilities(site.profile, mv, cells.layer)
        kv *= _evening(cells, least, self.greatest_stress, self.reloading[0])
        self.first = Directions(np.fmax(kv, SEALED), np.nan_to_num(kh))

        by_voids = spread("Ck") > 0
        self._Ck = np.where(by_voids, spread("Ck"), np.inf) / np.maximum(1 - self.reloading, 1e-99)
        self._virgin = np.where(self.from_cv & ~by_voids, yielding, 0.0)
        self._any_voids, self._any_cv = bool(by_voids.any()), bool(self.from_cv.any())
        self._large = site.strain == "large"
        self.varies = self._any_voids or self._any_cv or self._large

    def factors(self, stress: Floats, strain: Floats, mv: Floats) -> tuple[Directions, Directions]:
        """How much more easily water flows than at first, and its logarithm's slope against σ′."""
        ratio, slope = np.ones((2, len(stress))), np.zeros((2, len(stress)))
        if self._any_voids:
            e0 = self._cells.e0
            e, loosest = e0 - (1 + e0) * strain, _MOST_SWELLING * e0
            ratio *= permeability_ratio(e0, np.minimum(e, loosest), self._Ck)
            slope -= np.where((e > 0) & (e < loosest), _LN10 * (1 + e0) / self._Ck * mv, 0.0)
        if self._any_cv:
            ratio *= self._by_stress(stress)
            follows = _MOST_OPENING * stress > self._stress0
            slope -= (self.reloading * follows + self._virgin * (stress > self._pc0)) / stress
        if self._large:  # the path through a cell shortens, and so does the drain within it
            left = np.maximum(1 - strain, _THINNEST)
            thinning = np.where(left > _THINNEST, mv / left, 0.0)
            ratio *= [1 / left, left]
            slope += [thinning, -thinning]
        return Directions(*ratio), Directions(*slope)

    def _by_stress(self, stress: Floats) -> Floats:
        under_pc = np.minimum(self._stress0 / stress, _MOST_OPENING) ** self.reloading
        return under_pc * np.minimum(self._pc0 / stress, 1.0) ** self._virgin

    def for_seepage(self) -> Directions:
        """One k for each layer with a cv: the geometric mean of its own under the greatest load."""
        cells = self._cells
        loaded = np.maximum(self.first * self._by_stress(self.greatest_stress), SEALED)
        log_mean = cells.by_layer(np.log(loaded) * cells.thickness) / cells.by_layer(
            cells.thickness
        )
        return Directions(*np.where(self.from_cv, np.exp(log_mean)[:, cells.layer], self.first))
