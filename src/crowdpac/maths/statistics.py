"""The exact test of "this rate is at most that bound", with the violation that it can detect.

It is for a number of trials that is fixed beforehand. The sequential test is in `betting`.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from scipy.special import bdtrc, betaincinv

from crowdpac.maths.betting import POWER
from crowdpac.maths.conclusions import Conclusion, Undecided, Violation
from crowdpac.spec.records import Figures, Finding


@dataclass(frozen=True)
class Rate:
    name: str
    bound: float
    estimate: float
    trials: int
    rejected: bool
    false_alarm: float
    detectable: float  # a true rate from which on the test rejects with probability >= POWER


def binomial_rate(name: str, hits: int, trials: int, bound: float, false_alarm: float) -> Rate:
    """The exact one-sided test for independent 0/1 trials, their number fixed beforehand."""
    # The fewest hits that reject, or more than the trials if none do.
    least = bisect_left(
        range(trials + 1), True, lo=1, key=lambda k: bdtrc(k - 1, trials, bound) <= false_alarm
    )
    rate = float(betaincinv(least, trials - least + 1, POWER)) if least <= trials else math.inf
    return Rate(name, bound, hits / trials, trials, bool(hits >= least), false_alarm, rate)


def within_chance(estimate: float, bound: float) -> str:
    """How a sentence of a pass goes on, lest an estimate over its bound be read as a violation."""
    return "; chance can explain the difference" if estimate > bound else ""


def statistical(rates: Sequence[Rate]) -> Conclusion:
    """The end of a statistical check: it passes if no rate was rejected, and each could be."""
    if any(rate.rejected for rate in rates):
        rate = _closest(rates)
        finding = Finding(
            problem=f"Too frequent: {rate.name}.",
            expected=f"a rate of at most {rate.bound:.3g}",
            got=f"{rate.estimate:.3g} in {rate.trials:,} trials",
        )
        raise Violation(finding, figures=figures_of(rates))
    if not rates or any(rate.detectable > 1 for rate in rates):
        raise Undecided("Too few trials for the test to reject anything.")
    closest = _closest(rates)
    summary = (
        f"No rate was shown to be over its bound ({len(rates):,} tested). Closest: {closest.name}, "
        f"{closest.estimate:.3g} against {closest.bound:.3g} in {closest.trials:,} trials"
        f"{within_chance(closest.estimate, closest.bound)}."
    )
    return Conclusion("statistical", summary, figures_of(rates))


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
