"""The contract of `filter_mistakes`: Lemma 13, repaired, and the cost in Proposition 14."""

from functools import partial

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance.cases import CERTAIN, LYING, SELDOM, SMALL_SIZES
from crowdpac.harness.conformance.filter_cases import FilterCase
from crowdpac.harness.conformance.search import keeps_budget, keeps_contract
from crowdpac.harness.conformance.space import Space
from crowdpac.spec.legal import DELTA, EVERY_SIZE, Range

AROUND, ABOVE = "around the threshold", "above the threshold"
EPSILON = (Range(0.05, 0.995), Range(1e-4, 0.995), Range(1e-12, 0.995))
LEVELS = (0, 0, 0, 0, 2, 10)
lying = partial(FilterCase, crowd=LYING)


@of_function("filter_mistakes", "lemma-13", "the result, under a perfect crowd")
def test_perfect_crowd(context):
    """With beta = 1/2, filter_mistakes returns every mistake, wherever it lies."""
    cases = [
        *(FilterCase(n=n, epsilon=0.81, mistakes=AROUND) for n in (0, 1, 2, 5, 40)),
        FilterCase(n=900, epsilon=0.81, positives="all"),
        FilterCase(n=900, epsilon=0.81, positives="none"),
        FilterCase(n=900, epsilon=0.64, mistakes=AROUND, levels=10),
        FilterCase(n=3000, epsilon=0.64, mistakes=ABOVE, most_error=False),
        FilterCase(n=3000, epsilon=0.25, mistakes=AROUND),
        *(FilterCase(n=n, epsilon=0.9, delta=0.01, positives="any") for n in range(EVERY_SIZE + 1)),
        FilterCase(n=70_000, epsilon=0.01, delta=1e-4),
    ]
    space = Space(
        FilterCase,
        crowd="perfect",
        beta=0.5,
        epsilon=EPSILON,
        delta=(CERTAIN, DELTA),
        levels=LEVELS,
        recurring_ids=SELDOM,
    )
    return keeps_contract(context, cases, space, seconds=1.4, trials=2)


@of_function("filter_mistakes", "lemma-13", "the result, under lying crowds")
def test_lying_crowds(context):
    """filter_mistakes keeps enough mistakes and few other ids where the bounds are tight."""
    # Its calls are cheap and its bound on misses is low, so that few trials tell much.
    typical = lying(n=72, epsilon=0.995, alpha=0.3, beta=0.48, delta=0.02)
    cases = [
        lying(n=300, epsilon=0.81, alpha=0.05, mistakes=AROUND),
        lying(n=600, epsilon=0.5, alpha=0.3, beta=0.3, delta=0.01),
        lying(n=600, epsilon=0.995, beta=0.1, delta=0.01),
        FilterCase(n=600, epsilon=0.5, crowd="always saying yes", alpha=0.2, beta=0.2, delta=0.01),
        FilterCase(n=600, epsilon=0.5, crowd="always saying no", alpha=0.2, beta=0.2, delta=0.01),
        FilterCase(n=16_000, epsilon=1e-4, alpha=0.27, beta=0.27, delta=0.05),  # high counts
        lying(n=1500, epsilon=0.25, alpha=0.4, beta=0.45, delta=0.001),
        *Space(FilterCase).corners(n=60, crowd=LYING, delta=DELTA.low),
        *Space(FilterCase, beta=Range(0.1, 0.5)).corners(n=60, crowd=LYING, delta=DELTA.high),
        lying(n=3000, epsilon=0.04, beta=0.2, delta=0.01, mistakes=ABOVE),
        lying(n=400, epsilon=1e-4, beta=0.1, delta=1e-4),
        lying(n=6000, epsilon=1e-3, beta=0.05, delta=1e-3),
        lying(n=20_000, epsilon=1e-4, beta=0.2, delta=1e-4),
    ]
    space = Space(
        FilterCase,
        n=(Range(0, 1000), Range(100, 1_000_000)),
        epsilon=EPSILON,
        delta=(Range(1e-6, 0.03), DELTA),
        levels=LEVELS,
    )
    return keeps_contract(context, cases, space, seconds=5.4, trials=4, typical=typical)


@of_function("filter_mistakes", "lemma-13", "the result, at any delta")
def test_rare_failures(context):
    """filter_mistakes takes enough labels and comparisons at every step, at delta down to 1e-50.

    Delta bounds the misses at beta = 1/2, and the other ids that it returns at a tiny epsilon.
    """
    labels = partial(lying, epsilon=0.81, alpha=0.2, mistakes=AROUND, tilt="a label")
    pairs = partial(lying, epsilon=1e-12, beta=0.2, tilt="a comparison across the threshold")
    cases = [
        *(labels(n=12, delta=delta) for delta in (1e-2, 1e-4, 1e-9, 1e-16, 1e-30, DELTA.low)),
        *(pairs(n=n, beta=0.4, delta=1e-7) for n in (3, 5, 8, 20)),  # where the loop is short
        pairs(n=200, delta=1e-7),
        *(labels(n=n, delta=delta) for n, delta in ((400, 1e-4), (1000, 1e-9), (4000, 1e-30))),
    ]
    space = Space(
        FilterCase,
        n=Range(2, 4000),
        crowd=LYING,
        beta=(0.5, Range(0.025, 0.49)),
        epsilon=(Range(0.3, 0.995), Range(1e-12, 1e-6)),
        tilt=("a label", "a comparison across the threshold"),
    )
    return keeps_contract(
        context, cases, space, seconds=2.2, trials=12, typical=labels(n=12, delta=DELTA.low)
    )


@of_function("filter_mistakes", "proposition-14", "labels and comparisons", aspect="cost")
def test_cost(context):
    """filter_mistakes stays within its budgets, which rule out sorting or labelling a large set."""
    cases = [
        *(lying(n=n, epsilon=0.25, alpha=0.2, beta=0.3, delta=0.01) for n in SMALL_SIZES),
        lying(n=1000, epsilon=0.25, alpha=0.4, beta=0.2, delta=0.01),
        lying(n=20_000, epsilon=0.01, alpha=0.1, beta=0.4, delta=0.01),
        FilterCase(n=1_000_000, epsilon=1e-4, delta=0.1),
    ]
    n, epsilon, delta = Range(8, 1_000_000), Range(1e-4, 0.9), Range(DELTA.low, 0.01)
    space = Space(FilterCase, n=n, epsilon=epsilon, delta=delta)
    return keeps_budget(context, cases, space, seconds=0.8)
