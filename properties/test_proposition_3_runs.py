"""Proposition 3 on generated input: what any run of Compare-and-Label looks like."""

from itertools import pairwise

import numpy as np
from hypothesis import strategies
from scipy.special import bdtr

from crowdpac import reference
from crowdpac.harness.checks.declaring import of_reference
from crowdpac.harness.checks.generated import for_all
from crowdpac.maths.quicksort_law import mean_pairs
from crowdpac.properties.inputs import DELTAS, GENERATORS, IDS, MARGINS, SCRIPTS, SEEDS, samples
from crowdpac.properties.scripted_crowds import OutvotedCrowd, UnrulyCrowd
from crowdpac.spec import formulas


@of_reference("proposition-3", "property", "the vote")
def test_the_majority_wins(context):
    """If over half of the votes are y, in any order, their majority is y."""

    def holds(y, against, lead, rng):
        votes = rng.permutation([y] * (against + lead) + [-y] * against)
        assert reference.majority(votes) == y, "The minority won."

    y, counts = strategies.sampled_from([-1, 1]), strategies.integers
    return for_all(context, holds, y=y, against=counts(0, 300), lead=counts(1, 3), rng=GENERATORS)


@of_reference("proposition-3", "property", "order and labels, given right majorities", "E1")
def test_right_majorities_give_the_right_result(context):
    """If every majority is right, so are the order and the labels, whatever the minority says."""

    def holds(S, script, delta, rng):
        crowd = OutvotedCrowd(S.ascending, S.negatives, script)
        ids, labels = reference.compare_and_label(sorted(S.ascending), crowd, delta, rng)
        assert ids.tolist() == S.ascending, "The order is wrong."
        assert np.array_equal(labels, S.truth(ids)), "A label is wrong."

    return for_all(context, holds, S=samples(), script=SCRIPTS, delta=DELTAS, rng=GENERATORS)


@of_reference("proposition-3", "property", "the union bound, on the votes that a run takes")
def test_each_half_risks_a_third_of_delta(context):
    """For the sort and for the search, the chance of a wrong majority times the number of
    majorities is at most delta/3.
    """

    def holds(S, alpha, beta, delta, rng):
        n, crowd = len(S.ascending), OutvotedCrowd(S.ascending, S.negatives, [0], alpha, beta)
        reference.compare_and_label(S.ascending, crowd, delta, rng)
        halves = {1: (alpha, formulas.probes(n)), 2: (beta, float(mean_pairs(n)))}
        for size, votes in {(len(query), votes) for query, _, votes in crowd.asked}:
            margin, queries = halves[size]
            assert queries * bdtr(votes // 2, votes, 0.5 + margin) <= delta / 3, "Too few votes."

    return for_all(
        context, holds, S=samples(), alpha=MARGINS, beta=MARGINS, delta=DELTAS, rng=GENERATORS
    )


@of_reference("proposition-3", "property", "that ids are opaque")
def test_relabelling_changes_nothing(context):
    """Given the same answers and coins, renaming the instances changes neither order nor labels."""

    def holds(xs, script, seed):
        def run(ids):
            rng = np.random.default_rng(seed)
            return reference.compare_and_label(ids, UnrulyCrowd(script), 0.1, rng)

        (ids, labels), (positions, same_labels) = run(xs), run(range(len(xs)))
        assert ids.tolist() == [xs[i] for i in positions], "The order depends on the ids."
        assert np.array_equal(labels, same_labels), "The labels depend on the ids."

    return for_all(context, holds, xs=IDS, script=SCRIPTS, seed=SEEDS)


@of_reference("proposition-3", "property", "the sort, on any answers")
def test_the_crowd_vouches_for_all_neighbours(context):
    """Whatever the crowd says, it was asked about each two neighbours, and put them that way."""

    def holds(xs, script, rng):
        crowd = UnrulyCrowd(script)
        ids = reference.sort(xs, crowd, 0.1, rng).tolist()
        said = {(y, x) if 2 * ayes > votes else (x, y) for (x, y), ayes, votes in crowd.asked}
        assert set(pairwise(ids)) <= said, "No majority put two neighbours in their order."

    return for_all(context, holds, xs=IDS, script=SCRIPTS, rng=GENERATORS)


@of_reference("proposition-3", "property", "the search, on any answers", "E1")
def test_the_crowd_vouches_for_the_threshold(context):
    """Whatever the crowd says, it called the last negative -1, and the first positive +1."""

    def holds(n, script, rng):
        crowd = UnrulyCrowd(script, most_queries=formulas.probes(n))
        negatives = reference.find_threshold(range(n), crowd, 0.1, rng)
        said = {x: 2 * ayes > votes for (x,), ayes, votes in crowd.asked}
        assert negatives == 0 or said.get(negatives - 1) is False, "Nobody vouches for the -1."
        assert negatives == n or said.get(negatives) is True, "Nobody vouches for the +1."

    return for_all(context, holds, n=strategies.integers(0, 1000), script=SCRIPTS, rng=GENERATORS)
