"""A test's void ratios, from a file that says them several times over and not always alike.

It may give e at both ends of each increment, the mv of each, and the densities and moisture at
the start. One recovers what another lacks, and where they disagree the test is named.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcreep.inputs.lab.ags import AgsRow
from xlcreep.inputs.lab.ags_values import last_digit, values
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, warning
from xlcreep.model.specimen import USUAL_GRAINS
from xlcreep.words.measures import DENSITY, STRESS
from xlcreep.words.phrases import say

_SAME_VOLUME = 0.02  # of 1 + e: two figures for one void ratio differ by no more
_DENSITY_DIGIT = 0.005  # Mg/m³, lost in rounding; in a dry peat that is 5%
_MV_SLACK = 0.3  # mv has two digits, and laboratories differ on the height that it refers to
_COARSE = 0.1  # a last digit that is worth this much, and a tenth of the whole curve, hides it
_OVERFULL = 1.25  # a saturation that rounding and an assumed particle density cannot explain


class Phases(NamedTuple):
    """At the start of a test: moisture in %, and densities in Mg/m³. NaN is not given."""

    moisture: float
    bulk: float
    dry: float
    grains: float

    @property
    def dry_by_moisture(self) -> float:
        """ρd = ρ/(1 + w)."""
        return self.bulk / (1 + self.moisture / 100)

    def void_ratio(self, grains: float) -> float:
        """e = ρs/ρd − 1."""
        return grains / _first(self.dry, self.dry_by_moisture) - 1

    @property
    def slack(self) -> float:
        """How far that void ratio may be out, as a share of 1 + e."""
        return _SAME_VOLUME + _DENSITY_DIGIT / _first(self.dry, self.dry_by_moisture)


def _first(*candidates: float) -> float:
    return next((float(x) for x in candidates if x > 0), np.nan)


def phases_of(general: Sequence[AgsRow]) -> Phases:
    """From a test's CONG rows."""
    headings = ("CONG_MCI", "CONG_BDEN", "CONG_DDEN", "CONG_PDEN")
    return Phases(*(_first(*values(general, heading)) for heading in headings))


def _differ(e: float, other: float, slack: float = _SAME_VOLUME) -> bool:
    """False where either is not given."""
    return bool(abs(e - other) > slack * (1 + e))


def _strains_by_mv(stress: Floats, mv: Floats) -> Floats:
    """Δe/(1 + e) = mv·Δσ′ in each increment. A rebound's mv may be written with either sign."""
    rise = np.diff(stress, prepend=0)
    return np.where(rise == 0, 0, np.where(rise < 0, np.abs(mv), mv) * rise)


def _unless_too_coarse(rows: Sequence[AgsRow], heading: str, notes: list[Finding]) -> Floats:
    """A column of void ratios; all blank if it is rounded so far as to hide the curve."""
    e, digit = values(rows, heading, notes), last_digit(rows, heading)
    given = e[~np.isnan(e)]
    fall = np.ptp(given) if len(given) else 0.0
    if digit >= _COARSE and digit > _COARSE * fall and (fall or digit == 1):
        e[:] = np.nan
    return e


def _initial(
    stated: dict[str, float], phases: Phases, by_mv: float, first_fall: float, notes: list[Finding]
) -> float:
    """e0: the first of those `stated` that the densities bear out, or else from the densities.

    `by_mv` is worked back from the first increment. That may have begun at a swelling pressure,
    so it can be out by as much as the `first_fall` of void ratio.
    """
    by_density = phases.void_ratio(phases.grains)
    stated = {where: e0 for where, e0 in stated.items() if e0 > 0}
    if stated:
        borne_out = [x for x, e0 in stated.items() if not _differ(e0, by_density, phases.slack)]
        used = (borne_out or list(stated))[0]
        e0, figures = stated[used], [f"{x:g} in {where}" for where, x in stated.items()]
        if not borne_out:
            figures.append(f"{by_density:.3g} by the densities")
            if _differ(e0, by_mv) and not _differ(by_mv, by_density, phases.slack):
                e0 = by_density
        if not borne_out or any(_differ(e0, x) for x in stated.values()):
            notes.append(
                warning(
                    "e0_figures_disagree",
                    f"its figures disagree: e0 is {' and '.join(figures)}; {e0:.3g} is used",
                )
            )
        return e0
    if by_density > 0 and not _differ(by_density, by_mv, phases.slack + abs(first_fall)):
        return by_density
    if by_mv > 0:
        if by_density > 0:
            notes.append(
                warning(
                    "e0_against_mv",
                    f"its figures disagree: e0 is {by_density:.3g} by the densities and "
                    f"{by_mv:.3g} by "
                    "the first mv, which is used",
                )
            )
        return by_mv
    if (assumed := phases.void_ratio(USUAL_GRAINS)) > 0:
        notes.append(
            warning(
                "e0_estimated",
                say("e0 is an estimate, on a particle density of {}", DENSITY.of(USUAL_GRAINS)),
            )
        )
    return assumed


def _exact_ends(ends: Floats, following: Floats, by_mv: Floats, digit: float) -> Floats:
    """An increment's end is the next one's start, which often has more decimals.

    Where the two differ, mv decides.
    """
    exact = np.where(np.isnan(ends) | (np.abs(following - ends) <= 0.51 * digit), following, ends)
    for i in range(1, len(exact)):
        expected = exact[i - 1] - by_mv[i] * (1 + exact[i - 1])
        if abs(following[i] - expected) <= digit < abs(exact[i] - expected):
            exact[i] = following[i]
    return exact


def _against_mv(stress: Floats, e: Floats, e0: float, by_mv: Floats, digit: float) -> list[Finding]:
    """On first loading, which gives Cc and pc. mv may be on the present height or the first."""
    fall = np.abs(np.diff(e))
    on_heights = np.abs(by_mv[1:]) * np.array([1 + e[:-1], np.full(len(fall), 1 + e0)])
    room = 2 * digit + _MV_SLACK * np.maximum(fall, on_heights)
    loading = stress[1:] > np.maximum.accumulate(stress)[:-1]
    wrong = np.flatnonzero((np.abs(fall - on_heights) > room).all(axis=0) & loading)
    return [
        warning(
            "void_ratio_against_mv",
            say(
                "its figures disagree: on loading to {stress} the void ratio falls by {fall:.3f}, "
                "but "
                "by {on_heights:.3f} according to mv; the void ratios are used",
                stress=STRESS.of(stress[i + 1]),
                fall=fall[i],
                on_heights=on_heights[0, i],
            ),
        )
        for i in wrong[:1]
    ]


def _against_moisture(phases: Phases, e0: float) -> list[Finding]:
    saturation = phases.moisture / 100 * _first(phases.grains, USUAL_GRAINS) / e0
    if phases.grains > 0 and saturation > _OVERFULL:
        return [
            warning(
                "moisture_overfills",
                f"its figures disagree: {phases.moisture:g}% of moisture would fill "
                f"{saturation:.0%} of the voids at e0 = {e0:.3g}",
                "check the particle density, which e0 and Cc rest on",
                size=saturation,
            )
        ]
    if abs(phases.dry_by_moisture / phases.dry - 1) > 2 * phases.slack:
        return [
            warning(
                "dry_density_disagrees",
                say(
                    "its figures disagree: the dry density is {}, but {:.2f} by the bulk density "
                    "and "
                    "the moisture",
                    DENSITY.of(phases.dry),
                    DENSITY.of(phases.dry_by_moisture),
                ),
            )
        ]
    return []


def void_ratios(
    general: Sequence[AgsRow], rows: Sequence[AgsRow], stress: Floats, notes: list[Finding]
) -> tuple[float, Floats]:
    """e0, and the void ratio at the end of each increment. NaN is what cannot be found."""
    starts, ends = (_unless_too_coarse(rows, x, notes) for x in ("CONS_IVR", "CONS_INCE"))
    by_mv, phases = _strains_by_mv(stress, values(rows, "CONS_INMV")), phases_of(general)
    in_general = _first(*values(general, "CONG_IVR", notes))
    if last_digit(general, "CONG_IVR") == 1 and phases.void_ratio(phases.grains) > 0:
        in_general = np.nan  # a whole number, where the densities say more
    # CONS_IVR should be e as each increment starts, but may be one value for the whole test.
    is_one_value = len(set(starts[~np.isnan(starts)].tolist())) < 2
    holds_the_last = is_one_value and len(rows) > 1 and starts[0] == ends[-1]
    stated = {"CONS": np.nan if holds_the_last else starts[0], "CONG": in_general}
    digit = min(last_digit(rows, "CONS_INCE"), 0.01)
    if not is_one_value:
        ends = _exact_ends(ends, np.append(starts[1:], np.nan), by_mv, digit)
    if np.isnan(ends).all():
        if np.isnan(by_mv[:2]).any():
            raise InputError(
                "its void ratios are missing or too rounded", expected="two decimals, or CONS_INMV"
            )
        notes.append(
            warning(
                "curve_from_mv",
                "the void ratios are missing or too rounded, so the curve comes from mv",
            )
        )
        e0 = _initial(stated, phases, np.nan, 0.0, notes)
        return e0, (1 + e0) * np.cumprod(1 - by_mv) - 1
    if stress[0] == 0 and ends[0] > 0:
        stated = {"the row at no stress": ends[0]} | stated
    worked_back = (1 + ends[0]) / (1 - by_mv[0]) - 1
    e0 = _initial(stated, phases, worked_back, by_mv[0], notes)
    notes += [*_against_mv(stress, ends, e0, by_mv, digit), *_against_moisture(phases, e0)]
    return e0, ends
