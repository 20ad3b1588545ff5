"""The tables of the modified Mesri model: a step-loaded record, failure tests and the ground."""

import numpy as np

from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Field, Vocabulary
from xlcreep.cells.named_values import read_options
from xlcreep.cells.row import Row
from xlcreep.cells.table import has_data, read_table
from xlcreep.inputs.layers import GAMMA, THICKNESS
from xlcreep.methods.creep.mesri.chen_kang import Level, separate
from xlcreep.methods.creep.mesri.settlement import STRAIN, CreepModel, LayerSum, Slice
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE, Bounds

MINUTE = 1 / 1440
LEAST_A = 0.0015  # no clay has less
RECORD = Vocabulary(
    (
        Field("time", "time", "t"),
        Field("strain", aliases="ε axial_strain", least=2e-3),
        Field("q", "stress", "deviator_stress stress σ1-σ3"),
    )
)
FAILURES = Vocabulary((Field("sigma3", "stress", "confining_pressure"), Field("qf", "stress")))
GROUND = Vocabulary((THICKNESS, GAMMA, Field("sigma1", "stress")))
MODEL = Vocabulary(
    (
        Field("A", least=LEAST_A),
        Field("Rf", aliases="B", least=0.015),
        Field("T", "time", "T*"),
        Field("K0", aliases="Ko", least=0.0101),
        Field("qf0", "stress"),
        Field("qf_slope"),
        Field("strain0_per_kPa", "strain per stress", words="Initial strain ε0/q"),
        Field("top_stress", "stress", "surcharge"),
    )
)


def _numbers(records: list[Row], **bounds: Bounds) -> list[Floats]:
    rows = []
    for record in records:
        with record.blame():
            rows.append(
                [within.check(name, record.values.get(name)) for name, within in bounds.items()]
            )
    return list(np.array(rows).T)


def read_levels(record: Cells, cutoff: float) -> list[Level]:
    """The creep curve of each stress level; `cutoff` is in days."""
    rows = read_table(as_grid(record, "record"), RECORD, "readings")
    strain = Bounds(
        -0.01, STRAIN.high, hint="a fraction; for percentages head the column strain (%)"
    )
    t, strains, q = _numbers(rows, time=NOT_NEGATIVE, strain=strain, q=NOT_NEGATIVE)
    return separate(t, strains, q, cutoff)


def read_failures(cells: Cells) -> list[Floats]:
    return _numbers(
        read_table(as_grid(cells, "failures"), FAILURES, "layers"), sigma3=NOT_NEGATIVE, qf=POSITIVE
    )


def reading_notes(ground: Cells, model: Cells, record: Cells) -> list[str]:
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
