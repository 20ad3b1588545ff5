"""The readings of one settlement plate."""

from dataclasses import dataclass

import numpy as np

from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.limits import check_limit

_SPIKE = 0.15  # of the whole movement
_LEAP = 3  # times the rate before it


@dataclass(frozen=True, eq=False)
class Record:
    """Settlement (positive down) at strictly rising times; `notes` says what was tidied."""

    t: Floats
    s: Floats
    notes: tuple[str, ...] = ()

    def __hash__(self) -> int:
        return hash((self.t.tobytes(), self.s.tobytes()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and np.array_equal([self.t, self.s], [other.t, other.s])


def tidy_record(t: Floats, s: Floats) -> Record:
    """Drop gaps (NaN), sort, average repeats, and turn a downward-negative record over."""
    kept = ~np.isnan(t) & ~np.isnan(s)
    check_limit("readings", int(kept.sum()))
    if not kept.any():
        raise InputError("there are no readings; expected times with a settlement beside each")
    times, which, counts = np.unique(t[kept], return_inverse=True, return_counts=True)
    values = np.bincount(which, s[kept]) / counts
    notes = []
    if lost := int((np.isnan(t) & ~np.isnan(s)).sum()):
        notes.append(f"{lost} reading(s) with no time were left out")
    if (spread := np.abs(s[kept] - values[which])).max() > 1e-9 * np.abs(values).max():
        notes.append(
            f"repeated readings differ at time {times[which[spread.argmax()]]:g}; repeats are "
            "averaged"
        )
    third = max(1, len(values) // 3)
    first, last = np.median(values[:third]), np.median(values[-third:])
    if last < first:
        if last > 0:
            raise InputError(
                f"the readings fall from {first:g} to {last:g}; expected settlement that grows "
                "away from zero. If they are levels, subtract the first; if the plate was zeroed "
                "again, join the parts. Heave cannot be forecast"
            )
        values = 0.0 - values
        notes.append("downward is negative in these readings; the results are positive down")
    if (far := _stray(times, values)) is not None:
        notes.append(f"the reading at time {times[far]:g} lies far from its neighbours; check it")
    return Record(times, values, tuple(notes))


def _stray(t: Floats, s: Floats) -> int | None:
    """Which reading, if any, stands well clear of those beside it."""
    if len(s) <= 4:
        return None
    gains, gaps = np.diff(s), np.diff(t)
    inner = np.minimum(np.abs(gains[:-1]), np.abs(gains[1:]))
    inner[gains[:-1] * gains[1:] >= 0] = 0
    # An end has one neighbour, so it counts where it goes backwards or leaps ahead.
    leap = gains[-1] - _LEAP * abs(gains[-2]) * gaps[-1] / gaps[-2]
    spike = np.concatenate([-gains[:1], inner, [max(-gains[-1], leap)]])
    if spike.max() <= _SPIKE * np.ptp(s):
        return None
    return int(1 + inner.argmax() if inner.max() > spike.max() / 2 else spike.argmax())
