"""Networks of fixed contacts, made and laid out by rustworkx."""

from dataclasses import dataclass

import numpy as np

from epidash.core.agents.crowd import Crowd
from epidash.core.arrays import Array, Whole
from epidash.core.errors import InputError, Problem
from epidash.runtime.memory import cached

try:
    import rustworkx
except ModuleNotFoundError:  # it has no wheels for Windows on ARM
    HAS_RUSTWORKX = False
else:
    HAS_RUSTWORKX = True

SPRINGS_UP_TO = 300  # people: a layout by forces takes the square of their number


@dataclass(frozen=True, eq=False)
class Network:
    """Sorted adjacency lists: person i has the contacts `contacts[begins[i]:begins[i + 1]]`."""

    begins: Whole
    contacts: Whole

    @property
    def degrees(self) -> Whole:
        """How many contacts each person has."""
        return np.diff(self.begins)

    @property
    def edges(self) -> Whole:
        """Each pair once, as a row."""
        owners = np.repeat(np.arange(len(self.begins) - 1, dtype=np.int32), self.degrees)
        return np.column_stack([owners, self.contacts])[owners < self.contacts]

    def around(self, person: int, count: int) -> Whole:
        """The `count` people nearest to one, by breadth-first search, in ascending order."""
        found, seen = [person], {person}
        for each in found:
            if len(found) >= count:
                break
            own = self.contacts[self.begins[each] : self.begins[each + 1]].tolist()
            found += [other for other in own if other not in seen]
            seen.update(own)
        others = np.setdiff1d(np.arange(min(2 * count, len(self.degrees))), found)
        return np.sort(np.concatenate([found, others])[:count]).astype(np.int32)


def network_of(crowd: Crowd) -> Network:
    """A crowd's network. All runs of a seed share it."""
    if not HAS_RUSTWORKX:  # another library would make another network of the same seed
        raise InputError(Problem.NEEDS_RUSTWORKX, "network")
    return _network(crowd.network, crowd.N, crowd.contacts, crowd.rewired, crowd.seed)


@cached(megabytes=60)
def _network(kind: str, size: int, contacts: int, rewired: float, seed: int) -> Network:
    if kind == "small-world":
        edges = _small_world(size, contacts, rewired, seed)
    elif kind == "scale-free":  # growing from a full graph, it has exactly so many contacts each
        first = rustworkx.generators.complete_graph(contacts + 1)
        graph = rustworkx.barabasi_albert_graph(size, contacts // 2, seed, first)
        edges = np.asarray(graph.edge_list())
    else:
        graph = rustworkx.undirected_gnm_random_graph(size, size * contacts // 2, seed)
        edges = np.asarray(graph.edge_list())
    one, other = edges.astype(np.int64).T
    # Sorting makes a run independent of the order in which the library lists the edges.
    owners, others = np.divmod(np.sort(np.append(one * size + other, other * size + one)), size)
    begins = np.searchsorted(owners, np.arange(size + 1))
    return Network(begins.astype(np.int32), others.astype(np.int32))


def _small_world(size: int, contacts: int, rewired: float, seed: int) -> Whole:
    """The rewired ring of Watts and Strogatz 1998 (Nature 393:440), which rustworkx lacks.

    An edge stays as it was if its new end would make a loop or a duplicate.
    """
    random = np.random.RandomState(seed)  # its numbers are the same in every version of NumPy
    near = np.repeat(np.arange(size), contacts // 2)
    far = (near + np.tile(np.arange(contacts // 2) + 1, size)) % size
    moved = np.flatnonzero(random.random_sample(len(near)) < rewired)
    ends = (size * random.random_sample(len(moved))).astype(int)
    gaps = np.abs(ends - near[moved])
    pairs = np.minimum(ends, near[moved]) * size + np.maximum(ends, near[moved])
    firsts = np.unique(pairs, return_index=True)[1]
    allowed = firsts[np.minimum(gaps, size - gaps)[firsts] > contacts // 2]
    far[moved[allowed]] = ends[allowed]
    return np.column_stack([near, far]).astype(np.int32)


def layout(kind: str, degrees: Whole, edges: Whole) -> Array:
    """A place in the unit square for each person: on a ring, by forces, or with hubs inmost."""
    graph: rustworkx.PyGraph[None, None] = rustworkx.PyGraph()
    graph.add_nodes_from([None] * (size := len(degrees)))
    graph.add_edges_from_no_data(list(map(tuple, edges.tolist())))
    order, scales = np.arange(size), np.ones(size)
    if kind == "small-world":
        found, rows = rustworkx.circular_layout(graph), 1 + size // 150
        scales -= 0.04 * (order % rows)
    elif size <= SPRINGS_UP_TO and degrees.min() > 0:  # isolated nodes would squeeze the rest
        found = rustworkx.spring_layout(graph, seed=1)
    else:
        found = rustworkx.spiral_layout(graph, resolution=0.35, equidistant=True)
        order = np.argsort(np.argsort(-degrees, kind="stable"))
    places = np.array([found[int(person)] for person in order]) * scales[:, None]
    places -= (places.max(axis=0) + places.min(axis=0)) / 2
    return np.asarray(0.5 + 0.49 * places / np.abs(places).max())
