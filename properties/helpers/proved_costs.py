"""The proved bounds of spec/formal/costs.py, beside what simulated runs spend."""

from collections.abc import Callable
from dataclasses import replace
from statistics import fmean

from hypothesis import strategies as st

from crowdpac.crowds.simulation.adversaries import ADVERSARIES
from crowdpac.crowds.simulation.meter import Meter
from crowdpac.crowds.simulation.tasks import MOST_EPSILON
from crowdpac.harness.checks.context import Context
from crowdpac.harness.checks.generated import NEGLIGIBLE, for_all_runs
from crowdpac.maths.conclusions import Conclusion
from crowdpac.properties.helpers.inputs import SEEDS
from crowdpac.spec.budgets import Cost
from crowdpac.spec.formal.setting import Setting
from crowdpac.spec.records import Figures
from crowdpac.studies.cost.scenario import Scenario, Simulation


def beside_proved(
    context: Context, run: Callable[..., object], bound: Callable[[Setting], Cost]
) -> Conclusion:
    """The end of a check that runs stay within a proved bound. Its figures say how tight it is."""

    def spent(p: Setting, seed: int, crowd: str = "always lying") -> Meter:
        scenario = Scenario(p.epsilon, p.delta, 1, p.alpha, p.beta, "thresholds", crowd)
        (simulation := Simulation(scenario, (seed,))).run(run)
        return simulation.meter

    def holds(epsilon: float, alpha: float, beta: float, crowd: str, seed: int) -> None:
        p = Setting(epsilon, NEGLIGIBLE, alpha, beta, d=1, threshold=0.5)
        excess = spent(p, seed, crowd).excess(bound(p))
        assert not excess, f"The run spent more than is proved: {excess}"

    epsilons = st.floats(0.1, MOST_EPSILON)  # above it, our tasks ask for more than m
    margins, crowds = st.floats(0.2, 0.5), st.sampled_from(list(ADVERSARIES))
    strategies = {"epsilon": epsilons, "alpha": margins, "beta": margins}
    conclusion = for_all_runs(context, holds, **strategies, crowd=crowds, seed=SEEDS)
    figures: Figures = {"measured on": "8 runs, thresholds, delta = 0.05, margins 0.3, lies"}
    for epsilon in (0.01, 0.001):
        p = Setting(epsilon, delta=0.05, alpha=0.3, beta=0.3, d=1, threshold=0.5)
        meters = [spent(p, seed) for seed in context.rng.integers(2**63, size=8).tolist()]
        for name in ("labels", "comparisons"):
            proved, mean = getattr(bound(p), name), fmean(getattr(m, name) for m in meters)
            figures[f"{name} at epsilon = {epsilon}"] = (
                f"{proved:,.0f} proved, {mean:,.0f} measured on average: {proved / mean:.1f} times"
            )
    return replace(conclusion, figures=conclusion.figures | figures)
