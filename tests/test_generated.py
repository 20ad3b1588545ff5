"""Committed files are what the code writes now. If not, run: python tests/generated.py"""

import base64
import io
import re
import zlib
from xml.etree.ElementTree import canonicalize

import pytest
from books import errors, saved_values
from generated import WORKBOOKS, formula_reference
from openpyxl.utils.formulas import FORMULAE
from openxml_audit import OpenXmlValidator
from support import ROOT

from xlcreep import udfs
from xlcreep.xlsx.archive import unpack

PACKED = r"(?<=_udfs = _load\()[^)]*"


def unpacked(found):
    """Lite's core, because zlib does not pack alike on every system."""
    return zlib.decompress(
        base64.b64decode("".join(re.findall(r"&quot;([\w+/=]+)\\", found[0])))
    ).decode()


def without_results(content):
    parts = {
        name: canonicalize(xml.decode())
        for name, xml in unpack(content).items()
        if not name.startswith("docProps")
    }
    return {
        name: re.sub(PACKED, unpacked, re.sub(r"<v>[^<]*</v>", "", xml))
        for name, xml in parts.items()
    }


@pytest.mark.parametrize("name", WORKBOOKS)
@pytest.mark.slow
def test_a_workbook_is_current_valid_and_calculated(name):
    fresh, path = WORKBOOKS[name](), ROOT / name
    new, old = without_results(fresh), without_results(path.read_bytes())
    assert [part for part in new | old if new.get(part) != old.get(part)] == []
    saved = saved_values(path)
    for title, rows in saved_values(io.BytesIO(fresh)).items():
        for row, kept in zip(rows, saved[title], strict=True):
            assert kept == [
                pytest.approx(x, rel=1e-3, abs=1e-4) if isinstance(x, int | float) else x
                for x in row
            ]
    assert errors(saved) == [] and OpenXmlValidator().validate(path).is_valid


# Excel's functions since 2007 whose names are plain words; openpyxl lists the older.
NEWER = """AGGREGATE ARABIC BASE CONCAT COPILOT DAYS DECIMAL DROP EXPAND FILTER GAMMA GAUSS
GROUPBY IFS IMAGE LAMBDA LET MAP PHI PY REDUCE SCAN SEC SEQUENCE SHEET SHEETS SORT SWITCH
TAKE TRANSLATE UNIQUE"""


@pytest.mark.parametrize("name", WORKBOOKS)
def test_no_defined_name_is_that_of_a_formula(name):
    """In Excel a name hides an add-in's function of the same name."""
    book = unpack((ROOT / name).read_bytes())["xl/workbook.xml"].decode()
    names = {x.upper() for x in re.findall(r'<definedName name="([^"]+)"', book)}
    assert names and not names & {*udfs.__all__, "XLCREEP_WHY", *FORMULAE, *NEWER.split()}


def test_no_other_workbook_is_committed():
    found = {
        f"{folder}/{path.name}"
        for folder in ("templates", "workbooks")
        for path in (ROOT / folder).glob("*.xlsx")
    }
    assert {name for name in found if not name.endswith("_report.xlsx")} == set(WORKBOOKS)


def test_the_formula_reference_is_current():
    page = (ROOT / "docs/formulas.md").read_text("utf-8")
    assert page == formula_reference() and page.count("\n### ") == len(udfs.__all__)
