"""Not part of the paper: votes that stop once one side leads by enough."""

from collections.abc import Callable

import numpy as np

from crowdpac.spec.interface import Counts, Ids, Signs, signs
from crowdpac.spec.voting_rules import Race, certificate_error, winning_lead

# The errors at which a race only makes a side likely, and at which it makes a guess be given up.
LIKELY, DOUBT = 0.06, 0.016

Ask = Callable[[Ids, int], Counts]  # from positions of queries and a number of votes, to the ayes


def winners(ask: Ask, queries: int, rule: Race) -> Signs:
    """Run one race for each query. Those still open are asked together, in one round."""
    lead = np.zeros(queries, dtype=np.int64)
    still_open = np.arange(queries)
    asked = 0
    while len(still_open) and asked < rule.most:
        votes = min(rule.step if asked else rule.lead, rule.most - asked)
        lead[still_open] += 2 * np.asarray(ask(still_open, votes), dtype=np.int64) - votes
        still_open = still_open[abs(lead[still_open]) < rule.lead]
        asked += votes
    return signs(lead > 0)


class OutOfPatience(Exception):
    """The guessing has cost as much as the reference would."""


class Certifier:
    """Numbers the races of one call as they start, so that each has its own share of delta."""

    def __init__(self, margin: float, delta: float, expected: int, patience: float) -> None:
        self._margin, self._delta, self._expected = margin, delta, expected
        self._patience, self._started = patience, 0
        self.likely, self.doubt = winning_lead(margin, LIKELY), winning_lead(margin, DOUBT)

    def start(self, races: int) -> int:
        """The lead that wins these new races. All get that of the last, which is the highest."""
        self._started += races
        error = certificate_error(self._delta, self._started, self._expected)
        return winning_lead(self._margin, error)

    def spend(self, votes: int) -> None:
        self._patience -= votes
        if self._patience < 0:
            raise OutOfPatience
