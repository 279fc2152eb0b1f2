"""The contract of `sort`: the first half of Proposition 3."""

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance import set_suites as suites
from crowdpac.harness.conformance.audit import audit
from crowdpac.harness.conformance.contract import keeps_budget, keeps_contract
from crowdpac.harness.conformance.set_cases import SortCase


@of_function("sort", "proposition-3", "sorting, under a perfect crowd")
def test_perfect_crowd(context):
    """sort orders sets of every small size and of over 1,000 when no worker lies."""
    sizes = [SortCase(n=n) for n in range(5, 18)]
    cases = [
        *suites.every_order(SortCase, 4),
        *sizes,
        *suites.edges(SortCase, 33, 64),
        *suites.large(SortCase),
    ]
    return keeps_contract(context, cases, trials=3)


@of_function("sort", "proposition-3", "sorting, under lying crowds")
def test_lying_crowds(context):
    """sort orders small sets under every adversary, with margins from 0.05 to 1/2."""
    return keeps_contract(context, suites.under_liars(SortCase, n=12), trials=10)


@of_function("sort", "proposition-3", "sorting, at an everyday delta")
def test_failure_rate(context):
    """sort fails no more often than delta, however many pairs it compares."""
    return keeps_contract(context, suites.many_pairs(SortCase, context), trials=100)


@of_function("sort", "proposition-3", "sorting, at a tiny delta")
def test_rare_failures(context):
    """sort asks enough workers for a delta of 1e-30."""
    return audit(context, list(suites.pair_probes(SortCase)))


@of_function("sort", "proposition-3", "the comparisons, up to n = 1,000", aspect="cost")
def test_cost(context):
    """sort stays within its budget, on ordered input too."""
    return keeps_budget(context, suites.sorting_costs(SortCase))
