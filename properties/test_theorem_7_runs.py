"""Theorems 4 and 7 on generated input: what the learners hand to the base learner, and return."""

import numpy as np
from hypothesis import strategies

from crowdpac import reference
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.tasks import threshold_task
from crowdpac.crowds.simulation.worlds import threshold_world
from crowdpac.harness.checks.declaring import of_reference
from crowdpac.harness.checks.generated import for_all
from crowdpac.properties.inputs import GENERATORS, samples
from crowdpac.reference import boosting
from crowdpac.spec.interface import signs

SETTINGS = {
    "threshold": strategies.floats(0, 1),
    "epsilon": strategies.floats(0.4, 0.9),
    "delta": strategies.floats(0.01, 0.9),
    "rng": GENERATORS,
}


def delta_of_fits(learner, threshold, epsilon, delta, rng):
    """Learn from a perfect crowd. Each fit must meet the premise of Assumption 1."""
    world, deltas = threshold_world(rng, threshold), []
    task = threshold_task(world.draws)
    fit = task.fit

    def checked_fit(xs, ys, error, share):
        assert len(set(xs.tolist())) >= task.sample_size(error, share), "Too few examples."
        assert np.array_equal(ys, world.truth(xs)), "A label is wrong."
        deltas.append(share)
        return fit(xs, ys, error, share)

    task.fit = checked_fit
    learner(task, SimulatedCrowd(world, 0.5, 0.5, rng), epsilon, delta, rng)
    return sum(deltas)


@of_reference("theorem-4", "property", "the premise of Assumption 1, under a perfect crowd", "E2")
def test_the_natural_fit_gets_its_sample(context):
    """The one fit gets m right labels, and leaves half of delta to the labelling."""

    def holds(threshold, epsilon, delta, rng):
        spent = delta_of_fits(reference.learn_natural, threshold, epsilon, delta, rng)
        assert 0 < spent <= delta / 2, "The fit takes too much of delta."

    return for_all(context, holds, **SETTINGS)


@of_reference("theorem-7", "property", "the premise of Assumption 1, under a perfect crowd", "E2")
def test_every_fit_gets_its_sample(context):
    """Each phase's fit gets m distinct right labels, and together they take under half of delta."""

    def holds(threshold, epsilon, delta, rng):
        spent = delta_of_fits(reference.learn, threshold, epsilon, delta, rng)
        assert 0 < spent < delta / 2, "The fits take too much of delta."

    return for_all(context, holds, **SETTINGS)


@of_reference("theorem-7", "property", "the final vote")
def test_two_right_classifiers_outvote_the_third(context):
    """The result is right on an instance exactly if two of h1, h2 and h3 are."""

    def holds(votes, y):
        h1, h2, h3 = (lambda xs, vote=vote: np.full(len(xs), vote) for vote in votes)
        (result,) = boosting.Boosted(h1, h2, h3, (), False)(np.array([0]))
        assert (result == y) == (votes.count(y) >= 2), "The minority won."

    sign = strategies.sampled_from([-1, 1])
    return for_all(context, holds, votes=strategies.tuples(sign, sign, sign), y=sign)


@of_reference("proposition-15", "property", "the training set W", "E11")
def test_W_takes_no_instance_twice(context):
    """W interleaves the first instances of W_I and W_C. It is missing only if one is short."""

    def holds(mistakes, others, size, rng):
        W_I, W_C = np.arange(mistakes), 100 + np.arange(others)
        if (W := boosting.mix(W_I, W_C, size, rng)) is None:
            assert min(mistakes, others) < size, "Both lists were long enough."
            return
        assert len(W) == size, "W has the wrong size."
        for taken, source in ((W[W < 100], W_I), (W[W >= 100], W_C)):
            assert np.array_equal(taken, source[: len(taken)]), "W skips or repeats an instance."

    sizes = strategies.integers(0, 30)
    return for_all(context, holds, mistakes=sizes, others=sizes, size=sizes, rng=GENERATORS)


@of_reference("proposition-16", "property", "the sample from D_3")
def test_phase_3_keeps_the_first_disagreements(context):
    """Phase 3 takes the first draws on which h1 and h2 disagree, and so samples from D_3."""

    def holds(S, size):
        period, draws = len(S.ascending), iter(range(10**6))

        def sample(n):
            return np.fromiter(draws, np.int64, n)

        def h1(xs):
            return signs(xs >= 0)

        def h2(xs):
            return signs(~np.isin(xs % period, list(S.mistakes)))

        disputed = [x for x in range(period * size) if x % period in S.mistakes]
        S_3 = boosting.draw_disagreements(sample, h1, h2, size, 0.5)
        assert S_3.tolist() == disputed[:size], "These are not the first disagreements."

    disputes = samples(10).filter(lambda S: S.mistakes)
    return for_all(context, holds, S=disputes, size=strategies.integers(0, 20))
