"""The cases that sort, find_threshold and compare_and_label share, smallest first."""

import itertools
from collections.abc import Iterator

from crowdpac.crowds.simulation.adversaries import ADVERSARIES
from crowdpac.harness.checks.context import Context
from crowdpac.harness.conformance.set_cases import SetCase
from crowdpac.harness.conformance.tilt import Probe

Maker = type[SetCase]
LYING = "always lying"
TINY = 1e-30


def every_order(case: Maker, up_to: int) -> Iterator[SetCase]:
    for n in range(up_to + 1):
        for order in itertools.permutations(range(n)):
            yield case(n=n, order=order)


def every_threshold(case: Maker, sizes: range) -> Iterator[SetCase]:
    return (case(n=n, negatives=negatives) for n in sizes for negatives in range(n + 1))


def edges(case: Maker, *sizes: int) -> Iterator[SetCase]:
    """Thresholds at and beside either end, ordered input, and equal scores."""
    for n in sizes:
        yield case(n=n, negatives=0, order="ascending")
        yield case(n=n, negatives=n, order="descending")
        yield case(n=n, negatives=1, tied=True)
        yield case(n=n, negatives=n - 1)


def under_liars(case: Maker, n: int) -> Iterator[SetCase]:
    """Unequal margins both ways, a small margin, extreme deltas, and every adversary."""
    for size in (1, 2, 4):
        yield case(n=size, crowd=LYING, alpha=0.5, beta=0.05)
        yield case(n=size, crowd=LYING, alpha=0.05, beta=0.5)
    yield case(n=3, crowd=LYING, alpha=0.2, beta=0.2, delta=TINY)
    yield case(n=3, crowd=LYING, alpha=0.4, beta=0.4, delta=0.9)
    yield case(n=2, alpha=0.025, beta=0.025)  # tens of thousands of votes, all for one side
    yield case(n=6, crowd=LYING, alpha=0.45, beta=0.45)
    yield case(n=6, crowd=LYING, alpha=0.05, beta=0.05)
    for crowd in ADVERSARIES:
        yield case(n=n, crowd=crowd, alpha=0.15, beta=0.2)


def many_pairs(case: Maker, context: Context) -> Iterator[SetCase]:
    """Where a delta that was not divided among the queries shows."""
    yield case(n=2, negatives=1, crowd=LYING, alpha=0.05, beta=0.05, delta=0.3)
    yield case(n=30, crowd=LYING, alpha=0.1, beta=0.1, delta=0.1)
    n = min(context.settings.max_n or 200, 2000)
    yield case(n=n, crowd=LYING, alpha=0.1, beta=0.2, delta=0.1)


def sorting_costs(case: Maker) -> Iterator[SetCase]:
    yield case(n=8, crowd=LYING, alpha=0.05, beta=0.3)
    yield case(n=8, crowd=LYING, alpha=0.4, beta=0.1)
    yield case(n=8, crowd=LYING, alpha=0.3, beta=0.3, delta=0.1)
    yield case(n=60, crowd=LYING, alpha=0.2, delta=0.1)
    yield case(n=300, order="ascending", negatives=300, delta=0.001)
    yield case(n=300, order="descending", negatives=0, delta=0.001)
    yield case(n=1000, negatives=500, delta=0.001)


def large(case: Maker) -> Iterator[SetCase]:
    yield case(n=1030, delta=0.001)
    yield case(n=5000, delta=0.001, optional=True)


def pair_probes(case: Maker) -> Iterator[Probe]:
    for n, rank, delta in ((2, 0, 1e-10), (2, 0, 1e-20), (2, 0, TINY), (4, 1, TINY)):
        yield Probe(_audited(case, n, n // 2, delta, alpha=0.3, beta=0.1), rank, on_pair=True)
    # With few votes, a normal approximation of their tail is far out.
    yield Probe(_audited(case, 2, 1, TINY, alpha=0.5, beta=0.4), 0, on_pair=True)


def label_probes(case: Maker) -> Iterator[Probe]:
    """Either side of the threshold, as code may be careless with one answer only."""
    for rank, delta in ((2, 1e-10), (2, 1e-20), (1, TINY), (2, TINY)):
        yield Probe(_audited(case, 4, 2, delta, alpha=0.1, beta=0.5), rank)
    yield Probe(_audited(case, 1, 0, TINY, alpha=0.4, beta=0.5), 0)


def _audited(
    case: Maker, n: int, negatives: int, delta: float, alpha: float, beta: float
) -> SetCase:
    return case(n=n, negatives=negatives, crowd=LYING, alpha=alpha, beta=beta, delta=delta)
