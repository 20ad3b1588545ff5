"""The compression curve's straight parts, as strain against log σ′."""

from dataclasses import dataclass

import numpy as np

from xlcreep.methods.numerics.fitting import fit_line
from xlcreep.model.arrays import Floats, Integers
from xlcreep.model.errors import InputError
from xlcreep.model.specimen import Specimen
from xlcreep.words.measures import STRESS
from xlcreep.words.phrases import say

_NEW_STRESS = 1.1  # times the greatest so far; a reloading to about the same stress is not new
_AS_STEEP = 0.88  # share of the steepest slope that still belongs to the virgin line
_LEAST_SPAN = 0.2  # log cycles over which a slope is more than the scatter of the readings
# A shorter last increment, as from 200 to 300 kPa, counts if it spans this and strains this much.
_SHORT_SPAN, _CLEAR_STRAIN = 0.075, 0.005


@dataclass(frozen=True)
class Branch:
    """ε = intercept + slope·log σ′ through these increments."""

    points: Integers
    intercept: float
    slope: float

    def strain(self, log_stress: Floats | float) -> Floats:
        return self.intercept + self.slope * np.asarray(log_stress)


def _branch(specimen: Specimen, points: Integers) -> Branch:
    line = fit_line(np.log10(specimen.stress[points]), specimen.strain[points], "the stress")
    return Branch(points, line.intercept, line.slope)


def first_loading(specimen: Specimen) -> Integers:
    """The increments that reach a new stress, which leaves out the loops."""
    points, greatest, unloaded = [], 0.0, False
    for i, stress in enumerate(specimen.stress.tolist()):
        if stress > greatest * (_NEW_STRESS if unloaded else 1.02):
            points.append(i)
            greatest, unloaded = stress, False
        unloaded |= stress < greatest
    return np.array(points, dtype=int)


def slopes(specimen: Specimen, points: Integers) -> Floats:
    return np.diff(specimen.strain[points]) / np.diff(np.log10(specimen.stress[points]))


def virgin_line(specimen: Specimen) -> Branch:
    """Through the chosen stresses, or else the steepest increment and those beside it as steep."""
    points, choices = first_loading(specimen), specimen.choices
    if choices.virgin_from or choices.virgin_to:
        low, high = choices.virgin_from or 0, choices.virgin_to or np.inf
        stress = specimen.stress[points]
        chosen = points[(stress > 0.99 * low) & (stress < 1.01 * high)]
        if len(chosen) < 2:
            raise InputError(
                say(
                    "the virgin line from {} has {} point(s)",
                    STRESS.between(low, high),
                    len(chosen),
                ),
                expected=f"at least two of {', '.join(f'{x:g}' for x in stress[:20])}",
            )
    elif len(points) < 2:
        raise InputError(
            f"there are {len(points)} load(s) before unloading", expected="at least two"
        )
    else:
        chosen = _steepest(specimen, points)
    line = _branch(specimen, chosen)
    if line.slope <= 0:
        raise InputError("the specimen does not compress as the stress rises")
    return line


def _steepest(specimen: Specimen, points: Integers) -> Integers:
    x, strain = np.log10(specimen.stress[points]), specimen.strain[points]
    ends = np.maximum(np.searchsorted(x, x + min(_LEAST_SPAN, np.ptp(x)) - 1e-9), 1)
    if x[-1] - x[-2] >= _SHORT_SPAN and strain[-1] - strain[-2] >= _CLEAR_STRAIN:
        ends[-2] = len(x) - 1
    starts = np.flatnonzero(ends < len(x))
    steepness = (strain[ends[starts]] - strain[starts]) / (x[ends[starts]] - x[starts])
    first = last = int(steepness.argmax())
    least = _AS_STEEP * steepness[first]
    while last + 1 < len(starts) and steepness[last + 1] >= least:
        last += 1
    # An increment that straddles pc is only partly virgin, so it has to be steeper to count.
    while first and steepness[first - 1] >= (least + steepness.max()) / 2:
        first -= 1
    return points[starts[first] : ends[starts[last]] + 1]


def swelling_line(specimen: Specimen) -> Branch:
    """The secant of the first unloading, which is the nearest to a design's stresses."""
    stress = specimen.stress
    falls = np.flatnonzero((stress[1:] < stress[:-1]) & (stress[1:] > 0))
    if not len(falls):
        raise InputError("the test has no unloading")
    run = np.split(falls, np.flatnonzero(np.diff(falls) > 1) + 1)[0]
    line = _branch(specimen, np.array([run[0], run[-1] + 1]))
    if line.slope <= 0:
        raise InputError("the specimen does not swell when it is unloaded")
    return line
