"""A standard learner that is as bad as Assumption 1 allows.

An ordinary learner is so much better than its contract that an algorithm can skip a whole phase
unseen. This one knows the truth, and spoils it on a stretch of scores that starts at an anchor.

- Given too few labels, or a wrong one, it has promised nothing, and gets everything wrong.
- Given one whole batch, which is a sample of D_X, its stretch has a mass just under epsilon.
- Given any other n examples, it gives up the first k of them: its stretch ends at the next one.
- An example that is repeated counts once, and the stretch then spares the examples themselves. So
  copies buy nothing, while a bootstrap is as good as the distinct draws in it.
- With what is left of its delta, it gets everything wrong anyway.

Why that is legal, whatever distribution the examples come from. The anchor does not depend on them.
So the stretch is too heavy only if the first epsilon of mass holds at most k examples, which has a
probability of at most P(Bin(n, epsilon) <= k). With repeats, walk on from the anchor, and jump over
the rest of an atom at its first example. The mass walked over is at least the error. As the jumps
depend only on what lies behind, it holds examples as any other mass does, and the same bound holds.
The first bound and the outright failure share NEARLY of delta, and the second has the rest.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.special import bdtr

from crowdpac.crowds.simulation.adversaries import Adversary
from crowdpac.crowds.simulation.draws import ID_LIMIT, Scrambler, as_ids
from crowdpac.crowds.simulation.learners import fit_threshold
from crowdpac.crowds.simulation.meter import Meter
from crowdpac.crowds.simulation.tasks import SimulatedTask, examples
from crowdpac.crowds.simulation.worlds import SimulatedWorld
from crowdpac.spec.interface import Classifier, Floats, Ids, Signs, signs
from crowdpac.spec.parameters import require_probability

NEARLY = 0.98


@dataclass(frozen=True, eq=False)
class Flawed:
    """The truth, but wrong on a stretch. Places are shares of D_X, and wrap round from 1 to 0."""

    world: SimulatedWorld
    meter: Meter
    anchor: float
    direction: int = 1  # towards higher scores, or -1 for lower ones
    width: float = 0.0
    spared: Floats | None = None  # scores within the stretch on which it is right
    blur: float = 0.0  # the share of all ids whose sign the coin then flips
    coin: Scrambler | None = None

    def distance(self, places: Floats) -> Floats:
        return np.asarray(self.direction * (places - self.anchor) % 1)

    def __call__(self, xs: Ids) -> Signs:
        self.meter.charge_lookup(xs)
        scores = self.world.scores(xs)
        wrong = self.distance(self.world.cdf(scores)) < self.width
        if self.spared is not None:
            wrong &= ~np.isin(scores, self.spared)
        if self.coin:
            wrong ^= self.coin.forward(as_ids(xs)) < self.blur * ID_LIMIT
        return signs((scores > 0) != wrong)

    def accomplice(self) -> Adversary:
        """A crowd that lies only about the stretch, by one rule for all instances (E11)."""
        scores = np.linspace(-8, 8, 3201)
        ends = sorted((self.anchor, self.anchor + self.direction * self.width))
        low, high = np.interp(ends, self.world.cdf(scores), scores).tolist()
        return Adversary(
            lambda x: (low < x) & (x < high),
            lambda x, y: (low < x) & (x < high) | (low < y) & (y < high),
        )


class WorstTask(SimulatedTask):
    """With `moving`, every other fit errs in a new place, so each shares one with a neighbour.

    A `greedy` one spends its delta on a larger k, and any other on failing outright.
    """

    def __init__(
        self,
        world: SimulatedWorld,
        rng: Generator,
        moving: bool = False,
        meter: Meter | None = None,
        greedy: bool = False,
    ) -> None:
        super().__init__(world.draws, "thresholds", 1, fit_threshold, meter)
        self._world, self._moving, self._greedy = world, moving, greedy
        self._rng = np.random.default_rng(rng.integers(2**63))
        self._batches: set[tuple[int, int]] = set()
        self.start = Flawed(world, self.meter, self._rng.random())  # an empty stretch
        self.fits = 0
        self.first_error = 1.0  # a lower one leaves a later phase fewer mistakes to find
        self.is_uniform = True  # if not, it does not know the mass of a stretch
        self.bad_luck = ""  # for a finding to quote
        self.is_unlucky: Callable[[float], bool] = lambda chance: self._rng.random() < chance

    def sample(self, n: int) -> Ids:
        xs = super().sample(n)
        self._batches.add(_fingerprint(xs))
        return xs

    def fit(self, xs: ArrayLike, ys: ArrayLike, epsilon: float, delta: float) -> Classifier:
        require_probability(epsilon=epsilon, delta=delta)
        ids, labels = examples(xs, ys)
        self.meter.batch_effort += 150 + len(ids) // 8
        self.fits += 1
        h = replace(self.start, anchor=self.start.anchor + 0.382 * self._moving * (self.fits // 2))
        if shortfall(self._world, self, ids, labels, epsilon, delta):
            return replace(h, width=math.inf)
        is_batch = self.is_uniform and _fingerprint(ids) in self._batches
        k, risk = _given_up(len(ids), epsilon, delta * (0.97 if self._greedy else 0.05))
        if self.is_unlucky(NEARLY * delta - (0 if is_batch else risk)):
            self.bad_luck = f"One fit failed, as its delta of {delta:.3g} allows."
            return replace(h, width=math.inf)
        if is_batch:
            return replace(
                h, width=min(NEARLY * epsilon, self.first_error if self.fits == 1 else 1)
            )
        scores = np.unique(self._world.scores(ids))
        distances = h.distance(self._world.cdf(scores))
        if has_repeats := len(scores) < len(ids):
            # More copies than it needs do not make it give up more.
            size = max(len(scores), self.sample_size(epsilon, delta))
            k, _ = _given_up(size, epsilon, (1 - NEARLY) * delta)
        width = float(np.sort(distances)[k]) if 0 <= k < len(scores) else float(k > 0)
        return replace(h, width=width, spared=scores[distances < width] if has_repeats else None)


def _given_up(n: int, epsilon: float, most_risk: float) -> tuple[int, float]:
    """The largest k up to the mean with P(Bin(n, epsilon) <= k) <= most_risk, and that chance."""
    risks = bdtr(np.arange(int(n * epsilon) + 1), n, epsilon)
    allowed = risks[risks <= most_risk]
    return len(allowed) - 1, float(allowed.max(initial=0))


def shortfall(
    world: SimulatedWorld,
    task: SimulatedTask,
    ids: Ids,
    labels: Signs,
    epsilon: float,
    delta: float,
) -> str:
    """Why a standard learner has promised nothing for these examples, or "" if it has."""
    if wrong := int(np.sum(labels != world.truth(ids))):
        return f"got {wrong:,} wrong labels among {len(ids):,}."
    if len(ids) < (needed := task.sample_size(epsilon, delta)):
        return f"got {len(ids):,} examples, but its guarantee starts at {needed:,}."
    return ""


def _fingerprint(xs: Ids) -> tuple[int, int]:
    """The same for the same ids in any order."""
    return len(xs), int(np.sum(xs * xs))
