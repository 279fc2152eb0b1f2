"""Not part of the paper: a sort and a search that guess cheaply, and then certify the guess.

A wrong order has two neighbours the wrong way round, and a wrong threshold has a wrong label beside
it. So a guess is returned only once each such question has won a race, and only those races bear on
correctness. If no guess is certified at the cost of the reference, the reference takes over, so
these end on any answers. docs/sorting.md has the argument and the figures.
"""

import math

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from crowdpac import reference
from crowdpac.algorithms.beliefs import Beliefs
from crowdpac.algorithms.chain import Chain
from crowdpac.algorithms.racing import Certifier, OutOfPatience
from crowdpac.spec import budgets, voting_rules
from crowdpac.spec.interface import Crowd, Ids, Signs, signs
from crowdpac.spec.parameters import require_margin, require_probability

# These were tuned by simulation. They change the cost, and never the guarantee.
PLACED, FOUND = 0.95, 0.7  # the probability at which an instance, or the threshold, is guessed
RACES_PER_INSTANCE = 4
MOST_HASTE = 16  # beyond it the rounds hardly fall


def sort(xs: ArrayLike, crowd: Crowd, delta: float, rng: Generator, *, haste: float = 1) -> Ids:
    """Return the ids in ascending order, with probability at least 1 - delta.

    A `haste` above 1 takes more votes at a time, and so fewer rounds.
    """
    require_probability(delta=delta)
    require_margin(beta=crowd.beta)
    votes, S = _votes_at_once(crowd.beta, haste), rng.permutation(np.asarray(xs, dtype=np.int64))
    if len(S) < 2:
        return S
    patience = haste * budgets.compare_and_label(len(S), 1 / 2, crowd.beta, delta).comparisons
    certifier = Certifier(crowd.beta, delta, RACES_PER_INSTANCE * len(S), patience)

    def compare(xs: Ids, ys: Ids) -> Ids:
        # A round counts as a share of the list at least, which bounds the time on any answers.
        certifier.spend(max(len(xs) * votes, len(S) // 100))
        return np.asarray(crowd.compare(xs, ys, votes), dtype=np.int64)

    chain, waiting = Chain(S[0], compare, votes, certifier), S[1:]
    try:
        while len(waiting):
            new, waiting = np.split(waiting, [math.ceil(len(chain.order) * min(haste, 4) / 2)])
            order = chain.order
            beliefs = Beliefs(len(new), len(order), crowd.beta)
            gaps = beliefs.narrow(
                lambda searches, cuts: compare(new[searches], order[cuts - 1]),  # noqa: B023
                votes,
                PLACED,
                _most_rounds(len(order), crowd.beta, votes),
            )
            chain.insert(new, gaps)
            waiting = np.concatenate([chain.settle(for_good=len(waiting) == 0), waiting])
    except OutOfPatience:
        return reference.sort(S, crowd, voting_rules.fallback_delta(delta), rng)
    return chain.order


def find_threshold(
    xs: ArrayLike, crowd: Crowd, delta: float, rng: Generator, *, haste: float = 1
) -> int:
    """Count the negatives among the sorted ids, rightly with probability at least 1 - delta."""
    require_probability(delta=delta)
    require_margin(alpha=crowd.alpha)
    votes, S = _votes_at_once(crowd.alpha, haste), np.asarray(xs, dtype=np.int64)
    if len(S) == 0:
        return 0
    patience = haste * budgets.compare_and_label(len(S), crowd.alpha, 1 / 2, delta).labels
    certifier = Certifier(crowd.alpha, delta, 2, patience)
    beliefs, only = Beliefs(1, len(S), crowd.alpha), np.zeros(1, dtype=np.int64)

    def negatives(_searches: Ids, cuts: Ids) -> Ids:
        certifier.spend(votes)
        return votes - np.asarray(crowd.label(S[cuts - 1], votes), dtype=np.int64)

    def wins(cut: int, side: int) -> bool:
        """Race on one label, and give up once the other side leads."""
        lead, goal, cuts = 0, certifier.start(1), np.array([cut])
        while -certifier.doubt < side * lead < goal:
            lead += 2 * int(negatives(only, cuts)[0]) - votes
        beliefs.update(only, cuts, np.array([lead]))
        return side * lead >= goal

    try:
        while True:
            most_rounds = _most_rounds(len(S), crowd.alpha, votes)
            (guess,) = beliefs.narrow(negatives, votes, FOUND, most_rounds).tolist()
            if (guess == 0 or wins(guess, 1)) and (guess == len(S) or wins(guess + 1, -1)):
                return int(guess)
    except OutOfPatience:
        return reference.find_threshold(S, crowd, voting_rules.fallback_delta(delta), rng)


def compare_and_label(
    xs: ArrayLike, crowd: Crowd, delta: float, rng: Generator, *, haste: float = 1
) -> tuple[Ids, Signs]:
    """Return the ids in ascending order and their signs, with probability at least 1 - delta."""
    require_probability(delta=delta)
    require_margin(alpha=crowd.alpha)  # before the sort has been paid for
    order = sort(xs, crowd, delta / 2, rng, haste=haste)
    negatives = find_threshold(order, crowd, delta / 2, rng, haste=haste)
    return order, signs(np.arange(len(order)) >= negatives)


def _votes_at_once(margin: float, haste: float) -> int:
    """Weak votes come in bundles, each of which tells about a twelfth of a bit."""
    if not 1 <= haste <= MOST_HASTE:
        raise ValueError(f"haste must lie in [1, {MOST_HASTE}], got {haste!r}")
    return round(haste * max(1, (0.175 / margin) ** 2))


def _most_rounds(n: int, margin: float, votes: int) -> int:
    """1.6 times the estimated mean length of a search. A slower one takes its best guess."""
    bits = min(1, math.log2(1 + 4 * votes * margin**2) / 2)
    return math.ceil(1.6 * (math.log2(n + 1) + 2) / bits)
