"""Design answers: each is put back into the settlement formula, which must then meet the limit."""

import numpy as np
import pytest
from support import DRAINS, MARINE, loads, pairs, rows

from xlcreep import InputError, udfs

LAYERS = rows(MARINE | {"thickness": 8, "kh": 4e-4})
OPTIONS = pairs(DRAINS, top_stress=10)
FILL = (0, 30, 60)
OPENING, END = 400, 11000
pytestmark = pytest.mark.parametrize("method", ["A", "B", "EVP"])


def later(method, stages, options=OPTIONS, period=(OPENING, END)):
    before, after = getattr(udfs, f"SETTLE_{method}")(list(period), LAYERS, stages, options)
    return after - before


def judged(method, stages, period=(OPENING, END)):
    """What a search holds within its limit: by the coupled solution, the greatest movement."""
    if method != "EVP":
        return later(method, stages, period=period)
    days = period[0] + np.append(0, np.geomspace(1e-3, period[1] - period[0], 300))
    s = np.array(udfs.SETTLE_EVP(days, LAYERS, stages, OPTIONS))
    return (s - np.minimum.accumulate(s)).max().round(5)


def test_post_construction_and_times(method):
    given = LAYERS, loads(FILL), OPTIONS, method
    assert udfs.POST_SETTLE(OPENING, END, *given) == pytest.approx(later(method, loads(FILL)))
    day = udfs.TIME_TO_SETTLE(0.8, *given)
    assert later(method, loads(FILL), period=(0, day)) == pytest.approx(0.8)
    linear = rows({"thickness": 10, "mv": 1e-3, "cv": 0.1})
    assert udfs.TIME_TO_DEGREE([0.5, 0.9], linear, 100, None, method) == pytest.approx(
        [196.7, 848.1], rel=3e-3
    )


def test_surcharge(method):
    if method == "A":  # unloading ends all of its creep, so only unfinished consolidation counts
        given = 0.1, OPENING, END, LAYERS, loads(FILL), OPTIONS
        assert udfs.DESIGN_SURCHARGE(*given, "A") == udfs.DESIGN_SURCHARGE(*given, "EVP")
        linear = rows({"thickness": 10, "mv": 1e-3, "cv": 0.1})
        assert udfs.DESIGN_SURCHARGE(0.01, 848.1, 1e5, linear, 100, None, "A") == pytest.approx(
            10, abs=0.01
        )
        return
    extra = udfs.DESIGN_SURCHARGE(0.1, OPENING, END, LAYERS, loads(FILL), OPTIONS, method)
    assert 0.099 < judged(method, loads((0, 30, 60 + extra), (OPENING, 0, -extra))) <= 0.1
    trial = loads((0, 30, 85), (OPENING, 0, -25))
    assert udfs.DESIGN_SURCHARGE(
        0.1, OPENING, END, LAYERS, trial, OPTIONS, method
    ) == pytest.approx(extra)
    assert udfs.DESIGN_SURCHARGE(5, OPENING, END, LAYERS, loads(FILL), OPTIONS, method) == 0


def test_waiting_time(method):
    wait = udfs.DESIGN_WAIT(0.1, 10000, LAYERS, loads((0, 30, 80), (90, 10, -20)), OPTIONS, method)
    stages, opening = loads((0, 30, 80), (30 + wait, 10, -20)), 40 + wait
    assert 0.099 < judged(method, stages, period=(opening, opening + 10000)) <= 0.1


def test_drain_spacing(method):
    spacing = udfs.DESIGN_SPACING(0.6, OPENING, END, LAYERS, loads(FILL), OPTIONS, method)
    options = pairs(DRAINS, top_stress=10, drain_spacing=spacing)
    assert 0.598 < later(method, loads(FILL), options) <= 0.6


def test_when_nothing_will_do(method):
    given = LAYERS, loads(FILL), OPTIONS, method
    with pytest.raises(
        InputError, match=r"no spacing down to 0.5 m .* the least found is 0\.\d+ m"
    ):
        udfs.DESIGN_SPACING(0.01, OPENING, END, *given)
    with pytest.raises(InputError, match="50 m is not reached"):
        udfs.TIME_TO_SETTLE(50, *given)
    with pytest.raises(InputError, match="expected after its start"):
        udfs.POST_SETTLE(END, OPENING, *given)
    question = pairs(method=method, opening=OPENING, end=END, limit=0.01)
    *_, spacing = udfs.DESIGN_TABLE(question, *given[:3])
    assert spacing[1] is None and "no spacing" in spacing[3]


def test_a_pavement_after_the_surcharge_stays(method):
    def paved(extra):
        return loads((0, 30, 50 + extra), (300, 10, -extra), (330, 10, 10))

    extra = udfs.DESIGN_SURCHARGE(0.1, OPENING, END, LAYERS, paved(30), OPTIONS, method)
    assert judged(method, paved(extra)) <= 0.1 < judged(method, paved(0.98 * extra))


def test_the_degree_under_a_vacuum_that_leaks(method):
    # The mean gain under a suction at one face of two follows Terzaghi's curve.
    layers, stages = rows({"thickness": 8, "mv": 1e-3, "cv": 0.016}), loads((0, 0, 0, 60))
    found = udfs.TIME_TO_DEGREE(0.9, layers, stages, pairs(drainage="both"), method)
    assert found == pytest.approx(848, rel=5e-3)
