"""What a check is given."""

from dataclasses import dataclass, field
from typing import TypeVar

from numpy.random import Generator

from crowdpac.harness.checks.declaring import false_alarm_share
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.isolation.progress import Progress
from crowdpac.harness.targets.implementation import REFERENCE, Implementation

T = TypeVar("T")


@dataclass(frozen=True)
class Context:
    """One check's own randomness, its share of the false alarms, and the code under test."""

    rng: Generator
    settings: Settings = field(default_factory=Settings)
    implementation: Implementation = REFERENCE
    function: str | None = None
    progress: Progress = field(default_factory=Progress)
    false_alarm: float = false_alarm_share(())

    def by_profile(self, quick: T, thorough: T) -> T:
        return quick if self.settings.profile == "quick" else thorough


class NotApplicable(Exception):
    """There is nothing to check under these settings."""
