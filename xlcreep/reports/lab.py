"""The laboratory report: the site against depth, then each test with its constructions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcreep import udfs
from xlcreep.cells.grid import Cells
from xlcreep.methods.oedometer.ground import IN_SITU, interpret_all
from xlcreep.methods.oedometer.interpretation import Interpretation
from xlcreep.model.errors import InputError
from xlcreep.model.specimen import Investigation
from xlcreep.reports.frame import Report, cover, page, text_table
from xlcreep.sheets.book import Book
from xlcreep.sheets.charts import draw_below
from xlcreep.templates import standard_charts
from xlcreep.templates.from_tests import unread
from xlcreep.udfs import lab_tables
from xlcreep.udfs.lab_tables import HEADS

_MAIN = ("hole", "depth", "e0", "Cc", "Ce", "pc", "sigma0", "OCR", "Ca", "cv", "quality")
_METHODS = (
    "Cc is the slope of the steepest part of the first loading, and Ce the secant of the first "
    "unloading.",
    "pc is the geometric mean of three constructions: Casagrande's, from the point where a spline "
    "through the curve bends most; Pacheco Silva's; and that on strain energy by Becker et al. "
    "(1987). It needs four loads before unloading, and a clear bend.",
    "cv and Ca are the medians of the laboratory's values for the increments past pc, or "
    "with no pc on the virgin line. Its creep is a strain per log cycle, so Ca is that "
    "times 1 + e0.",
    "k = cv·mv·γw for each increment. kv and Ck come from the line of log k against e, "
    "followed back to e0; with no such line, kv is that of the first increment past yield.",
    f"{IN_SITU}. Quality is graded by Δe/e0 at σ′0, after Lunne et al. (1997).",
)


def _gathered(tests: Sequence[Interpretation]) -> list[str]:
    """Each warning once, with the tests that it is about."""
    labels: dict[str, list[str]] = {}
    for test in tests:
        for note in () if test.specimen.error else test.notes:
            labels.setdefault(note, []).append(test.specimen.label)
    return [
        f"{'every test' if 1 < len(own) == len(tests) else ', '.join(own)}: {note}"
        for note, own in labels.items()
    ]


def lab_report(
    site: Investigation,
    about: Mapping[str, Cells],
    source: str,
    progress: Callable[[str], None],
    step: Mapping[str, Cells] | None = None,
) -> Report:
    tests = interpret_all(site)
    warnings, rows = [*unread(site), *_gathered(tests)], list(map(lab_tables.figures, tests))
    sheet = cover("Oedometer tests", about, source, warnings, len(_MAIN))
    sheet.heading(f"{len(tests)} test(s)")
    listed = {HEADS[key]: [row[key] for row in rows] for key in _MAIN}
    listed = {head: x for head, x in listed.items() if any(v and v == v for v in x)}
    sheet.listing(listed)
    by_key = {
        key: np.array([row[key] for row in rows], dtype=float)
        for key in HEADS
        if key not in ("hole", "pc_method", "quality")
    }
    if np.isfinite(by_key["depth"]).sum() > 1:
        draw_below(
            page(sheet.book, "Site", "The site against depth", 14),
            *standard_charts.against_depth(by_key["depth"], by_key),
        )
    method = page(sheet.book, "Method", "Methods")
    for note in _METHODS:
        method.note(note, "label")
    for number, test in enumerate(tests, 1):
        if len(tests) > 50 and number % 25 == 0:
            progress(f"test {number} of {len(tests)}")
        if not test.specimen.error:
            _test_page(sheet.book, number, test)
    if step and step.get("readings"):
        warnings += _step_page(sheet.book, step)
    specimens = [
        row | {"error": x.specimen.error or None, "warnings": x.notes}
        for row, x in zip(rows, tests, strict=True)
    ]
    return Report(sheet.book, text_table(listed), warnings, {"specimens": specimens})


def _test_page(book: Book, number: int, test: Interpretation) -> None:
    sheet = page(book, f"Test {number}", f"Test {number}: {test.specimen.label}", 10)
    increments, found = lab_tables.increment_columns(test), lab_tables.figures(test)
    stress, e, *_ = increments.values()
    chart = standard_charts.compression(stress, e, lab_tables.construction_lines(test))
    draw_below(sheet, chart if test.specimen.e0 else replace(chart, y_title="−strain"))
    for note in test.notes:
        sheet.note(
            f"{note[0].upper()}{note[1:]}." if note.startswith(("no ", "the ")) else f"{note}."
        )
    sheet.heading("Results")
    hidden = ("hole", "depth", *(("CR", "RR") if test.specimen.e0 else ()))
    sheet.pairs(
        [(HEADS[k], x) for k, x in found.items() if x is not None and x == x and k not in hidden]
    )
    sheet.heading("By increment")
    sheet.listing({head: x for head, x in increments.items() if any(v and v == v for v in x)})


def _step_page(book: Book, step: Mapping[str, Cells]) -> list[str]:
    minutes, mm = np.transpose(step["readings"]).tolist()
    try:
        *rows, (_, said) = udfs.OEDOMETER_STEP(
            ["time (min)", *minutes],
            ["s (mm)", *mm],
            f"{step.get('height', '')} mm",
            None,
            step.get("e0"),
        )
    except InputError as error:
        return [f"the load step gives nothing: {error}"]
    sheet = page(book, "Step", "cv and creep from one load step")
    draw_below(sheet, standard_charts.load_step(np.array(minutes), np.array(mm)))
    sheet.pairs([row for row in rows if row[1] is not None])
    return [] if said == "none" else [f"the load step: {said.removeprefix('Warning: ')}"]
