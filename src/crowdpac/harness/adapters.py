"""Helpers that fit existing code to the Crowd and Task protocols."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtr

from crowdpac.spec.interface import Classifier, Crowd, Floats, Ids, Task, signs
from crowdpac.spec.parameters import require_count, require_margin, require_probability

__all__ = ["FeatureRows", "judge", "labeller", "votes_needed"]


def judge(crowd: Crowd, votes: int = 1) -> Callable[[int, int], bool]:
    """`judge(a, b)` is true if most of `votes` fresh workers say a > b. A tie is false."""
    require_count("votes", votes, least=1)
    return lambda a, b: bool(2 * crowd.compare(a, b, votes) > votes)


def labeller(crowd: Crowd, votes: int = 1) -> Callable[[int], int]:
    """`labeller(x)` is the sign that most of `votes` fresh workers give. A tie is -1."""
    require_count("votes", votes, least=1)
    return lambda x: 1 if 2 * crowd.label(x, votes) > votes else -1


@cache
def votes_needed(margin: float, queries: int, delta: float) -> int:
    """The fewest votes, an odd number, at which all `queries` majorities are right but for delta.

    It uses the exact binomial tail and a union bound, and presumes that votes are fresh draws.
    """
    require_margin(margin=margin)
    require_probability(delta=delta)
    allowed = delta / max(require_count("queries", queries), 1)

    def enough(half: int) -> bool:  # of 2 half + 1 votes, at most half are right
        return bool(bdtr(half, 2 * half + 1, 0.5 + margin) <= allowed)

    low, high = -1, 0
    while not enough(high):
        low, high = high, 2 * high + 1
        if high > 10**9:
            raise ValueError(f"a margin of {margin:g} needs over a billion votes for each query")
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return 2 * high + 1


class FeatureRows:
    """For code that works on feature rows: it remembers which id each row came from.

    Equal rows have equal labels, and share the id of the first of them.
    """

    def __init__(self, task: Task) -> None:
        self._task = task
        self._ids: dict[bytes, int] = {}

    def sample(self, n: int) -> Floats:
        """The rows of n fresh draws."""
        xs = self._task.sample(n)
        rows = self._task.features(xs)
        for x, row in zip(xs.tolist(), rows, strict=True):
            self._ids.setdefault(row.tobytes(), x)
        return rows

    def ids(self, rows: ArrayLike) -> Ids:
        """The ids of sampled rows, in any order or selection; of a single row, a single id."""
        array = np.asarray(rows, dtype=np.float64)
        try:
            found = [self._ids[row.tobytes()] for row in array.reshape(-1, array.shape[-1])]
        except KeyError:
            raise ValueError("a row did not come from sample(), or was changed since") from None
        return np.array(found, dtype=np.int64).reshape(array.shape[:-1])

    def classifier(self, predict: Callable[[Floats], ArrayLike]) -> Classifier:
        """A Classifier from a function of rows, whose values above 0 mean positive."""
        return lambda xs: signs(np.asarray(predict(self._task.features(xs))) > 0)
