"""Theorem 7 and Remark 9: the three phases add up to a learner with constant overhead."""

import math
from fractions import Fraction

import z3

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.maths import exact
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.logarithm import ln
from crowdpac.maths.prover import Step, prove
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
from crowdpac.properties.symbols import LEGAL_DELTA, LEGAL_EPSILON, LEGAL_S, d, delta, epsilon, s
from crowdpac.spec import budgets, formulas


def budget(eps, dimension=D):
    return budgets.learn(sample_size(dimension), ALPHA, BETA, eps, DELTA)


def comparison_overhead(eps, dimension=D):
    return budget(eps, dimension).comparisons / formulas.m(eps, DELTA, dimension)


@of_paper("theorem-7", "proof", "the error and its probability, given the three phases")
def test_phases_add_up():
    """Three weak classifiers give an error of at most epsilon, and all eight steps share delta."""
    p = formulas.weak_error(s)
    steps = 4 * formulas.outer_phase_delta(delta) + 4 * formulas.middle_phase_delta(delta)
    return prove(
        Step("Theorem 6 applies", [LEGAL_S], z3.And(p > 0, 2 * p < 1)),
        Step("h1 is weak enough", [LEGAL_S], formulas.h1_error_range(s)[1] <= p),
        Step("the error is <= 3 epsilon/4", [LEGAL_S], 4 * formulas.boosted_error(p) <= 3 * s * s),
        Step("the failure probabilities sum to at most delta", [LEGAL_DELTA], steps <= delta),
    )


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


@of_paper("theorem-7", "proof", "the denominator of the overheads", erratum="E13", aspect="cost")
def test_denominator_of_the_overheads():
    """Up to epsilon = 1/e, m is as large as the proof says; and a weak learner needs far less."""
    accuracy, confidence = ln(1 / epsilon), ln(1 / delta)
    m = formulas.m(epsilon, delta, d, ln)
    legal = [LEGAL_EPSILON, LEGAL_DELTA, d >= 1]
    return prove(
        Step(
            "m >= K (d + ln(1/delta))/epsilon",
            legal,
            m >= formulas.K * (d + confidence) / epsilon,
            {"epsilon <= 1/e gives ln(1/epsilon) >= 1": accuracy >= 1},
        ),
        Step(
            "m at sqrt(epsilon) is at most sqrt(epsilon) m",
            [*legal, LEGAL_S, s * s == epsilon],
            formulas.m(s, delta, d, ln) <= s * m,
            {"ln(1/epsilon) = 2 ln(1/s) > 0": z3.And(accuracy == 2 * ln(1 / s), accuracy > 0)},
        ),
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


@of_paper("remark-9", "proof", "the bound on sqrt(epsilon) ln^2(d/epsilon)", aspect="cost")
def test_first_term_is_constant():
    """If epsilon <= 1/ln^4 d, then sqrt(epsilon) ln^2(d/epsilon) <= (1 + 4/e)^2, which is < 6.2."""
    t, e = z3.Reals("t e")  # t is the fourth root of epsilon
    log = ln(d) + 4 * ln(1 / t)  # ln(d/epsilon)
    constant = (1 + 4 / e) * (1 + 4 / e)
    facts = {
        "e > 2.718": 1000 * e > 2718,
        "ln d > 0 and ln(1/t) > 0": z3.And(ln(d) > 0, ln(1 / t) > 0),
        "t ln(1/t) <= 1/e": e * t * ln(1 / t) <= 1,
    }
    return prove(
        Step(
            "the term is at most (1 + 4/e)^2 < 6.2",
            [t > 0, t < 1, d > 1, t * ln(d) <= 1],
            z3.And(t * t * log * log <= constant, 10 * constant < 62),
            facts,
        )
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
