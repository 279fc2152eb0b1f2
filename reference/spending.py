"""Bookkeeping, not part of the paper: what each phase of Algorithm 2 spends."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crowdpac.spec.budgets import Cost
from crowdpac.spec.interface import Counts, Crowd, Ids, Task


class PhaseAccounts:
    def __init__(self, task: Task, crowd: Crowd) -> None:
        self._task, self._crowd = task, crowd
        self._accounts: list[_Account] = []

    def next_phase(self) -> tuple[Task, Crowd]:
        """The task and the crowd, behaving as ever, with all their work charged to a new phase."""
        self._accounts.append(account := _Account(self._task, self._crowd))
        return account, account

    @property
    def spent(self) -> tuple[Cost, ...]:
        return tuple(account.spent for account in self._accounts)


class _Account:
    def __init__(self, task: Task, crowd: Crowd) -> None:
        self._task, self._crowd = task, crowd
        self.alpha, self.beta = crowd.alpha, crowd.beta
        self.spent = Cost()

    def __getattr__(self, name: str) -> Any:
        """The rest of the task is free."""
        return getattr(self._task, name)

    def sample(self, n: int) -> Ids:
        self.spent += Cost(draws=n)
        return np.asarray(self._task.sample(n), dtype=np.int64)

    def label(self, xs: ArrayLike, votes: int = 1) -> Counts:
        self.spent += Cost(labels=np.size(xs) * votes)
        return self._crowd.label(xs, votes)

    def compare(self, xs: ArrayLike, ys: ArrayLike, votes: int = 1) -> Counts:
        self.spent += Cost(comparisons=np.broadcast(xs, ys).size * votes)
        return self._crowd.compare(xs, ys, votes)
