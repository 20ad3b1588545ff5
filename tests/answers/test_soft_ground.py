"""Estimates err on the safe side: no soft ground is lost, and each layer is one possible soil."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_ags import ags, log, oedometer, sample
from support import loads, pairs, rows

from xlcreep import InputError, udfs
from xlcreep.answers.hole import ground_of
from xlcreep.inputs.lab.ags import read_ags
from xlcreep.inputs.lab.ags_site import read_investigation
from xlcreep.methods.lab.investigation.layering import layers_between
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.methods.lab.investigation.two_soils import described

SOFT, ROCK = "Soft grey CLAY", "Strong grey LIMESTONE"


def ground(*parts, strata=()):
    with np.errstate(all="ignore"):
        survey = Survey(read_investigation(read_ags(ags(*parts))))
        hole = survey.holes["A"]
        beds = layers_between(strata, hole, False) if strata else ()
        return ground_of(survey, hole, "site.ags", True, beds)


def kinds(found):
    return [(x.bed.base, x.bed.soil.kind) for x in found.layers]


def values(found, layer=0):
    return {name: source.value for name, source in found.layers[layer].sources.items()}


def said(found, code):
    return " ".join(x.text for x in found.warnings if x.code == code)


def stratum(top, base, words):
    return [("GEOL", {"LOCA_ID": "A", "GEOL_TOP": top, "GEOL_BASE": base, "GEOL_DESC": words})]


@pytest.mark.parametrize(
    ("words", "kind", "may_be"),
    [
        ("Loose SAND interlayered with soft SILT", "soft soil", None),
        ("Dense SAND interbedded with CLAY and PEAT", "peat", None),
        ("Loose SAND with bands of peat", "soft soil", "peat"),
        ("Loose SAND with occasional pockets of peat", "granular soil", "peat"),
        ("Loose SAND with rare fragments of peat", "granular soil", None),
        ("Soft CLAY with lenses of peat", "soft soil", "peat"),
        ("SHALE fragments in very soft clay", "soft soil", None),
        ("Angular GRAVEL in a soft silty clay matrix", "soft soil", None),
        ("Grey limestone tailings", "soft soil", None),
        ("White putty CHALK", "soft soil", None),
        ("Completely weathered BASALT (Soft clayey SILT)", "soft soil", None),
        ("Brown GRANITE. Completely decomposed.", "stiff clay", None),
        ("CHALK recovered as soft white silt", "rock", "soft soil"),
        ("Strong DOLERITE. Slightly weathered to fresh.", "rock", None),
        ("Strong MUDSTONE, joints open with very soft clay infill", "rock", None),
        ("Dense SAND (PEAT BANK FORMATION)", "granular soil", None),
        ("Very soft organic material", "peat", None),
        ("Firm grey CLAY. Becoming very soft with depth.", "soft soil", None),
        ("Stiff CLAY with very soft zones", "stiff clay", "soft soil"),
        ("Stiff CLAY (locally very soft)", "stiff clay", "soft soil"),
        ("Stiff CLAY with soft chalk gravel", "stiff clay", None),
        ("Fissured brown becoming grey CLAY", "stiff clay", None),
        ("SAND with pockets of soft clay. Bands of peat.", "soft soil", "peat"),
        ("CONCRETE over soft clay", "soft soil", None),
        ("Very soft very clayey SAND", "soft soil", None),
        ("Very peaty SAND", "granular soil", "soft soil"),
        ("Slightly peaty SAND", "granular soil", None),
        ("MADE GROUND: domestic refuse with brick", "soft soil", "peat"),
        ("Dense GRAVEL to refusal", "granular soil", None),
        ("No recovery (driller describes peat)", "peat", None),
    ],
)
def test_words_that_could_mean_two_soils(words, kind, may_be):
    found = described(words)
    assert (found.soil.kind, found.may_be) == (kind, may_be)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("Stiff CLAY. Becoming very soft below 3 m.", [(3, "stiff clay"), (8, "soft soil")]),
        ("Dense SAND. 5.0m-8.0m: very soft clay.", [(5, "granular soil"), (8, "soft soil")]),
        ("Soft CLAY with peat from 4 to 5.5m", [(4, "soft soil"), (5.5, "peat"), (8, "soft soil")]),
        (
            "Soft CLAY. Peat from 0 to 2 m and below 7 m.",
            [(2, "peat"), (7, "soft soil"), (8, "peat")],
        ),
        ("Dense SAND with a band of soft clay 0.1 to 0.2 m thick", [(8, "soft soil")]),
        ("Dense SAND with bands (0.1 to 0.3 m) of soft clay", [(8, "soft soil")]),
        ("Dense SAND. Bed of soft clay at 2 to 3 and 5 to 6 m.", [(8, "soft soil")]),
        ("Dense SAND. Bed of soft clay from 12 to 14 m.", [(8, "soft soil")]),
        ("Stiff CLAY. Pocket of soft clay from 1.5 to 1.6 m.", [(8, "stiff clay")]),
    ],
)
def test_soft_ground_within_a_description(words, expected):
    """It takes the depths that it states, if they are depths and are within the stratum."""
    found = ground(log("A", (8, words)))
    assert kinds(found) == expected
    assert said(found, "strata_overlap") or said(found, "two_soils")


@pytest.mark.parametrize(
    "words",
    [
        "Stiff CLAY. Soft at top, becoming firm below 3 m.",
        "Stiff CLAY. Very soft, but stiff from 2 to 3 m.",
        "Stiff CLAY. Very soft except from 2 to 3 m.",
        "Dense SAND. Soft clay at top, sand below 6 m.",
    ],
)
def test_the_depths_of_firm_ground_are_not_given_to_the_soft(words):
    found = ground(log("A", (8, words)))
    (layer,) = found.layers
    assert layer.bed.may_be_soft and words in said(found, "two_soils")


def test_a_remark_hides_no_stratum():
    found = ground(
        log("A", (2, "Firm CLAY"), (8, "See the other sheet"), (9, "Dense SAND")),
        stratum(2, 5, "Fibrous PEAT"),
        stratum(5, 8, SOFT),
    )
    assert kinds(found) == [(2, "stiff clay"), (5, "peat"), (8, "soft soil"), (9, "granular soil")]


def test_of_strata_that_overlap_the_softer_counts():
    found = ground(log("A", (6, "Dense SAND")), stratum(2, 3, "PEAT"))
    assert kinds(found) == [(2, "granular soil"), (3, "peat"), (6, "granular soil")]
    assert "also has Dense SAND" in said(found, "strata_overlap")


def test_peat_under_thick_rock_is_kept():
    found = ground(log("A", (2, SOFT), (8, ROCK), (11, "PEAT"), (15, ROCK)))
    assert kinds(found) == [(2, "soft soil"), (8, "stiff clay"), (11, "peat")]
    assert "LIMESTONE' (11 to 15 m)" in said(found, "ground_left_out")


def test_ground_that_nobody_logged_is_soft():
    end = [("LOCA", {"LOCA_ID": "A", "LOCA_FDEP": 9})]
    found = ground(log("A", (2, "Dense SAND"), (4, "No recovery"), (6, "Dense SAND")), end)
    assert [kind[:4] for _, kind in kinds(found)] == ["gran", "soft", "gran", "soft"]
    assert "No recovery" in said(found, "soil_not_named")


def test_soft_ground_that_is_left_out_holds_up_the_verdict_until_it_is_signed_for():
    def verdict(found, *accepted):
        question = [*pairs(opening=365, end=9000, limit="5 m"), *accepted]
        return udfs.DESIGN_VERDICT(question, rows(*found.rows()), loads((0, 30, 40)))

    tested = oedometer(depth=2)
    assert verdict(ground(log("A", (4, SOFT), (9, ROCK)), tested)).startswith("The design MEETS")
    found = ground(log("A", (4, SOFT), (9, ROCK), (9.3, "Black PEAT"), (12, ROCK)), tested)
    assert "PROVISIONAL" in verdict(found) and "'Black PEAT' (9 to 9.3 m)" in verdict(found)
    signed = ["accept soft_ground_left_out", "a coal seam"]
    assert verdict(found, signed).startswith("The design MEETS")
    shallow = ground(log("A", (4, SOFT), (7, "PEAT")), tested, strata=[0, 4])
    assert "'PEAT' (4 to 7 m)" in said(shallow, "soft_ground_left_out")


WORDS = [SOFT, "PEAT", "Grey CLAY", "Stiff CLAY", "Loose SAND", "No recovery", ROCK, "Putty CHALK"]


@given(st.lists(st.tuples(st.floats(0.1, 6), st.sampled_from(WORDS)), max_size=8))
def test_every_metre_is_in_the_design_or_is_named(below):
    bases = np.cumsum([1, *(round(x[0], 2) for x in below)]).round(2).tolist()
    strata = list(zip(bases, [SOFT, *(x[1] for x in below)], strict=True))
    found = ground(log("A", *strata))
    for base, words in strata:
        if base > found.layers[-1].bed.base:
            critical = said(found, "soft_ground_left_out")
            is_soft = words in (SOFT, "PEAT", "Grey CLAY", "Putty CHALK")
            assert words in (critical if is_soft else critical + said(found, "ground_left_out"))


def test_too_many_strata_are_refused_as_layers():
    strata = [(i + 1, [SOFT, "No recovery"][i % 2]) for i in range(1200)]
    with pytest.raises(InputError, match="1,200 layers is past the limit"):
        ground(log("A", *strata))


def test_a_peats_cc_fits_its_voids_and_not_a_clays_liquid_limit():
    found = ground(log("A", (3, "Amorphous PEAT")), sample("LLPL", "A", 1, LLPL_LL=40))
    assert values(found)["Cc"] == pytest.approx(1.32 * 0.01 * 500)
    assert "Cc of 0.27 does not fit" in said(found, "numbers_disagree")


def test_a_test_on_a_band_of_clay_does_not_stand_for_a_peat():
    found = values(ground(log("A", (3, "Fibrous PEAT")), oedometer(depth=2)))
    assert found["Cc"] / (1 + found["e0"]) > 0.4 and found["gamma"] < 11


def test_one_vane_under_peat_gives_no_more_pc_than_mesri_would():
    vane = [("IVAN", {"LOCA_ID": "A", "IVAN_DPTH": 3.1, "IVAN_IVAN": 22})]
    assert 80 < values(ground(log("A", (3, "PEAT"), (4, "Soft SILT")), vane), 1)["POP"] < 22 / 0.22


def test_a_dry_fill_is_not_a_dense_saturated_one():
    dry = sample("LNMC", "A", 1, LNMC_MC=6)
    found = values(ground(log("A", (2, "MADE GROUND: Soft sandy SILT")), dry))
    assert 18 < found["gamma"] < 20 and found["Cc"] > 0.1


def test_the_logs_words_bound_su_and_pc():
    stone = sample("LVAN", "A", 2, LVAN_VNPK=90)
    found = values(ground(log("A", (4, "Very soft CLAY")), stone))
    assert found["su"] == 20 and found["POP"] < 20 / 0.22


def test_a_light_soil_is_a_wet_one():
    """A saturated soil of 1.3 Mg/m³ has an e0 of over 4."""
    light = sample("LDEN", "A", 2, LDEN_BDEN=1.3)
    assert values(ground(log("A", (4, SOFT)), light))["e0"] > 3.5


def test_sound_tests_are_left_alone():
    found = ground(log("A", (4, SOFT)), oedometer(depth=2), sample("LVAN", "A", 2, LVAN_VNPK=14))
    assert said(found, "numbers_disagree") == ""


@pytest.mark.parametrize(
    "changed",
    [
        [
            *sample("TRIG", "A", 2, TRIG_COND="REMOULDED"),
            *sample("TRIT", "A", 2, TRIT_IMC=22, TRIT_BDEN=2.05, TRIT_CU=80),
        ],
        sample("LDEN", "A", 2, LDEN_COND="Recompacted", LDEN_MC=22, LDEN_BDEN=2.05),
        sample("LNMC", "A", 2, LNMC_ISNT="N", LNMC_MC=22),
    ],
)
def test_a_specimen_that_is_not_as_in_the_ground_counts_for_nothing(changed):
    natural = log("A", (6, SOFT)), sample("LNMC", "A", 4, LNMC_MC=65)
    assert values(ground(*natural, changed)) == values(ground(*natural))


@given(
    st.sampled_from(["Very soft CLAY", SOFT, "Firm CLAY", "Stiff CLAY", "PEAT"]),
    st.floats(5, 900),
    st.floats(1.0, 2.3),
    st.floats(20, 150),
    st.floats(3, 250),
)
def test_any_readings_give_one_possible_soil(words, moisture, density, limit, su):
    found = values(
        ground(
            log("A", (4, words)),
            sample("LNMC", "A", 1, LNMC_MC=moisture),
            sample("LDEN", "A", 2, LDEN_BDEN=density),
            sample("LLPL", "A", 2, LLPL_LL=limit),
            sample("LVAN", "A", 3, LVAN_VNPK=su),
        )
    )
    e0 = found["e0"]
    assert found["gamma"] < 1.1 * 9.81 * (2.7 + e0) / (1 + e0)
    assert found["Ce"] < found["Cc"] and 0.09 < found["Cc"] / e0 < 0.7
    assert found["POP"] < 1.2 * found["su"] / 0.22
