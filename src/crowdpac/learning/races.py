"""Races that are run on the ledger, so that they can stop and go on at any answer.

Unlike those of algorithms/racing.py they never ask for more than the least that could end them. So
a race has the same votes whether they come one by one, in batches, or over many runs.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import bdtr

from crowdpac.crowds.live.journal import Question
from crowdpac.crowds.live.ledger import Ledger
from crowdpac.learning.plan import LOST_RACES, NEAR_TIES
from crowdpac.spec.interface import Signs
from crowdpac.spec.voting_rules import winning_lead

# A margin is among the workers who decide, so "cannot tell" does not count against a race's limit.
# So that it ends all the same, a race allows only so many times its limit of those answers.
UNDECIDED = 2


@dataclass(frozen=True)
class NearTie:
    """A question on which neither side got ahead, in more answers than the margin should need."""

    rows: Question  # one row for a label; two for whether the first is above the second
    ayes: int
    noes: int
    ties: int


class Races:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.near_ties: list[NearTie] = []

    def run(self, questions: Sequence[Question], margin: float, error: float) -> Signs:
        """The winner of each race, wrong with probability at most `error`; 0 for a near tie."""
        goal = winning_lead(margin, error)
        most = _patience(margin, goal, error * NEAR_TIES / LOST_RACES)

        def needed(question: Question) -> int:
            tally = self.ledger.tally(question)
            decided = tally.ayes + tally.noes
            return min(goal - abs(tally.lead), most - decided, UNDECIDED * most - tally.ties)

        still_open = questions
        while wanted := {q: votes for q in still_open if (votes := needed(q)) > 0}:
            self.ledger.buy(wanted)
            still_open = list(wanted)
        leads = np.array([self.ledger.tally(question).lead for question in questions])
        for place in np.flatnonzero(abs(leads) < goal).tolist():
            self.near_ties.append(NearTie(questions[place], *self.ledger.tally(questions[place])))
        return np.where(abs(leads) < goal, 0, np.sign(leads)).astype(np.int8)


def mean_votes(margin: float, error: float) -> float:
    """The length of a race, if each vote is right with probability just 1/2 + margin (Wald)."""
    return winning_lead(margin, error) / (2 * margin)


@lru_cache
def _patience(margin: float, goal: int, error: float) -> int:
    """The votes after which the right side lacks its lead with probability at most `error`."""

    def enough(wrong: int) -> bool:
        return bool(bdtr(goal + wrong - 1, goal + 2 * wrong, 1 / 2 + margin) <= error)

    hoeffding = math.ceil(goal / margin - 2 * math.log(error) / margin**2)
    return goal + 2 * bisect_left(range(hoeffding), True, key=enough)
