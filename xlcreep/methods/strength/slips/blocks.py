"""Sliding blocks, by Spencer's method (1967): an active wedge, a flat slide and a passive wedge.

The forces between slices all dip at one gradient λ. F and λ are those at which both the forces
and the moments balance.
"""

from typing import NamedTuple

import numpy as np

from xlcreep.compiled.cellwise import Index, Value, added, after, each, either, everywhere, shared
from xlcreep.compiled.marks import compiled
from xlcreep.methods.strength.slips.circles import MOST_USED
from xlcreep.methods.strength.slips.slices import Cutting, Ends, Forces, SlipSlices, between

# The slide is at least so many times as long as it is deep. Kinked slips in deep clay would
# otherwise read 11 to 16% under limit analysis.
_SHORTEST_SLIDE = 1.5
_MOST_TRIES, _SETTLED = 20, 1e-3
_LARGEST_TURN, _STEEPEST_DIP = 0.25, 1.5  # of λ: in one try, and in all
# Forces that rise more steeply than this, against the movement, put the base in tension. Only a
# sheet's pull really tilts them that way.
_STEEPEST_RISE, _WITH_A_SHEET = 0.1, 0.35
_LEAST_DIVISOR = 0.1  # under it, a slice's base and its sides nearly lock


class Wedges(NamedTuple):
    """Their slopes, as horizontal to 1 vertical."""

    in_fill: Value
    active: Value
    passive: Value


STEEPEST, FLATTEST = Wedges(0.35, 0.5, 1.0), Wedges(3.0, 3.0, 5.0)
USUAL, FLAT = Wedges(0.7, 1.0, 1.4), Wedges(1.7, 2.3, 2.7)  # from which a search starts


@compiled
def _run(wedges: Wedges, in_fill: Value, active: Value, passive: Value) -> Value:
    """Of all three, where they are so high."""
    return wedges.in_fill * in_fill + wedges.active * active + wedges.passive * passive


@compiled
def _heights(ends: Ends, depth: Value) -> tuple[Value, Value, Value]:
    """Of the wedges."""
    in_fill = np.maximum(ends.entry_level, 0.0)
    return in_fill, ends.entry_level - in_fill + depth, ends.exit_level + depth


@compiled
def nearest_exit(ends: Ends, depth: Value) -> Value:
    """Of the shortest block that starts there, and is so deep."""
    in_fill, active, passive = _heights(ends, depth)
    return ends.entry + _SHORTEST_SLIDE * depth + _run(STEEPEST, in_fill, active, passive)


@compiled
def _steepened(steepest: float, slope: Value, share: Value) -> Value:
    return steepest + np.maximum(share, 0.0) * (slope - steepest)


@compiled
def cut_block(
    ends: Ends, depth: Value, wedges: Wedges, cutting: Cutting, slices: SlipSlices
) -> Value:
    """Set the sides of its slices, with steeper wedges if the slide needs the room.

    It gives whether there is room at all.
    """
    goes_in, comes_out = np.minimum(ends.entry_level, 0.0), np.minimum(ends.exit_level, 0.0)
    in_fill, active, passive = _heights(ends, depth)
    spare = ends.exit - nearest_exit(ends, depth)
    wanted = _run(wedges, in_fill, active, passive) - _run(STEEPEST, in_fill, active, passive)
    share = np.minimum(spare / (wanted + 1e-9), 1.0)
    rising = _steepened(STEEPEST.passive, wedges.passive, share)

    x, level = slices.corner_x, slices.corner_level
    x[0], level[0] = ends.entry, ends.entry_level
    x[1], level[1] = x[0] + _steepened(STEEPEST.in_fill, wedges.in_fill, share) * in_fill, goes_in
    x[2], level[2] = x[1] + _steepened(STEEPEST.active, wedges.active, share) * active, -depth
    x[3], level[3] = ends.exit - rising * passive, -depth
    x[4], level[4] = ends.exit - rising * (ends.exit_level - comes_out), comes_out
    x[5], level[5] = ends.exit, ends.exit_level
    for i in each(len(slices.x)):
        slices.x[i], slices.level[i] = between(x, cutting, i), between(level, cutting, i)
    return (spare > -1e-6) & (active > 0) & (passive >= 0)


class Unbalanced(NamedTuple):
    """The horizontal `force` that a slice needs from its neighbours, and its rates of change."""

    force: Value
    by_used: Value
    by_dip: Value
    divisor: Value


@compiled
def unbalanced(
    slices: SlipSlices, i: Index, push: Value, pull: Value, used: Value, dip: Value
) -> Unbalanced:
    """X = {[c·l + (W·cos α − H·sin α − u·l)·tan φ]/F − W·sin α − H·cos α}/D.

    D = cos α + λ·sin α + (sin α − λ·cos α)·tan φ/F, and H = P − T/F. `used` is 1/F.
    """
    sine, cosine, friction = slices.sine[i], slices.cosine[i], slices.friction[i]
    weight, length, outside = slices.weight[i], slices.length[i], push - pull * used
    normal = weight * cosine - outside * sine - slices.pore[i] * length
    strength = slices.cohesion[i] * length + normal * friction
    tilted = (sine - dip * cosine) * friction
    divisor = cosine + dip * sine + tilted * used
    inverse = 1 / np.maximum(divisor, _LEAST_DIVISOR / 2)
    force = (strength * used - weight * sine - outside * cosine) * inverse
    by_used = strength + pull * (cosine + sine * friction * used) - force * tilted
    by_dip = force * (cosine * friction * used - sine)
    return Unbalanced(force, by_used * inverse, by_dip * inverse, divisor)


@compiled
def _next_try(
    forces: Forces, cutting: Cutting, slices: SlipSlices, used: Value, dip: Value
) -> tuple[Value, Value, Value, Value]:
    """Newton's step in 1/F at this λ, what a turn of λ adds, that turn, and any locked length."""
    force, force_by_used, force_by_dip = 0.0, 0.0, 0.0
    moment, moment_by_used, moment_by_dip, locked = 0.0, 0.0, 0.0, 0.0
    for i in each(len(slices.weight)):
        takes = shared(cutting.takes_forces, i)
        push, pull = takes * forces.push, takes * forces.pull
        own = unbalanced(slices, i, push, pull, used, dip)
        x = (slices.x[i] + slices.x[after(i)]) / 2 - slices.x[0]
        base = (slices.level[i] + slices.level[after(i)]) / 2
        arm = x * dip + base
        outside = push * (forces.push_level - base) + pull * used * base
        force = added(force, own.force)
        force_by_used = added(force_by_used, own.by_used)
        force_by_dip = added(force_by_dip, own.by_dip)
        moment = added(moment, own.force * arm - outside)
        moment_by_used = added(moment_by_used, own.by_used * arm - pull * base)
        moment_by_dip = added(moment_by_dip, own.by_dip * arm + own.force * x)
        locked = added(locked, either(own.divisor < _LEAST_DIVISOR, slices.length[i], 0.0))
    # With the forces kept in balance, the moment falls and then rises with λ. Where it has two
    # roots, the one on the way down is false.
    rise = moment_by_dip - moment_by_used * force_by_dip / force_by_used
    left_over = moment - moment_by_used * force / force_by_used
    turn = either(rise > 0, -left_over / rise, _LARGEST_TURN)
    return -force / force_by_used, -force_by_dip / force_by_used, turn, locked


@compiled
def spencer(forces: Forces, cutting: Cutting, slices: SlipSlices) -> tuple[Value, Value]:
    """1/F and λ. 1/F is 0 where nothing drives the block, or no balance is found."""
    used = dip = 0.0 * forces.push
    is_balanced = used > 0
    steepest_rise = either(forces.pull > 0, _WITH_A_SHEET, _STEEPEST_RISE)
    for tries in range(_MOST_TRIES):
        alone, per_turn, turn, locked = _next_try(forces, cutting, slices, used, dip)
        # λ waits until the forces nearly balance: with no strength in use it means nothing.
        turn = either(np.abs(alone) < used / 2, turn, 0.0) if tries else 0.0 * used
        turn = np.minimum(np.maximum(turn, -_LARGEST_TURN), _LARGEST_TURN)
        step = alone + per_turn * turn
        used = np.minimum(np.maximum(used + step, used / 4), MOST_USED)
        dip = dip + turn
        is_settled = (np.abs(step) < _SETTLED * used) & (np.abs(turn) < _SETTLED)
        is_balanced = is_settled & (locked == 0) & (dip < _STEEPEST_DIP) & (-dip < steepest_rise)
        if everywhere(is_settled | (used == 0) | (step != step)):
            break
    return either(is_balanced, used, 0.0), dip
