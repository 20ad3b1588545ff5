"""How well estimates foretell the oedometer's Cc and pc when its tests are hidden.

    python benchmarks/estimates.py peat_site.ags soft_clay_with_cones.ags

Each test is foretold by the estimate for the layer that it lies in. A hidden specimen takes its
moisture and density with it.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from xlcreep.answers.hole import ground_of
from xlcreep.methods.lab.investigation.soils import FINE
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.reports.lab_files import read_lab_files

Z = 1.645  # of a 90% band


def foretold(site, test, hidden):
    """For Cc, CR and pc: the estimate over the measured value, and whether its band covers that."""
    specimen = test.specimen
    kept = tuple(x for x in site.specimens if not hidden(x, specimen))
    survey = Survey(replace(site, specimens=kept))
    hole = survey.holes[specimen.hole]
    layers = ground_of(survey, hole, "", True).layers
    layer = next((x for x in layers if x.bed.top <= specimen.depth < x.bed.base), None)
    if layer is None or layer.bed.soil.kind not in FINE:
        return {}
    Cc, pop = layer.sources["Cc"], layer.sources["POP"]
    band = np.exp(Z * np.array([-1, 0, 1]) * Cc.spread) * Cc.value
    stress = float(hole.effective_stress(specimen.depth))
    bands = {"Cc": band, "CR": band / (1 + layer.sources["e0"].value)}
    bands["pc"] = stress + np.exp(Z * np.array([-1, 0, 1]) * pop.spread) * pop.value
    return {
        name: (middle / test.values[name], low <= test.values[name] <= high)
        for name, (low, middle, high) in bands.items()
        if test.values[name] > 0
    }


HIDDEN = {"that hole's": lambda x, test: x.hole == test.hole, "all": lambda x, test: True}

if __name__ == "__main__":
    print(
        "| Site | Tests hidden | Of | Tests | Median ratio | Within a factor of 1.5 | In the band |"
    )
    for path in map(Path, sys.argv[1:]):
        site = read_lab_files([path]).site
        for what, hidden in HIDDEN.items():
            found = [foretold(site, test, hidden) for test in Survey(site).usable]
            for name in ("Cc", "CR", "pc"):
                ratios, covered = np.array([x[name] for x in found if name in x]).T
                close = (np.abs(np.log(ratios)) <= np.log(1.5)).sum()
                print(
                    f"| {path.stem} | {what} | {name} | {len(ratios)} | {np.median(ratios):.2f} "
                    f"| {close} | {covered.sum():.0f} |"
                )
            print(f"{found.count({})} test(s) lie in no layer of clay or peat")
