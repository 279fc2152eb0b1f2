"""Proposition 14: Filter's loop costs O(1) comparisons for each instance."""

import math
from fractions import Fraction
from itertools import product

from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.exact import binomial_at_least, exp
from crowdpac.maths.ranges import all_within
from crowdpac.maths.walk_laws import never_reaches
from crowdpac.properties import growth
from crowdpac.properties.filter_trials import rarely
from crowdpac.spec import budgets, formulas, printed_algorithms

LOG_TAILS = (1.0, 5.0, budgets.LOG_TAIL)


@of_paper("proposition-14", "counterexample", "what N_1 counts", erratum="E13", aspect="cost")
def test_N_1_counts_rounds():
    """The proof's bound on the queries for one instance holds for rounds, but not for queries."""
    above = (1, 1)
    rounds = printed_algorithms.exit_round([above] * 3, predicted=1)
    queries = rounds * printed_algorithms.ask(above)[1]
    assert rounds <= 1 < queries
    return counterexample(rf"""
        Take a perfect crowd, so that $\beta = 1/2$, and an instance above $x^+$ that $h$ gets
        right. The proof writes $N_1$ for the mean number of queries until the right tags lead, and
        claims $N_1 \le 1/(2\beta) = 1$. The instance does leave the loop after round {rounds}. But
        that round compares it with both $x^-$ and $x^+$, which takes {queries} queries.
    """)


@of_paper("proposition-14", "exact", "the rounds of the right instances", aspect="cost")
def test_walk_rounds(context):
    """k instances that h gets right take more rounds than our budget gives them no more often than
    it allows for.

    Laid end to end, they are one walk that must reach a lead of k.
    """
    counts = context.by_profile((1, 10, 300), (1, 2, 10, 300, 3000))
    betas = [Fraction(k, 20) for k in context.by_profile((2, 5, 9, 10), (1, 2, 5, 9, 10))]
    cases = {}
    for walks, beta, log_tail in product(counts, betas, LOG_TAILS):
        votes = math.floor(budgets.walk_rounds(walks, float(beta), log_tail))
        name = f"k = {walks}, beta = {float(beta)}, allowed chance {math.exp(-log_tail):.1g}"
        cases[name] = never_reaches(walks, votes, Fraction(1, 2) + beta), exp(-log_tail)
    over = f"up to {counts[-1]:,} instances, beta from {float(betas[0])}, chances down to 1e-12"
    return all_within(over, cases)


@of_paper("proposition-14", "exact", "the number of mistakes in S", aspect="cost")
def test_most_hits(context):
    """S holds more mistakes than our budget expects no more often than it allows for."""
    sizes = context.by_profile((10, 100, 1000), (10, 100, 1000, 10_000))
    cases = {}
    for size, p, log_tail in product(sizes, [Fraction(1, k) for k in (1000, 50, 8, 2)], LOG_TAILS):
        most = math.floor(budgets.most_hits(float(size * p), log_tail))
        name = f"|S| = {size}, error {p}, allowed chance {math.exp(-log_tail):.1g}"
        cases[name] = binomial_at_least(most + 1, size, p), exp(-log_tail)
    return all_within(
        f"|S| up to {sizes[-1]:,}, an error of h from 0.001, chances down to 1e-12", cases
    )


@of_paper("proposition-14", "exact", "both O() bounds, at a fixed delta", aspect="cost")
def test_budget_has_the_printed_order():
    """On n' draws, as epsilon falls, Filter's budget grows no faster than the stated orders."""

    def n(epsilon):
        return formulas.n(epsilon, growth.DELTA, growth.D)

    def cost(epsilon):
        size = math.ceil(n(epsilon))
        return budgets.filter_mistakes(size, growth.ALPHA, growth.BETA, epsilon, growth.DELTA)

    return growth.growth(
        bounded={
            growth.LABELS: lambda eps: cost(eps).labels / growth.label_shape(n(eps**0.5)),
            growth.COMPARISONS: lambda eps: (
                cost(eps).comparisons / (growth.sorting_shape(n(eps**0.5)) + n(eps))
            ),
        }
    )


@of_reference("proposition-14", "statistical", "what the running Filter spends", aspect="cost")
def test_reference_keeps_its_budget(context):
    """Under lying crowds, Filter exceeds its own budget with probability at most delta."""

    def overspends(trial):
        spent, budget = trial.spent, trial.budget
        return spent.labels > budget.labels or spent.comparisons > budget.comparisons

    return rarely(context, 0.01, {"Filter overspends": (overspends, 0.01)})
