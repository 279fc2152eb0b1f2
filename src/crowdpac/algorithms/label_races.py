"""A fair baseline without comparisons: a race on every instance of the sample."""

import numpy as np
from numpy.random import Generator

from crowdpac.algorithms.racing import winners
from crowdpac.spec import formulas, voting_rules
from crowdpac.spec.interface import Classifier, Crowd, Task
from crowdpac.spec.parameters import require_margin, require_probability

__all__ = ["learn"]


def learn(task: Task, crowd: Crowd, epsilon: float, delta: float, rng: Generator) -> Classifier:
    """Return a classifier of error at most epsilon, with probability at least 1 - delta."""
    require_probability(epsilon=epsilon, delta=delta)
    require_margin(alpha=crowd.alpha)
    half = formulas.natural_delta(delta)
    S = np.asarray(task.sample(task.sample_size(epsilon, half)), dtype=np.int64)
    race = voting_rules.race(crowd.alpha, half / len(S))
    ys = winners(lambda at, votes: crowd.label(S[at], votes), len(S), race)
    return task.fit(S, ys, epsilon, half)
