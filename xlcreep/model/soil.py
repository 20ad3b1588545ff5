"""One layer of soil."""

import math
from dataclasses import dataclass, field
from typing import Any

from xlcreep.model.errors import (
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    Bounds,
    InputError,
    check_fields,
    check_whole,
)
from xlcreep.model.limits import LIMITS
from xlcreep.model.provenance import recorded

SUBLAYER_THICKNESS = 0.5
ISOTACHES = ("isotache_a", "isotache_b", "isotache_c")
_THICKNESS = Bounds(1e-4, 1e4, hint="m")
STRENGTHS = ("Eu", "su", "su_ratio", "su_exponent", "phi")
_HEAD = Bounds(-1e3, 1e3, hint="m above the water table")
_FRICTION = Bounds(1, 60, hint="degrees")
_SU_RATIO = Bounds(0, 1, open_low=True, hint="su/σ′ of normally consolidated soil")
_OCR = Bounds(1, hint="for ground still consolidating, enter its recent fill as a load")


@dataclass(frozen=True, kw_only=True)
class Layer:
    """A clay layer (indices), a linear layer (`mv`) or a free-draining one (`drained`).

    Units are m, kPa, kN/m³ and days. `Cc`, `Ce` and `Ca` are changes of void ratio per
    tenfold stress or time. The isotache a, b and c may stand for Ce, Cc and Ca: they are natural
    strains per unit of ln. A drained layer with neither indices nor `mv` does not compress.

    `head` is how far a drained layer's water stands above the water table. `Eu` is the undrained
    modulus and `su` the undrained strength before loading; `su_ratio` and `su_exponent` are Ladd's
    S and m. `phi` is a drained layer's angle of friction, in degrees. `provenance` says which
    numbers were measured and which are estimates, as `xlcreep new --from` writes it.
    """

    thickness: float
    name: str = ""
    gamma: float | None = None
    e0: float | None = None
    Cc: float | None = None
    Ce: float | None = None
    Ca: float | None = None
    OCR: float | None = None
    POP: float | None = None
    pc: float | None = None
    kv: float | None = None
    cv: float | None = None
    kh: float | None = None
    ch: float | None = None
    Ck: float | None = None
    sublayers: int | None = None
    sigma0: float | None = None
    sigma0_base: float | None = None
    mv: float | None = None
    drained: bool = False
    isotache_a: float | None = None
    isotache_b: float | None = None
    isotache_c: float | None = None
    head: float | None = None
    Eu: float | None = None
    su: float | None = None
    su_ratio: float | None = None
    su_exponent: float | None = None
    phi: float | None = None
    provenance: str = ""
    _origin: str = field(default="", compare=False, repr=False)

    def __post_init__(self) -> None:
        check_fields(self, _THICKNESS, "thickness")
        check_fields(self, POSITIVE, "gamma", "e0", "Cc", "Ce", "pc", "Ck", "mv", optional=True)
        check_fields(self, NOT_NEGATIVE, "Ca", "POP", "sigma0", "sigma0_base", optional=True)
        check_fields(self, NOT_NEGATIVE, "kv", "cv", "kh", "ch", optional=True)
        check_fields(self, _OCR, "OCR", optional=True)
        if self.sublayers is not None:
            count = check_whole("sublayers", self.sublayers, LIMITS["sublayers"])
            object.__setattr__(self, "sublayers", count)
        if self.sigma0_base is not None and self.sigma0 is None:
            raise InputError("sigma0 is missing; sigma0_base needs the stress at the top", "sigma0")
        self._check_stiffness()
        self._one_of("kv", "cv", required=not self.drained)
        self._one_of("kh", "ch", required=False)
        if self.Ck is not None and self.e0 is None:
            raise InputError("e0 is missing; Ck needs the void ratio", "e0")
        self._check_strength()
        check_fields(self, _HEAD, "head", optional=True)
        if self.head and not self.drained:
            raise InputError(
                f"head is {self.head:g} m in a layer that is not drained; expected it only where "
                "drained = yes. If the column is your own, rename it",
                "head",
            )

    def _check_strength(self) -> None:
        """What a layer of its kind does not use may be 0, as a table of parameters often has it."""
        check_fields(self, NOT_NEGATIVE, "Eu", "su", "phi", optional=True)
        check_fields(self, FRACTION, "su_exponent", optional=True)
        if self.drained:
            check_fields(self, _FRICTION, "phi", optional=True)
        else:
            check_fields(self, POSITIVE, "Eu", "su", optional=True)
            check_fields(self, _SU_RATIO, "su_ratio", optional=True)

    def _check_stiffness(self) -> None:
        indices = [name for name in ("Cc", "Ce", "Ca") if getattr(self, name)]
        if any(getattr(self, name) is not None for name in ISOTACHES):
            self._check_isotaches([*indices, "mv"] if self.mv else indices)
            return
        if self.mv is not None and indices:
            raise InputError(
                f"mv ({self.mv:g}) and {indices[0]} are both given; expected mv for a linear "
                "layer with no creep, or the indices, not both",
                "mv",
            )
        if self.mv is not None or (self.drained and not indices):
            return
        for name in ("Cc", "Ce", "Ca", "e0"):
            if getattr(self, name) is None:
                raise InputError(
                    f"{name} is missing; expected e0, Cc, Ce and Ca (0 for no creep), or mv, or "
                    "drained = yes for sand and gravel",
                    name,
                )
        check_indices(self.Cc or 0.0, self.Ce or 0.0)
        self._one_of("OCR", "POP", "pc", required=True)

    def _check_isotaches(self, others: list[str]) -> None:
        if others:
            raise InputError(
                f"{others[0]} and the isotache a, b and c are both given; expected one description",
                others[0],
            )
        check_fields(self, Bounds(0, 1, open_low=True), "isotache_a")
        check_fields(self, Bounds(self.isotache_a or 0, 1, True, hint="isotache_a"), "isotache_b")
        check_fields(self, Bounds(0, 1, hint="0 for no creep"), "isotache_c")
        self._one_of("OCR", "POP", "pc", required=True)

    def _one_of(self, *names: str, required: bool) -> None:
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) > 1:
            both = " and ".join(f"{name} ({getattr(self, name):g})" for name in given)
            raise InputError(f"{both} are given together; expected only one", given[-1])
        if required and not given:
            raise InputError(f"{names[0]} is missing; expected one of {', '.join(names)}", names[0])


def check_indices(Cc: float, Ce: float) -> None:
    if Cc <= Ce:
        raise InputError(f"Cc is {Cc:g}; expected more than Ce ({Ce:g})", "Cc")


def estimated(layer: Layer) -> set[str]:
    """The parameters that still hold an estimate, and have not been typed over."""
    sources = recorded(layer.provenance).items()
    return {x for x, of in sources if of.is_estimate and of.holds_for(getattr(layer, x, None))}


def is_calibrated(layer: Layer) -> bool:
    """Whether it still holds a number that was fitted to instruments."""
    sources = recorded(layer.provenance).items()
    return any(
        of.basis == "calibrated" and of.holds_for(getattr(layer, x, None)) for x, of in sources
    )


def sublayer_count(layer: Layer) -> int:
    """The layer's own count, or as many as keep each sublayer within 0.5 m."""
    return layer.sublayers or max(1, math.ceil(layer.thickness / SUBLAYER_THICKNESS - 1e-9))


def layer_from(origin: str, **values: Any) -> Layer:
    """A layer that messages will name by where it was read."""
    return Layer(**values, _origin=origin)


def layer_label(layer: Layer, index: int) -> str:
    """How a message names a layer."""
    label = layer._origin or f"layer {index + 1}"
    return f"{label} ({layer.name})" if layer.name else label
