"""Predict a real embankment from its unfitted design, beside its plate and D-Settlement's curve.

Run: python benchmarks/field_design.py DESIGN.json PLATE.txt
Both are from Deltares GEOLib's Tutorial 3 (MIT licence), and are not kept in this repository.
"""

import json
import sys
from pathlib import Path

import numpy as np

from xlcreep import udfs

if __name__ == "__main__":
    design, (days, readings) = (
        json.loads(Path(sys.argv[1]).read_text("utf-8")),
        np.loadtxt(sys.argv[2]).T,
    )
    tables = design["layers"], design["loads"], design["options"]
    t = sorted([*(day for day in map(float, design["dsettlement"]) if day <= days[-1]), days[-1]])
    curves = np.interp(t, days, readings), udfs.SETTLE_EVP(t, *tables), udfs.SETTLE_B(t, *tables)
    print("| Day | Plate | Coupled | B | D-Settlement |", "| --- " * 5 + "|", sep="\n")
    for day, *settlements in zip(t, *curves, strict=True):
        cells = [f"{x:.3f}" for x in settlements] + [str(design["dsettlement"].get(f"{day:g}", ""))]
        print(f"| {day:g} | {' | '.join(cells)} |")
