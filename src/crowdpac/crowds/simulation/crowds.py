"""A simulated, metered crowd. The votes on a query are one binomial draw."""

import random
from operator import index
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from crowdpac.crowds.simulation.adversaries import ADVERSARIES, Adversary
from crowdpac.crowds.simulation.draws import as_ids
from crowdpac.crowds.simulation.meter import Meter
from crowdpac.crowds.simulation.worlds import SimulatedWorld
from crowdpac.spec.parameters import require_count, require_margin

BATCH_OVERHEAD = 60  # a query on arrays takes about as long as this many on scalars
LOOK_EVERY = 256  # single queries, after which the meter is asked about the effort


class SimulatedCrowd:
    """A Crowd in which a 1/2 + margin share of workers is perfect and an adversary has the rest.

    Much code asks for one vote at a time, so scalars take a path in plain Python, on which every
    function call counts. Both paths are safe to use from threads.
    """

    def __init__(
        self,
        world: SimulatedWorld,
        alpha: float,
        beta: float,
        rng: Generator,
        adversary: str | Adversary = "always lying",
        meter: Meter | None = None,
    ) -> None:
        require_margin(alpha=alpha, beta=beta)
        if isinstance(adversary, str):
            if adversary not in ADVERSARIES:
                raise ValueError(f"adversary must be one of {list(ADVERSARIES)}, got {adversary!r}")
            adversary = ADVERSARIES[adversary]()
        self.alpha, self.beta = alpha, beta
        self.meter = meter or Meter()
        # Kept apart from alpha and beta, which the code under test could overwrite.
        self._label_liars, self._pair_liars = 0.5 - alpha, 0.5 - beta
        self._world, self._adversary = world, adversary
        self.listeners = [adversary.listener] if adversary.listener else []
        self._binomial: Any = np.random.default_rng(rng.integers(2**63)).binomial
        self._uniform = random.Random(int(rng.integers(2**63))).random
        self._keys: dict[int, tuple[float, int]] = {}

    def label(self, xs: Any, votes: int = 1) -> Any:
        if type(votes) is not int or votes < 0:
            votes = require_count("votes", votes)
        try:
            x = self._keys[index(xs)][0]
        except (KeyError, TypeError):
            if np.ndim(xs):
                return self._label_batch(xs, votes)
            x = self._remember(xs)[0]
        meter, adversary = self.meter, self._adversary
        with meter.lock:
            meter.labels += votes
            meter.rounds += votes > 0
            if meter.labels > meter.limit.labels or not meter.rounds % LOOK_EVERY:
                meter.enforce()
            lie = self._label_liars * adversary.on_label(x)
            wrong = (
                (1 if self._uniform() < lie else 0) if votes == 1 else self._binomial(votes, lie)
            )
            for hear in self.listeners:
                wrong = hear(x, None, wrong, votes)
        return votes - wrong if x > 0 else wrong

    def compare(self, xs: Any, ys: Any, votes: int = 1) -> Any:
        if type(votes) is not int or votes < 0:
            votes = require_count("votes", votes)
        try:
            x, y = self._keys[index(xs)], self._keys[index(ys)]
        except (KeyError, TypeError):
            if np.ndim(xs) or np.ndim(ys):
                return self._compare_batch(xs, ys, votes)
            x, y = self._remember(xs), self._remember(ys)
        meter, adversary = self.meter, self._adversary
        with meter.lock:
            meter.comparisons += votes
            meter.rounds += votes > 0
            if meter.comparisons > meter.limit.comparisons or not meter.rounds % LOOK_EVERY:
                meter.enforce()
            lie = 0.5 if x is y else self._pair_liars * adversary.on_pair(x[0], y[0])
            wrong = (
                (1 if self._uniform() < lie else 0) if votes == 1 else self._binomial(votes, lie)
            )
            for hear in self.listeners:
                wrong = hear(x[0], y[0], wrong, votes)
        return votes - wrong if x > y else wrong

    def _remember(self, x: Any) -> tuple[float, int]:
        id_ = int(x if isinstance(x, int | np.integer) else as_ids(x))
        self.meter.batch_effort += 6
        return self._keys.get(id_) or self._keys.setdefault(id_, self._world.key(id_))

    def _label_batch(self, xs: ArrayLike, votes: int) -> Any:
        x = self._world.scores(xs)
        with self.meter.lock:
            self.meter.labels += x.size * votes
            lie = self._label_liars * self._adversary.on_label(x)
            return self._vote(x, None, x > 0, lie, votes)

    def _compare_batch(self, xs: ArrayLike, ys: ArrayLike, votes: int) -> Any:
        xs, ys = as_ids(xs), as_ids(ys)
        x, y = self._world.scores(xs), self._world.scores(ys)
        above, same = x > y, xs == ys
        if (tied := x == y).any():
            above = np.where(tied, self._world.wins_tie(xs, ys), above)
        with self.meter.lock:
            self.meter.comparisons += above.size * votes
            if xs.size == ys.size:  # such pairs are mostly lined up one by one, in Python
                self.meter.batch_effort += above.size * 2 // 5
            lie = self._pair_liars * self._adversary.on_pair(x, y)
            return self._vote(x, y, above, np.where(same, 0.5, lie) if same.any() else lie, votes)

    def _vote(self, x: Any, y: Any, truth: Any, lie: Any, votes: int) -> Any:
        meter = self.meter
        meter.rounds += truth.size * votes > 0
        meter.enforce(BATCH_OVERHEAD + truth.size // 6)
        wrong = self._binomial(votes, lie, truth.shape)
        for hear in self.listeners:
            wrong = hear(x, y, wrong, votes)
        return np.where(truth, votes - wrong, wrong)
