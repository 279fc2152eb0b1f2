"""The votes that each question has had, what they cost, and the only door to buying more."""

import hashlib
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from crowdpac.crowds.live.entries import (
    Answers,
    Call,
    Delivery,
    Entry,
    Gold,
    JobSettings,
    Kind,
    Order,
    Question,
    Withdrawn,
    kind_of,
)
from crowdpac.crowds.live.journal import Journal

Wanted = dict[Question, int]  # how many more answers each question needs
Source = Callable[["Ledger", Wanted], None]  # records some of those answers, or raises

ROUNDING = 1e-9  # three votes at 0.1 must fit a budget of 0.3, which in floats they pass
# A question is given up once it has had so many answers that are no votes, and so many more for
# each vote. That leaves room for a crowd which cannot tell two times in three.
BLANKS, BLANKS_PER_VOTE = 16, 8


@dataclass(frozen=True)
class Prices:
    label: float
    comparison: float

    def of(self, labels: float, comparisons: float) -> float:
        return labels * self.label + comparisons * self.comparison


@dataclass(frozen=True)
class Spent:
    """All that was paid for, in this run and in those that it resumes, at the price of its day."""

    labels: int
    comparisons: int
    price: float
    gold: int = 0


class BudgetReached(Exception):
    """Not one more of the wanted answers can be paid for."""


class Ledger:
    """It replays a journal. `same` has for each row the first row that is equal to it."""

    def __init__(
        self,
        journal: Journal,
        source: Source,
        same: Sequence[int],
        budget: float | None = None,
        seed: int = 0,
        exhausted: Container[Question] = (),
    ) -> None:
        self.journal, self._source, self._same = journal, source, same
        self._budget, self._seed, self._shuffle = budget, seed, random.Random(seed).shuffle
        self.rounds = 0  # of this run
        self.votes: dict[Question, list[int]] = defaultdict(list)  # 1 for an aye, in their order
        self._golds: dict[object, dict[int, bool]] = defaultdict(dict)  # by who gave them
        self.varies = set[Kind]()  # the kinds of which some question has had both answers
        self.workers: dict[Kind, set[str]] = defaultdict(set)  # those who are named
        self._exhausted = exhausted  # These have had the answers of a whole team.
        self.blanks = Counter[Question]()  # answers that are no votes, since the last carry_over
        self.arrived, self._bought = Counter[Question](), Counter[tuple[Kind, float]]()
        self._ordered: dict[Question, tuple[int, float]] = {}  # the total, and its price that day
        self._settings: dict[str, Any] = {}
        self._withdrawn = Counter(e.answer for e in journal.entries if isinstance(e, Withdrawn))
        for entry in journal.entries:
            self._count(entry)

    @property
    def spent(self) -> Spent:
        votes = Counter[Kind]()
        for (kind, _), count in self._bought.items():
            votes[kind] += count
        price = sum(price * count for (_, price), count in self._bought.items())
        return Spent(votes["label"], votes["comparison"], float(price), votes["gold"])

    @property
    def gold(self) -> dict[int, bool]:
        """The answers of the present gold. Those of an earlier one may be what it corrects."""
        return self._golds[self._settings.get("gold")]

    @property
    def owed(self) -> Wanted:
        """The answers that were ordered and have not come."""
        lacking = ((q, total - self.arrived[q]) for q, (total, _) in self._ordered.items())
        return {question: votes for question, votes in lacking if votes > 0}

    def is_given_up(self, question: Question) -> bool:
        limit = BLANKS + BLANKS_PER_VOTE * len(self.votes[question])
        return question in self._exhausted or self.blanks[question] >= limit

    def sides(self, question: Question, votes: int) -> Iterator[Question]:
        """The order in which each of the next votes is shown its rows, by a seeded coin."""
        for place in range(start := self.arrived[question], start + votes):
            coin = hashlib.blake2b(f"{self._seed} {question} {place}".encode(), digest_size=1)
            yield question[::-1] if coin.digest()[0] % 2 else question

    def record(self, *entries: Entry) -> None:
        self.journal.append(*entries)  # first, so that no answer is used before it is on disk
        for entry in entries:
            self._count(entry)

    def order(self, wanted: Wanted) -> None:
        self.record(Order([(q, self.arrived[q] + votes) for q, votes in wanted.items()]))

    def buy(self, wanted: Wanted) -> None:
        self.rounds += 1
        self._source(self, wanted)

    def affordable(self, wanted: Wanted, kind: Kind | None = None) -> Wanted:
        """The first questions that the budget covers. Answers that are owed are as good as paid."""
        if self._budget is None:
            return wanted
        price = self.spent.price + sum(self._ordered[q][1] * n for q, n in self.owed.items())
        affordable = Wanted()
        for question, votes in wanted.items():
            price += votes * self._price(kind or kind_of(question))
            if price > self._budget * (1 + ROUNDING):
                break
            affordable[question] = votes
        if not affordable and price > self._budget * (1 + ROUNDING):
            raise BudgetReached
        return affordable

    def _price(self, kind: Kind) -> float:
        return float(self._settings.get(f"{kind}_price", 0))

    def _count(self, entry: Entry) -> None:
        match entry:
            case Answers():
                self._count_votes(entry)
            case Call(kind, votes):
                self._bought[kind, self._price(kind)] += votes
            case Delivery(rows=rows, known=known):
                for row, number in zip(rows, known, strict=True):
                    self._pay(row.question, number is None)
            case Order(totals):
                self._ordered |= {q: (total, self._price(kind_of(q))) for q, total in totals}
            case Gold(row, positive):
                self.gold[row] = positive
            case JobSettings(values) if values:
                # Nobody knows whether an open order went out before its price rose.
                self._settings = values
                for question, (total, price) in self._ordered.items():
                    self._ordered[question] = total, max(price, self._price(kind_of(question)))
            case JobSettings():
                self.blanks.clear()

    def _count_votes(self, new: Answers) -> None:
        if not new.prepaid:
            self._pay(new.question, new.ayes + new.noes + new.ties)
        elif not new.file:
            self._arrive(new.question, new.ayes + new.noes + new.ties)
        if self._withdrawn and self._withdrawn[new]:
            self._withdrawn[new] -= 1
            return
        self.blanks[new.question] -= new.ayes + new.noes
        question = tuple(self._same[x] for x in new.question)
        votes = [1] * new.ayes + [0] * new.noes
        if question[0] > question[-1]:
            question, votes = question[::-1], [1 - vote for vote in votes]
        if new.ayes and new.noes:
            self._shuffle(votes)  # Given their count, independent votes are in a random order.
        self.votes[question] += votes
        self.workers[kind_of(question)] |= {new.worker} - {""}
        if votes and 1 - self.votes[question][0] in votes:
            self.varies.add(kind_of(question))

    def _pay(self, question: Question, votes: int) -> None:
        """Those that were ordered have the price of their order."""
        kind, (total, price) = kind_of(question), self._ordered.get(question, (0, 0))
        ordered = max(0, min(votes, total - self.arrived[question]))
        self._bought[kind, price] += ordered
        self._bought[kind, self._price(kind)] += votes - ordered
        self._arrive(question, votes)

    def _arrive(self, question: Question, answers: int) -> None:
        self.arrived[question] += answers
        self.blanks[question] += answers  # until they prove to be votes
