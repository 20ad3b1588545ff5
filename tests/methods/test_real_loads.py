"""Shaped loads, fill by height, moving water and large strain, in every method."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_sites import random_site
from support import DRAINS, MARINE, REAL_LOADS, marine, pairs, rows, terzaghi

from xlcreep import InputError, Method, coupled, hypothesis_b, udfs

T = [3, 30, 200, 1000, 5000, 36500]
METHODS = ["A", "B", "EVP"]
CLAY = {"thickness": 10, "mv": 1e-3, "cv": 0.1}
SAND = {"name": "Sand", "thickness": 2, "gamma": 19, "drained": "yes"}
BANK = {"start": 0, "ramp": 30, "shape": "embankment", "height": 3, "gamma": 20}
BANK |= {"width": 12, "slope": 2}
GROUND = rows(MARINE | {"thickness": 2, "OCR": 3}, MARINE | {"thickness": 7, "kh": 4e-4})


def settle(method, layers, *stages, t=T, **options):
    stages = rows(*({"start": 0} | stage for stage in stages))
    return np.array(getattr(udfs, f"SETTLE_{method}")(t, layers, stages, pairs(options)))


@pytest.mark.parametrize("case", REAL_LOADS, ids=lambda case: case["name"])
def test_reference_case(case, both_ways):
    """From D-Settlement where so named, and else from a separate implementation."""
    expected, stages = case.get("stress", case.get("settlement")), case["loads"]
    at, formula = case.get("depth", case.get("t")), getattr(udfs, case["function"])
    close = {"abs": case["tolerance"] * max(expected)}
    assert formula(at, case["layers"], stages, case["options"]) == pytest.approx(expected, **close)


@pytest.mark.parametrize(
    ("stage", "options"),
    [
        (BANK, {}),
        (BANK, DRAINS | {"x": 11, "drain_depth": 7, "drain_start": 20}),
        (BANK, DRAINS | {"x": 14, "drain_capacity": 0.05, "drain_start": 60, "drainage": "both"}),
        ({"shape": "rectangle", "load": 70, "width": 8, "length": 12, "depth": 3}, {}),
        ({"shape": "circle", "load": 70, "width": 8, "depth": 1.3}, {"x": 5}),
        ({"ramp": 50, "drawdown": 2}, {"water_table": 3}),
        ({"drawdown": 4, "aquifer": "base"}, DRAINS | {"drainage": "both", "drain_depth": 5}),
        ({"ramp": 5, "vacuum": 60}, DRAINS | {"vacuum_at": "drains", "drain_capacity": 0.05}),
    ],
)
def test_on_linear_layers_b_follows_the_coupled_curve(stage, options):
    layers = rows(
        {"thickness": 3, "mv": 2e-3, "kv": 2e-4}, {"thickness": 8, "mv": 5e-4, "kv": 1e-3}
    )
    exact = settle("EVP", layers, stage, **options)
    assert settle("B", layers, stage, **options) == pytest.approx(exact, abs=0.01 * exact.max())
    given = T, [0, 2.25, 6.25], layers, rows({"start": 0} | stage), pairs(options)
    assert udfs.PORE_PRESSURE(*given, "B") == pytest.approx(
        np.array(udfs.PORE_PRESSURE(*given, "EVP")), abs=1
    )


@given(st.sampled_from(METHODS), st.sampled_from(["strip", "circle", "embankment"]), st.booleans())
def test_a_very_wide_shape_equals_a_wide_load(method, shape, sinks):
    fill, options = {"ramp": 30, "height": 3, "gamma": 20}, {"water_table": 1, "submergence": sinks}
    shaped = fill | {"shape": shape, "width": 1e5, "slope": 2 if shape == "embankment" else None}
    wide = settle(method, GROUND, fill, **options)
    assert settle(method, GROUND, shaped, **options) == pytest.approx(wide, abs=1e-3 * wide.max())


@given(st.sampled_from(METHODS), st.floats(-15, 15), st.floats(0.1, 0.9))
def test_a_shape_cut_in_two_settles_as_the_whole(method, x, cut):
    left = BANK | {"width": 12 * cut, "x": 6 * cut - 6, "slope_right": 0}
    right = BANK | {"width": 12 - 12 * cut, "x": 6 * cut, "slope_left": 0}
    options = {"x": x, "water_table": 0.3, "submergence": "yes"}
    whole = settle(method, GROUND, BANK, **options)
    halves = settle(method, GROUND, left, right, **options)
    assert halves == pytest.approx(whole, abs=1e-3 * whole.max())


@given(st.sampled_from(["B", "EVP"]), st.floats(-9, 9), st.floats(0, 4))
def test_mirrored_inputs_mirror_the_trough(method, centre, slope):
    def across(side):
        bank = BANK | {"x": side * centre, "slope_left" if side > 0 else "slope_right": slope}
        drains = pairs(DRAINS, **{"drain_from" if side > 0 else "drain_to": 2 * side})
        x = [side * each for each in (-14, 1, 7)]
        return np.array(udfs.SETTLE_ACROSS([100, 9000], x, GROUND, rows(bank), drains, method))

    assert across(-1) == pytest.approx(across(1), abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_closed_forms_for_water(method):
    def final(layers, *stages, **options):
        return pytest.approx(
            settle(method, layers, *stages, t=1e6, **options), rel=1e-3 if method == "EVP" else 1e-6
        )

    crust = rows(SAND, CLAY | {"mv": 2e-3})
    assert final(crust, {"load": 50}, water_table=2, submergence="yes") == 1 / (1 + 0.02 * 9.81)
    fill = {"height": 5, "gamma": 18, "gamma_sat": 20}
    assert final(rows(CLAY), fill, water_table=-2) == 0.01 * (2 * 10.19 + 3 * 18)
    sunk = 0.01 * (90 - 2 * 7.81) / (1 + 0.01 * 7.81)
    assert final(rows(CLAY), fill, water_table=-2, submergence="yes") == sunk
    assert final(rows(CLAY), fill, water_table=-9, submergence="yes") == 0.01 * 5 * 10.19
    assert final(rows(CLAY), {"drawdown": 2}, water_table=1) == 9.81e-3 * (2 + 7 * 2)
    risen = {"start": 500, "drawdown": -2}
    assert settle(method, rows(CLAY), {"drawdown": 2}, risen, t=1e6) == pytest.approx(0, abs=1e-5)
    # The pressure in the clay ends as a straight line, and gets there on Terzaghi's curve.
    found = settle(method, rows(CLAY, SAND), {"drawdown": 4, "aquifer": "sand"})
    assert found == pytest.approx(0.01 * 9.81 * 2 * terzaghi(np.array(T) / 250), abs=2e-4)


@given(st.sampled_from([0, 3, 1000]), st.sampled_from(["strip", "circle"]), st.booleans())
def test_a_negligible_load_does_not_shape_the_crusts_loss_of_weight(x, shape, filled):
    crust = {"thickness": 0.3, "gamma": 14, "CR": 0.237, "RR": 0.132, "Cαε": 0.0262, "POP": 5}
    peat = {"thickness": 5.4, "gamma": 10.15, "CR": 0.409, "RR": 0.186, "Cαε": 0.0312, "POP": 8}
    layers = rows(crust | {"kv": 0.001}, peat | {"kv": 0.001})
    given = {"t": 10_000, "water_table": 0.3, "submergence": "yes"}
    wide = {"load": 0, "vacuum": 10 * filled}
    speck = {"shape": shape, "width": 1, "load": 0.001, "x": x}
    alone = settle("EVP", layers, wide, **given)
    assert settle("EVP", layers, wide, speck, **given) == pytest.approx(alone, rel=3e-3)


def test_drains_over_part_of_the_section():
    part = pairs(DRAINS, drain_from=-5, drain_to=5, vacuum_at="drains")
    stages = rows({"load": 40, "vacuum": 50})
    inside, outside = udfs.SETTLE_ACROSS(200, [5, 5.1], GROUND, stages, part)
    assert inside == udfs.SETTLE_B(200, GROUND, stages, pairs(DRAINS, vacuum_at="drains"))
    assert outside == udfs.SETTLE_B(200, GROUND, 40)


def test_an_isotache_layer_in_drained_creep():
    """εH = a·ln(σ/σ0) + c·ln(1 + t·(σ/pc)^((b − a)/c)), and ε = 1 − exp(−εH)."""
    peat = {"thickness": 2, "sigma0": 8, "POP": 4, "kv": 1e3}
    peat |= {"isotache_a": 0.04, "isotache_b": 0.3, "isotache_c": 0.02}
    natural = 0.04 * np.log(16) + 0.02 * np.log1p(np.array(T) * (128 / 12) ** 13)
    for strain in ("small", "large"):
        found = settle("EVP", rows(peat), {"load": 120}, strain=strain)
        assert found == pytest.approx(-2 * np.expm1(-natural), rel=1e-3)
    assert found[-1] > 0.6 * 2


def test_design_answers_under_an_embankment():
    options, period = pairs(DRAINS, water_table=1), (400, 11000)
    trial = rows(BANK | {"height": 4}, BANK | {"start": 380, "ramp": 10, "height": -1})
    for method in ("B", "EVP"):
        extra = udfs.DESIGN_SURCHARGE(0.1, *period, GROUND, rows(BANK), options, method)
        stages = rows(BANK | {"load": 60 + extra}, BANK | {"start": 400, "ramp": 0, "load": -extra})
        judged = udfs.SERVICE_SETTLE if method == "EVP" else udfs.POST_SETTLE
        assert judged(*period, GROUND, stages, options, method) == pytest.approx(0.1, 0.01)
        assert 0 < udfs.DESIGN_SURCHARGE(0.1, *period, GROUND, trial, options, method) < 2 * extra
        more = udfs.DESIGN_FILL(3, 400, GROUND, trial, options, method)
        raised = [trial[0], [*trial[1][:3], 4 + more, *trial[1][4:]], trial[2]]
        sunk = getattr(udfs, f"SETTLE_{method}")(400, GROUND, raised, options)
        assert more == pytest.approx(sunk, abs=1e-4)


def test_calibration_under_a_tank():
    tank, t = rows({"shape": "circle", "width": 9, "load": 80}), list(np.linspace(20, 1500, 20))
    read = udfs.SETTLE_B(t, rows(CLAY | {"mv": 1.3e-3}), tank)
    assert udfs.CALIBRATE(t, read, rows(CLAY), tank)[1][1] == pytest.approx(1.3, rel=1e-3)


def test_the_trough_on_elastic_soil():
    """Under a wide enough section every kPa of load reaches every depth: the area is mv·H·Σq."""
    x = list(np.linspace(-60, 60, 121))
    sunk = udfs.SETTLE_ACROSS(1e6, x, rows(CLAY), rows(BANK))
    assert udfs.TROUGH_SHAPE(x, sunk)[4][1] == pytest.approx(0.01 * 60 * 18, rel=2e-3)
    _, *points = udfs.SECTION_POINTS(rows(CLAY), rows(BANK))
    assert len(points) == 21 and {-12: 0, -6: 3, 0: 3, 12: 0}.items() <= dict(points).items()


@pytest.mark.parametrize(
    ("stages", "options", "words"),
    [
        ([{"shape": "strip", "load": 50}], {}, "row 2: width is missing"),
        ([BANK | {"width": 0, "slope": 0}], {}, "column width: width is 0"),
        ([BANK | {"slope": None}], {}, "slope is missing"),
        ([{"shape": "rectangle", "width": 3, "load": 50}], {}, "length is missing"),
        ([{"shape": "strip", "width": 3, "length": 9, "load": 50}], {}, "would not use"),
        ([{"height": 2}], {}, "gamma is missing"),
        (
            [BANK, BANK | {"start": 99, "height": -3.5}],
            {},
            "row 3.*0.5 m more fill than was placed",
        ),
        ([BANK, BANK | {"start": 99, "height": -1, "width": 30}], {}, "more fill than was placed"),
        ([{"drawdown": 2, "aquifer": "gravel"}], {}, "aquifer is 'gravel'.*has neither"),
        ([{"drawdown": 2, "aquifer": "base"}], {}, "aquifer is 'base'"),
        ([BANK | {"depth": 9}], {}, "depth is 9 m.*above the base"),
        ([{"shape": "strip", "width": 9, "load": -80, "depth": 2}], {}, "below zero"),
        ([{"drawdown": -9, "aquifer": "base"}], {"drainage": "both"}, "below zero"),
        ([{"vacuum": 60}], {"vacuum_at": "drains"}, "cannot reach"),
        ([{"vacuum": 60, "shape": "strip", "width": 9}], {}, "has no shape"),
        ([BANK, {"start": 50, "drawdown": 1}], {"water_table": -1}, "moves standing water"),
        ([BANK], {"strain": "large"}, "strain is large, which Hypothesis A"),
        ([BANK], DRAINS | {"drain_from": 3, "drain_to": 1}, "drain_to is 1"),
    ],
)
def test_bad_geometry(stages, options, words):
    with pytest.raises(InputError, match=words):
        settle("B", GROUND, *stages, **options)


def test_columns_of_the_users_own_under_our_names():
    own = {"load": 20, "height": 9, "width": "see drawing", "x": 30, "depth": 2, "gamma": 5}
    assert settle("B", marine(Eoed=3000), own) == pytest.approx(udfs.SETTLE_B(T, marine(), 20))
    assert "'x', 'depth'" in udfs.CHECK_INPUTS(marine(), rows(own))
    stiff = rows({"thickness": 10, "Eoed (MPa)": 1, "cv": 0.1})
    assert udfs.SETTLE_B(1e6, stiff, 100) == pytest.approx(1)


def test_a_plain_load_that_may_be_made_buoyant_twice():
    options = pairs(water_table=-3, submergence="yes")
    assert "buoyancy twice" in udfs.CHECK_INPUTS(marine(), 20, options)
    assert udfs.CHECK_INPUTS(marine(), rows({"height": 2, "gamma": 20}), options) == "OK"


@pytest.mark.parametrize("seed", [*range(30), 85, 252, 959])
def test_random_sites_with_real_loads(seed):
    """Of the foundation, where there is one. benchmarks/convergence.py runs ten thousand."""
    site = random_site(seed, real_loads=True)
    solution = coupled(site, Method(depth=max(stage.depth for stage in site.stages)))
    assert solution.error(T).max() < 0.01 * np.abs(solution.settlement(T)).max() + 1e-4
    if site.strain == "small" and not any(layer.isotache_b for layer in site.profile.layers):
        assert np.isfinite(hypothesis_b(site).settlement(T)).all()
