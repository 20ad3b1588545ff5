"""The main.py that a workbook carries: the packed core, and a wrapper for each formula."""

import ast
import base64
import json
import re
import zlib
from pathlib import Path

from xlcreep import udfs
from xlcreep._version import __version__
from xlcreep.model.errors import InputError
from xlcreep.udfs.declare import FORMULAS, Formula

MARK = "# Written by xlcreep"
OWN_CODE = "the workbook has xlwings Lite code of its own, which would be lost"
# Lite reads its own packages from the same list.
REQUIREMENTS = "xlwings\npython-dotenv\npyodide-http\nblack\nnumpy\nscipy\n"
PYODIDE = "0.27.7"
_CORE = (
    "compiled",
    "words",
    "model",
    "consolidation",
    "methods",
    "cells",
    "inputs",
    "answers",
    "udfs",
)
_LINE = 4000
# An upgrade knows our statements by this text, so it must go on knowing any that are changed here.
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


def _is_ours(statement: ast.stmt, head: set[str]) -> bool:
    """Whether a statement of main.py is as some release wrote it."""
    text = ast.unparse(statement)
    if isinstance(statement, ast.FunctionDef) and statement.name in FORMULAS:
        names = ", ".join(argument.arg for argument in statement.args.args)
        call = f"return _shown(_udfs.{statement.name}({names}))"
        return [ast.unparse(line) for line in statement.body[1:]] == [call]
    return text in head or bool(
        re.fullmatch(r"(XLCREEP_VERSION = |_udfs = _load\()'[^']*'\)?", text)
    )


def upgraded_main(old: str) -> str:
    """Today's main.py, and after it whatever the user has added to an earlier one."""
    if MARK not in old:
        raise InputError(OWN_CODE)
    try:
        statements = ast.parse(old).body
    except SyntaxError as error:
        raise InputError(f"{OWN_CODE}; mend line {error.lineno} of main.py first") from None
    head = {ast.unparse(x) for x in ast.parse(_HEAD.format(mark=MARK, version="")).body}
    lines = dict(enumerate(re.split(r"\r\n?|\n", old), 1))
    for statement in statements:
        name = getattr(statement, "name", "")
        if _is_ours(statement, head):
            first = min(x.lineno for x in (statement, *getattr(statement, "decorator_list", ())))
            for number in range(first, (statement.end_lineno or first) + 1):
                lines.pop(number, None)
        elif name in (*FORMULAS, "_load", "_shown"):
            raise InputError(
                f"{OWN_CODE}: {name} in main.py is not as xlcreep wrote it; give yours another name"
            )
    own = "\n".join(line for line in lines.values() if not line.startswith(MARK)).strip("\n")
    return f"{main_py()}\n\n{own}\n" if own.strip() else main_py()


def upgraded_requirements(old: str) -> str:
    """The user's lines as they are, and any package of ours that they lack."""
    named = set(re.findall(r"(?m)^\s*([\w.-]+)", old.lower()))
    missing = "".join(f"{name}\n" for name in REQUIREMENTS.split() if name not in named)
    return f"{old.rstrip()}\n{missing}".lstrip() if missing else old
