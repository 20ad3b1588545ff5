"""Time the formulas beside iConsol in one run, and see how the cost grows with the job.

Run: pip install ".[bench]" && python benchmarks/speed.py
Every call goes through the Excel formula, tables and all, with the caches emptied first.
"""

import statistics
import sys
import time
import tracemalloc

import numpy as np
from ucla_geotech_tools import ipyconsol

from xlcreep import udfs
from xlcreep.inputs.case import read_case
from xlcreep.methods.coupled.solution import CoupledSolution
from xlcreep.methods.solvers import clear_caches

DAY = 86_400
HEADER = ["thickness", "gamma", "e0", "Cc", "Ce", "Ca", "OCR", "kv", "kh"]
MARINE = [4, 15, 2.65, 1.4624, 0.0913, 0.0639, 1.5, 1.9e-4, 1.9e-4]
SOILS = [
    [6, 14.5, 2.4, 1.1, 0.09, 0.045, 1.3, 1.5e-4, 3e-4],
    [6, 18, 1.0, 0.3, 0.04, 0.009, 1.6, 8e-5, 1.2e-4],
    MARINE,
]
DRAINS = [
    ["drain_spacing", 1.5],
    ["drain_radius", 0.033],
    ["smear_radius", 0.1],
    ["smear_ratio", 3],
]


def times(count):
    return [[t] for t in np.geomspace(1, 36_500, count).tolist()]


def one_layer():
    return times(100), [HEADER, MARINE], 50, [["top_stress", 20]]


def layered(layers=3, stages=3, count=100):
    """Ten times the layers is also ten times the depth and the sublayers."""
    loads = [["start", "ramp", "load"]]
    loads += [[120 * i, 30, -20 if i % 3 == 2 else 120 / stages + 10] for i in range(stages)]
    options = [*DRAINS, ["top_stress", 5], ["drain_depth", 4 * layers]]
    return times(count), [HEADER, *SOILS * (layers // 3)], loads, options


def iconsol():
    """The same clay, 100 elements and 500 steps. It is a large-strain code: compare time only."""
    ipyconsol.compute(
        N=100, H=4, Ntime=500, tmax=36_500 * DAY, Cc=1.4624, Cr=0.0913, sigvref=45, esigvref=2.63,
        Gs=2.93, kref=1.9e-4 / DAY, ekref=2.65, Ck=1e3, Ca=0.0639, tref=DAY, qo=20, dsigv=50,
        ocrvoidratiotype=0, ocrvoidratio=1.5, drainagetype=1,
    )  # fmt: skip


def seconds(call, *arguments, repeats=9, cold=True):
    taken = []
    for _ in range(repeats):
        if cold:
            clear_caches()
        start = time.perf_counter()
        call(*arguments)
        taken.append(time.perf_counter() - start)
    return statistics.median(taken)


def peak_memory(call, *arguments):
    clear_caches()
    tracemalloc.start()
    call(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def beside_iconsol():
    jobs = [("SETTLE_EVP, one layer", udfs.SETTLE_EVP, one_layer(), 50)]
    jobs += [("SETTLE_B, layered", udfs.SETTLE_B, layered(), 130)]
    # Rounds alternate, so that a busy spell of the machine slows both sides.
    rounds = [
        [seconds(iconsol, repeats=1), *(seconds(f, *x) for _, f, x, _ in jobs)] for _ in range(5)
    ]
    theirs, *ours = np.median(rounds, axis=0)
    print(f"iConsol: {1000 * theirs:.0f} ms")
    for (name, _, _, target), taken in zip(jobs, ours, strict=True):
        print(f"{name}: {1000 * taken:.1f} ms, {theirs / taken:.0f} times faster (target {target})")
    t, *tables = one_layer()
    converged = CoupledSolution(read_case(*tables).site, 1.0, 0.0, refinement=8).settlement(t)
    error = np.abs(np.ravel(udfs.SETTLE_EVP(t, *tables)) / converged - 1).max()
    print(f"SETTLE_EVP is within {error:.2%} of its converged answer at every time (target 0.5%)")
    print(
        "SETTLE_B again, from the cache: "
        f"{1000 * seconds(udfs.SETTLE_B, *layered(), cold=False):.1f} ms"
    )
    return error < 0.005 and all(theirs / x >= job[3] for job, x in zip(jobs, ours, strict=True))


def growth():
    for formula in (udfs.SETTLE_B, udfs.SETTLE_EVP):
        base, memory = seconds(formula, *layered()), peak_memory(formula, *layered())
        print(f"{formula.__name__}, layered: {1000 * base:.1f} ms and {memory / 1e6:.1f} MB")
        for what, job in (
            ("layers", layered(layers=30)),
            ("stages", layered(stages=30)),
            ("times", layered(count=1000)),
        ):
            slower, larger = (
                seconds(formula, *job, repeats=3) / base,
                peak_memory(formula, *job) / memory,
            )
            print(f"  ten times the {what}: {slower:.1f} times the time, {larger:.1f} the memory")


if __name__ == "__main__":
    met = beside_iconsol()
    growth()
    sys.exit(not met)
