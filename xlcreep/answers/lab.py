"""The tables of oedometer tests, as the formulas and the report both show them."""

from collections.abc import Sequence

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.inputs.lab.load_step import LoadStep
from xlcreep.methods.lab.oedometer import step
from xlcreep.methods.lab.oedometer.curve import Branch
from xlcreep.methods.lab.oedometer.interpretation import Interpretation
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, for_want_of
from xlcreep.model.specimen import PC_METHODS
from xlcreep.words.measures import (
    COMPRESSIBILITY,
    DIFFUSIVITY,
    DURATION,
    LENGTH,
    MOVEMENT,
    MOVEMENT_PER_ROOT_DAY,
    STRESS,
    VELOCITY,
)

# The key of each figure, and its heading.
HEADS = {
    "hole": "hole",
    "depth": LENGTH.heading("depth"),
    "e0": "e0",
    "Cc": "Cc",
    "Ce": "Ce",
    "pc": STRESS.heading("pc"),
    "pc_method": "pc is",
    "pc_casagrande": STRESS.heading("pc, Casagrande"),
    "pc_pacheco_silva": STRESS.heading("pc, Pacheco Silva"),
    "pc_strain_energy": STRESS.heading("pc, strain energy"),
    "sigma0": STRESS.heading("σ′0"),
    "OCR": "OCR",
    "disturbance": "Δe/e0 at σ′0",
    "quality": "sample quality",
    "Ca": "Ca",
    "Ca/Cc": "Ca/Cc",
    "cv": DIFFUSIVITY.heading("cv"),
    "kv": VELOCITY.heading("kv"),
    "Ck": "Ck",
    "CR": "CR",
    "RR": "RR",
    "virgin_from": STRESS.heading("virgin line from"),
    "virgin_to": STRESS.heading("virgin line to"),
    "used_from": STRESS.heading("cv and Ca from"),
}
LINES = ("virgin line", "swelling line", *PC_METHODS)
_CORNERS = 5  # of the longest construction


def figures(test: Interpretation) -> dict[str, Cells]:
    specimen, values = test.specimen, test.values
    found: dict[str, Cells] = {key: values.get(key) for key in HEADS}
    found |= {"hole": specimen.hole, "depth": specimen.depth}
    found |= {"pc_method": test.pc_method or None, "quality": test.quality or None}
    found |= {f"pc_{name.lower().replace(' ', '_')}": values.get(name) for name in PC_METHODS}
    if test.virgin:
        found["virgin_from"], found["virgin_to"] = specimen.stress[test.virgin.points[[0, -1]]]
        found["used_from"] = specimen.stress[test.used[0] - 1] if len(test.used) else None
    return found


def ordinate(test: Interpretation, strain: Floats) -> Floats:
    """What a curve is drawn in: the void ratio, or with no e0 the strain, negative."""
    return -strain if test.specimen.e0 is None else test.specimen.void_ratio(strain)


def increment_columns(test: Interpretation) -> dict[str, Cells]:
    specimen = test.specimen
    return {
        STRESS.heading("σ′"): specimen.stress,
        "e" if specimen.e0 else "−strain": ordinate(test, specimen.strain),
        COMPRESSIBILITY.heading("mv"): test.mv,
        DIFFUSIVITY.heading("cv"): specimen.cv,
        VELOCITY.heading("k"): test.k,
        "Ca": specimen.creep * specimen.volume,
        "past yield": ["yes" if i in test.used else None for i in range(len(test.mv))],
    }


def construction_lines(test: Interpretation) -> dict[str, tuple[Floats, Floats]]:
    """Stresses and ordinates of each of `LINES`, padded with NaN to one length."""

    def along(line: Branch, reach: float = np.inf) -> tuple[Floats, Floats]:
        ends = np.log10(test.specimen.stress[line.points[[0, -1]]])
        ends[0] = min(ends[0], max(reach, ends[0] - 1.5))
        return 10**ends, line.strain(ends)

    paths = {name: (x.stress, x.strain) for name, x in test.constructions.items()}
    if test.virgin:
        paths[LINES[0]] = along(test.virgin, -test.virgin.intercept / test.virgin.slope)
    if test.swelling:
        paths[LINES[1]] = along(test.swelling)
    padded = {}
    for name in LINES:
        path = np.full((2, _CORNERS), np.nan)
        if name in paths:
            path[:, : len(paths[name][0])] = paths[name]
        padded[name] = path[0], ordinate(test, path[1])
    return padded


def step_rows(readings: LoadStep) -> tuple[list[tuple[str, Cells]], list[Finding]]:
    """With the reasons for any blank, and what was guessed."""
    t, s, height, faces, e0, guesses = readings
    path, taylor, casagrande, notes = (height - s[-1] / 2) / faces, None, None, []
    try:
        taylor = step.root_time(t, s, path)
        casagrande = step.log_time(t, s, path, taylor)
    except InputError as error:
        if taylor is None:
            raise
        notes.append(for_want_of(error, "no_log_time", "no cv by log time, and no creep"))
    creep = casagrande.tail.slope / height if casagrande else np.nan
    rows: Sequence[tuple[str, Cells]] = [
        (DIFFUSIVITY.heading("cv by root time"), taylor.cv),
        (DIFFUSIVITY.heading("cv by log time"), casagrande and casagrande.cv),
        ("Cαε, strain per log cycle", creep),
        ("Ca", e0 and creep * (1 + e0)),
        (DURATION.heading("t90"), taylor.t90),
        (DURATION.heading("t50"), casagrande and casagrande.t50),
        (DURATION.heading("t100"), casagrande and casagrande.t100),
        (MOVEMENT.heading("corrected zero"), taylor.line.intercept),
        (MOVEMENT_PER_ROOT_DAY.heading("early slope"), taylor.line.slope),
        (MOVEMENT.heading("creep line at 1 day"), casagrande and casagrande.tail.intercept),
        (MOVEMENT.heading("creep per log cycle"), casagrande and casagrande.tail.slope),
        (LENGTH.heading("drainage path"), path),
    ]
    return list(rows), notes + guesses
