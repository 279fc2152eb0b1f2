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
    """N_1 <= 1/(2 beta) is false of queries, as a round can take two."""
    above = (1, 1)
    rounds = printed_algorithms.exit_round([above] * 3, predicted=1)
    queries = rounds * printed_algorithms.ask(above)[1]
    assert rounds <= 1 < queries
    return counterexample(
        "beta = 1/2, an instance above x+ that h gets right",
        "at most 1 query on average",
        f"its {rounds} round takes {queries}",
    )


@of_paper("proposition-14", "exact", "the rounds of the right instances", aspect="cost")
def test_walk_rounds(context):
    """k walks need more than the budget's T(k) votes with probability at most its tail.

    Laid end to end, they are one walk that must reach a lead of k.
    """
    counts = context.by_profile((1, 10, 300), (1, 2, 10, 300, 3000))
    betas = [Fraction(k, 20) for k in context.by_profile((2, 5, 9, 10), (1, 2, 5, 9, 10))]
    cases = {}
    for walks, beta, log_tail in product(counts, betas, LOG_TAILS):
        votes = math.floor(budgets.walk_rounds(walks, float(beta), log_tail))
        name = f"k = {walks}, beta = {float(beta)}, a tail of {math.exp(-log_tail):.1g}"
        cases[name] = never_reaches(walks, votes, Fraction(1, 2) + beta), exp(-log_tail)
    over = f"up to {counts[-1]:,} walks, beta from {float(betas[0])}, tails down to 1e-12"
    return all_within(over, cases)


@of_paper("proposition-14", "exact", "the number of mistakes in S", aspect="cost")
def test_most_hits(context):
    """A binomial count exceeds the budget's bound with probability at most its tail."""
    sizes = context.by_profile((10, 100, 1000), (10, 100, 1000, 10_000))
    cases = {}
    for size, p, log_tail in product(sizes, [Fraction(1, k) for k in (1000, 50, 8, 2)], LOG_TAILS):
        most = math.floor(budgets.most_hits(float(size * p), log_tail))
        name = f"{size} trials, p = {p}, a tail of {math.exp(-log_tail):.1g}"
        cases[name] = binomial_at_least(most + 1, size, p), exp(-log_tail)
    return all_within(f"up to {sizes[-1]:,} trials, p from 0.001, tails down to 1e-12", cases)


@of_paper("proposition-14", "exact", "both O() bounds, at a fixed delta", aspect="cost")
def test_budget_has_the_printed_order():
    """On n(epsilon) instances, Filter's budget grows no faster than the printed orders."""

    def n(epsilon):
        return formulas.n(epsilon, growth.DELTA, growth.D)

    def cost(epsilon):
        size = math.ceil(n(epsilon))
        return budgets.filter_mistakes(size, growth.ALPHA, growth.BETA, epsilon, growth.DELTA)

    return growth.growth(
        bounded={
            "labels/bound": lambda eps: cost(eps).labels / growth.label_shape(n(eps**0.5)),
            "comparisons/bound": lambda eps: (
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
