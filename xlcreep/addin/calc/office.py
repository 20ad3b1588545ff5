"""Finding LibreOffice and its profile, and running it without a window."""

import io
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl

from xlcreep.model.errors import InputError

PACKAGES = "on Debian: sudo apt install libreoffice-calc python3-uno"
_LONGEST_RUN = 180  # seconds: a first start on a slow machine takes about ten
_SETTINGS = Path("user", "registrymodifications.xcu")


def program() -> str:
    if found := shutil.which("soffice") or shutil.which("libreoffice"):
        return found
    raise InputError(f"LibreOffice's soffice is not on the PATH; install it ({PACKAGES})")


def profile_folder(named: Path | None = None) -> Path:
    """The folder that holds `user`. LibreOffice's help calls `user` itself the profile."""
    if named is not None:
        folder = named.expanduser().resolve()
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{named} is a file", expected="the folder of a LibreOffice profile")
        return folder.parent if (folder / _SETTINGS.name).exists() else folder
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "LibreOffice", "4")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "LibreOffice" / "4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice", "4")


def run(profile: Path, *words: str | Path) -> None:
    command = [program(), f"-env:UserInstallation={profile.as_uri()}", "--headless", *words]
    try:
        subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_LONGEST_RUN)
    except subprocess.TimeoutExpired:
        raise InputError(f"LibreOffice did not answer in {_LONGEST_RUN} s") from None


def set_up(profile: Path) -> None:
    """Give a new profile its first start, which would otherwise write over the list of macros."""
    settings = profile / _SETTINGS
    if settings.exists() and b"ooSetupInstCompleted" in settings.read_bytes():
        return
    macros = {x: x.read_bytes() for x in (profile / "user" / "basic").rglob("*") if x.is_file()}
    profile.mkdir(parents=True, exist_ok=True)
    run(profile, "--terminate_after_init")
    for path, content in macros.items():
        path.write_bytes(content)


def shown_for(formula: str, profile: Path) -> str:
    """What Calc shows for a formula. It runs on a copy of the profile, which may be in use."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in ("basic", "xlcreep"):
            shutil.copytree(profile / "user" / part, folder / "user" / part)
        shutil.copy(profile / _SETTINGS, folder / _SETTINGS)
        book, content = openpyxl.Workbook(), io.BytesIO()
        book.worksheets[0]["A1"] = formula
        book.save(content)
        (folder / "trial.xlsx").write_bytes(content.getvalue())
        run(folder, "--convert-to", "csv", "--outdir", folder, folder / "trial.xlsx")
        result = folder / "trial.csv"
        return result.read_text(errors="replace").strip() if result.exists() else ""
