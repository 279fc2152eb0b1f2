"""The votes of one call, added up for each query. Instances are known by their true scores."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Query = tuple[float, ...]  # one score for a label; two, ascending, for a comparison
BATCH = 3  # the fewest votes in one request that count as a batch


@dataclass(slots=True)
class QueryVotes:
    first_wrong: int  # these two are of the first request alone
    first_votes: int
    wrong: int = 0
    votes: int = 0
    requests: int = 0


class VoteLog:
    """`watches(x, y)` picks the queries to keep. It takes arrays too, and y is None for a label.

    `amend(query, wrong, votes)` may change how many votes of a request are wrong. A log that
    `skims` passes over long arrays of single votes, as in Filter's loop, once it has heard a batch.
    """

    def __init__(
        self,
        watches: Callable[[Any, Any], Any] = lambda x, y: x != y,
        amend: Callable[[Query, int, int], int] = lambda _query, wrong, _votes: wrong,
        skims: bool = False,
    ) -> None:
        self.tallies: dict[Query, QueryVotes] = {}  # in the order of their first votes
        self.heard = 0
        self._watches, self._amend = watches, amend
        self._skims, self._heard_batch = skims, False

    def hear(self, x: Any, y: Any, wrong: Any, votes: int) -> Any:
        """A listener for SimulatedCrowd."""
        if not votes:
            return wrong
        self._heard_batch |= votes >= BATCH
        if isinstance(x, float) and not isinstance(wrong, np.ndarray):
            return self._hear_one(x, y, wrong, votes) if self._watches(x, y) else wrong
        if self._skims and self._heard_batch and votes < BATCH and wrong.size > 32:
            return wrong
        self.heard += 12  # an array takes about as long as so many single requests
        watched = np.broadcast_to(self._watches(x, y), wrong.shape)
        xs, ys = (np.broadcast_to(side, wrong.shape)[watched].tolist() for side in (x, y))
        queries = zip(xs, ys, wrong[watched].tolist(), strict=True)
        wrong[watched] = [self._hear_one(*query, votes) for query in queries]
        return wrong

    def _hear_one(self, x: float, y: float | None, wrong: int, votes: int) -> int:
        query = (x,) if y is None else (x, y) if x < y else (y, x)
        wrong = self._amend(query, wrong, votes)
        if (tally := self.tallies.get(query)) is None:
            tally = self.tallies[query] = QueryVotes(wrong, votes)
        tally.wrong += wrong
        tally.votes += votes
        tally.requests += 1
        self.heard += 1
        return wrong
