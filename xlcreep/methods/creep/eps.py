"""EPS replacement at a bridge approach (Zhou et al. 2021): creep after a preload is lightened."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from xlcreep.methods.numerics.fitting import need_points, r_squared
from xlcreep.methods.numerics.search import first_that_meets
from xlcreep.methods.settlement.compression import creep_strain
from xlcreep.model import spreading
from xlcreep.model.arrays import Floats, Values
from xlcreep.model.eps import ApproachSection, CreepLaw, Embankment, Sublayer
from xlcreep.model.errors import InputError, located
from xlcreep.model.findings import Finding, warning
from xlcreep.model.profile import GAMMA_W
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import Quoted, say

# Table 4: the factor on the settlement by the degree of consolidation after preloading.
CORRECTIONS = ((0.95, 1.1), (0.85, 1.2), (0.75 - 1e-12, 1.3), (-1.0, 1.4))


def creep_index(e1: Values, e2: Values, t1: Values, t2: Values, te: Values) -> Floats:
    """Ca = (e1 − e2)/log(1 + (t2 − t1)/(te + t1)): Eq. 8, and Eq. 1 where te = 0.

    >>> round(float(creep_index(1.469, 1.437, 100, 1440, 0)), 4)
    0.0276
    """
    return (e1 - e2) / creep_strain(t2, te, 1.0, 0.0, t1)


def creep_index_at(OCR: Values, a: Values, b: Values, c: Values) -> Floats:
    """Ca = a + b·exp(−c·OCR) (Eq. 24), floored at zero."""
    return np.maximum(a + b * np.exp(-c * OCR), 0.0)


def fit_creep_law(OCR: Floats, Ca: Floats) -> tuple[CreepLaw, float]:
    """The law that fits the tests best, and its R²."""
    need_points(len(np.unique(OCR)), 4, "tests at different OCR to fit three constants")
    low, span = OCR.min(), np.ptp(OCR)

    def solved(c: float) -> tuple[Floats, Floats]:
        terms = np.column_stack([np.ones_like(OCR), np.exp(-c * (OCR - low))])
        sizes = np.linalg.lstsq(terms, Ca, rcond=None)[0]
        return sizes, terms @ sizes

    scale, bounds = np.ptp(Ca) or 1.0, (0.01 / span, min(50 / span, 30 / low))
    start = min(np.geomspace(*bounds, 20)[1:-1], key=lambda c: np.sum((solved(c)[1] - Ca) ** 2))
    c = float(least_squares(lambda x: (solved(x[0])[1] - Ca) / scale, [start], bounds=bounds).x[0])
    (a, b), fitted = solved(c)
    if b <= 1e-9 * Ca.max():
        raise InputError("Ca does not fall as OCR rises in these tests", expected="it to")
    return CreepLaw(float(a), float(b * np.exp(c * low)), c), r_squared(Ca, fitted)


def osterberg(depth: Values, crest_width: Values, slope_width: Values) -> Floats:
    """The share of an embankment's load that reaches a depth under its centre (Osterberg 1957)."""
    return spreading.osterberg(depth, crest_width, slope_width)


def correction_factor(degree: Values) -> Floats:
    """μ of Table 4. At 85%, where two rows meet, the larger is taken."""
    return np.select(
        [np.asarray(degree) > low for low, _ in CORRECTIONS], [mu for _, mu in CORRECTIONS]
    )


@dataclass(frozen=True)
class EpsTrial:
    """One thickness of EPS. The arrays are by sublayer; stresses in kPa and settlements in m."""

    eps: float
    preload: float
    load: float
    depth: Floats
    stress: Floats
    influence: Floats
    OCR: Floats
    Ca: Floats
    creep: Floats
    factor: float

    @property
    def overload_ratio(self) -> float:
        return self.preload / self.load

    @property
    def settlement(self) -> float:
        return float(self.creep.sum())

    @property
    def corrected(self) -> float:
        return self.factor * self.settlement


@dataclass(frozen=True)
class Approach:
    """The ground, the embankment on it, and the range of OCR in which the creep law was tested."""

    ground: Sequence[Sublayer]
    embankment: Embankment
    law: CreepLaw
    tested: tuple[float, float] | None = None
    notes: tuple[Finding, ...] = ()  # about how its tables were read

    def _stresses(self) -> tuple[Floats, Floats]:
        """Mid-depths and self-weight stresses. A gap above a sublayer weighs as that sublayer."""
        depths, stresses, base, weight = [], [], 0.0, 0.0
        water = self.embankment.water_table
        for x in self.ground:
            depth = base + x.thickness / 2 if x.depth is None else x.depth
            stress = weight + x.gamma * (depth - base)
            buoyancy = 0.0 if water is None else GAMMA_W * max(depth - max(water, 0), 0)
            with located(x.origin):
                if depth - x.thickness / 2 < base - 1e-6:
                    raise InputError(
                        Quoted("depth", depth),
                        expected=say(
                            "the mid-depth, at least {}", LENGTH.of(base + x.thickness / 2)
                        ),
                    )
                if stress <= buoyancy:
                    raise InputError(
                        Quoted("gamma", x.gamma),
                        expected="the total unit weight, above that of water",
                    )
            depths.append(depth)
            stresses.append(stress - buoyancy)
            base, weight = depth + x.thickness / 2, stress + x.gamma * x.thickness / 2
        return np.array(depths), np.array(stresses)

    def _influence(self, sublayer: Sublayer, depth: float) -> float:
        bank = self.embankment
        if sublayer.influence is not None:
            return sublayer.influence
        if bank.crest_width is None or bank.side_slope is None:
            raise InputError(
                f"{sublayer.origin}: influence is blank",
                expected="it, or the embankment's crest_width and side_slope to compute it",
            )
        return float(osterberg(depth, bank.crest_width, bank.side_slope * bank.height))

    def trial(self, eps: float) -> EpsTrial:
        bank = self.embankment
        bank.check_eps(eps)
        preload = bank.fill_weight * bank.height  # Eq. 15, then Eq. 14
        load = (
            bank.fill_weight * (bank.room - eps)
            + bank.eps_weight * eps
            + bank.pavement_weight * bank.pavement
        )
        depth, stress = self._stresses()
        influence = np.array(list(map(self._influence, self.ground, depth)))
        OCR = (stress + influence * preload) / (stress + influence * load)  # Eq. 12
        Ca = creep_index_at(OCR, self.law.a, self.law.b, self.law.c)
        h, e0 = np.array([(x.thickness, x.e0) for x in self.ground]).T
        creep = h * creep_strain(bank.preload + bank.service, 0.0, Ca, e0, bank.preload)  # Eq. 21
        factor = 1.0 if bank.degree is None else float(correction_factor(bank.degree))
        return EpsTrial(eps, preload, load, depth, stress, influence, OCR, Ca, creep, factor)

    def least_thickness(self, limit: float) -> float:
        """The least EPS whose corrected settlement meets the limit."""
        room = self.embankment.room
        what = say("thickness of EPS up to {}", LENGTH.of(room))
        return first_that_meets(
            lambda x: self.trial(x).corrected, np.linspace(0, room, 9).tolist(), limit, what, LENGTH
        )

    def warnings(self, trials: Sequence[EpsTrial]) -> list[Finding]:
        notes = list(self.notes)
        if self.embankment.degree is None:
            notes.append(
                warning(
                    "no_correction",
                    "no degree of consolidation is given, so the settlement has no correction "
                    "factor",
                )
            )
        low, high = self.tested or (1.0, np.inf)
        for trial in trials:
            if trial.OCR.min() < low - 1e-9 or trial.OCR.max() > high + 1e-9:
                known = (
                    f"the tested range ({low:g} to {high:g})" if self.tested else "any test's range"
                )
                notes.append(
                    warning(
                        "ocr_not_tested",
                        say(
                            "with {eps:.3g} of EPS the OCR runs from {least:.2f} to {most:.2f}, "
                            "outside "
                            "{known}",
                            eps=LENGTH.of(trial.eps),
                            least=trial.OCR.min(),
                            most=trial.OCR.max(),
                            known=known,
                        ),
                    )
                )
            if not trial.Ca.all():
                notes.append(
                    warning(
                        "creep_law_negative",
                        say(
                            "with {:.3g} of EPS the creep law goes negative in places, and is "
                            "taken "
                            "as zero",
                            LENGTH.of(trial.eps),
                        ),
                    )
                )
        return list(dict.fromkeys(notes))

    def along(
        self, sections: Sequence[ApproachSection]
    ) -> list[tuple[ApproachSection, EpsTrial | None, float]]:
        """Each section in order of chainage, with its trial unless typed, and its settlement."""
        found: list[tuple[ApproachSection, EpsTrial | None, float]] = []
        for section in sorted(sections, key=lambda each: each.chainage):
            with located(section.origin):
                if found and section.chainage == found[-1][0].chainage:
                    raise InputError(
                        f"chainage is {section.chainage:g} twice", expected="each once"
                    )
                if section.settlement is not None:
                    found.append((section, None, section.settlement))
                    continue
                own = replace(
                    self,
                    embankment=replace(
                        self.embankment, height=section.height or self.embankment.height
                    ),
                )
                trial = own.trial(
                    own.least_thickness(section.limit or 0.0)
                    if section.eps is None
                    else section.eps
                )
                found.append((section, trial, trial.corrected))
        return found


def grades(chainage: Floats, settlement: Floats) -> Floats:
    """The change of longitudinal grade between neighbouring sections.

    >>> round(float(grades(np.array([0, 65.0]), np.array([0.1417, 0.3]))[0]), 4)
    0.0024
    """
    return np.abs(np.diff(settlement)) / np.diff(chainage)
