"""Whether a file holds a ground investigation or load steps, and what it holds."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from xlcreep.cells.grid import Grid
from xlcreep.cells.table import has_data
from xlcreep.cells.text_file import decode, text_grid
from xlcreep.inputs.lab.ags import CONE_GROUPS, is_ags, read_ags, read_sheets
from xlcreep.inputs.lab.ags_site import read_investigation
from xlcreep.inputs.lab.cone_table import holds_a_cone, read_cones
from xlcreep.inputs.lab.delivered import (
    SUFFIXES,
    is_delivered,
    read_delivered,
    refuse_unread_format,
)
from xlcreep.inputs.lab.step_table import StepTable, load_step_in, refuse_unnamed_curve
from xlcreep.inputs.lab.tables import holds_increments, read_tests
from xlcreep.model.errors import InputError, located
from xlcreep.model.findings import warning
from xlcreep.model.investigation import Investigation, joined
from xlcreep.templates.lab import read_site
from xlcreep.xlsx.saved import SavedWorkbook, read_bytes

TEXT_SUFFIXES = (".csv", ".txt", ".tsv", ".dat", ".prn", ".ags")
_HEAD = 200  # lines: enough to tell a file's kind, where a long survey is slow to split
_LONGEST_STEP = 20_000  # lines, from a logger


class LabFile(NamedTuple):
    site: Investigation
    steps: Sequence[StepTable] = ()


def is_text(path: Path) -> bool:
    return path.suffix.lower() in (*TEXT_SUFFIXES, *SUFFIXES)


def opened(path: Path) -> SavedWorkbook | None:
    """The workbook, or None for a text file. A format that we know and cannot read is named."""
    refuse_unread_format(path.suffix)
    if is_text(path):
        return None
    content = read_bytes(path)
    is_misnamed = not path.suffix.lower().startswith(".xl") and is_delivered(content[:100])
    return None if is_misnamed else SavedWorkbook(path, content)


def _in_tables(named: dict[str, Grid]) -> LabFile | None:
    """Each by the name of its sheet or file, which a test or a cone takes if it has no other."""
    cones = {name for name, grid in named.items() if holds_a_cone(grid)}
    # A cone's table may have columns of stress and void ratio too.
    curves = {name for name, grid in named.items() if name not in cones and holds_increments(grid)}
    parts, steps, others = [], [], []
    for name, grid in named.items():
        if name in curves:
            site = read_tests(grid)
            own = (replace(x, hole=x.hole or name) for x in site.specimens)
            parts.append(replace(site, specimens=tuple(own)) if len(curves) > 1 else site)
        elif name in cones:
            parts.append(read_cones(grid, name))
        elif step := load_step_in(grid):
            steps.append(step)
        elif has_data(grid):
            others.append(grid)
    for grid in others if not curves and (steps or len(others) == 1) else ():
        refuse_unnamed_curve(grid)
    if not (parts or steps):
        return None
    passed = [
        warning(
            "table_not_used",
            f"{x.name} is not used: it has no headings of a test, a step or a cone",
        )
        for x in others
    ]
    return LabFile(joined([*parts, Investigation(notes=tuple(passed))]), steps)


def _in_text(path: Path, encoding: str) -> LabFile | None:
    text = decode(read_bytes(path), encoding)[0]
    if site := read_delivered(text, path.stem, path.suffix):
        return LabFile(site)
    if is_ags(text) or path.suffix.lower() == ".ags":
        return LabFile(read_investigation(read_ags(text)))
    lines = text.splitlines()
    head = text_grid("\n".join(lines[:_HEAD]) or " ", path.name)
    if len(lines) <= _HEAD:
        return _in_tables({path.stem: head})
    may_be_a_step = len(lines) < _LONGEST_STEP and load_step_in(head)
    if holds_increments(head) or holds_a_cone(head) or may_be_a_step:
        return _in_tables({path.stem: text_grid(text, path.name)})
    return None


def tests_in(path: Path, source: SavedWorkbook | None, encoding: str = "") -> LabFile | None:
    """`source` is the file opened, if it is a workbook."""
    if source is None:
        return _in_text(path, encoding)
    if source.kind:
        return LabFile(read_site(source)) if source.kind == "lab" else None
    sheets = {name: source.whole_sheet(name) for name in source.sheet_names}
    if (groups := read_sheets(sheets.values())).keys() & {"CONS", "ESCT", "GEOL", *CONE_GROUPS}:
        return LabFile(read_investigation(groups))
    return _in_tables(sheets)


def read_lab_files(paths: Sequence[Path], encoding: str = "") -> LabFile:
    """As one site."""
    found = []
    for path in paths:
        with located(str(path)):
            source = opened(path)
            if source and source.kind == "route":
                raise InputError("this is a route", expected="--chainage, to say which one to take")
            own = tests_in(path, source, encoding)
            if own is None:
                raise InputError(
                    "there are no oedometer tests",
                    expected="an AGS, GEF, BRO or SGF file, a lab template, a table headed stress "
                    "and void_ratio, or a cone's, headed depth and qc",
                )
        found.append(own)
    return LabFile(joined([x.site for x in found]), [step for x in found for step in x.steps])
