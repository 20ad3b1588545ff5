"""A workbook that calls every formula against known values, to prove an install in a minute."""

from collections.abc import Callable

from xlcreep.cells.grid import Cells
from xlcreep.examples.known import KNOWN, TABLES, Known
from xlcreep.examples.printed import small_table
from xlcreep.sheets import style
from xlcreep.sheets.book import Book, Calculation
from xlcreep.sheets.finish import finish
from xlcreep.sheets.sheet import Sheet

SELF_CHECK = "self_check"
SELF_CHECK_SUMMARY = "Calls every formula against known values: PASS or FAIL"
_NOT_RUN = "not run"


def _not_run(known: Known) -> Callable[..., Cells]:
    """A stand-in for a formula, with a result of the shape that its check looks into."""
    return lambda *_: [[_NOT_RUN] * known.column] * known.row if known.row else _NOT_RUN


def self_check() -> bytes:
    """Its saved results say "not run", so that only a real calculation can show PASS."""
    book = Book(SELF_CHECK)
    sheet = Sheet(book, "Self-check", "xlcreep self-check", 10, first_width=22)
    sheet.note(
        "If it does not say PASS, enable editing, press Ctrl+Alt+F9, and then run: xlcreep addin "
        "doctor"
    )
    sheet.put(1, "All formulas", "header")
    verdict = sheet.put(2, None, "result")
    sheet.row += 2
    for column, head in enumerate(("formula", "expected", "found", "result"), 1):
        sheet.put(column, head, "header")
    sheet.put(5, "source of the expected value", "header", span=6)
    sheet.row += 1
    sheet.freeze(sheet.row)
    book.scope["found"], book.scope["results"] = (
        sheet.here(3, len(KNOWN)),
        sheet.here(4, len(KNOWN)),
    )
    for known in KNOWN:
        sheet.put(1, known.name, "label")
        own = book.scope.new_child(
            {"wanted": sheet.put(2, known.value, "value"), "got": sheet.put(3, None, "value")}
        )
        agrees = (
            "LEFT([got],LEN([wanted]))=[wanted]"
            if isinstance(known.value, str)
            else f"ABS([got]-[wanted])<={known.tolerance:G}"
        )
        book.calculations += [
            Calculation(own["got"], own, plain=known.formula),
            Calculation(
                sheet.put(4, None, "value"),
                own,
                plain=f'IFERROR(IF([got]="{_NOT_RUN}","",IF({agrees},"ok","failed")),"failed")',
            ),
        ]
        sheet.put(5, known.source, "label", span=6)
        sheet.row += 1
    count = len(KNOWN)
    outcome = f'IF(COUNTIF([results:all],"ok")={count},"PASS","FAIL")'
    overall = f'IF(COUNTIF([found:all],"{_NOT_RUN}")={count},"NOT RUN",{outcome})'
    book.calculations.append(Calculation(verdict, book.scope, plain=overall))
    sheet.highlight(verdict, f'{verdict.local}="PASS"', style.GOOD)
    sheet.highlight(verdict, f'{verdict.local}<>"PASS"', style.BAD)

    data = Sheet(book, "Tables", "The tables that the checks use", first_width=18)
    for name, rows in TABLES.items():
        data.heading(name)
        book.name_range(name, small_table(data, rows, header=False))
    return finish(book, {known.name: _not_run(known) for known in KNOWN})[0]
