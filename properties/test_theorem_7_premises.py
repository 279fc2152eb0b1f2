"""What Theorem 7 needs of a training sample: independent draws, in order, from one distribution.

The base learner here is contrived, but legal. It fits a threshold, and turns it upside down if a
test at level delta/2 tells the two halves of its sample apart.
"""

from fractions import Fraction
from itertools import count

import numpy as np

from crowdpac import reference
from crowdpac.crowds.simulation.adversaries import Adversary
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.draws import Draws
from crowdpac.crowds.simulation.tasks import threshold_task
from crowdpac.crowds.simulation.worlds import line_world
from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.statistics import binomial_rate, statistical
from crowdpac.spec.plan import sizes

EPSILON, DELTA, MARGIN, RUNS = 0.01, 0.001, 0.1, 3
EARLY = Fraction(1, 5)  # the share of S_2 that comes before the crowd changes its rule
ABOUT_NEGATIVES = Adversary(lambda x: x <= 0, lambda x, _: x <= 0)
ABOUT_POSITIVES = Adversary(lambda x: x > 0, lambda x, _: x > 0)


class ChangingCrowd:
    """Lies about negatives among the draws before `switch`, and about positives from there on."""

    alpha = beta = MARGIN

    def __init__(self, world, rng, switch):
        self._world, self._switch = world, switch
        self._early, self._late = (
            SimulatedCrowd(world, MARGIN, MARGIN, rng, rule)
            for rule in (ABOUT_NEGATIVES, ABOUT_POSITIVES)
        )
        self.label = self._early.label

    def compare(self, xs, ys, votes=1):
        xs, ys = np.broadcast_arrays(xs, ys)
        early = self._world.draws.points(xs)[:, 1] < self._switch
        ayes = np.empty(len(xs), dtype=np.int64)
        for crowd, asked in ((self._early, early), (self._late, ~early)):
            ayes[asked] = crowd.compare(xs[asked], ys[asked], votes)
        return ayes


def fails(learner, rng, one_rule):
    from scipy.stats import ks_2samp  # slow to import, and every run loads this module

    positions = count()  # the second feature of a draw

    def source(n):
        return np.column_stack([rng.random(n), np.fromiter(positions, float, n)])

    world = line_world(rng, Draws(source, rng), 0.5)
    task = threshold_task(world.draws)
    fit = task.fit

    def wary_fit(xs, ys, epsilon, delta):
        h, halves = fit(xs, ys, epsilon, delta), np.array_split(task.features(xs)[:, 0], 2)
        return h if ks_2samp(*halves).pvalue > delta / 2 else lambda later: -h(later)

    task.fit, size = wary_fit, sizes(task.sample_size, MARGIN, EPSILON, DELTA)
    if one_rule:
        crowd = SimulatedCrowd(world, MARGIN, MARGIN, rng, ABOUT_NEGATIVES)
    else:
        crowd = ChangingCrowd(world, rng, size.S_1 + int(EARLY * size.S_2))
    h, xs = learner(task, crowd, EPSILON, DELTA, rng), world.draws.take(50_000)
    return bool(np.mean(h(xs) != world.truth(xs)) > 1.3 * EPSILON)  # 6.7 deviations over epsilon


@of_paper("theorem-7", "counterexample", "a premise of independence alone", erratum="E11")
def test_independent_lies_are_not_enough():
    """If the crowd changes its rule for lying along S_2, even the repaired algorithm can fail.

    What is said about an instance here depends on its own value and position, and on no other.
    """
    rng = np.random.default_rng(0)
    assert all(fails(reference.learn, rng, one_rule=False) for _ in range(RUNS))
    return counterexample(rf"""
        Take $\epsilon = {EPSILON}$, $\delta = {DELTA}$ and $\alpha = \beta = {MARGIN}$. The draws
        are uniform on a line, with the threshold in its middle. The crowd lies about the negatives
        in the first ${EARLY}$ of $S_2$, and about the positives in the rest. So the mistakes that
        Filter keeps change along the sample. The learner is contrived but legal: it fits a
        threshold, and inverts it if a test at half its allowed chance of failure tells the two
        halves of its sample apart. The paper has no premise against such a crowd, and allows an
        error over $\epsilon$ the probability $\delta$. But even the repaired algorithm exceeds it
        in {RUNS} of {RUNS} seeded runs. This witness is a simulation, so it cannot be checked by
        hand.
    """)


@of_reference("theorem-7", "statistical", "a base learner that tests its sample", "E11")
def test_a_wary_learner_is_content(context):
    """If the crowd keeps one rule for lying, the natural approach and Algorithm 2 fail no more
    often than allowed, even with a base learner that rejects a sorted sample.
    """
    runs, rates = context.by_profile(RUNS, 30), []
    for learner in (reference.learn_natural, reference.learn):
        failures = sum(fails(learner, context.rng, one_rule=True) for _ in range(runs))
        name = f"failures of {learner.__name__}"
        rates.append(binomial_rate(name, failures, runs, 1.01 * DELTA, context.false_alarm / 2))
    return statistical(rates)
