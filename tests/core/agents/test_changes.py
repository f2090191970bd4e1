"""Settings that change during a run."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epidash.core.agents.crowd import CHANGEABLE, make_crowd, parse_change
from epidash.core.agents.ensemble import run_many
from epidash.core.agents.run import run_crowd
from epidash.core.errors import Problem
from tests.helpers import refused

EVERYTHING = {"N": 300, "I": 6, "radius": 0.04, "steps": 40, "start": 8, "duration": 9}
EVERYTHING |= {"towns": 3, "travel": 0.02, "market": 0.1, "still": 0.1, "vaccinated": 0.1}
EVERYTHING |= {"isolated": 0.4, "silent": 0.3, "traced": 0.5, "dispersion": 0.7}
NEW = dict.fromkeys(CHANGEABLE, st.floats(0, 0.9))
NEW |= {"duration": st.integers(1, 30), "delay": st.integers(0, 9), "vaccinated": st.floats(0.1, 1)}


def crowd(*changes, **settings):
    return make_crowd(settings | {"changes": list(map(parse_change, changes))})


@given(st.data(), st.integers(0, 39), st.integers(0, 99))
@pytest.mark.slow
def test_the_past_stays_exactly_as_it_was_and_everyone_is_counted(data, step, seed):
    names = data.draw(st.lists(st.sampled_from(CHANGEABLE), min_size=1, max_size=4, unique=True))
    changes = [f"{step + 3 * i}:{name}={data.draw(NEW[name])}" for i, name in enumerate(names)]
    old, new = (run_crowd(crowd(*each, **EVERYTHING, seed=seed)) for each in ((), changes))
    assert np.array_equal(old.counts[:, : step + 1], new.counts[:, : step + 1])
    assert np.array_equal(old.walks(0, step), new.walks(0, step))
    fates, steps = new.fates, np.arange(41)[:, None]
    is_ill = (fates.ill_at >= 0) & (fates.ill_at <= steps) & (steps < fates.immune_at)
    assert np.array_equal(
        new.counts[1:], [is_ill.sum(axis=1), (fates.immune_at <= steps).sum(axis=1)]
    )
    assert np.array_equal(new.ill_by_town().sum(axis=0), new.counts[1])
    assert np.diff(new.counts[0]).max() <= 0 <= np.diff(new.counts[2]).min()
    assert np.array_equal(new.walks(0, 40)[17:], new.walks(17, 40))
    later = fates.cases[fates.ill_at[fates.cases] > 0]
    by, when = fates.infector[later], fates.ill_at[later]
    assert (
        (fates.ill_at[by] < when) & (when <= fates.immune_at[by]) & (when < fates.isolated_at[by])
    ).all()


@pytest.mark.parametrize("name", CHANGEABLE)
def test_a_change_to_the_same_value_changes_nothing(name):
    plain = crowd(**EVERYTHING)
    same = crowd(f"13:{name}={getattr(plain, name)}", **EVERYTHING)
    assert np.array_equal(run_crowd(plain).counts, run_crowd(same).counts)


@pytest.mark.parametrize("name", ["speed", "radius", "chance", "duration", "market"])
def test_a_change_at_step_0_is_the_setting_itself(name):
    value = 5 if name == "duration" else 0.07
    changed, plain = crowd(f"0:{name}={value}"), crowd(**{name: value})
    assert np.array_equal(run_crowd(changed).counts, run_crowd(plain).counts)


def test_a_change_of_a_measure_is_that_measure_from_that_step():
    for step in (7, 31):  # before and after the usual start
        changed = crowd(f"{step}:isolated=0.6", f"{step}:still=0.3")
        plain = crowd(isolated=0.6, still=0.3, start=step)
        assert np.array_equal(run_many(changed, 5).mean, run_many(plain, 5).mean)


def test_the_first_step_after_a_change_follows_it():
    susceptible = run_crowd(crowd("30:chance=0", "40:chance=1", "40:radius=2")).counts[0]
    assert susceptible[29] > susceptible[30] == susceptible[40] > susceptible[41] == 0


def test_another_duration_holds_for_those_who_are_ill_and_brings_nobody_back():
    def last_ill(*changes):
        return np.flatnonzero(run_crowd(crowd(*changes, chance=0)).counts[1])[-1]

    assert [last_ill(f"{each}") for each in ("5:duration=8", "5:duration=2")] == [7, 5]
    assert [last_ill(f"{step}:duration=30") for step in (13, 14)] == [29, 13]


def test_a_campaign_reaches_its_share_of_the_susceptible_and_makes_no_cases():
    run = run_crowd(crowd("10:vaccinated=0.6", chance=0))
    assert run.counts[:, 10:12].T.tolist() == [[995, 5, 0], [395, 5, 600]]
    assert run.cases == run_many(run.crowd, 2).cases[1] == 5


def test_closing_the_market_early_beats_closing_it_late():
    town = crowd(I=10, speed=0.01, chance=0.05, market=0.14, steps=120)
    early, late, never = (
        run_many(replace(town, changes=crowd(*each).changes), 60).cases
        for each in (["15:market=0"], ["30:market=0"], [])
    )
    assert (early < late).all() and (late < never).all()


@pytest.mark.parametrize(
    ("changes", "problem", "values"),
    [
        (["5:N=10"], Problem.FIXED_SETTING, {"name": "N"}),
        (["5:network=random"], Problem.FIXED_SETTING, {"name": "network"}),
        (["5:sped=1"], Problem.UNKNOWN_NAME, {"known": {"speed", "radius"}}),
        (["5.5:speed=1"], Problem.NOT_WHOLE, {"name": "step"}),
        (["-1:speed=1"], Problem.OUT_OF_RANGE, {"name": "step"}),
        (["5:chance=2"], Problem.NOT_A_SHARE, {"name": "chance"}),
        (["5:delay=1.5"], Problem.NOT_WHOLE, {"name": "delay"}),
        (["speed=1"], Problem.BAD_SPELLING, {"form": "STEP:NAME=VALUE"}),
        (["5:speed=1", "5:speed=0"], Problem.CHANGED_TWICE, {"step": 5}),
        (["9:vaccinated=0.2", "5:vaccinated=0.5"], Problem.UNVACCINATED, {"step": 9}),
        ([f"{step}:speed=0" for step in range(21)], Problem.TOO_MANY, {"limit": 20}),
    ],
)
def test_refusals(changes, problem, values):
    with refused(problem, **values):
        crowd(*changes)
