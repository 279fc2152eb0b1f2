"""Cycles in a graph whose arrows run from the winner of each pair to its loser."""

from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order, connected_components

from crowdpac.spec.interface import Ids

Graph = Any  # a sparse matrix of scipy's
MOST_DENSE_ITEMS = 1500
MOST_SPARSE_PATHS = 10_000_000


def arrows(pairs: Ids, direction: Any, size: int) -> Graph:
    """An arrow from x to y where `direction` is +1, from y to x where it is -1."""
    tails, heads = np.concatenate([pairs[direction > 0], pairs[direction < 0, ::-1]]).T
    return csr_matrix((np.ones(len(tails), dtype=np.float32), (tails, heads)), shape=(size, size))


def on_cycles(graph: Graph) -> Ids:
    """The items that lie on a cycle of any length."""
    _, component = connected_components(graph, connection="strong")
    return np.flatnonzero(np.bincount(component)[component] > 1)


def named_cycle(graph: Graph, names: tuple[str, ...]) -> tuple[str, ...]:
    """A shortest cycle through the first of the items `on_cycles`; empty if there is none."""
    if not (cyclic := on_cycles(graph)).size:
        return ()
    reached, previous = breadth_first_order(graph, start := cyclic[0])
    cycle = [reached[np.isin(reached, graph[:, start].nonzero()[0])][0]]
    while cycle[-1] != start:
        cycle.append(previous[cycle[-1]])
    return tuple(names[place] for place in reversed(cycle))


def triangles(core: Graph) -> int | None:
    """The number of cycles of three items; None if counting would take too much memory."""
    if core.shape[0] <= MOST_DENSE_ITEMS:
        dense = core.toarray()
        return int((dense @ dense * dense.T).sum(dtype=np.float64)) // 3
    if core.getnnz(axis=0).astype(np.int64) @ core.getnnz(axis=1) > MOST_SPARSE_PATHS:
        return None
    return int((core @ core).multiply(core.T).data.sum(dtype=np.float64)) // 3
