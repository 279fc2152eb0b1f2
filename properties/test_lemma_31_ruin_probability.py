"""Lemma 31, the probability of ruin (Feller).

A gambler with i dollars bets one at a time against an opponent with N, and wins each bet with
probability p. With r = p/(1 - p), the gambler is ruined with probability (1 - r^N)/(1 - r^(N + i)).
The formula has no value at p = 1/2 and at p = 1 (E13).

Filter's loop plays this game for each mistake of h, from one dollar. A right vote wins a dollar, a
wrong one loses it, and ruin drops the mistake. The code is `sift` in reference/filtering.py.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import numpy as np
from hypothesis import strategies as st

from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.generated import for_all
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.filter_laws import never_reaches, ruin_chain
from crowdpac.properties.helpers.inputs import fractions
from crowdpac.properties.proofs.ruin import lemma_31
from crowdpac.reference.filtering import sift
from crowdpac.spec import formulas, printed
from crowdpac.spec.formal.classics import chance_of_ruin
from crowdpac.spec.records import Plot, Series

HALF = Fraction(1, 2)
DOLLARS = st.integers(1, 20)


@of_reference("lemma-31", "property", "the game that Filter's loop plays")
def test_one_dollar_survives_at_rate_c(context):
    """Filter's loop drops a mistake no more often than a gambler with one dollar is ruined, which
    is less than 1 - c.
    """

    def holds(beta, N):
        p = HALF + beta
        # One mistake for each way in which its N votes can fall: right is 1, and wrong is 0.
        votes = np.array(list(product((0, 1), repeat=N)))
        mistakes, asked = np.arange(len(votes)), np.zeros(len(votes), int)

        def compare(xs, _support, k):  # each lies above x-, so a right vote says "greater"
            asked[xs] += k
            return sum(votes[xs, asked[xs] - back] for back in range(1, k + 1))

        def h(xs):  # and h wrongly calls it negative
            return np.full(len(xs), -1)

        crowd = SimpleNamespace(compare=compare)
        kept = sift(mistakes, h, x_minus=-1, x_plus=None, N=N, crowd=crowd).xs

        dropped = 1 - sum(
            p**right * (1 - p) ** (N - right) for right in votes[kept].sum(1).tolist()
        )
        assert dropped <= printed.ruin(p, 1, N), "A mistake is dropped more often than by ruin."
        assert printed.ruin(p, 1, N) < 1 - formulas.keep_rate(beta), "Ruin is likelier than 1 - c."

    odd = st.sampled_from([1, 3, 5, 7, 9])
    return replace(
        for_all(context, holds, beta=fractions("0.001", "0.499"), N=odd), plots=(ruin_plot(),)
    )


@of_paper("lemma-31", "property", "the statement, for any game", "E13")
def test_any_biased_game_follows_the_formula(context):
    """The formula, with its two missing values, solves the game's Markov chain exactly."""

    def holds(p, i, N):
        assert chance_of_ruin(Fraction(i), N, p) == ruin_chain(p, i + N)[i], "The chain disagrees."

    p = st.sampled_from([0, HALF, 1]).map(Fraction) | fractions("0", "1")
    return for_all(context, holds, p=p, i=DOLLARS, N=DOLLARS)


def ruin_plot():
    votes, series = tuple(range(1, 80, 2)), []
    for beta in (Fraction(1, 20), Fraction(1, 10), Fraction(1, 5)):
        ruined = tuple(float(1 - never_reaches(1, t, HALF - beta)) for t in votes)
        limit = (float(1 - formulas.keep_rate(beta)),) * len(votes)
        series.append(Series(f"exact, beta = {float(beta)}", votes, ruined))
        series.append(Series(f"limit, beta = {float(beta)}", votes, limit, "bound"))
    title = "Ruin from one dollar: the wrong votes have been ahead"
    return Plot(title, "votes", "probability", tuple(series))


@of_paper("lemma-31", "proof", erratum="E13")
def test_proof():
    """For every p, the chance of ruin within t bets tends to the repaired value as t grows."""
    return proved(lemma_31)


@of_paper("lemma-31", "counterexample", "p = 1/2 and p = 1", "E13")
def test_the_formula_is_undefined_twice():
    """The formula divides by zero for a fair game and for a sure one."""
    i, N, values = 1, 3, []
    for p in (HALF, Fraction(1)):
        try:
            printed.ruin(p, i, N)
        except ZeroDivisionError:
            values.append(ruin_chain(p, i + N)[i])
        else:
            raise AssertionError(f"The formula has a value at p = {p}.")
    fair, sure = values
    return counterexample(rf"""
        Take $i = {i}$ and $N = {N}$. At $p = 1/2$ we have $r = 1$, so the printed formula is $0/0$.
        The true probability of ruin is ${fair}$, as a fair game keeps each side's mean fortune. At
        $p = 1$, the definition of $r$ divides by zero. The player then wins every bet, so the true
        probability is {sure}.
    """)
