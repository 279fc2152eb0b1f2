"""The contract of `compare_and_label`: Proposition 3."""

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance import set_suites as suites
from crowdpac.harness.conformance.audit import audit
from crowdpac.harness.conformance.contract import keeps_budget, keeps_contract
from crowdpac.harness.conformance.set_cases import LabellingCase


@of_function("compare_and_label", "proposition-3", "order and labels, under a perfect crowd")
def test_perfect_crowd(context):
    """compare_and_label sorts and labels at every threshold when no worker lies."""
    small = [
        *suites.every_threshold(LabellingCase, range(10)),
        *suites.every_order(LabellingCase, 4),
    ]
    cases = [
        *sorted(small, key=lambda case: case.n),
        *suites.edges(LabellingCase, 33, 64),
        *suites.large(LabellingCase),
    ]
    return keeps_contract(context, cases, trials=2)


@of_function("compare_and_label", "proposition-3", "order and labels, under lying crowds")
def test_lying_crowds(context):
    """compare_and_label is right under every adversary, with margins from 0.05 to 1/2."""
    return keeps_contract(context, suites.under_liars(LabellingCase, n=12), trials=10)


@of_function("compare_and_label", "proposition-3", "order and labels, at an everyday delta")
def test_failure_rate(context):
    """compare_and_label fails no more often than delta, however many queries it makes."""
    return keeps_contract(context, suites.many_pairs(LabellingCase, context), trials=200)


@of_function("compare_and_label", "proposition-3", "order and labels, at a tiny delta")
def test_rare_failures(context):
    """compare_and_label asks enough workers, for pairs and for labels, for a delta of 1e-30."""
    return audit(context, [*suites.pair_probes(LabellingCase), *suites.label_probes(LabellingCase)])


@of_function("compare_and_label", "proposition-3", "the cost, up to n = 1,000", aspect="cost")
def test_cost(context):
    """compare_and_label stays within its budgets of labels and of comparisons."""
    return keeps_budget(context, suites.sorting_costs(LabellingCase))
