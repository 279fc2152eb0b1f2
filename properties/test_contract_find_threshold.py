"""The contract of `find_threshold`: the second half of Proposition 3."""

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance import set_suites as suites
from crowdpac.harness.conformance.audit import audit
from crowdpac.harness.conformance.contract import keeps_budget, keeps_contract
from crowdpac.harness.conformance.set_cases import ThresholdCase


@of_function("find_threshold", "proposition-3", "the search, under a perfect crowd")
def test_perfect_crowd(context):
    """find_threshold finds every threshold, at either end too, when no worker lies."""
    large = [
        *suites.edges(ThresholdCase, 33, 300, 1030),
        ThresholdCase(n=1030),
        ThresholdCase(n=70_000, negatives=69_001),
    ]
    return keeps_contract(
        context, [*suites.every_threshold(ThresholdCase, range(13)), *large], trials=2
    )


@of_function("find_threshold", "proposition-3", "the search, under lying crowds")
def test_lying_crowds(context):
    """find_threshold is right under every adversary, with margins from 0.05 to 1/2."""
    return keeps_contract(context, suites.under_liars(ThresholdCase, n=40), trials=10)


@of_function("find_threshold", "proposition-3", "the search, at an everyday delta")
def test_failure_rate(context):
    """find_threshold fails no more often than delta, however many instances it asks about."""
    cases = [
        ThresholdCase(n=1000, crowd="always lying", alpha=0.1, beta=0.1, delta=0.1),
        ThresholdCase(n=4000, crowd="always lying", alpha=0.05, beta=0.1, delta=0.45),
    ]
    return keeps_contract(context, cases, trials=200)


@of_function("find_threshold", "proposition-3", "the search, at a tiny delta")
def test_rare_failures(context):
    """find_threshold asks enough workers for a delta of 1e-30."""
    return audit(context, list(suites.label_probes(ThresholdCase)))


@of_function("find_threshold", "proposition-3", "the labels, up to n = 20,000", aspect="cost")
def test_cost(context):
    """find_threshold stays within its budget, wherever the threshold lies."""
    cases = [
        ThresholdCase(n=8, crowd="always lying", alpha=0.4, beta=0.05),
        ThresholdCase(n=100, crowd="always lying", alpha=0.1, beta=0.3, delta=0.1),
        *suites.edges(ThresholdCase, 1000),
        ThresholdCase(n=1000, negatives=617),
        ThresholdCase(n=20_000, negatives=12_345),
    ]
    return keeps_budget(context, cases)
