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
from xlcreep.model.specimen import PC_METHODS

# The key of each figure, and its heading.
HEADS = {
    "hole": "hole",
    "depth": "depth (m)",
    "e0": "e0",
    "Cc": "Cc",
    "Ce": "Ce",
    "pc": "pc (kPa)",
    "pc_method": "pc is",
    "pc_casagrande": "pc, Casagrande (kPa)",
    "pc_pacheco_silva": "pc, Pacheco Silva (kPa)",
    "pc_strain_energy": "pc, strain energy (kPa)",
    "sigma0": "σ′0 (kPa)",
    "OCR": "OCR",
    "disturbance": "Δe/e0 at σ′0",
    "quality": "sample quality",
    "Ca": "Ca",
    "Ca/Cc": "Ca/Cc",
    "cv": "cv (m²/day)",
    "kv": "kv (m/day)",
    "Ck": "Ck",
    "CR": "CR",
    "RR": "RR",
    "virgin_from": "virgin line from (kPa)",
    "virgin_to": "virgin line to (kPa)",
    "used_from": "cv and Ca from (kPa)",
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
        "σ′ (kPa)": specimen.stress,
        "e" if specimen.e0 else "−strain": ordinate(test, specimen.strain),
        "mv (1/kPa)": test.mv,
        "cv (m²/day)": specimen.cv,
        "k (m/day)": test.k,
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


def step_rows(readings: LoadStep) -> tuple[list[tuple[str, Cells]], list[str]]:
    """With the reasons for any blank, and what was guessed."""
    t, s, height, faces, e0, guesses = readings
    path, taylor, casagrande, notes = (height - s[-1] / 2) / faces, None, None, []
    try:
        taylor = step.root_time(t, s, path)
        casagrande = step.log_time(t, s, path, taylor)
    except InputError as error:
        if taylor is None:
            raise
        notes.append(f"no cv by log time, and no creep: {error}")
    creep = casagrande.tail.slope / height if casagrande else np.nan
    rows: Sequence[tuple[str, Cells]] = [
        ("cv by root time (m²/day)", taylor.cv),
        ("cv by log time (m²/day)", casagrande and casagrande.cv),
        ("Cαε, strain per log cycle", creep),
        ("Ca", e0 and creep * (1 + e0)),
        ("t90 (days)", taylor.t90),
        ("t50 (days)", casagrande and casagrande.t50),
        ("t100 (days)", casagrande and casagrande.t100),
        ("corrected zero (m)", taylor.line.intercept),
        ("early slope (m/√day)", taylor.line.slope),
        ("creep line at 1 day (m)", casagrande and casagrande.tail.intercept),
        ("creep per log cycle (m)", casagrande and casagrande.tail.slope),
        ("drainage path (m)", path),
    ]
    return list(rows), notes + guesses
