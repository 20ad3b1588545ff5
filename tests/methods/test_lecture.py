"""Examples 1 and 2 of Yin's lecture (2022), with its misprints corrected."""

import pytest
from support import loads, marine, pairs, rows

from xlcreep import udfs
from xlcreep.examples.yin import SUBLAYER_TABLES, TIME_TABLE

CLAY = {"thickness": 4, "e0": 1, "Cc": 0.8, "Ce": 0.07, "Ca": 0.018, "pc": 60, "sigma0": 30}
LECTURE = pairs(beta=0, degree="fitted", oc_creep="full")
YEARS_5_AND_50 = [1825, 18250]


@pytest.mark.parametrize(
    ("flow", "load", "b", "a", "tolerance"),
    [
        ({"kv": 5e-5}, 90, [0.459, 0.650], [0.365, 0.539], 5e-4),
        ({"kv": 5e-5}, 20, [0.0398, 0.0678], None, 5e-5),
        ({"cv (m²/yr)": 115}, 20, [0.0427, 0.0701], [0.0807, 0.1167], 5e-5),
    ],
)
def test_example_1(flow, load, b, a, tolerance):
    given = YEARS_5_AND_50, rows(CLAY | flow), load, LECTURE
    assert udfs.SETTLE_B(*given) == pytest.approx(b, abs=tolerance)
    if a:
        assert udfs.SETTLE_A(*given) == pytest.approx(a, abs=tolerance)


def test_hypothesis_a_leaves_overconsolidated_soil_without_creep():
    assert udfs.SETTLE_A(18250, rows(CLAY | {"kv": 5e-5}), 20) == pytest.approx(0.031, abs=1e-4)


@pytest.mark.parametrize(("OCR", "count"), SUBLAYER_TABLES)
def test_example_2_sublayers(OCR, count):
    Sf, cv = SUBLAYER_TABLES[OCR, count]
    layers = marine(OCR=OCR, sublayers=count)
    found = udfs.SETTLE_PARTS(1e9, layers, 20)[1][1]
    if (OCR, count) == (1, 8):  # the slide's last mid-depth is wrong
        assert found == pytest.approx(0.9175, abs=1e-4)
        assert udfs.SETTLE_B(36500, layers, 20) == pytest.approx(1.179, abs=5e-4)
    else:
        assert found == pytest.approx(Sf, abs=6e-4)
        assert udfs.LAYER_TEOP(layers, 20) == pytest.approx(1.5004 * 16 / cv, rel=1e-3)


def test_example_2_strains_by_sublayer():
    table = udfs.STAGE_TABLE(marine(OCR=1, sublayers=4), 20)
    column = table[0].index("εf")
    assert [row[column] for row in table[1:]] == pytest.approx(
        [0.377, 0.221, 0.162, 0.129], abs=6e-4
    )


@pytest.mark.parametrize("row", TIME_TABLE, ids=lambda row: f"day {row[0]}")
def test_example_2_time_table(row):
    day, U, primary, final, delayed, a, *b = row

    def parts(**options):
        return udfs.SETTLE_PARTS(day, marine(), 20, pairs(options, degree="fitted"))[1]

    fitted = pairs(degree="fitted")
    found = [udfs.LAYER_DEGREE(day, marine(), 20, fitted), parts()[1]]
    found += [
        parts(alpha=1, beta=0)[2],
        parts(alpha=0)[3],
        udfs.SETTLE_A(day, marine(), 20, fitted),
    ]
    found += [parts(beta=beta)[4] for beta in (0, 0.3, 1)]
    assert found == pytest.approx([U, primary, final, delayed, a, *b], abs=2e-4)


def test_a_stage_with_no_change_of_stress_changes_nothing():
    t, plain = [100, 1000, 36500], [(0, 30, 20), (900, 0, 10)]
    for formula in (udfs.SETTLE_A, udfs.SETTLE_B):
        expected = formula(t, marine(), loads(*plain))
        assert formula(t, marine(), loads(*plain, (400, 10, 0), (2000, 0, 0))) == expected


def test_unloading_and_reloading_follow_the_swelling_line():
    layers = rows(CLAY | {"Ca": 0, "kv": 1})
    found = udfs.SETTLE_B([99, 199, 299], layers, loads((0, 0, 90), (100, 0, -60), (200, 0, 60)))
    swelling = 4 * 0.07 / 2 * 0.30103
    assert found == pytest.approx([0.5238, 0.5238 - swelling, 0.5238], abs=1e-4)


def test_permeability_follows_the_void_ratio():
    """After 0.1309 of strain e has fallen by 0.2619, so with that Ck, k has fallen tenfold."""
    stages = loads((0, 0, 90), (1000, 0, 50))
    plain, following = (rows(CLAY | {"Ca": 0, "kv": 5e-5, "Ck": Ck}) for Ck in (None, 0.2619))
    assert udfs.LAYER_TEOP(following, stages, None, 1) == udfs.LAYER_TEOP(plain, stages, None, 1)
    ratio = udfs.LAYER_TEOP(following, stages, None, 2) / udfs.LAYER_TEOP(plain, stages, None, 2)
    assert ratio == pytest.approx(10, rel=1e-3)
