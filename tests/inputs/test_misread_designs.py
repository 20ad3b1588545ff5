"""Designs that could be misread in silence, and ordinary tables that must be read.

The soil is illustrative. Its settlement, 1.797 m by B at 100 years, is from a separate
implementation of the method.
"""

import datetime as dt
import json

import pytest
from books import Edited, beside, committed, under
from hypothesis import given
from hypothesis import strategies as st
from support import DRAINS, loads, pairs, rows
from typer.testing import CliRunner

from xlcreep import InputError, udfs
from xlcreep.cli import app

CLAY = {"thickness": 8, "gamma": 15, "e0": 2, "Cc": 0.9, "Ce": 0.09, "Ca": 0.036, "OCR": 1.3}
CLAY |= {"kv": 1e-4}
RIGHT = pytest.approx(1.797, abs=5e-4)
MARCH_1, SERIAL = dt.datetime(2025, 3, 1), 45717


def clay(*dropped, **added):
    return rows({name: x for name, x in CLAY.items() if name not in dropped} | added)


def settles(layers=None, stages=60, options=None, t=36500):
    return udfs.SETTLE_B(t, layers or clay(), stages, options)


def report(book, folder):
    words = ["report", str(book.save(folder / "a.xlsx")), "--json", "--force"]
    done = CliRunner().invoke(app, words, catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        *(("Cc", x) for x in ("C'c", "Cc′", "C’c", "Cc*", "Cʹc", "C´c (-)", "Cc∗", "C̄c", "Cc^*")),
        *(("Ce", x) for x in ("C's", "Cr*", 'C"r')),
        *(("Ca", x) for x in ("C'α", "Cα*", "Calpha*", "Cα' (%)")),
        *(("gamma", x) for x in ("γ′", "gamma*", "γ' (kN/m3)")),
        ("kv", "√kv"),
        ("thickness", "∑H"),
        ("thickness", "H/(1+e0)"),
    ],
)
def test_a_mark_in_a_heading_is_never_dropped(name, heading):
    with pytest.raises(InputError, match=r"row 1, column 8: .*has a mark"):
        settles(clay(name, **{heading: 0.3}))


@pytest.mark.parametrize("over", ["/(1+e0)", " / (1 + e₀)", "/(1+eo) (-)", "/1+e0", "/V", "/[1+e]"])
def test_an_index_over_the_specific_volume_is_converted(over):
    slopes = {f"Cc{over}": 0.3, f"Cs{over}": 0.03, f"Cα{over}": 0.012}
    assert settles(clay("Cc", "Ce", "Ca", **slopes)) == RIGHT


def test_marks_that_change_nothing():
    assert settles(clay("thickness", **{"thickness*": 8}), [["Δσ′"], [60]]) == RIGHT
    assert 'under "C\'c" are not used' in udfs.CHECK_INPUTS(clay(**{"C'c": 0.3}), 60)


@pytest.mark.parametrize(
    "header",
    [
        *([["start", x]] for x in ("total load", "load (total)", "Cumulative load (kPa)", "∑q")),
        [["start", "load (kPa, cum.)"]],
        [[None, "Cumulative"], ["start", "load"]],
        [["start", "load"], ["(days)", "(total)"]],
    ],
)
def test_a_running_total_is_refused(header):
    with pytest.raises(InputError, match=r"running total|has a mark"):
        settles(stages=[*header, [0, 30], [100, 60]])


@pytest.mark.parametrize(
    "stages",
    [
        [["time", "load"], [0, 0], [30, 60], [100, 60]],
        [["start", "load"], [0, 0], [30, 60]],
        [["day", "q"], [30, 60], [100, 60]],
        [["t", "load"], [10, 20], [40, 60], [300, 60], [310, 45]],
        [["time", "vacuum"], [0, 0], [5, 80], [200, 80], [201, 0]],
        loads((0, 30, 40), (120, 60, 110), (720, 10, 100)),
    ],
)
def test_a_history_of_totals_is_noticed(stages):
    assert "each row is read as an increment" in udfs.CHECK_INPUTS(clay(), stages)


@pytest.mark.parametrize(
    "stages",
    [
        loads((0, 0, 20), (365, 0, 20)),
        loads((0, 14, 30), (120, 14, 30), (240, 14, 30)),
        loads((0, 30, 40), (120, 60, 70), (720, 10, 20)),
    ],
)
def test_ordinary_increments_pass(stages):
    assert udfs.CHECK_INPUTS(clay(), stages, pairs(top_stress=10)) == "OK"


@pytest.mark.parametrize(("name", "value"), [("Ca", 0.036), ("Ce", 0.09), ("Cc", 0.9), ("e0", 2)])
def test_a_percent_format_reads_alike_in_sheet_and_report(name, value, tmp_path):
    book = Edited(committed("single")).table("layers", CLAY).table("loads", {"load": 60})
    book.cell("layers", name).number_format = "0.0%"
    book.cell("layers", name, 0).value = f"{name} (%)"
    sheets, found = book.recalculated()[0], report(book, tmp_path)
    assert under(sheets["Settlement"], "B, β as input (m)")[-1] == RIGHT
    assert found["settlement_b"][-1] == RIGHT
    for said in (beside(sheets["Inputs"], "Check of the inputs"), found["warnings"][0]):
        assert f"is read as {100 * value:g}%" in said


def test_a_percent_format_in_the_mesri_template(tmp_path):
    book = Edited(committed("mesri")).options("model", A=0.0305)
    book.cells("model")[0][1].number_format = "0.00%"
    sheets, tianjin = book.recalculated()[0], pytest.approx(0.531, abs=5e-4)
    assert beside(sheets["Settlement"], "In all (Eq. 15)") == tianjin
    assert report(book, tmp_path)["settlement"] == tianjin
    assert "is read as 3.05%" in beside(sheets["Inputs"], "Check of the inputs")


def test_stages_dated_by_serial_numbers_are_dates():
    by_days = udfs.SETTLE_EVP([100, 36500], clay(), loads((0, 30, 40), (283, 0, 20)))
    serials = loads((SERIAL, 30, 40), (46000, 0, 20))
    for t in ([100, 36500], [SERIAL + 100, SERIAL + 36500], [MARCH_1 + dt.timedelta(100), 36500]):
        assert udfs.SETTLE_EVP(t, clay(), serials) == by_days


@pytest.mark.parametrize(
    "call",
    [
        lambda: settles(stages=loads((0, 0, 30), (SERIAL, 0, 30))),
        lambda: settles(stages=loads((SERIAL, 0, 60)), options=pairs(start_date=MARCH_1)),
        lambda: settles(stages=loads((MARCH_1, 0, 60)), t=[30, SERIAL]),
        lambda: settles(options=pairs(DRAINS, drain_start=SERIAL)),
        lambda: settles(t=[SERIAL, SERIAL + 30]),
        lambda: udfs.POST_SETTLE(SERIAL, SERIAL + 3650, clay(), 60),
        lambda: udfs.CALIBRATE(range(SERIAL, SERIAL + 9), range(9), clay(), 60),
    ],
)
def test_any_other_serial_number_is_refused(call):
    with pytest.raises(InputError, match="Excel's number for the date 2025-03-01"):
        call()


def test_long_lives_in_days_are_still_days():
    assert udfs.POST_SETTLE(730, 730 + 43800, clay(), 60) > 0
    assert udfs.DAY_NUMBER([43800, 45625, "125.3 years"], clay(), 60)[1:] == [45625, 45734.5]


SOIL = {name: x for name, x in CLAY.items() if name != "thickness"}


@pytest.mark.parametrize(
    ("header", "faces"),
    [
        (["top", "base"], [(0, 3), (3, 8)]),
        (["Depth from (m)", "Depth to (m)"], [(0, 3), (3, 8)]),
        (["top (m bgl)", "bottom (m bgl)"], [(0, None), (3, 8)]),
        (["bottom (m)"], [(3,), (8,)]),
        (["Top level (mOD)", "Base level (mOD)"], [(2.5, -0.5), (-0.5, -5.5)]),
        (["top", "base"], [(102, 99), (None, 94)]),
        (["top (ft)", "base (ft)"], [(0, 3 / 0.3048), (3 / 0.3048, 8 / 0.3048)]),
        (["thickness", "base"], [(3, None), (None, 8)]),
        (["thickness", "top", "base"], [(3, "n.d.", 7), (5, "see log", 1)]),
    ],
)
def test_layers_by_top_and_base(header, faces):
    layers = rows(*(dict(zip(header, row, strict=True)) | SOIL for row in faces))
    typed = rows(CLAY | {"thickness": 3}, CLAY | {"thickness": 5})
    assert settles(layers) == pytest.approx(settles(typed), rel=1e-12)  # feet round


@pytest.mark.parametrize(
    ("faces", "words"),
    [
        ([(0, 3), (4, 8)], "row 3, column top: top is 4; expected 3"),
        ([(2, 3), (3, 8)], "top is 2; expected 0, the surface"),
        ([(0, 3), (3, 2)], "base is 2; expected it below"),
        ([(0, None), (3, None)], "row 3.*base is missing"),
        ([(None, -3), (None, -8)], "the level of this layer's top"),
    ],
)
def test_layers_that_do_not_join_are_refused(faces, words):
    with pytest.raises(InputError, match=words):
        settles(rows(*({"top": top, "base": base} | SOIL for top, base in faces)))


@pytest.mark.parametrize(
    "stages",
    [
        [["start", "end", "load"], [10, 40, 60]],
        [["From (weeks)", "To (weeks)", "load"], [10 / 7, 40 / 7, 60]],
        [["start", "ramp", "end", "load"], [10, 30, 99, 60]],
        [["start", "ramp", "load (t/m²)"], [10, 30, 60 / 9.81]],
        [["start", "ramp", "fill height (m)", "unit weight"], [10, 30, 3, 20]],
        [["start", "ramp", "load", "height", "gamma"], [10, 30, 60, 9, "dense"]],
    ],
)
def test_stages_as_people_write_them(stages):
    assert settles(stages=stages, t=500) == pytest.approx(
        settles(stages=loads((10, 30, 60)), t=500)
    )


def test_stages_between_dates():
    dated = [["Start date", "End date", "load"], [MARCH_1, "2025-03-31", 60]]
    assert settles(stages=dated, t=50) == settles(stages=loads((0, 30, 60)), t=50)
    with pytest.raises(InputError, match="end is day 5; expected the start"):
        settles(stages=[["start", "end", "load"], [10, 5, 60]])


@pytest.mark.parametrize(
    ("name", "heading", "value"),
    [
        ("gamma", "gamma (Mg/m³)", 15 / 9.81),
        ("gamma", "Bulk density (kg/m3)", 15000 / 9.81),
        ("gamma", "ρ", 15 / 9.81),
        ("Ca", "Ca (×10⁻³)", 36),
        *(
            ("kv", heading, 1e5 / 86400)
            for heading in (
                "kv (10⁻⁹ m/s)",
                "kv [x10-9 m/s]",
                "kv (m/s ×10^-9)",
                "kv ×10⁻⁹ (m/s)",
                "k (1E-09 m/s)",
                "k (E-7 cm/s)",
            )
        ),
    ],
)
def test_densities_and_powers_of_ten(name, heading, value):
    assert settles(clay(name, **{heading: value})) == RIGHT


def test_a_power_that_could_go_either_way_is_refused():
    with pytest.raises(InputError, match="kv is in"):
        settles(clay("kv", **{"kv ×10⁹ (m/s)": 1.2}))


@given(st.integers(-12, -1), st.sampled_from(["10^{} m/day", "×10{} m/day", "m/day x 1e{}"]))
def test_any_power_of_ten(power, unit):
    assert settles(clay("kv", **{f"kv ({unit.format(power)})": 1e-4 / 10**power})) == RIGHT


def test_drains_by_diameter():
    by_diameter = pairs(
        drain_spacing=1.5, drain_diameter="66 mm", smear_diameter=0.2, smear_ratio=3
    )
    assert settles(options=by_diameter, t=99) == settles(options=pairs(DRAINS), t=99)
    with pytest.raises(InputError, match="both given"):
        settles(options=pairs(DRAINS, drain_diameter=0.066))


@pytest.mark.parametrize("inserted", [[None] * 3, ["from the log", None, "-"], [None, "cm", None]])
def test_a_column_inserted_inside_the_options(inserted):
    plain = [["drainage", "both"], ["water_table", 200 if "cm" in inserted else 2], ["alpha", 1]]
    wider = [[name, note, value] for (name, value), note in zip(plain, inserted, strict=True)]
    assert settles(options=wider) == settles(options=pairs(drainage="both", water_table=2, alpha=1))
