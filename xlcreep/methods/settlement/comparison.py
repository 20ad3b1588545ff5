"""The shortcuts beside the coupled solution: how far each is out, and whether that matters."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlcreep.methods.settlement.coupled.solution import CoupledSolution, coupled
from xlcreep.methods.settlement.simplified.flow import beyond_shortcuts
from xlcreep.methods.settlement.simplified.solution import hypothesis_a, hypothesis_b
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, critical, for_want_of, note, warning
from xlcreep.model.loading import outline
from xlcreep.model.site import Method, Site, vertical, without_submergence
from xlcreep.words.measures import LENGTH, MOVEMENT, STRESS
from xlcreep.words.phrases import Day, say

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
        exact, own, doubt = rigorous.settlement(t), rigorous.own_weight(t), rigorous.error(t)
    except InputError as error:
        if beyond_shortcuts(site):
            raise
        blank = np.full(len(t), np.nan)
        return Comparison(
            t,
            a,
            b,
            blank,
            blank,
            blank,
            [for_want_of(error, "no_coupled_solution", "no coupled solution", "critical")],
        )
    found, film = Comparison(t, a, b, exact, own, doubt, []), trapped_water(rigorous, t)
    return replace(found, findings=[*_strays(found), *_doubts(site, found), *film])


def trapped_water(solution: CoupledSolution, t: Floats) -> Iterator[Finding]:
    """Each column stands alone, so water that cannot leave upwards or downwards lifts the soil."""
    film, largest = solution.film(float(t.max())), np.abs(solution.settlement(t)).max()
    if film.thickness > max(_THICK_FILM * largest, LEAST_SETTLEMENT):
        yield critical(
            "trapped_water",
            say(
                "the coupled solution cannot be trusted: water that is trapped at {:.2f} lifts "
                "the soil above by {:.2g}, where real ground would let it out",
                LENGTH.of(film.depth),
                MOVEMENT.of(film.thickness),
            ),
            "give a drained top; or under a founded load, a drained layer, or the option depth at "
            "its base",
            size=film.thickness,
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
                "shortcut_strays",
                say(
                    "{name} is {gap:.0%} {side} the coupled solution on {day:g} ({shortcut:.3f} "
                    "against {exact:.3f})",
                    name=name,
                    gap=gap[worst],
                    side=side,
                    day=Day(t[worst]),
                    shortcut=MOVEMENT.of(shortcut[worst]),
                    exact=MOVEMENT.of(exact[worst]),
                ),
            )


def _doubts(site: Site, found: Comparison) -> Iterator[Finding]:
    """Of the coupled solution itself."""
    largest, last = np.abs(found.coupled).max(), int(found.t.argmax())
    own, whole, error = found.own_weight[last], found.coupled[last], found.numerical_error.max()
    if whole >= LEAST_SETTLEMENT and own > _LARGE_OWN_WEIGHT * whole:
        yield warning(
            "creeps_under_own_weight",
            say(
                "with no load at all the coupled model settles {own:.3f} by {day:g}, "
                "{whole:.0%} of its answer: soil at an OCR near 1 creeps under its own weight. "
                "Ground that has stood for centuries has a higher OCR",
                own=MOVEMENT.of(own),
                day=Day(found.t[last]),
                whole=own / whole,
            ),
            size=own / whole,
        )
    if largest >= LEAST_SETTLEMENT and error > _LARGE_NUMERICAL * largest:
        yield warning(
            "numerical_error",
            say("the coupled solution's numerical error may reach {:.3g}", MOVEMENT.of(error)),
            size=error,
        )
    lost = site.profile.gamma_w * (largest - max(site.profile.water_table, 0.0))
    load = np.max(outline(site.stages)[1] @ [stage.load for stage in site.stages])
    if site.submergence and not vertical(site).heights.any() and lost > load / 2 > 0:
        yield warning(
            "submergence_too_great",
            say(
                "submergence takes off {:.3g}, over half the load; the fill would be wholly under "
                "water by then, so this reads low",
                STRESS.of(lost),
            ),
            "give the fill by height and gamma",
            size=lost / load,
        )
