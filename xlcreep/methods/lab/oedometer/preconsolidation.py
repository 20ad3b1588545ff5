"""The preconsolidation pressure by three constructions, with no point picked by hand."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from xlcreep.methods.lab.oedometer.curve import Branch, first_loading, slopes
from xlcreep.methods.numerics.fitting import fit_line
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, for_want_of
from xlcreep.model.specimen import PC_METHODS, Specimen

_FEWEST_LOADS = 4
ROUGH = "rough"
_FURTHEST_BACK = 1.5  # log cycles before the first load, over which a virgin line may be followed
_BEND = 0.6  # the curve must start at under this share of the virgin slope


@dataclass(frozen=True)
class Construction:
    """pc in kPa, and a path of stresses and strains that draws how it was found."""

    pc: float
    stress: Floats
    strain: Floats


def _drawn(log_pc: float, *corners: tuple[float, float]) -> Construction:
    x, strain = np.clip(np.array(corners, dtype=float).T, -9, 9)
    return Construction(float(10 ** np.clip(log_pc, -9, 9)), 10**x, strain)


def casagrande(x: Floats, strain: Floats, virgin: Branch, volume: float) -> Construction:
    """Where the curve bends most, bisect the tangent and the horizontal, and meet the virgin line.

    Angles are those of a plot on which a unit of void ratio is as long as a log cycle.
    """
    curve = CubicSpline(x, strain * volume, bc_type="natural")
    along = np.linspace(x[0], x[-1], 400)
    along = along[curve(along, 1).argmax() >= np.arange(len(along))]
    knee = float(along[np.argmax(curve(along, 2) / (1 + curve(along, 1) ** 2) ** 1.5)])
    level, tangent = float(curve(knee)) / volume, max(float(curve(knee, 1)), 0.0)
    bisector = np.tan(np.arctan(tangent) / 2) / volume
    log_pc = (level - bisector * knee - virgin.intercept) / (virgin.slope - bisector)
    reach, at = max(log_pc - knee, 0) + 0.3, (knee, level)
    rays = [(knee + reach, level + slope * reach) for slope in (0, tangent / volume, bisector)]
    return _drawn(log_pc, rays[0], at, rays[1], at, rays[2])


def pacheco_silva(x: Floats, strain: Floats, virgin: Branch) -> Construction:
    """From where the virgin line meets e0, go down to the curve, and across to the line again."""
    start = -virgin.intercept / virgin.slope
    if not x[0] - 0.05 <= start <= x[-1]:
        raise InputError("the virgin line meets e0 outside the loads of the test")
    level = float(PchipInterpolator(x, strain)(start))
    log_pc = (level - virgin.intercept) / virgin.slope
    return _drawn(log_pc, (x[0], 0), (start, 0), (start, level), (log_pc, level))


def strain_energy(x: Floats, strain: Floats, virgin: Branch, first_virgin: int) -> Construction:
    """Becker et al. (1987): work per volume against stress is two lines, which meet at pc."""
    stress = 10**x
    work = np.append(0, np.cumsum((stress[1:] + stress[:-1]) / 2 * np.diff(strain)))
    steep = np.diff(strain) / np.diff(x)
    gentle = steep <= steep[0] + 0.15 * (virgin.slope - steep[0])
    early = min(max(int(np.argmin(gentle)), 1), max(first_virgin, 1)) + 1
    late = slice(first_virgin, first_virgin + min(len(virgin.points), max(3, len(x) // 4)))
    before = fit_line(stress[:early], work[:early], "the stress")
    after = fit_line(stress[late], work[late], "the stress")
    pc = (before.intercept - after.intercept) / (after.slope - before.slope)
    if not (after.slope > before.slope and pc > 0):
        raise InputError("the two lines of work do not meet")
    return _drawn(
        np.log10(pc), (np.log10(pc), 0), (np.log10(pc), float(virgin.strain(np.log10(pc))))
    )


def constructions(
    specimen: Specimen, virgin: Branch
) -> tuple[dict[str, Construction], list[Finding]]:
    """Those that the test allows, and why the others are missing."""
    points = first_loading(specimen)
    x, strain = np.log10(specimen.stress[points]), specimen.strain[points]
    if len(points) < _FEWEST_LOADS:
        raise InputError(
            f"there are {len(points)} loads before unloading", expected="at least three"
        )
    first_virgin = int(np.searchsorted(points, virgin.points[0]))
    if not first_virgin or slopes(specimen, points)[:first_virgin].min() > _BEND * virgin.slope:
        raise InputError(
            "the curve has no clear bend; the loads start past pc, or the sample is disturbed"
        )
    builders = (
        lambda: casagrande(x, strain, virgin, np.nan_to_num(specimen.volume, nan=2.0)),
        lambda: pacheco_silva(x, strain, virgin),
        lambda: strain_energy(x, strain, virgin, first_virgin),
    )
    found, notes = {}, []
    for name, build in zip(PC_METHODS, builders, strict=True):
        try:
            made = build()
            if not x[0] <= np.log10(made.pc) <= x[-1]:
                raise InputError("it falls outside the loads of the test")
            found[name] = made
        except InputError as error:
            notes.append(for_want_of(error, "no_pc_by_one_method", f"no pc by {name}", "note"))
    return found, notes


def rough_pc(specimen: Specimen, virgin: Branch, swelling: Branch | None) -> float:
    """Where the virgin line meets a line of recompression through the first load (kPa).

    If the first load is on the virgin line already, it is where that line meets e0. Either reads
    low on a rounded curve, which is the safe side. NaN if it is not a credible stress.
    """
    points = first_loading(specimen)
    x, strain = np.log10(specimen.stress[points]), specimen.strain[points]
    level, slope = 0.0, 0.0
    if virgin.points[0] != points[0]:
        slope = min(slopes(specimen, points)[0], swelling.slope if swelling else 0.0)
        level, slope = strain[0], float(np.clip(slope, 0, _BEND * virgin.slope))
    log_pc = (level - slope * x[0] - virgin.intercept) / (virgin.slope - slope)
    return float(10**log_pc) if x[0] - _FURTHEST_BACK <= log_pc <= x[-1] else np.nan


def recommended(found: dict[str, Construction]) -> float:
    """Their geometric mean. On a rounded curve Pacheco Silva's reads low and the others high."""
    return float(np.exp(np.mean([np.log(construction.pc) for construction in found.values()])))
