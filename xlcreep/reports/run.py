"""From files to a report: which kind each file is, and how it is read."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from xlcreep._version import __version__
from xlcreep.cells.grid import Cells, Grid
from xlcreep.cells.table import has_data
from xlcreep.cells.text_file import decode, text_grid
from xlcreep.inputs.plates.reader import Plate
from xlcreep.inputs.plates.settings import Monitoring, read_monitoring
from xlcreep.model.errors import InputError, located
from xlcreep.model.findings import warnings
from xlcreep.model.progress import progress_to
from xlcreep.reports.document import Report, plain_data
from xlcreep.reports.eps import eps_report
from xlcreep.reports.lab import lab_report
from xlcreep.reports.lab_files import LabFile, is_text, read_lab_files, tests_in
from xlcreep.reports.mesri import mesri_report
from xlcreep.reports.monitoring import plates_report
from xlcreep.reports.route import route_report
from xlcreep.reports.settlement import settlement_report
from xlcreep.templates.lab import read_step
from xlcreep.templates.make import template_kind
from xlcreep.xlsx.saved import SavedWorkbook, read_bytes

_REPORTS = {"eps": eps_report, "mesri": mesri_report, "route": route_report}


@dataclass(frozen=True)
class PlateOptions:
    """How to read files of readings, and what overrides a monitoring workbook's settings."""

    files: Sequence[Path] = ()
    unit: str = ""
    date_order: str = ""
    encoding: str = ""
    settings: tuple[tuple[str, str], ...] = ()


def _plates_in(
    path: Path, opened: SavedWorkbook | None, known: Monitoring, options: PlateOptions
) -> list[Plate]:
    guessed, grids = "", []
    if is_text(path):
        text, guessed = decode(read_bytes(path), options.encoding)
        grids = [text_grid(text, path.name)]
    else:
        source = opened or SavedWorkbook(path)
        sheets: list[Grid] = (
            [source.grid("readings", onward=True)]
            if source.kind == "monitoring"
            else list(map(source.whole_sheet, source.sheet_names))
        )
        grids = [grid for grid in sheets if has_data(grid)] or sheets[:1]
    plates = []
    for grid in grids:
        try:
            found = known.read(grid, options.unit)
        except InputError as error:
            # In a design that has lost its names, the other sheets are results, not readings.
            if len(grids) == 1 or error.field == "layers":
                raise
            found = [Plate(grid.name, None, known.calendar, str(error))]
        own = path.stem if len(grids) == 1 else grid.name
        plates += [replace(found[0], name=own)] if len(found) == 1 and not found[0].named else found
    note = (
        f"the file's code page was taken as {guessed}; if this name looks wrong, give --encoding",
    )
    return [
        replace(x, record=x.record.noting(*note))
        if guessed and x.record and not x.name.isascii()
        else x
        for x in plates
    ]


def _known(source: SavedWorkbook | None, options: PlateOptions) -> Monitoring:
    """What a monitoring workbook knows, if there is one, with the flags over its settings."""
    settings, layers, loads, chosen = (
        source and source.grid(name) for name in ("settings", "layers", "loads", "options")
    )
    flags = Grid("the flags", [list(pair) for pair in options.settings] or [[None]])
    return read_monitoring(settings, layers, loads, chosen, flags, options.date_order)


def _tests_in(
    paths: Sequence[Path], source: SavedWorkbook | None, options: PlateOptions
) -> LabFile | None:
    try:
        return tests_in(paths[0], source, options.encoding)
    except InputError:
        if len(paths) == 1:
            raise
        return None  # among several files of readings, a bad one costs only itself


def _on_tests(
    first: LabFile, paths: Sequence[Path], source: SavedWorkbook | None, options: PlateOptions
) -> Report:
    found = read_lab_files(paths, options.encoding) if len(paths) > 1 else first
    with located(str(paths[0])):
        if options != PlateOptions(encoding=options.encoding):
            raise InputError(
                "these are oedometer tests; report on them alone, with no flags for readings"
            )
        about, typed = (source.title(), read_step(source)) if source and source.kind else ({}, {})
        report = lab_report(found.site, about, found.steps, typed)
    inputs = [_inputs(paths[0], source), *(_inputs(path, None) for path in paths[1:])]
    return _stamped(report, "lab", paths, inputs if len(paths) > 1 else inputs[0], source)


@np.errstate(all="ignore")
def make_report(
    paths: Sequence[Path], options: PlateOptions, progress: Callable[[str], None]
) -> Report:
    """The report on one workbook, or on files of readings taken together."""
    first = paths[0]
    source = None
    with located(str(first)):
        if not is_text(first):
            source = SavedWorkbook(first)
        kind = template_kind(source) if source and source.kind else "readings"
        found = _tests_in(paths, source, options)
    if found:
        return _on_tests(found, paths, source, options)
    with located(str(first)):
        if source and kind not in ("readings", "monitoring"):
            if options != PlateOptions():
                raise InputError(
                    f"this is a {kind} workbook; the flags for readings do not apply to it"
                )
            with progress_to(progress):
                report = _REPORTS.get(kind, settlement_report)(source)
            return _stamped(report, kind, paths, source.inputs(), source)
        monitoring = source if kind == "monitoring" else None
        known = _known(
            monitoring,
            options,
        )
    files = list(options.files or paths) if monitoring else [*paths, *options.files]
    plates = []
    for path in files:
        try:
            plates += _plates_in(path, source if path == first else None, known, options)
        except InputError as error:
            if len(files) == 1:
                ours = (
                    ""
                    if monitoring or is_text(path)
                    else "this is neither an xlcreep template nor a table of plate readings: "
                )
                raise InputError(f"{path}: {ours}{error}") from None
            plates.append(Plate(path.stem, None, known.calendar, str(error)))
    with located(str(first)):
        about = monitoring.title() if monitoring else {}
        report = plates_report(known.mended(plates), known, about, progress)
    others = [_inputs(path, None) for path in files if path != first]
    inputs = [_inputs(first, source), *others, replace(options, files=())]
    return _stamped(report, "monitoring", [first, *files], inputs, source)


def _stamped(
    report: Report,
    kind: str,
    paths: Sequence[Path],
    inputs: Sequence[Cells],
    source: SavedWorkbook | None,
) -> Report:
    head: dict[str, Cells] = {"version": __version__, "kind": kind, "input": str(paths[0])}
    report.findings[:0] = warnings(source.warnings if source else [])
    report.close()
    report.results = plain_data(head | report.results)
    report.source = ", ".join(dict.fromkeys(path.name for path in paths))
    report.fingerprint = hashlib.sha256(ascii(inputs).encode()).hexdigest()[:10]
    return report


def _inputs(path: Path, source: SavedWorkbook | None) -> Cells:
    """A template's inputs, so that saving it again changes nothing; or else the whole file."""
    if source and source.kind:
        return source.inputs()
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""
