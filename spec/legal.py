"""The legal input of each function. The search draws from these ranges, and the docs list them.

The paper allows any margin and any delta. The ranges end where a simulation stops being useful.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Range:
    """From low to high, both included. If they are ints, so are the values."""

    low: float
    high: float

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high

    def __str__(self) -> str:
        low, high = (f"{x:,}" if isinstance(x, int) else f"{x:g}" for x in (self.low, self.high))
        return low if low == high else f"{low} to {high}"


EVERY_SIZE = 130  # up to this n, no size is passed over
MARGIN, DELTA = Range(0.025, 0.5), Range(1e-50, 0.9)
_CROWD = {"alpha": MARGIN, "beta": MARGIN, "delta": DELTA}
_FILTER = {"n": Range(0, 1_000_000), "epsilon": Range(1e-12, 0.995)}
_LEARNER = {"epsilon": Range(1e-4, 0.9), "d": Range(1, 8), **_CROWD}

# n is the length of `votes` or `xs`, and d the dimension of halfspaces.
LEGAL: dict[str, dict[str, Range]] = {
    "majority": {"n": Range(1, 70_001)},
    "sort": {"n": Range(0, 5000), **_CROWD},
    "find_threshold": {"n": Range(0, 70_000), **_CROWD},
    "compare_and_label": {"n": Range(0, 5000), **_CROWD},
    "anti_anti_concentrate": {"eta": Range(0.0005, 0.5)},
    "find_supports": _FILTER | _CROWD,
    "sift_by_supports": _FILTER | {"beta": MARGIN},
    "filter_mistakes": _FILTER | _CROWD,
    "learn_natural": _LEARNER,
    "learn_phase_1": _LEARNER,
    "learn_phase_2": _LEARNER,
    "learn_phase_3": _LEARNER,
    "learn": _LEARNER,
}
