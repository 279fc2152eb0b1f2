"""What the workers who are not perfect do.

An adversary sees the true scores of a query, as floats or as arrays, and says what share of its
workers lie about it. Any share in [0, 1] leaves the crowd legal.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

NEAR = 0.05
TRUST = 200


@dataclass(frozen=True)
class Adversary:
    on_label: Callable[[Any], Any]
    on_pair: Callable[[Any, Any], Any]
    # Told, after each query, its scores (the second is None for a label), right votes and votes.
    observe: Callable[[Any, Any, Any, int], None] | None = None


def _adaptive() -> Adversary:
    """Earns trust with its first right votes, then lies."""
    right_so_far = 0

    def observe(_x: Any, _y: Any, right: Any, _votes: int) -> None:
        nonlocal right_so_far
        right_so_far += right if isinstance(right, int) else int(right.sum())

    return Adversary(lambda _: right_so_far > TRUST, lambda *_: right_so_far > TRUST, observe)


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
