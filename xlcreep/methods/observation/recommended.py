"""The one forecast to use: the readings' outlook, joined by any calibrated design."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlcreep.methods.observation.calibration import Calibration
from xlcreep.methods.observation.celma import stage_size
from xlcreep.methods.observation.decision import Unloading, assumed_unloading
from xlcreep.methods.observation.outlook import Outlook
from xlcreep.methods.surcharge import Loading
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import Stage, lift, pressure

_PLANNED_ERROR = 0.35  # half the band on what stages yet to come will add
_LONG_AFTER = np.array([36_500.0, 365_000.0])  # days, a log cycle apart


def _lighter(stage: Stage, kept: float) -> Stage:
    if lift(stage):
        return replace(stage, height=kept * lift(stage))
    return replace(stage, load=kept * stage.load)


@dataclass(frozen=True)
class Recommended:
    """Without `removals`, fill that the design takes off after the last reading is left on."""

    outlook: Outlook
    calibration: Calibration | None = None
    removals: bool = True

    def _stages(self, calibration: Calibration) -> tuple[list[Stage], list[Stage]]:
        """Those begun by the last reading, and all that count."""
        stages, last = calibration.scaled.site.stages, self.outlook.last
        begun = [stage for stage in stages if stage.start < last]
        return begun, [x for x in stages if x in begun or self.removals or stage_size(x) > 0]

    def between(self, first: Floats, last: Floats) -> Floats:
        """Columns of the settlement from one day to another, and of the ends of its 90% band."""
        seen, calibration = self.outlook.between(first, last), self.calibration
        if calibration is None:
            return seen
        begun, planned = (
            np.diff(calibration.under(stages, np.append(first, last)).reshape(2, -1), axis=0)[0]
            for stages in self._stages(calibration)
        )
        # Neither is the better in general, so the forecast lies halfway and the band spans both.
        apart, to_come = (begun - seen[:, 0]) / 2, planned - begun
        middle = seen[:, 0] + apart + to_come
        doubt = np.hypot(apart, _PLANNED_ERROR * to_come)[:, None]
        below, above = np.hypot(seen[:, 1:] - seen[:, :1], doubt).T
        least = np.where(last >= first, np.minimum(to_come * (1 + _PLANNED_ERROR), 0), -np.inf)
        return np.maximum(np.column_stack([middle, middle - below, middle + above]), least[:, None])

    def band(self, t: Floats) -> Floats:
        """The same for the settlement itself; NaN before the readings that were used."""
        now = self.outlook.last
        gain = self.outlook.between(np.full(len(t), now), t)
        if self.calibration and (t > now).any():
            gain[t > now] = self.between(np.full((t > now).sum(), now), t[t > now])
        return self.outlook.carried_on(gain, t)

    def unloading(self, share: float) -> Unloading:
        """What it does to take off this share of the fill."""
        assumed = assumed_unloading(self.outlook.final, self.outlook.creep, share)
        if self.calibration is None or not share:
            return assumed
        site = self.calibration.scaled.site
        stages: Sequence[Stage] = replace(self, removals=False)._stages(self.calibration)[1]
        last = Loading(replace(site, stages=stages)).fill
        lighter = [_lighter(x, 1 - share) if pressure(x) else x for x in stages]
        if share * sum(map(pressure, stages)) <= pressure(last):
            kept = 1 - share * sum(map(pressure, stages)) / pressure(last)
            lighter = [_lighter(x, kept) if x is last else x for x in stages]
        full, permanent = (self.calibration.under(x, _LONG_AFTER) for x in (stages, lighter))
        return Unloading(max(full[0] - permanent[0], 0), max(full[1] - full[0], assumed.creep / 3))
