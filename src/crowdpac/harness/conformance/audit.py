"""The rare-failure audit: an estimate of failure probabilities far too small to simulate.

The crowd is tilted on one query, so that failures become common. Each failure is then weighed by
L, the probability of its votes under the legal crowd over that under the tilt. The mean of
L x [wrong] over a fixed number of runs estimates the legal crowd's failure probability without
bias, and from below where runs are cut off. For correct code its expectation is at most delta, so
by Markov's inequality it exceeds delta/a with probability at most a, whatever the algorithm.

Half the runs have a fair coin on that query, which exposes fixed majorities. The others have a
mirrored crowd, which exposes sequential voters. L is taken against the mixture of the two.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from crowdpac.harness.checks.context import Context, NotApplicable
from crowdpac.harness.conformance.attempt import Attempt, Crashed
from crowdpac.harness.conformance.cases import CERTAIN, Case
from crowdpac.harness.conformance.contract import EFFORT, LEFT_OUT, keeps_contract
from crowdpac.harness.conformance.outputs import Wrong
from crowdpac.harness.conformance.set_cases import SetCase
from crowdpac.harness.conformance.tilt import Probe, Tilt
from crowdpac.maths.conclusions import Conclusion
from crowdpac.spec.contracts import FRESH_VOTES
from crowdpac.spec.records import Figures, Plot, Series

GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples spread evenly, however early they stop


@dataclass(frozen=True)
class Estimate:
    probe: Probe
    failure_probability: float
    runs: int  # that ended with a result
    example: tuple[Attempt, Wrong] | None


def audit(
    context: Context, probes: Sequence[Probe], runs: int = 60, pilot: Sequence[Case] = ()
) -> Conclusion:
    """The end of a check that a function fails no more often than a tiny delta allows.

    Where a probe's case is optional, the `pilot` shows whether the code is fast enough for it.
    """
    chosen = _adapted(context, probes)
    # The tilt hides common failures and crashes, so the legal crowd comes first.
    legal = [*pilot, *(probe.case for probe in chosen)]
    if (
        LEFT_OUT
        in keeps_contract(replace(context, false_alarm=context.false_alarm / 2), legal).figures
    ):
        raise NotApplicable(
            f"{context.function} asks too little at a time for this audit to finish."
        )
    # The level is halved again, because correct code may return a wrong result with probability
    # delta and, apart from that, have a rare score with probability delta.
    level = context.false_alarm / 2 / len(chosen) / 2
    if any(probe.rank is None for probe in chosen):
        # The two tilts then fall on different labels, and each alone can weigh up to twice as much.
        level /= 2
    planned, allowance = (
        runs * context.by_profile(1, 6),
        EFFORT * context.by_profile(1, 16) / len(chosen),
    )
    if pilot:  # its runs are long, and the code has shown that it is fast
        allowance *= 4
    estimates = [_estimate(context, probe, planned, allowance) for probe in chosen]
    worst = max(estimates, key=lambda e: e.failure_probability / e.probe.case.delta)
    delta, found = worst.probe.case.delta, worst.failure_probability
    if found <= delta / level:  # then speak of the hardest promise, not of the luckiest estimate
        worst = max(estimates, key=lambda e: (-e.probe.case.delta, e.failure_probability))
        delta, found = worst.probe.case.delta, worst.failure_probability
    figures: Figures = {
        "promised failure probability": delta,
        "estimated failure probability": found,
        "tilted query": worst.probe.query,
        "trials": sum(estimate.runs for estimate in estimates),
        "would catch a rate of": delta / level,
        "with power": "no general bound: it depends on how the code votes",
        "false-alarm rate": context.false_alarm,
        "premise": FRESH_VOTES,
    }
    plots = _plots(context, estimates)
    if worst.example and found > delta / level:
        attempt, example = worst.example
        attempt.case["audited query"] = worst.probe.query
        wrong = Wrong(
            "fails far more often than delta allows",
            f"a failure probability of at most {delta:g}",
            f"about {found:.1e}, estimated from {worst.runs} runs in which it was made likelier",
            f"It {example.problem} when the votes on that query were unlucky. They are too few: "
            "look for a lost factor, log10 in place of ln, an approximate tail, or a clamped or "
            f"fixed delta. {FRESH_VOTES}",
        )
        violation = attempt.violation(wrong)
        violation.figures, violation.plots = figures, plots
        raise violation
    seen = f"Estimated failure probability {found:.1e}" if found else "No failure could be provoked"
    return Conclusion("statistical", f"{seen}; promised {delta:g}.", figures, plots=plots)


def _adapted(context: Context, probes: Sequence[Probe]) -> list[Probe]:
    if (context.settings.delta or 0) > CERTAIN:
        raise NotApplicable(f"The audit is for a delta of at most {CERTAIN:g}.")
    most = context.settings.max_n or math.inf
    adapted = [
        replace(probe, case=case)
        for probe in probes
        if not (isinstance(probe.case, SetCase) and probe.case.n > most)
        if (case := probe.case.adapted(context))
    ]
    if not (chosen := [probe for probe in dict.fromkeys(adapted) if probe.margin < 0.5]):
        raise NotApplicable("At this setting no vote is ever wrong, or the audit is too large.")
    return chosen


def _estimate(context: Context, probe: Probe, planned: int, allowance: float) -> Estimate:
    """Runs that are cut off, or left out to save effort, count as not wrong."""
    case = probe.case
    rare = [name for name, bound in case.rates().items() if bound <= case.delta]
    total, ended, effort, turns, example = 0.0, 0, 0, 1, None
    for number in range(planned):
        if effort > allowance and number >= 2:
            break
        tilt = Tilt(probe, 0.5 + probe.margin * (number % 2), turn=int(number * GOLDEN % 1 * turns))
        attempt = Attempt(
            context, case.describe(), case.bound(), strict=True, tilt=tilt.adversary()
        )
        weight, wrong = 0.0, None
        try:
            scores = case.play(attempt)
            if rare and (weight := sum(scores[name] for name in rare) / len(rare)):
                wrong = Wrong(max(rare, key=scores.__getitem__))
            ended += 1
        except Crashed:
            pass
        except Wrong as raised:
            if raised.aspect == "correctness":
                weight, wrong, ended = 1.0, raised, ended + 1
        if wrong:
            # Capping L at 1 can only lower the estimate, and cannot overflow.
            total += weight * math.exp(min(tilt.log_likelihood_ratio(), 0.0))
            example = example or (attempt, wrong)
        effort, turns = effort + attempt.meter.effort, max(turns, len(tilt.labelled))
    return Estimate(probe, total / planned, ended, example)


def _plots(context: Context, estimates: Sequence[Estimate]) -> tuple[Plot, ...]:
    deltas = tuple(sorted({estimate.probe.case.delta for estimate in estimates}))
    seen = [e for e in estimates if e.failure_probability > 0]
    if not seen or len(deltas) < 2:
        return ()
    x, y = zip(*((e.probe.case.delta, e.failure_probability) for e in seen), strict=True)
    series = (Series("promised", deltas, deltas, "bound"), Series("estimated", x, y, "points"))
    title = f"{context.function}: estimated against promised failure probability"
    return (Plot(title, "delta", "failure probability", series, log_x=True, log_y=True),)
