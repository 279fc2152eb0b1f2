"""Theorems 4 and 7, Remarks 5 and 9: the overheads of real runs, beside their budgets.

The budgets are the reference's own bounds, without the allowance that other code gets. At this
delta a single run over its budget condemns the reference or the bound.
"""

import math
from itertools import pairwise

from crowdpac import reference
from crowdpac.algorithms import awasthi, majority_vote
from crowdpac.harness.checks.declaring import of_reference
from crowdpac.maths.statistics import binomial_rate, statistical
from crowdpac.spec import budgets
from crowdpac.spec.records import Plot, Series
from crowdpac.studies.cost.scenario import Scenario, Simulation

DELTA = 1e-12
OVER_BUDGET = DELTA + 20 * budgets.TAIL  # no budget cuts as many as 20 tails
RUNS = "the overheads of simulated runs"
NATURAL, MAIN = "the natural approach", "Algorithm 2"


def sweep(context):
    """Linear programs would take most of the quick profile's time, so it learns thresholds."""
    epsilons = context.by_profile(
        (0.1, 0.03, 0.01, 0.002), (0.1, 0.03, 0.01, 0.003, 1e-3, 3e-4, 1e-4)
    )
    setting = context.by_profile({"task": "thresholds", "d": 1}, {})
    return [Scenario(epsilon, DELTA, **setting) for epsilon in epsilons]


def spent(context, learn, scenarios):
    def once(scenario):
        simulation = Simulation(scenario, (int(context.rng.integers(2**63)),))
        simulation.run(learn)
        return simulation.meter.spent

    return {scenario: once(scenario) for scenario in scenarios}


def allowed(budget, scenarios):
    return {scenario: budget(*scenario.for_budget) for scenario in scenarios}


def curve(name, costs, queries, style="line"):
    overheads = (getattr(cost, queries) / scenario.m for scenario, cost in costs.items())
    return Series(name, tuple(scenario.epsilon for scenario in costs), tuple(overheads), style)


def plot(scenario, queries, *series):
    title = (
        f"{queries.title()} per m: {scenario.task}, alpha = {scenario.alpha}, "
        f"beta = {scenario.beta}, delta = {scenario.delta}, a crowd that is {scenario.crowd}"
    )
    return Plot(title, "epsilon", "overhead", series, log_x=True, log_y=True)


def within_budget(context, costs, budget, plots):
    bounds = allowed(budget, costs)
    over = sum(
        any(amount > getattr(bounds[scenario], name) for name, amount in vars(cost).items())
        for scenario, cost in costs.items()
    )
    rate = binomial_rate("runs over the budget", over, len(costs), OVER_BUDGET, context.false_alarm)
    return statistical([rate], plots)


def both_overheads(context, name, learn, budget):
    scenarios = sweep(context)
    costs, bounds = spent(context, learn, scenarios), allowed(budget, scenarios)
    plots = [
        plot(
            scenarios[0],
            queries,
            curve(f"{name}, d = {scenarios[0].d}", costs, queries),
            curve("its budget", bounds, queries, "bound"),
        )
        for queries in ("comparisons", "labels")
    ]
    return within_budget(context, costs, budget, plots)


def falls(series):
    return all(earlier > later for earlier, later in pairwise(series.y))


@of_reference("theorem-4", "statistical", RUNS, aspect="cost")
def test_natural_approach(context):
    """In runs at falling epsilon, the natural approach stays within its budgets of queries."""
    return both_overheads(context, NATURAL, reference.learn_natural, budgets.learn_natural)


@of_reference("theorem-7", "statistical", RUNS, aspect="cost")
def test_main_algorithm(context):
    """In runs at falling epsilon, Algorithm 2 stays within its budgets of queries."""
    return both_overheads(context, MAIN, reference.learn, budgets.learn)


@of_reference("remark-5", "statistical", RUNS, aspect="cost")
def test_against_labels_alone(context):
    """The natural approach keeps to a budget whose labelling overhead falls below 1. Two learners
    that do not compare stay above 1.
    """
    scenarios = sweep(context)
    costs = spent(context, reference.learn_natural, scenarios)
    bound = curve("its budget", allowed(budgets.learn_natural, scenarios), "labels", "bound")
    label_only = [
        curve(name, spent(context, baseline.learn, scenarios), "labels")
        for name, baseline in (
            ("a majority vote on every instance", majority_vote),
            ("our version of Awasthi et al. (2017)", awasthi),
        )
    ]
    assert falls(bound), "The bound on the labelling overhead does not fall with epsilon."
    assert bound.y[-1] < 1, f"The bound on the labelling overhead ends at {bound.y[-1]:.3g}."
    for series in label_only:  # each asks about every one of at least m draws, whatever the votes
        assert min(series.y) > 1, f"{series.name} has an overhead of {min(series.y):.3g}."
    natural = curve(f"{NATURAL}, d = {scenarios[0].d}", costs, "labels")
    plots = [plot(scenarios[0], "labels", natural, bound, *label_only)]
    return within_budget(context, costs, budgets.learn_natural, plots)


@of_reference("remark-9", "statistical", RUNS, aspect="cost")
def test_constant_comparison_overhead(context):
    """Below epsilon = 1/ln^4 d, Algorithm 2 keeps to a budget whose comparison overhead falls."""
    costs, series = {}, []
    for d, decades in context.by_profile({4: 2, 8: 2}, {4: 3, 8: 3, 16: 2}).items():
        scenarios = [Scenario(math.log(d) ** -4 / 10**k, DELTA, d) for k in range(13)]
        bounds = allowed(budgets.learn, scenarios)
        bound = curve(f"its budget, d = {d}", bounds, "comparisons", "bound")
        assert falls(bound), f"At d = {d} the bound on the comparison overhead rises."
        runs = spent(context, reference.learn, scenarios[:decades])
        costs |= runs
        series += [curve(f"{MAIN}, d = {d}", runs, "comparisons", "points"), bound]
    return within_budget(
        context, costs, budgets.learn, [plot(scenarios[0], "comparisons", *series)]
    )
