"""Importance sampling, for failures that are far too rare to simulate.

A tilt makes one piece of bad luck common, which is illegal. The trial's score is then multiplied
by its weight: the probability of all that happened under the legal law, over its probability
under the tilt. For any code, the weighted score has at most the mean that the plain score has
under the legal law. So the same bets test both.

Each tilt is a mixture, and its weight is taken against the whole mixture, not against the part
that was drawn. That keeps the weights even. One part leaves everything legal.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.special import gammaln

from crowdpac.harness.conformance.vote_log import BATCH, Query, VoteLog
from crowdpac.spec.interface import Floats

LEGAL_SHARE = 0.06


class Tilt(ABC):
    """The tilt of one trial. `pilot` is that of an earlier, legal trial; the first has none."""

    log: VoteLog | None = None

    def __init__(self, rng: Generator, pilot: "Tilt | None") -> None:
        self._rng = np.random.default_rng(rng.integers(2**63))
        self._turns = pilot.turns() if pilot else 0
        self.legal = not self._turns or self._rng.random() < LEGAL_SHARE
        self._turn = -1 if self.legal else int(self._rng.integers(self._turns))

    @abstractmethod
    def turns(self) -> int:
        """How many places for bad luck this trial had. A later trial picks one at random."""

    @abstractmethod
    def log_ratios(self) -> Floats:
        """For each turn that came, the log of how much likelier a tilt there makes this trial."""

    def effort(self) -> int:
        """What listening and weighing have added to the trial."""
        return 200 + (self.log.heard + 2 * len(self.log.tallies) if self.log else 0)

    def weight(self) -> float:
        if not self._turns:
            return 1.0
        tilted = self._log_mixture() + math.log(1 - LEGAL_SHARE)
        return math.exp(-np.logaddexp(math.log(LEGAL_SHARE), tilted))

    def _log_mixture(self) -> float:
        return _log_mean(self.log_ratios(), self._turns)


def _log_mean(log_ratios: Floats, turns: int) -> float:
    """Over the first so many turns. A tilt of one that never came has a ratio of 1."""
    never_came = [0.0] * (turns - len(log_ratios))
    return float(np.logaddexp.reduce([*log_ratios[:turns], *never_came])) - math.log(turns)


WATCHED: dict[str, Callable[[Any, Any], Any]] = {
    "a label": lambda x, y: y is None,
    "a comparison": lambda x, y: y is not None and x != y,
    "a comparison across the threshold": lambda x, y: y is not None and (x > 0) != (y > 0),
    "any query": lambda x, y: y is None or x != y,
}
# The ways to tilt a query. In the first, its first request is drawn given that half of it is wrong,
# which is just how a fixed majority fails. In the others each vote lies at a rate this far on the
# way from the legal rate to its mirror image: 1/2 is a fair coin, and 1 is how a race fails. In the
# last nearly every vote lies, which finds code that trusts a unanimous start.
WAY = np.array([1 / 8, 1 / 4, 3 / 8, 1 / 2, 1])
NEARLY_ALL = 0.97
SHARES_FOR_ONE_REQUEST = np.array([0.78, 0.03, 0.03, 0.03, 0.05, 0.05, 0.03])
SHARES_FOR_SEVERAL = np.array([0.08, 0.04, 0.04, 0.04, 0.4, 0.32, 0.08])
WEAK = 1.1  # a query is weak if it starts with at most so many times the fewest votes of its kind


@dataclass(frozen=True)
class Habits:
    """How the code asked in a trial. The kind of a query is its length."""

    least: int  # a query that starts with fewer votes is no turn
    shares: Floats  # of the ways to tilt
    weak_votes: dict[int, float]
    turns: int = 0
    weak_turns: int = 0


class VoteTilt(Tilt):
    """Tilts one query, picked by the order in which they are first asked.

    Any query may be picked, so the weights add up the risks of all of them, as a union bound does.
    Half of the trials pick among the weak ones, since one careless step may be a small part of all.
    """

    def __init__(
        self, rng: Generator, pilot: Tilt | None, watched: str, alpha: float, beta: float
    ) -> None:
        super().__init__(rng, pilot)
        self._lie = {1: 0.5 - alpha, 2: 0.5 - beta}
        known = pilot.habits if isinstance(pilot, VoteTilt) else Habits(1, SHARES_FOR_SEVERAL, {})
        self._known, self._way, self._only_weak = known, 0, False
        if not self.legal:
            self._way = int(np.searchsorted(known.shares.cumsum()[:-1], self._rng.random()))
            self._only_weak = self._rng.random() < 1 / 2
        if self._only_weak:
            self._turn = int(self._rng.integers(known.weak_turns))
        self._tilted: Query | None = None
        self._seen, self._rate = 0, 0.0
        self.log = self._log = VoteLog(WATCHED[watched], self._amend, skims=True)

    @cached_property
    def habits(self) -> Habits:
        """Code that asks in batches takes single votes only where one may be wrong."""
        tallies = self._log.tallies
        batches = [tally.requests for tally in tallies.values() if tally.first_votes >= BATCH]
        shares = (
            SHARES_FOR_ONE_REQUEST if 2 * batches.count(1) > len(batches) else SHARES_FOR_SEVERAL
        )
        least = BATCH if batches else 1
        starts = [
            (len(query), tally.first_votes)
            for query, tally in tallies.items()
            if tally.first_votes >= least and self._lie[len(query)] > 0
        ]
        weak_votes = {kind: WEAK * votes for kind, votes in sorted(set(starts), reverse=True)}
        weak_turns = sum(votes <= weak_votes[kind] for kind, votes in starts)
        return Habits(least, shares, weak_votes, len(starts), weak_turns)

    def turns(self) -> int:
        return self.habits.turns

    def log_ratios(self) -> Floats:
        rows = [
            (self._lie[len(query)], tally.wrong, tally.votes, tally.first_wrong, tally.first_votes)
            for query, tally in self._log.tallies.items()
            if self._is_turn(query, tally.first_votes)
        ]
        lie, wrong, votes, first_wrong, first_votes = np.reshape(rows, (-1, 5)).T[..., None]
        rates = _rates(lie)
        by_rate = wrong * np.log(rates / lie) + (votes - wrong) * np.log((1 - rates) / (1 - lie))
        outvoted = np.full(lie.shape, -np.inf)
        for row in np.flatnonzero(2 * first_wrong >= first_votes):
            counts, _, log_chance = _outvoted(rows[row][4], rows[row][0])
            if rows[row][3] <= counts[-1]:
                outvoted[row] = -log_chance
        by_way = np.hstack([outvoted, by_rate]) + np.log(self._known.shares)
        return np.asarray(np.logaddexp.reduce(by_way, axis=1))

    def _log_mixture(self) -> float:
        ratios = self.log_ratios()
        is_weak = [
            self._is_turn(query, tally.first_votes, only_weak=True)
            for query, tally in self._log.tallies.items()
            if self._is_turn(query, tally.first_votes)
        ]
        among_weak = _log_mean(ratios[np.flatnonzero(is_weak)], self._known.weak_turns)
        return float(np.logaddexp(_log_mean(ratios, self._turns), among_weak)) - math.log(2)

    def _is_turn(self, query: Query, first_votes: int, only_weak: bool = False) -> bool:
        most = self._known.weak_votes.get(len(query), 0) if only_weak else math.inf
        return self._known.least <= first_votes <= most and self._lie[len(query)] > 0

    def _amend(self, query: Query, wrong: int, votes: int) -> int:
        if self._seen <= self._turn and query not in self._log.tallies:
            self._seen += self._is_turn(query, votes, self._only_weak)
            if self._seen > self._turn:
                self._tilted, lie = query, self._lie[len(query)]
                if self._way == 0:
                    counts, cumulative, _ = _outvoted(votes, lie)
                    return int(counts[np.searchsorted(cumulative, self._rng.random())])
                self._rate = float(_rates(np.array([lie]))[self._way - 1])
        if query == self._tilted and self._way:
            return int(self._rng.binomial(votes, self._rate))
        return wrong


def _rates(lie: Floats) -> Floats:
    return np.concatenate([lie + WAY * (1 - 2 * lie), np.maximum(NEARLY_ALL, 1 - lie)], axis=-1)


@lru_cache(256)
def _outvoted(votes: int, lie: float) -> tuple[Any, Floats, float]:
    """Counts of wrong votes from half on, their law given any of them, and its log chance."""
    half = (votes + 1) // 2
    counts = np.arange(half, min(votes, half + 500) + 1)
    log_law = gammaln(votes + 1) - gammaln(counts + 1) - gammaln(votes - counts + 1)
    log_law += counts * math.log(lie) + (votes - counts) * math.log1p(-lie)
    with np.errstate(under="ignore"):  # this runs inside the user's call, under their settings
        total = np.logaddexp.accumulate(log_law)
        return counts, np.exp(total - total[-1]), float(total[-1])


class FitTilt(Tilt):
    """Makes one call of the worst learner's fit fail, as the delta that it was given allows."""

    def __init__(self, rng: Generator, pilot: Tilt | None) -> None:
        super().__init__(rng, pilot)
        self._ratios: list[float] = []

    def fails(self, chance: float) -> bool:
        failed = len(self._ratios) == self._turn or self._rng.random() < chance
        self._ratios.append(-math.log(chance) if failed else -math.inf)
        return failed

    def turns(self) -> int:
        return len(self._ratios)

    def log_ratios(self) -> Floats:
        return np.array(self._ratios)


class DrawTilt(Tilt):
    """Keeps a learner's draws from [0, 1] out of a gap beside the boundary of the positives."""

    # In multiples of epsilon. A fit that takes the middle of the gap errs on half of it.
    WIDTHS = (1.12, 1.4, 2.3, -1.12, -1.4, -2.3)

    def __init__(self, rng: Generator, pilot: Tilt | None) -> None:
        super().__init__(rng, pilot)
        self._gaps = np.zeros((len(self.WIDTHS), 2))
        self._empty, self._draws, self.active = np.ones(len(self.WIDTHS), dtype=bool), 0, True

    def place(self, boundary: float, epsilon: float) -> None:
        widths = np.clip(np.multiply(self.WIDTHS, epsilon), -0.9, 0.9)
        ends = np.column_stack([np.zeros(len(widths)), widths])
        self._gaps = np.clip(boundary + np.sort(ends), 0, 1)

    def uniform(self, n: int) -> Floats:
        u = self._rng.random(n)
        if self.active:
            if not self.legal:
                low, high = self._gaps[self._turn]
                u *= 1 - (high - low)
                u[u > low] += high - low
            self._draws += n
            self._empty &= [not ((low < u) & (u < high)).any() for low, high in self._gaps]
        return u

    def turns(self) -> int:
        return len(self.WIDTHS)

    def log_ratios(self) -> Floats:
        masses = self._gaps[:, 1] - self._gaps[:, 0]
        return np.where(self._empty, -self._draws * np.log1p(-masses), -np.inf)
