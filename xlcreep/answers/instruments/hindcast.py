"""What each method would say of a plate's last reading, from the first part of its record."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from xlcreep.answers.instruments.site import Monitored
from xlcreep.cells.grid import Cells
from xlcreep.inputs.instruments.reader import Instruments
from xlcreep.methods.monitoring.observation.plate import METHODS, first_part
from xlcreep.model.errors import InputError
from xlcreep.words.measures import MOVEMENT


@dataclass(frozen=True)
class Hindcast:
    """From the readings up to the day `cut`, of the `reading` on `day`. The band is the first's."""

    cut: float
    day: float
    reading: float
    said: dict[str, float]
    low: float
    high: float

    def columns(self) -> dict[str, Cells]:
        said, blanks = np.array(list(self.said.values())), [np.nan] * (len(self.said) - 1)
        return {
            f"from day {self.cut:.0f}": list(self.said),
            MOVEMENT.heading(f"said for day {self.day:.0f}"): said,
            MOVEMENT.heading("less the reading"): said - self.reading,
            MOVEMENT.heading("90% low"): [self.low, *blanks],
            MOVEMENT.heading("90% high"): [self.high, *blanks],
        }


def hindcast(site: Monitored, n: int, share: float = 0.5) -> Hindcast:
    """From this share of the time since the last fill, and from that plate alone."""
    whole, known = site.forecasts(n), site.known
    record, last = first_part(whole.record, whole.plan, share), whole.record.t[-1:]
    unasked = {x: value for x, value in known.settings.values.items() if x in ("start", "interval")}
    known = replace(known, settings=replace(known.settings, values=unasked), criteria=None)
    then = Monitored(known, Instruments([replace(site.found.plates[n], record=record)]))
    found, band = then.forecasts(0), np.full(3, np.nan)
    with suppress(InputError):
        band = then.recommended(0)(last)[0]
    by_hand = found.calibration.curve(last) if found.calibration else np.array([np.nan])
    said = [band[0], *(curve[0] for curve in (*found.curves(last).values(), by_hand))]
    by_method = dict(zip(METHODS, map(float, said), strict=True))
    return Hindcast(record.t[-1], last[0], whole.record.s[-1], by_method, band[1], band[2])
