"""Solve seeded random sites by the coupled method, and measure each against a finer solve.

Run: python benchmarks/convergence.py [number of sites] [real]
With `real` the sites have shaped loads, moving water, isotache layers and large strain.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from xlcreep import InputError
from xlcreep.methods.coupled.solution import CoupledSolution

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/helpers"))
from random_sites import random_site

TIMES = np.geomspace(1, 36_500, 40)


def measure(seed):
    """Whether it converged, then the error and its estimate as shares of the largest settlement."""
    site, converged = random_site(seed, real_loads="real" in sys.argv), False
    try:
        solution = CoupledSolution(site, 1.0, 0.0)
        found, converged = solution.settlement(TIMES), True
        estimate = solution.error(TIMES)
        fine = CoupledSolution(site, 1.0, 0.0, refinement=4).settlement(TIMES)
    except InputError as error:
        print(f"site {seed}{', finer' if converged else ''}: {error}")
        return converged, np.nan, np.nan
    scale = max(np.abs(fine).max(), 1e-3)  # m: beside a load there may be none to speak of
    return converged, np.abs(found - fine).max() / scale, estimate.max() / scale


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    with ProcessPoolExecutor() as pool:
        converged, error, estimate = np.array(list(pool.map(measure, range(count), chunksize=10))).T
    print(
        f"{converged.sum():.0f} of {count} sites converged, {np.isfinite(error).sum()} when finer"
    )
    median, tail, worst = np.nanpercentile(error, [50, 99, 100])
    print(f"error: median {median:.3%}, 99th percentile {tail:.3%}, worst {worst:.3%}")
    print(f"worst sites: {np.argsort(-np.nan_to_num(error))[:8].tolist()}")
    print(f"the estimate covered the error at {np.mean(estimate >= error):.1%} of sites")
