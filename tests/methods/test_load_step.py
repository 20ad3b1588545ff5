"""Taylor's and Casagrande's constructions on Terzaghi's exact curve, and how a step is read."""

import numpy as np
import pytest
from support import terzaghi

from xlcreep import InputError
from xlcreep.cells.grid import as_grid
from xlcreep.inputs.lab.load_step import read_load_step
from xlcreep.inputs.lab.step_table import load_step_in, refuse_unnamed_curve
from xlcreep.methods.lab.oedometer.step import log_time, root_time

PATH, CV, PRIMARY, BEDDING = 0.01, 0.004, 0.8, 0.1
TV = np.geomspace(0.002, 60, 120)
T, S = TV * PATH**2 / CV, BEDDING + PRIMARY * terzaghi(TV)
MINUTES = [0, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 480, 1440]
MM = [0.0, *(0.5 * terzaghi(np.array(MINUTES[1:]) / 30)).tolist()]


def test_root_time():
    """U = √(4·Tv/π) at first. A line 1.15 times flatter meets Terzaghi's curve at Tv = 0.835."""
    found = root_time(T, S, PATH)
    slope = PRIMARY * np.sqrt(4 * CV / np.pi) / PATH
    assert (found.line.intercept, found.line.slope) == pytest.approx((BEDDING, slope), rel=2e-3)
    assert found.t90 == pytest.approx(0.835 * PATH**2 / CV, rel=5e-3)
    assert (found.cv, found.primary) == pytest.approx((CV * 0.848 / 0.835, PRIMARY), rel=6e-3)


@pytest.mark.parametrize("creep", [0, 0.06])
def test_log_time(creep):
    """The steepest tangent reaches U = 1 at Tv = 1.1, and U is a half at 0.197."""
    s = S + creep * np.log10(np.maximum(TV / 1.1, 1))
    found = log_time(T, s, PATH, root_time(T, s, PATH))
    assert found.tail.slope == pytest.approx(creep, abs=1e-3)
    assert found.t100 == pytest.approx(1.1 * PATH**2 / CV, rel=0.02)
    assert (found.t50, found.cv) == pytest.approx((0.197 * PATH**2 / CV, CV), rel=5e-3)


@pytest.mark.parametrize(
    ("kept", "creep", "said"),
    [
        (TV < 0.7, 0, "before 90% consolidation"),
        (TV < 3.5, 0, "before the creep line is clear"),
        ((TV > 1.2) | (TV[20] == TV), 0, "over by the second reading"),
        (TV > 0, 0.55, "no end of primary consolidation"),
    ],
)
def test_what_no_construction_can_be_made_on(kept, creep, said):
    s = S + creep * np.log10(np.maximum(TV / 2, 1))
    with pytest.raises(InputError, match=said):
        log_time(T[kept], s[kept], PATH, root_time(T[kept], s[kept], PATH))


@pytest.mark.parametrize(
    ("times", "settlements", "height", "guesses"),
    [
        (MINUTES, MM, 20, 3),
        (["t (min)", *MINUTES], ["dial (mm)", *(9 - x for x in MM)], "20 mm", 0),
        ([x / 1440 for x in MINUTES], [x / 1000 for x in MM], 0.02, 0),
        ([f"{60 * x} s" for x in MINUTES[1:]], [f"{x} mm" for x in MM[1:]], "2 cm", 0),
    ],
)
def test_a_step_in_any_units(times, settlements, height, guesses):
    step = read_load_step(times, settlements, height, None, None)
    assert (1440 * step.t).tolist() == pytest.approx(MINUTES[1:])
    assert (1000 * step.s).tolist() == pytest.approx(MM[1:])
    assert (step.height, step.faces, len(step.notes)) == (pytest.approx(0.02), 2, guesses)


def test_one_face_and_bad_steps():
    assert read_load_step(MINUTES, MM, 20, "top", None).faces == 1
    for times, settlements in (([0, 1, 1], [0, 1, 2]), ([0, 1, 2], [1, 1, 1])):
        with pytest.raises(InputError, match="times that rise"):
            read_load_step(times, settlements, 20, None, None)


def table(header, times=MINUTES, moved=MM, above=()):
    return load_step_in(as_grid([*above, header, *zip(times, moved, strict=True)], "step"))


def test_a_table_of_a_step():
    inches = [x / 25.4 for x in MM]
    step = table(
        ["time (h)", "dial (in)"], [x / 60 for x in MINUTES], inches, [["height (cm)", 1.9]]
    )
    assert (*step.minutes, *step.mm, step.height) == pytest.approx((*MINUTES, *MM, 19))


@pytest.mark.parametrize(
    "plate",
    [
        {"header": ["time (days)", "settlement (mm)"]},  # for years
        {"header": ["time (min)", "settlement (mm)"], "moved": [100 * x for x in MM]},
        {"header": ["time (min)", "settlement (mm)"], "times": [60 * i for i in range(13)]},
        {"header": ["time (h)", "settlement (mm)"], "times": [0.1, *range(40, 520, 40)]},
        {"header": ["time", "settlement (mm)"], "times": [2 * i for i in range(13)]},
    ],
)
def test_what_is_a_plate_and_no_step(plate):
    assert table(**plate) is None


def test_a_steps_units_in_a_row_of_their_own():
    rows = [
        ["time", "dial"],
        ["s", "cm"],
        *((60 * t, s / 10) for t, s in zip(MINUTES, MM, strict=True)),
    ]
    step = load_step_in(as_grid(rows, "step"))
    assert (*step.minutes, *step.mm) == pytest.approx((*MINUTES, *MM))


def test_times_that_double_up_to_a_day_need_their_unit():
    with pytest.raises(InputError, match=r"from 0\.25 to 1440 look like a load step"):
        table(["time", "settlement (mm)"])
    weekly = [0, *range(7, 78, 7), 1440]
    assert table(["time", "settlement (mm)"], weekly) is None


def test_a_compression_curve_under_unknown_headings_is_no_survey():
    curve = [["Spannung (kPa)", "Porenzahl"], [25, 1.9], [50, 1.8], [100, 1.6]]
    with pytest.raises(InputError, match="seems to be an oedometer test"):
        refuse_unnamed_curve(as_grid([[7, "job"], *curve], "test"))
    assert refuse_unnamed_curve(as_grid([[7, "job"], [8, "rev"], *curve[:3]], "test")) is None
