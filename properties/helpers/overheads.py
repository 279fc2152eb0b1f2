"""The overheads of simulated runs, beside the reference's own budgets.

These are the budgets without the allowance that other code gets. At a negligible delta, a single
run over its budget condemns the reference or the bound.
"""

from collections.abc import Callable
from typing import Any

from crowdpac.harness.checks.context import Context
from crowdpac.harness.checks.generated import NEGLIGIBLE
from crowdpac.maths.conclusions import Conclusion
from crowdpac.maths.statistics import binomial_rate, statistical
from crowdpac.spec import budgets
from crowdpac.spec.interface import Classifier
from crowdpac.spec.records import Plot, Series
from crowdpac.studies.cost.scenario import Scenario, Simulation

OVER_BUDGET = NEGLIGIBLE + 20 * budgets.TAIL  # no budget cuts as many as 20 tails


def overheads_within(
    context: Context, learn: Callable[..., Classifier], budget: Callable[..., budgets.Cost]
) -> Conclusion:
    """The end of a check that runs a learner at falling epsilon, and plots what it spends."""
    epsilons = context.by_profile((0.1, 0.03, 0.01, 0.002), (0.1, 0.03, 0.01, 1e-3, 3e-4, 1e-4))
    # Linear programs would take most of the quick profile's time, so it learns thresholds.
    task: dict[str, Any] = context.by_profile({"task": "thresholds", "d": 1}, {})
    scenarios = [Scenario(epsilon, NEGLIGIBLE, **task) for epsilon in epsilons]
    allowed, spent, over = [budget(*one.for_budget) for one in scenarios], [], 0
    for scenario, most in zip(scenarios, allowed, strict=True):
        simulation = Simulation(scenario, (int(context.rng.integers(2**63)),))
        simulation.run(learn)
        spent.append(simulation.meter.spent)
        over += bool(simulation.meter.excess(most))

    def per_m(costs: list[budgets.Cost], queries: str) -> tuple[float, ...]:
        return tuple(getattr(c, queries) / one.m for c, one in zip(costs, scenarios, strict=True))

    def plot(queries: str, one: Scenario) -> Plot:
        title = (
            f"{queries.title()} per m: {one.task}, alpha = {one.alpha}, beta = {one.beta}, "
            f"delta = {one.delta}, a crowd that is {one.crowd}"
        )
        runs = Series(f"the reference, d = {one.d}", epsilons, per_m(spent, queries))
        bound = Series("its budget", epsilons, per_m(allowed, queries), "bound")
        return Plot(title, "epsilon", "overhead", (runs, bound), log_x=True, log_y=True)

    rate = binomial_rate("runs over the budget", over, len(spent), OVER_BUDGET, context.false_alarm)
    return statistical([rate], [plot(name, scenarios[0]) for name in ("comparisons", "labels")])
