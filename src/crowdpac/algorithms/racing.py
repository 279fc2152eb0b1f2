"""Not part of the paper: votes that stop once one side leads by enough."""

from collections.abc import Callable

import numpy as np

from crowdpac.spec.interface import Counts, Ids, Signs, signs
from crowdpac.spec.voting_rules import Race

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
