"""What a live workbook says when no formula of ours answers.

A line that explains a blank result cannot tell a missing add-in from a method that does not
apply. So one hidden cell makes a call that cannot fail otherwise, and such lines ask it first.
"""

from xlcreep.sheets.book import Address, Block, Book

_SHEET = "Add-in check"
MISSING = (
    "Error: the xlcreep add-in is missing, or cannot start. Run xlcreep addin install (with --calc "
    "for LibreOffice), and open this file again. Or run xlcreep report, which needs no add-in."
)
SEE_INPUTS = "Error: no results, as the xlcreep add-in does not answer. See Inputs."


def say_when_it_is_missing(book: Book) -> list[Address]:
    """Once the formulas are written. Returns the cell that it adds to those calculated."""
    if book.portable or not book.if_addin_missing or not any(x.live for x in book.calculations):
        return []
    book.workbook.create_sheet(_SHEET).sheet_state = "hidden"
    probe = Block(_SHEET, 1, 1)
    # It depends on the inputs because Calc keeps a saved result until a cell that it uses changes.
    inputs = ",".join(name for name in book.inputs if name != "title_block")
    book.cell(probe.address()).value = f"=TIME_FACTOR(1,1,1+0*COUNTA({inputs}))"
    for block, words in book.if_addin_missing.items():
        cell = book.cell(block.address())
        usual = str(cell.value).removeprefix("=")
        cell.value = f'=IF(ISNUMBER({probe.text()}),{usual},"{words}")'
    return [probe.address()]
