"""The contract of `find_threshold`: the second half of Proposition 3."""

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance import set_suites as suites
from crowdpac.harness.conformance.set_cases import ThresholdCase


@of_function("find_threshold", "proposition-3", "the search, under a perfect crowd")
def test_perfect_crowd(context):
    """find_threshold finds every threshold, at either end too, when no worker lies."""
    return suites.perfect_crowd(context, ThresholdCase)


@of_function("find_threshold", "proposition-3", "the search, under lying crowds")
def test_lying_crowds(context):
    """find_threshold is right under each of our adversaries, across the legal margins and delta."""
    return suites.lying_crowds(context, ThresholdCase)


@of_function("find_threshold", "proposition-3", "the search, at an everyday delta")
def test_failure_rate(context):
    """find_threshold fails no more often than delta, however many instances it asks about."""
    return suites.failure_rate(context, ThresholdCase)


@of_function("find_threshold", "proposition-3", "the search, at any delta")
def test_rare_failures(context):
    """find_threshold asks enough workers at every delta down to 1e-50."""
    return suites.rare_failures(context, ThresholdCase, "a label")


@of_function("find_threshold", "proposition-3", "the labels", aspect="cost")
def test_cost(context):
    """find_threshold stays within its budget, wherever the threshold lies."""
    return suites.cost(context, ThresholdCase)
