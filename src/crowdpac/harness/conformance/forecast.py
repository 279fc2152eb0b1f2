"""What a trial of a case will cost this code, going by the most similar case that it has met.

Code that asks single votes pays for each vote, and code that asks in batches for each query. So
each is given the cases that it can finish.
"""

import numpy as np

from crowdpac.harness.conformance.cases import Case


class Forecast:
    def __init__(self) -> None:
        self._known = np.empty((0, 3))  # the logs of queries, of votes for each, and of effort

    def add(self, case: Case, effort: float) -> None:
        self._known = np.vstack([self._known, [*_place(case), np.log(effort + 1)]])

    def effort(self, case: Case) -> float:
        if not len(self._known):
            return 0.0
        more_queries, more_votes = (_place(case) - self._known[:, :2]).T
        nearest = np.argmin(abs(more_queries) + abs(more_votes))
        # Until a near case tells, the effort is taken to grow with the root of the votes.
        growth = more_queries[nearest] + more_votes[nearest] / 2
        return float(np.exp(self._known[nearest, 2] + growth))


def _place(case: Case) -> tuple[float, float]:
    queries, votes = case.work()
    return np.log(queries + 10), np.log((votes + 10) / (queries + 1))
