"""Native scatter charts, drawn from a sheet of plotting points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from openpyxl.chart import BarChart, Reference, ScatterChart
from openpyxl.chart import Series as make_series
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import AxDataSource, StrData, StrRef, StrVal
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Paragraph, RegularTextRun

from xlcreep.model.arrays import Floats
from xlcreep.sheets import style
from xlcreep.sheets.book import Block, Book, Calculation
from xlcreep.sheets.sheet import Sheet
from xlcreep.words.phrases import Words, written
from xlcreep.words.quantities import shown_in
from xlcreep.words.units import Units

CHART_ROWS = 17
_ABREAST = 15.3  # cm, the width of each of two charts
_COLOURS = ("1F4E9E", "D55E00", "009E73", "7F3F98", "B8860B", "56A4D9", "C2457A", "555555")
Points = str | Floats
_POINTS = "Chart points"


@dataclass(frozen=True)
class Curve:
    """Constant points, or the names of two columns in the book; `when` can hide it all."""

    title: Words
    x: Points
    y: Points
    line: str = "solid"  # or dash, thin, dots for markers alone, or marked for both
    when: str = "TRUE"
    colour: int | None = None


@dataclass(frozen=True)
class Chart:
    """Its points are in SI. An axis whose title is a `Heading` is converted with it."""

    title: Words
    x_title: str
    y_title: str
    curves: Sequence[Curve]
    log_x: bool = False
    log_y: bool = False
    downward: bool = True
    legend: bool = True
    factors: tuple[float, float] = (1.0, 1.0)  # on named columns, for x and y


def chart_in(units: Units, chart: Chart) -> Chart:
    """With its words written. Constant points are converted here, and columns as they are drawn."""
    across, up = shown_in(units, chart.x_title), shown_in(units, chart.y_title)
    factors = across.unit.factor, up.unit.factor

    def scaled(points: Points, factor: float) -> Points:
        return points if isinstance(points, str) else factor * np.array(points, dtype=float)

    def curve_in(curve: Curve) -> Curve:
        x, y = map(scaled, (curve.x, curve.y), factors)
        return replace(curve, title=written(curve.title, units), x=x, y=y)

    chart = replace(chart, title=written(chart.title, units), factors=factors)
    return replace(
        chart, x_title=across.text, y_title=up.text, curves=list(map(curve_in, chart.curves))
    )


def has_points(curve: Curve) -> bool:
    if isinstance(curve.x, str) or isinstance(curve.y, str):
        return True
    return bool(np.isfinite(np.add(curve.x, curve.y)).any())


def _title(text: str, size: int) -> Title:
    run = RegularTextRun(CharacterProperties(sz=size * 100, b=True), text)
    return Title(Text(rich=RichText(p=[Paragraph(r=[run])])), overlay=False)


def _place(sheet: Sheet, native: ScatterChart | BarChart, frame: Block) -> None:
    """On its cells, so that it covers no others and folds away with them."""
    corner = AnchorMarker(col=frame.column - 1, row=frame.row - 1)
    far_corner = AnchorMarker(col=frame.last_column, row=frame.last_row)
    native.anchor = TwoCellAnchor("twoCell", corner, far_corner)
    sheet.cells.add_chart(native)


def draw_on(sheet: Sheet, chart: Chart, frame: Block) -> None:
    """It is drawn when the book is finished, so it may name columns that are yet to be laid out."""
    sheet.inked.append(frame)
    chart = chart_in(sheet.book.units, chart)
    sheet.book.last_steps.append(lambda: _draw(sheet, chart, frame))


def draw(sheet: Sheet, chart: Chart, row: int, column: int = 1, width: float = 18) -> None:
    """With its corner at the given cell, about `width` cm wide and `CHART_ROWS` rows high."""
    frame = Block(sheet.name, row, column, CHART_ROWS, sheet.columns_in(width, column))
    draw_on(sheet, chart, frame)


def _draw(sheet: Sheet, chart: Chart, frame: Block) -> None:
    native = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    native.title = _title(str(chart.title), 12)
    native.roundedCorners = False
    for axis, text, log, side in (
        (native.x_axis, chart.x_title, chart.log_x, "t" if chart.downward else "b"),
        (native.y_axis, chart.y_title, chart.log_y, "l"),
    ):
        axis.title, axis.delete, axis.crosses = _title(text, 10), False, "min"
        axis.axPos = side  # type: ignore[assignment]
        axis.number_format = "General"
        axis.scaling.logBase = 10 if log else None
        axis.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill="D9D9D9")))
    native.y_axis.scaling.orientation = "maxMin" if chart.downward else "minMax"
    if not chart.legend:
        native.legend = None
    elif native.legend:
        native.legend.position, native.legend.overlay = "b", False
    drawn: list[tuple[Block, Block]] = []
    for i, curve in enumerate(chart.curves):
        if not has_points(curve):
            continue
        drawn.append(_points(sheet.book, chart, curve, drawn[0] if drawn else None))
        x, y = (_reference(sheet.book, block) for block in drawn[-1])
        series = make_series(y, x, title=str(curve.title))
        colour = _COLOURS[(i if curve.colour is None else curve.colour) % len(_COLOURS)]
        series.smooth = False
        line = LineProperties(
            w=12000 if curve.line == "thin" else 22000,
            solidFill=colour,
            prstDash="dash" if curve.line == "dash" else "solid",
        )
        series.graphicalProperties = GraphicalProperties(ln=line)
        series.marker.symbol = "none"
        if curve.line == "dots":
            series.graphicalProperties = GraphicalProperties(
                ln=LineProperties(noFill=True), solidFill=colour
            )
        if curve.line in ("dots", "marked"):
            series.marker.symbol, series.marker.size = "circle", 5
            series.marker.graphicalProperties = GraphicalProperties(
                solidFill=colour, ln=LineProperties(solidFill=colour)
            )
        native.series.append(series)
        sheet.book.plotted += [
            (series.xVal.numRef, drawn[-1][0]),
            (series.yVal.numRef, drawn[-1][1]),
        ]
    _place(sheet, native, frame)


def draw_below(sheet: Sheet, *charts: Chart) -> None:
    """Charts under what is written so far, two abreast."""
    width = min(22, 2.2 * sheet.columns) if len(charts) == 1 else _ABREAST
    for first in range(0, len(charts), 2):
        if first:
            sheet.part_starts.append(sheet.row)
        sheet.row += 1
        for column, chart in zip((1, 1 + sheet.columns_in(width)), charts[first:], strict=False):
            draw(sheet, chart, sheet.row, column, width)
        sheet.row += CHART_ROWS


def draw_bars(
    sheet: Sheet, title: str, labels: Sequence[str], values: Sequence[float], width: float
) -> None:
    """Bars of constants, under what is written so far."""
    book = sheet.book
    left = _claim_columns(book, 2)
    names, sizes = (Block(_POINTS, 2, left + j, len(labels)) for j in range(2))
    for i, pair in enumerate(zip(labels, values, strict=True)):
        for block, value in zip((names, sizes), pair, strict=True):
            style.put_value(book.cell(block.address(i)), value)
    series = make_series(_reference(book, sizes), title=title)
    series.graphicalProperties = GraphicalProperties(solidFill=_COLOURS[0])
    words = StrData(len(labels), [StrVal(i, label) for i, label in enumerate(labels)])
    series.cat = AxDataSource(strRef=StrRef(names.text(), words))
    book.plotted.append((series.val.numRef, sizes))
    native = BarChart(barDir="bar", varyColors=False)
    native.series.append(series)
    native.title, native.legend, native.roundedCorners = _title(title, 12), None, False
    native.x_axis.delete = native.y_axis.delete = False
    native.x_axis.scaling.orientation = "maxMin"
    _place(sheet, native, Block(sheet.name, sheet.row + 1, 1, CHART_ROWS, sheet.columns_in(width)))
    sheet.row += CHART_ROWS + 1


def _claim_columns(book: Book, count: int) -> int:
    """The first of so many unused columns on the hidden sheet of points."""
    if not book.chart_columns:
        book.workbook.create_sheet(_POINTS).sheet_state = "hidden"
    book.chart_columns += count
    return book.chart_columns - count + 1


def _reference(book: Book, block: Block) -> Reference:
    last = block.row + block.rows - 1
    return Reference(book.workbook[block.sheet], block.column, block.row, block.column, last)


def _points(
    book: Book, chart: Chart, curve: Curve, main: tuple[Block, Block] | None
) -> tuple[Block, Block]:
    """Two columns that hold only points which can be drawn.

    Excel plots a formula's empty text as zero, so a row with nothing to show repeats the last
    good point. A curve with none shrinks to the start of the chart's `main` curve.
    """
    left = _claim_columns(book, 3 if isinstance(curve.x, str) else 2)
    style.put_value(book.cell((_POINTS, 1, left)), f"{chart.title!s}: {curve.title!s}")
    if isinstance(curve.x, str) and isinstance(curve.y, str):
        rows = book.scope[curve.x].rows
        good, x, y = (Block(_POINTS, 2, left + j, rows) for j in range(3))
        scope = book.scope.new_child(
            {"good": good, "x": book.scope[curve.x], "y": book.scope[curve.y]}
        )
        positive = (",[x]>0" if chart.log_x else "") + (",[y]>0" if chart.log_y else "")
        test = f"IF(AND(ISNUMBER([x]),ISNUMBER([y])),IF(AND({curve.when}{positive}),1,0),0)"
        book.calculations.append(Calculation(good, scope, plain=test))
        for j, (name, block, log) in enumerate((("x", x, chart.log_x), ("y", y, chart.log_y))):
            own = scope.new_child({"own": block} | ({"main": main[j]} if main else {}))
            none = "[main:first]" if main else int(log)
            times = "" if chart.factors[j] == 1 else f"*{chart.factors[j]:.15G}"
            first = f"IFERROR(INDEX([{name}:all],MATCH(1,[good:all],0)){times},{none})"
            later = f"IF([good]=1,[{name}]{times},[own:up])"
            book.calculations.append(Calculation(block, own, plain=later, plain_first=first))
        return x, y
    points = np.array([curve.x, curve.y], dtype=float)
    shown = np.isfinite(points).all(axis=0) & (points[[chart.log_x, chart.log_y]] > 0).all(axis=0)
    for i, point in enumerate(points.T[shown].tolist(), 2):
        for j, value in enumerate(point):
            book.cell((_POINTS, i, left + j)).value = value
    count = max(1, int(shown.sum()))
    return Block(_POINTS, 2, left, count), Block(_POINTS, 2, left + 1, count)
