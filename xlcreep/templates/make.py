"""A template, or its portable edition, as the bytes of a file."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcreep.answers.instruments.update import Update
from xlcreep.cells.grid import Cells
from xlcreep.model.errors import InputError, check_whole
from xlcreep.model.findings import Finding, warning
from xlcreep.model.investigation import Investigation
from xlcreep.model.limits import LIMITS
from xlcreep.model.soil import SUBLAYER_THICKNESS
from xlcreep.sheets.book import Address, Book
from xlcreep.sheets.finish import finish
from xlcreep.templates import TEMPLATES
from xlcreep.templates.bare_numbers import refuse_bare_numbers
from xlcreep.templates.from_route import layered_from, route_from
from xlcreep.templates.from_tests import Request, layers_from, tests_from
from xlcreep.templates.sources import lay_out_sources
from xlcreep.templates.spec import Size
from xlcreep.templates.updated import lay_out_changes, updated_contents
from xlcreep.templates.upgrade import as_typed, differences, in_force
from xlcreep.words.units import Units
from xlcreep.xlsx.marks import REPORT
from xlcreep.xlsx.saved import SavedWorkbook

# A template is laid out in full, so its room is more modest than what a formula accepts.
ROOM = {"layers": 30, "sublayers": 500, "stages": 30, "rows": 5000}
_ROOM_ON_A_ROUTE = {"layers": LIMITS["layers along a route"], "rows": LIMITS["chainages"]}
_SPARE_SUBLAYERS = 8
_RETIRED = ("Record",)  # sheets of ours in older formats


def pick(what: str, name: str, known: Collection[str]) -> str:
    name = name.lower().removesuffix(".xlsx").replace("-", "_")
    if name not in known:
        raise InputError(f"{name!r} is not {what}", expected=f"one of {', '.join(known)}")
    return name


def _sized(kind: str, room: Mapping[str, int | None]) -> Size:
    spec = TEMPLATES[kind]
    most = ROOM | (_ROOM_ON_A_ROUTE if kind == "route" else {})
    asked = {name: check_whole(name, x, most[name]) for name, x in room.items() if x is not None}
    for name in asked.keys() - {*spec.sizes, "rows"}:
        if asked[name] != getattr(spec.size, name):
            raise InputError(f"the {kind} template has no room to set for {name}")
    size = replace(spec.size, **asked)
    if "layers" in asked and "sublayers" not in asked:
        size = replace(size, sublayers=max(size.sublayers, 10 * size.layers))
    return size


def template(kind: str, portable: bool = False, units: Units = "si", **room: int | None) -> bytes:
    """A template with illustrative values. `room` sizes it by layers, sublayers, stages or rows."""
    kind = pick("a template", kind, TEMPLATES)
    spec, size = TEMPLATES[kind], _sized(kind, room)
    book = Book(kind, portable, units, spec.figures)
    spec.lay_out(book, spec.shrink(spec.starter, size), size)
    return finish(book)[0]


@np.errstate(all="ignore")
def from_tests(
    kind: str, site: Investigation, asked: Request, **room: int | None
) -> tuple[bytes, list[Finding]]:
    """A template filled from a ground investigation, and what the user should know."""
    kind = pick("a template that takes tests", kind, ("layered", "route", "lab"))
    book, size = Book(kind, units=asked.units), _sized(kind, room)
    if kind == "lab":
        if asked != Request(asked.origin, units=asked.units):
            raise InputError(
                "--hole, --strata and --estimate are for a design; lab takes every test"
            )
        contents, notes = tests_from(site)
        TEMPLATES[kind].lay_out(book, contents, size)
        return finish(book)[0], notes
    if kind == "route":
        contents, grounds, notes = route_from(site, asked)
    else:
        contents, ground, notes = layers_from(site, asked)
        grounds, size = [ground], _with_spare_room(size, contents["layers"])
    TEMPLATES[kind].lay_out(book, contents, size)
    lay_out_sources(book, grounds, notes)
    return finish(book, unfinished=True)[0], notes


def _with_spare_room(size: Size, layers: Sequence[Mapping[str, Cells]]) -> Size:
    used = sum(x.get("sublayers") or math.ceil(x["thickness"] / SUBLAYER_THICKNESS) for x in layers)
    sublayers = max(size.sublayers, used + _SPARE_SUBLAYERS)
    return replace(size, layers=max(size.layers, len(layers) + 1), sublayers=sublayers)


@np.errstate(all="ignore")
def from_chainage(
    kind: str, source: SavedWorkbook, chainage: str, units: Units | None = None, **room: int | None
) -> bytes:
    """One chainage of a route, as a layered template."""
    kind = pick("a template that takes a chainage", kind, ("layered",))
    if not source.kind or template_kind(source) != "route":
        raise InputError("--chainage is for a route", expected="a workbook from xlcreep new route")
    contents, book = layered_from(source, chainage), Book(kind, units=units or source.units)
    TEMPLATES[kind].lay_out(
        book, contents, _with_spare_room(_sized(kind, room), contents["layers"])
    )
    return finish(book)[0]


def updated(source: SavedWorkbook, update: Update, origin: str) -> bytes:
    """A layered design again, on the soil that its instruments show."""
    spec, book = TEMPLATES["layered"], Book("layered", units=source.units)
    contents = updated_contents(as_typed(source)[0], update, source.units)
    spec.lay_out(book, contents, _with_spare_room(spec.size, contents["layers"]))
    lay_out_changes(book, update, origin)
    return finish(book)[0]


def upgraded(source: SavedWorkbook, units: Units | None = None) -> tuple[bytes, list[Finding]]:
    """Its inputs in today's template, and what is left behind. They are read back to be sure."""
    spec, book = TEMPLATES[template_kind(source)], Book(source.kind, units=units or source.units)
    contents, notes = as_typed(source)
    notes += source.left_unread
    is_layered = source.kind == "layered"
    spec.lay_out(
        book, contents, _with_spare_room(spec.size, contents["layers"]) if is_layered else spec.size
    )
    made = finish(book, unfinished=True)[0]
    for place in differences(in_force(source), in_force(SavedWorkbook(source.path, made))):
        raise InputError(f"today's template would change {place}; go on using this workbook")
    if own := [x for x in source.sheet_names if x not in (*book.workbook.sheetnames, *_RETIRED)]:
        notes.append(warning("sheets_not_copied", f"these sheets are not copied: {', '.join(own)}"))
    return made, notes


def template_kind(source: SavedWorkbook) -> str:
    """Every command asks this first, so it also refuses a workbook that would be misread."""
    if source.kind == REPORT:
        raise InputError("this is a report", expected="the filled-in template that it came from")
    if source.kind not in TEMPLATES:
        raise InputError("this is not an xlcreep template; start one with xlcreep new")
    refuse_bare_numbers(source)
    return source.kind


def _refuse_what_the_sheet_refuses(book: Book, values: Mapping[Address, Cells]) -> None:
    """The portable edition checks its own inputs, and is of no use with one that it cannot take."""
    if "faults" not in book.scope:
        return
    faults, expected = book.scope["faults"], book.scope["expected"]
    for i in (i for i in range(faults.rows) if values[faults.address(i)]):
        raise InputError(f"expected {book.cell(expected.address(i)).value}")


def portable(source: SavedWorkbook) -> bytes:
    """The same design in an edition that needs no add-in."""
    spec, book = TEMPLATES[template_kind(source)], Book(source.kind, portable=True)
    contents = spec.read(source)
    spec.lay_out(book, contents, spec.size)
    content, values = finish(book)
    _refuse_what_the_sheet_refuses(book, values)
    return content
