"""Surveys as their owners save them. Every record is made up, and ends at 1.5 m."""

import datetime as dt
import json
import math
from itertools import pairwise

import openpyxl
import pytest
from books import Edited, committed
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from xlcreep import InputError, udfs
from xlcreep.cells.grid import as_grid
from xlcreep.cells.text_file import decode, text_grid
from xlcreep.cli import app
from xlcreep.inputs.instruments.mending import mended
from xlcreep.inputs.instruments.settings import read_monitoring

DAYS = list(range(0, 280, 14))
DATES = [dt.datetime(2025, 1, 6) + dt.timedelta(day) for day in DAYS]
MM = [round(1500 * (1 - math.exp(-day / 100)), 1) for day in DAYS]
GAINS = [0, *(round(b - a, 1) for a, b in pairwise(MM))]
LEVELS = [round(-2.5 - s / 1000, 4) for s in MM]
ONES = [1] * len(DAYS)


def survey(header, *columns):
    return [header, *map(list, zip(*columns, strict=True))]


def instruments(cells, **settings):
    known = read_monitoring(settings or None, None, None, None)
    return mended(known.read(as_grid(cells, "survey")), known.settings)


def plates(cells, **settings):
    return instruments(cells, **settings).plates


def report(path, *flags):
    done = CliRunner().invoke(app, ["report", str(path), "--json", *flags])
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def saved(cells, folder):
    book = openpyxl.Workbook()
    for row in cells:
        book.active.append(row)
    book.save(folder / "plates.xlsx")
    return folder / "plates.xlsx"


CONTRACTOR = [
    ["Example reclamation"],
    ["Installation Date", None, dt.datetime(2024, 1, 10)],
    ["Plate Cen.", None, 0, 0, None, "Tube Top :", 1000.5, 2000.5],
    [None, "Date", "SP1"],
    *survey(
        [None, None, "Tube Top (mPD)", "Tube ht. (m)", "Plate Level (mPD)", "Difference\nΔh (mm)",
         "Cumulative Settlement (mm)", "Ground Level (mPD)"],
        range(1, 21), DATES, [x + 15 for x in LEVELS], [15] * 20, LEVELS, GAINS, MM,
        [x + 4 for x in LEVELS],
    ),
    [21],
]  # fmt: skip
ZBASE = survey(
    [], ["SP1"] * 20, DATES, ONES, LEVELS, LEVELS, LEVELS, [s / 1000 for s in MM], ONES, ONES,
    [1000.01] * 20, [2000.5] * 20,
)[1:]  # fmt: skip
FORMS = {
    "levels below datum": survey(["Date", "SP1 level (m)"], DATES, LEVELS),
    "levels through datum": survey(["Date", "SP1 RL (m)"], DATES, [x + 3 for x in LEVELS]),
    "levels under a bare name": survey(["Date", "SP1 (m)"], DATES, [x + 9 for x in LEVELS]),
    "a datum in the unit": survey(["Date", "SP1 (mOD)"], DATES, LEVELS),
    "increments by heading": survey(["Date", "SP1 change (mm)", "SP1 (mm)"], DATES, GAINS, MM),
    "increments by their numbers": survey(["Date", "SP1 (mm)", "Q (mm)"], DATES, MM, GAINS),
    "level beside settlement": survey(["Date", "SP1 level (m)", "SP1 (mm)"], DATES, LEVELS, MM),
    "coordinates and codes": survey(
        ["Date", "Easting", "RDy", "St", "SP1 (mm)"], DATES, [5e5] * 20, [4e5] * 20, ONES, MM
    ),
    "a row of totals": [*survey(["Date", "SP1 (mm)"], DATES, MM), ["Total", sum(MM)]],
    "plates in rows": [["Plate", "Chainage", *DATES], ["SP1", "1+250", *MM]],
    "days in rows": [["Settlement in mm"], ["Plate", *DAYS], ["SP1", *MM]],
    "a contractor's sheet": CONTRACTOR,
    "names over the header": [
        [None, "SP1", None, "SP2"],
        *survey(["Date", "Level (m)", "S (mm)", "Level (m)"], DATES, LEVELS, MM, [None] * 20),
    ],
    "high levels in rows": [["Plate", "Easting", *DATES], ["SP1", 4512, *(x + 50 for x in LEVELS)]],
    "units and words in one row": [
        ["Date", "Level", "SP1", None],
        *survey([None, "(m)", ("This "
        "period (mm)"), "Cumulative (mm)"], DATES, [None] * 20, GAINS, MM),
    ],
    "ZBase": ZBASE,
}  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_one_plate(form):
    (plate,) = plates(FORMS[form])
    assert (plate.name, plate.error) == ("SP1", None) and plate.record.t.tolist() == DAYS
    assert 1000 * plate.record.s == pytest.approx(MM, abs=1e-6)


@given(
    st.sampled_from(sorted(FORMS)),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from([",.", ";,", ";.", "\t.", "\t,"]),
    st.sampled_from(
        ["%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "%a %d %b %Y"]
    ),
    st.sampled_from(["\n", "\r\n"]),
)
def test_however_it_is_saved(form, encoding, marks, dates, newline):
    def text(cell):
        if isinstance(cell, dt.datetime):
            return f"{cell:{dates}}"
        if isinstance(cell, float):
            return f"{cell:.4f}".replace(".", marks[1])
        return "" if cell is None else f'"{cell}"'

    content = newline.join(marks[0].join(map(text, row)) for row in FORMS[form]).encode(encoding)
    (plate,) = plates(text_grid(decode(content)[0], "plates.csv"))
    assert plate.record.t.tolist() == DAYS and 1000 * plate.record.s == pytest.approx(MM, abs=0.1)


@pytest.mark.parametrize("heading", ["Location", "Peilbuis", "Chainage"])
def test_plates_named_under_any_heading(heading):
    cells = survey(
        [heading, "Date", "Settlement (mm)"],
        "A" * 20 + "B" * 20,
        2 * DATES,
        MM + GAINS[:1] + MM[:-1],
    )
    assert [(x.name, x.record.s[-1]) for x in plates(cells)] == [
        ("A", MM[-1] / 1e3),
        ("B", MM[-2] / 1e3),
    ]


def test_each_plate_with_its_own_dates():
    later = [date + dt.timedelta(2 * i) for i, date in enumerate(DATES)]
    cells = survey(["Date", "A (mm)", "Date", "B (mm)"], DATES, MM, later, MM)
    assert [x.record.t[-1] for x in plates(cells)] == [266, 304]


def test_a_word_costs_its_reading_and_is_named(tmp_path):
    cells = survey(["Date", "SP1 (mm)"], DATES, [*MM[:-1], "damaged"])
    found = report(saved([*cells, ["Total", 9]], tmp_path))
    assert found["plates"][0]["asaoka"] == pytest.approx(1.5, abs=2e-3)
    assert "B21 ('damaged')" in str(found["warnings"]) and "A22 ('Total')" in str(found["warnings"])
    assert "readings from column B (SP1 (mm))" in found["plates"][0]["read_from"]


def test_an_unclear_column_is_the_users_to_choose():
    cells = survey(["Plate", "Date", "First (mm)", "Second (mm)"], "A" * 20, DATES, DAYS, MM)
    with pytest.raises(InputError, match=r"column C \(First.*or column D.*--column"):
        plates(cells)
    for column in ("D", "second"):
        assert plates(cells, column=column)[0].record.s[-1] == MM[-1] / 1000


@pytest.mark.slow
def test_plates_pasted_past_a_templates_range(tmp_path):
    book = (
        Edited(committed("monitoring"))
        .table("layers")
        .options("settings", limit=None, service=None, removal=None, removed=None)
    )
    page, top = book.book["Readings"], book.cells("readings")[0][0].row
    for j in range(4, 47):
        for i in range(42):
            page.cell(top + i, j).value = page.cell(top + i, 3).value if i else f"Q{j} (mm)"
    assert len(report(book.save(tmp_path / "many.xlsx"))["plates"]) == 45
    assert "do not see the readings" in str(book.recalculated()[0]["Readings"][:6])


def test_the_fill_gives_the_stages_and_the_start(tmp_path):
    """4 m and then 1 m, each on soil that settles 0.3 m for a metre with λ = 0.01."""

    def ramp(t, start, days):
        placed, elapsed = min(max(t - start, 0), days), max(t - start, 0)
        return (
            placed - 100 * (math.exp((placed - elapsed) / 100) - math.exp(-elapsed / 100))
        ) / days

    t = range(0, 365, 7)
    fill = [4 * min(x / 28, 1) + min(max(x - 330, 0) / 14, 1) for x in t]
    mm = [round(1200 * ramp(x, 0, 28) + 300 * ramp(x, 330, 14)) for x in t]
    cells = survey(["day", "Fill height (m)", "SP1 (mm)"], t, fill, mm)
    assert udfs.PLATE_STAGES(cells)[1:] == [pytest.approx(x) for x in ([0, 28, 80], [330, 14, 20])]
    (plate,) = report(saved(cells, tmp_path))["plates"]
    assert (plate["celma"], plate["degree"]) == pytest.approx((1.5, mm[-1] / 1500), abs=0.005)
    assert plate["forecast_low"] < 1.5 < plate["forecast_high"]
    assert "before the last lift" in udfs.CHECK_READINGS(cells, {"start": 100})


def test_a_ground_level_gives_the_fill():
    ground = [level + 0.1 + 3 * (day > 20) for level, day in zip(LEVELS, DAYS, strict=True)]
    (plate,) = plates(survey(["day", "Settlement (mm)", "Ground level (m)"], DAYS, MM, ground))
    assert [(x.start, x.ramp) for x in plate.stages] == [(14, 14)]
    assert plate.fill == pytest.approx(3, abs=1e-3)


@pytest.mark.parametrize(
    ("dates", "mm", "words", "cure"),
    [
        (
            DATES,
            [s - 60 * (i >= 14) for i, s in enumerate(MM)],
            "step by -0.06",
            {"join": "2025-07-21"},
        ),
        (
            DATES,
            [s + 90 * (i >= 14) for i, s in enumerate(MM)],
            "step by +0.08",
            {"join": "SP1: 196"},
        ),
        (
            DATES,
            [s + 80 * (i == 14) for i, s in enumerate(MM)],
            "(2025-07-21) lies far",
            {"leave_out": 196},
        ),
        (
            [*DATES[:-1], DATES[-1].replace(2026)],
            MM,
            "gap of 379 days",
            {"leave_out": "2026-09-29"},
        ),
    ],
)
def test_a_doubtful_reading_is_named_and_mended_only_when_asked(dates, mm, words, cure):
    cells, question = survey(["Date", "SP1 (mm)"], dates, mm), {"service": 3650, "limit": 5}
    assert words in udfs.CHECK_READINGS(cells)
    assert udfs.PLATE_DECISION(cells, question)[1][6] == "check the readings"
    assert udfs.PLATE_DECISION(cells, question | cure)[1][6] == "pass"
    assert "as asked" in udfs.CHECK_READINGS(cells, cure)
    t, s = zip(*udfs.PLATE_READINGS(cells, cure)[1:], strict=True)
    assert udfs.ASAOKA(t, s)[0][1] == pytest.approx(1.5, abs=0.005)


def test_a_cure_for_no_reading_is_refused():
    with pytest.raises(
        InputError, match="leave_out has '15'; expected the day or date of a reading"
    ):
        plates(FORMS["ZBase"], leave_out=15)


def test_plates_named_by_the_compass():
    header = ["Date", "North (mm)", "E (mm)", "S (mm)", "N"]
    found = instruments(survey(header, DATES, MM, MM, MM, [52.01, 52.02] * 10))
    assert [x.name for x in found.plates] == ["North", "E", "S"]
    assert "column E (N) seems to hold coordinates" in found.findings[0].text


def test_plates_stacked_in_blocks_and_pages_of_one():
    def block(title, rows):
        return [[title], *survey(["Date", "Settlement (mm)"], DATES[rows], MM[rows]), []]

    stacked = plates([*block("SP1", slice(20)), *block("SP2", slice(10))])
    assert [(x.name, len(x.record.t)) for x in stacked] == [("SP1", 20), ("SP2", 10)]
    (paged,) = plates([*block("SP1", slice(10)), *block("Page 2", slice(10, 20))])
    assert paged.record.t.tolist() == DAYS


def test_plates_named_by_two_columns_are_never_averaged():
    halves = [s / 2 for s in MM]
    cells = survey(
        ["Plate", "Side", "Date", "Settlement (mm)"],
        "A" * 40,
        "L" * 20 + "R" * 20,
        2 * DATES,
        MM + halves,
    )
    assert [x.name for x in plates(cells)] == ["A L", "A R"]
    assert "share a time but differ" in str(plates([row[2:] for row in cells])[0].error)


def test_an_extended_rod_is_a_step():
    cells = survey(
        ["day", "Top of rod level (m)"], DAYS, [x + (i > 7) for i, x in enumerate(LEVELS)]
    )
    assert "on day 112, as when a rod" in udfs.CHECK_READINGS(cells)
    assert udfs.PLATE_READINGS(cells, {"join": 112})[-1][1] == pytest.approx(
        MM[-1] / 1000, abs=1e-3
    )


def test_a_slip_of_unit_in_the_question_is_named(tmp_path):
    cells = survey(["Date", "SP1 (mm)"], DATES, MM)
    (tmp_path / "p.csv").write_text("\n".join(",".join(map(str, row)) for row in cells))
    command = ["report", str(tmp_path / "p.csv"), "--limit", "100", "--service"]
    assert "expected 30years or 30days" in CliRunner().invoke(app, [*command, "30"]).stderr
    said = CliRunner().invoke(app, [*command, "30days"]).stdout
    assert "Not until" in said and "limit is 100 m" in said and "accept unusual_limit." in said


def test_a_forecast_stands_where_the_question_cannot_be_answered():
    question = {"service": 3650, "limit": 0.1, "fill": 2, "removed": 3}
    cells = survey(["Date", "SP1 (mm)"], DATES, MM)
    assert udfs.PLATE_DECISION(cells, question)[1][6] == "no decision"
