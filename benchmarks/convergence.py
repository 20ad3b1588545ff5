"""Solve seeded random sites by the coupled method, and measure each against a finer solve.

Run: python benchmarks/convergence.py [number of sites] [real] [films]
With `real` the sites have shaped loads, moving water, isotache layers and large strain. With
`films` only those that trap a film of water are solved more finely, which is far quicker.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from xlcreep import InputError
from xlcreep.methods.settlement.comparison import trapped_water
from xlcreep.methods.settlement.coupled.solution import CoupledSolution

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/helpers"))
from random_sites import random_site

TIMES = np.geomspace(1, 36_500, 40)


def measure(seed):
    """Whether it converged, and whether it says that it cannot be trusted.

    Then its error and the estimate of that, as shares of the largest settlement.
    """
    site, converged, distrusted = random_site(seed, real_loads="real" in sys.argv), False, False
    try:
        solution = CoupledSolution(site, 1.0, 0.0)
        found, converged = solution.settlement(TIMES), True
        distrusted = any(trapped_water(solution, TIMES))
        if "films" in sys.argv and not solution.film(TIMES[-1]).thickness:
            return converged, distrusted, np.nan, np.nan
        estimate = solution.error(TIMES)
        fine = CoupledSolution(site, 1.0, 0.0, refinement=4).settlement(TIMES)
    except InputError as error:
        print(f"site {seed}{', finer' * converged}{', distrusted' * distrusted}: {error}")
        return converged, distrusted, np.nan, np.nan
    scale = max(np.abs(fine).max(), 1e-3)  # m: beside a load there may be none to speak of
    return converged, distrusted, np.abs(found - fine).max() / scale, estimate.max() / scale


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    with ProcessPoolExecutor() as pool:
        found = np.array(list(pool.map(measure, range(count), chunksize=10)))
    converged, distrusted, error, estimate = found.T
    print(f"{converged.sum():.0f} of {count} sites converged")
    for name, own in (("trusted", distrusted == 0), ("distrusted", distrusted == 1)):
        if (own := own & np.isfinite(error)).any():
            median, tail, worst = np.percentile(error[own], [50, 99, 100])
            print(f"{own.sum()} {name}, and solved more finely:")
            print(f"  error: median {median:.3%}, 99th percentile {tail:.3%}, worst {worst:.3%}")
            print(f"  worst sites: {np.argsort(-np.where(own, error, 0))[:8].tolist()}")
            print(f"  the estimate covered it at {np.mean(estimate[own] >= error[own]):.1%}")
