"""The contract of `compare_and_label`: Proposition 3."""

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance import set_suites as suites
from crowdpac.harness.conformance.set_cases import LabellingCase


@of_function("compare_and_label", "proposition-3", "order and labels, under a perfect crowd")
def test_perfect_crowd(context):
    """compare_and_label sorts and labels at every threshold when no worker lies."""
    return suites.perfect_crowd(context, LabellingCase)


@of_function("compare_and_label", "proposition-3", "order and labels, under lying crowds")
def test_lying_crowds(context):
    """compare_and_label is right under each of our adversaries, across the margins and delta."""
    return suites.lying_crowds(context, LabellingCase)


@of_function("compare_and_label", "proposition-3", "order and labels, at an everyday delta")
def test_failure_rate(context):
    """compare_and_label fails no more often than delta, however many queries it makes."""
    return suites.failure_rate(context, LabellingCase)


@of_function("compare_and_label", "proposition-3", "order and labels, at any delta")
def test_rare_failures(context):
    """compare_and_label asks enough workers, for pairs and for labels, at delta down to 1e-50."""
    return suites.rare_failures(context, LabellingCase, "a label", "a comparison", "any query")


@of_function("compare_and_label", "proposition-3", "the cost", aspect="cost")
def test_cost(context):
    """compare_and_label stays within its budgets of labels and of comparisons."""
    return suites.cost(context, LabellingCase)
