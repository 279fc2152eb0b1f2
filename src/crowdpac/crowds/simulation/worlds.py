"""Simulated truths: a distribution D_X together with the score f* that labels and orders it."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr

from crowdpac.crowds.simulation.draws import Draws, Points, Scrambler, as_ids
from crowdpac.spec.interface import Classifier, Floats, Ids, Signs, signs


class SimulatedWorld:
    """What the harness knows and the code under test does not. Positive means f* > 0.

    `cdf` gives the share of D_X that lies below a score, unless D_X has atoms or is crowded.
    """

    def __init__(
        self,
        draws: Draws,
        score: Callable[[Points], Floats],
        rng: Generator,
        cdf: Callable[[Any], Any] = ndtr,
    ) -> None:
        self.draws, self.cdf = draws, cdf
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


def unit_line(
    rng: Generator, atoms: int = 0, around: Sequence[float] = (), spread: float = 1
) -> Draws:
    """Uniform on [0, 1] or on so many atoms; or mostly within `spread` of the points `around`."""

    def crowded(n: int) -> Points:
        near = rng.choice(around, (n, 1)) + spread * rng.uniform(-1, 1, (n, 1))
        return np.where(rng.random((n, 1)) < 0.9, near.clip(0, 1), rng.random((n, 1)))

    if atoms:
        return Draws(lambda n: (rng.integers(atoms, size=(n, 1)) + 0.5) / atoms, rng)
    return Draws(crowded if spread < 1 else lambda n: rng.random((n, 1)), rng)


def line_world(rng: Generator, draws: Draws, low: float, high: float = math.inf) -> SimulatedWorld:
    """Positive between low and high, and the more so the farther from both."""

    def cdf(score: Any) -> Any:
        return 1 - np.maximum(np.minimum(high - score, 1) - np.maximum(low + score, 0), 0)

    return SimulatedWorld(draws, lambda x: np.minimum(x[..., 0] - low, high - x[..., 0]), rng, cdf)


def threshold_world(rng: Generator, threshold: float = 0.5, atoms: int = 0) -> SimulatedWorld:
    return line_world(rng, unit_line(rng, atoms), threshold)


def interval_world(
    rng: Generator, low: float = 0.3, high: float = 0.7, atoms: int = 0
) -> SimulatedWorld:
    return line_world(rng, unit_line(rng, atoms), low, high)


def halfspace_world(rng: Generator, d: int, squeeze: float = 1) -> SimulatedWorld:
    """Standard normal points, cut by a random hyperplane through 0, and squeezed towards it."""
    normal = rng.standard_normal(d)
    normal /= np.linalg.norm(normal)

    def source(n: int) -> Points:
        x = rng.standard_normal((n, d))
        return x - np.outer(x @ normal, (1 - squeeze) * normal) if squeeze < 1 else x

    return SimulatedWorld(Draws(source, rng), lambda x: x @ normal, rng)


def circle_world(
    rng: Generator, boundary: float, uniform: Callable[[int], Floats]
) -> SimulatedWorld:
    """Points on a circle, cut by a line through 0. Angles count from 0 to 1 in each half turn."""

    def source(n: int) -> Points:
        angles = np.pi * (uniform(n) + rng.integers(2, size=n))
        return np.column_stack([np.cos(angles), np.sin(angles)])

    normal = np.array([-math.sin(math.pi * boundary), math.cos(math.pi * boundary)])
    return SimulatedWorld(
        Draws(source, rng),
        lambda x: x @ normal,
        rng,
        lambda f: np.arccos(np.clip(-f, -1, 1)) / np.pi,
    )


def ranked_world(
    rng: Generator, n: int, negatives: int, tied: bool = False, recurring_ids: bool = False
) -> tuple[SimulatedWorld, Ids]:
    """Exactly n instances, so many of them negative; and their ids, ascending.

    With `tied`, all negatives share one score and all positives another.
    """
    ranks = rng.permutation(n)
    scores = (ranks + 0.5 - negatives) / max(n, 1)
    points = (np.sign(scores) / 100 if tied else scores).reshape(n, 1)
    world = SimulatedWorld(Draws(lambda size: points[:size], rng), lambda x: x[..., 0], rng)
    world.draws.rename(recurring_ids)
    ids = world.draws.take(n)
    by_rank = np.empty_like(ids)
    by_rank[ranks] = ids
    return world, world.ascending(ids) if tied else by_rank
