"""Inputs as people type them: the same answer, or an error that says where and why."""

import datetime as dt
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import MARINE, loads, marine, pairs, rows

from xlcreep import InputError, Layer, udfs
from xlcreep.cells.numbers import number

T = [100, 5000, 36500]
CLEAN = pytest.approx(udfs.SETTLE_B(T, marine(), 20), rel=1e-6)
FOOT, PSF = 0.3048, 0.04788025898


def renamed(**changes):
    """The marine clay with some columns replaced by (heading, value)."""
    return rows(dict(changes.get(name, (name, value)) for name, value in MARINE.items()))


@pytest.mark.parametrize(
    "layers",
    [
        marine(Cc="1,4624", e0=" 2.65\xa0", Ca="6.39%", kv="1.9×10-4"),
        marine(kv="1,9 x 10⁻⁴", thickness="4 m", POP="-", pc="n/a", cv=""),
        marine(kv="1.9E−4", remarks="soft, grey", LL=80, cu=12, depth=0),
        renamed(Ca=("Cα", 0.0639), gamma=("γ [kN/m³]", 15), Ce=("Cs", 0.0913), thickness=("H", 4)),
        renamed(
            Ce=("Cr", 0.0913), kv=("k (m/s)", 1.9e-4 / 86400), thickness=("thickness_mm", 4000)
        ),
        renamed(kv=("kv, cm/s", 1.9e-2 / 86400), Ca=("Ca (%)", 6.39)),
        renamed(Ca=("Ca (%)", "6.39%")),
        renamed(
            thickness=("H (ft)", 4 / FOOT),
            gamma=("gamma (pcf)", 15 * FOOT / PSF),
            kv=("kv (ft/day)", 1.9e-4 / FOOT),
        ),
        renamed(Ca=("Cαε", 0.0639 / 3.65)),
        renamed(Cc=("CR", 1.4624 / 3.65), Ce=("RR", 0.0913 / 3.65)),
        renamed(
            Cc=("cr", 1.4624 / 3.65),
            Ce=("rr", 0.0913 / 3.65),
            Ca=("Cαε", 0.0639 / 3.65),
            e0=("e0", None),
        ),
        [[name.upper() for name in renamed(Ce=("Cr", 0.0913))[0]], marine()[1]],
        [["Borehole 7"], [], *marine(), [None] * 8],
        [
            marine()[0],
            ["m", "kN/m3", "-", None, None, None, None, "(m/yr)"],
            marine(kv=1.9e-4 * 365)[1],
        ],
        [row[::-1] for row in marine()],
        np.array(marine(), dtype=object),
    ],
)
def test_layers_as_people_write_them(layers):
    assert udfs.SETTLE_B(T, layers, 20) == CLEAN


@pytest.mark.parametrize(
    "stages",
    [
        "20",
        "0.02 MPa",
        [[20]],
        [["q (psf)"], [20 / PSF]],
        [["Δq (ksf)", "start (months)"], [0.02 / PSF, 0]],
    ],
)
def test_loads_as_people_write_them(stages):
    assert udfs.SETTLE_B(T, marine(), stages) == CLEAN


def test_units_of_cv_and_mv():
    expected = udfs.SETTLE_B(T, rows({"thickness": 4, "mv": 1e-3, "cv": 0.01}), 20)
    for flow in (
        {"cv (m²/yr)": 3.65},
        {"cv [cm2/s]": 100 / 86400},
        {"cv (ft²/day)": 0.01 / FOOT**2},
    ):
        for stiffness in ({"mv (m²/MN)": 1}, {"mv (MPa⁻¹)": 1}, {"mv (1/kPa)": 1e-3}):
            assert udfs.SETTLE_B(T, rows({"thickness": 4} | flow | stiffness), 20) == pytest.approx(
                expected
            )


def test_calendar_dates():
    expected = udfs.SETTLE_B([50, 400], marine(), loads((0, 30, 20), (90, 0, 10)))
    first, second = dt.datetime(2025, 1, 20), dt.date(2025, 4, 20)
    t = [first + dt.timedelta(50), "2026-02-24"]
    for starts in ((first, second), ("20/01/2025", "20/04/2025"), ("Jan 20, 2025", "20.4.2025")):
        assert (
            udfs.SETTLE_B(t, marine(), loads((starts[0], 30, 20), (starts[1], 0, 10))) == expected
        )
    mixed = loads((0, 30, 20), (second, 0, 10))
    assert udfs.SETTLE_B(t, marine(), mixed, pairs(start_date=first)) == expected
    unsure = loads(("01/02/2025", 30, 20), ("02/05/2025", 0, 10))
    assert udfs.SETTLE_B([50, 400], marine(), unsure, pairs(date_order="dmy")) == expected
    with pytest.raises(InputError, match=r"loads row 2.*'01/02/2025'.*day or the month first"):
        udfs.SETTLE_B(50, marine(), unsure)


@pytest.mark.parametrize(
    ("layers", "stages", "options", "words"),
    [
        (marine(Cc=0.05), 20, None, r"layers row 2, column Cc: Cc is 0.05; expected more than Ce"),
        (marine(thickness=-4), 20, None, r"row 2, column thickness: thickness is -4; expected"),
        (renamed(Ce=("remarks", "")), 20, None, "layers row 2: Ce is missing"),
        (marine(Ca=None), 20, None, "Ca is missing"),
        (marine(pc=50), 20, None, r"OCR \(1.5\) and pc \(50\) are given together"),
        (marine(OCR=0.5), 20, None, "OCR is 0.5"),
        (marine(gamma=5.19), 20, None, "total unit weight"),
        (marine(e0="#N/A"), 20, None, "column e0: e0 holds the error #N/A"),
        (marine(Ck=-2146826243), 20, None, "Ck holds the error #SPILL!"),
        (marine(e0="soft"), 20, None, "e0 is 'soft'; expected a number"),
        (marine(e0=True), 20, None, "e0 is True"),
        (marine(e0=math.nan), 20, None, "e0 is nan"),
        (marine(Cc="1,462"), 20, None, "could mean 1.462 or 1462"),
        (marine(sublayers=2.5), 20, None, "whole number"),
        (marine(sublayrs=8), 20, None, "did you mean sublayers"),
        (marine(Cs=0.1), 20, None, "both mean Ce"),
        (renamed(Ce=("CR", 0.09)), 20, None, "compression ratio or the recompression index"),
        (renamed(kv=("kv (kPa)", 1)), 20, None, "kv is in 'kPa'; expected m/day"),
        (renamed(gamma=("γ′", 5.19)), 20, None, "submerged weight"),
        (marine(), [["what", "start", "load"], ["fill", 0, 20], ["Total", 0, 20]], None, "totals"),
        (marine()[1:], 20, None, "no header row"),
        (marine(), loads((0, 0, 20), (10, 0, -30)), None, r"loads row 3.*below zero"),
        (marine(), loads((0, 100, 20), (10, 0, -15)), None, "below zero"),
        (marine(), loads((0, 0, 0, -70)), None, "suction as a positive number"),
        (marine(), loads((0, 0, 20), (None, 0, 5)), None, "row 3, column start: start is missing"),
        (marine(), None, None, "loads is blank"),
        (marine(), 20, pairs(alfa=1), "did you mean alpha"),
        (marine(), 20, pairs(alpha=80), "options row 1.*alpha is 80"),
        (marine(), 20, pairs(drainage="up"), "expected top, bottom, both"),
        (marine(), 20, [["beta", 0], ["β", 1]], "given twice"),
        (marine(), 20, "#REF!", "#REF!"),
        (rows(*[MARINE] * 201), 20, None, "201 layers is past the limit of 200"),
        (marine(), loads(*[(i, 0, 1) for i in range(201)]), None, "past the limit"),
        (marine(sublayers=10**7), 20, None, "from 1 to 5000"),
    ],
)
def test_bad_input_is_named(layers, stages, options, words):
    with pytest.raises(InputError, match=words) as raised:
        udfs.SETTLE_B(100, layers, stages, options)
    assert udfs.CHECK_INPUTS(layers, stages, options) == f"Error: {raised.value}."


@pytest.mark.parametrize(
    "t", [-1, "soon", "#DIV/0!", [[1], ["x"]], dt.date(2025, 1, 1), [1] * 20_001]
)
def test_bad_times(t):
    with pytest.raises(InputError):
        udfs.SETTLE_B(t, marine(), 20)


@pytest.mark.parametrize("formula", [udfs.SETTLE_A, udfs.SETTLE_B, udfs.SETTLE_EVP])
@pytest.mark.parametrize("changes", [{"Ca": 0}, {"OCR": 50}, {"Ca": 1e-4, "OCR": 50}, {"Ce": 1.46}])
def test_extreme_but_possible_soil(formula, changes):
    found = formula(
        [0, 1e-9, 1, 1e9], marine(**changes), loads((0, 0, 20), (50, 5, -10), (99, 0, 30))
    )
    assert found[0] == 0 and np.isfinite(found).all() and found[-1] > 0


def test_results_take_the_shape_of_the_times():
    def settle(t):
        return udfs.SETTLE_B(t, marine(), 20)

    one = settle(100)
    assert type(one) is float and settle(None) is None
    assert settle([[100], [None], [""]]) == [[one], [None], [None]]
    assert settle([[100, None]]) == [[one, None]]
    assert udfs.TEOP([[1], [None]], 2) == [[udfs.TEOP(1, 2)], [None]]
    with pytest.raises(InputError, match="drainage_path is missing"):
        udfs.TEOP(1, None)


def test_whole_columns():
    tail = 1_048_000
    found = udfs.SETTLE_B([[t] for t in T] + [[None]] * tail, marine() + [[None] * 8] * tail, 20)
    assert [row[0] for row in found] == CLEAN


@given(
    st.floats(-1e9, 1e9),
    st.sampled_from([repr, "{:.17e}".format, lambda x: f"{x:.7f}".replace(".", ",")]),
)
def test_numbers_survive_being_text(value, write):
    assert number(write(value).replace("-", "−"), "x") == pytest.approx(value, abs=1e-7)


CELLS = st.one_of(
    st.none(), st.booleans(), st.floats(), st.integers(), st.text(max_size=8), st.dates()
)


@given(st.dictionaries(st.sampled_from([*MARINE, "Ck", "sigma0", "mv"]), CELLS, max_size=2), CELLS)
def test_any_cell_gives_numbers_or_an_input_error(changes, load):
    for layers, stages in ((marine(**changes), 20), (marine(), load)):
        try:
            found = udfs.SETTLE_B(T, layers, stages)
        except InputError:
            continue
        assert np.isfinite(np.array(found, dtype=float)).all()


def test_the_python_api_checks_on_construction():
    with pytest.raises(InputError, match="thickness is '4'"):
        Layer(**MARINE | {"thickness": "4"})
    with pytest.raises(TypeError):
        Layer(**MARINE, colour="grey")


@pytest.mark.parametrize("heading", ["Period", "Construction period (days)", "Vacuum load"])
def test_a_stage_column_under_another_name_is_refused(heading):
    with pytest.raises(InputError, match=r"column 2.*is unknown"):
        udfs.SETTLE_B(100, marine(), [["start", heading, "load"], [0, 200, 50]])


def test_columns_that_are_not_read_are_named():
    with pytest.raises(InputError, match="kh or ch"):
        udfs.SETTLE_B(100, marine(**{"kh/kv": 3}), 20)
    assert "under 'top level' are not used" in udfs.CHECK_INPUTS(marine(**{"top level": 3}), 20)
    assert udfs.CHECK_INPUTS(marine(remarks="soft"), [["Loading stage", "load"], [1, 20]]) == "OK"


def test_units_may_stand_above_the_header():
    stages = [[None, "years", "kPa"], ["start", "ramp", "load"], [0, 2, 50]]
    assert udfs.SETTLE_B(400, marine(), stages) == udfs.SETTLE_B(400, marine(), loads((0, 730, 50)))


@pytest.mark.parametrize(
    "row",
    [
        ["drainage", "up", None],
        ["drainage", "both", "water_table", 2],
        ["water_table", 6, "ft bgl"],
        ["t0", 24, "houres"],
    ],
)
def test_an_option_out_of_place_is_not_lost(row):
    with pytest.raises(InputError, match="options row 1"):
        udfs.SETTLE_B(100, marine(), 20, [row])


def test_a_date_without_its_format_is_not_taken_for_days():
    dated = loads((dt.datetime(2025, 1, 1), 0, 20))
    with pytest.raises(InputError, match="2025-06-01"):
        udfs.SETTLE_B(45809, marine(), dated)
    for days in (150 * 365, [10, 54321], "45809 days"):
        assert udfs.SETTLE_B(days, marine(), dated) == udfs.SETTLE_B(days, marine(), 20)
