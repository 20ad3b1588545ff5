"""cv and creep from the readings of one load step, by root time and by log time."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from xlcreep.methods.numerics.fitting import Line, fit_line, need_points
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError

_T90, _T50, _TAYLOR = 0.848, 0.197, 1.15
_STRAIGHT_UNTIL = 0.55  # U up to which settlement goes as √t
_TAIL_FROM = 3  # times t90, when under 0.2% of the consolidation is left


@dataclass(frozen=True)
class RootTime:
    """Taylor's construction. `line` is the early settlement against √t."""

    line: Line
    t90: float
    cv: float

    @property
    def primary(self) -> float:
        return self.line.slope * self.t90**0.5 / _TAYLOR / 0.9


@dataclass(frozen=True)
class LogTime:
    """Casagrande's construction. `tail` is the late settlement against log t."""

    tail: Line
    t50: float
    t100: float
    cv: float


def _crossing(x: Floats, gap: Floats) -> float | None:
    """Where a gap last turns from above zero to below it."""
    turns = np.flatnonzero((gap[:-1] > 0) & (gap[1:] <= 0))
    return float(np.interp(0, -gap[turns[-1] :][:2], x[turns[-1] :][:2])) if len(turns) else None


def root_time(t: Floats, s: Floats, path: float) -> RootTime:
    """The early line is refitted until it holds just the readings under 55% consolidation."""
    need_points(len(t), 6, "readings after time 0")
    root, straight = np.sqrt(t), s[0] + 0.4 * (s[-1] - s[0])
    along = np.linspace(root[0], root[-1], 4000)
    smooth = PchipInterpolator(np.log(root), s)(np.log(along))
    for _ in range(8):
        early = max(int(np.argmax(s > straight)), 2)
        line = fit_line(root[:early], s[:early], "the time")
        root90 = _crossing(along, smooth - line.intercept - line.slope / _TAYLOR * along)
        if root90 is None or line.slope <= 0:
            raise InputError("the readings end before 90% consolidation")
        found = RootTime(line, root90**2, _T90 * path**2 / root90**2)
        straight = line.intercept + _STRAIGHT_UNTIL * found.primary
    if s[1] > line.intercept + 0.65 * found.primary:
        raise InputError("most of the consolidation was over by the second reading")
    return found


def log_time(t: Floats, s: Floats, path: float, taylor: RootTime) -> LogTime:
    """The zero is that of the root-time line, as the construction on t and 4t gives it."""
    x, late = np.log10(t), t >= _TAIL_FROM * taylor.t90
    if late.sum() < 2 or np.ptp(x[late]) < 0.2:
        raise InputError("the readings end before the creep line is clear")
    tail, curve = fit_line(x[late], s[late], "the time"), PchipInterpolator(x, s)
    # Terzaghi's curve is steepest at Tv = 0.4, and nearly straight from 0.3 to 0.55.
    steepest = np.log10(taylor.t90 / _T90 * np.array([0.3, 0.55]))
    tangent = fit_line(steepest, curve(steepest), "the time")
    if tangent.slope < 1.2 * tail.slope:
        raise InputError("the curve against log time has no end of primary consolidation")
    x100 = (tail.intercept - tangent.intercept) / (tangent.slope - tail.slope)
    half, along = (
        (taylor.line.intercept + tail.intercept + tail.slope * x100) / 2,
        np.linspace(x[0], x[-1], 2000),
    )
    x50 = _crossing(along, half - curve(along))
    if x50 is None:
        raise InputError("half of the consolidation was over by the first reading")
    return LogTime(tail, 10**x50, 10**x100, _T50 * path**2 / 10**x50)
