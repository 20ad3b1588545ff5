"""The main.py that a workbook carries: the packed core, and a wrapper for each formula."""

import base64
import json
import zlib
from pathlib import Path

from xlcreep import udfs
from xlcreep._version import __version__
from xlcreep.udfs.declare import FORMULAS, Formula

MARK = "# Written by xlcreep"
# Lite reads its own packages from the same list.
REQUIREMENTS = "xlwings\npython-dotenv\npyodide-http\nblack\nnumpy\nscipy\n"
PYODIDE = "0.27.7"
_CORE = ("model", "consolidation", "methods", "cells", "inputs", "udfs")
_LINE = 4000
_HEAD = '''{mark} {version}. This file holds its formulas, and the packed core that they call.
import base64
import json
import sys
import tempfile
import zlib
from pathlib import Path

from xlwings import arg, func

XLCREEP_VERSION = "{version}"


def _load(packed):
    folder = tempfile.mkdtemp()
    for name, source in json.loads(zlib.decompress(base64.b64decode(packed))).items():
        path = Path(folder, "xlcreep", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(source, "utf-8")
    sys.path.insert(0, folder)
    # The formulas are declared here, so the core must not see xlwings and declare them too.
    hidden = sys.modules.pop("xlwings")
    try:
        from xlcreep import udfs
    finally:
        sys.modules["xlwings"] = hidden
    return udfs


def _shown(result):
    """Excel would show a blank as zero."""
    if isinstance(result, list):
        return [_shown(cell) for cell in result]
    return "" if result is None else result
'''


def core() -> dict[str, str]:
    """The source of everything from the formulas down, by file."""
    root = Path(udfs.__file__).parents[1]
    paths = [root / "__init__.py", root / "_version.py"]
    paths += [path for part in _CORE for path in (root / part).rglob("*.py")]
    return dict(sorted((x.relative_to(root).as_posix(), x.read_text("utf-8")) for x in paths))


def _wrapper(formula: Formula) -> str:
    """`ndim` keeps rows apart from columns, and `err_to_str` errors apart from blanks."""
    names = [argument.name for argument in formula.arguments]
    listed = ", ".join(f"{x.name}=None" if x.optional else x.name for x in formula.arguments)
    lines = ["@func"]
    lines += [
        f"@arg({x.name!r}, ndim=2, err_to_str=True, doc={x.help!r})" for x in formula.arguments
    ]
    lines += [f"def {formula.name}({listed}):", f"    {formula.summary!r}"]
    return "\n".join([*lines, f"    return _shown(_udfs.{formula.name}({', '.join(names)}))\n"])


def main_py() -> str:
    packed = base64.b64encode(zlib.compress(json.dumps(core()).encode(), 9)).decode()
    lines = "".join(f'    "{packed[i : i + _LINE]}"\n' for i in range(0, len(packed), _LINE))
    wrappers = (_wrapper(FORMULAS[name]) for name in udfs.__all__)
    head = _HEAD.format(mark=MARK, version=__version__)
    return "\n\n".join([head, *wrappers, f"_udfs = _load(\n{lines})\n"])
