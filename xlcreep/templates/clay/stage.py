"""The named cells of each stage of a settlement template."""

from dataclasses import dataclass

from xlcreep.sheets.book import Book, Scope
from xlcreep.templates.spec import Size


@dataclass(frozen=True)
class StageBlock:
    """The cells of one stage, counted from 1. Without `ageing` it is Hypothesis A."""

    book: Book
    size: Size
    number: int
    ageing: bool
    scope: Scope
    earlier: tuple["StageBlock", ...]

    @property
    def layered(self) -> bool:
        return self.book.kind == "layered"

    @property
    def staged(self) -> bool:
        return self.book.kind != "single"

    def call(self, formula: str) -> str:
        """A call to the add-in, skipped for a stage not in use.

        Hypothesis A is short enough for plain formulas, which saves calls.
        """
        return f'IF([start]="","",{formula})' if self.ageing else ""


def stage_blocks(book: Book, size: Size, ageing: bool = True) -> list[StageBlock]:
    blocks: list[StageBlock] = []
    for i in range(size.stages):
        blocks.append(StageBlock(book, size, i + 1, ageing, book.scope.new_child(), tuple(blocks)))
    return blocks
