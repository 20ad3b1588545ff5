"""From an investigation to a design: its layers, its estimates, and what they do to its verdict."""

import numpy as np
import pytest
from books import Edited, beside, errors, report_on, reported, saved_values
from hypothesis import given
from hypothesis import strategies as st
from made_ags import ags, cone, log, oedometer, sample
from support import loads, pairs, rows
from typer.testing import CliRunner

from xlcreep import InputError, udfs
from xlcreep.answers.hole import ground_of
from xlcreep.cli import app
from xlcreep.inputs.lab.ags import read_ags
from xlcreep.inputs.lab.ags_site import read_investigation
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.methods.lab.investigation.two_soils import classify

SOFT = "Soft grey CLAY"


def ground(*parts, hole="A", estimate=True):
    with np.errstate(all="ignore"):
        survey = Survey(read_investigation(read_ags(ags(*parts))))
        return ground_of(survey, survey.hole_named(hole), "site.ags", estimate)


def only_layer(*parts):
    (layer,) = ground(log("A", (4, SOFT)), *parts).layers
    return layer.sources


@pytest.mark.parametrize(
    ("words", "legend", "kind"),
    [
        ("Soft to firm grey sandy CLAY with pockets of PEAT.", "", "soft soil"),
        ("Firm, locally soft, brown CLAY (GLACIAL TILL)", "", "stiff clay"),
        ("Firm grey organic SILT", "", "soft soil"),
        ("Brown fibrous PEATwith roots", "", "peat"),
        ("Dense clayey GRAVEL of SANDSTONE", "", "granular soil"),
        ("Interbedded SAND and soft CLAY", "", "soft soil"),
        ("Very weak MUDSTONE recovered as soft clay", "", "rock"),
        ("Stiff blue CLAY (MERCIA MUDSTONE GROUP)", "", "stiff clay"),
        ("Grey fine SAND. (LONDON CLAY FORMATION)", "", "granular soil"),
        ("MADE GROUND: Soft black clay with brick", "102", "soft soil"),
        ("MADE GROUND: Crushed LIMESTONE", "102", "granular soil"),
        ("Very soft organic clay with SAND lenses", "201", "soft soil"),
        ("Soft black peat with SANDSTONE cobbles", "", "peat"),
        ("Grass over gravel. Soft CLAY", "", "soft soil"),
        ("soft silty clay", "", "soft soil"),
        ("VERY SOFT SANDY CLAY", "", "soft soil"),
        ("Driller's notes", "601", "peat"),
        ("", "SILTSTONE", "rock"),
        ("No recovery", "999", "unknown"),
    ],
)
def test_kinds_of_soil(words, legend, kind):
    assert classify(words, legend).kind == kind


def test_thin_strata_merge_and_rock_is_the_end():
    strata = [(0.3, "TOPSOIL"), (1.5, "Dense SAND"), (1.9, SOFT), (5, SOFT), (5.4, "Strong BASALT")]
    strata += [(7, "Soft PEAT"), (9, "Weak MUDSTONE"), (9.1, SOFT), (12, "Weak MUDSTONE")]
    beds = [x.bed for x in ground(log("A", *strata)).layers]
    assert [(x.base, x.soil.kind[:4]) for x in beds] == [
        (1.5, "gran"),
        (5, "soft"),
        (5.4, "stif"),
        (7, "peat"),
    ]


def test_a_thick_layer_is_split_where_pc_changes():
    tests = [oedometer(depth=z, pc=pc) for z, pc in ((2, 50), (4, 50), (8, 200), (10, 200))]
    loaded = {"stresses": (12.5, 25, 50, 100, 200, 400, 800, 200)}
    tests[2:] = [oedometer(depth=z, pc=200, **loaded) for z in (8, 10)]
    upper, lower = ground(log("A", (12, SOFT)), *tests).layers
    assert upper.bed.base == 6
    assert (upper.sources["pc"].value, lower.sources["pc"].value) == pytest.approx(
        (50, 200), rel=0.2
    )


def test_the_softest_hole_is_the_default():
    holes = (
        log("A", (2, SOFT), (20, "Stiff CLAY")),
        log("B", (3, "PEAT")),
        log("C", (9, "Grey CLAY")),
    )
    assert ground(*holes, oedometer(depth=1), hole="").hole.name == "B"


def test_each_step_down_is_marked_and_wider():
    moist = sample("LNMC", "A", 2, LNMC_MC=55.6)
    like = log("B", (6, SOFT)), oedometer("B"), oedometer("B", 5)
    # At this site Cc = 0.012·w, but no test is about as wet as the layer.
    unlike = [
        oedometer("B", z, e0=0.027 * w, Cc=0.012 * w) for z, w in ((1, 80), (2, 110), (3, 140))
    ]
    steps = [
        only_layer(oedometer(depth=2), oedometer(depth=3))["Cc"],
        only_layer(moist, *like)["Cc"],
        only_layer(moist, like[0], *unlike)["Cc"],
        only_layer(moist)["Cc"],
        only_layer(sample("LLPL", "A", 2, LLPL_LL=70))["Cc"],
        only_layer()["Cc"],
    ]
    expected = [0.5, 0.5, 0.012 * 55.6, 0.73 * 0.556, 0.009 * 60, 0.73 * 0.5]
    assert [x.value for x in steps] == pytest.approx(expected, rel=0.01)
    assert [x.basis for x in steps] == ["measured", *["correlated"] * 4, "assumed"]
    assert steps[0].spread < min(x.spread for x in steps[1:-1])
    assert steps[-1].spread > max(x.spread for x in steps[1:-1])


def test_pc_and_su_from_a_cone_or_a_vane():
    weighed, z = sample("LDEN", "A", 2, LDEN_BDEN=1.6), np.linspace(0.05, 3.95, 79)
    total, effective = 1.6 * 9.81 * z, 0.6 * 9.81 * z
    found = only_layer(weighed, cone("A", z, total + (effective + 20) / 0.33))
    assert found["POP"].value == pytest.approx(20, rel=0.01)
    assert found["su"].value == pytest.approx((0.6 * 9.81 * 2 + 20) / 0.33 / 14, rel=0.01)
    assert found["su"].basis == found["POP"].basis == "correlated"
    stress = 0.6 * 9.81 * 2
    found = only_layer(weighed, sample("LVAN", "A", 2, LVAN_VNPK=0.22 * stress * 3**0.8))
    assert (found["POP"].value, found["su"].basis) == (
        pytest.approx((3**0.8 - 1) * stress, rel=0.01),  # pc = su/0.22
        "measured",
    )


def test_a_dry_sample_does_not_stiffen_a_peat():
    found = ground(log("A", (3, "Fibrous PEAT")), sample("LNMC", "A", 2, LNMC_MC=21))
    sources = found.layers[0].sources
    assert sources["Cc"].value / (1 + sources["e0"].value) > 0.35
    assert "too low for peat" in str(found.warnings)


def test_a_crusts_pc_does_not_stand_for_the_mud_under_it():
    mud = [oedometer(depth=z, pc=8) for z in (2, 3)]
    assert only_layer(oedometer(depth=0.3, pc=50), *mud)["POP"].value < 5


WORDS = [
    SOFT,
    "Very soft SILT",
    "PEAT",
    "Stiff CLAY",
    "Loose SAND",
    "No recovery",
    "TOPSOIL",
    "Firm CLAY",
]


@given(
    st.lists(
        st.tuples(st.floats(0.1, 9), st.sampled_from(WORDS), st.none() | st.floats(5, 1500)),
        min_size=1,
        max_size=8,
    )
)
def test_any_log_gives_a_design_that_runs(strata):
    bases = np.cumsum([round(x[0], 2) for x in strata]).round(2).tolist()
    wet = [
        sample("LNMC", "A", round(z - 0.05, 2), LNMC_MC=x[2])
        for z, x in zip(bases, strata, strict=True)
        if x[2]
    ]
    layers = ground(log("A", *zip(bases, (x[1] for x in strata), strict=True)), *wet).rows()
    assert sum(x["thickness"] for x in layers) == pytest.approx(bases[-1])
    assert 0 < udfs.SETTLE_EVP(36_500, rows(*layers), 30) < bases[-1]


def verdict(layers, limit="5 m"):
    return udfs.DESIGN_VERDICT(
        pairs(opening=365, end=9000, limit=limit), rows(*layers), loads((0, 30, 40))
    )


def test_estimates_make_the_verdict_provisional_until_they_are_typed_over():
    (layer,) = ground(log("A", (4, SOFT))).rows()
    assert verdict([layer]).startswith("The design is PROVISIONAL on estimated soil")
    assert verdict([layer], 0.01).startswith("The design FAILS, provisionally")
    own = {name: 1.01 * layer[name] for name in ("e0", "Cc", "Ce", "Ca", "POP", "cv")}
    assert verdict([layer | own]).startswith("The design MEETS")
    assert "chiefly of cv in layer 1" in verdict([layer | own | {"cv": layer["cv"]}])


def test_estimates_that_carry_little_leave_the_verdict_alone():
    layers = ground(log("A", (4, SOFT), (5, "Dense SAND")), oedometer(depth=2)).rows()
    assert verdict(layers).startswith("The design MEETS")


def test_a_users_own_column_of_that_name_changes_nothing():
    (layer,) = ground(log("A", (4, SOFT))).rows()
    assert verdict([layer | {"provenance": "assumed, from the desk study"}]).startswith(
        "The design MEETS"
    )


def test_every_blank_is_named_at_once():
    strata = log("A", (1, "Dense SAND"), (3, SOFT), (6, SOFT))
    layers = ground(strata, oedometer(CONS_INSC=None), estimate=False).rows()
    with pytest.raises(
        InputError, match=r"lacks gamma; .* Cc, Ce, Ca, pc; .* lacks Ca\. .*--estimate"
    ):
        udfs.SETTLE_B(100, rows(*layers), 50)


@pytest.mark.slow
def test_the_workbook_and_its_report(tmp_path):
    strata = log("A", (1, "Dense SAND"), (3, SOFT), (6, SOFT)), log("B", (1, SOFT))
    (tmp_path / "site.ags").write_text(ags(*strata, oedometer()))
    path = tmp_path / "design.xlsx"
    words = ["new", "layered", "--from", str(tmp_path / "site.ags"), "--estimate", "-o", str(path)]
    assert (
        "those of A, which has the most soft ground (5 m)" in CliRunner().invoke(app, words).stdout
    )
    saved, book = saved_values(path), Edited(path)
    assert not errors(saved) and beside(saved["Range"], "To narrow the range").startswith(
        "Order next"
    )
    shades = [book.cell("layers", *x).fill.fgColor.rgb for x in (("mv", 1), ("Cc", 2), ("Cc", 3))]
    assert len(set(shades)) == 3
    assert CliRunner().invoke(app, ["portable", str(path)]).exit_code == 0
    assert "PROVISIONAL" in report_on(book, tmp_path).stdout.splitlines()[0]

    book.cell("layers", "Cc", 2).value = 0.6
    book.cell("layers", "POP", 2).value, book.cell("layers", "OCR", 2).value = None, 2
    sheet = book.recalculated()[0]["Tests"]
    assert [row[7] for row in sheet if row[1] == "Cc"] == ["typed", "measured"]
    found = reported(book, tmp_path)
    sources = {(x["layer"], x["parameter"]): x["source"] for x in found["sources"]}
    assert [sources[x] for x in ((1, "mv"), (2, "Ce"), (2, "Cc"), (2, "OCR"), (3, "Cc"))] == [
        "assumed", "correlated", "typed", "typed", "measured",
    ]  # fmt: skip
    assert found["range"]["low"][-1] < found["settlement_evp"][-1] < found["range"]["high"][-1]
