"""Proposition 3: given right majorities, Compare-and-Label is right; given any, it ends."""

from collections import Counter

from hypothesis import strategies

from crowdpac import reference
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.worlds import ranked_world
from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.generated import for_all
from crowdpac.maths.conclusions import counterexample, exact
from crowdpac.properties.inputs import GENERATORS, SCRIPTS
from crowdpac.properties.scripted_crowds import UnrulyCrowd
from crowdpac.spec import formulas, printed_algorithms


def is_mislabelled(n, negatives):
    return printed_algorithms.search([-1] * negatives + [1] * (n - negatives)) != negatives


@of_paper("proposition-3", "counterexample", "the binary search", erratum="E1")
def test_printed_search_mislabels():
    """The printed search mislabels under a perfect crowd, and always if all of S is negative."""
    wrong = sum(is_mislabelled(100, negatives) for negatives in range(101))
    assert wrong > 0
    assert all(is_mislabelled(n, n) for n in range(2, 101))
    assert is_mislabelled(2, 1)
    return counterexample(
        "|S| = 100, a perfect crowd",
        "right labels with probability 1 - delta",
        f"{wrong} of the 101 thresholds always come out wrong",
    )


@of_paper("proposition-3", "counterexample", "sets of fewer than two", erratum="E1")
def test_printed_search_is_undefined_on_small_sets():
    """On an empty set or a single instance, as Filter may pass it, the search has no result."""
    reasons = set()
    for signs in ([], [-1], [1]):
        try:
            printed_algorithms.search(signs)
        except ValueError as reason:
            reasons.add(str(reason))
        else:
            raise AssertionError(f"The printed search has a result on {signs}.")
    return counterexample("|S| = 0 or 1", "a labelled set", " and ".join(sorted(reasons)))


@of_reference("proposition-3", "exact", "the search, and its number of probes", erratum="E1")
def test_reference_finds_every_threshold(context):
    """Under a perfect crowd every threshold is found, in as many probes as k2 allows for."""
    most, cases = context.by_profile(32, 160), 0
    for n in range(most + 1):
        probes = []
        for negatives in range(n + 1):
            world, xs = ranked_world(context.rng, n, negatives)
            crowd = SimulatedCrowd(world, 0.5, 0.5, context.rng)
            found = reference.find_threshold(xs, crowd, 0.1, context.rng)
            assert found == negatives, f"Found {found} negatives of {n}, not {negatives}."
            probes.append(crowd.meter.rounds)
        allowed = formulas.probes(n)
        assert max(probes) == allowed, f"n = {n} takes {max(probes)} probes, not {allowed}."
        cases += len(probes)
    return exact(f"every threshold of every n up to {most}", cases, "0 probes, at every n")


@of_reference("proposition-3", "property", "termination and shape, on any answers")
def test_any_answers_give_a_labelled_permutation(context):
    """Whatever the crowd says, cycles too, each id comes back once and the signs ascend."""

    def holds(xs, script, rng):
        n = len(xs)
        crowd = UnrulyCrowd(script, most_queries=n * (n - 1) // 2 + formulas.probes(n))
        ids, signs = reference.compare_and_label(xs, crowd, 0.1, rng)
        assert Counter(ids.tolist()) == Counter(xs), "The result is no permutation of the ids."
        assert signs.tolist() == [-1] * sum(signs == -1) + [1] * (n - sum(signs == -1))

    ids = strategies.lists(strategies.integers(0, 2**31 - 1), max_size=40)
    return for_all(context, holds, xs=ids, script=SCRIPTS, rng=GENERATORS)
