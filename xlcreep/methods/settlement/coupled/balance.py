"""One iteration of Newton's method on the balance of water in every cell: h·Δε/Δt = outflow."""

from typing import NamedTuple

import numpy as np

from xlcreep.compiled.cellwise import Matrix, Value, Vector, blank, blend, each, either, plus, total
from xlcreep.compiled.functions import log, omega
from xlcreep.compiled.marks import compiled
from xlcreep.methods.settlement.coupled.material import (
    Material,
    creep_in_step,
    effective_stress,
    elastic_strain,
    linear_strain,
    log_creep_rate,
)
from xlcreep.methods.settlement.coupled.network import Network, link
from xlcreep.methods.settlement.coupled.seepage import (
    FORCING_ROWS,
    System,
    flow,
    flow_alone,
    forcing_in,
    open_drains,
    room_for_system,
    solve,
    tie,
    tie_as_k_falls,
)
from xlcreep.methods.settlement.coupled.support import (
    Sharing,
    left_to_the_soil,
    stiffening,
    stress_in_columns,
)
from xlcreep.methods.settlement.coupled.tightening import Ease, Tightening, tighten, varies
from xlcreep.model.submergence import InPlace, Submergence, lose, place, room_for

STATE_ROWS = 3
_NUDGE = 1e-6  # m of settlement, for the slope of the loss to submergence
_FAR = 0.3  # of a cell's stress: so large a correction is not yet the last
_OF_THE_STEP, _PER_METRE_SUNK = 0, 1  # the right-hand sides


class Laws(NamedTuple):
    """All that stays the same in a column, from step to step."""

    thickness: Vector
    material: Material
    has_natural_strain: bool
    tightening: Tightening
    network: Network
    sinks: bool
    submergence: Submergence
    has_columns: bool
    columns: Sharing


class State(NamedTuple):
    """By cell: the strain, the part of it that is creep, and w, the gain in effective stress."""

    strain: Vector
    creep: Vector
    gain: Vector


@compiled
def state_in(row: Vector) -> State:
    """From its fields laid end to end."""
    n = len(row) // STATE_ROWS
    return State(row[:n], row[n : 2 * n], row[2 * n :])


class StepTrial(NamedTuple):
    """A backward Euler step of `dt`, which stands for a step of higher order.

    Two sets of weights blend the last four states: into a prediction, and into the origin of the
    step. A third blends its period's first loading with the rise of that.
    """

    predicting: tuple[float, float, float, float]
    originating: tuple[float, float, float, float]
    dt: float
    loading: tuple[float, float]
    drains_on: bool
    has_guess: bool  # or else the iteration starts from the prediction


class StepOutcome(NamedTuple):
    """Sums over the depth."""

    movement: float  # m
    in_strain: float  # m: how far the step lies from its prediction
    in_pressure: float  # kPa·m: the same
    left: float  # m: what further iterations might change
    far: float  # 0 unless some cell moved by `_FAR`


class Workings(NamedTuple):
    """Room for all that an iteration works out."""

    predicted: Vector  # a State
    origin: Vector  # another
    loading: Vector  # a Forcing, and then the share of each stage that is placed
    stress: Vector
    log_ratio: Vector  # ln(σ′/σ′0)
    omega: Vector
    mv: Vector
    creep_slope: Vector  # against ln σ′
    excess: Vector
    per_metre_sunk: Vector  # the change of stress
    stiffening: Vector  # by the columns
    relative: Vector  # the correction, as a share of the stress
    spare: Vector
    ease: Ease
    placed: InPlace
    system: System


def room_to_work(laws: Laws, stages: int, batch: tuple[int, ...] = ()) -> Workings:
    cells = len(laws.thickness)
    predicted, origin = blank(2, STATE_ROWS * cells, batch=batch)
    loading = blank(FORCING_ROWS * cells + stages, batch=batch)
    by_cell = blank(10, cells, batch=batch)
    ease = Ease(*blank(2, 2, cells, batch=batch))
    placed = room_for(laws.submergence, batch)
    system = room_for_system(laws.network, 2 if laws.sinks else 1, batch)
    return Workings._make((predicted, origin, loading, *by_cell, ease, placed, system))


@compiled
def link_at_first(laws: Laws, work: Workings) -> None:
    """Needed once before any iteration. The links then stay, unless k varies."""
    for way in range(2):
        for i in each(len(laws.thickness)):
            work.ease.ratio[way, i] = 1.0
    link(laws.network, work.ease.ratio, work.system.links)


@compiled
def _guess(laws: Laws, trial: StepTrial, last: State, now: State, work: Workings) -> None:
    """The stress is guessed to fall by no more than half."""
    predicted = state_in(work.predicted)
    for i in each(len(now.gain)):
        halved = (last.gain[i] - laws.material.stress0[i]) / 2
        now.gain[i] = either(trial.has_guess, now.gain[i], np.maximum(predicted.gain[i], halved))


@compiled
def _respond(laws: Laws, dt: Value, now: State, work: Workings) -> None:
    """The strain that goes with the guess at w, and its slope mv."""
    soil, origin, cells, log_dt = laws.material, state_in(work.origin), len(now.gain), log(dt)
    for i in each(cells):
        work.stress[i], work.log_ratio[i] = effective_stress(soil, i, now.gain[i])
    for i in each(cells):
        work.spare[i] = log_dt + log_creep_rate(soil, i, work.log_ratio[i], origin.creep[i])
    omega(work.spare, work.omega)
    for i in each(cells):
        added, work.creep_slope[i] = creep_in_step(soil, i, work.omega[i])
        now.creep[i] = origin.creep[i] + added
    for i in each(cells):
        elastic = elastic_strain(soil, i, now.gain[i], work.stress[i], work.log_ratio[i])
        now.strain[i] = elastic + now.creep[i]
        work.mv[i] = (soil.elastic[i] + work.creep_slope[i]) / work.stress[i]
    if laws.has_natural_strain:
        for i in each(cells):
            now.strain[i], work.mv[i] = linear_strain(soil, i, now.strain[i], work.mv[i])


@compiled
def _press(laws: Laws, added: Vector, shares: Vector, now: State, work: Workings) -> None:
    """The excess pore pressure: u = Δσ − w, less what has been lost to submergence."""
    cells = len(now.gain)
    for i in each(cells):
        work.excess[i] = added[i] - now.gain[i]
    if laws.sinks:
        water, settlement = laws.submergence, total(laws.thickness, now.strain)
        lost, further = work.spare, work.per_metre_sunk
        place(water, shares, work.placed)
        lose(water, shares, work.placed, settlement, lost)
        lose(water, shares, work.placed, settlement + _NUDGE, further)
        for i in each(cells):
            work.excess[i] -= lost[i]
            work.per_metre_sunk[i] = (lost[i] - further[i]) / _NUDGE


@compiled
def _share(laws: Laws, added: Vector, shares: Vector, now: State, work: Workings) -> None:
    """With columns, u changes more than w does. So the unknown becomes the fall of u."""
    columns, load = laws.columns, work.spare
    blend(shares, columns.loads, load)
    for i in each(len(now.gain)):
        borne = stress_in_columns(columns, i, now.strain[i], now.gain[i])
        lost = added[i] - now.gain[i] - work.excess[i]
        work.excess[i] += left_to_the_soil(columns, i, load[i], lost, borne)
        work.per_metre_sunk[i] *= 1 + columns.lever[i]
        work.stiffening[i] = stiffening(columns, i, now.gain[i], work.mv[i], borne)
        work.mv[i] /= work.stiffening[i]
    if varies(laws.tightening):
        for way in range(2):
            for i in each(len(now.gain)):
                work.ease.slope[way, i] /= work.stiffening[i]


@compiled
def _unshare(work: Workings) -> None:
    """From the fall of u back to the gain in w."""
    delta = work.system.soil.rights[_OF_THE_STEP]
    for i in each(len(delta)):
        delta[i] /= work.stiffening[i]
        work.mv[i] *= work.stiffening[i]


@compiled
def _store(laws: Laws, dt: Value, now: State, work: Workings) -> None:
    """The water that each cell gives up as it compresses."""
    origin, equations, per_day = state_in(work.origin), work.system.soil, 1 / dt
    for i in each(len(now.gain)):
        storage = laws.thickness[i] * per_day
        equations.rights[_OF_THE_STEP, i] -= storage * (now.strain[i] - origin.strain[i])
        equations.diagonal[i] += storage * work.mv[i]


@compiled
def _feed_back(laws: Laws, work: Workings) -> None:
    """Submergence ties the stress to the settlement: a rank-one update (Sherman and Morrison)."""
    solved, settles = work.system.soil.rights, work.spare
    delta, per_metre = solved[_OF_THE_STEP], solved[_PER_METRE_SUNK]
    for i in each(len(delta)):
        settles[i] = laws.thickness[i] * work.mv[i]
    sunk = total(settles, delta) / (1 - total(settles, per_metre))
    for i in each(len(delta)):
        delta[i] += per_metre[i] * sunk


@compiled
def _correct(laws: Laws, now: State, work: Workings) -> None:
    """A fall is damped, so that the stress stays on the logarithmic curve."""
    delta = work.system.soil.rights[_OF_THE_STEP]
    for i in each(len(delta)):
        work.relative[i] = relative = delta[i] / work.stress[i]
        is_on_curve = now.gain[i] > laws.material.least_gain[i]
        now.gain[i] += delta[i] / (1 - np.minimum(relative, 0.0) * is_on_curve)
    for i in each(len(delta)):
        now.strain[i] += work.mv[i] * delta[i]
        now.creep[i] += work.creep_slope[i] * work.relative[i]


@compiled
def _outcome(laws: Laws, now: State, work: Workings) -> StepOutcome:
    soil, predicted, thickness = laws.material, state_in(work.predicted), laws.thickness
    are_slopes_exact = not (laws.sinks or laws.has_columns or varies(laws.tightening))
    movement = in_strain = in_pressure = left = far = 0.0
    for i in each(len(thickness)):
        size = abs(work.relative[i])
        to_come = (soil.elastic[i] + soil.plastic[i]) * size
        if are_slopes_exact:  # what is left after a correction then goes as its square
            to_come = to_come * np.minimum(size * soil.bend[i], 1.0)
        movement = plus(movement, thickness[i], abs(now.strain[i]))
        in_strain = plus(in_strain, thickness[i], abs(now.strain[i] - predicted.strain[i]))
        in_pressure = plus(in_pressure, thickness[i], abs(now.gain[i] - predicted.gain[i]))
        left = plus(left, thickness[i], to_come)
        far = plus(far, thickness[i], np.floor(size / _FAR))
    return StepOutcome(movement, in_strain, in_pressure, left, far)


@compiled
def iterate(
    laws: Laws, trial: StepTrial, period: Matrix, states: Matrix, work: Workings
) -> StepOutcome:
    """Correct the last of five `states`. `period` holds its first loading, and the rise of that."""
    past, now, last = states[:-1], state_in(states[-1]), state_in(states[-2])
    network, system, forcing_ends = laws.network, work.system, FORCING_ROWS * len(now.gain)
    blend(trial.predicting, past, work.predicted)
    blend(trial.originating, past, work.origin)
    blend(trial.loading, period, work.loading)
    forcing, shares = forcing_in(work.loading[:forcing_ends]), work.loading[forcing_ends:]

    _guess(laws, trial, last, now, work)
    _respond(laws, trial.dt, now, work)
    _press(laws, forcing.stress, shares, now, work)
    if varies(laws.tightening):
        tighten(laws.tightening, laws.material, work.stress, now.strain, work.mv, work.ease)
        link(network, work.ease.ratio, system.links)
    if laws.has_columns:
        _share(laws, forcing.stress, shares, now, work)
    open_drains(network, system, trial.drains_on)
    flow(network, system, work.excess, forcing, _OF_THE_STEP)
    if varies(laws.tightening):
        tie_as_k_falls(network, system, work.ease.slope)
    else:
        tie(system)
    _store(laws, trial.dt, now, work)
    if laws.sinks:
        flow_alone(network, system, work.per_metre_sunk, _PER_METRE_SUNK)
    solve(network, system)
    if laws.sinks:
        _feed_back(laws, work)
    if laws.has_columns:
        _unshare(work)
    _correct(laws, now, work)
    return _outcome(laws, now, work)
