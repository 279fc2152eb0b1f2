"""Cases for filter_mistakes: n draws from [0, 1], and a classifier whose mistakes we placed."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from crowdpac.crowds.simulation.worlds import threshold_world
from crowdpac.harness.checks.context import Context
from crowdpac.harness.conformance.attempt import Attempt
from crowdpac.harness.conformance.cases import Case
from crowdpac.harness.conformance.outputs import read_ids
from crowdpac.spec import budgets, formulas
from crowdpac.spec.interface import Floats

NEAREST = 4
MISSES, LEAKS = "left out a mistake of h", "returned an id that h gets right"
# The contract holds for each single instance, so it holds on average within each of these groups.
GROUPS = ("among the negatives", "among the positives", "next to the threshold", "at an end of xs")


@dataclass(frozen=True, kw_only=True)
class FilterCase(Case):
    n: int
    epsilon: float
    threshold: float = 0.5
    mistakes: str = "scattered"  # or "around the threshold", "above the threshold"
    most_error: bool = True  # err(h) is at the top of its legal range, or else at the bottom
    atoms: int = 0  # with many equal scores; the mistakes then fill whole atoms

    @property
    def error(self) -> float:
        low, high = formulas.h1_error_range(math.sqrt(self.epsilon))
        return float(high if self.most_error else low)

    def bound(self) -> budgets.Cost:
        size = max(self.n, 2)
        return budgets.filter_mistakes(size, self.alpha, self.beta, self.epsilon, self.delta)

    def rates(self) -> dict[str, float]:
        miss = 1 - formulas.keep_rate(self.beta) + self.delta
        leak = formulas.leak_rate(math.sqrt(self.epsilon)) + self.delta
        return {
            f"{what}, {group}": bound
            for what, bound in ((MISSES, miss), (LEAKS, leak))
            for group in GROUPS
        }

    def adapted(self, context: Context) -> Self | None:
        case = super().adapted(context)
        return case and replace(case, n=min(case.n, context.settings.max_n or case.n))

    def erratum_of(self, error: BaseException) -> str | None:
        """Algorithm 4 is undefined when S is smaller than b, or a support is missing."""
        undefined = self.n <= 2 or self.threshold in (0, 1)
        return "E9" if undefined and isinstance(error, IndexError | ValueError) else None

    def describe(self) -> dict[str, str]:
        source = f"{self.atoms} atoms in [0, 1]" if self.atoms else "[0, 1]"
        return {
            "xs": f"{self.n:,} draws from {source}, positive above {self.threshold:g}",
            "h": f"error {self.error:.3g}, {self.mistakes}",
            "epsilon": f"{self.epsilon:g}",
        } | super().describe()

    def play(self, attempt: Attempt) -> dict[str, float]:
        rng = attempt.context.rng
        world = threshold_world(rng, self.threshold, self.atoms)
        h = world.wrong_on(self._region)
        xs = world.draws.take(self.n)
        mistaken = np.flatnonzero(h(xs) != world.truth(xs))
        if len(mistaken) and rng.random() < 0.5:  # where an off-by-one would lose them
            for end, position in ((0, mistaken[0]), (-1, mistaken[-1])):
                xs[[end, position]] = xs[[position, end]]

        crowd = self.simulated_crowd(world, attempt)
        result = attempt.call(xs.copy(), h, crowd, self.epsilon, self.delta, attempt.fresh_rng())

        returned = np.isin(xs, read_ids(result, xs))
        scores, wrong = world.scores(xs), h(xs) != world.truth(xs)
        at_an_end = np.isin(np.arange(self.n), (0, self.n - 1))
        shares = {}
        for what, kind, bad in ((MISSES, wrong, ~returned), (LEAKS, ~wrong, returned)):
            reach = np.sort(abs(scores[kind]))[:NEAREST].max(initial=0)
            members = (scores <= 0, scores > 0, abs(scores) <= reach, at_an_end)
            for group, member in zip(GROUPS, members, strict=True):
                shares[f"{what}, {group}"] = np.sum(bad & kind & member) / max(
                    1, np.sum(kind & member)
                )
        return shares

    def _region(self, x: Floats) -> Any:
        """A part of [0, 1] of mass `error`. With atoms, `error` must be a multiple of 1/atoms."""
        if self.mistakes == "scattered":
            return x * 7 % 1 < self.error
        start = self.threshold - (self.error / 2 if self.mistakes == "around the threshold" else 0)
        return (x - start) % 1 < self.error
