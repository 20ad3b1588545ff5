"""Cones and boreholes as contractors send them. The files are made up, but for those at the end."""

import subprocess
import sys

import numpy as np
import openpyxl
import pytest
from made_ags import ags, log, oedometer, sample
from support import ROOT

from xlcreep import InputError
from xlcreep.answers.hole import ground_of
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.reports.lab_files import read_lab_files

GEF_CONE = """#GEFID= 1, 1, 0
#PROCEDURECODE= GEF-CPT-Report, 1, 1, 0
#FILEDATE= 2025, 1, 1
#TESTID= S1
#XYID= 31000, 1000, 2000
#ZID= 31000, 2.5
#COLUMN= 4
#COLUMNINFO= 1, m, sondeerlengte, 1
#COLUMNINFO= 2, MPa, conusweerstand, 2
#COLUMNINFO= 3, kPa, wrijving, 3
#COLUMNINFO= 4, MPa, waterspanning, 6
#COLUMNVOID= 2, 999.0
#MEASUREMENTVAR= 3, 0.6, -, netto oppervlaktequotiënt
#EOH=
-1.00 0.200 8.0 0.050
-2.00 999.0 8.0 0.050
-3.00 0.300 9.0 0.100
"""
GEF_BOREHOLE = """#GEFID= 1, 1, 0
#PROCEDURECODE= GEF-BORE-Report, 1, 0, 0
#FILEDATE= 2025, 1, 1
#TESTID= B1
#XYID= 31000, 1000, 2000
#ZID= 31000, 2.5
#COLUMN= 2
#COLUMNINFO= 1, m, Diepte bovenkant laag, 1
#COLUMNINFO= 2, m, Diepte onderkant laag, 2
#COLUMNSEPARATOR= ;
#RECORDSEPARATOR= !
#EOH=
0.00;1.00;'Kz1';!
1.00;3.00;'Vk1';!
3.00;4.00;'Zk';!
"""
SGF = """$
HA=1,HB=1,HD=20250101,HM=7,HK=N1,HO=1.0,IE=0.7
#
D=1.0,Q=0.2,F=5,U=100
D=2.0,Q=0.3,F=6,U=200
"""


@pytest.fixture
def read(tmp_path):
    def site(name, content):
        path = tmp_path / name
        if isinstance(content, str):
            path.write_bytes(content.encode("cp1252"))
        else:
            book = openpyxl.Workbook()
            for row in content:
                book.active.append(row)
            book.save(path)
        return read_lab_files([path]).site

    return site


@pytest.mark.parametrize("name", ["a.gef", "a.txt", "a.001"])
def test_a_gef_cone_in_its_own_units_with_no_line_across_a_void(read, name):
    site = read(name, GEF_CONE)
    (cone,) = site.cones
    assert (cone.hole, cone.depth.tolist(), cone.friction.tolist()) == ("S1", [1, 3], [8, 9])
    assert cone.resistance == pytest.approx([200 + 0.4 * 50, 300 + 0.4 * 100])
    assert site.positions["S1"] == (2.5, 1000, 2000)


def test_a_gef_borehole(read):
    beds = Survey(read("b.gef", GEF_BOREHOLE)).holes["B1"].beds
    assert [x.soil.kind for x in beds] == ["soft soil", "peat", "granular soil"]


def test_an_sgf_cone(read):
    (cone,) = read("a.cpt", SGF).cones
    assert (cone.hole, cone.friction.tolist()) == ("N1", [5, 6])
    assert cone.resistance == pytest.approx([200 + 0.3 * 100, 300 + 0.3 * 200])


def test_the_makers_libraries_load_only_when_needed():
    code = "import sys, xlcreep.reports.run; print({'pygef', 'sgf_parser'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.pdf", "%PDF", "a PDF, which xlcreep does not read"),
        ("a.gpj", "x", "a gINT project"),
        ("a.xml", '<?xml version="1.0"?><Diggs/>', "XML file of the kind Diggs"),
        ("a.gef", "#GEFID= 1,1,0\n#REPORTCODE= GEF-DISS-Report,1,0,0\n", "GEF-DISS-Report"),
        ("a.gef", GEF_CONE[:200], "a GEF file, but pygef cannot read it"),
        ("a.cpt", "1 2 3", "neither the GEF nor the SGF format"),
        ("a.csv", "depth,qc\n1,0.4\n2,14\n3,70\n", "has no unit"),
        ("a.csv", "depth,qc (MPa),u2 (MPa)\n1,0.2,20\n2,0.3,40\n", "pore pressure is 117 times"),
        ("a.csv", "depth,qc (MPa),fs (MPa)\n1,0.2,6\n2,0.3,9\n", "friction is 3000%"),
        ("a.csv", "z,qc (MPa)\n1,0.2\n-1,0.3\n-2,0.3\n", "depths, and not levels"),
        ("a.csv", "Site:,X\ndepth,qc (MPa)\n1,0.2\n2,soft\n", "B4: qc is 'soft'"),
    ],
)
def test_what_cannot_be_read_is_named(read, name, content, words):
    with pytest.raises(InputError, match=words):
        read(name, content)


def test_a_table_with_a_title_block_and_columns_of_its_own(read):
    site = read(
        "a.xlsx",
        [
            [None, "CPT ID:", "S-9", None, "Water table depth (ft):", 5],
            [None, "Net area ratio", 0.5],
            [None, "Depth", "Depth", "qc", "Rf", "u", "Effective stress", "Void ratio"],
            [None, "m", "ft", "MPa", "%", "m", "kPa", "-"],
            [None, -1, -3.28, 0.2, 2, 10, 5, 1.5],
            [None, -2, -6.56, 0.4, 3, 20, 9, 1.4],
        ],
    )
    (cone,) = site.cones
    assert (cone.hole, cone.depth.tolist(), site.specimens) == ("S-9", [1, 2], ())
    assert cone.resistance == pytest.approx([200 + 0.5 * 98.1, 400 + 0.5 * 196.2])
    assert cone.friction == pytest.approx([4, 12]) and site.water == {"S-9": pytest.approx(1.524)}
    assert "Effective stress, Void ratio: not used" in site.notes[0].text


def test_a_table_with_some_columns_named_as_in_ags(read):
    head = ["LOCA_ID", "z [m]", "qc [MPa]", "SCPT_QT [MN/m2]", "SCPT_BQ"]
    (cone,) = read("a.xlsx", [head, ["C", 1, 0.2, 0.25, 0.3], ["C", 2, 0.3, 0.36, 0.3]]).cones
    assert cone.resistance == pytest.approx([250, 360])


@pytest.mark.parametrize(
    "header",
    [
        "Depth (m),Net resistance qt-sv (MPa),Tip Resistance qc (MPa),Sleeve Friction fs (kPa)",
        "Sondeerlengte [m],Tijd [s],Conusweerstand [MPa],Plaatselijke wrijving [kPa]",
    ],
)
def test_headings_in_a_contractors_own_words(read, header):
    (cone,) = read("a.csv", f"{header}\n1,9,0.2,4\n2,9,0.3,NaN\n").cones
    assert cone.resistance.tolist() == [200, 300] and cone.friction[0] == 4


def test_mud_that_reads_below_zero_is_kept_and_a_void_is_not(read):
    (cone,) = read("a.csv", "depth,qc (kPa)\n1,-4\n2,-9999\n3,200\n4,300\n").cones
    assert cone.depth.tolist() == [1, 3, 4]


def test_ags_4_2_and_the_other_groups(read):
    pushed = [
        ("CPTT", {"LOCA_ID": "A", "CPTT_PLEN": z, "CPTT_QC": 0.3, "CPTT_FS": 0.01, "CPTT_U2": 0.1})
        for z in (1, 2)
    ]
    as_rowe = {"CONS_IVR": "ESCT_VR0", "CONS_INCE": "ESCT_VRE"}

    def renamed(name):
        return as_rowe.get(name, name).replace("CONS", "ESCT").replace("CONG", "ESCG")

    rowe = [(renamed(g), {renamed(k): x for k, x in row.items()}) for g, row in oedometer()]
    others = [
        ("CPTG", {"LOCA_ID": "A", "CPTG_CAR": 0.6}),
        ("PTIM", {"LOCA_ID": "A", "PTIM_WAT": 1.4}),
        ("ISPT", {"LOCA_ID": "A", "ISPT_NVAL": 3}),
        ("PROJ", {"PROJ_ID": "1"}),
        *sample("LFCN", "A", 2, LFCN_FCPK=12),
    ]
    site = read("a.ags", ags(log("A", (6, "Soft CLAY")), pushed, rowe, others))
    assert site.cones[0].resistance == pytest.approx([340, 340])
    assert Survey(site).tests[0].values["Cc"] == pytest.approx(0.5, rel=0.01)
    assert (site.water, site.readings[0].value) == ({"A": 1.4}, 12)
    assert site.notes[-1].text == "these groups are not read: ISPT"


def test_a_pore_pressure_on_the_face_is_read_and_corrects_nothing(read):
    row = {"HOLE_ID": "A", "STCN_DPTH": 2, "STCN_RES": 0.3, "STCN_PWP1": 150}
    (cone,) = read("a.ags", ags([("STCN", row)])).cones
    assert (cone.resistance.tolist(), cone.pore_pressure.tolist()) == ([300], [150])


# As the files' own README describes them: what was not sounded, and whether there is peat.
DELIVERED = {"peat.gef": (2, True), "sgf_predrilled.cpt": (3.8, None)}
DELIVERED |= {"negative_depths.gef": (0, None), "bro_cone.xml": (0.5, True)}
DELIVERED |= {"bro_borehole.xml": (0, True)}
if (FOLDER := ROOT.parent / "shared/lab/cones").exists():

    @pytest.mark.parametrize("name", DELIVERED)
    def test_real_files(name):
        with np.errstate(all="ignore"):
            survey = Survey(read_lab_files([FOLDER / name]).site)
            beds = [x.bed for x in ground_of(survey, survey.hole_named(""), name, True).layers]
        unsounded, has_peat = DELIVERED[name]
        assert sum(x.thickness for x in beds if x.origin == "assumed") == unsounded
        assert not has_peat or "peat" in [x.soil.kind for x in beds]
