"""Lemma 32, the multiplicative Chernoff bounds.

Let Z count the successes in n independent trials. If each has probability at most eta, then
Pr[Z >= (1 + a) eta n] <= exp(-a^2 eta n/3). If each has at least eta, then
Pr[Z <= (1 - a) eta n] <= exp(-a^2 eta n/2).
"""

import math
from fractions import Fraction

from hypothesis import strategies as st

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.generated import for_all
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.exact import at_most, binomial_at_least, binomial_at_most, exp
from crowdpac.properties.helpers.inputs import fractions
from crowdpac.properties.proofs import tails
from crowdpac.spec import formulas


@of_paper("lemma-32", "property", "both bounds, against the exact tails")
def test_binomial_tails(context):
    """Both bounds hold if each trial has the probability eta, which is the worst case."""

    def holds(n, eta, a):
        many = binomial_at_least(math.ceil((1 + a) * eta * n), n, eta)
        few = binomial_at_most(math.floor((1 - a) * eta * n), n, eta)
        upper, lower = formulas.chernoff_exponents(a, eta, n)
        assert at_most(many, exp(upper)), "The upper tail is too heavy."
        assert at_most(few, exp(lower)), "The lower tail is too heavy."

    # The upper bound comes closest to its tail at a = 1, with many trials that seldom succeed.
    sizes = st.integers(1, 30) | st.integers(1000, 2000)
    etas = st.integers(1, 50).map(lambda k: Fraction(1, k)) | fractions("0.001", "1")
    return for_all(context, holds, n=sizes, eta=etas, a=st.just(1) | fractions("0.001", "1"))


@of_paper("lemma-32", "proof")
def test_proof():
    """Both bounds are true for any number of trials, with equal probabilities or not."""
    return proved(tails.lemma_32)
