"""Zhou et al. (2021), with the corrections listed in docs/validation.md."""

import numpy as np
import pytest
from scipy.integrate import quad
from support import pairs, rows

from xlcreep import InputError, udfs

TABLE_3 = [(2, 1, 1), (3, 4.5, 1), (2, 7, 0.95), (2, 9, 0.93), (2, 11, 0.89), (2, 13, 0.86)]
GROUND = [["thickness", "depth", "α", "gamma", "e0"], *([*row, 16, 1.574] for row in TABLE_3)]
BANK = {"height": 4.4, "fill_weight": 20, "pavement": 0.9, "pavement_weight": 23, "eps_weight": 0.2}
BANK |= {
    "preload (yr)": 1,
    "service (yr)": 15,
    "a": -0.0031,
    "b": 0.2446,
    "c": 2.1184,
    "degree": 0.8,
}
OCR, CA = [1.0, 1.1, 1.2, 1.4, 1.8], [0.0271, 0.0197, 0.0156, 0.0107, 0.0019]


def test_huzhou_avenue():
    assert udfs.EPS_SETTLE([0.5, 1, 1.5], GROUND, pairs(BANK)) == pytest.approx(
        [0.1456, 0.1260, 0.1070], abs=5e-5
    )
    wet = udfs.EPS_SETTLE([0.5, 1, 1.5], GROUND, pairs(BANK, water_table=0))
    assert wet == pytest.approx([0.139, 0.112, 0.085], abs=5e-4)


def test_the_fit_of_table_2():
    a, b, c, quality = (row[1] for row in udfs.CA_FIT(OCR, CA))
    assert quality >= 0.99
    assert udfs.CA_OCR(OCR, a, b, c) == pytest.approx(
        udfs.CA_OCR(OCR, -0.0031, 0.2446, 2.1184), abs=2e-4
    )
    assert udfs.CA_OCR(2.1, -0.0031, 0.2446, 2.1184) == 0


def test_osterberg_against_boussinesqs_line_load():
    def reached(z):
        def line_load(x):
            return min(1, (16 - x) / 6) * 2 * z**3 / (np.pi * (x * x + z * z) ** 2)

        return 2 * quad(line_load, 0, 16, points=[10])[0]

    assert udfs.OSTERBERG([1, 5, 20], 20, 6) == pytest.approx([reached(z) for z in (1, 5, 20)])
    plain = rows({"thickness": 10, "gamma": 16, "e0": 1.5})
    table = udfs.EPS_TABLE(1, plain, pairs(BANK, crest_width=20, side_slope=6 / 4.4))
    assert table[1][4] == pytest.approx(reached(5))


def test_table_4():
    assert udfs.EPS_FACTOR([0.99, 0.95, 0.9, 0.85, 0.75, 0.7]) == [1.1, 1.2, 1.2, 1.3, 1.3, 1.4]


def test_least_thickness_and_sections():
    assert udfs.EPS_THICKNESS([1.3 * 0.126, 1], GROUND, pairs(BANK)) == pytest.approx(
        [1, 0], abs=2e-3
    )
    sections = rows(
        {"chainage": 30, "settlement": 0.3},
        {"chainage": 0, "eps": 1.5},
        {"chainage": 20, "limit": 0.1638},
    )
    table = udfs.EPS_SECTIONS(sections, GROUND, pairs(BANK))
    assert [row[5] for row in table[2:]] == pytest.approx([(163.8 - 139.1) / 20, 13.62], abs=0.01)
    assert [row[6] for row in table[1:]] == [None, "OK", "TOO STEEP"]


def test_a_warning_outside_the_tested_range():
    tests = [["OCR", "Ca"], *map(list, zip(OCR, CA, strict=True))]
    message = udfs.CHECK_EPS(GROUND, pairs(BANK, eps=3.4), tests)
    assert "outside the tested range (1 to 1.8)" in message and "taken as zero" in message


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: udfs.EPS_SETTLE(3.6, GROUND, pairs(BANK)), "thicker than the fill"),
        (lambda: udfs.EPS_THICKNESS(0.01, GROUND, pairs(BANK)), "no thickness of EPS up to 3.5 m"),
        (lambda: udfs.CA_FIT(OCR[:3], CA[:3]), "too few"),
        (lambda: udfs.CA_FIT(OCR, [100 * x for x in CA]), "not a percentage"),
        (lambda: udfs.EPS_FACTOR(80), "not a percentage"),
        (lambda: udfs.CA_OEDOMETER(1.4, 1.5, 100, 1440), "e2 is 1.5"),
        (lambda: udfs.EPS_SETTLE(1, GROUND, pairs(BANK, eps_weight=20)), "not kg/m³"),
    ],
)
def test_errors(call, words):
    with pytest.raises(InputError, match=words):
        call()
