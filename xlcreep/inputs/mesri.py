"""The tables of the modified Mesri model: a step-loaded record, failure tests and the ground."""

import numpy as np

from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Vocabulary
from xlcreep.cells.named_values import read_options
from xlcreep.cells.row import Row
from xlcreep.cells.table import has_data, read_table
from xlcreep.methods.creep.mesri.chen_kang import Level, separate
from xlcreep.methods.creep.mesri.settlement import STRAIN, CreepModel, LayerSum, Slice
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE, Bounds
from xlcreep.model.fields import Field, fields_of
from xlcreep.model.findings import Finding
from xlcreep.words.measures import MINUTES, PERCENT, STRESS

MINUTE = 1 / 1440
_STRAIN = Bounds(-0.01, STRAIN.high, hint="a fraction; for percentages head the column strain (%)")
RECORD = Vocabulary(
    (
        Field("time", MINUTES, "t", bounds=NOT_NEGATIVE, help="from the start of the test"),
        Field("strain", PERCENT, "ε axial_strain", bounds=_STRAIN, least=2e-3, help="axial"),
        Field("q", STRESS, "deviator_stress stress σ1-σ3", bounds=NOT_NEGATIVE, help="σ1 − σ3"),
    )
)
FAILURES = Vocabulary(
    (
        Field("sigma3", STRESS, "confining_pressure", bounds=NOT_NEGATIVE, help="σ3"),
        Field("qf", STRESS, bounds=POSITIVE, help="at failure"),
    )
)
GROUND = Vocabulary(fields_of(Slice))
MODEL = Vocabulary(fields_of(CreepModel), by_label=True)


def _numbers(records: list[Row], known: Vocabulary) -> list[Floats]:
    """A column for each field, which every row must give."""
    rows = []
    for record in records:
        with record.blame():
            rows.append([of.check(record.values.get(of.name)) for of in known.fields])
    return list(np.array(rows).T)


def read_levels(record: Cells, cutoff: float) -> list[Level]:
    """The creep curve of each stress level; `cutoff` is in days."""
    rows = read_table(as_grid(record, "record"), RECORD, "readings")
    t, strains, q = _numbers(rows, RECORD)
    return separate(t, strains, q, cutoff)


def read_failures(cells: Cells) -> list[Floats]:
    return _numbers(read_table(as_grid(cells, "failures"), FAILURES, "layers"), FAILURES)


def reading_notes(ground: Cells, model: Cells, record: Cells) -> list[Finding]:
    """Warnings about how the tables were read."""
    notes = read_table(as_grid(ground, "ground"), GROUND, "sublayers").warnings
    notes += read_options(as_grid(model, "model"), MODEL).warnings
    if has_data(grid := as_grid(record, "record")):
        notes += read_table(grid, RECORD, "readings").warnings[:1]
    return notes


def read_layer_sum(ground: Cells, model: Cells) -> LayerSum:
    rows = read_table(as_grid(ground, "ground"), GROUND, "sublayers")
    given = read_options(as_grid(model, "model"), MODEL)
    return LayerSum([row.build(Slice, origin=row.place) for row in rows], given.build(CreepModel))
