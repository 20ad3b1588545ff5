"""The settlement trough across a section, and what follows from its shape."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from xlcreep.methods.settlement.batch import answered, settlement_of
from xlcreep.methods.settlement.section import SLOPE_LENGTH, close_points, fill_height
from xlcreep.methods.settlement.solvers import SOLVERS
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError, located, or_raise
from xlcreep.model.loading import COMPACT, side_runs
from xlcreep.model.memory import remembered
from xlcreep.model.site import Method, Site, treatments, vertical
from xlcreep.words.measures import LENGTH, MOVEMENT, PERCENT, VOLUME, per
from xlcreep.words.quantities import Heading

_T = TypeVar("_T")


def trough(site: Site, method: Method, solver: str, t: Floats, x: Floats) -> Floats:
    """Settlement (m) by time and x."""

    def settlements(sites: list[Site]) -> list[Floats | InputError]:
        asks = (settlement_of(own, t) for own in sites)
        return answered(asks, lambda own: SOLVERS[solver](own, method))

    return np.column_stack(across(site, x, settlements))


def sites_across(site: Site, x: Floats) -> list[Site]:
    """The site under each x. Points that are loaded alike share one."""
    return _sites_across(site, tuple(x.tolist()))


@remembered(256)
def _sites_across(site: Site, x: tuple[float, ...]) -> list[Site]:
    found, keys = {_key(site, site.x): site}, [_key(site, each) for each in x]
    for each, key in zip(x, keys, strict=True):
        if key not in found:
            with located(f"at x = {each:g}"):
                found[key] = replace(site, x=each)
    return [found[key] for key in keys]


def across(
    site: Site, x: Floats, find: Callable[[list[Site]], Sequence[_T | InputError]]
) -> list[_T]:
    """A result for each x. `find` is given all the sites that differ, at once."""
    sites = sites_across(site, x)
    distinct = {id(own): own for own in sites}
    found = dict(zip(distinct, find(list(distinct.values())), strict=True))
    results = []
    for each, own in zip(x.tolist(), sites, strict=True):
        with located(f"at x = {each:g}"):
            results.append(or_raise(found[id(own)]))
    return results


def _key(site: Site, x: float) -> tuple[object, ...]:
    """All that x changes: its treatments, and where it lies under each load."""
    seen: list[object] = [own.is_at(x) for own in treatments(site)]
    for stage in vertical(site).stages:
        if stage.shape != "wide":
            offset, (left, right) = round(x - stage.x, 9), side_runs(stage)
            seen.append(abs(offset) if left == right else offset)
    return tuple(seen)


@dataclass(frozen=True)
class TroughShape:
    """`differential` (m) and `volume` (m³ for each metre along) are under the load."""

    greatest: float
    differential: float
    slope: float
    slope_at: float
    volume: float

    def rows(self, site: Site | None = None) -> list[tuple[Heading, float | None]]:
        """A volume for each metre along means something only under a site's long fills."""
        long = site is None or not any(x.shape in COMPACT for x in site.stages)
        return [
            (MOVEMENT.heading("greatest settlement"), self.greatest),
            (MOVEMENT.heading("differential under the load"), self.differential),
            (PERCENT.heading("steepest slope"), 100 * self.slope),
            (LENGTH.heading("steepest at x"), self.slope_at),
            (per(VOLUME, LENGTH).heading("fill lost"), self.volume if long else None),
        ]


def slopes_along(x: Floats, settlement: Floats) -> tuple[Floats, Floats]:
    """Where each `SLOPE_LENGTH` starts, and its slope by time, from settlement by time and x."""
    length = min(SLOPE_LENGTH, x[-1] - x[0])
    # Between straight lines, the steepest length starts or ends on a point.
    starts = np.unique(np.clip([*x, *(x - length)], x[0], x[-1] - length))
    rises = np.diff(settlement) / np.diff(x)

    def at(places: Floats) -> Floats:
        before = np.minimum(np.searchsorted(x, places, "right") - 1, len(x) - 2)
        return settlement[:, before] + rises[:, before] * (places - x[before])

    return starts, (at(starts + length) - at(starts)) / length


def steepest_slope(x: Floats, settlement: Floats) -> tuple[float, float]:
    """The greatest fall over any `SLOPE_LENGTH`, as a share of it, and its steepest x.

    >>> steepest_slope(np.array([0, 4, 4.001, 9]), np.array([0.5, 0.5, 0.25, 0.25]))[0]
    0.125
    """
    starts, (slopes,) = slopes_along(x, settlement[None, :])
    start = starts[np.argmax(np.abs(slopes).round(9))]
    within = (x[1:] > start) & (x[:-1] < start + SLOPE_LENGTH)
    pieces = np.where(within, np.abs(np.diff(settlement) / np.diff(x)), -1.0)
    steepest = int(np.argmax(pieces.round(9)))
    return float(np.abs(slopes).max()), float(x[steepest : steepest + 2].mean())


def trough_shape(x: Floats, settlement: Floats, fill: Floats | None = None) -> TroughShape:
    """From settlements at rising x, joined by straight lines. `fill` is NaN off the load.

    >>> trough_shape(np.array([0.0, 2, 6]), np.array([0.25, 0.75, 0.25]))
    TroughShape(greatest=0.75, differential=0.5, slope=0.25, slope_at=1.0, volume=3.0)
    """
    if len(x) < 2 or (np.diff(x) <= 0).any():
        raise InputError(
            "x does not rise from each point to the next", expected="two or more, in order"
        )
    widths = np.diff(x)
    under = np.ones(len(widths), bool)
    if fill is not None and (fill >= 0).sum() > 1:
        under = (fill[1:] >= 0) & (fill[:-1] >= 0)
    ends = settlement[np.append(under, False) | np.append(False, under)]
    areas = widths * (settlement[1:] + settlement[:-1]) / 2
    return TroughShape(
        float(settlement.max()),
        float(np.ptp(ends)),
        *steepest_slope(x, settlement),
        float(areas[under].sum()),
    )


def trough_shapes(
    site: Site, method: Method, solver: str, period: tuple[float, float], ends: Floats
) -> tuple[TroughShape, TroughShape]:
    """In all at the end of a period, and over that period alone, from the first x to the last."""
    x = close_points(site, ends[0], ends[-1])
    at_start, at_end = trough(site, method, solver, np.array(period), x)
    fill = fill_height(site, x)
    return trough_shape(x, at_end, fill), trough_shape(x, at_end - at_start, fill)
