"""The readings of one load step, in whatever units they come."""

from typing import NamedTuple

import numpy as np

from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import split_unit
from xlcreep.cells.numbers import has_unit, looks_numeric
from xlcreep.cells.row import factor_of
from xlcreep.cells.series import read_optional, read_pairs, read_scalar, read_series, read_word
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import ANY, NOT_NEGATIVE, POSITIVE, Bounds, InputError
from xlcreep.model.fields import Field, choice
from xlcreep.model.findings import Finding, warning
from xlcreep.words.quantities import Measure

_DRAINAGE = choice(
    "drainage",
    ("both", "top", "bottom"),
    double="both",
    single="top",
    one="top",
    two="both",
    **{"1": "top", "2": "both"},
)
_TALLEST = 0.3  # m: no specimen is taller
_LONGEST_STEP = 30  # days


class LoadStep(NamedTuple):
    """In days and m. So many `faces` drain, and `notes` says which units were guessed."""

    t: Floats
    s: Floats
    height: float
    faces: int
    e0: float | None
    notes: list[Finding]


def headed(cells: Cells, name: str, bounds: Bounds, kind: str) -> tuple[Floats, bool]:
    """A range that may start with its heading, and whether it or its cells give a unit."""
    flat, unit = [cell for row in as_grid(cells, name).rows for cell in row], ""
    if (
        isinstance(flat[0], str)
        and flat[0].strip(" #") == flat[0] != ""
        and not looks_numeric(flat[0])
    ):
        unit = split_unit(flat.pop(0))[1]
    values = read_series(flat, name, bounds, kind).ravel()
    own = np.array([has_unit(cell) for cell in flat])
    return values * np.where(own, 1, factor_of(Field(name, Measure(kind)), unit)), bool(
        unit or own.any()
    )


def read_load_step(
    times: Cells, settlements: Cells, height: Cells, drainage: Cells, e0: Cells
) -> LoadStep:
    t, timed = headed(times, "times", NOT_NEGATIVE, "time")
    s, measured = headed(settlements, "settlements", ANY, "length")
    t, s = read_pairs(("times", t), ("settlements", s))
    tall, notes = read_scalar(height, "height", POSITIVE, "length"), []
    if tall > _TALLEST and not has_unit(as_grid(height, "height").rows[0][0]):
        tall = tall / 1000
        notes.append(warning("height_in_mm", "the height is taken as mm"))
    if not measured and np.ptp(s) > tall / 2:
        s = s / 1000
        notes.append(warning("settlements_in_mm", "the settlements are taken as mm"))
    if not timed and t.max() > _LONGEST_STEP:
        t = t / 1440
        notes.append(warning("times_in_minutes", "the times are taken as minutes"))
    if (np.diff(t) <= 0).any() or not 0 < np.ptp(s) < tall:
        raise InputError(
            "expected times that rise, and settlements that change by less than the height"
        )
    s = (s - (s[0] if t[0] == 0 or abs(s[0]) > np.ptp(s) else 0)) * np.sign(s[-1] - s[0])
    faces = 2 if read_word(drainage, _DRAINAGE, "both") == "both" else 1
    return LoadStep(t[t > 0], s[t > 0], tall, faces, read_optional(e0, "e0", POSITIVE), notes)
