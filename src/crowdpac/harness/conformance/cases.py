"""What every case for a function with a delta has in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.worlds import World
from crowdpac.harness.checks.context import Context
from crowdpac.harness.conformance.attempt import Attempt
from crowdpac.spec.budgets import Cost

CERTAIN = 1e-12  # a delta at which a single wrong result is strong evidence


@dataclass(frozen=True, kw_only=True)
class Case(ABC):
    """A legal input. Each trial of it has a fresh world and fresh votes."""

    crowd: str = "perfect"
    alpha: float = 0.5
    beta: float = 0.5
    delta: float = CERTAIN
    optional: bool = False  # so large that only code that asks in batches is given it

    @abstractmethod
    def bound(self) -> Cost:
        """What the reference may spend on it."""

    @abstractmethod
    def play(self, attempt: Attempt) -> dict[str, float]:
        """Call the function once. Raise Wrong, or return a score for each name in `rates`."""

    def rates(self) -> dict[str, float]:
        """Bounds on mean scores, where the contract says more than "wrong at most delta"."""
        return {}

    def wrong_rate(self) -> float:
        """How often `play` may raise Wrong on correct code."""
        return self.delta

    def erratum_of(self, error: BaseException) -> str | None:
        """The erratum that explains a crash, if the paper is undefined here."""
        return None

    def adapted(self, context: Context) -> Self | None:
        """The case under the user's restriction, or None if that makes it too large."""
        fixed = context.settings.restriction
        return replace(self, **{k: v for k, v in fixed.items() if k != "max_n"})  # type: ignore[arg-type]

    def describe(self) -> dict[str, str]:
        return {
            "crowd": f"{self.crowd}, alpha = {self.alpha:g}, beta = {self.beta:g}",
            "delta": f"{self.delta:g}",
        }

    def simulated_crowd(self, world: World, attempt: Attempt) -> SimulatedCrowd:
        adversary = attempt.tilt or self.crowd
        return SimulatedCrowd(
            world, self.alpha, self.beta, attempt.context.rng, adversary, attempt.meter
        )
