"""What to expect of a well-mixed crowd: the branching process of its first cases."""

import math
from collections.abc import Callable

import numpy as np
import scipy

from epidash.core.agents.crowd import Crowd
from epidash.core.agents.geometry import contact_chance, contact_chance_of_centre
from epidash.core.agents.kernel import MARKET_SIDE
from epidash.core.analysis.sir_forms import final_shares
from epidash.core.arrays import Array

STRENGTHS = 1200  # the bins of the gamma distribution


def meeting_chance(crowd: Crowd) -> float:
    """The chance that two given people meet in a step."""
    if crowd.network:
        return crowd.contacts / crowd.N
    d, m = crowd.radius * math.sqrt(crowd.towns), crowd.market
    chance = (1 - m) ** 2 * contact_chance(d)
    if m:
        chance += 2 * m * (1 - m) * contact_chance_of_centre(d, MARKET_SIDE)
        chance += m**2 * contact_chance(d / MARKET_SIDE)
    return chance / crowd.towns


def mean_chance(crowd: Crowd, contacts: int = 1) -> float:
    """The chance that so many contacts with one case infect, on average over the cases.

    With the hazard h = −ln(1 − chance), it is 1 − (1 + contacts·h/k)^−k for the dispersion k.
    """
    if not crowd.varies:
        return crowd.chance if contacts == 1 else 1 - (1 - crowd.chance) ** contacts
    k, hazard = crowd.dispersion, -math.log1p(-crowd.chance)
    return -math.expm1(-k * math.log1p(contacts * hazard / k))


def chances_by_case(crowd: Crowd) -> tuple[Array, Array]:
    """The chances that a contact infects, and the share of the cases that has each."""
    if not crowd.varies:
        return np.array([crowd.chance]), np.ones(1)
    k = crowd.dispersion
    edges = np.append(0, np.geomspace(1e-9, 3 + 50 / k, STRENGTHS))
    shares, masses = (np.diff(scipy.special.gammainc(shape, k * edges)) for shape in (k, k + 1))
    used = shares > 1e-15
    return 1 - (1 - crowd.chance) ** (masses[used] / shares[used]), shares[used]


def survival(onward: Callable[[float], float]) -> float:
    """The chance s > 0 with s = onward(s) that a line goes on for ever, or else 0."""
    least = 1e-7
    if onward(least) <= least:
        return 0.0
    if onward(1) >= 1:
        return 1.0
    return float(scipy.optimize.brentq(lambda s: onward(s) - s, least, 1))


def _pair_chances(crowd: Crowd) -> tuple[int, Array, Array]:
    """The susceptibles, each kind of case's chance to infect one of them, and the kinds' shares."""
    chances, shares = chances_by_case(crowd)
    pair = 1 - (1 - meeting_chance(crowd) * chances) ** crowd.duration
    return crowd.N - crowd.I - crowd.immune, pair, shares


def extinction_chance(crowd: Crowd) -> float:
    """The chance that the lines of all first cases die out.

    For one case in a large crowd with a small chance, it is q = (1 + R₀(1 − q)/k)^−k.
    """
    others, pair, shares = _pair_chances(crowd)
    return (1 - survival(lambda s: float(shares @ (1 - (1 - pair * s) ** others)))) ** crowd.I


def offspring_shares(crowd: Crowd, most: int) -> tuple[Array, float]:
    """The shares of early cases that infect 0, 1, … up to `most` people, and the mean of all."""
    others, pair, shares = _pair_chances(crowd)
    n = np.arange(min(most, others) + 1)[:, None]
    ways = -math.log(others + 1) - scipy.special.betaln(n + 1, others - n + 1)  # ln C(others, n)
    logs = scipy.special.xlogy(n, pair) + scipy.special.xlog1py(others - n, -pair)
    return np.exp(ways + logs) @ shares, float(others * shares @ pair)


def share_that_causes(part: float, shares: Array, mean: float) -> float:
    """The smallest share of the cases that causes a part of the infections, or NaN.

    `shares[n]` of the cases infect n people. It may end early, if it reaches that far.
    """
    infections = np.cumsum(np.arange(len(shares)) * shares)
    if not (mean > 0 and infections[-1] >= (1 - part) * mean):
        return math.nan
    return 1 - float(np.interp((1 - part) * mean, infections, np.cumsum(shares)))


def outbreak_size(crowd: Crowd) -> float | None:
    """The infections of a whole well-mixed outbreak in the first cases' towns, if there is one."""
    r0 = mean_chance(crowd) * meeting_chance(crowd) * crowd.N * crowd.duration
    others = crowd.N - crowd.I - crowd.immune
    if not crowd.I or r0 * others <= crowd.N:
        return None
    town = math.ceil(crowd.N / crowd.towns)
    people = min(town * math.ceil(crowd.I / town), crowd.N)
    at_risk = crowd.I + others * (people - crowd.I) / (crowd.N - crowd.I)
    return at_risk * float(final_shares(r0 * at_risk / people, crowd.I / at_risk)[1]) - crowd.I


def left_by_isolation(crowd: Crowd) -> float:
    """The share of all infectious time that isolation leaves, without tracing."""
    found = crowd.isolated * (1 - crowd.silent)
    return 1 - found * max(1 - crowd.delay / crowd.duration, 0)
