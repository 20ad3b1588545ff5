"""The three ways to a settlement curve, by name."""

from collections.abc import Callable

from xlcreep.methods.settlement.coupled import solution as coupled
from xlcreep.methods.settlement.simplified import solution as simplified
from xlcreep.model.arrays import Floats
from xlcreep.model.site import Method, Site

_ROUGH = 0.4  # of the usual fineness, which is within about 1%
Solution = simplified.SimplifiedSolution | coupled.CoupledSolution
Curve = Callable[[Floats], Floats]
SOLVERS: dict[str, Callable[[Site, Method], Solution]] = {
    "B": simplified.hypothesis_b,
    "A": simplified.hypothesis_a,
    "EVP": coupled.coupled,
}


def rough(solver: str, site: Site, method: Method) -> Solution:
    """For the many trials of a fit or a range: the coupled solution on a coarser mesh and steps."""
    if solver == "EVP":
        return coupled.CoupledSolution(site, method.t0, method.depth, _ROUGH)
    return SOLVERS[solver](site, method)


def curve_of(solution: Solution, until: float) -> Curve:
    """Its settlement by time as far as a day, in a form that is small enough to keep."""
    if isinstance(solution, coupled.CoupledSolution):
        return solution.curve(until)
    return solution.settlement
