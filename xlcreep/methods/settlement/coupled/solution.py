"""The coupled solution as an engineer reads it: settlement, pressures and strains."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlcreep.methods.settlement.coupled.balance import State
from xlcreep.methods.settlement.coupled.column import CoupledColumn
from xlcreep.methods.settlement.coupled.history import History
from xlcreep.methods.settlement.coupled.material import free_water
from xlcreep.methods.settlement.coupled.mesh import build_mesh
from xlcreep.methods.settlement.coupled.permeability import Directions
from xlcreep.methods.settlement.coupled.support import left_to_the_soil, stress_in_columns
from xlcreep.methods.settlement.coupled.together import step_together
from xlcreep.model.arrays import Floats, Integers, finite
from xlcreep.model.errors import InputError
from xlcreep.model.limits import DAYS
from xlcreep.model.loading import as_times, begins_before_day_0, shares_placed
from xlcreep.model.memory import remembered
from xlcreep.model.profile import as_depths, at_depths, dug_depth, has_heads, layer_at, layer_bounds
from xlcreep.model.site import Method, Site, vertical
from xlcreep.model.unloading import check_unloading
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import say

# Halving the cells leaves a quarter of the error, or a half beside an unstressed surface. Where
# water has lifted the soil it may leave three quarters. The change is what is not left.
_ERROR_PER_CHANGE, _ERROR_PER_CHANGE_IF_LIFTED = 2.0, 4.0
_MANY_STAGES = 40  # a solve of more may hold 25 MB, so fewer of those are kept
_AT_ONCE = 100  # whole states that are read together


class Film(NamedTuple):
    """Free water, where the pore pressure has reached the whole weight above it (m)."""

    thickness: float
    depth: float


class CoupledSolution:
    """Yin and Graham's equations, solved on a mesh and steps of its own choosing.

    `refinement` is their fineness against the usual, and `in_time` that of the steps if it differs.
    """

    def __init__(
        self, site: Site, t0: float, depth: float, refinement: float = 1.0, in_time: float = 0.0
    ) -> None:
        as_depths(site.profile, depth)
        self.site, self._t0, self.depth, self._refinement = site, t0, depth, refinement
        self._history = _history(site, t0, refinement, in_time or refinement)
        self._column = self._history.column
        self._mesh = self._column.mesh
        self.cells = self._mesh.cells
        self.counted = (
            self.cells.below(depth) if depth else self.cells.thickness
        )  # m of each cell whose strain counts

    @property
    def size(self) -> int:
        """Cells times periods. Solved, it holds about 1 kB for each."""
        return len(self.counted) * self._history.periods

    def settlement(self, t: ArrayLike) -> Floats:
        """Settlement (m) at each time (days), since day 0."""
        return self._since_day_0(as_times(t), lambda state: np.vecdot(state.strain, self.counted))

    def _since_day_0(self, t: Floats, of: Callable[[State], Floats]) -> Floats:
        if not begins_before_day_0(self.site.stages):
            return self._history.observe(t, of)
        found = self._history.observe(np.append(0.0, t), of)
        return found[1:] - found[0]

    @property
    def before_day_0(self) -> float:
        """How far what already stood had settled by then (m)."""
        if not begins_before_day_0(self.site.stages):
            return 0.0
        return float(self._history.observe(np.zeros(1), lambda x: x.strain.dot(self.counted))[0])

    def settlement_at(self, t: Floats, depth: float) -> Floats:
        """The same of the soil that lay at another depth."""
        below = self.cells.below(depth)
        return self._since_day_0(t, lambda state: state.strain.dot(below))

    def by_layer(self, t: ArrayLike) -> Floats:
        """Settlement (m) by time and layer."""
        by_layer = self.cells.by_layer
        return self._since_day_0(as_times(t), lambda state: by_layer(state.strain * self.counted))

    def error(self, t: ArrayLike) -> Floats:
        """An estimate of the numerical error of the settlement (m), from a finer solve."""
        times = as_times(t)
        change = np.abs(self.settlement(times) - self.finer.settlement(times))
        lifted = self._films(times.max(initial=0.0)).any()
        return change * (_ERROR_PER_CHANGE_IF_LIFTED if lifted else _ERROR_PER_CHANGE)

    def _films(self, until: float) -> Floats:
        """By step as far as a day, and by cell: free water, as a share of the thickness."""
        timeline, steps = self._history.by_step(until)
        return free_water(
            self._column.material, steps.gain[: np.searchsorted(timeline.days, until) + 1]
        )

    def film(self, until: float) -> Film:
        """The most free water that the settlement has counted as heave, by a day."""
        films = self._films(until) * self.counted
        most = films[films.sum(axis=1).argmax()]
        return Film(float(most.sum()), float(self.cells.depth[most.argmax()]))

    def own_weight(self, t: ArrayLike) -> Floats:
        """The settlement (m) that the same ground would show with no load at all."""
        drains = self.site.drains
        if drains and has_heads(self.site.profile):  # relieving a head is a load
            drains = replace(drains, start=DAYS.high)
        of_treatments = self._column.stages[len(self.site.stages) :]
        cancelling = [replace(stage, load=-stage.load) for stage in of_treatments]
        unloaded = replace(self.site, stages=cancelling, drains=drains)
        return CoupledSolution(unloaded, self._t0, self.depth).settlement(t)

    def pore_pressure(self, t: ArrayLike, depth: ArrayLike) -> Floats:
        """Excess pore pressure (kPa) by time and depth."""
        times, depths = as_times(t), as_depths(self.site.profile, depth)
        mesh, column = self._mesh, self._column
        z = _interleave(mesh.faces, mesh.cells.depth)
        pressures = np.zeros((len(times), len(depths)))
        shares, extra = shares_placed(column.stages, times), self._over_the_mean(times)
        suctions = shares @ vertical(self.site).suction(mesh.faces)[0]
        for i, state in enumerate(self._states(times)):
            held = -suctions[i]
            net = shares[i] @ column.added - column.lost(shares[i], state.strain) + extra[i]
            inside = np.where(mesh.drained, held[1:], net - state.gain)
            # The pressure at a face passes the same flow to the cells on both sides.
            ease = self._permeability(state).vertical / column.thickness
            shared = (ease[:-1] * inside[:-1] + ease[1:] * inside[1:]) / (ease[:-1] + ease[1:])
            faces = np.where(mesh.open, held, np.concatenate([inside[:1], shared, inside[-1:]]))
            pressures[i] = np.interp(depths, z, _interleave(faces, inside))
        return pressures

    def effective_stress(self, t: ArrayLike, depth: ArrayLike) -> Floats:
        """Vertical effective stress (kPa) by time and depth."""
        times, depths = as_times(t), as_depths(self.site.profile, depth)
        start = at_depths(self.site.profile, depths).stress
        if np.isnan(start).any():
            raise InputError(
                say("the initial stress at {} is unknown", LENGTH.of(depths[np.isnan(start)][0])),
                expected="gamma in every layer down to there, or sigma0",
            )
        added = shares_placed(self._column.stages, times) @ vertical(self.site).stress(depths)
        if self._column.support:
            added += self._at_depths(self._over_the_mean(times), depths)
        lost = [np.interp(depths, self.cells.depth, row) for row in self._lost(times)]
        return start + added - np.reshape(lost, added.shape) - self.pore_pressure(times, depths)

    def strain(self, t: ArrayLike, depth: ArrayLike) -> Floats:
        """Vertical strain by time and depth; at an interface, that of the lower layer."""
        times, depths = as_times(t), as_depths(self.site.profile, depth)
        return self._since_day_0(times, lambda state: self._at_depths(state.strain, depths))

    def _states(self, times: Floats) -> Iterator[State]:
        for first in range(0, len(times), _AT_ONCE):
            some = times[first : first + _AT_ONCE]
            for parts in self._history.observe(some, lambda state: np.stack(state, axis=1)):
                yield State(*parts)

    def _lost(self, times: Floats) -> Floats:
        """By time and cell: the stress lost to submergence."""
        strain = self._history.observe(times, lambda state: state.strain)
        return self._column.lost(shares_placed(self._column.stages, times), strain)

    def column_stress(self, times: Floats) -> Floats:
        """By time and cell: the stress in the columns (kPa), and 0 where there are none."""
        laws = self._column.laws
        if not laws.has_columns:
            return np.zeros((len(times), len(self.counted)))
        strain = self._history.observe(times, lambda state: state.strain)
        gain = self._history.observe(times, lambda state: state.gain)
        return stress_in_columns(laws.columns, ..., strain, gain) * (laws.columns.lever > 0)

    def _over_the_mean(self, times: Floats) -> Floats:
        """By time and cell: the soil's total stress, less the mean on soil and columns."""
        laws, borne = self._column.laws, self.column_stress(times)
        if not laws.has_columns:
            return borne
        load = shares_placed(self._column.stages, times) @ laws.columns.loads
        return left_to_the_soil(laws.columns, ..., load, self._lost(times), borne)

    def mean_gain(self, times: Floats) -> tuple[Floats, Floats, float]:
        """In the soil that drains slowly: the mean gain by time, load by stage and relief of head.

        Load that is lost to submergence or passed to columns counts as gained: it leaves no pore
        pressure to dissipate. Clay that stays under pc with a typed cv counts by log σ′, so that
        its degree is Terzaghi's.
        """
        slow = np.where(self._mesh.drained, 0.0, self.counted)
        weights = slow / slow.sum() if slow.any() else self.counted / self.counted.sum()
        gains = self._history.observe(times, lambda state: state.gain)
        if (laws := self._column.laws).has_columns:
            area = laws.columns.lever / (1 + laws.columns.lever)
            gains += area * (self.column_stress(times) - (gains - laws.columns.gain))
        else:
            gains += self._by_log_stress(gains)
        added, relief = self._column.added @ weights, float(self._column.relief @ weights)
        return (gains + self._lost(times)) @ weights, added, relief

    def _by_log_stress(self, gains: Floats) -> Floats:
        """What to add to the gains, where they count by the logarithm of the stress."""
        material, permeability = self._column.material, self._column.permeability
        whole = self._column.gains().max(axis=0)
        counts = (whole > 0) & (gains > 0) & (gains < whole)
        logarithms = np.log1p(np.clip(gains, 0, whole) / material.stress0)
        share = logarithms / np.where(counts, np.log1p(whole / material.stress0), 1.0)
        reloading = permeability.tightening.reloading.max(axis=0)
        return np.where(counts, reloading * (share * whole - gains), 0.0)

    def gains(self, t: Floats, depths: Floats | None = None) -> tuple[Floats, Floats]:
        """By time, and by depth or else by cell: the gain in σ′ (kPa), and its greatest so far."""
        timeline, steps = self._history.by_step(t.max())
        gain = np.maximum(timeline.read(t, steps.gain), self._column.material.least_gain)
        passed = np.maximum(np.searchsorted(timeline.days, t), 1)  # steps
        both = np.array([gain, np.maximum(_greatest_of_the_first(passed, steps.gain), gain)])
        now, greatest = both if depths is None else self._at_depths(both, depths)
        return now, greatest

    def _at_depths(self, by_cell: Floats, depths: Floats) -> Floats:
        """Along the last axis, and never across an interface: there it is the lower layer's."""
        cells, layers = self.cells, layer_at(self.site.profile, depths)
        last = np.append(cells.first[1:], len(cells.depth)) - 1
        place = np.interp(depths, cells.depth, np.arange(len(cells.depth)))
        place = np.clip(place, cells.first[layers], last[layers])
        above = np.floor(place).astype(int)
        below = np.minimum(above + 1, last[layers])
        return by_cell[..., above] + (place - above) * (by_cell[..., below] - by_cell[..., above])

    def _permeability(self, state: State) -> Directions:
        material = self._column.material
        stress = material.stress0 + np.maximum(state.gain, material.least_gain)
        return self._column.permeability.at(stress, state.strain)

    def permeability(self, t: float) -> Directions:
        """kv and kh (m/day) at the middle of each layer on a day."""
        (state,), profile = self._states(as_times(t)), self.site.profile
        bounds = layer_bounds(profile).clip(dug_depth(profile))
        middles = np.searchsorted(self.cells.faces[1][:-1], (bounds[1:] + bounds[:-1]) / 2)
        return Directions(*(k[middles] for k in self._permeability(state)))

    def curve(self, until: float) -> Callable[[Floats], Floats]:
        """Settlement by time as far as a day, in a form that is small enough to keep."""
        timeline, steps = self._history.by_step(until)
        return partial(
            timeline.for_keeping().read,
            by_step=finite(steps.strain @ self.counted - self.before_day_0),
        )

    @cached_property
    def finer(self) -> "CoupledSolution":
        """The same on cells and steps of half the size."""
        return CoupledSolution(self.site, self._t0, self.depth, 2 * self._refinement)


def _greatest_of_the_first(counts: Integers, rows: Floats) -> Floats:
    """For each count, the greatest in each column of so many rows."""
    found, so_far, done = np.empty((len(counts), rows.shape[1])), rows[0], 0
    for n in np.argsort(counts).tolist():
        if counts[n] > done:
            so_far, done = np.maximum(so_far, rows[done : counts[n]].max(axis=0)), counts[n]
        found[n] = so_far
    return found


def _interleave(faces: Floats, cells: Floats) -> Floats:
    return np.append(np.column_stack([faces[:-1], cells]), faces[-1])


def _new_history(site: Site, t0: float, refinement: float, in_time: float) -> History:
    mesh = build_mesh(site, refinement)
    check_unloading(vertical(site), mesh.cells)
    return History(CoupledColumn(site, mesh, t0), in_time)


_of_few_stages, _of_many_stages = remembered(16)(_new_history), remembered(4)(_new_history)


def _history(site: Site, t0: float, refinement: float, in_time: float) -> History:
    kept = _of_many_stages if len(site.stages) > _MANY_STAGES else _of_few_stages
    return kept(site, t0, refinement, in_time)


def coupled(site: Site, method: Method | None = None) -> CoupledSolution:
    """Solve the coupled equations. Equal inputs share one solve."""
    method = method or Method()
    return CoupledSolution(site, method.t0, method.depth)


def solve_together(wanted: Iterable[tuple[CoupledSolution, float]]) -> None:
    """Side by side as far as their days. One that fails says so when it is read."""
    step_together((solution._history, day) for solution, day in wanted)
