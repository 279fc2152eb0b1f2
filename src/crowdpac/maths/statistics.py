"""Valid tests of "this rate is at most that bound", each with the violation it can detect.

`sequential_rates` is for dear trials, and places the bets of `betting` on scores in [0, 1].
`binomial_rate` is the exact test for a fixed number of trials.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc, betaincinv

from crowdpac.maths import betting
from crowdpac.maths.betting import POWER, STAKES
from crowdpac.maths.conclusions import Conclusion, Undecided, Violation
from crowdpac.spec.interface import Floats
from crowdpac.spec.records import Figures, Finding, Plot

PATIENCE = 150  # trials that a suspicion gets, at least, to become a rejection


@dataclass(frozen=True)
class Rate:
    name: str
    bound: float
    estimate: float
    trials: int
    rejected: bool
    false_alarm: float
    detectable: float  # a true rate from which on the test rejects with probability >= POWER


def sequential_rates(
    trial: Callable[[], Mapping[str, float]],
    bounds: Mapping[str, float],
    false_alarm: float,
    planned: int,
    out_of_effort: Callable[[], bool] = lambda: False,
) -> list[Rate]:
    """Test the mean of each named score of `trial` against its bound, sharing `false_alarm`.

    It stops at the first rejection. Otherwise it runs `planned` trials, or fewer if it runs out
    of effort. After those it goes on only while the evidence grows fast enough for a rejection.
    """
    if planned < 1 or not all(0 < bound < 1 for bound in bounds.values()):
        raise ValueError(f"needs a trial and bounds in (0, 1), got {planned} and {bounds}")
    level = false_alarm / len(bounds)
    needed, most = -math.log(level), max(PATIENCE, 2 * planned)
    wealth = {name: np.zeros(len(STAKES)) for name in bounds}
    totals = dict.fromkeys(bounds, 0.0)
    for trials in range(1, most + 1):
        scores = trial()
        for name, bound in bounds.items():
            if not 0 <= scores[name] <= 1:
                raise ValueError(f"the score {name!r} must lie in [0, 1], got {scores[name]}")
            wealth[name] += betting.log_factors(float(scores[name]) / bound)
            totals[name] += float(scores[name])
        evidence = {name: float(betting.evidence(wealth[name])) for name in bounds}
        if trials < planned and out_of_effort():
            planned = trials
        hopeful = any(_on_course(one, needed, trials / most) for one in wealth.values())
        if max(evidence.values()) >= needed or (trials >= planned and not hopeful):
            break
    return [
        Rate(
            name,
            bound,
            totals[name] / trials,
            trials,
            evidence[name] >= needed,
            level,
            _detectable(bound, level, planned, most),
        )
        for name, bound in bounds.items()
    ]


def binomial_rate(name: str, hits: int, trials: int, bound: float, false_alarm: float) -> Rate:
    """The exact one-sided test for independent 0/1 trials, their number fixed beforehand."""
    low, high = 0, trials + 1  # bisect for the fewest hits that reject
    while high - low > 1:
        middle = (low + high) // 2
        too_rare = bdtrc(middle - 1, trials, bound) <= false_alarm
        low, high = (low, middle) if too_rare else (middle, high)
    detectable = float(betaincinv(high, trials - high + 1, POWER)) if high <= trials else math.inf
    return Rate(name, bound, hits / trials, trials, bool(hits >= high), false_alarm, detectable)


def statistical(rates: Sequence[Rate], plots: Sequence[Plot] = ()) -> Conclusion:
    """The end of a statistical check: it passes if no rate was rejected, and each could be."""
    if rejected := [rate for rate in rates if rate.rejected]:
        rate = rejected[0]
        finding = Finding(
            problem=f"Too frequent: {rate.name}.",
            expected=f"a rate of at most {rate.bound:.3g}",
            got=f"{rate.estimate:.3g} in {rate.trials:,} trials",
        )
        raise Violation(finding, figures=figures_of(rates), plots=tuple(plots))
    if not rates or any(rate.detectable > 1 for rate in rates):
        raise Undecided("Too few trials for the test to reject anything.")
    closest = _closest(rates)
    summary = (
        f"No rate over its bound ({len(rates):,} tested). Closest: {closest.name}, "
        f"{closest.estimate:.3g} against {closest.bound:.3g}."
    )
    return Conclusion("statistical", summary, figures_of(rates), plots=tuple(plots))


def figures_of(rates: Sequence[Rate]) -> Figures:
    """What the report records: totals, and the details of the rate closest to its bound."""
    closest = _closest(rates)
    return {
        "rates tested": len(rates),
        "closest rate": closest.name,
        "trials": closest.trials,
        "estimate": closest.estimate,
        "bound": closest.bound,
        "would catch a rate of": closest.detectable,
        "with power": POWER,
        "false-alarm rate": math.fsum(rate.false_alarm for rate in rates),
    }


def _closest(rates: Sequence[Rate]) -> Rate:
    return max(rates, key=lambda rate: (rate.rejected, rate.estimate / rate.bound))


def _on_course(log_wealth: Floats, needed: float, elapsed: float) -> NDArray[np.bool_]:
    """Whether the best q, if it kept its pace, would reject by the last trial."""
    return np.asarray(log_wealth.max(axis=-1) >= (needed + math.log(len(STAKES))) * elapsed)


@cache
def _detectable(bound: float, level: float, planned: int, most: int) -> float:
    """The least rate on a grid that is rejected with probability POWER, for scores of 0 or 1."""
    rates = bound + (1 - bound) * np.geomspace(1e-3, 1, 100)
    enough = rates[rejection_probability(rates, bound, level, planned, most) >= POWER]
    return float(enough.min(initial=math.inf))


def rejection_probability(
    rates: Floats, bound: float, level: float, planned: int, most: int
) -> Floats:
    """The chance that `sequential_rates` rejects each Bernoulli source, by dynamic programming."""
    hit, miss, needed = *betting.log_factors([1 / bound, 0]), -math.log(level)
    hits, running, rejected = np.zeros(1), np.ones((1, len(rates))), np.zeros(len(rates))
    for trials in range(1, most + 1):
        hits = np.append(hits, hits[-1] + 1)
        none = np.zeros((1, len(rates)))
        running = np.vstack([running * (1 - rates), none]) + np.vstack([none, running * rates])
        wealth = np.outer(hits, hit) + np.outer(trials - hits, miss)
        evidence = betting.evidence(wealth)
        rejected += running[evidence >= needed].sum(axis=0)
        goes_on = (evidence < needed) & (
            (trials < planned) | _on_course(wealth, needed, trials / most)
        )
        hits, running = hits[goes_on], running[goes_on]
        if len(hits) == 0:
            break
    return rejected
