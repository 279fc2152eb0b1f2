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
    def turns(self) -> int:
        """How many places for bad luck this trial had. A later trial picks one at random."""

    @abstractmethod
    def log_ratios(self) -> Floats:
        """For each turn that came, the log of how much likelier a tilt there makes this trial."""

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
