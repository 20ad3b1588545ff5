"""Live formulas in a real LibreOffice Calc, installed as a user would install them."""

import datetime as dt
import os
import re
import shutil
import signal
import time
import venv
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest
from books import Edited, beside, committed, saved_values
from live_calc import Calc
from openpyxl.utils.cell import rows_from_range
from typer.testing import CliRunner

from xlcreep.addin.calc import office
from xlcreep.addin.calc.library import Library
from xlcreep.addin.calc.recalculating import mode_on_load, set_mode_on_load
from xlcreep.cells.dates import SERIAL_ZERO
from xlcreep.cli import app
from xlcreep.sheets.without_addin import MISSING
from xlcreep.templates import TEMPLATES, make

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("calc"), pytest.mark.usefixtures("uno")]
OWN_MACRO = (
    '<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Mine" '
    'script:language="StarBasic">Function TWICE(x)\nTWICE = Ask(x)\nEnd Function\n'
    "Function Ask(x)\nAsk = 2 * x\nEnd Function</script:module>"
)


def addin(action, profile):
    words = ["addin", action, "--calc", "--profile", str(profile)]
    return CliRunner().invoke(app, words, catch_exceptions=False)


def add_own_macro(profile):
    office.set_up(profile)
    library = Library(profile)
    (library.folder / "Mine.xba").write_text(OWN_MACRO)
    library.index.write_text(library.index.read_text().replace("Module1", "Mine"))
    return library


@pytest.fixture(scope="module")
def profile(uno, tmp_path_factory):
    folder = tmp_path_factory.mktemp("Zoë's profile")
    add_own_macro(folder)
    done = addin("install", folder)
    assert done.exit_code == 0 and "Mine.Ask have names that xlcreep uses" in done.stdout
    return folder


@pytest.fixture(scope="module")
def calc(profile):
    with Calc(profile) as running:
        yield running


@pytest.fixture
def blank(calc):
    calc.open("private:factory/scalc")
    return calc


def without_results(source, path):
    """openpyxl drops the result of a formula, but keeps those in the rest of an array."""
    book = Edited(source)
    for sheet in book.book:
        for cells in sheet.array_formulae.values():
            for address in [x for row in rows_from_range(cells) for x in row][1:]:
                sheet[address] = None
    return book.save(path)


def as_calc_has_it(cached):
    if isinstance(cached, dt.datetime):
        cached = (cached - SERIAL_ZERO) / dt.timedelta(1)
    if isinstance(cached, int | float):
        # The results were saved on another machine, and a search stops within its tolerance.
        return pytest.approx(float(cached), rel=1e-3, abs=1e-6)
    return "" if cached is None else cached


def differences(found, expected):
    for title, rows in expected.items():
        for i, row in enumerate(rows):
            shown = found[title][i] if i < len(found[title]) else []
            for j, cached in enumerate(row):
                value = shown[j] if j < len(shown) else ""
                if value != as_calc_has_it(cached):
                    yield title, i + 1, j + 1, value, cached


def test_the_self_check_passes(calc, tmp_path):
    calc.open(Path(shutil.copy(committed("self_check"), tmp_path)).as_uri())
    rows = calc.values()["Self-check"]
    assert [row[0] for row in rows if "failed" in row or "not run" in row] == []
    assert beside(rows, "All formulas") == "PASS"


@pytest.mark.parametrize("name", [*TEMPLATES, "tank", "treated_bank", "bridge_approach", "us"])
def test_every_cell_recalculates_to_its_cached_value(calc, tmp_path, name):
    source = tmp_path / "made.xlsx"
    made = make.template("staged", units="us") if name == "us" else committed(name).read_bytes()
    source.write_bytes(made)
    calc.open(without_results(source, tmp_path / "bare.xlsx").as_uri())
    assert list(differences(calc.values(), saved_values(source)))[:5] == []


def test_every_cell_follows_the_first_edit(calc, tmp_path):
    """formualizer gives the expected values, from the same edit."""
    book = Edited(committed("layered"))
    thickness = book.cell("layers", "thickness")
    calc.open(Path(shutil.copy(committed("layered"), tmp_path)).as_uri())
    calc.type(thickness.coordinate, "9")
    thickness.value = 9
    found = calc.values()
    assert beside(found["Inputs"], "Result") == "failed"
    assert list(differences(found, book.recalculated()[0]))[:5] == []


def test_a_bad_input_is_an_error_with_its_reason(blank):
    blank.type("A1", "-1")
    blank.type("B1", "=TIME_FACTOR(8;A1;4)")
    blank.type("C1", "=XLCREEP_WHY(B1)")
    blank.type("D1", "=SUM(B1)")
    assert blank.value("B1") is None and blank.value("D1") is None
    assert blank.value("C1").startswith("cv is -1; expected")
    blank.type("A1", "=1/0")
    assert "holds the error #DIV/0!" in blank.value("C1")
    blank.type("A1", "6")
    assert (blank.value("B1"), blank.value("C1")) == (8 * 6 / 4**2, "")


def test_dates_blanks_whole_columns_and_skipped_arguments(calc, tmp_path):
    """0.1240 m is the lecture's, for day 64. Only as a date is 1950 not a number of days."""
    book = openpyxl.Workbook()
    clay = {"thickness": 4, "gamma": 15, "e0": 2.65, "Cc": 1.4624, "Ce": 0.0913, "Ca": 0.0639}
    clay |= {"OCR": 1.5, "kv": 1.9e-4, "Ck": None}
    book.active.append([*clay, None, "start", "load"])
    book.active.append([*clay.values(), None, dt.date(1950, 1, 1), 20, dt.date(1950, 3, 6)])
    book.save(tmp_path / "dated.xlsx")
    calc.open((tmp_path / "dated.xlsx").as_uri())
    calc.type("P1", "=SETTLE_B(M2;A:I;K1:L2)")
    calc.type("P2", '=TIME_TO_SETTLE(P1;A1:I2;20;;"B")')
    calc.type("P3", "=CREEP_WEIGHT(0.5;;0.3)")
    calc.type("P4", "=XLCREEP_WHY(P3)")
    assert calc.value("P1") == pytest.approx(0.1240, abs=2e-4)
    assert calc.value("P2") == pytest.approx(64, abs=0.1)
    assert calc.value("P4").startswith("alpha is 0 or is skipped")


def test_a_long_chain_of_formulas_that_are_calculated_as_they_are_read(blank):
    for row in range(1, 121):
        blank.type(f"A{row}", f"=TIME_FACTOR(A{row + 1};1.01;1)")
    blank.type("A121", "1")
    assert blank.value("A1") == pytest.approx(1.01**120)


def test_a_cell_reaches_only_formulas_and_the_users_macros_still_work(blank):
    blank.type("A1", "=TWICE(4)")
    blank.type("A2", '=RUNFORMULA({"scratch"})')
    assert (blank.value("A1"), blank.value("A2")) == (8, None)


def test_nothing_is_installed_under_a_running_calc(blank, profile):
    assert "LibreOffice is open" in addin("install", profile).stderr
    assert "No fault found" in addin("doctor", profile).stdout


def has_ended(process):
    for _ in range(100):
        with suppress(OSError):
            if Path(f"/proc/{process}/cmdline").read_bytes():
                time.sleep(0.1)
                continue
        return True
    return False


def test_one_python_starts_when_needed_starts_again_and_ends_with_calc(profile, tmp_path):
    copy = shutil.copytree(profile, tmp_path / "copy", ignore=shutil.ignore_patterns(".lock"))
    with Calc(copy) as own:
        own.open("private:factory/scalc")
        assert own.workers() == []
        own.type("A1", "=TIME_FACTOR(8;6;4)")
        assert own.value("A1") == 3
        (first,) = own.workers()
        held = [str(x.readlink()) for x in Path(f"/proc/{first}/fd").iterdir()]
        assert not any("socket" in x for x in held)
        os.kill(first, signal.SIGKILL)
        own.type("A1", "=TIME_FACTOR(8;10;4)")
        assert own.value("A1") == 5
        (second,) = own.workers()
        own.quit()
        assert second != first and has_ended(second)


@pytest.fixture
def active_environment(tmp_path, monkeypatch):
    venv.create(tmp_path / "env")
    monkeypatch.setenv("VIRTUAL_ENV", str(tmp_path / "env"))
    monkeypatch.setenv("PATH", str(tmp_path / "env" / "bin"), prepend=os.pathsep)


def test_with_a_python_environment_active(active_environment, tmp_path):
    """It installs, and a Calc that is started there opens the workbook and says what is wrong."""
    done = addin("install", tmp_path / "profile")
    assert done.exit_code == 0 and "not from this terminal" in done.stdout
    with Calc(tmp_path / "profile", env=os.environ) as calc:
        calc.open(Path(shutil.copy(committed("single"), tmp_path)).as_uri())
        assert calc.value("B2") == MISSING
        calc.open("private:factory/scalc")
        calc.type("A1", "=TIME_FACTOR(8;6;4)")
        calc.type("A2", "=XLCREEP_WHY(A1)")
        assert calc.shown("A1") == "#VALUE!" and "desktop's menu" in calc.shown("A2")


def test_the_doctor_and_removal(tmp_path):
    library = add_own_macro(tmp_path)
    set_mode_on_load(tmp_path, "2")
    before = {path: path.read_bytes() for path in library.folder.iterdir()}
    assert "absent" in addin("doctor", tmp_path).stderr
    library.write()
    library.write()
    set_mode_on_load(tmp_path, "1")
    assert "Recalculation on File Load" in addin("doctor", tmp_path).stderr
    library.write()
    library.link.write_text("")
    assert "damaged" in addin("doctor", tmp_path).stderr
    assert office.shown_for("=TIME_FACTOR(8,6,4)", tmp_path) == "#VALUE!"
    assert "Removed" in addin("remove", tmp_path / "user").stdout
    assert {path: path.read_bytes() for path in library.folder.iterdir()} == before
    assert mode_on_load(tmp_path) == "2" and not library.link.parent.exists()
    library.module.write_text("mine")
    for action in ("install", "remove"):
        assert "not written by xlcreep" in addin(action, tmp_path).stderr
    assert library.module.read_text() == "mine"


def test_without_the_addin_an_edit_says_so_and_gives_no_false_reason(tmp_path):
    false = re.compile(
        "no verdict|NOT add up|do not apply|Not in use|not checked|^OK|cannot be read"
    )
    with Calc(tmp_path / "profile") as bare:
        for name in TEMPLATES:
            book = Edited(committed(name))
            bare.open(Path(shutil.copy(committed(name), tmp_path)).as_uri())
            inputs = (x for x in book.book.defined_names if not re.match("xlcreep|title", x))
            cell = book.cells(next(inputs))[-1][-1]
            bare.type(f"{cell.parent.title}!{cell.coordinate}", "1")
            assert bare.value("B2") == MISSING, name
            words = [x for rows in bare.values().values() for row in rows for x in row]
            assert [x for x in words if isinstance(x, str) and false.search(x.strip())] == [], name
