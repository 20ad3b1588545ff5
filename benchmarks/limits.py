"""Run the largest allowed job of each kind, under a cap on memory and time. Linux only.

Run: python benchmarks/limits.py [words that choose jobs]
"""

import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from jobs import DRAINS, HEADER, MARINE, report, route, survey, times

from xlcreep import udfs
from xlcreep.model.limits import LIMITS
from xlcreep.templates import make

GIGABYTES, SECONDS = 4, 180
SEARCH_SECONDS = 600  # for the treatment of the most chainages
OPTIONS = [*DRAINS, ["top_stress", 5]]


def clay(layers=1, sublayers=8):
    return [[*HEADER, "sublayers"], *[[40 / layers, *MARINE[1:], sublayers // layers]] * layers]


def lifts(stages):
    heads = ["start", "ramp", "load", "shape", "width"]
    return [heads, *([20 * i, 10, 100 / stages, "strip", 30] for i in range(stages))]


def settle(formula, layers=1, sublayers=8, stages=1, count=100):
    formula(times(count), clay(layers, sublayers), lifts(stages), OPTIONS)


def across(layers=1, sublayers=8, stages=1, count=100):
    x = [np.linspace(0, 40, LIMITS["points across"]).tolist()]
    udfs.SETTLE_ACROSS(times(count), x, clay(layers, sublayers), lifts(stages), OPTIONS, "EVP")


def ranges(layers=1, sublayers=8, stages=1, count=100):
    spread = [["parameter", "cov"], ["load", 0.1]]
    udfs.SETTLE_RANGE(times(count), clay(layers, sublayers), lifts(stages), spread, OPTIONS, "EVP")


def safety(layers=1, sublayers=8, stages=1, count=100):
    udfs.SAFETY_FACTOR(times(count), clay(layers, sublayers), lifts(stages), OPTIONS)


def logger(folder):
    t = np.linspace(0, 600, LIMITS["readings"])
    mm = 1000 * (1 - np.exp(-t / 150)) + np.random.default_rng(0).normal(0, 2, len(t))
    np.savetxt(
        folder / "logger.csv", np.c_[t, mm], "%.4f", ",", header="day,settlement (mm)", comments=""
    )
    report(folder / "logger.csv")


def laboratory(folder, tests, increments):
    stress = np.geomspace(10, 1600, increments)
    e = 2.5 - 0.1 * np.log10(stress) - 0.8 * np.maximum(np.log10(stress / 80), 0)
    lines = [
        f"BH,{n},{x:.5f},{y:.5f}" for n in range(tests) for x, y in zip(stress, e, strict=True)
    ]
    (folder / "lab.csv").write_text("\n".join(["hole,depth,stress,e", *lines]))
    report(folder / "lab.csv")


def jobs(folder):
    found = {}
    formulas = {x.__name__: partial(settle, x) for x in (udfs.SETTLE_B, udfs.SETTLE_EVP)}
    formulas |= {"SETTLE_ACROSS": across, "SETTLE_RANGE": ranges, "SAFETY_FACTOR": safety}
    for name, job in formulas.items():
        most = LIMITS["cells"] // LIMITS["points across"] if job is across else LIMITS["times"]
        found |= {
            f"{name} layers": partial(job, LIMITS["layers"], LIMITS["sublayers"]),
            f"{name} stages": partial(job, stages=LIMITS["stages"]),
            f"{name} times": partial(job, count=most),
        }
    # The most rows that each kind can have within the limit on formulas.
    rows = {
        "single": 5000,
        "staged": 1970,
        "layered": 970,
        "monitoring": 5000,
        "lab": 5000,
        "mesri": 1333,
        "route": 200,
    }
    rooms = [(kind, {"rows": most}) for kind, most in rows.items()]
    rooms += [("layered", {name: most}) for name, most in make.ROOM.items() if name != "rows"]
    found |= {f"new {kind} {room}": partial(make.template, kind, **room) for kind, room in rooms}
    return found | {
        "route chainages": partial(udfs.ROUTE_TABLE, *route(LIMITS["chainages"])),
        "route design": partial(udfs.ROUTE_DESIGN, *route(LIMITS["chainages"])),
        "report plates": lambda: report(survey(folder, LIMITS["plates"])),
        "report readings": partial(logger, folder),
        "report tests": partial(laboratory, folder, LIMITS["oedometer tests"], 10),
        "report increments": partial(laboratory, folder, 1, LIMITS["increments in a test"]),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        listed = jobs(Path(scratch))
        if sys.argv[1:2] == ["--one"]:
            resource.setrlimit(resource.RLIMIT_AS, (GIGABYTES * 2**30,) * 2)
            start = time.perf_counter()
            listed[sys.argv[2]]()
            megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            print(f"{sys.argv[2]}: {time.perf_counter() - start:.1f} s, {megabytes:.0f} MB")
            sys.exit()
    failed = False
    for name in (name for name in listed if all(word in name for word in sys.argv[1:])):
        seconds = SEARCH_SECONDS if name == "route design" else SECONDS
        if subprocess.run(
            ["timeout", str(seconds), sys.executable, __file__, "--one", name]
        ).returncode:
            failed = True
            print(f"{name}: FAILED")
    sys.exit(failed)
