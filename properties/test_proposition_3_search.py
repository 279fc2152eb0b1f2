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
    size = 100
    wrong = sum(is_mislabelled(size, negatives) for negatives in range(size + 1))
    assert wrong > 0
    assert all(is_mislabelled(n, n) for n in range(2, size + 1))
    assert is_mislabelled(2, 1)
    return counterexample(rf"""
        Take a perfect crowd and $n = 2$ instances, a negative and a positive. The search starts
        with the bounds $t_{{\min}} = 1$ and $t_{{\max}} = 2$, and asks about their midpoint
        $t = 1$, if we round down. That instance is negative, so $t_{{\min}}$ becomes 2 and the loop
        ends. Line 9 labels every instance from $t$ on as positive, and so gets the first one wrong.
        The paper promises right labels with probability $1 - \delta$, but this happens on every
        run. For $n = {size}$, it happens at {wrong} of the {size + 1} places where the threshold
        can lie.
    """)


@of_paper("proposition-3", "counterexample", "sets of fewer than two", erratum="E1")
def test_printed_search_is_undefined_on_small_sets():
    """On an empty set or a single instance, as Filter may pass it, the search has no result."""
    for signs in ([], [-1], [1]):
        try:
            printed_algorithms.search(signs)
        except ValueError:
            continue
        raise AssertionError(f"The printed search has a result on {signs}.")
    return counterexample(r"""
        Take $n = 0$ or $n = 1$, as Filter may. The search starts with the bounds $t_{\min} = 1$
        and $t_{\max} = n$, so its loop for $t_{\min} < t_{\max}$ never runs. Only that loop
        sets the position $t$. The paper promises a labelled set, but line 9 labels from $t$ on, and
        $t$ has no value.
    """)


@of_reference("proposition-3", "exact", "the search, and its number of probes", erratum="E1")
def test_reference_finds_every_threshold(context):
    """Under a perfect crowd, every threshold is found in at most ceil(log2(n + 1)) probes."""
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
    return exact(
        f"every threshold of every n up to {most}", cases, "every n needs all of its probes"
    )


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
