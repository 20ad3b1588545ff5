"""A finished report again in US customary units. Its JSON stays in SI."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from xlcreep.cells.grid import Cells
from xlcreep.cells.us_units import has_si, to_the_safe_side, us_heading, us_row, us_sentence
from xlcreep.reports.document import (
    Bars,
    Charts,
    Drawing,
    Equation,
    Figure,
    Part,
    Report,
    Section,
    Table,
    Text,
)
from xlcreep.sheets.charts import chart_in_us_units
from xlcreep.sheets.digits import digits_for

_NAMING = ("name", "hole", "read_from", "input")  # keys of the JSON that hold users' text


def _names_in(results: Cells, key: str = "") -> Iterator[str]:
    if isinstance(results, Mapping):
        for name, value in results.items():
            yield from _names_in(value, name)
    elif isinstance(results, list):
        for value in results:
            yield from _names_in(value, key)
    elif isinstance(results, str) and key in _NAMING:
        yield results


@dataclass(frozen=True)
class _Converter:
    """`exact` are the first page's figures, which its sentences round. `kept` is users' text."""

    exact: Sequence[float]
    kept: Collection[str]

    def sentence(self, text: str) -> str:
        return us_sentence(text, self.exact, self.kept)

    def table(self, table: Table) -> Table:
        rows = []
        for row in table.rows:
            header = table.header or [""] * len(row)
            rows.append(us_row(header, [x.value for x in row], kept=self.kept))
        values: dict[str, list[Cells]] = {}
        for value, shown in (cell for row in rows for cell in row):
            values.setdefault(shown.text, []).append(value)
        digits = {heading: digits_for(heading, own) for heading, own in values.items()}

        def figure(old: Figure, value: Cells, heading: str, factor: float) -> Figure:
            if factor == 1 or not isinstance(value, float):
                return replace(old, value=value)
            if digits[heading].form == "f":
                value = to_the_safe_side(value, digits[heading].places, heading)
            return replace(old, value=value, digits=digits[heading])

        body = [
            [figure(old, value, *shown) for old, (value, shown) in zip(olds, row, strict=True)]
            for olds, row in zip(table.rows, rows, strict=True)
        ]
        header = [self.sentence(us_heading(x).text) for x in table.header]
        return replace(table, header=header, rows=body)

    def drawing(self, drawing: Drawing) -> Drawing:
        unit, factor = us_heading(drawing.level_title)
        shapes = [
            replace(x, x=factor * x.x, level=factor * x.level, label=self.sentence(x.label))
            for x in drawing.shapes
        ]
        under = drawing.under and chart_in_us_units(drawing.under, self.sentence)
        title, x_title = self.sentence(drawing.title), us_heading(drawing.x_title).text
        return Drawing(title, shapes, under, x_title, unit)

    def part(self, part: Part) -> Part:
        match part:
            case Text():
                return replace(part, text=self.sentence(part.text))
            case Table():
                return self.table(part)
            case Charts():
                return Charts([chart_in_us_units(x, self.sentence) for x in part.charts])
            case Drawing():
                return self.drawing(part)
            case Bars() | Equation():
                return part

    def section(self, section: Section) -> Section:
        return replace(
            section,
            title=self.sentence(section.title),
            parts=list(map(self.part, section.parts)),
            working=lambda: list(map(self.part, section.working())),
        )


def in_us_units(report: Report, typed: Collection[str] = ()) -> Report:
    """`typed` is the text of its inputs, of which names are shown as they are."""
    tables = (part for part in report.front.parts if isinstance(part, Table) and not part.header)
    figures = [x.value for table in tables for row in table.rows for x in row]
    names = {x for x in (*typed, *_names_in(report.results)) if has_si(x) and not x[0].isdigit()}
    for row in (*report.results.get("chainages", ()), *report.results.get("plates", ())):
        figures += [row.get("in_service"), row.get("to_come")]
    convert = _Converter([x for x in figures if isinstance(x, float)], names)
    shown = replace(report, sections=[], summary=[], in_its_units=convert.sentence)
    shown.sections = list(map(convert.section, report.sections))
    shown.front = shown.sections[0]
    shown.summary = [
        convert.table(x) if isinstance(x, Table) else convert.sentence(x) for x in report.summary
    ]
    return shown
