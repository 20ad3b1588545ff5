"""Stages of loading: what each places, over what shape, and when."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlcreep.model import spreading
from xlcreep.model.arrays import Flags, Floats, Values
from xlcreep.model.errors import NOT_NEGATIVE, Bounds, InputError, check_choice, check_fields
from xlcreep.model.limits import COORDINATE, DAYS, check_limit
from xlcreep.model.memory import remembered

Timing = tuple[tuple[float, float], ...]  # the start and the ramp of each stage
# Each shape, and the sizes that it takes besides its place.
_SIZES = {
    "wide": (),
    "strip": ("width",),
    "embankment": ("width", "slope", "slope_left", "slope_right"),
    "rectangle": ("width", "length"),
    "circle": ("width",),
}
SHAPES = tuple(_SIZES)
COMPACT = ("rectangle", "circle")
_LOAD = Bounds(-1e6, 1e6, hint="kPa")
_HEIGHT = Bounds(-1e3, 1e3, hint="m")
_SPAN = Bounds(0, 1e7, hint="m")
_WEIGHT = Bounds(0, 100, open_low=True, hint="kN/m³")
_SLOPE = Bounds(0, 1e3, hint="horizontal to 1 vertical")


@dataclass(frozen=True, kw_only=True)
class Stage:
    """Increments that are placed evenly over `ramp` days from `start` (m, kPa, kN/m³).

    The pressure is `load`, or else that of a lift of fill, `height`·`gamma`. `width` is a lift's
    top or a circle's diameter, `x` and `y` its centre, and `depth` where it is founded. `drawdown`
    lowers the water table, or the head in `aquifer`: a drained layer's name, or "base".
    """

    start: float = 0.0
    ramp: float = 0.0
    load: float = 0.0
    vacuum: float = 0.0
    height: float | None = None
    gamma: float | None = None
    gamma_sat: float | None = None
    shape: str = "wide"
    width: float | None = None
    length: float | None = None
    slope: float | None = None
    slope_left: float | None = None
    slope_right: float | None = None
    x: float = 0.0
    y: float = 0.0
    depth: float = 0.0
    drawdown: float = 0.0
    aquifer: str = ""
    _origin: str = field(default="", compare=False, repr=False)

    def __post_init__(self) -> None:
        check_fields(self, DAYS, "start", "ramp")
        check_fields(self, _LOAD, "load", "vacuum")
        check_fields(self, _HEIGHT, "drawdown")
        check_fields(self, COORDINATE, "x", "y")
        check_fields(self, NOT_NEGATIVE, "depth")
        check_fields(self, _HEIGHT, "height", optional=True)
        check_fields(self, _WEIGHT, "gamma", "gamma_sat", optional=True)
        if lift(self):
            check_fields(self, _WEIGHT, "gamma")
        if self.aquifer and not self.drawdown:
            raise InputError("drawdown is missing; expected the fall of head in m", "drawdown")
        self._check_shape()

    def _check_shape(self) -> None:
        check_choice("shape", self.shape, SHAPES)
        for name in ("width", "length", "slope", "slope_left", "slope_right"):
            if getattr(self, name) and name not in _SIZES[self.shape]:
                takers = " or ".join(shape for shape, sizes in _SIZES.items() if name in sizes)
                raise InputError(
                    f"{name} is {getattr(self, name)}, which the shape {self.shape} would not use; "
                    f"expected it blank, or the shape {takers}",
                    name,
                )
        if self.shape == "wide":
            return
        if (self.vacuum or self.drawdown) and not (self.load or self.height):
            raise InputError(
                f"shape is {self.shape}, but a vacuum or a drawdown has no shape; expected it "
                "blank. drain_from and drain_to limit the drains",
                "shape",
            )
        if self.shape != "embankment":
            check_fields(self, Bounds(0, _SPAN.high, open_low=True, hint="m"), *_SIZES[self.shape])
            return
        check_fields(self, _SPAN, "width")
        sides = ("slope_left", "slope_right")
        check_fields(self, _SLOPE, "slope", *sides, optional=True)
        missing = [name for name in sides if getattr(self, name) is None]
        if self.slope is None and missing:
            check_fields(self, _SLOPE, "slope" if len(missing) == 2 else missing[0])
        if self.height is None:
            raise InputError("height is missing; an embankment's sides need it", "height")
        if self.height and not (self.width or any(side_runs(self))):
            raise InputError("width is 0 and the sides are vertical; expected a width", "width")


def lift(stage: Stage) -> float:
    """The height of fill that a stage places: none where its `load` is given."""
    return 0.0 if stage.load else stage.height or 0.0


def pressure(stage: Stage) -> float:
    """The stage's load, or its fill's weight in the dry (kPa)."""
    return stage.load or lift(stage) * (stage.gamma or 0.0)


def unloads(stage: Stage) -> bool:
    """Whether it takes off a load, releases a vacuum or lets the water rise."""
    return min(pressure(stage), stage.vacuum, stage.drawdown) < 0


def is_plain(stage: Stage) -> bool:
    """Whether it is only a wide load in kPa on the surface, or a vacuum."""
    return stage.shape == "wide" and not (lift(stage) or stage.depth or stage.drawdown)


def side_runs(stage: Stage) -> tuple[float, float]:
    """How far an embankment's left and right toes lie beyond its top."""
    left, right = (stage.slope if s is None else s for s in (stage.slope_left, stage.slope_right))
    height = abs(stage.height or 0.0)
    return (left or 0.0) * height, (right or 0.0) * height


def influence(stage: Stage, x: float, y: float, z: Floats, distribution: str) -> Floats:
    """The share of a stage's pressure under the point (x, y), at z below where it is founded."""
    x, y, width = x - stage.x, y - stage.y, stage.width or 0.0
    if stage.shape == "wide":
        return np.ones_like(z)
    if stage.shape == "circle":
        return spreading.circle(math.hypot(x, y), z, width, distribution)
    if stage.shape == "rectangle":
        return spreading.rectangle(x, y, z, width, stage.length or 0.0, distribution)
    return spreading.embankment(x, z, width, *side_runs(stage), distribution)


def cover(stage: Stage, x: float, y: float) -> float:
    """The share of a stage's full height or pressure that stands on a point."""
    x, y, half = x - stage.x, y - stage.y, (stage.width or 0.0) / 2
    if stage.shape == "circle":
        x = math.hypot(x, y)
    beyond, run = abs(x) - half, side_runs(stage)[1 if x > 0 else 0]
    if stage.shape == "rectangle":
        beyond = max(beyond, abs(y) - (stage.length or 0.0) / 2)
    if stage.shape == "wide" or beyond <= 1e-6:
        return 1.0
    return max(0.0, 1 - beyond / run) if run else 0.0


def stage_from(origin: str, **values: Any) -> Stage:
    """A stage that messages will name by where it was read."""
    return Stage(**values, _origin=origin)


def as_plain(stage: Stage, load: float, vacuum: float) -> Stage:
    """A stage of the same name and timing, with only this load and vacuum."""
    return stage_from(stage._origin, start=stage.start, ramp=stage.ramp, load=load, vacuum=vacuum)


def stage_label(stage: Stage) -> str:
    """How a message names a stage."""
    return f"{stage._origin or 'the stage'} (day {stage.start:g})"


def placed(elapsed: Floats, ramp: Values) -> Floats:
    """The share of a stage that is on the ground, `elapsed` days after its start."""
    return np.where(elapsed >= ramp, 1.0, np.maximum(elapsed, 0) / np.where(ramp > 0, ramp, 1.0))


def shares_placed(stages: Sequence[Stage], t: Floats, before: bool = False) -> Floats:
    """By time and stage; with `before`, just ahead of any instant stage."""
    return _shares(tuple((stage.start, stage.ramp) for stage in stages), t, before)


def _shares(timing: Timing, t: Floats, before: bool | Flags) -> Floats:
    start, ramp = np.array(timing, dtype=float).reshape(-1, 2).T
    elapsed = t[:, None] - start
    return np.where(before & (elapsed <= 0), 0.0, placed(elapsed, ramp))


def corners(stages: Sequence[Stage]) -> Floats:
    """Day 0 and every time at which the loading jumps or changes its slope."""
    return outline(stages)[0][::2]


def outline(stages: Sequence[Stage]) -> tuple[Floats, Floats]:
    """Time and the stages' shares on both sides of every corner: the history as a polyline."""
    return _outline(tuple((stage.start, stage.ramp) for stage in stages))


@remembered(16)
def _outline(timing: Timing) -> tuple[Floats, Floats]:
    days = sorted({0.0, *(start for start, _ in timing), *(sum(each) for each in timing)})
    t = np.array(days, dtype=float).repeat(2)
    shares = _shares(timing, t, np.arange(len(t))[:, None] % 2 == 0)
    t.flags.writeable = shares.flags.writeable = False  # they are shared
    return t, shares


def as_times(t: ArrayLike) -> Floats:
    """Checked times as a flat array of days."""
    times = np.asarray(t, dtype=float).ravel()
    check_limit("times", times.size)
    if times.size:
        DAYS.check("t", times.min())
        DAYS.check("t", times.max())
    return times
