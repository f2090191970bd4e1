"""Predictions for a well-mixed crowd, from the branching process of its first cases.

A case's infectiousness is gamma distributed with the mean 1 and the shape k, the dispersion
(Lloyd-Smith et al. 2005, Nature 438:355).
"""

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
    """The probability that two given people are in contact in a step."""
    if crowd.network:
        return crowd.contacts / crowd.N
    d, m = crowd.radius * math.sqrt(crowd.towns), crowd.market
    chance = (1 - m) ** 2 * contact_chance(d)
    if m:
        chance += 2 * m * (1 - m) * contact_chance_of_centre(d, MARKET_SIDE)
        chance += m**2 * contact_chance(d / MARKET_SIDE)
    return chance / crowd.towns


def mean_chance(crowd: Crowd, contacts: int = 1) -> float:
    """The probability that so many contacts with one case infect, averaged over the cases.

    With the hazard h = −ln(1 − chance), it is 1 − (1 + contacts·h/k)^−k for the dispersion k.
    """
    if not crowd.varies:
        return crowd.chance if contacts == 1 else 1 - (1 - crowd.chance) ** contacts
    k, hazard = crowd.dispersion, -math.log1p(-crowd.chance)
    return -math.expm1(-k * math.log1p(contacts * hazard / k))


def chances_by_case(crowd: Crowd) -> tuple[Array, Array]:
    """The gamma distribution in bins: each one's probability per contact, and share of cases."""
    if not crowd.varies:
        return np.array([crowd.chance]), np.ones(1)
    k = crowd.dispersion
    edges = np.append(0, np.geomspace(1e-9, 3 + 50 / k, STRENGTHS))
    shares, masses = (np.diff(scipy.special.gammainc(shape, k * edges)) for shape in (k, k + 1))
    used = shares > 1e-15
    return 1 - (1 - crowd.chance) ** (masses[used] / shares[used]), shares[used]


def survival(onward: Callable[[float], float]) -> float:
    """A branching process's survival probability: the fixed point s = onward(s) > 0, or else 0."""
    least = 1e-7
    if onward(least) <= least:
        return 0.0
    if onward(1) >= 1:
        return 1.0
    return float(scipy.optimize.brentq(lambda s: onward(s) - s, least, 1))


def _pair_chances(crowd: Crowd) -> tuple[int, Array, Array]:
    """The number of susceptibles, each bin's probability to infect a given one, and its share."""
    chances, shares = chances_by_case(crowd)
    pair = 1 - (1 - meeting_chance(crowd) * chances) ** crowd.duration
    return crowd.N - crowd.I - crowd.immune, pair, shares


def extinction_chance(crowd: Crowd) -> float:
    """The extinction probability q^I, where q = G(q) for the offspring generating function G.

    In a large crowd with a small probability per contact, G(q) = (1 + R₀(1 − q)/k)^−k.
    """
    others, pair, shares = _pair_chances(crowd)
    return (1 - survival(lambda s: float(shares @ (1 - (1 - pair * s) ** others)))) ** crowd.I


def offspring_shares(crowd: Crowd, most: int) -> tuple[Array, float]:
    """The offspring distribution, a mixture of binomials, for 0 to `most` people; and its mean."""
    others, pair, shares = _pair_chances(crowd)
    n = np.arange(min(most, others) + 1)[:, None]
    ways = -math.log(others + 1) - scipy.special.betaln(n + 1, others - n + 1)  # ln C(others, n)
    logs = scipy.special.xlogy(n, pair) + scipy.special.xlog1py(others - n, -pair)
    return np.exp(ways + logs) @ shares, float(others * shares @ pair)


def share_that_causes(part: float, shares: Array, mean: float) -> float:
    """The smallest share of the cases that causes a part of the infections, or NaN.

    `shares[n]` of the cases infect n people. Its tail may be cut off.
    """
    infections = np.cumsum(np.arange(len(shares)) * shares)
    if not (mean > 0 and infections[-1] >= (1 - part) * mean):
        return math.nan
    return 1 - float(np.interp((1 - part) * mean, infections, np.cumsum(shares)))


def outbreak_size(crowd: Crowd) -> float | None:
    """The final size of a well-mixed outbreak in the first cases' towns; None below threshold."""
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
