"""Bookkeeping, not part of the paper: what one phase of Algorithm 2 spends."""

import numpy as np
from numpy.typing import ArrayLike

from crowdpac.spec.budgets import Cost
from crowdpac.spec.interface import Counts, Crowd, Ids, Task


class Account:
    """A Crowd, and a source of draws, that adds up what passes through it."""

    def __init__(self, task: Task, crowd: Crowd) -> None:
        self._task, self._crowd = task, crowd
        self.alpha, self.beta = crowd.alpha, crowd.beta
        self.spent = Cost()

    def sample(self, n: int) -> Ids:
        self.spent += Cost(draws=n)
        return np.asarray(self._task.sample(n), dtype=np.int64)

    def label(self, xs: ArrayLike, votes: int = 1) -> Counts:
        self.spent += Cost(labels=np.size(xs) * votes)
        return self._crowd.label(xs, votes)

    def compare(self, xs: ArrayLike, ys: ArrayLike, votes: int = 1) -> Counts:
        self.spent += Cost(comparisons=np.broadcast(xs, ys).size * votes)
        return self._crowd.compare(xs, ys, votes)
