"""Each stage's linear consolidation problem: permeabilities, U by layer and tEOP."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlcreep.consolidation import terzaghi
from xlcreep.consolidation.column import Geometry, column, geometry
from xlcreep.consolidation.layered import Response, steady_gain
from xlcreep.model.arrays import Complexes, Floats, Values
from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage, placed
from xlcreep.model.profile import layer_bounds, sublayers
from xlcreep.model.site import Method, Site

# A trace of the vacuum is let through to every open face, so that a layer which it cannot reach
# still has a degree of consolidation.
_TRACE = 1e-7


@dataclass(frozen=True)
class Coefficients:
    """Each layer's mv (1/kPa), kv and kh (m/day) during one stage."""

    mv: Floats
    kv: Floats
    kh: Floats


def vacuum_shares(site: Site, given: Coefficients) -> Floats:
    """The share of a vacuum that each sublayer feels in the end, where it leaks to an open face."""
    slices = sublayers(site.profile)
    tops = slices.depth - slices.thickness / 2
    shape = geometry(site, tops)
    means = steady_gain(column(site, shape, given.mv, given.kv, given.kh), 1.0, _TRACE)[1]
    return np.add.reduceat(means * shape.thickness, shape.face_at(tops)) / slices.thickness


class StageFlow:
    """Consolidation under one stage alone.

    Its U has a column for each layer, then one for the part of a layer under `method.depth`.
    """

    def __init__(
        self, site: Site, method: Method, shape: Geometry, stage: Stage, given: Coefficients
    ) -> None:
        self._site, self._method, self._shape = site, method, shape
        self._stage, self._given = stage, given
        self._layers = len(site.profile.layers)
        self._fitted = method.degree == "fitted"

    @cached_property
    def _degree(self) -> Response:
        shape = self._shape
        first = shape.face_at(layer_bounds(self._site.profile)[:-1])
        cut = min(int(shape.face_at(np.array(self._method.depth))), len(shape.layer) - 1)
        part = slice(cut, int(np.searchsorted(shape.layer, shape.layer[cut], side="right")))
        thickness = shape.thickness

        def integrals(means: np.ndarray) -> np.ndarray:
            gains = means * thickness
            return np.column_stack([np.add.reduceat(gains, first, axis=1), gains[:, part].sum(1)])

        soil = column(self._site, shape, self._given.mv, self._given.kv, self._given.kh)
        top, base = self._levels
        uniform = top == base or not shape.leaks
        final = np.full(len(thickness), top) if uniform else steady_gain(soil, top, base)[1]
        whole = integrals(final[None, :])
        whole = np.where(whole == 0, np.inf, whole)
        return Response(
            soil, top, base, self._delay, lambda _, means: integrals(means) / whole, len(first) + 1
        )

    @property
    def _levels(self) -> tuple[float, float]:
        stage = self._stage
        return stage.load + stage.vacuum, stage.load + _TRACE * stage.vacuum

    @property
    def _delay(self) -> float:
        return self._site.drains.start - self._stage.start if self._site.drains else 0.0

    @cached_property
    def _time_scale(self) -> float:
        """Tv per day of the only layer."""
        profile = self._site.profile
        cv = terzaghi.consolidation_coefficient(self._given.kv, self._given.mv, profile.gamma_w)
        path = terzaghi.drainage_path(profile.layers[0].thickness, profile.drainage)
        return float(np.asarray(terzaghi.time_factor(1.0, cv, path))[0])

    def _response(self, elapsed: Floats, ramp: Values) -> Floats:
        if self._fitted:
            degree = terzaghi.ramp_degree(elapsed * self._time_scale, ramp * self._time_scale, True)
            return np.column_stack([degree, degree])
        return self._degree(elapsed, float(ramp))

    def degree(self, t: Floats) -> tuple[Floats, Floats]:
        """U by time and column, and the share of load that multiplies the primary term."""
        stage = self._stage
        return terzaghi.stage_degree(self._response, t - stage.start, stage.ramp, self._method.ramp)

    def end_of_primary(self) -> Floats:
        """Days for each layer to reach 98% under an instant load."""
        level = terzaghi.END_OF_PRIMARY
        if self._fitted:
            return np.array([terzaghi.time_factor_at(level, fitted=True) / self._time_scale])
        layers = enumerate(self._site.profile.layers)
        return np.array([0.0 if x.drained else self._degree.time_to(i, level) for i, x in layers])

    def pore_pressure(self, t: Floats, depth: Floats) -> Floats:
        """Excess pore pressure from this stage, by time and depth, always with the exact ramp."""
        shape, stage, given = geometry(self._site, depth), self._stage, self._given
        at = shape.face_at(depth)

        def observe(faces: Complexes, _: Complexes) -> Complexes:
            return faces[:, at]

        soil = column(self._site, shape, given.mv, given.kv, given.kh)
        response = Response(soil, *self._levels, self._delay, observe, len(at))
        share = placed(t - stage.start, stage.ramp)[:, None]
        inside = stage.load * share - response(t - stage.start, stage.ramp)
        return np.where(
            shape.open[at], np.where(shape.suction[at], -stage.vacuum * share, 0.0), inside
        )


def check_fitted(site: Site, method: Method) -> None:
    """The two-piece formula describes a whole, single layer under a uniform change of stress."""
    profile = site.profile
    leaking = profile.drainage != "top" and any(stage.vacuum for stage in site.stages)
    for found, what in (
        (len(profile.layers) > 1, "several layers"),
        (site.drains is not None, "drains"),
        (profile.layers[0].drained, "a drained layer"),
        (method.depth > 0, "a depth"),
        (leaking, "a vacuum over a drained base"),
    ):
        if method.degree == "fitted" and found:
            raise InputError(
                f"degree is 'fitted', which describes one whole layer without drains; with {what} "
                "expected 'exact'"
            )
