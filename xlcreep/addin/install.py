"""Place the add-in in the user's XLSTART folder, which Excel trusts and loads at every start."""

import json
import os
import sys
from pathlib import Path

from pyopenvba import ExcelFile

from xlcreep.addin.build import build_addin, this_python
from xlcreep.addin.source import FILE_NAME, STAMP_PREFIX, Stamp
from xlcreep.addin.trial import start_faults
from xlcreep.model.errors import InputError
from xlcreep.xlsx.safe_writing import write_whole


def startup_folder() -> Path:
    if not sys.platform.startswith("win"):
        raise InputError(
            "the add-in runs only in Excel for Windows. Here, add --calc for LibreOffice Calc. Or "
            "use xlcreep report, which needs no spreadsheet, or xlcreep portable for a workbook "
            "that needs no add-in"
        )
    profile = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
    return Path(profile) / "Microsoft" / "Excel" / "XLSTART"


def read_stamp(path: Path) -> Stamp:
    """What an add-in of ours was built for."""
    try:
        with ExcelFile(path) as addin:
            lines = addin.get_module("Link").splitlines()
        stamped = (
            line.removeprefix(STAMP_PREFIX) for line in lines if line.startswith(STAMP_PREFIX)
        )
        return Stamp(**json.loads("".join(stamped)))
    except PermissionError:
        raise InputError(f"{path} cannot be read; close Excel and try again") from None
    except Exception:  # the reader has errors of its own for each kind of damage
        raise InputError(
            f"{path} is damaged or was not built by xlcreep; move it away, then run xlcreep addin "
            "install"
        ) from None


def install(folder: Path, stamp: Stamp | None = None) -> str:
    path = folder / FILE_NAME
    if path.exists():
        read_stamp(path)
    stamp = stamp or this_python()
    content = build_addin(stamp)
    if faults := start_faults(stamp):
        raise InputError(f"the add-in is not installed. {' '.join(faults)}")
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(path, content)
    return f"Installed {path}. Restart Excel, then open New from template > self-check."


def remove(folder: Path) -> str:
    path = folder / FILE_NAME
    if not path.exists():
        return f"The add-in is not installed in {folder}."
    read_stamp(path)
    try:
        path.unlink()
    except PermissionError:
        raise InputError(f"{path} is in use; close Excel and try again") from None
    return f"Removed {path}."
