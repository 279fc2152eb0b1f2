"""Lemma 31: the probability that a gambler with i dollars is ruined by one with N."""

from fractions import Fraction
from itertools import product

from hypothesis import strategies

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.generated import for_all
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.conclusions import counterexample, exact
from crowdpac.maths.walk_laws import never_reaches, ruin_chain
from crowdpac.properties.inputs import fractions
from crowdpac.properties.proofs.ruin import lemma_31
from crowdpac.spec import formulas
from crowdpac.spec.printed_algorithms import ruin
from crowdpac.spec.records import WHOLE, Plot, Series

HALF = Fraction(1, 2)
DOLLARS = strategies.integers(1, 20)


def ruin_plot():
    votes, series = tuple(range(1, 80, 2)), []
    for beta in (Fraction(1, 20), Fraction(1, 10), Fraction(1, 5)):
        ruined = tuple(float(1 - never_reaches(1, t, HALF - beta)) for t in votes)
        limit = (float(1 - formulas.keep_rate(beta)),) * len(votes)
        series.append(Series(f"exact, beta = {float(beta)}", votes, ruined))
        series.append(Series(f"limit, beta = {float(beta)}", votes, limit, "bound"))
    title = "Ruin from one dollar: the wrong votes have been ahead"
    return Plot(title, "votes", "probability", tuple(series))


@of_paper("lemma-31", "proof", WHOLE, erratum="E13")
def test_proof():
    """For every p, the chance of ruin within t bets tends to the repaired value as t grows."""
    return proved(lemma_31)


@of_paper("lemma-31", "exact", "the statement, against the solved chain")
def test_the_formula_matches_the_chain(context):
    """For p other than 1/2 and 1, the formula is the exact solution of the Markov chain."""
    most, cases = context.by_profile(16, 60), 0
    chances = [Fraction(k, 20) for k in range(20) if k != 10]
    for p, total in product(chances, range(1, most + 1)):
        for i, chance in enumerate(ruin_chain(p, total)):
            assert ruin(p, i, total - i) == chance, f"Wrong at p = {p}, i = {i}, N = {total - i}."
            cases += 1
    over = f"p in steps of 0.05, i + N up to {most}"
    return exact(over, cases, "all are equalities", [ruin_plot()])


@of_paper("lemma-31", "counterexample", "p = 1/2 and p = 1", erratum="E13")
def test_the_formula_is_undefined_twice():
    """The formula divides by zero for a fair game and for a sure one."""
    i, N, values = 1, 3, []
    for p in (HALF, Fraction(1)):
        try:
            ruin(p, i, N)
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


@of_paper("lemma-31", "exact", "p = 1/2 and p = 1", erratum="E13")
def test_the_two_missing_values():
    """The solved chain gives N/(N + i) for a fair game, and 0 for a sure one."""
    cases = 0
    for total in range(1, 21):
        fair, sure = ruin_chain(HALF, total), ruin_chain(Fraction(1), total)
        for i in range(1, total + 1):
            assert (fair[i], sure[i]) == (Fraction(total - i, total), 0), f"Wrong at i = {i}."
            cases += 2
    return exact("i >= 1, i + N up to 20", cases, "all are equalities")


@of_paper("lemma-31", "property", "the statement, for any biased game")
def test_any_biased_game_follows_the_formula(context):
    """Unless p is 0, 1/2 or 1, the formula solves the Markov chain, and the game surely ends."""

    def holds(p, i, N):
        assert ruin(p, i, N) == ruin_chain(p, i + N)[i], "The chain disagrees."
        assert ruin(p, i, N) + ruin(1 - p, N, i) == 1, "The game may never end."

    biased = fractions("0.001", "0.999").filter(lambda p: p != HALF)
    return for_all(context, holds, p=biased, i=DOLLARS, N=DOLLARS)


@of_paper("lemma-31", "property", "its use in Lemma 13")
def test_one_dollar_survives_at_rate_c(context):
    """For i = 1 and p > 1/2, the chance of ruin grows with N, but stays under (1 - p)/p."""

    def holds(beta, N):
        p = HALF + beta
        assert ruin(p, 1, N) < ruin(p, 1, N + 1) < 1 - formulas.keep_rate(beta), "Ruin is likelier."

    return for_all(context, holds, beta=fractions("0.001", "0.499"), N=DOLLARS)
