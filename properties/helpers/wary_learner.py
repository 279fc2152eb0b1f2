"""What Theorem 7 needs of a training sample: independent draws, in order, from one distribution.

The base learner here is contrived, but legal. It fits a threshold, and turns it upside down if a
test at level delta/2 tells the two halves of its sample apart.
"""

import math
from fractions import Fraction
from itertools import count
from types import SimpleNamespace

import numpy as np
from numpy.random import Generator

from crowdpac import reference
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


def fails(rng: Generator, changes_rule: bool) -> bool:
    """Whether one run of Algorithm 2 ends with an error that is clearly over epsilon.

    The crowd lies about negatives. If it changes its rule, it lies about positives once the early
    part of S_2 is over.
    """
    from scipy.stats import ks_2samp  # slow to import, and every run loads this module

    positions = count()  # the second feature of a draw
    draws = Draws(lambda n: np.column_stack([rng.random(n), np.fromiter(positions, float, n)]), rng)
    world, task = line_world(rng, draws, 0.5), threshold_task(draws)
    size = plan.sizes(task.sample_size, MARGIN, EPSILON, DELTA)
    switch = size.S_1 + int(EARLY * size.S_2) if changes_rule else math.inf
    early = SimulatedCrowd(world, MARGIN, MARGIN, rng, ABOUT_NEGATIVES)
    late = SimulatedCrowd(world, MARGIN, MARGIN, rng, ABOUT_POSITIVES)

    def compare(xs: Ids, ys: Ids, votes: int) -> Counts:
        xs, ys = np.broadcast_arrays(xs, ys)
        is_early, ayes = draws.points(xs)[:, 1] < switch, np.empty(len(xs), dtype=np.int64)
        for rule, asked in ((early, is_early), (late, ~is_early)):
            ayes[asked] = rule.compare(xs[asked], ys[asked], votes)
        return ayes

    def fit(xs: Ids, ys: Signs, epsilon: float, delta: float) -> Classifier:
        h, halves = task.fit(xs, ys, epsilon, delta), np.array_split(task.features(xs)[:, 0], 2)
        return (lambda later: -h(later)) if ks_2samp(*halves).pvalue <= delta / 2 else h

    crowd = SimpleNamespace(alpha=MARGIN, beta=MARGIN, label=early.label, compare=compare)
    wary = SimpleNamespace(sample=task.sample, sample_size=task.sample_size, fit=fit)
    h, xs = reference.learn(wary, crowd, EPSILON, DELTA, rng), draws.take(50_000)
    return bool(np.mean(h(xs) != world.truth(xs)) > 1.3 * EPSILON)  # by 6.7 standard deviations
