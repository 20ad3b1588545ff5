"""Install, examine and remove the formulas in a LibreOffice profile."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xlcreep.addin.calc import office
from xlcreep.addin.calc.library import Library
from xlcreep.addin.calc.recalculating import ALWAYS, WHERE, mode_on_load
from xlcreep.addin.trial import import_fault
from xlcreep.model.errors import InputError

_REINSTALL = "Close LibreOffice and run: xlcreep addin install --calc"
_TRIAL, _ITS_ANSWER = "=TIME_FACTOR(8,6,4)", "3"


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{error.filename} cannot be used: {error.strerror or error}") from None


def _trial_fault(profile: Path) -> str:
    """Why a formula does not answer in Calc itself, with the cure; or an empty string."""
    shown = office.shown_for(_TRIAL, profile)
    if shown == _ITS_ANSWER:
        return ""
    if not shown:
        return f"LibreOffice cannot open a workbook. It needs Calc ({office.PACKAGES})."
    if fault := import_fault(sys.executable, "xlcreep.addin.calc.worker"):
        return f"{sys.executable} cannot start ({fault}). Install xlcreep in a new environment."
    return (
        f"A trial formula shows {shown}. LibreOffice needs its Python bridge ({office.PACKAGES}), "
        "and macros must not be turned off altogether."
    )


def warnings(profile: Path) -> list[str]:
    found = []
    if clashes := Library(profile).clashes():
        found.append(
            f"Your macros {', '.join(clashes)} have names that xlcreep uses too, so a cell may "
            "call either. Rename yours."
        )
    if sys.platform != "linux":
        found.append("xlcreep has been tried in Calc only on Linux. Run the self-check.")
    elif os.environ.keys() & {"VIRTUAL_ENV", "CONDA_PREFIX"}:
        found.append(
            "Start Calc from the desktop's menu, and not from this terminal. While a Python "
            "environment is active, LibreOffice cannot load its own Python, and no formula answers."
        )
    return found


@_plain_errors()
def install(profile: Path) -> str:
    library = Library(profile)
    library.check_is_ours()
    office.check_is_closed(profile)
    with tempfile.TemporaryDirectory() as trial:
        office.set_up(Path(trial))
        Library(Path(trial)).write()
        if fault := _trial_fault(Path(trial)):
            raise InputError(f"nothing is installed. {fault}")
    office.set_up(profile)
    library.write()
    return (
        f"Installed in {profile}. Now run xlcreep new layered, and open that workbook.\n"
        "Calc is set to recalculate every .xlsx file that it opens. Leave it so, or some cells "
        "will not follow an edit."
    )


@_plain_errors()
def diagnose(profile: Path) -> list[str]:
    """Faults of the formulas in `profile`, against the Python that is running."""
    library = Library(profile)
    library.check_is_ours()
    if not library.is_installed():
        return [f"xlcreep is absent from {profile}. {_REINSTALL}"]
    python = library.python()
    if not python or not library.is_current():
        return [f"The installed files are damaged, or from another xlcreep. {_REINSTALL}"]
    if not Path(python).exists():
        return [f"The interpreter has moved: {python} is gone. {_REINSTALL}"]
    if Path(python).parent != Path(sys.executable).parent:
        return [
            f"Calc uses another interpreter, {python}. Run the doctor from there or, to use this "
            f"one: {_REINSTALL}"
        ]
    if mode_on_load(profile) != ALWAYS:
        return [f"Some cells will not follow an edit unless {WHERE} is Always. {_REINSTALL}"]
    return [fault] if (fault := _trial_fault(profile)) else []


@_plain_errors()
def remove(profile: Path) -> str:
    library = Library(profile)
    library.check_is_ours()
    if not library.module.exists() and not library.link.exists():
        return f"xlcreep is not installed in {profile}."
    office.check_is_closed(profile)
    library.erase()
    return f"Removed xlcreep from {profile}."
