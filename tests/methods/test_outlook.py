"""The recommended forecast and the decision, against the coupled solver's own future."""

import numpy as np
import pytest
from made_plates import made_plate, unloaded
from support import rows

from xlcreep import coupled, udfs
from xlcreep.methods.monitoring.observation.decision import Unloading
from xlcreep.methods.monitoring.observation.faults import faults
from xlcreep.model.record import Record

SEEDS = range(40)


def survey(t, fill, s, with_fill=True):
    body = np.column_stack([t, s, fill])[:, : 2 + with_fill].tolist()
    return [["day", "P (m)", "fill (m)"][: 2 + with_fill], *body]


@pytest.mark.parametrize("with_fill", [True, False])
def test_three_years_on(with_fill):
    shares = []
    for site, t, fill, s in map(made_plate, SEEDS):
        band = udfs.PLATE_OUTLOOK([t[-1] + 1, t[-1] + 1095], survey(t, fill, s, with_fill))[1:]
        assert band[0][0] == pytest.approx(s[-1], abs=0.02) and band[1][1] > s[-1] - 0.02
        shares.append(band[1] / coupled(site).settlement([t[-1] + 1095]))
    middle, low, high = np.transpose(shares)
    assert np.median(np.abs(middle - 1)) < 0.03
    assert np.mean((low < 1) & (high > 1)) >= 0.85
    assert np.median((high - low) / 2 / middle) < 0.10


def test_sound_readings_raise_no_alarm():
    assert [x for _, t, _, s in map(made_plate, SEEDS) for x in faults(Record(t, s))] == []


@pytest.mark.parametrize("share", [0, 0.2])
def test_the_band_holds_the_settlement_after_a_removal(share):
    held = []
    for site, t, fill, s in map(made_plate, SEEDS[:20]):
        day, question = t[-1] + 30, {"service": 10950, "limit": 0.1, "removed": share * fill[-1]}
        row = udfs.PLATE_DECISION(survey(t, fill, s), question | {"removal": day})[1]
        later = coupled(unloaded(site, day, share) if share else site).settlement(
            [day, day + 10950]
        )
        held.append(later[1] - later[0] <= row[5])
    assert np.mean(held) >= 0.85


def test_the_earliest_day_is_the_first_that_passes():
    _, t, fill, s = made_plate(3)
    cells, question = survey(t, fill, s), {"service": 10950, "removed": 0.5}
    question["limit"] = 0.7 * udfs.PLATE_DECISION(cells, question | {"limit": 1})[1][5]
    day = float(udfs.PLATE_DECISION(cells, question)[1][7].removeprefix("day "))
    verdicts = [
        udfs.PLATE_DECISION(cells, question | {"removal": x})[1][6] for x in (day, 0.97 * day)
    ]
    assert verdicts[0] == "pass" != verdicts[1]


def test_unloading_has_the_isotache_limits():
    """Nothing spared changes nothing; one cycle's creep spared makes the soil ten times older."""
    left_on = np.full((1, 3), 0.1 * np.log10(1 + 30))
    assert Unloading(0, 0.1).settles(left_on) == pytest.approx(left_on)
    assert Unloading(0.1, 0.1).settles(left_on)[0, 0] == pytest.approx(0.1 * np.log10(1 + 3))


def test_with_a_design_that_is_wrong_and_a_lift_to_come():
    clay = {"thickness": 8, "gamma": 15, "e0": 2, "Cc": 0.9, "Ce": 0.09, "Ca": 0.036, "OCR": 1.4}
    clay["kv"] = 2e-3
    loads = rows({"start": 0, "ramp": 20, "load": 50}, {"start": 500, "ramp": 20, "load": 30})
    t, options = np.arange(0.0, 400, 14), {"top_stress": 10}
    *s, truth = udfs.SETTLE_EVP([*t, 2000], rows(clay), loads, options)
    design = rows(clay | {"Cc": 0.6, "kv": 5e-3})
    cells = survey(t, t, s, with_fill=False)
    middle, low, high = udfs.PLATE_OUTLOOK(2000, cells, {"method": "EVP"}, design, loads, options)[
        1
    ]
    assert middle == pytest.approx(truth, rel=0.03) and low < truth < high
    assert "not in the forecast" in udfs.CHECK_READINGS(cells, None, None, loads)


def test_the_hindcast_sees_only_the_past():
    _, t, fill, s = made_plate(1)
    said = [
        [row[1] for row in udfs.PLATE_HINDCAST(survey(t, fill, readings))[1:]]
        for readings in (s, np.append(s[:-3], s[-3:] + 0.2))
    ]
    assert said[0] == said[1] and said[0][0] == pytest.approx(s[-1], rel=0.05)


def test_a_site_comes_worst_first_and_one_bad_plate_stops_no_other():
    _, t, _, s = made_plate(2)
    body = [[day, x / 10, x, "lost" if day else 0] for day, x in zip(t, s, strict=True)]
    cells = [["day", "A (m)", "B (m)", "C (m)"], ["chainage", 0, 50, 100], *body]
    table = udfs.PLATE_DECISION(cells, {"service": 10950, "limit": 0.05})[1:]
    assert [(row[0], row[1], row[6]) for row in table] == [
        ("C", 100, "no forecast"),
        ("B", 50, "fail"),
        ("A", 0, "pass"),
    ]


def test_the_band_reaches_down_to_a_plate_that_has_stopped():
    t = np.array([5.0, 10, 20, 40, 80, 160, 320, 400, 480, 560])
    s = np.round(0.5 * -np.expm1(-t / 50), 3)
    _, low, high = udfs.PLATE_OUTLOOK(2000, survey(t, t, s, with_fill=False))[1]
    assert low <= 0.5 < high


def test_a_slow_layer_under_a_quick_one_is_mostly_within_the_band():
    """The readings hardly show such a layer. docs/validation.md gives this as a limit."""
    t, random, held = np.arange(0.0, 250, 7), np.random.default_rng(0), []
    for _ in range(60):
        quick, share, slow = random.uniform([15, 0.1, 200], [60, 0.7, 1500])
        s = -np.expm1(-np.append(t, 600) / quick) - share * np.expm1(-np.append(t, 600) / slow)
        read = s[:-1] + random.normal(0, 0.004, len(t))
        _, low, high = udfs.PLATE_OUTLOOK(600, survey(t, t, read, with_fill=False))[1]
        held.append(low < s[-1] < high)
    assert np.mean(held) >= 0.75
