"""Each phase of Algorithm 2 alone. Epsilon and delta are those of the whole algorithm."""

from numpy.random import Generator

from crowdpac.reference.boosting import phase_1, phase_2, phase_3
from crowdpac.spec.interface import Classifier, Crowd, Task
from crowdpac.spec.parameters import require_margin, require_probability
from crowdpac.spec.plan import Sizes, sizes


def learn_phase_1(
    task: Task, crowd: Crowd, epsilon: float, delta: float, rng: Generator
) -> Classifier:
    """Return h1, whose error lies in [sqrt(epsilon)/6, sqrt(epsilon)/2] (Proposition 12)."""
    _, h1 = phase_1(task, crowd, _sizes(task, crowd, epsilon, delta), epsilon, delta, rng)
    return h1


def learn_phase_2(
    task: Task, crowd: Crowd, h1: Classifier, epsilon: float, delta: float, rng: Generator
) -> Classifier:
    """Return h2, whose error on D_2 is at most sqrt(epsilon)/2 (Proposition 15)."""
    h2 = phase_2(task, crowd, h1, _sizes(task, crowd, epsilon, delta), epsilon, delta, rng)
    # A list that runs short is an allowed failure. With h1 itself, Phase 3 would draw for ever.
    return (lambda xs: -h1(xs)) if h2 is None else h2


def learn_phase_3(
    task: Task,
    crowd: Crowd,
    h1: Classifier,
    h2: Classifier,
    epsilon: float,
    delta: float,
    rng: Generator,
) -> Classifier:
    """Return h3, whose error on D_3 is at most sqrt(epsilon)/2 (Proposition 16)."""
    return phase_3(task, crowd, h1, h2, _sizes(task, crowd, epsilon, delta), epsilon, delta, rng)


def _sizes(task: Task, crowd: Crowd, epsilon: float, delta: float) -> Sizes:
    require_probability(epsilon=epsilon, delta=delta)
    require_margin(alpha=crowd.alpha, beta=crowd.beta)
    return sizes(task.sample_size, crowd.beta, epsilon, delta)
