"""Jobs whose answer once hung on the wording of a message. All inputs are made up."""

import re

import pytest
from books import Edited, committed, report_on, reported, saved_values
from support import MARINE, marine, pairs, rows
from typer.testing import CliRunner

from xlcreep import InputError, udfs
from xlcreep.cli import app
from xlcreep.templates import make

SCHEME = {"width": 14, "slope": 2, "gamma": 20, "rate": 0.1, "wait": 100}
SCHEME |= {"service": 10_000, "limit": 0.05}


def route(*heights, blank_rows=0, **soil):
    places = ({"chainage": 100 * n, "ground": 0, "level": x} for n, x in enumerate(heights))
    header, layer = marine(**soil)
    layers = [header, *[[None] * len(header)] * blank_rows, layer]
    return rows(*places), layers, pairs(SCHEME)


def test_a_route_quotes_its_worst_failure():
    tables = route(2.0, 2.5, 4.0, 3.0, OCR=None, POP=30)
    header, *body = udfs.ROUTE_TABLE(*tables)
    worst = dict(zip(header, body[2], strict=True))
    assert worst["in_service (m)"] == max(row[header.index("in_service (m)")] for row in body)
    verdict, *findings = udfs.ROUTE_VERDICT(*tables).split(" \n")
    assert f"At chainage 200, in service it settles {worst['in_service (m)']:.3f} m" in verdict
    (unsafe,) = (line for line in findings if "may fail" in line)
    assert unsafe.startswith("Critical: chainage 200: ")
    assert f"only {int(100 * worst['safety']) / 100:.2f} " in unsafe
    assert unsafe.endswith("Likewise chainage 0, chainage 100, chainage 300.")


@pytest.mark.parametrize("remark", ["could not read", "flooded", "could mean two things"])
def test_a_remark_among_the_readings_costs_one_reading(remark):
    survey = [["day", "SP1 (mm)"], *([t, 800 * (1 - 0.97**t)] for t in range(0, 120, 10))]
    survey[5][1] = remark
    _, *read = udfs.PLATE_READINGS(survey)
    assert [row[0] for row in read] == [t for t in range(0, 120, 10) if t != 40]
    assert f"left out, as no number: readings row 6, column 2 ({remark!r})" in udfs.CHECK_READINGS(
        survey
    )


@pytest.mark.parametrize("name", ["grey clay", "banded clay", "settled band, 3 m"])
def test_a_layers_name_changes_no_unit(name, tmp_path):
    """The effective stress is 5.19 kPa a metre, so it passes pc in the sublayer at 8.25 m."""
    clay = MARINE | {"name": name, "thickness": 10, "OCR": None, "pc": 41}
    said = f"({name}): pc (856 psf) is less than the initial stress from 27.1 ft down"
    assert said in udfs.IN_US_UNITS("CHECK_INPUTS", rows(clay), 20)
    book = Edited(committed("single")).table("layers", clay)
    assert said in report_on(book, tmp_path, "--units", "us").stdout


def test_a_us_sheet_asks_for_its_messages_in_us_units():
    book = Edited(make.template("single", units="us"))
    clay = {"name": "banded clay", "thickness": 33, "OCR": None, "pc": 856, "sublayers": 20}
    for name, value in clay.items():
        book.cell("layers", name).value = value
    said = [
        x for row in book.recalculated()[0]["Inputs"] for x in row if "initial stress f" in str(x)
    ]
    assert re.search(r"\(banded clay\): pc \(856 psf\) is less .* from 2\d\.\d ft down", said[0])


def test_a_formula_by_its_name_is_checked():
    for name, words in (("NO_SUCH", "a formula's name"), ("TEOP", "not the arguments of TEOP")):
        with pytest.raises(InputError, match=words):
            udfs.IN_US_UNITS(name, 1, 2, 3, 4, 5, 6, 7)
    with pytest.raises(InputError, match="SETTLE_B gives bare numbers"):
        udfs.IN_US_UNITS("SETTLE_B", [[100], [200]], marine(), 20)


def test_a_remembered_answer_cites_todays_row():
    header, *stages = [["start", "load"], [0, 60], [30, -30]]
    for blanks in (0, 2, 1):
        moved = [header, stages[0], *[[None, None]] * blanks, stages[1]]
        said = udfs.CHECK_INPUTS(marine(), moved)
        assert f"loads row {3 + blanks} (day 30): load is removed before" in said


def test_a_remembered_chainage_cites_todays_row():
    for blanks in (0, 2):
        said = udfs.ROUTE_VERDICT(*route(2.0, blank_rows=blanks, gamma=26))
        assert set(re.findall(r"layers row (\d)", said)) == {str(2 + blanks)}


def test_a_sentence_and_its_table_give_one_figure(tmp_path):
    report_on(Edited(committed("single")), tmp_path, "--units", "us")
    sheets = saved_values(tmp_path / "job_report.xlsx")
    header, *table = (row for row in sheets["Settlement"] if row[1] is not None)
    pattern = r"Hypothesis ([AB]) is .* on day (\d+) \((\S+) in against (\S+) in\)"
    quoted = re.findall(pattern, "\n".join(str(row[0]) for row in sheets["Notes"]))
    assert quoted
    for method, day, shortcut, coupled in quoted:
        row = next(dict(zip(header, x, strict=True)) for x in table if x[0] == int(day))
        assert (shortcut, coupled) == (f"{row[f'{method} (in)']:.2f}", f"{row['coupled (in)']:.2f}")


@pytest.mark.parametrize(
    ("heading", "names"),
    [("chainage (m)", ["0+950", "1+000"]), ("chainage (m)", [400, 450.5]), ("zone", [7, "North"])],
)
@pytest.mark.slow
def test_a_chainage_keeps_its_name_in_other_units(heading, names, tmp_path):
    book = Edited(make.template("route", rows=6))
    hole = book.cell("chainages", "hole").value
    book.table(
        "chainages", *({"chainage": x, "hole": hole, "ground": 1, "level": 2} for x in names)
    )
    book.cells("chainages")[0][0].value = heading
    book.options("scheme", drain_cost=None).save(tmp_path / "si.xlsx")
    words = ["upgrade", tmp_path / "si.xlsx", "--units", "us", "-o", tmp_path / "us.xlsx"]
    assert CliRunner().invoke(app, list(map(str, words))).exit_code == 0
    upgraded = Edited(tmp_path / "us.xlsx")
    assert [row[0] for row in upgraded.values("chainages")[:3]] == [heading, *names]
    assert upgraded.values("chainages")[0][2] == "ground (ft)"
    old, new = (reported(x, tmp_path)["chainages"] for x in (book, upgraded))
    assert [x["chainage"] for x in new] == [x["chainage"] for x in old]
    assert (new[1]["grade"] or 0) == pytest.approx(old[1]["grade"] or 0, rel=1e-3)
