"""The natural approach: label a whole sample, then learn from it."""

from numpy.random import Generator

from crowdpac.reference.labelling import labels_as_drawn
from crowdpac.spec import formulas
from crowdpac.spec.interface import Classifier, Crowd, Task
from crowdpac.spec.parameters import require_margin, require_probability


def learn_natural(
    task: Task, crowd: Crowd, epsilon: float, delta: float, rng: Generator
) -> Classifier:
    """Return a classifier of error at most epsilon, with probability at least 1 - delta."""
    require_probability(epsilon=epsilon, delta=delta)
    require_margin(alpha=crowd.alpha, beta=crowd.beta)
    half = formulas.natural_delta(delta)  # E2: both steps can fail
    S = task.sample(task.sample_size(epsilon, half))  # E2: the printed n is less than m
    return task.fit(S, labels_as_drawn(S, crowd, half, rng), epsilon, half)
