"""The help that the ribbon opens: every formula and its arguments."""

from xlcreep.sheets.book import Book
from xlcreep.sheets.finish import finish
from xlcreep.sheets.sheet import Sheet
from xlcreep.udfs.declare import Formula, by_category


def _describe(sheet: Sheet, formula: Formula) -> None:
    sheet.heading(formula.usage)
    sheet.note(" ".join([formula.summary, *formula.details.split()]), "label")
    for argument in formula.arguments:
        sheet.put(1, argument.name, "label")
        sheet.put(2, argument.help, "label", span=8)
        sheet.row += 1


def help_workbook() -> bytes:
    sheet = Sheet(Book("help"), "Formulas", "xlcreep formulas", 9, first_width=18)
    sheet.note(
        "Units are m, kPa, kN/m³ and days. For the message behind a #VALUE!, select the cell and "
        "press Why this error?, or use =XLCREEP_WHY(cell)."
    )
    for category, formulas in by_category().items():
        sheet.row += 1
        sheet.put(1, f"In the wizard under {category}", "title")
        sheet.row += 1
        for formula in formulas:
            _describe(sheet, formula)
    return finish(sheet.book)[0]
