"""Runs of the reference's Filter in hard legal settings, with what the truth says of each."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.worlds import SimulatedWorld, threshold_world
from crowdpac.harness.checks.context import Context
from crowdpac.maths.conclusions import Conclusion
from crowdpac.maths.statistics import sequential_rates, statistical
from crowdpac.reference.filtering import Filtered, run_filter
from crowdpac.spec import budgets, filter_size, formulas
from crowdpac.spec.budgets import Cost

EPSILON = 0.04
S_ROOT = math.sqrt(EPSILON)
# Lying always is the best attack on each of Filter's votes, so it gets half of the trials.
ATTACKS = ("always lying",) * 3 + ("lying near the threshold", "always saying yes", "adaptive")
THRESHOLDS = (0.5, 0.5, 0.0, 1.0)
MARGINS = ((0.05, 0.3), (0.2, 0.4), (0.4, 0.2), (0.1, 0.1))  # small betas take long


@dataclass(frozen=True)
class FilterTrial:
    world: SimulatedWorld
    filtered: Filtered
    size: int  # |S|
    inside: int  # how many of S lie strictly between the true supports in U
    size_range: tuple[float, float]
    spent: Cost
    budget: Cost

    @property
    def U_is_right(self) -> bool:
        U, labels = self.filtered.U, self.filtered.U_labels
        in_order = np.array_equal(U, self.world.ascending(U))
        return in_order and np.array_equal(labels, self.world.truth(U))

    @property
    def size_is_right(self) -> bool:
        return self.size_range[0] <= len(self.filtered.S_I) <= self.size_range[1]


def filter_trial(context: Context, delta: float) -> FilterTrial:
    """One run on the least S that Corollary 24 allows, in a setting that is picked at random.

    h has the least or the greatest legal error, beside the threshold or far from it. S comes
    sorted, which would show a U that is not uniform.
    """
    rng = context.rng
    alpha, beta = MARGINS[rng.integers(context.by_profile(2, len(MARGINS)))]
    threshold = float(rng.choice(THRESHOLDS))
    world = threshold_world(rng, threshold)
    error = rng.choice(formulas.h1_error_range(S_ROOT))
    start = rng.choice([min(threshold, 1 - error), 0.2])
    h = world.wrong_on(lambda x: (start <= x) & (x < start + error))
    crowd = SimulatedCrowd(world, alpha, beta, rng, str(rng.choice(ATTACKS)))
    size = math.ceil(filter_size.enough(S_ROOT, beta, delta))
    S = world.ascending(world.draws.take(size))

    filtered = run_filter(S, h, crowd, EPSILON, delta, rng)

    ranks = np.flatnonzero(np.isin(S, filtered.U))
    negatives = np.sum(world.truth(S) == -1)
    x_minus = ranks[ranks < negatives].max(initial=-1)
    x_plus = ranks[ranks >= negatives].min(initial=size)
    return FilterTrial(
        world,
        filtered,
        size,
        int(x_plus - x_minus - 1),
        filter_size.size_range(size, S_ROOT, beta),
        crowd.meter.spent,
        budgets.filter_mistakes(size, alpha, beta, EPSILON, delta),
    )


def rarely(
    context: Context,
    delta: float,
    events: Mapping[str, tuple[Callable[[FilterTrial], bool], float]],
) -> Conclusion:
    """The end of a statistical check: each named event of a trial is at most so likely."""

    def scores() -> dict[str, float]:
        trial = filter_trial(context, delta)
        return {name: happens(trial) for name, (happens, _) in events.items()}

    bounds = {name: bound for name, (_, bound) in events.items()}
    return statistical(
        sequential_rates(scores, bounds, context.false_alarm, context.by_profile(40, 400))
    )
