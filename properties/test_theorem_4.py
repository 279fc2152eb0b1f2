"""Theorem 4 and Remark 5: the natural approach learns, with few labels."""

import math
from fractions import Fraction
from itertools import product

import numpy as np

from crowdpac.crowds.simulation.learners import fit_threshold
from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.conclusions import counterexample, exact
from crowdpac.maths.exact import at_most, ball, ceiling, ln
from crowdpac.properties.growth import (
    ALPHA,
    BETA,
    COMPARISONS,
    DELTA,
    FIXED,
    LABELS,
    D,
    growth,
    label_shape,
    sample_size,
    sorting_shape,
)
from crowdpac.properties.proofs import lessons, theorems
from crowdpac.properties.workings import ONE_DIMENSION, needed_m, printed_n, tex
from crowdpac.spec import budgets, formulas, printed
from crowdpac.spec.records import WHOLE


def budget(eps, dimension=D):
    return budgets.learn_natural(sample_size(dimension), ALPHA, BETA, eps, DELTA)


@of_paper("theorem-4", "proof", WHOLE, erratum="E2")
def test_proof():
    """With probability at least 1 - delta, the repaired natural approach has an error of at most
    epsilon, at the cost and overheads of the repaired statement.
    """
    return proved(lessons.theorem_4)


@of_paper("remark-5", "proof", WHOLE)
def test_proof_of_remark_5():
    """The labels are O(log(d/epsilon) log log(d/epsilon)), so their overhead vanishes."""
    return proved(theorems.remark_5)


@of_paper("theorem-4", "counterexample", "the error", erratum="E2")
def test_printed_sample_misses_an_atom():
    """With the printed n, a legal learner and a perfect crowd fail more often than delta allows.

    The lowest positives form an atom just heavier than epsilon. A sample without it makes the
    threshold learner, which meets Assumption 1, call it negative.
    """
    eps, allowed, atom = Fraction(1, 10), Fraction(1, 10**4), Fraction(101, 1000)
    n, m = (ceiling(size(ball(eps), ball(allowed), 1, ln)) for size in (printed.n, formulas.m))
    rule = fit_threshold(np.array([[0.0], [2.0]]), np.array([-1, 1]))
    assert not rule(np.array([1.0]))  # where the atom lies
    missed = (1 - atom) ** n
    assert atom > eps
    assert missed > allowed
    return counterexample(rf"""
        Take {ONE_DIMENSION}, $\epsilon = {tex(eps)}$, $\delta = {tex(allowed)}$ and a perfect
        crowd. The paper draws $n = {printed_n(eps, allowed)} = {n}$ instances, where Assumption 1
        asks for ${needed_m(eps, allowed)} = {m}$. Let the lowest positives be one point of
        probability ${tex(atom)}$, and let the learner put the threshold at the lowest positive that
        it sees. If no draw hits that point, the error is at least ${tex(atom)}$, which is more than
        $\epsilon$. That has the probability $(1 - {tex(atom)})^{{{n}}} \approx {tex(missed)}$,
        where the paper allows $\delta$.
    """)


@of_paper("theorem-4", "exact", "the sample size", erratum="E2")
def test_repaired_sample_serves_both_steps():
    """The repaired n' is as large as Assumption 1 and Proposition 3 ask, and misses a point of
    probability epsilon at most delta/2 of the time.
    """
    epsilons = [Fraction(k, 100) for k in (1, 10, 50, 99)]
    deltas = [Fraction(99, 100), *(Fraction(1, 10**k) for k in (1, 4, 30, 5000))]
    ratios = []
    for eps, allowed in product(map(ball, epsilons), map(ball, deltas)):
        half = formulas.natural_delta(allowed)
        n, m = (size(eps, half, 1, ln) for size in (formulas.n, formulas.m))
        case = f"at epsilon = {eps.str(2)}, delta = {allowed.str(2)}"
        assert at_most(m, n), f"n < m {case}"
        assert at_most(formulas.quicksort_floor(half), n), f"n is too small to sort {case}"
        assert at_most(n * ln(1 - eps), ln(half)), f"An atom is missed too often {case}"
        ratios.append(float(n / m))
    over = "d = 1, epsilon from 0.01 to 0.99, delta from 1e-5000 to 0.99"
    return exact(over, len(ratios), f"n' = {min(ratios):.3g} m")


@of_paper("theorem-4", "exact", "the bounds on queries, for fixed delta", aspect="cost")
def test_budget_has_the_claimed_order():
    """As epsilon falls, the budgets grow no faster than their orders, which are ln n ln ln
    n/alpha^2 labels and n ln^2 n/beta^2 comparisons.
    """

    def n(eps):
        return formulas.n(eps, DELTA, D)

    return growth(
        bounded={
            LABELS: lambda eps: budget(eps).labels / label_shape(n(eps)),
            COMPARISONS: lambda eps: budget(eps).comparisons / sorting_shape(n(eps)),
        }
    )


@of_paper("remark-5", "exact", "the natural approach, as d grows", aspect="cost")
def test_labels_grow_with_the_logarithm():
    """As d grows, the budget of labels grows no faster than its order, ln(d/epsilon) ln
    ln(d/epsilon)/alpha^2, and its overhead falls towards 0.
    """
    eps = 1 / math.e
    return growth(
        bounded={LABELS: lambda dim: budget(eps, dim).labels / label_shape(dim / eps)},
        vanishing={
            "the labelling overhead": lambda dim: (
                budget(eps, dim).labels / formulas.m(eps, DELTA, dim)
            )
        },
        along=[10**k for k in range(1, 101)],
        over=f"d from 10 to 1e100, with epsilon = 1/e, {FIXED}",
    )
