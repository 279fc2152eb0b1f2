"""Theorems 1 and 2, the informal ones: what becomes of the overheads as epsilon falls."""

import math

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.properties.growth import ALPHA, BETA, DELTA, D, growth, sample_size
from crowdpac.properties.proofs import theorems
from crowdpac.spec import budgets, formulas
from crowdpac.spec.records import WHOLE


def overhead(budget, queries):
    def curve(epsilon):
        cost = budget(sample_size(), ALPHA, BETA, epsilon, DELTA)
        return getattr(cost, queries) / formulas.m(epsilon, DELTA, D)

    return curve


@of_paper("theorem-1", "proof", WHOLE)
def test_proof_of_theorem_1():
    """The natural approach learns with overheads of o(1) and O(log^2 n)."""
    return proved(theorems.theorem_1)


@of_paper("theorem-2", "proof", WHOLE)
def test_proof_of_theorem_2():
    """Algorithm 2 learns with overheads of o(1) and O(1)."""
    return proved(theorems.theorem_2)


@of_paper("theorem-1", "exact", "both overheads, for the budget of Theorem 4", aspect="cost")
def test_overheads_of_the_natural_approach():
    """As epsilon falls, the budget's labelling overhead falls towards 0, and its comparison
    overhead grows no faster than ln^2 n.
    """
    comparing = overhead(budgets.learn_natural, "comparisons")
    return growth(
        bounded={
            "the ratio of the comparison overhead to ln^2 n": lambda epsilon: (
                comparing(epsilon) / math.log(formulas.n(epsilon, DELTA, D)) ** 2
            )
        },
        vanishing={"the labelling overhead": overhead(budgets.learn_natural, "labels")},
    )


@of_paper("theorem-2", "exact", "both overheads, for the budget of Theorem 7", aspect="cost")
def test_overheads_of_the_main_algorithm():
    """As epsilon falls, the budget's labelling overhead falls towards 0, and its comparison
    overhead stops rising.
    """
    return growth(
        bounded={"the comparison overhead": overhead(budgets.learn, "comparisons")},
        vanishing={"the labelling overhead": overhead(budgets.learn, "labels")},
    )
