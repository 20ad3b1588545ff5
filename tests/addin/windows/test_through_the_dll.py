"""The main job on Windows: formulas answering through xlwings' real DLL and COM server.

formualizer stands in for Excel, and each of its calls is packed as Calls.bas packs it.
"""

import datetime as dt
import io
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest
from books import Edited, beside, committed, saved_values
from generated import WORKBOOKS
from support import ROOT, marine

from xlcreep import InputError, udfs
from xlcreep.addin import build, install
from xlcreep.addin.answering import REFUSED
from xlcreep.addin.dll import MISSING, ErrorCode, Link
from xlcreep.udfs.declare import FORMULAS
from xlcreep.xlsx.recalculation import Engine

VALUE_ERROR, NOT_AVAILABLE = ErrorCode(-2146826273), ErrorCode(-2146826246)
LIVE = [name for name in WORKBOOKS if re.match("templates/(?!.*(portable|lite))", name)]


@pytest.fixture(scope="module")
def link():
    """As in Excel, one thread makes every call; formualizer would use several."""
    with ThreadPoolExecutor(1) as thread:
        started = thread.submit(Link, build.this_python()).result()
        yield SimpleNamespace(call=lambda *words: thread.submit(started.call, *words).result())
        thread.submit(started.__exit__).result()


def as_in_vba(cells):
    if isinstance(cells, dict):
        return VALUE_ERROR
    if not isinstance(cells, list):
        return cells
    rows = [list(map(as_in_vba, row)) for row in cells]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def run_formula(link, name, *arguments):
    left_out = [MISSING] * (len(FORMULAS[name].arguments) - len(arguments))
    answer = link.call("evaluate", name, *map(as_in_vba, arguments), *left_out)
    if isinstance(answer, str) and answer.startswith(REFUSED):
        raise InputError(answer.removeprefix(REFUSED))
    return [answer] if isinstance(answer, list) and not isinstance(answer[0], list) else answer


def recalculated(link, path):
    book = Edited(path)  # saving it drops the cached values
    functions = {name: partial(run_formula, link, name) for name in udfs.__all__}
    engine = Engine(book.save(io.BytesIO()).getvalue(), functions).recalculate()
    assert engine.calls
    return {
        sheet.title: [
            [engine.value(sheet.title, c.row, c.column) for c in row] for row in sheet.rows
        ]
        for sheet in book.book
    }


def test_the_self_check_shows_pass(link):
    rows = recalculated(link, committed("self_check"))["Self-check"]
    assert [row[0] for row in rows if "failed" in row] == []
    assert beside(rows, "All formulas") == "PASS"


@pytest.mark.parametrize("name", LIVE)
def test_a_workbook_recalculates_to_its_cached_values(link, name):
    found = recalculated(link, ROOT / name)
    for title, rows in saved_values(ROOT / name).items():
        for cached, row in zip(rows, found[title], strict=True):
            assert [None if x == "" else x for x in row] == [
                pytest.approx(x, rel=1e-3, abs=1e-4) if isinstance(x, int | float) else x or None
                for x in cached
            ], title


def test_dates_blanks_and_error_cells(link):
    """0.1240 m is the lecture's, for day 64."""
    settle, dated = partial(run_formula, link, "SETTLE_B"), [["start", "load"]]
    dated.append([dt.datetime(2025, 1, 1), 20])
    found = settle([[dt.datetime(2025, 3, 6)], [None]], marine(), dated)
    assert found == [[pytest.approx(0.1240, abs=2e-4)], [""]]
    with pytest.raises(InputError, match="Ck holds the error #N/A"):
        settle(64, marine(Ck=NOT_AVAILABLE), 20)


def xlcreep(*words, **environment):
    command = [sys.executable, "-W", "error::RuntimeWarning", "-m", "xlcreep", *map(str, words)]
    done = subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, errors="replace"
    )
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    return done.stdout


def test_the_commands(tmp_path):
    xlcreep("new", "layered", "-o", tmp_path / "job.xlsx")
    assert "B 2.166 m" in xlcreep("report", tmp_path / "job.xlsx")
    assert "Wrote" in xlcreep("portable", tmp_path / "job.xlsx")


def test_the_ribbons_commands_leave_nothing_in_temp(tmp_path, monkeypatch):
    for name in ("TEMP", "TMP", "LOCALAPPDATA"):
        (tmp_path / name).mkdir()
        monkeypatch.setenv(name, str(tmp_path / name))
    stamp = build.this_python()
    # Another command line, so that the DLL starts a second server.
    with Link(replace(stamp, python=stamp.python.upper())) as link:
        snapshot = shutil.copy(committed("yin_example_2"), link.call("command", "scratch"))
        report = link.call("command", "report", snapshot, str(tmp_path / "report.xlsx"))
        assert "Summary" in saved_values(report) and not Path(snapshot).exists()
        assert Path(link.call("command", "help")).exists()
    assert list(tmp_path.glob("T*/xlcreep*")) == []


def test_install_and_doctor_with_a_temp_folder_outside_the_code_page(tmp_path):
    folder = tmp_path / "臨時 Темп"
    folder.mkdir()
    user = {"APPDATA": str(tmp_path), "TEMP": str(folder), "TMP": str(folder)}
    assert "Installed" in xlcreep("addin", "install", **user)
    assert "No fault found" in xlcreep("addin", "doctor", **user)
    assert "Removed" in xlcreep("addin", "remove", **user)


@pytest.mark.parametrize(("name", "words"), [("空", "code page"), ("bare", "cannot start for")])
def test_a_python_that_cannot_start_is_not_installed(tmp_path, name, words):
    (tmp_path / name).mkdir()
    python = shutil.copy(build.this_python().python, tmp_path / name)  # without its library
    with pytest.raises(InputError, match=f"not installed.*{words}"):
        install.install(tmp_path / "XLSTART", replace(build.this_python(), python=python))
    assert not (tmp_path / "XLSTART").exists()


def test_a_python_outside_the_code_page_is_started_by_its_short_path(tmp_path):
    (tmp_path / "空").mkdir()
    (tmp_path / "空/pythonw.exe").touch()
    short = build.startable(tmp_path / "空/pythonw.exe")
    assert build.in_code_page(short) and Path(short).samefile(tmp_path / "空/pythonw.exe")
