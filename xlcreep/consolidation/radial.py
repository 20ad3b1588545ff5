"""Radial flow to vertical drains, by Hansbo's equal-strain theory."""

import math
from collections.abc import Iterable

import numpy as np
from scipy.special import exprel

from xlcreep.consolidation.terzaghi import series_roots
from xlcreep.model.arrays import Floats, Values
from xlcreep.model.loading import placed
from xlcreep.model.treatments.drains import Drains, cell_radius

_TERMS = 40


def drain_ratios(drains: Drains) -> tuple[float, float, float]:
    """re, n = re/rw and s = rs/rw."""
    re = cell_radius(drains.spacing, drains.pattern)
    return re, re / drains.radius, (drains.smear_radius or drains.radius) / drains.radius


def drain_factor(n: float, s: float = 1.0, kappa: float = 1.0) -> float:
    """Hansbo's μ in full, with a smear zone of permeability kh/κ.

    >>> round(drain_factor(10), 3)  # Barron's ideal drain
    1.578
    """
    n2, s2 = n * n, s * s
    return (
        n2 * (math.log(n / s) + kappa * math.log(s) - 0.75)
        + s2 * (1 - s2 / (4 * n2))
        + kappa * ((s2 * s2 - 1) / (4 * n2) - s2 + 1)
    ) / (n2 - 1)


def radial_rate(drains: Drains) -> float:
    """2/(re²·μ), in 1/m²: times ch it is the rate at which pore pressure decays."""
    re, n, s = drain_ratios(drains)
    return 2 / (re**2 * drain_factor(n, s, drains.smear_ratio))


def radial_rates(outlets: Iterable[Drains], depth: Floats) -> Floats:
    """The same by depth, for several grids. Their sum errs on the slow side of one denser grid."""
    rates = (radial_rate(x) * (depth < (x.depth or math.inf)) for x in outlets)
    return sum(rates, np.zeros_like(depth))


def well_permeability(drains: Drains) -> float:
    """qw/(π(re² − rw²)), in m/day: the drain's capacity spread over its cell; 0 if unlimited."""
    re = cell_radius(drains.spacing, drains.pattern)
    return (drains.capacity or 0.0) / (math.pi * (re**2 - drains.radius**2))


def radial_degree(t: Values, ch: Values, drains: Drains) -> Floats:
    """Ur = 1 − exp(−2·ch·t/(re²·μ)) under an instant load, with no well resistance."""
    return -np.expm1(-np.asarray(radial_rate(drains) * ch * t))


def combined_degree(vertical: Values, radial: Values) -> Values:
    """Carrillo's rule: U = 1 − (1 − Uv)(1 − Ur).

    >>> combined_degree(0.5, 0.5)
    0.75
    """
    return 1 - (1 - vertical) * (1 - radial)


def combined_ramp_degree(elapsed: Floats, ramp: float, vertical: Values, radial: Values) -> Floats:
    """Carrillo's U under a ramp, as a share of the full load.

    `vertical` is Tv per day and `radial` the rate in Ur. The series' last term stands for the rest.
    """
    roots = series_roots(_TERMS if np.any(vertical) else 1)
    shares, rates = (
        2 / roots**2,
        np.asarray(radial)[..., None] + np.multiply.outer(vertical, roots**2),
    )
    shares[-1] += 1 - shares.sum()
    span = np.minimum(elapsed, ramp)[:, None]
    # The ramp's own factor is the same for every time after it.
    spans, which = np.unique(span, return_inverse=True)
    spread = exprel(-rates * spans[:, None])[..., which.ravel(), :]
    left = np.exp(np.maximum(-rates * (elapsed[:, None] - span), -40)) * spread
    return placed(elapsed, ramp) * (1 - left @ shares)
