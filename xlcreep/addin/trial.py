"""Start the server as Excel will, and say what stops it."""

import os
import subprocess
from pathlib import Path

from xlcreep.addin.build import dll_names, in_code_page
from xlcreep.addin.dll import Link
from xlcreep.addin.source import FLAGS, Stamp
from xlcreep.model.errors import InputError

_SERVER = "xlcreep.addin.server" + (", xlwings.com_server" if os.name == "nt" else "")


def import_fault(python: str, modules: str = _SERVER) -> str:
    """Why the interpreter cannot import what the add-in needs; the DLL hides such an error."""
    command = [python, *FLAGS, "-c", f"import {modules}"]
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    except OSError as error:
        return str(error.strerror)
    if not done.returncode:
        return ""
    return done.stderr.strip().rpartition("\n")[2] or f"it exits with status {done.returncode}"


def _formula_fault(stamp: Stamp) -> str:
    if os.name != "nt":
        return import_fault(stamp.python)
    try:
        with Link(stamp) as link:
            answer = link.call("evaluate", "TIME_FACTOR", 8, 2, 4)
    except InputError as error:
        return import_fault(stamp.python) or str(error)
    return "" if answer == 1 else f"a trial formula gives {answer}"


def start_faults(stamp: Stamp) -> list[str]:
    """What keeps a formula from answering, each with its cure. Only Windows can try the DLL."""
    if not in_code_page(stamp.python):
        return [
            f"The path {stamp.python} has letters outside this system's code page, so xlwings "
            "cannot start it. Make the environment in a folder with a plain name."
        ]
    missing = [x for x in dll_names(stamp.xlwings) if not Path(stamp.dll_folder, x).exists()]
    if missing:
        return [
            f"{' and '.join(missing)}: missing from {stamp.dll_folder}. Run: python -m pip install "
            f"--force-reinstall --no-deps xlwings=={stamp.xlwings}"
        ]
    if fault := _formula_fault(stamp):
        return [
            f"{stamp.python} cannot start for the add-in ({fault}). Install xlcreep in a new "
            "environment, and run xlcreep addin install from there."
        ]
    return []
