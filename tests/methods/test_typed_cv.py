"""A typed cv in the coupled solution: Terzaghi's curve under pc, and straight seepage."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DRAINS, loads, pairs, rows, terzaghi

from xlcreep import udfs

CV = 2 / 365
STIFF = {"thickness": 6, "e0": 0.8, "Cc": 0.3, "Ce": 0.03, "Ca": 0, "OCR": 2, "cv": CV}
STIFF |= {"sigma0": 100}
BOTH = pairs(drainage="both")
TV = np.array([0.02, 0.1, 0.197, 0.5, 0.848, 1.5])
DAYS = list(TV * 9 / CV)


def degree(layer, load, options=BOTH, days=DAYS):
    *curve, final = udfs.SETTLE_EVP([*days, 1e7], rows(layer), load, options)
    return np.array(curve) / final


@given(st.floats(-60, 95).filter(lambda load: abs(load) > 1), st.sampled_from([None, 0.4]))
def test_clay_that_stays_under_pc_follows_terzaghi(load, Ck):
    assert degree(STIFF | {"Ck": Ck}, load) == pytest.approx(terzaghi(TV), abs=2e-3)


def test_its_degree_and_what_is_left_after_a_year():
    given = rows(STIFF), 50, BOTH, "EVP"
    assert udfs.TIME_TO_DEGREE(0.9, *given) == pytest.approx(0.848 * 9 / CV, rel=5e-3)
    left = 6 * 0.03 / 1.8 * np.log10(1.5) * (1 - terzaghi([365 * CV / 9])[0])
    assert udfs.POST_SETTLE(365, 18615, *given) == pytest.approx(left, rel=5e-3)


@pytest.mark.parametrize(("drainage", "path"), [("both", 3), ("top", 6), ("bottom", 6)])
@pytest.mark.parametrize(("top_stress", "within"), [(0, 0.07), (20, 0.025), (100, 0.005)])
def test_so_does_clay_that_stiffens_with_depth(drainage, path, top_stress, within):
    layer = STIFF | {"sigma0": None, "gamma": 19, "OCR": None, "POP": 300}
    options = pairs(drainage=drainage, top_stress=top_stress)
    found = degree(layer, 50, options, TV * path**2 / CV)
    assert found == pytest.approx(terzaghi(TV), abs=within)


def test_a_typed_ch_gives_hansbos_curve():
    """re is 0.7876 m. Flow to a drain is linear in u, hence the small load."""
    mu = np.log(0.7876 / 0.1) + 3 * np.log(0.1 / 0.033) - 0.75
    days = np.array([30, 100, 300, 900])
    found = degree(STIFF | {"cv": 0, "ch": CV}, 2, pairs(DRAINS), days)
    assert found == pytest.approx(1 - np.exp(-2 * CV * days / 0.7876**2 / mu), abs=5e-3)


def test_clay_well_past_pc_takes_its_k_from_the_compression_line():
    """With Ck = Cc, k falls as 1/σ′ past pc, from the first k = cv·γw·λ/(V·pc)."""
    kv = CV * 9.81 * 0.3 / np.log(10) / 1.8 / 200
    by_kv = degree(STIFF | {"cv": None, "kv": kv, "Ck": 0.3}, 300)
    assert degree(STIFF | {"Ck": 0.3}, 300) == pytest.approx(by_kv, abs=1e-6)


@pytest.mark.parametrize("Ca", [0, 0.012])
def test_there_is_no_jump_as_the_load_passes_pc(Ca):
    layers = rows(STIFF | {"Ca": Ca})
    sizes = np.arange(40, 130.1, 2 if Ca else 0.5)
    settled = [udfs.SETTLE_EVP(DAYS[2], layers, load, BOTH) for load in sizes]
    steps = np.diff(np.log(settled))
    assert steps.min() > 0 and steps.max() < 0.2
    for load in sizes[::4]:
        if Ca:  # settlement then has no end, so the pore pressure is judged
            t90 = udfs.TIME_TO_DEGREE(0.9, layers, load, BOTH, "EVP")
        else:
            final = udfs.SETTLE_EVP(1e7, layers, load, BOTH)
            t90 = udfs.TIME_TO_SETTLE(0.9 * final, layers, load, BOTH, "EVP")
        assert 0.6 < t90 / DAYS[4] < 1.6


SEEPING = {"thickness": 5, "gamma": 14, "CR": 0.3, "RR": 0.1, "Cαε": 0.015, "OCR": 3, "cv": 0.00864}
LOWERED = {"start": 0, "drawdown": 2, "aquifer": "base"}


def test_seepage_to_a_lowered_aquifer():
    """D-Settlement, B and the coupled solution with kv all give 0.26 to 0.28 m."""
    given = rows(LOWERED), pairs(drainage="both", gamma_w=10)
    assert 0.26 < udfs.SETTLE_EVP(10_000, rows(SEEPING), *given) < 0.28
    assert "give kv" in udfs.CHECK_INPUTS(rows(SEEPING, SEEPING), *given)


@pytest.mark.parametrize("OCR", [1, 3])
def test_steady_seepage_is_straight(OCR):
    given = rows(SEEPING | {"OCR": OCR}), rows(LOWERED), pairs(drainage="both", gamma_w=10), "EVP"
    found = udfs.PORE_PRESSURE(1e6, [1.25, 2.5, 3.75], *given)
    assert found == pytest.approx([-5, -10, -15], abs=0.1)


def test_a_vacuum_that_seeps_through_the_layer_asks_for_kv():
    said = udfs.CHECK_INPUTS(rows(SEEPING), loads((0, 0, 0, 60)), pairs(drainage="both"))
    assert "give kv" in said


def test_a_trace_of_seepage_changes_nothing():
    fill, options = {"start": 0, "ramp": 30, "load": 60}, pairs(DRAINS, drainage="both")
    alone = udfs.SETTLE_EVP(DAYS, rows(SEEPING), rows(fill), options)
    both = udfs.SETTLE_EVP(DAYS, rows(SEEPING), rows(fill, LOWERED | {"drawdown": 1e-4}), options)
    assert both == pytest.approx(alone, rel=1e-3)
