"""The proved bounds of spec/formal/costs.py, beside what simulated runs spend."""

from collections.abc import Callable
from dataclasses import replace
from statistics import fmean

from crowdpac.harness.checks.context import Context
from crowdpac.maths.conclusions import Conclusion
from crowdpac.maths.statistics import binomial_rate, statistical
from crowdpac.spec.budgets import Cost
from crowdpac.spec.formal.setting import Setting
from crowdpac.spec.records import Figures
from crowdpac.studies.cost.scenario import Scenario, Simulation


def beside_proved(
    context: Context, run: Callable[..., object], bound: Callable[[Setting], Cost]
) -> Conclusion:
    """The end of a check that runs exceed a proved bound no more often than delta allows."""
    rates, runs = [], context.by_profile(8, 30)
    figures: Figures = {"setting": "thresholds, delta = 0.05, margins 0.3, a crowd that lies"}
    for epsilon in (0.01, 0.001):
        one = Scenario(epsilon, delta=0.05, d=1, alpha=0.3, beta=0.3, task="thresholds")
        most = bound(Setting(epsilon, one.delta, one.alpha, one.beta, one.d, threshold=0.5))
        meters = []
        for seed in context.rng.integers(2**63, size=runs).tolist():
            (simulation := Simulation(one, (seed,))).run(run)
            meters.append(simulation.meter)
        for name in ("labels", "comparisons"):
            proved, mean = getattr(most, name), fmean(getattr(meter, name) for meter in meters)
            figures[f"{name} at epsilon = {epsilon}"] = (
                f"{proved:,.0f} proved, {mean:,.0f} measured on average: {proved / mean:.1f} times"
            )
        over = sum(bool(meter.excess(most)) for meter in meters)
        name = f"runs over the proved bound at epsilon = {epsilon}"
        rates.append(binomial_rate(name, over, runs, one.delta, context.false_alarm / 2))
    conclusion = statistical(rates)
    return replace(conclusion, figures=figures | conclusion.figures)
