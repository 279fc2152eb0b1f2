"""Lemma 31: the probability that a gambler with i dollars is ruined by one with N."""

from fractions import Fraction
from itertools import product

import z3
from hypothesis import strategies

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.generated import for_all
from crowdpac.maths.conclusions import counterexample, exact
from crowdpac.maths.prover import Step, prove
from crowdpac.maths.walk_laws import never_reaches, ruin_chain
from crowdpac.properties.inputs import fractions
from crowdpac.spec import formulas
from crowdpac.spec.printed_algorithms import ruin, ruin_from_powers
from crowdpac.spec.records import Plot, Series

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


@of_paper("lemma-31", "proof", "the recurrence, its ends and its uniqueness")
def test_the_formula_solves_the_recurrence():
    """The formula is 1 and 0 at the ends and obeys the chain's recurrence; nothing else does.

    The difference of two solutions is 0 at both ends. Its steps all have one sign, so it is 0.
    """
    p, w, W, before, here, after = z3.Reals("p w W before here after")  # odds^N and odds^(N + i)
    biased, odds = [p > 0, p < 1, 2 * p != 1, w > 0, W > 0, W != 1], p / (1 - p)
    won, lost = ruin_from_powers(w / odds, W), ruin_from_powers(w * odds, W)
    return prove(
        Step("with no money, ruin is sure", biased, ruin_from_powers(W, W) == 1),
        Step("with all of it, there is none", biased, ruin_from_powers(1, W) == 0),
        Step("the recurrence", biased, ruin_from_powers(w, W) == p * won + (1 - p) * lost),
        Step(
            "the steps of a solution keep their sign",
            [p > 0, p < 1, here == p * after + (1 - p) * before],
            z3.And((after > here) == (here > before), (after < here) == (here < before)),
        ),
    )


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
    return exact(over, cases, "none: an equality", [ruin_plot()])


@of_paper("lemma-31", "counterexample", "p = 1/2 and p = 1", erratum="E13")
def test_the_formula_is_undefined_twice():
    """The formula divides by zero for a fair game and for a sure one."""
    i, N, values = 1, 3, []
    for p in (HALF, Fraction(1)):
        try:
            ruin(p, i, N)
        except ZeroDivisionError:
            values.append(f"{ruin_chain(p, i + N)[i]} at p = {p}")
        else:
            raise AssertionError(f"The formula has a value at p = {p}.")
    return counterexample("i = 1, N = 3", "a division by zero", f"it is {' and '.join(values)}")


@of_paper("lemma-31", "proof", "p = 1/2", erratum="E13")
def test_a_fair_game():
    """A fair game ends in ruin with probability N/(N + i)."""
    i, total = z3.Reals("i total")

    def fair(money):
        return (total - money) / total

    solves = z3.And(fair(0) == 1, fair(total) == 0, 2 * fair(i) == fair(i + 1) + fair(i - 1))
    return prove(
        Step("N/(N + i) has the right ends and obeys the recurrence", [total >= 1], solves)
    )


@of_paper("lemma-31", "exact", "p = 1/2 and p = 1", erratum="E13")
def test_the_two_missing_values():
    """The solved chain gives N/(N + i) for a fair game, and 0 for a sure one."""
    cases = 0
    for total in range(1, 21):
        fair, sure = ruin_chain(HALF, total), ruin_chain(Fraction(1), total)
        for i in range(1, total + 1):
            assert (fair[i], sure[i]) == (Fraction(total - i, total), 0), f"Wrong at i = {i}."
            cases += 2
    return exact("i >= 1, i + N up to 20", cases, "none: an equality")


@of_paper("lemma-31", "property", "the statement, for any biased game")
def test_any_biased_game_follows_the_formula(context):
    """For any p but 0, 1/2 and 1, the formula solves the chain, and one player is surely ruined."""

    def holds(p, i, N):
        assert ruin(p, i, N) == ruin_chain(p, i + N)[i], "The chain disagrees."
        assert ruin(p, i, N) + ruin(1 - p, N, i) == 1, "The game may never end."

    biased = fractions("0.001", "0.999").filter(lambda p: p != HALF)
    return for_all(context, holds, p=biased, i=DOLLARS, N=DOLLARS)


@of_paper("lemma-31", "property", "its use in Lemma 13")
def test_one_dollar_survives_at_rate_c(context):
    """From one dollar, ruin grows with the other side's purse, but stays under 1 - c."""

    def holds(beta, N):
        p = HALF + beta
        assert ruin(p, 1, N) < ruin(p, 1, N + 1) < 1 - formulas.keep_rate(beta), "Ruin is likelier."

    return for_all(context, holds, beta=fractions("0.001", "0.499"), N=DOLLARS)
