"""A crowd that keeps no promise, for what must hold on any answers at all."""

from collections.abc import Sequence

import numpy as np
from hypothesis import strategies
from numpy.typing import ArrayLike

from crowdpac.spec.interface import Counts

SCRIPTS = strategies.lists(strategies.sampled_from([0, 1, 0.4, 0.6]), min_size=1, max_size=12)
GENERATORS = strategies.integers(0, 2**32).map(np.random.default_rng)


class UnrulyCrowd:
    """Answers its i-th query by `script[i]`, round and round: the share of votes that say yes.

    With the script [1], every x is greater than every y, and every y greater than every x.
    """

    alpha = beta = 0.5

    def __init__(self, script: Sequence[float], most_queries: int) -> None:
        self._script, self._most_queries = np.asarray(script), most_queries
        self._queries = 0

    def label(self, xs: ArrayLike, votes: int = 1) -> Counts:
        turns = self._queries + np.arange(np.size(xs)).reshape(np.shape(xs))
        self._queries += turns.size
        if self._queries > self._most_queries:  # so that an endless loop fails and does not hang
            raise AssertionError(f"Still asking after {self._most_queries} queries.")
        return np.asarray(np.rint(votes * self._script[turns % len(self._script)]), np.int64)

    def compare(self, xs: ArrayLike, ys: ArrayLike, votes: int = 1) -> Counts:
        return self.label(np.broadcast_arrays(xs, ys)[0], votes)
