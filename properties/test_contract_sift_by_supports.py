"""The contract of `sift_by_supports`, Filter's lines 4 to 13: Lemmas 13 and 31."""

from functools import partial
from itertools import product

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance.cases import LYING, SELDOM
from crowdpac.harness.conformance.filter_cases import SiftCase
from crowdpac.harness.conformance.search import keeps_budget, keeps_contract
from crowdpac.harness.conformance.space import Space
from crowdpac.spec.legal import MARGIN, Range

TINY = 1e-12  # an epsilon at which next to nothing may leak
EPSILON = (Range(0.05, 0.995), Range(1e-4, 0.995), Range(TINY, 0.995))
NOISY = Range(MARGIN.low, 0.49)
sift = partial(SiftCase, crowd=LYING)


@of_function("sift_by_supports", "lemma-13", "both lists")
def test_both_lists(context):
    """An id seldom enters a list where it does not belong, whatever h and the supports are."""
    cases = [
        sift(n=100, epsilon=1e-8),
        *(sift(n=n, epsilon=0.01, known=k) for n, k in product((0, 1, 2), (0, 1, 6))),
        *(sift(n=60, epsilon=1e-4, known=k, recurring_ids=True) for k in (0, 1, 1, 2, 6, 100)),
        *(sift(n=60, epsilon=1e-4, positives=p, ascending=True) for p in ("none", "half", "all")),
        sift(n=200, epsilon=TINY, levels=10),
        sift(n=1000, epsilon=0.995, beta=0.4),
        *(
            sift(n=200, epsilon=e, beta=b, judged="leaks")
            for e, b in ((0.995, 0.15), (0.5, 0.3), (1e-4, 0.3))
        ),
        sift(n=300, epsilon=0.995, beta=0.05, mistaken=0.0, known=10_000),
    ]
    space = Space(SiftCase, epsilon=EPSILON, recurring_ids=SELDOM)
    return keeps_contract(context, cases, space, seconds=1.1, trials=3)


@of_function("sift_by_supports", "lemma-31", "the rate at which a mistake is kept")
def test_mistakes_kept(context):
    """A mistake of h survives the liars with probability at least 4 beta/(1 + 2 beta)."""
    mistakes = partial(sift, epsilon=0.995, mistaken=1.0, judged="misses")
    cases = [mistakes(n=300, beta=beta) for beta in (0.5, 0.4, 0.25, 0.15)]
    cases += [mistakes(n=300, beta=0.35, epsilon=1e-4), mistakes(n=300, beta=0.35, known=1)]
    space = Space(SiftCase, epsilon=EPSILON, mistaken=(0.3, 1.0), judged="misses")
    typical = mistakes(n=40, beta=0.465)
    return keeps_contract(context, cases, space, seconds=4.2, trials=2, typical=typical)


@of_function("sift_by_supports", "lemma-13", "both lists, at any epsilon")
def test_rare_leaks(context):
    """sift_by_supports takes enough votes at every epsilon down to 1e-12.

    Each id of a large set is a trial of its own. Rarer leaks are sought by tilting a single id.
    """
    leaks = partial(sift, beta=0.4, mistaken=0.0, known=1000, judged="leaks")
    cases = [leaks(n=10_000, epsilon=1e-7, known=20_000), leaks(n=1000, epsilon=1e-4, mistaken=1.0)]
    # Rounds that grow too slowly as the margin shrinks show best at the least one.
    cases.append(leaks(n=10_000, epsilon=1e-9, beta=MARGIN.low, known=100_000))
    for epsilon in (1e-6, TINY):
        unlucky = partial(leaks, n=1, epsilon=epsilon, tilt="a comparison")
        # With one support, all the bad luck falls on the one query that decides.
        cases += [unlucky(), unlucky(positives="all", mistaken=1.0)]
    fields = {"n": Range(1, 4), "epsilon": Range(TINY, 1e-3), "beta": NOISY}
    space = Space(SiftCase, judged="leaks", tilt="a comparison", **fields)
    return keeps_contract(context, cases, space, seconds=1.4, trials=20)


@of_function("sift_by_supports", "proposition-14", "comparisons", aspect="cost")
def test_cost(context):
    """sift_by_supports stays within its budget, which rules out N votes on every id."""
    cases = [
        *(sift(n=n, epsilon=0.25, beta=0.45, judged="leaks") for n in range(1, 31)),
        sift(n=20_000, epsilon=1e-4, beta=0.3, mistaken=0.001, known=50_000, judged="leaks"),
    ]
    space = Space(
        SiftCase, epsilon=EPSILON, mistaken=(0.0, 0.02), known=(10, 10_000), judged="leaks"
    )
    return keeps_budget(context, cases, space, seconds=0.4)
