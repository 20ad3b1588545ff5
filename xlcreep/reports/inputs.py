"""A report's record of the design that it was calculated from."""

from collections.abc import Sequence

from xlcreep.inputs.case import Case
from xlcreep.inputs.options import OPTIONS
from xlcreep.model.drains import Drains
from xlcreep.model.loading import Stage
from xlcreep.model.soil import ISOTACHES
from xlcreep.reports.frame import as_read, page
from xlcreep.sheets.book import Book
from xlcreep.sheets.sheet import Sheet
from xlcreep.templates.clay.inputs import OPTION_UNITS, site_entries, site_rows
from xlcreep.udfs import listings
from xlcreep.udfs.cross_checks import drain_rows


def lay_out_inputs(book: Book, case: Case) -> Sheet:
    sheet = _page(book)
    sheet.heading("Layers")
    layers = listings.layer_columns(case.site)
    layers |= {name: [getattr(x, name) for x in case.site.profile.layers] for name in ISOTACHES}
    sheet.listing({head: x for head, x in layers.items() if any(v is not None for v in x)})
    sheet.cells.column_dimensions["B"].width = 18
    _stages(sheet, case.site.stages)
    sheet.heading("Options in force")
    values = listings.option_values(case)
    given = [f.name for f in OPTIONS.fields if values.get(f.name) is not None]
    sheet.pairs([(name, values[name], OPTION_UNITS.get(name, "m")) for name in given], 2)
    _drains(sheet, case.site.drains)
    return sheet


def lay_out_loading(book: Book, stages: Sequence[Stage], drains: Drains | None) -> Sheet:
    """The same where there are no layers."""
    sheet = _page(book)
    _stages(sheet, stages)
    _drains(sheet, drains)
    return sheet


def _page(book: Book) -> Sheet:
    sheet = page(book, "Inputs", "Inputs, as they were read", 14)
    sheet.portrait()
    return sheet


def _stages(sheet: Sheet, stages: Sequence[Stage]) -> None:
    as_read(sheet, "Stages of loading", site_entries("layered")[1], site_rows((), stages)["loads"])


def _drains(sheet: Sheet, drains: Drains | None) -> None:
    if drains:
        sheet.heading("Drain factors")
        sheet.pairs(drain_rows(drains), 2)
