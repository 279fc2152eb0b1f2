"""The contract of `sort`: the first half of Proposition 3."""

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance import set_suites as suites
from crowdpac.harness.conformance.set_cases import SortCase


@of_function("sort", "proposition-3", "sorting, under a perfect crowd")
def test_perfect_crowd(context):
    """sort orders sets of every size up to 130, and large ones, when no worker lies."""
    return suites.perfect_crowd(context, SortCase)


@of_function("sort", "proposition-3", "sorting, under lying crowds")
def test_lying_crowds(context):
    """sort orders sets under each of our adversaries, across the legal margins and delta."""
    return suites.lying_crowds(context, SortCase)


@of_function("sort", "proposition-3", "sorting, at an everyday delta")
def test_failure_rate(context):
    """sort fails no more often than delta, however many pairs it compares."""
    return suites.failure_rate(context, SortCase)


@of_function("sort", "proposition-3", "sorting, at any delta")
def test_rare_failures(context):
    """sort asks enough workers at every delta down to 1e-50."""
    return suites.rare_failures(context, SortCase, "a comparison")


@of_function("sort", "proposition-3", "the comparisons", aspect="cost")
def test_cost(context):
    """sort stays within its budget, on ordered input too."""
    return suites.cost(context, SortCase)
