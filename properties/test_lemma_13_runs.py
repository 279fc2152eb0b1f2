"""Lemma 13 on generated input: what Filter returns, given the votes."""

from types import SimpleNamespace

import numpy as np
from hypothesis import strategies

from crowdpac import reference
from crowdpac.harness.checks.declaring import of_reference
from crowdpac.harness.checks.generated import for_all
from crowdpac.properties.inputs import GENERATORS, SCRIPTS, SEEDS, samples
from crowdpac.properties.scripted_crowds import OutvotedCrowd, UnrulyCrowd
from crowdpac.reference.filtering import lies_between_supports, sift
from crowdpac.spec import printed_algorithms

# From here on U has at most 32 instances, so most of a generated S goes through the loop.
LARGE = strategies.floats(0.7, 0.99)


@of_reference("lemma-13", "property", "the returned set, if the liars never catch up", "E5")
def test_outvoted_liars_leave_exactly_the_mistakes(context):
    """Filter returns exactly the mistakes of h if right votes always lead, as perfect ones do."""

    def holds(S, script, epsilon, delta, rng):
        xs, crowd = sorted(S.ascending), OutvotedCrowd(S.ascending, S.negatives, script)
        S_I = reference.filter_mistakes(xs, S.h, crowd, epsilon, delta, rng)
        assert S_I.tolist() == sorted(S.mistakes), "These are not the mistakes of h."

    return for_all(
        context, holds, S=samples(80), script=SCRIPTS, epsilon=LARGE, delta=LARGE, rng=GENERATORS
    )


@of_reference("lemma-13", "property", "that the loop is the walk of the proof", "E5")
def test_the_loop_decides_as_the_pseudocode(context):
    """On any N rounds of votes, the reference treats an instance as lines 7 to 13 say."""

    def holds(tags, predicted):
        unread = [iter(column) for column in zip(*tags, strict=True)]  # against x-, against x+

        def compare(xs, support, votes):
            return np.array([sum(next(unread[support]) == 1 for _ in range(votes))])

        def h(xs):
            return np.array([predicted])

        tally = sift(np.array([2]), h, 0, 1, len(tags), SimpleNamespace(compare=compare))
        fates = ["S_in" if inside else "S_I" for inside in lies_between_supports(tally)]
        expected = printed_algorithms.fate(tags, predicted, tie_is_inside=False)
        assert (fates or ["dropped"]) == [expected], f"Its fate should be {expected}."

    tags = strategies.lists(strategies.sampled_from([(-1, -1), (1, -1), (1, 1)]), max_size=15)
    odd_many = tags.filter(lambda some: len(some) % 2)
    return for_all(context, holds, tags=odd_many, predicted=strategies.sampled_from([-1, 1]))


@of_reference("lemma-13", "property", "that ids are opaque")
def test_relabelling_changes_nothing(context):
    """Given the same answers and coins, renaming the instances does not change which are kept."""

    def holds(S, script, seed):
        def places_kept(xs):
            place = np.argsort(xs)
            crowd, rng = UnrulyCrowd(script), np.random.default_rng(seed)
            kept = reference.filter_mistakes(xs, lambda x: S.h(place[x]), crowd, 0.9, 0.9, rng)
            return place[kept].tolist()

        assert places_kept(S.ascending) == places_kept(sorted(S.ascending)), "The ids matter."

    return for_all(context, holds, S=samples(60), script=SCRIPTS, seed=SEEDS)
