"""Files of plate readings in the forms that surveyors send them."""

import datetime as dt

import pytest

from xlcreep import InputError
from xlcreep.cells.dates import Calendar
from xlcreep.cells.text_file import decode, text_grid
from xlcreep.inputs.instruments.reader import read_instruments

DAYS, MM = [0, 7, 14, 35, 70], [0, 120.5, 800, 1250, 1400.25]
DATES = [dt.date(2025, 1, 1) + dt.timedelta(day) for day in DAYS]
PLAIN = "day,settlement (mm)\n" + "".join(f"{t},{s}\n" for t, s in zip(DAYS, MM, strict=True))


def plates(content, order="", unit=""):
    text = content if isinstance(content, str) else decode(content)[0]
    return read_instruments(text_grid(text, "plates.csv"), Calendar(order=order), unit).plates


def lines(header, row):
    return "\n".join(
        [header, *(row.format(t=t, s=s, date=d) for t, s, d in zip(DAYS, MM, DATES, strict=True))]
    )


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        lines("Journée;Tassement mesuré (mm)", "{t};{s}").replace(".", ",").encode("cp1252"),
        lines("Сутки;Осадка поверхности (mm)", "{t};{s}").encode("cp1251"),
        PLAIN.replace(",", "\t").replace("\n", "\r\n"),
        PLAIN.replace(",", "|").replace("\n", "\r"),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Site A, plate 7\nDate:,2025-06-01\n\n" + PLAIN + "\n,\n",
        lines("t,s\n(days),(mm)", "{t},−{s}"),
        lines("remarks,S_mm,DAY,fill height (m)", 'ok,"{s}",{t},3'),
        lines("date,P1 [mm]", "{date:%d/%m/%Y},{s}"),
        lines("date,P1 [mm]", "{date:%m/%d/%y},{s}"),
        lines("date,time,P1 [mm]", "{date:%d-%b-%Y},08:30,{s}"),
        lines("Plate,Date,Settlement (mm)", "7,{date}T12:00:00,{s}"),
        "date,SP1（mm）\n" + "".join(f"{45658 + t},{s}\n" for t, s in zip(DAYS, MM, strict=True)),
        PLAIN + "7,120.5\n50,-\n",
    ],
)
def test_the_same_record(content):
    (plate,) = plates(content)
    assert plate.error is None and plate.record.t.tolist() == DAYS
    assert 1000 * plate.record.s == pytest.approx(MM)


def test_no_header_and_spaces():
    (plate,) = plates(lines("", "  {t}   {s}"), unit="mm")
    assert 1000 * plate.record.s == pytest.approx(MM)


def test_many_plates_by_row():
    text = lines("id,day,reading (mm)", "A,{t},{s}\nB,{t},{t}")
    assert [(p.name, p.record.s[-1]) for p in plates(text)] == [("A", 1.40025), ("B", 0.07)]


def test_day_and_month_are_never_guessed():
    text = "date,s (m)\n01/02/2025,0.1\n01/03/2025,0.2\n"
    assert "plates.csv!A2" in str(plates(text)[0].error) and "day or the month first" in str(
        plates(text)[0].error
    )
    assert [plates(text, order)[0].record.t[-1] for order in ("dmy", "mdy")] == [28, 1]
    with pytest.raises(InputError, match="day first and others the month"):
        plates(text + "13/04/2025,0.3\n04/14/2025,0.4\n")


def test_what_is_ambiguous_is_named():
    assert "could mean 1.250 or 1250" in str(plates('day,s (mm)\n1,"1,250"\n2,"1,300"\n')[0].error)
    assert "if they are in mm" in str(plates(PLAIN.replace(" (mm)", ""))[0].error)
    assert "levels" in str(plates("day,s (m)\n0,5.2\n10,5.1\n20,5.05\n")[0].error)
    with pytest.raises(InputError, match="under no heading"):
        plates(PLAIN.replace(".", ","))
    with pytest.raises(InputError, match="no readings"):
        plates("nothing here")
    with pytest.raises(InputError, match="a table of layers"):
        plates("thickness,gamma,e0,Cc\n4,15,2.6,1.4\n6,18,1,0.3\n")
