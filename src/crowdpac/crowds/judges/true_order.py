"""The order against which rankers of recorded items are measured."""

import heapq
from dataclasses import dataclass

import numpy as np

from crowdpac.crowds.recorded import Recording
from crowdpac.crowds.recorded.column import quoted
from crowdpac.crowds.recorded.cycles import arrows
from crowdpac.spec.interface import Floats, Ids

FITTING_STEPS = 200


@dataclass(frozen=True, eq=False)
class TrueOrder:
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
