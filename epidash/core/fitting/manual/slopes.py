"""Slopes of sampled curves. Values may hold many curves, with time along the last axis."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from epidash.core.arrays import Array


def _secants(t: Array, u: Array) -> Array:
    return np.asarray(np.diff(u) / np.diff(t))


def three_point(t: Array, u: Array) -> Array:
    """The least-squares slope through each point and its neighbours; a secant at the ends."""
    times = sliding_window_view(t, 3)
    offsets = times - times.mean(axis=1, keepdims=True)
    inner = (sliding_window_view(u, 3, axis=-1) * offsets).sum(axis=-1) / (offsets**2).sum(axis=1)
    secants = _secants(t, u)
    return np.concatenate([secants[..., :1], inner, secants[..., -1:]], axis=-1)


def forward(t: Array, u: Array) -> Array:
    """The second-order forward difference; backward secants for the last two points.

    For even steps it is (−1.5u[i] + 2u[i+1] − 0.5u[i+2])/Δt.
    """
    secants = _secants(t, u)
    ahead = secants[..., :-1] - np.diff(secants) * np.diff(t)[:-1] / (t[2:] - t[:-2])
    return np.concatenate([ahead, secants[..., -2:]], axis=-1)
