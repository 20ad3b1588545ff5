"""One stretch of fill on a route: its stages, its thickness, and its quantities.

Filling starts on day 0 and rises at the scheme's rate. When the wait ends its top stands the
surcharge above the finished level. It is then trimmed to that level, and service starts.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from xlcreep.methods.design.service import Service
from xlcreep.methods.settlement.levels import Aim, heights_for
from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage
from xlcreep.model.scheme import Scheme
from xlcreep.model.site import Site
from xlcreep.model.treatments.drains import Drains

_THINNEST = 1e-3  # m: a road at grade still has a stage


class Quantities(NamedTuple):
    """For each metre along, or each m² of a wide fill: m³, and m of drain.

    `fill` is what stays, and `lost` the part of it that makes up for the settlement.
    """

    fill: float
    lost: float
    surcharge: float
    drains: float


@dataclass(frozen=True)
class Earthwork:
    """`ground` is the site before any load. The finished level is `height` above it.

    `drains` gives all but their spacing and their depth, which are the scheme's.
    """

    ground: Site
    height: float
    scheme: Scheme
    drains: Drains
    t0: float

    def treated(self, spacing: float | None, surcharge: float) -> "Earthwork":
        return replace(
            self, scheme=replace(self.scheme, drain_spacing=spacing, surcharge=surcharge)
        )

    @property
    def tallest_surcharge(self) -> float:
        """At which its slopes, which carry on up the embankment's, meet."""
        width, slope = self.scheme.width, self.scheme.slope
        return width / (2 * slope) if width and slope else math.inf

    @property
    def drains_whole_top(self) -> bool:
        """Whether the drains, if it has any, lie under all of the finished top."""
        edge = (self.scheme.width or 0.0) / 2
        return self.drains.is_at(-edge) and self.drains.is_at(edge)

    def opening(self, thickness: float) -> float:
        return round(self.filling(thickness) + self.scheme.wait, 6)

    def filling(self, thickness: float) -> float:
        """How many days it takes."""
        return round(thickness / self.scheme.rate, 6)

    def _base_width(self, thickness: float) -> float:
        scheme = self.scheme
        return (scheme.width or 0.0) + 2 * (scheme.slope or 0.0) * (thickness - scheme.surcharge)

    def _lift(self, start: float, ramp: float, height: float) -> Stage:
        scheme, shape = self.scheme, dict[str, Any]()
        if scheme.width:
            top = max(round(self._base_width(0.0), 9), 0.0)
            shape = {"shape": "embankment", "width": top, "slope": scheme.slope}

        return Stage(
            start=start,
            ramp=ramp,
            height=height,
            gamma=scheme.gamma,
            gamma_sat=scheme.gamma_sat,
            phi=scheme.phi,
            cohesion=scheme.cohesion,
            **shape,
        )

    def _drains(self, thickness: float) -> Drains | None:
        """From toe to toe, unless the options say where."""
        scheme, drains = self.scheme, self.drains
        if not scheme.drain_spacing:
            return None
        drains = replace(drains, spacing=scheme.drain_spacing, depth=scheme.drain_depth)
        if scheme.width and drains.x_from is None and drains.x_to is None:
            toe = round(max(self._base_width(thickness), scheme.width) / 2, 6)
            drains = replace(drains, x_from=-toe, x_to=toe)
        return drains

    def filled(self, thickness: float) -> tuple[Site, float]:
        """The site until the trimming, and the day of that."""
        fill = self._lift(0.0, self.filling(thickness), thickness)
        site = replace(self.ground, stages=[fill], drains=self._drains(thickness))
        return site, self.opening(thickness)

    def service(self, thickness: float) -> Service:
        site, opening = self.filled(thickness)
        if trimmed := min(self.scheme.surcharge, thickness):
            trimming = self._lift(opening, 0.0, -trimmed)
            site = replace(site, stages=[*site.stages, trimming])
        return Service(site, opening, opening + self.scheme.service)

    def settled(self, thickness: float) -> float:
        """By the trimming, at the centre."""
        return thickness - self.height - self.scheme.surcharge

    def quantities(self, thickness: float) -> Quantities:
        scheme, drains = self.scheme, self._drains(thickness)

        def under_the_top(depth: float) -> float:
            return depth * (scheme.width + (scheme.slope or 0.0) * depth) if scheme.width else depth

        fill = under_the_top(thickness - scheme.surcharge)
        length = 0.0
        if drains:
            toe = self._base_width(thickness) / 2
            first = -toe if drains.x_from is None else drains.x_from
            last = toe if drains.x_to is None else drains.x_to
            across = max(last - first, 0.0) if scheme.width else 1.0
            length = drains.amounts(self.ground.profile, across)[0].size
        surcharge = -under_the_top(-scheme.surcharge) + 0.0
        return Quantities(fill, fill - under_the_top(self.height), surcharge, length)

    def cost(self, thickness: float) -> float:
        """For each metre along, or each m² of a wide fill; NaN if a rate that it needs is blank."""
        scheme, needs = self.scheme, self.quantities(thickness)
        priced = (
            (needs.fill, scheme.fill_cost),
            (needs.surcharge, scheme.surcharge_cost),
            (needs.drains, scheme.drain_cost),
        )
        return sum(size * (math.nan if rate is None else rate) for size, rate in priced if size)


def thicknesses(
    works: Sequence[Earthwork], settled: Sequence[float] | None = None
) -> list[float | InputError]:
    """Of the fill and its surcharge together (m). `settled` holds a guess for each."""
    if not works:
        return []
    tops = [work.height + work.scheme.surcharge for work in works]
    guesses = settled or [0.0] * len(works)
    aims = [
        Aim(work.filled, top, max(top + guess, _THINNEST), _THINNEST)
        for work, top, guess in zip(works, tops, guesses, strict=True)
    ]
    return heights_for(aims, works[0].t0)
