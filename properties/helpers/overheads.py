"""The overheads of simulated runs, beside the reference's own budgets.

These are the budgets without the allowance that other code gets. At a negligible delta, a single
run over its budget condemns the reference or the bound.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from hypothesis import strategies as st

from crowdpac.harness.checks.context import Context
from crowdpac.harness.checks.generated import NEGLIGIBLE, for_all_runs
from crowdpac.maths.conclusions import Conclusion
from crowdpac.properties.helpers.inputs import MARGINS, SEEDS
from crowdpac.spec import budgets
from crowdpac.spec.interface import Classifier
from crowdpac.spec.records import Plot, Series
from crowdpac.studies.cost.scenario import Scenario, Simulation

SCENARIOS = st.builds(
    Scenario,
    st.floats(0.05, 0.5),
    st.just(NEGLIGIBLE),
    alpha=MARGINS,
    beta=st.floats(0.3, 0.5),
    task=st.just("thresholds"),
    d=st.just(1),
)


def overheads_within(
    context: Context, learn: Callable[..., Classifier], budget: Callable[..., budgets.Cost]
) -> Conclusion:
    """The end of a check that runs a learner, and plots what it spends as epsilon falls."""

    def spending(scenario: Scenario, seed: int) -> budgets.Cost:
        simulation = Simulation(scenario, (seed,))
        simulation.run(learn)
        over = simulation.meter.excess(budget(*scenario.for_budget))
        assert not over, f"At epsilon = {scenario.epsilon:g}, it takes too many {over}."
        return simulation.meter.spent

    def holds(scenario: Scenario, seed: int) -> None:
        spending(scenario, seed)

    found = for_all_runs(context, holds, scenario=SCENARIOS, seed=SEEDS)
    epsilons = context.by_profile((0.1, 0.03, 0.01, 0.002), (0.1, 0.03, 0.01, 1e-3, 3e-4, 1e-4))
    # Linear programs would take most of the quick profile's time, so it learns thresholds.
    task: dict[str, Any] = context.by_profile({"task": "thresholds", "d": 1}, {})
    scenarios = [Scenario(epsilon, NEGLIGIBLE, **task) for epsilon in epsilons]
    allowed = [budget(*one.for_budget) for one in scenarios]
    spent = [spending(one, int(context.rng.integers(2**63))) for one in scenarios]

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

    return replace(found, plots=tuple(plot(n, scenarios[0]) for n in ("comparisons", "labels")))
