"""A layered design laid out again on its calibrated soil, with a sheet of what changed."""

from collections.abc import Sequence

from xlcreep.answers.estimates import parameter_heading
from xlcreep.answers.instruments.update import NewSpread, Update
from xlcreep.cells.acceptances import ACCEPT, accepted_in
from xlcreep.cells.grid import Cells
from xlcreep.inputs.spread import layer_numbers
from xlcreep.model.findings import gathered
from xlcreep.sheets import style
from xlcreep.sheets.book import Book
from xlcreep.sheets.pages import working_sheet
from xlcreep.sheets.sheet import Sheet
from xlcreep.templates.clay.inputs import site_rows
from xlcreep.templates.spec import Contents
from xlcreep.words.measures import MOVEMENT
from xlcreep.words.phrases import Words, join, say, written
from xlcreep.words.quantities import shown_in
from xlcreep.words.units import Units


def _numbers(row: NewSpread) -> str:
    return layer_numbers(row.spread.layers)


def failures_in_words(update: Update) -> Words:
    each = (say("{} ({:.3f} to come)", name, MOVEMENT.of(x)) for name, x in update.failed.items())
    return join(each)


def _question(designed: Contents, update: Update, units: Units) -> Contents:
    """A failure stays until the engineer clears it, and a new one has not been accepted."""
    question = designed | {"method": "EVP"}
    if not update.failed:
        return question
    failures = [written(failures_in_words(update), units), designed.get("failed_plates", "")]
    kept = tuple(x for x in accepted_in(designed) if x.name not in ("plate_failed", "instruments"))
    return question | {"failed_plates": "; ".join(filter(None, failures)), ACCEPT: kept}


def updated_contents(designed: Contents, update: Update, units: Units) -> Contents:
    spreads = [
        {"parameter": row.spread.parameter, "cov": row.spread.cov, "layer": _numbers(row) or None}
        for row in update.spreads
    ]
    layers = site_rows(update.layers, ())["layers"]
    question = _question(designed["question"], update, units)
    return designed | {"layers": layers, "spread": spreads, "question": question}


def change_rows(update: Update, units: Units) -> list[list[Cells]]:
    """With their header."""
    rows: list[list[Cells]] = [["layer", "parameter", "was", "now", "times"]]
    for i, parameter, was, now in update.changes:
        layer = join([str(i + 1), update.layers[i].name], ": ")
        label, unit, _ = shown_in(units, parameter_heading(parameter))
        factor = unit.factor
        values = (x if factor == 1 else float(f"{factor * x:.3g}") for x in (was, now))
        rows.append([str(layer), label, *values, round(now / was, 2) if was else None])
    return rows


def _table(sheet: Sheet, rows: Sequence[Sequence[Cells]]) -> None:
    for i, row in enumerate(rows):
        for column, value in enumerate(row, 1):
            look = "label" if isinstance(value, str) else "value"
            sheet.put(column, value, look if i else "header", style.GENERAL)
        sheet.row += 1


def lay_out_changes(book: Book, update: Update, origin: str) -> None:
    sheet = working_sheet(book, "Changes", "What the instruments changed", 8, 30)
    sheet.cells.column_dimensions["B"].width = 16
    sheet.note(
        f"This is {origin}. The soil is the mean of that under {', '.join(update.plates)}. It is "
        "fitted with the coupled solution, so the method on Inputs is EVP. This sheet is a record, "
        "and does not follow what you type."
    )
    sheet.heading("The soil")
    _table(sheet, change_rows(update, book.units))
    sheet.heading("Its spreads, on Range: the doubt that is left, and how the plates differ")
    spreads = [
        [_numbers(row), row.spread.parameter, row.was, row.spread.cov]
        for row in update.spreads
        if row.was is not None
    ]
    _table(sheet, [["layers", "parameter", "cov before", "cov now"], *spreads])
    if findings := gathered(update.findings):
        sheet.heading("Findings")
    for finding in findings:
        sheet.note(finding.line, "label")
