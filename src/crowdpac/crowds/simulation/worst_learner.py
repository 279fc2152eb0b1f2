"""A standard learner that is as bad as Assumption 1 allows.

An ordinary learner is so much better than its contract that an algorithm can skip a whole phase
unseen. This one knows the truth and spoils it on purpose. It places its errors by the first
feature modulo 1, which is uniform on [0, 1], and within 1e-8 of that for a standard normal.

- Given too few labels, or a wrong one, it has promised nothing, and gets everything wrong.
- With probability just under delta/2 it gets everything wrong anyway.
- Given one whole batch of draws from D_X, it errs on an interval of mass just under epsilon.
- Given any other sample, it errs from an anchor up to the (k + 1)-th sample point after it,
  where k is the largest integer with P(Bin(n, epsilon) <= k) <= delta/2. Under whatever
  distribution the sample was drawn from, that stretch has mass over epsilon only if the first
  epsilon of mass after the anchor holds at most k points.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.special import bdtr

from crowdpac.crowds.simulation.learners import fit_threshold
from crowdpac.crowds.simulation.meter import Meter
from crowdpac.crowds.simulation.tasks import SimulatedTask, examples
from crowdpac.crowds.simulation.worlds import SimulatedWorld
from crowdpac.spec.interface import Classifier, Ids, Signs

NEARLY = 0.98


class WorstTask(SimulatedTask):
    """With `moving`, each fit errs in another place."""

    def __init__(
        self,
        world: SimulatedWorld,
        rng: Generator,
        moving: bool = False,
        meter: Meter | None = None,
    ) -> None:
        super().__init__(world.draws, "thresholds", 1, fit_threshold, meter)
        self._world, self._moving = world, moving
        self._rng = np.random.default_rng(rng.integers(2**63))
        self._anchor = self._rng.random()
        self._batches: set[tuple[int, int]] = set()
        self.is_uniform = True  # if not, it cannot place errors, and makes none unless it fails
        self.bad_luck = ""  # for a finding to quote
        self.is_unlucky: Callable[[float], bool] = lambda chance: self._rng.random() < chance

    def sample(self, n: int) -> Ids:
        xs = super().sample(n)
        self._batches.add(_fingerprint(xs))
        return xs

    def fit(self, xs: ArrayLike, ys: ArrayLike, epsilon: float, delta: float) -> Classifier:
        ids, labels = examples(xs, ys)
        self.meter.batch_effort += 150 + len(ids) // 8
        if self._moving:
            self._anchor = (self._anchor + 0.382) % 1
        anchor = self._anchor
        if shortfall(self._world, self, ids, labels, epsilon, delta):
            width = 1.0
        elif self.is_unlucky(NEARLY * delta / 2):
            self.bad_luck = (
                f"task.fit failed, as the delta of {delta:.3g} that it was given allows."
            )
            width = 1.0
        elif not self.is_uniform:
            width = 0.0
        elif _fingerprint(ids) in self._batches:
            width = NEARLY * epsilon
        else:
            k = int(np.sum(bdtr(np.arange(len(ids)), len(ids), epsilon) <= delta / 2)) - 1
            width = np.sort((self.features(ids)[:, 0] - anchor) % 1)[k] if k >= 0 else 0.0
        return self.meter.counted(self._world.wrong_on(lambda x: (x - anchor) % 1 < width))


def shortfall(
    world: SimulatedWorld,
    task: SimulatedTask,
    ids: Ids,
    labels: Signs,
    epsilon: float,
    delta: float,
) -> str:
    """Why a standard learner has promised nothing for these examples, or "" if it has."""
    call = f"task.fit(xs, ys, {epsilon:.3g}, {delta:.3g})"
    if wrong := int(np.sum(labels != world.truth(ids))):
        return f"{call} got {wrong:,} wrong labels among {len(ids):,}."
    if len(ids) < (needed := task.sample_size(epsilon, delta)):
        return f"{call} got {len(ids):,} examples, but its guarantee starts at {needed:,}."
    return ""


def _fingerprint(xs: Ids) -> tuple[int, int]:
    """The same for the same ids in any order."""
    return len(xs), int(np.sum(xs * xs))
