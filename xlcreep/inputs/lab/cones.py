"""A cone's record, and a plain table of its depths and resistances."""

import numpy as np

from xlcreep.cells.grid import Grid
from xlcreep.cells.headers import Vocabulary
from xlcreep.cells.row import Row
from xlcreep.cells.table import headings, read_table
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.fields import Field
from xlcreep.model.investigation import Cone, Investigation
from xlcreep.words.measures import CONE_RESISTANCE, LENGTH, STRESS, TEXT
from xlcreep.words.phrases import say

USUAL_AREA_RATIO = 0.8
CONE = Vocabulary(
    (
        Field("hole", TEXT, "borehole bh location cpt sounding"),
        Field("depth", LENGTH, "z penetration_length penetration_depth"),
        Field("qt", STRESS, "corrected_cone_resistance"),
        Field("qc", STRESS, "cone_resistance tip_resistance resistance"),
        Field("u2", STRESS, "u pore_pressure"),
        Field("fs", STRESS, "sleeve_friction local_friction"),
    ),
    unrelated="qn qe qnet rf fr ft bq u0 u1 u3 su",
    lenient=True,
)
# kPa, for the greatest resistance of a record: the softest mud passes one, and no cone the other.
_POSSIBLE = (60.0, 150_000.0)


def cone_from(
    hole: str, depth: Floats, qt: Floats, qc: Floats, u2: Floats, fs: Floats, area_ratio: float
) -> Cone:
    """qt as given, or else qc + (1 − a)·u2, or else qc. All are in kPa, and NaN is not given."""
    corrected = np.where(np.isnan(qt), qc + (1 - area_ratio) * u2, qt)
    resistance = np.where(np.isnan(corrected), qc, corrected)
    kept = np.flatnonzero((depth >= 0) & (resistance > 0))
    greatest = resistance[kept].max(initial=0)
    if not _POSSIBLE[0] < greatest < _POSSIBLE[1]:
        raise InputError(
            say("the greatest resistance is {}", STRESS.of(greatest)),
            expected=say(
                "{} to {}, so check its unit",
                STRESS.of(_POSSIBLE[0]),
                CONE_RESISTANCE.of(_POSSIBLE[1] / 1000),
            ),
        )
    kept = kept[depth[kept].argsort(kind="stable")]
    is_corrected = bool(np.isfinite(corrected[kept]).mean() > 0.5)
    return Cone(hole, depth[kept], resistance[kept], fs[kept], is_corrected)


def holds_a_cone(grid: Grid) -> bool:
    for row in grid.rows[:40]:
        names = {of.name for of, _ in headings(row[:40], CONE) if of}
        if "depth" in names and names & {"qt", "qc"}:
            return True
    return False


def read_cones(grid: Grid, name: str) -> Investigation:
    """With no column of holes, the cone takes the `name` of its file or sheet."""
    table = read_table(grid, CONE, "readings")
    by_hole: dict[str, list[Row]] = {}
    for row in table:
        name = row.values.get("hole", name)
        by_hole.setdefault(name, []).append(row)
    cones = []
    for hole, rows in by_hole.items():
        depth, qt, qc, u2, fs = (
            np.array([row.values.get(column, np.nan) for row in rows])
            for column in ("depth", "qt", "qc", "u2", "fs")
        )
        try:
            cones.append(cone_from(hole, depth, qt, qc, u2, fs, USUAL_AREA_RATIO))
        except InputError as error:
            raise InputError(
                say("in the cone of {}, {}, as in qc (MPa)", hole, error.words)
            ) from None
    return Investigation(cones=tuple(cones), notes=tuple(table.warnings))
