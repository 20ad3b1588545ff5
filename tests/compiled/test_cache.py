"""When the compiler runs, who is told, and that its cache cannot give an old answer."""

import os
import subprocess
import sys

import pytest
from support import ROOT

from xlcreep.compiled.entries import COMPILING, SWITCH

pytest.importorskip("numba")
pytestmark = pytest.mark.slow
FILES = {
    "constant.py": "RATE = 2.0\n",
    "law.py": """
from constant import RATE
from xlcreep.compiled.marks import compiled

@compiled
def law(x):
    return RATE * x + 1
""",
    "job.py": """
from law import law
from xlcreep.compiled import entries

entries._ENTRIES.clear()  # the solver itself takes too long

@entries.Entry
def job(x: float) -> float:
    return law(x)
""",
}
NO_NUMBA = "import sys; sys.modules['numba'] = None"


@pytest.fixture
def run(tmp_path):
    for name, source in FILES.items():
        (tmp_path / name).write_text(source)

    def in_a_new_python(before="", then="print(job(10.0), job.is_compiled)"):
        """What it printed, and whether it said that it was compiling."""
        script = f"import sys; sys.path[:0] = {[str(tmp_path), str(ROOT)]}\n{before}\n"
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), SWITCH: "1"}
        command = [sys.executable, "-B", "-c", f"{script}from job import *\n{then}"]
        done = subprocess.run(command, capture_output=True, text=True, env=env)
        assert done.stderr.strip() in ("", COMPILING)
        return done.stdout.strip(), bool(done.stderr)

    return in_a_new_python


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_an_edit_in_any_file_is_compiled_afresh(run, tmp_path):
    assert run() == ("21.0 True", True)
    assert run() == ("21.0 True", False)
    edit(tmp_path / "law.py", "+ 1", "+ 2")
    assert run() == ("22.0 True", True)
    edit(tmp_path / "constant.py", "2.0", "3.0")
    assert run() == ("32.0 True", True)
    (kept,) = tmp_path.rglob("*.nbc")
    kept.write_bytes(kept.read_bytes()[:100])
    assert run() == ("32.0 True", True)


def test_a_command_waits_for_the_compiler_only_when_that_pays(run):
    patient = "entries.compile_only_after(5); print(job(1.0), job.is_compiled)\n"
    assert run(then=patient) == ("3.0 False", False)
    longer = f"{patient}entries.count_plain_work(5); print(job(1.0), job.is_compiled)"
    assert run(then=longer) == ("3.0 False\n3.0 True", True)
    assert run(then=patient) == ("3.0 True", False)


FULL_DISK = """
import numba.core.caching
def refuse(*_): raise OSError(28, "No space left on device")
numba.core.caching.IndexDataCacheFile.save = refuse
"""
NO_FOLDER = """
import tempfile
def refuse(*_, **__): raise PermissionError(13, "Permission denied")
tempfile.TemporaryFile = refuse
"""


@pytest.mark.parametrize(
    ("before", "why"),
    [(NO_NUMBA, "numba"), (FULL_DISK, "cannot be written"), (NO_FOLDER, "cannot cache")],
    ids=["no numba", "a full disk", "no folder"],
)
def test_it_still_runs_and_the_doctor_says_why(run, before, why):
    then = "print(job(10.0), job.is_compiled)\nfrom xlcreep.addin.doctor import solver_state as s"
    printed, _ = run(before, f"{then}\nprint(s())")
    assert printed.startswith("21.0 False\nThe solver is not compiled") and why in printed
