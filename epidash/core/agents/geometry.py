"""Contact probabilities within a distance d, for people uniform on the unit square."""

import math
from itertools import pairwise

import numpy as np

from epidash.core.agents.kernel import NEVER, People, Rules, infect
from epidash.core.arrays import Array, Flags

NODES, WEIGHTS = np.polynomial.legendre.leggauss(32)


def contact_chance(d: float) -> float:
    """The probability that two people are closer than d: πd² − 8d³/3 + d⁴/2, up to d = 1."""
    if d <= 1:
        return math.pi * d**2 - 8 * d**3 / 3 + d**4 / 2
    if d >= math.sqrt(2):
        return 1.0
    corners = 4 / 3 * (2 * d**2 + 1) * math.sqrt(d**2 - 1) - 4 * d**2 * math.acos(1 / d)
    return 1 / 3 + (math.pi - 2) * d**2 - d**4 / 2 + corners


def _quarter(width: Array, height: Array, d: float) -> Array:
    """The area of a disc of radius d inside a rectangle that has a corner at its centre."""

    def under_the_arc(x: Array) -> Array:
        return np.asarray(x * np.sqrt(np.maximum(d * d - x * x, 0)) + d * d * np.arcsin(x / d)) / 2

    width, height = np.minimum(width, d), np.minimum(height, d)
    flat = np.minimum(width, np.sqrt(np.maximum(d * d - height * height, 0)))
    return np.asarray(height * flat + under_the_arc(width) - under_the_arc(flat))


def _disc_areas(x: Array, d: float) -> Array:
    """The area of the square within d of each point of the grid x × x."""
    return np.asarray(sum(_quarter(a[:, None], b, d) for a in (x, 1 - x) for b in (x, 1 - x)))


def contact_chance_of_centre(d: float, side: float) -> float:
    """The same, if one of the two is in a central square with this side. By Gauss quadrature."""
    if d < 1e-100:
        return 0.0
    return float(WEIGHTS @ _disc_areas(0.5 + side / 2 * NODES, d) @ WEIGHTS / 4)


def expected_in_reach(susceptible: int, infectious: int, d: float) -> float:
    """S·(1 − E[(1 − A(x))^I]), where A(x) is the share of the square within d of x."""
    if d < 1e-100:
        return 0.0
    edges = sorted({0, 0.5, *(edge for edge in (d, 1 - d) if 0 < edge < 0.5)})
    x = np.concatenate([a + (b - a) * (NODES + 1) / 2 for a, b in pairwise(edges)])
    weights = np.concatenate([(b - a) * WEIGHTS for a, b in pairwise(edges)])
    escapes = np.maximum(1 - _disc_areas(x, d), 0) ** infectious
    return float(susceptible * (1 - weights @ escapes @ weights))


def expected_without_walls(susceptible: int, infectious: int, d: float) -> float:
    """S·(1 − (1 − πd²)^I), as if every disc lay wholly inside."""
    return susceptible * (1 - max(1 - math.pi * d**2, 0) ** infectious)


def in_reach(x: Array, y: Array, infectious: Flags, d: float) -> Flags:
    """Who is closer than d to someone infectious. It is one step of infection with chance 1."""
    nobody = np.zeros_like(infectious)
    people = People(x, y, np.where(infectious, 0, NEVER).astype(np.int32), nobody, nobody)
    sources = np.flatnonzero(infectious).astype(np.int32)
    infect(people, Rules(0, 0.0, float(d), 1.0, 1, 0, 0), 1, sources, np.zeros(1))
    return np.asarray(people.ill_at == 1)
