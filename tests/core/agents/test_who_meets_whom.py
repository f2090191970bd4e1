"""Places, tracing, networks and superspreaders, against their theory and other implementations."""

import math
import zlib
from dataclasses import replace

import EoN
import networkx
import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.spatial.distance import cdist

from epidash.core.agents.crowd import NETWORKS, Crowd, make_crowd, parse_change
from epidash.core.agents.ensemble import run_many
from epidash.core.agents.kernel import NEVER
from epidash.core.agents.network import network_of
from epidash.core.agents.people import Draws
from epidash.core.agents.percolation import percolation_of
from epidash.core.agents.run import drawn_side, run_crowd
from epidash.core.agents.theory import (
    extinction_chance,
    left_by_isolation,
    meeting_chance,
    offspring_shares,
    share_that_causes,
)
from epidash.core.errors import Problem
from tests.helpers import refused

WIRED = Crowd(20_000, 1, chance=0.03, duration=10, steps=400, network="random")


def as_graph(crowd):
    graph = networkx.empty_graph(crowd.N)
    graph.add_edges_from(network_of(crowd).edges.tolist())
    return graph


@pytest.mark.parametrize("radius", [0.03, 50])
def test_without_travel_the_first_town_keeps_its_outbreak(radius):
    peaks = run_many(Crowd(towns=5, radius=radius), 10).towns.max(axis=1)
    assert peaks[0] > 50 and not peaks[1:].any()


@pytest.mark.slow
@pytest.mark.parametrize(
    "places", [{"market": 0.3}, {"towns": 4, "travel": 0.75}, {"towns": 3, "market": 0.5}]
)
def test_first_infections_match_the_chance_of_meeting(places):
    crowd = Crowd(1200, 1, radius=0.03, chance=1, steps=1, **places)
    cases = run_many(crowd, 3000).cases - 1
    assert cases.mean() == approx(1199 * meeting_chance(crowd), abs=4 * cases.std() / 3000**0.5)


def test_the_share_that_travels_brings_its_share_of_infections_to_other_towns():
    crowd = Crowd(1200, 1, radius=0.05, chance=1, steps=1, towns=3, travel=0.2)
    new = run_many(crowd, 2000).towns[:, 1] - [1, 0, 0]
    at_home, abroad = 0.8**2 + 2 * 0.1**2, 2 * 0.8 * 0.1 + 0.1**2  # that two are in one town
    assert new / new.sum() == approx([at_home, abroad, abroad], abs=0.015)


def test_the_walks_with_towns_and_a_market_are_those_that_infected():
    changes = parse_change("9:market=0"), parse_change("14:speed=0.05")
    crowd = Crowd(400, 5, radius=0.02, chance=1, steps=25, duration=30, towns=4, travel=0.05)
    run = run_crowd(replace(crowd, market=0.1, changes=changes))
    places, reach = run.walks(0, 25) / 65535, 0.02 * 2 * drawn_side(4)
    assert run.cases > 100
    for step in range(1, 26):
        new, sources = np.flatnonzero(run.ill_at == step), run.ill_at < step
        gaps = places[step, new] - places[step, run.fates.infector[new]]
        assert (np.linalg.norm(gaps, axis=1) < reach + 1e-4).all()
        assert (
            cdist(places[step, run.ill_at > step], places[step, sources]).min(initial=1)
            > reach - 1e-4
        )


def test_isolation_misses_the_silent_and_leaves_their_share_of_r():
    crowd = Crowd(200_000, 2000, radius=2, chance=1e-6, duration=10, start=0, isolated=0.8, delay=2)
    run = run_crowd(crowd := replace(crowd, silent=0.5, steps=10))
    assert left_by_isolation(crowd) == approx(1 - 0.4 * 0.8)
    assert run.measured_numbers(1)[2] == approx([2 * 0.68], rel=0.08)
    assert (run.fates.isolated_at[Draws(crowd, 0).silent] == NEVER).all()


@pytest.mark.parametrize("traced", [0.3, 1])
def test_tracing_finds_its_share_of_the_silent_one_step_after_their_infector(traced):
    crowd = Crowd(20_000, 200, radius=0.008, start=0, isolated=1, silent=0.5, traced=traced)
    fates = run_crowd(crowd).fates
    cases = fates.cases[Draws(crowd, 0).silent[fates.cases] & (fates.infector[fates.cases] >= 0)]
    due = fates.isolated_at[fates.infector[cases]].astype(int) + 1
    is_due, is_found = due <= fates.immune_at[cases], fates.isolated_at[cases] < NEVER
    assert np.array_equal(fates.isolated_at[cases][is_found], due[is_found])
    assert is_due.sum() > 300
    assert is_found[is_due].mean() == approx(traced, abs=0.05 * (traced < 1))


@pytest.mark.parametrize("kind", NETWORKS)
@pytest.mark.parametrize(("size", "contacts"), [(7, 6), (9, 2), (2000, 8)])
def test_a_network_is_simple_and_has_its_contacts(kind, size, contacts):
    graph = as_graph(crowd := Crowd(size, 1, network=kind, contacts=contacts, rewired=0.5))
    assert networkx.number_of_selfloops(graph) == 0
    assert [degree for _, degree in graph.degree] == network_of(crowd).degrees.tolist()
    assert 2 * graph.number_of_edges() == size * contacts


def test_each_kind_of_network_has_its_mark():
    random, small, free = (as_graph(Crowd(3000, network=kind)) for kind in NETWORKS)
    assert np.var([degree for _, degree in random.degree]) == approx(8, rel=0.1)
    theirs = networkx.average_clustering(networkx.watts_strogatz_graph(3000, 8, 0.1, seed=1))
    assert networkx.average_clustering(small) == approx(theirs, rel=0.04)
    least = np.mean([degree == 4 for _, degree in free.degree])
    assert least == approx(2 / (4 + 2), abs=0.03)  # of Barabási and Albert's, with m = 4


def test_a_seed_keeps_its_network_whatever_the_libraries_do():
    sums = [zlib.crc32(network_of(Crowd(network=kind)).contacts.tobytes()) for kind in NETWORKS]
    assert sums == [3894206581, 3933504520, 2944086754]


@pytest.mark.slow
@pytest.mark.parametrize("kind", NETWORKS)
def test_the_whole_course_on_a_network_matches_eon(kind):
    crowd = Crowd(2000, 40, chance=0.3, duration=1, steps=30, network=kind)
    graph, random = as_graph(crowd), np.random.default_rng(1)
    runs = [EoN.basic_discrete_SIR(graph, 0.3, rho=0.02, rng=random)[1] for _ in range(80)]
    theirs = np.array([np.pad(run, (0, 31), "edge")[:31] for run in runs])
    error = theirs.std(axis=0) * math.sqrt(1 / 80 + 1 / 400)
    assert (np.abs(run_many(crowd, 400).mean[0] - theirs.mean(axis=0)) <= 4 * error + 1).all()


def test_percolation_gives_the_known_values():
    theory = percolation_of(replace(WIRED, N=200_000))
    assert (theory.transmission, theory.r0) == (approx(0.262576), approx(2.10061, rel=2e-3))
    assert (theory.final_share, 1 - theory.extinction) == approx((0.82221, 0.82221), abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    "more",
    [{}, {"vaccinated": 0.2}, {"vaccinated": 0.1, "hubs": 1}, {"dispersion": 0.4, "chance": 0.06}],
)
def test_runs_on_a_random_network_match_percolation(more):
    crowd = replace(WIRED, N=5000, **more)
    cases, theory = run_many(crowd, 500).cases, percolation_of(crowd)
    assert cases[cases > 400].mean() / 5000 == approx(theory.final_share, abs=0.008)
    assert np.mean(cases <= 400) == approx(theory.extinction, abs=0.07)


def test_hubs_matter_and_a_small_world_falls_short_of_the_theory():
    free = Crowd(2000, 10, chance=0.05, vaccinated=0.1, network="scale-free", contacts=4)
    assert run_many(replace(free, hubs=1), 40).cases.max() < run_many(free, 40).cases.min() / 3
    small = replace(WIRED, N=5000, I=20, network="small-world", rewired=0.02)
    assert run_many(small, 20).cases.max() / 5000 < percolation_of(small).final_share - 0.1


@pytest.mark.slow
@pytest.mark.parametrize(("k", "q"), [(0.16, 0.76219), (1, 1 / 3), (math.inf, 0.05952)])
def test_outbreaks_die_out_as_the_branching_process_does(k, q):
    large = Crowd(200_000, 1, radius=2, chance=1.5e-6, duration=10, dispersion=k)
    assert extinction_chance(large) == approx(q, abs=3e-5)
    cases = run_many(replace(large, N=1500, chance=2e-4), 1200).cases
    assert np.mean(cases < 150) == approx(q, abs=4 * math.sqrt(q * (1 - q) / 1200))


@pytest.mark.parametrize("k", [0.16, 2])
def test_the_number_infected_is_negative_binomial_with_the_same_mean(k):
    crowd = Crowd(200_000, 1, radius=2, chance=1.5e-6, duration=10, dispersion=k)
    expected = stats.nbinom(k, k / (k + 3))
    shares, mean = offspring_shares(crowd, 60)
    assert (mean, shares) == (approx(3, rel=1e-4), approx(expected.pmf(np.arange(61)), abs=1e-4))
    drawn = np.sort(expected.rvs(200_000, random_state=1))[::-1]
    few = np.searchsorted(drawn.cumsum(), 0.8 * drawn.sum()) / len(drawn)
    assert share_that_causes(0.8, shares, mean) == approx(few, abs=0.004)
    counts = run_many(replace(crowd, I=2000, chance=1.5e-5, duration=1, steps=1), 5).offspring
    assert counts @ np.arange(len(counts)) / 10_000 == approx(3, rel=0.1)
    assert counts[:4] / 10_000 == approx(shares[:4], abs=0.025)


@pytest.mark.parametrize(
    ("given", "runs", "problem", "values"),
    [
        ({"network": "random", "market": 0.1}, 1, Problem.NEEDS_SQUARE, {"name": "market"}),
        (
            {"network": "random", "changes": [parse_change("3:still=1")]},
            1,
            Problem.NEEDS_SQUARE,
            {"name": "still"},
        ),
        ({"contacts": 4}, 1, Problem.NEEDS_NETWORK, {"name": "contacts"}),
        ({"network": "ring"}, 1, Problem.UNKNOWN_NAME, {"known": {"small-world"}}),
        ({"network": "scale-free", "contacts": 5}, 1, Problem.ODD_CONTACTS, {}),
        ({"network": "random", "N": 8}, 1, Problem.TOO_FEW_PEOPLE, {"count": 9}),
        ({"network": "random", "contacts": 101}, 1, Problem.OUT_OF_RANGE, {"high": 100}),
        ({"network": "random", "N": 200_000, "contacts": 21}, 1, Problem.TOO_MANY, {"limit": 2e6}),
        ({"network": "random", "contacts": 100}, 8000, Problem.TOO_MANY, {"what": "contact-steps"}),
        ({"towns": 10}, 1, Problem.OUT_OF_RANGE, {"high": 9}),
        ({"dispersion": 0}, 1, Problem.OUT_OF_RANGE, {"low": 0.01}),
        ({"dispersion": 1, "chance": 1}, 1, Problem.CERTAIN_INFECTION, {}),
    ],
)
def test_refusals(given, runs, problem, values):
    with refused(problem, **values):
        make_crowd(given, runs)
