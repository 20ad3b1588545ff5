"""Long-term settlement by summing the modified Mesri strain over layers (Zhai Eq. 15)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlcreep.methods.creep.mesri import laws
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import ANY, NOT_NEGATIVE, POSITIVE, Bounds, InputError, check_fields

STRAIN = Bounds(
    0, 0.5, open_low=True, hint="a fraction; write 3.05% as 0.0305, or put (%) after the name"
)


@dataclass(frozen=True, kw_only=True)
class CreepModel:
    """A is a fraction and T in days; qf = qf0 + qf_slope·σ3 and ε0 = strain0_per_kPa·q."""

    A: float
    Rf: float
    T: float
    K0: float
    qf0: float
    qf_slope: float
    strain0_per_kPa: float
    top_stress: float = 0.0

    def __post_init__(self) -> None:
        check_fields(self, STRAIN, "A")
        check_fields(self, laws.FAILURE_RATIO, "Rf")
        check_fields(self, POSITIVE, "T")
        check_fields(self, Bounds(0, 1, open_low=True), "K0")
        check_fields(self, ANY, "qf0")
        check_fields(self, NOT_NEGATIVE, "qf_slope", "strain0_per_kPa", "top_stress")


@dataclass(frozen=True, kw_only=True)
class Slice:
    """A layer, with its vertical stress at mid-depth typed in or following from its weight."""

    thickness: float
    gamma: float | None = None
    sigma1: float | None = None
    origin: str = "layer"

    def __post_init__(self) -> None:
        check_fields(self, POSITIVE, "thickness")
        check_fields(self, POSITIVE, "gamma", "sigma1", optional=True)


class LayerSum:
    """Table 6: stresses (kPa) and strains by layer."""

    def __init__(self, ground: Sequence[Slice], model: CreepModel) -> None:
        self.model = model
        self.thickness = np.array([x.thickness for x in ground])
        weights = self.thickness * np.array([x.gamma or np.nan for x in ground])
        by_weight = model.top_stress + np.cumsum(weights) - weights / 2
        self.sigma1 = np.array([x.sigma1 or own for x, own in zip(ground, by_weight, strict=True)])
        self.sigma3 = model.K0 * self.sigma1
        self.q = self.sigma1 - self.sigma3
        self.qf = model.qf0 + model.qf_slope * self.sigma3
        self.strain0 = model.strain0_per_kPa * self.q
        for x, q, qf, strain0 in zip(ground, self.q, self.qf, self.strain0, strict=True):
            if np.isnan(q):
                raise InputError(
                    f"{x.origin}: sigma1 is blank; expected it, or gamma here and above"
                )
            if q * max(model.Rf, 1) >= qf:
                raise InputError(
                    f"{x.origin}: q is {q:.4g} kPa, at or past failure (qf = {qf:.4g} kPa); "
                    "expected a stress level under 1"
                )
            if strain0 > STRAIN.high:
                raise InputError(
                    f"{x.origin}: the initial strain is {strain0:.3g}; expected strain0_per_kPa "
                    "as a fraction, not a percentage"
                )
        self.Dr = self.q / self.qf

    def creep_strain(self, t: Floats) -> Floats:
        """By time and layer."""
        return laws.modified_mesri(
            t[:, None], self.Dr, self.model.A, self.model.Rf, self.model.T, 0.0
        )

    def settlement(self, t: Floats) -> Floats:
        return (self.strain0 + self.creep_strain(t)) @ self.thickness
