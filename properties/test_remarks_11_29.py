"""Remarks 11 and 29: the overheads when the yardstick is d + 1/epsilon."""

import math
from itertools import pairwise

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.maths import exact
from crowdpac.maths.conclusions import counterexample
from crowdpac.properties.growth import ALPHA, BETA, DELTA, D, growth, sample_size
from crowdpac.properties.proofs.yardstick import remark_11, remark_29
from crowdpac.properties.workings import ONE_DIMENSION, each
from crowdpac.spec import budgets, plan, printed
from crowdpac.spec.records import WHOLE

EXPONENTS = (2, 8, 32)  # of epsilon


def yardstick(eps, dimension):
    return dimension + 1 / eps


def keeps_growing(compared, which):
    """`compared` maps epsilon to a number of instances that each take at least one comparison.

    `which` names those instances.
    """
    epsilons = [10.0**-k for k in EXPONENTS]
    overheads = [compared(eps) / yardstick(eps, 1) for eps in epsilons]
    for (eps, earlier), (smaller, later) in pairwise(zip(epsilons, overheads, strict=True)):
        assert exact.at_most(exact.ln(eps / smaller), later - earlier)  # no slower than ln(1/eps)
    return counterexample(rf"""
        Take {ONE_DIMENSION} and $\delta = {DELTA}$, and let $\epsilon$ be {each(*epsilons)} in
        turn. Filter spends at least one comparison for each of {which}. These number
        {each(*map(compared, epsilons))}. The paper claims that the comparisons stay within a
        constant times $d + 1/\epsilon$. But the ratios are {each(*overheads)}, and grow like
        $\ln(1/\epsilon)$.
    """)


@of_paper("remark-11", "proof", WHOLE, erratum="E7")
def test_proof_of_remark_11():
    """Against d + 1/epsilon the labelling overhead vanishes, but the other is unbounded."""
    return proved(remark_11)


@of_paper("remark-29", "proof", WHOLE, erratum="E7")
def test_proof_of_remark_29():
    """Against d + 1/epsilon the comparison overhead is ln(1/epsilon), from above and below."""
    return proved(remark_29)


@of_paper("remark-29", "counterexample", "the comparison overhead", erratum="E7", aspect="cost")
def test_printed_sample_outgrows_the_yardstick():
    """One comparison for each of n instances is already more than O(d + 1/epsilon)."""
    return keeps_growing(
        lambda eps: printed.n(exact.ball(eps), exact.ball(DELTA), 1, exact.ln),
        r"$n_{\epsilon,\delta}$ instances, if the hidden constant is 1",
    )


@of_paper("remark-11", "counterexample", "the comparison overhead", erratum="E7", aspect="cost")
def test_repaired_algorithm_outgrows_it_too():
    """The other repairs do not rescue the remark: Phase 2 still compares too many instances."""
    return keeps_growing(
        lambda eps: plan.sizes(sample_size(1), BETA, eps, DELTA).S_2,
        rf"the draws of the repaired Phase 2, here at $\beta = {BETA}$",
    )


@of_paper("remark-11", "exact", "both overheads", erratum="E7", aspect="cost")
def test_repaired_overheads():
    """Divided by d + 1/epsilon, the budget of labels falls towards 0, and that of comparisons grows
    no faster than ln(1/epsilon).
    """

    def budget(eps):
        return budgets.learn(sample_size(), ALPHA, BETA, eps, DELTA)

    return growth(
        bounded={
            "the ratio of the comparison overhead to ln(1/epsilon)": lambda eps: (
                budget(eps).comparisons / yardstick(eps, D) / math.log(1 / eps)
            )
        },
        vanishing={"the labelling overhead": lambda eps: budget(eps).labels / yardstick(eps, D)},
    )
