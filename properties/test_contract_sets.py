"""The contracts of `sort`, `find_threshold` and `compare_and_label`: Proposition 3."""

from itertools import permutations, product

from crowdpac.crowds.simulation.adversaries import ADVERSARIES
from crowdpac.harness.checks.declaring import of_functions
from crowdpac.harness.conformance.cases import CERTAIN, LYING, SELDOM, SMALL_SIZES
from crowdpac.harness.conformance.search import keeps_budget, keeps_contract
from crowdpac.harness.conformance.set_cases import ORDERS, LabellingCase, SortCase, ThresholdCase
from crowdpac.harness.conformance.space import Space
from crowdpac.harness.conformance.vote_tilts import EVERY_QUERY
from crowdpac.spec.legal import DELTA, EVERY_SIZE, LEGAL, MARGIN, Range

KINDS = {kind.function: kind for kind in (SortCase, ThresholdCase, LabellingCase)}
TILTS = {
    "sort": ("a comparison",),
    "find_threshold": ("a label",),
    "compare_and_label": ("a label", "a comparison", "any query"),
}
DECISIVE = (CERTAIN, CERTAIN, DELTA)
LADDER = (0.05, 0.01, 1e-3, 1e-4, 1e-6, 1e-9, 1e-12, 1e-16, 1e-20, 1e-30, 1e-40, DELTA.low)


@of_functions(KINDS, "proposition-3", "under a perfect crowd")
def test_perfect_crowd(context):
    """The result is right at every size up to 130, and on large sets, when no worker lies."""
    kind = KINDS[context.function]
    cases = []
    for n in range(EVERY_SIZE + 1):
        if n <= 4 and kind is not ThresholdCase:
            cases += [kind(n=n, order=order) for order in permutations(range(n))]
        if kind is not SortCase:
            ends = (0, 1, -2, -1) if kind is ThresholdCase else ()
            cases += [kind(n=n, negatives=k) for k in (range(n + 1) if n <= 12 else ends)]
        if n <= 8:
            cases += [kind(n=n, recurring_ids=True, negatives=k) for k in (None, 0, -1)]
        cases.append(kind(n=n, delta=1e-4))  # which spares code that asks single votes
    most = int(LEGAL[kind.function]["n"].high)
    for n in (33, 257):
        cases += [kind(n=n, order=order, delta=1e-4) for order in ORDERS]
        cases += [kind(n=n, negatives=k, tied=True, delta=1e-4) for k in (0, 1, -1)]
    cases += [kind(n=n, negatives=-2, delta=1e-4) for n in (1030, most)]
    space = Space(kind, crowd="perfect", delta=DECISIVE, tied=SELDOM, recurring_ids=SELDOM)
    return keeps_contract(context, cases, space, seconds=1.8)


@of_functions(KINDS, "proposition-3", "under lying crowds")
def test_lying_crowds(context):
    """The result is right under each of our adversaries, across the legal margins and delta."""
    kind = KINDS[context.function]
    corners = Space(kind).corners
    cases = [case for n in (0, 1, 2, 5) for case in corners(n=n, crowd=LYING)]
    cases += corners(n=3, crowd="perfect")  # tens of thousands of votes, all for one side
    cases += [kind(n=12, crowd=crowd, alpha=0.15, beta=0.2) for crowd in ADVERSARIES]
    cases += [case for n in (40, 300) for case in corners(n=n, crowd=LYING)]
    most = int(LEGAL[kind.function]["n"].high)
    cases.append(kind(n=most, crowd=LYING, alpha=MARGIN.low, beta=MARGIN.low, delta=DELTA.low))
    space = Space(kind, delta=DECISIVE, tied=SELDOM)
    return keeps_contract(context, cases, space, seconds=1.4, trials=2)


@of_functions(KINDS, "proposition-3", "at an everyday delta")
def test_failure_rate(context):
    """It fails no more often than delta, however many queries it makes."""
    kind = KINDS[context.function]
    n = min(context.settings.max_n or 30, 2000)
    typical = kind(n=n, crowd=LYING, alpha=0.2, beta=0.2, delta=0.05)
    cases = [kind(n=2, crowd=LYING, alpha=0.05, beta=0.05, delta=0.3), typical]
    cases += [kind(n=3, delta=0.1), kind(n=200, crowd=LYING, alpha=0.1, beta=0.1, delta=0.05)]
    space = Space(kind, delta=(Range(0.005, 0.3), Range(0.02, DELTA.high)))
    return keeps_contract(context, cases, space, seconds=2, trials=12, typical=typical)


@of_functions(KINDS, "proposition-3", "at any delta")
def test_rare_failures(context):
    """It asks enough workers at every delta down to 1e-50.

    Every step of a ladder of deltas is tried, with few votes for a query and with many.
    """
    kind, tilts = KINDS[context.function], TILTS[context.function]
    cases = [
        kind(n=n, crowd=LYING, alpha=margin, beta=margin, delta=delta, tilt=tilt)
        for (n, margin), delta, tilt in product(((2, 0.1), (7, 0.4)), LADDER, tilts[:2])
    ]
    # Two steps that each keep delta may pass it together, which only a tilt of both can show. On
    # the smallest sets no union bound has slack, and trials are cheap.
    cases += [
        kind(n=n, crowd=LYING, alpha=0.2, beta=0.2, delta=delta, tilt=tilt)
        for n, delta, tilt in product((2, 3, 4), LADDER, tilts[2:])
    ]
    most = int(LEGAL[kind.function]["n"].high)
    many = (30, 200, 4000, most) if kind is ThresholdCase else (30, 200)
    # A union bound that is too short shows only where there are many queries.
    cases += [
        kind(n=n, crowd=LYING, alpha=0.1, beta=0.1, delta=1e-4, tilt=tilt)
        for n, tilt in product(many, tilts[:2])
    ]
    # Code that mends its own mistakes fails only if several queries are unlucky.
    cases += [
        kind(n=n, crowd=LYING, alpha=0.1, beta=0.1, delta=delta, tilt=EVERY_QUERY)
        for n, delta in product((6, most if kind is ThresholdCase else 60), (1e-3, 1e-8))
    ]
    typical = kind(n=4, crowd=LYING, alpha=0.2, beta=0.2, delta=DELTA.low, tilt=tilts[-1])
    margin = Range(MARGIN.low, 0.49)
    n = (Range(2, 12), Range(2, most))
    space = Space(
        kind, n=n, crowd=LYING, alpha=margin, beta=margin, tilt=(*tilts, *tilts, EVERY_QUERY)
    )
    return keeps_contract(context, cases, space, seconds=3.8, trials=10, typical=typical)


@of_functions(KINDS, "proposition-3", "labels and comparisons", aspect="cost")
def test_cost(context):
    """It stays within its budgets, on ordered input too, and wherever the threshold lies."""
    kind = KINDS[context.function]
    cases = [
        kind(n=8, crowd=LYING, alpha=0.05, beta=0.3),
        kind(n=8, crowd=LYING, alpha=0.4, beta=0.1),
        kind(n=8, crowd=LYING, alpha=0.3, beta=0.3, delta=0.1),
        *(kind(n=n, crowd=LYING, alpha=0.2, beta=0.3, delta=0.01) for n in SMALL_SIZES),
        kind(n=60, crowd=LYING, alpha=0.2, delta=0.1),
        *(
            kind(n=400, order=o, negatives=k, delta=0.001)
            for o, k in zip(ORDERS, (0, 1, -2, -1), strict=True)
        ),
        kind(n=1000, delta=0.001),
        kind(n=int(LEGAL[kind.function]["n"].high), delta=0.001),
    ]
    n, delta = Range(8, LEGAL[kind.function]["n"].high), Range(DELTA.low, 0.01)
    return keeps_budget(context, cases, Space(kind, n=n, delta=delta, tied=SELDOM), seconds=0.8)
