"""Metered tasks: thresholds, intervals and halfspaces."""

import math

import numpy as np
from numpy.typing import ArrayLike

from crowdpac.crowds.simulation.draws import Draws, Points, as_ids
from crowdpac.crowds.simulation.learners import Learner, fit_halfspace, fit_interval, fit_threshold
from crowdpac.crowds.simulation.meter import Meter
from crowdpac.spec import formulas
from crowdpac.spec.interface import Classifier, Floats, Ids, Signs, signs
from crowdpac.spec.parameters import require_count, require_probability

# Near epsilon = 1 the formula for m forgets d, and one example is too few for an interval.
MOST_EPSILON = 0.7
LEARNERS = {"thresholds": fit_threshold, "intervals": fit_interval, "halfspaces": fit_halfspace}


class SimulatedTask:
    """A Task that draws from `draws` and fits with `learner`. It does not know the truth."""

    def __init__(
        self,
        draws: Draws,
        hypothesis_class: str,
        vc_dimension: int,
        learner: Learner,
        meter: Meter | None = None,
    ) -> None:
        self.hypothesis_class, self.vc_dimension = hypothesis_class, vc_dimension
        self.meter = meter or Meter()
        self._draws, self._learner = draws, learner

    def sample(self, n: int) -> Ids:
        n = require_count("n", n)
        with self.meter.lock:
            self.meter.draws += n
            self.meter.enforce(25 + n // 16)
        return self._draws.take(n)

    def features(self, xs: ArrayLike) -> Floats:
        points = np.array(self._draws.points(xs))
        self.meter.charge_lookup(points[..., 0])
        return points

    def sample_size(self, epsilon: float, delta: float) -> int:
        return sample_size(epsilon, delta, self.vc_dimension)

    def fit(self, xs: ArrayLike, ys: ArrayLike, epsilon: float, delta: float) -> Classifier:
        require_probability(epsilon=epsilon, delta=delta)
        ids, labels = examples(xs, ys)
        self.meter.batch_effort += 2000 if self.hypothesis_class == "halfspaces" else 100
        rule = self._learner(self._for_learner(ids), labels)
        return lambda xs: signs(rule(self._for_learner(xs)))

    def _for_learner(self, xs: ArrayLike) -> Points:
        return self.features(xs)


def sample_size(epsilon: float, delta: float, d: int) -> int:
    require_probability(epsilon=epsilon, delta=delta)
    return math.ceil(float(formulas.m(min(epsilon, MOST_EPSILON), delta, d)))


def examples(xs: ArrayLike, ys: ArrayLike) -> tuple[Ids, Signs]:
    """The arguments of `fit` as two flat arrays of one length."""
    ids, labels = as_ids(xs).ravel(), np.asarray(ys).ravel()
    if len(labels) not in (1, len(ids)):
        raise ValueError(f"fit got {len(ids)} ids but {len(labels)} labels")
    if len(bad := labels[~np.isin(labels, (-1, 1))]):
        raise ValueError(f"the labels given to fit must be -1 or +1, got {bad.tolist()[0]!r}")
    return ids, np.broadcast_to(labels, ids.shape).astype(np.int8)


def threshold_task(draws: Draws, meter: Meter | None = None) -> SimulatedTask:
    return SimulatedTask(draws, "thresholds", 1, fit_threshold, meter)


def interval_task(draws: Draws, meter: Meter | None = None) -> SimulatedTask:
    return SimulatedTask(draws, "intervals", 2, fit_interval, meter)


def halfspace_task(draws: Draws, d: int, meter: Meter | None = None) -> SimulatedTask:
    return SimulatedTask(draws, "halfspaces", d, fit_halfspace, meter)
