"""Bad luck for a learner: with the base learner, or with its draws."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from crowdpac.harness.conformance.tilt import Tilt
from crowdpac.spec.interface import Floats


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
    """Keeps a learner's draws from [0, 1] out of gaps beside the ends of the positives.

    A turn is one way to place the gaps. There are SPLITS ways to share a width between two ends.
    """

    # In multiples of epsilon, into the positives or away from them. A fit that stops at the last
    # example errs on all of a gap, and one that takes the middle of it on half.
    WIDTHS = (1.04, 1.04, 1.04, 1.04, 1.2, 2.1, -1.04, -2.1)
    SPLITS = 41

    def __init__(self, rng: Generator, pilot: Tilt | None) -> None:
        super().__init__(rng, pilot)
        self._gaps = np.zeros((0, 2, 2))  # for each turn: two gaps, each with its two ends
        self._empty, self._draws, self.active = np.ones(0, dtype=bool), 0, True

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
        self._gaps = np.sort(np.clip(gaps, 0, 1))
        self._gaps[:, 1] = np.maximum(
            self._gaps[:, 1], self._gaps[:, :1, 1]
        )  # they may not overlap
        self._empty = np.ones(len(gaps), dtype=bool)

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

    def turns(self) -> int:
        return len(self._gaps)

    def log_ratios(self) -> Floats:
        masses = np.diff(self._gaps).sum(axis=(1, 2))
        return np.where(self._empty, -self._draws * np.log1p(-masses), -np.inf)
