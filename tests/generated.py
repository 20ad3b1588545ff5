"""The files in the repository that code writes. Run this to write them again."""

from functools import partial
from pathlib import Path

from xlcreep import examples, udfs
from xlcreep.examples import EXAMPLES
from xlcreep.examples.known import KNOWN
from xlcreep.examples.self_check import SELF_CHECK
from xlcreep.lite.workbook import lite_edition
from xlcreep.templates import TEMPLATES, make
from xlcreep.udfs.declare import FORMULAS

ROOT = Path(__file__).parents[1]
WORKBOOKS = {
    **{f"templates/{kind}.xlsx": partial(make.template, kind) for kind in TEMPLATES},
    **{
        f"templates/{kind}_portable.xlsx": partial(make.template, kind, True)
        for kind in ("single", "staged")
    },
    **{
        f"workbooks/{name}.xlsx": partial(examples.example, name)
        for name in (*EXAMPLES, SELF_CHECK)
    },
}
WORKBOOKS |= {
    name.replace(".xlsx", "_lite.xlsx"): lambda name=name: lite_edition(WORKBOOKS[name]())[0]
    for name in ("templates/layered.xlsx", f"workbooks/{SELF_CHECK}.xlsx")
}
_GROUPS = {
    "settlement": "Settlement of a site",
    "section": "Across a section",
    "design": "Design answers",
    "route": "A route",
    "strength": "Strength and immediate settlement",
    "steps": "The steps of a hand calculation",
    "listings": "Whole tables",
    "cross_checks": "Drains and cross-checks",
    "observation": "Plate readings",
    "monitoring": "A pasted table of readings",
    "eps": "EPS replacement",
    "ranges": "Ranges",
    "lab": "Oedometer tests",
    "mesri": "Modified Mesri creep",
}
_INTRODUCTION = """# Formula reference

<!-- Written by tests/generated.py from the formulas' declarations. -->

Units are m, kPa, kN/m³ and days. [Inputs](inputs.md) describes the tables. An argument in brackets
is optional. A range in gives a range out, with blanks left blank; in Excel 2016, enter such a
formula over its whole range with Ctrl+Shift+Enter.

Every example is a row of `workbooks/self_check.xlsx`, whose Tables sheet holds the named ranges,
and the tests check each one. With the add-in, `XLCREEP_WHY(cell)` gives an error's message.
"""


def formula_reference():
    examples = {known.name: known for known in reversed(KNOWN)}
    formulas = sorted(
        (FORMULAS[name] for name in udfs.__all__), key=lambda f: list(FORMULAS).index(f.name)
    )
    lines = [_INTRODUCTION]
    for module, title in _GROUPS.items():
        own = [f for f in formulas if f.function.__module__.endswith(f".{module}")]
        lines += [f"## {title}\n", " · ".join(f"[{f.name}](#{f.name.lower()})" for f in own) + "\n"]
        for formula in own:
            known, summary = examples[formula.name], formula.summary.replace("*", "\\*")
            value = f"`{known.value}`" if isinstance(known.value, str) else f"{known.value:g}"
            within = f" ± {known.tolerance:g}" if known.tolerance > 1e-6 else ""
            lines += [
                f"### {formula.name}\n",
                f"`{formula.usage}`\n",
                f"{summary} {formula.details}".strip() + "\n",
            ]
            lines += [f"- `{a.name}`: " + a.help.replace("*", "\\*") for a in formula.arguments]
            lines.append(f"\n`={known.formula}` gives {value}{within}. {known.source}.\n")
    return "\n".join(lines)


if __name__ == "__main__":
    for name, content in WORKBOOKS.items():
        (ROOT / name).parent.mkdir(exist_ok=True)
        (ROOT / name).write_bytes(content())
    (ROOT / "docs/formulas.md").write_text(formula_reference(), "utf-8", newline="\n")
