"""An illegal crowd that is unreliable on one query, and how much likelier that made its votes."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from crowdpac.crowds.simulation.adversaries import Adversary
from crowdpac.harness.conformance.cases import Case
from crowdpac.harness.conformance.set_cases import SetCase


@dataclass(frozen=True)
class Probe:
    """A case, and its tilted query: the label of one rank, or that rank against the next.

    Without a rank, it is the label of one of the instances that the code chooses to ask about.
    """

    case: Case
    rank: int | None = None
    on_pair: bool = False

    @property
    def margin(self) -> float:
        return self.case.beta if self.on_pair else self.case.alpha

    @property
    def query(self) -> str:
        if self.rank is None:
            return "one of the labels that it asks for"
        if self.on_pair:
            return f"rank {self.rank} against rank {self.rank + 1}"
        return f"the label of rank {self.rank}"


class Tilt:
    """Always lies, and on the probe's query makes a vote wrong with probability `wrong_rate`.

    A probe without a rank gets the instance whose label is asked for after `turn` others. That is
    settled before the first vote on it, so the likelihood ratio stays exact.
    """

    def __init__(self, probe: Probe, wrong_rate: float, turn: int) -> None:
        self._probe, self._turn = probe, turn
        self._extra = wrong_rate / (0.5 - probe.margin) - 1
        self._low = self._high = math.nan  # the scores in the tilted query
        if probe.rank is not None:
            assert isinstance(probe.case, SetCase)
            self._low, self._high = map(probe.case.score, (probe.rank, probe.rank + 1))
        self._right = self._wrong = 0
        self.labelled: set[float] = set()

    def adversary(self) -> Adversary:
        def share(x: Any, y: Any = None) -> Any:
            if y is None and self._probe.rank is None:
                self._take_turn(x)
            return 1 + self._extra * self._is_tilted(x, y)

        return Adversary(share, share, self._observe)

    def log_likelihood_ratio(self) -> float:
        """Of the votes under the legal crowd, against an even mixture of the two tilts."""

        def log_probability(right_rate: float) -> float:
            return self._right * math.log(right_rate) + self._wrong * math.log(1 - right_rate)

        margin = self._probe.margin
        mixture = np.logaddexp(log_probability(0.5), log_probability(0.5 - margin)) - math.log(2)
        return float(log_probability(0.5 + margin) - mixture)

    def _take_turn(self, x: Any) -> None:
        for score in (x,) if isinstance(x, float) else np.ravel(x)[:1].tolist():
            if score not in self.labelled and len(self.labelled) == self._turn:
                self._low = score
            self.labelled.add(score)

    def _is_tilted(self, x: Any, y: Any) -> Any:
        if (y is not None) != self._probe.on_pair:
            return False
        low, high = self._low, self._high
        return x == low if y is None else ((x == low) & (y == high)) | ((x == high) & (y == low))

    def _observe(self, x: Any, y: Any, right: Any, votes: int) -> None:
        tilted = self._is_tilted(x, y)
        if tilted is not False:
            hits = right if tilted is True else int(np.sum(right * tilted))
            self._right += hits
            self._wrong += votes * (1 if tilted is True else int(np.sum(tilted))) - hits
