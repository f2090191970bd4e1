"""A seed gives the draws that it gave with NumPy 2.4.6 and SciPy 1.17.1.

Neither library promises this. Run this file on a new minor version before `pyproject.toml` allows
it, and add a case for each new kind of draw.
"""

import zlib

import numpy as np
import pytest

from epidash.core.analysis.sensitivity import latin_hypercube
from epidash.core.solvers import jumps
from tests.helpers import command

MEANS = np.concatenate([np.linspace(0, 40, 20_001), 10.0 ** np.arange(-12, 16).repeat(500)])
DRAWS = {
    "exponential": (lambda random: random.standard_exponential(50_000), 2672991679),
    "uniform": (lambda random: random.random(50_000), 160128517),
    "normal": (lambda random: random.normal(0, 2, 50_000), 280785352),
    "gamma": (lambda random: random.gamma(MEANS, 2), 784069728),
    # Beyond this, whether a draw is accepted depends on the last digit of the system's logarithm.
    "poisson": (lambda random: random.poisson(MEANS[MEANS < 1e7]), 427651738),
    "signs": (lambda random: random.choice([-1.0, 1.0], (500, 8)), 1761822760),
    "strengths": (lambda _: np.random.RandomState((3, 4)).gamma(MEANS), 594281880),
    "rewiring": (lambda _: np.random.RandomState(3).random_sample(5000), 3082458393),
    "hypercube": (
        lambda _: [*latin_hypercube({"a": (0, 1), "b": (2, 5)}, 300, 8).values()],
        3557290116,
    ),
}
BINOMIALS = {
    "nobody is there": (0, 0.3, 100, 1276123835),
    "nobody moves": (50, 0, 100, 1276123835),
    "all move": (50, 1, 100, 881450547),
    "few move": (120, 0.3, 5000, 885684895),
    "few stay": (400, 0.9, 5000, 333754024),
    "changed in NumPy 2.5": (2000, 0.3, 100_000, 3888880964),
    "changed in NumPy 2.4": (10**11, 2e-10, 100_000, 3638431019),
    "more than 32 bits": (10**11, 0.6, 5000, 3208888905),
}


def checksum(draw):
    """Of the numbers without their last digits, and of the next one, which shows the state."""
    random = np.random.default_rng(7)
    numbers = np.append(draw(random), random.random())
    whole = np.array_equal(numbers[:-1], np.round(numbers[:-1]))
    return zlib.crc32(numbers.astype("<f8" if whole else "<f4").tobytes())


def moved(most, share, count):
    sizes = np.arange(count) * most // (count - 1)
    return checksum(lambda random: jumps.binomial(random, sizes.astype(float), share))


@pytest.mark.parametrize("kind", DRAWS)
def test_a_kind_of_draw(kind):
    draw, released = DRAWS[kind]
    assert checksum(draw) == released


@pytest.mark.parametrize("case", BINOMIALS)
def test_the_people_who_move(case):
    *given, released = BINOMIALS[case]
    assert moved(*given) == released


def test_billions_move_where_a_long_has_32_bits(monkeypatch):
    monkeypatch.setattr(jumps, "LARGEST_FROZEN", 2**31 - 1)
    *given, released = BINOMIALS["more than 32 bits"]
    assert moved(*given) == released


def test_a_run_that_the_binomial_of_numpy_2_5_would_change():
    words = "simulate sir N=1000 I=10 --days 5 --move 1:S:R:0.3 --method stochastic"
    _, out, _ = command(*words.split(), "--runs", 200, "--seed", 129)
    assert out.splitlines()[-1] == "5,676.155,19.75,304.095"
