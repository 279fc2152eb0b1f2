"""The definitions of spec/formal against brute force, and the prover's reading of them."""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, combinations, permutations, product
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.special import bdtr

from crowdpac import reference
from crowdpac.maths import quicksort_law
from crowdpac.maths.filter_laws import ruin_chain
from crowdpac.maths.proof import terms
from crowdpac.maths.proof.theory import Theory
from crowdpac.properties.helpers.coupling import Liars, Luck, first
from crowdpac.reference import boosting
from crowdpac.spec import formulas
from crowdpac.spec.formal import (
    classics,
    classifiers,
    code,
    costs,
    filtering,
    frugal,
    labelling,
    learning,
    orders,
    sequences,
    trusted,
    votes,
)
from crowdpac.spec.formal.language import bit_length, power, sqrt
from crowdpac.spec.formal.setting import Setting
from crowdpac.studies.cost.scenario import Scenario, Simulation

YES, NO = 0.0, 0.999  # numbers below and above every probability that is used here


class Node:
    """A run of which only some parts exist."""

    def __init__(self, *parts, number=None):
        self.parts, self.number = parts, number

    def __getitem__(self, part):
        return self.parts[part]

    def uniform(self):
        return self.number


def sequence(numbers):
    return Node(Node(number=numbers[0]), sequence(numbers[1:])) if numbers else None


def picks(index, n):
    return (index + 0.5) / n


@pytest.mark.parametrize("length", range(8))
def test_counts_majorities_and_leads(length):
    for coins in product((YES, NO), repeat=length):
        run, leads = sequence(coins), list(accumulate(1 if c == YES else -1 for c in coins))
        assert sequences.count(votes.perfect(0.2), run, length) == coins.count(YES)
        assert votes.is_safe(run, length, 0.2) == (coins.count(YES) > coins.count(NO))
        for lead in (-1, 0, 2):
            expected = lead + min([0, *leads]) < 0
            assert votes.falls_behind(run, length, lead, 0.2) == expected


@pytest.mark.parametrize("truth", [False, True])
def test_ayes_and_the_loop(truth):
    for seed in range(200):
        run, world = Luck(seed), Liars(0.5)
        said = [truth if vote.uniform() < 0.6 else world.lie(vote) for vote in first(run, 7)]
        assert votes.ayes(world, run, 7, truth, 0.1) == sum(said)
        exits = [t for t in (1, 3, 5, 7) if 2 * sum(said[:t]) > t]
        assert filtering.stays(world, run, 7, 0, truth, 0.1) == (not exits)
        assert filtering.rounds(world, run, 7, 0, truth, 0.1) == min([*exits, 7])


def test_supports():
    for seed, b in product(range(30), (0, 1, 6)):
        ranks = [classifiers.rank(draw) for draw in first(Luck(seed), b)]
        assert filtering.x_minus(Luck(seed), b, 0.4) == max([0, *(r for r in ranks if r < 0.4)])
        assert filtering.x_plus(Luck(seed), b, 0.4) == min([1, *(r for r in ranks if r >= 0.4)])


def test_the_list_of_those_that_pass():
    for seed, n in product(range(20), (0, 1, 9)):
        expected = tuple(draw[0] for draw in first(Luck(seed), n) if trusted.heads(draw))
        assert sequences.passing(trusted.heads, Luck(seed), n) == expected


def test_interleaving_is_the_mix_of_the_reference():
    for coins, a, b in product(product((YES, NO), repeat=4), range(5), range(5)):
        one, other = sequences.Sample(range(a)), sequences.Sample(range(10, 10 + b))
        rng = SimpleNamespace(random=lambda _, coins=coins: np.array(coins))
        W = boosting.mix(np.array(one), np.array(other), 4, rng)
        assert trusted.outlast(a, b, sequence(coins), 4) == (W is not None)
        if W is not None:
            assert sequences.interleaved(trusted.heads, sequence(coins), 4, one, other) == tuple(W)


def test_phase_3_draws_as_much_as_the_reference():
    for seed, size in product(range(20), (1, 3)):
        apart = np.array([trusted.heads(draw) for draw in first(Luck(seed), 99)])
        taken = []

        def sample(n, taken=taken):
            taken += range(len(taken), len(taken) + n)
            return np.array(taken[-n:])

        boosting.draw_disagreements(sample, apart.take, np.zeros_like, size, 0.7)
        batch = formulas.rejection_batch(size, 0.7)
        assert learning.drawn_until(trusted.heads, Luck(seed), size, batch, 0, 0) == len(taken)


@dataclass(frozen=True)
class Watchful:
    """Liars who are swayed by the number of things that they have seen, if `swayed` is set."""

    swayed: bool
    seen: int = 0

    def after(self, run):
        return Watchful(self.swayed, self.seen + 1)

    def lie(self, vote):
        return vote[0].uniform() < (self.seen / 4 if self.swayed else 0.5)


def test_the_premise_of_E11_can_be_met_and_can_be_broken():
    p, h1 = Setting(0.9, 0.9, 0.5, 0.5, 1, 0.5), classifiers.Classifier(trusted.heads, 0.9)
    assert learning.lies_are_local(Watchful(swayed=False), Luck(0), h1, p)
    assert not learning.lies_are_local(Watchful(swayed=True), Luck(0), h1, p)


@pytest.mark.parametrize("epsilon", [0.01, 0.001])
def test_the_proved_costs_are_within_100_times_those_of_a_run(epsilon):
    p = Setting(epsilon, 0.05, 0.3, 0.3, 1, 0.5)
    natural = costs.lesson(code.natural_lesson(p), p)
    for learn, proved in ((reference.learn_natural, natural), (reference.learn, costs.main(p))):
        simulation = Simulation(Scenario(epsilon, p.delta, d=1, task="thresholds"), (0,))
        simulation.run(learn)
        assert 1 <= proved.labels / simulation.meter.labels <= 100
        assert 1 <= proved.comparisons / simulation.meter.comparisons <= 100


def pivots(order):
    """The run on which quicksort takes its pivots in this order."""
    if not order:
        return None
    below, above = [x for x in order if x < order[0]], [x for x in order if x > order[0]]
    return Node(Node(number=picks(len(below), len(order))), None, pivots(below), pivots(above))


@pytest.mark.parametrize("n", range(7))
def test_pairs_have_the_law_of_quicksort(n):
    found = Counter(labelling.pairs(pivots(order), n) for order in permutations(range(n)))
    assert found == Counter(dict(enumerate(quicksort_law.orders_by_pairs(n))))


@pytest.mark.parametrize(("size", "b"), [(1, 0), (1, 1), (5, 2), (6, 3), (5, 5)])
def test_drawing_one_at_a_time_gives_every_subset_alike(size, b):
    for negatives in range(size + 1):
        runs = product(
            *([picks(i, left) for i in range(left)] for left in range(size, size - b, -1))
        )
        found = Counter(
            classics.left_inside(sequence(r), b, size, negatives, size - negatives) for r in runs
        )
        expected = Counter()
        for U in combinations(range(size), b):
            low = max([-1, *(x for x in U if x < negatives)])
            expected[min([size, *(x for x in U if x >= negatives)]) - low - 1] += math.factorial(b)
        assert found == expected


def test_ruin():
    for i, N, bets in product(range(3), range(1, 3), product((YES, NO), repeat=6)):
        money = accumulate((1 if bet == YES else -1 for bet in bets), initial=i)
        end = next((purse for purse in money if purse in (0, i + N)), None)
        assert classics.is_ruined(sequence(bets), 6, i, N, 0.5) == (end == 0)
    for p, i in product([Fraction(k, 4) for k in range(5)], range(5)):
        assert classics.chance_of_ruin(i, 4 - i, p) == pytest.approx(ruin_chain(p, 4)[i])


def test_unequal_trials():
    chances = {1: 0.1, 2: 0.5, 3: 0.9}
    assert classics.successes(chances, sequence([0.8, 0.8, 0.05]), 3) == 2
    ranges = [(0.1, 0.9), (0.2, 1), (0, 0.8)]
    assert [classics.chances_lie_in(chances, 3, *r) for r in ranges] == [True, False, False]


def test_arithmetic():
    assert [bit_length(n) for n in range(70)] == [n.bit_length() for n in range(70)]
    assert [power(3, n) for n in range(6)] == [3**n for n in range(6)]
    assert [sqrt(x) for x in (0, 0.25, 9)] == pytest.approx([0, 0.5, 3])
    for n in range(9):
        for k in range(n + 1):
            assert frugal.binomial_at_most(k, n, 0.3) == pytest.approx(bdtr(k, n, 0.3))


OPERATORS = {
    **terms.ARITHMETIC,
    **terms.COMPARISONS,
    "K": lambda: formulas.K,
    **{"not": lambda x: not x, "to_real": float, "to_int": math.floor},
    **{"div": lambda x, y: x // y, "mod": lambda x, y: x % y, "ln": math.log, "exp": math.exp},
}


def evaluate(term, theory):
    """A term's value in floats, with each definition unfolded as the kernel has it."""

    def value(term):
        head, arguments = term.head, term.arguments
        if term.is_literal:
            return (
                head
                if term.sort == terms.BOOL
                else (int if term.sort == terms.INT else float)(head)
            )
        if head in ("and", "or"):
            return (all if head == "and" else any)(map(value, arguments))
        if head == "ite":
            return value(arguments[1 if value(arguments[0]) else 2])
        if (name := getattr(head, "name", head)) in OPERATORS:
            return OPERATORS[name](*map(value, arguments))
        numbers = (x if isinstance(x := value(a), int) else Fraction(x) for a in arguments)
        call = terms.make(head, *map(terms.literal, numbers))
        equation = theory.equation(call).formula
        return value((equation.arguments[-1] if equation.head == "or" else equation).arguments[1])

    return value(term)


P = Setting(0.013, 0.07, 0.21, 0.33, 3, 0.5)
CALLS = [
    (code.comparison_votes, 37, 0.07, 0.33),
    (code.label_votes, 37, 0.07, 0.21),
    (code.start_of_search, 37, 5),
    (code.after_probe, 37, 5, 3, 20, 2),
    (code.after_probe, 37, 5, 4, 4, 3),
    (code.coin_bias, 0.3),
    (code.filter_plan, 5000, P),
    *((function, P) for function in (code.natural_lesson, code.first_lesson, code.second_lesson)),
    *((function, P) for function in (code.third_lesson, code.second_draws, code.blur_eta)),
    *((function, P) for function in (orders.main_order, orders.vanishing)),
    *((function, P) for function in (costs.main, costs.main_draws)),
    (frugal.limits, 0.21, 1e-5),
    (frugal.stage, 1, P),
    (frugal.guess_error, 0, P),
    (classics.chance_of_ruin, 2, 3, 0.7),
]


@pytest.mark.parametrize("call", CALLS, ids=[call[0].__name__ for call in CALLS])
def test_the_prover_reads_what_python_computes(call):
    def as_term(x):
        if isinstance(x, Setting):
            return Setting(*map(as_term, vars(x).values()))
        return terms.literal(x if isinstance(x, int) else Fraction(x))

    function, *arguments = call
    theory = Theory()
    read, computed = theory.reader.call(function, *map(as_term, arguments)), function(*arguments)
    if isinstance(read, terms.Term):
        assert evaluate(read, theory) == pytest.approx(computed)
    else:
        assert {k: evaluate(t, theory) for k, t in vars(read).items()} == pytest.approx(
            vars(computed)
        )
