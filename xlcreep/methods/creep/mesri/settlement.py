"""Long-term settlement by summing the modified Mesri strain over layers (Zhai Eq. 15)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlcreep.methods.creep.mesri import laws
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE, Bounds, InputError
from xlcreep.model.fields import REQUIRED, check_declared, declared, declared_as
from xlcreep.model.soil import GAMMA, THICKNESS
from xlcreep.words.measures import MINUTES, NUMBER, PERCENT, STRAIN_PER_STRESS, STRESS
from xlcreep.words.phrases import Quoted, say

LEAST_A = 0.0015  # no clay has less
STRAIN = Bounds(
    0, 0.5, open_low=True, hint="a fraction; write 3.05% as 0.0305, or put (%) after the name"
)


@dataclass(frozen=True, kw_only=True)
class CreepModel:
    """A is a fraction and T in days; qf = qf0 + qf_slope·σ3 and ε0 = strain0_per_kPa·q."""

    A: float = declared(
        PERCENT,
        default=REQUIRED,
        bounds=STRAIN,
        least=LEAST_A,
        help="2/(Eu/Su). Type these, or link them to the Fit sheet.",
    )
    Rf: float = declared(
        NUMBER, "B", default=REQUIRED, bounds=laws.FAILURE_RATIO, least=0.015, help="The paper's B."
    )
    T: float = declared(
        MINUTES, "T*", default=REQUIRED, bounds=POSITIVE, help="Time for half of the creep."
    )
    K0: float = declared(
        NUMBER,
        "Ko",
        default=REQUIRED,
        bounds=Bounds(0, 1, open_low=True),
        least=0.0101,
        help="σ3/σ1.",
    )
    qf0: float = declared(STRESS, default=REQUIRED, label="qf0", help="qf = qf0 + qf_slope·σ3.")
    qf_slope: float = declared(
        default=REQUIRED, bounds=NOT_NEGATIVE, label="qf slope", meaning="Of that line"
    )
    strain0_per_kPa: float = declared(
        STRAIN_PER_STRESS,
        default=REQUIRED,
        bounds=NOT_NEGATIVE,
        label="Initial strain ε0/q",
        help="As a fraction.",
    )
    top_stress: float = declared(
        STRESS,
        "surcharge",
        default=0.0,
        bounds=NOT_NEGATIVE,
        help="Fill and overburden on the first layer.",
    )

    def __post_init__(self) -> None:
        check_declared(self)


@dataclass(frozen=True, kw_only=True)
class Slice:
    """A layer, with its vertical stress at mid-depth typed in or following from its weight."""

    thickness: float = declared_as(replace(THICKNESS, bounds=POSITIVE, help="H"))
    gamma: float | None = declared_as(replace(GAMMA, help="give γ,", meaning="Total unit weight"))
    sigma1: float | None = declared(STRESS, bounds=POSITIVE, help="or σ1 at mid-depth")
    origin: str = "layer"

    def __post_init__(self) -> None:
        check_declared(self)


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
                    f"{x.origin}: sigma1 is blank", expected="it, or gamma here and above"
                )
            if q * max(model.Rf, 1) >= qf:
                raise InputError(
                    say(
                        "{origin}: {q:.4g}, at or past failure (qf = {qf:.4g})",
                        origin=x.origin,
                        q=Quoted("q", STRESS.of(q)),
                        qf=STRESS.of(qf),
                    ),
                    expected="a stress level under 1",
                )
            if strain0 > STRAIN.high:
                raise InputError(
                    f"{x.origin}: the initial strain is {strain0:.3g}",
                    expected="strain0_per_kPa as a fraction, not a percentage",
                )
        self.Dr = self.q / self.qf

    def creep_strain(self, t: Floats) -> Floats:
        """By time and layer."""
        return laws.modified_mesri(
            t[:, None], self.Dr, self.model.A, self.model.Rf, self.model.T, 0.0
        )

    def settlement(self, t: Floats) -> Floats:
        return (self.strain0 + self.creep_strain(t)) @ self.thickness
