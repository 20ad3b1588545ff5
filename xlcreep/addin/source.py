"""The add-in's VBA and ribbon: fixed modules filled in, and wrappers from the declarations."""

import json
import textwrap
from array import array
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from importlib.resources import files
from importlib.resources.abc import Traversable
from itertools import groupby
from string import Template

from xlcreep import udfs  # noqa: F401 (declares the formulas)
from xlcreep.addin.answering import REFUSED
from xlcreep.examples.self_check import SELF_CHECK
from xlcreep.templates import TEMPLATES
from xlcreep.udfs.declare import FORMULAS, Formula, category_of
from xlcreep.xlsx.marks import FORMAT_NAME

FILE_NAME = "xlcreep.xlam"
FLAGS = ("-E", "-P", "-B")
STAMP_PREFIX = "' Built for: "
_WHY = "The message behind the error in a cell that holds an xlcreep formula."


@dataclass(frozen=True)
class Stamp:
    """What an add-in was built for."""

    python: str
    dll_folder: str
    xlwings: str
    xlcreep: str


def literal(text: str) -> str:
    """A VBA string expression in plain ASCII, whatever the code page."""
    pieces = []
    for plain, run in groupby(text, lambda character: " " <= character <= "~"):
        part = "".join(run)
        if plain:
            pieces.append('"' + part.replace('"', '""') + '"')
        else:
            pieces += [f"ChrW({unit})" for unit in array("H", part.encode("utf-16-le"))]
    rows = (" & ".join(pieces[i : i + 12]) for i in range(0, len(pieces), 12))
    return " & _\n        ".join(rows) or '""'


def start_command(python: str) -> str:
    """Python is started by its full path, with no shell, as xlwings' COM server."""
    serve = "from xlcreep.addin.start import serve; serve('$(CLSID)')"
    return f'"{python}" {" ".join(FLAGS)} -c "{serve}"'


def _wrapper(formula: Formula) -> str:
    declared = ", ".join(f"Optional {a.name}" if a.optional else a.name for a in formula.arguments)
    arguments = (f"Copied({a.name})" if a.optional else a.name for a in formula.arguments)
    passed = ", ".join([f'"{formula.name}"', *arguments])
    return (
        f"Public Function {formula.name}({declared}) As Variant\n    HoldKeys\n"
        f"    {formula.name} = RunFormula(Array({passed}))\nEnd Function\n"
    )


def _description(name: str, summary: str, helps: list[str]) -> str:
    listed = ", _\n        ".join(map(literal, helps))
    return (
        f"Private Sub Describe_{name}()\n"
        f'    Application.MacroOptions Macro:="\'" & ThisWorkbook.Name & "\'!{name}", _\n'
        f"        Description:={literal(summary)}, _\n"
        f'        Category:="{category_of(name)}", ArgumentDescriptions:=Array( _\n'
        f"        {listed})\n"
        "End Sub\n"
    )


def formulas_module() -> str:
    why = (
        "Public Function XLCREEP_WHY(ByVal target As Range) As String\n"
        "    HoldKeys\n    XLCREEP_WHY = MessageFor(target)\nEnd Function\n"
    )
    return "\n".join(["Option Explicit\n", why, *map(_wrapper, FORMULAS.values())])


def _wizard_module() -> str:
    helps = {f.name: (f.summary, [a.help for a in f.arguments]) for f in FORMULAS.values()}
    helps["XLCREEP_WHY"] = _WHY, ["The cell that shows the error."]
    calls = "".join(f"    Describe_{name}\n" for name in helps)
    names = " & _\n        ".join(f'"{line} "' for line in textwrap.wrap(" ".join(helps), 85))
    return "\n".join(
        [
            "Option Explicit\nOption Private Module\n",
            f"Public Function FormulaNames() As String\n    FormulaNames = Trim$({names})\nEnd "
            "Function\n",
            f"Public Sub DescribeFormulas()\n{calls}End Sub\n",
            *(_description(name, *help) for name, help in helps.items()),
        ]
    )


def filled_in(file: Traversable, values: Mapping[str, str]) -> str:
    return Template(file.read_text("ascii")).substitute(values)


def modules(stamp: Stamp, parameters: str) -> dict[str, str]:
    """Each module's source. `parameters` is the DLL entry point's, as xlwings declares it."""
    values = {
        "stamp": json.dumps(asdict(stamp), indent=0).replace("\n", f"\n{STAMP_PREFIX}"),
        "version": stamp.xlwings,
        "parameters": parameters,
        "dll_folder": literal(stamp.dll_folder),
        "command": literal(start_command(stamp.python)),
        "refused": REFUSED,
        "file_name": FILE_NAME,
        "format_name": FORMAT_NAME,
    }
    fixed = {
        file.name.partition(".")[0]: filled_in(file, values)
        for file in sorted(files(__package__).joinpath("vba").iterdir(), key=lambda file: file.name)
    }
    return fixed | {"Formulas": formulas_module(), "Wizard": _wizard_module()}


def ribbon() -> str:
    def button(action: str, label: str, picture: str) -> str:
        return (
            f'<button id="xlcreep{action}" label="{label}" size="large" imageMso="{picture}" '
            f'onAction="Buttons.On{action}"/>'
        )

    kinds = "".join(
        f'<button id="xlcreep_{kind}" label="{kind.replace("_", "-")}" tag="{kind}" '
        'onAction="Buttons.OnNew"/>'
        for kind in (*TEMPLATES, SELF_CHECK)
    )
    return (
        '<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui"><ribbon><tabs>'
        '<tab id="xlcreepTab" label="xlcreep"><group id="xlcreepGroup" label="Settlement">'
        '<menu id="xlcreepNew" label="New from template" size="large" imageMso="FileNew">'
        f"{kinds}</menu>"
        + button("Report", "Write report", "FileSaveAs")
        + button("Relink", "Relink", "Refresh")
        + button("Why", "Why this error?", "ErrorChecking")
        + button("Help", "Help", "Help")
        + "</group></tab></tabs></ribbon></customUI>"
    )
