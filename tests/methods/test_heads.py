"""Artesian and underdrained ground, against closed forms. All inputs are illustrative."""

import numpy as np
import pytest
from support import DRAINS, MARINE, pairs, rows

from xlcreep import InputError, udfs

CLAY = {"thickness": 10, "gamma": 19.81, "mv": 1e-3, "kv": 1e-3}
SAND = {"thickness": 2, "gamma": 19.81, "drained": "yes"}
GAMMA_W = 9.81


@pytest.mark.parametrize("head", [3, -4])
def test_each_layer_loses_its_share_of_the_head(head):
    """The resistances h/k are 1 to 4, so a fifth of the head stands at the interface."""
    layers = rows(CLAY | {"thickness": 5}, CLAY | {"kv": 5e-4}, SAND | {"head": head})
    found = udfs.EVP_STRESS([0, 1e5], [[5, 10, 16]], layers, 0)
    expected = np.array([50, 100, 160]) - GAMMA_W * head * np.array([0.2, 0.6, 1])
    assert np.array(found) == pytest.approx(np.array([expected, expected]), abs=1e-6)


@pytest.mark.parametrize("formula", [udfs.SETTLE_A, udfs.SETTLE_B, udfs.SETTLE_EVP])
@pytest.mark.parametrize("flow", [{}, {"kv": None, "cv": 0.003}])
def test_a_head_is_a_lighter_soil_until_drains_relieve_it(formula, flow):
    """Upward seepage at a gradient i takes γw·i off the unit weight, and OCR follows."""
    t, options = [30, 3000], pairs(top_stress=10)
    artesian = rows(MARINE | flow, SAND | {"head": 1})
    lighter = rows(MARINE | flow | {"gamma": 15 - GAMMA_W / 4}, SAND)
    expected = formula(t, lighter, 30, options)
    assert formula(t, artesian, 30, options) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("method", ["B", "EVP"])
@pytest.mark.parametrize("head", [3, -3])
def test_drains_relieve_a_head_from_the_day_that_they_go_in(method, head):
    """In the end u = γw·head·sinh(λz)/sinh(λH), with λ² = 2·kh/(kv·re²·μ) by Barron's μ."""
    layers = rows(CLAY | {"kh": 1e-4, "sublayers": 100}, SAND | {"head": head})
    options = pairs(drain_spacing=2, drain_radius=0.105, drain_depth=10, drain_start=50)
    rate = (0.1 * 2 / (1.05**2 * 1.578)) ** 0.5
    left = np.tanh(rate * 10 / 2) / rate
    found = udfs.SETTLE_AT_DEPTH([50, 1e5], 0, layers, 0, options, method)
    assert found == pytest.approx([0, 1e-3 * GAMMA_W * head * (5 - left)], rel=2e-3, abs=1e-6)
    change = GAMMA_W * head * (np.sinh(rate * 5) / np.sinh(rate * 10) - 0.5)
    found = udfs.PORE_PRESSURE([49, 1e5], 5, layers, 0, options, method)
    assert found == pytest.approx([0, change], abs=0.1)


@pytest.mark.parametrize("well", [{}, {"drain_capacity": 0.01}])
def test_the_two_solvers_agree_on_linear_ground(well):
    layers = rows(CLAY | {"sublayers": 60}, SAND | {"head": 3}, CLAY | {"sublayers": 60})
    given = [3, 30, 300, 3000], layers, 20, pairs(DRAINS | well, drain_depth=15, drainage="both")
    assert udfs.SETTLE_EVP(*given) == pytest.approx(udfs.SETTLE_B(*given), rel=3e-3)


def test_relief_is_no_creep_under_the_soils_own_weight():
    given = rows(CLAY, SAND | {"head": 3}), 0, pairs(DRAINS, drain_depth=8)
    assert udfs.EVP_OWN_WEIGHT(1e4, *given) == pytest.approx(0, abs=1e-9)
    assert 0 < udfs.TIME_TO_DEGREE(0.99, *given, "EVP") < 1e4


@pytest.mark.parametrize(
    ("layers", "words"),
    [
        ([CLAY, SAND | {"head": 10.3}], "head is 10.3 m, which would lift the soil"),
        ([CLAY | {"head": 1}, SAND], "not drained.*If the column is your own, rename it"),
        ([SAND | {"head": 1}, CLAY], "no layer covers it"),
        ([CLAY, SAND | {"head": 1}, SAND | {"head": 2}], "expected one head for both"),
    ],
)
def test_an_impossible_head_is_refused(layers, words):
    with pytest.raises(InputError, match=words):
        udfs.SETTLE_B(1, rows(*layers), 10)


@pytest.mark.parametrize(("dug", "pumped", "warned"), [(-35, 0, 0), (-50, 0, 1), (-50, 3, 0)])
def test_an_excavation_near_uplift(dug, pumped, warned):
    """198 kPa of soil stands on 127.5 kPa of water, so 45 kPa of digging leaves 1.2 times it."""
    layers = rows(CLAY, SAND | {"name": "gravel", "head": 3})
    stages = [{"start": 9, "load": dug, "shape": "circle", "width": 20, "depth": 2.5}]
    stages += [{"start": 0, "drawdown": pumped, "aquifer": "gravel"}] * bool(pumped)
    said = udfs.CHECK_INPUTS(layers, rows(*stages))
    assert said.count("weighs 1.16 times the water pressure") == said.count("may lift") == warned
    assert "head puts its water 3 m above the water table" in said
