"""The shortcuts beside the coupled solution: how far each is out, and whether that matters."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlcreep.methods.settlement.coupled.solution import CoupledSolution, coupled
from xlcreep.methods.settlement.simplified.flow import beyond_shortcuts
from xlcreep.methods.settlement.simplified.solution import hypothesis_a, hypothesis_b
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, critical, note
from xlcreep.model.loading import outline
from xlcreep.model.site import Method, Site, vertical, without_submergence

TOLERATED = 0.10
# Early on, every method is far out in proportion and by little in metres.
SIGNIFICANT = 0.10
LEAST_SETTLEMENT = 1e-4  # m; a relative error on less than this means nothing
_LARGE_OWN_WEIGHT = 0.25
_LARGE_NUMERICAL = 0.005
_THICK_FILM = 0.01  # of the settlement: a thinner film cannot put it further out than that


def relative_error(shortcut: Floats, rigorous: Floats) -> Floats:
    """ξ = |S − S_coupled|/S_coupled (Feng Eq. 26); NaN where there is no settlement to speak of."""
    size = np.abs(rigorous)
    return np.abs(shortcut - rigorous) / np.where(size >= LEAST_SETTLEMENT, size, np.nan)


@dataclass(frozen=True)
class Comparison:
    """Settlements (m) at the times `t`; NaN where a method cannot do the site."""

    t: Floats
    a: Floats
    b: Floats
    coupled: Floats
    own_weight: Floats
    numerical_error: Floats
    findings: list[Finding]

    @property
    def has_coupled(self) -> bool:
        return bool(np.isfinite(self.coupled).all())


def compare(site: Site, method: Method, t: Floats, sinking: bool = True) -> Comparison:
    """All three methods. Without `sinking` the shortcuts leave out submergence."""
    a = b = np.full(len(t), np.nan)
    if not beyond_shortcuts(site):
        seen = site if sinking else without_submergence(site)
        a, b = hypothesis_a(seen, method).settlement(t), hypothesis_b(seen, method).settlement(t)
    try:
        rigorous = coupled(site, method)
        exact, own, error = rigorous.settlement(t), rigorous.own_weight(t), rigorous.error(t)
    except InputError as refusal:
        if beyond_shortcuts(site):
            raise
        blank = np.full(len(t), np.nan)
        return Comparison(
            t, a, b, blank, blank, blank, [critical(f"no coupled solution: {refusal}")]
        )
    found, film = Comparison(t, a, b, exact, own, error, []), trapped_water(rigorous, t)
    return replace(found, findings=[*_strays(found), *_doubts(site, found), *film])


def trapped_water(solution: CoupledSolution, t: Floats) -> Iterator[Finding]:
    """Each column stands alone, so water that cannot leave upwards or downwards lifts the soil."""
    film, largest = solution.film(float(t.max())), np.abs(solution.settlement(t)).max()
    if film.thickness > max(_THICK_FILM * largest, LEAST_SETTLEMENT):
        yield critical(
            f"the coupled solution cannot be trusted: water that is trapped at {film.depth:.2f} m "
            f"lifts the soil above by {film.thickness:.2g} m, where real ground would let "
            "it out. Give a drained top; or under a founded load, a drained layer, or the option "
            "depth at its base"
        )


def _strays(found: Comparison) -> Iterator[Finding]:
    """Where each shortcut is furthest out. One or other is, on nearly every job."""
    exact, t = found.coupled, found.t
    counted = np.abs(exact) >= SIGNIFICANT * np.abs(exact).max()
    for name, shortcut in (("Hypothesis B", found.b), ("Hypothesis A", found.a)):
        gap = np.where(counted, np.nan_to_num(relative_error(shortcut, exact)), 0.0)
        worst = int(gap.argmax())
        if gap[worst] > TOLERATED:
            side = "above" if shortcut[worst] > exact[worst] else "below"
            yield note(
                f"{name} is {gap[worst]:.0%} {side} the coupled solution on day {t[worst]:g} "
                f"({shortcut[worst]:.3f} m against {exact[worst]:.3f} m)"
            )


def _doubts(site: Site, found: Comparison) -> Iterator[Finding]:
    """Of the coupled solution itself."""
    largest, last = np.abs(found.coupled).max(), int(found.t.argmax())
    own, whole, error = found.own_weight[last], found.coupled[last], found.numerical_error.max()
    if whole >= LEAST_SETTLEMENT and own > _LARGE_OWN_WEIGHT * whole:
        yield Finding(
            f"with no load at all the coupled model settles {own:.3f} m by day {found.t[last]:g}, "
            f"{own / whole:.0%} of its answer: soil at an OCR near 1 creeps under its own weight. "
            "Ground that has stood for centuries has a higher OCR"
        )
    if largest >= LEAST_SETTLEMENT and error > _LARGE_NUMERICAL * largest:
        yield Finding(f"the coupled solution's numerical error may reach {error:.3g} m")
    lost = site.profile.gamma_w * (largest - max(site.profile.water_table, 0.0))
    load = np.max(outline(site.stages)[1] @ [stage.load for stage in site.stages])
    if site.submergence and not vertical(site).heights.any() and lost > load / 2 > 0:
        yield Finding(
            f"submergence takes off {lost:.3g} kPa, over half the load; the fill would be wholly "
            "under water by then, so this reads low. Give the fill by height and gamma"
        )
