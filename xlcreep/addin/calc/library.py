"""Our files in a LibreOffice profile: one Basic module among the user's own, and the link."""

import json
import re
import sys
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from xlcreep.addin.answering import REFUSED
from xlcreep.addin.calc.recalculating import ALWAYS, mode_on_load, set_mode_on_load
from xlcreep.addin.source import FLAGS, filled_in, formulas_module
from xlcreep.model.errors import InputError
from xlcreep.xlsx.safe_writing import write_whole

NAME = "xlcreep"  # of the module, and of the link's folder
_MARK = "' Written by xlcreep addin install --calc, which replaces it."
_ENTRY = f' <library:element library:name="{NAME}"/>\n'
_LISTED = re.compile(rf'[ \t]*<library:element\s+library:name="{NAME}"\s*/>\n?')
_END = "</library:library>"
_EMPTY = re.compile(r"(<library:library\b[^>]*)/>")
_OPTIONS = re.compile(r"^Option .*\n", re.MULTILINE)
_PROCEDURE = re.compile(r"^\s*(?:(?:Public|Private) +)?(?:Function|Sub) +(\w+)", re.I | re.M)


def basic_source() -> str:
    """It is all one module, so that none of its calls can reach a user's macro of the same name."""
    calc, shared = files(__package__), files("xlcreep.addin") / "vba"
    values = {"folder": NAME, "refused": REFUSED}
    fixed = (calc / "Link.bas", calc / "Host.bas", shared / "Calls.bas")
    parts = [*(filled_in(file, values) for file in fixed), formulas_module()]
    body = _OPTIONS.sub("", "\n".join(parts))
    return f"Option VBASupport 1\nOption Explicit\n{_MARK}\n\n{body}"


def _module() -> bytes:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<script:module xmlns:script="http://openoffice.org/2000/script" '
        f'script:name="{NAME}" script:language="StarBasic">{escape(basic_source())}</script:module>'
    ).encode()


def _text(path: Path) -> str:
    return path.read_text("utf-8", "replace") if path.exists() else ""


@dataclass(frozen=True)
class Library:
    """The Standard library of a profile, which is the only one that Calc's cells can call."""

    profile: Path

    @property
    def folder(self) -> Path:
        return self.profile / "user" / "basic" / "Standard"

    @property
    def module(self) -> Path:
        return self.folder / f"{NAME}.xba"

    @property
    def index(self) -> Path:
        return self.folder / "script.xlb"

    @property
    def settings(self) -> Path:
        return self.profile / "user" / NAME / "link.json"

    @property
    def link(self) -> Path:
        return self.settings.with_name("link.py")

    def is_installed(self) -> bool:
        return self.module.exists() and bool(_LISTED.search(_text(self.index)))

    def is_current(self) -> bool:
        """Whether this xlcreep would write the same. Calc saves a module in its own layout."""
        saved = _text(self.module).replace("&quot;", '"').replace("&apos;", "'")
        same_link = _text(self.link) == (files(__package__) / "link.py").read_text("utf-8")
        return same_link and escape(basic_source()) in saved

    def _kept(self) -> dict[str, Any]:
        try:
            return dict(json.loads(_text(self.settings)))
        except (ValueError, TypeError):
            return {}

    def python(self) -> str:
        """The interpreter that the link starts, or an empty string if that cannot be read."""
        return next(iter(self._kept().get("command", ())), "")

    def clashes(self) -> list[str]:
        """The user's own macros that have the name of one of ours."""
        ours = {name.upper() for name in _PROCEDURE.findall(basic_source())}
        return [
            f"{path.stem}.{name}"
            for path in sorted(self.folder.glob("*.xba"))
            if path != self.module
            for name in _PROCEDURE.findall(_text(path).replace(">", "\n"))
            if name.upper() in ours
        ]

    def check_is_ours(self) -> None:
        for path in self.folder.glob("*.xba"):
            if path.stem.lower() == NAME and _MARK[2:] not in _text(path):
                raise InputError(
                    f"{path} was not written by xlcreep, and is left as it is; rename that module "
                    "in Tools > Macros > Organize Macros"
                )

    def write(self) -> None:
        index = _LISTED.sub("", _EMPTY.sub(rf"\1>\n{_END}", _text(self.index)))
        if _END not in index:
            raise InputError(f"{self.index} is missing or damaged, and is left as it is")
        command = [sys.executable, *FLAGS, "-m", "xlcreep.addin.calc.worker"]
        users_mode = self._kept().get("users_mode", mode_on_load(self.profile))
        kept = {"command": command, "refused": REFUSED, "users_mode": users_mode}
        set_mode_on_load(self.profile, ALWAYS)
        self.link.parent.mkdir(exist_ok=True)
        write_whole(self.settings, json.dumps(kept).encode())
        write_whole(self.link, (files(__package__) / "link.py").read_bytes())
        write_whole(self.module, _module())
        write_whole(self.index, index.replace(_END, _ENTRY + _END).encode())

    def erase(self) -> None:
        if mode_on_load(self.profile) == ALWAYS:
            set_mode_on_load(self.profile, self._kept().get("users_mode", ALWAYS))
        if _LISTED.search(index := _text(self.index)):
            write_whole(self.index, _LISTED.sub("", index).encode())
        for path in (self.module, self.link, self.settings):
            path.unlink(missing_ok=True)
        if self.link.parent.is_dir() and not any(self.link.parent.iterdir()):
            self.link.parent.rmdir()
