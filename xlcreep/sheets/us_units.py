"""A template in US customary units.

The formulas answer in SI. So each cell that has a unit is worked out at the same address on a
hidden sheet, and its own sheet shows that times a factor. A table or a message is asked for
again through IN_US_UNITS, so that its words are written in US units from the start.
"""

from collections import ChainMap
from dataclasses import replace

from xlcreep.sheets.book import CELL_NAME, Address, Block, Book, Calculation
from xlcreep.sheets.style import style_name
from xlcreep.words.quantities import Heading
from xlcreep.xlsx.saved import OUR_CALL


def _addresses(block: Block) -> set[Address]:
    return {block.address(*offset) for offset in block.offsets()}


def _twin(book: Book, block: Block) -> Block:
    name = f"{block.sheet} in SI"
    if name not in book.workbook:
        book.workbook.create_sheet(name).sheet_state = "hidden"
    return replace(block, sheet=name)


def _scaled(shown: Block, source: Block, factor: float) -> Calculation:
    """A blank stays blank, and text is passed on."""
    formula = f'IF(ISNUMBER([own]),[own]*{factor:.15G},[own]&"")' if factor != 1 else "[own]"
    return Calculation(shown, ChainMap({"own": source}), plain=formula)


def _typed_in_si(book: Book, block: Block, heading: Heading) -> Calculation:
    """For cells that a user types and a formula takes without their heading."""
    twin = _twin(book, block)
    if block.rows > 1:
        book.cell(twin.address(-1)).value = str(heading)
    book.stand_ins |= {name: twin for name, own in book.inputs.items() if own == block}
    return _scaled(twin, block, 1 / book.heading(heading).unit.factor)


def _shown(book: Book, block: Block, factors: dict[Address, float]) -> list[Calculation]:
    """Each column of a block, by its factor."""
    columns = (replace(block, column=block.column + j, columns=1) for j in range(block.columns))
    return [_scaled(x, _twin(book, x), factors.get(x.address(), 1.0)) for x in columns]


def _asked_in_us_units(formula: str) -> str:
    """
    >>> _asked_in_us_units('IFERROR(LAB_SITE(tests,4),"")')
    'IFERROR(IN_US_UNITS("LAB_SITE",tests,4),"")'
    """
    return OUR_CALL.sub(r'IN_US_UNITS("\1",', formula, count=1)


def restate_in_us_units(book: Book) -> None:
    """Once all is laid out. Headings and inputs were converted as they were written."""
    factors = {
        x: book.heading(head).unit.factor
        for block, head in book.measured
        for x in _addresses(block)
    }
    messages = {block for block in book.self_describing if block.rows == block.columns == 1}
    tables = book.self_describing - messages
    to_convert = set(factors).union(*map(_addresses, tables))
    leading = [x for x in book.calculations if not x.spilled and _addresses(x.block) & to_convert]
    moved = set[Address]().union(*(_addresses(x.block) for x in leading))
    columns = (x.block for x in leading if x.block not in tables)
    scaled = [shown for block in columns for shown in _shown(book, block, factors)]
    for block, heading in book.measured:
        if block.address() not in moved:
            scaled.append(_typed_in_si(book, block, heading))
            moved |= _addresses(block)

    for sheet, row, column in moved:  # a cell with no style is not saved, even within an array
        book.cell(_twin(book, Block(sheet, row, column)).address()).style = style_name("value")

    def in_si(block: Block) -> Block:
        corners = block.address(), block.address(block.rows - 1, block.columns - 1)
        return _twin(book, block) if not moved.isdisjoint(corners) else block

    def on_the_twin(each: Calculation) -> Calculation:
        names = [name for name, _ in CELL_NAME.findall(each.live + each.plain + each.plain_first)]
        scope = ChainMap({name: in_si(each.scope[name]) for name in names if name in each.scope})
        return replace(each, block=in_si(each.block), scope=scope)

    def in_us_units(each: Calculation) -> Calculation:
        """A plain formula only passes on words, so it takes them from the sheets that show."""
        if not each.live:
            return each
        return Calculation(each.block, on_the_twin(each).scope, _asked_in_us_units(each.live))

    in_words = [x for x in book.calculations if x.block in book.self_describing and not x.spilled]
    worked = [on_the_twin(x) for x in book.calculations if x.block not in messages]
    book.calculations[:] = [*worked, *map(in_us_units, in_words), *scaled]
