"""Made-up tests of known soil come back, and what a test cannot give is blank."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import rows, terzaghi

from xlcreep import InputError, udfs

STRESS = np.array([6.25, 12.5, 25, 50, 100, 200, 400, 800, 1600, 400, 100])
MINUTES = np.array([0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440])


def voids(Cc=0.9, Ce=0.09, pc=70.0, rounding=0.05, stress=STRESS):
    past = np.log10(np.maximum.accumulate(stress) / pc)
    return 3 - Ce * np.log10(stress / 3) - (Cc - Ce) * rounding * np.logaddexp(0, past / rounding)


def found(e, stress=STRESS, sigma0=None):
    return dict(udfs.OEDOMETER([0, *stress], [3, *np.round(e, 3)], sigma0))


@given(st.floats(0.3, 1.3), st.floats(0.06, 0.2), st.floats(35, 300), st.floats(0.03, 0.1))
def test_known_soil_comes_back(Cc, share, pc, rounding):
    test = found(voids(Cc, share * Cc, pc, rounding), sigma0=30)
    assert (test["e0"], test["Cc"], test["Ce"]) == pytest.approx((3, Cc, share * Cc), rel=0.1)
    assert (test["pc (kPa)"], test["OCR"]) == pytest.approx((pc, pc / 30), rel=0.2)


def test_a_loop_is_no_part_of_the_virgin_line():
    stress = np.array([12.5, 25, 50, 100, 200, 50, 12.5, 50, 200, 400, 800])
    test = found(voids(stress=stress), stress)
    assert (test["Cc"], test["Ce"]) == pytest.approx((0.9, 0.09), rel=0.02)


@pytest.mark.parametrize(
    ("stress", "blank", "why"),
    [
        ([100, 200, 1, 205], "pc (kPa)", "2 loads before unloading"),
        ([200, 400, 800, 1600, 400], "pc (kPa)", "no clear bend"),
        ([12.5, 25, 50, 100, 200, 400], "Ce", "no unloading"),
    ],
)
def test_what_cannot_be_found_is_blank_with_its_reason(stress, blank, why):
    test = found(voids(stress=np.array(stress)), stress)
    assert test[blank] is None and why in test["warnings"]


def test_lunnes_grade():
    """Δe/e0 = 0.09·log(50/3)/3 = 0.037 at σ′0 = 50 kPa, where the OCR is 3."""
    test = found(voids(pc=150), sigma0=50)
    assert test["Δe/e0 at σ′0"] == pytest.approx(0.037, abs=1e-3)
    assert test["sample quality"] == "good to fair"


def site(**choices):
    """k = 1e-4·10^(−Δe/1.2) m/day, and the creep is 0.01 of strain for each log cycle."""
    stress, e = STRESS[:9], voids()[:9]
    before = np.append(3, e[:-1])
    mv = (before - e) / (1 + before) / np.diff(stress, prepend=0)
    cv = 1e-4 * 10 ** (-(3 - (e + before) / 2) / 1.2) / mv / 9.81
    increments = [["hole", "stress", "e", "cv (m²/day)", "Csec"]]
    increments += [["A", *row, 0.01] for row in zip(stress, e, cv, strict=True)]
    header, row = udfs.LAB_SITE(increments, rows({"hole": "A", "e0": 3} | choices))
    return dict(zip(header, row, strict=True))


def test_permeability_and_creep():
    test = site()
    assert (test["kv (m/day)"], test["Ck"], test["Ca"]) == pytest.approx((1e-4, 1.2, 0.04))


def test_the_engineer_overrules_and_the_rest_follows():
    slope = (voids()[3] - voids()[4]) / np.log10(2)
    assert site(virgin_from=50, virgin_to=100)["Cc"] == pytest.approx(slope)
    chosen = site(pc_method="Casagrande", sigma0=20)
    assert chosen["OCR"] == pytest.approx(chosen["pc, Casagrande (kPa)"] / 20)
    assert site(pc=400, Cc=1)["cv and Ca from (kPa)"] == 400 and site(Cc=1)[
        "Ca/Cc"
    ] == pytest.approx(0.04)
    assert "it needs at least two" in site(virgin_from=60, virgin_to=90)["warnings"]


@given(st.floats(0.5, 8), st.floats(0, 0.15), st.floats(0, 0.1))
def test_one_step(cv, creep, bedding):
    """In m²/yr, and mm on a 20 mm specimen that consolidates by 1 mm."""
    Tv = cv * 1e6 / 525_600 * MINUTES / 9.7**2
    mm = np.append(0, terzaghi(Tv[1:]) + bedding) + creep * np.log10(np.maximum(Tv, 1))
    step = dict(
        udfs.OEDOMETER_STEP(["t (min)", *MINUTES], ["dial (mm)", *(9 - mm)], "20 mm", None, 2)
    )
    for method in ("root", "log"):
        assert 365 * step[f"cv by {method} time (m²/day)"] == pytest.approx(cv, rel=0.1)
    assert step["Ca"] == pytest.approx(3 * creep / 20, rel=0.1, abs=3e-4)
    bare = dict(udfs.OEDOMETER_STEP(MINUTES, mm, 20))
    assert (
        bare["t90 (days)"] == pytest.approx(step["t90 (days)"]) and "as minutes" in bare["warnings"]
    )


def test_a_step_that_is_cut_short():
    with pytest.raises(InputError, match="before 90% consolidation"):
        udfs.OEDOMETER_STEP(MINUTES / 1440, np.sqrt(MINUTES) / 1e5, 0.02)
