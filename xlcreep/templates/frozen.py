"""The flags that trip when a portable workbook no longer fits its inputs."""

from collections.abc import Sequence

from xlcreep.sheets import style
from xlcreep.sheets.book import Block, Book, Calculation
from xlcreep.sheets.sheet import Sheet

_COPY = "Inputs when frozen"
UNALTERED = "the headings and units as they came, with no row or column added to a table"


def stale_flag(sheet: Sheet, what: str) -> None:
    if sheet.book.portable:
        sheet.status(
            f"flag_{len(sheet.book.calculations)}",
            "Frozen values",
            plain=f'IF([altered]>0,"OUT OF DATE: no result applies; expected {UNALTERED}",'
            f'IF([changed]=0,"OK: the frozen cells ({what}) match these inputs",'
            f'"OUT OF DATE: an input has changed, so the frozen cells ({what}) no longer apply"))',
        )


def while_fresh(book: Book, verdict: str) -> str:
    """A formula for a verdict, which is withdrawn once the frozen cells no longer apply."""
    if not book.portable:
        return verdict
    return f'IF([changed]+[altered]>0,"There is no verdict for these inputs.",{verdict})'


def watch(book: Book, inputs: Sequence[Block] = ()) -> None:
    """Keep a copy of the inputs that frozen cells depend on; `changed` counts the differences.

    `altered` counts the tables whose headings or size have changed, which plain formulas cannot
    follow.
    """
    if not book.portable:
        return
    inputs = inputs or [block for name, block in book.inputs.items() if name != "title_block"]
    book.workbook.create_sheet(_COPY).sheet_state = "hidden"
    frames = len(book.frames) + len(book.unit_labels)
    changes, alterations = Block(_COPY, 2, 1, len(inputs)), Block(_COPY, 2, 2, frames)
    row = max(len(inputs), frames) + 3

    def compare(result: Block, block: Block, more: str = "", **names: Block) -> None:
        nonlocal row
        copy = Block(_COPY, row, 1, block.rows, block.columns)
        for offset in block.offsets():
            style.put_value(
                book.cell(copy.address(*offset)),
                book.workbook[block.sheet].cell(*block.address(*offset)[1:]).value,
            )
        row += block.rows + 1
        # Joined to empty text, a blank differs from a zero. A row put in or taken out is an error.
        count = f'IFERROR(SUMPRODUCT(1*([now:all]&""<>[then:all]&"")){more},1)'
        scope = book.scope.new_child({"now": block, "then": copy, **names})
        book.calculations.append(Calculation(result, scope, plain=count))

    for i, block in enumerate(inputs):
        compare(changes.cell(i), block)
    for i, (name, (headings, values)) in enumerate(book.frames.items()):
        whole = book.inputs[name]
        stray = "COUNTA([whole:all])-COUNTA([values:all])<>COUNTA([now:all])"
        more = f"+1*OR({stray},ROWS([whole:all])<>{whole.rows})"
        compare(alterations.cell(i), headings, more, whole=whole, values=values)
    for i, (label, _) in enumerate(book.unit_labels.values(), len(book.frames)):
        compare(alterations.cell(i), label)
    for name, counts in (("changed", changes), ("altered", alterations)):
        total = book.scope[name] = counts.cell(-1)
        scope = book.scope.new_child({"counts": counts})
        book.calculations.append(Calculation(total, scope, plain="SUM([counts:all])"))
