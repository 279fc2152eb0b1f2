"""Importance sampling, for failures that are far too rare to simulate.

A tilt makes one piece of bad luck common, which is illegal. The trial's score is then multiplied
by its weight: the probability of all that happened under the legal law, over its probability
under the tilt. For any code, the weighted score has at most the mean that the plain score has
under the legal law. So the same bets test both.

Each tilt is a mixture, and its weight is taken against the whole mixture, not against the part
that was drawn. That keeps the weights even. One part leaves everything legal.

A learner's bad luck, with its base learner or its draws, is here. vote_tilts.py has the crowd's.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from crowdpac.crowds.simulation.adversaries import Listener
from crowdpac.spec.interface import Floats

LEGAL_SHARE = 0.06


class Tilt(ABC):
    """The tilt of one trial. `pilot` is that of an earlier, legal trial; the first has none."""

    hear: Listener | None = None  # for the crowd, if it is the votes that are tilted

    def __init__(self, rng: Generator, pilot: "Tilt | None") -> None:
        self._rng = np.random.default_rng(rng.integers(2**63))
        self._turns = pilot.turns() if pilot else 0
        self.legal = not self._turns or self._rng.random() < LEGAL_SHARE
        self._turn = -1 if self.legal else int(self._rng.integers(self._turns))

    @abstractmethod
    def log_ratios(self) -> Floats:
        """For each turn that came, the log of how much likelier a tilt there makes this trial."""

    def turns(self) -> int:
        """How many places for bad luck this trial had. A later trial picks one at random."""
        return len(self.log_ratios())

    def effort(self) -> int:
        """What listening and weighing have added to the trial."""
        return 200

    def weight(self) -> float:
        if not self._turns:
            return 1.0
        tilted = self._log_mixture() + math.log(1 - LEGAL_SHARE)
        return math.exp(-np.logaddexp(math.log(LEGAL_SHARE), tilted))

    def _log_mixture(self) -> float:
        return log_mean(self.log_ratios(), self._turns)


def log_mean(log_ratios: Floats, turns: int) -> float:
    """Over the first so many turns. A tilt of one that never came has a ratio of 1."""
    never_came = [0.0] * (turns - len(log_ratios))
    return float(np.logaddexp.reduce([*log_ratios[:turns], *never_came])) - math.log(turns)


class FitTilt(Tilt):
    """Makes one call of the worst learner's fit fail, as the delta that it was given allows."""

    def __init__(self, rng: Generator, pilot: Tilt | None) -> None:
        super().__init__(rng, pilot)
        self._ratios: list[float] = []

    def fails(self, chance: float) -> bool:
        failed = len(self._ratios) == self._turn or self._rng.random() < chance
        self._ratios.append(-math.log(chance) if failed else -math.inf)
        return failed

    def log_ratios(self) -> Floats:
        return np.array(self._ratios)


class DrawTilt(Tilt):
    """Keeps a learner's draws from [0, 1] out of gaps beside the ends of the positives.

    A turn is one way to place the gaps. There are SPLITS ways to share a width between two ends.
    """

    # In multiples of epsilon, into the positives or away from them. A fit that stops at the last
    # example errs on all of a gap, and one that takes the middle of it on half.
    WIDTHS = (1.04, 1.04, 1.04, 1.04, 1.2, 2.1, -1.04, -2.1)
    SPLITS = 41

    def place(self, ends: Sequence[float], epsilon: float, rare_class: bool) -> None:
        """With a `rare_class`, the one gap is all of the smaller class of a threshold."""
        low, high = ends[0], ends[-1]
        widths = np.clip(np.multiply(self.WIDTHS, epsilon), -0.9, 0.9)
        shares = np.linspace(0, 1, self.SPLITS) if len(ends) == 2 else [1]
        gaps = [
            ((low, low + share * width), (high, high - (1 - share) * width))
            for width in widths
            for share in shares
        ]
        if rare_class:
            gaps = [((low, round(low)), (high, high))]
        self._gaps = np.sort(np.clip(gaps, 0, 1))  # for each turn: two gaps, each with its two ends
        # The two gaps may not overlap.
        self._gaps[:, 1] = np.maximum(self._gaps[:, 1], self._gaps[:, :1, 1])
        self._empty, self._draws, self.active = np.ones(len(gaps), dtype=bool), 0, True

    def uniform(self, n: int) -> Floats:
        u = self._rng.random(n)
        if self.active and n:
            if not self.legal:
                u *= 1 - np.diff(self._gaps[self._turn]).sum()
                for low, high in self._gaps[self._turn]:
                    u[u > low] += high - low
            self._draws += n
            ordered = np.sort(u)
            before = np.searchsorted(ordered, self._gaps[..., 0], side="right")
            self._empty &= (np.searchsorted(ordered, self._gaps[..., 1]) <= before).all(axis=1)
        return u

    def log_ratios(self) -> Floats:
        masses = np.diff(self._gaps).sum(axis=(1, 2))
        return np.where(self._empty, -self._draws * np.log1p(-masses), -np.inf)
