"""From a hole's strata to the layers of a design: down to rock, with thin ones merged."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from xlcreep.methods.lab.investigation.borehole import Bed, Borehole, median
from xlcreep.methods.lab.investigation.correlations import pc_by_cone
from xlcreep.methods.lab.investigation.measured import for_pc
from xlcreep.methods.lab.investigation.soils import FINE, Soil
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import warning
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import say, written
from xlcreep.words.units import Units

# m: a stratum under this joins a like neighbour. The less a soil settles, the more may be joined.
_THIN = {"soft soil": 1.0, "peat": 1.0, "stiff clay": 2.0, "granular soil": np.inf}
_MOST_LAYERS = 12  # past this, thicker strata are joined too
THICK = 4.0  # m: over more than this, one pc seldom holds
_PC_CHANGES = 1.5  # times, from one part of a layer to the other: more than tests scatter
_LEAST_PART = 1.0  # m
_SEAM, _BEDROCK = 0.5, 3.0  # m: thinner clay is a seam in the rock, and thicker rock is no boulder
_SOFTEST_FIRST = ("peat", "soft soil", "stiff clay", "granular soil")


def _down_to_rock(beds: Sequence[Bed]) -> list[Bed]:
    """Thin rock with soft ground under it is a boulder or a slab, and not the bottom."""
    last_soft, rock_above = -1, 0.0
    for i, bed in enumerate(beds):
        rock_above += bed.thickness if bed.soil.kind == "rock" else 0.0
        is_soft = bed.soil.kind == "peat" or (bed.soil.kind == "soft soil" and bed.soil.grade)
        if is_soft and bed.thickness >= _SEAM and rock_above < _BEDROCK:
            last_soft = i
    kept = []
    for i, bed in enumerate(beds):
        if bed.soil.kind == "rock" and i > last_soft:
            break
        if bed.soil.kind == "rock":
            doubt = warning(
                "rock_over_soft_ground",
                "it is logged as rock, but soft ground lies under it, so it is taken as granular",
            )
            bed = replace(bed, soil=Soil("granular soil", "dense"), doubts=(doubt,))
        kept.append(bed)
    return kept


def _guessed(beds: Sequence[Bed]) -> list[Bed]:
    """Ground of no known kind is taken as the softer of its neighbours, or else as soft soil."""
    guessed = list(beds)
    for i, bed in enumerate(beds):
        if bed.soil.kind == "unknown":
            above = [x.soil for x in beds[:i] if x.soil.kind != "unknown"][-1:]
            below = [x.soil for x in beds[i:] if x.soil.kind != "unknown"][:1]
            soil = min(above + below, key=lambda x: _SOFTEST_FIRST.index(x.kind), default=None)
            # Nothing says that ground which is mostly unknown is like the little that is known.
            if soil is None or (bed.thickness > THICK and soil.kind not in FINE):
                soil = Soil("soft soil")
            depths = LENGTH.between(bed.top, bed.base)
            what = say("the log names no soil from {}, so it is taken as {}", depths, soil.kind)
            guessed[i] = replace(bed, soil=soil, doubts=(warning("soil_not_named", what),))
    return guessed


def _joined(upper: Bed, lower: Bed) -> Bed:
    """It takes the name and the grade of the thicker."""
    main = max(upper, lower, key=lambda x: x.thickness)
    doubts = tuple(dict.fromkeys((*upper.doubts, *lower.doubts)))
    return replace(main, top=upper.top, base=lower.base, doubts=doubts)


def _merged(beds: Sequence[Bed]) -> list[Bed]:
    def thinness(pair: tuple[Bed, Bed]) -> float:
        """Under 1 where they are to be joined."""
        upper, lower = pair
        if upper.soil.kind != lower.soil.kind:
            return np.inf
        return min(upper.thickness, lower.thickness) / _THIN[upper.soil.kind]

    layers = list(beds)
    while len(layers) > 1:
        by_pair = list(map(thinness, pairwise(layers)))
        i = int(np.argmin(by_pair))
        if by_pair[i] >= (1 if len(layers) <= _MOST_LAYERS else np.inf):
            break
        layers[i : i + 2] = [_joined(*layers[i : i + 2])]
    return layers


def _yield_profile(survey: Survey, hole: Borehole, bed: Bed) -> tuple[Floats, Floats]:
    """Depths and pc: by the oedometer, or with none by the cone, metre by metre."""
    points = [(x.specimen.depth or 0.0, x.values["pc"]) for x in for_pc(survey.tests_in(bed))]
    if not points and bed.soil.kind == "soft soil":
        depth, net = hole.net_resistance(bed)
        metres = np.floor(depth - bed.top)
        for metre in np.unique(metres).tolist():
            points.append((bed.top + metre + 0.5, float(pc_by_cone(median(net[metres == metre])))))
    depths, pcs = np.array(sorted(x for x in points if x[1] > 0)).reshape(-1, 2).T
    return depths, pcs


def _split(bed: Bed, depths: Floats, pcs: Floats) -> list[Bed]:
    """At the greatest change of pc, for as long as a part is thick and pc changes in it."""
    inside = bed.holds(depths)
    depths, logs = depths[inside], np.log(pcs[inside])
    changes = {}
    for i in range(1, len(depths)):
        face = round(float(depths[i - 1] + depths[i]) / 2, 2)
        is_between = depths[i - 1] < face <= depths[i]
        if is_between and bed.top + _LEAST_PART <= face <= bed.base - _LEAST_PART:
            step = abs(logs[:i].mean() - logs[i:].mean())
            changes[face] = step * np.sqrt(i * (len(depths) - i)), step
    if bed.thickness <= THICK or not changes:
        return [bed]
    face = max(changes, key=changes.__getitem__)
    if changes[face][1] < np.log(_PC_CHANGES):
        return [bed]
    halves = replace(bed, base=face), replace(bed, top=face)
    return [part for half in halves for part in _split(half, depths, np.exp(logs))]


def layers_of(survey: Survey, hole: Borehole) -> list[tuple[Bed, Bed]]:
    """Each layer, with the whole stratum that it may have been split from."""
    strata = _merged(_guessed(_down_to_rock(hole.beds)))
    if not hole.beds:
        raise InputError(
            f"the file has no strata for {hole.name or 'its tests'}; give their depths, as in "
            "--strata 0,3,8"
        )
    if not strata:
        raise InputError(
            f"{hole.name} is logged as rock from the surface", expected="a hole with soil"
        )
    return [
        (part, whole)
        for whole in strata
        for part in _split(whole, *_yield_profile(survey, hole, whole))
    ]


def layers_between(
    depths: Sequence[float], hole: Borehole, of_all: bool, units: Units = "si"
) -> list[Bed]:
    """The engineer's own layers. With `of_all` they take the tests of every hole."""
    bounds = [0.0, *depths] if depths[0] else list(depths)
    if len(bounds) < 2 or (np.diff(bounds) <= 0).any():
        raise InputError("the depths of the strata do not rise", expected="some such as 0,3,8")
    layers = []
    for top, base in pairwise(bounds):
        logged = hole.bed_at((top + base) / 2)
        soil = logged.soil if logged else Soil("unknown")
        soil = Soil("granular soil", "dense") if soil.kind == "rock" else soil
        name = written(LENGTH.between(top, base), units)
        layers.append(hole.checked(Bed(hole.name, top, base, name, soil)))
    return [replace(x, hole="") if of_all else x for x in _guessed(layers)]
