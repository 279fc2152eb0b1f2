"""Maj, the majority vote."""

import numpy as np
from numpy.typing import ArrayLike

from crowdpac.spec.interface import Counts, Signs, signs


def majority(votes: ArrayLike) -> int:
    """The more frequent of one or more signs; -1 on a tie."""
    votes = np.asarray(votes)
    if votes.size == 0 or not np.isin(votes, (-1, 1)).all():
        raise ValueError("votes must be one or more signs, each -1 or +1")
    return int(majority_of(np.sum(votes == 1), votes.size))


def majority_of(ayes: Counts, votes: int) -> Signs:
    """Maj for a batch of queries, from how many of the `votes` on each say +1."""
    return signs(2 * ayes > votes)
