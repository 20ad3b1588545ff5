"""Editing and recalculating our workbooks, as a user and a spreadsheet program would."""

import io
import json
import subprocess
from itertools import takewhile

import openpyxl
from openpyxl.utils.cell import range_boundaries
from support import ROOT
from typer.testing import CliRunner

from xlcreep.cells.headers import key
from xlcreep.cli import app
from xlcreep.inputs.earthworks import SCHEME
from xlcreep.inputs.eps import EMBANKMENT
from xlcreep.inputs.options import OPTIONS
from xlcreep.xlsx.recalculation import Engine

LISTS = (OPTIONS, SCHEME, EMBANKMENT)
WORDS = {field.name: field.label for known in LISTS for field in known.fields if field.label}


def committed(name):
    return next(
        path
        for folder in ("templates", "workbooks")
        if (path := ROOT / folder / f"{name}.xlsx").exists()
    )


class Edited:
    """A workbook whose inputs are found by their names. Saving drops every cached result."""

    def __init__(self, source):
        self.book = openpyxl.load_workbook(
            io.BytesIO(source) if isinstance(source, bytes) else source
        )

    def cells(self, name):
        ((title, address),) = self.book.defined_names[name].destinations
        left, top, right, bottom = range_boundaries(address)
        return list(self.book[title].iter_rows(top, bottom, left, right))

    def values(self, name):
        return [[cell.value for cell in row] for row in self.cells(name)]

    def cell(self, name, field, row=1):
        table = self.cells(name)
        return next(
            c
            for head, c in zip(table[0], table[row], strict=True)
            if str(head.value).split(" (")[0] == field.replace("_", " ")
        )

    def table(self, name, *records):
        for row in self.cells(name)[1:]:
            for cell in row:
                cell.value = None
        for i, record in enumerate(records, 1):
            for field, value in record.items():
                self.cell(name, field, i).value = value
        return self

    def options(self, name="options", **values):
        beside = {
            key(str(label.value).split(" (")[0]): cell for label, cell, *_ in self.cells(name)
        }
        for field, value in values.items():
            beside.get(key(field), beside.get(key(WORDS.get(field, "")))).value = value
        return self

    def column(self, name, values):
        for i, (cell,) in enumerate(self.cells(name)):
            cell.value = values[i] if i < len(values) else None
        return self

    def tables(self):
        return [self.values(name) for name in ("layers", "loads", "options")]

    def save(self, path):
        self.book.save(path)
        return path

    def recalculated(self):
        """Every sheet's values by formualizer, and how many calls that took."""
        engine = Engine(self.save(io.BytesIO()).getvalue()).recalculate()
        sheets = {
            sheet.title: [
                [engine.value(sheet.title, c.row, c.column) for c in row]
                for row in sheet.iter_rows()
            ]
            for sheet in self.book
        }
        return sheets, engine.calls


def report_on(book, folder, *flags):
    """What `xlcreep report` does with an edited workbook."""
    path = book.save(folder / "job.xlsx")
    return CliRunner().invoke(app, ["report", str(path), *flags], catch_exceptions=False)


def reported(book, folder):
    done = report_on(book, folder, "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def saved_values(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return {sheet.title: [list(row) for row in sheet.values] for sheet in book}


def errors(sheets):
    cells = ((title, cell) for title, rows in sheets.items() for row in rows for cell in row)
    return [
        (title, c) for title, c in cells if isinstance(c, dict) or str(c).startswith(("#", "Err:"))
    ]


def under(rows, heading):
    """The numbers below the first cell with this heading, down to the next gap."""
    i, j = next((i, row.index(heading)) for i, row in enumerate(rows) if heading in row)
    return list(takewhile(lambda x: isinstance(x, int | float), (row[j] for row in rows[i + 1 :])))


def beside(rows, label):
    row = next(row for row in rows if label in row)
    return next((x for x in row[row.index(label) + 1 :] if x not in (None, "")), None)


def through_libreoffice(soffice, paths, folder):
    """Open and save with LibreOffice, which must calculate whatever has no cached result."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        soffice,
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        folder / "saved",
        *paths,
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [folder / "saved" / path.name for path in paths]
