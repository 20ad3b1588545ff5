"""The outline of an embankment as built so far, and the shape of what is next placed on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import copysign

import numpy as np

from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage, cover, pressure, side_runs
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import Quoted, say

_SAME = 1e-4  # m, of a place or a level
_ASIDE = 3e-5  # m: where each side of a corner is sampled
Shape = dict[str, float]  # the height, width, x and slopes of an embankment's lift


@dataclass(frozen=True)
class Side:
    """From the `edge` of the top it falls at `slope` to a `ledge`, which ends at `brink`.

    The ledge is the ground if there is no berm. Places are measured outwards, so as x on the right.
    """

    edge: float
    slope: float
    ledge: float
    brink: float


def _lift(height: float, left: float, right: float, slopes: Sequence[float]) -> Shape:
    place = {"x": round((left + right) / 2, 9), "width": round(max(right - left, 0.0), 9)}
    return {"height": height, **place, "slope_left": slopes[0], "slope_right": slopes[1]}


class Bank:
    """The top is the highest, or that over `x`."""

    def __init__(self, stages: Sequence[Stage], x: float | None = None) -> None:
        self._lifts = [s for s in stages if s.shape == "embankment" and s.height and not s.depth]
        corners = [
            stage.x + outwards * ((stage.width or 0.0) / 2 + run)
            for stage in self._lifts
            for outwards, full in zip((-1, 1), side_runs(stage), strict=True)
            for run in (0.0, full)
        ]
        self._corners = np.unique(np.round(corners, 9))
        heights = self._heights(self._corners)
        if heights.max(initial=0.0) < _SAME:
            raise InputError("there is no embankment to build on", expected="one in an earlier row")
        self._summit = float(self._corners[heights.argmax()]) if x is None else x
        self.height = float(self._heights(np.array([self._summit]))[0])
        self.left, self.right = self._side(-1), self._side(1)
        if self.height < _SAME or min(self.left.slope, self.right.slope) < 0:
            raise InputError(f"x is {x:g}", "x", expected="a place on the top of the embankment")
        as_high = self._corners[heights > self.height - _SAME]
        if x is None and as_high.max() > self.right.edge + _SAME:
            raise InputError("x is missing, and two tops are equally high", "x", expected="one's x")

    def _heights(self, x: Floats) -> Floats:
        signed = [copysign(s.height or 0.0, pressure(s)) for s in self._lifts]
        covers = [[cover(stage, each, 0.0) for stage in self._lifts] for each in x.tolist()]
        return np.reshape(covers, (len(x), len(signed))) @ signed

    def _side(self, outwards: int) -> Side:
        corners = np.sort(outwards * self._corners)
        corners = np.append(outwards * self._summit, corners[corners > outwards * self._summit])
        places = np.column_stack([corners, corners + _ASIDE]).ravel()
        heights = self._heights(outwards * places)
        edge = int(np.argmax(np.abs(heights - self.height) > _SAME)) - 1
        if heights[edge + 1] > self.height:
            return Side(float(places[edge]), -1.0, 0.0, 0.0)
        # Each later corner, and how flat the face is down to it. A sheer face has one just beside.
        later = [i for i in range(edge + 1, len(places)) if heights[i] < self.height - _SAME]
        below = [i for i in later if i % 2 == 0 or heights[i - 1] - heights[i] > 100 * _SAME]
        start = float(corners[edge // 2])
        flatness = [(corners[i // 2] - start) / (self.height - heights[i]) for i in below]
        foot = [i for i, x in zip(below, flatness, strict=True) if abs(x - flatness[0]) < _SAME][-1]
        level = [i for i in range(foot, len(places)) if abs(heights[i] - heights[foot]) < _SAME]
        brink = np.inf if heights[foot] < _SAME else float(corners[level[-1] // 2])
        return Side(start, round(float(flatness[0]), 6), float(heights[foot]), brink)

    def carried_on(self, height: float, slopes: Sequence[float | None]) -> Shape:
        """A lift whose toes are the edges of the top; or if negative, a slice off the top."""
        sides = (self.left, self.right)
        own = [side.slope if x is None else x for x, side in zip(slopes, sides, strict=True)]
        rise = max(height, 0.0)
        left, right = -self.left.edge + own[0] * rise, self.right.edge - own[1] * rise
        if right < left - _SAME:
            most = (self.left.edge + self.right.edge) / sum(own)
            raise InputError(
                say(
                    "{:.3g}, but the slopes meet {:.3g} above the top below",
                    Quoted("height", LENGTH.of(height)),
                    LENGTH.of(most),
                ),
                "height",
                expected="no more, or a wider embankment",
            )
        return _lift(height, left, right, own)

    def room_beside(self, outwards: int) -> float:
        """How high a widening may rise."""
        return self.height - (self.right if outwards > 0 else self.left).ledge

    def widened(
        self, outwards: int, height: float, width: float | None, slope: float | None
    ) -> tuple[list[Shape], float]:
        """The lifts that weigh as fill leaning on one side does, and the x of its outer edge.

        Its thickness is a trapezoid's, unless it is narrower than the old face that it covers.
        """
        side = self.right if outwards > 0 else self.left
        old, new = side.slope, side.slope if slope is None else slope
        if not 0 < height <= self.room_beside(outwards) + _SAME:
            raise InputError(
                say("{:.3g}", Quoted("height", LENGTH.of(height))),
                "height",
                expected=say(
                    "above 0 and at most {:.3g}, which reaches the top of the embankment",
                    LENGTH.of(self.room_beside(outwards)),
                ),
            )
        foot = side.edge + old * (self.height - side.ledge)
        inner = foot - old * height
        outer = side.brink - new * height if width is None else inner + width
        toe = outer + new * height
        if not (inner < outer < np.inf and foot < toe <= side.brink + _SAME):
            raise InputError(
                f"width is {'missing' if width is None else width}",
                "width",
                expected="what the widening adds at its top, with its toe past the old one and on "
                "any lift below",
            )
        if outer >= foot:
            parts = [(height, foot, outer, (old, new))]
        elif new == old:
            parts = [((outer - inner) / old, outer, foot, (old, old))]
        else:
            first, second = (outer - inner) / old, (toe - foot) / new
            parts = [
                (first, outer, outer, (old, (foot - outer) / first)),
                (second, foot, foot, ((foot - outer) / second, new)),
            ]
        if outwards < 0:
            parts = [(tall, -far, -near, slopes[::-1]) for tall, near, far, slopes in parts]
        return [_lift(*part) for part in parts], outwards * outer
