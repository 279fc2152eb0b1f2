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
from typing import Any

import numpy as np

from crowdpac.harness.conformance.attempt import Attempt, Crashed
from crowdpac.harness.conformance.cases import CERTAIN
from crowdpac.harness.conformance.contract import EFFORT, keeps_contract
from crowdpac.harness.conformance.outputs import Wrong
from crowdpac.harness.conformance.set_cases import SetCase
from crowdpac.harness.running.results import NotApplicable, Result
from crowdpac.harness.running.run import Run
from crowdpac.harness.simulation.adversaries import Adversary
from crowdpac.spec.contracts import FRESH_VOTES
from crowdpac.spec.records import Figures, Plot, Series


@dataclass(frozen=True)
class Probe:
    """A case, and its tilted query: the label of one rank, or that rank against the next."""

    case: SetCase
    rank: int
    on_pair: bool

    @property
    def margin(self) -> float:
        return self.case.beta if self.on_pair else self.case.alpha

    @property
    def query(self) -> str:
        rank = self.rank
        return (
            f"rank {rank} against rank {rank + 1}" if self.on_pair else f"the label of rank {rank}"
        )


class Tilt:
    """Always lies, and on the probe's query makes a vote wrong with probability `wrong_rate`."""

    def __init__(self, probe: Probe, wrong_rate: float) -> None:
        self._probe = probe
        self._extra = wrong_rate / (0.5 - probe.margin) - 1
        assert probe.case.negatives is not None
        # The scores of ranked_world, which are 1/n apart.
        self._low, self._high = (
            (rank + 0.5 - probe.case.negatives) / probe.case.n
            for rank in (probe.rank, probe.rank + 1)
        )
        self.right = self.wrong = 0

    def adversary(self) -> Adversary:
        def share(x: Any, y: Any = None) -> Any:
            return 1 + self._extra * self._is_tilted(x, y)

        return Adversary(share, share, self._observe)

    def log_likelihood_ratio(self) -> float:
        def log_probability(right_rate: float) -> float:
            return self.right * math.log(right_rate) + self.wrong * math.log(1 - right_rate)

        margin = self._probe.margin
        mixture = np.logaddexp(log_probability(0.5), log_probability(0.5 - margin)) - math.log(2)
        return float(log_probability(0.5 + margin) - mixture)

    def _is_tilted(self, x: Any, y: Any) -> Any:
        low, high = self._low, self._high
        if y is None:
            return (x == low) & (not self._probe.on_pair)
        return (((x == low) & (y == high)) | ((x == high) & (y == low))) & self._probe.on_pair

    def _observe(self, x: Any, y: Any, right: Any, votes: int) -> None:
        tilted = self._is_tilted(x, y)
        if tilted is not False:
            hits = right if tilted is True else int(np.sum(right * tilted))
            self.right += hits
            self.wrong += votes * (1 if tilted is True else int(np.sum(tilted))) - hits


@dataclass(frozen=True)
class Estimate:
    probe: Probe
    failure_probability: float
    runs: int  # that ended with a result
    example: tuple[Attempt, Wrong] | None


def audit(run: Run, probes: Sequence[Probe]) -> Result:
    """The end of a check that a function fails no more often than a tiny delta allows."""
    chosen = _adapted(run, probes)
    # The tilt hides common failures and crashes, so the legal crowd comes first.
    keeps_contract(replace(run, false_alarm=run.false_alarm / 2), (p.case for p in chosen))
    level = run.false_alarm / 2 / len(chosen)
    estimates = [
        _estimate(run, probe, EFFORT * run.by_profile(1, 16) / len(chosen)) for probe in chosen
    ]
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
        "false-alarm rate": run.false_alarm,
        "premise": FRESH_VOTES,
    }
    plots = _plots(run, estimates)
    if worst.example and found > delta / level:
        attempt, example = worst.example
        attempt.case["audited query"] = worst.probe.query
        wrong = Wrong(
            "fails far more often than delta allows",
            f"a failure probability of at most {delta:g}",
            f"about {found:.1e}, estimated from {worst.runs} runs in which it was made likelier",
            f"It {example.problem} when the votes on that query were unlucky. They are too few: "
            f"look for a lost factor, log10 in place of ln, or a clamped delta. {FRESH_VOTES}",
        )
        violation = attempt.violation(wrong)
        violation.figures, violation.plots = figures, plots
        raise violation
    seen = f"Estimated failure probability {found:.1e}" if found else "No failure could be provoked"
    return Result("statistical", f"{seen}; promised {delta:g}.", figures, plots=plots)


def _adapted(run: Run, probes: Sequence[Probe]) -> list[Probe]:
    if (run.settings.delta or 0) > CERTAIN:
        raise NotApplicable(f"The audit is for a delta of at most {CERTAIN:g}.")
    cases = ((probe, probe.case.adapted(run)) for probe in probes)
    adapted = [Probe(case, p.rank, p.on_pair) for p, case in cases if case and case.n == p.case.n]
    if not (chosen := [probe for probe in dict.fromkeys(adapted) if probe.margin < 0.5]):
        raise NotApplicable("With a margin of 1/2 no vote is ever wrong.")
    return chosen


def _estimate(run: Run, probe: Probe, allowance: float) -> Estimate:
    """Runs that are cut off, or left out to save effort, count as not wrong."""
    planned = run.by_profile(60, 400)
    total, ended, effort, example = 0.0, 0, 0, None
    for number in range(planned):
        if effort > allowance and number >= 2:
            break
        tilt = Tilt(probe, 0.5 + probe.margin * (number % 2))
        attempt = Attempt(run, probe.case.describe(), probe.case.bound(), strict=True, legal=False)
        try:
            probe.case.play(attempt, tilt.adversary())
            ended += 1
        except Crashed:
            pass
        except Wrong as wrong:
            if wrong.aspect == "correctness":
                # Capping L at 1 can only lower the estimate, and cannot overflow.
                total += math.exp(min(tilt.log_likelihood_ratio(), 0.0))
                ended, example = ended + 1, example or (attempt, wrong)
        effort += attempt.meter.effort
    return Estimate(probe, total / planned, ended, example)


def _plots(run: Run, estimates: Sequence[Estimate]) -> tuple[Plot, ...]:
    deltas = tuple(sorted({estimate.probe.case.delta for estimate in estimates}))
    seen = [e for e in estimates if e.failure_probability > 0]
    if not seen or len(deltas) < 2:
        return ()
    x, y = zip(*((e.probe.case.delta, e.failure_probability) for e in seen), strict=True)
    series = (Series("promised", deltas, deltas, "bound"), Series("estimated", x, y, "points"))
    title = f"{run.function}: estimated against promised failure probability"
    return (Plot(title, "delta", "failure probability", series, log_x=True, log_y=True),)
