"""The stages in which a finite pool is labelled, their shares of delta, and the tests on a fit."""

import math
from bisect import bisect_left
from dataclasses import dataclass

from scipy.stats import hypergeom

# The shares of delta for the three ways to fail under a crowd that keeps its margins.
LOST_RACES, NEAR_TIES, TESTS = 0.55, 0.05, 0.4
# This was tuned by simulation. It changes the cost, and never the guarantee.
LEAST_BATCH = 1.2  # times the rows that could vouch for a classifier without a mistake


@dataclass(frozen=True)
class Plan:
    size: int  # of the pool
    allowed: int  # the most rows that the result may get wrong
    delta: float
    batches: tuple[int, ...]  # the rows that each stage labels; together, the pool

    @property
    def test_error(self) -> float:
        return TESTS * self.delta / len(self.batches)

    def row_error(self, batch: int) -> float:
        """For a wrong label on one row of a batch of this size."""
        return LOST_RACES * self.delta / (len(self.batches) * batch)

    def most_unseen(self, wrong: int, batch: int, rest: int) -> int:
        """Bound the mistakes among `rest` rows, from those in a random batch drawn beside them.

        It is the largest number at which so few in the batch are still likelier than `test_error`.
        """

        def unlikely(unseen: int) -> bool:
            chance = hypergeom.cdf(wrong, batch + rest, wrong + unseen, batch)
            return bool(chance <= self.test_error)

        return bisect_left(range(1, rest + 1), True, key=unlikely)

    def hopeless(self, wrong: int, seen: int) -> bool:
        """Whether a classifier that is good enough would hardly get so many seen rows wrong."""
        return bool(hypergeom.sf(wrong - 1, self.size, self.allowed, seen) <= self.test_error)


def plan(size: int, epsilon: float, delta: float) -> Plan:
    """The labelled rows double until they are half the pool, and then the others halve.

    No batch is so small that it could not vouch for a classifier which gets all of it right.
    """
    allowed, batches, rest = math.floor(epsilon * size), list[int](), size
    least_share = 1 - (delta / 10) ** (LEAST_BATCH / (allowed + 1))
    while rest:
        batch = max(min(size - rest, rest // 2), math.ceil(least_share * rest))
        # A few rows more or less are not worth the rounds of another stage.
        batches.append(rest if rest - batch < max(allowed / 2, size / 50) else batch)
        rest -= batches[-1]
    return Plan(size, allowed, delta, tuple(batches))
