"""The answers that each question has had, what they cost, and the only door to buying more."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crowdpac.crowds.live.journal import Answers, Journal, Order, Question

Wanted = dict[Question, int]  # how many more answers each question needs
Source = Callable[["Ledger", Wanted], None]  # records all the answers that are wanted, or raises

ROUNDING = 1e-12  # three votes at 0.1 must fit a budget of 0.3, which in floats they pass


@dataclass(frozen=True)
class Prices:
    label: float
    comparison: float

    def of(self, labels: float, comparisons: float) -> float:
        return labels * self.label + comparisons * self.comparison


@dataclass(frozen=True)
class Spent:
    """All that was bought, in this run and in those that it resumes."""

    labels: int
    comparisons: int
    price: float


class Tally(NamedTuple):
    ayes: int = 0
    noes: int = 0
    ties: int = 0

    @property
    def lead(self) -> int:
        return self.ayes - self.noes


NO_ANSWERS = Tally()


class BudgetReached(Exception):
    """Not one more of the wanted answers can be paid for."""


class Ledger:
    def __init__(
        self, source: Source, journal: Journal, prices: Prices, budget: float | None = None
    ) -> None:
        self.journal, self.prices = journal, prices
        self.rounds = 0  # of this run
        self._source, self._budget = source, budget
        self._tallies: dict[Question, Tally] = {}
        self._bought = [0, 0]  # labels and comparisons
        self._count(entry for entry in journal.entries if isinstance(entry, Answers))
        orders = (entry for entry in journal.entries if isinstance(entry, Order))
        self._ordered = {question: total for order in orders for question, total in order.totals}

    @property
    def spent(self) -> Spent:
        labels, comparisons = self._bought
        return Spent(labels, comparisons, self.prices.of(labels, comparisons))

    def tally(self, question: Question) -> Tally:
        return self._tallies.get(question, NO_ANSWERS)

    def record(self, answers: Sequence[Answers]) -> None:
        self.journal.append(answers)  # first, so that no answer is used before it is on disk
        self._count(answers)

    def owed(self, question: Question) -> int:
        """The answers that were ordered and have not come. It is negative if more have come."""
        return self._ordered.get(question, 0) - sum(self.tally(question))

    def order(self, wanted: Wanted) -> None:
        totals = {question: sum(self.tally(question)) + votes for question, votes in wanted.items()}
        self.journal.append([Order(list(totals.items()))])
        self._ordered |= totals

    def buy(self, wanted: Wanted) -> None:
        """Buy these answers, or some of them. Nothing new is bought while any of them are owed."""
        owed = {q: min(votes, self.owed(q)) for q, votes in wanted.items() if self.owed(q) > 0}
        chosen = owed or self._affordable(wanted)
        self.rounds += 1
        self._source(self, chosen)

    def _affordable(self, wanted: Wanted) -> Wanted:
        """The first questions that the budget covers. Answers that are owed are as good as paid."""
        affordable, bought = Wanted(), list(self._bought)
        for question in self._ordered:
            bought[len(question) - 1] += max(0, self.owed(question))
        for question, votes in wanted.items():
            bought[len(question) - 1] += votes
            if self._budget is not None and self.prices.of(*bought) > self._budget * (1 + ROUNDING):
                break
            affordable[question] = votes
        if not affordable:
            raise BudgetReached
        return affordable

    def _count(self, answers: Iterable[Answers]) -> None:
        for new in answers:
            ayes, noes, ties = self.tally(new.question)
            self._tallies[new.question] = Tally(ayes + new.ayes, noes + new.noes, ties + new.ties)
            self._bought[len(new.question) - 1] += new.ayes + new.noes + new.ties
