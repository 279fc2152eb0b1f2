"""Simulated truths: a distribution D_X together with the score f* that labels and orders it."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from crowdpac.crowds.simulation.draws import Draws, Points, Scrambler, as_ids
from crowdpac.spec.interface import Classifier, Floats, Ids, Signs, signs


class World:
    """What the harness knows and the code under test does not. Positive means f* > 0."""

    def __init__(self, draws: Draws, score: Callable[[Points], Floats], rng: Generator) -> None:
        self.draws = draws
        self._score = score
        self._tie_break = Scrambler(rng).forward

    def scores(self, xs: ArrayLike) -> Floats:
        return self._score(self.draws.points(xs))

    def truth(self, xs: ArrayLike) -> Signs:
        """The target classifier h*."""
        return signs(self.scores(xs) > 0)

    def key(self, x: int) -> tuple[float, int]:
        """What one instance is ordered by. Equal scores are broken at random (E10)."""
        return float(self.scores(x)), self._tie_break(x)

    def wins_tie(self, xs: Ids, ys: Ids) -> NDArray[np.bool_]:
        return np.asarray(self._tie_break(xs) > self._tie_break(ys))

    def ascending(self, xs: ArrayLike) -> Ids:
        ids = as_ids(xs)
        return ids[np.lexsort((self._tie_break(ids), self.scores(ids)))]

    def wrong_on(self, region: Callable[[Floats], NDArray[np.bool_]]) -> Classifier:
        """A classifier that errs exactly where `region` holds of the first feature."""
        return lambda xs: signs((self.scores(xs) > 0) != region(self.draws.points(xs)[..., 0]))


def unit_line(rng: Generator, atoms: int = 0) -> Draws:
    """Uniform on [0, 1], or on that many evenly spaced atoms."""
    if atoms:
        return Draws(lambda n: (rng.integers(atoms, size=(n, 1)) + 0.5) / atoms, rng)
    return Draws(lambda n: rng.random((n, 1)), rng)


def threshold_world(rng: Generator, threshold: float = 0.5, atoms: int = 0) -> World:
    """Positive above the threshold."""
    return World(unit_line(rng, atoms), lambda points: points[..., 0] - threshold, rng)


def interval_world(rng: Generator, low: float = 0.3, high: float = 0.7, atoms: int = 0) -> World:
    """Positive inside the interval, and highest at its middle."""

    def depth(points: Points) -> Floats:
        return np.asarray(np.minimum(points[..., 0] - low, high - points[..., 0]))

    return World(unit_line(rng, atoms), depth, rng)


def halfspace_world(rng: Generator, d: int) -> World:
    """Standard normal points in d dimensions, cut by a random hyperplane through the origin."""
    normal = rng.standard_normal(d)
    normal /= np.linalg.norm(normal)
    return World(Draws(lambda n: rng.standard_normal((n, d)), rng), lambda x: x @ normal, rng)


def ranked_score(ranks: ArrayLike, n: int, negatives: int) -> Floats:
    return (np.asarray(ranks, dtype=np.float64) + 0.5 - negatives) / max(n, 1)


def ranked_world(rng: Generator, n: int, negatives: int, tied: bool = False) -> tuple[World, Ids]:
    """Exactly n instances, so many of them negative; and their ids, ascending.

    With `tied`, all negatives share one score and all positives another.
    """
    ranks = rng.permutation(n)
    scores = ranked_score(ranks, n, negatives)
    points = (np.sign(scores) / 100 if tied else scores).reshape(n, 1)
    world = World(Draws(lambda size: points[:size], rng), lambda x: x[..., 0], rng)
    ids = world.draws.take(n)
    return world, world.ascending(ids) if tied else ids[np.argsort(ranks)]
