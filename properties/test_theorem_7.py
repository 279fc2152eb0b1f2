"""Theorem 7 and Remark 9: the three phases add up to a learner with constant overhead."""

import math
from fractions import Fraction

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.maths import exact
from crowdpac.maths.conclusions import counterexample
from crowdpac.properties.growth import (
    ALPHA,
    BETA,
    DELTA,
    FIXED,
    D,
    growth,
    label_shape,
    sample_size,
)
from crowdpac.properties.proofs import frugal, theorems
from crowdpac.spec import budgets, formulas
from crowdpac.spec.records import WHOLE


def budget(eps, dimension=D):
    return budgets.learn(sample_size(dimension), ALPHA, BETA, eps, DELTA)


def comparison_overhead(eps, dimension=D):
    return budget(eps, dimension).comparisons / formulas.m(eps, DELTA, dimension)


@of_paper("theorem-7", "proof", WHOLE, erratum="E8")
def test_proof():
    """Algorithm 2 learns, at the printed cost and overheads, but for delta."""
    return proved(theorems.theorem_7)


@of_paper("remark-9", "proof", WHOLE)
def test_proof_of_remark_9():
    """If epsilon <= 1/ln^4 d, the comparison overhead has a bound that is free of both."""
    return proved(theorems.remark_9)


@of_paper("theorem-7", "proof", "the races, fits and stops of our frugal learner")
def test_proof_for_the_frugal_learner():
    """In a model of the frugal learner, no race is lost and the fit is good, but for delta."""
    return proved(frugal.frugal_guarantee)


@of_paper("theorem-7", "counterexample", "the lower bound on m", erratum="E13", aspect="cost")
def test_lower_bound_on_m_fails_for_large_epsilon():
    """Above epsilon = 1/e, m is less than the K (d + ln(1/delta))/epsilon of the proof."""
    eps, allowed, dimension = exact.ball(Fraction(9, 10)), exact.ball(Fraction(1, 10)), 100
    m = formulas.m(eps, allowed, dimension, exact.ln)
    claimed = formulas.K * (dimension + exact.ln(1 / allowed)) / eps
    assert not exact.at_most(claimed, m)
    return counterexample(
        f"K = {formulas.K}, d = {dimension}, epsilon = {float(eps):g}, delta = {float(allowed):g}",
        f"m >= {float(claimed):.1f}",
        f"m = {float(m):.1f}",
    )


@of_paper("theorem-7", "exact", "the bounds on queries, for fixed delta", aspect="cost")
def test_budget_has_the_claimed_order():
    """Labels stay within the bound for n = d/epsilon, and the comparison overhead in its own."""

    def claimed_overhead(eps):
        return math.sqrt(eps) * math.log(D / eps) ** 2 + 1

    return growth(
        bounded={
            "labels/bound": lambda eps: budget(eps).labels / label_shape(D / eps),
            "overhead/bound": lambda eps: comparison_overhead(eps) / claimed_overhead(eps),
        }
    )


@of_paper("remark-9", "exact", "both overheads, at the largest epsilon allowed", aspect="cost")
def test_overheads_as_d_grows():
    """At epsilon = 1/ln^4 d, the comparison overhead stays bounded and that of labels vanishes."""

    def edge(dimension):
        return math.log(dimension) ** -4

    return growth(
        bounded={"comparison overhead": lambda dim: comparison_overhead(edge(dim), dim)},
        vanishing={
            "labelling overhead": lambda dim: (
                budget(edge(dim), dim).labels / formulas.m(edge(dim), DELTA, dim)
            )
        },
        along=[10**k for k in range(1, 101)],
        over=f"d from 10 to 1e100, with {FIXED}",
    )
