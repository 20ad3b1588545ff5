"""When the fill came: from a record of its height, or failing that from the settlement."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from xlcreep.methods.monitoring.observation.faults import scatter, without_jumps
from xlcreep.model.arrays import Floats, spread_over
from xlcreep.model.loading import Stage
from xlcreep.model.record import Record

FILL_WEIGHT = 20.0  # kN/m³, where heights and pressures must be compared
_LEAST_LIFT = 0.15  # m; less is the scatter of a survey on rough fill
_LEAST_SHARE = 0.04  # of the whole height
_SURE_LIFT = 0.6  # m; a staff on a heap or in a rut is out by less, however rough the fill
_BORNE_OUT = 3  # later surveys that must find a smaller lift still there
_SMOOTHED = 3  # surveys whose median is taken for the fill's level
_PART_PLACED = (0.05, 0.97)  # of a lift
_LEAST_PROGRESS = 0.2  # of a lift, between two surveys that are to show its pace
_MOST_READINGS, _CORNERS = 120, 30  # enough to follow any curve of settlement
_FEWEST = 4  # readings that can show a slowing
_LEAST_NOISE = 1e-3  # of the movement


class _Change(NamedTuple):
    """The height goes from `before` to `after` between the surveys `first` and `last`."""

    first: int
    last: int
    before: float
    after: float

    @property
    def rise(self) -> float:
        return self.after - self.before


def least_lift(height: Floats) -> float:
    """The smallest change that stands clear of the survey's own roughness (m)."""
    roughness = 3 * float(np.median(np.abs(np.diff(height, 2)))) if len(height) > 8 else 0.0
    return max(_LEAST_LIFT, _LEAST_SHARE * float(np.ptp(height)), min(roughness, _SURE_LIFT))


def _changes(height: Floats, settled: Floats, least: float) -> Iterator[_Change]:
    level, resting_from, i = float(height[0]), 0, 1
    while i < len(height):
        # A height above the original ground dwindles as the ground settles, with nothing removed.
        fall = height[i - 1] - height[i] - max(settled[i] - settled[i - 1], 0)
        if i - resting_from >= _SMOOTHED:
            level = min(level, float(np.median(height[i - _SMOOTHED : i])))
        if height[i] - level > least or fall > least:
            sign, first = (-1 if fall > least else 1), i - 1
            while first > resting_from and sign * (height[first] - level) > least / 2:
                first -= 1
            while i + 1 < len(height) and sign * (height[i + 1] - height[i]) > least / 2:
                i += 1
            following = height[i : i + _SMOOTHED]
            reached = float(np.median(following[np.abs(following - height[i]) <= least]))
            yield _Change(first, i, level, reached)
            level, resting_from = reached, i
        i += 1


def _plate_answers(change: _Change, t: Floats, settled: Floats) -> bool:
    """Whether it settles faster over the change and the next survey than it did before."""
    earlier, later = max(change.first - 2, 0), min(change.last + 1, len(t) - 1)
    if t[earlier] == t[change.first] or len(set(t.tolist())) < len(t):
        return True
    rate_before = (settled[change.first] - settled[earlier]) / (t[change.first] - t[earlier])
    gained = settled[later] - settled[change.first]
    return bool(
        gained > rate_before * (t[later] - t[change.first]) + 3 * scatter(Record(t, settled))
    )


def _is_real(change: _Change, level: float, t: Floats, height: Floats, settled: Floats) -> bool:
    """Whether the fill has left its `level`. A small change must last, or move the plate."""
    rise, later = change.after - level, height[change.last + 1 :][:_BORNE_OUT]
    if abs(rise) >= _SURE_LIFT:
        return True
    if rise * change.rise <= 0 or abs(rise) < abs(change.rise) / 2:  # it undoes a false one
        return False
    has_lasted = len(later) == _BORNE_OUT and ((later - level) / rise > 0.5).all()
    return bool(has_lasted or (rise > 0 and _plate_answers(change, t, settled)))


def _ramp(change: _Change, t: Floats, height: Floats) -> tuple[float, float]:
    """When a lift began and ended: between surveys, if two caught it part placed."""
    during = np.arange(change.first, change.last + 1)
    share = (height[during] - change.before) / change.rise
    part_placed = (share > _PART_PLACED[0]) & (share < _PART_PLACED[1])
    if part_placed.sum() < 2 or np.ptp(share[part_placed]) < _LEAST_PROGRESS:
        return t[change.first], t[change.last]
    caught = during[part_placed]
    duration, start = np.polyfit(share[part_placed], t[caught], 1)
    next_survey = t[min(caught[-1] + 1, len(t) - 1)]
    end = np.clip(start + duration, t[caught[-1]], next_survey)
    return np.clip(start, t[change.first], t[caught[0]]), end


def _goes_on(earlier: _Change, later: _Change, t: Floats, height: Floats) -> bool:
    """Whether the fill kept at least half of the `later` change's pace between the two."""
    ends = [earlier.last, later.first, later.last]
    (pause, duration), (between, during) = np.diff(t[ends]), np.diff(height[ends])
    same_way = earlier.rise * later.rise > 0
    return bool(same_way and (between * duration - during * pause / 2) * later.rise >= 0)


def lifts(t: Floats, height: Floats, settled: Floats) -> tuple[Stage, ...]:
    """The stages that a record of fill shows. Fill that is there at the first reading is one."""
    least = least_lift(height)
    found = [(t[0], t[0], height[0])] if height[0] > least else []  # each start, end and rise
    true_level: float | None = None  # of the fill, while the survey is astray
    previous: _Change | None = None
    for change in _changes(height, settled, least):
        level = true_level if true_level is not None else change.before
        if not (change.rise and _is_real(change, level, t, height, settled)):
            true_level = level
            continue
        rise, true_level = change.after - level, None
        # Fill that rises steadily is one stage.
        if previous and _goes_on(previous, change, t, height):
            found[-1] = found[-1][0], t[change.last], found[-1][2] + rise
        else:
            found.append((*_ramp(change, t, height), rise))
        previous = change
    return tuple(
        Stage(start=max(start, 0.0), ramp=max(end, 0.0) - max(start, 0.0), load=FILL_WEIGHT * rise)
        for start, end, rise in np.array(found).tolist()
    )


def _only_slows(t: Floats, s: Floats, noise: float) -> bool:
    """Whether a sum of lines that each stop rising, as any such curve is, fits to the noise."""
    x = (t - t[0]) / (t[-1] - t[0])
    corners = x[: 0 : -max(len(x) // _CORNERS, 1)]
    lines = np.minimum.outer(x, corners)
    misfit = nnls(lines - lines.mean(axis=0), s - s.mean(), maxiter=1000)[1]
    by_chance = 2 * len(s) + 12  # of χ², with room for a noise that is itself an estimate
    return bool((misfit / noise) ** 2 <= by_chance)


def last_quickening(record: Record) -> float:
    """The day from which the ground has only slowed down, as it does under a resting load."""
    kept = spread_over(len(record.t), _MOST_READINGS)
    t, s = record.t[kept], without_jumps(record)[kept]
    noise = max(scatter(record), _LEAST_NOISE * float(np.ptp(s)))
    starts = range(max(len(t) - _FEWEST, 0))
    first = bisect_left(starts, True, key=lambda i: _only_slows(t[i:], s[i:], noise))
    if first == 0 or len(t) - first <= _FEWEST + 2:
        return float(t[first])
    # The readings just after a lift starts pass that test too, while it is still being placed.
    rates = np.diff(s[first : first + _FEWEST]) / np.diff(t[first : first + _FEWEST])
    return float(t[first + rates.argmax()])
