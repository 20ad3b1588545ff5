"""Strength and immediate settlement. All inputs are illustrative."""

import numpy as np
import pytest
from support import MARINE, STRENGTH, marine, rows

from xlcreep import InputError, udfs

# Too tight to gain any strength.
FIRM = {"thickness": 30, "gamma": 18, "mv": 1e-4, "kv": 1e-12, "su": 20}
STRIP = {"start": 0, "shape": "strip", "width": 8, "load": 80}


@pytest.mark.parametrize("case", STRENGTH, ids=lambda case: case["name"])
def test_against_a_separate_program(case):
    depths = [[case["depth"]]] if "depth" in case else []
    tables = case["layers"], case["loads"], case["options"]
    found = getattr(udfs, case["function"])(case["t"], *depths, *tables)
    expected = np.array(case.get("expected") or case["settlement"])
    assert np.array(found) == pytest.approx(expected, abs=case["tolerance"] * expected.max())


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


def test_su_runs_straight_from_the_top_of_a_layer_to_its_base():
    layers = rows(FIRM | {"thickness": 2}, FIRM | {"thickness": 10, "su": 10, "su_base": 30})
    assert udfs.STRENGTH(0, [1, 2, 4.5, 12], layers, 10) == pytest.approx([20, 10, 15, 30])
    with pytest.raises(InputError, match="su_base needs the strength at the top"):
        udfs.STRENGTH(0, 1, rows(FIRM | {"su": None, "su_base": 30}), 10)
