"""For each cone beside a tested hole: the settlement by the cone alone, over that by log and tests.

    python benchmarks/cones.py soft_clay_with_cones.ags

Both designs stop at the depth that both reach, and carry a wide 50 kPa for 100 years. The cone is
read as if nothing else were known of its site.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from xlcreep import udfs
from xlcreep.answers.hole import ground_of
from xlcreep.methods.lab.investigation.spreads import spreads_of
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.model.investigation import Investigation
from xlcreep.reports.lab_files import read_lab_files

LOAD, DAY = 50, 36_500


def tables(ground):
    records = ground.rows()
    heads = list(dict.fromkeys(name for record in records for name in record))
    layers = [heads, *([record.get(name) for name in heads] for record in records)]
    return layers, LOAD, [["water_table", ground.water.value]]


def band(ground):
    """Its 5% and 95% settlement."""
    spreads = spreads_of([(layer.bed, layer.sources) for layer in ground.layers])
    table = [[x.parameter, x.cov, ", ".join(str(i + 1) for i in x.layers)] for x in spreads]
    layers, load, options = tables(ground)
    spread = [["parameter", "cov", "layer"], *table]
    low, _, high = udfs.SETTLE_RANGE(DAY, layers, load, spread, options, "EVP")[-1][-3:]
    return low, high


def cut_at(cone, depth):
    kept = (cone.depth >= 0) & (cone.depth <= depth)
    names = ("depth", "resistance", "friction", "pore_pressure")
    return replace(cone, **{name: getattr(cone, name)[kept] for name in names})


def design(site, name):
    survey = Survey(site)
    return ground_of(survey, survey.holes[name], "", True)


def compared(site, hole):
    depth = min(hole.beds[-1].base, hole.cone.depth[-1])
    by_cone = design(Investigation(cones=(cut_at(hole.cone, depth),)), hole.cone.hole)
    strata = [
        replace(x, base=min(x.base, depth)) if x.hole == hole.name else x
        for x in site.strata
        if x.hole != hole.name or x.top < depth
    ]
    by_tests = design(replace(site, strata=tuple(strata), cones=()), hole.name)
    alone, tested = (udfs.SETTLE_EVP(DAY, *tables(x)) for x in (by_cone, by_tests))
    return depth, alone, *band(by_cone), tested


if __name__ == "__main__":
    np.seterr(all="ignore")
    print("| Hole | Cone | To (m) | Cone alone (m) | Its band (m) | Log and tests (m) | Ratio |")
    for path in map(Path, sys.argv[1:]):
        site = read_lab_files([path]).site
        survey = Survey(site)
        for name in dict.fromkeys(test.specimen.hole for test in survey.usable):
            if (hole := survey.holes[name]).cone:
                depth, alone, low, high, tested = compared(site, hole)
                print(
                    f"| {name} | {hole.cone.hole} | {depth:.1f} | {alone:.2f} | {low:.2f} to "
                    f"{high:.2f} | {tested:.2f} | {alone / tested:.2f} |"
                )
