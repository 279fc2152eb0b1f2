"""Bayesian binary search, for many searches at once. It only guesses: nothing here is trusted."""

import math
from collections.abc import Callable

import numpy as np

from crowdpac.spec.interface import Counts, Floats, Ids

KNOTS = 24  # so that one question costs the same work however long the list is
LEAST_ERROR = 0.005  # a belief that is never shaken could not recover from an illegal crowd

Ask = Callable[[Ids, Ids], Counts]  # from searches and their cuts, to the votes for "beyond it"


class Beliefs:
    """Where each search expects to end, among the gaps 0 to n of a list of n instances.

    A belief is a distribution function that is linear between its knots. The cut c asks whether
    the gap is at least c, which is a question about the instance at position c - 1.
    """

    def __init__(self, searches: int, n: int, margin: float) -> None:
        self._knots = np.zeros((searches, KNOTS), dtype=np.int64)
        self._below = np.zeros((searches, KNOTS))  # the probability of the gaps before each knot
        self._knots[:, -1], self._below[:, -1] = n + 1, 1
        error = max(1 / 2 - margin, LEAST_ERROR)
        self._n, self._weight = n, math.log((1 - error) / error)

    def median(self, searches: Ids) -> tuple[Ids, Floats, Floats]:
        """The gap in which each median lies, the probability of those before it, and its own."""
        knots, below, rows = self._knots[searches], self._below[searches], np.arange(len(searches))
        left = (below <= 1 / 2).sum(axis=1) - 1
        start, before = knots[rows, left], below[rows, left]
        width = knots[rows, left + 1] - start
        each = (below[rows, left + 1] - before) / width
        passed = np.minimum((1 / 2 - before) // each, width - 1).astype(np.int64)
        return start + passed, before + passed * each, each

    def update(self, searches: Ids, cuts: Ids, lead: Counts) -> None:
        """Weigh in votes on the cuts. `lead` is the ayes less the noes."""
        knots, below, rows = self._knots[searches], self._below[searches], np.arange(len(searches))
        left = (knots <= cuts[:, None]).sum(axis=1) - 1
        start, before = knots[rows, left], below[rows, left]
        share = (cuts - start) / (knots[rows, left + 1] - start)
        at_cut = (before + share * (below[rows, left + 1] - before))[:, None]

        # The cut becomes a knot, in place of the one whose loss blurs the least probability.
        spare = (below[:, 2:] - below[:, :-2] - (knots[:, 1:-1] == knots[:, :-2])).argmin(
            axis=1
        ) + 1
        knots[rows, spare], below[rows, spare] = cuts, at_cut[:, 0]
        knots.sort(axis=1)
        below.sort(axis=1)

        odds = np.exp((lead * self._weight).clip(-25, 25))[:, None]
        below = np.minimum(below, at_cut) + odds * np.maximum(below - at_cut, 0)
        self._knots[searches], self._below[searches] = knots, below / below[:, -1:]

    def narrow(self, ask: Ask, votes: int, confidence: float, most_rounds: int) -> Ids:
        """Ask at each median until one gap has this probability, and return those gaps."""
        searches = np.arange(len(self._knots))
        found = np.zeros(len(searches), dtype=np.int64)
        for _ in range(most_rounds):
            found[searches], before, own = self.median(searches)
            unsure = own < confidence
            if not unsure.any():
                break
            # Of the gap's two ends, the one that halves the probability better tells more.
            cuts = (found[searches] + (before + own / 2 < 1 / 2))[unsure].clip(1, self._n)
            searches = searches[unsure]
            self.update(searches, cuts, 2 * ask(searches, cuts) - votes)
        return found
