"""Cases for filter_mistakes: n draws from [0, 1], and a classifier whose mistakes we placed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from crowdpac.crowds.simulation.worlds import SimulatedWorld, unit_line
from crowdpac.harness.conformance import diagnosis
from crowdpac.harness.conformance.attempt import Attempt
from crowdpac.harness.conformance.cases import LIARS, POSITIVES, Case, positive_mass, smaller
from crowdpac.harness.conformance.outputs import Wrong, read_ids
from crowdpac.harness.conformance.set_cases import is_undefined_step
from crowdpac.harness.conformance.vote_log import BATCH, VoteLog
from crowdpac.spec import budgets, formulas, printed
from crowdpac.spec.interface import Floats
from crowdpac.text import counted

NEAREST = 4
MISSES, LEAKS = "left out a mistake of h", "returned an id that h gets right"
# The contract holds for each single instance, so it holds on average within each of these groups.
GROUPS = (
    "among the negatives",
    "among the positives",
    "next to the threshold",
    "far from the threshold",
    "at an end of xs",
)
# Where the mistakes of h start, from the threshold and the error.
PLACES = {
    "around the threshold": lambda threshold, error: threshold - error / 2,
    "above the threshold": lambda threshold, error: threshold,
    "below the threshold": lambda threshold, error: threshold - error,
    "at both ends": lambda threshold, error: -error / 2,
}


@dataclass(frozen=True, kw_only=True)
class FilterCase(Case):
    function = "filter_mistakes"
    choices = {  # noqa: RUF012 (a ClassVar of Case)
        "crowd": LIARS,
        "positives": POSITIVES,
        "mistakes": ("scattered", "scattered", *PLACES),
        "most_error": (True, True, False),
    }

    n: int
    epsilon: float
    positives: str = "half"
    mistakes: str = "scattered"  # or one of PLACES
    most_error: bool = True  # err(h) is at the top of its legal range, or else at the bottom
    levels: int = 0  # if not 0, there are only so many different scores

    @property
    def error(self) -> float:
        low, high = formulas.h1_error_range(math.sqrt(self.epsilon))
        return float(high if self.most_error else low)

    def bound(self) -> budgets.Cost:
        size = max(self.n, 2)
        return budgets.filter_mistakes(size, self.alpha, self.beta, self.epsilon, self.delta)

    def work(self) -> tuple[float, float]:
        b = min(self.n, formulas.b(math.sqrt(self.epsilon), self.delta))
        N, rest, bound = formulas.rounds(self.epsilon, self.beta), self.n - b, self.bound()
        loop = rest * (1 / self.beta + N * self.error) / 3 + (100 * N if rest else 0)
        return b * math.log2(b + 2) + loop, bound.labels + bound.comparisons

    def rates(self) -> dict[str, float]:
        miss = 1 - formulas.keep_rate(self.beta) + self.delta
        leak = formulas.leak_rate(math.sqrt(self.epsilon)) + self.delta
        return {
            f"{what}, {group}": bound
            for what, bound in ((MISSES, miss), (LEAKS, leak))
            for group in GROUPS
        }

    def simpler(self) -> Iterator[Self]:
        yield from super().simpler()
        yield replace(self, levels=0)
        yield from (replace(self, n=n) for n in smaller(self.n))

    def erratum_of(self, error: BaseException) -> str | None:
        """Algorithm 4 is undefined when S is smaller than b, or a support is missing."""
        if is_undefined_step(error):
            return "E1"  # it labels sets of fewer than two
        b = printed.b(math.sqrt(self.epsilon), self.delta)
        undefined = self.n < b or self.positives != "half"
        return "E9" if undefined and isinstance(error, IndexError | ValueError) else None

    def describe(self) -> dict[str, str]:
        h = f"error {self.error:.3g}, {self.mistakes}"
        return {"h": h, "epsilon": f"{self.epsilon:g}"} | super().describe()

    def play(self, attempt: Attempt) -> None:
        rng = attempt.context.rng
        threshold = 1 - positive_mass(self.positives, self.error, rng)
        ties = f", with {self.levels} different scores" if self.levels else ""
        words = f"{self.n:,} draws from [0, 1], positive above {threshold:.3g}{ties}"
        attempt.case = {"xs": words} | attempt.case
        world = SimulatedWorld(unit_line(rng), lambda x: self._level(x[..., 0]) - threshold, rng)
        world.draws.rename(self.recurring_ids)
        h = world.wrong_on(lambda x: self._is_mistake(x, threshold))
        xs = world.draws.take(self.n)
        mistaken = np.flatnonzero(h(xs) != world.truth(xs))
        if len(mistaken) and rng.random() < 0.5:  # where an off-by-one would lose them
            for end, position in ((0, mistaken[0]), (-1, mistaken[-1])):
                xs[[end, position]] = xs[[position, end]]
        attempt.meter.batch_effort += 400 + self.n // 3
        counted_h = attempt.meter.counted(h)
        crowd, own_rng = self.simulated_crowd(world, attempt), attempt.fresh_rng()
        result = attempt.call(xs.copy(), counted_h, crowd, self.epsilon, self.delta, own_rng)
        returned = np.isin(xs, read_ids(result, xs))
        self._score(attempt, world.scores(xs), h(xs) != world.truth(xs), returned)

    def _score(self, attempt: Attempt, scores: Floats, wrong: Any, returned: Any) -> None:
        at_an_end = np.isin(np.arange(self.n), (0, self.n - 1))
        for what, kind, bad in ((MISSES, wrong, ~returned), (LEAKS, ~wrong, returned)):
            if not (bad & kind).any():
                continue
            distances = np.sort(abs(scores[kind]))
            near, far = distances[:NEAREST][-1], distances[-NEAREST:][0]
            members = (scores <= 0, scores > 0, abs(scores) <= near, abs(scores) >= far, at_an_end)
            for group, member in zip(GROUPS, members, strict=True):
                if len(failed := scores[bad & kind & member]):
                    fault = Wrong(what)
                    if attempt.log and not self.levels:
                        fault = self._diagnosed(what, attempt.log, failed[0])
                    attempt.note(f"{what}, {group}", len(failed) / np.sum(kind & member), fault)

    def _diagnosed(self, what: str, log: VoteLog, score: float) -> Wrong:
        """Follow one instance that met the wrong fate."""
        own = [tally for query, tally in log.tallies.items() if score in query]
        if not own:
            hint = f"One such id was in no query at all. {diagnosis.line(4, 5)}"
            return Wrong(what, hint=hint)
        N = formulas.odd(formulas.rounds(self.epsilon, self.beta))
        most, lies = max(t.votes for t in own), sum(t.wrong for t in own)
        in_loop = len(own) <= 2 and all(tally.first_votes < BATCH for tally in own)
        seen = f"For one such id, no query got more than {counted(most, 'vote')}"
        printed_N = math.ceil(printed.rounds(self.epsilon, self.beta))
        looped = len(own) <= 2 and any(tally.first_votes < BATCH for tally in own)
        if what == LEAKS and lies and looped and most < N:
            hint = f"{seen}, where the loop allows {N:,} before it gives up. {diagnosis.line(4, 4)}"
            return Wrong(what, hint=hint, erratum="E5" if most - printed_N in (0, 1) else None)
        if not (in_loop and what == MISSES) and (
            hint := diagnosis.outvoted_at_threshold(log, self)
        ):
            return Wrong(what, hint=hint)
        votes = f"it got {counted(lies, 'wrong vote')}" if lies else "all of its votes were right"
        number = 16 if len(own) > 2 else 10 if what == MISSES else 13
        return Wrong(what, hint=f"{seen}, and {votes}. {diagnosis.line(4, number)}")

    def _level(self, x: Floats) -> Floats:
        return (np.floor(x * self.levels) + 0.5) / self.levels if self.levels else x

    def _is_mistake(self, x: Floats, threshold: float) -> Any:
        """A part of [0, 1] of mass `error`."""
        if self.mistakes == "scattered":
            return x * 7 % 1 < self.error
        return (x - PLACES[self.mistakes](threshold, self.error)) % 1 < self.error
