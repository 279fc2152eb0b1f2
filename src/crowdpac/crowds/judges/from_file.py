"""A judge that draws each vote from those recorded on the query, with replacement."""

from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from crowdpac.crowds.judges.judge import Chance, Judge, place, side
from crowdpac.crowds.judges.true_order import true_order
from crowdpac.crowds.recorded import Recording
from crowdpac.crowds.recorded.advice import printable
from crowdpac.spec.interface import Floats, Ids

# The range of what the targets are told. Near 1/2 their votes would know no bound.
LEAST_TOLD, MOST_TOLD = 0.55, 1.0


def recorded(name: str, recording: Recording, told: float | None = None) -> Judge:
    """The targets are told the file's own mean accuracy, unless `told` gives another."""
    name = printable(name)
    n, compares = len(recording.items), recording.kind == "comparisons"
    if n < 2:
        raise ValueError(f"{name} has one item, and it takes two to measure anything.")
    if not recording.signed:
        raise ValueError(f"{name}: nothing says which label is +1. Give --positive.")
    order = true_order(name, recording)
    votes = recording.ayes + recording.noes
    places = place(order.ranks[recording.queries[votes > 0]])
    ayes, votes = recording.ayes[votes > 0], votes[votes > 0]
    x = places[:, 0]
    y = np.full_like(x, 2 * order.negatives) if order.negatives is not None else places[:, 1]
    right = np.where(x > y, ayes, votes - ayes)
    mean, shares = float(right.sum() / votes.sum()), right / votes
    accuracy = told or min(max(round(mean, 3), LEAST_TOLD), MOST_TOLD)

    queries, kind = (n * (n - 1) // 2, "pairs") if compares else (n, "labels")
    description = (
        f"{int(votes.sum()):,} recorded votes, a share {mean:.3f} of them right, are drawn with "
        f"replacement. {order.source}"
    )
    if missing := queries - len(votes):
        description += (
            f" {missing:,} of the {queries:,} {kind} have no recorded vote, and are simulated "
            "at that share."
        )
    below = int(np.sum(shares < accuracy)) + missing * (round(mean, 3) < accuracy)
    breach = (
        f"on {below:,} of the {queries:,} {kind}, the share of right votes is below the "
        f"{accuracy:g} that the targets are told."
    )
    keys = _key(n, x, y)
    by_key = np.argsort(keys)
    return Judge(
        name,
        n,
        accuracy,
        partial(_replayed, n, keys[by_key], shares[by_key], mean),
        description,
        breach if below else None,
        compares=compares,
        labels=not compares,
        negatives=order.negatives,
        notes=recording.notes,
    )


def _key(n: int, x: Any, y: Any) -> Any:
    """The same number for (x, y) and (y, x)."""
    return (x + y) * (2 * n + 1) + abs(x - y)


def _replayed(n: int, keys: Ids, shares: Floats, mean: float, _rng: Generator) -> Chance:
    def chance(x: Any, y: Any) -> Any:
        key = _key(n, x, y)
        at = keys.searchsorted(key) % len(keys)
        return 0.5 + (np.where(keys[at] == key, shares[at], mean) - 0.5) * side(x, y)

    return chance
