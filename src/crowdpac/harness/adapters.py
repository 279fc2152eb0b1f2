"""Helpers that fit existing code to the Crowd and Task protocols."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc

from crowdpac.crowds.simulation.draws import ID_LIMIT
from crowdpac.spec import budgets
from crowdpac.spec.interface import Classifier, Crowd, Floats, Ids, Signs, Task, signs
from crowdpac.spec.parameters import require_count, require_margin, require_probability

__all__ = ["FeatureRows", "TaggedRows", "judge", "labeller", "votes_needed"]

PHASES = ("learn_phase_1", "learn_phase_2", "learn_phase_3")
LOST_TAG = "a row has lost its tag: keep the last column as it is, in float64, or use FeatureRows"


def judge(crowd: Crowd, votes: int = 1) -> Callable[[int, int], bool]:
    """`judge(a, b)` is true if most of `votes` fresh workers say a > b. A tie is false."""
    require_count("votes", votes, least=1)
    return lambda a, b: bool(2 * crowd.compare(a, b, votes) > votes)


def labeller(crowd: Crowd, votes: int = 1) -> Callable[[int], int]:
    """`labeller(x)` is the sign that most of `votes` fresh workers give. A tie is -1."""
    require_count("votes", votes, least=1)
    return lambda x: 1 if 2 * crowd.label(x, votes) > votes else -1


class TooManyVotes(ValueError):
    """Our own limit, and so no fault of the code that ran into it."""


def wrong_majority(votes: int, margin: float) -> float:
    """The chance that at least half of so many votes are wrong."""
    half = (votes + 1) // 2
    return float(betainc(float(half), float(votes - half + 1), 0.5 - margin))


@cache
def votes_needed(margin: float, queries: int, delta: float) -> int:
    """The fewest votes, an odd number, to take on each of so many queries.

    All their majorities are then right with probability at least 1 - delta. It uses the exact
    binomial tail and a union bound, and presumes that votes are fresh draws.
    """
    require_margin(margin=margin)
    require_probability(delta=delta)
    allowed = delta / max(require_count("queries", queries), 1)
    odd = range(1, 10**15, 2)
    least = bisect_left(odd, True, key=lambda votes: wrong_majority(votes, margin) <= allowed)
    if least == len(odd):
        raise TooManyVotes(f"a margin of {margin:g} needs over 1e15 votes for each query")
    return odd[least]


def learner_bound(function: str, *setting: Any) -> budgets.Cost:
    """What the reference may spend on a learner or a phase. The setting is that of `budgets`."""
    if function in ("learn", "learn_natural"):
        return (budgets.learn if function == "learn" else budgets.learn_natural)(*setting)
    if function not in PHASES:
        raise ValueError(f"{function!r} is none of learn, learn_natural, {', '.join(PHASES)}")
    return budgets.phases(*setting)[PHASES.index(function)]


class FeatureRows:
    """For code that works on feature rows: it remembers which id each row came from.

    Equal rows have equal labels, and share the id of the first of them.
    """

    def __init__(self, task: Task) -> None:
        self._task = task
        self._ids: dict[bytes, int] = {}
        self._classified: list[tuple[Ids, Floats]] = []  # the rows that `predict` is working on

    def sample(self, n: int) -> Floats:
        """The rows of n fresh draws."""
        xs = self._task.sample(n)
        self._remember(xs, rows := self._task.features(xs))
        return rows

    def ids(self, rows: ArrayLike) -> Ids:
        """The ids of sampled rows, in any order or selection; of a single row, a single id.

        Within `predict`, it also knows the rows to be classified.
        """
        while self._classified:
            self._remember(*self._classified.pop())
        array = np.asarray(rows, dtype=np.float64)
        try:
            found = [self._ids[row.tobytes()] for row in array.reshape(-1, array.shape[-1])]
        except KeyError:
            raise ValueError("a row did not come from sample(), or was changed since") from None
        return np.array(found, dtype=np.int64).reshape(array.shape[:-1])

    def classifier(self, predict: Callable[[Floats], ArrayLike]) -> Classifier:
        """A Classifier from a function of rows, whose values above 0 mean positive."""

        def classify(xs: Ids) -> Signs:
            rows = self._task.features(xs)
            self._classified = [(xs, rows.copy())]  # remembered only if `ids` is called
            return signs(np.asarray(predict(rows)) > 0)

        return classify

    def _remember(self, xs: Ids, rows: Floats) -> None:
        for x, row in zip(np.ravel(xs).tolist(), np.atleast_2d(rows), strict=True):
            self._ids.setdefault(row.tobytes(), x)


class TaggedRows:
    """For code whose oracles take rows. A row is the features, if there is a task, and then a tag.

    The tag is the id, scaled down so far that no distance or product notices it. So two draws never
    have the same row, and a coin for each row is a coin for each draw.
    """

    SCALE = 2.0**100

    def __init__(self, crowd: Any = None, task: Any = None) -> None:
        self._crowd, self._task = crowd, task

    def of(self, xs: ArrayLike) -> Floats:
        """The rows of some ids; of a single id, a single row."""
        tags = np.asarray(xs)[..., None] / self.SCALE
        return tags if self._task is None else np.concatenate([self._task.features(xs), tags], -1)

    def ids(self, rows: ArrayLike) -> Ids:
        array = np.asarray(rows)
        ids = array[..., -1].astype(np.float64) * self.SCALE if array.size else np.zeros(0)
        if array.dtype == np.float32 or np.any((ids % 1 != 0) | (ids < 0) | (ids >= ID_LIMIT)):
            raise ValueError(LOST_TAG)
        return np.asarray(ids, dtype=np.int64)

    def label(self, row: Floats) -> int:
        """One worker's sign for a row."""
        return 1 if self._crowd.label(self._id(row[-1])) else -1

    def compare(self, a: Floats, b: Floats) -> int:
        """+1 if one worker says a > b, and else -1."""
        return 1 if self._crowd.compare(self._id(a[-1]), self._id(b[-1])) else -1

    def pool(self, function: str, epsilon: float, delta: float) -> Floats:
        """For `fit(X)`: the rows of as many fresh draws as that learner's budget allows."""
        setting = self._task.sample_size, self._crowd.alpha, self._crowd.beta, epsilon, delta
        draws = budgets.ALLOWANCE * learner_bound(function, *setting).draws
        return self.of(self._task.sample(int(draws)))

    def predictor(self, h: Classifier) -> Callable[[ArrayLike], Signs]:
        """A function of rows from a Classifier."""
        return lambda rows: h(self.ids(rows))

    def classifier(self, predict: Callable[[Floats], ArrayLike]) -> Classifier:
        """A Classifier from a function of rows, whose values above 0 mean positive."""
        return lambda xs: signs(np.asarray(predict(self.of(xs))) > 0)

    def _id(self, tag: Any) -> int:
        """As `ids`, but fast enough for single votes."""
        x = float(tag) * self.SCALE
        if type(tag) is np.float32 or not (0 <= x < ID_LIMIT and x.is_integer()):
            raise ValueError(LOST_TAG)
        return int(x)
