"""What the workers who are not perfect do.

An adversary sees the true scores of a query, as floats or as arrays, and says what share of its
workers lie about it. Any share in [0, 1] leaves the crowd legal.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

NEAR = 0.05
TRUST = 200

# Hears each request: its scores (the second is None for a label), its wrong votes, and how many
# votes each query got. It returns the wrong votes, which the audit's tilt changes.
Listener = Callable[[Any, Any, Any, int], Any]


@dataclass(frozen=True)
class Adversary:
    on_label: Callable[[Any], Any]
    on_pair: Callable[[Any, Any], Any]
    listener: Listener | None = None


def _adaptive() -> Adversary:
    """Earns trust with its first right votes, then lies."""
    right_so_far = 0

    def hear(_x: Any, _y: Any, wrong: Any, votes: int) -> Any:
        nonlocal right_so_far
        right_so_far += votes - wrong if isinstance(wrong, int) else int((votes - wrong).sum())
        return wrong

    return Adversary(lambda _: right_so_far > TRUST, lambda *_: right_so_far > TRUST, hear)


def _massart(score: Any) -> Any:
    """Half of the allowed errors are lies; the rest are slips whose rate varies by query."""
    return (1 + score * 997 % 1) / 2


# Each call makes a fresh adversary, as one may have a memory.
ADVERSARIES: dict[str, Callable[[], Adversary]] = {
    "perfect": lambda: Adversary(lambda _x: 0, lambda _x, _y: 0),
    "always lying": lambda: Adversary(lambda _x: 1, lambda _x, _y: 1),
    "lying near the threshold": lambda: Adversary(
        lambda x: abs(x) < NEAR, lambda x, y: (abs(x) < NEAR) | (abs(y) < NEAR)
    ),
    "lying about positives": lambda: Adversary(lambda x: x > 0, lambda x, y: (x > 0) & (y > 0)),
    "lying about negatives": lambda: Adversary(lambda x: x <= 0, lambda x, y: (x <= 0) & (y <= 0)),
    "always saying yes": lambda: Adversary(lambda x: x <= 0, lambda x, y: x <= y),
    "always saying no": lambda: Adversary(lambda x: x > 0, lambda x, y: x >= y),
    "Massart noise": lambda: Adversary(_massart, lambda x, y: _massart(x + y)),
    "adaptive": _adaptive,
}
