"""The coupled solver against closed forms, and on random sites."""

import re

import numpy as np
import pytest
from random_sites import random_site
from support import loads, marine, pairs, rows, terzaghi

from xlcreep import InputError, coupled, udfs
from xlcreep.methods.settlement.coupled import stepping
from xlcreep.model.memory import forget

T = list(np.geomspace(0.1, 36500, 25))
CLAY = {"thickness": 2, "e0": 1.5, "Cc": 0.6, "Ce": 0.06, "Ca": 0.024, "sigma0": 50}


@pytest.mark.parametrize("flow", [{"drained": "yes"}, {"kv": 1e4}])
@pytest.mark.parametrize(("OCR", "load"), [(1, 0), (1, 50), (1.5, 20), (3, 200)])
def test_drained_creep(flow, OCR, load):
    """At constant stress, εvp = Ca/V·log(1 + t/t0·(σ/pc)^((Cc − Ce)/Ca))."""
    stress = 50 + load
    creep = 0.024 * np.log10(1 + np.array(T) * (stress / 50 / OCR) ** 22.5)
    expected = 2 / 2.5 * (0.06 * np.log10(stress / 50) + creep)
    found = udfs.SETTLE_EVP(T, rows(CLAY | flow | {"OCR": OCR}), load)
    assert found == pytest.approx(expected, abs=1e-3 * expected.max())


def test_terzaghi():
    found = udfs.SETTLE_EVP(T, rows({"thickness": 10, "mv": 1e-3, "cv": 0.1}), 100)
    assert found == pytest.approx(terzaghi(np.array(T) / 1000), abs=5e-4)


def test_davis_and_raymond():
    """With a constant cv and no creep, strain follows Terzaghi's curve under any load."""
    found = udfs.SETTLE_EVP(T, rows(CLAY | {"Ca": 0, "OCR": 1, "cv": 0.004}), 450)
    assert found == pytest.approx(0.48 * terzaghi(np.array(T) / 1000), abs=5e-4)


def test_permeability_that_follows_the_void_ratio():
    """With Ck = Cc, k and mv fall together, which is Davis and Raymond's case again."""
    kv = 0.004 * 9.81 * 0.6 / np.log(10) / 2.5 / 50
    found = udfs.SETTLE_EVP(T, rows(CLAY | {"Ca": 0, "OCR": 1, "kv": kv, "Ck": 0.6}), 450)
    assert found == pytest.approx(0.48 * terzaghi(np.array(T) / 1000), abs=5e-4)


def test_no_creep_from_a_seabed():
    """∫ log(1 + q/(γ′z)) dz has a closed form, though the strain is unbounded at the surface."""
    c = 20 / 5.19
    expected = 1.4624 / 3.65 * (4 * np.log10(1 + c / 4) + c * np.log10(1 + 4 / c))
    assert udfs.SETTLE_EVP(1e6, marine(Ca=0, OCR=1), 20) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("water_table", [0, 0.3, 5])
def test_submergence(water_table):
    """S = mv·∫(q − loss) dz. Sunk past the water, all lose γw·S; else only what is under it."""
    layer = rows({"thickness": 10, "mv": 1e-3, "cv": 0.1})
    expected = 1 / 1.0981
    if water_table == 5:  # the 5 m below it lose γw·S, and above it γw·S²/2 is lost in all
        expected = max(np.roots([9.81e-3 / 2, 1 + 9.81e-3 * 5, -1]))
    found = udfs.SETTLE_EVP(1e5, layer, 100, pairs(submergence="yes", water_table=water_table))
    assert found == pytest.approx(expected, rel=1e-4)


def test_the_answer_does_not_depend_on_the_times_asked_for():
    given = marine(), loads((0, 30, 60), (365, 10, -30))
    forget()
    together = udfs.SETTLE_EVP(T, *given)
    for i in (20, 3, 12):
        forget()
        assert udfs.SETTLE_EVP(T[i], *given) == together[i]


def test_fields_add_up():
    given, z = (marine(), 50, pairs(top_stress=20)), list(np.linspace(0, 4, 201))
    strain = udfs.EVP_STRAIN(500, z, *given)
    assert np.trapezoid(strain, z) == pytest.approx(udfs.SETTLE_EVP(500, *given), rel=2e-3)
    total = np.add(udfs.EVP_STRESS(500, z, *given), udfs.PORE_PRESSURE(500, z, *given, "EVP"))
    assert total == pytest.approx(70 + 5.19 * np.array(z))


def test_the_error_estimate_covers_the_true_error():
    given = rows({"thickness": 10, "mv": 1e-3, "cv": 0.1}), 100
    error = np.abs(udfs.SETTLE_EVP(T, *given) - terzaghi(np.array(T) / 1000)).max()
    assert error <= max(udfs.EVP_ERROR(T, *given)) <= 3 * error


def test_it_says_when_it_cannot_converge(monkeypatch):
    monkeypatch.setattr(stepping, "_ATTEMPTS", 5)
    with pytest.raises(InputError, match="does not converge after day"):
        udfs.SETTLE_EVP(1000, marine(), 17.5)
    forget()


def test_the_methods_check_each_other():
    early_removal = marine(), loads((0, 30, 60), (365, 10, -30)), pairs(top_stress=10)
    assert re.search(
        r"B is \d+% above .* against 0.724 m", udfs.CHECK_METHODS(36500, *early_removal)
    )
    assert "under its own weight" in udfs.CHECK_METHODS(36500, marine(OCR=1), 5)


@pytest.mark.parametrize("seed", [*range(40), 129, 179, 588, 607])
def test_random_sites_converge(seed):
    """benchmarks/convergence.py runs a thousand; the last four here have sealed tops."""
    solution = coupled(random_site(seed))
    assert solution.error(T).max() < 0.01 * np.abs(solution.settlement(T)).max()


def test_water_that_is_trapped_under_a_seal_is_critical():
    """Creep drives water against a sealed surface, where there is no weight to hold it down."""
    soil = marine(OCR=1), loads((0, 10, 0.01))
    assert "cannot be trusted: water that is trapped at 0.00 m" in udfs.CHECK_METHODS(
        3650, *soil, pairs(drainage="bottom")
    )
    assert "trapped" not in udfs.CHECK_METHODS(3650, *soil)


def test_a_film_above_the_depth_that_is_asked_for_does_not_count():
    footing = marine(), rows({"start": 0, "load": 100, "shape": "strip", "width": 3, "depth": 1})
    assert "trapped at 0.9" in udfs.CHECK_METHODS(3650, *footing)
    assert "trapped" not in udfs.CHECK_METHODS(3650, *footing, pairs(depth=1))


def test_a_film_adds_no_resistance_in_large_strain():
    """Counted as soil, this site's film left 1.1% between a solve and one four times finer."""
    usual = coupled(random_site(480, real_loads=True))
    assert usual.film(3650).thickness > 0.05
    assert usual.settlement(T) == pytest.approx(usual.finer.finer.settlement(T), abs=5e-4)
