"""A judge that draws each vote from those recorded on the query, with replacement."""

import heapq
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from crowdpac.crowds.judges.judge import Judge, place, side
from crowdpac.crowds.recorded import Recording
from crowdpac.crowds.recorded.cells import printable, quoted
from crowdpac.crowds.recorded.cycles import arrows
from crowdpac.spec.interface import Floats, Ids

# The range of what the targets are told. Near 1/2 their votes would know no bound.
LEAST_TOLD, MOST_TOLD = 0.55, 1.0
FITTING_STEPS = 200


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


def _replayed(n: int, keys: Ids, shares: Floats, mean: float, x: Any, y: Any) -> Any:
    key = _key(n, x, y)
    at = keys.searchsorted(key) % len(keys)
    return 0.5 + (np.where(keys[at] == key, shares[at], mean) - 0.5) * side(x, y)


@dataclass(frozen=True, eq=False)
class TrueOrder:
    """The order against which rankers of the recorded items are measured."""

    ranks: Ids  # of each of the recording's items
    source: str  # a sentence on where the order comes from
    negatives: int | None = None  # for labels alone


def true_order(name: str, recording: Recording) -> TrueOrder:
    """The user's truth as far as it goes. The votes settle what it leaves open."""
    if recording.kind == "labels":
        return _of_labels(recording)
    strengths, scores = _strengths(recording), recording.scores
    if scores is not None:
        if np.isnan(scores).any():
            item = recording.items[int(np.argmax(np.isnan(scores)))]
            raise ValueError(f"--truth gives no score for {quoted(item)}, an item of {name}.")
        ties = ", and the votes break their ties" if len(np.unique(scores)) < len(scores) else ""
        source = f"The true order is that of the scores{ties}."
        return TrueOrder(np.argsort(np.lexsort((strengths, scores))), source)
    source = (
        "The true order follows the file's truth, and the votes where that leaves it open."
        if recording.truth.any()
        else "No truth is given, so a Bradley-Terry fit of all the votes stands in for it."
    )
    return TrueOrder(np.argsort(_ascending(recording, strengths)), source)


def _of_labels(recording: Recording) -> TrueOrder:
    """Negatives come first, and within a class the items with the smaller share of ayes."""
    n, items = len(recording.items), recording.queries[:, 0]
    shares, truth = np.full(n, 0.5), np.zeros(n)
    shares[items] = (recording.ayes + 0.5) / (recording.ayes + recording.noes + 1)
    truth[items] = recording.truth
    positive = np.where(truth == 0, shares > 0.5, truth > 0)
    source = "Within each class, the items are ordered by their share of votes for +1."
    if unknown := int(np.sum(truth == 0)):
        source += f" For {unknown:,} of them no truth is given, and the majority stands in for it."
    return TrueOrder(np.argsort(np.lexsort((shares, positive))), source, int(np.sum(~positive)))


def _strengths(recording: Recording) -> Floats:
    """Zermelo's iteration. Each item also draws one game with strength 1, so none goes to 0."""
    n, (x, y) = len(recording.items), recording.queries.T
    wins = np.bincount(x, recording.ayes, n) + np.bincount(y, recording.noes, n) + 0.5
    strengths = np.ones(n)
    for _ in range(FITTING_STEPS):
        rates = (recording.ayes + recording.noes) / (strengths[x] + strengths[y])
        games = np.bincount(x, rates, n) + np.bincount(y, rates, n) + 1 / (strengths + 1)
        strengths = wins / games
    return strengths


def _ascending(recording: Recording, strengths: Floats) -> list[int]:
    """Take the weakest item that truly beats none of those left. The reader has refused cycles."""
    beaten_by = arrows(recording.queries, -recording.truth, len(strengths))
    waiting = beaten_by.getnnz(axis=0)
    ready = sorted((strengths[item], int(item)) for item in np.flatnonzero(waiting == 0))
    order = []
    while ready:
        order.append(item := heapq.heappop(ready)[1])
        winners = beaten_by.indices[beaten_by.indptr[item] : beaten_by.indptr[item + 1]]
        waiting[winners] -= 1
        for winner in winners[waiting[winners] == 0]:
            heapq.heappush(ready, (strengths[winner], int(winner)))
    return order
