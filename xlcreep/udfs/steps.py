"""A formula for each step of Yin and Feng's calculation. Each takes cells or whole columns."""

import numpy as np

from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import key
from xlcreep.cells.series import read_series, read_word
from xlcreep.consolidation import terzaghi
from xlcreep.inputs import options
from xlcreep.methods.settlement import compression
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import (
    ANY,
    DEGREE,
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    Bounds,
    InputError,
    located,
)
from xlcreep.model.profile import GAMMA_W
from xlcreep.model.site import Method
from xlcreep.model.soil import check_indices
from xlcreep.udfs.declare import formula
from xlcreep.udfs.shapes import Given, cell_by_cell, crossed, shaped

# Equivalent times and aged pressures are results, and may be of any size.
_LONG = Bounds(0, 1e300)
_AGED = Bounds(0, 1e300, open_low=True)
_STRAIN = Bounds(-20, 20, hint="a fraction, not a percentage")
_DEFAULT = Method()


def _stress(cells: Cells) -> Given:
    return Given(cells, _AGED, "stress")


def _indices(Cc: Cells, Ce: Cells) -> dict[str, Given]:
    """Cc and Ce, once each pair is known to be in order."""
    given = {"Cc": Given(Cc, POSITIVE), "Ce": Given(Ce, POSITIVE)}
    gaps = as_grid(cell_by_cell(lambda Cc, Ce: Cc - Ce, **given), "Cc")
    for i, j, gap in gaps.cells():
        if gap <= 0:
            pair = np.broadcast_arrays(read_series(Cc, "Cc"), read_series(Ce, "Ce"))
            with located(gaps.place(i, j)):
                check_indices(pair[0][i, j], pair[1][i, j])
    return given


@formula
def FINAL_STRAIN(
    stress1: Cells, stress2: Cells, pc: Cells, Cc: Cells, Ce: Cells, e0: Cells
) -> Cells:
    """Final strain from one effective stress to another: loading, unloading or reloading.

    εf = [Ce·log(σ2/σ1) + (Cc − Ce)·log(max(pc, σ2)/pc)]/(1 + e0).

    Args:
        stress1: Effective stress before the stage, kPa.
        stress2: Effective stress after the stage, kPa.
    """

    def compute(stress1: Floats, pc: Floats, **rest: Floats) -> Floats:
        return compression.final_strain(stress1, pc=np.maximum(pc, stress1), **rest)

    return cell_by_cell(
        compute,
        stress1=_stress(stress1),
        stress2=_stress(stress2),
        pc=_stress(pc),
        e0=Given(e0, POSITIVE),
        **_indices(Cc, Ce),
    )


@formula
def CONSOL_COEFF(k: Cells, mv: Cells, gamma_w: Cells = None) -> Cells:
    """Coefficient of consolidation cv = k/(gamma_w*mv), in m2/day.

    Args:
        k: Permeability, m/day.
        mv: Coefficient of volume compressibility, 1/kPa.
        gamma_w: Unit weight of water, kN/m3. Default 9.81.
    """
    return cell_by_cell(
        terzaghi.consolidation_coefficient,
        k=Given(k, NOT_NEGATIVE, "velocity"),
        mv=Given(mv, POSITIVE, "compressibility"),
        gamma_w=Given(gamma_w, POSITIVE, "weight", GAMMA_W),
    )


@formula
def PERMEABILITY(k0: Cells, e0: Cells, e: Cells, Ck: Cells) -> Cells:
    """Permeability at a new void ratio: log k = log k0 - (e0 - e)/Ck (Feng Eq. 30).

    Args:
        k0: Permeability at e0; the result has its unit.
        e: Void ratio now.
        Ck: Change of void ratio per tenfold change of permeability.
    """
    return cell_by_cell(
        lambda k0, **voids: k0 * compression.permeability_ratio(**voids),
        k0=Given(k0, NOT_NEGATIVE),
        e0=Given(e0, POSITIVE),
        e=Given(e),
        Ck=Given(Ck, POSITIVE),
    )


@formula
def TIME_FACTOR(t: Cells, cv: Cells, drainage_path: Cells) -> Cells:
    """Time factor Tv = cv*t/d^2.

    Args:
        t: Days since the load began.
    """
    return cell_by_cell(
        terzaghi.time_factor,
        t=Given(t, NOT_NEGATIVE, "time"),
        cv=Given(cv, POSITIVE, "diffusivity"),
        drainage_path=Given(drainage_path, POSITIVE, "length"),
    )


@formula
def CONSOL_DEGREE(Tv: Cells, Tc: Cells = None, degree: Cells = None, ramp: Cells = None) -> Cells:
    """Average degree of consolidation U of one layer, under an instant or a ramped load.

    The exact ramp (Olson 1977) is a share of the full load. Terzaghi's rule reads the instant
    curve at half the time; its primary term must also be multiplied by the share of load placed.

    Args:
        Tv: Time factor since the load began.
        Tc: Time factor of the ramp's duration. Default 0.
        degree: "exact" (default), or "fitted" for the lecture's two-piece formula.
        ramp: "exact" (default) or "terzaghi".
    """
    fitted = read_word(degree, options.DEGREE, _DEFAULT.degree) == "fitted"
    rule = read_word(ramp, options.RAMP, _DEFAULT.ramp)

    def compute(Tv: Floats, Tc: Floats) -> Floats:
        return terzaghi.stage_degree(lambda T, c: terzaghi.ramp_degree(T, c, fitted), Tv, Tc, rule)[
            0
        ]

    return cell_by_cell(compute, Tv=Given(Tv, _LONG), Tc=Given(Tc, _LONG, default=0.0))


@formula
def TEOP(cv: Cells, drainage_path: Cells, degree: Cells = None) -> Cells:
    """Time to the end of primary consolidation (U = 98%), in days.

    With cv in m²/yr the answer is in years.

    Args:
        degree: Another degree of consolidation, as a fraction; or "fitted" for 98% by the
            lecture's formula.
    """
    words = [key(cell) for _, _, cell in as_grid(degree, "degree").cells() if isinstance(cell, str)]
    named = words in (["fitted"], ["exact"])

    def compute(cv: Floats, drainage_path: Floats, degree: Floats) -> Floats:
        levels, index = np.unique(degree, return_inverse=True)
        factors = np.array([terzaghi.time_factor_at(x, words == ["fitted"]) for x in levels])
        return factors[index] / terzaghi.time_factor(1.0, cv, drainage_path)

    return cell_by_cell(
        compute,
        cv=Given(cv, POSITIVE, "diffusivity"),
        drainage_path=Given(drainage_path, POSITIVE, "length"),
        degree=Given(None if named else degree, DEGREE, default=terzaghi.END_OF_PRIMARY),
    )


@formula
def EQUIV_TIME(
    stress: Cells, pc: Cells, Cc: Cells, Ce: Cells, Ca: Cells, t0: Cells = None
) -> Cells:
    """Equivalent time te in days: 0 on the normal consolidation line (Feng Eq. 12).

    te = t0·(max(pc, σ)/σ)^((Cc − Ce)/Ca) − t0, capped at 1e99 days.

    Args:
        stress: Effective stress after the stage, kPa.
        t0: Reference time, days. Default 1.
    """
    return cell_by_cell(
        compression.equivalent_time,
        stress=_stress(stress),
        pc=_stress(pc),
        Ca=Given(Ca, NOT_NEGATIVE),
        t0=Given(t0, POSITIVE, "time", _DEFAULT.t0),
        **_indices(Cc, Ce),
    )


@formula
def CREEP_STRAIN(age: Cells, te: Cells, Ca: Cells, e0: Cells, since: Cells = None) -> Cells:
    """Final creep strain, or delayed creep strain when counted since tEOP (Feng Eq. 10 and 16).

    Ca/(1 + e0)·log[(max(age, since) + te)/(since + te)].

    Args:
        age: Days since the middle of the stage's ramp.
        te: Equivalent time, days.
        since: Age at which creep starts to count: t0 (default 1 day) or tEOP.
    """
    return cell_by_cell(
        compression.creep_strain,
        age=Given(age, ANY, "time"),
        te=Given(te, _LONG, "time"),
        Ca=Given(Ca, NOT_NEGATIVE),
        e0=Given(e0, POSITIVE),
        since=Given(since, _AGED, "time", _DEFAULT.t0),
    )


@formula
def CREEP_SETTLE(
    age: Cells,
    thickness: Cells,
    te: Cells,
    Ca: Cells,
    e0: Cells,
    since: Cells = None,
    layer: Cells = None,
    wanted: Cells = None,
) -> Cells:
    """Creep settlement in m at each age: CREEP_STRAIN times thickness, summed over sublayers.

    Args:
        age: Days since the middle of the stage's ramp.
        thickness: Column of sublayer thicknesses, m.
        te: Equivalent time of each sublayer, days. A sublayer with a blank does not creep.
        since: Age at which creep starts to count: t0 (default 1 day) or tEOP.
        layer: Column of each sublayer's layer number, to sum by layer.
        wanted: Row of layer numbers: the result has a column for each.
    """
    ages = read_series(age, "age", ANY, "time", limit="times")
    read = [
        read_series(thickness, "thickness", POSITIVE, "length", limit="sublayers"),
        read_series(te, "te", _LONG, "time"),
        read_series(Ca, "Ca", NOT_NEGATIVE),
        read_series(e0, "e0", POSITIVE),
        read_series(_DEFAULT.t0 if _absent(since) else since, "since", _AGED, "time"),
        read_series(1 if _absent(layer) else layer, "layer"),
    ]
    if len({values.size for values in read} - {1}) > 1:
        raise InputError(
            "the sublayer columns differ in length", expected="equal lengths or one cell"
        )
    soil = np.array(np.broadcast_arrays(*(values.ravel() for values in read)))
    creeping = ~np.isnan(soil[:2]).any(axis=0)
    names = ("thickness", "te", "Ca", "e0", "since", "layer")
    for name, values in zip(names, soil, strict=True):
        if (missing := np.isnan(values) & creeping).any() or (
            name == "thickness" and np.isnan(values).all()
        ):
            raise InputError(f"{name} row {missing.argmax() + 1} is blank", expected="a number")
    h, times, index, voids, start, group = soil[:, creeping]
    if _absent(layer) != _absent(wanted):
        raise InputError("layer and wanted go together", expected="both or neither")

    def compute(ages: Floats, groups: Floats) -> Floats:
        weights = h[:, None] * (group[:, None] == groups)
        return np.array(
            [compression.creep_strain(a, times, index, voids, start) @ weights for a in ages]
        )

    groups = read_series(1 if _absent(wanted) else wanted, "wanted", limit="layers")
    return shaped(crossed(ages, groups, compute), age, wanted)


def _absent(cells: Cells) -> bool:
    return next(as_grid(cells, "argument").cells(), None) is None


@formula
def CREEP_WEIGHT(U: Cells, alpha: Cells = None, beta: Cells = None) -> Cells:
    """Share of creep that counts without delay: w = alpha*U^beta.

    Args:
        U: Degree of consolidation, as a fraction.
        alpha: Default 0.8.
        beta: Default 0.3.
    """
    return cell_by_cell(
        lambda U, alpha, beta: compression.creep_weight(U, alpha, beta),
        U=Given(U, Bounds(-1e-6, 1 + 1e-6, hint=FRACTION.hint)),
        alpha=Given(alpha, FRACTION, default=_DEFAULT.alpha),
        beta=Given(beta, NOT_NEGATIVE, default=_DEFAULT.beta),
    )


@formula
def PC_UPDATE(
    strain: Cells, strain_pc: Cells, stress: Cells, pc: Cells, Cc: Cells, Ce: Cells, e0: Cells
) -> Cells:
    """Preconsolidation pressure for the next stage, in kPa, raised by load and creep (Feng Eq. 19).

    Args:
        strain: Strain when the next stage starts, creep included.
        strain_pc: Strain at the old preconsolidation pressure, from the same origin.
        stress: Effective stress at the end of this stage, kPa.
    """
    return cell_by_cell(
        compression.updated_pc,
        strain=Given(strain, _STRAIN),
        strain_pc=Given(strain_pc, _STRAIN),
        stress=_stress(stress),
        pc=_stress(pc),
        e0=Given(e0, POSITIVE),
        **_indices(Cc, Ce),
    )
