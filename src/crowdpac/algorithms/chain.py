"""A guessed order, with a race between each two neighbours."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from crowdpac.algorithms.racing import Certifier
from crowdpac.spec.interface import Counts, Ids

MOST_MOVES = 8  # an instance that moves further is searched for again, which is faster
MOST_SEARCHES = 3  # after so many it only moves, so that a crowd cannot keep it out for ever


class Chain:
    """The race at position j is about whether order[j + 1] is above order[j]."""

    def __init__(
        self, first: int, compare: Callable[[Ids, Ids], Counts], votes: int, certifier: Certifier
    ) -> None:
        self.order: Ids = np.array([first], dtype=np.int64)
        self._lead = np.zeros(0, dtype=np.int64)
        self._goal = np.zeros(0, dtype=np.int64)
        self._compare, self._votes, self._certifier = compare, votes, certifier
        self._searches: Counter[int] = Counter()

    def insert(self, new: Ids, gaps: Ids) -> None:
        places = np.insert(np.arange(len(self.order)), gaps, -2)
        self._rearrange(np.insert(self.order, gaps, new), places)

    def settle(self, for_good: bool) -> Ids:
        """Race until all neighbours are certified, or only likely. Return those taken out."""
        moves, strays = np.zeros(len(self.order), dtype=np.int64), list[int]()
        while True:
            goal = self._goal if for_good and not strays else self._certifier.likely
            if not len(open_ := np.flatnonzero(self._lead < goal)):
                return np.array(strays, dtype=np.int64)
            ayes = self._compare(self.order[open_ + 1], self.order[open_])
            self._lead[open_] += 2 * ayes - self._votes
            if not len(lost := open_[self._lead[open_] <= -self._certifier.doubt]):
                continue
            lost = lost[np.diff(lost, prepend=-2) > 1]  # no instance is in two swaps at once
            self._swap(lost)
            moves[lost], moves[lost + 1] = moves[lost + 1] - 1, moves[lost] + 1
            moved = np.concatenate([lost, lost + 1])
            far = moved[abs(moves[moved]) >= MOST_MOVES].tolist()
            far = [j for j in far if self._searches[self.order[j]] < MOST_SEARCHES]
            if 0 < len(far) < len(self.order):
                strays += self.order[far].tolist()
                self._searches.update(self.order[far].tolist())
                kept = np.delete(np.arange(len(self.order)), far)
                self._rearrange(self.order[kept], kept)
                moves = moves[kept]

    def _swap(self, lost: Ids) -> None:
        """The race of the two goes on, seen from the other side. Those beside it are new."""
        self.order[lost], self.order[lost + 1] = self.order[lost + 1], self.order[lost]
        self._lead[lost] *= -1
        beside = np.union1d(lost - 1, lost + 1)
        self._start(beside[(beside >= 0) & (beside < len(self._lead))])

    def _rearrange(self, order: Ids, places: Ids) -> None:
        """`places` are the old positions. Those who are still neighbours keep their race."""
        same = np.diff(places) == 1
        lead, goal = np.zeros((2, len(same)), dtype=np.int64)
        lead[same], goal[same] = self._lead[places[:-1][same]], self._goal[places[:-1][same]]
        self.order, self._lead, self._goal = order, lead, goal
        self._start(np.flatnonzero(~same))

    def _start(self, races: Ids) -> None:
        self._lead[races], self._goal[races] = 0, self._certifier.start(len(races))
