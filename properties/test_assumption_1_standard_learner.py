"""Assumption 1: a standard learner reaches error epsilon from m right labels. Ours do."""

from fractions import Fraction
from itertools import product

import numpy as np

from crowdpac.crowds.simulation.tasks import halfspace_task, interval_task, threshold_task
from crowdpac.crowds.simulation.worlds import halfspace_world, interval_world, threshold_world
from crowdpac.crowds.simulation.worst_learner import WorstTask
from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.exact import all_within, ball, binomial_at_most, ceiling, ln
from crowdpac.maths.statistics import binomial_rate, statistical
from crowdpac.properties.proofs import intervals
from crowdpac.spec import formulas

EPSILON, DELTA = 0.1, 0.05
SUPPORT = 2000


def failure_rate(name, world, task, trials, false_alarm, rng, size=SUPPORT, delta=DELTA):
    """D_X is uniform on some earlier draws, so that each error is known exactly."""
    support = world.draws.take(size)
    truth, failures = world.truth(support), 0
    for _ in range(trials):
        drawn = rng.integers(size, size=task.sample_size(EPSILON, delta))
        h = task.fit(support[drawn], truth[drawn], EPSILON, delta)
        failures += np.mean(h(support) != truth) > EPSILON
    return binomial_rate(f"failures on {name}", failures, trials, delta, false_alarm)


@of_reference("assumption-1", "statistical", "our three learners; K is empirical for halfspaces")
def test_our_learners_meet_it(context):
    """Given m right labels, each learner errs by more than epsilon with probability <= delta."""
    rng, cases = context.rng, {}
    for atoms, where in ((0, "a line"), (8, "8 atoms")):  # each atom weighs just over epsilon
        line, middle = threshold_world(rng, 0.4, atoms), interval_world(rng, atoms=atoms)
        cases[f"thresholds of {where}"] = line, threshold_task(line.draws), 100
        cases[f"intervals of {where}"] = middle, interval_task(middle.draws), 100
    for d in context.by_profile((5,), (2, 5, 20)):
        space = halfspace_world(rng, d)
        cases[f"halfspaces in {d} dimensions"] = space, halfspace_task(space.draws, d), 40
    scale, share = context.by_profile(1, 10), context.false_alarm / len(cases)
    return statistical(
        [
            failure_rate(name, world, task, scale * trials, share, rng)
            for name, (world, task, trials) in cases.items()
        ]
    )


@of_reference("assumption-1", "statistical", "the worst learner, which the other checks use")
def test_the_worst_learner_is_legal(context):
    """The learner that errs on purpose exceeds epsilon with probability at most delta.

    It is meant to come close, so delta is large here, where a small excess can be seen.
    """
    rng, trials, delta = context.rng, context.by_profile(300, 4000), 0.3
    supports = {"a line": (0, 5000), "30 atoms": (30, SUPPORT), "a list of 25": (0, 25)}
    rates, share = [], context.false_alarm / 8
    for greedy in (False, True):
        style = ", when greedy" * greedy
        for name, (atoms, size) in supports.items():
            world = threshold_world(rng, 0.4, atoms)
            task, name = WorstTask(world, rng, True, greedy=greedy), f"resamples of {name}{style}"
            rates.append(failure_rate(name, world, task, trials, share, rng, size, delta))
        task, failures = WorstTask(world, rng, greedy=greedy), 0
        for _ in range(trials):  # the last world is uniform, so a stretch's width is its error
            xs = task.sample(task.sample_size(EPSILON, delta))
            failures += task.fit(xs, world.truth(xs), EPSILON, delta).width > EPSILON
        rates.append(binomial_rate(f"failures on a batch{style}", failures, trials, delta, share))
    return statistical(rates)


@of_paper("assumption-1", "proof", "K for thresholds, and for intervals when epsilon^2 <= 1/2")
def test_k_is_proved_on_the_line():
    """With K = 2, m draws miss an edge of the target with probability at most delta.

    The tightest fit errs by more than epsilon only if the sample misses the outermost epsilon of
    a threshold's positives, or the outermost epsilon/2 at one end of an interval. With atoms those
    strips are only heavier.
    """
    return proved(intervals.line_is_learnt)


@of_paper("assumption-1", "exact", "thresholds and intervals, without atoms")
def test_failure_probability_on_the_line():
    """The tightest fit to m draws fails with probability at most delta.

    Its error is the sum of d gaps of the sample, and that exceeds epsilon as often as fewer than
    d draws fall into a set of mass epsilon.
    """
    epsilons = [Fraction(k, 100) for k in (1, 5, 10, 30, 50, 70)]
    deltas = [Fraction(99, 100), Fraction(1, 2), Fraction(1, 10), Fraction(1, 10**6)]
    cases = {}
    for dimension, eps, allowed in product((1, 2), epsilons, deltas):
        size = ceiling(formulas.m(ball(eps), ball(allowed), dimension, ln))
        failure = binomial_at_most(dimension - 1, size, eps)
        cases[f"d = {dimension}, epsilon = {eps}, delta = {allowed}"] = failure, allowed
    return all_within("d = 1 and 2, epsilon from 0.01 to 0.7, delta from 1e-6 to 0.99", cases)
