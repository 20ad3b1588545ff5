"""Answers from independent programs; each case in reference_cases.json names its source."""

import numpy as np
import pytest
from support import CASES

from xlcreep import hypothesis_b, udfs
from xlcreep.inputs.case import read_case

pytestmark = pytest.mark.usefixtures("both_ways")
LINEAR = [case for case in CASES if case["name"].startswith("linear")]
RUNS = [(case, case["function"]) for case in CASES] + [(case, "SETTLE_EVP") for case in LINEAR]


def tables(case):
    return case["layers"], case["loads"], case["options"]


@pytest.mark.parametrize(("case", "name"), RUNS, ids=[f"{c['name']}-{n}" for c, n in RUNS])
def test_settlement(case, name):
    found = getattr(udfs, name)(case["t"], *tables(case))
    assert found == pytest.approx(
        case["settlement"], abs=case["tolerance"] * max(case["settlement"])
    )


@pytest.mark.parametrize("method", ["B", "EVP"])
@pytest.mark.parametrize("case", LINEAR, ids=lambda case: case["name"])
def test_pore_pressure(case, method):
    known = case["pore_pressure"]
    found = udfs.PORE_PRESSURE(case["t"], known["depths_m"], *tables(case), method)
    expected = np.transpose(known["excess_kPa_by_depth_then_time"])
    assert np.reshape(found, expected.shape) == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("case", [c for c in CASES if "stages" in c], ids=lambda case: case["name"])
def test_each_stage(case):
    read = read_case(*tables(case))
    for found, known in zip(
        hypothesis_b(read.site, read.method).stages, case["stages"], strict=True
    ):
        assert found.Sf[0] == pytest.approx(known["Sf"], abs=1e-5)
        assert found.teop[0] == pytest.approx(known["teop"], abs=0.06)
        assert found.pc == pytest.approx(known["pc"], abs=1e-3)
