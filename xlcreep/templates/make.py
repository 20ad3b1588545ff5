"""A template, or its portable edition, as the bytes of a file."""

from collections.abc import Collection
from dataclasses import replace

from xlcreep.model.errors import InputError, check_whole
from xlcreep.sheets.book import Book
from xlcreep.sheets.finish import finish
from xlcreep.templates import TEMPLATES
from xlcreep.xlsx.marks import REPORT
from xlcreep.xlsx.saved import SavedWorkbook

# A template is laid out in full, so its room is more modest than what a formula accepts.
ROOM = {"layers": 30, "sublayers": 500, "stages": 30, "rows": 5000}


def pick(what: str, name: str, known: Collection[str]) -> str:
    name = name.lower().removesuffix(".xlsx").replace("-", "_")
    if name not in known:
        raise InputError(f"{name!r} is not {what}; expected one of {', '.join(known)}")
    return name


def template(kind: str, portable: bool = False, **room: int | None) -> bytes:
    """A template with illustrative values. `room` sizes it by layers, sublayers, stages or rows."""
    kind = pick("a template", kind, TEMPLATES)
    spec = TEMPLATES[kind]
    asked = {name: check_whole(name, x, ROOM[name]) for name, x in room.items() if x is not None}
    for name in asked.keys() - {*spec.sizes, "rows"}:
        if asked[name] != getattr(spec.size, name):
            raise InputError(f"the {kind} template has no room to set for {name}")
    size = replace(spec.size, **asked)
    if "layers" in asked and "sublayers" not in asked:
        size = replace(size, sublayers=max(size.sublayers, 10 * size.layers))
    book = Book(kind, portable)
    spec.lay_out(book, spec.shrink(spec.starter, size), size)
    return finish(book)[0]


def template_kind(source: SavedWorkbook) -> str:
    if source.kind == REPORT:
        raise InputError("this is a report; expected the filled-in template that it came from")
    if source.kind not in TEMPLATES:
        raise InputError("this is not an xlcreep template; start one with xlcreep new")
    return source.kind


def portable(source: SavedWorkbook) -> bytes:
    """The same design in an edition that needs no add-in."""
    spec, book = TEMPLATES[template_kind(source)], Book(source.kind, portable=True)
    contents = spec.read(source)
    spec.lay_out(book, contents, spec.size)
    content, values = finish(book)
    for (sheet, _, _), value in values.items():
        if isinstance(value, str) and value.startswith("Error: ") and sheet == "Inputs":
            raise InputError(value.removeprefix("Error: "))
    return content
