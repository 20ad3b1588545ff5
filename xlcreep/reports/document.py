"""What a report holds, said once: `workbook`, `pdf` and the terminal each render it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from xlcreep.answers.verdict import NO_VERDICT, Verdict
from xlcreep.cells.grid import Cells, is_range, plain_value
from xlcreep.model.arrays import Floats
from xlcreep.model.findings import Finding, gathered
from xlcreep.sheets.charts import Chart, has_points
from xlcreep.sheets.digits import Digits, digits_for

_FIRST_WARNINGS = 6
_FIRST_WORDS = "the in no with a an every these there layer after only water"
_VERDICT_LOOKS = {"meets": "good", "provisional": "open", "fails": "bad"}


@dataclass(frozen=True)
class Text:
    """`look` is heading, body, note, or one of the boxes: good, open, bad and warning."""

    text: str
    look: str = "body"


@dataclass(frozen=True)
class Equation:
    """As plain text, and in typst's notation."""

    text: str
    typeset: str


@dataclass(frozen=True)
class Figure:
    """A value with the digits that it shows, and any colour behind it, as RRGGBB."""

    value: Cells
    digits: Digits
    shade: str = ""

    @property
    def text(self) -> str:
        return self.digits.text(self.value)


@dataclass(frozen=True)
class Table:
    """With no `header` it is a list of labels, values and remarks.

    In a table of `prose`, the last column holds sentences, and takes all the room that is left.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[Figure]]
    prose: bool = False

    def is_words(self, j: int) -> bool:
        return not any(isinstance(row[j].value, int | float) for row in self.rows)

    def lines(self) -> list[str]:
        columns = [
            [head, *(row[j].text or "-" for row in self.rows)] for j, head in enumerate(self.header)
        ]
        padded = ([x.rjust(max(map(len, column))) for x in column] for column in columns)
        return ["  ".join(line) for line in zip(*padded, strict=True)]

    def in_parts(self, widths: Sequence[float], room: float) -> list["Table"]:
        """Side by side it may not fit; each part then repeats the first column."""
        if self.prose:
            return [self]
        parts = [[0]]
        for j in range(1, len(widths)):
            if len(parts[-1]) > 1 and sum(widths[k] for k in parts[-1]) + widths[j] > room:
                parts.append([0])
            parts[-1].append(j)
        if len(parts) == 2 and len(parts[1]) == 2 < len(parts[0]) - 2:  # no lone column
            parts = [parts[0][:-2], [0, *parts[0][-2:], parts[1][1]]]
        return [
            Table([self.header[j] for j in own], [[row[j] for j in own] for row in self.rows])
            for own in parts
        ]


@dataclass(frozen=True)
class Shape:
    """An outline. `look` is a kind of ground or of line, or words for a bare label."""

    x: Floats
    level: Floats
    look: str
    label: str = ""


@dataclass(frozen=True)
class Drawing:
    """With a chart `under` it, it is a long section: not to scale, and with a key."""

    title: str
    shapes: Sequence[Shape]
    under: Chart | None = None
    x_title: str = "x (m)"
    level_title: str = "Level (m)"


@dataclass(frozen=True)
class Charts:
    charts: Sequence[Chart]


@dataclass(frozen=True)
class Bars:
    title: str
    labels: Sequence[str]
    values: Sequence[float]


Part: TypeAlias = Text | Equation | Table | Drawing | Charts | Bars


def _plain(value: Cells) -> Cells:
    return str(value) if isinstance(value, str) else plain_value(value)


def figure(label: str, value: Cells) -> Figure:
    return Figure(_plain(value), digits_for(label, [_plain(value)]))


def _for_a_reader(message: str) -> str:
    """A method with no answer says why as a refusal does, but a report has refused nothing."""
    return message.replace("; expected ", "; it needs ")


def sentence(note: str) -> str:
    """A note as it is printed. A name or a symbol that starts it keeps its case."""
    first, note = note.partition(" ")[0], _for_a_reader(note)
    is_word = first in _FIRST_WORDS.split()
    return (note[0].upper() + note[1:] if is_word else note).rstrip(".") + "."


@dataclass
class Section:
    """A numbered section of the PDF. In the workbook, those of one `name` share a sheet.

    `working` gives parts for a checker that only the workbook holds, under what it prints.
    """

    name: str
    title: str
    parts: list[Part] = field(default_factory=list)
    own_page: bool = False
    working: Callable[[], list[Part]] = list

    def heading(self, text: str) -> None:
        self.text(text, "heading")

    def text(self, text: str, look: str = "body") -> None:
        self.parts.append(Text(text, look))

    def equation(self, text: str, typeset: str) -> None:
        self.parts.append(Equation(text, typeset))

    def charts(self, *charts: Chart) -> None:
        if drawn := [chart for chart in charts if any(map(has_points, chart.curves))]:
            self.parts.append(Charts(drawn))

    def listing(self, named: Mapping[str, Cells]) -> Table:
        """Columns by their headings; those with nothing in them are left out."""
        plain = {head: list(map(_plain, values)) for head, values in named.items()}
        kept = {head: x for head, x in plain.items() if any(v not in (None, "") for v in x)}
        digits = [digits_for(head, values) for head, values in kept.items()]
        rows = [list(map(Figure, row, digits)) for row in zip(*kept.values(), strict=True)]
        if rows:
            self.parts.append(Table(list(kept), rows))
        return Table(list(kept), rows)

    def by_row(self, header: Sequence[str], rows: Sequence[Sequence[Cells]]) -> None:
        """Rows of different kinds, each a label and its values; empty ones are left out."""
        body = []
        for label, *cells in rows:
            values = [*map(_plain, cells), *[None] * (len(header) - 1 - len(cells))]
            if any(value is not None for value in values):
                digits = digits_for(label, values)
                body.append([figure("", label), *(Figure(value, digits) for value in values)])
        self.parts.append(Table(header, body))

    def pairs(self, rows: Sequence[Sequence[Cells]]) -> None:
        """Each a label, a value and any remark; those with neither are left out."""
        body = [
            [figure("", label), figure(label, value), figure("", " ".join(filter(None, remark)))]
            for label, value, *remark in rows
            if _plain(value) is not None or any(remark)
        ]
        if body:
            self.parts.append(Table((), body))


class Said(NamedTuple):
    """One of the few numbers on a first page. With no `value`, the `remark` says why."""

    label: str
    value: Cells
    unit: str = ""
    remark: str = ""


@dataclass
class Report:
    """`summary` is for the terminal and `results` for programs. `about` is the title block."""

    title: str
    about: Mapping[str, Cells]
    findings: list[Finding]
    summary: list[str | Table] = field(default_factory=list)
    results: dict[str, Cells] = field(default_factory=dict)
    sections: list[Section] = field(default_factory=list)
    verdict: Verdict = NO_VERDICT
    source: str = ""
    fingerprint: str = ""
    in_its_units: Callable[[str], str] = str  # for the findings, which stay in SI for the JSON

    def __post_init__(self) -> None:
        self.front = self.section("Summary", self.title)

    def section(self, name: str, title: str) -> Section:
        self.sections.append(Section(name, title))
        return self.sections[-1]

    def warn(self, words: str) -> None:
        self.findings.append(Finding(words))

    @property
    def printed_findings(self) -> list[Finding]:
        return [replace(x, words=_for_a_reader(x.words)) for x in gathered(self.findings)]

    def of_severity(self, *severities: str) -> list[str]:
        return [x.text for x in self.printed_findings if x.severity in severities]

    def terminal_lines(self) -> list[str]:
        parts = (x.lines() if isinstance(x, Table) else [x] for x in self.summary)
        warnings = [f"Warning: {self.in_its_units(x)}." for x in self.of_severity("warning")]
        return [*(line for part in parts for line in part), *warnings]

    def say(self, *rows: Said) -> None:
        """The same rows on the first page and in the terminal."""
        labels = [f"{row.label} ({row.unit})" if row.unit else row.label for row in rows]
        self.front.pairs([(x, row.value, row.remark) for x, row in zip(labels, rows, strict=True)])
        for label, row in zip(labels, rows, strict=True):
            value = f"{figure(label, row.value).text} {row.unit}".strip().replace(" %", "%")
            said = f"{value} ({row.remark})" if row.remark else value
            self.summary.append(f"{row.label}: {row.remark if row.value is None else said}")

    def close(self) -> None:
        """Put the verdict first with what is critical, the warnings after, and the notes last."""
        lead = [Text(f"Critical: {x}.", "warning") for x in self.of_severity("critical")]
        if self.verdict.sentence:
            look = _VERDICT_LOOKS.get(self.verdict.result or "", "open" if lead else "body")
            lead.insert(0, Text(self.verdict.sentence, look))
        self.front.parts[:0] = lead
        self.summary[:0] = [part.text for part in lead]
        warnings, notes = self.of_severity("warning"), self.of_severity("note")
        shown, more = warnings[:_FIRST_WARNINGS], warnings[_FIRST_WARNINGS:]
        if shown:
            self.front.heading("Check before signing")
        for warning in shown:
            self.front.text(sentence(warning), "warning")
        if more:
            self.front.text(f"{len(more)} more are listed at the end.", "note")
        for title, texts in (("More warnings", more), ("Notes", notes)):
            if texts:
                last = Section("Notes", title, [Text(sentence(text)) for text in texts])
                # Pages that each stand by themselves, as those of plates do, come after it.
                self.sections.insert(sum(not x.own_page for x in self.sections), last)


def plain_data(value: Cells) -> Cells:
    """Nested results as JSON can hold them: lists for arrays and null for blanks."""
    if isinstance(value, Mapping):
        return {key: plain_data(item) for key, item in value.items()}
    if is_range(value):
        return [plain_data(item) for item in value]
    return _plain(value)
