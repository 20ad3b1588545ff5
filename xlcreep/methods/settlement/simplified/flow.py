"""Each stage's linear consolidation problem: permeabilities, U by layer and tEOP."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlcreep.consolidation import terzaghi
from xlcreep.consolidation.column import Geometry, column, geometry, vacuum_leaks
from xlcreep.consolidation.layered import Observer, Response, steady_gain
from xlcreep.consolidation.transform import Drive
from xlcreep.model.arrays import Complexes, Floats, Integers, Values
from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage, placed
from xlcreep.model.memory import remembered
from xlcreep.model.profile import drains_freely, layer_bounds, layers_left, sublayers
from xlcreep.model.site import Method, Site, local_treatments, outlets, outlets_open, vertical
from xlcreep.model.subjects import LayerLabel
from xlcreep.words.phrases import Words, say


@dataclass(frozen=True)
class Coefficients:
    """Each layer's mv (1/kPa), kv and kh (m/day) during one stage."""

    mv: Floats
    kv: Floats
    kh: Floats


@dataclass(frozen=True)
class StressChange:
    """One stage's change of effective stress by sublayer (kPa), and what makes it up.

    `stress` is added by loads, less `lost` to submergence; `water` is the gain in the end from the
    suction at the `sources`. Beside columns, the load on the soil is at first `raised` by
    1/(1 − a), and in the end the soil has `kept` only a share of that.
    """

    stress: Floats
    lost: Floats
    water: Floats
    sources: dict[str, float]
    raised: Floats
    kept: Floats

    @property
    def share(self) -> Floats:
        """The soil's, of the load: 1/(1 + a·(n − 1))."""
        return self.raised * self.kept

    @cached_property
    def total(self) -> Floats:
        return self.share * (self.stress - self.lost) + self.kept * self.water


def _sublayer_of(site: Site, shape: Geometry) -> Integers:
    middles = (shape.faces[1:] + shape.faces[:-1]) / 2
    return np.searchsorted(sublayers(site.profile).faces[1][:-1], middles)


def _drive(site: Site, shape: Geometry, load: Floats, sources: dict[str, float]) -> Drive:
    """A load by sublayer, and suction at some sources, as the layered solver takes them."""
    reference = float(load[0])
    held = np.full((2, len(shape.faces)), reference)
    for source, size in sources.items():
        held += size * np.array(vertical(site).reached(source, shape.faces))
    shortfall = reference - load[_sublayer_of(site, shape)] if np.ptp(load) else None
    return Drive(held[0], reference + sources.get("", 0.0), held[1], shortfall)


def suction_shares(site: Site, given: Coefficients, source: str) -> Floats:
    """The share of a source's suction that each sublayer feels once the seepage is steady."""
    slices = sublayers(site.profile)
    tops = slices.faces[0]
    shape = geometry(site, tops)
    soil = column(site, shape, given.mv, given.kv, given.kh)
    means = steady_gain(soil, _drive(site, shape, np.zeros(1), {source: 1.0}))
    return np.add.reduceat(means * shape.thickness, shape.face_at(tops)) / slices.thickness


class StageFlow:
    """Consolidation under one stage alone. `strain` is the stage's final one, by sublayer.

    Its U has a column for each layer, then one for the part of a layer under `method.depth`.
    """

    def __init__(
        self,
        site: Site,
        method: Method,
        stage: Stage,
        change: StressChange,
        strain: Floats,
        given: Coefficients,
    ) -> None:
        self._site, self._method, self._stage = site, method, stage
        self._change, self._strain, self._given = change, strain, given
        self._load = change.raised * (change.stress - change.lost)
        self._uniform = not np.ptp(change.total) and bool((change.kept == 1).all())
        self._fitted = method.degree == "fitted"

    def _cut(self, depths: Floats) -> Geometry:
        tops = np.zeros(0) if self._uniform else sublayers(self._site.profile).faces[0]
        return geometry(self._site, np.append(tops, depths))

    def _response_of(self, shape: Geometry, observe: Observer, count: int) -> Response:
        """Columns leave the soil less to store, which is Han and Ye's c·(1 + a·n/(1 − a))."""
        site, given = self._site, self._given
        soil = column(site, shape, given.mv, given.kv, given.kh)
        soil = replace(soil, mv=soil.mv * self._change.kept[_sublayer_of(site, shape)])
        delay = outlets_open(site) - self._stage.start if outlets(site) else 0.0
        drive = _drive(site, shape, self._load, self._change.sources)
        return Response(soil, drive, delay, observe, count)

    def _weights(self) -> Floats:
        """How each sublayer counts in its layer's U: all alike, as a rule.

        Where parts of a layer gain and others lose, the mean gain says nothing of its settlement,
        so each then counts by its own mv.
        """
        slices, total = sublayers(self._site.profile), self._change.total
        cancels = np.abs(slices.by_layer(total)) <= 0.5 * slices.by_layer(np.abs(total))
        own = np.divide(self._strain, total, self._given.mv[slices.layer], where=total != 0)
        return np.where(cancels[slices.layer] & slices.clay, own, 1.0) * self._change.kept

    @cached_property
    def _degree(self) -> Response:
        depth = np.array([self._method.depth])
        shape = self._cut(depth)
        first = shape.face_at(layer_bounds(self._site.profile)[:-1])
        cut = min(int(shape.face_at(depth)[0]), len(shape.layer) - 1)
        part = slice(cut, int(np.searchsorted(shape.layer, shape.layer[cut], side="right")))
        is_dug_from_clay = shape.drained & ~drains_freely(self._site.profile)[shape.layer]
        weights = np.where(is_dug_from_clay, 0.0, shape.thickness)
        final = np.full(len(shape.layer), self._change.total[0])
        if not self._uniform:
            given, within = self._given, _sublayer_of(self._site, shape)
            weights, final = weights * self._weights()[within], self._load[within]
            if self._change.sources:
                drive = _drive(self._site, shape, self._load, self._change.sources)
                final = steady_gain(column(self._site, shape, given.mv, given.kv, given.kh), drive)

        def integrals(means: np.ndarray) -> np.ndarray:
            gains = means * weights
            return np.column_stack([np.add.reduceat(gains, first, axis=1), gains[:, part].sum(1)])

        whole = integrals(final[None, :])
        whole = np.where(whole == 0, np.inf, whole)
        return self._response_of(shape, lambda _, means: integrals(means) / whole, len(first) + 1)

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

    @cached_property
    def end_of_primary(self) -> Floats:
        """Days for each layer to reach 98% under an instant load."""
        level = terzaghi.END_OF_PRIMARY
        if self._fitted:
            return np.array([terzaghi.time_factor_at(level, fitted=True) / self._time_scale])
        layers = enumerate(layers_left(self._site.profile))
        return np.array([0.0 if x.drained else self._degree.time_to(i, level) for i, x in layers])

    def pore_pressure(self, t: Floats, depth: Floats) -> Floats:
        """Excess pore pressure from this stage, by time and depth, always with the exact ramp."""
        shape, stage = self._cut(depth), self._stage
        at, elapsed = shape.face_at(depth), t - stage.start

        def observe(faces: Complexes, _: Complexes) -> Complexes:
            return faces[:, at]

        share, reference = placed(elapsed, stage.ramp)[:, None], self._load[0]
        inside = reference * share - self._response_of(shape, observe, len(at))(elapsed, stage.ramp)
        held = _drive(self._site, shape, np.zeros(1), self._change.sources).faces[at]
        return np.where(shape.open[at], -held * share, inside)


@remembered(64)
def _flows(*_same: object) -> list[StageFlow]:
    """A place for the one flow that these inputs give."""
    return []


def shared_flow(
    site: Site,
    method: Method,
    stage: Stage,
    change: StressChange,
    strain: Floats,
    given: Coefficients,
) -> StageFlow:
    """The trials of a search mostly differ in their last stages, and share the earlier flows."""
    if change.sources:  # where those reach depends on the other stages
        return StageFlow(site, method, stage, change, strain, given)
    arrays = change.stress, change.lost, change.kept, strain, given.mv, given.kv, given.kh
    kept = _flows(
        site.profile, local_treatments(site), method, stage, *(x.tobytes() for x in arrays)
    )
    if not kept:
        kept.append(StageFlow(site, method, stage, change, strain, given))
    return kept[0]


def check_shortcut(site: Site, method: Method) -> None:
    """Refuse what Hypothesis A and the simplified Hypothesis B, or their variant, cannot do."""
    profile = site.profile
    if beyond := beyond_shortcuts(site):
        raise InputError(say("{}; use the coupled solution, SETTLE_EVP", beyond))
    if method.degree != "fitted":
        return
    # The two-piece formula describes a whole, single layer under a uniform change of stress.
    loading = vertical(site)
    uneven = np.ptp(loading.stress_in(sublayers(profile)), axis=1).any()
    for found, what in (
        (len(profile.layers) > 1, "several layers"),
        *((True, x.NAME) for x in local_treatments(site)),
        (profile.layers[0].drained, "a drained layer"),
        (method.depth > 0, "a depth"),
        (vacuum_leaks(site), "a vacuum over a drained base"),
        (uneven or any(s.aquifer for s in site.stages), "a stress that varies with depth"),
        (site.submergence and profile.water_table > 0, "a crust that sinks"),
    ):
        if found:
            raise InputError(
                f"degree is 'fitted', which describes one whole layer without drains; with {what} "
                "expected 'exact'"
            )


def beyond_shortcuts(site: Site) -> Words:
    """What the shortcuts cannot do at this site, in words; empty if they can."""
    cannot = "which Hypothesis A and the simplified Hypothesis B cannot do"
    for i, layer in enumerate(site.profile.layers):
        if layer.isotache_b:
            return say("{} is an isotache layer, {}", LayerLabel(i, layer.name), cannot)
    return f"strain is large, {cannot}" if site.strain == "large" else ""
