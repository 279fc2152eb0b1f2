"""Races that are run on the ledger, so that they can stop and go on at any answer.

A race reads the votes of its question in their order, and never asks for more than the least that
could end it. So a longer race on the same question pays only for the votes that it adds.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from crowdpac.crowds.live.entries import Kind, Question, kind_of
from crowdpac.crowds.live.ledger import Ledger
from crowdpac.maths.lost_rows import sure_race
from crowdpac.maths.race_law import Race, race_for
from crowdpac.spec.interface import Ids, Signs

ONE_VOTE = Race(1, Fraction(0), 1)

Margins = Mapping[Kind, float | None]  # for each kind of question that the crowd takes


@dataclass(frozen=True)
class NearTie:
    """A question on which neither side got far enough ahead."""

    rows: Question  # one row for a label; two for whether the first is above the second
    ayes: int
    noes: int
    ties: int  # the answers that were no votes


class Races:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self._start, self._read = Counter[Question](), Counter[Question]()
        self._leads, self._lengths = Counter[Kind](), Counter[Kind]()
        self._winners: dict[tuple[Question, Race, int], int] = {}

    def run(self, questions: Sequence[Question], rules: Race | Sequence[Race]) -> Signs:
        """The winner of each race, or 0 if it is slow. A pair may come in either order."""
        rules = [rules] * len(questions) if isinstance(rules, Race) else rules
        in_order = (tuple(sorted(asked)) for asked in questions)
        keys = [(q, race, self._start[q]) for q, race in zip(in_order, rules, strict=True)]
        tallies = {key: (0, 0) for key in keys if key not in self._winners}
        while tallies:
            wanted = {}
            for key, (ayes, noes) in list(tallies.items()):
                question, race, start = key
                votes, end = self.ledger.votes[question], start + ayes + noes
                while 0 < (more := race.needed(ayes, noes)) <= len(votes) - end:
                    new = sum(votes[end : end + more])
                    ayes, noes, end = ayes + new, noes + more - new, end + more
                tallies[key], self._read[question] = (ayes, noes), max(end, self._read[question])
                if more > 0 and not self.ledger.is_given_up(question):
                    wanted[question] = end + more - len(votes)
                else:
                    self._winners[key] = race.winner(*tallies.pop(key))
                    self._leads[kind_of(question)] += abs(ayes - noes)
                    self._lengths[kind_of(question)] += ayes + noes
            if wanted:
                self.ledger.buy(wanted)
        turns = (1 if asked[0] <= asked[-1] else -1 for asked in questions)
        return np.fromiter(
            (t * self._winners[k] for t, k in zip(turns, keys, strict=True)), np.int8
        )

    def lead(self, asked: Question) -> int:
        """That of the ayes among all votes so far, also those that no race has read."""
        question = tuple(sorted(asked))
        votes = self.ledger.votes[question][self._start[question] :]
        return (2 * sum(votes) - len(votes)) * (1 if asked == question else -1)

    def seen_margin(self, kind: Kind) -> float:
        """A guess from the races so far, which start from a crowd of 80%. No claim rests on it."""
        return (self._leads[kind] + 24) / (self._lengths[kind] + 40) / 2

    def forget(self, kind: Kind) -> None:
        """Later races skip the votes that were read, as a choice that rests on them biases them."""
        self._start |= Counter({q: n for q, n in self._read.items() if kind_of(q) == kind})

    def tells_apart(self, rows: Ids, others: Ids, is_steady: bool) -> bool:
        """Whether the majority surely labels some row unlike its other. Most take one vote."""
        pairs, short, sure = (
            np.column_stack([rows, others]),
            race_for(3, 1),
            sure_race(5, None, 0.002),
        )
        for races in (
            [[ONE_VOTE] * 2] if is_steady else [[ONE_VOTE, short], [short] * 2, [sure] * 2]
        ):
            signs = self.run([(row,) for row in pairs.ravel().tolist()], races * len(pairs))
            pairs = pairs[signs.reshape(-1, 2).prod(axis=1) < 0]
        return len(pairs) > 0

    def near_tie(self, asked: Question) -> NearTie:
        votes = self.ledger.votes[question := tuple(sorted(asked))]
        return NearTie(question, sum(votes), votes.count(0), max(0, self.ledger.blanks[question]))
