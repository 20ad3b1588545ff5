"""The critical slip on one section, day by day: the worst circle and block, and their bounds."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from xlcreep.methods.strength.capacity import Bound, ceilings, under_foundations
from xlcreep.methods.strength.sections import Extents, SlipSection
from xlcreep.methods.strength.slips.circles import Circle, circle_through
from xlcreep.methods.strength.slips.grid import Room
from xlcreep.methods.strength.slips.search import Search, Used
from xlcreep.methods.strength.slips.slices import Ends, Facing, cutting_of
from xlcreep.methods.strength.slips.trials import (
    BLOCK,
    DEPTH,
    ENTRY,
    EXIT,
    KINDS,
    SIZES,
    ends_of,
    shares_used,
)
from xlcreep.methods.strength.treated import feet_of
from xlcreep.model.arrays import Flags, Floats, Integers
from xlcreep.model.profile import layer_bounds
from xlcreep.model.site import treatments

SAFEST = 99.0  # stands for any greater factor, and for no load at all


@dataclass(frozen=True)
class Surface:
    """The worst slip of one `kind`. Its `trial` and `ends` are mirrored if its `way` is left.

    Its slices give `by_slices`. A `bound` may hold its factor lower than that.
    """

    kind: str
    by_slices: float = SAFEST
    way: int = 1
    trial: tuple[float, ...] = (0.0,) * SIZES
    ends: Ends = Ends(0.0, 0.0, 0.0, 0.0)  # noqa: RUF009
    bound: Bound | None = None

    @property
    def factor(self) -> float:
        return self.bound.factor if self.bound else self.by_slices

    @property
    def depth(self) -> float:
        return self.bound.depth if self.bound else self.trial[DEPTH]

    @property
    def extent(self) -> tuple[float, float]:
        """Along the section, from left to right."""
        first, last = sorted((self.way * self.ends.entry, self.way * self.ends.exit))
        return first, last

    @property
    def circle(self) -> Circle:
        """Of a circle. It is a point if nothing drives one."""
        if not self.trial[DEPTH]:
            return Circle(0.0, 0.0, 0.0)
        x, height, radius = map(float, circle_through(self.ends, self.trial[DEPTH]))
        return Circle(self.way * x, height, radius)


class ToSearch(NamedTuple):
    """A section that faces one way, where to look on it, and how a trial of each kind is judged."""

    facing: Facing
    room: Room
    used: Mapping[str, Used]


def _room(section: SlipSection, way: int) -> Room:
    fill = section.fill
    weight = sum((x.size for x in fill.pressures if x.is_traffic), section.weight)
    layers = section.site.profile.layers
    bases = np.union1d(layer_bounds(section.site.profile)[1:], feet_of(section.site))
    is_dug = any(own.removes() for own in treatments(section.site))
    along = way * fill.places[::way], fill.surface[:, ::way], weight[:, ::way]
    return Room(*along, bases, section.shallowest, layers[0].drained or is_dug)


def _judged(
    facing: Facing, kind: str, extents: Extents, fineness: int, trials: Floats, days: Integers
) -> Floats:
    """1/F, but 0 for a slip that is not the job's doing."""

    def takes_in(loads: Floats) -> Flags:
        first, last = loads[days].T
        return np.asarray(((trials[:, ENTRY] < last) & (first < trials[:, EXIT])).any(axis=0))

    is_own, used = takes_in(extents.built), np.zeros(len(days))
    if extents.cuts.size:
        is_own |= takes_in(extents.cuts) & takes_in(extents.weight)
    used[is_own] = shares_used(facing, kind, trials[is_own], days[is_own], cutting_of(fineness))
    return used


def to_search(section: SlipSection, way: int, fineness: int = 1) -> ToSearch:
    facing = section.facing(way)
    extents = Extents(*(np.sort(way * each) for each in section.extents))
    used = {kind: partial(_judged, facing, kind, extents, fineness) for kind in KINDS}
    return ToSearch(facing, _room(section, way), used)


def _worst(section: SlipSection, kinds: tuple[str, ...], fineness: int) -> list[list[Surface]]:
    """By kind and day."""
    found = [[Surface(kind)] * len(section.t) for kind in kinds]
    for way in section.ways:
        facing, room, used_by = to_search(section, way, fineness)
        for kind, by_day in zip(kinds, found, strict=True):
            used, trials = Search(room, kind, used_by[kind], fineness).worst()
            ends = ends_of(facing, kind == BLOCK, np.arange(len(used)), *trials[:, : DEPTH + 1].T)
            for day, own_ends in enumerate(np.transpose(ends).tolist()):
                if used[day] * by_day[day].factor > 1:
                    trial = tuple(trials[day].tolist())
                    by_day[day] = Surface(kind, 1 / float(used[day]), way, trial, Ends(*own_ends))
    return found


def _held_to(surface: Surface, bound: Bound | None) -> Surface:
    return replace(surface, bound=bound) if bound and bound.factor < surface.factor else surface


def critical_surfaces(
    section: SlipSection, kinds: tuple[str, ...] = KINDS, fineness: int = 1
) -> list[tuple[Surface, ...]]:
    """By day and kind. A sheet lifts no factor past its ceiling, and never lowers one."""
    found = _worst(section, kinds, fineness)
    if section.site.reinforcement:
        bounds = ceilings(section)
        found = [list(map(_held_to, by_day, bounds)) for by_day in found]
        if any(surface.bound for by_day in found for surface in by_day):
            bare = replace(section, site=replace(section.site, reinforcement=0.0))
            pairs = zip(found, _worst(bare, kinds, fineness), strict=True)
            found = [list(map(_with_or_without_a_sheet, *pair)) for pair in pairs]
    bounds = under_foundations(section)
    return list(zip(*(map(_held_to, by_day, bounds) for by_day in found), strict=True))


def _with_or_without_a_sheet(reinforced: Surface, bare: Surface) -> Surface:
    if reinforced.bound and bare.factor > reinforced.factor:
        return replace(reinforced, bound=reinforced.bound._replace(factor=bare.factor))
    return reinforced
