"""Build xlcreep.xlam from the add-in that ships with xlwings, on any system."""

import ctypes
import locale
import re
import site
import sys
import tempfile
from pathlib import Path

import xlwings
from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB

from xlcreep._version import __version__
from xlcreep.addin.source import FILE_NAME, Stamp, modules, ribbon
from xlcreep.model.errors import InputError
from xlcreep.xlsx.archive import pack, unpack

_BASE = Path(xlwings.__file__).with_name("quickstart_addin_ribbon.xlam")
_ENTRY_POINT = re.compile(
    r'Function XLPyDLLActivateAuto Lib "xlwings64-([\w.]+)\.dll" (\(.*\) As Long)'
)
_PROJECT = "xl/vbaProject.bin"
# The two names are of equal length, so no size in the project's records changes.
_OLD_NAME, _NEW_NAME = b"MyAddin", b"xlcreep"


def dll_names(version: str) -> list[str]:
    return [f"xlwings{bits}-{version}.dll" for bits in (32, 64)]


def in_code_page(path: str) -> bool:
    """Whether xlwings' DLL, which knows only the system's code page, can be given this path."""
    return path.encode(locale.getencoding(), "replace").decode(locale.getencoding()) == path


def startable(python: Path) -> str:
    """The path, or its short form if Windows has one and only that is in the code page."""
    if sys.platform == "win32" and not in_code_page(str(python)):
        short = ctypes.create_unicode_buffer(1024)
        ctypes.windll.kernel32.GetShortPathNameW(str(python.parent), short, len(short))
        if short.value and in_code_page(short.value):
            return str(Path(short.value, python.name))
    return str(python)


def this_python() -> Stamp:
    """The running interpreter, without its console where Windows allows, and xlwings' DLLs."""
    python = Path(sys.executable)
    quiet = python.with_name("pythonw.exe")
    folders = [Path(sys.prefix), python.parent, python.parent.parent, Path(site.getuserbase())]
    dll = dll_names(xlwings.__version__)[-1]
    folder = next((each for each in folders if (each / dll).exists()), folders[0])
    started = startable(quiet if quiet.exists() else python)
    return Stamp(started, str(folder), xlwings.__version__, __version__)


def build_addin(stamp: Stamp | None = None) -> bytes:
    stamp = stamp or this_python()
    if "$(" in stamp.python or '"' in stamp.python:
        raise InputError(
            f"xlwings cannot start {stamp.python}; install Python under a plainer path"
        )
    with tempfile.TemporaryDirectory() as folder, ExcelFile(_BASE) as base:
        declared = _ENTRY_POINT.search(base.vba_modules().get("xlwings", ""))
        if declared is None or declared[1] != xlwings.__version__:
            raise InputError(
                f"xlwings {xlwings.__version__} is not built as this xlcreep expects; upgrade "
                "xlcreep, or install xlwings 0.37.8"
            )
        project = base.vba_project()
        # xlwings' own module goes: it lets a workbook's sheet or folder choose the interpreter.
        for name in ("xlwings", "Dictionary", "RibbonMyAddin"):
            project.delete_module(name)
        base.remove_reference("MSForms")
        for name, source in modules(stamp, declared[2]).items():
            if name == "ThisWorkbook":
                base.set_module(name, source.replace("\n", "\r\n"))
            else:
                project.add_module(name, source.replace("\n", "\r\n"))
        project.dir_raw = project.dir_raw.replace(_OLD_NAME, _NEW_NAME, 1)
        base.save(Path(folder) / FILE_NAME)
        parts = unpack((Path(folder) / FILE_NAME).read_bytes())
    return pack(_rebranded(parts))


def _rebranded(parts: dict[str, bytes]) -> dict[str, bytes]:
    storage = CFB.from_bytes(parts[_PROJECT])
    storage.write_stream("PROJECT", storage.get_stream("PROJECT").replace(_OLD_NAME, _NEW_NAME))
    workbook = parts["xl/workbook.xml"].replace(b"_myaddin.conf", _NEW_NAME)
    return parts | {
        _PROJECT: storage.to_bytes(),
        "customUI/customUI.xml": ribbon().encode(),
        # MS-OI29500 pairs the ribbon's 2006 namespace with this type of relationship.
        "_rels/.rels": parts["_rels/.rels"].replace(
            b"/2007/relationships/ui/", b"/2006/relationships/ui/"
        ),
        "xl/workbook.xml": re.sub(rb"<mc:AlternateContent.*?</mc:AlternateContent>", b"", workbook),
        "xl/worksheets/sheet1.xml": re.sub(
            rb"<sheetData>.*</sheetData>", b"<sheetData/>", parts["xl/worksheets/sheet1.xml"]
        ),
        "docProps/core.xml": re.sub(
            rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*", rb"\1xlcreep", parts["docProps/core.xml"]
        ),
    }
