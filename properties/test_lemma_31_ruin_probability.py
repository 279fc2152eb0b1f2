"""Lemma 31, the probability of ruin (Feller).

A gambler with i dollars bets one at a time against an opponent with N, and wins each bet with
probability p. With r = p/(1 - p), the gambler is ruined with probability (1 - r^N)/(1 - r^(N + i)).
The formula has no value at p = 1/2 and at p = 1 (E13).

Filter's loop plays this game for each mistake of h, from one dollar. A vote is right with
probability p = 1/2 + beta and wins a dollar, and a wrong one loses it. Ruin drops the mistake. In N
votes it cannot win more than N dollars, so the opponent may as well have N. Thus a mistake is kept
with probability at least c = 4 beta/(1 + 2 beta).

The code is `sift` in reference/filtering.py. test_contract_sift_by_supports.py judges anyone's
version of the loop on that rate.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import islice, product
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
        # There is one mistake for each way in which N votes can fall. Right is 1, and wrong is 0.
        ways = list(product((0, 1), repeat=N))
        unasked = [iter(way) for way in ways]

        def compare(mistakes, _support, votes):  # each lies above x-, so a right vote is a yes
            return np.array([sum(islice(unasked[x], votes)) for x in mistakes])

        def h(mistakes):  # and h wrongly calls it negative
            return np.full(len(mistakes), -1)

        crowd, x_minus = SimpleNamespace(compare=compare), len(ways)
        kept = sift(np.arange(len(ways)), h, x_minus, None, N, crowd).xs

        dropped = 1 - sum(p ** sum(ways[x]) * (1 - p) ** ways[x].count(0) for x in kept)
        ruin, c = printed.ruin(p, i=1, N=N), formulas.keep_rate(beta)
        assert dropped <= ruin, "A mistake is dropped more often than the gambler is ruined."
        assert ruin < 1 - c, "Ruin is likelier than 1 - c."

    found = for_all(
        context, holds, beta=fractions("0.001", "0.499"), N=st.sampled_from([1, 3, 5, 9])
    )
    return replace(found, plots=(ruin_plot(),))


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
