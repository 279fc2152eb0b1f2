"""A baseline without comparisons: a majority vote on every instance of the sample."""

import numpy as np
from numpy.random import Generator

from crowdpac.reference.voting import majority_of
from crowdpac.spec import formulas, voting_rules
from crowdpac.spec.interface import Classifier, Crowd, Ids, Signs, Task
from crowdpac.spec.parameters import require_margin, require_probability

__all__ = ["learn"]


def learn(task: Task, crowd: Crowd, epsilon: float, delta: float, rng: Generator) -> Classifier:
    """Return a classifier of error at most epsilon, with probability at least 1 - delta."""
    require_probability(epsilon=epsilon, delta=delta)
    require_margin(alpha=crowd.alpha)
    half = formulas.natural_delta(delta)
    S = np.asarray(task.sample(task.sample_size(epsilon, half)), dtype=np.int64)
    return task.fit(S, label_each(S, crowd, half), epsilon, half)


def label_each(xs: Ids, crowd: Crowd, delta: float) -> Signs:
    """The signs of one or more ids, all of them right with probability at least 1 - delta."""
    votes = voting_rules.majority_votes(crowd.alpha, delta, len(xs))
    return majority_of(np.asarray(crowd.label(xs, votes)), votes)
