"""The contract of `find_supports`, Filter's lines 1 to 3: Lemmas 21 and 22."""

from functools import partial
from itertools import product

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance.cases import CERTAIN, LYING, SELDOM
from crowdpac.harness.conformance.search import keeps_budget, keeps_contract
from crowdpac.harness.conformance.set_cases import ORDERS
from crowdpac.harness.conformance.space import Space
from crowdpac.harness.conformance.support_cases import ALTERNATING, SUBSAMPLE, SupportsCase
from crowdpac.spec.legal import DELTA, MARGIN, Range

TINY = 1e-12  # an epsilon at which U is all of xs, so that its size plays no part
EPSILON = (Range(0.05, 0.995), Range(1e-4, 0.995), Range(TINY, 0.995))
NOISY = Range(MARGIN.low, 0.49)
supports = partial(SupportsCase, crowd=LYING)


@of_function("find_supports", "lemma-21", "the signs of the supports")
def test_right_signs(context):
    """The supports have the right signs, on the smallest sets and on those of one class too."""
    cases = [
        *(
            supports(n=n, negatives=k, epsilon=0.81, recurring_ids=True)
            for n in range(6)
            for k in range(n + 1)
        ),
        *(supports(n=n, epsilon=TINY) for n in range(6, 34)),
        *Space(SupportsCase).corners(n=5, epsilon=TINY, crowd=LYING),
        *(supports(n=40, negatives=k, epsilon=0.81, tied=True) for k in (0, 1, 20, -2, -1)),
        supports(n=300, epsilon=TINY, alpha=0.2, beta=0.2, delta=1e-4),
    ]
    space = Space(SupportsCase, n=Range(0, 300), epsilon=TINY, tied=SELDOM, recurring_ids=SELDOM)
    return keeps_contract(context, cases, space, seconds=0.7, trials=4)


@of_function("find_supports", "lemma-21", "the signs of the supports, at any delta")
def test_rare_failures(context):
    """find_supports asks enough workers at every delta down to 1e-50."""
    tilts = ("a label", "a comparison across the threshold")
    small = partial(supports, epsilon=TINY, alpha=0.2, beta=0.2)
    cases = [
        small(n=n, negatives=n // 2, delta=delta, tilt=tilt)
        for (n, delta), tilt in product(
            ((2, 0.05), (2, 1e-4), (3, 1e-12), (2, DELTA.low), (30, 1e-4)), tilts
        )
    ]
    fields = {"n": Range(2, 40), "epsilon": TINY, "alpha": NOISY, "beta": NOISY}
    space = Space(SupportsCase, tilt=(*tilts, "a comparison"), **fields)
    typical = small(n=2, negatives=1, delta=1e-30, tilt="a label")
    return keeps_contract(context, cases, space, seconds=1.4, trials=10, typical=typical)


@of_function("find_supports", "lemma-22", "the share between the supports")
def test_narrow_interval(context):
    """Few ids lie between the supports, in any order of xs and wherever the threshold lies."""
    cases = [
        *(supports(n=1000, epsilon=0.25, delta=1e-3, order=o) for o in (*ORDERS, ALTERNATING)),
        supports(n=1032, epsilon=0.25, delta=1e-3, order=ALTERNATING),
        *(supports(n=400, epsilon=0.64, delta=1e-3, negatives=k) for k in (0, 1, 80, -81, -2, -1)),
        supports(n=400, epsilon=0.64, delta=1e-3, tied=True),
        supports(n=1000, epsilon=0.16, delta=DELTA.high, alpha=0.2, beta=0.2),
        supports(n=20_000, epsilon=1e-3, delta=0.01),
    ]
    orders = ("shuffled", ALTERNATING, *ORDERS)
    delta = (Range(1e-4, DELTA.high), CERTAIN)
    space = Space(SupportsCase, epsilon=EPSILON, delta=delta, order=orders, tied=SELDOM)
    return keeps_contract(context, cases, space, seconds=0.8, trials=2)


@of_function("find_supports", "lemma-22", "the share between the supports, at any delta")
def test_rare_gaps(context):
    """find_supports looks at enough ids that a wide interval is as rare as delta/8."""
    unlucky = partial(supports, tilt=SUBSAMPLE)
    cases = [
        unlucky(n=4000, epsilon=0.04, delta=1e-3),
        unlucky(n=2000, epsilon=0.16, delta=0.1),
        unlucky(n=8000, epsilon=0.25, delta=1e-12),
        unlucky(n=20_000, epsilon=0.995, delta=DELTA.low),
        unlucky(n=20_000, epsilon=1e-3, delta=0.3),
    ]
    fields = {"n": Range(100, 30_000), "epsilon": EPSILON[:2], "negatives": None}
    space = Space(SupportsCase, alpha=0.5, beta=0.5, tilt=SUBSAMPLE, **fields)
    typical = unlucky(n=400, epsilon=0.995, delta=DELTA.high)
    return keeps_contract(context, cases, space, seconds=1.4, trials=4, typical=typical)


@of_function("find_supports", "lemma-21", "labels and comparisons", aspect="cost")
def test_cost(context):
    """find_supports stays within its budgets, which rule out asking about all of a large set."""
    cases = [
        *(supports(n=n, epsilon=0.25, alpha=0.2, beta=0.3, delta=0.01) for n in range(8, 72, 2)),
        supports(n=500, epsilon=0.01, delta=0.01, order="ascending"),
        supports(n=200_000, epsilon=0.25, delta=0.01),
    ]
    delta = Range(DELTA.low, 0.01)
    space = Space(SupportsCase, n=Range(8, 100_000), epsilon=EPSILON, delta=delta)
    return keeps_budget(context, cases, space, seconds=0.4)
