"""Columns and digging out, against closed forms, another program and ground typed by hand."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import DRAINS, TREATMENTS, pairs, rows, terzaghi

from xlcreep import InputError, udfs

METHODS = pytest.mark.parametrize("method", ["SETTLE_EVP", "SETTLE_B"])
LINEAR = {"thickness": 8, "gamma": 16, "mv": 1e-3, "kv": 1e-4, "kh": 2e-4}
CRUST = {"thickness": 1, "gamma": 17.5, "e0": 1.1, "Cc": 0.35, "Ce": 0.05, "Ca": 0.008}
CRUST |= {"POP": 40, "kv": 6e-4, "su": 25}
CLAY = {"thickness": 6, "gamma": 15, "e0": 2.2, "Cc": 1.0, "Ce": 0.09, "Ca": 0.04}
CLAY |= {"POP": 12, "kv": 1.5e-4, "kh": 3e-4, "su": 16}
GRID = {"column_spacing": 2, "column_diameter": 0.8, "column_modulus": 40_000}
STONE = {"columns": "stone", **GRID}
MIXED = {"columns": "mixed", **GRID, "column_strength": 300}
AREA = 0.9069 * 0.4**2
BANK = {"start": 0, "ramp": 20, "height": 4, "gamma": 20, "shape": "embankment"}
BANK |= {"width": 14, "slope": 2}
DAYS = [10, 40, 200, 1000, 20_000]


def settles(method, t, layers, loads, **options):
    loads = rows(*loads) if isinstance(loads, list) else loads
    return np.array(getattr(udfs, method)(t, rows(*layers), loads, pairs(options) or None))


def factor(layers, loads=(BANK,), day=20, **options):
    return udfs.SAFETY_FACTOR(day, rows(*layers), rows(*loads), pairs(water_table=1, **options))


def barron(radius, smear=None, ratio=1):
    """2/(re²·μ) on the 2 m grid, by Barron's μ; with smear, by Hansbo's in full."""
    re = 2 * 0.52504
    n, s = re / radius, (smear or radius) / radius
    mu = n**2 / (n**2 - 1) * (math.log(n / s) + ratio * math.log(s) - 0.75)
    mu += s**2 / (n**2 - 1) * (1 - s**2 / (4 * n**2))
    mu += ratio / (n**2 - 1) * ((s**4 - 1) / (4 * n**2) - s**2 + 1)
    return 2 / (re**2 * mu)


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize("case", TREATMENTS, ids=lambda case: case["name"])
def test_another_program(case):
    found = udfs.SETTLE_EVP(case["t"], case["layers"], case["loads"], case["options"])
    assert found == pytest.approx(case["settlement"], abs=0.005 * max(case["settlement"]))


@METHODS
def test_priebes_factor(method):
    """From his own formula, with f(ν, a) for ν = 1/3."""
    nu, Ka = 1 / 3, math.tan(math.radians(45 - 32 / 2)) ** 2
    f = (1 - nu) * (1 - AREA) / (1 - 2 * nu + AREA)
    n0 = 1 + AREA * ((0.5 + f) / (Ka * f) - 1)
    found = settles(method, 1e5, [LINEAR], 60, **STONE, column_phi=32)
    assert found == pytest.approx(8 * 1e-3 * 60 / n0, rel=1e-3)


@METHODS
@pytest.mark.parametrize("smear", [{}, {"smear_radius": 0.55, "smear_ratio": 3}])
def test_han_and_yes_rate(method, smear):
    t, n = np.array([1.0, 3, 8, 20, 60]), 4
    faster = 1 + n * AREA / (1 - AREA)
    cv, ch = (faster * k / (1e-3 * 9.81) for k in (1e-4, 2e-4))
    left = (1 - terzaghi(cv * t / 8**2)) * np.exp(-ch * barron(0.4, *smear.values()) * t)
    found = settles(method, t.tolist(), [LINEAR], 60, **STONE, column_ratio=n, **smear)
    assert found == pytest.approx((1 - left) * 0.48 / (1 + AREA * (n - 1)), rel=3e-3)


@METHODS
def test_the_composite_modulus_and_no_drainage_by_mixed_columns(method):
    t, composite = np.array([100, 500, 1e5]), AREA * 40_000 + (1 - AREA) / 1e-3
    cv = 1e-4 * composite / (1 - AREA) / 9.81
    found = settles(method, t.tolist(), [LINEAR], 40, **MIXED)
    assert found == pytest.approx(8 * 40 / composite * terzaghi(cv * t / 8**2), rel=3e-3)


@METHODS
def test_a_yielded_column_carries_its_strength_and_floating_ones_nothing_below(method):
    above, below = (100 - AREA * 300) / (1 - AREA), 100
    found = settles(method, 1e6, [LINEAR], 100, **MIXED, column_depth=4.8)
    assert found == pytest.approx(1e-3 * (4.8 * above + 3.2 * below), rel=1e-3)


@pytest.mark.parametrize("method", ["B", "EVP"])
def test_the_water_first_carries_all_of_the_load_on_the_soils_area(method):
    found = udfs.PORE_PRESSURE(0.01, [3, 7], rows(LINEAR), 60, pairs(MIXED, column_depth=5), method)
    assert np.ravel(found) == pytest.approx([60 / (1 - AREA), 60], rel=2e-3)


def test_drains_among_stone_columns_add_to_them_from_their_own_day():
    t, drains = np.array([4.0, 10, 14]), {"drain_spacing": 2, "drain_radius": 0.1, "drain_start": 6}
    ch = (1 + 4 * AREA / (1 - AREA)) * 2e-4 / (1e-3 * 9.81)
    left = np.exp(-ch * (barron(0.4) * t + barron(0.1) * np.maximum(t - 6, 0)))
    layer = LINEAR | {"kv": 1e-12}
    found = settles("SETTLE_EVP", t.tolist(), [layer], 60, **STONE, column_ratio=4, **drains)
    assert found == pytest.approx((1 - left) * 0.48 / (1 + 3 * AREA), rel=3e-3)


@METHODS
def test_columns_carry_nothing_of_what_stood_before_them(method):
    old = {"start": -1e5, "load": 50, "role": "existing"}
    found = settles(method, 1e5, [LINEAR], [old, {"start": 0, "load": 40}], **MIXED)
    assert found == pytest.approx(8 * 40 / (AREA * 40_000 + (1 - AREA) / 1e-3), rel=3e-3)


@METHODS
def test_with_submergence_the_soil_and_the_columns_share_what_is_left(method):
    per_kPa = 8e-3 / (1 + 3 * AREA)
    found = settles(method, 1e5, [LINEAR], 60, **STONE, column_ratio=4, submergence="yes")
    assert found == pytest.approx(60 * per_kPa / (1 + 9.81 * per_kPa), rel=1e-3)


@METHODS
@pytest.mark.parametrize("soil", [{}, {"kv": None, "kh": None, "cv": 0.005}, {"Ck": 1.0}])
def test_vanishing_columns_leave_the_ground_as_it_was(method, soil):
    job = method, DAYS, [CRUST, CLAY | soil], [BANK]
    vanishing = MIXED | {"column_diameter": 1e-3}
    assert settles(*job, **vanishing, **DRAINS) == pytest.approx(settles(*job, **DRAINS), rel=1e-3)
    beside = STONE | {"column_from": 5, "column_to": 20}
    assert settles(*job, **beside) == pytest.approx(settles(*job), rel=1e-9)


@settings(max_examples=15)
@given(
    kind=st.sampled_from([STONE, MIXED]),
    spacing=st.floats(1.4, 3),
    depth=st.floats(2, 7),
    strain=st.sampled_from(["small", "large"]),
)
def test_closer_and_deeper_columns_never_settle_more_in_the_end(kind, spacing, depth, strain):
    def in_the_end(spacing, depth):
        options = kind | {"column_spacing": spacing, "column_depth": depth, "strain": strain}
        return settles("SETTLE_EVP", 1e6, [CRUST, CLAY], 70, **options)

    assert in_the_end(0.9 * spacing, depth) < in_the_end(spacing, depth)
    assert in_the_end(spacing, depth) < in_the_end(spacing, 0.8 * depth)


def test_the_stage_table_gives_the_soils_share():
    options = pairs(STONE, column_ratio=4, column_depth=4)
    header, *body = udfs.STAGE_STRESS(rows(LINEAR), 60, options)
    share = 1 / (1 + 3 * AREA)
    assert header[-1] == "soil's share"
    assert body[0] == pytest.approx([1, 60 * share, 0, 0, share], rel=1e-4)
    assert body[-1] == pytest.approx([1, 60, 0, 0, 1])


def by_hand(depth, soil, gamma):
    """The layers with a drained top in place of what is dug, and the refill's extra weight."""
    sand = {"drained": "yes", "gamma": gamma}
    if depth <= 1:
        top = [sand | {"thickness": depth}, *[CRUST | {"thickness": 1 - depth}] * (depth < 1)]
        return [*top, CLAY | soil]
    return [sand | {"thickness": depth}, CLAY | soil | {"thickness": 7 - depth}]


@METHODS
@pytest.mark.parametrize("depth", [0.6, 1, 2.3])
@pytest.mark.parametrize(
    ("soil", "more"),
    [({}, {}), ({"kv": None, "kh": None, "cv": 0.005}, DRAINS), ({}, {"submergence": "yes"})],
)
def test_digging_out_is_the_same_ground_typed_by_hand(method, depth, soil, more):
    was = 17.5 * min(depth, 1) + 15 * max(depth - 1, 0)
    refill = {"start": 0, "shape": "strip", "width": 24, "depth": depth, "load": 20 * depth - was}
    options = {"water_table": 0, "x": 3, **more}
    dug = {"replace_depth": depth, "replace_from": -12, "replace_to": 12}
    expected = settles(method, DAYS, by_hand(depth, soil, was / depth), [refill, BANK], **options)
    found = settles(method, DAYS, [CRUST, CLAY | soil], [BANK], **options, **dug)
    assert found == pytest.approx(expected, rel=2e-3)


def test_digging_out_has_the_factor_of_safety_of_sand_typed_by_hand():
    expected = factor(by_hand(2.3, {}, 20), [BANK | {"ramp": 0}], day=0)
    found = factor([CRUST, CLAY], [BANK | {"ramp": 0}], day=0, replace_depth=2.3)
    assert found == pytest.approx(expected, rel=0.005)


def test_all_that_is_soft_may_be_dug_out_but_no_more():
    assert settles("SETTLE_EVP", 1e4, [CRUST], 50, replace_depth=1) == 0
    assert settles("SETTLE_B", 1e4, [CRUST], 50, replace_depth=1) == 0
    with pytest.raises(InputError, match=r"replace_depth is 1\.5 m; expected no more than the"):
        settles("SETTLE_B", 1e4, [CRUST], 50, replace_depth=1.5)


def test_stone_gives_a_slip_the_mean_of_su_and_friction():
    """With next to no su left, the ground is a sand whose tan φ is a·tan 40°."""
    mud = {"thickness": 7, "gamma": 17, "mv": 1e-3, "kv": 1e-9, "su": 1e-3}
    close = STONE | {"column_spacing": 1.3}
    phi = math.degrees(math.atan(0.9069 * (0.8 / 1.3) ** 2 * math.tan(math.radians(40))))
    sand = {"thickness": 7, "gamma": 17, "drained": "yes", "phi": phi}
    assert factor([mud], **close) == pytest.approx(factor([sand]), rel=0.005)


def test_a_treatment_helps_only_the_side_that_it_is_on():
    bare = factor([CRUST, CLAY])
    for treated, name in ((STONE, "column"), ({"replace_depth": 3}, "replace")):
        first, last = f"{name}_from", f"{name}_to"
        both = factor([CRUST, CLAY], **treated, **{first: -20, last: 20})
        assert both > 1.05 * bare
        for span in ({first: 6, last: 20}, {first: -20, last: -6}):
            assert factor([CRUST, CLAY], **treated, **span) == pytest.approx(bare, rel=0.03)


def test_mixed_columns_count_cautiously_and_only_under_the_fill():
    layers = [{"thickness": 7, "gamma": 16, "mv": 1e-3, "kv": 1e-9, "su": 15}]
    everywhere = factor(layers, **MIXED)
    under_the_fill = factor(layers, **MIXED, column_from=-15, column_to=15)
    in_full = factor([layers[0] | {"su": (1 - AREA) * 15 + AREA * 100}])
    assert everywhere == pytest.approx(under_the_fill, rel=0.005)
    assert 1.05 * factor(layers) < everywhere < 0.8 * in_full
    assert factor(layers, **MIXED | {"column_strength": 1200}) == pytest.approx(everywhere)
