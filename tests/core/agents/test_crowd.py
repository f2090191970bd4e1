from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.distance import cdist, pdist
from scipy.stats import chisquare

from epidash.core.agents.crowd import Crowd, make_crowd
from epidash.core.agents.ensemble import run_many
from epidash.core.agents.geometry import (
    contact_chance,
    expected_in_reach,
    expected_without_walls,
    in_reach,
)
from epidash.core.agents.kernel import advance, infect
from epidash.core.agents.run import run_crowd, set_up
from epidash.core.errors import Problem
from tests.helpers import refused

RADII = st.sampled_from([0, 1e-9, 0.125, 1, 1.2, 5]) | st.floats(1e-12, 0.6)


@given(st.integers(0, 10**6), st.integers(1, 600), RADII, st.booleans())
def test_the_grid_agrees_with_all_pairs(seed, size, radius, on_lines):
    random = np.random.default_rng(seed)
    places, ill = random.random((size, 2)), random.random(size) < random.random()
    if on_lines:  # on walls, on one another, and exactly a radius apart
        places = np.round(places * 8) / 8
    expected = (cdist(places, places[ill]) < radius).any(axis=1) & ~ill
    assert (in_reach(*places.T.copy(), ill, radius) == expected).all()


def test_a_case_is_shared_among_its_infectors():
    people, rules = set_up(Crowd(500, 40, radius=0.15, chance=1))
    sources = np.flatnonzero(people.ill_at == 0).astype(np.int32)
    people.ill_at[sources] = np.arange(40)  # so that each has an entry of its own
    places = np.column_stack([people.x, people.y])
    near = cdist(np.delete(places, sources, axis=0), places[sources]) < 0.15
    infect(people, rules, 40, sources, caused := np.zeros(40))
    assert caused == approx((near / np.maximum(near.sum(axis=1), 1)[:, None]).sum(axis=0))


@pytest.mark.parametrize(("chance", "first"), [(0.3, 2), (0.001, 400), (0.5, 400)])
def test_contacts_are_independent(chance, first):
    run = run_crowd(Crowd(100_000 + first, first, radius=2, chance=chance, steps=1))
    assert run.cases - first == approx(100_000 * (1 - (1 - chance) ** first), abs=600)


@given(st.integers(0, 99), st.floats(0, 2), RADII, st.floats(0, 1), st.integers(1, 30))
def test_everyone_is_counted_once(seed, speed, radius, share, duration):
    measures = {"still": share, "isolated": share, "vaccinated": share / 2, "start": 5}
    run = run_crowd(Crowd(200, 5, speed, radius, 0.5, duration, steps=25, seed=seed, **measures))
    assert (run.counts.sum(axis=0) == 200).all()
    assert run.counts.min() >= 0
    assert run.caused.sum() == approx(run.cases - 5)


def test_the_first_cases_recover_at_the_duration_and_infect_until_then():
    assert run_crowd(Crowd(chance=0)).counts[1, 13:15].tolist() == [5, 0]
    assert run_crowd(Crowd(radius=2, chance=1, duration=1)).counts[:, 1].tolist() == [0, 995, 5]


@pytest.mark.parametrize("speed", [0.02, 0.7, 2])
def test_walkers_stay_inside_and_evenly_spread(speed):
    people, rules = set_up(Crowd(5000, speed=speed, chance=0, duration=400))
    advance(people, rules, 1, 300, np.zeros(301))
    edges = [0, 0.01, 0.2, 0.5, 0.8, 0.99, 1]
    counts = np.histogram2d(people.x, people.y, [edges, edges])[0]
    assert counts.sum() == 5000
    assert chisquare(counts.sum(axis=0), 5000 * np.diff(edges)).pvalue > 0.001
    assert chisquare(counts.sum(axis=1), 5000 * np.diff(edges)).pvalue > 0.001


def test_the_replayed_walks_are_those_that_infected():
    crowd = Crowd(400, 5, radius=0.04, chance=1, steps=40, start=3, still=0.3, isolated=0.5)
    run = run_crowd(crowd)
    places = np.concatenate([run.walks(0, 19), run.walks(20, 40)]) / 65535
    assert run.cases > 50
    for step in range(1, 41):
        age = step - run.ill_at
        isolated = run.gets_isolated & (age > 3) & (age <= 14) & (step > 3)
        sources = (age > 0) & (age <= 14) & ~isolated
        nearest = cdist(places[step], places[step, sources]).min(axis=1, initial=9)
        assert (nearest[age == 0] < 0.0401).all()
        assert (nearest[age < 0] > 0.0399).all()
        moved = np.linalg.norm(places[step] - places[step - 1], axis=1)
        assert not moved[isolated].any()
        assert moved.max() == approx(0.02, abs=1e-4)
    assert np.sum(moved[~isolated] == 0) == approx(0.3 * np.sum(~isolated), abs=10)


@pytest.mark.slow
@pytest.mark.parametrize(("speed", "final", "sd"), [(0.02, 918, 27), (0.01, 241, 92)])
def test_the_default_crowd_matches_an_independent_simulation(speed, final, sd):
    """Those figures are means of 150 runs, with errors to match."""
    ensemble = run_many(Crowd(speed=speed), 1000)
    assert ensemble.mean[2, -1] == approx(final, abs=3 * sd / 150**0.5)
    assert ensemble.cases.std() == approx(sd, rel=0.3)
    if speed == 0.02:
        assert ensemble.mean[1].max() == approx(195, abs=8)
        assert 38 <= ensemble.mean[1].argmax() <= 43


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first", "exact", "naive"), [(1, 28.77046, 999 * np.pi / 100), (10, 250.082, 270.537)]
)
def test_first_step_infections_match_the_geometry(first, exact, naive):
    assert expected_in_reach(1000 - first, first, 0.1) == approx(exact, rel=2e-6)
    assert expected_without_walls(1000 - first, first, 0.1) == approx(naive, rel=2e-6)
    cases = run_many(Crowd(I=first, radius=0.1, chance=1, steps=1), 4000).cases
    assert cases.mean() - first == approx(exact, abs=4 * cases.std() / 4000**0.5)


@pytest.mark.parametrize("d", [0.3, 0.8, 1.1, 1.5])
def test_the_chance_of_contact(d):
    distances = pdist(np.random.default_rng(1).random((3000, 2)))
    assert contact_chance(d) == approx(np.mean(distances < d), abs=0.01)
    assert contact_chance(d) == approx(expected_in_reach(1, 1, d), abs=1e-5)


def test_the_number_of_threads_changes_nothing_and_the_seed_does():
    one, three = (vars(run_many(Crowd(), 20, threads=threads)) for threads in (1, 3))
    assert all(np.array_equal(one[name], three[name]) for name in one)
    assert not np.array_equal(one["cases"], run_many(replace(Crowd(), seed=2), 20).cases)


def test_the_measured_number_is_r0_while_well_mixed_and_about_one_in_all():
    run = run_crowd(Crowd(200_000, 2000, radius=2, chance=1e-6, duration=10, steps=10))
    assert run.measured_numbers(1)[2] == approx([2], rel=0.1)
    _, cases, numbers = (whole := run_crowd(Crowd(steps=400))).measured_numbers(5)
    assert cases @ numbers == approx(whole.cases - 5)


@pytest.mark.parametrize(
    ("given", "runs", "problem", "values"),
    [
        ({"N": 200_001}, 1, Problem.OUT_OF_RANGE, {"high": 200_000}),
        ({"N": 10_001, "steps": 2000}, 100, Problem.TOO_MANY, {"limit": 2e9}),
        ({}, 10_001, Problem.OUT_OF_RANGE, {"high": 10_000}),
        ({"N": 4}, 1, Problem.MORE_THAN_POPULATION, {"population": 4}),
        ({"duration": 2.5}, 1, Problem.NOT_WHOLE, {"name": "duration"}),
    ],
)
def test_refusals(given, runs, problem, values):
    with refused(problem, **values):
        make_crowd(given, runs)
