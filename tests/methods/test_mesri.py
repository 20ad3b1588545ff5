"""Zhai et al.'s modified Mesri model, with the correction listed in docs/validation.md."""

import numpy as np
import pytest
from support import pairs, rows

from xlcreep import InputError, udfs
from xlcreep.examples.others import TIANJIN_ROWS

SIGMA1 = [40.3, 49.3, 62.8, 80.8, 98.8, 116.8, 134.8, 152.8, 170.8]
GROUND = [["thickness", "σ1"], *([0.5 if i < 2 else 1, s] for i, s in enumerate(SIGMA1))]
MODEL = {"A (%)": 3.05, "B": 0.805, "T (min)": 146, "K0": 0.6, "qf0": 14.57, "qf_slope": 1.086}
MODEL |= {"strain0_per_kPa": 0.000952}
# Tables 2 and 3: qf, the steps of q, A, Rf, T and each step's initial strain.
TESTS = [
    (70.2, [14, 28, 42, 56, 66], 1.7711, 0.8544, 103, [0.0845, 0.3835, 0.6823, 1.0360, 1.6823]),
    (
        120.5,
        [25, 50, 75, 100, 115],
        1.6643,
        0.8308,
        126.94,
        [0.0728, 0.2923, 0.5485, 0.7986, 1.1610],
    ),
    (
        178.8,
        [35, 70, 105, 140, 175],
        1.6701,
        0.8158,
        96.12,
        [0.061, 0.1890, 0.4687, 0.5762, 0.9473],
    ),
]


def record(test, noise=0.0, loading=0.0):
    """48 hours a step by superposition; `loading` minutes pass before each step is steady."""
    qf, steps, A, Rf, T, initial = test
    Dr = np.array(steps) / qf
    jumps, creeps = np.diff(initial, prepend=0), np.diff(A * Dr / (1 - Rf * Dr), prepend=0)
    table, rng = [["time (min)", "strain (%)", "q"]], np.random.default_rng(4)
    for i, q in enumerate(steps):
        for minute in np.unique(np.r_[0, loading, np.geomspace(3, 2875, 30)]):
            since = minute + 2880 * np.arange(i, -1, -1)
            age, placed = (
                np.maximum(since - loading, 0),
                np.minimum(since / loading, 1) if loading else 1,
            )
            strain = np.sum(jumps[: i + 1] * placed + creeps[: i + 1] * age / (age + T))
            table.append([minute + 2880 * i, strain + rng.normal(0, noise), q])
    return table


def test_tianjin():
    table = np.array(udfs.MESRI_TABLE(6570, GROUND, pairs(MODEL))[1:])
    Dr, strain = np.transpose(TIANJIN_ROWS)
    assert table[:, 5] == pytest.approx(Dr, abs=1e-3)
    assert table[:, 8] == pytest.approx(strain, abs=1.1e-4)
    assert table[:, 9].sum() == pytest.approx(0.2026, abs=5e-5)
    assert udfs.MESRI_SETTLE(6570, GROUND, pairs(MODEL)) == pytest.approx(0.531, abs=5e-4)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(("noise", "cutoff"), [(0, 0), (0, 2), (0.002, 0)])
def test_a_step_loaded_record_gives_table_3_back(test, noise, cutoff):
    qf, _, A, Rf, T, initial = test
    _, linear, refined, errors = zip(
        *udfs.MESRI_FIT(record(test, noise, cutoff), qf, cutoff)[1:], strict=True
    )
    assert refined[:3] == pytest.approx([A, Rf, T], rel=0.02)
    assert refined[3:] == pytest.approx(initial, rel=0.02, abs=2 * noise)
    if noise:
        assert 0 < errors[0] < 0.02 * A
    else:
        assert linear == pytest.approx([A, Rf, T, *initial], rel=1e-3)


def test_the_modified_law_beats_the_older_two_on_a_curve_that_levels_off():
    modified, classic, singh = (row[1] for row in udfs.MESRI_COMPARE(record(TESTS[2]), 178.8)[:3])
    assert modified < 0.01 and min(classic, singh) > 10


def test_the_failure_line():
    line = udfs.FAILURE_LINE([["σ3", "qf"], [50, 70.2], [100, 120.5], [150, 178.8]])
    assert [line[0][1], line[1][1]] == pytest.approx([14.57, 1.086], abs=5e-3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: udfs.MESRI_STRAIN(10, 1, 3.05, 0.8, 146), "Dr is 1; .*failure"),
        (lambda: udfs.MESRI_STRAIN(10, 0.9, 3.05, 1.2, 146), "past failure"),
        (lambda: udfs.MESRI_STRAIN(10, 0.5, 3.05, 80, 146), "not a percentage"),
        (lambda: udfs.MESRI_STRAIN(10, 0.5, 0.0305, 0.8, 146, 1.5), "both in one unit"),
        (
            lambda: udfs.MESRI_SETTLE(
                10, GROUND, pairs({"A" if k == "A (%)" else k: v for k, v in MODEL.items()})
            ),
            "A is 3.05",
        ),
        (
            lambda: udfs.MESRI_SETTLE(10, GROUND, pairs(MODEL, K0=0.3)),
            r"ground row 2.*past failure",
        ),
        (lambda: udfs.MESRI_FIT(record(TESTS[2]), 170), "past failure"),
        (lambda: udfs.MESRI_FIT(record(TESTS[2])[:63], 178.8), "too few stress levels"),
        (
            lambda: udfs.MESRI_FIT([["time", "strain", "q"], *record(TESTS[2])[1:]], 178.8),
            r"strain \(%\)",
        ),
        (lambda: udfs.FAILURE_LINE(rows({"sigma3": 50, "qf": 70})), "too few"),
    ],
)
def test_errors(call, words):
    with pytest.raises(InputError, match=words):
        call()
