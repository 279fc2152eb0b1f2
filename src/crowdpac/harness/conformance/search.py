"""The search for a legal case on which a function breaks its contract.

1. The listed cases are tried, the smallest first.
2. More are drawn from the legal input, and some beside the most suspicious case so far.
3. The cases that stand near a bound get more trials, and are halved until one is left.
4. That one is confirmed on fresh trials, for as long as a rejection stays in reach. So is a typical
   case, which lets a pass say what it would have caught.

Correct code may fail, so nothing is rejected but by a bet. Half of the check's false alarms are
shared by all cases, each of which is chosen before its first trial. That ends the search early on
a gross fault. The other half goes to the two bets that start anew in step 4.
"""

import math
import time
from collections.abc import Callable, Iterable

from crowdpac.harness.checks.context import Context, NotApplicable
from crowdpac.harness.checks.pace import SECOND
from crowdpac.harness.conformance.cases import Case
from crowdpac.harness.conformance.forecast import Forecast
from crowdpac.harness.conformance.passing import Findings, conclusion
from crowdpac.harness.conformance.shrinking import violation
from crowdpac.harness.conformance.space import Space
from crowdpac.harness.conformance.trials import TRIAL_EFFORT, Trials
from crowdpac.maths.conclusions import Conclusion, Undecided

MOST_CASES = 5000
MOST_TRIALS = 5000  # of one confirmation
SUSPECTS = 16
NEAR = 0.5  # the share of its bound from which a rate is suspect
SLOW_CODE = 3  # the listed cases may take this many times the check's effort
PURSUIT = 20 * SECOND  # for a case that is on course to be rejected, which correct code seldom is
SURPRISE = 20  # a call that takes so many times its forecast may never end, so it gets more room
LEAST_TRIALS = 20  # that a confirmation aims at, where each is dear


def keeps_contract(
    context: Context,
    listed: Iterable[Case],
    space: Space,
    seconds: float,
    trials: int = 1,
    typical: Case | None = None,
) -> Conclusion:
    """Search for about so many seconds of effort, with up to `trials` on each case at first."""
    search = _Search(context, seconds, trials, strict=False)
    search.run(listed, space, typical)
    return conclusion(context, search.findings, "correctness")


def keeps_budget(
    context: Context, listed: Iterable[Case], space: Space, seconds: float
) -> Conclusion:
    if not context.settings.budgets_on:
        raise NotApplicable("Budgets are off.")
    search = _Search(context, seconds, trials=1, strict=True)
    search.run(listed, space, None)
    return conclusion(context, search.findings, "cost")


class _Search:
    def __init__(self, context: Context, seconds: float, trials: int, strict: bool) -> None:
        self._context, self._strict = context, strict
        self._effort = seconds * SECOND * context.by_profile(1, 8)
        self._pursuit = PURSUIT * context.by_profile(1, 8)
        self._trials = trials * context.by_profile(1, 2)
        self._spent, self._cases, self._surprises = 0.0, 0, 0
        self._deadline = time.monotonic() + context.settings.seconds_per_check / 2
        self._forecast = Forecast()
        self._leader: Trials | None = None
        self.findings = Findings()

    def run(self, listed: Iterable[Case], space: Space, typical: Case | None) -> None:
        self._sweep(list(dict.fromkeys(case.adapted(self._context) for case in listed)))
        if self._leader is None:
            raise Undecided("No call came to its end: at this setting they take too many queries.")
        left = max(self._effort - self._spent, self._effort / 2)
        most_effort = left / 15 / min(self._trials, 5)
        if typical:
            self.findings.has_typical = True
            # A restricted run is there to bound the failure rate at its setting.
            share = 0.6 if self._context.settings.restriction else 0.2
            self._confirm(typical.adapted(self._context), share * left)
            left *= 1 - share
        self._explore(space, 0.6 * left, most_effort)
        if not self._suspects():
            self._explore(space, 0.4 * left, most_effort)
        if suspects := self._suspects():
            suspect = self._halve(suspects, 0.25 * left)
            self._confirm(suspect.case, 0.15 * left, suspect)

    def _suspects(self) -> list[Trials]:
        return [trials for trials in self.findings.tried if trials.bets.excess() >= NEAR]

    def _sweep(self, cases: list[Case]) -> None:
        for done, case in enumerate(cases):
            share = (SLOW_CODE * self._effort - self._spent) * min(1, 4 / (len(cases) - done))
            if not done:  # so that even the slowest code is judged on something
                share = max(share, 10 * SECOND)
            if not self._try(case, share, self._effort / 2 / len(cases)):
                self.findings.left_out += 1
            elif spent := self.findings.tried[-1].first_spent:
                # Only listed cases are recorded, as the others differ with the seed and the code.
                self.findings.spent[case.key()] = {k: int(n) for k, n in vars(spent).items()}

    def _explore(self, space: Space, effort: float, most_effort: float) -> None:
        rng, end = self._context.rng, self._spent + effort
        while self._spent < end and self._cases < MOST_CASES and self._in_time():
            leader = self._leader
            if leader and any(self._suspicion(leader)) and rng.random() < 0.4:
                case = space.neighbour(leader.case, rng)
            else:
                case = space.draw(rng)
            self._spent += TRIAL_EFFORT / 2
            self._try(case.adapted(self._context), most_effort, effort / 30)

    def _try(self, case: Case, most_effort: float, repeats: float) -> bool:
        """Give a new case its first trials, unless one would take more than `most_effort`."""
        if (forecast := self._forecast.effort(case)) > most_effort:
            return False
        # The shares fall as 1/k, so the listed cases get the most. They add up to under a half.
        self._cases += 1
        level = self._context.false_alarm / 2 / self._cases / (1 + math.log(MOST_CASES))
        trials = Trials(self._context, case, level, self._strict, 2 * most_effort)
        self._play(trials)
        if trials.given_up and trials.effort > SURPRISE * forecast and self._surprises < 2:
            self._surprises += 1
            return self._try(case, self._pursuit / 10, repeats)
        self._forecast.add(case, (trials.effort - TRIAL_EFFORT) * (1 + 3 * trials.given_up))
        if trials.given_up:
            return False
        self.findings.tried.append(trials)
        self._play_while(trials, lambda: trials.calls < self._trials and trials.effort < repeats)
        if case.tilt:  # whose first trial is only the pilot
            self._play_while(trials, lambda: trials.calls < 3)
        self._play_while(
            trials,
            lambda: (
                trials.bets.excess() > NEAR / 20
                and trials.calls < self._trials
                and trials.effort < 4 * repeats
            ),
        )
        # A gross fault is followed up at once, so that the smallest case gets to show it.
        self._play_while(
            trials,
            lambda: trials.bets.best() > 0.5 + trials.calls / 5 and trials.effort < self._pursuit,
        )
        self._leader = max(self._leader or trials, trials, key=self._suspicion)
        return True

    def _halve(self, suspects: list[Trials], effort: float) -> Trials:
        """Equal effort for each suspect favours the one on which evidence is cheapest."""
        suspects = sorted(suspects, key=self._suspicion, reverse=True)[:SUSPECTS]
        rounds = math.ceil(math.log2(len(suspects)))
        while len(suspects) > 1:
            for trials in suspects:
                end = trials.effort + effort / rounds / len(suspects)
                while trials.effort * (1 + 0.5 / trials.calls) < end and self._in_time():
                    self._play(trials)
            suspects.sort(key=self._suspicion, reverse=True)
            del suspects[(len(suspects) + 1) // 2 :]
        return suspects[0]

    def _confirm(self, case: Case, effort: float, earlier: Trials | None = None) -> None:
        """`earlier` trials of the case add nothing to the bet. They only say whether to go on."""
        level, most = self._context.false_alarm / 4, self._pursuit
        trials = Trials(self._context, case, level, self._strict, most)
        self.findings.confirmed.append(trials)

        def goes_on() -> bool:
            elapsed = max(trials.effort / most, trials.calls / MOST_TRIALS)
            allowed = effort * (4 if trials.calls < LEAST_TRIALS else 1)
            planned = trials.effort < allowed and trials.calls < MOST_TRIALS / 2
            # Early on, the wealth of a bet that will win can still be low.
            seen = [trials, earlier] if earlier else [trials]
            excess = sum(t.bets.excess() * t.calls for t in seen) / max(
                sum(t.calls for t in seen), 1
            )
            promising = elapsed < 0.25 and excess > 1.25
            return (
                planned
                or promising
                or (elapsed < 1 and trials.bets.on_course(level, (elapsed + elapsed**2) / 2))
            )

        self._play_while(trials, goes_on)

    def _play_while(self, trials: Trials, goes_on: Callable[[], bool]) -> None:
        while goes_on() and self._in_time():
            self._play(trials)

    def _play(self, trials: Trials) -> None:
        before = trials.effort
        attempt = trials.play()
        self._spent += trials.effort - before
        if attempt.faults and (fault := trials.rejected()):
            raise violation(trials, fault, self._in_time)

    def _suspicion(self, trials: Trials) -> tuple[float, ...]:
        """The evidence so far. Without any, how near a rate or the cost has come to its bound."""
        return trials.bets.best(), trials.bets.excess(), self._strict * trials.budget_used

    def _in_time(self) -> bool:
        """A short timeout gets a shorter search, and the evidence says so."""
        self.findings.cut_short |= time.monotonic() > self._deadline
        return not self.findings.cut_short
