"""Our budgets grow no faster than the orders that the paper claims for the algorithms.

These are floats on a finite range, so they test spec/budgets.py and prove nothing. A ratio counts
as bounded if it has stopped rising by the end of the range, while the same ratio times one more
logarithm has not.
"""

from functools import partial
from itertools import pairwise
from math import ceil, e, log, sqrt

import pytest

from crowdpac.crowds.simulation.tasks import sample_size
from crowdpac.spec import budgets, formulas, plan

ALPHA, BETA, DELTA, D = 0.2, 0.3, 0.05, 5
EPSILONS = [10.0**-k for k in range(2, 29)]
DELTAS = [10.0**-k for k in range(1, 252, 5)]
DIMENSIONS = [10**k for k in range(1, 101)]
SIZES = [2**k for k in range(4, 101, 4)]
ROUNDING = 1.1  # one more probe of a binary search can raise a ratio by nearly this factor


def of_learner(budget, eps, delta=DELTA, d=D):
    return budget(partial(sample_size, d=d), ALPHA, BETA, eps, delta)


natural, learn = partial(of_learner, budgets.learn_natural), partial(of_learner, budgets.learn)
phases = partial(of_learner, budgets.phases)
labelling = partial(budgets.compare_and_label, alpha=ALPHA, beta=BETA, delta=DELTA)
m, n = partial(formulas.m, delta=DELTA, d=D), partial(formulas.n, delta=DELTA, d=D)


def filtering(eps):
    return budgets.filter_mistakes(ceil(n(eps)), ALPHA, BETA, eps, DELTA)


def sizes(eps):
    return plan.sizes(partial(sample_size, d=D), BETA, eps, DELTA)


def searching(size, delta=1):
    """The order of the labels. E8 adds its delta."""
    return log(size) * log(log(size) / delta) / ALPHA**2


def sorting(size):
    return size * log(size) ** 2 / BETA**2


def edge(d):
    """The largest epsilon of Remark 9."""
    return log(d) ** -4


# The range, the budget, and the orders of its labels and of its comparisons.
BOUNDED = {
    "Proposition 3": (SIZES, labelling, searching, sorting),
    "Theorem 4": (EPSILONS, natural, lambda x: searching(n(x)), lambda x: sorting(n(x))),
    "Theorem 1": (EPSILONS, natural, None, lambda x: m(x) * log(n(x)) ** 2),
    "Remark 5": (DIMENSIONS, lambda d: natural(1 / e, d=d), lambda d: searching(d * e), None),
    "Theorem 7": (
        EPSILONS,
        learn,
        lambda x: searching(D / x),
        lambda x: m(x) * (sqrt(x) * log(D / x) ** 2 + 1),
    ),
    "Theorem 2": (EPSILONS, learn, None, m),
    "Remark 9": (DIMENSIONS, lambda d: learn(edge(d), d=d), None, lambda d: m(edge(d), d=d)),
    "Remark 11": (EPSILONS, learn, None, lambda x: (D + 1 / x) * log(1 / x)),
    "Proposition 12": (
        EPSILONS,
        lambda x: phases(x)[0],
        lambda x: searching(n(sqrt(x))),
        lambda x: sorting(n(sqrt(x))),
    ),
    "Proposition 14": (
        EPSILONS,
        filtering,
        lambda x: searching(n(sqrt(x))),
        lambda x: sorting(n(sqrt(x))) + n(x),
    ),
    "Proposition 15": (
        EPSILONS,
        lambda x: phases(x)[1],
        lambda x: searching(n(sqrt(x))),
        lambda x: sorting(n(sqrt(x))) + n(x),
    ),
    "Proposition 16": (
        EPSILONS,
        lambda x: phases(x)[2],
        lambda x: searching(n(sqrt(x))),
        lambda x: sorting(n(sqrt(x))),
    ),
    "E8 in Theorem 4": (
        DELTAS,
        partial(natural, 0.01),
        lambda delta: searching(n(0.01, delta=delta), delta),
        None,
    ),
    "E8 in Theorem 7": (
        DELTAS,
        partial(learn, 0.01),
        lambda delta: searching(n(0.01, delta=delta), delta),
        None,
    ),
}
# The range, and a labelling overhead.
VANISHING = {
    "Theorem 1": (EPSILONS, lambda x: natural(x).labels / m(x)),
    "Remark 5": (DIMENSIONS, lambda d: natural(1 / e, d=d).labels / m(1 / e, d=d)),
    "Theorem 2": (EPSILONS, lambda x: learn(x).labels / m(x)),
    "Remark 9": (DIMENSIONS, lambda d: learn(edge(d), d=d).labels / m(edge(d), d=d)),
    "Remark 11": (EPSILONS, lambda x: learn(x).labels / (D + 1 / x)),
}


def still_rising(values):
    """Compares the last two quarters as wholes, since rounding makes single values jump."""
    quarter = len(values) // 4
    return max(values[-quarter:]) > ROUNDING * max(values[-2 * quarter : -quarter])


def require_bounded(along, ratio):
    assert not still_rising([ratio(x) for x in along])
    assert still_rising([ratio(x) * abs(log(x)) for x in along]), "The range is too short."


@pytest.mark.parametrize("claim", BOUNDED)
def test_a_budget_has_its_order(claim):
    along, budget, labels, comparisons = BOUNDED[claim]
    if labels:
        require_bounded(along, lambda x: budget(x).labels / labels(x))
    if comparisons:
        require_bounded(along, lambda x: budget(x).comparisons / comparisons(x))


def test_the_lists_of_lemma_26_have_their_order():
    require_bounded(EPSILONS, lambda x: sizes(x).S_2 * sqrt(x) / 2 / n(sqrt(x)))
    require_bounded(EPSILONS, lambda x: sizes(x).S_C / n(sqrt(x)))


@pytest.mark.parametrize("claim", VANISHING)
def test_a_labelling_overhead_falls_steadily_towards_zero(claim):
    along, overhead = VANISHING[claim]
    values = [overhead(x) for x in along]
    assert all(earlier > later > 0 for earlier, later in pairwise(values))
    assert values[-1] < 1e-6 * values[0]
