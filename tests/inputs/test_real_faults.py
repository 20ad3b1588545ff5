"""Each kind of fault that real laboratory files have, on a made-up clay of known parameters."""

import json

import numpy as np
import openpyxl
import pytest
from made_ags import STRESSES, ags, cone, log, oedometer, sample
from support import ROOT, terzaghi
from typer.testing import CliRunner

from xlcreep.cli import app
from xlcreep.inputs.lab.ags import read_ags
from xlcreep.inputs.lab.ags_site import read_investigation
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.reports.lab_files import read_lab_files

CLAY = log("A", (6, "Soft grey CLAY"))
SOUND = [row["CONS_INCE"] for group, row in oedometer() if group == "CONS"]
NO_E0 = {"CONG_IVR": ""}


def site(*parts):
    return read_investigation(read_ags(ags(*parts)))


def only_test(*parts):
    with np.errstate(all="ignore"):
        (test,) = Survey(site(CLAY, *parts)).tests
    return test


@pytest.mark.parametrize(
    "fault",
    [
        {},
        {"CONS_IVR": SOUND[-1], "general": NO_E0},
        {"CONS_IVR": 1.5},
        {"CONS_IVR": None, "general": NO_E0},
        {"CONS_IVR": None, "general": NO_E0 | {"CONG_DDEN": ""}},
        {"CONS_IVR": None, "general": NO_E0 | {"CONG_PDEN": ""}},
        {"CONS_IVR": [2] + [1] * 7, "CONS_INCE": 1},
        {"CONS_IVR": None, "CONS_INCE": None},
        {"SPEC_REF": list(range(1, 9))},
        {"CONS_INCN": [1, 2, 3, 4, 5, 6, "7U", "8U"]},
        {"CONS_INCN": [1, 2, 3, 4, 5, 6, "1U", "2U"]},
        {"SPEC_DPTH": "0.00"},
    ],
    ids=str,
)
def test_the_clay_comes_back(fault):
    test = only_test(oedometer(**fault))
    assert test.specimen.depth == 4
    assert [test.values[x] for x in ("e0", "Cc", "Ce")] == pytest.approx([1.5, 0.5, 0.05], rel=0.02)
    assert test.values["pc"] == pytest.approx(50, rel=0.2)
    assert "disagree" not in str(test.specimen.notes)


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ({"general": {"CONG_IVR": 1.9}}, "1.5 in CONS and 1.9 in CONG; 1.5 is used"),
        ({"CONS_INMV": 0.05}, "according to mv"),
        ({"general": {"CONG_MCI": 90}}, "would fill 162% of the voids"),
    ],
)
def test_figures_that_disagree_are_named(fault, said):
    assert said in str(only_test(oedometer(**fault)).notes)


def test_whole_numbers_with_no_mv_are_refused():
    test = only_test(oedometer(CONS_IVR=1, CONS_INCE=1, CONS_INMV=None))
    assert "too rounded" in str(test.specimen.error)


def test_a_short_last_increment_is_the_virgin_line():
    test = only_test(oedometer(pc=200, stresses=(25, 50, 100, 200, 300, 100)))
    assert (test.values["Cc"], test.values["pc"]) == pytest.approx((0.5, 200), rel=0.1)
    assert "last increment alone" in str(test.notes)


@pytest.mark.parametrize("pc", [35, 50])
def test_three_loads_give_a_rough_pc(pc):
    test = only_test(oedometer(pc=pc, stresses=(25, 50, 100, 10)))
    assert (test.values["pc"], test.pc_method) == (pytest.approx(pc, rel=0.05), "rough")
    assert "pc is rough" in str(test.notes)


def test_a_specimen_that_swells_gets_no_grade():
    assert (
        only_test(oedometer(CONS_IVR=None, CONS_INCE=[1.53, 1.52, 1.51, *SOUND[3:]])).quality == ""
    )


@pytest.mark.parametrize(("root", "by_log", "taken"), [(6.6, 2, 2), (2, 6.6, 2), (2.4, 2, 2.4)])
def test_the_safe_cv(root, by_log, taken):
    test = only_test(oedometer(CONS_CVRT=root, CONS_CVLG=by_log))
    assert 365 * test.values["cv"] == pytest.approx(taken)
    assert ("the lower is used" in str(test.notes)) == (taken == 2)


def test_which_tests_count():
    other = oedometer(pc=80, SAMP_ID="b")
    found = Survey(site(CLAY, oedometer(SAMP_ID="a"), other, oedometer(SAMP_ID="c", CONS_CVRT=3)))
    assert len(found.tests) == 3 and [x.specimen.cv[0] * 365 for x in found.usable] == [2, 2]
    remoulded = only_test(oedometer(general={"CONG_COND": "Remoulded"}))
    assert remoulded.values["Cc"] > 0 and not remoulded.specimen.choices.use
    assert only_test(oedometer(general={"CONG_COND": "Undisturbed"})).specimen.choices.use


def test_remarks_among_the_strata_are_no_fault():
    remarks = [
        ("GEOL", {"LOCA_ID": "A", "GEOL_TOP": z, "GEOL_DESC": "parting"}) for z in (1, 2, 7, 8)
    ]
    assert site(CLAY, remarks[:2]).notes == () and len(site(CLAY, remarks).notes) == 1


def test_water_is_where_it_rose_to():
    strike = [("WSTG", {"LOCA_ID": hole, "WSTG_DPTH": 12}) for hole in "AB"]
    found = site(CLAY, strike, [("WSTD", {"LOCA_ID": "A", "WSTD_POST": z}) for z in (3, 0.5)])
    assert (found.water, found.only_struck) == ({"A": 0.5, "B": 12}, {"B"})


def test_only_undrained_strengths_of_intact_soil_are_read():
    found = site(
        sample("TRIT", "A", 1, TRIT_DEVF=40) + sample("TRIT", "A", 1, TRIT_DEVF=60),
        sample("TRIX", "A", 2, TRIX_DEVF=90, TRIX_PWPI=300),
        sample("TRIT", "A", 3, TRIT_CU=9) + sample("TRIG", "A", 3, TRIG_COND="REMOULDED"),
        sample("LVAN", "A", 4, LVAN_VNPK=">120") + sample("LLPL", "A", 5, LLPL_LL=60, LLPL_PL="NP"),
    )
    assert [x[1:] for x in found.readings] == [(5, "liquid limit", 60), (1, "triaxial", 20)]
    assert "'>120'" in found.notes[0].text


def report(path):
    return CliRunner().invoke(app, ["report", str(path), "--json"])


MINUTES = np.array([0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440])
MM = 0.4 * terzaghi(2e6 / 525_600 * MINUTES / 9.9**2)  # cv = 2 m²/yr, in 20 mm


def step(head, factor=1, above=""):
    rows = (f"{factor * t:g},{s:.4f}" for t, s in zip(MINUTES, MM, strict=True))
    return "\n".join([f"{above}{head}", "0,0", *rows])


@pytest.mark.parametrize(
    ("text", "cv"),
    [
        (step("time [s],settlement [mm]", 60), 2),
        (step("Elapsed (h),Dial (mm)", 1 / 60), 2),
        (step("time (min),settlement (mm)", 1, "height (mm),10\n"), 0.48),
    ],
)
def test_a_load_step_is_a_load_step(tmp_path, text, cv):
    (tmp_path / "a.csv").write_text(text)
    found = json.loads(report(tmp_path / "a.csv").stdout)
    assert found["kind"] == "lab"
    assert 365 * found["steps"][0]["cv_log_time"] == pytest.approx(cv, rel=0.08)


def test_where_the_kind_is_unclear_it_is_asked(tmp_path):
    (tmp_path / "a.csv").write_text(step("time,settlement"))
    assert "expected a unit in the heading" in report(tmp_path / "a.csv").stderr
    book = openpyxl.Workbook()
    for row in [("time (min)", "settlement (mm)"), *zip(MINUTES, MM, strict=True)]:
        book.active.append(row)
    curve = book.create_sheet("curve")
    for row in [("Spannung (kPa)", "Porenzahl"), *zip(STRESSES, map(float, SOUND), strict=True)]:
        curve.append(row)
    book.save(tmp_path / "b.xlsx")
    assert "stress (kPa), and void_ratio" in report(tmp_path / "b.xlsx").stderr


def test_a_spare_column_beside_the_stress(tmp_path):
    rows = (f"{stress},{e},1" for stress, e in zip(STRESSES, SOUND, strict=True))
    (tmp_path / "a.csv").write_text("\n".join(["sigma_v,e,d_sigma", "0,1.5,", *rows]))
    (found,) = json.loads(report(tmp_path / "a.csv").stdout)["specimens"]
    assert found["Cc"] == pytest.approx(0.5, rel=0.01)


def test_a_cone_as_a_table(tmp_path):
    (tmp_path / "A.csv").write_text("Depth (m),qc (MPa),u2 (kPa)\n1,0.2,100\n2,0.3,200\n")
    (found,) = read_lab_files([tmp_path / "A.csv"]).site.cones
    assert (found.hole, found.resistance.tolist()) == ("A", pytest.approx([220, 340]))
    (tmp_path / "B.csv").write_text("depth,qc\n1,0.2\n2,0.3\n")
    assert "as in qc (MPa)" in report(tmp_path / "B.csv").stderr


def test_a_file_with_no_oedometer_test_gives_a_report(tmp_path):
    (tmp_path / "a.ags").write_text(ags(CLAY, cone("A", [1, 2], [200, 250])))
    found = json.loads(report(tmp_path / "a.ags").stdout)
    assert found["specimens"] == [] and found["holes"][0]["soft_ground"] == 6


# As the files' own README counts them.
COUNTS = {"peat_ags4": 10, "shuffled_ags4": 6, "loops_ags4": 7, "soft_clay_ags3": 37}
COUNTS |= {"peat_site": 10, "soft_clay_with_cones": 37, "estuary_few_tests": 2, "no_void_ratio": 12}
COUNTS |= {"split_increments": 1, "rounded_void_ratios": 4, "final_void_ratio": 6}
if REAL := sorted((ROOT.parent / "shared/lab").rglob("*.ags")):

    @pytest.mark.parametrize("path", [x for x in REAL if x.stem in COUNTS], ids=lambda x: x.stem)
    def test_real_files(path):
        with np.errstate(all="ignore"):
            tests = Survey(read_lab_files([path]).site).tests
        assert [x.values["Cc"] > 0 for x in tests] == [True] * COUNTS[path.stem]
