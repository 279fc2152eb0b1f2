"""The closed forms behind the exact checks, each against plain enumeration."""

import math
from collections import Counter
from fractions import Fraction
from itertools import accumulate, combinations, permutations, product

import pytest

from crowdpac.maths import quicksort_law
from crowdpac.maths.conclusions import Undecided, Violation
from crowdpac.maths.exact import all_within, at_most, ball, ln
from crowdpac.maths.filter_laws import (
    at_least_inside,
    best_attack,
    best_attack_by_search,
    never_reaches,
    ruin_chain,
)
from crowdpac.properties.helpers.scripted_crowds import UnrulyCrowd

THIRD = Fraction(1, 3)


@pytest.mark.parametrize("b", [1, 2, 5, 8])
@pytest.mark.parametrize("negatives", [0, 1, 4, 7, 8])
def test_interval_law(negatives, b):
    widths = [
        min((i for i in U if i >= negatives), default=8)
        - max((i for i in U if i < negatives), default=-1)
        - 1
        for U in combinations(range(8), b)
    ]
    for count in range(10):
        expected = Fraction(sum(width >= count for width in widths), len(widths))
        assert at_least_inside(count, 8, negatives, b) == expected


def pairs_compared(keys):
    if not keys:
        return 0
    below, above = [k for k in keys if k < keys[0]], [k for k in keys if k > keys[0]]
    return len(keys) - 1 + pairs_compared(below) + pairs_compared(above)


@pytest.mark.parametrize("size", range(8))
def test_quicksort_law(size):
    counts = [pairs_compared(order) for order in permutations(range(size))]
    assert Counter(dict(enumerate(quicksort_law.orders_by_pairs(size)))) == Counter(counts)
    assert quicksort_law.mean_pairs(size) == Fraction(sum(counts), len(counts))
    assert quicksort_law.more_than(11, size) == Fraction(sum(c > 11 for c in counts), len(counts))


@pytest.mark.parametrize("size", [1, 2, 15, 30])
def test_quicksort_tail_bound_is_markovs_inequality_on_the_law(size):
    tilt, law = quicksort_law.TILT / size, quicksort_law.orders_by_pairs(size)
    moment = sum(count * math.exp(tilt * k) for k, count in enumerate(law)) / math.factorial(size)
    for pairs in (3 * size, 8 * size):
        bound = quicksort_law.tail_bound(ball(pairs), size)
        assert float(bound) == pytest.approx(moment * math.exp(-tilt * pairs))
        assert at_most(quicksort_law.more_than(pairs, size), bound)


@pytest.mark.parametrize("p", [Fraction(0), THIRD, Fraction(3, 4), Fraction(1)])
def test_never_reaches(p):
    for level, steps in product((1, 2, 5), range(9)):
        expected = sum(
            p ** walk.count(1) * (1 - p) ** walk.count(-1)
            for walk in product((1, -1), repeat=steps)
            if max(accumulate(walk), default=0) < level
        )
        assert never_reaches(level, steps, p) == expected


def test_ruin_chain():
    assert ruin_chain(2 * THIRD, 3) == [1, Fraction(3, 7), Fraction(1, 7), 0]


@pytest.mark.parametrize("stops", [{}, {1: False}, {-1: True}, {2: True, -2: False}])
@pytest.mark.parametrize("goal", [{-5, -3, -1}, {1}, set()])
def test_the_two_attacks_agree(stops, goal):
    def wins(votes):
        ended = [stops[lead] for lead in accumulate(votes) if lead in stops]
        return ended[0] if ended else sum(votes) in goal

    margin = Fraction(1, 10)
    by_search = best_attack_by_search(5, margin, 1, (1, -1), wins)
    assert best_attack(5, margin, stops.get, goal.__contains__) == by_search


def test_the_best_attack_adapts():
    """To end on a tie, the second vote must oppose the first; always lying gets only 4/9."""
    assert best_attack(2, Fraction(1, 6), {}.get, lambda lead: lead == 0) == Fraction(5, 9)


def test_all_within_reports_the_closest_case():
    result = all_within("two cases", {"far": (THIRD, 3), "near": (ln(2), 1)})
    assert result.figures["closest case"] == "0.693 of the bound, at near"


def test_all_within_fails_on_one_bad_case_and_is_undecided_on_none():
    with pytest.raises(Violation) as raised:
        all_within("two cases", {"good": (0, 1), "bad": (ln(3), 1)})
    assert (raised.value.finding.problem, raised.value.finding.got) == (
        "The bound fails at bad.",
        "1.099",
    )
    with pytest.raises(Undecided):
        all_within("nothing", {})


def test_an_unruly_crowd_is_cyclic_and_stops_an_endless_loop():
    crowd = UnrulyCrowd([1], most_queries=2)
    assert crowd.compare([1, 2], [2, 1], 5).tolist() == [5, 5]
    with pytest.raises(AssertionError, match="keeps asking"):
        crowd.label(1)
