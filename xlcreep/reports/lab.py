"""The laboratory report: the site against depth, then each test with its constructions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcreep.answers import lab
from xlcreep.answers.lab import HEADS
from xlcreep.cells.grid import Cells
from xlcreep.inputs.lab.load_step import read_load_step
from xlcreep.methods.oedometer.ground import IN_SITU, interpret_all
from xlcreep.methods.oedometer.interpretation import Interpretation
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, note, warnings
from xlcreep.model.specimen import Investigation
from xlcreep.reports.document import Report, sentence
from xlcreep.sheets.charts import Chart
from xlcreep.templates import standard_charts
from xlcreep.templates.from_tests import unread

_DETAILED = 200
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


def _of_tests(tests: Sequence[Interpretation]) -> list[Finding]:
    """What is true of every test is said once, and says so."""
    read = [test for test in tests if not test.specimen.error]
    of_all = set.intersection(*(set(test.notes) for test in read)) if len(read) > 1 else set()
    return [
        Finding(words, "every test" if words in of_all else test.specimen.label)
        for test in read
        for words in test.notes
    ]


def lab_report(
    site: Investigation, about: Mapping[str, Cells], step: Mapping[str, Cells] | None = None
) -> Report:
    tests = interpret_all(site)
    rows = list(map(lab.figures, tests))
    report = Report("Oedometer tests", about, warnings(unread(site)) + _of_tests(tests))
    report.front.heading(f"{len(tests)} test(s)")
    report.summary = report.front.listing(
        {HEADS[key]: [_rounded(key, row[key]) for row in rows] for key in _MAIN}
    ).lines()
    by_key = {
        key: np.array([row[key] for row in rows], dtype=float)
        for key in HEADS
        if key not in ("hole", "pc_method", "quality")
    }
    profiles = standard_charts.against_depth(by_key["depth"], by_key)
    several = np.isfinite(by_key["depth"]).sum() > 1
    if several:
        report.section("Site", "The site against depth").charts(*profiles[1:])
    method = report.section("Method", "Method")
    for words in _METHODS:
        method.text(words)
    if len(tests) > _DETAILED:
        report.findings.append(note(f"only the first {_DETAILED} tests have a section"))
    for number, test in enumerate(tests[:_DETAILED], 1):
        if not test.specimen.error:
            _test_page(report, number, test)
    if step and step.get("readings"):
        report.findings += _step_page(report, step)
    report.results["specimens"] = [
        row | {"error": x.specimen.error or None, "warnings": x.notes}
        for row, x in zip(rows, tests, strict=True)
    ]
    report.front.charts(
        profiles[0] if several else _curve(next(x for x in tests if not x.specimen.error))
    )
    return report


def _rounded(key: str, value: Cells) -> Cells:
    """To the digits that an oedometer can give."""
    if not isinstance(value, float) or key == "depth":
        return value
    return float(f"{value:.{2 if key in ('OCR', 'Ca', 'Ca/Cc', 'Ck') else 3}g}")


def _curve(test: Interpretation) -> Chart:
    stress, e, *_ = lab.increment_columns(test).values()
    chart = standard_charts.compression(stress, e, lab.construction_lines(test))
    return chart if test.specimen.e0 else replace(chart, y_title="−strain")


def _test_page(report: Report, number: int, test: Interpretation) -> None:
    section = report.section(f"Test {number}", f"Test {number}: {test.specimen.label}")
    section.charts(_curve(test))
    hidden = ("hole", "depth", *(("CR", "RR") if test.specimen.e0 else ()))
    found = {key: x for key, x in lab.figures(test).items() if key not in hidden}
    section.pairs([(HEADS[key], _rounded(key, x)) for key, x in found.items()])
    for words in test.notes:
        section.text(sentence(words), "warning")
    section.listing(lab.increment_columns(test))


def _step_page(report: Report, step: Mapping[str, Cells]) -> list[Finding]:
    minutes, mm = np.transpose(step["readings"]).tolist()
    try:
        columns = ["time (min)", *minutes], ["s (mm)", *mm]
        readings = read_load_step(*columns, f"{step.get('height', '')} mm", None, step.get("e0"))
        rows, notes = lab.step_rows(readings)
    except InputError as error:
        return [Finding(f"the load step gives nothing: {error}")]
    section = report.section("Step", "cv and creep from one load step")
    section.charts(standard_charts.load_step(np.array(minutes), np.array(mm)))
    section.pairs([row for row in rows if row[1] is not None])
    return warnings(notes, "the load step")
