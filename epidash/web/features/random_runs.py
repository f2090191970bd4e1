"""What every tab with random runs has: its keys, and a histogram of the final sizes."""

import numpy as np
from numpy.typing import ArrayLike

from epidash import charts
from epidash.core import limits
from epidash.operations.simulate import LINK_RUNS
from epidash.text.language import N_, _
from epidash.web.state.keys import Scale, Whole
from epidash.web.ui.controls import button
from epidash.web.ui.markup import Node

BINS = 40
RUNS = Whole(
    "runs",
    N_("Runs"),
    default=LINK_RUNS,
    low=1,
    high=limits.RUNS,
    slider=Scale(1, limits.RUNS, "log"),
    help=N_("Each has luck of its own."),
    option="runs",
)
SEED = Whole(
    "seed",
    N_("Seed"),
    default=1,
    low=0,
    high=limits.SEED,
    slider=Scale(0, 100, 1),
    help=N_("The same seed gives the same run."),
    in_panel=False,
    option="seed",
)


def new_seed(seed: int, label: str = N_("New seed")) -> Node:
    """The button that draws other random numbers."""
    return button(_(label), SEED.set((seed + 1) % limits.SEED))


def size_histogram(sizes: ArrayLike, largest: float, colour: str = charts.THIRD) -> charts.Part:
    """The percentage of the runs by their final size, from 0 to `largest`."""
    edges = np.linspace(0, largest, BINS + 1)
    shares = 100 * np.histogram(sizes, edges)[0] / np.size(sizes)
    return charts.histogram(edges, shares, "", colour)
