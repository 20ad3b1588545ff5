"""When the fill came: from a record of its height, or failing that from the settlement."""

import numpy as np
from scipy.optimize import nnls

from xlcreep.methods.observation.faults import scatter, without_jumps
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import Stage
from xlcreep.model.record import Record

FILL_WEIGHT = 20.0  # kN/m³, where heights and pressures must be compared
_LEAST_LIFT = 0.15  # m; less is the scatter of a survey on rough fill
_LEAST_SHARE = 0.04  # of the whole height
_MOST_READINGS = 120


def _ramp(t: Floats, share: Floats, end: float) -> tuple[float, float]:
    """When a lift began and ended: between surveys, if two caught it part placed."""
    rising = (share > 0.05) & (share < 0.97) & (t <= end)
    if rising.sum() < 2 or np.ptp(share[rising]) < 0.2:
        return t[0], end
    per_share, start = np.polyfit(share[rising], t[rising], 1)
    last = np.flatnonzero(rising)[-1]
    after = t[min(last + 1, len(t) - 1)]
    return np.clip(start, t[0], t[rising][0]), np.clip(start + per_share, t[last], after)


def lifts(t: Floats, height: Floats, settled: Floats) -> tuple[Stage, ...]:
    """The stages that a record of fill shows. Fill that is there at the first reading is one."""
    rough = 3 * np.median(np.abs(np.diff(height, 2))) if len(height) > 8 else 0.0
    least = max(_LEAST_LIFT, _LEAST_SHARE * float(np.ptp(height)), min(rough, 4 * _LEAST_LIFT))
    found = [(t[0], t[0], height[0])] if height[0] > least else []
    level, rested, i = height[0], 0, 1
    while i < len(t):
        # A height above the original ground dwindles as the ground settles, with nothing removed.
        fall = height[i - 1] - height[i] - max(settled[i] - settled[i - 1], 0)
        level = min(level, np.median(height[max(rested, i - 3) : i]))
        if height[i] - level <= least and fall <= least:
            i += 1
            continue
        sign, first = (-1 if fall > least else 1), i - 1
        while first > rested and sign * (height[first] - level) > least / 2:
            first -= 1
        while i + 1 < len(t) and sign * (height[i + 1] - height[i]) > least / 2:
            i += 1
        after = height[i : i + 3]
        reached = np.median(after[np.abs(after - height[i]) <= least])
        if found and found[-1][1] > t[first - 1] and found[-1][2] * sign > 0 and first:
            start, _, earlier = found.pop()  # fill that rises steadily is one stage
            found.append((start, t[i], earlier + reached - level))
        else:
            share = (height[first : i + 2] - level) / (reached - level)
            found.append((*_ramp(t[first : i + 2], share, t[i]), reached - level))
        level, rested, i = reached, i, i + 1
    return tuple(
        Stage(start=max(start, 0.0), ramp=max(end, 0.0) - max(start, 0.0), load=FILL_WEIGHT * rise)
        for start, end, rise in np.array(found).tolist()
    )


def last_quickening(record: Record) -> float:
    """The day from which the ground has only slowed down, as it does under a resting load."""
    every = -(-len(record.t) // _MOST_READINGS)
    t, s = record.t[::-every][::-1], without_jumps(record)[::-every][::-1]
    noise = max(scatter(record), 1e-3 * float(np.ptp(s)))

    def slows(first: int) -> bool:
        x, y = (t[first:] - t[first]) / (t[-1] - t[first]), s[first:]
        # Any curve that only slows down is a sum of lines that each stop rising.
        lines = np.minimum.outer(x, x[: 0 : -max(len(x) // 30, 1)])
        misfit = nnls(lines - lines.mean(axis=0), y - y.mean(), maxiter=1000)[1]
        return misfit**2 <= noise**2 * (2 * len(y) + 12)

    early, late = -1, max(len(t) - 4, 0)
    while late - early > 1:
        middle = (early + late) // 2
        early, late = (early, middle) if slows(middle) else (middle, late)
    # The readings just after a lift starts pass that test too, while it is still being placed.
    rates = np.diff(s[late:][:4]) / np.diff(t[late:][:4])
    return float(t[late + (int(rates.argmax()) if late and len(t) - late > 6 else 0)])
