"""The portable edition, recalculated from scratch by LibreOffice after its inputs are changed."""

import re

import pytest
from books import Edited, beside, committed, errors, saved_values, through_libreoffice, under
from scenarios import LAYERED, ONE_LAYER, TIMES, applied
from support import MARINE

from xlcreep import InputError, udfs
from xlcreep.templates import TEMPLATES, make
from xlcreep.xlsx.saved import SavedWorkbook

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("libreoffice")]
EXCEL_2016 = """ABS AND ATAN COUNT COUNTA COUNTIF COUNTIFS EXP IF IFERROR INDEX INT ISNUMBER LN
ISERROR LOG10 MATCH MAX MEDIAN MIN N NA OR PI ROUND ROUNDDOWN ROUNDUP RIGHT ROW ROWS SQRT SUBTOTAL
SUM SUMIF SUMPRODUCT TEXT"""
BAD = {
    "Cc": 0.05,
    "thickness": -4,
    "e0": "2,65",
    "Ca": None,
    "pc": 50,
    "sublayers": 41,
    "gamma": 5,
    "kv": 0,
}

ALTERED = [("layers", 0, 1, "thickness (ft)"), ("loads", 2, 2, 30), ("options", 3, 0, "depth")]


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("portable")

    def portable(book):
        return Edited(make.portable(SavedWorkbook(book.save(folder / "live.xlsx"))))

    made = {
        name: applied(Edited(committed(f"{kind}_portable")), *rest)
        for name, (kind, *rest) in ONE_LAYER.items()
    }
    made |= {
        name: portable(applied(Edited(committed(kind)), *rest))
        for name, (kind, *rest) in LAYERED.items()
    }
    made |= {kind: portable(Edited(committed(kind))) for kind in TEMPLATES}
    made |= {
        f"bad {name}": Edited(committed("single_portable")).table("layers", MARINE | {name: x})
        for name, x in BAD.items()
    }
    for name, row, column, value in ALTERED:
        book = made[f"bad {value}"] = Edited(committed("single_portable"))
        book.cells(name)[row][column].value = value
    made["bad digging"] = portable(Edited(committed("layered"))).options(replace_depth=1)
    made["other alpha"] = Edited(committed("staged_portable")).options(alpha=0.5)
    made["other drains"] = portable(Edited(committed("layered"))).options(drain_spacing=2)
    made["other eps"] = portable(Edited(committed("eps"))).options(
        "embankment", eps=2, water_table=1, crest_width=20, side_slope=1.5, degree=0.9
    )
    made["other eps"].table(
        "ground",
        {"thickness": 3, "gamma": 17, "e0": 1.2},
        {},
        {"thickness": 4, "depth": 6, "gamma": 15, "e0": 2},
    )
    made["other mesri"] = portable(Edited(committed("mesri"))).options("model", K0=0.55, T=9e6)
    return folder, made


@pytest.fixture(scope="module")
def results(soffice, books):
    folder, made = books
    saved = through_libreoffice(
        soffice, [book.save(folder / f"{name}.xlsx") for name, book in made.items()], folder
    )
    return dict(zip(made, map(saved_values, saved), strict=True))


@pytest.mark.parametrize("name", ONE_LAYER | LAYERED)
def test_libreoffice_gets_the_cores_answers(books, results, name):
    sheets, tables = results[name], books[1][name].tables()
    assert errors(sheets) == [] and beside(sheets["Inputs"], "Check of the inputs") == "OK"
    b = "B, β as input (m)" if (ONE_LAYER | LAYERED)[name][0] == "single" else "B (m)"
    a = "A (m), frozen" if name in LAYERED else "A (m)"
    for heading, formula in ((b, udfs.SETTLE_B), (a, udfs.SETTLE_A)):
        assert under(sheets["Settlement"], heading) == pytest.approx(
            formula(TIMES, *tables), rel=1e-4, abs=1e-9
        )


@pytest.mark.parametrize("kind", TEMPLATES)
def test_only_excel_2016_is_left(books, kind):
    cells = [cell for sheet in books[1][kind].book for row in sheet.iter_rows() for cell in row]
    formulas = [re.sub(r'"[^"]*"', "", cell.value) for cell in cells if cell.data_type == "f"]
    assert formulas and {
        name for text in formulas for name in re.findall(r"([\w.]+)\(", text)
    } <= set(EXCEL_2016.split())


def test_the_flag_trips_only_when_it_should(results):
    def flag(name):
        return beside(results[name]["Inputs"], "Frozen values").partition(":")[0]

    for name in (*TEMPLATES, "other alpha"):
        assert flag(name) == "OK" and errors(results[name]) == [], name
    for name in (*ONE_LAYER, "other drains", "other eps", "other mesri"):
        assert flag(name) == "OUT OF DATE", name


@pytest.mark.parametrize("name", [*BAD, *(change[-1] for change in ALTERED)])
def test_bad_input_gives_a_message_and_no_number(results, name):
    sheets = results[f"bad {name}"]
    assert beside(sheets["Inputs"], "Check of the inputs").startswith("Error: expected")
    assert under(sheets["Settlement"], "B, β as input (m)") == []


def test_digging_is_refused_in_plain_words(results):
    assert "no digging out" in beside(results["bad digging"]["Inputs"], "Check of the inputs")


def test_eps_and_mesri_stay_live(books, results):
    given = [books[1]["other eps"].values(name) for name in ("ground", "embankment", "tests")]
    design = results["other eps"]["Design"]
    assert beside(design, "Sum") == pytest.approx(udfs.EPS_SETTLE(2, *given), rel=1e-6)
    assert under(design, "[s] (m)") == pytest.approx(
        [1.2 * x for x in udfs.EPS_SETTLE([0.5, 1, 1.5, 2, 2.5], *given)]
    )
    given = [books[1]["other mesri"].values(name) for name in ("ground", "model")]
    sheet = results["other mesri"]["Settlement"]
    assert beside(sheet, "In all (Eq. 15)") == pytest.approx(udfs.MESRI_SETTLE(6570, *given))
    assert under(sheet, "S (m)") == pytest.approx(
        udfs.MESRI_SETTLE(under(sheet, "t (days)"), *given)
    )


def test_what_the_steps_do_not_cover_is_refused(tmp_path):
    book = Edited(committed("single"))
    label, value = book.cells("options")[-1]
    label.value, value.value = "depth", 2
    with pytest.raises(InputError, match="gives depth"):
        make.portable(SavedWorkbook(book.save(tmp_path / "deep.xlsx")))
