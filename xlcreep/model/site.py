"""Ground, loading and drains together, and the choices of method."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

import numpy as np

from xlcreep.model.drains import Drains, among
from xlcreep.model.errors import (
    FRACTION,
    NOT_NEGATIVE,
    Bounds,
    InputError,
    check_choice,
    check_fields,
)
from xlcreep.model.limits import COORDINATE, check_limit
from xlcreep.model.loading import Stage, outline, stage_label
from xlcreep.model.profile import Profile, Slices, layer_bounds, sublayers
from xlcreep.model.soil import layer_label
from xlcreep.model.spreading import DISTRIBUTIONS
from xlcreep.model.vertical import Vertical

DEGREES = ("exact", "fitted")
RAMPS = ("exact", "terzaghi")
OC_CREEP = ("none", "full")
STRAINS = ("small", "large")
VACUUM_AT = ("surface", "drains")
REFERENCE_TIME = Bounds(1e-6, 1e6, hint="days")


@dataclass(frozen=True, kw_only=True)
class Method:
    """The variant of the simplified methods. The coupled solution uses `t0` and `depth` only."""

    alpha: float = 0.8
    beta: float = 0.3
    t0: float = 1.0
    degree: str = "exact"
    ramp: str = "exact"
    oc_creep: str = "none"
    depth: float = 0.0

    def __post_init__(self) -> None:
        check_fields(self, FRACTION, "alpha")
        check_fields(self, NOT_NEGATIVE, "beta", "depth")
        check_fields(self, REFERENCE_TIME, "t0")
        check_choice("degree", self.degree, DEGREES)
        check_choice("ramp", self.ramp, RAMPS)
        check_choice("oc_creep", self.oc_creep, OC_CREEP)


@dataclass(frozen=True)
class Site:
    """A profile under stages of loading, which are kept in the order of their starts.

    Settlement is found under the point (`x`, `y`).
    """

    profile: Profile
    stages: Sequence[Stage]
    _: KW_ONLY
    drains: Drains | None = None
    submergence: bool = False
    x: float = 0.0
    y: float = 0.0
    distribution: str = "boussinesq"
    strain: str = "small"
    vacuum_at: str = "surface"

    def __post_init__(self) -> None:
        check_limit("stages", len(self.stages))
        check_fields(self, COORDINATE, "x", "y")
        check_choice("distribution", self.distribution, DISTRIBUTIONS)
        check_choice("strain", self.strain, STRAINS)
        check_choice("vacuum_at", self.vacuum_at, VACUUM_AT)
        object.__setattr__(self, "stages", tuple(sorted(self.stages, key=lambda s: s.start)))
        self._check_drainage()
        if not self._vertical.plain:
            self._vertical.check()
        if any(stage.vacuum for stage in self.stages):
            self._check_vacuum()
        check_unloading(self)

    @cached_property
    def _vertical(self) -> Vertical:
        misses = self.vacuum_at == "drains" and local_drains(self) is None
        vacuum_at = "nowhere" if misses else self.vacuum_at
        return Vertical(self.profile, self.stages, (self.x, self.y), self.distribution, vacuum_at)

    def _check_vacuum(self) -> None:
        t, shares = outline(self.stages)
        total = shares @ [stage.vacuum for stage in self.stages]
        if total.min() < -1e-9:
            culprit = [s for s in self.stages if s.start <= t[total.argmin()] and s.vacuum < 0][-1]
            raise InputError(
                f"{stage_label(culprit)}: vacuum is {culprit.vacuum:g}, which takes the total to "
                f"{total.min():g} kPa; expected suction as a positive number, released no further "
                "than 0"
            )
        sealed = self.profile.drainage == "bottom" and not self.profile.layers[0].drained
        if not self.drains and (sealed or self.vacuum_at == "drains"):
            cause = "drainage is 'bottom'" if sealed else "vacuum_at is 'drains'"
            raise InputError(
                f"{cause} and there are no drains, so the vacuum cannot reach the soil; expected "
                "drains, or a vacuum on a drained top"
            )

    def _check_drainage(self) -> None:
        """Every part of every layer needs a way out for its water."""
        layers, bounds = self.profile.layers, layer_bounds(self.profile)
        reach = drain_depth(self)
        vertical = [layer.drained or bool(layer.kv or layer.cv) for layer in layers]
        radial = [
            top < reach and (flows if x.kh is None and x.ch is None else bool(x.kh or x.ch))
            for x, top, flows in zip(layers, bounds, vertical, strict=False)
        ]
        free = [
            x.drained or (side and (flows or base <= reach + 1e-9))
            for x, base, side, flows in zip(layers, bounds[1:], radial, vertical, strict=True)
        ]
        order = range(len(layers))
        for indices, closed in ((order, "bottom"), (reversed(order), "top")):
            outlet = self.profile.drainage != closed
            for i in indices:
                outlet = vertical[i] and (outlet or free[i])
                free[i] = free[i] or outlet
        if not all(free):
            i = free.index(False)
            cause = "a layer with kv or cv of 0 seals it" if vertical[i] else "kv or cv is 0"
            raise InputError(
                f"{layer_label(layers[i], i)} cannot drain: {cause}; expected a path to a drained "
                "face, or drains through the whole layer with kh above 0"
            )


def without_submergence(site: Site) -> Site:
    return replace(site, submergence=False) if site.submergence else site


def vertical(site: Site) -> Vertical:
    """The loading under the site's point."""
    return site._vertical


def local_drains(site: Site) -> Drains | None:
    """The drains, if there are any under the site's point."""
    return site.drains if site.drains and among(site.drains, site.x) else None


def drain_depth(site: Site) -> float:
    """How deep the drains under the point reach within the profile; 0 without drains."""
    drains, base = local_drains(site), float(layer_bounds(site.profile)[-1])
    return min(drains.depth or base, base) if drains else 0.0


def check_unloading(site: Site, slices: Slices | None = None) -> None:
    """Refuse a history that takes more off the ground than some slice or sublayer carries."""
    loading = vertical(site)
    falls = (loading.pressure < 0) | (loading.lowering < 0)
    rises = [bool(stage.aquifer) and stage.drawdown < 0 for stage in site.stages]
    if not (falls.any() or any(rises)):
        return
    t, shares = outline(site.stages)
    if loading.plain and (shares @ loading.pressure).min() >= 0:
        return
    slices = slices or sublayers(site.profile)
    if not slices.clay.any():
        return
    # Beside an aquifer whose head rises, the soil feels all of that rise.
    upper, lower = (loading.suction(depths)[0] for depths in slices.faces)
    heads = np.where(np.array(rises)[:, None], np.minimum(upper, lower), 0.0)
    changes = (loading.stress_in(slices) + heads)[:, slices.clay]
    totals, initial = shares @ changes, slices.stress[slices.clay]
    i, j = np.unravel_index(np.argmin(totals + initial), totals.shape)
    if totals[i, j] + initial[j] <= 0:
        culprit = site.stages[np.flatnonzero((shares[i] > 0) & (changes[:, j] < 0))[-1]]
        name = next(name for name in ("load", "height", "drawdown") if getattr(culprit, name))
        raise InputError(
            f"{stage_label(culprit)}: {name} is {getattr(culprit, name):g}, which unloads the soil "
            f"below zero effective stress: by day {t[i]:g} the total is {totals[i, j]:.4g} kPa at "
            f"{slices.depth[slices.clay][j]:.3g} m, on soil that starts at {initial[j]:.3g} kPa; "
            f"expected a total above {-initial[j]:.3g} kPa"
        )
