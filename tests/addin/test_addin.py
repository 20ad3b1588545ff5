"""The add-in as far as it can be checked without Excel: read back, analysed and interpreted."""

import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
import xlwings
from books import committed, saved_values
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyvbaanalysis import analyze_office_file
from typer.testing import CliRunner

from xlcreep import InputError, udfs
from xlcreep.addin import commands, install, trial
from xlcreep.addin.answering import REFUSED
from xlcreep.addin.build import build_addin, dll_names, this_python
from xlcreep.addin.doctor import diagnose
from xlcreep.addin.source import start_command
from xlcreep.cli import app
from xlcreep.xlsx.archive import unpack

WINDOWS = replace(
    this_python(), python=r"C:\Users\Zoë & Co\env\Scripts\pythonw.exe", dll_folder=r"C:\env"
)
TOOLBAR = 'Application.CommandBars("Standard").Controls(1).Enabled'
# Stands in for the module that calls the DLL: it answers TEOP and refuses a negative cv.
FAKE_LINK = f"""
Public Function CallPython(ByVal entry As String, ByVal arguments As Variant) As Variant
    If arguments(1) < 0 Then
        CallPython = "{REFUSED}cv is negative"
    Else
        CallPython = entry & " " & arguments(0) & " " & arguments(1) & " " & arguments(2)
    End If
End Function
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlcreep.xlam"
    path.write_bytes(build_addin(WINDOWS))
    return path


@pytest.fixture(scope="module")
def vba(built):
    return {
        name.partition(".")[0]: code for *_, name, code in VBA_Parser(str(built)).extract_macros()
    }


def interpreter(vba, *names):
    """pyOpenVBA's interpreter and its model of Excel, with some of the built modules."""
    excel = ExcelApplication()
    excel.add_workbook()
    for name in names:
        excel.add_module(FAKE_LINK if name == "Link" else vba[name], name=name)
    return excel


def test_an_independent_reader_finds_every_formula(built, vba):
    assert set(re.findall(r"Public Function (\w+)", vba["Formulas"])) == {
        *udfs.__all__,
        "XLCREEP_WHY",
    }
    assert vba["Wizard"].count('Category:="xlcreep') == len(udfs.__all__) + 1
    assert vba["Wizard"].count('Category:="xlcreep"') == 12
    assert f'Lib "xlwings64-{xlwings.__version__}.dll"' in vba["Link"]
    assert all(code.isascii() and max(map(len, code.splitlines())) < 1000 for code in vba.values())
    with ExcelFile(built) as addin:
        assert addin.vba_project().name == "xlcreep" and addin.validate() == []


def test_the_analyser_finds_nothing(built):
    assert [
        (module, p.message) for module, found in analyze_office_file(built).items() for p in found
    ] == []


def test_each_ribbon_button_has_its_macro(built, vba):
    parts = unpack(built.read_bytes())
    actions = {
        x.get("onAction") for x in ElementTree.fromstring(parts["customUI/customUI.xml"]).iter()
    } - {None}
    assert actions == {
        f"Buttons.{name}" for name in re.findall(r"Public Sub (\w+)", vba["Buttons"])
    }
    assert b"/2006/relationships/ui/extensibility" in parts["_rels/.rels"]
    assert b"/2006/01/customui" in parts["customUI/customUI.xml"]
    assert set(re.findall(r'Array\("(\w+)"', vba["Buttons"])) == set(commands.COMMANDS)


def test_no_workbook_or_folder_can_choose_what_runs(built, vba, tmp_path):
    everything = "\n".join(vba.values())
    assert not re.search(r"GetConfig|\.conf|Environ|PYTHONPATH|Shell|cmd\.exe", everything)
    assert b".conf" not in unpack(built.read_bytes())["xl/workbook.xml"]
    assert 'CallUDF("xlcreep.addin.server", entry, arguments)' in vba["Link"]
    (tmp_path / "xlwings.py").write_text("print('planted')")
    flags = re.findall(r" (-[A-Z])", start_command("python"))
    command = [sys.executable, *flags, "-c", "import xlwings; print(xlwings.__version__)"]
    done = subprocess.run(
        command,
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.stdout.strip() == xlwings.__version__


def test_the_start_command_survives_any_path(vba):
    function = re.search(r"Private (Function StartCommand.*?End Function)", vba["Link"], re.DOTALL)[
        1
    ]
    excel = interpreter({"Start": function}, "Start")
    assert excel.run("StartCommand") == start_command(WINDOWS.python)


def calling(vba, **stand_ins):
    """The interpreter has no calling cell, so one is named. `stand_ins` are for more of Excel."""
    host = vba["Host"].replace("Application.Caller", 'Range("C2:C4")')
    for real, stand_in in ({"toolbar": (TOOLBAR, "True")} | stand_ins).values():
        assert real in host
        host = host.replace(real, stand_in)
    fill = (
        'Sub Fill()\nRange("A1").Value = 2\nRange("C3").Formula = "=1/0"\n'
        'Range("E1").Formula = "=A1"\nEnd Sub'
    )
    modules = vba | {"Host": host, "Test": fill}
    excel = interpreter(modules, "Link", "Host", "Calls", "Formulas", "Test")
    excel.run("Fill")
    return excel


def test_python_is_not_asked_while_an_argument_is_uncalculated(vba):
    """Excel gives such a cell's value as Empty. Here the blanks two rows down stand in for it."""
    assert calling(vba).evaluate('TEOP(Range("E1"), 4)') == "evaluate TEOP 2 4"
    excel = calling(vba, empty=("source.Value2", "source.Offset(2).Value2"))
    assert excel.evaluate('TEOP(Range("A1"), 4)') == "evaluate TEOP 2 4"
    for argument in ('Range("E1")', 'Range("D1:E2")', "Empty"):
        assert excel.evaluate(f"IsError(TEOP({argument}, 4))") is True
        assert "not calculated yet" in excel.evaluate('XLCREEP_WHY(Range("C3"))')


@pytest.mark.parametrize(
    ("toolbar", "window", "is_held"),
    [(False, True, True), (False, False, False), (True, True, False)],
)
def test_python_is_not_asked_in_the_wizard_but_is_on_opening(vba, toolbar, window, is_held):
    excel = calling(
        vba,
        toolbar=(TOOLBAR, str(toolbar)),
        window=("= WizardIsOpen()", f"= {window}"),
    )
    assert excel.evaluate("IsError(TEOP(2, 4))") is is_held


def test_an_argument_that_is_left_out_reaches_python_as_missing(vba):
    excel = calling(vba)
    assert excel.evaluate("IsMissing(Copied())") is True
    assert excel.evaluate("Copied(3)") == 3


def test_a_refusal_is_a_real_error_with_its_message_kept(vba):
    excel = calling(vba)
    assert excel.evaluate("IsError(TEOP(-1, 4))") is True
    assert excel.evaluate('XLCREEP_WHY(Range("C3"))') == "cv is negative"
    assert excel.evaluate('XLCREEP_WHY(Range("A1"))') == ""
    assert excel.evaluate('TEOP(Range("A1"), 4)') == "evaluate TEOP 2 4"
    assert excel.evaluate('XLCREEP_WHY(Range("C3"))').startswith("No xlcreep formula has failed")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            r"='C:\Users\O''Neil\XLSTART\xlcreep.xlam'!TEOP(1,2)+'My sheet'!A1",
            "=TEOP(1,2)+'My sheet'!A1",
        ),
        (
            r"=IF('Stage curves'!A1=1,0,'D:\a\XLCREEP.xlam'!TEOP(1,2))",
            "=IF('Stage curves'!A1=1,0,TEOP(1,2))",
        ),
        ("=_xludf.SETTLE_B(1,layers,20)", "=SETTLE_B(1,layers,20)"),
        (r"='C:\other.xlam'!TEOP(1,2)", r"='C:\other.xlam'!TEOP(1,2)"),
    ],
)
def test_relinking_a_formula(vba, before, after):
    assert interpreter(vba, "Links", "Wizard").run("Unlinked", before) == after


def test_other_workbooks_are_left_alone(vba):
    excel = interpreter(vba, "Links", "Wizard")
    assert excel.evaluate("IsOurs(ActiveWorkbook)") is False
    excel.add_module(
        'Sub Mark()\nActiveWorkbook.Names.Add "xlcreep_format", "=1"\nEnd Sub', name="Test"
    )
    excel.run("Mark")
    assert excel.evaluate("IsOurs(ActiveWorkbook)") is True
    ours = ("=1+teop(1,2)", "=IF((A1),SUM(_xludf.TEOP(1)))", "='a.xlam'!SETTLE_B(1)")
    others = ("=MY_TEOP(1)", "=SUM((A1))", "=TEOP", "=SETTLE(1)")
    assert [x for x in (*ours, *others) if excel.run("CallsUs", x)] == list(ours)
    assert [excel.run("IsOurLink", x) for x in (r"C:\a\xlcreep.xlam", r"C:\notxlcreep.xlam")] == [
        True,
        False,
    ]


@pytest.fixture
def profile(tmp_path, monkeypatch):
    """A user's XLSTART folder, and empty files for a Python and its DLLs, which pass for sound."""
    monkeypatch.setattr(trial, "_formula_fault", lambda _: "")
    here = replace(this_python(), python=str(tmp_path / "pythonw.exe"), dll_folder=str(tmp_path))
    for name in ("pythonw.exe", *dll_names(here.xlwings)):
        (tmp_path / name).touch()
    return tmp_path / "Microsoft" / "Excel" / "XLSTART", here


def test_install_doctor_and_remove(profile):
    folder, here = profile
    assert "absent" in diagnose(folder, here)[0]
    install.install(folder, here)
    install.install(folder, here)
    assert diagnose(folder, here) == []
    assert "xlwings version has changed" in diagnose(folder, replace(here, xlwings="9.0"))[-1]
    assert "another interpreter" in diagnose(folder, replace(here, python=sys.executable))[0]
    Path(here.dll_folder, dll_names(here.xlwings)[1]).unlink()
    Path(here.python).unlink()
    missing, moved = diagnose(folder, here)
    assert "xlwings64" in missing and "force-reinstall" in missing and "has moved" in moved
    assert "Removed" in install.remove(folder) and list(folder.iterdir()) == []
    assert "not installed" in install.remove(folder)


def test_someone_elses_file_is_kept(profile):
    folder, _ = profile
    folder.mkdir(parents=True)
    (folder / "xlcreep.xlam").write_bytes(b"mine")
    for action in (install.install, install.remove):
        with pytest.raises(InputError, match="not built by xlcreep"):
            action(folder)
    assert (folder / "xlcreep.xlam").read_bytes() == b"mine"


def test_the_commands_off_windows(tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    monkeypatch.setattr(install, "sys", SimpleNamespace(platform="darwin"))
    for action in ("install", "remove", "doctor"):
        done = CliRunner().invoke(app, ["addin", action])
        assert done.exit_code == 1 and "xlcreep portable" in done.stderr


def test_the_ribbons_commands(tmp_path, monkeypatch):
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    snapshot = commands.scratch() / "design.xlsx"
    snapshot.write_bytes(committed("yin_example_2").read_bytes())
    assert "Summary" in saved_values(commands.report(str(snapshot), str(tmp_path / "report.xlsx")))
    assert not snapshot.exists()
    assert "Inputs" in saved_values(commands.new("eps", str(tmp_path / "new.xlsx")))
    assert "SETTLE_B(t, layers, loads, [options])" in str(saved_values(commands.help()))


def test_an_import_that_fails_is_named():
    assert trial.import_fault(sys.executable) == ""
    assert "No module named 'absent'" in trial.import_fault(sys.executable, "absent")


def test_nothing_is_installed_for_a_python_that_cannot_start(profile, monkeypatch):
    folder, here = profile
    monkeypatch.setattr(trial, "_formula_fault", lambda _: "it is empty")
    with pytest.raises(InputError, match=r"not installed.*cannot start .*it is empty"):
        install.install(folder, here)
    assert not folder.exists()
