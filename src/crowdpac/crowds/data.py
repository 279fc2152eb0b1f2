"""A Task from the user's own feature matrix and scikit-learn classifier."""

from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray
from sklearn.base import clone

from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.draws import Draws
from crowdpac.crowds.simulation.learners import Rule
from crowdpac.crowds.simulation.tasks import SimulatedTask
from crowdpac.crowds.simulation.worlds import World
from crowdpac.spec.interface import Floats, Signs
from crowdpac.spec.parameters import require_count

__all__ = ["DataTask"]


class DataTask(SimulatedTask):
    """D_X is uniform on the rows of `X`, and the standard learner is a clone of `classifier`.

    The theorems apply only if the classifier gets every training example right, and its class has
    at most `vc_dimension`. The default is that of halfspaces with an intercept.
    """

    def __init__(
        self, X: ArrayLike, classifier: Any, rng: Generator, vc_dimension: int | None = None
    ) -> None:
        self._X = np.array(X, dtype=np.float64)
        if self._X.ndim != 2 or self._X.size == 0:
            raise ValueError(f"X must be a matrix with rows and columns, got shape {self._X.shape}")
        if not (hasattr(classifier, "fit") and hasattr(classifier, "predict")):
            raise ValueError(f"classifier must have fit and predict, got {classifier!r}")
        self._classifier, self._rng = clone(classifier), rng
        d = self._X.shape[1] + 1 if vc_dimension is None else vc_dimension
        draws = Draws(lambda n: rng.integers(len(self._X), size=n), rng)
        name = type(classifier).__name__
        super().__init__(draws, name, require_count("vc_dimension", d, least=1), self._fit_rows)

    def rows(self, xs: ArrayLike) -> NDArray[np.int64]:
        """Which row of X each id is, so that a real crowd can be shown it. Rows may repeat."""
        return self._draws.points(xs)

    def features(self, xs: ArrayLike) -> Floats:
        return np.take(self._X, self.rows(xs), axis=0)

    def simulated_crowd(self, scores: ArrayLike, alpha: float, beta: float) -> SimulatedCrowd:
        """A crowd in which 1/2 - margin of the workers always lie. Scores above 0 are positive."""
        truth = np.array(scores, dtype=np.float64)
        if truth.shape != (len(self._X),) or np.isnan(truth).any():
            raise ValueError(f"scores must be {len(self._X)} numbers, one for each row of X")
        world = World(self._draws, lambda rows: truth[rows], self._rng)
        return SimulatedCrowd(world, alpha, beta, self._rng, meter=self.meter)

    def _fit_rows(self, points: Floats, ys: Signs) -> Rule:
        if len(np.unique(ys)) < 2:  # which most classifiers refuse
            return lambda x: np.full(x.shape[:-1], (ys == 1).any())
        model = clone(self._classifier).fit(points, ys)

        def rule(x: Floats) -> NDArray[np.bool_]:
            flat = x.reshape(-1, x.shape[-1])
            return np.reshape(model.predict(flat) == 1 if len(flat) else [], x.shape[:-1])

        return rule
