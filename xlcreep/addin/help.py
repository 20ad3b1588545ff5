"""The help that the ribbon opens: every formula and its arguments."""

from xlcreep import udfs
from xlcreep.sheets.book import Book
from xlcreep.sheets.finish import finish
from xlcreep.sheets.sheet import Sheet
from xlcreep.udfs.declare import FORMULAS


def help_workbook() -> bytes:
    sheet = Sheet(Book("help"), "Formulas", "xlcreep formulas", 9, first_width=18)
    sheet.note(
        "Units are m, kPa, kN/m³ and days. For the message behind a #VALUE!, select the cell and "
        "press Why this error?, or use =XLCREEP_WHY(cell)."
    )
    for formula in (FORMULAS[name] for name in udfs.__all__):
        sheet.heading(formula.usage)
        sheet.note(" ".join([formula.summary, *formula.details.split()]), "label")
        for argument in formula.arguments:
            sheet.put(1, argument.name, "label")
            sheet.put(2, argument.help, "label", span=8)
            sheet.row += 1
    return finish(sheet.book)[0]
