"""The formulas through xlwings' real converters and wrapper generator."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pyvbaanalysis import analyze_module
from support import marine, pairs

from xlcreep import udfs
from xlcreep.addin.answering import REFUSED
from xlcreep.examples.known import KNOWN, TABLES
from xlcreep.udfs.declare import FORMULAS

MISSING, NOT_AVAILABLE, SPILL = -2147352572, -2146826246, -2146826243
STANDARD, ADDIN = "xlcreep.udfs", "xlcreep.addin.server"
DATED = [["start", "load"], [{"date": "2025-01-01"}, 20]]
CALLS = {
    "column": ["SETTLE_B", [[36500.0], [None], [0.0]], marine(), 20.0, MISSING],
    "row": ["SETTLE_B", [[36500.0, ""]], marine(), 20.0, None],
    "one option": ["SETTLE_B", 64.0, marine(), 20.0, pairs(beta=1)],
    "dates": ["SETTLE_B", {"date": "2025-03-06"}, marine(), DATED, MISSING],
    "#N/A time": ["SETTLE_B", [[1.0], [NOT_AVAILABLE]], marine(), 20.0, MISSING],
    "#N/A option": ["TEOP", 1.0, 4.0, NOT_AVAILABLE],
    "#N/A in a table": ["SETTLE_B", 1.0, marine(Ck=NOT_AVAILABLE), 20.0, MISSING],
    "#SPILL!": ["SETTLE_B", 1.0, marine(), SPILL, MISSING],
    "text": ["TEOP", "fast", 4.0, MISSING],
}
EACH = {known.name: known for known in reversed(KNOWN)}.values()  # the first call of each


def arguments(known):
    typed = known.call.removeprefix(known.name)[1:-1].split(",")
    values = [TABLES[x] if x in TABLES else json.loads(x) for x in typed]
    return [known.name, *values, *[MISSING] * (len(FORMULAS[known.name].arguments) - len(values))]


@pytest.fixture(scope="module")
def ran():
    calls = CALLS | {known.name: arguments(known) for known in EACH}
    sent = {(STANDARD, key): [STANDARD, name, rest] for key, (name, *rest) in calls.items()}
    sent |= {(ADDIN, key): [ADDIN, "evaluate", call] for key, call in calls.items()}
    sent["command"] = [ADDIN, "command", ["new", "single", "no such folder/x.xlsx"]]
    script = Path(__file__).with_name("xlwings_on_windows.py")
    done = subprocess.run(
        [sys.executable, script],
        input=json.dumps(list(sent.values())),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    output = json.loads(done.stdout)
    return output | dict(zip(sent, output["results"], strict=True))


@pytest.mark.parametrize("route", [STANDARD, ADDIN])
def test_every_formula_gives_its_known_value(ran, route):
    assert sorted({known.name for known in KNOWN}) == sorted(udfs.__all__) == sorted(FORMULAS)
    for known in EACH:
        found = ran[route, known.name]
        if known.row == 1 and not isinstance(found[0], list):  # xlwings sends one row flat
            found = [found]
        found = found[known.row - 1][known.column - 1] if known.row else found
        assert found == pytest.approx(known.value, abs=known.tolerance), known.call


@pytest.mark.parametrize("route", [STANDARD, ADDIN])
def test_shapes_blanks_and_dates(ran, route):
    """The numbers are the lecture's, for days 36500 and 64."""
    final = pytest.approx(0.9162, abs=2e-4)
    assert ran[route, "column"] == [[final], [""], [0]]
    assert ran[route, "row"] == [final, ""]
    assert ran[route, "one option"] == pytest.approx(0.0829, abs=2e-4)
    assert ran[route, "dates"] == pytest.approx(0.1240, abs=2e-4)


@pytest.mark.parametrize("key", ["#N/A time", "#N/A option", "#N/A in a table", "#SPILL!", "text"])
def test_an_error_cell_or_text_is_never_a_blank(ran, key):
    words = key.split()[0].replace("text", "'fast'")
    assert ran[STANDARD, key]["raised"] == "InputError" and words in ran[STANDARD, key]["message"]
    assert ran[ADDIN, key] == REFUSED + ran[STANDARD, key]["message"]


def test_a_ribbon_command_is_refused_in_words(ran):
    assert ran["command"] == f"{REFUSED}the folder no such folder does not exist"


def test_import_functions_gets_sound_vba(ran):
    assert "Function SETTLE_B(t, layers, loads, Optional options)" in ran["vba"]
    assert sorted(re.findall(r"^Function (\w+)", ran["vba"], re.MULTILINE)) == sorted(udfs.__all__)
    source = '#Const App = "Microsoft Excel"\n' + ran["vba"] + "Function XLPy()\nEnd Function\n"
    assert [p.message for p in analyze_module(source) if p.severity.value == "error"] == []


def test_names_and_help_fit_excel(ran):
    for name, (category, *helps) in ran["helps"].items():
        names = [argument.name.lower() for argument in FORMULAS[name].arguments]
        assert category.startswith("xlcreep") and len(helps) == len(names) + 1
        assert all(5 < len(text) <= 255 and text.isascii() for text in helps), name
        assert len({*names, name.lower()}) == len(names) + 1 and len(",".join(names)) < 254
        assert not re.fullmatch(r"[A-Z]{1,3}\d+", name)
