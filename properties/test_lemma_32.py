"""Lemma 32: the multiplicative Chernoff bounds."""

from fractions import Fraction
from itertools import product

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.exact import binomial_at_least, binomial_at_most, exp
from crowdpac.maths.ranges import all_within
from crowdpac.properties.proofs import tails
from crowdpac.spec.records import WHOLE


def upper_exponent(alpha, mean):
    return -alpha * alpha * mean / 3


def lower_exponent(alpha, mean):
    return -alpha * alpha * mean / 2


@of_paper("lemma-32", "proof", WHOLE)
def test_proof():
    """Both bounds are true for any number of trials, with equal probabilities or not."""
    return proved(tails.lemma_32)


@of_paper("lemma-32", "exact", "both bounds, for equal probabilities")
def test_binomial_tails(context):
    """Both bounds hold at each a in (0, 1] at which a tail jumps, which is the worst case."""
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
