"""A number with no unit is read as SI. In a US workbook that would be a guess, so it is refused."""

from collections.abc import Iterator
from contextlib import suppress

from xlcreep.cells.headers import key, unit_in_label
from xlcreep.cells.named_values import read_options
from xlcreep.cells.numbers import has_unit, looks_numeric
from xlcreep.cells.row import Row
from xlcreep.cells.table import read_table
from xlcreep.cells.units import offered_units
from xlcreep.inputs.ranges import INPUT_RANGES
from xlcreep.inputs.route import CHAINAGES
from xlcreep.model.errors import InputError
from xlcreep.xlsx.saved import SavedWorkbook


def _rows(source: SavedWorkbook) -> Iterator[Row]:
    """Whatever else is wrong with a range is left for its own reader to say."""
    for name, known, templates, is_list in INPUT_RANGES:
        if source.kind not in templates or not source.has(name):
            continue
        with suppress(InputError):
            if is_list:
                yield read_options(source.grid(name), known, "dmy")
            else:
                yield from read_table(source.grid(name), known, "readings", "dmy", forgiving=True)


def _refuse_bare_chainages(source: SavedWorkbook) -> None:
    """A chainage is read as text, since it may be a name, so its row cannot tell."""
    table = read_table(source.grid("chainages"), CHAINAGES, "chainages", forgiving=True)
    heading = table.headings.get("chainage", "")
    if unit_in_label(heading) or key(heading) == "zone":
        return
    for row in table:
        name = row.values.get("chainage", "")
        if looks_numeric(name) and not has_unit(name) and name.strip("0."):
            raise InputError(
                f"{row.locate('chainage')}: chainage is {name}, with no unit",
                expected="the heading chainage (ft), or zone for names",
            )


def refuse_bare_numbers(source: SavedWorkbook) -> None:
    if source.units != "us":
        return
    if source.kind == "route":
        _refuse_bare_chainages(source)
    for row in _rows(source):
        for of in row.bare:
            raise InputError(
                f"{row.locate(of.name)}: {of.name} is {row.values[of.name]:g}, with no unit",
                expected=f"one in brackets in its heading: {offered_units(of.kind)}",
            )
