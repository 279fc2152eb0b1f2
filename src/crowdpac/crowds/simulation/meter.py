"""The harness's own count of what the code under test spends."""

import math
import threading

import numpy as np
from numpy.typing import ArrayLike

from crowdpac.spec.budgets import Cost
from crowdpac.spec.interface import Classifier, Ids, Signs

UNLIMITED = Cost(math.inf, math.inf, math.inf)
SECOND = 350_000  # the effort that takes about a second of a 2 GHz core


class Overrun(BaseException):
    """A limit was passed. It is no Exception, so that `except Exception` cannot swallow it."""


class Meter:
    """Shared by a crowd and a task. Whoever adds to it holds its lock."""

    def __init__(
        self, limit: Cost = UNLIMITED, grace: int = 0, most_effort: float = math.inf
    ) -> None:
        self.limit = limit
        self.grace = grace  # the effort up to which the limit may be passed
        self.most_effort = most_effort  # at which a call is given up, though within the limit
        self.cut_off = False
        self.lock = threading.Lock()
        self.labels = self.comparisons = self.draws = 0
        self.rounds = 0  # calls to the crowd that asked for at least one vote
        self.batch_effort = 0

    @property
    def spent(self) -> Cost:
        return Cost(self.labels, self.comparisons, self.draws)

    @property
    def effort(self) -> int:
        """Work done, in units of one scalar query. Unlike time, it is the same on every run."""
        return self.rounds + self.batch_effort

    def charge_lookup(self, xs: ArrayLike) -> None:
        """For a look at the features of some ids, or at the signs that our classifier gives."""
        self.batch_effort += 15 + np.size(xs) // 32

    def counted(self, h: Classifier) -> Classifier:
        """One of our classifiers, with its calls charged to this meter."""

        def classify(xs: Ids) -> Signs:
            self.charge_lookup(xs)
            return h(xs)

        return classify

    def enforce(self, work: int = 0) -> None:
        """Stop the call, or else charge it for the work that is about to be done."""
        allowed = self.grace if self.excess(self.limit) else self.most_effort
        if self.effort + work >= allowed:
            self.cut_off = True
            raise Overrun
        self.batch_effort += work

    def excess(self, limit: Cost) -> str | None:
        """The name of the first count that is over `limit`, if any."""
        over = (name for name, most in vars(limit).items() if getattr(self, name) > most)
        return next(over, None)
