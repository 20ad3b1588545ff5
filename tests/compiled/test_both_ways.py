"""Machine code and plain numpy give the same numbers."""

import importlib.util
import os
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_sites import random_site
from scipy.special import wrightomega

from xlcreep import Layer, Profile, Site, Stage
from xlcreep.compiled.cellwise import Matrix, Vector, each
from xlcreep.compiled.entries import SWITCH, compile_all
from xlcreep.compiled.functions import exp, log, log1p, omega, sine
from xlcreep.compiled.machine_code import machine_code
from xlcreep.compiled.marks import compiled
from xlcreep.methods.settlement.coupled.solution import CoupledSolution
from xlcreep.methods.strength.safety import slips
from xlcreep.model import spreading
from xlcreep.model.memory import forget

pytestmark = pytest.mark.skipif(not importlib.util.find_spec("numba"), reason="needs numba")
T = np.geomspace(0.01, 36_500, 15)


def each_way(job):
    found = []
    for switch in "10":
        with patch.dict(os.environ, {SWITCH: switch}):
            forget()
            found.append(job())
    forget()
    return found


def test_everything_compiles(monkeypatch):
    monkeypatch.delenv(SWITCH, raising=False)
    assert compile_all() == ""


@settings(max_examples=25)
@given(st.integers(0, 9999), st.booleans())
def test_a_random_site(seed, real_loads):
    site = random_site(seed, real_loads=real_loads)

    def read():
        solution = CoupledSolution(site, 1.0, 0.0, 0.5)
        return solution.settlement(T), solution.pore_pressure(T, solution.cells.depth[::9])

    (settled, pressure), (plain_settled, plain_pressure) = each_way(read)
    assert settled == pytest.approx(plain_settled, rel=1e-8, abs=1e-10)
    assert pressure == pytest.approx(plain_pressure, abs=1e-6)


@given(
    st.sampled_from(["boussinesq", "buisman", "westergaard", "mean"]),
    st.floats(-60, 60),
    st.floats(0.1, 80),
    st.sampled_from([0.0, 1e-9, 0.4, 12.0]),
)
def test_the_stresses(theory, x, width, run):
    z = np.array([0, 1e-4, 0.3, 5, 200])
    fast, plain = each_way(
        lambda: [
            spreading.embankment(x, z, width, run, 2 * run, theory),
            spreading.rectangle(x, run, z, width, 9.0, theory),
            spreading.circle(abs(x), z, width, theory),
        ]
    )
    assert np.array(fast) == pytest.approx(np.array(plain), abs=1e-9)


@settings(max_examples=10)
@given(st.floats(1.5, 6), st.floats(0, 15), st.floats(0, 200), st.floats(-1, 2))
def test_the_slips(height, cohesion, reinforcement, water_table):
    sand = Layer(thickness=1, gamma=19, drained=True)
    clay = Layer(thickness=5, gamma=16, mv=1e-3, cv=1e-2, su=15, su_base=25)
    bank = Stage(shape="embankment", height=height, gamma=19, width=12, slope=2, cohesion=cohesion)
    traffic = Stage(shape="strip", width=8, x=1, load=15, role="traffic")
    profile = Profile([sand, clay], water_table=water_table)
    site = Site(profile, [bank, traffic], reinforcement=reinforcement, crack_water=True)
    fast, plain = each_way(lambda: [x.factor for x in slips(site, 1.0, T[:1])[0].surfaces])
    assert fast == pytest.approx(plain, rel=1e-3)


@compiled
def written_out(x: Vector, found: Matrix) -> None:
    for i in each(len(x)):
        found[0, i], found[1, i], found[2, i] = exp(x[i]), log(x[i]), log1p(x[i])
        found[3, i] = sine(x[i])
    omega(x, found[4])


def test_the_functions_that_are_written_out():
    sizes = np.geomspace(1e-300, 1e12, 4000)
    x = np.concatenate([sizes, -sizes, np.linspace(-90, 90, 4001), [np.nan, np.inf]])
    found = np.empty((5, len(x)))
    machine_code(written_out, lambda: None)(x, found)
    within = [abs(x) < 700, x > 0, x > -1, abs(x) <= np.pi / 2, x > -100]
    functions = np.exp, np.log, np.log1p, np.sin, wrightomega
    for own, valid, known in zip(found, within, functions, strict=True):
        valid &= np.isfinite(x)
        assert own[valid] == pytest.approx(known(x[valid]), rel=2e-14, abs=1e-300)
    assert np.isnan(found[:, -2]).all() and not np.isfinite(found[[1, 2, 4], -1]).any()
    assert np.isnan(found[1, x < 0]).all()
