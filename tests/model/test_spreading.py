"""Influence factors against the point load, integrated numerically, and their own laws."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import dblquad, quad
from support import pairs, rows

from xlcreep import udfs

DEEP = rows({"thickness": 100, "mv": 1e-3, "cv": 1})
THEORIES = ["boussinesq", "buisman", "westergaard"]
DEPTHS = [0, 0.01, 0.7, 4, 30]


def point_load(theory, r2, z):
    if theory == "westergaard":
        return 1 / (math.pi * z * z * (1 + 2 * r2 / z**2) ** 1.5)
    nu = 3 if theory == "boussinesq" else 4
    return nu * z**nu / (2 * math.pi * (r2 + z * z) ** (nu / 2 + 1))


def stress(depth, *stages, **options):
    return udfs.ADDED_STRESS(depth, DEEP, rows(*({"start": 0} | x for x in stages)), pairs(options))


@pytest.mark.parametrize("theory", THEORIES)
@pytest.mark.parametrize(("x", "y", "z"), [(0, 0, 2), (2.9, 0.5, 0.6), (5, 4, 3)])
def test_against_the_point_load(theory, x, y, z):
    def felt(u, v):
        return point_load(theory, (u - x) ** 2 + (v - y) ** 2, z)

    def ring(radius, angle):
        return radius * felt(radius * math.cos(angle), radius * math.sin(angle))

    def line(u):
        return min(1, (u + 5) / 2, (7 - u) / 4) * quad(lambda v: felt(u, v), -np.inf, np.inf)[0]

    bank = {"height": 2, "slope_left": 1, "slope_right": 2}
    for shape, sizes, expected in (
        ("rectangle", {"length": 10}, dblquad(felt, -5, 5, -3, 3)[0]),
        ("circle", {}, dblquad(ring, 0, 2 * math.pi, 0, 3)[0]),
        ("embankment", bank, quad(line, -5, 7, points=[-3, 3])[0]),
    ):
        load = {"shape": shape, "width": 6, "load": 1} | sizes
        assert stress(z, load, x=x, y=y, distribution=theory) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("typed", ["2:1", 121 / 1440])  # Excel takes 2:1 for a time of day
def test_the_two_to_one_rule(typed):
    def at(x, **sizes):
        return stress(4, {"load": 100, "width": 6} | sizes, x=x, distribution=typed)

    assert [at(x, shape="strip") for x in (0, 4.9, 5.1)] == pytest.approx([60, 60, 0])
    assert at(0, shape="rectangle", length=12) == pytest.approx(100 * 72 / (10 * 16))
    assert at(0, shape="circle") == pytest.approx(36)
    mean_of_strips = quad(lambda width: 100 * width / (width + 4), 6, 14)[0] / 8
    assert at(0, shape="embankment", height=2, slope=2) == pytest.approx(mean_of_strips)


@given(st.sampled_from(THEORIES), st.floats(-20, 20), st.floats(-20, 20), st.floats(0.05, 0.95))
def test_a_shape_cut_in_two_equals_the_whole(theory, x, y, cut):
    def felt(*stages):
        return stress(DEPTHS[1:], *stages, x=x, y=y, distribution=theory)

    left, right = {"width": 10 * cut, "x": 5 * cut - 5}, {"width": 10 - 10 * cut, "x": 5 * cut}
    raft = {"shape": "rectangle", "load": 50, "length": 7, "depth": 0.5}
    assert felt(raft | left, raft | right) == pytest.approx(felt(raft | {"width": 10}), abs=1e-9)
    bank = {"shape": "embankment", "height": 3, "gamma": 20, "slope": 2}
    halves = bank | left | {"slope_right": 0}, bank | right | {"slope_left": 0}
    assert felt(*halves) == pytest.approx(felt(bank | {"width": 10}), abs=1e-7)


def test_the_surface_and_the_soil_above_a_footing():
    tank = {"shape": "circle", "width": 6, "load": 80}
    assert [stress(0, tank, x=x) for x in (0, 3, 4)] == pytest.approx([80, 40, 0], abs=1e-4)
    assert stress([1.99, 2], tank | {"depth": 2}) == pytest.approx([0, 80])
