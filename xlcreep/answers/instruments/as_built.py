"""Whether the fill that a survey shows is the design's. The fit takes the design at its word."""

from collections.abc import Sequence

import numpy as np

from xlcreep.inputs.instruments.plate import Plate
from xlcreep.methods.monitoring.site_fit.schedule import height_of
from xlcreep.model.arrays import Floats
from xlcreep.model.findings import Finding, critical, warning
from xlcreep.model.loading import Stage, cover, lift, pressure, shares_placed
from xlcreep.model.site import Site
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import say

_SLACK_DAYS = 10.0  # that a lift may be early or late
_SLACK_HEIGHT, _SLACK_SHARE = 0.3, 0.05  # m, and of the height
_UNKNOWN_WEIGHT = 0.15  # more, of fill that the design gives as a load


def _heights(stages: Sequence[Stage], t: Floats, covers: Sequence[float] | float = 1.0) -> Floats:
    return shares_placed(stages, t) @ (np.array(list(map(height_of, stages))) * covers)


def _astray(plate: Plate, site: Site, x: float) -> tuple[Floats, Floats, Floats]:
    """The days on which they differ, with the survey's height and the design's at `x` then."""
    assert plate.record
    t, covers = plate.record.t, [cover(stage, x, site.y) for stage in site.stages]
    around = np.array(
        [_heights(site.stages, t + d, covers) for d in (0, -_SLACK_DAYS, _SLACK_DAYS)]
    )
    surveyed = _heights(plate.stages, t)
    if not surveyed[0] and t[0] > site.stages[0].start:  # it counts from its first reading
        surveyed += around[0, 0]
    by_load = any(pressure(stage) and not lift(stage) for stage in site.stages)
    slack = _SLACK_HEIGHT + (_SLACK_SHARE + _UNKNOWN_WEIGHT * by_load) * around[0]
    differs = (surveyed < around.min(axis=0) - slack) | (surveyed > around.max(axis=0) + slack)
    return t[differs], surveyed[differs], around[0, differs]


def as_built(plate: Plate, site: Site) -> list[Finding]:
    """A column of fill may be that over the plate, or the embankment's whole height."""
    if not (plate.record and plate.stages and site.stages):
        return []
    places = {site.x, *(stage.x for stage in site.stages)}
    days, surveyed, designed = min(
        (_astray(plate, site, x) for x in places), key=lambda x: len(x[0])
    )
    if not len(days):
        return []
    is_now = days[-1] == plate.record.t[-1]
    i = -1 if is_now else int(np.abs(surveyed - designed).argmax())
    what = say(
        "on {day} the survey shows {surveyed:.2f} of fill, and the design {designed:z.2f}",
        day=plate.record.when(days[i]),
        surveyed=LENGTH.of(surveyed[i]),
        designed=LENGTH.of(designed[i]),
    )
    grave, apart = critical if is_now else warning, abs(surveyed[i] - designed[i])
    return [grave("not_as_built", what, "type the loads as they were built", size=apart)]
