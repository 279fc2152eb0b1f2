"""Not part of the paper: a learner with the guarantee of Theorem 7, at a fraction of the cost.

It never sorts. The sample doubles in stages, and the classifier of one stage guesses the labels
of the next. One short vote against a support confirms a guess; the few instances left over are
split round labelled pivots. Every label is right, or the run counts as failed, so nothing is
assumed of the crowd but its margins. docs/cost.md has the argument.

The frugal sort and search are offered here too. They are written in certifying.py.
"""

from itertools import pairwise

import numpy as np
from numpy.random import Generator
from scipy.special import bdtr

from crowdpac.algorithms.certifying import compare_and_label, find_threshold, sort
from crowdpac.algorithms.racing import winners
from crowdpac.spec import voting_rules
from crowdpac.spec.interface import Classifier, Crowd, Ids, Signs, Task
from crowdpac.spec.parameters import require_margin, require_probability

__all__ = ["compare_and_label", "find_threshold", "learn", "sort"]

UNKNOWN = 0  # beside the signs -1 and +1


def learn(task: Task, crowd: Crowd, epsilon: float, delta: float, rng: Generator) -> Classifier:
    """Return a classifier of error at most epsilon, with probability at least 1 - delta."""
    require_probability(epsilon=epsilon, delta=delta)
    require_margin(alpha=crowd.alpha, beta=crowd.beta)
    stages = voting_rules.stages(task.sample_size, epsilon, delta)
    labeller = _Labeller(crowd, stages[-1].size, delta)

    xs = np.asarray(task.sample(stages[0].size), dtype=np.int64)
    ys = labeller.label(xs)
    h = task.fit(xs, ys, stages[0].epsilon, stages[0].delta)
    for before, stage in pairwise(stages):
        fresh = np.asarray(task.sample(stage.size - before.size), dtype=np.int64)
        guesses = np.asarray(h(fresh))
        labels = labeller.confirm(fresh, guesses, voting_rules.guess_error(before, stage))
        labels[labels == UNKNOWN] = labeller.label(fresh[labels == UNKNOWN])
        # h may be better than promised: with an error over epsilon it would have guessed worse.
        if bdtr(np.sum(guesses != labels), len(fresh), epsilon) <= stage.delta:
            break
        xs, ys = np.concatenate([xs, fresh]), np.concatenate([ys, labels])
        h = task.fit(xs, ys, stage.epsilon, stage.delta)
    return h


class _Labeller:
    """Labels up to `size` instances. It keeps the supports x- and x+, the last pivots by sign."""

    def __init__(self, crowd: Crowd, size: int, delta: float) -> None:
        self._crowd = crowd
        self._comparison_error = voting_rules.comparison_error(size, delta)
        self._label_race = voting_rules.race(crowd.alpha, voting_rules.label_error(size, delta))
        self._supports: dict[int, int] = {}

    def confirm(self, xs: Ids, guesses: Signs, error: float) -> Signs:
        """Keep each guess whose instance lies beyond the support of that sign; else UNKNOWN."""
        asked = np.flatnonzero(np.isin(guesses, list(self._supports)))
        # A missing support is never asked about, so any id can stand in for it.
        supports = np.where(guesses == 1, self._supports.get(1, 0), self._supports.get(-1, 0))
        sides = winners(
            lambda at, votes: self._crowd.compare(xs[asked[at]], supports[asked[at]], votes),
            len(asked),
            voting_rules.race(self._crowd.beta, error),
        )
        labels = np.full(len(xs), UNKNOWN, dtype=np.int8)
        labels[asked] = np.where(sides == guesses[asked], sides, UNKNOWN)
        return labels

    def label(self, xs: Ids) -> Signs:
        """Try both supports, then make pivots. Each pivot labels itself at least, so this ends."""
        labels = np.full(len(xs), UNKNOWN, dtype=np.int8)
        untried = list(self._supports)
        while len(left := np.flatnonzero(labels == UNKNOWN)):
            if untried:
                guesses = np.full(len(left), untried.pop(), dtype=np.int8)
                labels[left] = self.confirm(xs[left], guesses, self._comparison_error)
            else:  # draws come in random order, so the first one left is a random pivot
                labels[left[0]] = sign = self._make_pivot(int(xs[left[0]]))
                untried.append(sign)
        return labels

    def _make_pivot(self, x: int) -> int:
        sign = int(winners(lambda _, votes: self._crowd.label(x, votes), 1, self._label_race)[0])
        self._supports[sign] = x
        return sign
