"""Calc's setting "Recalculation on File Load", which must be Always for .xlsx files.

Otherwise Calc 7.4 keeps the saved result of a cell that reads an array formula, even after an
edit, and a sheet shows "passed" beside a verdict that fails. Its own array formulas do the same.
"""

import re
from pathlib import Path

from xlcreep.addin.calc.office import SETTINGS
from xlcreep.model.errors import InputError
from xlcreep.xlsx.safe_writing import write_whole

ALWAYS = "0"
WHERE = "Tools > Options > LibreOffice Calc > Formula > Recalculation on File Load"
_PATH, _NAME = "/org.openoffice.Office.Calc/Formula/Load", "OOXMLRecalcMode"
_ITEM = re.compile(
    rf'<item oor:path="{_PATH}">\s*<prop oor:name="{_NAME}"[^>]*>\s*'
    r"<value>(\d)</value>\s*</prop>\s*</item>\n?"
)
_END = "</oor:items>"


def _settings(profile: Path) -> str:
    path = profile / SETTINGS
    return path.read_bytes().decode(errors="surrogateescape") if path.exists() else ""


def mode_on_load(profile: Path) -> str:
    """Calc's number for it, or an empty string if it was never set."""
    return next(reversed(_ITEM.findall(_settings(profile))), "")


def set_mode_on_load(profile: Path, mode: str) -> None:
    others = _ITEM.sub("", _settings(profile))
    if _END not in others:
        raise InputError(f"{profile / SETTINGS} is missing or damaged, and is left as it is")
    item = (
        f'<item oor:path="{_PATH}"><prop oor:name="{_NAME}" oor:op="fuse">'
        f"<value>{mode}</value></prop></item>\n"
    )
    settings = others.replace(_END, item + _END) if mode else others
    write_whole(profile / SETTINGS, settings.encode(errors="surrogateescape"))
