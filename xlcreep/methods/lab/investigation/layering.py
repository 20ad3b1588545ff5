"""From a hole's strata to the layers of a design: down to rock, with thin ones merged."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from xlcreep.methods.lab.investigation.beds import Bed, median
from xlcreep.methods.lab.investigation.borehole import Borehole
from xlcreep.methods.lab.investigation.measured import for_pc
from xlcreep.methods.lab.investigation.soils import FINE, GRADES, SOFTEST_FIRST, Kind, Soil
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import note, warning
from xlcreep.model.limits import check_limit
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import say, written
from xlcreep.words.units import Units

# m: a stratum under this joins a like neighbour. The less a soil settles, the more may be joined.
_THIN = {"soft soil": 1.0, "peat": 1.0, "stiff clay": 2.0, "granular soil": np.inf}
_MOST_LAYERS = 12  # past this, thicker strata are joined too
_MOST_STRATA = 1000  # more are a table of readings, and no log that merging could make sense of
THICK = 4.0  # m: over more than this, one pc seldom holds
_PC_CHANGES = 1.5  # times, from one part of a layer to the other: more than tests scatter
_LEAST_PART = 1.0  # m
_SEAM, _BEDROCK = 0.5, 3.0  # m: thinner clay is a seam in the rock, and thicker rock is no boulder
_FILM = 0.055  # m: a layer thinner than 0.05 would be queried as a slip of the unit
_SLIVER = 0.3  # m: unnamed ground that is thinner is a gap between two samples
_A_REAL_PART = 0.25  # of a layer: a weaker stratum that makes up so much gives it its grade
_DENSITIES = ("loose", "medium dense", "dense")
# It is not taken to drain, since a boulder or a raft of mudstone leads nowhere.
_AS_STIFF_AS_SOIL_IS = Soil("stiff clay", "very stiff")


def _down_to_rock(beds: Sequence[Bed]) -> list[Bed]:
    """Rock is not the bottom if soft ground lies under it, or if it is thin and any clay does."""
    last_kept, rock_above = -1, 0.0
    for i, bed in enumerate(beds):
        rock_above += bed.thickness if bed.soil.kind == "rock" else 0.0
        is_soft = bed.soil.kind == "peat" or (bed.soil.kind == "soft soil" and bed.soil.grade)
        is_clay_under_a_boulder = bed.soil.kind in FINE and rock_above < _BEDROCK
        if (is_soft or is_clay_under_a_boulder) and bed.thickness >= _SEAM:
            last_kept = i
    kept = []
    for i, bed in enumerate(beds):
        if bed.soil.kind == "rock" and i > last_kept:
            break
        if bed.soil.kind == "rock":
            what = "it is logged as rock, but soil lies under it, so it is taken as very stiff clay"
            bed = replace(bed, soil=_AS_STIFF_AS_SOIL_IS, origin="rock")
            bed = bed.doubted(warning("rock_over_soft_ground", what))
        kept.append(bed)
    return kept


def _guessed(beds: Sequence[Bed]) -> list[Bed]:
    """Ground that nobody named or sounded is soft soil. Beside peat, it may be peat."""
    guessed = list(beds)
    for i, bed in enumerate(beds):
        if bed.soil.kind != "unknown":
            continue
        above = [x for x in beds[:i] if x.soil.kind != "unknown"][-1:]
        below = [x for x in beds[i:] if x.soil.kind != "unknown"][:1]
        softest = min(above + below, key=lambda x: SOFTEST_FIRST.index(x.soil.kind), default=None)
        if softest and (bed.thickness < _SLIVER or _is_within_peat(above, below)):
            bed = replace(bed, soil=softest.soil)
        else:
            is_by_peat = softest is not None and "peat" in (softest.soil.kind, softest.may_be)
            may_be: Kind | None = "peat" if is_by_peat else None
            bed = replace(bed, soil=Soil("soft soil"), may_be=may_be, origin="assumed")
        said = f" ({bed.words[:100]!r})" if bed.words else ""
        what = say(
            "no log or cone names the soil from {}{}, so it is assumed to be {}",
            LENGTH.between(bed.top, bed.base),
            said,
            bed.soil.kind,
        )
        guessed[i] = bed.doubted(warning("soil_not_named", what))
    return guessed


def _is_within_peat(above: Sequence[Bed], below: Sequence[Bed]) -> bool:
    """Under peat, with peat or nothing known below."""
    return bool(above) and all(x.soil.kind == "peat" for x in (*above, *below))


def _weakness(bed: Bed) -> int:
    """The least is the weakest. A clay of no stated grade is soft, and a sand nearly loose."""
    if bed.soil.kind == "granular soil":
        return 2 * _DENSITIES.index(bed.soil.grade) if bed.soil.grade else 1
    return GRADES.index(bed.soil.grade or "soft")


def _joined(upper: Bed, lower: Bed) -> Bed:
    """It takes the name and the grade of the weaker, unless that is only a small part of it."""
    least = _A_REAL_PART * (upper.thickness + lower.thickness)
    parts = [x for x in (upper, lower) if x.thickness >= least]
    main = min(parts, key=lambda x: (_weakness(x), -x.thickness))
    may_be = min(filter(None, (x.may_be for x in parts)), key=SOFTEST_FIRST.index, default=None)
    joined = replace(main, top=upper.top, base=lower.base, may_be=may_be, doubts=())
    return joined.doubted(*upper.doubts, *lower.doubts)


def _without_films(beds: Sequence[Bed]) -> list[Bed]:
    """A bed too thin to be a layer joins the one above, or at the surface the one below."""
    kept: list[Bed] = []
    for bed in beds:
        if kept and min(bed.thickness, kept[-1].thickness) < _FILM:
            above = kept.pop()
            film, main = sorted((above, bed), key=lambda x: x.thickness)
            what = say("it takes in {:.2g} of {}", LENGTH.of(film.thickness), film.name)
            bed = replace(main, top=above.top, base=bed.base).doubted(note("thin_seams", what))
        kept.append(bed)
    return kept


def _merged(beds: Sequence[Bed]) -> list[Bed]:
    def thinness(pair: tuple[Bed, Bed]) -> float:
        """Under 1 where they are to be joined."""
        upper, lower = pair
        origins = {upper.origin, lower.origin}
        is_one_apart = len(origins) > 1 and origins != {"log", "cone"}
        if upper.soil.kind != lower.soil.kind or is_one_apart:
            return np.inf
        return min(upper.thickness, lower.thickness) / _THIN[upper.soil.kind]

    layers = list(beds)
    by_pair = list(map(thinness, pairwise(layers)))
    while by_pair:
        i = int(np.argmin(by_pair))
        if by_pair[i] >= (1 if len(layers) <= _MOST_LAYERS else np.inf):
            break
        layers[i : i + 2] = [_joined(*layers[i : i + 2])]
        by_pair[max(i - 1, 0) : i + 2] = map(thinness, pairwise(layers[max(i - 1, 0) : i + 2]))
    return layers


def _yield_profile(survey: Survey, hole: Borehole, bed: Bed) -> tuple[Floats, Floats]:
    """Depths and pc: by the oedometer, or with none by the cone, metre by metre."""
    points = [(x.specimen.depth or 0.0, x.values["pc"]) for x in for_pc(survey.tests_in(bed))]
    if not points and bed.soil.kind == "soft soil":
        depth, pc = hole.pc_by_cone(bed)
        metres = np.floor(depth - bed.top)
        for metre in np.unique(metres).tolist():
            points.append((bed.top + metre + 0.5, median(pc[metres == metre])))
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
    soil = _down_to_rock(hole.beds)
    if len(soil) > _MOST_STRATA:
        check_limit("layers", len(soil))
    strata = _merged(_without_films(_guessed(soil)))
    check_limit("layers", len(strata))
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
