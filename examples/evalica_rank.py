"""evalica as `rank`: one vote on each of `budget` random pairs, and a Bradley-Terry fit."""

import evalica


def rank(xs, crowd, budget, rng):
    n = len(xs)
    first = rng.integers(n, size=budget)
    second = (first + rng.integers(1, n, size=budget)) % n
    ayes = crowd.compare(xs[first], xs[second])
    winners = [evalica.Winner.X if aye else evalica.Winner.Y for aye in ayes]
    # evalica does not regularise, and its fit needs each item to have won and lost. So each item
    # also draws one game against an imaginary item, number n.
    scores = evalica.bradley_terry(
        [*first.tolist(), *range(n)],
        [*second.tolist(), *[n] * n],
        winners + [evalica.Winner.Draw] * n,
    ).scores
    return xs[scores.drop(n).sort_values().index]
