"""Immediate settlement: undrained and elastic, as the ground changes shape under a load's edge."""

import numpy as np

from xlcreep.methods.settlement.coupled.mesh import build_mesh
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import shares_placed
from xlcreep.model.profile import dug_depth, layer_values
from xlcreep.model.site import Site, vertical
from xlcreep.model.spreading import MEAN_STRESS

_REFINEMENT = 2.0  # of the coupled solution's cells, which are graded towards where loads stand


def has_modulus(site: Site) -> bool:
    return any(layer.Eu for layer in site.profile.layers)


def immediate_settlement(site: Site, depth: float, t: Floats, before: bool = False) -> Floats:
    """Σ 1.5·q·(I3 − I1)·h/Eu (m) by time, below `depth` and over the layers that have an Eu.

    I3 is Boussinesq's influence factor and I1 that of the mean stress, so a wide load gives none.
    With `before`, an instant load on that day is not yet in place.
    """
    if not has_modulus(site):
        return np.zeros(len(t))
    cells, loading = build_mesh(site, _REFINEMENT).cells, vertical(site)
    Eu = layer_values(site.profile, "Eu", 0.0)[cells.layer]
    Eu = np.where(cells.depth > dug_depth(site.profile), Eu, 0.0)
    per_kPa = np.divide(cells.below(depth), Eu, np.zeros_like(Eu), where=Eu > 0)
    I3, I1 = (loading.influence(*cells.faces, theory) for theory in ("boussinesq", MEAN_STRESS))
    by_stage = 1.5 * loading.pressure * ((I3 - I1) @ per_kPa)
    return shares_placed(loading.stages, t, before) @ by_stage
