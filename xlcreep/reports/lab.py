"""The laboratory report: the site against depth, then each test with its constructions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcreep.answers import lab
from xlcreep.answers.lab import HEADS
from xlcreep.answers.profiles import hole_rows, profiles_of
from xlcreep.cells.grid import Cells
from xlcreep.cells.units import YEAR
from xlcreep.inputs.lab.load_step import read_load_step
from xlcreep.inputs.lab.step_table import USUAL_HEIGHT, StepTable
from xlcreep.methods.lab.investigation.survey import IN_SITU, Survey
from xlcreep.methods.lab.oedometer.interpretation import Interpretation
from xlcreep.methods.lab.oedometer.preconsolidation import ROUGH
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, for_want_of, note, warning
from xlcreep.model.investigation import Investigation
from xlcreep.reports.document import Report
from xlcreep.sheets.charts import Chart
from xlcreep.templates import standard_charts
from xlcreep.templates.from_tests import unread
from xlcreep.words.measures import LENGTH, MILLIMETRES, YEARLY_DIFFUSIVITY
from xlcreep.words.phrases import join, say
from xlcreep.words.units import Units

_DETAILED = 200
_MAIN = ("hole", "depth", "e0", "Cc", "Ce", "pc", "sigma0", "OCR", "Ca", "cv", "quality")
_HOLE_HEADS = {
    "ground_level": LENGTH.heading("ground level"),
    "depth": LENGTH.heading("depth"),
    "water": LENGTH.heading("water at"),
}
_HOLE_HEADS |= {
    "soft_ground": LENGTH.heading("soft ground"),
    "peat": LENGTH.heading("of it, peat"),
    "rock": LENGTH.heading("rock at"),
}
_METHODS = (
    "Cc is the slope of the steepest part of the first loading, and Ce the secant of the first "
    "unloading.",
    "pc is the geometric mean of three constructions: Casagrande's, from the point where a spline "
    "through the curve bends most; Pacheco Silva's; and that on strain energy by Becker et al. "
    "(1987). It needs four loads before unloading, and a clear bend. From three it is rough: where "
    "the virgin line meets a line of recompression through the first load.",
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
        finding.of("every test" if finding in of_all else test.specimen.label)
        for test in read
        for finding in test.notes
    ]


def lab_report(
    site: Investigation,
    about: Mapping[str, Cells],
    steps: Sequence[StepTable],
    typed_step: Mapping[str, Cells],
    units: Units,
) -> Report:
    """`typed_step` is that of a lab template's Step sheet."""
    survey = Survey(site)
    title = "Ground investigation" if site.readings or site.cones else "Oedometer tests"
    findings = [*(unread(site) if site.holes else site.notes), *_of_tests(survey.tests)]
    report = Report(
        title if site.specimens or steps else "Ground investigation", about, findings, units
    )
    report.results |= {"specimens": [], "holes": hole_rows(survey), "steps": []}
    if site.specimens:
        _summary(report, survey.tests)
    elif not steps:
        said = (
            "There is no oedometer test. xlcreep new layered --from FILE --estimate makes a design."
        )
        report.tell(said)
    profiles = standard_charts.site_profiles(profiles_of(survey, list(survey.holes.values())), {})
    read = [test for test in survey.tests if not test.specimen.error]
    if len(read) == 1 and not (site.readings or site.cones):
        profiles = []
    _site_page(report, profiles[2:])
    if read:
        method = report.section("Method", "Method")
        for words in _METHODS:
            method.text(words)
    if len(survey.tests) > _DETAILED:
        report.findings.append(
            note("tests_without_a_section", f"only the first {_DETAILED} tests have a section")
        )
    for number, test in enumerate(survey.tests[:_DETAILED], 1):
        if not test.specimen.error:
            _test_page(report, number, test)
    if typed_step.get("readings"):
        minutes, mm = np.transpose(typed_step["readings"])
        step = StepTable("the load step", minutes, mm, typed_step.get("height", np.nan))
        _step_page(report, step, typed_step.get("e0"))
    for step in steps:
        _step_page(report, step, None)
    report.front.charts(*(profiles[:2] or map(_curve, read[:1])))
    return report


def _summary(report: Report, tests: Sequence[Interpretation]) -> None:
    rows = list(map(lab.figures, tests))
    report.results["specimens"] = [
        row
        | {
            "error": x.specimen.error and x.specimen.error.words,
            "warnings": [own.text for own in x.notes],
        }
        for row, x in zip(rows, tests, strict=True)
    ]
    table = {HEADS[key]: [_rounded(key, row[key]) for row in rows] for key in _MAIN}
    remarks = [
        ", ".join(
            ["pc is rough"] * (x.pc_method == ROUGH) + ["left out"] * (not x.specimen.choices.use)
        )
        for x in tests
    ]
    report.front.heading(f"{len(tests)} test(s)")
    report.summary = [report.front.listing(table | {"remark": remarks})]


def _site_page(report: Report, profiles: Sequence[Chart]) -> None:
    holes = report.results["holes"]
    if profiles:
        section = report.section("Site", "More of the site against depth")
        section.charts(*profiles)
        section.text(
            "Every hole is drawn. A cone gives su and pc only where it is in clay or peat."
        )
    if not holes:
        return
    section = report.section("Holes", "The holes, from the most soft ground to the least")
    section.listing(
        {_HOLE_HEADS.get(key, key.replace("_", " ")): [x[key] for x in holes] for key in holes[0]}
    )
    if len(holes) > 1 and holes[0]["soft_ground"]:
        said = say(
            "Of {count} holes, {softest} has the most soft ground: {depth}.",
            count=len(holes),
            softest=holes[0]["hole"],
            depth=LENGTH.of(holes[0]["soft_ground"]),
        )
        report.tell(said)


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
    section = report.section(f"Test {number}", say("Test {}: {}", number, test.specimen.label))
    section.charts(_curve(test))
    hidden = ("hole", "depth", *(("CR", "RR") if test.specimen.e0 else ()))
    found = {key: x for key, x in lab.figures(test).items() if key not in hidden}
    section.pairs([(HEADS[key], _rounded(key, x)) for key, x in found.items()])
    for finding in test.notes:
        section.text(finding.line, "warning")
    section.listing(lab.increment_columns(test))


def _step_page(report: Report, step: StepTable, e0: Cells) -> None:
    height = USUAL_HEIGHT if step.height is None else step.height
    try:
        columns = (
            ["time (min)", *step.minutes.tolist()],
            [MILLIMETRES.heading("s"), *step.mm.tolist()],
        )
        with_its_unit = f"{height} {MILLIMETRES.si.symbol}" if height > 0 else None
        readings = read_load_step(*columns, with_its_unit, None, e0)
        rows, notes = lab.step_rows(readings)
    except InputError as error:
        report.findings.append(for_want_of(error, "step_not_read", f"{step.name} gives nothing"))
        return
    if step.height is None:
        notes.append(
            warning(
                "height_assumed",
                say(
                    "the specimen is taken as {} high and drained at both faces. cv goes as the "
                    "square of that",
                    MILLIMETRES.of(height),
                ),
                "for another, put a row such as height (mm), 19 above the headings",
            )
        )
    report.findings += [finding.of(step.name) for finding in notes]
    section = report.section("Step", f"cv and creep from {step.name}")
    section.charts(standard_charts.load_step(step.minutes, step.mm))
    section.pairs([row for row in rows if row[1] is not None])
    by_root, by_log, creep = (value for _, value in rows[:3])
    found = {"cv_root_time": by_root, "cv_log_time": by_log, "creep_strain": creep}
    report.results["steps"].append({"name": step.name, "height": height / 1000, **found})
    cvs = {"root": by_root, "log": by_log}
    each = [
        say("{:.2g} by {} time", YEARLY_DIFFUSIVITY.of(YEAR * cv), how)
        for how, cv in cvs.items()
        if cv
    ]
    said = say("A load step of an oedometer test, {}: cv is {}.", step.name, join(each, " and "))
    report.tell(said)
