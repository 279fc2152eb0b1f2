"""The cases that sort, find_threshold and compare_and_label share, smallest first."""

import itertools
from collections.abc import Iterator

from crowdpac.crowds.simulation.adversaries import ADVERSARIES
from crowdpac.harness.checks.context import Context
from crowdpac.harness.conformance.set_cases import SetCase
from crowdpac.harness.conformance.tilt import Probe

LYING = "always lying"
TINY = 1e-30


def every_order(up_to: int) -> Iterator[SetCase]:
    for n in range(up_to + 1):
        for order in itertools.permutations(range(n)):
            yield SetCase(n=n, order=order)


def every_threshold(sizes: range) -> Iterator[SetCase]:
    return (SetCase(n=n, negatives=negatives) for n in sizes for negatives in range(n + 1))


def edges(*sizes: int) -> Iterator[SetCase]:
    """Thresholds at and beside either end, ordered input, and equal scores."""
    for n in sizes:
        yield SetCase(n=n, negatives=0, order="ascending")
        yield SetCase(n=n, negatives=n, order="descending")
        yield SetCase(n=n, negatives=1, tied=True)
        yield SetCase(n=n, negatives=n - 1)


def under_liars(n: int) -> Iterator[SetCase]:
    """Unequal margins both ways, a small margin, extreme deltas, and every adversary."""
    for size in (1, 2, 4):
        yield SetCase(n=size, crowd=LYING, alpha=0.5, beta=0.05)
        yield SetCase(n=size, crowd=LYING, alpha=0.05, beta=0.5)
    yield SetCase(n=3, crowd=LYING, alpha=0.2, beta=0.2, delta=TINY)
    yield SetCase(n=3, crowd=LYING, alpha=0.4, beta=0.4, delta=0.9)
    yield SetCase(n=2, alpha=0.025, beta=0.025)  # tens of thousands of votes, all for one side
    yield SetCase(n=6, crowd=LYING, alpha=0.45, beta=0.45)
    yield SetCase(n=6, crowd=LYING, alpha=0.05, beta=0.05)
    for crowd in ADVERSARIES:
        yield SetCase(n=n, crowd=crowd, alpha=0.15, beta=0.2)


def many_pairs(context: Context) -> Iterator[SetCase]:
    """Where a delta that was not divided among the queries shows."""
    yield SetCase(n=2, negatives=1, crowd=LYING, alpha=0.05, beta=0.05, delta=0.3)
    yield SetCase(n=30, crowd=LYING, alpha=0.1, beta=0.1, delta=0.1)
    n = min(context.settings.max_n or 200, 2000)
    yield SetCase(n=n, crowd=LYING, alpha=0.1, beta=0.2, delta=0.1)


def sorting_costs() -> Iterator[SetCase]:
    yield SetCase(n=8, crowd=LYING, alpha=0.05, beta=0.3)
    yield SetCase(n=8, crowd=LYING, alpha=0.4, beta=0.1)
    yield SetCase(n=8, crowd=LYING, alpha=0.3, beta=0.3, delta=0.1)
    yield SetCase(n=60, crowd=LYING, alpha=0.2, delta=0.1)
    yield SetCase(n=300, order="ascending", negatives=300, delta=0.001)
    yield SetCase(n=300, order="descending", negatives=0, delta=0.001)
    yield SetCase(n=1000, negatives=500, delta=0.001)


def large() -> Iterator[SetCase]:
    yield SetCase(n=1030, delta=0.001)
    yield SetCase(n=5000, delta=0.001, optional=True)


def pair_probes() -> Iterator[Probe]:
    for n, rank, delta in ((2, 0, 1e-10), (2, 0, 1e-20), (2, 0, TINY), (4, 1, TINY)):
        yield Probe(_audited(n, n // 2, delta, alpha=0.3, beta=0.1), rank, on_pair=True)
    # With few votes, a normal approximation of their tail is far out.
    yield Probe(_audited(2, 1, TINY, alpha=0.5, beta=0.4), 0, on_pair=True)


def label_probes() -> Iterator[Probe]:
    """Either side of the threshold, as code may be careless with one answer only."""
    for rank, delta in ((2, 1e-10), (2, 1e-20), (1, TINY), (2, TINY)):
        yield Probe(_audited(4, 2, delta, alpha=0.1, beta=0.5), rank)
    yield Probe(_audited(1, 0, TINY, alpha=0.4, beta=0.5), 0)


def _audited(n: int, negatives: int, delta: float, alpha: float, beta: float) -> SetCase:
    return SetCase(n=n, negatives=negatives, crowd=LYING, alpha=alpha, beta=beta, delta=delta)
