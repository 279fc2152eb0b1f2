"""E8: the bound ln n ln ln n/alpha^2 on labels holds only while delta is fixed."""

import math
from itertools import pairwise

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.exact import at_most, ball, exp, ln
from crowdpac.properties.growth import ALPHA, BETA, D, growth, sample_size
from crowdpac.properties.workings import ONE_DIMENSION, each
from crowdpac.spec import budgets, formulas, printed

EPSILON = 0.01
CONFIDENCES = (10, 1000, 100_000)  # ln(1/delta)


def outgrows_the_bound(searched, labelled, n):
    """`labelled` and `n` map delta to the size of the set searched, and to the n of the bound.

    `searched` says the same in words. Each probe leaves about half of the set or more, so
    log2(size) - 2 of them are always made.
    """
    ratios, least_probes, log_n = [], [], []
    for confidence in CONFIDENCES:
        allowed = exp(-confidence)
        probes = ln(labelled(allowed)) / ln(2) - 2
        labels = probes * formulas.k2(1, ball(ALPHA), allowed, ln)
        ratios.append(labels * ALPHA**2 / (ln(n(allowed)) * ln(ln(n(allowed)))))
        least_probes.append(probes)
        log_n.append(ln(n(allowed)))
    assert all(at_most(10 * earlier, later) for earlier, later in pairwise(ratios))
    return counterexample(rf"""
        Take {ONE_DIMENSION} and $\epsilon = {EPSILON}$, and let $\ln(1/\delta)$ be
        {each(*CONFIDENCES)} in turn. {searched} Then $\ln n$ is about {each(*log_n)}. The search
        makes at least $\log_2 b - 2$ probes, which is about {each(*least_probes)}. Each probe takes
        at least $\ln(3/\delta)/(2\alpha^2)$ labels. The paper has the labels within a constant
        factor of $\ln n \cdot \ln\ln n/\alpha^2$. But that factor is about {each(*ratios)} or more,
        and keeps growing.
    """)


def printed_n(eps):
    return lambda allowed: printed.n(ball(eps), allowed, 1, ln)


@of_paper("theorem-4", "counterexample", "the bound on labels", erratum="E8", aspect="cost")
def test_natural_approach_outgrows_it():
    """As delta falls, the labels of Compare-and-Label on n draws outgrow the printed bound."""
    n = printed_n(EPSILON)
    searched = r"The search runs on $b = n$ instances, where $n = n_{\epsilon,\delta}$."
    return outgrows_the_bound(searched, n, n)


@of_paper("proposition-14", "counterexample", "the bound on labels", erratum="E8", aspect="cost")
def test_filter_outgrows_it():
    """As delta falls, the labels for Filter's subsample alone outgrow the printed bound."""
    s = math.sqrt(EPSILON)

    def part_of_U(allowed):  # no more than the printed b, and no more than S holds
        return 4 / s + formulas.quicksort_floor(allowed)

    searched = r"""
        Let $n = n_{\sqrt{\epsilon},\delta}$. The search in $U$ runs on at least
        $b = 4/\sqrt{\epsilon} + (3/\delta)^{1/1000}$ instances.
    """
    return outgrows_the_bound(searched, part_of_U, printed_n(s))


@of_paper("theorem-7", "exact", "the labels as delta falls", erratum="E8", aspect="cost")
def test_repaired_bound_holds_as_delta_falls():
    """As delta falls, the budgets of labels in Theorems 4 and 7 grow no faster than the repaired
    order, ln n ln(ln(n)/delta)/alpha^2.
    """

    def ratio(budget):
        def curve(allowed):
            log_n = math.log(formulas.n(EPSILON, allowed, D))
            labels = budget(sample_size(), ALPHA, BETA, EPSILON, allowed).labels
            return labels * ALPHA**2 / (log_n * math.log(log_n / allowed))

        return curve

    return growth(
        bounded={
            "the ratio of labels to that order in Theorem 4": ratio(budgets.learn_natural),
            "the ratio of labels to that order in Theorem 7": ratio(budgets.learn),
        },
        along=[10.0**-k for k in range(1, 252, 5)],
        over=f"delta from 0.1 to 1e-251, with epsilon = {EPSILON}, d = {D}, alpha = {ALPHA}",
    )
