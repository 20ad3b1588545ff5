"""Rows of fill whose size follows from the rows before: no width, a widening, or a level."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from xlcreep.model.bank import Bank, Shape
from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage

WIDENINGS = {"widening left": -1, "widening right": 1}
_SLOPES = ("slope", "slope_left", "slope_right")


class Placed(NamedTuple):
    """The stages that a row comes to, and the x at which its level is taken."""

    stages: list[Stage]
    x: float


# From the other stages, how a row is placed for any height, and its level: the height.
HeightFinder = Callable[[Sequence[Stage], Callable[[float], Placed], float], float]


def _carries_on(values: Mapping[str, Any]) -> bool:
    return values.get("shape") == "embankment" and "width" not in values


def follows_others(values: Mapping[str, Any]) -> bool:
    return "level" in values or values.get("shape") in WIDENINGS or _carries_on(values)


def _stage(values: Mapping[str, Any], shape: Shape) -> Stage:
    own = {name: x for name, x in values.items() if name not in _SLOPES}
    sized: dict[str, Any] = dict(shape)
    if shape["slope_left"] == shape["slope_right"]:
        sized["slope"] = sized.pop("slope_left")
        del sized["slope_right"]
    sized["shape"] = "embankment"
    return Stage(**own | sized)


def placed(values: Mapping[str, Any], earlier: Sequence[Stage]) -> Placed:
    """`values` are a row's, with any level already turned into a height."""
    outwards = WIDENINGS.get(values.get("shape", ""))
    if not (outwards or _carries_on(values)):
        stage = Stage(**values)
        return Placed([stage], stage.x)
    if not outwards and not any(stage.shape == "embankment" for stage in earlier):
        raise InputError("width is missing", "width", expected="it in an embankment's first lift")
    bank = Bank(earlier, values.get("x"))
    left, right = (values.get(name, values.get("slope")) for name in _SLOPES[1:])
    if not outwards:
        if "height" not in values:
            raise InputError("height is missing; an embankment's sides need it", "height")
        shape = bank.carried_on(values["height"], (left, right))
        return Placed([_stage(values, shape)], shape["x"])
    if values.get("load") or values.get("vacuum") or values.get("drawdown"):
        raise InputError("a widening is fill alone", "load", expected="only its height and gamma")
    height = values.get("height", bank.room_beside(outwards))
    slope = right if outwards > 0 else left
    shapes, edge = bank.widened(outwards, height, values.get("width"), slope)
    return Placed([_stage(values, shape) for shape in shapes], edge)
