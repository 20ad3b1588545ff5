"""One layer of soil."""

import math
from dataclasses import dataclass, replace
from typing import Any

from xlcreep.model.errors import (
    ANY,
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    Bounds,
    InputError,
    check_fields,
    check_whole,
    refusal,
)
from xlcreep.model.fields import (
    ANY_VALUE,
    LAYERED,
    NO_TEMPLATE,
    REQUIRED,
    Credible,
    Field,
    Usual,
    check_declared,
    declared,
    declared_as,
)
from xlcreep.model.limits import LIMITS
from xlcreep.model.provenance import recorded
from xlcreep.words.measures import (
    ANGLE,
    COMPRESSIBILITY,
    DIFFUSIVITY,
    FLAG,
    LENGTH,
    NUMBER,
    STRESS,
    TEXT,
    UNIT_WEIGHT,
    VELOCITY,
)
from xlcreep.words.phrases import Quoted, join, say
from xlcreep.words.quantities import Measure

SUBLAYER_THICKNESS = 0.5  # m
SU_RATIO, SU_EXPONENT = 0.22, 0.8  # Ladd's (1991) S and m for ordinary clay, if not typed
PHI = 30.0  # degrees: a loose sand's
_PEAT_GAMMA, _PEAT_E0 = 12.0, 5.0  # kN/m³, and a void ratio: no mineral clay is so light or open
ISOTACHES = ("isotache_a", "isotache_b", "isotache_c")
_SAND, _STRESSES, _STRENGTH = "sand", "initial stresses", "more on strength"  # folds
_USUAL_K, _USUAL_CV = Usual(1e-6, 1.0, "m/s or cm/s"), Usual(1e-4, 0.5, "m²/s or m²/yr")
_CREDIBLE_K, CREDIBLE_CV = Credible(1e-7, 10.0), Credible(5e-5, _USUAL_CV.high)
# The inputs that other tables of ground share.
THICKNESS = Field(
    "thickness",
    LENGTH,
    "H layer_thickness",
    bounds=Bounds(1e-4, 1e4),
    credible=Credible(low=0.05, slip="km"),
    default=REQUIRED,
    meaning="Of the layer",
)
GAMMA = Field(
    "gamma",
    UNIT_WEIGHT,
    "unit_weight γsat γt γb bulk_unit_weight total_unit_weight",
    bounds=POSITIVE,
    usual=Usual(9.5, 25.0, "a density or pcf"),
    credible=Credible(high=26.0),
    label="Unit weight γ",
    help="total unit weight",
)
E0 = Field(
    "e0",
    NUMBER,
    "eo void_ratio initial_void_ratio",
    bounds=POSITIVE,
    least=0.15,
    usual=Usual(0.2, 30.0, "a percentage"),
    credible=Credible(high=30.0),
    label="Initial void ratio e0",
    help="initial void ratio",
)


def _of_strength(measure: Measure, aliases: str = "", **about: Any) -> Any:
    about.setdefault("fold", _STRENGTH)
    return declared(measure, aliases, late=True, for_strength=True, only_in=LAYERED, **about)


def _isotache(**about: Any) -> Any:
    return declared(fold="isotaches", only_in=LAYERED, **about)


@dataclass(frozen=True, kw_only=True)
class Layer:
    """A clay layer (indices), a linear layer (`mv`) or a free-draining one (`drained`).

    Units are m, kPa, kN/m³ and days. `Cc`, `Ce` and `Ca` are changes of void ratio per
    tenfold stress or time. The isotache a, b and c may stand for Ce, Cc and Ca: they are natural
    strains per unit of ln. A drained layer with neither indices nor `mv` does not compress.
    """

    name: str = declared(TEXT, "layer soil stratum layer_name", default="", meaning="Any text")
    thickness: float = declared_as(THICKNESS)
    gamma: float | None = declared_as(
        replace(
            GAMMA,
            meaning="Total unit weight. Not needed with `sigma0`, or in a linear layer with no "
            "clay below",
        )
    )
    e0: float | None = declared_as(E0)
    Cc: float | None = declared(
        NUMBER,
        "compression_index",
        bounds=POSITIVE,
        least=0.04,
        usual=Usual(0.005, 15.0, "a percentage"),
        credible=Credible(low=0.01),
        label="Compression index Cc",
        help="compression index",
        meaning="Compression index. It must exceed `Ce`",
    )
    Ce: float | None = declared(
        NUMBER,
        "Cr Cs recompression_index swelling_index",
        bounds=POSITIVE,
        credible=Credible(low=0.001, slip="a percentage"),
        label="Swelling index Ce",
        help="swelling index",
    )
    Ca: float | None = declared(
        NUMBER,
        "Cα Cαe Cae creep_index secondary_compression_index",
        bounds=NOT_NEGATIVE,
        credible=Credible(low=1e-4, slip="a percentage"),
        label="Creep index Ca",
        help="creep index, per void ratio",
        meaning="Change of void ratio for each log cycle of time; 0 for no creep",
    )
    OCR: float | None = declared(
        NUMBER,
        "overconsolidation_ratio",
        bounds=Bounds(1, hint="for ground still consolidating, enter its recent fill as a load"),
        least=1,
        usual=Usual(1.0, 40.0, "a pressure"),
        credible=Credible(high=60.0),
        label="Overconsolidation ratio",
        help="or give POP or pc",
        meaning="Overconsolidation ratio. Give one of `OCR`, `POP` and `pc`",
    )
    POP: float | None = declared(
        STRESS,
        bounds=NOT_NEGATIVE,
        credible=Credible(high=3000.0, slip="Pa or psf"),
        label="Preoverburden pressure",
        help="pc − σ′0, in place of OCR",
        meaning="Preoverburden pressure, pc − σ′0",
        fold="POP",
    )
    pc: float | None = declared(
        STRESS,
        "σp σc σzp σvp preconsolidation preconsolidation_pressure",
        bounds=POSITIVE,
        credible=Credible(high=3000.0, slip="Pa or psf"),
        label="Preconsolidation pressure pc",
        help="in place of OCR",
        fold="pc",
        meaning="Preconsolidation pressure. Where it is under the initial stress, the soil is "
        "normally consolidated",
    )
    kv: float | None = declared(
        VELOCITY,
        "k kz permeability vertical_permeability",
        bounds=NOT_NEGATIVE,
        usual=_USUAL_K,
        credible=_CREDIBLE_K,
        label="Vertical permeability kv",
        help="vertical permeability",
    )
    cv: float | None = declared(
        DIFFUSIVITY,
        bounds=NOT_NEGATIVE,
        usual=_USUAL_CV,
        credible=CREDIBLE_CV,
        label="Vertical coefficient cv",
        help="in place of kv",
        fold="cv",
        meaning="Coefficient of consolidation, in place of `kv`",
    )
    kh: float | None = declared(
        VELOCITY,
        "kx kr horizontal_permeability",
        bounds=NOT_NEGATIVE,
        usual=_USUAL_K,
        credible=_CREDIBLE_K,
        label="Horizontal permeability kh",
        help="horizontal; blank: as kv",
        only_in=LAYERED,
        meaning="Horizontal permeability. Default: as vertical",
    )
    ch: float | None = declared(
        DIFFUSIVITY,
        bounds=NOT_NEGATIVE,
        usual=_USUAL_CV,
        credible=CREDIBLE_CV,
        label="Horizontal coefficient ch",
        help="in place of kh",
        meaning="In place of `kh`",
        fold="ch",
        only_in=LAYERED,
    )
    su: float | None = _of_strength(
        STRESS,
        "cu undrained_strength undrained_shear_strength",
        bounds=POSITIVE,
        usual=Usual(2.0, 300.0, "Pa, psf or MPa"),
        credible=Credible(high=1000.0),
        label="Undrained strength su",
        help="undrained strength",
        fold="",
        meaning="Undrained strength before loading. Default: estimated from the stress history",
    )
    mv: float | None = declared(
        COMPRESSIBILITY,
        bounds=POSITIVE,
        usual=Usual(1e-6, 0.03, "m²/MN"),
        credible=Credible(low=2e-6, slip="1/Pa"),
        label="Compressibility mv",
        help="for sand, in place of Cc",
        fold=_SAND,
        only_in=LAYERED,
        meaning="A linear layer with no creep, in place of the indices",
    )
    drained: bool = declared(
        FLAG,
        "free_draining",
        default=False,
        label="Free-draining",
        help="yes for sand",
        fold=_SAND,
        only_in=LAYERED,
        meaning="`yes` for sand. It does not compress unless it has `mv` or indices",
    )
    head: float | None = declared(
        LENGTH,
        bounds=Bounds(-1e3, 1e3, hint="above the water table"),
        credible=ANY_VALUE,
        late=True,
        label="Head above the water table",
        help="if drained: above the water table",
        fold="an artesian head",
        only_in=LAYERED,
        meaning="Drained layers only: how far its water stands above the water table; negative if "
        "below",
    )
    Ck: float | None = declared(
        bounds=POSITIVE,
        credible=Credible(low=0.02, slip="a percentage"),
        least=0.05,
        label="Permeability index Ck",
        help="blank: k is constant",
        fold="Ck",
        only_in=("staged", *LAYERED),
        meaning="k falls tenfold when the void ratio falls by this. Default: k is constant",
    )
    sublayers: int | None = declared(
        NUMBER,
        "sublayer n_sublayers",
        bounds=Bounds(1, LIMITS["sublayers"]),
        credible=ANY_VALUE,
        help=say("blank: {} or less each", LENGTH.of(SUBLAYER_THICKNESS)),
        fold="sublayers",
    )
    sigma0: float | None = declared(
        STRESS,
        "σv0 σvo σzi σz0 sigma0_top initial_stress",
        bounds=NOT_NEGATIVE,
        credible=Credible(high=3000.0, slip="Pa or psf"),
        label="Initial stress σ′0",
        help="σ′0, if not from γ",
        fold=_STRESSES,
        meaning="Initial effective stress, if not from `gamma`: uniform, or at the top",
    )
    sigma0_base: float | None = declared(
        STRESS,
        "σv0_base sigma0_bottom",
        bounds=NOT_NEGATIVE,
        credible=Credible(high=3000.0, slip="Pa or psf"),
        label="Initial stress at the base",
        help="blank: uniform",
        meaning="The same at the base. Default: uniform",
        fold=_STRESSES,
    )
    su_base: float | None = _of_strength(
        STRESS,
        "cu_base su_bottom cu_bottom",
        bounds=POSITIVE,
        usual=Usual(2.0, 300.0, "Pa, psf or MPa"),
        credible=Credible(high=1000.0),
        label="su at the base",
        help="blank: uniform",
        meaning="su at the layer's base, where `su` is that at its top. Default: uniform",
    )
    su_ratio: float | None = _of_strength(
        NUMBER,
        bounds=Bounds(0, 1, open_low=True, hint="su/σ′ of normally consolidated soil"),
        least=0.05,
        usual=Usual(0.1, 0.6, "a ratio to the total stress"),
        credible=Credible(high=0.7),
        label="Strength ratio S",
        help=f"su/σ′ if NC; blank: {SU_RATIO:g}",
        meaning=f"Ladd's S: su/σ′ when normally consolidated. Default {SU_RATIO:g}",
    )
    su_exponent: float | None = _of_strength(
        NUMBER,
        bounds=FRACTION,
        credible=ANY_VALUE,
        least=0.1,
        label="Its exponent m",
        help=f"of OCR; blank: {SU_EXPONENT:g}",
        meaning=f"Ladd's m: the power of OCR. Default {SU_EXPONENT:g}",
    )
    phi: float | None = _of_strength(
        ANGLE,
        "φ ϕ friction_angle",
        bounds=Bounds(1, 60),
        credible=Credible(high=50.0),
        label="Friction φ",
        help=f"if drained; blank: {PHI:g}",
        meaning=f"A drained layer's angle of friction. Default {PHI:g}°",
    )
    Eu: float | None = _of_strength(
        STRESS,
        "undrained_modulus",
        bounds=POSITIVE,
        usual=Usual(200.0, 1e6, "MPa"),
        credible=Credible(high=2e6, slip="Pa or psf"),
        label="Undrained modulus Eu",
        help="for immediate settlement",
        meaning="Undrained modulus, for immediate settlement",
    )
    isotache_a: float | None = _isotache(
        bounds=Bounds(0, 1, open_low=True),
        credible=Credible(low=2e-4, slip="a percentage"),
        help="coupled only: for Ce,",
        meaning="Natural strain for each unit of ln σ′, in place of `Ce`; for peat. Coupled "
        "solution only",
    )
    isotache_b: float | None = _isotache(
        bounds=Bounds(0, 1, open_low=True),
        credible=Credible(low=0.003, slip="a percentage"),
        help="for Cc,",
        meaning="The same in place of `Cc`. It must exceed `isotache_a`",
    )
    isotache_c: float | None = _isotache(
        bounds=Bounds(0, 1, hint="0 for no creep"),
        credible=Credible(low=2e-5, slip="a percentage"),
        help="and for Ca",
        meaning="The same for ln t, in place of `Ca`",
    )
    provenance: str = declared(
        TEXT,
        default="",
        help="where each number came from",
        only_in=NO_TEMPLATE,
        meaning="Where each number came from, as `xlcreep new --from` writes it",
    )

    def __post_init__(self) -> None:
        # What a layer of its kind does not use may be 0, as a table of parameters often has it.
        unused = ("Eu", "su", "su_base", "su_ratio") if self.drained else ("phi",)
        check_declared(self, but=(*unused, "sublayers"))
        check_fields(self, NOT_NEGATIVE, *unused, optional=True)
        if self.sublayers is not None:
            count = check_whole("sublayers", self.sublayers, LIMITS["sublayers"])
            object.__setattr__(self, "sublayers", count)
        if self.sigma0_base is not None and self.sigma0 is None:
            raise InputError("sigma0 is missing; sigma0_base needs the stress at the top", "sigma0")
        if self.su_base and self.su is None:
            raise InputError("su is missing; su_base needs the strength at the top", "su")
        self._check_stiffness()
        self._one_of("kv", "cv", required=not self.drained)
        self._one_of("kh", "ch", required=False)
        if self.Ck is not None and self.e0 is None:
            raise InputError("e0 is missing; Ck needs the void ratio", "e0")
        if self.head and not self.drained:
            raise InputError(
                say("head is {} in a layer that is not drained", LENGTH.of(self.head)),
                "head",
                expected="it only where drained = yes. If the column is your own, rename it",
            )

    def _check_stiffness(self) -> None:
        indices = [name for name in ("Cc", "Ce", "Ca") if getattr(self, name)]
        if any(getattr(self, name) is not None for name in ISOTACHES):
            self._check_isotaches([*indices, "mv"] if self.mv else indices)
            return
        if self.mv is not None and indices:
            raise InputError(
                say("{} and {} are both given", Quoted("mv", self.mv, "aside"), indices[0]),
                "mv",
                expected="mv for a linear layer with no creep, or the indices, not both",
            )
        if self.mv is not None or (self.drained and not indices):
            return
        for name in ("Cc", "Ce", "Ca", "e0"):
            if getattr(self, name) is None:
                raise InputError(
                    Quoted(name, "missing"),
                    name,
                    expected="e0, Cc, Ce and Ca (0 for no creep), or mv, or drained = yes for "
                    "sand and gravel",
                )
        check_indices(self.Cc or 0.0, self.Ce or 0.0)
        self._one_of("OCR", "POP", "pc", required=True)

    def _check_isotaches(self, others: list[str]) -> None:
        if others:
            raise InputError(
                f"{others[0]} and the isotache a, b and c are both given",
                others[0],
                expected="one description",
            )
        check_fields(self, ANY, *ISOTACHES)
        check_fields(self, Bounds(self.isotache_a or 0, 1, True, hint="isotache_a"), "isotache_b")

        self._one_of("OCR", "POP", "pc", required=True)

    def _one_of(self, *names: str, required: bool) -> None:
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) > 1:
            both = join((Quoted(name, getattr(self, name), "aside") for name in given), " and ")
            raise InputError(say("{} are given together", both), given[-1], expected="only one")
        if required and not given:
            raise InputError(
                f"{names[0]} is missing", names[0], expected=f"one of {', '.join(names)}"
            )


def check_indices(Cc: float, Ce: float) -> None:
    if Cc <= Ce:
        raise refusal("Cc", Cc, say("more than {}", Quoted("Ce", Ce, "aside")))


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


def is_peat(layer: Layer) -> bool:
    """By its numbers or its name, since a layer has no other description."""
    is_light = 0 < (layer.gamma or 0.0) < _PEAT_GAMMA
    return is_light or (layer.e0 or 0.0) > _PEAT_E0 or "peat" in layer.name.casefold().split()


def sublayer_count(layer: Layer) -> int:
    """The layer's own count, or as many as keep each sublayer within 0.5 m."""
    return layer.sublayers or max(1, math.ceil(layer.thickness / SUBLAYER_THICKNESS - 1e-9))
