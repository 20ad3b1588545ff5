"""Every parameter that one test gives. What it cannot give is NaN, with the reason in `notes`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from xlcreep.methods.lab.oedometer import curve
from xlcreep.methods.lab.oedometer.curve import Branch
from xlcreep.methods.lab.oedometer.preconsolidation import (
    ROUGH,
    Construction,
    constructions,
    recommended,
    rough_pc,
)
from xlcreep.methods.numerics.fitting import fit_line
from xlcreep.model.arrays import Floats, Integers
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, Severity, for_want_of, warning
from xlcreep.model.profile import GAMMA_W
from xlcreep.model.specimen import Specimen
from xlcreep.words.measures import STRESS
from xlcreep.words.phrases import say

_T = TypeVar("_T")
# Lunne et al. (1997): the greatest Δe/e0 at σ′0 for each grade, at an OCR up to 2 and above it.
_GRADES = (("very good", 0.04, 0.03), ("good to fair", 0.07, 0.05), ("poor", 0.14, 0.10))
_ROUGH_LOADS = 3  # too few for a construction, but enough to show a bend
_DISAGREE = 1.5  # ratio of the highest pc to the lowest
_USUAL_CREEP_RATIO = 0.04  # Ca/Cc
# The codes of the findings that only explain a blank.
BLANKS = ("no_cc", "no_ce", "no_pc", "no_pc_by_one_method", "no_cv", "no_ca", "no_ck", "no_e0")
_STILL_BENDING = 0.8  # the slope before the last, as a share of the last


@dataclass(frozen=True, eq=False)
class Interpretation:
    """`mv` and `k` are by increment, and `used` marks those that give cv, Ca, kv and Ck."""

    specimen: Specimen
    values: dict[str, float]
    pc_method: str
    quality: str
    virgin: Branch | None
    swelling: Branch | None
    constructions: dict[str, Construction]
    mv: Floats
    k: Floats
    used: Integers
    notes: list[Finding]

    @property
    def loads(self) -> int:
        """On first loading."""
        return len(curve.first_loading(self.specimen))


def compressibility(specimen: Specimen) -> Floats:
    """mv = Δe/[(1 + e)·Δσ′], with e at the start of each increment."""
    before, rise = np.append(0, specimen.strain[:-1]), np.diff(specimen.stress, prepend=0)
    return (specimen.strain - before) / (1 - before) / np.where(rise, rise, np.nan)


def _past_yield(specimen: Specimen, virgin: Branch | None, pc: float) -> Integers:
    """The loadings that lie mostly past pc; without a pc, those on the virgin line."""
    if virgin is None:
        return np.empty(0, dtype=int)
    points = curve.first_loading(specimen)
    past = points[1:][specimen.stress[points[:-1]] >= 0.85 * pc]
    return past if len(past) else virgin.points[1:]


def _typical(values: Floats, what: str) -> float:
    given = values[values > 0]
    if not len(given):
        raise InputError(f"the laboratory gives no {what} for the increments past yield")
    return float(np.exp(np.median(np.log(given))))


def _permeability(specimen: Specimen, k: Floats, used: Integers) -> tuple[float, float]:
    """kv at e0 and Ck, from log k = log kv − (e0 − e)/Ck."""
    used = used[k[used] > 0]
    middle = (specimen.strain + np.append(0, specimen.strain[:-1]))[used] / 2
    if len(used) < 3 or specimen.e0 is None:
        raise InputError("it needs e0, and cv for three increments past yield")
    line = fit_line(specimen.volume * middle, np.log10(k[used]), "the void ratio")
    if line.r_squared < 0.8 or not 0.1 < -1 / min(line.slope, -1e-9) / specimen.e0 < 1.5:
        raise InputError("log k does not fall in a credible line with the void ratio")
    return 10**line.intercept, -1 / line.slope


def _disturbance(specimen: Specimen, sigma0: float) -> float:
    """Δe/e0 on loading to the in-situ stress."""
    points = curve.first_loading(specimen)
    if specimen.e0 is None or not len(points) or not sigma0 <= specimen.stress[points[-1]]:
        return np.nan
    stress, strain = specimen.stress[points], specimen.strain[points]
    at = np.interp(np.log(sigma0), np.log(stress), strain) * min(sigma0 / stress[0], 1)
    return float(at * specimen.volume / specimen.e0)


def _grade(disturbance: float, OCR: float) -> str:
    if not disturbance >= 0:  # a specimen that swells says nothing of its disturbance
        return ""
    limits = ((name, stiff if OCR > 2 else soft) for name, soft, stiff in _GRADES)
    return next((name for name, limit in limits if disturbance < limit), "very poor")


def _doubts(specimen: Specimen, virgin: Branch, values: dict[str, float]) -> list[Finding]:
    points, notes = curve.first_loading(specimen), []
    steep = curve.slopes(specimen, points)
    if len(steep) < 2 or (
        virgin.points[0] == points[-2] and steep[-2] < _STILL_BENDING * steep[-1]
    ):
        notes.append(
            warning(
                "virgin_line_short",
                "the virgin line rests on the last increment alone, so Cc and pc may be low",
            )
        )
    if steep.min() < -0.05 * virgin.slope:
        at = specimen.stress[points[steep.argmin() :][:2]]
        notes.append(
            warning(
                "swells_under_load",
                say("the specimen swells as it is loaded from {}", STRESS.between(at[0], at[1])),
                "check those readings, which Cc may rest on",
                size=-steep.min() / virgin.slope,
            )
        )
    if values["RR"] >= values["CR"]:
        notes.append(
            warning(
                "ce_over_cc",
                "Ce is not less than Cc; the test may not have reached the virgin line",
            )
        )
    if values["OCR"] < 0.9:
        notes.append(
            warning(
                "pc_under_sigma0", "pc is under σ′0: the sample is disturbed, or σ′0 is too high"
            )
        )
    if not 0.01 <= values["Ca/Cc"] <= 0.1 and values["Ca/Cc"] > 0:
        notes.append(
            warning(
                "unusual_creep_ratio",
                f"Ca/Cc is {values['Ca/Cc']:.3f}, where 0.02 to 0.07 is usual",
                size=abs(np.log(values["Ca/Cc"] / _USUAL_CREEP_RATIO)),
            )
        )
    return notes


def _yield_stress(
    specimen: Specimen, virgin: Branch | None, swelling: Branch | None, notes: list[Finding]
) -> tuple[float, str, dict[str, Construction]]:
    """pc, how it was found, and the constructions that the test allows."""
    chosen = specimen.choices
    found: dict[str, Construction] = {}
    if virgin and len(curve.first_loading(specimen)) == _ROUGH_LOADS and not chosen.pc:
        if np.isnan(pc := rough_pc(specimen, virgin, swelling)):
            notes.append(warning("no_pc", "no pc: it lies far outside the three loads"))
            return pc, "", {}
        notes.append(
            warning("pc_rough", "pc is rough: it rests on three loads, and may well be higher")
        )
        return pc, ROUGH, {}
    try:
        found, why = constructions(specimen, virgin) if virgin else ({}, [])
        notes += why
    except InputError as error:
        notes += [] if chosen.pc else [for_want_of(error, "no_pc", "no pc")]
    pcs = [construction.pc for construction in found.values()]
    if pcs and max(pcs) > _DISAGREE * min(pcs):
        notes.append(
            warning(
                "constructions_disagree",
                say(
                    "the constructions disagree: pc is {}",
                    STRESS.between(min(pcs), max(pcs), ".0f"),
                ),
                size=max(pcs) / min(pcs),
            )
        )
    if chosen.pc:
        return chosen.pc, "typed", found
    if chosen.pc_method in found:
        return found[chosen.pc_method].pc, chosen.pc_method, found
    if found and not chosen.pc_method:
        return recommended(found), "mean", found
    return np.nan, "", found


def interpret(specimen: Specimen, sigma0: float = np.nan) -> Interpretation:
    """`sigma0` is the in-situ effective stress, unless the specimen's choices give it."""
    notes, chosen, V = list(specimen.notes), specimen.choices, specimen.volume

    def attempt(code: str, what: str, find: Callable[[], _T]) -> _T | None:
        try:
            return find()
        except InputError as error:
            severity: Severity = "note" if code == "no_ck" else "warning"  # no design waits for Ck
            notes.append(for_want_of(error, code, f"no {what}", severity))
            return None

    if specimen.error:
        none, nothing = np.empty(0), np.empty(0, dtype=int)
        why = [for_want_of(specimen.error, "test_not_read", "the test cannot be read")]
        return Interpretation(specimen, {}, "", "", None, None, {}, none, none, nothing, why)
    virgin = attempt("no_cc", "Cc or pc", lambda: curve.virgin_line(specimen))
    swelling = None if chosen.Ce else attempt("no_ce", "Ce", lambda: curve.swelling_line(specimen))
    pc, method, found = _yield_stress(specimen, virgin, swelling, notes)
    pcs = {name: construction.pc for name, construction in found.items()}
    mv, used = compressibility(specimen), _past_yield(specimen, virgin, pc)
    k = np.where(mv > 0, specimen.cv * mv * GAMMA_W, np.nan)
    cv = chosen.cv or attempt("no_cv", "cv", lambda: _typical(specimen.cv[used], "cv")) or np.nan
    creep = (
        attempt("no_ca", "Ca", lambda: _typical(specimen.creep[used], "creep"))
        if chosen.Ca is None
        else 0
    )
    kv = Ck = np.nan
    if len(known := k[used][k[used] > 0]):
        # With no line to follow back to e0, kv is that of the first increment past yield.
        kv, Ck = attempt("no_ck", "Ck", lambda: _permeability(specimen, k, used)) or (
            known[0],
            np.nan,
        )
    if specimen.e0 is None:
        notes.append(
            warning(
                "no_e0", "no Cc, Ce or Ca: e0 is not given, so there are only CR and RR, per strain"
            )
        )
    CR = chosen.Cc / V if chosen.Cc else virgin.slope if virgin else np.nan
    RR = chosen.Ce / V if chosen.Ce else swelling.slope if swelling else np.nan
    Ca = chosen.Ca if chosen.Ca is not None else (creep or np.nan) * V
    sigma0 = chosen.sigma0 or sigma0
    values = {"e0": V - 1, "Cc": CR * V, "Ce": RR * V, "CR": CR, "RR": RR, "pc": pc, **pcs}
    values |= {"sigma0": sigma0, "OCR": pc / sigma0, "disturbance": _disturbance(specimen, sigma0)}
    values |= {"Ca": Ca, "Ca/Cc": Ca / (CR * V), "cv": cv, "kv": kv, "Ck": Ck}
    notes += _doubts(specimen, virgin, values) if virgin else []
    quality = _grade(values["disturbance"], values["OCR"])
    return Interpretation(
        specimen, values, method, quality, virgin, swelling, found, mv, k, used, notes
    )
