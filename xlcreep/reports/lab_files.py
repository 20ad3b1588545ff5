"""Whether a file holds oedometer tests, and those tests."""

from dataclasses import replace
from pathlib import Path

from xlcreep.cells.text_file import decode, text_grid
from xlcreep.inputs.lab.ags import is_ags, read_ags, read_sheets
from xlcreep.inputs.lab.ags_tests import read_investigation
from xlcreep.inputs.lab.tables import holds_increments, read_tests
from xlcreep.model.errors import InputError
from xlcreep.model.specimen import Investigation
from xlcreep.templates.lab import read_site
from xlcreep.xlsx.saved import SavedWorkbook, read_bytes

TEXT_SUFFIXES = (".csv", ".txt", ".tsv", ".dat", ".prn", ".ags")


def is_text(path: Path) -> bool:
    return path.suffix.lower() in TEXT_SUFFIXES


def tests_in(path: Path, source: SavedWorkbook | None, encoding: str = "") -> Investigation | None:
    """`source` is the file opened, if it is a workbook."""
    if source is None:
        text = decode(read_bytes(path), encoding)[0]
        if is_ags(text) or path.suffix.lower() == ".ags":
            return read_investigation(read_ags(text))
        # The head of a file is enough to tell, and a long survey is slow to split.
        if not holds_increments(text_grid("\n".join(text.splitlines()[:200]) or " ", path.name)):
            return None
        return read_tests(text_grid(text, path.name))
    if source.kind:
        return read_site(source) if source.kind == "lab" else None
    sheets = list(map(source.whole_sheet, source.sheet_names))
    if "CONS" in (groups := read_sheets(sheets)):
        return read_investigation(groups)
    found = [(grid.name, read_tests(grid)) for grid in sheets if holds_increments(grid)]
    if len(found) < 2:
        return found[0][1] if found else None
    # A sheet for each test, named by its tab.
    specimens = (replace(x, hole=x.hole or name) for name, site in found for x in site.specimens)
    return Investigation(tuple(specimens), notes=tuple(x for _, site in found for x in site.notes))


def read_lab_file(path: Path) -> Investigation:
    site = tests_in(path, None if is_text(path) else SavedWorkbook(path))
    if site is None:
        raise InputError(
            "there are no oedometer tests; expected an AGS file, a lab template, or a table headed "
            "stress and void_ratio"
        )
    return site
