"""How often the decision from instruments is right, on seeded sites whose truth is known.

Run: PYTHONPATH=tests/helpers python benchmarks/decisions.py [SITES]
All of the sites are illustrative, and come from the coupled solver.
"""

import sys
from functools import partial
from multiprocessing import Pool

import numpy as np
from made_sites import SERVICE, made_up, tables, with_a_deep_clay, with_a_late_lift

from xlcreep.answers.instruments.site import Monitored
from xlcreep.cells.grid import as_grid
from xlcreep.inputs.instruments.settings import read_monitoring

LIMITS = (0.05, 0.1, 0.2, 0.3)
KINDS = {
    "Layers unlike the design": {},
    "Twice as unlike": {"times": 2.0},
    "A lift 15 days late": {"twist": with_a_late_lift},
    "4 m of clay that the design lacks": {"twist": with_a_deep_clay},
}


def one_site(seed, **kind):
    """By plate: the truth, its band, whether that was widened, and a pass at each limit."""
    made = made_up(seed, **kind)
    asked = made.settings() | {"service": SERVICE, "limit": max(LIMITS)}
    known = read_monitoring(asked, *tables(made.design))
    site = Monitored(known, known.read(as_grid(made.survey(), "readings")))
    rows = []
    for truth, plate in zip(made.in_service(), site.plates, strict=True):
        if (decision := plate.decision) is None:
            rows.append([truth, 0, np.inf, 0, *[0] * len(LIMITS)])
            continue
        # What passes at the widest limit passes at any that its band and allowance are within.
        needs = max(decision.high, decision.to_come + plate.ground.best.allowance)
        passes = [plate.verdict == "pass" and needs <= limit for limit in LIMITS]
        rows.append([truth, decision.low, decision.high, plate.ground.wander > 0, *passes])
    return rows


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 100
    for name, kind in KINDS.items():
        seeds = range(2000, 2000 + (count // 4 if kind else count))
        with Pool() as pool:
            rows = np.concatenate(pool.map(partial(one_site, **kind), seeds, 1))
        truth, low, high, widened, *passes = rows.T
        print(
            f"{name}, {len(rows)} plates: over the band {np.mean(truth > high):.0%}, under it "
            f"{np.mean(truth < low):.0%}, median half-width {500 * np.median(high - low):.0f} mm, "
            f"widened {widened.mean():.0%}"
        )
        for limit, passed in zip(LIMITS, passes, strict=True):
            safe, unsafe = passed[truth < limit / 2], passed[truth > limit]
            print(
                f"  limit {limit} m: {safe.sum():.0f} of {len(safe)} under half of it pass, and "
                f"{unsafe.sum():.0f} of {len(unsafe)} over it"
            )
