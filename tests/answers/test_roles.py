"""Traffic, and what stood before the job. All inputs are illustrative."""

import datetime as dt

import numpy as np
import pytest
from books import Edited, committed, reported
from support import MARINE, pairs, rows
from typer.testing import CliRunner

from xlcreep import InputError, udfs
from xlcreep.answers.design import Design
from xlcreep.cli import app
from xlcreep.inputs.case import read_case
from xlcreep.inputs.design_criteria import read_criteria

CRUST = {"thickness": 1.5, "gamma": 17.5, "e0": 1.1, "Cc": 0.35, "Ce": 0.05, "Ca": 0.01}
CRUST |= {"kv": 1e-4, "su": 40, "POP": 70}
SOFT = {"thickness": 3.5, "gamma": 15.5, "e0": 1.8, "Cc": 0.7, "Ce": 0.08, "Ca": 0.028}
SOFT |= {"OCR": 1.4, "kv": 1e-4}
SAND = {"thickness": 3, "gamma": 20, "mv": 2e-5, "drained": "yes", "phi": 34}
LAYERS = [CRUST, SOFT | {"su": 15, "OCR": 1.6}, SOFT | {"su": 19}, SOFT | {"su": 24}, SAND]
OPTIONS = {"submergence": "yes", "drainage": "both", "water_table": 1}
OLD = {"ramp": 365, "height": 5.2, "gamma": 19, "shape": "embankment", "width": 11, "slope": 1.5}
WIDENING = {"ramp": 90, "gamma": 20, "shape": "widening right", "width": 4, "level": 4}
CENTURY = 36_500
BANK = {"start": 0, "ramp": 20, "shape": "embankment", "height": 2, "gamma": 20}
BANK |= {"width": 16, "slope": 2}
TRAFFIC = {"start": 700, "shape": "strip", "width": 14, "load": 20, "role": "traffic"}


def design(layers, stages, options, **asked):
    case = read_case(rows(*layers), rows(*stages), pairs(options) or None)
    return Design(case, read_criteria(pairs({"method": "EVP"} | asked), case.calendar))


def railway(begins, role="existing"):
    return [OLD | {"start": begins - CENTURY, "role": role}, WIDENING | {"start": begins}]


@pytest.mark.parametrize("begins", [0, CENTURY])
def test_an_old_railway_is_widened(begins):
    """A separate program gives 17 mm under the track, and F = 1.44 with the fill as a pressure."""
    asked = {"opening": begins, "end": begins + 3650, "limit": 0.025, "from_x": -3, "to_x": 3}
    found = design(LAYERS, railway(begins), OPTIONS, **asked)
    assert found.verdict.result == "meets" and "surcharge" not in found.answers
    assert 1.3 < found.stability.slip.factor < 1.44 and found.stability.slip.day == begins + 90
    assert found.moved.settlement == pytest.approx(0.017, abs=0.001)
    assert [lift.start for lift in found.stability.lifts] == [begins]
    alone = rows(OLD | {"start": 0}), pairs(OPTIONS, x=found.moved.x)
    before, after = udfs.SETTLE_EVP([CENTURY, CENTURY + 3650], rows(*LAYERS), *alone)
    assert found.anyway == pytest.approx(after - before, rel=0.01)


def test_with_no_role_the_old_bank_is_judged():
    assert design(LAYERS, railway(CENTURY, None), OPTIONS).verdict.result == "fails"


@pytest.mark.parametrize("settle", [udfs.SETTLE_EVP, udfs.SETTLE_B, udfs.SETTLE_A])
def test_settlement_counts_from_day_0(settle):
    t = np.array([0.0, 50, 5000])
    whole = settle(
        t + 900, rows(MARINE), rows({"start": 0, "load": 30}, {"start": 910, "load": 20})
    )
    old = {"start": -900, "load": 30, "role": "existing"}
    found = settle(t, rows(MARINE), rows(old, {"start": 10, "load": 20}))
    assert np.ravel(found) == pytest.approx(np.ravel(whole) - np.ravel(whole)[0], abs=1e-3)


def test_day_0_is_the_jobs_first_date():
    old = BANK | {"start": dt.datetime(1990, 1, 1), "role": "existing"}
    new = {"start": dt.datetime(2030, 1, 1), "load": 10, "shape": "wide"}
    case = read_case(rows(MARINE), rows(old, TRAFFIC | {"start": dt.datetime(2020, 1, 1)}, new))
    assert [stage.start for stage in case.site.stages] == [-14_610, 0]


@pytest.mark.parametrize(
    ("first", "words"),
    [
        ({"start": -900}, "start is -900"),
        ({"start": -10, "role": "existing"}, "loads row 2.* not in place before the job begins"),
        ({"start": 0, "ramp": 0, "role": "existing"}, "not in place before the job begins"),
    ],
)
def test_only_what_stood_comes_before_the_job(first, words):
    with pytest.raises(InputError, match=words):
        udfs.SETTLE_EVP(1, rows(MARINE), rows(BANK | first, {"start": 0, "load": 5}))


def test_traffic_settles_nothing_and_strengthens_nothing():
    for formula, *more in ([udfs.SETTLE_EVP], [udfs.SETTLE_B], [udfs.STRENGTH, 2]):
        with_it = formula(900, *more, rows(*LAYERS), rows(BANK, TRAFFIC))
        assert with_it == formula(900, *more, rows(*LAYERS), rows(BANK))


def test_traffic_can_fail_a_design_and_comes_with_the_opening():
    asked = {"opening": 700, "end": 9000, "limit": 0.15}
    heavy = design(LAYERS, [BANK, TRAFFIC | {"load": 50}], OPTIONS, **asked)
    assert heavy.stability.fails and heavy.stability.slip.day == 700
    light = design(LAYERS, [BANK, TRAFFIC | {"load": 10}], OPTIONS, **asked)
    later = light.answers["waiting_time"].enough.service
    assert later.site.traffic[0].start == pytest.approx(later.opening) != 700


@pytest.mark.slow
def test_the_report_gives_what_would_have_come_anyway(tmp_path):
    book = Edited(committed("tank")).table("layers", *LAYERS)
    book = book.table("loads", *railway(0), TRAFFIC | {"width": 6})
    found = reported(book.options(drain_pattern="none"), tmp_path)
    words = ["portable", str(book.save(tmp_path / "old.xlsx")), "-o", str(tmp_path / "free.xlsx")]
    assert CliRunner().invoke(app, words).exit_code == 0
    assert 0 < found["verdict"]["anyway"] < found["verdict"]["in_service"]
    by_kind = [found["strength"][x] for x in ("by_circle", "by_block")]
    assert found["strength"]["factor"] == pytest.approx(min(by_kind), rel=2e-3)


WEAK = [SOFT | {"thickness": 8, "su": 15}]


@pytest.mark.parametrize(
    "beside",
    [BANK | {"height": 3, "start": -3650, "role": "existing"}, TRAFFIC | {"width": 24, "load": 45}],
)
def test_a_ditch_is_judged_with_what_stands_or_runs_beside_it(beside):
    ditch = {
        "start": 0,
        "shape": "strip",
        "load": -20,
        "width": 4,
        "x": 16 if "height" in beside else 14,
        "depth": 1.5,
    }
    assert design(WEAK, [beside, ditch], {"water_table": 2.5}).verdict.result == "fails"


def test_the_greatest_lift_bears_its_traffic():
    found = design(WEAK, [BANK | {"height": 3}, TRAFFIC], {})
    greatest = found.stability.pace(found.stability.lifts[0]).greatest
    typed_back = design(WEAK, [BANK | {"height": greatest}, TRAFFIC], {})
    assert found.stability.fails and 1.3 <= typed_back.stability.slip.factor < 1.32


def test_traffic_that_misses_the_bank_earns_no_pass():
    found = design(LAYERS, [BANK | {"x": 30}, TRAFFIC], {}, opening=700, end=9000, limit=0.9)
    assert found.verdict.result == "provisional"
    assert "traffic_off_the_fill" in {x.code for x in found.findings}
