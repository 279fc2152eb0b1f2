"""Lemma 30, the pairs that randomised quicksort compares.

With probability at least 1 - m^-c, it sorts m instances with at most (c + 2) m log_{8/7} m
comparisons. That needs a strict order, so ties are broken by a hidden rule (E10).
"""

import math
from collections import Counter
from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

from crowdpac import reference
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.worlds import ranked_world
from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.generated import for_all, for_all_runs
from crowdpac.harness.checks.proving import proved
from crowdpac.maths import quicksort_law
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.exact import all_within, at_most, ball, exp, ln
from crowdpac.properties.helpers.inputs import RNGS, SCRIPTS
from crowdpac.properties.helpers.scripted_crowds import UnrulyCrowd
from crowdpac.properties.helpers.witnesses import tex
from crowdpac.properties.proofs import sorting
from crowdpac.spec import budgets, formulas, printed


@of_reference("lemma-30", "property", "the statement, with c = 4", "E10")
def test_few_pairs_are_compared(context):
    """On sorted or reversed input, with equal scores or none, the sort keeps to the bound."""

    def holds(m, step, tied, rng):
        world, ascending = ranked_world(rng, m, m // 2, tied)
        crowd = SimulatedCrowd(world, alpha=0.5, beta=0.5, rng=rng)

        reference.sort(ascending[::step], crowd, 0.1, rng)

        pairs = crowd.meter.comparisons // formulas.odd(formulas.k1(m, 0.5, 0.1))
        assert pairs <= printed.quicksort_pairs(m, c=4), "It compares too many pairs."

    # At these sizes m^-c is negligible, and the bound is below the number of all pairs.
    sizes, steps = st.integers(1000, 2000), st.sampled_from([1, -1])
    return for_all_runs(context, holds, m=sizes, step=steps, tied=st.booleans(), rng=RNGS)


@of_reference("lemma-30", "property", "the levels of the recursion, on any answers", "E10")
def test_each_level_costs_one_pair_an_instance(context):
    """Whatever the crowd says, no pair is asked twice, and each level of pivots is one round."""

    def holds(xs, script, rng):
        crowd = UnrulyCrowd(script)
        reference.sort(xs, crowd, 0.1, rng)
        pairs = [pair for pair, _, _ in crowd.asked]
        assert len(set(map(frozenset, pairs))) == len(pairs), "A pair was asked twice."
        depth = max(Counter(x for x, _pivot in pairs).values(), default=0)
        assert crowd.rounds == depth, "The rounds are not the depth of the recursion."

    ids = st.lists(st.integers(0, 2**31 - 1), unique=True, max_size=40)
    return for_all(context, holds, xs=ids, script=SCRIPTS, rng=RNGS)


@of_paper("lemma-30", "proof", erratum="E13")
def test_proof():
    """Quicksort exceeds the printed number of pairs with probability m^-c at most."""
    return proved(sorting.lemma_30)


@of_paper("lemma-30", "exact", "the sharper bound that the budgets use", aspect="cost")
def test_budget_of_pairs(context):
    """Quicksort exceeds the number of pairs in our budgets no more often than they allow for."""
    most, larger = context.by_profile((45, (100, 400, 700)), (90, (100, 400, 700, 1000, 4000)))
    cases = {}
    for n, log_tail in product(range(1, most + 1), (1.0, 5.0, budgets.LOG_TAIL)):
        tail = quicksort_law.more_than(budgets.quicksort_pairs(n, log_tail), n)
        cases[f"n = {n}, allowed chance {math.exp(-log_tail):.1g}"] = tail, exp(-log_tail)
    for n in larger:
        tail = quicksort_law.tail_bound(ball(budgets.quicksort_pairs(n)), n)
        cases[f"n = {n}, allowed chance {budgets.TAIL}"] = tail, budgets.TAIL
    over = f"the exact law up to n = {most}, its exponential moment at some n up to {larger[-1]:,}"
    return all_within(over, cases)


@of_paper("lemma-30", "counterexample", "instances with equal scores", "E10")
def test_ties_break_the_bound(context):
    """Equal keys all fall on one side of any pivot, so every pair is compared."""
    m, c = 353, 2
    crowd = UnrulyCrowd([0], most_queries=m * m)  # among equal scores, none is ever the greater
    reference.sort(range(m), crowd, 0.1, context.rng)
    pairs, bound = len(crowd.asked), printed.quicksort_pairs(m, c, ln)
    assert not at_most(pairs, bound)
    return counterexample(rf"""
        Take $c = {c}$ and $m = {m}$ instances that all have the same score. Each pivot leaves all
        the others on one side, so quicksort always compares all ${m} \cdot {m - 1}/2 = {pairs}$
        pairs. The paper allows ${c + 2} \cdot {m} \cdot \ln({m})/\ln(8/7) \approx {tex(bound)}$.
    """)


@of_paper("lemma-30", "counterexample", "the definition of L", "E13")
def test_L_must_drop_to_zero():
    """The proof needs the part that holds an instance to keep shrinking, but it stops at size 1."""

    def mean_next_size(size, rank):
        after = [size - p if p < rank else p - 1 if p > rank else 1 for p in range(1, size + 1)]
        return Fraction(sum(after), size)

    parts = [(size, rank) for size in range(1, 21) for rank in range(1, size + 1)]
    assert [part for part in parts if 8 * mean_next_size(*part) > 7 * part[0]] == [(1, 1)]
    mean = mean_next_size(1, 1)
    return counterexample(rf"""
        The proof follows one instance down the recursion. It writes $L$ for the size of the part
        that holds it, and claims that each level shrinks the mean of $L$ to $7/8$ of itself or
        less. Take a part with $L = 1$. The next part that holds the instance has the size {mean},
        which is more than $7/8$.
    """)
