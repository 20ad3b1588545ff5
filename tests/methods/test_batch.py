"""On plain numpy, columns that are solved together give what they give alone."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_sites import random_site
from support import terzaghi

from xlcreep import InputError, Layer, Profile, Site, Stage
from xlcreep.compiled.entries import SWITCH
from xlcreep.methods.settlement import batch
from xlcreep.methods.settlement.batch import answered, settlement_of
from xlcreep.methods.settlement.coupled import stepping
from xlcreep.methods.settlement.coupled.solution import CoupledSolution, solve_together
from xlcreep.model.errors import attempt
from xlcreep.model.memory import forget

T = np.geomspace(1, 36_500, 12)
SEEDS = st.integers(0, 999)


@pytest.fixture(autouse=True, scope="module")
def on_plain_numpy():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(SWITCH, "0")
        yield


def rough(site):
    return CoupledSolution(site, 1.0, 0.0, 0.4)


def family(seed):
    """Sites that are enough alike to be joined, but differ in place, timing and permeability."""
    site = random_site(seed, real_loads=bool(seed % 2))
    later = [replace(x, start=1.7 * x.start + 3, ramp=1.7 * x.ramp) for x in site.stages]
    layers = [replace(x, kv=x.kv and 30 * x.kv) for x in site.profile.layers]
    return [
        site,
        replace(site, x=site.x + 4),
        replace(site, stages=later),
        replace(site, profile=replace(site.profile, layers=layers)),
    ]


def alone(site):
    forget()
    return attempt(rough(site).settlement, T)


def assert_as_alone(sites, found):
    for site, own in zip(sites, found, strict=True):
        expected = alone(site)
        if isinstance(expected, InputError):
            assert str(own) == str(expected)
        else:
            assert own == pytest.approx(expected, rel=1e-7, abs=1e-10)
    forget()


@settings(max_examples=12)
@given(SEEDS, SEEDS, st.randoms(use_true_random=False))
def test_a_column_does_not_depend_on_its_company(first, second, random):
    sites = [*family(first), *family(second)[:2]]
    random.shuffle(sites)
    forget()
    assert_as_alone(sites, answered([settlement_of(site, T) for site in sites], rough))


@settings(max_examples=8)
@given(SEEDS, st.integers(0, 3), st.sampled_from([np.nan, np.inf]))
def test_a_column_whose_numbers_fail_takes_no_other_with_it(seed, victim, poison):
    sites = list(dict.fromkeys(family(seed)))
    forget()
    solutions = list(map(rough, sites))
    failing = solutions.pop(victim % len(sites))
    laws = failing._column.laws  # whose arrays it may share with the others
    elastic = np.where(np.arange(len(laws.thickness)) == 2, poison, laws.material.elastic)
    failing._column.laws = laws._replace(material=laws.material._replace(elastic=elastic))
    solve_together((x, T[-1]) for x in [solutions[0], failing, *solutions[1:]])
    with pytest.raises(InputError, match="does not converge"):
        failing.settlement(T)
    assert_as_alone([x.site for x in solutions], [x.settlement(T) for x in solutions])


def test_one_that_runs_out_of_steps_says_so_alone(monkeypatch):
    monkeypatch.setattr(stepping, "_ATTEMPTS", 22)
    sites = [site for seed in range(4) for site in family(seed)]
    forget()
    found = answered([settlement_of(site, T) for site in sites], rough)
    assert 0 < sum(isinstance(x, InputError) for x in found) < len(sites)
    assert_as_alone(sites, found)


def test_a_batch_in_parts_against_terzaghi(monkeypatch):
    sizes = []

    def recorded(wanted):
        sizes.append(len(wanted := list(wanted)))
        solve_together(wanted)

    monkeypatch.setattr(batch, "_LARGEST", 200)
    monkeypatch.setattr(batch, "solve_together", recorded)
    rates = np.geomspace(0.003, 3, 10).tolist()
    sites = [
        Site(Profile([Layer(thickness=10, mv=1e-3, cv=cv)]), [Stage(load=100)]) for cv in rates
    ]
    found = answered([settlement_of(x, T) for x in sites], lambda x: CoupledSolution(x, 1.0, 0.0))
    assert sum(sizes) == 10 and 1 < max(sizes) < 10
    for cv, own in zip(rates, found, strict=True):
        assert own == pytest.approx(terzaghi(cv * T / 100), abs=1e-3)
