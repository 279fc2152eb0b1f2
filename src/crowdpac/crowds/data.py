"""A Task from the user's own features and scikit-learn classifier."""

import math
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from crowdpac.crowds.classifiers import fitted, predicted, seeded
from crowdpac.crowds.features import indexable, rows_per_block, take
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.draws import Draws
from crowdpac.crowds.simulation.learners import Rule
from crowdpac.crowds.simulation.tasks import SimulatedTask
from crowdpac.crowds.simulation.worlds import SimulatedWorld
from crowdpac.spec.interface import Floats, Ids, Mask, Signs
from crowdpac.spec.parameters import require_count

__all__ = ["DataTask"]


class DataTask(SimulatedTask):
    """D_X is uniform on the rows of `X`, and the standard learner is a clone of `classifier`.

    The theorems apply only if the classifier gets every training example right, and its class has
    at most `vc_dimension`. The default is that of halfspaces with an intercept on the columns of X.
    """

    def __init__(
        self, X: Any, classifier: Any, rng: Generator, vc_dimension: int | None = None
    ) -> None:
        self._X = deepcopy(indexable(X))
        if vc_dimension is None and len(self._X.shape) == 1:
            raise ValueError("X has no columns to count, so give the vc_dimension")
        # The seeds come from a copy, so that the draws do not depend on the classifier.
        self._classifier, self._rng = seeded(classifier, deepcopy(rng)), rng
        d = math.prod(self._X.shape[1:]) + 1 if vc_dimension is None else vc_dimension
        draws = Draws(lambda n: rng.integers(self._X.shape[0], size=n), rng)
        name = type(classifier).__name__
        super().__init__(draws, name, require_count("vc_dimension", d, least=1), self._fit_rows)

    def rows(self, xs: ArrayLike) -> NDArray[np.int64]:
        """Which row of X each id is, so that a real crowd can be shown it. Rows may repeat."""
        return self._draws.points(xs)

    def features(self, xs: ArrayLike) -> Floats:
        rows = self.rows(xs)
        chosen = take(self._X, rows.ravel())
        try:
            numbers = np.asarray(chosen.toarray() if sparse.issparse(chosen) else chosen, float)
        except (TypeError, ValueError) as error:
            raise ValueError(f"X holds more than numbers, so use rows(): {error}") from None
        return numbers.reshape(rows.shape + self._X.shape[1:])

    def simulated_crowd(self, scores: ArrayLike, alpha: float, beta: float) -> SimulatedCrowd:
        """A crowd in which 1/2 - margin of the workers always lie. Scores above 0 are positive."""
        truth, size = np.array(scores, dtype=np.float64), self._X.shape[0]
        if truth.shape != (size,) or np.isnan(truth).any():
            raise ValueError(f"scores must be {size} numbers, one for each row of X")
        world = SimulatedWorld(self._draws, lambda rows: truth[rows], self._rng)
        return SimulatedCrowd(world, alpha, beta, self._rng, meter=self.meter)

    def _for_learner(self, xs: ArrayLike) -> Ids:
        """Row numbers, as a sample can be far larger than X, and its features too large to hold."""
        return self.rows(xs)

    def _fit_rows(self, rows: Ids, ys: Signs) -> Rule:
        # A soft margin fits better for seeing a row again, so repeats stay while they are cheap.
        if len(rows) > max(self._X.shape[0], rows_per_block(self._X)):
            first = np.sort(np.unique(2 * rows + (ys == 1), return_index=True)[1])
            rows, ys = rows[first], ys[first]
        model = fitted(self._classifier, self._X, rows, ys)

        def rule(asked: Ids) -> Mask:
            distinct, places = np.unique(asked, return_inverse=True)
            found = predicted(model, self._X, distinct, negatives=(-1, 0))
            return np.reshape(found[places] == 1, asked.shape)

        return rule
