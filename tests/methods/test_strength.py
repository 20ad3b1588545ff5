"""Strength, slip circles and immediate settlement. All inputs are illustrative."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from support import DRAINS, MARINE, STRENGTH, marine, pairs, rows

from xlcreep import InputError, udfs
from xlcreep.inputs.case import read_case
from xlcreep.methods.strength.safety import slips

# Too tight to gain any strength.
FIRM = {"thickness": 30, "gamma": 18, "mv": 1e-4, "kv": 1e-12, "su": 20}
STRIP = {"start": 0, "shape": "strip", "width": 8, "load": 80}
BANK = {"start": 0, "ramp": 20, "shape": "embankment", "height": 2.5, "gamma": 20}
BANK |= {"width": 16, "slope": 2}


def factor(layers, stages, t=1, **options):
    return udfs.SAFETY_FACTOR(t, rows(*layers), rows(*stages), pairs(options) or None)


@pytest.mark.parametrize("case", STRENGTH, ids=lambda case: case["name"])
def test_against_a_separate_program(case):
    depths = [[case["depth"]]] if "depth" in case else []
    tables = case["layers"], case["loads"], case["options"]
    found = getattr(udfs, case["function"])(case["t"], *depths, *tables)
    expected = np.array(case.get("expected") or case["settlement"])
    assert np.array(found) == pytest.approx(expected, abs=case["tolerance"] * expected.max())


@pytest.mark.parametrize("width", [0.6, 8, 30])
def test_a_strip_fails_at_fellenius_load(width):
    assert factor([FIRM], [STRIP | {"width": width}]) == pytest.approx(5.52 * 20 / 80, rel=2e-3)


@pytest.mark.parametrize(
    ("shape", "safer"),
    [
        ({"shape": "circle"}, 1.2),
        ({"shape": "circle", "x": 40, "y": -25}, 1.2),
        ({"shape": "rectangle", "length": 16}, 1.1),
    ],
)
def test_a_compact_load_is_safer_wherever_it_stands(shape, safer):
    assert factor([FIRM], [STRIP | shape]) == pytest.approx(safer * 5.52 * 20 / 80, rel=2e-3)


def test_a_rectangle_slips_its_short_way():
    """Only the narrow way round keeps a whole circle within the weak top layer."""
    layers = [FIRM | {"thickness": 2, "su": 60}, FIRM | {"su": 15}]
    long_in_y = STRIP | {"shape": "rectangle", "width": 4, "length": 20}
    long_in_x = long_in_y | {"width": 20, "length": 4}
    assert factor(layers, [long_in_x]) <= factor(layers, [long_in_y]) * 1.001


def by_brute_force(strength, pressure, deepest, start):
    """The same definition, by plain sums along the arc and the chord."""

    def of(circle):
        x, half, depth = circle
        radius = (half**2 + depth**2) / (2 * depth)
        share = (np.arange(4000) + 0.5) / 2000 - 1
        angle = np.arcsin(min(half / radius, 1))
        resisting = strength(radius * np.cos(angle * share) - (radius - depth)).mean()
        driving = (pressure(x + half * share) * half * share).mean() * 2 * half
        return resisting * 2 * angle * radius**2 / abs(driving)

    bounds = [(None, None), (deepest, None), (0.5, deepest)]
    return minimize(of, start, method="Nelder-Mead", bounds=bounds).fun


def test_a_thin_soft_layer_and_a_berm():
    layers = [FIRM | {"thickness": 3, "su": 25}, FIRM | {"thickness": 0.4, "su": 4}]
    layers.append(FIRM | {"su": 200})
    berm = BANK | {"height": 1, "width": 34}
    expected = by_brute_force(
        lambda z: np.where(z < 3, 25, 4),
        lambda x: np.interp(abs(x), [8, 13], [50, 0]) + np.interp(abs(x), [17, 19], [20, 0]),
        3.4,
        [11, 7, 3.4],
    )
    assert factor(layers, [berm, BANK], 20) == pytest.approx(expected, rel=0.01)


def test_fill_under_standing_water_is_lighter_only_below_it():
    def pressure(x):
        height = np.interp(abs(x), [8, 13], [2.5, 0])
        return 20 * height - 9.81 * np.minimum(height, 1.5)

    expected = by_brute_force(lambda z: 20 + 0 * z, pressure, 4, [10, 7, 4])
    found = factor([FIRM | {"thickness": 4}], [BANK], 20, water_table=-1.5)
    assert found == pytest.approx(expected, rel=5e-3)


def test_wide_fill_drives_nothing_and_no_load_is_safe():
    assert factor([FIRM], [{"start": 0, "load": 50}, STRIP | {"start": 5}], [1, 5]) == [
        99,
        pytest.approx(1.38, rel=2e-3),
    ]


@pytest.mark.parametrize(
    ("layer", "stage", "words"),
    [
        (FIRM, {"start": 0, "load": 50}, "a wide load has no edge"),
        (FIRM, STRIP | {"depth": 1}, "is a founded load"),
        (FIRM, STRIP | {"depth": 1, "load": -5}, "is an excavation"),
        (FIRM, STRIP | {"load": -5}, "is an excavation"),
        (FIRM | {"su": None}, STRIP, "a linear layer has no stress history; expected su"),
        (FIRM | {"su": "soft"}, STRIP, "su.*soft"),
    ],
)
def test_what_is_not_checked_gives_no_number(layer, stage, words):
    with pytest.raises(InputError, match=words):
        factor([layer], [stage])


@pytest.mark.parametrize(
    "soil",
    [
        {"e0": 1, "Cc": 0.5, "Ce": 0.05, "Ca": 0},
        {"isotache_a": 0.01, "isotache_b": 0.1, "isotache_c": 0},
    ],
)
def test_ladds_strength_after_a_surcharge(soil):
    layer = soil | {"thickness": 1, "sigma0": 50, "OCR": 1.5, "kv": 1, "su_ratio": 0.3}
    stages = rows({"start": 1, "load": 150}, {"start": 10, "load": -100})
    expected = 0.3 * np.array([50 * 1.5**0.8, 200, 100 * 2**0.8])
    assert udfs.STRENGTH([1, 10, 20], 0.5, rows(layer), stages) == pytest.approx(expected, rel=2e-3)
    typed = udfs.STRENGTH([1, 10, 20], 0.5, rows(layer | {"su": 30}), stages)
    assert typed == pytest.approx(30 + expected - expected[0], rel=2e-3)


def test_a_vacuum_strengthens_as_a_load_does_and_sand_has_friction():
    clay = MARINE | {"Ca": 0, "OCR": 1, "sigma0": 40, "kv": 1}
    assert udfs.STRENGTH(9, 2, rows(clay), rows({"vacuum": 60})) == pytest.approx(22, rel=2e-3)
    sand = rows({"thickness": 3, "gamma": 19.81, "drained": "yes", "phi′ (deg)": 45})
    assert udfs.STRENGTH(9, 2, sand, 60) == pytest.approx(80)


@pytest.mark.parametrize(("length", "influence"), [(4, 1.122), (8, 1.532)])
def test_immediate_settlement_against_steinbrenner(length, influence):
    """At the centre, on deep ground: q·B·(1 − ν²)·I/E."""
    pad = rows(STRIP | {"shape": "rectangle", "width": 4, "length": length})
    ground = rows(FIRM | {"thickness": 4000, "sublayers": 1, "Eu (MPa)": 6})
    expected = 80 * 4 * 0.75 * influence / 6000
    assert udfs.SETTLE_IMMEDIATE(0, ground, pad) == pytest.approx(expected, rel=5e-3)


def test_immediate_settlement_needs_an_edge_and_a_modulus():
    assert udfs.SETTLE_IMMEDIATE(1, marine(Eu=5000), 100) == 0
    with pytest.raises(InputError, match="no layer has Eu"):
        udfs.SETTLE_IMMEDIATE(1, marine(), rows(STRIP))


@pytest.mark.parametrize(
    "own", [{"su": "20 to 30"}, {"phi": 0, "Eu": -1}, {"su (vane)": 9, "su (UU)": 8}, {"heat": 7}]
)
def test_a_users_own_columns_change_no_settlement(own):
    assert udfs.SETTLE_B(100, marine(**own), 20) == udfs.SETTLE_B(100, marine(), 20)
    assert udfs.CHECK_INPUTS(marine(**own), 20).startswith("Warning")


@st.composite
def jobs(draw):
    crust = MARINE | {"thickness": draw(st.floats(0.6, 2)), "su": draw(st.floats(15, 40))}
    mud = MARINE | {"thickness": draw(st.floats(2, 12)), "OCR": draw(st.floats(1, 2))}
    first = BANK | {"width": draw(st.floats(12, 40)), "slope_left": draw(st.floats(0, 4))}
    second = BANK | {"start": 100, "height": 1.5, "width": 6, "x": draw(st.floats(-2, 2))}
    drains = DRAINS | {"drain_to": draw(st.floats(5, 25))} if draw(st.booleans()) else {}
    return read_case(rows(crust, mud), rows(first, second), pairs(drains, top_stress=5)).site


def factors(site, t=(20.0, 120.0), **more):
    return [slip.factor for slip in slips(site, 1.0, np.array(t), **more)]


@settings(max_examples=8)
@given(jobs())
def test_a_mirrored_load_has_the_same_factor(site):
    stages = [replace(s, x=-s.x, slope_left=None, slope_right=s.slope_left) for s in site.stages]
    drains = site.drains and replace(site.drains, x_from=-site.drains.x_to, x_to=None)
    mirrored = replace(site, stages=stages, drains=drains)
    assert factors(mirrored) == pytest.approx(factors(site), rel=1e-3)


def two_ways_to_slip():
    """A short circle under the toe is nearly as critical as a long one under both lifts."""
    crust = MARINE | {"thickness": 1.26, "su": 25.1}
    mud = MARINE | {"thickness": 2, "OCR": 1.92}
    first = BANK | {"width": 26.3, "slope_left": 3.48}
    second = BANK | {"start": 100, "height": 1.5, "width": 6, "x": 2}
    return read_case(rows(crust, mud), rows(first, second), pairs(top_stress=5)).site


@settings(max_examples=8)
@example(two_ways_to_slip())
@given(jobs())
def test_a_finer_search_changes_little(site):
    assert factors(site) == pytest.approx(factors(site, fineness=2), rel=0.01)


@settings(max_examples=8)
@given(jobs())
def test_waiting_never_weakens_normally_consolidated_soil_without_creep(site):
    layers = [replace(layer, Ca=0, OCR=1) for layer in site.profile.layers]
    site = replace(site, profile=replace(site.profile, layers=layers), stages=site.stages[:1])
    assert np.diff(np.log(factors(site, np.geomspace(20, 20_000, 8)))).min() > -1e-3
