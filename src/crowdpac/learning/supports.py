"""The two rows with which all others are compared: they are guessed cheaply, and then certified."""

import math
from collections.abc import Container
from fractions import Fraction
from itertools import count

from crowdpac.crowds.live.entries import Kind, Question, kind_of
from crowdpac.learning.races import ONE_VOTE, Margins, Races
from crowdpac.maths.lost_rows import levels, sure_race
from crowdpac.maths.race_law import Race
from crowdpac.spec.interface import Ids, Signs
from crowdpac.spec.voting_rules import certificate_error, winning_lead

# These were tuned by simulation. They change the cost, and never the guarantee.
SAMPLE = 20  # times 1/epsilon rows are searched, so that about epsilon/10 lie between the supports
GUESS_ERROR, LEAST_MARGIN = 0.005, 0.06
MOST_PIVOTS, MOST_ATTEMPTS, SPOT_CHECKS = 50, 8, 10


def sample_size(rows: int, epsilon: float) -> int:
    return min(rows, math.ceil(SAMPLE / epsilon))


class Search:
    """Quickselect for the threshold. It notes in `leanings` the sign that a row seems to have."""

    def __init__(
        self, races: Races, margins: Margins, steady: Container[Kind], leanings: Signs, error: float
    ) -> None:
        self._races, self._margins, self._steady = races, margins, steady
        self._leanings, self._error, self._attempts = leanings, error, count(1)
        self.known: dict[int, int] = {}  # the label of each pivot, or 0 for a near tie

    def supports(self, sample: Ids) -> dict[int, int]:
        """By sign, rows whose majority has that sign. All have it, but for probability `error`."""
        pivots, sure = self._pivots(sample), set[int]()
        for _ in range(MOST_ATTEMPTS):
            # If the nearest pivot is near a tie, the one before it is further from the threshold.
            nearest = {self.known[row]: row for row in pivots if self.known[row]}
            if not (unsure := [row for row in nearest.values() if row not in sure]):
                break
            guess, self.known[row] = self.known[row := unsure[0]], self._certified((row,))
            sure.add(row)
            if self.known[row] == -guess:
                pivots = self._pivots(sample)
        return {self.known[row]: row for row in pivots if row in sure and self.known[row]}

    def is_refuted(self, sample: Ids, supports: dict[int, int], thorough: int) -> bool:
        """Whether one of a few rows surely lies beyond the support of the other sign.

        Reversed comparisons lead to one support, beyond which all rows seem to lie. The other class
        may be rare, so then `thorough` rows are checked. Most take one vote.
        """
        rows = sample[-(SPOT_CHECKS if len(supports) == 2 else max(SPOT_CHECKS, thorough)) :]
        votes = self._races.run([(row,) for row in rows.tolist()], ONE_VOTE)
        for row in (*supports.values(), *rows[votes != self._leanings[rows]].tolist()):
            if supports.get(other := -self._label(row), row) != row:
                pair = (row, supports[other])
                is_suspect = self._guessed([pair])[0] == other
                if is_suspect and self._certified(pair) == other == -self._certified((row,)):
                    return True
        return False

    def _pivots(self, rows: Ids) -> list[int]:
        """Each is nearer to the threshold than the earlier ones of its sign."""
        pivots, nearest = list[int](), dict[int, int]()
        while len(rows) and len(pivots) < MOST_PIVOTS:
            sign, rows = self._label(pivot := int(rows[0])), rows[1:]
            # One lost race can leave a far row in the search, so it gets a second look.
            if sign in nearest and self._guessed([(pivot, nearest[sign])], 2)[0] == sign:
                continue
            pivots.append(pivot)
            if sign and len(rows):
                beyond = self._guessed([(row, pivot) for row in rows.tolist()]) == sign
                self._leanings[rows[beyond]], rows, nearest[sign] = sign, rows[~beyond], pivot
        return pivots

    def _label(self, row: int) -> int:
        if row not in self.known:
            self.known[row] = int(self._guessed([(row,)])[0])
        return self.known[row]

    def _margin(self, kind: Kind) -> float:
        seen = max(LEAST_MARGIN, self._races.seen_margin(kind))
        return min(self._margins[kind] or 0.4, seen)

    def _guessed(self, questions: list[Question], looks: int = 1) -> Signs:
        lead = looks * winning_lead(self._margin(kind := kind_of(questions[0])), GUESS_ERROR)
        race = ONE_VOTE if kind in self._steady else Race(lead, Fraction(0), 3 * lead**2)
        return self._races.run(questions, race)

    def _certified(self, question: Question) -> int:
        if (kind := kind_of(question)) in self._steady:
            return int(self._guessed([question])[0])
        self._races.forget(kind)
        error = certificate_error(self._error, next(self._attempts), expected=2)
        race = sure_race(levels(1.2 * self._margin(kind))[0], self._margins[kind], error)
        return int(self._races.run([question], race)[0])
