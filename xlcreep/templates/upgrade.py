"""A saved workbook's inputs as they were typed, to lay out in today's template."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from xlcreep.cells.grid import Cells, Grid
from xlcreep.cells.headers import Vocabulary
from xlcreep.cells.named_values import read_options
from xlcreep.cells.table import has_data, read_table
from xlcreep.inputs.design_criteria import CRITERIA
from xlcreep.inputs.instruments.settings import SETTINGS
from xlcreep.inputs.layers import LAYERS
from xlcreep.inputs.loads import LOADS
from xlcreep.inputs.options import OPTIONS, read_site_options
from xlcreep.model.findings import Finding
from xlcreep.templates import TEMPLATES
from xlcreep.templates.clay.entries import DEFAULTS
from xlcreep.templates.lab import read_site
from xlcreep.templates.spec import Contents
from xlcreep.words.phrases import say
from xlcreep.xlsx.saved import SavedWorkbook

_TABLES = {"layers": LAYERS, "loads": LOADS}
_LISTS = {"question": CRITERIA, "settings": SETTINGS}
_SITES = ("single", "staged", "layered", "monitoring")
_ROUNDING = 1e-9  # of a number that has changed its unit


def _rows(grid: Grid, known: Vocabulary, order: str) -> tuple[list[Cells], list[Finding]]:
    """With a warning for the columns that are not ours."""
    if not has_data(grid):
        return [], []
    table = read_table(grid, known, "readings", order)
    return [row.values for row in table], table.unused


def as_typed(source: SavedWorkbook) -> tuple[Contents, list[Finding]]:
    """Its contents, and what is left behind.

    A template's own reader turns dates into days and levels into heights. They are kept here,
    wherever today's template has every column that was typed.
    """
    contents, notes = TEMPLATES[source.kind].read(source), list[Finding]()
    if source.kind == "lab":
        for test in (x for x in read_site(source).specimens if x.error):
            assert test.error
            raise test.error.at(say("{} cannot be read, and would be lost", test.label))
    if source.kind not in _SITES:
        return contents, notes
    kind = "layered" if source.kind == "monitoring" else source.kind
    loads, options = ({field.name for field in x.offered(kind)} for x in (LOADS, OPTIONS))
    typed: Contents = {"options": read_site_options(source.grid("options")).values}
    order = typed["options"].get("date_order", "")
    for name, known in _TABLES.items():
        typed[name], unused = _rows(source.grid(name), known, order)
        notes += [replace(x, what=x.what + ", and are not copied") for x in unused]
    is_offered = typed["options"].keys() <= options and all(
        x.keys() <= loads for x in typed["loads"]
    )
    if is_offered or source.kind == "monitoring":
        contents |= {"options": typed["options"], "loads": typed["loads"]}
    for name in (x for x in _LISTS if source.has(x)):
        contents[name] = read_options(source.grid(name), _LISTS[name], order).values
    if source.kind == "monitoring":
        contents |= {"pasted": source.grid("readings", onward=True).rows, "readings": []}
        contents["layers"] = contents["layers"] or typed["layers"]  # with no loads they are idle
    return contents, notes


def in_force(source: SavedWorkbook) -> Contents:
    """Its contents with the default of every option, which one template shows and another not."""
    contents = TEMPLATES[source.kind].read(source)
    return contents | {"options": DEFAULTS | contents.get("options", {})}


def differences(old: Cells, new: Cells, place: str = "") -> Iterator[str]:
    """Where two readings of contents differ."""
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for name in old.keys() | new.keys():
            yield from differences(old.get(name), new.get(name), f"{place} {name}".strip())
    elif isinstance(old, list | tuple) and isinstance(new, list | tuple) and len(old) == len(new):
        for number, pair in enumerate(zip(old, new, strict=True), 1):
            yield from differences(*pair, f"{place} {number}")
    elif isinstance(old, int | float) and isinstance(new, int | float):
        if not math.isclose(old, new, rel_tol=_ROUNDING, abs_tol=1e-12) and old == old:
            yield place
    elif old != new:
        yield place
