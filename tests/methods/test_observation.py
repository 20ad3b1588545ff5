"""Asaoka, the hyperbola, Celma and calibration, on records made from closed forms."""

import datetime as dt
from contextlib import suppress

import numpy as np
import pytest
from scipy import stats
from support import DRAINS, MARINE, loads, olson, pairs, rows, terzaghi

from xlcreep import InputError, udfs
from xlcreep.inputs.case import read_case
from xlcreep.methods.monitoring.observation.calibration import calibrate
from xlcreep.model.record import Record

STAGES = [(0, 10, 30), (100, 15, 40), (220, 10, 30)]
RATES, CONSOLIDATION, OFFSET, PER_KPA = [0.03, 0.022, 0.016], [0.3, 0.35, 0.2], 0.04, 0.001
FINALS = [0.37, 0.76, 0.99]
DAYS = np.arange(3, 500, 5.0)


def staged(t, rates=RATES):
    total = np.full(len(t), OFFSET)
    for (start, ramp, load), rate, sc in zip(STAGES, rates, CONSOLIDATION, strict=True):
        per_day = 4 * rate / np.pi**2
        total += PER_KPA * load * np.clip((t - start) / ramp, 0, 1)
        total += sc * olson(per_day * (t - start), per_day * ramp)
    return total


def by_label(table):
    return {row[0]: row[1] if len(row) == 2 else row[1:] for row in table}


def celma(t, s, *more):
    return by_label(udfs.CELMA(list(t), list(s), loads(*STAGES), *more))


def test_asaoka_on_irregular_readings_of_terzaghis_curve():
    t = np.sort(np.random.default_rng(1).uniform(5, 900, 40))
    table = udfs.ASAOKA(list(t), list(1.5 * terzaghi(t / 1000)), 300, 50, 10)
    found = by_label(table)
    assert table[0][1] == pytest.approx(1.5, rel=2e-3)
    assert found["cv (m²/day)"] == pytest.approx(0.1, rel=0.01)
    assert found["degree of consolidation"] == pytest.approx(terzaghi([t[-1] / 1000])[0], rel=2e-3)
    assert found["lowest with a later start"] <= 1.5 * 1.002 and found["warnings"] == "none"


def test_asaoka_gives_ch_with_drains():
    t = np.arange(0, 400, 20.0)
    s = 1 - np.exp(-2 * 0.02 * t / (0.7876**2 * 4.6164))
    found = by_label(udfs.ASAOKA(list(t), list(s), None, None, None, pairs(DRAINS)))
    assert found["ch (m²/day)"] == pytest.approx(0.02, rel=1e-3)


def test_readings_as_they_are_kept():
    t = np.arange(0, 400, 20)
    s = -800 * (1 - np.exp(-t / 150))
    dates = [dt.datetime(2025, 3, 1) + dt.timedelta(int(day)) for day in t]
    order = [*np.random.default_rng(2).permutation(len(t)), 4]
    times, readings = (
        [dates[i] for i in order] + [None, dates[-1]],
        [s[i] for i in order] + [None, "-"],
    )
    found = by_label(udfs.ASAOKA(times, readings, dates[5], 40))
    assert found["final settlement"] == pytest.approx(800)
    assert found["start (days)"] == 100 and "negative" in found["warnings"]


@pytest.mark.parametrize("formula", [udfs.ASAOKA, udfs.HYPERBOLIC])
@pytest.mark.parametrize(
    ("s", "words"),
    [
        ([0, 1, 1.5], "too few"),
        (np.arange(12.0), "not yet slowing"),
        (np.arange(12.0) ** 1.5, "not yet slowing"),
    ],
)
def test_no_number_without_grounds(formula, s, words):
    with pytest.raises(InputError, match=words):
        formula(list(range(len(s))), list(s))


def test_a_final_settlement_below_the_readings_is_flagged():
    t = np.arange(0, 1000, 25.0)
    s = 1 - np.exp(-t / 50) + 0.03 * np.log10(1 + t)
    found = by_label(udfs.ASAOKA(list(t), list(s), 0, 25))
    assert (
        found["final settlement"] < s[-1]
        and "below what has already been measured" in found["warnings"]
    )


def test_celma_gives_back_olsons_record():
    found = celma(DAYS, staged(DAYS), 2)
    for how in ("final settlement SF", "SF, unrefined iteration"):
        assert found[how] == pytest.approx(FINALS, rel=0.002)
    for how in ("λ (1/day)", "λ, unrefined iteration"):
        assert found[how] == pytest.approx(RATES, rel=0.005)
    assert found["offset s0"][0] == pytest.approx(OFFSET, abs=1e-5)
    assert found["s0, unrefined iteration"][0] == pytest.approx(OFFSET, abs=1e-3)
    assert found["elastic settlement se"] == pytest.approx([0.03, 0.04, 0.03], abs=1e-5)
    assert found["consolidation settlement sc"] == pytest.approx(CONSOLIDATION, abs=1e-5)
    assert found["cv (m²/day)"] == pytest.approx(np.array(RATES) * 16 / np.pi**2, rel=1e-4)
    beta = 8 / np.pi**2 * np.expm1(0.16) / 0.16
    assert found["A"][2] == pytest.approx(0.2 * beta * np.exp(0.016 * 220), rel=1e-3)
    assert found["creep settlement sL"][0] is None
    corrected = [
        row[2] for row in udfs.CELMA_READINGS(list(DAYS), list(staged(DAYS)), loads(*STAGES))[1:]
    ]
    assert corrected == pytest.approx(staged(DAYS) - OFFSET, abs=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_celma_reports_honest_errors_for_noisy_readings(seed):
    found = celma(DAYS, staged(DAYS) + np.random.default_rng(seed).normal(0, 0.002, len(DAYS)))
    for name, label, truth, most in (
        ("SF", "final settlement SF", FINALS, 0.02),
        ("λ", "λ (1/day)", RATES, 0.05),
    ):
        errors = np.array(found[f"standard error of {name}"])
        assert (np.abs(np.subtract(found[label], truth)) < 3.5 * errors).all()
        assert (errors < most * np.array(truth)).all()


def test_celma_finds_the_creep_tail():
    t = np.arange(3, 1500, 7.0)
    found = celma(t, staged(t) - 0.1 * np.expm1(-0.002 * np.maximum(t - 450, 0)))
    assert found["total with creep ST"][0] == pytest.approx(1.09, rel=0.002)
    assert found["creep λL (1/day)"][0] == pytest.approx(0.002, rel=0.02)
    assert found["final settlement SF"] == pytest.approx(FINALS, rel=0.005)


def test_celma_with_two_readings_a_stage():
    t = np.r_[50, 95, 165, 215, np.arange(235, 500, 10.0)]
    found = celma(t, staged(t, [0.02] * 3))
    assert found["final settlement SF"] == pytest.approx(FINALS, rel=1e-3)
    assert found["SF, unrefined iteration"] == pytest.approx(FINALS, rel=0.01)
    assert "few readings, stage 1 and 2 borrowed" in found["warnings"][0]
    unlike = celma(t, staged(t))
    assert unlike["final settlement SF"][2] == pytest.approx(0.99, rel=0.01)
    assert unlike["creep settlement sL"][0] is None


def test_celma_with_one_stage_is_asaoka():
    t = list(range(20, 400, 20))
    s = [1.2 - 0.9 * np.exp(-day / 120) for day in t]
    staged, single = by_label(udfs.CELMA(t, s, loads((0, 10, 50)))), by_label(udfs.ASAOKA(t, s))
    assert staged["final settlement SF"] == pytest.approx(single["final settlement"])
    assert staged["λ (1/day)"] == pytest.approx(single["λ (1/day)"], rel=1e-5)
    assert staged["offset s0"] is None


def test_celmas_table_1():
    assert udfs.CELMA_SC(1474, 0.0636, 48, 12) == pytest.approx(57.23, abs=0.02)
    assert udfs.CELMA_SC(117.23, 0.0512, 24, 12) == pytest.approx(30.64, abs=0.02)


DESIGN = MARINE | {"thickness": 6, "kv": 1e-3}
TRUTH = DESIGN | {"Cc": 1.2 * 1.4624, "Ce": 1.2 * 0.0913, "kv": 6e-4, "Ca": 1.4 * 0.0639}
LOADING = loads((0, 30, 60)), pairs(top_stress=10, drainage="both")


@pytest.mark.parametrize("method", ["B", "EVP"])
def test_calibration_finds_known_multipliers(method):
    t = list(np.linspace(10, 1500, 25))
    s = getattr(udfs, f"SETTLE_{method}")(t, rows(TRUTH), *LOADING)
    found = udfs.CALIBRATE(t, s, rows(DESIGN), *LOADING, method)
    assert [row[1] for row in found[1:4]] == pytest.approx([1.2, 0.6, 1.4], rel=0.01)


@pytest.mark.slow
def test_the_90_percent_band_covers_the_truth():
    t, rng = list(np.linspace(10, 600, 25)), np.random.default_rng(7)
    *clean, truth = udfs.SETTLE_B([*t, 7300], rows(TRUTH), *LOADING)
    covered = []
    for _ in range(100):
        noisy = list(clean + rng.normal(0, 0.005, len(t)))
        _, low, high = udfs.SETTLE_FORECAST(7300, t, noisy, rows(DESIGN), *LOADING)[1]
        covered.append(low <= truth <= high)
    assert 0.80 <= np.mean(covered) <= 0.97


def test_calibration_says_what_it_cannot_tell_apart():
    """Early on, settlement goes as √(k·mv), so only the product is known."""
    t, layer = np.linspace(5, 60, 15), {"thickness": 20, "mv": 1e-3, "kv": 1e-4}
    s = 2 * terzaghi(t * 0.0102 / 400) + np.random.default_rng(3).normal(0, 5e-4, 15)
    assert (
        "cannot tell compressibility from permeability"
        in udfs.CALIBRATE(list(t), list(s), rows(layer), 100)[-1][1]
    )
    with pytest.raises(InputError, match="in metres"):
        udfs.CALIBRATE(list(t), list(1000 * s), rows(layer), 100)


@pytest.mark.parametrize("options", [None, pairs(DRAINS)])
@pytest.mark.parametrize("vertical", [0, 2e-4])
def test_celma_where_the_flow_is_to_drains(options, vertical):
    t = np.arange(7, 400, 7.0)

    def degree(days):
        days = np.maximum(days, 0)
        return (days > 0) * (1 - np.exp(-0.013 * days) * (1 - terzaghi(vertical * days)))

    s = 0.4 * degree(t) + 0.5 * degree(t - 120)
    found = by_label(udfs.CELMA(list(t), list(s), loads((0, 0, 40), (120, 0, 50)), None, options))
    assert found["final settlement SF"] == pytest.approx([0.4, 0.9], rel=2e-3)
    assert found["λ (1/day)"] == pytest.approx([0.013 + vertical * np.pi**2 / 4] * 2, rel=0.01)
    assert found["creep settlement sL"][0] is None and found["warnings"][0] == "none"


def test_the_hyperbola_seldom_sees_a_bend_in_a_noisy_straight_line():
    t, trusted = np.arange(0, 201, 20.0), 0
    for noise in np.random.default_rng(3).normal(0, 0.01, (100, len(t))):
        with suppress(InputError):
            trusted += (
                by_label(udfs.HYPERBOLIC(list(t), list(t / 400 + noise)))["warnings"] == "none"
            )
    assert trusted <= 2


def test_a_missed_last_reading_is_named():
    t = np.arange(0, 300, 7.0)
    s = np.append(1 - np.exp(-t[:-1] / 100), 0)
    assert "day 294 lies far" in udfs.CHECK_READINGS([["day", "s (m)"], *zip(t, s, strict=True)])


def test_calibrations_band_is_that_of_least_squares():
    """A layer that drains at once settles mv·H·q, a line through the origin under a ramp."""
    t, layer = np.arange(5.0, 101, 5), rows({"thickness": 10, "mv": 1e-3, "cv": 1e4})
    s = 1.3 * t / 100 + 0.01 * (-1) ** np.arange(20)
    tables = list(t), list(s), layer, loads((0, 100, 100)), None, "B", "compressibility"
    slope = s @ t / (t @ t) * 100
    scatter = np.sqrt(np.sum((s - slope * t / 100) ** 2) / 19)
    half = 1.729 * scatter / np.sqrt(t @ t) * 100  # Student's t on 19 degrees of freedom
    found = udfs.CALIBRATE(*tables)
    assert found[1][1] == pytest.approx(slope, abs=1e-3)
    assert (found[1][3] - found[1][2]) / 2 == pytest.approx(half, rel=0.06)  # slopes are by steps
    assert (found[4][1], found[5][1]) == (pytest.approx(scatter, rel=0.01), "none")
    middle, low, high = udfs.SETTLE_FORECAST(500, *tables)[1]
    assert (middle - low, high - middle) == pytest.approx((half, half), rel=0.06)


def test_residuals_in_waves_widen_calibrations_band():
    """With a serial correlation r, n readings are worth n·(1 − r)/(1 + r)."""
    t, layer = np.arange(2.0, 101, 2), rows({"thickness": 10, "mv": 1e-3, "cv": 1e4})
    s, case = t / 100 + 0.01 * np.sin(t / 2.2), read_case(layer, loads((0, 100, 100)))
    left = s - s @ t / (t @ t) * t
    r = left[1:] @ left[:-1] / (left @ left)
    variance = left @ left / 49 / (t @ t / 100**2) * (1 + r) / (1 - r)
    found = calibrate(case.site, case.method, Record(t, s), "B", ("compressibility",))
    assert found.covariance.item() == pytest.approx(variance, rel=0.06)
    assert found.reach == pytest.approx(stats.t.ppf(0.95, 50 * (1 - r) / (1 + r) - 1), rel=0.002)


def test_what_the_readings_cannot_show_keeps_calibrations_prior():
    """A layer that drains at once says nothing of its permeability: tenfold is two deviations."""
    t, layer = np.arange(5.0, 101, 5), rows({"thickness": 10, "mv": 1e-3, "cv": 1e6})
    s, case = t / 100 + 0.01 * (-1) ** np.arange(20), read_case(layer, loads((0, 100, 100)))
    found = calibrate(case.site, case.method, Record(t, s))
    assert np.sqrt(found.covariance[1, 1]) == pytest.approx(np.log(10) / 2, rel=0.01)
    assert [x.text for x in found.doubts] == ["the readings hardly fix the permeability multiplier"]


@pytest.mark.parametrize(
    ("times", "wave", "said"),
    [
        (1, 0.003, []),
        (1, 0.015, ["wander"]),
        (1, 0.08, ["wander", "poor"]),
        (15, 0, ["wander", "poor", "limit"]),
    ],
)
def test_calibration_says_when_the_design_does_not_fit(times, wave, said):
    t, layer = np.arange(2.0, 101, 2), rows({"thickness": 10, "mv": 1e-4, "cv": 1e4})
    record = Record(t, 0.1 * (times * t / 100 + wave * np.sin(t / 8)))
    case = read_case(layer, loads((0, 100, 100)))
    found = calibrate(case.site, case.method, record, "B", ("compressibility",))
    words = " ".join(x.text for x in found.doubts + found.warnings)
    assert [x for x in ("wander", "poor", "limit") if x in words] == said


def test_only_a_plate_that_missed_the_start_can_have_been_zeroed_late():
    late = staged(DAYS) - 0.1
    assert "zeroed late" in celma(DAYS, late)["warnings"][0]
    assert "zeroed late" not in celma([0, *DAYS], [0, *late])["warnings"][0]
