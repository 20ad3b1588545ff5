"""The range against a closed form, and against plain Monte Carlo."""

import json

import numpy as np
import pytest
from books import Edited, committed, errors, under
from openxml_audit import OpenXmlValidator
from scipy.stats import norm
from support import MARINE, rows
from typer.testing import CliRunner

from xlcreep import InputError, Layer, Profile, Site, Stage, hypothesis_b, udfs
from xlcreep.cli import app

LINEAR = rows({"thickness": 10, "mv": 1e-3, "cv": 0.1})
LIFE = {"opening": 0, "end": 1e6, "limit": 1.2}


def spread(**covs):
    return [["parameter", "cov"], *map(list, covs.items())]


@pytest.mark.parametrize("method", ["B", "EVP"])
def test_a_product_of_lognormals(method):
    """S = mv·q·H in the end, whatever cv is."""
    doubts, variances = spread(mv=0.4, load=0.2, cv=0.5), np.log([1.16, 1.04])
    sigma = np.sqrt(variances.sum())
    (found,) = udfs.SETTLE_RANGE(1e6, LINEAR, 100, doubts, None, method)
    assert found == pytest.approx(np.exp(sigma * norm.ppf([0.05, 0.5, 0.95])), rel=0.005)
    summary = dict(udfs.RANGE_SUMMARY(LINEAR, 100, doubts, None, LIFE | {"method": method}))
    assert summary["chance of meeting the limit"] == pytest.approx(
        norm.cdf(np.log(1.2) / sigma), abs=0.005
    )
    shares = [summary[f"share of {name}"] for name in ("mv", "load", "cv")]
    assert shares == pytest.approx([*variances / variances.sum(), 0], abs=0.005)


@pytest.mark.slow
def test_against_plain_monte_carlo():
    """Of 6,000 samples, whose own percentiles are good to about 0.7%."""
    covs, t = {"Cc": 0.25, "Ca": 0.4, "kv": 0.6, "OCR": 0.5}, [300, 36500]
    sigmas = np.sqrt(np.log1p(np.square(list(covs.values()))))
    settled = []
    for Cc, Ca, kv, OCR in np.exp(
        sigmas * np.random.default_rng(0).normal(size=(6000, 4))
    ).tolist():
        soil = {"Cc": MARINE["Cc"] * Cc, "Ca": MARINE["Ca"] * Ca, "kv": MARINE["kv"] * kv}
        layer = Layer(**MARINE | soil | {"OCR": 1 + (MARINE["OCR"] - 1) * OCR})
        settled.append(hypothesis_b(Site(Profile([layer]), [Stage(load=20)])).settlement(t))
    found = udfs.SETTLE_RANGE(t, rows(MARINE), 20, spread(**covs))
    assert np.array(found) == pytest.approx(np.percentile(settled, [5, 50, 95], axis=0).T, rel=0.02)


def test_layers_vary_together_unless_they_are_named():
    halves = rows(*({"name": name, "thickness": 5, "mv": 1e-3, "cv": 0.1} for name in "AB"))
    apart = [["parameter", "cov", "layer"], ["mv", 0.1, "a"], ["mv", 0.1, 2]]
    widths = [np.ptp(udfs.SETTLE_RANGE(1e6, halves, 100, x)) for x in (spread(mv=0.1), apart)]
    assert widths[0] / widths[1] == pytest.approx(2**0.5, rel=0.01)


def test_impossible_samples_are_mended_and_counted():
    """Ce passes 0.95·Cc when its factor passes 1.9."""
    clay = rows(MARINE | {"Ce": MARINE["Cc"] / 2})
    summary = dict(udfs.RANGE_SUMMARY(clay, 20, spread(Ce=0.8), None, LIFE))
    expected = 256 * norm.sf(np.log(1.9) / np.log(1.64) ** 0.5)
    assert summary["of those, made possible"] == pytest.approx(expected, abs=1)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (spread(kv=0.3), "row 2, column parameter: parameter is 'kv'; expected load, or one that"),
        (spread(mv=30), "cov is 30; expected .* 0.3 for 30%"),
        ([["parameter", "cov", "layer"], ["mv", 0.1, "Peat"]], "layer is 'Peat'"),
        ([*spread(mv=0.1), ["Eoed", 0.2]], "given twice"),
    ],
)
def test_a_bad_spread(table, words):
    with pytest.raises(InputError, match=words):
        udfs.SETTLE_RANGE(100, LINEAR, 100, table)


@pytest.mark.slow
def test_the_sheet_and_the_report_agree(tmp_path):
    book = Edited(committed("layered")).table(
        "spread", {"parameter": "Ca", "cov": 0.3}, {"parameter": "kh", "cov": 0.5}
    )
    sheets, path = book.recalculated()[0], book.save(tmp_path / "job.xlsx")
    found = json.loads(CliRunner().invoke(app, ["report", str(path), "--json"]).stdout)
    assert errors(sheets) == [] and OpenXmlValidator().validate(found["report"]).is_valid
    assert under(sheets["Range"], "95% (m)") == pytest.approx(found["range"]["high"])
    assert found["range"]["ranking"][0]["parameter"] == "Ca"
