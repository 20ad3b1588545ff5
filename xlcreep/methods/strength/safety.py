"""The factor of safety through the whole of construction, and where it is least."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from xlcreep.methods.numerics.search import DoesNotApply
from xlcreep.methods.strength.critical import Surface, critical_surfaces
from xlcreep.methods.strength.sections import (
    SlipSection,
    days_at_once,
    edged,
    raised,
    section_of,
    sections,
)
from xlcreep.methods.strength.slips.circles import Circle
from xlcreep.methods.strength.slips.trials import KINDS
from xlcreep.methods.strength.slips.working import SlipWorking, working_of
from xlcreep.methods.strength.undrained import is_estimated, lacking
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import corners, lift, outline
from xlcreep.model.memory import remembered
from xlcreep.model.profile import dug_depth, has_heads, layer_bounds, layers_left
from xlcreep.model.site import Site, every_load

_IN_A_RAMP = (0.5,)  # shares of the time from one corner of the loading to the next
_AT_REST = (0.03, 0.15, 0.5)
_AFTERWARDS = 3650.0  # days after the last change
_MOST_DAYS = 60  # past this many, only the corners are tried
_FEW_DAYS = 4  # always fit in one section
_UNBREAKABLE = 1e6  # kPa
# A top layer up to this thick is a crust. It cracks under a bank, so no more su is counted on.
_THICKEST_CRUST, CRUST_STRENGTH = 3.0, 50.0  # m and kPa
_GRAZED = 0.02  # of a slip's depth: it does not rest on a layer that it enters no further


@dataclass(frozen=True)
class Slip:
    """The worst circle and block of a day, on a section at `offset`: a y, or if `along_y` an x."""

    factor: float
    day: float
    surfaces: tuple[Surface, ...]
    offset: float
    along_y: bool
    measured_only: bool = False

    @property
    def critical(self) -> Surface:
        return min(self.surfaces, key=lambda surface: surface.factor)

    @property
    def circle(self) -> Circle:
        return self.surfaces[0].circle


def why_no_edge(site: Site) -> str:
    """For a job that has no load with one."""
    return "only what already stands has an edge" if raised(site) else "a wide load has no edge"


def check_applies(site: Site) -> None:
    if not edged(site):
        what = f"{why_no_edge(site)}, so nothing of the job drives a slip"
        raise DoesNotApply(what, expected="a load with a shape")


def days_to_check(site: Site, until: float = np.inf) -> Floats:
    """Every corner of the loading before `until`, and enough between to see the strength change."""
    stages = every_load(site)
    turns = np.append(corners(stages), corners(stages)[-1] + _AFTERWARDS)
    shares = outline(stages)[1][-2 * len(corners(stages)) :]
    ramps = [*(shares[2::2] != shares[1:-1:2]).any(axis=1), False]
    between = [
        first + (last - first) * share
        for (first, last), ramp in zip(pairwise(turns), ramps, strict=True)
        for share in (_IN_A_RAMP if ramp else _AT_REST)
    ]
    # Just before an instant load, the ground is at its strongest or its weakest under the last.
    before = [x.start - 1e-3 for x in stages if not x.ramp and x.start > 1e-3]
    days = np.unique([*turns, *between, *before])
    days = days if len(days) <= _MOST_DAYS else turns
    return days[(days >= edged(site)[0].start) & (days < until)]


def safe_from(site: Site) -> float:
    """A day from which the factor of safety cannot be at its least; infinite if none is known.

    One fill that is then only trimmed weighs less than it did, on ground that is no weaker.
    """
    if len(site.stages) != 2 or site.traffic or has_heads(site.profile):
        return np.inf
    fill, trim = site.stages
    same_shape = vars(fill) | {x: getattr(trim, x) for x in ("start", "ramp", "height")} == vars(
        trim
    )
    is_trimmed = 0 < -lift(trim) < lift(fill) and not (fill.vacuum or fill.drawdown)
    return (
        trim.start if same_shape and is_trimmed and trim.start > fill.start + fill.ramp else np.inf
    )


def has_crust(site: Site) -> bool:
    """Whether the top is a thin clay of unknown strength, on a clay that is known to be softer."""
    top, *others = site.profile.layers
    is_on_soft_clay = any(not x.drained and 0 < (x.su or 0.0) < CRUST_STRENGTH for x in others[:1])
    is_thin = top.thickness <= _THICKEST_CRUST
    return is_on_soft_clay and is_thin and not top.drained and is_estimated(top)


def _at_their_best(site: Site, measured_only: bool) -> dict[int, float]:
    """The layers whose strength is unknown, each with the most that it could be."""
    unknown = set(lacking(site.profile))
    if measured_only:
        layers = enumerate(site.profile.layers)
        unknown |= {i for i, layer in layers if is_estimated(layer) and not layer.drained}
    return {i: CRUST_STRENGTH if i == 0 and has_crust(site) else _UNBREAKABLE for i in unknown}


def _section(site: Site, t0: float, t: Floats, measured_only: bool, fineness: int) -> SlipSection:
    return section_of(site, t0, t, _at_their_best(site, measured_only), fineness)


def _slips(
    site: Site, t0: float, t: Floats, measured_only: bool, fineness: int, kinds: tuple[str, ...]
) -> Iterator[list[Slip]]:
    for own, along_y in sections(site):
        found: list[Slip] = []
        at_once = days_at_once(own, fineness) if len(t) > _FEW_DAYS else _FEW_DAYS
        for first in range(0, len(t), at_once):
            days = t[first : first + at_once]
            by_day = critical_surfaces(
                _section(own, t0, days, measured_only, fineness), kinds, fineness
            )
            for day, surfaces in zip(days.tolist(), by_day, strict=True):
                factor = min(surface.factor for surface in surfaces)
                found.append(Slip(factor, day, surfaces, own.y, along_y, measured_only))
        yield found


def slips(
    site: Site,
    t0: float,
    t: Floats,
    measured_only: bool = False,
    fineness: int = 1,
    kinds: tuple[str, ...] = KINDS,
) -> list[Slip]:
    """The critical slip on each day, of those that keep out of any layer with no strength.

    With `measured_only` they keep out of clay whose strength is only estimated, too. But every
    slip must cross a crust, so that is taken at its best.
    """
    check_applies(site)
    by_section = zip(*_slips(site, t0, t, measured_only, fineness, kinds), strict=True)
    return [min(on_a_day, key=lambda slip: slip.factor) for on_a_day in by_section]


def site_along(site: Site, slip: Slip) -> Site:
    """As it lies along the section of a slip."""
    found = sections(site)
    return next(own for own, along_y in found if (own.y, along_y) == (slip.offset, slip.along_y))


def section_at(site: Site, t0: float, slip: Slip) -> SlipSection:
    return _section(site_along(site, slip), t0, np.array([slip.day]), slip.measured_only, 1)


def worked_out(site: Site, t0: float, slip: Slip, surface: Surface) -> SlipWorking:
    """One of a slip's surfaces."""
    facing = section_at(site, t0, slip).facing(surface.way)
    return working_of(facing, surface.kind, np.array(surface.trial), surface.way)


def history(
    site: Site, t0: float, measured_only: bool = False, until: float = np.inf
) -> list[Slip]:
    return _history(site, t0, measured_only, until)


@remembered(16)
def _history(site: Site, t0: float, measured_only: bool, until: float) -> list[Slip]:
    check_applies(site)
    return slips(site, t0, days_to_check(site, until), measured_only)


def least(found: list[Slip]) -> Slip:
    """Of days that are alike within the search's own error, the first, with the least factor."""
    lowest = min(found, key=lambda slip: slip.factor)
    first = next(slip for slip in found if slip.factor < 1.002 * lowest.factor + 1e-9)
    return replace(first, factor=lowest.factor)


def resting_on_defaults(site: Site, slip: Slip) -> list[int]:
    """The layers on a slip whose strength is only estimated.

    A sand's friction is known well enough, unless there is nothing else.
    """
    tops = layer_bounds(site.profile)[:-1]
    cut = site.profile.layers[: int(np.searchsorted(tops, slip.critical.depth * (1 - _GRAZED)))]
    ends = [replace(site, x=x).profile for x in slip.critical.extent] if site.replacement else []
    left = layers_left(min(ends, key=dug_depth, default=site.profile))
    slow = [i for i in range(len(cut)) if not left[i].drained]
    return [i for i in slow or range(len(cut)) if is_estimated(cut[i])]
