"""What Theorem 7 needs of a training sample: independent draws, in order, from one distribution.

The base learner here is contrived, but legal. It fits a threshold, and turns it upside down if a
test at level delta/2 tells the two halves of its sample apart.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import count
from types import SimpleNamespace

import numpy as np
from numpy.random import Generator

from crowdpac.crowds.simulation.adversaries import Adversary
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.draws import Draws
from crowdpac.crowds.simulation.tasks import threshold_task
from crowdpac.crowds.simulation.worlds import line_world
from crowdpac.spec import plan
from crowdpac.spec.interface import Classifier, Counts, Ids, Signs

EPSILON, DELTA, MARGIN, RUNS = 0.01, 0.001, 0.1, 3
EARLY = Fraction(1, 5)  # the share of S_2 that comes before the crowd changes its rule
ABOUT_NEGATIVES = Adversary(lambda x: x <= 0, lambda x, _: x <= 0)
ABOUT_POSITIVES = Adversary(lambda x: x > 0, lambda x, _: x > 0)


def fails(
    learn: Callable[..., Classifier],
    rng: Generator,
    one_rule: bool,
    setting: tuple[float, float, float] = (EPSILON, DELTA, MARGIN),
) -> bool:
    """Whether one run ends with an error that is clearly over epsilon.

    Under one rule, one inverted fit counts too, though the majority of three may hide it.

    The crowd lies about negatives. Unless it keeps to that one rule, it lies about positives once
    the early part of S_2 is over.
    """
    from scipy.stats import ks_2samp  # slow to import, and every run loads this module

    epsilon, delta, margin = setting
    positions = count()  # the second feature of a draw
    draws = Draws(lambda n: np.column_stack([rng.random(n), np.fromiter(positions, float, n)]), rng)
    world, task = line_world(rng, draws, 0.5), threshold_task(draws)
    size = plan.sizes(task.sample_size, margin, epsilon, delta)
    switch = math.inf if one_rule else size.S_1 + int(EARLY * size.S_2)
    early = SimulatedCrowd(world, margin, margin, rng, ABOUT_NEGATIVES)
    late = SimulatedCrowd(world, margin, margin, rng, ABOUT_POSITIVES)

    def compare(xs: Ids, ys: Ids, votes: int) -> Counts:
        xs, ys = np.broadcast_arrays(xs, ys)
        is_early, ayes = draws.points(xs)[:, 1] < switch, np.empty(len(xs), dtype=np.int64)
        for rule, asked in ((early, is_early), (late, ~is_early)):
            ayes[asked] = rule.compare(xs[asked], ys[asked], votes)
        return ayes

    inverted = []

    def fit(xs: Ids, ys: Signs, epsilon: float, delta: float) -> Classifier:
        h, halves = task.fit(xs, ys, epsilon, delta), np.array_split(task.features(xs)[:, 0], 2)
        inverted.append(ks_2samp(*halves).pvalue <= delta / 2)
        return (lambda later: -h(later)) if inverted[-1] else h

    crowd = SimpleNamespace(alpha=margin, beta=margin, label=early.label, compare=compare)
    wary = SimpleNamespace(sample=task.sample, sample_size=task.sample_size, fit=fit)
    h, xs = learn(wary, crowd, epsilon, delta, rng), draws.take(50_000)
    errs = np.mean(h(xs) != world.truth(xs)) > 1.3 * epsilon  # 6.7 deviations at EPSILON
    return bool(errs or (one_rule and any(inverted)))
