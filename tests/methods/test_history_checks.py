"""The shortcuts depend on how a history is cut into rows; nobody may sign that unawares."""

import pytest
from support import loads, marine, pairs, rows

from xlcreep import udfs

GROUND = marine(thickness=8, kh=4e-4)
OPTIONS = pairs(drain_spacing=1.5, drain_radius=0.033, top_stress=10)
WHOLE, CUT = loads((0, 200, 60)), loads(*((10 * i, 10, 3) for i in range(20)))


def answers(stages, **asked):
    question = pairs({"opening": 400, "end": 11000} | asked)
    return udfs.DESIGN_TABLE(question, GROUND, stages, OPTIONS, True)[1:]


@pytest.mark.parametrize(
    "stages",
    [CUT, loads((0, 100, 30), (100, 100, 30)), loads(*((14 * i, 0, 10) for i in range(6)))],
)
def test_rows_that_continue_one_ramp(stages):
    assert "only continue its ramp" in udfs.CHECK_INPUTS(GROUND, stages, OPTIONS)


@pytest.mark.parametrize("load", [0.01, -0.01])
def test_a_stage_too_small_for_what_it_changes(load):
    message = udfs.CHECK_INPUTS(GROUND, loads((0, 30, 60), (500, 0, load)), OPTIONS)
    assert f"loads row 3 (day 500): {load} kPa is too small to explain" in message


def test_no_warning_where_the_cut_cannot_matter():
    assert udfs.CHECK_INPUTS(GROUND, WHOLE, OPTIONS) == "OK"
    linear = rows({"thickness": 10, "mv": 1e-3, "cv": 0.1})
    assert udfs.CHECK_INPUTS(linear, loads((0, 30, 60), (500, 0, 0.01))) == "OK"


def test_a_limit_that_only_one_method_meets_is_not_met():
    _, shortcut, _, coupled, _ = answers(CUT)[0]
    assert coupled == pytest.approx(answers(WHOLE)[0][3], rel=2e-3)
    assert coupled == udfs.POST_SETTLE(400, 11000, GROUND, CUT, OPTIONS, "EVP") != shortcut
    between = answers(CUT, limit=(shortcut + coupled) / 2)[0][4]
    assert between.startswith("EXCEEDS") and "within" not in between
    assert answers(CUT, limit=1.01 * max(shortcut, coupled))[0][4].startswith("within")


def test_each_answer_is_put_to_the_coupled_solution():
    surcharge, wait, _ = answers(loads((0, 30, 60)), limit=0.1)[3:]
    extra, days = surcharge[1], wait[1]
    for row, stages, period in (
        (surcharge, loads((0, 30, 60 + extra), (400, 0, -extra)), (400, 11000)),
        (wait, loads((0, 30, 60)), (30 + days, 30 + days + 10600)),
    ):
        assert row[3] == pytest.approx(udfs.SERVICE_SETTLE(*period, GROUND, stages, OPTIONS))
        assert row[4].startswith("within" if row[3] <= 0.1 else "EXCEEDS")
