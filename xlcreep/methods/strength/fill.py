"""What stands on a section on each day: fill in courses, loads with no height, and any cut."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from xlcreep.methods.settlement.section import edges_of
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import (
    COMPACT,
    EXISTING,
    FILL_PHI,
    TRAFFIC,
    Stage,
    cover,
    lift,
    pressure,
    shares_placed,
    side_runs,
)
from xlcreep.model.site import Site, every_load

# kN/m³. An embankment that is typed by its load is taken as fill within these weights.
_LIGHTEST, _HEAVIEST = 16.0, 22.0
_PLACES, _BESIDE = 4, 6e-5  # decimals of an edge; and m from it, where each side is sampled
_FAR = 1e3  # times the width of the loads: no slip reaches so far
_NOTHING = 1e-6  # m or kPa
_AT_ITS_TOE = 1e-4  # of an old bank's height: a new sheet runs up to there


class FillMaterial(NamedTuple):
    gamma: float
    weight_lost: float  # under water: γ − γsat + γw
    cohesion: float
    phi: float

    @property
    def friction(self) -> float:
        return math.tan(math.radians(self.phi))

    @property
    def cracks_under(self) -> float:
        """2c/√Ka: with less than this above it (kPa), it would be in tension."""
        return 2 * self.cohesion * math.tan(math.radians(45 + self.phi / 2))


class Pressure(NamedTuple):
    """`size` is by day and place (kPa), and bears on whatever lies under `level`.

    One that stands for the shape of a compact load has that load's `extent` along the section.
    """

    size: Floats
    level: float = math.inf
    is_traffic: bool = False
    extent: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True)
class Fill:
    """Arrays are by day and place, and straight between the places.

    `tops` are the levels of the courses, from the bottom up. `floor` is that of any cut. A sheet
    lies wherever `is_on_a_sheet`.
    """

    places: Floats
    materials: list[FillMaterial]
    tops: list[Floats]
    pressures: list[Pressure]
    floor: Floats
    is_on_a_sheet: Floats

    @property
    def surface(self) -> Floats:
        return self.tops[-1] + self.floor if self.tops else self.floor

    def courses(self) -> Iterator[tuple[FillMaterial, Floats, Floats]]:
        """Each with its foot and its top."""
        feet = [np.zeros_like(self.floor), *self.tops]
        return zip(self.materials, feet, self.tops, strict=False)

    def weight(self, flood: float) -> Floats:
        """On the ground (kPa), with water standing to this level, and without traffic."""
        total = np.zeros_like(self.floor)
        for material, foot, top in self.courses():
            afloat = np.maximum(np.minimum(top, flood) - foot, 0.0)
            total += material.gamma * (top - foot) - material.weight_lost * afloat
        lasting = (x for x in self.pressures if not x.is_traffic and x.extent[0] == x.extent[1])
        return sum((x.size for x in lasting), total)

    def lightened(self, lost: Floats) -> "Fill":
        """With the ground relieved of so much by place (kPa), but not of more than it carries."""
        relief = Pressure(-np.clip(self.weight(math.inf), 0.0, lost), level=0.0)
        return replace(self, pressures=[*self.pressures, relief])

    def crack(self, typed: float | None) -> Floats:
        """The level of its foot. It stays within the fill."""
        if typed is not None:
            return np.maximum(self.surface - typed, self.floor)
        foot_of_crack, above = self.surface, np.zeros_like(self.floor)
        for material, foot, top in reversed(list(self.courses())):
            cracked = np.minimum((material.cracks_under - above) / material.gamma, top - foot)
            foot_of_crack = np.where(cracked > 0, top - cracked, foot_of_crack)
            above = above + material.gamma * (top - foot)
        return foot_of_crack


def shape_factor(stage: Stage) -> float:
    """1 + 0.2·B/L, by which a rectangle or a circle is safer than a strip (Skempton 1951).

    >>> shape_factor(Stage(load=1, shape="rectangle", width=2, length=4))
    1.1
    """
    if stage.shape not in COMPACT:
        return 1.0
    sides = stage.width or 1.0, stage.length or stage.width or 1.0
    return 1 + 0.2 * min(sides) / max(sides)


def as_fill(stage: Stage) -> tuple[float, float]:
    """The height and the unit weight of the fill in a stage. The rest of it is a pressure."""
    if stage.depth:
        return 0.0, 0.0
    if lift(stage):
        return lift(stage), stage.gamma or 0.0
    if stage.shape != "embankment" or stage.load <= 0 or not stage.height:
        return 0.0, 0.0
    height = min(abs(stage.height), stage.load / _LIGHTEST)
    return height, min(stage.load / height, _HEAVIEST)


def material_of(stage: Stage, gamma_w: float) -> FillMaterial:
    """A typed load is what bears on the ground, so it loses nothing more under water."""
    gamma = as_fill(stage)[1]
    lost = gamma - (stage.gamma_sat or gamma) + gamma_w if lift(stage) else 0.0
    return FillMaterial(gamma, lost, stage.cohesion, FILL_PHI if stage.phi is None else stage.phi)


def _places(site: Site, stages: Sequence[Stage], shares: Floats, also: Floats) -> Floats:
    """Both sides of each edge, and the edges of lifts that are partly placed."""
    edges, kinks = [], []
    for stage, by_day in zip(stages, shares.T.tolist(), strict=True):
        if stage.shape == "wide":
            continue
        toe, *_, far_toe = own = edges_of(stage, site.y)
        edges += own
        left, right = side_runs(stage)
        for share in {x if pressure(stage) > 0 else 1 - x for x in by_day if 0 < x < 1}:
            kinks += [toe + share * left, far_toe - share * right] if left or right else []
    corners = np.unique(np.round(edges, _PLACES))
    far = _FAR * (corners[-1] - corners[0] + 1)
    others = np.setdiff1d(np.round([*kinks, *also], _PLACES), corners)
    ends = [corners[0] - far, corners[-1] + far]
    return np.unique(np.concatenate([corners - _BESIDE, corners + _BESIDE, others, ends]))


def _in_place(stage: Stage, share: Floats, covers: Floats) -> Floats:
    """The share of a stage on each place, by day. Fill goes on, and comes off, in level layers."""
    if stage.shape != "embankment":
        return share[:, None] * covers
    if pressure(stage) > 0:
        return np.minimum(covers, share[:, None])
    return np.maximum(covers - (1 - share[:, None]), 0.0)


def _take_off(courses: list[Floats], per_metre: Sequence[float], amount: Floats) -> Floats:
    """From the top down. It gives what is left to take when no fill is."""
    for k in reversed(range(len(courses))):
        taken = np.minimum(courses[k], amount / per_metre[k])
        courses[k], amount = courses[k] - taken, amount - taken * per_metre[k]
    return np.where(amount > _NOTHING, amount, 0.0)


def _for_their_shapes(site: Site, weights: dict[Stage, Floats]) -> Iterator[Pressure]:
    """What each compact load is relieved of, where a slip is as large as it is."""

    def footprint(stage: Stage) -> tuple[float, ...]:
        return *edges_of(stage, site.y), shape_factor(stage), stage.depth

    compact = sorted((x for x in weights if x.shape in COMPACT), key=footprint)
    for (first, *_, last, factor, depth), alike in groupby(compact, footprint):
        net = np.maximum(np.sum([weights[x] for x in alike], axis=0), 0.0)
        yield Pressure(net / factor - net, -depth, extent=(first, last))


class _Heap:
    """The stages, added one by one. Arrays are by day and place, in m or kPa."""

    def __init__(self, site: Site, nothing: Floats) -> None:
        self._site, self._nothing = site, nothing
        self._materials, self._courses = list[FillMaterial](), list[Floats]()
        self._on_top = self._wide = self._traffic = nothing  # loads with no height
        self._founded: dict[float, Floats] = {}  # by depth
        self._old = self._new = nothing  # how much of any bank's lifts is there
        self._weights: dict[Stage, Floats] = {}

    def add(self, stage: Stage, there: Floats) -> None:
        """`there` is the share of it that is in place."""
        if stage.role == TRAFFIC:
            self._traffic = self._traffic + pressure(stage) * there
            return
        profile, (height, gamma) = self._site.profile, as_fill(stage)
        rest = (pressure(stage) - height * gamma) * there
        if height > 0:
            self._add_fill(stage, height, there)
        elif height < 0:  # what was typed as a load may come off by height
            rest = -gamma * _take_off(self._courses, [1.0] * len(self._courses), -height * there)
        if stage.depth:
            self._founded[stage.depth] = self._founded.get(stage.depth, 0.0) + rest
        elif stage.shape == "wide":
            self._wide = self._wide + rest
        else:
            self._on_top = self._on_top + rest
        afloat = profile.gamma_w * min(max(-profile.water_table, 0.0), abs(height))
        self._weights[stage] = self._weights.get(stage, 0.0) + (pressure(stage) - afloat) * there

    def _add_fill(self, stage: Stage, height: float, there: Floats) -> None:
        material = material_of(stage, self._site.profile.gamma_w)
        if self._materials[-1:] != [material]:
            self._materials.append(material)
            self._courses.append(self._nothing)
        self._courses[-1] = self._courses[-1] + height * there
        if stage.shape != "wide" and stage.role == EXISTING:
            self._old = self._old + there
        elif stage.shape != "wide":
            self._new = self._new + there

    def _depth_of_cuts(self, dug: Floats, overburden: tuple[Floats, Floats]) -> Floats:
        """Where so much weight is dug out: as deep as it takes, or as a cut is typed."""
        deep = np.interp(dug, overburden[1], overburden[0])
        for depth, size in self._founded.items():
            heaviest = max(-pressure(stage) for stage in self._weights if stage.depth == depth)
            if heaviest > 0:
                deep = np.maximum(deep, depth * np.minimum(np.minimum(-size, dug) / heaviest, 1.0))
        return deep

    def finished(self, places: Floats, overburden: tuple[Floats, Floats]) -> Fill:
        """What is taken off comes from the other loads, then from the fill, and then is dug."""
        taken = (np.minimum(size, 0.0) for size in (self._wide, *self._founded.values()))
        on_top, wide = sum(taken, self._on_top), np.maximum(self._wide, 0.0)
        courses, short = list(self._courses), np.maximum(-on_top - wide, 0.0)
        dug = _take_off(courses, [material.gamma for material in self._materials], short)
        pressures = [
            Pressure(on_top + short - dug),
            Pressure(wide, level=0.0),
            Pressure(np.maximum(self._traffic, 0.0), is_traffic=True),
            *(Pressure(np.maximum(size, 0.0), -depth) for depth, size in self._founded.items()),
            *_for_their_shapes(self._site, self._weights),
        ]
        return Fill(
            places=places,
            materials=self._materials,
            tops=list(np.cumsum(courses, axis=0)) if courses else [],
            pressures=[x for x in pressures if np.abs(x.size).max() > _NOTHING],
            floor=-self._depth_of_cuts(dug, overburden),
            is_on_a_sheet=1.0 * ((self._new > 0) & (self._old < _AT_ITS_TOE)),
        )


def fill_on(site: Site, t: Floats, overburden: tuple[Floats, Floats], also: Floats) -> Fill:
    """`overburden` is some depths with the ground's weight above each. It has places `also`."""
    stages = [stage for stage in every_load(site) if pressure(stage)]
    shares = shares_placed(stages, t)
    places = _places(site, stages, shares, also)
    heap = _Heap(site, np.zeros((len(t), len(places))))
    for stage, share in zip(stages, shares.T, strict=True):
        covers = np.array([cover(stage, x, site.y) for x in places.tolist()])
        heap.add(stage, _in_place(stage, share, covers))
    return heap.finished(places, overburden)
