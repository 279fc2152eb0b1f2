"""Lemma 30: randomised quicksort seldom compares more than (c + 2) m log_{8/7} m pairs."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product
from types import SimpleNamespace

import numpy as np

from crowdpac import reference
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.worlds import ranked_world
from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.generated import for_all
from crowdpac.harness.checks.proving import proved
from crowdpac.maths import quicksort_law
from crowdpac.maths.conclusions import counterexample, exact
from crowdpac.maths.exact import at_most, ball, exp, ln
from crowdpac.maths.ranges import all_within
from crowdpac.maths.statistics import binomial_rate, statistical
from crowdpac.properties.inputs import GENERATORS, IDS, SCRIPTS, samples
from crowdpac.properties.proofs import sorting
from crowdpac.properties.scripted_crowds import OutvotedCrowd, UnrulyCrowd
from crowdpac.properties.workings import tex
from crowdpac.spec import budgets, formulas, printed_algorithms
from crowdpac.spec.records import WHOLE

NO_SHUFFLE = SimpleNamespace(permutation=np.array)  # the input's order then picks the pivots


def pairs_of_reference(world, xs, rng, pivots):
    crowd = SimulatedCrowd(world, 0.5, 0.5, rng)
    reference.sort(xs, crowd, 0.1, pivots)
    return crowd.meter.comparisons // formulas.odd(formulas.k1(len(xs), 0.5, 0.1))


def pairs_of_quicksort(keys):
    """The keys that are greater than the pivot go right, and the others left."""
    pairs, parts = 0, [keys]
    while parts:
        pivot, *rest = parts.pop()
        pairs += len(rest)
        sides = [key for key in rest if key > pivot], [key for key in rest if key <= pivot]
        parts += filter(None, sides)
    return pairs


@of_paper("lemma-30", "proof", WHOLE, erratum="E13")
def test_proof():
    """Quicksort exceeds the printed number of pairs with probability m^-c at most."""
    return proved(sorting.lemma_30)


@of_paper("lemma-30", "counterexample", "instances with equal scores", erratum="E10")
def test_ties_break_the_bound():
    """Equal keys all fall on one side of any pivot, so every pair is compared."""
    m, c = 353, 2
    pairs, bound = pairs_of_quicksort([0] * m), printed_algorithms.quicksort_pairs(m, c, ln)
    assert not at_most(pairs, bound)
    return counterexample(rf"""
        Take $c = {c}$ and $m = {m}$ instances that all have the same score. Each pivot leaves all
        the others on one side, so quicksort always compares all ${m} \cdot {m - 1}/2 = {pairs}$
        pairs. The paper allows ${c + 2} \cdot {m} \cdot \ln({m})/\ln(8/7) \approx {tex(bound)}$.
    """)


@of_paper("lemma-30", "counterexample", "the definition of L", erratum="E13")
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


@of_paper("lemma-30", "exact", "the statement, for distinct keys", erratum="E10")
def test_printed_bound_holds_for_distinct_keys(context):
    """Without ties, the bound holds at some sizes where it is below the number of all pairs."""
    sizes, cases = context.by_profile((400, 700), (400, 700, 1000, 4000)), {}
    for m, c in product(sizes, (1, 2, 3, 10)):
        pairs = printed_algorithms.quicksort_pairs(m, c, ln)
        if at_most(pairs, m * (m - 1) // 2):
            cases[f"m = {m}, c = {c}"] = quicksort_law.tail_bound(pairs, m), Fraction(1, m**c)
    return all_within(f"m from 400 to {sizes[-1]:,}, by the exact exponential moment", cases)


@of_paper("lemma-30", "exact", "the mean that Algorithm 1 relies on", erratum="E13")
def test_mean_pairs(context):
    """On n instances, quicksort compares at most 2 n ln n pairs on average."""
    sizes = [*range(2, 65), *context.by_profile((1000,), (1000, 10_000))]
    cases = {f"n = {n}": (quicksort_law.mean_pairs(n), 2 * n * ln(n)) for n in sizes}
    return all_within(f"every n up to 64, and some up to {sizes[-1]:,}", cases)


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


@of_reference("lemma-30", "exact", "the law of the reference's sort, over every shuffle")
def test_reference_has_the_law(context):
    """Over all of its shuffles, the reference's sort compares as many pairs as quicksort does."""
    sizes = range(2, context.by_profile(5, 7) + 1)
    for n in sizes:
        world, xs = ranked_world(context.rng, n, n // 2)
        found = Counter(
            pairs_of_reference(world, p, context.rng, NO_SHUFFLE) for p in permutations(xs)
        )
        law = Counter(dict(enumerate(quicksort_law.orders_by_pairs(n))))
        assert found == law, f"At n = {n}, the shuffles by pairs are {found}, not {+law}."
    cases = sum(map(math.factorial, sizes))
    return exact(f"every order of up to {sizes[-1]} instances", cases, "all are equalities")


@of_reference("lemma-30", "statistical", "the law on sorted input with ties", erratum="E10")
def test_reference_has_the_law_despite_ties(context):
    """With a hidden rule for ties, a sorted input with only two scores takes as many pairs as one
    without ties.
    """
    n, trials = 20, context.by_profile(150, 5000)
    world, xs = ranked_world(context.rng, n, n // 2, tied=True)
    pairs = np.array(
        [pairs_of_reference(world, xs, context.rng, context.rng) for _ in range(trials)]
    )
    tails = {}
    for many, few in ((70, 69), (85, 62)):  # the mean is 71.1
        tails[f"over {many} pairs"] = pairs > many, quicksort_law.more_than(many, n)
        tails[f"at most {few} pairs"] = pairs <= few, 1 - quicksort_law.more_than(few, n)
    level = context.false_alarm / len(tails)
    return statistical(
        [
            binomial_rate(name, int(hits.sum()), trials, float(chance), level)
            for name, (hits, chance) in tails.items()
        ]
    )


@of_reference("lemma-30", "property", "which pairs are compared, given right majorities")
def test_a_pair_meets_if_nothing_parts_it(context):
    """Two instances are compared exactly if no instance between them is a pivot before both."""

    def holds(S):
        crowd = OutvotedCrowd(S.ascending, 0, [1])
        reference.sort(sorted(S.ascending), crowd, 0.1, NO_SHUFFLE)  # a low id is a pivot early
        meeting = {
            frozenset((x, y))
            for (i, x), (j, y) in combinations(enumerate(S.ascending), 2)
            if min(S.ascending[i : j + 1]) in (x, y)
        }
        assert {frozenset(pair) for pair, _, _ in crowd.asked} == meeting, "Other pairs met."

    return for_all(context, holds, S=samples(30))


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

    return for_all(context, holds, xs=IDS, script=SCRIPTS, rng=GENERATORS)
