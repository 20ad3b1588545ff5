"""Stages of loading, and the load that they add up to in time."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlcreep.model.arrays import Floats, Values
from xlcreep.model.errors import Bounds, check_fields
from xlcreep.model.limits import DAYS, check_limit

_LOAD = Bounds(-1e6, 1e6, hint="kPa")


@dataclass(frozen=True, kw_only=True)
class Stage:
    """An increment of load and of suction (kPa), placed evenly over `ramp` days from `start`."""

    start: float = 0.0
    ramp: float = 0.0
    load: float = 0.0
    vacuum: float = 0.0
    _origin: str = field(default="", compare=False, repr=False)

    def __post_init__(self) -> None:
        check_fields(self, DAYS, "start", "ramp")
        check_fields(self, _LOAD, "load", "vacuum")


def stage_from(origin: str, **values: Any) -> Stage:
    """A stage that messages will name by where it was read."""
    return Stage(**values, _origin=origin)


def stage_label(stage: Stage) -> str:
    """How a message names a stage."""
    return f"{stage._origin or 'the stage'} (day {stage.start:g})"


def placed(elapsed: Floats, ramp: Values) -> Floats:
    """The share of a stage that is on the ground, `elapsed` days after its start."""
    return np.where(elapsed >= ramp, 1.0, np.maximum(elapsed, 0) / np.where(ramp > 0, ramp, 1.0))


def load_history(stages: Sequence[Stage], t: Floats, before: bool = False) -> tuple[Floats, Floats]:
    """Total load and vacuum at each time; with `before`, just ahead of any instant stage."""
    load, vacuum = np.zeros_like(t), np.zeros_like(t)
    for stage in stages:
        share = placed(t - stage.start, stage.ramp)
        if before:
            share = np.where(t > stage.start, share, 0.0)
        load = load + stage.load * share
        vacuum = vacuum + stage.vacuum * share
    return load, vacuum


def corners(stages: Sequence[Stage]) -> Floats:
    """Day 0 and every time at which the loading jumps or changes its slope."""
    return np.unique([0.0, *(s.start for s in stages), *(s.start + s.ramp for s in stages)])


def outline(stages: Sequence[Stage]) -> tuple[Floats, Floats, Floats]:
    """Time, load and vacuum on both sides of every corner: the whole history as a polyline."""
    t = corners(stages)
    load, vacuum = np.stack([load_history(stages, t, True), load_history(stages, t)], axis=-1)
    return np.repeat(t, 2), load.ravel(), vacuum.ravel()


def as_times(t: ArrayLike) -> Floats:
    """Checked times as a flat array of days."""
    times = np.asarray(t, dtype=float).ravel()
    check_limit("times", times.size)
    if times.size:
        DAYS.check("t", times.min())
        DAYS.check("t", times.max())
    return times
