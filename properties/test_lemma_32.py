"""Lemma 32: the multiplicative Chernoff bounds."""

from fractions import Fraction
from itertools import product

import z3

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.maths import logarithm
from crowdpac.maths.exact import binomial_at_least, binomial_at_most, exp
from crowdpac.maths.prover import Step, prove
from crowdpac.maths.ranges import all_within


def upper_exponent(alpha, mean):
    return -alpha * alpha * mean / 3


def lower_exponent(alpha, mean):
    return -alpha * alpha * mean / 2


@of_paper("lemma-32", "exact", "both bounds, for equal probabilities")
def test_binomial_tails(context):
    """Both bounds hold at each alpha in (0, 1] at which a tail jumps, which is the worst case."""
    sizes = context.by_profile((*range(1, 21), 100), (*range(1, 101), 1000))
    cases = {}
    for n, eta in product(sizes, [Fraction(k, 100) for k in (1, 10, 25, 50, 75, 99, 100)]):
        mean = n * eta
        for k in range(n + 1):
            alpha, name = abs(k / mean - 1), f"n = {n}, eta = {eta}, Z = {k}"
            if k < mean:
                cases[name] = binomial_at_most(k, n, eta), exp(lower_exponent(alpha, mean))
            elif 0 < alpha <= 1:
                cases[name] = binomial_at_least(k, n, eta), exp(upper_exponent(alpha, mean))
    return all_within(f"n up to {sizes[-1]:,}, eta from 0.01 to 1", cases)


@of_paper("lemma-32", "proof", "the algebra of the moment method, for unequal probabilities")
def test_the_exponents():
    """Markov's inequality for (1 + alpha)^Z and for (1 - alpha)^Z gives the two exponents."""
    alpha, eta, p, mean = z3.Reals("alpha eta p mean")
    ln, legal = logarithm.ln, [alpha >= 0, alpha <= 1, mean >= 0]
    up, down = 1 + alpha, 1 - alpha
    return prove(
        Step(
            "p <= eta bounds the moment of one variable",
            [*legal, p <= eta],
            p * up + (1 - p) <= 1 + eta * alpha,
        ),
        Step(
            "p >= eta does so for the lower tail",
            [*legal, p >= eta],
            p * down + (1 - p) <= 1 - eta * alpha,
        ),
        Step(
            "the upper exponent",
            legal,
            mean * (alpha - up * ln(up)) <= upper_exponent(alpha, mean),
            {"ln(1 + x) >= 2x/(2 + x) for x >= 0": ln(up) >= 2 * alpha / (2 + alpha)},
        ),
        Step(
            "the lower exponent, for alpha < 1",
            [*legal, alpha < 1],
            mean * (-alpha - down * ln(down)) <= lower_exponent(alpha, mean),
            {"ln x >= (x - 1/x)/2 for 0 < x <= 1": ln(down) >= (down - 1 / down) / 2},
        ),
    )
