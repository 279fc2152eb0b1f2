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
    LABELS,
    D,
    growth,
    label_shape,
    sample_size,
)
from crowdpac.properties.proofs import frugal, theorems
from crowdpac.properties.workings import tex
from crowdpac.spec import budgets, formulas
from crowdpac.spec.records import WHOLE


def budget(eps, dimension=D):
    return budgets.learn(sample_size(dimension), ALPHA, BETA, eps, DELTA)


def comparison_overhead(eps, dimension=D):
    return budget(eps, dimension).comparisons / formulas.m(eps, DELTA, dimension)


@of_paper("theorem-7", "proof", WHOLE, erratum="E8")
def test_proof():
    """With probability at least 1 - delta, the repaired Algorithm 2 has an error of at most
    epsilon, at the cost and overheads of the repaired statement.
    """
    return proved(theorems.theorem_7)


@of_paper("remark-9", "proof", WHOLE)
def test_proof_of_remark_9():
    """If epsilon <= 1/ln^4 d, the comparison overhead has a bound that depends on neither epsilon
    nor d.
    """
    return proved(theorems.remark_9)


@of_paper("theorem-7", "proof", "the races, fits and stops of our frugal learner")
def test_proof_for_the_frugal_learner():
    """With probability at least 1 - delta, a model of our frugal learner settles every vote
    rightly, and has an error of at most epsilon.
    """
    return proved(frugal.frugal_guarantee)


@of_paper("theorem-7", "counterexample", "the lower bound on m", erratum="E13", aspect="cost")
def test_lower_bound_on_m_fails_for_large_epsilon():
    """Above epsilon = 1/e, m is less than the K (d + ln(1/delta))/epsilon of the proof."""
    eps, allowed, dimension = exact.ball(Fraction(9, 10)), exact.ball(Fraction(1, 10)), 100
    m = formulas.m(eps, allowed, dimension, exact.ln)
    claimed = formulas.K * (dimension + exact.ln(1 / allowed)) / eps
    assert not exact.at_most(claimed, m)
    return counterexample(rf"""
        Take $K = {formulas.K}$, $d = {dimension}$, $\epsilon = {tex(eps)}$ and
        $\delta = {tex(allowed)}$. The proof bounds $m_{{\epsilon,\delta}}$ from below by putting
        $d$ for $d \ln(1/\epsilon)$, which gives ${formulas.K} ({dimension} +
        \ln({tex(1 / allowed)}))/{tex(eps)} \approx {tex(claimed)}$. But $m_{{\epsilon,\delta}} =
        {formulas.K} ({dimension} \ln(1/{tex(eps)}) + \ln({tex(1 / allowed)}))/{tex(eps)} \approx
        {tex(m)}$. No hidden constant makes up for this, as $\ln(1/\epsilon)$ tends to 0 when
        $\epsilon$ tends to 1.
    """)


@of_paper("theorem-7", "exact", "the bounds on queries, for fixed delta", aspect="cost")
def test_budget_has_the_claimed_order():
    """As epsilon falls, the budgets grow no faster than their orders: ln(d/epsilon) ln
    ln(d/epsilon)/alpha^2 for the labels, and sqrt(epsilon) ln^2(d/epsilon) + 1 for the comparison
    overhead.
    """

    def claimed_overhead(eps):
        return math.sqrt(eps) * math.log(D / eps) ** 2 + 1

    return growth(
        bounded={
            LABELS: lambda eps: budget(eps).labels / label_shape(D / eps),
            "the ratio of the comparison overhead to its order": lambda eps: (
                comparison_overhead(eps) / claimed_overhead(eps)
            ),
        }
    )


@of_paper("remark-9", "exact", "both overheads, at the largest epsilon allowed", aspect="cost")
def test_overheads_as_d_grows():
    """As d grows, with epsilon = 1/ln^4 d, the budget's comparison overhead stops rising, and its
    labelling overhead falls towards 0.
    """

    def edge(dimension):
        return math.log(dimension) ** -4

    return growth(
        bounded={"the comparison overhead": lambda dim: comparison_overhead(edge(dim), dim)},
        vanishing={
            "the labelling overhead": lambda dim: (
                budget(edge(dim), dim).labels / formulas.m(edge(dim), DELTA, dim)
            )
        },
        along=[10**k for k in range(1, 101)],
        over=f"d from 10 to 1e100, with {FIXED}",
    )
