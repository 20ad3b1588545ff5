import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from xlcreep import udfs  # noqa: F401
from xlcreep.compiled.entries import SWITCH, compile_all
from xlcreep.model.memory import forget
from xlcreep.words.phrases import Unwritten

settings.register_profile("quick", max_examples=30, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")
collect_ignore = ["helpers/calc_hands.py", *([] if os.name == "nt" else ["addin/windows"])]


def refuse_an_f_string(words, spec):
    raise TypeError(f"{words!r} would be written in SI too early; put it in say(), or use !s")


Unwritten.__format__ = refuse_an_f_string


def pytest_configure(config):
    """Compile once, and not in every worker and every command that a test starts."""
    compile_all()


def pytest_collection_modifyitems(items):
    """Under Wine, the tests that need LibreOffice or Pyodide are left to the run on Linux."""
    if os.environ.get("XLCREEP_UNDER_WINE"):
        items[:] = [
            item
            for item in items
            if not {"soffice", "pyodide"} & set(getattr(item, "fixturenames", ()))
        ]


@pytest.fixture(params=["compiled", "plain"])
def both_ways(request, monkeypatch):
    """The test runs compiled, and again on plain numpy."""
    monkeypatch.setenv(SWITCH, str(int(request.param == "compiled")))
    forget()
    yield
    forget()


@pytest.fixture(scope="session")
def soffice():
    """LibreOffice. CI must have it; elsewhere its tests are skipped."""
    found = shutil.which("soffice")
    if not found and os.environ.get("XLCREEP_REQUIRE_LIBREOFFICE"):
        pytest.fail("LibreOffice is not installed")
    return found or pytest.skip("LibreOffice is not installed")


@pytest.fixture(scope="session")
def uno(soffice):
    """LibreOffice on Linux with its Python bridge, Debian's python3-uno."""
    found = Path("/usr/lib/python3/dist-packages/uno.py").exists()
    if not found and not os.environ.get("XLCREEP_REQUIRE_LIBREOFFICE"):
        pytest.skip("python3-uno is not installed")


@pytest.fixture(scope="session")
def pyodide():
    """The folder that tools/pyodide has filled. CI has one; elsewhere its test is skipped."""
    return os.environ.get("XLCREEP_PYODIDE") or pytest.skip("XLCREEP_PYODIDE is not set")


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_sessionfinish(session):
    """Once the results are printed, leave the exit status where .ci/run asks for it."""
    yield
    if path := os.environ.get("XLCREEP_STATUS_FILE"):
        sys.stdout.flush()
        Path(path).write_bytes(b"%d" % session.exitstatus)
