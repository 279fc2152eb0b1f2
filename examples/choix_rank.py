"""choix as `rank`: one vote on each of `budget` random pairs, and a Bradley-Terry fit."""

import choix
import numpy as np


def rank(xs, crowd, budget, rng):
    n = len(xs)
    first = rng.integers(n, size=budget)
    second = (first + rng.integers(1, n, size=budget)) % n
    first_wins = crowd.compare(xs[first], xs[second]) == 1
    winners, losers = np.where(first_wins, (first, second), (second, first)).tolist()
    # Without regularisation, an item that never wins would have no finite strength.
    strengths = choix.ilsr_pairwise(n, list(zip(winners, losers, strict=True)), alpha=0.01)
    return xs[np.argsort(strengths)]
