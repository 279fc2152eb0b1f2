"""Corollary 24: Filter returns Theta(s |S|) instances, with probability 1 - delta/4."""

import math
from fractions import Fraction
from itertools import product

from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.exact import (
    at_most,
    ball,
    binomial_at_least,
    binomial_at_most,
    ceiling,
    ln,
    sqrt,
)
from crowdpac.maths.ranges import all_within
from crowdpac.properties.filter_trials import rarely
from crowdpac.properties.proofs import filtering
from crowdpac.spec import filter_size, formulas, printed, printed_algorithms
from crowdpac.spec.records import WHOLE


@of_paper("corollary-24", "proof", WHOLE, erratum="E14")
def test_proof():
    """But for delta/4, U is wrong or |S_I| lies between c s |S|/12 and 3 s |S|/2."""
    return proved(filtering.corollary_24)


@of_paper("corollary-24", "counterexample", "the size of S that the proof needs", erratum="E2")
def test_printed_n_can_hold_no_mistake():
    """The proof needs ln(1/delta)/epsilon instances, and the printed n has no such term."""
    epsilon, delta = Fraction(1, 10), Fraction(1, 10**4)
    size = math.ceil(printed.n(float(epsilon), float(delta), 1))
    empty = (1 - formulas.h1_error_range(sqrt(epsilon))[0]) ** size
    assert not at_most(empty, delta / 4)
    return counterexample(
        f"|S| = n = {size} (K = 2, d = 1), epsilon = 0.1, delta = 1e-4, err(h) = s/6",
        f"too small an S_I with probability at most {float(delta / 4)}",
        f"a perfect crowd leaves it empty with probability {float(empty):.3f}",
    )


@of_paper("corollary-24", "counterexample", "the lower bound in the proof", erratum="E14")
def test_every_mistake_can_lie_inside():
    """The proof counts on mistakes outside the interval, and there may be none.

    Let h err just above the threshold. If U avoids that region, the interval holds all of it.
    """
    s = delta = Fraction(1, 10)
    b = ceiling(printed_algorithms.b(ball(s), ball(delta), ln))
    none_outside = (1 - formulas.h1_error_range(s)[0]) ** b
    assert none_outside > delta / 4
    return counterexample(
        f"epsilon = 0.01, delta = 0.1, b = {b}, h wrong on the s/6 just above the threshold",
        f"Theta(s |S|) mistakes outside the interval, but for a chance of {float(delta / 4)}",
        f"there is none with probability at least {float(none_outside):.3f}",
    )


@of_paper("corollary-24", "exact", "both tails, at the least size of S")
def test_exact_tails(context):
    """At the extreme rates of return, |S_I| leaves its range with probability at most delta/8."""
    roots = [Fraction(k, 10) for k in context.by_profile((9, 5), (9, 5, 2, 1))]
    betas = [Fraction(1, k) for k in context.by_profile((2, 6), (2, 6, 18))]
    cases = {}
    for s, beta, delta in product(roots, betas, (Fraction(9, 10), Fraction(1, 100))):
        size = ceiling(filter_size.enough(ball(s), ball(beta), ball(delta), ln))
        low, high = filter_size.return_rates(s, beta)
        fewest, most = filter_size.size_range(size, s, beta)
        outside = binomial_at_most(math.ceil(fewest) - 1, size, low)
        outside += binomial_at_least(math.floor(most) + 1, size, high)
        cases[f"s = {s}, beta = {beta}, delta = {delta}"] = outside, delta / 8
    return all_within(f"s down to {roots[-1]}, beta down to {betas[-1]}, delta to 1/100", cases)


@of_reference("corollary-24", "statistical", "the size of what the running Filter returns")
def test_reference_returns_the_right_amount(context):
    """U is right and yet |S_I| is out of its range, with probability at most delta/4."""

    def out_of_range(trial):
        return trial.U_is_right and not trial.size_is_right

    return rarely(context, 0.2, {"|S_I| is out of range": (out_of_range, 0.2 / 4)})
