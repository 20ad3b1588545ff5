"""Finding LibreOffice and its profile, and running it without a window."""

import io
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

import openpyxl

from xlcreep.model.errors import InputError

PACKAGES = "on Debian: sudo apt install libreoffice-calc python3-uno"
_LONGEST_RUN = 180  # seconds: a first start on a slow machine takes about ten
_PROFILE_FLAG = "-env:UserInstallation="
SETTINGS = Path("user", "registrymodifications.xcu")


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
        return folder.parent if (folder / SETTINGS.name).exists() else folder
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "LibreOffice", "4")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "LibreOffice" / "4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice", "4")


def environment() -> dict[str, str]:
    """Debian's LibreOffice loads the first Python on the PATH, and only the system's has `uno`."""
    if sys.platform != "linux":
        return dict(os.environ)
    return os.environ | {"PATH": f"/usr/bin:{os.environ.get('PATH', os.defpath)}"}


def run(profile: Path, *words: str | Path) -> None:
    command = [program(), _PROFILE_FLAG + profile.as_uri(), "--headless", *words]
    try:
        subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_LONGEST_RUN,
            env=environment(),
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"LibreOffice did not answer in {_LONGEST_RUN} s") from None


def set_up(profile: Path) -> None:
    """Give a new profile its first start, which would otherwise write over the list of macros."""
    settings = profile / SETTINGS
    if settings.exists() and b"ooSetupInstCompleted" in settings.read_bytes():
        return
    macros = {x: x.read_bytes() for x in (profile / "user" / "basic").rglob("*") if x.is_file()}
    profile.mkdir(parents=True, exist_ok=True)
    run(profile, "--terminate_after_init")
    for path, content in macros.items():
        path.write_bytes(content)


def _profiles_in_use() -> Iterator[Path]:
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):  # it has ended meanwhile
            name, *words = os.fsdecode((process / "cmdline").read_bytes()).split("\0")
            if name.endswith("soffice.bin") and process.stat().st_uid == os.getuid():
                named = (x.partition("file://")[2] for x in words if x.startswith(_PROFILE_FLAG))
                yield next((Path(unquote(x)).resolve() for x in named), profile_folder())


def check_is_closed(profile: Path) -> None:
    """A running LibreOffice writes its own settings and list of macros over ours."""
    lock = profile / ".lock"
    # A crash leaves the lock behind. Only Linux is asked whether its owner still runs.
    if lock.exists() and (sys.platform != "linux" or profile in _profiles_in_use()):
        raise InputError(f"LibreOffice is open; close it and try again (if not, delete {lock})")


def shown_for(formula: str, profile: Path) -> str:
    """What Calc shows for a formula. It runs on a copy of the profile, which may be in use."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in ("basic", "xlcreep"):
            shutil.copytree(profile / "user" / part, folder / "user" / part)
        shutil.copy(profile / SETTINGS, folder / SETTINGS)
        book, content = openpyxl.Workbook(), io.BytesIO()
        book.worksheets[0]["A1"] = formula
        book.save(content)
        (folder / "trial.xlsx").write_bytes(content.getvalue())
        run(folder, "--convert-to", "csv", "--outdir", folder, folder / "trial.xlsx")
        result = folder / "trial.csv"
        return result.read_text(errors="replace").strip() if result.exists() else ""
