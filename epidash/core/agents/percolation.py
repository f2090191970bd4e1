"""An outbreak on a network as bond percolation (Newman 2002, Phys Rev E 66:016128).

It uses the network's own degree distribution, and holds for low clustering and few first cases.
"""

from dataclasses import dataclass

import numpy as np

from epidash.core.agents.crowd import Crowd
from epidash.core.agents.network import network_of
from epidash.core.agents.theory import chances_by_case, mean_chance, survival


@dataclass(frozen=True)
class Percolation:
    """`transmission` is the transmissibility T of an edge, and r0 = T·(⟨k²⟩ − ⟨k⟩)/⟨k⟩.

    The other two allow for vaccination: the final size of a major outbreak as a share of all
    people, and the probability that there is none.
    """

    transmission: float
    r0: float
    final_share: float
    extinction: float


def percolation_of(crowd: Crowd) -> Percolation:
    """The theory for a crowd's network, with no isolation and no changes."""
    degrees, counts = np.unique(network_of(crowd).degrees, return_counts=True)
    k, degree_shares = degrees.astype(float), counts / crowd.N
    unvaccinated = degree_shares * (1 - crowd.immune / crowd.N)
    if crowd.hubs:
        unvaccinated = np.diff(
            np.minimum(degree_shares.cumsum(), 1 - crowd.immune / crowd.N), prepend=0
        )
    # An edge leads to an unvaccinated person with k contacts, of which k − 1 lead on.
    reached, excess = k * unvaccinated / (k @ degree_shares), np.maximum(k - 1, 0)
    chance = mean_chance(crowd, crowd.duration)
    edge_infects = survival(lambda s: chance * float(reached @ (1 - (1 - s) ** excess)))

    # All edges of one case share its strength. That changes how often an outbreak takes off.
    chances, shares = chances_by_case(crowd)
    own = 1 - (1 - chances[:, None]) ** crowd.duration
    edge_survives = survival(lambda s: float(shares @ (1 - (1 - own * s) ** excess) @ reached))
    return Percolation(
        chance,
        chance * float((k * excess) @ degree_shares / (k @ degree_shares)),
        float(unvaccinated @ (1 - (1 - edge_infects) ** k)),
        min(float(shares @ (1 - own * edge_survives) ** k @ degree_shares), 1) ** crowd.I,
    )
