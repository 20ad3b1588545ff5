"""The shortcuts beside the coupled solution: how far each is out, and whether that matters."""

from dataclasses import dataclass

import numpy as np

from xlcreep.methods.coupled.solution import coupled
from xlcreep.methods.simplified.flow import beyond_shortcuts
from xlcreep.methods.simplified.solution import hypothesis_a, hypothesis_b
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.loading import outline
from xlcreep.model.site import Method, Site, vertical, without_submergence

TOLERATED = 0.10
# Early on, every method is far out in proportion and by little in metres.
SIGNIFICANT = 0.10
LEAST_SETTLEMENT = 1e-4  # m; a relative error on less than this means nothing
_LARGE_OWN_WEIGHT = 0.25
_LARGE_NUMERICAL = 0.005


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
    warnings: list[str]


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
        return Comparison(t, a, b, blank, blank, blank, [f"no coupled solution: {refusal}"])
    largest, last = np.abs(exact).max(), int(t.argmax())
    notes = []
    for name, shortcut in (("Hypothesis B", b), ("Hypothesis A", a)):
        counted = np.abs(exact) >= SIGNIFICANT * largest
        gap = np.where(counted, np.nan_to_num(relative_error(shortcut, exact)), 0.0)
        worst = int(gap.argmax())
        if gap[worst] > TOLERATED:
            side = "above" if shortcut[worst] > exact[worst] else "below"
            notes.append(
                f"{name} is {gap[worst]:.0%} {side} the coupled solution on day {t[worst]:g} "
                f"({shortcut[worst]:.3f} m against {exact[worst]:.3f} m)"
            )
    if exact[last] >= LEAST_SETTLEMENT and own[last] > _LARGE_OWN_WEIGHT * exact[last]:
        notes.append(
            f"with no load at all the coupled model settles {own[last]:.3f} m by day {t[last]:g}, "
            f"{own[last] / exact[last]:.0%} of its answer: soil at an OCR near 1 creeps under its "
            "own weight. Ground that has stood for centuries has a higher OCR"
        )
    if largest >= LEAST_SETTLEMENT and error.max() > _LARGE_NUMERICAL * largest:
        notes.append(f"the coupled solution's numerical error may reach {error.max():.3g} m")
    lost = site.profile.gamma_w * (largest - max(site.profile.water_table, 0.0))
    load = np.max(outline(site.stages)[1] @ [stage.load for stage in site.stages])
    if site.submergence and not vertical(site).heights.any() and lost > load / 2 > 0:
        notes.append(
            f"submergence takes off {lost:.3g} kPa, over half the load; the fill would be wholly "
            "under water by then, so this reads low. Give the fill by height and gamma"
        )
    return Comparison(t, a, b, exact, own, error, notes)
