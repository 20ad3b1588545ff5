"""Time the formulas beside iConsol in one run, and see how the cost grows with the job.

Run: pip install ".[bench]" && python benchmarks/speed.py
Every call goes through the Excel formula, tables and all, with the caches emptied first.
With XLCREEP_COMPILED=0 it times plain numpy, for which the targets are not meant.
"""

import statistics
import sys
import tempfile
import time
import tracemalloc
from functools import partial

import numpy as np
from jobs import (
    instruments,
    layered,
    one_layer,
    recalculation,
    report,
    road,
    route,
    spread,
    survey,
    three_lifts,
    trough,
)
from ucla_geotech_tools import ipyconsol

from xlcreep import udfs
from xlcreep.compiled.entries import compile_all
from xlcreep.inputs.case import read_case
from xlcreep.methods.settlement.coupled.solution import CoupledSolution
from xlcreep.model.memory import forget
from xlcreep.templates import TEMPLATES

DAY = 86_400
DESIGN = ("DESIGN_VERDICT", "DESIGN_TABLE")


def iconsol():
    """The same clay, 100 elements and 500 steps. It is a large-strain code: compare time only."""
    ipyconsol.compute(
        N=100, H=4, Ntime=500, tmax=36_500 * DAY, Cc=1.4624, Cr=0.0913, sigvref=45, esigvref=2.63,
        Gs=2.93, kref=1.9e-4 / DAY, ekref=2.65, Ck=1e3, Ca=0.0639, tref=DAY, qo=20, dsigv=50,
        ocrvoidratiotype=0, ocrvoidratio=1.5, drainagetype=1,
    )  # fmt: skip


def seconds(call, *arguments, repeats=9):
    taken = []
    for _ in range(repeats):
        forget()
        start = time.perf_counter()
        call(*arguments)
        taken.append(time.perf_counter() - start)
    return statistics.median(taken)


def peak_memory(call, *arguments):
    forget()
    tracemalloc.start()
    call(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def beside_iconsol(folder):
    """Each job's time in runs of iConsol, against its target."""
    jobs = [
        ("SETTLE_EVP, one layer", partial(udfs.SETTLE_EVP, *one_layer()), 1 / 500, 15),
        ("SETTLE_B, three layers", partial(udfs.SETTLE_B, *layered()), 1 / 250, 15),
        ("a coupled trough of 21 points", partial(udfs.SETTLE_ACROSS, *trough()), 0.13, 1),
        ("SETTLE_RANGE, coupled", partial(udfs.SETTLE_RANGE, *spread()), 0.18, 1),
        ("the tank's verdict and answers", recalculation("tank", DESIGN), 0.5, 1),
        ("the road's factor of safety", partial(udfs.SAFETY_TABLE, *road()), 0.2, 1),
        ("that, with its safe lifts", partial(udfs.SAFETY_TABLE, *road(), "lifts"), 0.8, 1),
        ("50 plates with a column of fill", partial(report, survey(folder, 50, True)), 8, 1),
    ]
    for kind in TEMPLATES:
        target = {"layered": 0.13, "monitoring": 0.5, "route": 1}.get(kind, 0.1)
        jobs.append((f"the {kind} template", recalculation(kind), target, 1))
    # Rounds alternate, so that a busy spell of the machine slows both sides.
    rounds = [
        [seconds(iconsol, repeats=1), *(seconds(job, repeats=n) for _, job, _, n in jobs)]
        for _ in range(7)
    ]
    theirs, *ours = np.median(rounds, axis=0)
    few, many = (seconds(report, survey(folder, n), repeats=1) for n in (50, 500))
    rows = [(name, taken, target) for (name, _, target, _), taken in zip(jobs, ours, strict=True)]
    rows.append(("a report on 500 plates", many, min(30, 11 * few / theirs)))
    design, readings = instruments(folder)
    for suffix in (".xlsx", ".pdf"):
        taken = seconds(report, design, readings, suffix, repeats=1)
        rows.append((f"20 plates and 4 piezometers on a design, as {suffix}", taken, 20))
    for formula, target in ((udfs.ROUTE_TABLE, 3), (udfs.ROUTE_DESIGN, 7)):
        taken = seconds(formula, *route(50), repeats=1)
        rows.append((f"{formula.__name__}, 50 chainages", taken, target))
    taken = seconds(udfs.ROUTE_DESIGN, *route(50, every_price=True), repeats=1)
    rows.append(("ROUTE_DESIGN, 50 chainages with every price", taken, 25))
    by_level, by_height = (
        seconds(udfs.DESIGN_TABLE, *three_lifts(by), repeats=3) for by in ("level", "height")
    )
    rows.append(("three lifts by level, against twice by height", by_level, 2 * by_height / theirs))
    print(f"iConsol: {1000 * theirs:.0f} ms")
    for name, taken, target in rows:
        ratio, goal = (
            f"1/{1 / x:.0f}" if x < 0.02 else f"{x:.2f}" for x in (taken / theirs, target)
        )
        print(f"{name}: {1000 * taken:.1f} ms, {ratio} runs (target {goal})")
    print(f"500 plates take {many / few:.1f} times as long as 50")
    t, *tables = one_layer()
    converged = CoupledSolution(read_case(*tables).site, 1.0, 0.0, refinement=8).settlement(t)
    error = np.abs(np.ravel(udfs.SETTLE_EVP(t, *tables)) / converged - 1).max()
    print(f"SETTLE_EVP is within {error:.2%} of its converged answer at every time (target 0.5%)")
    return error < 0.005 and all(taken / theirs <= target for _, taken, target in rows)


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
    compile_all()
    with tempfile.TemporaryDirectory() as scratch:
        met = beside_iconsol(scratch)
    growth()
    sys.exit(not met)
