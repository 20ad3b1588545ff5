"""Hindcast real plates: forecast each one's last reading from part of the time since its fill.

Run: python benchmarks/field_plate.py FILE[:DAY]...
DAY is that of the last fill, for a file with no column of fill. The files are not kept here.
"""

import re
import sys
from pathlib import Path

from xlcreep.cells.text_file import decode, text_grid
from xlcreep.inputs.instruments.settings import read_monitoring
from xlcreep.methods.monitoring.observation.plate import forecast_plate

SHARES = (0.25, 0.5, 0.75)

if __name__ == "__main__":
    known = read_monitoring(None, None, None, None)
    for argument in sys.argv[1:]:
        name, day = re.fullmatch(r"(.*?)(?::(\d+))?", argument).groups()
        grid = text_grid(decode(Path(name).read_bytes())[0], Path(name).name)
        for plate in known.read(grid).plates:
            record, plan = plate.record, known.plan(plate)
            filled, last = float(day or plan.resting_from(record)), record.t[-1:]
            print(f"{name}: last fill on day {filled:.0f}; {record.s[-1]:.3f} m on day {last[0]:g}")
            for share in SHARES:
                earlier = record.only(record.t <= filled + share * (last[0] - filled))
                found = forecast_plate(earlier, plan)
                middle, low, high = found.need_outlook().band(last)[0]
                said = (
                    f"{method} {x[0] / record.s[-1] - 1:+.1%}"
                    for method, x in ({"recommended": [middle]} | found.curves(last)).items()
                    if x[0] == x[0]
                )
                print(f"  from day {earlier.t[-1]:g}: band {low:.3f} to {high:.3f};", *said)
