"""From a piezometer's readings to the excess pore pressure, and the consolidation that it shows."""

import numpy as np

from xlcreep.methods.settlement.coupled.solution import CoupledSolution
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import shares_placed
from xlcreep.model.profile import Profile, standing_pressure
from xlcreep.model.site import vertical

LEAST_LOAD = 2.0  # kPa: a share of less is lost in a piezometer's drift


def at_rest(profile: Profile, depth: float) -> float:
    """The pore pressure before any load (kPa): γw·(z − zw), and that of any head."""
    hydrostatic = profile.gamma_w * max(depth - profile.water_table, 0.0)
    return hydrostatic + float(standing_pressure(profile, np.array([depth]))[0])


def rise_by_sinking(solution: CoupledSolution, t: Floats, depth: float) -> Floats:
    """γw·s (kPa): a tip goes down with the ground, into water that was always under more."""
    profile = solution.site.profile
    under_water = depth - profile.water_table
    sunk = solution.settlement_at(t, depth)
    return profile.gamma_w * (np.maximum(under_water + sunk, 0) - max(under_water, 0.0))


def _lowering(solution: CoupledSolution, t: Floats, depth: float) -> Floats:
    """The fall of pressure from lowering the water table, which the model counts as a load."""
    site = solution.site
    lowered = shares_placed(vertical(site).stages, t, before=True) @ vertical(site).lowering
    under_water = max(depth - max(site.profile.water_table, 0.0), 0.0)
    return site.profile.gamma_w * np.minimum(under_water, lowered)


def excess_at(solution: CoupledSolution, t: Floats, depth: float) -> Floats:
    """The pore pressure over that at rest (kPa), at the level to which the tip has sunk."""
    return solution.pore_pressure(t, depth)[:, 0] - _lowering(solution, t, depth)


def degree_shown(solution: CoupledSolution, day: float, depth: float, excess: float) -> float:
    """U = (Δσ − u)/(Δσ + vacuum), from a measured `excess` u and the load Δσ that acts at the tip.

    NaN where the tip feels no load, or a pumped aquifer leaves its final pressure unknown.
    """
    t, site = np.array([day]), solution.site
    gain = solution.gains(t, np.array([depth]))[0].item()
    load = gain + solution.pore_pressure(t, depth).item()
    placed = shares_placed(vertical(site).stages, t, before=True)[0]
    gain_in_the_end = load + float(placed @ vertical(site).vacuum)
    if gain_in_the_end < LEAST_LOAD or any(stage.aquifer for stage in site.stages):
        return np.nan
    return (load - _lowering(solution, t, depth).item() - excess) / gain_in_the_end
