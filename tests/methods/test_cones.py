"""A cone as the profession reads it. The records are made up."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import rows

from xlcreep import udfs
from xlcreep.answers.hole import ground_of
from xlcreep.answers.profiles import design_lines
from xlcreep.methods.lab.investigation import cone_correlations
from xlcreep.methods.lab.investigation.survey import Survey
from xlcreep.model.investigation import Cone, Investigation, Reading, Stratum

# qt in kPa, and the friction ratio in %.
PEAT, CLAY, LOOSE_SAND, SAND, CRUST = (300, 9), (350, 1.8), (3000, 0.6), (11_000, 0.6), (1500, 3)


def cone(*beds, start=0.0):
    """Each bed a base and its soil, read every 0.05 m."""
    depth = np.arange(round(start / 0.05) + 1, round(beds[-1][0] / 0.05) + 1) * 0.05
    which = np.searchsorted([base + 1e-6 for base, _ in beds], depth)
    qt, ratio = np.array([soil for _, soil in beds], dtype=float)[which].T
    return Cone("C", depth, qt, qt * ratio / 100, np.nan * depth, True)


def ground(record, **site):
    with np.errstate(all="ignore"):
        survey = Survey(Investigation(cones=(record,), **site))
        return ground_of(survey, survey.holes["C"], "cone", True)


def kinds(found):
    return [(x.bed.base, x.bed.soil.kind) for x in found.layers]


def test_ic_agrees_with_groundhog():
    """Version 0.15, behaviourindex_pcpt_robertsonwride."""
    net, fs, stress = np.array([[700, 30, 150], [7800, 50, 100], [3460, 24.5, 20], [440, 12, 70]]).T
    found = cone_correlations.behaviour_index(net, fs, stress)
    assert found == pytest.approx([3.357909, 1.882620, 2.009156, 3.143108], abs=1e-5)


def test_the_other_correlations_by_hand():
    """At 0.5 MPa and 3% both logarithms of the unit weight are 1."""
    assert cone_correlations.unit_weight(np.array(500.0), np.array(3.0)) == pytest.approx(14.88)
    assert cone_correlations.permeability(3) / 86_400 == pytest.approx(10**-8.168)
    assert cone_correlations.sand_modulus(np.array([5e3, 2e4, 6e4])).tolist() == [2e4, 6e4, 1.2e5]


def test_peat_is_told_by_its_friction():
    found = ground(cone((3, PEAT), (5, CLAY), (7, SAND)))
    assert kinds(found) == [(3, "peat"), (5, "soft soil"), (7, "granular soil")]
    assert found.warnings == []
    assert design_lines(found)["friction_ratio"].value[::2] == pytest.approx([9, 1.8, 0.6])


def test_loose_sand_is_sand_from_the_surface_down():
    (layer,) = ground(cone((12, LOOSE_SAND))).layers
    assert layer.bed.soil.kind == "granular soil" and "su" not in layer.sources
    assert layer.sources["mv"].value == pytest.approx(1 / 12_000, rel=0.01)


def test_one_clay_stays_one_however_deep():
    depth = np.arange(1, 451) / 10
    qt = 50 + 40 * depth
    found = ground(Cone("C", depth, qt, 0.015 * qt, np.nan * depth, True))
    assert {kind for _, kind in kinds(found)} == {"soft soil"}


def test_what_was_not_sounded_is_assumed():
    top, crust, _ = ground(cone((4, CRUST), (7, CLAY), start=2.95)).layers
    assert (top.bed.base, top.bed.name, crust.bed.soil.kind) == (3, "Not sounded", "stiff clay")
    assert {x.basis for x in top.sources.values()} == {"assumed"} and "su" not in top.sources


def test_finely_layered_ground_is_its_soft_part():
    beds = [(0.4 * i + base, soil) for i in range(10) for base, soil in ((0.1, CLAY), (0.4, SAND))]
    assert {kind for _, kind in kinds(ground(cone(*beds)))} == {"soft soil"}


def test_with_no_sleeve_the_band_reaches_peat():
    def settles(found, factor=1.0):
        layers = [x | {name: factor * x[name] for name in ("Cc", "Ce", "Ca")} for x in found.rows()]
        return udfs.SETTLE_EVP(36_500, rows(*layers), 50)

    blind = ground(cone((3, (300, np.nan))))
    assert [x.code for x in blind.warnings if "peat" in x.text] == ["may_be_peat"]
    top = np.exp(1.645 * blind.layers[0].sources["Cc"].spread)
    assert settles(blind) < settles(ground(cone((3, PEAT)))) < settles(blind, top)


def test_with_no_sleeve_firm_ground_gets_no_clays_strength():
    (layer,) = ground(cone((3, (3000, np.nan)))).layers
    assert "su" not in layer.sources and layer.sources["POP"].value <= 75


def test_a_cone_overrules_a_stiffer_log_but_not_from_an_open_hole():
    logged = {"strata": (Stratum("C", 0, 6, "Medium dense SAND"),)}
    found = ground(cone((2, SAND), (4, CLAY), (6, SAND)), **logged)
    assert kinds(found) == [(2, "granular soil"), (4, "soft soil"), (6, "granular soil")]
    (layer,) = ground(cone((2, (5, 0)), (6, SAND)), **logged).layers
    assert layer.sources["mv"].value == pytest.approx(1 / 42_000, rel=0.01)


def test_su_is_tied_to_the_sites_vanes():
    """The vanes, in the upper clay, are a cone factor of 18."""
    record = cone((3, CLAY), (5, SAND), (8, CLAY))
    weighed = tuple(Reading("C", z, "gamma", 15) for z in (1, 4, 6))
    vanes = tuple(Reading("C", z, "vane", (350 - 15 * z) / 18) for z in (1, 1.5, 2))
    lower = ground(record, readings=weighed + vanes).layers[-1]
    assert lower.sources["su"].value == pytest.approx((350 - 15 * 6.5) / 18, rel=0.02)


@given(
    st.lists(
        st.tuples(st.integers(1, 60), st.floats(1, 4.6), st.floats(0, 14) | st.just(np.nan)),
        min_size=1,
        max_size=10,
    )
)
def test_any_record_gives_a_design_that_runs_to_its_end(beds):
    bases = 0.05 * (10 + np.cumsum([x[0] for x in beds]))
    record = cone(*((z, (10 ** x[1], x[2])) for z, x in zip(bases, beds, strict=True)))
    layers = ground(record).rows()
    assert sum(x["thickness"] for x in layers) == pytest.approx(bases[-1])
    assert 0 < udfs.SETTLE_EVP(36_500, rows(*layers), 30) < bases[-1]
